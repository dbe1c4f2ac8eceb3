"""Rules in words."""

from collections.abc import Mapping, Sequence

import numpy as np

from sunvane.models._arrays import Array
from sunvane.models.anfis._shapes import Shape, System

_N_POINTS = 401  # at which a membership is evaluated, across its input's range
_DIGITS_OF_RANGE = 3  # A bound is rounded to the third significant digit of its input's range.


def describe_rules(
    system: System, inputs: Sequence[str], output: str, ranges: Array, units: Mapping[str, str]
) -> list[str]:
    """A sentence for each rule. `ranges` is (2, inputs), and `units` has the names of the units that are known."""
    sentences = []
    for rule, consequent in zip(system.rules, system.consequents, strict=True):
        conditions = []
        for name, shapes, number, (lowest, highest) in zip(inputs, system.shapes, rule, ranges.T, strict=True):
            if len(shapes) == 1:  # All rules share it, so it tells none apart.
                continue
            span = _describe_span(shapes[number], lowest, highest)
            if span is not None:
                conditions.append(_with_unit(f"{name} is {span}", units.get(name)))
        opening = f"If {' and '.join(conditions)}, then" if conditions else "Throughout,"
        equation = _with_unit(f"{output} = {_describe_formula(consequent, inputs)}", units.get(output))
        sentences.append(f"{opening} {equation}.")
    return sentences


def _describe_span(shape: Shape, lowest: float, highest: float) -> str | None:
    """The part of the range in which the degree is at least half its highest. None if that is all of it."""
    x = np.linspace(lowest, highest, _N_POINTS)
    degree = shape.degree(x)
    is_inside = degree >= degree.max() / 2
    magnitude = int(np.floor(np.log10(highest - lowest or 1)))
    decimals = max(0, _DIGITS_OF_RANGE - 1 - magnitude)
    start = round(x[is_inside][0], decimals)
    end = round(x[is_inside][-1], decimals)

    reaches_lowest = is_inside[0]
    reaches_highest = is_inside[-1]
    if reaches_lowest and reaches_highest:
        return None
    if reaches_lowest:
        return f"below {end:g}"
    if reaches_highest:
        return f"above {start:g}"
    return f"between {start:g} and {end:g}"


def _describe_formula(consequent: Array, inputs: Sequence[str]) -> str:
    constant, *slopes = consequent
    formula = f"{constant:.4g}"
    for slope, name in zip(slopes, inputs, strict=False):  # A rule of order 0 has no slopes.
        sign = "-" if slope < 0 else "+"
        formula += f" {sign} {abs(slope):.4g} × {name}"
    return formula


def _with_unit(text: str, unit: str | None) -> str:
    return f"{text} {unit}" if unit else text
