"""Running another package in an environment that `make peers` builds."""

import importlib
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

_HERE = Path(__file__).resolve().parent
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")


def run_peer(script: str, environment: str = "fuzzy", **arrays: Any) -> dict[str, Any]:
    """Hand the arrays to a script in `peers/`, on one thread, and return the JSON on its last line."""
    python = _HERE.parent / ".venv-peers" / environment / "bin" / "python"
    if not python.exists():
        sys.exit("The peers are not installed. Run `make peers` first.")
    with tempfile.TemporaryDirectory() as folder:
        np.savez(Path(folder) / "data.npz", **arrays)
        command = [python, _HERE / "peers" / script, "data.npz"]
        output = subprocess.check_output(command, cwd=folder, env=os.environ | _ONE_THREAD, text=True)
    return json.loads(output.splitlines()[-1])


def import_peer(module: str, environment: str) -> ModuleType:
    """A peer that must run in this process, as an estimator inside a Forecaster does. Our own packages come first."""
    packages = list((_HERE.parent / ".venv-peers" / environment).glob("lib/python*/site-packages"))
    if not packages:
        sys.exit("The peers are not installed. Run `make peers` first.")
    sys.path.append(str(packages[0]))
    return importlib.import_module(module)
