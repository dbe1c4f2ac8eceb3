"""Several jobs at once. They run anywhere, and are recorded here, so a worker needs neither our disk nor our store."""

import copy
import io
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import closing, redirect_stdout
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from sunvane._errors import SunvaneError, quietly, warn
from sunvane._parallel import as_finished, collecting_warnings, is_remote, is_shared
from sunvane.results import json_values
from sunvane.workflows import COMMANDS, command_module
from sunvane.workflows.execution._transfer import PackedInputs, pack_folder, pack_inputs, unpack_files
from sunvane.workflows.output import Held, checking_only, has_protected_files, holding, recording
from sunvane.workflows.tracking import require_server


@dataclass
class Job:
    """A command with its `Config`. `heading` is printed above its output."""

    command: str
    config: Any
    heading: str = ""


@dataclass
class _Outcome:
    """All that a job has left on a worker."""

    held: Held
    files: dict[str, bytes]
    printed: str
    warnings: list[str]
    took_s: float


def run_jobs(jobs: Sequence[Job], after: Callable[[Job], None] = lambda job: None) -> None:
    """Each is recorded as soon as it ends, and then given to `after`. One that fails stops those listed after it."""
    if len(jobs) > 1:
        _check_outs(jobs)
    if is_shared(len(jobs)) and all(COMMANDS[job.command].runs_on_workers for job in jobs):
        _run_on_workers(jobs, after)
        return
    for job in jobs:
        _print_heading(job)
        command_module(job.command).run(job.config)
        after(job)


def _check_outs(jobs: Sequence[Job]) -> None:
    """Before the first job starts. A worker could not do this, as it may not have our disk."""
    for job in jobs:
        if has_protected_files(job.config):
            with redirect_stdout(io.StringIO()), quietly(), checking_only():
                command_module(job.command).run(copy.deepcopy(job.config))


def _run_on_workers(jobs: Sequence[Job], after: Callable[[Job], None]) -> None:
    require_server()
    inputs = pack_inputs([job.config for job in jobs]) if is_remote() else PackedInputs()
    unfinished = set(range(len(jobs)))
    failures = {}
    with closing(as_finished(partial(_run_in_worker, inputs), jobs, "Running jobs")) as finished:
        for number, get_outcome in finished:
            job = jobs[number]
            unfinished.remove(number)
            _print_heading(job)
            try:
                _record(job, get_outcome())
                after(job)
            except SunvaneError as error:
                failures[number] = error
            first_unfinished = min(unfinished, default=len(jobs))
            if failures and min(failures) < first_unfinished:
                raise failures[min(failures)]


def _print_heading(job: Job) -> None:
    if job.heading:
        print(job.heading, flush=True)


def _record(job: Job, outcome: _Outcome) -> None:
    held = outcome.held
    with recording(job.command, job.config, held.name, held.track, outcome.took_s) as record:
        unpack_files(outcome.files, record.folder)
        record.result = held.run.result
        record.metrics = held.run.metrics
        record.tags = held.run.tags
        for message in outcome.warnings:
            warn(message)
        print(outcome.printed, end="")


def _run_in_worker(inputs: PackedInputs, job: Job) -> _Outcome:
    start_s = time.perf_counter()
    config = copy.deepcopy(job.config)
    printed = io.StringIO()
    messages: list[str] = []
    with tempfile.TemporaryDirectory() as input_folder, tempfile.TemporaryDirectory() as out:
        moved_paths = inputs.unpack(Path(input_folder), config)
        config.out = out
        with holding() as held_jobs, redirect_stdout(printed), collecting_warnings(messages):
            try:
                command_module(job.command).run(config)
            except SunvaneError as error:
                raise SunvaneError(moved_paths.restored(str(error))) from None
        files = pack_folder(Path(out))

    [held] = held_jobs
    held.run.result = moved_paths.restored(json_values(held.run.result))
    held.run.tags = moved_paths.restored(held.run.tags)
    return _Outcome(
        held,
        files,
        printed=moved_paths.restored(printed.getvalue()),
        warnings=moved_paths.restored(messages),
        took_s=time.perf_counter() - start_s,
    )
