"""What to tell the user about the columns that were not read."""

from collections.abc import Collection

from sunvane._errors import SunvaneError, warn
from sunvane.readers._doubts import Doubt
from sunvane.readers._options import Options
from sunvane.readers._remedies import block_of_options, column_option, keep_option
from sunvane.readers._sheet import Sheet, list_names
from sunvane.readers.columns import suggest_columns
from sunvane.timeseries import QUANTITIES


def warn_of_left_out_columns(sheet: Sheet, names: tuple[str, ...], matched_quantities: Collection[str]) -> None:
    # `sunvane inspect` lists all that a file leaves out, but for a DataFrame this is the only list.
    listing = ", ".join(repr(name) for name in names) if sheet.is_frame else list_names(names)
    answers = _answers(sheet, names, matched_quantities)
    answers.pop("columns.load", None)  # beside the weather, a power is more often a plant's output
    example = block_of_options(answers) or column_option("QUANTITY", "NAME")
    warn(
        f"{sheet.source}: left out the column(s) {listing}. To read one, give its quantity, as in {example}, or keep "
        f"it as it is with {keep_option(names[0])}."
    )


def no_known_column(sheet: Sheet, key_names: Collection[str], options: Options) -> SunvaneError:
    """`key_names` are the headers of the time and the station."""
    names = [name for name in sheet.column_names if name and name not in key_names]
    answers = _answers(sheet, names, options.columns)
    if sheet.provider == "HOMER":
        answers = {"columns.load": names[0]}
    example = block_of_options(answers) or column_option("QUANTITY", names[0] if len(names) == 1 else "NAME")
    message = (
        f"{sheet.source} has no column that Sunvane knows among {list_names(names) or 'its times'}. Say what one "
        f"holds, as in {example}, or keep it as it is with {keep_option(names[0] if names else 'NAME')}. The "
        f"quantities are {', '.join(QUANTITIES)}."
    )
    return Doubt(message, answers) if answers else SunvaneError(message)


def _answers(sheet: Sheet, names: Collection[str], matched_quantities: Collection[str]) -> dict[str, str]:
    columns = [column for column in sheet.columns if column.name in names]
    return {f"columns.{key}": header for key, header in suggest_columns(columns, matched_quantities).items()}
