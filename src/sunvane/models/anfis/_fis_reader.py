"""Reading a Sugeno system from a MATLAB .fis file.

Inside this file, a `SunvaneError` says that the system is one that ANFIS cannot compute. Any other ValueError or
LookupError says that the file is damaged.
"""

import codecs
import re
from pathlib import Path

import numpy as np

from sunvane._errors import SunvaneError
from sunvane.models._arrays import Array
from sunvane.models._limits import MAX_FIS_BYTES, MAX_INPUTS, MAX_RULES
from sunvane.models.anfis._fis import MATLAB_NAMES, Fis, Function
from sunvane.models.anfis._memberships import MEMBERSHIPS
from sunvane.models.anfis._shapes import Shape, System, split_consequents

_KINDS = {matlab_name: kind for kind, matlab_name in MATLAB_NAMES.items()}
_SECTION_TITLE = re.compile(r"\[(\w+)\]")
_COMMENT_MARKS = ("%", "#")
_AND = 1  # a rule's connective; 2 is OR

_Sections = dict[str, list[str]]
_Entries = dict[str, str]


def read_fis(source: Path) -> Fis:
    """The system in a file. A `SunvaneError` says why, if the file is damaged or ANFIS would compute it differently."""
    sections = _split_sections(_read_text(source))
    if "system" not in sections:
        raise SunvaneError(f"{source} is empty or no .fis file: it has no [System]. Write it again with writeFIS.")
    try:
        return _parse(sections)
    except SunvaneError as error:
        raise SunvaneError(f"{source} is not a system that ANFIS can hold: {error}.") from None
    except (LookupError, ValueError) as error:
        raise SunvaneError(f"{source} is not a sound .fis file ({error!r}). Write it again with writeFIS.") from None


def _read_text(source: Path) -> str:
    try:
        with source.expanduser().open("rb") as file:
            content = file.read(MAX_FIS_BYTES + 1)
    except OSError as error:
        raise SunvaneError(f"Cannot read {source}: {error.strerror}. Check the path.") from None
    if len(content) > MAX_FIS_BYTES:
        raise SunvaneError(f"{source} is above the limit of {MAX_FIS_BYTES:,} bytes for a .fis file. Check the path.")
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")


def _split_sections(text: str) -> _Sections:
    """The lines under each title, without blank lines and comments. Titles are in lower case."""
    sections: _Sections = {}
    section: list[str] = []
    for raw_line in text.splitlines():
        line = raw_line.strip()
        if not line or line.startswith(_COMMENT_MARKS):
            continue
        title = _SECTION_TITLE.fullmatch(line)
        if title:
            section = []
            sections[title.group(1).lower()] = section
        else:
            section.append(line)
    return sections


def _entries(lines: list[str]) -> _Entries:
    """The KEY=VALUE lines of a section. Keys are in lower case, and values lose their quotes."""
    entries = {}
    for line in lines:
        key, _, value = line.partition("=")
        entries[key.strip().lower()] = value.strip().strip("'")
    return entries


def _parse(sections: _Sections) -> Fis:
    header = _entries(sections["system"])
    n_inputs = int(header["numinputs"])
    _check_methods(header, n_inputs)
    _check_size(n_inputs, n_rules=len(sections["rules"]))
    inputs = [_entries(sections[f"input{number}"]) for number in range(1, n_inputs + 1)]
    output = _entries(sections["output1"])
    shapes = [_parse_shapes(variable) for variable in inputs]
    output_functions = _parse_functions(output)

    rules = []
    outputs_of_rules = []
    for line in sections["rules"]:
        memberships, output_number = _parse_rule(line, shapes)
        rules.append(memberships)
        outputs_of_rules.append(output_functions[output_number])
    if not 0 < len(rules) == int(header["numrules"]):
        raise ValueError(f"it has {len(rules)} rules, but states {header['numrules']}")

    system = System(shapes, rules, _consequents(outputs_of_rules, n_inputs))
    ranges = np.array([_parse_numbers(variable["range"]) for variable in inputs]).reshape(n_inputs, 2).T
    return Fis(system, [variable["name"] for variable in inputs], output["name"], ranges)


