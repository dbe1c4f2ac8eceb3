"""A question that only the user can answer."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from sunvane._errors import SunvaneError, warn

_lesser_doubts: ContextVar["list[Doubt] | None"] = ContextVar("lesser_doubts", default=None)


class Doubt(SunvaneError):
    """The reader notes it, goes on with the `answer`, and in the end lists every doubt of a file at once.

    Attributes
    ----------
    answer : the options that would settle it, as in {"date_order": "dmy"} or {"units.wind_speed": "knots"}. They are
        offered to the user, so they must fit the file's names and values.
    """

    def __init__(self, message: str, answer: Mapping[str, Any] | None = None) -> None:
        super().__init__(message)
        self.answer = dict(answer or {})


def warn_of_doubt(message: str, answer: Mapping[str, Any] | None = None) -> None:
    """Warn of a doubt that does not stop the reading. If another one does, this is listed with it."""
    warn(message)
    doubts = _lesser_doubts.get()
    if doubts is not None:
        doubts.append(Doubt(message, answer))


@contextmanager
def noting_lesser_doubts() -> Iterator[list[Doubt]]:
    """Yield a list that gets the doubt of each `warn_of_doubt`."""
    doubts: list[Doubt] = []
    token = _lesser_doubts.set(doubts)
    try:
        yield doubts
    finally:
        _lesser_doubts.reset(token)
