"""A KEY=VALUE of the command line, as a known key and its values."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import is_dataclass
from pathlib import Path
from types import NoneType
from typing import Any, get_args, get_origin, get_type_hints

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob
from hydra.errors import HydraException

from sunvane._errors import SunvaneError
from sunvane.workflows.config._choices import options_of


def parse(override: str, schema: type, groups: Sequence[str], sweep: bool) -> tuple[str, list[Any]]:
    key, equals, text = override.lstrip("+").partition("=")
    if not equals or key.startswith("-"):
        raise SunvaneError(f"Cannot read {override!r}. Write settings as KEY=VALUE, and quote values with spaces.")
    if key in groups and text.startswith("glob("):
        return key, _by_grammar(key, text, sweep)
    kind = str if key in groups else type_of(key, schema, groups)
    if get_origin(kind) is dict and text.startswith("{") and get_args(kind)[1] in (str, str | None):
        return key, [_text_mapping(key, text)]
    is_list = get_origin(kind) is not dict and any(get_origin(member) is list for member in (kind, *get_args(kind)))
    if is_list and not text.startswith("[") and text != "null" and not sweep:
        text = f"[{text}]"
    if kind not in (str, str | None):
        return key, _by_grammar(key, text, sweep)
    # Text bypasses Hydra's grammar, which would trip over the commas, brackets and accents of a path.
    if len(text) > 1 and text[0] in "'\"" and text.find(text[0], 1) == len(text) - 1:
        return key, [text[1:-1]]
    whole = key == "out" or not sweep or Path(text).expanduser().exists()
    return key, [None if part == "null" else part for part in ([text] if whole else text.split(","))]


def _text_mapping(key: str, text: str) -> dict[str, str | None]:
    """{a: b, c: d}, whose column names and units may hold brackets and slashes."""
    pairs = [re.split(r"[:=]", pair, maxsplit=1) for pair in text.strip()[1:-1].split(",") if pair.strip()]
    if any(len(pair) != 2 for pair in pairs):
        raise SunvaneError(f"Cannot read {key}={text}. Give one entry at a time, as {key}.NAME=VALUE.")
    return {name.strip(" '\""): None if value.strip() == "null" else value.strip(" '\"") for name, value in pairs}


def _by_grammar(key: str, text: str, sweep: bool) -> list[Any]:
    try:
        parsed = OverridesParser.create().parse_override(f"{key}={text}")
        if not parsed.is_sweep_override():
            return [parsed.value()]
        if not sweep:
            raise SunvaneError(f"{key}={text} gives several values. Add -m to run each; decimals take a point.")
        value = parsed.value()
        return list(value.filter(options_of(key)) if isinstance(value, Glob) else parsed.sweep_iterator())
    except HydraException:
        raise SunvaneError(f"Cannot read {key}={text}. Give a number, a word or a list such as [1,2].") from None


def type_of(key: str, schema: type, groups: Sequence[str]) -> Any:
    kind: Any = schema
    parts = key.split(".")
    for depth, part in enumerate(parts):
        kind = next((member for member in get_args(kind) if is_dataclass(member) and NoneType in get_args(kind)), kind)
        if get_origin(kind) is dict and depth == len(parts) - 1:
            return get_args(kind)[1]
        if not is_dataclass(kind):
            return Any  # inside a list or a mapping, which OmegaConf checks
        fields = get_type_hints(kind)
        if part not in fields:
            known = list(dict.fromkeys([*fields, *(() if depth else groups)]))
            names = [".".join([*parts[:depth], name]) for name in difflib.get_close_matches(part, known, 1) or known]
            remedy = f"Did you mean {names[0]}?" if len(names) == 1 else f"Choose from {', '.join(names)}."
            raise SunvaneError(f"Unknown key {key!r}. {remedy}")
        kind = fields[part]
    return kind
