"""Notice a file like the one that a model learned from, but that was read without the same units or clock."""

from typing import Any

from sunvane._errors import warn
from sunvane._wording import reader_option
from sunvane.timeseries import Table


def reading_of(table: Table) -> dict[str, Any]:
    """What a model keeps of how its table was read. It is empty if the file needed no telling."""
    if not table._provenance.reading:
        return {}
    return {"headers": _headers_of(table), "options": table._provenance.reading}


def warn_of_other_reading(learned: dict[str, Any], table: Table) -> None:
    """`learned` is from `reading_of`. A file with other headers may well need other options."""
    options = table._provenance.reading
    if not learned or options is None or not set(_headers_of(table)) & set(learned["headers"]):
        return
    forgotten = [reader_option(key, value) for key, value in learned["options"].items() if key not in options]
    if forgotten:
        warn(
            f"The model's training data were read with {', '.join(forgotten)}, and these were not. "
            "If the files are alike, add that, or the predictions are wrong."
        )


def _headers_of(table: Table) -> list[str]:
    return sorted({origin.column for origin in table._provenance.origins.values()})
