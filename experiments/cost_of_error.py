"""Size on the later years' predictions, and run on their measurements. Names of cases narrow the run."""

import sys
from pathlib import Path

import pandas as pd
from _runs import DATA, keys_of, run, scratch

from sunvane.results import print_table

CASE = [f"load.path={DATA / 'load' / 'el_espino_5min.csv'}", "case.constraints.max_lpsp=0.05"]
CASE += ["case.pv.search={min:0,max:900,step:2}", "case.battery.search={min:0,max:150,step:1}"]
CASE += ["case.converter.search={min:10,max:25,step:5}"]
SOLAR_ONLY = ["case.turbine=null", "case.generators=[]"]
# Petrolina has 19 months, so its last year is the test.
CASES = {name: (name, []) for name in ("basel", "lugano", "sion", "mannheim")}
CASES |= {"mannheim, wind and generator": ("mannheim", []), "petrolina, hours": ("petrolina", ["split.test=8784"])}


def priced(name: str) -> list[str]:
    (station, split), has_wind = CASES[name], "wind" in name
    site, tasks = keys_of(station), {"solar": "solar"} | ({"wind": "wind_speed"} if has_wind else {})
    case = [*site, *CASE, *(["wind_height=10"] if has_wind else SOLAR_ONLY)]

    def trained(model: str) -> list[str]:
        for key, task in tasks.items():
            own = "ridge" if model == "angstrom_prescott" and (key == "wind" or station == "petrolina") else model
            run("train", f"task={task}", f"model={own}", "rank_instruments=false", *site, *split, out=f"{key}_{model}")
        return [f"{key}={key}_{model}" for key in tasks]

    anfis = trained("anfis")
    results = [run("cost", *anfis, *case, *more, out="cost") for more in ([], ["years=10"], ["residuals=false"])]
    results.append(run("cost", *trained("angstrom_prescott"), *case, "residuals=false"))
    for key in tasks:  # each month's measured mean, on every one of its days
        rows = pd.read_csv(file := Path(f"{key}_anfis", "predictions.csv"))
        rows["predicted"] = rows.groupby(rows["time"].str[:7] + rows["time"].str[10:])["observed"].transform("mean")
        rows.to_csv(file, index=False)
    results.append(run("cost", *anfis, *case, "residuals=false"))
    cells = [f"{one['extra_cost']:+.1%}, {one['real_lpsp']:.1%} ({one['real_assured_lpsp']:.1%})" for one in results]
    return [name, *cells]


if __name__ == "__main__":
    with scratch():
        table = [priced(name) for name in sys.argv[1:] or CASES]
    header = ["", "with residuals", "ten years of them", "raw predictions", "Ångström-Prescott", "monthly means"]
    print_table("Extra cost, real LPSP (and that of the worst year), for a limit of 5 %", header, table)
