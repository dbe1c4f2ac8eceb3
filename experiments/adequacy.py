"""The test systems by both methods, and simulated years a second beside gen_adequacy, on one thread each."""

import os

os.environ["NUMBA_NUM_THREADS"] = "1"

from _peers import run_peer

from sunvane.adequacy import Adequacy, WindFarm, builtin_load, builtin_units, evaluate
from sunvane.results import print_table

# The Weibull laws at 100 m of Kadhem et al. (2019).
MERSING = {"weibull_k": 2.25, "weibull_c": 4.88}
KUDAT = {"weibull_k": 1.84, "weibull_c": 4.46}
CASES = {
    "rbts": ("rbts", None),
    "rbts_mersing": ("rbts", WindFarm(53, **MERSING)),
    "rbts_mersing_106": ("rbts", WindFarm(106, **MERSING)),
    "rbts_kudat": ("rbts", WindFarm(53, **KUDAT)),
    "rbts_kudat_106": ("rbts", WindFarm(106, **KUDAT)),
    "rts79": ("rts79", None),
}
HEADER = ["", "LOLE", "Monte Carlo, 95 %", "LOEE", "LOLF", "ELCC MW", "years/s"]


def years_per_second(result: Adequacy) -> int:
    return round(result.summary["years"] / result.summary["seconds"])


def row_of(case: str, result: Adequacy) -> list[object]:
    exact = result.summary["analytic"]
    low, high = result.summary["monte_carlo"]["intervals"]["lole"]
    lole = [f"{exact['lole']:.4f}", f"{low:.3f} to {high:.3f}"]
    return [case, *lole, exact["loee"], exact["lolf"], result.summary.get("elcc_mw"), years_per_second(result)]


def main() -> None:
    results = {case: evaluate(units, wind=farm) for case, (units, farm) in CASES.items()}
    print_table("200,000 years", HEADER, [row_of(case, result) for case, result in results.items()])

    units = builtin_units("rbts").to_numpy(float)
    load_mw = builtin_load("rbts").to_numpy() / 1000
    peer = run_peer("adequacy_speed.py", "energy", units=units, load_mw=load_mw)
    ratio = years_per_second(results["rbts"]) / peer["rate"]
    print(
        f"gen_adequacy on RBTS: {peer['rate']:.0f} years/s (LOLE {peer['lole']:.2f}). "
        f"Sunvane is {ratio:.0f} times as fast."
    )


if __name__ == "__main__":
    main()
