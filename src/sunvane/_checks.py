"""Checks of a case's values, which name the key at fault."""

import math
import re
from collections.abc import Sequence

from sunvane._errors import SunvaneError

TINY = 1e-6  # the lower limit of what must be above 0


def key_of(owner: object, name: str) -> str:
    return f"{re.sub(r'(?<=[a-z])(?=[A-Z])', '_', type(owner).__name__).lower()}.{name}"


def within(owner: object, names: str, lowest: float, highest: float = math.inf) -> None:
    """`names` are separated by spaces. Each is None, a number or a list of numbers."""
    for name in names.split():
        given = getattr(owner, name)
        for value in given if isinstance(given, Sequence) else [given]:
            if value is not None and not (lowest <= value <= highest and math.isfinite(value)):
                limits = "above 0" if lowest == TINY else f"at least {lowest:g}"
                limits += f" and at most {highest:g}" if math.isfinite(highest) else ""
                is_per_cent = highest <= 1 and lowest <= value / 100 <= highest and value > 0 > lowest - 1
                hint = f" It is a share: write {value:g} % as {value / 100:g}." if is_per_cent else ""
                raise SunvaneError(f"{key_of(owner, name)} must be {limits}, not {value:g}.{hint}")


def one_of(owner: object, name: str, choices: Sequence[str]) -> None:
    if (value := getattr(owner, name)) is not None and value not in choices:
        raise SunvaneError(f"Unknown {key_of(owner, name)} {value!r}. Choose from {', '.join(choices)}.")


def listing(owner: object, names: str, count: int, what: str) -> None:
    for name in names.split():
        if (values := getattr(owner, name)) is not None and len(values) != count:
            raise SunvaneError(f"{key_of(owner, name)} must list {count} values, {what}, not {len(values)}.")
