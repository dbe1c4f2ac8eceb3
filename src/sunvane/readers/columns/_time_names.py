"""The names of the columns that say when and where a row is from.

Each is a pattern for a whole name, in lower case and without spaces.
"""

import re
import unicodedata
from functools import lru_cache

from sunvane.readers.columns._spelling import BRACKETED, letters_and_digits, look_up

_CLOCK = "local|locale|standard|utc|gmt|lst|lt|[acehimp][sd]t|a[cew]st|ept|cet|cest|mez|eat|wat|wib|wita|wit|msk"
_LABEL = "start|starting|begin|beginning|end|ending|from|to|mid|middle|center|centre|von|bis|inicio|fin|fim|debut"
_KIND = "obs|observation|measurement|reading|record|sample|valid|settlement|interval|period|log|logger"
_BEFORE = f"(local|standard|utc|gmt|{_LABEL}|{_KIND}){{0,2}}"
_AFTER = f"(de|of)?({_CLOCK}|{_LABEL}){{0,3}}((?<=utc|gmt)\\d{{1,4}})?"

# A "stamp" is a date, a time of day, or both. A "day" may hold whole dates too, and a "period" is one of a day's.
TIME_ROLE_NAMES = {
    "stamp": (
        f"{_BEFORE}(date|time|datetime|timestamp|dateandtime){_AFTER}",
        f"(period|interval)({_LABEL})({_CLOCK})?|(start|end)of(period|interval)|observationperiod|mtu",
        "period|yyyymmdd(hh(mm)?)?|yearmonth|yearmoda|valid|unix(time|timestamp)|epoch(time)?|(cetcest|local)timestamp",
        f"(datum|data|fecha|zeit|zeitstempel|zeitpunkt|horodatage|horodate|tijd|waktu|masa|tarih|dato|czas){_AFTER}",
        f"(fechay?hora|datae?(hora|ora)|date(et)?heure|datum(und)?(uhr)?zeit|datumtijd|tanggal(dan)?(waktu|jam)){_AFTER}",
        "data(da|de)?medicao|thoigian|tarihsaat",
    ),
    "year": ("year|yr|yyyy|yy", "jahr|ano|anio|anno|annee|jaar|tahun|thn|rok|mwaka|yl|yil"),
    "month": ("month|mo|mon|mm", "monat|mes|mese|mois|maand|bulan|bln|thang|miesiac|mwezi|ay"),
    "day": ("day|dy|dd|dayofmonth", "tag|dia|jour|dag|giorno|tanggal|tgl|tarikh|hari|ngay|dzien|tarehe|siku|gun"),
    "day_of_year": ("doy|dayof(the)?year|julianday|jday|yday|diajuliano|diadelano|jourjulien",),
    "hour": (
        f"{_BEFORE}(hour|hr|hh|hhmm|hora|stunde|heure|uhrzeit|uur|timeofday|hourof(the)?(day|year)){_AFTER}",
        "horario|hora(da|de)?medicao|ora|jam|pukul|saat|gio|godzina",
    ),
    "minute": ("minute|minutes|min|mi|mn", "minuto|minuut|menit|minit|dakika|phut"),
    "period": (
        "(settlement|trading)(period|interval)|periodo?(id|no|number)|periodo|halfhour|interval|(time)?(slot|block)",
        "hours|horas|he",
    ),
}
# In Chinese, Japanese, Korean, Russian, Ukrainian, Greek, Arabic, Persian, Hindi and Thai; and in Vietnamese where
# the accents matter.
_NAMES_IN_OTHER_SCRIPTS = {
    "stamp": (
        "日期 时间 時間 日期时间 日期時間 日時 日付 年月日 年月日時 날짜 일시 일자 дата время датавремя датаивремя "
        "ημερομηνία التاريخ تاريخ الوقت تاریخ زمان दिनांक तारीख समय วันที่ เวลา"
    ),
    "year": "年 年份 년 연도 год рік έτος السنة سنة سال वर्ष ปี năm",
    "month": "月 月份 월 месяц місяць μήνας الشهر شهر ماه माह महीना เดือน",
    "day": "日 일 день число ημέρα اليوم يوم روز दिन วัน",
    "hour": "时 時 小时 時刻 시간 시각 час година ώρα الساعة ساعة ساعت घंटा ชั่วโมง",
    "minute": "分 分钟 분 минута хвилина دقيقة นาที",
}

STATION_NAME = "station(s?id|name|code|no|number)?|stn|site(id|name)?|location(id|name)?|estacao|estacion"
# A column of such a name is the station only if it explains why the times repeat.
IDENTIFIER_NAME = (
    "(zone|(wind|solar|pv)?(farm|park|plant|system)|turbine|inverter|meter|point|node|region|area|grid|cell|asset|unit)"
    "(id|name|code|no|number)?|id|name|city|town|village|place|nombre|indicativo|stasiun|wmo(id)?|icao"
)

_MAX_TIME_NAME_CHARACTERS = 100  # a damaged file may have a cell of any length


@lru_cache(maxsize=4096)
def time_role(name: str) -> str | None:
    """The part of a time that a column of this name holds: "stamp", "year", "month", "hour" and so on."""
    without_brackets = BRACKETED.sub("", name[:_MAX_TIME_NAME_CHARACTERS])
    word = re.sub(r"[\s/_.,-]", "", unicodedata.normalize("NFC", without_brackets)).lower()
    for role, names in _NAMES_IN_OTHER_SCRIPTS.items():
        if word in names.split():
            return role
    return look_up(letters_and_digits(without_brackets), TIME_ROLE_NAMES)


def names_station(name: str) -> bool:
    return bool(re.fullmatch(STATION_NAME, letters_and_digits(name)))


def names_identifier(name: str) -> bool:
    return bool(re.fullmatch(IDENTIFIER_NAME, letters_and_digits(name)))
