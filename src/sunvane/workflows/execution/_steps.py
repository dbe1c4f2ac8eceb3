"""A study's steps. Each has a folder, and runs again only if its settings or inputs have changed."""

import hashlib
import io
import json
import shutil
import sys
from collections.abc import Mapping
from contextlib import redirect_stdout, suppress
from dataclasses import asdict, dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any

from sunvane._errors import SunvaneError, warn
from sunvane.results import RESULT, json_values, read_result
from sunvane.workflows.execution._jobs import Job, run_jobs
from sunvane.workflows.tracking import note_reuse

_STAMP = ".inputs"


@dataclass
class Steps:
    folder: Path
    results: dict[str, dict[str, Any]] = field(default_factory=dict)
    reused: list[str] = field(default_factory=list)

    def run(self, jobs: Mapping[str, Job], inputs: Any) -> None:
        """`inputs` stands for all that the jobs read besides their settings."""
        stamps = {name: _stamp(job, inputs, self.folder) for name, job in jobs.items()}
        due, screen = [], sys.stdout
        for name, job in jobs.items():
            job.config.out = str(self.folder / name)
            if not self._reuse(name, stamps[name]):
                _clear_if_damaged(self.folder / name)
                due.append(job)

        def finish(job: Job) -> None:
            folder = Path(job.config.out)
            self.results[folder.name] = result = read_result(folder)
            for stale in [file for file in folder.iterdir() if file.name not in (*result["files"], RESULT)]:
                shutil.rmtree(stale) if stale.is_dir() else stale.unlink()
            (folder / _STAMP).write_text("\n".join([stamps[folder.name], *_listing(folder)]), encoding="utf-8")
            print(f"{folder.name}: done", file=screen, flush=True)

        with redirect_stdout(io.StringIO()):  # the report has their tables
            run_jobs(due, finish)
        self.results |= {name: self.results.pop(name) for name in jobs}  # in their order, whichever ended first

    def _reuse(self, name: str, stamp: str) -> bool:
        folder = self.folder / name
        with suppress(OSError, ValueError, SunvaneError):
            if (folder / _STAMP).read_text(encoding="utf-8").split("\n") == [stamp, *_listing(folder)]:
                self.results[name] = read_result(folder)
        if name not in self.results:
            return False
        for message in self.results[name]["warnings"]:
            warn(message)
        note_reuse(name, self.results[name])
        self.reused.append(name)
        print(f"{name}: unchanged", flush=True)
        return True


def _clear_if_damaged(folder: Path) -> None:
    """A whole step stays until the one that replaces it is done."""
    with suppress(OSError, ValueError):
        if (folder / _STAMP).read_text(encoding="utf-8").split("\n")[1:] == _listing(folder):
            return
    shutil.rmtree(folder, ignore_errors=True)


def _stamp(job: Job, inputs: Any, folder: Path) -> str:
    settings = asdict(job.config) | {"out": None}
    text = json.dumps(json_values([metadata.version("sunvane"), job.command, settings, inputs]), sort_keys=True)
    text = text.replace(json.dumps(str(folder))[:-1], "")  # the study may be moved
    return hashlib.sha256(text.encode()).hexdigest()


def _listing(folder: Path) -> list[str]:
    """So that a file which was lost or changed is made again."""
    files = sorted(file for file in folder.rglob("[!.]*") if file.is_file())
    return [f"{hashlib.sha256(file.read_bytes()).hexdigest()} {file.relative_to(folder).as_posix()}" for file in files]
