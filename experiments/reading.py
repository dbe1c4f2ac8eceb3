"""Time and memory of reading 10-minute records, beside pandas.read_csv with dates parsed."""

import json
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from sunvane import read_table
from sunvane.results import print_table


class Dialect(NamedTuple):
    delimiter: str
    decimal_mark: str
    date_format: str


class Cost(NamedTuple):
    seconds: float
    megabytes: float


ROW_COUNTS = (150_000, 1_500_000)
READS = 5
DIALECTS = {
    "ISO, commas": Dialect(",", ".", "%Y-%m-%d %H:%M:%S"),
    "day first, decimal commas": Dialect(";", ",", "%d.%m.%Y %H:%M"),
}
VALUE_RANGES = {
    "wind_speed": (0, 20),
    "wind_direction": (0, 360),
    "temp_air": (-5, 30),
    "pressure": (950, 1030),
    "relative_humidity": (20, 100),
    "load": (0, 500),
}


def pandas_options(dialect: Dialect) -> dict[str, str]:
    return {"sep": dialect.delimiter, "decimal": dialect.decimal_mark, "date_format": dialect.date_format}


def write_records(file: Path, row_count: int, dialect: Dialect, random: np.random.Generator) -> None:
    frame = pd.DataFrame({"time": pd.date_range("1990-01-01", periods=row_count, freq="10min")})
    for name, (lowest, highest) in VALUE_RANGES.items():
        frame[name] = random.uniform(lowest, highest, row_count).round(2)
    frame.to_csv(file, index=False, **pandas_options(dialect))


def memory_megabytes(field: str) -> float:
    """Linux calls this process's present memory VmRSS, and its peak VmHWM."""
    status = Path("/proc/self/status").read_text()
    kibibytes = int(re.search(rf"{field}:\s*(\d+)", status)[1])
    return kibibytes * 1024 / 1e6


def time_one_read(reader: str, file: str, dialect: Dialect) -> float:
    started = time.perf_counter()
    if reader == "pandas":
        options = pandas_options(dialect)
        if dialect.date_format.startswith("%Y-"):
            del options["date_format"]  # pandas reads ISO times twice as fast if it is not told their format
        pd.read_csv(file, parse_dates=["time"], **options)
    else:
        read_table(file)
    return time.perf_counter() - started


def measure_here(reader: str, file: str, dialect_name: str) -> Cost:
    dialect = DIALECTS[dialect_name]
    before_mb = memory_megabytes("VmRSS")
    seconds = [time_one_read(reader, file, dialect)]
    peak_mb = memory_megabytes("VmHWM")
    seconds += [time_one_read(reader, file, dialect) for _ in range(READS - 1)]
    return Cost(min(seconds), peak_mb - before_mb)


def measure_in_new_process(reader: str, file: Path, dialect_name: str) -> Cost:
    """In a process of its own, the peak memory is that of this reader alone."""
    output = subprocess.check_output([sys.executable, __file__, reader, file, dialect_name])
    return Cost(*json.loads(output))


def main() -> None:
    random = np.random.default_rng(0)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "records.csv")
        for dialect_name, dialect in DIALECTS.items():
            for row_count in ROW_COUNTS:
                write_records(file, row_count, dialect, random)
                ours = measure_in_new_process("sunvane", file, dialect_name)
                peer = measure_in_new_process("pandas", file, dialect_name)
                costs = [ours.seconds, round(ours.megabytes), peer.seconds, round(peer.megabytes)]
                rows.append([dialect_name, f"{row_count:,}", *costs, ours.seconds / peer.seconds])
    header = ["", "rows", "s", "MB", "pandas s", "pandas MB", "time ratio"]
    print_table(f"Best of {READS} reads; memory is the peak above that after the imports (Linux only)", header, rows)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(measure_here(*sys.argv[1:])))
    else:
        main()
