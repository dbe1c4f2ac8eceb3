"""A warning for keys that were set, and that the command has no use for."""

from collections.abc import Collection
from dataclasses import fields
from typing import Any

from sunvane._errors import warn


def warn_of_unused_keys(keys: Any, section: str, reason: str, *, used: Collection[str] = ()) -> None:
    """Name each field of the dataclass `keys` that differs from its default, but for the `used` ones.

    `reason` ends the sentence, as in "without load.path".
    """
    defaults = type(keys)()
    for field in fields(keys):
        if field.name not in used and getattr(keys, field.name) != getattr(defaults, field.name):
            warn(f"{section}.{field.name} has no effect {reason}.")
