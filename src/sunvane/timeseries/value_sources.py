"""The words that say where a value is from. A completed record has them in its columns QUANTITY_source."""

from typing import Literal

SOURCE_SUFFIX = "_source"

MEASURED = "measured"
NIGHT = "night"  # no radiation, since the sun is down
INTERPOLATED = "interpolated"
MODEL = "model"  # as in "model:anfis", which learned from the site's other instruments
SAVED_MODEL = "saved_model"  # followed by its name, too
REFERENCE = "reference"
FAO56_SUNSHINE = "fao56_sunshine"
FAO56_TEMPERATURE = "fao56_temperature"
OTHER_TEMPERATURES = "other_temperatures"  # a mean from the extremes, or an extreme from the mean
OTHER_YEAR = "other_year"

Kind = Literal["measured", "estimated", "synthetic"]
KINDS: tuple[Kind, ...] = ("measured", "estimated", "synthetic")

# An estimate follows the weather of its own time. A synthetic value is only like the weather of its season.
_KIND_OF_SOURCE: dict[str, Kind] = {
    MEASURED: "measured",
    NIGHT: "measured",
    INTERPOLATED: "estimated",
    MODEL: "estimated",
    SAVED_MODEL: "estimated",
    REFERENCE: "estimated",
    FAO56_SUNSHINE: "estimated",
    FAO56_TEMPERATURE: "estimated",
    OTHER_TEMPERATURES: "estimated",
    OTHER_YEAR: "synthetic",
}


def is_our_source(source: str) -> bool:
    return source.partition(":")[0] in _KIND_OF_SOURCE


def kind_of_source(source: str) -> Kind:
    """A word of the user's own counts as an estimate."""
    return _KIND_OF_SOURCE.get(source.partition(":")[0], "estimated")
