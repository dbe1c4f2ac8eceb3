"""From a command line to its jobs: one, or one for each combination of a sweep's values."""

import itertools
import math
import re
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from sunvane.workflows.config._choices import groups_of
from sunvane.workflows.config._compose import settings
from sunvane.workflows.config._overrides import check_job_count, parse_override

_MAX_FOLDER_NAME_CHARACTERS = 80


def jobs(
    command: str, schema: type, overrides: Sequence[str], sweep: bool, own: Path | None = None
) -> list[tuple[str, Any]]:
    """A label and an instance of `schema` for each job. All are checked before the first one starts.

    `own` is as for `settings`.
    """
    groups = groups_of(command)
    values = dict(parse_override(override, schema, groups, sweep) for override in overrides)
    check_job_count(math.prod(len(options) for options in values.values()))
    swept_keys = [key for key, options in values.items() if len(options) > 1]
    default_out = _dated_folder(command)

    labelled_configs = []
    for number, combination in enumerate(itertools.product(*values.values())):
        chosen = dict(zip(values, combination, strict=True))
        config = settings(command, schema, chosen, own)
        if hasattr(config, "out"):
            out = Path(config.out or default_out).expanduser()
            if sweep:
                out /= _folder_name(number, [chosen[key] for key in swept_keys])
            config.out = str(out)
        label = " ".join(f"{key}={chosen[key]}" for key in swept_keys)
        labelled_configs.append((label, config))
    return labelled_configs


def _dated_folder(command: str) -> Path:
    # Microseconds keep apart the jobs that a script starts together.
    return Path("outputs", f"{datetime.now():%Y-%m-%d/%H-%M-%S-%f}-{command}")


def _folder_name(number: int, swept_values: list[Any]) -> str:
    name = "_".join(str(part) for part in [number, *swept_values])
    return re.sub(r"[^\w.-]+", "_", name)[:_MAX_FOLDER_NAME_CHARACTERS]
