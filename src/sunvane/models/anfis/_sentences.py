"""Rules in words."""

from collections.abc import Mapping, Sequence

import numpy as np

from sunvane.models._arrays import Array
from sunvane.models.anfis._shapes import Shape, System

_N_POINTS = 401  # at which a membership is evaluated, across its input's range
_DIGITS_OF_RANGE = 3  # A bound is rounded to the third significant digit of its input's range.
_MAX_TERMS_IN_FULL = 8
_LARGEST_TERMS = 5


def describe_rules(
    systems: Sequence[System],
    inputs: Sequence[str],
    outputs: Sequence[str],
    ranges: Array,
    units: Mapping[str, str],
    deviations: Array | None,
) -> list[str]:
    """A sentence for each rule. `systems` has one for each output, and they differ only in their consequents.

    `ranges` is (2, inputs), and `units` has the names of the units that are known. With the inputs' standard
    `deviations`, a long formula is cut down to the terms that move it most.
    """
    sentences = []
    for number, rule in enumerate(systems[0].rules):
        conditions = _describe_conditions(systems[0], rule, inputs, ranges, units)
        opening = f"If {' and '.join(conditions)}, then" if conditions else "Throughout,"
        equations = []
        for system, output in zip(systems, outputs, strict=True):
            formula = _describe_formula(system.consequents[number], inputs, deviations)
            equations.append(_with_unit(f"{output} = {formula}", units.get(output)))
        sentences.append(f"{opening} {', and '.join(equations)}.")
    return sentences


def _describe_conditions(
    system: System, rule: tuple[int, ...], inputs: Sequence[str], ranges: Array, units: Mapping[str, str]
) -> list[str]:
    conditions = []
    for name, shapes, number, (lowest, highest) in zip(inputs, system.shapes, rule, ranges.T, strict=True):
        if len(shapes) == 1:  # All rules share it, so it tells none apart.
            continue
        span = _describe_span(shapes[number], lowest, highest)
        if span is not None:
            conditions.append(_with_unit(f"{name} is {span}", units.get(name)))
    return conditions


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


def _describe_formula(consequent: Array, inputs: Sequence[str], deviations: Array | None) -> str:
    constant = consequent[0]
    slopes = consequent[1:]  # A rule of order 0 has none.
    shown = np.arange(len(slopes))
    if deviations is not None and len(slopes) > _MAX_TERMS_IN_FULL:
        shown = np.argsort(-np.abs(slopes * deviations), kind="stable")[:_LARGEST_TERMS]
    formula = f"{constant:.4g}"
    for position in shown.tolist():
        sign = "-" if slopes[position] < 0 else "+"
        formula += f" {sign} {abs(slopes[position]):.4g} × {inputs[position]}"
    if len(shown) < len(slopes):
        formula += f" + ({len(slopes) - len(shown)} smaller terms, left out)"
    return formula


def _with_unit(text: str, unit: str | None) -> str:
    return f"{text} {unit}" if unit else text
