"""What the single words of a header or a legend stand for, in the main languages."""

import re
from functools import lru_cache

from sunvane.readers.columns._spelling import look_up, to_ascii

UNKNOWN = "unknown"

# By term, patterns for one word in lower-case ASCII. The first term that matches counts.
_TERMS = {
    "wind": ("winds?|wnd|viento|vento?s?|vind|angin|wiatru?|ruzgar|vetra|gio",),
    "speed": (
        "speeds?|spd|velocity|vel|velocidade?|velocita|vitesse|geschwindigkeit|snelheid|hastighe[dt]",
        "kecepatan|predkosc|hizi|rychlost",
    ),
    "wind_speed": ("ws|wspd?|wdsp|wndspd|wvel|wv|ff|anem|anemo(meter)?",),
    "direction": (
        "direction|bearing|dirn?|direccion|direcc|direcao|direzione|richtung|richting|riktning|retning|arah|yonu",
    ),
    "wind_direction": ("wd|wdir|wddir|wnddir|dd|vane",),
    "temperature": ("temps?|temperatures?|temperatura|temperatuu?r|tempe?r|tmp|t|ta|suhu|sicaklik|sicakligi|teplota",),
    "humidity": (
        "hum|humi|humid|humidity|humedad|h?umidade|humidite|umidita|feuchte|feuchtigkeit|vochtigheid|fuktighet",
        "kelemba[bp]an|wilgotnosc|nem",
    ),
    "relative_humidity": ("rh|rhum|relh",),
    "pressure": ("pressure|press?|prs|presion|pressao|pressione?|druck|druk|tryck|tekanan|cisnienie|basinc",),
    "barometer": ("baro|barom|barometer|barometrica?|barometrique|qfe",),
    "sea": ("sea|mar|mare|mer|meer(es)?|m?slp?|pnm|qnh|qff|altimeter|reduced|reducida|reduziert",),
    "radiation": (
        "radiation|radiaci?on|radiacao|radiazione|rad|radn|radiasi|irradiance|irradiation|irradiancia|irradiacion",
        "irradiacao|irr|irr?ad|strahlung|einstrahlung|straling|stralning|rayonnement|exposure|insolation|irraggiamento",
    ),
    "ghi": ("ghi|gh|gsr|srad|swdown|swdr?|swgdn|swin|ssrd|rsds|pyranometer|pyrano|pyr",),
    "global": ("global[e]?|glob|glbl|glo|shortwave|sw",),
    "solar": ("solar[e]?|solaire|slr|sol|sun|sonnen|matahari",),
    "flux": ("flux",),
    "run": ("run|recorrido",),
    "horizontal": ("horizontale?|horiz|hor",),
    "sunshine": (
        "sunshine|sonnenschein|zonneschijn|insolacion|insolacao|ensoleillement|heliofania|penyinaran|brillo|guneslenme",
    ),
    "duration": ("duration|dauer|duur|duracion|duracao|duree|suresi|lamanya|lama|hours|hrs|horas|heures",),
    "cloud": ("clouds?|cloudiness|cld|nubosidad|nebulosidade|nebulosite|bewolkung|bedeckungsgrad|bewolking",),
    "load": ("loads?|demand[ae]?|consumption|consumo|consommation|consumed|usage|verbrauch|lastgang|carga|beban",),
    "power": ("power|potencia|puissance|leistung|energy|energia|energie|electric|electrical|electricity|active",),
    "air": (
        "air|aire|ar|aria|luft|lucht|udara|hava|powietrza|atmospheric|atmosferica|atmospherique|atmos|atm",
        "ambient[e]?|amb|outdoors?|outside|out|external|exterior|exterieure?|ext|aussen|dry|drybulb|bulb|bulbo|seco",
    ),
    "station": ("station|stn|estacion|estacao|site|surface|sfc|absolute|abs",),
    "relative": ("relative|rel|relativa|relatif|relatieve",),
    "max": ("max|maxi|maximum|maxima|maximo|maximale?|maksimum|hi|high|highest",),
    "min": ("min|mini|minimum|minima|minimo|minimale?|lo|low|lowest",),
    "filler": (
        "mean|avg|ave|av|average[d]?|med|media|medio|moy|moyen(ne)?|mittel(wert)?|gemiddelde|promedio|prom|rata|ortalama",
        "total[e]?|tot|sum|summe|suma|amount|amt|all|area|cover|coverage|sky|value|val|data|reading|scalar|actual|current|bright",
        "daily|hourly|monthly|diaria|diario|horaria|mensual|tages|day|hour|month|minute|instantaneous|inst|insta?ntanea",
        "measured|observed|obs|corrected|corr|calc|sensor|ch|channel|level|nivel|niveau|height|agl|above|ground|tower|mast",
        "incoming|incident|downward[s]?|downwelling|down|density|from|true|dominant|prevailing",
        "at|of|the|in|on|to|per|a|al|de|del|do|da|du|des|der|la|le|el|di|ao|no|en|em|van|g|b|n|s|e|w|ne|nw|se",
    ),
    # Each of these makes a column something else than the weather outside, or than its mean.
    "indoor": ("indoors?|inside|inner|interior|interieure?|interna|internal|innen|room|cabinet|enclosure|inhouse",),
    "tilted": (
        "tilt|tilted|inclined|inclinad[ao]|inclinee?|inc|geneigte?n?|poa|gti|gii|slope[d]?|array|tracking|tracker",
        "vertical|rear|facade",
    ),
    "other_thing": (
        "gusts?|gst|racha|rafaga|rajada|rafales?|boe|boen|spitze|peak|chill|shear|turbulence|ti",
        "dew|dewpoint|rocio|orvalho|rosee|taupunkt|wet|wetbulb|umido|apparent|feels|feelslike|virtual|potential|heat",
        "soil|suelo|solo|boden|grass|earth|water|agua|wasser|road|leaf|skin|snow|wave|waves|tide|sst",
        "module|mod|panel|cell|battery|batt|logger|cpu|board|inverter|rotor|generator|gearbox|nacelle|body|case|dome",
        "rain|rainfall|precip|precipitation|precipitacion|precipitacao|lluvia|chuva|hujan|niederschlag|evaporation",
        "vap(ou?r)?|vp|specific|saturation|deficit|mixing|co2",
        "clear|clearsky|clrsky|cs|extraterrestrial|toa|top|net|reflected|upwelling|upwards?|outgoing|up|albedo",
        "longwave|lw|thermal|infrared|uv|uva|uvb|ultraviolet|par|photosynthetic(ally)?|illuminance|lux",
        "direct[ae]?|beam|dni|bni|bhi|diffuse?|difusa|diffus|dhi|dif|diff|normal",
        "zenith|azimuth|angle|base|ceiling|type|opacity|opaque|layer|mid|middle",
        "fuel|diesel|gas|pv|generation|production|output|export|exported|unmet|returned|served|excess|surplus|shortage|curtailed|shed|reactive|factor|price|cost",
        "eastward|northward|zonal|meridional|u|v|component",
    ),
    "other_statistic": (
        "std|stdev|stddev|sd|sigma|dev|deviation|desvio|variance|var|range|anomaly|trend|tendency|change|difference",
        "flags?|qc|qa|qual|quality|status|code|source|uncertainty|uncert|error|err|count|cnt|num|attributes|valid",
        "time|hora|date|index|idx|class|forecast|predicted|possible|lag|previous|next",
    ),
}
# Scripts that `to_ascii` would drop. The longer of two that overlap comes first.
_TRANSLATIONS = {
    "max": "最高|最大|최고|최대|макс\\w*",
    "min": "最低|最小|최저|최소|миним\\w*",
    "gust": "瞬間|瞬时|极大|阵风|순간|порыв\\w*",
    "dew": "露点|이슬점|рос[аы]",
    "soil": "地温|土壤|地面|지면|почв\\w*",
    "indoor": "室内|실내",
    "flag": "品質情報|均質番号|质量控制|품질",
    "mean": "平均|合計|合计|평균|합계|средн\\w*",
    "vapour": "蒸気|水汽|증기",
    "diffuse": "散射|散乱|直达|直射|直達|净|рассеян\\w*|прям\\w*",
    "sea": "海面|海平面|해면|моря",
    "wind speed": "风速|風速|풍속|скорость ветра",
    "wind direction": "风向|風向|풍향|направление ветра",
    "air temperature": "气温|気温|氣溫|기온",
    "temperature": "温度|溫度|온도|температура",
    "air": "воздуха|атмосферное|环境|空气",
    "relative humidity": "(相对|相対|相對)?(湿度|濕度)|(상대)?습도|(относительная )?влажность",
    "air pressure": "气压|気圧|氣壓|기압|давление",
    "global radiation": "总辐射|太阳辐射|辐照度|(全天)?日射量|일사량?|(суммарная|солнечная) радиация",
    "sunshine": "日照(时数|時間|時數)?|일조(시간)?",
    "cloud": "总?云量|雲量|전운량|облачность",
    "load": "负荷|負荷|부하|нагрузка",
}
_OTHER_SCRIPT = re.compile(r"[\u0370-\u1dff\u3040-\u30ff\u4e00-\ud7af]{2,}")
_LETTERS_WITHOUT_BASE = str.maketrans({"ı": "i", "ł": "l", "ø": "o", "ß": "ss", "đ": "d"})
_WORD_BOUNDARY = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")  # as in WindSpeed and RHMean
_MIN_PART_LETTERS = 3
_MAX_COMPOUND_LETTERS = 40


