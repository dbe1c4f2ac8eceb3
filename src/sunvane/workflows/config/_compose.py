"""From command-line overrides to checked settings, one set per job."""

import itertools
import json
import re
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from hydra import compose, initialize_config_dir
from omegaconf import OmegaConf

from sunvane._errors import SunvaneError
from sunvane._files import bundled
from sunvane.workflows.config._choices import groups_of, options_of
from sunvane.workflows.config._overrides import parse, type_of
from sunvane.workflows.config._own_files import check_own, plainly, read_own, with_study


def jobs(
    command: str, schema: type, overrides: Sequence[str], sweep: bool, own: Path | None = None
) -> list[tuple[str, Any]]:
    """A label and an instance of `schema` for each job. All are checked before the first one starts.

    `own` is a folder of the user's, laid out like conf/.
    """
    groups = groups_of(command)
    if own is not None:
        check_own(own)
    values = dict(parse(override, schema, groups, sweep) for override in overrides)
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


def _dated_folder(command: str) -> Path:
    # Microseconds keep apart the jobs that a script starts together.
    return Path("outputs", f"{datetime.now():%Y-%m-%d/%H-%M-%S-%f}-{command}")


def settings(command: str, schema: type, chosen: dict[str, Any], own: Path | None = None) -> Any:
    """An instance of `schema`: the command's defaults, the chosen groups' options, and then the other chosen keys."""
    groups, own_files = groups_of(command), []
    selections = (
        [] if own is None else [f"hydra.searchpath=[{json.dumps(f'file://{own.resolve()}', ensure_ascii=False)}]"]
    )
    if command == "study" and chosen.get("study"):
        chosen = with_study(chosen, own)
    for key in chosen.keys() - groups:
        type_of(key, schema, groups)
    for group in (group for group in groups if group in chosen):
        option = chosen[group]
        if isinstance(option, dict):
            own_files.append({group: option})
            selections.append(f"~{group}")
            continue
        if option not in options_of(group) and own and (file := own / group / f"{option}.yaml").is_file():
            option = str(file) if group == "case" else option  # a case's files lie beside it
        if option in options_of(group, own):
            selections.append(f"{group}={option}")
        elif str(option).lower().endswith((".yaml", ".yml")):
            own_files.append(read_own(group, Path(option).expanduser()))
            if group == "case":  # a user's project must not inherit the example's components and prices
                selections.append("~case")
        elif not (option is None and group == "experiment"):
            hint = " For a file of your own, use data.path=FILE." if group == "data" else ""
            raise SunvaneError(f"Unknown {group} {option!r}. Choose from {', '.join(options_of(group, own))}.{hint}")
    with plainly("A config cannot be read"), initialize_config_dir(str(bundled("conf")), version_base="1.3"):
        composed = compose(command, selections)
    OmegaConf.set_struct(composed, False)  # the schema guards the keys, and lets mappings take new ones
    with plainly("The settings are not valid"):
        config = OmegaConf.merge(OmegaConf.structured(schema), composed, *own_files)
    for key, value in chosen.items():
        if key not in groups:
            with plainly(f"{key}={value} is not valid"):
                section = key.partition(".")[0]
                if command == "study" and section != key and OmegaConf.select(config, section) is None:
                    raise SunvaneError(f"{key} is given, but {section} is null. Leave one of them out.")
                OmegaConf.update(config, key, value)
    with plainly("The settings are not valid"):
        return OmegaConf.to_object(config)
