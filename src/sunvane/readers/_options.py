"""What a user can tell the reader."""

import difflib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

from sunvane._checks import check_height
from sunvane._errors import SunvaneError, warn
from sunvane._wording import reader_option, site_setting
from sunvane.timeseries import METHODS, Site

MAX_GAP_STEPS = 1_000_000

_CHOICES = {
    "date_order": ("dmy", "mdy", "ymd"),
    "time_label": ("start", "middle", "end"),
    "decimal": ("point", "comma"),
    "repeats": ("first", "last", "mean"),
    "drop": ("impossible", "flagged"),
    "fill": tuple(METHODS),
}
# For each option that is not one of a few words: its type, and how a message describes that type.
_TYPES: dict[str, tuple[Any, str]] = {
    "columns": (Mapping, "a dict, such as {'wind_speed': 'Spd80mN'}"),
    "units": (Mapping, "a dict, such as {'wind_speed': 'knots'}"),
    "keep": (Collection, "a list of headers, such as ['rain', 'Sky state']"),
    "missing": (Collection, "a list, such as [-1, 'calm']"),
    "wind_height": (Real | None, "a number of metres"),
    "timezone": (str | None, "a name, such as 'Europe/Zurich'"),
    "encoding": (str | None, "a name, such as 'cp1250'"),
    "sheet": (str | None, "a name in quotes, such as '2021'"),
    "step": (str | None, "a name, such as 'day' or '30min'"),
    "coverage": (Real, "a number"),
    "max_gap": (Real, "a number of steps"),
}


class UnknownOptionError(SunvaneError, TypeError):
    """It is also a TypeError, which is what Python raises for an unknown keyword argument."""


@dataclass
class Options:
    """Each is an argument of `read_table`, and a key under `data`, `weather` and `load`. None leaves it to the file.

    docs/data.md explains them.
    """

    columns: dict[str, str | None] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    wind_height: float | None = None
    date_order: str | None = None
    time_label: str | None = None
    timezone: str | None = None
    decimal: str | None = None
    missing: list[Any] = field(default_factory=list)
    encoding: str | None = None
    sheet: str | None = None
    repeats: str | None = None
    drop: str = "impossible"
    step: str | None = None
    coverage: float = 0.8
    fill: str | None = None
    max_gap: int = 3
    keep: list[str] = field(default_factory=list)

    def check(self) -> None:
        """Raise a `SunvaneError` for the first option that has a wrong type or value."""
        for name, (expected_type, description) in _TYPES.items():
            value = getattr(self, name)
            is_text_for_list = expected_type is Collection and isinstance(value, str)
            if is_text_for_list or not isinstance(value, expected_type):
                raise SunvaneError(f"{reader_option(name)} must be {description}, not {value!r:.80}.")
        for name, choices in _CHOICES.items():
            value = getattr(self, name)
            if value is not None and value not in choices:
                raise SunvaneError(f"Unknown {reader_option(name)} {value!r}. Choose from {', '.join(choices)}.")
        self._check_ranges()

    def _check_ranges(self) -> None:
        if not 0 < self.coverage <= 1:
            raise SunvaneError(
                f"{reader_option('coverage')} must be a share above 0 and at most 1, not {self.coverage:g}."
            )
        if not 1 <= self.max_gap <= MAX_GAP_STEPS:
            raise SunvaneError(
                f"{reader_option('max_gap')} must be from 1 to {MAX_GAP_STEPS:,} steps, not {self.max_gap}."
            )
        check_height(reader_option("wind_height"), self.wind_height)


OPTION_NAMES = tuple(option.name for option in fields(Options))


def options_from_keywords(keywords: Mapping[str, Any], other_arguments: Collection[str]) -> Options:
    """`other_arguments` are the keywords that the caller takes itself, which a message may suggest."""
    for name in keywords:
        if name not in OPTION_NAMES:
            raise UnknownOptionError(f"Unknown option {name!r}. {_remedy_for_unknown(name, other_arguments)}")
    return Options(**keywords)


def warn_of_unused_options(options: Options, names: Iterable[str], reason: str) -> None:
    """Warn of those among `names` that the user has set. `reason` ends the sentence "... has no effect"."""
    defaults = Options()
    for name in names:
        value = getattr(options, name)
        is_empty = isinstance(value, Collection) and len(value) == 0
        if not is_empty and value != getattr(defaults, name):
            warn(f"{reader_option(name)} has no effect {reason}. Leave it out.")


def _remedy_for_unknown(name: str, other_arguments: Collection[str]) -> str:
    if name in vars(Site()):
        return f"Did you mean {site_setting(name)}?"
    if name == "station":
        return "Read all the stations, and then call table.at_station(NAME)."
    known_names = [*OPTION_NAMES, *other_arguments]
    similar_names = difflib.get_close_matches(name, known_names, n=1)
    if similar_names:
        return f"Did you mean {similar_names[0]}?"
    return f"Choose from {', '.join(known_names)}."
