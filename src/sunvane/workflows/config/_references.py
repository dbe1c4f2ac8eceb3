"""Measure what `${...}` references would grow to, before OmegaConf writes them out."""

import re
from dataclasses import dataclass, field
from typing import Any

from sunvane._errors import SunvaneError
from sunvane._yaml import Extent, check_depth

MAX_REFERENCES = 5000  # to follow in all; OmegaConf takes up to a millisecond for each

_START = re.compile(r"(?<!\\)(?:\\\\)*\$\{")  # a single backslash before it makes it plain text
_TO_A_KEY = re.compile(r"\s*(oc\.select\s*:\s*)?(?P<dots>\.*)(?P<key>[^\s${}:,]+)\s*[,}]")
# An environment variable, as text or decoded to a number; or the time.
_TO_OUTSIDE = re.compile(r"\s*((oc\.decode\s*:\s*\$\{\s*)?oc\.env|now)\s*:")

_Place = tuple[str, ...]  # the keys, or positions in lists, that lead to a value


def check_references(content: Any, label: str) -> None:
    """Refuse plain dictionaries and lists whose references run in a circle, or grow beyond the limits."""
    _Expansion(content, label).measure((), content)


@dataclass
class _Expansion:
    content: Any
    label: str
    references_followed: int = 0
    open_places: list[_Place] = field(default_factory=list)

    def measure(self, place: _Place, value: Any) -> Extent:
        if place in self.open_places:
            raise SunvaneError(f"Cannot read {self.label}: {'.'.join(place)} refers to itself. Give it a value.")
        check_depth(len(self.open_places), self.label)
        self.open_places.append(place)
        extent = Extent()
        for key, part in _parts_of(value).items():
            extent.add(self.measure((*place, key), part), self.label)
        if isinstance(value, str):
            extent.characters = len(value)
            for target in self._targets_of(value, place):
                extent.add(self._follow(target), self.label)
        self.open_places.pop()
        return extent

    def _targets_of(self, text: str, place: _Place) -> list[_Place]:
        targets = []
        for start in _START.finditer(text):
            if _TO_OUTSIDE.match(text, start.end()):
                continue
            reference = _TO_A_KEY.match(text, start.end())
            if reference is None:
                raise SunvaneError(
                    f"Cannot read {self.label}: {'.'.join(place)} has a reference that cannot be followed. "
                    "Write it as ${SECTION.KEY} or ${oc.env:NAME}."
                )
            levels_up = len(reference["dots"])
            origin = place[:-levels_up] if levels_up else ()
            targets.append((*origin, *re.findall(r"[^.\[\]]+", reference["key"])))
        return targets

    def _follow(self, target: _Place) -> Extent:
        self.references_followed += 1
        if self.references_followed > MAX_REFERENCES:
            raise SunvaneError(
                f"Cannot read {self.label}: its ${{...}} references lead to more, over the limit of "
                f"{MAX_REFERENCES:,} in all. Write the values themselves."
            )
        value = self.content
        for depth, key in enumerate(target):
            if isinstance(value, str):  # the way leads through another reference, so count all of that one
                return self.measure(target[:depth], value)
            parts = _parts_of(value)
            if key not in parts:  # it is in another file, or else OmegaConf will name it
                return Extent()
            value = parts[key]
        return self.measure(target, value)


def _parts_of(value: Any) -> dict[str, Any]:
    if isinstance(value, dict):
        return {str(key): part for key, part in value.items()}
    if isinstance(value, list):
        return {str(position): part for position, part in enumerate(value)}
    return {}
