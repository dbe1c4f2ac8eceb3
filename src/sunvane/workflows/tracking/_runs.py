"""What is logged to MLflow."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sunvane._errors import SunvaneError
from sunvane.results import flattened, json_values
from sunvane.workflows.tracking._store import connect, require_server, store_errors

if TYPE_CHECKING:
    from mlflow import MlflowClient

_PARENT_TAG = "mlflow.parentRunId"
_MAX_ERROR_CHARACTERS = 1000
_MS_PER_S = 1000


@dataclass
class _OpenRun:
    client: "MlflowClient"
    run_id: str


_open_run: ContextVar[_OpenRun | None] = ContextVar("open_run", default=None)


def is_inside_a_run() -> bool:
    """Whether a new run would be the child of another."""
    return _open_run.get() is not None


@contextmanager
def tracked(command: str, name: str, settings: dict[str, Any], started_ago_s: float) -> Iterator[str]:
    """Yield the id of a new MLflow run. It ends as FINISHED, FAILED or KILLED, as the block does."""
    start_ms = _now_ms() - round(_MS_PER_S * started_ago_s)
    client, experiment_id = connect()
    from mlflow.entities import Param

    with store_errors():
        run_id = client.create_run(experiment_id, start_ms, {"command": command} | _parent_tag(), name).info.run_id
    token = _open_run.set(_OpenRun(client, run_id))
    try:
        with store_errors():
            client.log_batch(run_id, params=[Param(key, str(value)) for key, value in flattened(settings, ".")])
        yield run_id
        with store_errors():
            client.set_terminated(run_id, "FINISHED")
    except BaseException as error:
        with suppress(SunvaneError), store_errors():  # the first error is the one to report
            require_server()
            client.set_terminated(run_id, "KILLED" if isinstance(error, KeyboardInterrupt) else "FAILED")
            client.set_tag(run_id, "error", str(error)[:_MAX_ERROR_CHARACTERS] or "Stopped before the end.")
        raise
    finally:
        _open_run.reset(token)


def log_outcome(folder: Path, metrics: dict[str, Any], tags: dict[str, str]) -> None:
    """Give the run that `tracked` has opened its metrics, its tags, and the files of a folder."""
    run = _open_run.get()
    if run is None:
        raise RuntimeError("There is no open run to log to.")
    with store_errors():
        _log_figures(run.client, run.run_id, metrics, tags)
        run.client.log_artifacts(run.run_id, str(folder))


def note_reuse(name: str, result: dict[str, Any]) -> None:
    """Log a child run that points at the earlier one whose files serve again. `result` is its result.json."""
    client, experiment_id = connect()
    tags = {"command": "reuse", "reuses": str(result["run_id"])} | _parent_tag()
    with store_errors():
        run = client.create_run(experiment_id, run_name=f"{name} (unchanged)", tags=tags)
        client.set_terminated(run.info.run_id)


def add_metrics(run_id: str, metrics: dict[str, float], tags: dict[str, str]) -> bool:
    """Add to an earlier run. Returns False if the store does not have it."""
    client, _ = connect()
    from mlflow.exceptions import MlflowException

    with store_errors():
        try:
            _log_figures(client, run_id, metrics, tags)
        except MlflowException:
            return False
    return True


def _log_figures(client: "MlflowClient", run_id: str, metrics: dict[str, Any], tags: dict[str, str]) -> None:
    from mlflow.entities import Metric, RunTag

    require_server()  # one that hangs is found in seconds, where MLflow would wait and try again
    points = []
    for key, figure in flattened(json_values(metrics), "_"):
        curve = figure if isinstance(figure, list) else [figure]
        points += [Metric(key, value, _now_ms(), step) for step, value in enumerate(curve) if value is not None]
    client.log_batch(run_id, points, tags=[RunTag(key, value) for key, value in tags.items()])


def _parent_tag() -> dict[str, str]:
    parent = _open_run.get()
    return {} if parent is None else {_PARENT_TAG: parent.run_id}


def _now_ms() -> int:
    return int(time.time() * _MS_PER_S)
