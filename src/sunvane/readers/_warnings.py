"""The reader warns only of a file that it could read."""

import warnings

from sunvane._errors import SunvaneWarning, warn


class WarningsOnlyOnSuccess:
    """Holds warnings back until its block has succeeded, so that a failure comes alone.

    It is a class because under `contextmanager` the warnings would point at contextlib, and not at the user's line.
    """

    def __enter__(self) -> None:
        self._catcher = warnings.catch_warnings(record=True)
        self._caught = self._catcher.__enter__()
        warnings.simplefilter("always", SunvaneWarning)

    def __exit__(self, error_type: type[BaseException] | None, *details: object) -> None:
        self._catcher.__exit__(None, None, None)
        if error_type is not None:
            return
        for warning in self._caught:
            if warning.category is SunvaneWarning:
                warn(str(warning.message))
            else:
                warnings.warn_explicit(warning.message, warning.category, warning.filename, warning.lineno)
