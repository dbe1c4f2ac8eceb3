"""What a MATLAB .fis file holds, and how one is written. `_fis_reader.py` reads one."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sunvane.models._arrays import Array
from sunvane.models.anfis._shapes import System, split_consequents

MATLAB_NAMES = {
    "bell": "gbellmf",
    "gaussian": "gaussmf",
    "sigmoid": "sigmf",
    "triangular": "trimf",
    "trapezoidal": "trapmf",
}
_LEAST_RANGE = 1e-9  # MATLAB refuses a range whose ends are equal.


@dataclass
class Fis:
    """A system, with the names of its inputs and output. `ranges` has the inputs' lowest and highest values."""

    system: System
    inputs: list[str]
    output: str
    ranges: Array


class Function(NamedTuple):
    """An MF line of the file: an input's membership function, or a rule's output. `kind` is MATLAB's name."""

    kind: str
    parameters: tuple[float, ...]


def fis_text(fis: Fis) -> str:
    """The text of the file."""
    sections = [_system_section(fis)]
    for number, (name, shapes, ends) in enumerate(zip(fis.inputs, fis.system.shapes, fis.ranges.T, strict=True), 1):
        functions = [Function(MATLAB_NAMES[shape.kind], shape.parameters) for shape in shapes]
        sections.append(_variable_section(f"Input{number}", name, ends, functions, label=f"in{number}mf"))
    output_functions = _output_functions(fis.system)
    sections.append(_variable_section("Output1", fis.output, _output_range(fis), output_functions, label="rule"))
    sections.append(_rules_section(fis.system))
    return "\n\n".join("\n".join(lines) for lines in sections) + "\n"


def _system_section(fis: Fis) -> list[str]:
    return [
        "[System]",
        "Name='sunvane'",
        "Type='sugeno'",
        "Version=2.0",
        f"NumInputs={len(fis.inputs)}",
        "NumOutputs=1",
        f"NumRules={len(fis.system.rules)}",
        "AndMethod='prod'",
        "OrMethod='probor'",
        "ImpMethod='prod'",
        "AggMethod='sum'",
        "DefuzzMethod='wtaver'",
    ]


def _variable_section(
    title: str, name: str, ends: Iterable[float], functions: Sequence[Function], label: str
) -> list[str]:
    plain_name = re.sub(r"\W", "_", name, flags=re.ASCII)
    lines = [f"[{title}]", f"Name='{plain_name}'", f"Range={_vector(ends)}", f"NumMFs={len(functions)}"]
    for number, function in enumerate(functions, 1):
        lines.append(f"MF{number}='{label}{number}':'{function.kind}',{_vector(function.parameters)}")
    return lines


def _rules_section(system: System) -> list[str]:
    """Each line has the memberships, counted from 1, then the output, a weight of 1, and 1 for AND."""
    lines = ["[Rules]"]
    for number, rule in enumerate(system.rules, 1):
        memberships = " ".join(str(membership + 1) for membership in rule)
        lines.append(f"{memberships}, {number} (1) : 1")
    return lines


def _output_functions(system: System) -> list[Function]:
    """MATLAB puts the constant after the slopes."""
    functions = []
    for constant, *slopes in system.consequents:
        kind = "linear" if slopes else "constant"
        functions.append(Function(kind, (*slopes, constant)))
    return functions


def _output_range(fis: Fis) -> tuple[float, float]:
    """The lowest and the highest output of any rule, within the inputs' ranges."""
    constants, slopes = split_consequents(fis.system.consequents)
    lowest = highest = constants
    if slopes.size:
        at_both_ends = np.stack([slopes * ends for ends in fis.ranges])
        lowest = constants + at_both_ends.min(axis=0).sum(axis=1)
        highest = constants + at_both_ends.max(axis=0).sum(axis=1)
    return lowest.min(), highest.max() + _LEAST_RANGE


def _vector(values: Iterable[float]) -> str:
    return f"[{' '.join(repr(float(value)) for value in values)}]"
