"""The time of the default, whole-life search beside an earlier one of one year: `whole_life_speed.py COMMIT`.

Each tree runs `sunvane size` with its own example, on one thread, in turn and several times.
"""

import time

from _commits import compare_with_commit
from _runs import run, scratch

ROUNDS = 3
SITES = ("sand_point", "miami")


def measure_here() -> dict[str, float]:
    """Seconds, of the search alone and of the whole command after its imports."""
    seconds = {}
    with scratch():
        run("size")  # loads the kernels
        for site in SITES:
            started = time.perf_counter()
            seconds[f"{site}, search"] = run("size", f"weather.name={site}")["seconds"]
            seconds[f"{site}, command"] = time.perf_counter() - started
    return seconds


if __name__ == "__main__":
    compare_with_commit(__file__, measure_here, ROUNDS, best=min, unit="in seconds")
