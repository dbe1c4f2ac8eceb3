"""MATLAB's .fis text format, for Sugeno systems."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sunvane._errors import SunvaneError
from sunvane.models.anfis._shapes import Shape, System

_NAMES = {"bell": "gbellmf", "gaussian": "gaussmf", "sigmoid": "sigmf", "triangular": "trimf", "trapezoidal": "trapmf"}
_KINDS = {name: kind for kind, name in _NAMES.items()}
_COUNTS = {"gbellmf": 3, "gaussmf": 2, "sigmf": 2, "trimf": 3, "trapmf": 4}


@dataclass
class Fis:
    """`ranges` is (2, inputs)."""

    system: System
    inputs: list[str]
    output: str
    ranges: np.ndarray


def fis_text(fis: Fis) -> str:
    system = fis.system
    lines = ["[System]", "Name='sunvane'", "Type='sugeno'", "Version=2.0", f"NumInputs={len(fis.inputs)}"]
    lines += ["NumOutputs=1", f"NumRules={len(system.rules)}", "AndMethod='prod'", "OrMethod='probor'"]
    lines += ["ImpMethod='prod'", "AggMethod='sum'", "DefuzzMethod='wtaver'"]
    for number, (name, shapes, ends) in enumerate(zip(fis.inputs, system.shapes, fis.ranges.T, strict=True), start=1):
        members = [(f"in{number}mf{n}", _NAMES[kind], values) for n, (kind, values) in enumerate(shapes, start=1)]
        lines += _variable(f"Input{number}", name, ends, members)
    constants, slopes = system.consequents[:, 0], system.consequents[:, 1:]
    kind = "linear" if slopes.size else "constant"
    members = [(f"rule{n}", kind, (*row[1:], row[0])) for n, row in enumerate(system.consequents, start=1)]
    reach = np.stack([slopes * ends for ends in fis.ranges]) if slopes.size else np.zeros((2, len(constants), 1))
    ends = [(constants + reach.min(axis=0).sum(axis=1)).min(), (constants + reach.max(axis=0).sum(axis=1)).max() + 1e-9]
    lines += _variable("Output1", fis.output, ends, members)
    rules = [f"{' '.join(str(n + 1) for n in rule)}, {number} (1) : 1" for number, rule in enumerate(system.rules, 1)]
    return "\n".join([*lines, "", "[Rules]", *rules, ""])


def read_fis(source: Path) -> Fis:
    try:
        raw = source.expanduser().read_bytes()
    except OSError as error:
        raise SunvaneError(f"Cannot read {source}: {error.strerror}. Check the path.") from None
    encoding = "utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    text = "\n".join(raw.decode(encoding, errors="replace").splitlines())
    pieces = re.split(r"(?m)^\s*\[(\w+)\]\s*$", re.sub(r"(?m)^\s*[%#].*$", "", text))
    sections = {name.lower(): body for name, body in zip(pieces[1::2], pieces[2::2], strict=True)}
    if "system" not in sections:
        raise SunvaneError(f"{source} is empty or no .fis file: it has no [System]. Write it again with writeFIS.")
    try:
        return _parse(sections)
    except SunvaneError as error:
        raise SunvaneError(f"{source} is not a system that ANFIS can hold: {error}.") from None
    except (LookupError, ValueError) as error:
        raise SunvaneError(f"{source} is not a sound .fis file ({error!r}). Write it again with writeFIS.") from None


def _variable(
    section: str, name: str, ends: Sequence[float], members: Sequence[tuple[str, str, Sequence[float]]]
) -> list[str]:
    def vector(values: Sequence[float]) -> str:
        return f"[{' '.join(repr(float(value)) for value in values)}]"

    plain_name = re.sub(r"\W", "_", name, flags=re.ASCII)
    head = ["", f"[{section}]", f"Name='{plain_name}'", f"Range={vector(ends)}", f"NumMFs={len(members)}"]
    return head + [f"MF{n}='{label}':'{kind}',{vector(values)}" for n, (label, kind, values) in enumerate(members, 1)]


def _settings(body: str) -> dict[str, str]:
    return {key.lower(): value.strip().strip("'") for key, value in re.findall(r"(?m)^\s*(\w+)\s*=(.*)$", body)}


def _numbers(text: str) -> tuple[float, ...]:
    numbers = tuple(map(float, re.sub(r"[\[\],]", " ", text).split()))
    if not np.isfinite(numbers).all():
        raise SunvaneError("it has an infinite or missing parameter")
    return numbers


def _members(variable: dict[str, str]) -> list[tuple[str, tuple[float, ...]]]:
    entries = [variable[f"mf{number + 1}"].rsplit("'", 2) for number in range(int(variable["nummfs"]))]
    return [(kind.lower(), _numbers(values)) for _, kind, values in entries]


def _parse(sections: dict[str, str]) -> Fis:
    head = _settings(sections["system"])
    for key, wanted in {"Type": "sugeno", "AndMethod": "prod", "DefuzzMethod": "wtaver", "NumOutputs": "1"}.items():
        if head[key.lower()].lower() != wanted and not (key == "AndMethod" and head["numinputs"] == "1"):
            raise SunvaneError(f"its {key} is {head[key.lower()]!r}, not {wanted!r}")
    inputs = [_settings(sections[f"input{number + 1}"]) for number in range(int(head["numinputs"]))]
    shapes = [_shapes(variable) for variable in inputs]
    output = _settings(sections["output1"])
    planes = []
    for kind, values in _members(output):
        if len(values) != {"constant": 1, "linear": len(inputs) + 1}[kind]:
            raise ValueError(f"an output has {len(values)} coefficients")
        planes.append([values[-1], *(values[:-1] or [0.0] * len(inputs))])
    rules, chosen = [], []
    for line in filter(str.strip, sections["rules"].splitlines()):
        *premise, consequent, weight, connective = _numbers(re.sub(r"[():]", " ", line))
        if min(*premise, consequent) < 1 or weight != 1 or (connective != 1 and len(inputs) > 1):
            raise SunvaneError(f"the rule {line.strip()!r} has an OR, a NOT, a weight or an input left out")
        if any(place % 1 or place > len(own) for place, own in zip(premise, shapes, strict=True)):
            raise ValueError(f"the rule {line.strip()!r} names no membership")
        rules.append(tuple(int(place) - 1 for place in premise))
        chosen.append(planes[int(consequent) - 1])
    if not 0 < len(rules) == int(head["numrules"]):
        raise ValueError(f"it has {len(rules)} rules, but states {head['numrules']}")
    consequents = np.array(chosen)
    system = System(shapes, rules, consequents if consequents[:, 1:].any() else consequents[:, :1])
    ranges = np.array([_numbers(variable["range"]) for variable in inputs]).reshape(len(inputs), 2).T
    return Fis(system, [variable["name"] for variable in inputs], output["name"], ranges)


def _shapes(variable: dict[str, str]) -> list[Shape]:
    members = _members(variable)
    if {kind for kind, _ in members} == {"trimf", "trapmf"}:  # a triangle is a trapezoid without a top
        members = [("trapmf", (*p[:2], *p[1:]) if kind == "trimf" else p) for kind, p in members]
    kinds = {kind for kind, _ in members}
    if len(kinds) != 1 or not kinds <= set(_KINDS):
        raise SunvaneError(f"input {variable['name']!r} has {', '.join(sorted(kinds))}, not one of {', '.join(_KINDS)}")
    for kind, values in members:
        is_unordered = kind in ("trimf", "trapmf") and list(values) != sorted(values)
        if len(values) != _COUNTS[kind] or is_unordered or (kind == "gbellmf" and values[1] <= 0):
            raise SunvaneError(f"input {variable['name']!r} has a {kind} with the parameters {values}")
    return [Shape(_KINDS[kind], values) for kind, values in members]
