"""What Sunvane raises and warns with."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_PACKAGE_FOLDER = str(Path(__file__).parent)


class SunvaneError(ValueError):
    """A mistake that the user can mend. The message names the cause and the remedy."""


class SunvaneWarning(UserWarning):
    """The work went on, but the result deserves a second look."""


def warn(message: str) -> None:
    """Raise a `SunvaneWarning` that points at the user's own line, not at one of ours."""
    frame = inspect.currentframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE_FOLDER):
        frame = frame.f_back
        level += 1
    warnings.warn(message, SunvaneWarning, stacklevel=level)


@contextmanager
def quietly() -> Iterator[None]:
    """Hide our warnings, for side work whose warnings would repeat those of the main work, or mislead."""
    with warnings.catch_warnings(action="ignore", category=SunvaneWarning):
        yield
