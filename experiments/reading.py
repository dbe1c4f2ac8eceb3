"""Time and memory of reading 10-minute records, beside pandas.read_csv with dates parsed."""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from sunvane.readers import read_table
from sunvane.results import print_table

ROWS = (150_000, 1_500_000)
DIALECTS = {
    "ISO, commas": ({}, "%Y-%m-%d %H:%M:%S"),
    "day first, decimal commas": ({"sep": ";", "decimal": ","}, "%d.%m.%Y %H:%M"),
}
RANGES = {"wind_speed": (0, 20), "wind_direction": (0, 360), "temp_air": (-5, 30), "pressure": (950, 1030)}
RANGES |= {"relative_humidity": (20, 100), "load": (0, 500)}


def measure(reader: str, file: str, dialect: str) -> None:
    """Runs in a process of its own, so that the peak memory is this reader's."""
    options, pattern = DIALECTS[dialect]
    before, seconds = int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize(), []
    peak = 0
    for _ in range(3):
        started = time.perf_counter()
        if reader == "pandas":
            pd.read_csv(file, parse_dates=["time"], date_format=pattern, **options)
        else:
            read_table(file)
        seconds.append(time.perf_counter() - started)
        peak = peak or int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024
    print(json.dumps([min(seconds), (peak - before) / 1e6]))


def main() -> None:
    random, table = np.random.default_rng(0), []
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder, "records.csv"))
        for dialect, (options, pattern) in DIALECTS.items():
            for rows in ROWS:
                frame = pd.DataFrame({name: random.uniform(*ends, rows).round(2) for name, ends in RANGES.items()})
                frame.insert(0, "time", pd.date_range("1990-01-01", periods=rows, freq="10min"))
                frame.to_csv(file, index=False, date_format=pattern, **options)
                ours, peer = (
                    json.loads(subprocess.check_output([sys.executable, __file__, reader, file, dialect]))
                    for reader in ("sunvane", "pandas")
                )
                table.append(
                    [dialect, f"{rows:,}", ours[0], round(ours[1]), peer[0], round(peer[1]), ours[0] / peer[0]]
                )
    header = ["", "rows", "s", "MB", "pandas s", "pandas MB", "time ratio"]
    print_table("Best of 3 reads; memory is the peak above that after the imports (Linux only)", header, table)


if __name__ == "__main__":
    measure(*sys.argv[1:]) if sys.argv[1:] else main()
