"""The time and memory of a whole process. Linux only."""

import os
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

_KB_PER_MB = 1024


class Usage(NamedTuple):
    seconds: float
    peak_mb: float  # of the command's largest process


def measure(command: str, cores: int) -> Usage:
    """Run a command of Sunvane's on so many cores."""
    return measure_program([str(Path(sys.executable).with_name("sunvane")), *command.split()], cores)


def measure_program(arguments: Sequence[str], cores: int) -> Usage:
    allowed_cores = sorted(os.sched_getaffinity(0))[:cores]
    start_s = time.perf_counter()
    process = subprocess.Popen(
        arguments,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: os.sched_setaffinity(0, allowed_cores),
    )
    _, process.returncode, resources = os.wait4(process.pid, 0)
    if process.returncode != 0:
        sys.exit(f"{' '.join(arguments)} failed.")
    return Usage(seconds=time.perf_counter() - start_s, peak_mb=resources.ru_maxrss / _KB_PER_MB)
