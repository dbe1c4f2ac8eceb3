"""The MLflow store that runs go to."""

import logging
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any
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
    os.environ.setdefault("MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT", "true")  # the address may hold a password
    # MLflow's own defaults wait for minutes on a server that has gone.
    os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "1")
    os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", "20")
    require_server()
    from mlflow import MlflowClient

    for logger in ("mlflow", "alembic"):
        logging.getLogger(logger).setLevel(logging.WARNING)
    file, name = database(), os.environ.get("MLFLOW_EXPERIMENT_NAME") or _EXPERIMENT
    with store_errors(), _alone_with(file) if file else nullcontext():
        client = MlflowClient(tracking_uri())
        experiment = client.get_experiment_by_name(name) or _new_experiment(client, name, file)
        if experiment.lifecycle_stage == "deleted":  # its name stays taken, so no new one could be made
            client.restore_experiment(experiment.experiment_id)
        return client, experiment.experiment_id


def _new_experiment(client: "MlflowClient", name: str, file: Path | None) -> Any:
    from mlflow.exceptions import MlflowException

    artifacts = (file.parent / "mlruns").as_uri() if file else None
    # Tells MLflow's page that the experiment holds model training, not a language model's traces.
    tags = {"mlflow.experimentKind": "custom_model_development"}
    try:
        return client.get_experiment(client.create_experiment(name, artifacts, tags))
    except MlflowException:
        if experiment := client.get_experiment_by_name(name):  # another run on the same server was quicker
            return experiment
        raise


@contextmanager
def _alone_with(file: Path) -> Iterator[None]:
    """MLflow makes its tables in many steps. A second process would break them, and a kill leaves them unusable."""
    unfinished = Path(f"{file}.unfinished")
    with FileLock(f"{file}.lock"):
        if unfinished.exists() and file.exists() and not _has_runs(file):
            file.unlink()
        if not file.exists():
            unfinished.touch()
        yield
        unfinished.unlink(missing_ok=True)


def _has_runs(file: Path) -> bool:
    with closing(sqlite3.connect(file)) as connection:
        has_table = connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'runs'").fetchone()
        return bool(has_table and connection.execute("SELECT 1 FROM runs").fetchone())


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


@contextmanager
def store_errors() -> Iterator[None]:
    """Turn a store that is damaged, read-only or out of reach into a plain message."""
    from mlflow.exceptions import MlflowException
    from sqlalchemy.exc import SQLAlchemyError

    try:
        yield
    except (MlflowException, SQLAlchemyError, sqlite3.Error, OSError) as error:
        require_server()
        cause = str(error).splitlines()[0].rstrip(".")
        raise SunvaneError(
            f"Cannot use the MLflow store {database() or 'at MLFLOW_TRACKING_URI'}: {cause}. "
            "Mend it, or point MLFLOW_TRACKING_URI at another."
        ) from None
