"""Rules in words."""

from collections.abc import Mapping, Sequence

import numpy as np

from sunvane.models.anfis._shapes import Shape, System

_POINTS = 401


def sentences(
    system: System, inputs: Sequence[str], output: str, ranges: np.ndarray, units: Mapping[str, str]
) -> list[str]:
    """A condition gives the part of the input's range in which its membership is at least half its highest."""
    found = []
    for rule, (constant, *slopes) in zip(system.rules, system.consequents, strict=True):
        conditions = [
            f"{name} is {span} {units.get(name, '')}".rstrip()
            for name, shapes, place, ends in zip(inputs, system.shapes, rule, ranges.T, strict=True)
            if len(shapes) > 1 and (span := _span(shapes[place], *ends))
        ]
        terms = (
            f" {'-' if slope < 0 else '+'} {abs(slope):.4g} × {name}"
            for slope, name in zip(slopes, inputs, strict=False)
        )
        opening = f"If {' and '.join(conditions)}, then" if conditions else "Throughout,"
        found.append(f"{opening} {output} = {constant:.4g}{''.join(terms)} {units.get(output, '')}".rstrip() + ".")
    return found


def _span(shape: Shape, lowest: float, highest: float) -> str | None:
    x = np.linspace(lowest, highest, _POINTS)
    degree = shape.degree(x)
    first, last = np.flatnonzero(degree >= degree.max() / 2)[[0, -1]]
    decimals = max(0, 2 - int(np.floor(np.log10(highest - lowest or 1))))
    start, end = (f"{round(x[place], decimals):g}" for place in (first, last))
    if first == 0:
        return None if last == _POINTS - 1 else f"below {end}"
    return f"above {start}" if last == _POINTS - 1 else f"between {start} and {end}"
