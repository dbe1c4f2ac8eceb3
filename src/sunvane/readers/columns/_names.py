"""What a column's name says: its quantity, unit and height, or its part in the time."""

import re
from functools import lru_cache

from sunvane.readers._sheet import Meaning
from sunvane.readers.columns._units import parse_unit, plain, unit_for
from sunvane.timeseries import QUANTITIES

# Whole names only, without spaces. So a gust, a deviation or a soil temperature matches nothing.
_TEMP = "(air)?(t|ta|temp|temperature?|temperatura|lufttemperatur)(air|aire|ar)?"
_MAX, _MIN = "(max(imum|ima|imale)?|high)", "(min(imum|ima|imale)?|low)"
_NAMES = {
    "radiation": "ghi|(global|solar|globalsolar|solarglobal|shortwave|incomingsolar)?(horizontal)?"
    "(radiation|irradiation|irradiance|insolation|rad|irrad|exposure)(horizontal)?|solar|gsr|srad|rs|sr|glorad|"
    "swdown|swin|allskysfcswdwn|globalstrahlung|radiac(ion|ao)(solar|global)*|rayonnement(global|solaire)?|slr",
    "sunshine": "(bright)?sun(shine)?(hours?|hrs?|duration|time)?|ssh|ssd|tsun|sonnenschein(dauer)?|"
    "insolacao|ensoleillement|horassol",
    "wind_speed": "wind|(wind|wnd|w)(speed|spd|sp|s|velocity|vel)|speed|spd|wdsp|ff|awnd|windgeschwindigkeit|"
    "(velocidade?)?(viento|vento)|vitessevent",
    "wind_direction": "(wind|wnd|w)?(direction|dir)(dominant)?|wd|wddir|windrichtung|direc(cion|ao|tion)v(i?ento|ent)",
    "wind_power_density": "(wind)?powerdensity|wpd",
    "temp_air": f"{_TEMP}|tavg|tmean|tmed|tamb|tave|drybulb({_TEMP})?",
    "temp_min": f"{_TEMP}{_MIN}|{_MIN}{_TEMP}|tn|tmn",
    "temp_max": f"{_TEMP}{_MAX}|{_MAX}{_TEMP}|tx|tmx",
    "relative_humidity": "rh(um|avg|mean)?|(rel(ative)?)?(air)?hum(idity|id|idite)?(relative)?|"
    "(rel(ative)?)?(luft)?feuchte?(igkeit)?|(humedad|umidade)(relativa)?",
    "cloud_cover": "cloud(s|cover|amount|amt|iness)?|tcc|totcld|bewolkung|nubosidad",
    "pressure": "(station|air|atmospheric|atm|baro(metric)?)?(pressure|press?)(station)?|p|ps|sp|bp|baro(meter)?|qfe|"
    "luftdruck|pres(ion|sao|sion)",
    "sea_level_pressure": "(sealevel|msl)(pressure|press?)|(pressure|press?)(sealevel|msl)|m?slp|msl|qnh",
    "load": "(electric(al|ity)?|ac|power|energy|village)?(primary)?(load|demand|consumption)(power)?|"
    "last|verbrauch|demanda|carga|consumo",
}
_FILLERS = {"mean", "avg", "ave", "average", "daily", "hourly", "monthly", "total", "tot", "sum", "at", "of", "the"}
_FILLERS |= {"measured", "observed", "ambient", "outdoor", "outside", "surface", "in", "de", "del", "do", "du", "media"}
_NO_UNIT = _FILLERS | {"max", "min", "maximum", "minimum", "smp", "agl", ""}
_ROLES = {
    "stamp": "(local|utc|start|obs|observation|measurement|reading)?(date|time|datetime|timestamp|dateandtime)"
    "(local|utc|gmt|lst|start)?|datum|data|fecha|fechahora|zeit|zeitstempel|period|yyyymmdd(hh(mm)?)?|yearmonth",
    "year": "year|yr|yyyy|yy|jahr|ano|annee|jaar",
    "month": "month|mo|mon|mm|monat|mes|mois|maand",
    "day": "day|dy|dd|tag|dia|jour|dag|dayofmonth",
    "day_of_year": "doy|dayofyear|julianday|jday",
    "hour": "(hour|hr|hh|hhmm|hora|stunde|heure|uhrzeit|uur|timeofday)(utc|gmt|lst|local|ending)?",
    "minute": "minute|minutes|min|mi|mn",
}
_STATION = "station(s?id|name|code|no|number)?|stn|site(id|name)?|location(id|name)?|estacao|estacion"
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_HEIGHT = re.compile(r"(?<![\d.])(\d{1,3}(?:\.\d+)?)[ _]?(?:m|M|met(?:er|re)s?)(?![a-z/]|[A-Z]{2}|[ _-]?s\b|\^?-?\d)")


