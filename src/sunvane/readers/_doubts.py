"""A question that only the user can answer."""

from collections.abc import Mapping
from typing import Any

from sunvane._errors import SunvaneError


class Doubt(SunvaneError):
    """The reader notes it, goes on with the `answer`, and in the end lists every doubt of a file at once.

    Attributes
    ----------
    answer : the options that would settle it, as in {"date_order": "dmy"} or {"units.wind_speed": "knots"}. They are
        offered to the user, so they must fit the file's names and values.
    quantity : the column of the tidy table that it is about. None if it concerns them all, as the times do.
    """

    def __init__(self, message: str, answer: Mapping[str, Any] | None = None, quantity: str | None = None) -> None:
        super().__init__(message)
        self.answer = dict(answer or {})
        self.quantity = quantity
