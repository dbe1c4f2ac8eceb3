"""A user's YAML files: cases, studies and options of a group."""

import codecs
import io
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import MissingMandatoryValue, OmegaConfBaseException

from sunvane._errors import SunvaneError
from sunvane._files import bundled
from sunvane.results import flattened

_PASTED_SPACES = re.compile(r"(?m)(^|[:,-])[ \xa0]+")  # text from a web page is laid out with no-break spaces


def check_own(folder: Path) -> None:
    if not folder.is_dir():
        raise SunvaneError(f"--config-dir {folder} is not a folder. Give one that holds, say, model/mine.yaml.")
    for file in sorted([*folder.glob("*.yaml"), *folder.glob("*/*.yaml")]):
        if (bundled("conf") / file.relative_to(folder)).exists():
            print(f"Warning: {file} is named like a built-in, which is used in its place. Rename it.", file=sys.stderr)


def with_study(chosen: dict[str, Any], own: Path | None) -> dict[str, Any]:
    """A study file's keys, under those of the command line. Its paths start from its own folder."""
    file = Path(chosen["study"]).expanduser()
    if own and not file.is_file():
        file = own / "study" / f"{chosen['study']}.yaml"
    with plainly(f"Cannot read {file}"):
        content = OmegaConf.to_container(read_own("study", file)["study"], resolve=True)
    if not (content and isinstance(content, dict)):
        raise SunvaneError(f"{file} must hold keys such as data: and case:. `sunvane study --help` lists them.")
    keys = dict(flattened({str(key): value for key, value in content.items()}, "."))
    for key, value in keys.items():
        if value and (key.endswith(".path") or (key == "case" and str(value).lower().endswith((".yaml", ".yml")))):
            keys[key] = str(file.parent / Path(str(value)).expanduser())
    if isinstance(content.get("case"), dict) and "economics" in content["case"]:  # a whole case, not changes to one
        keys = {key: value for key, value in keys.items() if not key.startswith("case.") or key.endswith(".path")}
        keys["case"] = content["case"]
    return keys | chosen


def read_own(group: str, path: Path) -> Any:
    """A user's YAML file in place of a built-in option. An experiment sets keys from the top; others, their group's."""
    try:
        raw = path.read_bytes()
        text = raw.decode("utf-16" if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
        content = OmegaConf.load(io.StringIO(_PASTED_SPACES.sub(lambda found: found[0].replace("\xa0", " "), text)))
    except UnicodeDecodeError:
        raise SunvaneError(f"{group}={path} is not UTF-8 text. Save it as UTF-8.") from None
    except yaml.MarkedYAMLError as error:
        where = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        cause = "it is indented with a tab. Use spaces" if "'\\t'" in str(error.problem) else error.problem
        raise SunvaneError(f"Cannot read {group}={path}{where}: {cause}.") from None
    except (OSError, ValueError, yaml.YAMLError) as error:
        raise SunvaneError(f"Cannot read {group}={path}: {' '.join(str(error).split())}") from None
    for section in ("weather", "load") if group == "case" else ():  # its files lie beside it
        with plainly(f"Cannot read {group}={path}"):
            if file := OmegaConf.select(content, f"{section}.path"):
                OmegaConf.update(content, f"{section}.path", str(path.parent / Path(str(file)).expanduser()))
    return content if group == "experiment" else {group: content}


@contextmanager
def plainly(what: str) -> Iterator[None]:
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
