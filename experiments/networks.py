"""TNARX on two real networks, each station left out in turn. Give `defaults` or `trainers` to run one half."""

import sys
import time

from _runs import DATA, run, scratch

from sunvane.results import print_table

BASELINES = ["terrain_regression", "inverse_distance", "nearest_station"]


def trained(network: str, *overrides: str) -> list[float | None]:
    folder, started = DATA / "networks" / network, time.perf_counter()
    keys = [f"data.path={folder / 'observations.csv'}", f"data.stations={folder / 'stations.csv'}"]
    keys += [f"terrain.dem={folder / 'dem.tif'}"] if (folder / "dem.tif").exists() else []
    result = run("train", "task=wind_speed", "model=tnarx", *keys, *overrides)
    scores = [
        result["test"],
        result.get("test_on_raster", {}),
        *(result["baselines"].get(name, {}) for name in BASELINES),
    ]
    return [
        *(own.get("mean_station_rmse") for own in scores),
        result["test"]["coverage"],
        time.perf_counter() - started,
    ]


def table(rows: dict[str, list[float | None]]) -> None:
    header = ["", "tnarx", "elevation from the raster", *BASELINES, "coverage", "s"]
    print_table(
        "Mean of the stations' test RMSE, in m/s or degrees", header, [[name, *row] for name, row in rows.items()]
    )


def defaults() -> None:
    rows = {"sw_germany": trained("sw_germany"), "netherlands": trained("netherlands")}
    table(rows | {"netherlands, direction": trained("netherlands", "task=wind_direction")})


def trainers() -> None:
    variants = {
        "ours, adam": [],
        "ours, lion": ["model.narx.trainer=lion"],
        "ours, untrained": ["model.narx.iterations=1", "model.narx.learning_rate=1e-9"],
        "the paper's, adam": ["experiment=lawan", "model.narx.trainer=adam", "model.narx.weight_decay=0.3"],
        "the paper's, lion": ["experiment=lawan"],
    }
    table({name: trained("netherlands", *keys) for name, keys in variants.items()})


if __name__ == "__main__":
    with scratch():
        for half in (defaults, trainers):
            if sys.argv[1:] in ([], [half.__name__]):
                half()
