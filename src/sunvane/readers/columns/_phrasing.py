"""What a header or a legend says in words of its own, where it is none of the usual names."""

import itertools
import re
from functools import lru_cache
from typing import NamedTuple

from sunvane.readers._sheet import Meaning
from sunvane.readers.columns._names import split_off_height
from sunvane.readers.columns._spelling import BRACKETED, tells_history
from sunvane.readers.columns._units import SCREEN_HEIGHT_M, is_foreign_unit, parse_unit, unit_for
from sunvane.readers.columns._words import UNKNOWN, in_latin_letters, terms_of, words_of

NOT_THE_WEATHER = frozenset({"indoor", "tilted", "other_thing"})


class _Rule(NamedTuple):
    """Each of `clear` and `vague` lists sets of terms, of which a phrase must have one whole.

    Attributes
    ----------
    clear : they name the quantity whatever else the phrase holds, such as the name of a sensor.
    vague : they do so only if all the other words are known. There are many kinds of temperature, or of pressure.
    against : terms that rule the quantity out.
    """

    quantity: str
    clear: tuple[set[str], ...]
    vague: tuple[set[str], ...] = ()
    against: frozenset[str] = frozenset({"max", "min"})


# The first rule that fits counts. The term "unit" stands for a stated unit of the rule's quantity, and "screen"
# for the height of a weather screen.
_RULES = (
    _Rule(
        "wind_direction",
        clear=({"wind", "direction"}, {"wind_direction"}),
        vague=({"direction"}, {"wind", "unit"}),
        against=frozenset({"max", "min", "speed", "run"}),
    ),
    _Rule("wind_speed", clear=({"wind", "run", "unit"},)),  # a day's run, in km/day
    _Rule("wind_power_density", clear=(), vague=({"wind", "power", "unit"},)),
    _Rule(
        "wind_speed",
        clear=({"wind", "speed"}, {"wind_speed"}, {"wind", "unit"}),
        vague=({"speed"}, {"wind"}),
        against=frozenset({"max", "min", "power", "direction", "temperature", "pressure", "load", "run"}),
    ),
    _Rule("temp_max", ({"temperature", "air", "max"},), ({"temperature", "max"},), frozenset({"min", "sea"})),
    _Rule("temp_min", ({"temperature", "air", "min"},), ({"temperature", "min"},), frozenset({"max", "sea"})),
    _Rule(
        "temp_air",
        ({"temperature", "air"}, {"temperature", "screen"}),
        ({"temperature"},),
        frozenset({"max", "min", "sea", "ghi", "solar"}),
    ),
    _Rule("relative_humidity", clear=({"humidity", "relative"}, {"relative_humidity"}), vague=({"humidity"},)),
    # The consoles of home stations call the pressure at sea level "relative".
    _Rule(
        "sea_level_pressure",
        clear=({"pressure", "sea"}, {"barometer", "sea"}),
        vague=({"pressure", "relative"}, {"barometer", "relative"}, {"sea", "unit"}),
    ),
    _Rule("pressure", clear=({"pressure", "air"}, {"pressure", "station"}, {"barometer"}), vague=({"pressure"},)),
    _Rule("sunshine", clear=({"sunshine"}, {"solar", "duration"}), against=frozenset({"max", "radiation"})),
    _Rule(
        "radiation",
        clear=({"ghi"}, {"global", "radiation"}, {"global", "horizontal"}, {"solar", "radiation"}, {"global", "unit"}),
        vague=({"radiation"}, {"solar", "unit"}, {"solar", "flux"}, {"global", "flux"}),
        against=frozenset({"max", "min", "temperature"}),
    ),
    _Rule("cloud_cover", clear=({"cloud", "unit"},), vague=({"cloud"},)),
    _Rule("load", clear=({"load", "unit"},), vague=({"load"},)),
)
_INTERVAL = re.compile(r"(?<![\d.])\d{1,2}[ _-]?(?:min(?:utes?|utos?)?|h|hr|hours?)(?![a-z])", re.IGNORECASE)
_FACTOR = r"(?:0[.,]0*1|1/10+|tenths of(?: an?)?) ?"
_UNIT_AFTER_FACTOR = re.compile(rf"{_FACTOR}[a-z][^,;()\[\]]*", re.IGNORECASE)
_UNITS_ONLY_IN_BRACKETS = ("atm", "bar", "nos", "gr", "std", "of", "o", "ly", "jam")  # elsewhere they are other words
_MAX_WORDS_BEFORE_LETTER = 4  # after more, a lone C or F is rather the name of a sensor
_MAX_UNIT_WORDS = 6
_MAX_UNKNOWN_UNIT_CHARACTERS = 12
_MAX_CHARACTERS = 200
_MAST_HEIGHTS_M = (10, 250)  # a smaller number beside the wind's name counts the instruments


