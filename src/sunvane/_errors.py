"""What Sunvane raises and warns with."""

import warnings


class SunvaneError(ValueError):
    """A mistake that the user can mend. The message names the cause and the remedy."""


class SunvaneWarning(UserWarning):
    """The work went on, but the result deserves a second look."""


def warn(message: str) -> None:
    warnings.warn(message, SunvaneWarning, stacklevel=3)
