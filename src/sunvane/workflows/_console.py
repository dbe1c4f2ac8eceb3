"""What commands print."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print aligned columns, the first to the left and the rest to the right. No cell is ever cut short."""
    lines = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    print(f"\n{title}")
    for first, *rest in lines:
        print("  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]).rstrip())


def verdict(comparison: Mapping[str, Any]) -> str:
    """Whether two RMSEs really differ, in words."""
    if comparison["differ"] is None:
        return "There are too few rows to tell whether they really differ."
    span = f"95 % interval of the gap in RMSE: {comparison['lower']:+.3g} to {comparison['upper']:+.3g}"
    return f"They really differ ({span})." if comparison["differ"] else f"The gap may be chance ({span})."


def _cell(value: object) -> str:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return "-"
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3f}"
    return str(value)
