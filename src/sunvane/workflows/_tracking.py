"""The MLflow store that runs go to."""

import logging
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from filelock import FileLock

from sunvane._errors import SunvaneError

if TYPE_CHECKING:
    from mlflow import MlflowClient

_EXPERIMENT = "sunvane"
_PATIENCE_S = 5
_SQLITE = "sqlite:///"


def tracking_uri() -> str:
    """MLFLOW_TRACKING_URI, or mlflow.db in the working directory. A database's path is made absolute."""
    uri = os.environ.get("MLFLOW_TRACKING_URI") or f"{_SQLITE}mlflow.db"
    return _SQLITE + Path(uri.removeprefix(_SQLITE)).resolve().as_posix() if uri.startswith(_SQLITE) else uri


def database() -> Path | None:
    """The SQLite file of the store, or None for any other kind of store."""
    uri = tracking_uri()
    return Path(uri.removeprefix(_SQLITE)) if uri.startswith(_SQLITE) else None


def connect() -> tuple["MlflowClient", str]:
    """A client and the id of our experiment. Both the store and the experiment are created on first use."""
    os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
    os.environ.setdefault("MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR", "false")
    # MLflow's own defaults wait for minutes on a server that has gone.
    os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "1")
    os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", "20")
    require_server()
    from mlflow import MlflowClient

    for logger in ("mlflow", "alembic"):
        logging.getLogger(logger).setLevel(logging.WARNING)
    file, name = database(), os.environ.get("MLFLOW_EXPERIMENT_NAME") or _EXPERIMENT
    # Two processes that create the tables at once break each other's migration.
    with store_errors(), FileLock(f"{file}.lock") if file else nullcontext():
        client = MlflowClient(tracking_uri())
        experiment = client.get_experiment_by_name(name)
        if experiment is None:
            artifacts = (file.parent / "mlruns").as_uri() if file else None
            # Tells MLflow's page that the experiment holds model training, not a language model's traces.
            tags = {"mlflow.experimentKind": "custom_model_development"}
            return client, client.create_experiment(name, artifacts, tags)
        if experiment.lifecycle_stage == "deleted":  # its name stays taken, so no new one could be made
            client.restore_experiment(experiment.experiment_id)
        return client, experiment.experiment_id


def require_server() -> None:
    """Where the store is a server, it must answer. Any answer will do."""
    if not (uri := tracking_uri()).startswith(("http://", "https://")):
        return
    import requests

    try:
        requests.get(f"{uri.rstrip('/')}/health", timeout=_PATIENCE_S, allow_redirects=False)
    except requests.exceptions.SSLError:  # it is there; MLflow has its own settings for certificates
        return
    except requests.RequestException:
        raise SunvaneError(
            f"The MLflow server at {urlsplit(uri).netloc.rpartition('@')[2]} does not answer. "
            "Start it, or unset MLFLOW_TRACKING_URI to track in mlflow.db."
        ) from None


def add_metrics(run_id: str, metrics: dict[str, float], tags: dict[str, str]) -> bool:
    """To an earlier run. False if the store does not have it."""
    client = connect()[0]
    from mlflow.entities import Metric, RunTag
    from mlflow.exceptions import MlflowException

    now = int(time.time() * 1000)
    with store_errors():
        try:
            values = [Metric(key, float(value), now, 0) for key, value in metrics.items()]
            client.log_batch(run_id, values, tags=[RunTag(key, value) for key, value in tags.items()])
        except MlflowException:
            return False
    return True


@contextmanager
def store_errors() -> Iterator[None]:
    """Turn a store that is damaged, read-only or out of reach into a plain message."""
    from mlflow.exceptions import MlflowException
    from sqlalchemy.exc import SQLAlchemyError

    try:
        yield
    except (MlflowException, SQLAlchemyError, OSError) as error:
        cause = str(error).splitlines()[0].rstrip(".")
        raise SunvaneError(
            f"Cannot use the MLflow store {database() or 'at MLFLOW_TRACKING_URI'}: {cause}. "
            "Mend it, or point MLFLOW_TRACKING_URI at another."
        ) from None
