"""One job's record: its files, its result.json and its MLflow run."""

import sys
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane._files import atomic_path
from sunvane.results import RESULT, Result, write_files, write_result
from sunvane.workflows.tracking import is_inside_a_run, tracked


@dataclass
class Run:
    """What a command fills in while it works.

    Attributes
    ----------
    folder : write files here. They reach `out`, and MLflow's artifacts, only if the command succeeds.
    result : the content of result.json.
    metrics : MLflow's metrics. Nested keys are joined by "_"; a list is logged as a curve, a step for each value.
    tags : MLflow's tags.
    """

    folder: Path
    result: dict[str, Any] = field(default_factory=dict)
    metrics: dict[str, Any] = field(default_factory=dict)
    tags: dict[str, str] = field(default_factory=dict)

    def keep(self, result: Result) -> None:
        """Write a result's files, put its summary in result.json, and print it."""
        write_files(result, self.folder)
        self.result |= result.summary
        print(f"\n{result}")


@dataclass
class Held:
    """A job that ran elsewhere, and the arguments with which to record it here."""

    run: Run
    name: str | None
    track: bool


_held: ContextVar[list[Held] | None] = ContextVar("held", default=None)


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

    `writes` are the patterns of the files that it may write.
    A job inside a tracked one is always tracked, as its child. One that already `took_s` elsewhere is done, so its
    files are written even if the store cannot be reached.
    """
    out, settings, is_finished, is_nested = Path(config.out), asdict(config), False, is_inside_a_run()
    if (held := _held.get()) is not None:
        held.append(Held(Run(out), name, track))
        yield held[-1].run
        return
    with _draft_in(out) as folder, _collected_warnings(is_nested) as messages:
        run, run_id, unreached = Run(folder), None, None
        try:
            with ExitStack() as stack:
                try:
                    if track or is_nested:
                        run_id = stack.enter_context(tracked(run, command, name or command, settings, took_s or 0))
                except SunvaneError as error:
                    if took_s is None:
                        raise
                    unreached = error
                yield run
                write_result(folder, command, run.result | {"warnings": messages, "run_id": run_id, "config": settings})
                is_finished = True
        finally:
            if is_finished:  # even if the store has gone in the meantime
                _publish(folder, out)
    if unreached:
        raise unreached


@contextmanager
def holding() -> Iterator[list[Held]]:
    """Inside, a job writes straight to its `out`, and leaves result.json and MLflow to whoever sent it."""
    held: list[Held] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)


def _publish(folder: Path, out: Path) -> None:
    # result.json leaves first and arrives last, so where it exists the files beside it are its own.
    (out / RESULT).unlink(missing_ok=True)
    files = sorted(folder.iterdir(), key=lambda path: (path.name == RESULT, path.name))
    for file in files:
        with atomic_path(out / file.name) as draft:
            file.rename(draft)
    print(f"\nWrote {', '.join(file.name for file in files)} to {out}")


@contextmanager
def _draft_in(out: Path) -> Iterator[Path]:
    existed = out.exists()
    try:
        out.mkdir(parents=True, exist_ok=True)
        draft = tempfile.TemporaryDirectory(prefix=".draft-", dir=out)
    except OSError as error:
        raise SunvaneError(f"Cannot write to out={out}: {error.strerror}. Choose another folder.") from None
    try:
        with draft as folder:
            yield Path(folder)
    finally:
        if not existed:
            with suppress(OSError):
                out.rmdir()  # succeeds only if the job left nothing


@contextmanager
def _collected_warnings(is_nested: bool) -> Iterator[list[str]]:
    messages: list[str] = []
    with warnings.catch_warnings():
        show_other = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *where: Any, **options: Any) -> None:
            if not issubclass(category, SunvaneWarning):
                show_other(message, category, *where, **options)
            elif str(message) not in messages:
                messages.append(str(message))
                if is_nested:  # the outer job says each once
                    show_other(message, category, *where, **options)
                else:
                    print(f"Warning: {message}", file=sys.stderr)

        warnings.simplefilter("always", SunvaneWarning)
        warnings.showwarning = show
        yield messages
