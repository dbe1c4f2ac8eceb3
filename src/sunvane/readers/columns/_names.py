"""What a column's name says: its quantity, unit and height."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from sunvane.readers._sheet import Column, Meaning
from sunvane.readers.columns._spelling import BRACKETED, letters_and_digits, look_up, to_ascii
from sunvane.readers.columns._units import METRES_PER_FOOT, parse_unit, unit_for
from sunvane.readers.columns._vocabulary import (
    COMPONENT_NAMES,
    FILLER_WORDS,
    QUALIFIERS,
    QUANTITY_NAMES,
)
from sunvane.timeseries import QUANTITIES

_HEIGHT = re.compile(
    r"""(?<![\d.]) (?P<metres>\d{1,3}(?:\.\d+)?) [ _]? (?:m|M|met(?:er|re)s?)
    (?! [a-z/] | [A-Z]{2} | [ _-]?s\b | \^?-?\d )  # but not the m of min, m/s, MPH, m s-1 or m2,
    (?! [ ]+ (?:from|away|a\.?m?\.?s\.?l|above[ ](?:mean[ ])?sea|\w+[ ]of[ ]) )  # nor a distance or an altitude""",
    re.VERBOSE,
)
_HEIGHT_IN_FEET = re.compile(r"(?<![\d.])(?P<feet>\d{1,3}(?:\.\d+)?)[ _]?(?:ft|feet)(?![a-z/])", re.IGNORECASE)
_BOOM = re.compile(r"^[ _]?(?:[NS][EW]?|[EWAB])(?![a-z/])")  # a letter or two after the height, as in Spd80mN
_WORD_BOUNDARY = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=Avg|Tot)")  # as in WindSpeed and WSAvg
_INSTRUMENT_NUMBER = re.compile(r"\d|[ab]")
_STATISTICS = ("avg", "mean", "tot")  # loggers put them after the unit, as in WS_ms_Avg
# A title that names the first of a pair also holds the words of the second.
_SPECIAL_AND_GENERAL = (
    ("temp_min", "temp_air"),
    ("temp_max", "temp_air"),
    ("wind_power_density", "wind_speed"),
)
_MAX_PHRASE_WORDS = 6
# Text beyond these lengths is not searched, since a damaged file may have a cell of any length.
_MAX_NAME_CHARACTERS = 200
_MAX_TITLE_CHARACTERS = 2000


def tidy_name(name: str) -> str | None:
    """The tidy table's column, if `name` is exactly that."""
    joined = "_".join(name.lower().split())
    return joined if joined in QUANTITIES else None


def unit_in_header(column: Column) -> str:
    """The unit that a column of any content states: under its name, in brackets, or as a known last word. Else ""."""
    name = column.name[:_MAX_NAME_CHARACTERS]
    for text in (column.unit, *reversed(BRACKETED.findall(name))):
        unit = text.strip("()[] ")
        if unit.strip("-").lower() not in QUALIFIERS:
            return unit
    first_words, _, last_word = name.replace("_", " ").rpartition(" ")
    is_letter = len(last_word) == 1 and last_word != "W"  # as in "Plant C"
    if first_words and not is_letter and parse_unit(last_word):
        return last_word
    return ""


@lru_cache(maxsize=4096)
def meaning_of(name: str) -> Meaning | None:
    """What a column of this name holds.

    The unit is whatever stands in brackets, known or not, or else a known unit that ends the name.
    """
    text, height_m = split_off_height(name[:_MAX_NAME_CHARACTERS])
    brackets = [part.strip() for part in BRACKETED.findall(text)]
    words = _split_words(BRACKETED.sub(" ", text))
    # The quantity takes as many of the first words as it can, and the rest must be its unit.
    for count in range(len(words), 0, -1):
        first_words = words[:count]
        ending = " ".join(word for word in words[count:] if word not in _STATISTICS)
        meaning = _plain_meaning(first_words, ending, brackets) or _numbered_meaning(first_words, ending, brackets)
        if meaning is not None:
            return replace(meaning, height_m=height_m)
    return None


@lru_cache(maxsize=4096)
def component_of(name: str) -> str | None:
    """Which of dni and dhi a column of this name holds, if any. A unit may follow the name."""
    text = to_ascii(name[:_MAX_NAME_CHARACTERS])
    for spelling in (text, BRACKETED.sub(" ", text)):  # the brackets of Gb(n) are a part of its name
        words = [word for word in _split_words(spelling) if word not in FILLER_WORDS]
        for count in range(len(words), 0, -1):
            component = look_up("".join(words[:count]), COMPONENT_NAMES)
            ending = " ".join(words[count:])
            if component and (not ending or unit_for("radiation", ending)):
                return component
    return None


