"""Keys for columns that were not read. One is suggested only if it fits the column's name and its values."""

from collections.abc import Collection

from sunvane.readers._sheet import Column
from sunvane.readers.columns._candidates import phrase_of
from sunvane.readers.columns._keys import key_of_quantity
from sunvane.readers.columns._names import unit_in_header
from sunvane.readers.columns._phrasing import NOT_THE_WEATHER, unit_in_text
from sunvane.readers.columns._plausibility import share_of_fitting_values
from sunvane.readers.columns._units import parse_unit, unit_for
from sunvane.readers.columns._words import UNKNOWN, in_latin_letters, terms_of, words_of

_QUANTITY_OF_UNIT_KIND = {"speed": "wind_speed", "temperature": "temp_air", "pressure": "pressure"}
_LOAD_UNIT_KINDS = ("power", "energy")


def suggest_columns(columns: Collection[Column], read_quantities: Collection[str]) -> dict[str, str]:
    """By key of the option `columns`, the header that may hold a quantity which has not been read."""
    suggestions: dict[str, str] = {}
    for column in columns:
        quantity = _likely_quantity(column)
        if quantity is None or quantity.removeprefix("sea_level_") in read_quantities:
            continue
        if share_of_fitting_values(column, quantity):
            suggestions.setdefault(key_of_quantity(quantity), column.name)
    return suggestions


def could_be_load(column: Column) -> bool:
    """Whether nothing speaks against it, in a file that is given as the load."""
    unit = parse_unit(unit_in_header(column))
    terms = _terms(column)
    has_other_unit = unit is not None and unit.kind not in _LOAD_UNIT_KINDS
    is_neutral = terms <= {UNKNOWN, "filler", "power", "load", "station", "global"}
    return is_neutral and not has_other_unit and share_of_fitting_values(column, "load") > 0


def load_unit_of(column: Column) -> str | None:
    """The unit of power or energy that its header holds anywhere, or that is its whole header."""
    texts = (unit_in_header(column), column.name, unit_in_text(column.name, "load") or "")
    return next((text for text in texts if unit_for("load", text)), None)


def _likely_quantity(column: Column) -> str | None:
    """By its words, or by a unit that few other things have. Radiation never goes by its unit: it may be tilted."""
    phrase = phrase_of(column)
    if phrase is not None:
        return phrase.meaning.quantity
    names_meter = "power" in _terms(column) and len(words_of(column.name)) > 1  # a bare "power" may be a plant's
    if could_be_load(column) and (names_meter or load_unit_of(column)):
        return "load"
    unit = parse_unit(unit_in_header(column))
    if unit is None or _terms(column) & (NOT_THE_WEATHER | {"other_statistic", "max", "min", "sea"}):
        return None
    return _QUANTITY_OF_UNIT_KIND.get(unit.kind)


def _terms(column: Column) -> set[str]:
    return terms_of(words_of(in_latin_letters(column.name)))
