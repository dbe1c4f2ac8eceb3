"""The one reader of users' YAML files: cases, studies, experiments and the files of --config-dir."""

import codecs
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from sunvane._errors import SunvaneError

MAX_BYTES = 1_000_000
MAX_VALUES = 50_000  # with every alias written out; a year of hourly values fits five times
MAX_DEPTH = 30
MAX_VALUE_CHARACTERS = 10_000

_TEXT_TAG = "tag:yaml.org,2002:str"
_FLOAT_TAG = "tag:yaml.org,2002:float"
_DATE_TAG = "tag:yaml.org,2002:timestamp"
_WITH_EXPONENT = re.compile(r"[-+]?\d+(_\d+)*(\.[\d_]*)?[eE][-+]?\d+$")  # YAML 1.1 would read 1e3 as text
_PASTED_SPACES = re.compile(r"(?m)(^|[:,-])[ \xa0]+")  # text from a web page is laid out with no-break spaces


def read_yaml(path: Path, label: str) -> Any:
    """The file's content as plain dictionaries and lists, or None if it is empty. `label` names it in messages.

    1e3 is a number, a date stays text, and a key that is given twice is refused.
    """
    return parse_yaml(read_text(path, label), label)


def read_text(path: Path, label: str) -> str:
    """The text of a YAML file, which may be in UTF-8, or in UTF-16 or UTF-32 with a byte-order mark."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise SunvaneError(f"Cannot read {label}: {error.strerror}. Check the path.") from None
    if len(content) > MAX_BYTES:
        raise SunvaneError(f"{label} is over the limit of {MAX_BYTES:,} bytes. Put long series in a CSV file.")
    try:
        text = content.decode(_encoding_of(content))
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise SunvaneError(f"{label} is not UTF-8 text, from line {line}. Save it as UTF-8.") from None
    if "\0" in text:  # as in UTF-16 without its mark
        raise SunvaneError(f"{label} is not UTF-8 text. Save it as UTF-8.")
    return _PASTED_SPACES.sub(lambda match: match[0].replace("\xa0", " "), text)


def parse_yaml(text: str, label: str) -> Any:
    """What `read_yaml` returns, from the file's text."""
    try:
        _check_expansion(text, label)
        return yaml.load(text, _Loader)
    except SunvaneError:
        raise
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise SunvaneError(f"Cannot read {label}{line}: {_cause_of(error)}.") from None
    except (ValueError, LookupError, yaml.YAMLError) as error:
        raise SunvaneError(f"Cannot read {label}: {' '.join(str(error).split())}") from None


@dataclass
class Extent:
    """How large a part of the settings is, once all that it refers to is written out."""

    values: int = 1
    characters: int = 0
    depth: int = 0

    def add(self, part: "Extent", label: str) -> None:
        """Count a part in. A whole that outgrows the limits is refused."""
        self.values += part.values
        self.characters += part.characters
        self.depth = max(self.depth, part.depth + 1)
        check_depth(self.depth, label)
        if self.values > MAX_VALUES or self.characters > MAX_BYTES:
            raise SunvaneError(
                f"Cannot read {label}: with its aliases and references written out, it is over the limit of "
                f"{MAX_VALUES:,} values and {MAX_BYTES:,} characters. Repeat less, and put long series in a CSV file."
            )


def check_depth(depth: int, label: str) -> None:
    """Refuse settings that lie too many levels inside each other."""
    if depth > MAX_DEPTH:
        raise SunvaneError(f"Cannot read {label}: it is nested over the limit of {MAX_DEPTH} levels. Flatten it.")


def _check_expansion(text: str, label: str) -> None:
    """Measure the content without building it: ten short lines of aliases can stand for billions of values."""
    anchored: dict[str, Extent] = {}
    open_collections: list[tuple[str | None, Extent]] = [(None, Extent())]  # each with its anchor
    for event in yaml.parse(text, yaml.SafeLoader):
        if isinstance(event, yaml.CollectionStartEvent):
            open_collections.append((event.anchor, Extent()))
            check_depth(len(open_collections) - 1, label)
            continue
        if isinstance(event, yaml.CollectionEndEvent):
            anchor, extent = open_collections.pop()
        elif isinstance(event, yaml.ScalarEvent):
            anchor = event.anchor
            extent = _extent_of_scalar(event)
        elif isinstance(event, yaml.AliasEvent):
            anchor = None
            extent = _extent_of_alias(event, anchored)
        else:
            continue
        if anchor is not None:
            anchored[anchor] = extent
        _, enclosing = open_collections[-1]
        enclosing.add(extent, label)


def _extent_of_scalar(event: yaml.ScalarEvent) -> Extent:
    if len(event.value) > MAX_VALUE_CHARACTERS:
        raise _mistake_at(event, f"a value is over the limit of {MAX_VALUE_CHARACTERS:,} characters. Shorten it")
    return Extent(characters=len(event.value))


def _extent_of_alias(event: yaml.AliasEvent, anchored: dict[str, Extent]) -> Extent:
    name = str(event.anchor)
    if name not in anchored:
        raise _mistake_at(event, f"*{name} must come after the end of &{name}. If it is text, put it in quotes")
    return anchored[name]


class _Loader(yaml.SafeLoader):
    """Reads values as OmegaConf does, so that a file means the same in Python and in a command."""

    def resolve(self, kind: type[yaml.Node], value: str, implicit: tuple[bool, bool]) -> str:
        tag = super().resolve(kind, value, implicit)
        if tag == _DATE_TAG:
            return _TEXT_TAG
        if kind is yaml.ScalarNode:
            is_unquoted, _ = implicit
            if is_unquoted and _WITH_EXPONENT.match(value):
                return _FLOAT_TAG
        return tag

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        mapping = super().compose_mapping_node(anchor)
        names = set()
        for key, _ in mapping.value:
            if not isinstance(key, yaml.ScalarNode) or key.value == "<<":  # which merges another mapping in
                continue
            if key.value in names:
                raise _mistake_at(key, f"found duplicate key {key.value}. Keep one of the two")
            names.add(key.value)
        return mapping


def _mistake_at(place: Any, problem: str) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=place.start_mark)


def _cause_of(error: yaml.MarkedYAMLError) -> str:
    mark = error.problem_mark
    text_from_there = mark.buffer[mark.pointer :] if mark and mark.buffer else ""
    if text_from_there.startswith("\t"):
        return "it is indented with a tab. Use spaces"
    if text_from_there.startswith("```"):
        return "``` marks code on a page, and is not part of the file. Delete such lines"
    return str(error.problem)


def _encoding_of(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):  # first, as one begins like UTF-16's mark
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return "utf-8-sig"
