"""`assess` on a real mast, beside brightwind and windkit."""

import tempfile

from _peers import run_peer
from _runs import DATA

import sunvane as sv
from sunvane._errors import quietly
from sunvane.results import print_table

MAST_FILE = DATA / "mast" / "mast_10min.csv.gz"
REFERENCE_FILE = DATA / "mast" / "merra2_hourly.csv.gz"
NORTH_BOOM = {"wind_speed": "Spd80mN", "wind_direction": "Dir78mS"}


def row_of(label: str, ours: float, peers: float) -> list[str]:
    return [label, f"{ours:.4f}", f"{peers:.4f}", f"{ours / peers - 1:+.2%}"]


def main() -> None:
    with quietly():
        result = sv.assess(sv.read_table(MAST_FILE, columns=NORTH_BOOM), reference=sv.read_table(REFERENCE_FILE))
    with tempfile.TemporaryDirectory() as folder:
        wasp_file = result.save(folder) / "wind.tab"
        peer = run_peer("mast.py", "energy", mast=str(MAST_FILE), reference=str(REFERENCE_FILE), table=str(wasp_file))
    summary = result.summary
    rows = [
        row_of("shear exponent, brightwind", summary["shear"]["exponent"], peer["shear_exponent"]),
        row_of("long-term mean, brightwind", summary["long_term"]["mean_speed"], peer["long_term_mean"]),
        row_of("mean of wind.tab, windkit", summary["mean_speed"], peer["table_mean"]),
    ]
    print_table("The north booms, with speeds in m/s", ["", "Sunvane", "peer", "off"], rows)


if __name__ == "__main__":
    main()
