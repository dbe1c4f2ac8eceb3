"""`assess` on a real mast, beside brightwind and windkit."""

from pathlib import Path

from _peers import run_peer
from _runs import DATA, run, scratch

from sunvane.results import print_table

if __name__ == "__main__":
    mast, reference = (str(DATA / "mast" / name) for name in ("mast_10min.csv.gz", "merra2_hourly.csv.gz"))
    columns = "wind_speed:Spd80mN,wind_direction:Dir78mS"
    with scratch():
        result = run("assess", f"data.path={mast}", f"data.columns={{{columns}}}", f"reference.path={reference}")
        table = str(Path("run/wind.tab").resolve())
        theirs = run_peer("mast.py", "energy", mast=mast, reference=reference, table=table)["figures"]
    ours = {
        "shear exponent, brightwind": result["shear"]["exponent"],
        "long-term mean, brightwind": result["long_term"]["mean_speed"],
        "mean of wind.tab, windkit": result["mean_speed"],
    }
    rows = [
        [name, f"{own:.4f}", f"{peer:.4f}", f"{own / peer - 1:+.2%}"]
        for (name, own), peer in zip(ours.items(), theirs, strict=True)
    ]
    print_table("The north booms, with speeds in m/s", ["", "Sunvane", "peer", "off"], rows)
