"""The names that files give to quantities.

Each is a pattern for a whole name, in lower case and without spaces. So a gust, a standard deviation or a soil
temperature matches nothing.
"""

_TEMPERATURE = "(air)?(t|ta|temp|temperature?|temperatura|lufttemperatur)(air|aire|ar)?"
_MAXIMUM = "(max(imum|ima|imale)?|high)"
_MINIMUM = "(min(imum|ima|imale)?|low)"

QUANTITY_NAMES = {
    "radiation": (
        "(global|solar|globalsolar|solarglobal|shortwave|incomingsolar)?(horizontal)?"
        "(radiation|irradiation|irradiance|insolation|rad|irrad|exposure)(horizontal)?",
        "ghi|solar|gsr|srad|rs|sr|slr|glorad|swdown|swin|allskysfcswdwn",
        "globalstrahlung|radiac(ion|ao)(solar|global)*|rayonnement(global|solaire)?",
    ),
    "sunshine": (
        "(bright)?sun(shine)?(hours?|hrs?|duration|time)?",
        "ssh|ssd|tsun",
        "sonnenschein(dauer)?|insolacao|ensoleillement|horassol",
    ),
    "wind_speed": (
        "(wind|wnd|w)(speed|spd|sp|s|velocity|vel)",
        "wind|speed|spd|wdsp|ff|awnd",
        "windgeschwindigkeit|(velocidade?)?(viento|vento)|vitessevent",
    ),
    "wind_direction": (
        "(wind|wnd|w)?(direction|dir)(dominant)?",
        "wd|wddir",
        "windrichtung|direc(cion|ao|tion)v(i?ento|ent)",
    ),
    "wind_power_density": ("(wind)?powerdensity", "wpd"),
    "temp_air": (_TEMPERATURE, "tavg|tmean|tmed|tamb|tave", f"drybulb({_TEMPERATURE})?"),
    "temp_min": (f"{_TEMPERATURE}{_MINIMUM}", f"{_MINIMUM}{_TEMPERATURE}", "tn|tmn"),
    "temp_max": (f"{_TEMPERATURE}{_MAXIMUM}", f"{_MAXIMUM}{_TEMPERATURE}", "tx|tmx"),
    "relative_humidity": (
        "(rel(ative)?)?(air)?hum(idity|id|idite)?(relative)?",
        "rh(um|avg|mean)?",
        "(rel(ative)?)?(luft)?feuchte?(igkeit)?|(humedad|umidade)(relativa)?",
    ),
    "cloud_cover": ("cloud(s|cover|amount|amt|iness)?", "tcc|totcld", "bewolkung|nubosidad"),
    "pressure": (
        "(station|air|atmospheric|atm|baro(metric)?)?(pressure|press?)(station)?",
        "p|ps|sp|bp|baro(meter)?|qfe",
        "luftdruck|pres(ion|sao|sion)",
    ),
    "sea_level_pressure": (
        "(sealevel|msl)(pressure|press?)",
        "(pressure|press?)(sealevel|msl)",
        "m?slp|msl|qnh",
    ),
    "load": (
        "(electric(al|ity)?|ac|power|energy|village)?(primary)?(load|demand|consumption)(power)?",
        "last|verbrauch|demanda|carga|consumo",
    ),
}

# Plain "direct" or "beam" radiation is left out, since it is as often on the horizontal as normal to the sun.
_RADIATION = "(solar)?(radiation|irradiation|irradiance|rad|irrad)?"
COMPONENT_NAMES = {
    "dni": (f"(direct|beam)normal{_RADIATION}", f"(direct|beam){_RADIATION}normal", "dni|bni|gbn|allskysfcswdni"),
    "dhi": (
        f"(sky)?diffuse(horizontal)?{_RADIATION}(horizontal)?",
        "dhi|difh?|gdh|allskysfcswdiff",
        "diffusstrahlung|radiac(ion|ao)difusa|rayonnementdiffus",
    ),
}

# Words that may stand anywhere in a name without changing its quantity.
FILLER_WORDS = {
    *("mean", "avg", "ave", "average", "media", "total", "tot", "sum"),
    *("daily", "hourly", "monthly"),
    *("measured", "observed", "ambient", "outdoor", "outside", "surface"),
    *("at", "of", "the", "in", "de", "del", "do", "du"),
}
# Words that stand in brackets, as a unit does, and yet are none.
QUALIFIERS = FILLER_WORDS | {"max", "min", "maximum", "minimum", "smp", "agl", ""}
