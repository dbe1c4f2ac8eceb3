"""Whether a doubt about a column stops the reading."""

from collections.abc import Sequence

from sunvane._errors import SunvaneError
from sunvane.readers._doubts import Doubt, warn_of_doubt
from sunvane.readers._options import Options
from sunvane.readers._remedies import column_option
from sunvane.readers._sheet import Sheet
from sunvane.readers.columns._candidates import Match, is_users_choice
from sunvane.readers.columns._keys import key_of_quantity, quantity_of_key
from sunvane.readers.columns._names import tidy_name
from sunvane.timeseries import QUANTITIES

# Whoever reads a record without saying what for will hardly be after these.
_MINOR_QUANTITIES = ("wind_direction", "relative_humidity", "cloud_cover", "pressure", "sea_level_pressure")


def stop_or_leave_out(sheet: Sheet, doubted: Sequence[Match], options: Options, doubt: SunvaneError) -> None:
    """Raise the doubt if its quantity is needed, and else warn of it. `doubted` are candidates for one quantity."""
    if not _is_needed(sheet, doubted, options):
        answer = doubt.answer if isinstance(doubt, Doubt) else {}
        warn_of_doubt(f"{doubt} Until then it is left out.", None if None in answer.values() else answer)
        return
    if isinstance(doubt, Doubt) and doubt.answer:
        raise doubt
    key = key_of_quantity(doubted[0].meaning.quantity)
    raise Doubt(f"{doubt} To leave the column out, add {column_option(key, None)}.", {f"columns.{key}": None})


def _is_needed(sheet: Sheet, doubted: Sequence[Match], options: Options) -> bool:
    quantity = doubted[0].meaning.quantity
    if any(is_users_choice(sheet, match, options) for match in doubted):
        return True
    if sheet.needed is not None:
        has_users_unit = quantity in map(quantity_of_key, options.units)
        return has_users_unit or quantity.removeprefix("sea_level_") in map(quantity_of_key, sheet.needed)
    if any(tidy_name(match.column.name) for match in doubted):
        return True
    is_tidy_file = sheet.provider is None and any(name in QUANTITIES for name in sheet.column_names)
    is_minor = quantity in _MINOR_QUANTITIES or all(match.meaning.is_from_words for match in doubted)
    return not is_tidy_file and not is_minor