def in_latin_letters(text: str) -> str:
    """The text in ASCII, with English for the words of other scripts that we know."""
    if not text.isascii():
        for english, pattern in _TRANSLATIONS.items():
            text = re.sub(pattern, f" {english} ", text, flags=re.IGNORECASE)
        text = _OTHER_SCRIPT.sub(" xx ", text)  # an unknown word, which `to_ascii` would drop
    return to_ascii(text.translate(_LETTERS_WITHOUT_BASE))


def words_of(text: str) -> list[str]:
    """Those of an ASCII text, in lower case. Digits are words of their own."""
    return re.findall(r"[a-z]+|\d+", _WORD_BOUNDARY.sub(" ", text).lower())


def terms_of(words: list[str]) -> set[str]:
    """What the words stand for. `UNKNOWN` is among them if any is neither a known word nor made of such."""
    terms: set[str] = set()
    for word in words:
        if not word.isdigit():
            terms.update(_terms_in_word(word) or (UNKNOWN,))
    # "In Temp" and "Temp In" are how consoles mark the indoor sensor. Elsewhere the word leads up to a unit.
    if "in" in words[:1] + words[-1:] and terms & {"temperature", "humidity", "relative_humidity"}:
        terms.add("indoor")
    return terms


@lru_cache(maxsize=16384)
def _terms_in_word(word: str) -> tuple[str, ...]:
    """One term, or one for each part of a compound such as "meantemp" or "tmoy". Empty for an unknown word."""
    term = look_up(word, _TERMS)
    if term is not None:
        return (term,)
    if len(word) > _MAX_COMPOUND_LETTERS:
        return ()
    if word.startswith("t") and len(word) > _MIN_PART_LETTERS:
        term = look_up(word[1:], _TERMS)
        if term in ("air", "max", "min", "filler", "other_thing", "indoor"):
            return ("temperature", term)
    for cut in range(len(word) - _MIN_PART_LETTERS, _MIN_PART_LETTERS - 1, -1):
        first_term = look_up(word[:cut], _TERMS)
        later_terms = _terms_in_word(word[cut:]) if first_term else ()
        if first_term and later_terms:
            return (first_term, *later_terms)
    return ()
