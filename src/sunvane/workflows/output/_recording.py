"""Record one job: its files, its result.json, its warnings and its MLflow run."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane.results import RESULT, publishing, write_result
from sunvane.workflows.output._checks import check_out, destination_of, protecting
from sunvane.workflows.output._run import Run
from sunvane.workflows.tracking import is_inside_a_run, log_outcome, tracked


@dataclass
class Held:
    """A job that ran elsewhere, and the arguments with which to record it here."""

    run: Run
    name: str | None
    track: bool


class _Checked(BaseException):
    """Ends a job that was started only to have its `out` checked. No handler of errors may catch it."""


_held_jobs: ContextVar[list[Held] | None] = ContextVar("held_jobs", default=None)
_is_only_checking: ContextVar[bool] = ContextVar("is_only_checking", default=False)


@contextmanager
def recording(
    command: str,
    config: Any,
    name: str | None = None,
    track: bool = True,
    took_s: float | None = None,
    *,
    writes: Sequence[str] = (),
) -> Iterator[Run]:
    """Record a job whose settings are the dataclass `config`. With `track`, it is an MLflow run called `name`.

    `writes` are the patterns of the files that it may write. If one would harm a file in `out`, the block never runs.
    A job inside a tracked one is always tracked, as its child. One that already `took_s` elsewhere is done, so its
    files are kept even if `out` has such a file, or the store cannot be reached.
    """
    held_jobs = _held_jobs.get()
    if held_jobs is not None:
        run = Run(Path(config.out))
        held_jobs.append(Held(run, name, track))
        yield run
        return
    is_done = took_s is not None
    if not is_done:
        check_out(command, config, writes)
    if _is_only_checking.get():
        raise _Checked

    destination = destination_of(config)
    settings = asdict(config)
    is_nested = is_inside_a_run()
    tracker = _Tracker(is_done)
    with (
        publishing(destination) as folder,
        protecting(destination.inputs),
        _shown_once(is_nested) as messages,
        tracker.open_run,
    ):
        if track or is_nested:
            tracker.start(tracked(command, name or command, settings, took_s or 0))
        run = Run(folder)
        yield run
        write_result(folder, command, run.result | {"warnings": messages, "run_id": tracker.run_id, "config": settings})
        names = sorted(file.name for file in folder.iterdir() if file.name != RESULT)
        tracker.finish(run)
    print(f"\nWrote {', '.join([*names, RESULT])} to {destination.folder}")
    if tracker.postponed_error is not None:
        raise tracker.postponed_error


class _Tracker:
    """A job's MLflow run. Once the job is done, an error in tracking waits until its files have been published."""

    def __init__(self, is_done: bool) -> None:
        self.open_run = ExitStack()
        self.is_done = is_done
        self.run_id: str | None = None
        self.postponed_error: BaseException | None = None

    def start(self, mlflow_run: AbstractContextManager[str]) -> None:
        try:
            self.run_id = self.open_run.enter_context(mlflow_run)
        except SunvaneError as error:
            if not self.is_done:
                raise
            self.postponed_error = error

    def finish(self, run: Run) -> None:
        if self.run_id is None:
            return
        try:
            with self.open_run:  # which ends the MLflow run, as finished or as failed
                log_outcome(run.folder, run.metrics, run.tags)
        except BaseException as error:
            self.postponed_error = error


@contextmanager
def holding() -> Iterator[list[Held]]:
    """Inside, a job writes straight to its `out`, and leaves result.json and MLflow to whoever sent it."""
    held_jobs: list[Held] = []
    token = _held_jobs.set(held_jobs)
    try:
        yield held_jobs
    finally:
        _held_jobs.reset(token)


@contextmanager
def checking_only() -> Iterator[None]:
    """Inside, a job ends as soon as `recording` has checked its `out`. Only the job knows which files it writes."""
    token = _is_only_checking.set(True)
    try:
        with suppress(_Checked):
            yield
    finally:
        _is_only_checking.reset(token)


@contextmanager
def _shown_once(is_nested: bool) -> Iterator[list[str]]:
    """Print each of our warnings once, and yield the list that collects them."""
    messages: list[str] = []
    with warnings.catch_warnings():
        pass_on = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *place: Any, **options: Any) -> None:
            if not issubclass(category, SunvaneWarning):
                pass_on(message, category, *place, **options)
            elif str(message) not in messages:
                messages.append(str(message))
                if is_nested:  # the outer job prints it
                    pass_on(message, category, *place, **options)
                else:
                    print(f"Warning: {message}", file=sys.stderr)

        warnings.simplefilter("always", SunvaneWarning)
        warnings.showwarning = show
        yield messages