def tidy_name(name: str) -> str | None:
    """The tidy table's column, if `name` is exactly that."""
    joined = "_".join(name.lower().split())
    return joined if joined in QUANTITIES else None


@lru_cache(maxsize=4096)
def time_role(name: str) -> str | None:
    key = squeezed(_BRACKETS.sub("", name[:100]))
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, key)), None)


def names_station(name: str) -> bool:
    return bool(re.fullmatch(_STATION, squeezed(name)))


def squeezed(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", plain(name).lower())


@lru_cache(maxsize=4096)
def meaning_of(name: str) -> Meaning | None:
    """Its unit is whatever stands in brackets, known or not, or a known unit that ends the name."""
    text, height = _without_height(plain(name[:200]))
    brackets = [part.strip() for part in _BRACKETS.findall(text)]
    qualifiers = [part.lower() for part in brackets if part.lower() in _NO_UNIT]
    words = _words(_BRACKETS.sub(" ", text))
    for end in range(len(words), 0, -1):
        suffix = " ".join(word for word in words[end:] if word not in ("avg", "mean", "tot"))
        for extra in (qualifiers, []) if qualifiers == ["min"] else (qualifiers,):  # "min" may be minutes
            quantity = _quantity(words[:end] + extra)
            if (
                quantity
                and (not suffix or unit_for(quantity, suffix))
                and (extra == qualifiers or quantity == "sunshine")
            ):
                stated = [part for part in brackets if part.lower() not in extra]
                return Meaning(quantity, _stated_unit(quantity, stated) or suffix or None, height)
        if end > 1 and re.fullmatch(r"\d|[ab]", words[end - 1]) and (quantity := _quantity(words[: end - 1])):
            unit = _stated_unit(quantity, brackets) or (suffix if unit_for(quantity, suffix) else None)
            if unit or not suffix:  # one of several numbered instruments
                return Meaning(quantity, unit, height)
    return None


def stated_unit(name: str, quantity: str) -> str | None:
    """The unit in a name that the user has matched to `quantity`."""
    text = _without_height(plain(name))[0]
    words = _words(text)
    endings = [" ".join(words[start:]) for start in range(1, len(words))]
    return next((part for part in [*_BRACKETS.findall(text), *endings] if unit_for(quantity, part)), None)


def stated_height(name: str) -> float | None:
    return _without_height(plain(name))[1]


def meaning_in_title(title: str) -> Meaning | None:
    """The one quantity that a sentence names, with its unit."""
    text, height = _without_height(plain(title[:2000]))
    words = _words(text)
    phrases = [words[start : start + size] for size in range(6, 0, -1) for start in range(len(words) - size + 1)]
    named = [_quantity(phrase) for phrase in phrases if len("".join(phrase)) > 2 and phrase != ["last"]]
    found = set(filter(None, named))
    for special, general in (("temp_min", "temp_air"), ("temp_max", "temp_air"), ("wind_power_density", "wind_speed")):
        if special in found:
            found.discard(general)
    if len(found) != 1:
        return None
    quantity = found.pop()
    units = [*_BRACKETS.findall(text), *(" ".join(phrase) for phrase in phrases if len("".join(phrase)) > 1)]
    return Meaning(quantity, next((unit for unit in units if unit_for(quantity, unit)), None), height)


def _without_height(text: str) -> tuple[str, float | None]:
    if not (found := _HEIGHT.search(text)):
        return text, None
    # A letter or two after the height name the boom, as in Spd80mN.
    rest = re.sub(r"^[ _]?(?:[NS][EW]?|[EWAB])(?![a-z/])", "", text[found.end() :])
    return f"{text[: found.start()]} {rest}", float(found[1])


def _words(text: str) -> list[str]:
    return re.findall(r"[a-z]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=Avg|Tot)", " ", text).lower())


def _quantity(words: list[str]) -> str | None:
    key = "".join(word for word in words if word not in _FILLERS)
    return next((quantity for quantity, pattern in _NAMES.items() if re.fullmatch(pattern, key)), None)


def _stated_unit(quantity: str, brackets: list[str]) -> str | None:
    pieces = [piece.strip() for part in brackets for piece in (part, *part.split(","))]
    known = next((piece for piece in pieces if unit_for(quantity, piece)), None)
    unknown = next((piece for piece in pieces if parse_unit(piece) or squeezed(piece) not in _NO_UNIT), None)
    return known or unknown
