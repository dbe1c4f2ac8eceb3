"""The MLflow store that runs go to."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock

from sunvane._errors import SunvaneError

if TYPE_CHECKING:
    from mlflow import MlflowClient

EXPERIMENT = "sunvane"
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
    from mlflow import MlflowClient

    for name in ("mlflow", "alembic"):
        logging.getLogger(name).setLevel(logging.WARNING)
    file = database()
    # Two processes that create the tables at once break each other's migration.
    with store_errors(), FileLock(f"{file}.lock") if file else nullcontext():
        client = MlflowClient(tracking_uri())
        experiment = client.get_experiment_by_name(EXPERIMENT)
        if experiment is None:
            artifacts = (file.parent / "mlruns").as_uri() if file else None
            # Tells MLflow's page that the experiment holds model training, not a language model's traces.
            tags = {"mlflow.experimentKind": "custom_model_development"}
            return client, client.create_experiment(EXPERIMENT, artifacts, tags)
        if experiment.lifecycle_stage == "deleted":  # its name stays taken, so no new one could be made
            client.restore_experiment(experiment.experiment_id)
        return client, experiment.experiment_id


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
