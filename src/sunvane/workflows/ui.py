"""`sunvane ui`."""

import os
import socket
import subprocess
import sys
import time
from dataclasses import dataclass

from sunvane._errors import SunvaneError
from sunvane.workflows.tracking import connect, database, tracking_uri

_HOST = "127.0.0.1"  # the page has no login, so it is never offered to other machines
_VIEW = "workflowType=machine_learning"  # a fresh browser otherwise gets the menus for language models


@dataclass
class Config:
    port: int


def run(config: Config) -> None:
    if tracking_uri().startswith(("http://", "https://")):
        raise SunvaneError("MLFLOW_TRACKING_URI names a server, which has its own page. Open that in a browser.")
    if (file := database()) and not file.exists():
        raise SunvaneError(f"There are no runs: {file} does not exist. Start this in the folder where you trained.")
    _require_free(config.port)
    _, experiment = connect()
    command = [sys.executable, "-m", "mlflow", "server", "--host", _HOST, "--port", str(config.port), "--workers", "1"]
    # The address goes by the environment, where other users cannot read a password in it.
    # MLflow's job runners serve only its language-model features, and cost a gigabyte.
    settings = {"MLFLOW_BACKEND_STORE_URI": tracking_uri(), "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    print("Starting MLflow...", flush=True)
    with subprocess.Popen([*command, "--uvicorn-opts", "--log-level warning"], env=os.environ | settings) as server:
        try:
            while server.poll() is None and not _is_listening(config.port):
                time.sleep(0.2)
            if server.poll() is None:
                print(
                    f"Open http://{_HOST}:{config.port}/#/experiments/{experiment}/runs?{_VIEW} (Ctrl-C stops it)",
                    flush=True,
                )
            if server.wait():
                raise SunvaneError(f"MLflow's server stopped with status {server.returncode}. Its message is above.")
        except KeyboardInterrupt:  # the usual way to end
            server.terminate()
            server.wait()


def _require_free(port: int) -> None:
    if not 1 <= port <= 65535:
        raise SunvaneError(f"port must lie between 1 and 65535, not {port}.")
    try:
        socket.create_server((_HOST, port)).close()
    except OSError as error:
        raise SunvaneError(
            f"Cannot serve on port {port}: {os.strerror(error.errno or 0)}. Give another port=."
        ) from None


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((_HOST, port)) == 0