class Phrase(NamedTuple):
    """What a text names. It `is_plain` if all its words are known, and `is_clear` if they can mean nothing else."""

    meaning: Meaning
    is_plain: bool
    is_clear: bool

    @property
    def is_sure(self) -> bool:
        return self.is_plain or self.is_clear


@lru_cache(maxsize=4096)
def read_phrase(text: str, stated_unit: str = "") -> Phrase | None:
    """`stated_unit` is that of a row of units, or of the file's metadata."""
    text, height_m = split_off_height(_as_it_is_now(in_latin_letters(text[:_MAX_CHARACTERS])))
    text = _INTERVAL.sub(" ", text)
    if not terms_of(words_of(text)) - {UNKNOWN, "filler"}:
        return None
    for rule in _RULES:
        unit, words = _split_off_unit(text, rule.quantity)
        terms = terms_of(words)
        if unit or unit_for(rule.quantity, stated_unit):
            terms.add("unit")
        if height_m == SCREEN_HEIGHT_M:
            terms.add("screen")
        if terms & (NOT_THE_WEATHER | rule.against | {"other_statistic"}):
            continue
        is_clear = any(needed <= terms for needed in rule.clear)
        if not is_clear and not any(needed <= terms for needed in rule.vague):
            continue
        unit = unit or _unknown_unit(text)
        if is_foreign_unit(rule.quantity, unit or stated_unit):
            continue
        if height_m is None and rule.quantity.startswith("wind_"):
            height_m = _bare_height_m(words)
        return Phrase(Meaning(rule.quantity, unit, height_m), is_plain=UNKNOWN not in terms, is_clear=is_clear)
    return None


def unit_in_text(text: str, quantity: str) -> str | None:
    """The unit of that quantity which a text holds anywhere."""
    text, _ = split_off_height(_as_it_is_now(in_latin_letters(text[:_MAX_CHARACTERS])))
    return _split_off_unit(_INTERVAL.sub(" ", text), quantity)[0]


def _as_it_is_now(text: str) -> str:
    """Of "wind speed converted from knots to m/s", only "wind speed m/s"."""
    if not tells_history(text):
        return text
    subject = itertools.takewhile(lambda word: not tells_history(word), text.split())
    stages = re.split(r"\b(?:to|into|now)\b", text)
    outcome = stages[-1] if len(stages) > 1 else ""
    return f"{' '.join(subject)} {outcome.partition(' from ')[0]}"


def _split_off_unit(text: str, quantity: str) -> tuple[str | None, list[str]]:
    """The unit, and the other words. One in brackets comes first, and then the longest run of words that is a unit."""
    for piece in (*BRACKETED.findall(text), *_UNIT_AFTER_FACTOR.findall(text)):
        if unit_for(quantity, piece):
            others = re.sub(rf"(\bin )?(?<!\w){re.escape(piece)}", " ", text, count=1)
            return piece.strip(), words_of(others)
    words = words_of(text)
    for length in range(_MAX_UNIT_WORDS, 0, -1):
        for start in range(len(words) - length, -1, -1):
            run = " ".join(words[start : start + length])
            is_last = start + length == len(words)
            is_last &= start <= _MAX_WORDS_BEFORE_LETTER or words[start - 1] == "in"
            could_be_other_word = run.isdigit() or run in _UNITS_ONLY_IN_BRACKETS or (len(run) == 1 and not is_last)
            if length < len(words) and not could_be_other_word and unit_for(quantity, run):
                before = words[: start - 1] if words[start - 1 : start] == ["in"] else words[:start]
                return run, before + words[start + length :]
    return None, words


def _unknown_unit(text: str) -> str | None:
    """A short text in brackets that says nothing else, so that a unit which we lack is never passed over."""
    pieces = BRACKETED.findall(text)
    for piece in sorted(pieces, key=lambda piece: parse_unit(piece) is None):  # another thing's unit comes first
        if parse_unit(piece) and piece.lower() != "min":
            return str(piece)
        if len(piece) <= _MAX_UNKNOWN_UNIT_CHARACTERS and UNKNOWN in terms_of(words_of(piece)):
            return str(piece).strip()
    return None


def _bare_height_m(words: list[str]) -> float | None:
    """As in WS80."""
    lowest_m, highest_m = _MAST_HEIGHTS_M
    numbers = [
        int(word) for before, word in zip(["", *words], words, strict=False) if word.isdigit() and before != "ch"
    ]
    heights_m = [number for number in numbers if lowest_m <= number <= highest_m]
    return float(heights_m[0]) if len(heights_m) == 1 else None