def meaning_as(quantity: str, name: str) -> Meaning:
    """The unit and height in a name that the user has matched to `quantity`."""
    text, height_m = split_off_height(name)
    words = _split_words(text)
    endings = [" ".join(words[start:]) for start in range(1, len(words))]
    return Meaning(quantity, _first_unit_of(quantity, [*BRACKETED.findall(text), *endings]), height_m)


def meaning_in_title(title: str) -> Meaning | None:
    """The one quantity that a sentence names, with its unit."""
    text, height_m = split_off_height(title[:_MAX_TITLE_CHARACTERS])
    phrases = _phrases(_split_words(text))
    quantities = _quantities_in(phrases)
    if len(quantities) != 1:
        return None
    quantity = quantities.pop()
    possible_units = [" ".join(phrase) for phrase in phrases if len("".join(phrase)) > 1]
    return Meaning(quantity, _first_unit_of(quantity, [*BRACKETED.findall(text), *possible_units]), height_m)


def _plain_meaning(words: list[str], ending: str, brackets: list[str]) -> Meaning | None:
    qualifiers = [part.lower() for part in brackets if part.lower() in QUALIFIERS]
    quantity = _quantity_of(words + qualifiers)
    if quantity is None and qualifiers == ["min"] and _quantity_of(words) == "sunshine":
        quantity = "sunshine"
        qualifiers = []  # here "(min)" means minutes
    if quantity is None or (ending and not unit_for(quantity, ending)):
        return None
    possible_units = [part for part in brackets if part.lower() not in qualifiers]
    return Meaning(quantity, _bracketed_unit(quantity, possible_units) or ending or None)


def _numbered_meaning(words: list[str], ending: str, brackets: list[str]) -> Meaning | None:
    """The meaning of one of several instruments, such as "WS 2" or "Temp B"."""
    if not _INSTRUMENT_NUMBER.fullmatch(words[-1]):
        return None
    quantity = _quantity_of(words[:-1])
    if quantity is None:
        return None
    unit = _bracketed_unit(quantity, brackets) or _first_unit_of(quantity, [ending])
    if ending and not unit:
        return None
    return Meaning(quantity, unit)


def _bracketed_unit(quantity: str, brackets: list[str]) -> str | None:
    """A unit of the quantity, or else any text that is no qualifier, so that an unknown unit is never passed over."""
    pieces = []
    for part in brackets:
        pieces += [piece.strip() for piece in (part, *part.split(","))]
    known_unit = _first_unit_of(quantity, pieces)
    if known_unit:
        return known_unit
    for piece in pieces:
        if parse_unit(piece) or letters_and_digits(piece) not in QUALIFIERS:
            return piece
    return None


def _first_unit_of(quantity: str, texts: Iterable[str]) -> str | None:
    for text in texts:
        if unit_for(quantity, text):
            return text
    return None


def _phrases(words: list[str]) -> list[list[str]]:
    """Every run of neighbouring words, the longest first."""
    phrases = []
    for length in range(_MAX_PHRASE_WORDS, 0, -1):
        phrases += [words[start : start + length] for start in range(len(words) - length + 1)]
    return phrases


def _quantities_in(phrases: list[list[str]]) -> set[str]:
    quantities = set()
    for phrase in phrases:
        # In a sentence, a letter or two is no abbreviation, and "last" is English rather than the German for load.
        if len("".join(phrase)) <= 2 or phrase == ["last"]:
            continue
        quantity = _quantity_of(phrase)
        if quantity is not None:
            quantities.add(quantity)
    for special, general in _SPECIAL_AND_GENERAL:
        if special in quantities:
            quantities.discard(general)
    return quantities


def split_off_height(name: str) -> tuple[str, float | None]:
    """The name in ASCII and without its height and boom, and that height in m."""
    text = to_ascii(name)
    height = _HEIGHT.search(text)
    in_feet = _HEIGHT_IN_FEET.search(text)
    if height is None and in_feet is not None:
        return text.replace(in_feet.group(), " "), round(float(in_feet["feet"]) * METRES_PER_FOOT, 2)
    if height is None:
        return text, None
    before = text[: height.start()]
    after = _BOOM.sub("", text[height.end() :])
    return f"{before} {after}", float(height["metres"])


def _split_words(text: str) -> list[str]:
    return re.findall(r"[a-z]+|\d+", _WORD_BOUNDARY.sub(" ", text).lower())


def _quantity_of(words: list[str]) -> str | None:
    return look_up("".join(word for word in words if word not in FILLER_WORDS), QUANTITY_NAMES)
