"""From command-line overrides to checked settings, one set per job."""

import codecs
import difflib
import io
import itertools
import json
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import is_dataclass
from datetime import datetime
from pathlib import Path
from types import NoneType
from typing import Any, get_args, get_origin, get_type_hints

import yaml
from hydra import compose, initialize_config_dir
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Glob
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from sunvane._errors import SunvaneError
from sunvane._files import bundled
from sunvane.workflows._run import flat


def describe(command: str) -> str:
    """The help of a command: its groups' choices, then its commented defaults."""
    choices = [f"  {group}={'|'.join(_options(group))}" for group in _groups(command)]
    return "\n\n".join(filter(None, ["\n".join(choices), _defaults_text(command).rstrip()]))


def jobs(
    command: str, schema: type, overrides: Sequence[str], sweep: bool, own: Path | None = None
) -> list[tuple[str, Any]]:
    """A label and an instance of `schema` for each job. All are checked before the first one starts.

    `own` is a folder of the user's, laid out like conf/.
    """
    groups = _groups(command)
    if own is not None:
        _check_own(own)
    values = dict(_parse(override, schema, groups, sweep) for override in overrides)
    swept = [key for key, options in values.items() if len(options) > 1]
    dated = _dated_folder(command)
    found = []
    for number, combination in enumerate(itertools.product(*values.values())):
        chosen = dict(zip(values, combination, strict=True))
        config = settings(command, schema, chosen, own)
        label = " ".join(f"{key}={chosen[key]}" for key in swept)
        if hasattr(config, "out"):
            subfolder = re.sub(r"[^\w.-]+", "_", "_".join([str(number), *(str(chosen[key]) for key in swept)]))
            config.out = str(Path(config.out or dated).expanduser() / (subfolder[:80] if sweep else ""))
        found.append((label, config))
    return found


def _defaults_text(command: str) -> str:
    return (bundled("conf") / f"{command}.yaml").read_text(encoding="utf-8")


def _groups(command: str) -> list[str]:
    entries = yaml.safe_load(_defaults_text(command)).get("defaults", [])
    return [key.split()[-1] for entry in entries if isinstance(entry, dict) for key in entry]


def _options(group: str, own: Path | None = None) -> list[str]:
    folders = [bundled("conf"), *([own] if own else [])]
    return sorted({path.stem for folder in folders for path in (folder / group).glob("[!_]*.yaml")})


def _dated_folder(command: str) -> Path:
    # Microseconds keep apart the jobs that a script starts together.
    return Path("outputs", f"{datetime.now():%Y-%m-%d/%H-%M-%S-%f}-{command}")


def _parse(override: str, schema: type, groups: Sequence[str], sweep: bool) -> tuple[str, list[Any]]:
    key, equals, text = override.lstrip("+").partition("=")
    if not equals or key.startswith("-"):
        raise SunvaneError(f"Cannot read {override!r}. Write settings as KEY=VALUE, and quote values with spaces.")
    if key in groups and text.startswith("glob("):
        return key, _by_grammar(key, text, sweep)
    kind = str if key in groups else _type_of(key, schema, groups)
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
        return list(value.filter(_options(key)) if isinstance(value, Glob) else parsed.sweep_iterator())
    except HydraException:
        raise SunvaneError(f"Cannot read {key}={text}. Give a number, a word or a list such as [1,2].") from None


def _type_of(key: str, schema: type, groups: Sequence[str]) -> Any:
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


def _check_own(folder: Path) -> None:
    if not folder.is_dir():
        raise SunvaneError(f"--config-dir {folder} is not a folder. Give one that holds, say, model/mine.yaml.")
    for file in sorted([*folder.glob("*.yaml"), *folder.glob("*/*.yaml")]):
        if (bundled("conf") / file.relative_to(folder)).exists():
            print(f"Warning: {file} is named like a built-in, which is used in its place. Rename it.", file=sys.stderr)


