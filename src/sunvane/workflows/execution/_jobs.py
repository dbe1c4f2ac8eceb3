"""Several jobs at once. They run anywhere, and are recorded here, so a worker needs neither our disk nor our store."""

import copy
import glob
import io
import json
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, redirect_stdout, suppress
from dataclasses import dataclass, is_dataclass
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from sunvane._errors import SunvaneError, SunvaneWarning, warn
from sunvane._parallel import as_finished, is_remote, is_shared
from sunvane.results import json_values
from sunvane.workflows.output import Held, holding, recording
from sunvane.workflows.tracking import require_server

# The others read the MLflow store or the network while they work.
_TRAVELLING = ("train", "predict", "map", "inspect", "assess", "simulate", "size", "sensitivity", "adequacy")
_FILE_KEYS = ("path", "stations", "dem", "land_cover", "model", "design")


@dataclass
class Job:
    command: str
    config: Any
    heading: str = ""


@dataclass
class _Done:
    held: Held
    files: dict[str, bytes]
    printed: str
    warned: list[str]
    took_s: float


def run_jobs(jobs: Sequence[Job], after: Callable[[Job], None] = lambda job: None) -> None:
    """Each is recorded as soon as it ends, and then given to `after`. One that fails stops those listed after it."""
    if not (is_shared(len(jobs)) and all(job.command in _TRAVELLING for job in jobs)):
        for job in jobs:
            print(job.heading, end="\n" * bool(job.heading), flush=True)
            import_module(f"sunvane.workflows.{job.command}").run(job.config)
            after(job)
        return
    require_server()
    inputs, unfinished, failures = _inputs_of(jobs) if is_remote() else None, set(range(len(jobs))), {}
    with closing(as_finished(partial(_run_elsewhere, inputs), jobs, "Running jobs")) as finished:
        for number, done in finished:
            unfinished.remove(number)
            print(jobs[number].heading, end="\n" * bool(jobs[number].heading), flush=True)
            try:
                _record(jobs[number], done())
                after(jobs[number])
            except SunvaneError as error:
                failures[number] = error
            if failures and min(failures) < min(unfinished, default=len(jobs)):
                raise failures[min(failures)]


def _record(job: Job, done: _Done) -> None:
    with recording(job.command, job.config, done.held.name, done.held.track, done.took_s) as record:
        _write(done.files, record.folder)
        record.result, record.metrics, record.tags = done.held.run.result, done.held.run.metrics, done.held.run.tags
        for message in done.warned:
            warn(message)
        print(done.printed, end="")


def _run_elsewhere(inputs: tuple[dict[str, str], dict[str, bytes]] | None, job: Job) -> _Done:
    """`inputs` are each path of the settings, as it is to be read among the files that came along, and those files."""
    config, (paths, files), printed, moved = copy.deepcopy(job.config), inputs or ({}, {}), io.StringIO(), {}
    started = time.perf_counter()
    with tempfile.TemporaryDirectory() as scratch:
        _write(files, Path(scratch, "in"))
        for section, key, path in _paths_in(config):
            if path in paths:
                moved[path] = paths[path].replace("\0", Path(scratch, "in").as_posix())
                setattr(section, key, moved[path])
        config.out = tempfile.mkdtemp(dir=scratch)

        def as_sent(text: str) -> str:
            for path, here in moved.items():
                text = text.replace(here, path)
            return text

        with holding() as held, redirect_stdout(printed), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", SunvaneWarning)
            try:
                import_module(f"sunvane.workflows.{job.command}").run(config)
            except SunvaneError as error:
                raise SunvaneError(as_sent(str(error))) from None
        run, out = held[0].run, Path(config.out)
        run.result = json.loads(json.dumps(json_values(run.result)), object_hook=partial(_with_texts, as_sent))
        run.tags = _with_texts(as_sent, run.tags)
        written = {file.relative_to(out).as_posix(): file.read_bytes() for file in out.rglob("*") if file.is_file()}
    warned = [as_sent(str(one.message)) for one in caught if issubclass(one.category, SunvaneWarning)]
    return _Done(held[0], written, as_sent(printed.getvalue()), warned, time.perf_counter() - started)


def _with_texts(change: Callable[[str], str], entries: dict[str, Any]) -> dict[str, Any]:
    return {key: change(value) if isinstance(value, str) else value for key, value in entries.items()}


def _inputs_of(jobs: Sequence[Job]) -> tuple[dict[str, str], dict[str, bytes]]:
    """A NUL, which no path holds, stands for the worker's folder."""
    paths, files = {}, {}
    for path in {path for job in jobs for _, _, path in _paths_in(job.config)}:
        is_list = path.startswith("[") and not Path(path).exists()
        parts = [part.strip(" '\"") for part in path[1:-1].split(",")] if is_list else [path]
        wholes = [Path(part).expanduser().resolve() for part in parts]
        matches = [Path(name) for whole in wholes for name in glob.glob(str(whole))]  # noqa: PTH207
        for found in {*matches, *filter(Path.exists, wholes)}:
            paths[path] = ("[{}]" if is_list else "{}").format(",".join(f"\0/{_inside(whole)}" for whole in wholes))
            for file in found.rglob("*") if found.is_dir() else (found, found.with_suffix(".about.json")):
                with suppress(OSError):  # what cannot be read is missed, and named, by the job
                    files[_inside(file)] = file.read_bytes()
    return paths, files


def _inside(path: Path) -> str:
    return path.relative_to(path.anchor).as_posix()


def _paths_in(section: Any) -> Iterator[tuple[Any, str, str]]:
    for key, value in vars(section).items():
        if is_dataclass(value):
            yield from _paths_in(value)
        elif key in _FILE_KEYS and isinstance(value, str) and value:
            yield section, key, value


def _write(files: dict[str, bytes], folder: Path) -> None:
    for name, content in files.items():
        if not (file := (folder / name).resolve()).is_relative_to(folder.resolve()):
            raise SunvaneError(f"A worker sent the file {name}, which lies outside its folder.")
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)
