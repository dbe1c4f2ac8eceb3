"""Running a script on the code of an earlier commit."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS", "SUNVANE_WORKERS"), "1")


@contextmanager
def unpacked(commit: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as tree:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", tree], input=archive, check=True)
        yield Path(tree)


def run_in_tree(tree: Path, script: str, *arguments: str) -> Any:
    """Run a script on one thread with that tree's Sunvane, and return the JSON that it prints."""
    environment = os.environ | _ONE_THREAD | {"PYTHONPATH": str(tree / "src")}
    return json.loads(subprocess.check_output([sys.executable, script, *arguments], env=environment))


def measure_in_turn(commit: str, script: str, rounds: int) -> tuple[list[Any], list[Any]]:
    """What `script --here` prints in each round, in the commit's tree and in this one."""
    earlier_rounds = []
    present_rounds = []
    with unpacked(commit) as earlier_tree:
        for _ in range(rounds):
            earlier_rounds.append(run_in_tree(earlier_tree, script, "--here"))
            present_rounds.append(run_in_tree(ROOT, script, "--here"))
    return earlier_rounds, present_rounds