def settings(command: str, schema: type, chosen: dict[str, Any], own: Path | None = None) -> Any:
    """An instance of `schema`: the command's defaults, the chosen groups' options, and then the other chosen keys."""
    groups, own_files = _groups(command), []
    selections = (
        [] if own is None else [f"hydra.searchpath=[{json.dumps(f'file://{own.resolve()}', ensure_ascii=False)}]"]
    )
    if command == "study" and chosen.get("study"):
        chosen = _with_study(chosen, own)
    for key in chosen.keys() - groups:
        _type_of(key, schema, groups)
    for group in (group for group in groups if group in chosen):
        option = chosen[group]
        if isinstance(option, dict):
            own_files.append({group: option})
            selections.append(f"~{group}")
            continue
        if option not in _options(group) and own and (file := own / group / f"{option}.yaml").is_file():
            option = str(file) if group == "case" else option  # a case's files lie beside it
        if option in _options(group, own):
            selections.append(f"{group}={option}")
        elif str(option).lower().endswith((".yaml", ".yml")):
            own_files.append(_read_own(group, Path(option).expanduser()))
            if group == "case":  # a user's project must not inherit the example's components and prices
                selections.append("~case")
        elif not (option is None and group == "experiment"):
            hint = " For a file of your own, use data.path=FILE." if group == "data" else ""
            raise SunvaneError(f"Unknown {group} {option!r}. Choose from {', '.join(_options(group, own))}.{hint}")
    with _plainly("A config cannot be read"), initialize_config_dir(str(bundled("conf")), version_base="1.3"):
        composed = compose(command, selections)
    OmegaConf.set_struct(composed, False)  # the schema guards the keys, and lets mappings take new ones
    with _plainly("The settings are not valid"):
        config = OmegaConf.merge(OmegaConf.structured(schema), composed, *own_files)
    for key, value in chosen.items():
        if key not in groups:
            with _plainly(f"{key}={value} is not valid"):
                section = key.partition(".")[0]
                if command == "study" and section != key and OmegaConf.select(config, section) is None:
                    raise SunvaneError(f"{key} is given, but {section} is null. Leave one of them out.")
                OmegaConf.update(config, key, value)
    with _plainly("The settings are not valid"):
        return OmegaConf.to_object(config)


def _with_study(chosen: dict[str, Any], own: Path | None) -> dict[str, Any]:
    """A study file's keys, under those of the command line. Its paths start from its own folder."""
    file = Path(chosen["study"]).expanduser()
    if own and not file.is_file():
        file = own / "study" / f"{chosen['study']}.yaml"
    with _plainly(f"Cannot read {file}"):
        content = OmegaConf.to_container(_read_own("study", file)["study"], resolve=True)
    if not isinstance(content, dict):
        raise SunvaneError(f"{file} must hold keys such as data: and case:. `sunvane study --help` lists them.")
    keys = dict(flat({str(key): value for key, value in content.items()}, "."))
    for key, value in keys.items():
        if value and (key.endswith(".path") or (key == "case" and str(value).lower().endswith((".yaml", ".yml")))):
            keys[key] = str(file.parent / Path(str(value)).expanduser())
    if isinstance(content.get("case"), dict) and "economics" in content["case"]:  # a whole case, not changes to one
        keys = {key: value for key, value in keys.items() if not key.startswith("case.") or key.endswith(".path")}
        keys["case"] = content["case"]
    return keys | chosen


def _read_own(group: str, path: Path) -> Any:
    """A user's YAML file in place of a built-in option. An experiment sets keys from the top; others, their group's."""
    try:
        raw = path.read_bytes()
        text = raw.decode("utf-16" if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
        content = OmegaConf.load(io.StringIO(text))
    except UnicodeDecodeError:
        raise SunvaneError(f"{group}={path} is not UTF-8 text. Save it as UTF-8.") from None
    except (OSError, ValueError, yaml.YAMLError) as error:
        raise SunvaneError(f"Cannot read {group}={path}: {' '.join(str(error).split())}") from None
    for section in ("weather", "load") if group == "case" else ():  # its files lie beside it
        with _plainly(f"Cannot read {group}={path}"):
            if file := OmegaConf.select(content, f"{section}.path"):
                OmegaConf.update(content, f"{section}.path", str(path.parent / Path(str(file)).expanduser()))
    return content if group == "experiment" else {group: content}


@contextmanager
def _plainly(what: str) -> Iterator[None]:
    try:
        yield
    except SunvaneError:  # a schema's own check
        raise
    except MissingMandatoryValue as error:
        raise SunvaneError(f"{error.full_key} is needed. Add {error.full_key}=...") from None
    except (OmegaConfBaseException, HydraException, yaml.YAMLError, TypeError, ValueError) as error:
        key = getattr(error, "full_key", None)
        where = f" at {key}" if key and str(key) not in what else ""
        raise SunvaneError(f"{what}{where}: {str(error).splitlines()[0].rstrip('.')}.") from None
