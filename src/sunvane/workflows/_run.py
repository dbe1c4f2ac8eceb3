"""One job's record: its files, its result.json and its MLflow run."""

import json
import math
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import asdict, dataclass, field
from importlib import metadata
from pathlib import Path
from typing import Any

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane._files import atomic_path
from sunvane.workflows._tracking import connect, store_errors

FORMAT_VERSION = 1
_RESULT, _PARENT = "result.json", "mlflow.parentRunId"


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


@dataclass
class Held:
    """A job that ran elsewhere, and the arguments with which to record it here."""

    run: Run
    name: str | None
    track: bool


_held: ContextVar[list[Held] | None] = ContextVar("held", default=None)
_parent: ContextVar[str | None] = ContextVar("parent", default=None)


@contextmanager
def recording(command: str, config: Any, name: str | None = None, track: bool = True) -> Iterator[Run]:
    """Record a job whose settings are the dataclass `config`. With `track`, it is an MLflow run called `name`.

    A job inside a tracked one is always tracked, as its child.
    """
    out, settings, is_finished = Path(config.out), asdict(config), False
    if (held := _held.get()) is not None:
        held.append(Held(Run(out), name, track))
        yield held[-1].run
        return
    with _draft_in(out) as folder, _collected_warnings() as messages:
        run = Run(folder)
        try:
            with _tracked(run, command, name or command, settings, track or bool(_parent.get())) as run_id:
                token = _parent.set(run_id)
                try:
                    yield run
                finally:
                    _parent.reset(token)
                head = {"format_version": FORMAT_VERSION, "sunvane": metadata.version("sunvane"), "command": command}
                content = head | run.result | {"warnings": messages, "run_id": run_id, "config": settings}
                text = json.dumps(strict(content), indent=2, ensure_ascii=False, allow_nan=False)
                (folder / _RESULT).write_text(text + "\n", encoding="utf-8")
                is_finished = True
        finally:
            if is_finished:  # even if the store has gone in the meantime
                _publish(folder, out)


@contextmanager
def holding() -> Iterator[list[Held]]:
    """Inside, a job writes straight to its `out`, and leaves result.json and MLflow to whoever sent it."""
    held: list[Held] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)


def note_reuse(name: str, result: dict[str, Any]) -> None:
    """A child run that points at the earlier one whose files serve again."""
    client, experiment = connect()
    with store_errors():
        tags = {"command": "reuse", "reuses": str(result["run_id"]), _PARENT: _parent.get()}
        client.set_terminated(client.create_run(experiment, run_name=f"{name} (unchanged)", tags=tags).info.run_id)


def _publish(folder: Path, out: Path) -> None:
    # result.json leaves first and arrives last, so where it exists the files beside it are its own.
    (out / _RESULT).unlink(missing_ok=True)
    files = sorted(folder.iterdir(), key=lambda path: (path.name == _RESULT, path.name))
    for file in files:
        with atomic_path(out / file.name) as draft:
            file.rename(draft)
    print(f"\nWrote {', '.join(file.name for file in files)} to {out}")


def read_result(folder: Path) -> dict[str, Any]:
    """The result.json that an earlier command left in `folder`."""
    path = folder / _RESULT
    try:
        result = json.loads(path.read_text(encoding="utf-8"))
        newer = result["format_version"] > FORMAT_VERSION
    except OSError:
        raise SunvaneError(f"There is no {_RESULT} in {folder}. Give the out folder of a finished run.") from None
    except (ValueError, KeyError, TypeError):
        raise SunvaneError(f"{path} is damaged. Run the command that wrote it again.") from None
    if newer:
        raise SunvaneError(f"{path} was written by a newer Sunvane. Upgrade to read it.")
    return result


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
def _collected_warnings() -> Iterator[list[str]]:
    messages: list[str] = []
    with warnings.catch_warnings():
        show_other, is_nested = warnings.showwarning, _parent.get() is not None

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


@contextmanager
def _tracked(run: Run, command: str, name: str, settings: dict[str, Any], track: bool) -> Iterator[str | None]:
    if not track:
        yield None
        return
    client, experiment = connect()
    from mlflow.entities import Metric, Param, RunTag

    with store_errors():
        tags = {"command": command} | ({_PARENT: parent} if (parent := _parent.get()) else {})
        run_id = client.create_run(experiment, run_name=name, tags=tags).info.run_id
    try:
        with store_errors():
            client.log_batch(run_id, params=[Param(key, str(value)) for key, value in flat(settings, ".")])
        yield run_id
        now = int(time.time() * 1000)
        metrics = [
            Metric(key, value, now, step)
            for key, values in flat(strict(run.metrics), "_")
            for step, value in enumerate(values if isinstance(values, list) else [values])
            if value is not None
        ]
        with store_errors():
            client.log_batch(run_id, metrics, tags=[RunTag(key, value) for key, value in run.tags.items()])
            client.log_artifacts(run_id, str(run.folder))
            client.set_terminated(run_id, "FINISHED")
    except BaseException as error:
        with suppress(SunvaneError), store_errors():  # the first error is the one to report
            client.set_terminated(run_id, "KILLED" if isinstance(error, KeyboardInterrupt) else "FAILED")
            client.set_tag(run_id, "error", str(error)[:1000] or "Stopped before the end.")
        raise


def flat(tree: Mapping[str, Any], joint: str) -> Iterator[tuple[str, Any]]:
    for key, value in tree.items():
        if isinstance(value, Mapping):
            yield from ((f"{key}{joint}{inner}", leaf) for inner, leaf in flat(value, joint))
        else:
            yield key, value


def strict(value: Any) -> Any:
    """JSON's own types only: arrays become lists, and NaN and infinity become null."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): strict(item) for key, item in value.items()}
    if isinstance(value, Sequence) and not isinstance(value, str):
        return [strict(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return str(value) if isinstance(value, Path) else value
