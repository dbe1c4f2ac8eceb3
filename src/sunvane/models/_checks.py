"""Checks of a model's settings."""

import difflib
import math
from collections.abc import Collection
from numbers import Integral, Real

from sunvane._errors import SunvaneError
from sunvane._wording import spelled


def setting_name(name: str) -> str:
    """A setting as the user writes it: "model.population" in a command, and "population" in Python."""
    return spelled(f"model.{name}", name)


def check_choice(name: str, value: object, choices: Collection[object]) -> None:
    """Refuse a `value` that is not one of `choices`, and suggest the nearest."""
    if value in list(choices):
        return
    words = [str(choice) for choice in choices]
    message = f"Unknown {name} {value!r}. Choose from {', '.join(words)}."
    nearest = difflib.get_close_matches(str(value), words, n=1)
    if nearest:
        message += f" Did you mean {nearest[0]}?"
    raise SunvaneError(message)


def check_count(name: str, value: object, lowest: int, highest: int) -> None:
    """Refuse anything but a whole number from `lowest` to `highest`."""
    if not isinstance(value, Integral) or not lowest <= int(value) <= highest:
        raise SunvaneError(f"{name} must be a whole number from {lowest:,} to the limit of {highest:,}, not {value!r}.")


def check_positive(name: str, value: object) -> None:
    """Refuse anything but a finite number above 0."""
    if not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise SunvaneError(f"{name} must be a number, above 0, not {value!r}.")


def check_not_negative(name: str, value: object) -> None:
    """Refuse anything but a finite number of 0 or more."""
    if not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise SunvaneError(f"{name} must be a number, 0 or more, not {value!r}.")
