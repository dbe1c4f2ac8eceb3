"""The time of the default, whole-life search beside an earlier one of one year: `whole_life_speed.py COMMIT`.

Each tree runs `sunvane size` with its own example, on one thread, in turn and several times.
"""

import json
import sys
import time

from _commits import measure_in_turn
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


def main(commit: str) -> None:
    from sunvane.results import print_table

    earlier_rounds, rounds = measure_in_turn(commit, __file__, ROUNDS)
    rows = []
    for name in rounds[0]:
        earlier = min(seconds[name] for seconds in earlier_rounds)
        now = min(seconds[name] for seconds in rounds)
        rows.append([name, earlier, now, now / earlier])
    print_table(f"The best of {ROUNDS} rounds, in seconds", ["", commit, "this tree", "ratio"], rows)


if __name__ == "__main__":
    if sys.argv[1:] == ["--here"]:
        print(json.dumps(measure_here()))
    elif len(sys.argv) == 2:
        main(sys.argv[1])
    else:
        sys.exit(__doc__)
