"""What is logged to MLflow."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

from sunvane._errors import SunvaneError
from sunvane.results import flattened, json_values
from sunvane.workflows.tracking._store import connect, require_server, store_errors

if TYPE_CHECKING:
    from sunvane.workflows.output import Run

_PARENT = "mlflow.parentRunId"
_current: ContextVar[str | None] = ContextVar("current", default=None)


def is_inside_a_run() -> bool:
    return _current.get() is not None


@contextmanager
def tracked(run: "Run", command: str, name: str, settings: dict[str, Any], started_ago_s: float) -> Iterator[str]:
    """Yield the id of a new MLflow run, which gets the content of `run` if the block succeeds."""
    started = _now_ms() - round(1000 * started_ago_s)
    client, experiment = connect()
    from mlflow.entities import Param

    with store_errors():
        tags = {"command": command} | ({_PARENT: parent} if (parent := _current.get()) else {})
        run_id = client.create_run(experiment, started, tags, name).info.run_id
    token = _current.set(run_id)
    try:
        with store_errors():
            client.log_batch(run_id, params=[Param(key, str(value)) for key, value in flattened(settings, ".")])
        yield run_id
        with store_errors():
            _log(client, run_id, run.metrics, run.tags)
            client.log_artifacts(run_id, str(run.folder))
            client.set_terminated(run_id, "FINISHED")
    except BaseException as error:
        with suppress(SunvaneError), store_errors():  # the first error is the one to report
            require_server()
            client.set_terminated(run_id, "KILLED" if isinstance(error, KeyboardInterrupt) else "FAILED")
            client.set_tag(run_id, "error", str(error)[:1000] or "Stopped before the end.")
        raise
    finally:
        _current.reset(token)


def note_reuse(name: str, result: dict[str, Any]) -> None:
    """A child run that points at the earlier one whose files serve again."""
    client, experiment = connect()
    with store_errors():
        tags = {"command": "reuse", "reuses": str(result["run_id"]), _PARENT: _current.get()}
        client.set_terminated(client.create_run(experiment, run_name=f"{name} (unchanged)", tags=tags).info.run_id)


def add_metrics(run_id: str, metrics: dict[str, float], tags: dict[str, str]) -> bool:
    """To an earlier run. False if the store does not have it."""
    client = connect()[0]
    from mlflow.exceptions import MlflowException

    with store_errors():
        try:
            _log(client, run_id, metrics, tags)
        except MlflowException:
            return False
    return True


def _log(client: Any, run_id: str, metrics: dict[str, Any], tags: dict[str, str]) -> None:
    from mlflow.entities import Metric, RunTag

    require_server()  # one that hangs is found in seconds, where MLflow would wait and try again
    points = [
        Metric(key, value, _now_ms(), step)
        for key, values in flattened(json_values(metrics), "_")
        for step, value in enumerate(values if isinstance(values, list) else [values])
        if value is not None
    ]
    client.log_batch(run_id, points, tags=[RunTag(key, value) for key, value in tags.items()])


def _now_ms() -> int:
    return int(time.time() * 1000)
