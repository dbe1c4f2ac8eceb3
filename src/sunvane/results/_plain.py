"""Nested settings and results as plain values."""

import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any


def flattened(tree: Mapping[str, Any], separator: str) -> Iterator[tuple[str, Any]]:
    """Each leaf of nested mappings, under its keys joined by `separator`."""
    for key, value in tree.items():
        if isinstance(value, Mapping):
            for inner_key, leaf in flattened(value, separator):
                yield f"{key}{separator}{inner_key}", leaf
        else:
            yield key, value


def json_values(value: Any) -> Any:
    """The value in JSON's own types: arrays become lists, and NaN and infinity become None."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): json_values(item) for key, item in value.items()}
    if isinstance(value, Sequence) and not isinstance(value, str):
        return [json_values(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    if isinstance(value, Path):
        return str(value)
    return value
