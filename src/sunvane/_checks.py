"""Checks of a user's values, whose messages name the key at fault.

The `require_*` functions check fields of a dataclass. Each field may be None, a number or a list of numbers.
The `check_*` functions check one plain value, such as an argument of a function.
"""

import math
import re
from collections.abc import Collection, Iterable, Sequence
from difflib import get_close_matches
from numbers import Integral, Real

from sunvane._errors import SunvaneError

SMALLEST_POSITIVE = 1e-6  # the lower limit of whatever must be above 0
MIN_HEIGHT_M = 0.1
MAX_HEIGHT_M = 1000

_START_OF_WORD = re.compile(r"(?<=[a-z])(?=[A-Z])")


def key_of(owner: object, name: str) -> str:
    """The key of a field: "worst_month.pv_kwh" for a `WorstMonth`."""
    return f"{section_of(type(owner))}.{name}"


def section_of(kind: type) -> str:
    """The key of a class's section, which it can name in `KEY_SECTION`."""
    return getattr(kind, "KEY_SECTION", None) or _START_OF_WORD.sub("_", kind.__name__).lower()


def did_you_mean(name: object, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, with a space before it. It is empty if none is near."""
    matches = get_close_matches(str(name), list(choices), n=1)
    if not matches:
        return ""
    return f" Did you mean {matches[0]}?"


def check_number(key: str, value: object, *, lowest: float = -math.inf, highest: float = math.inf) -> None:
    """Refuse anything but a finite number from `lowest` to `highest`."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise SunvaneError(f"{key} must be a number, not {value!r}.")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if math.isfinite(number) and lowest <= number <= highest:
        return
    message = f"{key} must be {_describe_limits(lowest, highest)}, not {number:g}."
    is_share = lowest < 1 and highest <= 1
    if is_share and number > 0 and lowest <= number / 100 <= highest:
        message += f" It is a share: write {number:g} % as {number / 100:g}."
    raise SunvaneError(message)


def check_whole_number(key: str, value: object, *, lowest: float = -math.inf, highest: float = math.inf) -> None:
    """Refuse anything but an integer from `lowest` to `highest`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise SunvaneError(f"{key} must be a whole number, not {value!r}.")
    check_number(key, value, lowest=lowest, highest=highest)


def check_height(key: str, height_m: object) -> None:
    """Refuse a height above the ground, in m, that no mast or hub has. None passes."""
    if height_m is not None:
        check_number(key, height_m, lowest=MIN_HEIGHT_M, highest=MAX_HEIGHT_M)


def check_choice(key: str, value: object, choices: Collection[str]) -> None:
    """Refuse anything but one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise SunvaneError(f"Unknown {key} {value!r}.{did_you_mean(value, choices)} Choose from {', '.join(choices)}.")


def require_between(owner: object, *names: str, lowest: float, highest: float = math.inf) -> None:
    """Each of the named fields lies from `lowest` to `highest`."""
    for name in names:
        field_value = getattr(owner, name)
        if field_value is None:
            continue
        is_list = isinstance(field_value, Sequence) and not isinstance(field_value, str)
        numbers = field_value if is_list else [field_value]
        for number in numbers:
            check_number(key_of(owner, name), number, lowest=lowest, highest=highest)


def require_positive(owner: object, *names: str, highest: float = math.inf) -> None:
    """Each of the named fields is above 0."""
    require_between(owner, *names, lowest=SMALLEST_POSITIVE, highest=highest)


def require_not_negative(owner: object, *names: str) -> None:
    """Each of the named fields is 0 or more."""
    require_between(owner, *names, lowest=0)


def require_share(owner: object, *names: str) -> None:
    """Each of the named fields lies from 0 to 1."""
    require_between(owner, *names, lowest=0, highest=1)


def require_choice(owner: object, name: str, choices: Collection[str]) -> None:
    """The named field is None, or one of `choices`."""
    value = getattr(owner, name)
    if value is not None:
        check_choice(key_of(owner, name), value, choices)


def require_length(owner: object, *names: str, length: int, meaning: str) -> None:
    """Each of the named lists has `length` values. `meaning` says what they are: "one for each month"."""
    for name in names:
        values = getattr(owner, name)
        if values is not None and len(values) != length:
            raise SunvaneError(f"{key_of(owner, name)} must list {length} values, {meaning}, not {len(values)}.")


def require_at_most_items(owner: object, *names: str, most: int) -> None:
    """None of the named lists is longer than `most`."""
    for name in names:
        values = getattr(owner, name)
        if values is not None and len(values) > most:
            raise SunvaneError(f"{key_of(owner, name)} lists {len(values):,} items. Keep at most {most:,}.")


def _describe_limits(lowest: float, highest: float) -> str:
    limits = []
    if lowest == SMALLEST_POSITIVE:
        limits.append("above 0")
    elif math.isfinite(lowest):
        limits.append(f"at least {lowest:g}")
    if math.isfinite(highest):
        limits.append(f"at most {highest:g}")
    return " and ".join(limits) or "a finite number"
