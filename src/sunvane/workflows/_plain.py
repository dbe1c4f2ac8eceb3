"""Nested settings and results as plain values."""

import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any


def flat(tree: Mapping[str, Any], joint: str) -> Iterator[tuple[str, Any]]:
    for key, value in tree.items():
        if isinstance(value, Mapping):
            yield from ((f"{key}{joint}{inner}", leaf) for inner, leaf in flat(value, joint))
        else:
            yield key, value


def strict(value: Any) -> Any:
    """JSON's own types only: arrays become lists, and NaN and infinity become null."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): strict(item) for key, item in value.items()}
    if isinstance(value, Sequence) and not isinstance(value, str):
        return [strict(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, Path) else value
