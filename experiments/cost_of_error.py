"""Size on the later years' predictions, and run on their measurements. Names of cases narrow the run."""

import sys
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import pandas as pd
from _runs import DATA, PLAIN_VILLAGE, file_of, site_of

import sunvane as sv
from sunvane.forecasting import CrossValidation
from sunvane.results import print_table
from sunvane.study import CostOfError

CHANGES = {
    "load.path": str(DATA / "load" / "el_espino_5min.csv"),
    "constraints.max_lpsp": 0.05,
    "pv.search": {"min": 0, "max": 900, "step": 2},
    "battery.search": {"min": 0, "max": 150, "step": 1},
    "converter.search": {"min": 10, "max": 25, "step": 5},
}
SOLAR_ONLY = {"turbine": None, "generators": []}
SEEDS = 5


@dataclass
class Trial:
    station: str
    has_wind: bool = False
    split: sv.Split = field(default_factory=sv.Split)
    simple_model: str = "angstrom_prescott"


TRIALS = {
    "basel": Trial("basel"),
    "lugano": Trial("lugano"),
    "sion": Trial("sion"),
    "mannheim": Trial("mannheim"),
    "mannheim, wind and generator": Trial("mannheim", has_wind=True),
    # Floresta has no sunshine. Its last year is the test, and has few gaps.
    "floresta, hours": Trial("floresta", split=sv.Split(test=8784), simple_model="ridge"),
}


def train(trial: Trial, table: sv.Table, solar_model: str, wind_model: str) -> dict[str, CrossValidation]:
    models = {"solar": sv.Forecaster("solar", solar_model)}
    if trial.has_wind:
        models["wind"] = sv.Forecaster("wind_speed", wind_model)
    return {
        name: sv.cross_validate(model, table, trial.split, rank_instruments=False) for name, model in models.items()
    }


def with_monthly_means(result: CrossValidation) -> CrossValidation:
    """Each month's measured mean in place of the predictions, for each hour of the day."""
    rows = result.predictions
    times = rows["time"].dt
    means = rows.groupby([times.year, times.month, times.hour])["observed"].transform("mean")
    return replace(result, predictions=rows.assign(predicted=means))


def price(trial: Trial) -> list[str]:
    table = sv.read_table(file_of(trial.station), site=site_of(trial.station), wind_height=10)
    case = sv.Case.from_yaml(PLAIN_VILLAGE).with_changes(CHANGES if trial.has_wind else CHANGES | SOLAR_ONLY)
    anfis = train(trial, table, "anfis", "anfis")
    simple = train(trial, table, trial.simple_model, "ridge")
    monthly = {name: with_monthly_means(result) for name, result in anfis.items()}
    return [
        over_seeds([sv.cost_of_error(case, table, **anfis, seed=seed) for seed in range(SEEDS)]),
        over_seeds([sv.cost_of_error(case, table, **anfis, years=10, seed=seed) for seed in range(SEEDS)]),
        in_words(sv.cost_of_error(case, table, **anfis, residuals=False).summary),
        in_words(sv.cost_of_error(case, table, **simple, residuals=False).summary),
        in_words(sv.cost_of_error(case, table, **monthly, residuals=False).summary),
    ]


def in_words(figures: Mapping[str, float]) -> str:
    return f"{figures['extra_cost']:+.1%}, {figures['real_lpsp']:.1%}"


def over_seeds(results: list[CostOfError]) -> str:
    """The errors are drawn at random, and one draw can be far from the next."""
    figures = pd.DataFrame([result.summary for result in results])[["extra_cost", "real_lpsp"]]
    costs = figures["extra_cost"]
    return f"{in_words(figures.mean())} ({costs.min():+.1%} to {costs.max():+.1%})"


if __name__ == "__main__":
    warnings.simplefilter("ignore", sv.SunvaneWarning)
    rows = [[name, *price(TRIALS[name])] for name in sys.argv[1:] or TRIALS]
    header = ["", "with residuals", "ten years of them", "raw predictions", "Ångström-Prescott", "monthly means"]
    print_table("Extra cost, and real LPSP in the worst year, for a limit of 5 %", header, rows)
