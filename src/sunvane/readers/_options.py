"""What a user can tell the reader."""

from dataclasses import dataclass, field
from typing import Any

from sunvane._errors import SunvaneError

_CHOICES = {
    "date_order": ("dmy", "mdy", "ymd"),
    "time_label": ("start", "middle", "end"),
    "decimal": ("point", "comma"),
    "repeats": ("first", "last", "mean"),
    "drop": ("impossible", "flagged"),
    "fill": ("linear", "spline", "newton_forward", "newton_backward"),
}


@dataclass
class Options:
    """Each is a key under `data`, `weather` and `load`; docs/data.md explains them. None leaves it to the file."""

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

    def check(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) is not None and value not in choices:
                raise SunvaneError(f"Unknown data.{name} {value!r}. Choose from {', '.join(choices)}.")
        if not 0 < self.coverage <= 1:
            raise SunvaneError(f"data.coverage must be a share above 0 and at most 1, not {self.coverage:g}.")
        if self.max_gap < 1:
            raise SunvaneError(f"data.max_gap must be 1 step or more, not {self.max_gap}.")
        if self.wind_height is not None and not self.wind_height > 0:
            raise SunvaneError(f"data.wind_height must be above 0 m, not {self.wind_height:g}.")