def _check_methods(header: _Entries, n_inputs: int) -> None:
    required = {"Type": "sugeno", "DefuzzMethod": "wtaver", "NumOutputs": "1"}
    if n_inputs != 1:  # With one input, there is nothing to join by AND.
        required["AndMethod"] = "prod"
    for key, wanted in required.items():
        stated = header[key.lower()]
        if stated.lower() != wanted:
            raise SunvaneError(f"its {key} is {stated!r}, not {wanted!r}")


def _check_size(n_inputs: int, n_rules: int) -> None:
    if not 1 <= n_inputs <= MAX_INPUTS:
        raise SunvaneError(f"it states {n_inputs:,} inputs, not from 1 to the limit of {MAX_INPUTS:,}")
    if n_rules > MAX_RULES:
        raise SunvaneError(f"it has {n_rules:,} rules, and the limit is {MAX_RULES}")


def _parse_numbers(text: str) -> tuple[float, ...]:
    numbers = tuple(float(word) for word in re.sub(r"[\[\],():]", " ", text).split())
    if not np.isfinite(numbers).all():
        raise SunvaneError("it has an infinite or missing parameter")
    return numbers


def _parse_functions(variable: _Entries) -> list[Function]:
    """From lines such as MF1='low':'gbellmf',[4 2 0]."""
    functions = []
    for number in range(1, int(variable["nummfs"]) + 1):
        _label, kind, parameters = variable[f"mf{number}"].rsplit("'", 2)
        functions.append(Function(kind.lower(), _parse_numbers(parameters)))
    return functions


def _parse_shapes(variable: _Entries) -> list[Shape]:
    functions = _parse_functions(variable)
    if {function.kind for function in functions} == {"trimf", "trapmf"}:
        functions = [_as_trapezoid(function) for function in functions]
    kinds = {function.kind for function in functions}
    if len(kinds) != 1 or not kinds <= set(_KINDS):
        raise SunvaneError(f"input {variable['name']!r} has {', '.join(sorted(kinds))}, not one of {', '.join(_KINDS)}")
    shapes = []
    for function in functions:
        shape = Shape(_KINDS[function.kind], function.parameters)
        if not _is_sound(shape):
            raise SunvaneError(
                f"input {variable['name']!r} has a {function.kind} with the parameters {function.parameters}"
            )
        shapes.append(shape)
    return shapes


def _as_trapezoid(function: Function) -> Function:
    """A triangle is a trapezoid without a top."""
    if function.kind == "trapmf":
        return function
    left_foot, peak, right_foot = function.parameters
    return Function("trapmf", (left_foot, peak, peak, right_foot))


def _is_sound(shape: Shape) -> bool:
    if len(shape.parameters) != MEMBERSHIPS[shape.kind].n_parameters:
        return False
    if shape.kind in ("triangular", "trapezoidal"):
        return list(shape.parameters) == sorted(shape.parameters)
    if shape.kind == "bell":
        _, exponent, _ = shape.parameters
        return exponent > 0
    return True


def _parse_rule(line: str, shapes: list[list[Shape]]) -> tuple[tuple[int, ...], int]:
    """From a line such as "2 1, 3 (1) : 1", the membership of each input and the output, counted from 0."""
    *memberships, output, weight, connective = _parse_numbers(line)
    # In the file, 0 leaves an input out, and a negative number is a NOT.
    is_plain = min([*memberships, output]) >= 1 and weight == 1 and (connective == _AND or len(shapes) == 1)
    if not is_plain:
        raise SunvaneError(f"the rule {line!r} has an OR, a NOT, a weight or an input left out")
    for membership, input_shapes in zip(memberships, shapes, strict=True):
        if not membership.is_integer() or membership > len(input_shapes):
            raise ValueError(f"the rule {line!r} names no membership")
    return tuple(int(membership) - 1 for membership in memberships), int(output) - 1


def _consequents(functions: list[Function], n_inputs: int) -> Array:
    """A row for each rule, with the constant first. If every slope is zero, there are only the constants."""
    n_coefficients = {"constant": 1, "linear": n_inputs + 1}
    consequents = np.zeros((len(functions), 1 + n_inputs))
    constants, slopes = split_consequents(consequents)
    for rule, function in enumerate(functions):
        if len(function.parameters) != n_coefficients[function.kind]:
            raise ValueError(f"an output has {len(function.parameters)} coefficients")
        constants[rule] = function.parameters[-1]
        if function.kind == "linear":
            slopes[rule] = function.parameters[:-1]
    return consequents if slopes.any() else constants[:, None]
