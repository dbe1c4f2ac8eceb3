"""What Sunvane raises and warns with."""

import contextlib
import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

_NOT_THE_USERS = (str(Path(__file__).parent), contextlib.__file__)  # a block's end is run from contextlib
# A warning that can change a design by far begins with this. It stands out in a terminal, and heads a report.
UNIT_ALERT = "CHECK THE UNIT:"


class SunvaneError(ValueError):
    """A mistake that the user can mend. The message names the cause and the remedy."""


class SunvaneWarning(UserWarning):
    """The work went on, but the result deserves a second look."""


def warn(message: str) -> None:
    """Raise a `SunvaneWarning` that points at the user's own line, not at one of ours."""
    frame = inspect.currentframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_NOT_THE_USERS):
        frame = frame.f_back
        level += 1
    warnings.warn(message, SunvaneWarning, stacklevel=level)


@contextmanager
def quietly() -> Iterator[None]:
    """Hide our warnings, for side work whose warnings would repeat those of the main work, or mislead."""
    with warnings.catch_warnings(action="ignore", category=SunvaneWarning):
        yield


@contextmanager
def passing_on_warnings() -> Iterator[list[str]]:
    """Yield a list that gets the text of each of our warnings, once. They are shown as they arise, as ever."""
    messages: list[str] = []
    with warnings.catch_warnings():
        pass_on = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *place: Any, **options: Any) -> None:
            if issubclass(category, SunvaneWarning) and str(message) not in messages:
                messages.append(str(message))
            pass_on(message, category, *place, **options)

        warnings.showwarning = show
        yield messages


@contextmanager
def noting_warnings() -> Iterator[list[str]]:
    """Yield a list that gets the text of each of our warnings, once. All are raised again as the block ends."""
    messages: list[str] = []
    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", SunvaneWarning)
            yield messages
    finally:
        for warning in caught:
            if not issubclass(warning.category, SunvaneWarning):
                warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)
            elif str(warning.message) not in messages:
                messages.append(str(warning.message))
                warn(str(warning.message))
