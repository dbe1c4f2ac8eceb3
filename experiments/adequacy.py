"""The test systems by both methods, and simulated years a second beside gen_adequacy, on one thread each."""

import os

os.environ["NUMBA_NUM_THREADS"] = "1"

from _peers import run_peer
from _runs import run, scratch

from sunvane._files import bundled
from sunvane.adequacy._system import read_units, rts_load
from sunvane.results import print_table

CASES = ["rbts", "rbts_mersing", "rbts_mersing_106", "rbts_kudat", "rbts_kudat_106", "rts79"]

if __name__ == "__main__":
    rows = []
    with scratch():
        for case in CASES:
            result = run("adequacy", f"case={case}")
            exact, (low, high) = result["analytic"], result["monte_carlo"]["intervals"]["lole"]
            figures = [f"{exact['lole']:.4f}", f"{low:.3f} to {high:.3f}", exact["loee"], exact["lolf"]]
            rows.append([case, *figures, result.get("elcc_mw"), round(result["years"] / result["seconds"])])
    print_table("200,000 years", ["", "LOLE", "Monte Carlo, 95 %", "LOEE", "LOLF", "ELCC MW", "years/s"], rows)
    units = read_units(str(bundled("data") / "rts" / "rbts_units.csv")).to_numpy(float)
    peer = run_peer("adequacy_speed.py", "energy", units=units, load=rts_load(185)[0])
    print(f"gen_adequacy on RBTS: {peer['rate']:.0f} years/s (LOLE {peer['lole']:.2f}).", end=" ")
    print(f"Sunvane is {rows[0][-1] / peer['rate']:.0f} times as fast.")
