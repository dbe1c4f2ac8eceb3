"""What a model's errors cost: size a system on its predictions, and run that design on the measurements."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd

from sunvane import plots
from sunvane._errors import SunvaneError, quietly
from sunvane._wording import spelled
from sunvane.results import Result, Section, json_values
from sunvane.sizing import (
    Case,
    Design,
    best_design,
    case_site,
    changed_synthesis_keys,
    check_weather,
    checked_copy,
    design_figures,
    designs_table,
    refuse_worst_month,
    synthesis_settings,
)
from sunvane.timeseries import HOURS_PER_YEAR, Site, Table, TableLike, count_whole_years
from sunvane.weather import PredictionsLike, WeatherInputs, YearsSettings, assemble_weather, gather_inputs

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FIGURES = ["npc", "coe", "lpsp", "assured_lpsp", "fuel_litres"]
_LABELS = {"promised": "sized on predictions", "real": "the same, on measurements", "best": "sized on measurements"}


@dataclass(repr=False, eq=False)
class CostOfError(Result):
    """What sizing on a model's predictions comes to. `cost_of_error` makes it.

    Attributes
    ----------
    summary : the keys of the result.json of `sunvane cost`. `extra_cost` is the design's NPC on the measurements
        above that of the best design for them, as a share. `real_lpsp` is its LPSP there, as the case's limit counts
        it: by default, the level that 90 % of the years stay under. `real_mean_lpsp` is that of the mean year.
    design : the one that was sized on the predictions.
    best_design : the one that was sized on the measurements.
    figures : the sizes, costs and reliability of three runs. "promised" is `design` on the predictions, "real" is
        `design` on the measurements, and "best" is `best_design` on the measurements.
    case : the case that was sized.
    """

    _command: ClassVar[str] = "cost"
    _file_patterns: ClassVar[tuple[str, ...]] = ()

    summary: dict[str, Any]
    design: Design
    best_design: Design
    figures: pd.DataFrame
    case: Case

    def plot_designs(self) -> "Figure":
        """The NPC of the three runs, and their LPSP beside the limit."""
        labelled = self.figures.rename(index=_LABELS)
        return plots.plot_cost_of_error(labelled, self.case.constraints.max_lpsp, self.case.currency)

    def _sections(self) -> list[Section]:
        designs = [self.design, self.design, self.best_design]
        title = f"Costs in {self.case.currency}"
        sentence = (
            f"The predictions cost {self.summary['extra_cost']:+.1%}. Their design's real LPSP is "
            f"{self.summary['real_lpsp']:.2%}, against a limit of {self.case.constraints.max_lpsp:.2%}."
        )
        return [designs_table(self.case, designs, self.figures, title, list(_LABELS.values())), sentence]


@dataclass
class DesignFinder:
    """Sizes one case on several weathers. It searches only once for each, however many models share it."""

    case: Case
    load: TableLike | None
    search: str
    seed: int
    _by_weather: dict[str, Design] = field(default_factory=dict)

    def best_for(self, weather: Table) -> Design:
        if weather.digest() not in self._by_weather:
            self.remember(weather, best_design(self.case, weather, load=self.load, search=self.search, seed=self.seed))
        return self._by_weather[weather.digest()]

    def remember(self, weather: Table, design: Design) -> None:
        self._by_weather[weather.digest()] = design

    def figures_on(self, weather: Table, designs: list[Design]) -> pd.DataFrame:
        return design_figures(self.case, weather, designs, load=self.load, seed=self.seed)


def cost_of_error(
    case: Case,
    data: Table | pd.DataFrame | None = None,
    *,
    solar: "PredictionsLike | None" = None,
    wind: "PredictionsLike | None" = None,
    power_density: "PredictionsLike | None" = None,
    load: Table | pd.DataFrame | None = None,
    site: Site | None = None,
    wind_height: float | None = None,
    station: str | None = None,
    years: int | None = None,
    residuals: bool = True,
    block_days: int = 7,
    search: str = "auto",
    seed: int = 0,
) -> CostOfError:
    """Size a system on the predictions of the test rows, and run that design on their measurements.

    The test rows must span a year. The best design for the measurements is sized in the same way, on as many years,
    so a perfect model costs nothing. Both designs are then run on every measured year, once.

    Parameters
    ----------
    case, load, search : as for `size`.
    data, solar, wind, power_density, site, wind_height, station, years, residuals, block_days, seed :
        as for `weather_years`.

    Returns
    -------
    A `CostOfError`. Its summary has `extra_cost` and `real_lpsp`, both as shares.

    Examples
    --------
    >>> hours = sv.read_builtin("miami")
    >>> sun = sv.cross_validate(sv.Forecaster("solar", "climatology"), hours, "blocks", rank_instruments=False)
    >>> case = sv.Case.example("village").with_changes({"turbine": None, "generators": []})
    >>> result = sv.cost_of_error(case, hours, solar=sun)
    >>> abs(result.summary["extra_cost"]) < 0.05
    True
    """
    case = checked_copy(case)
    refuse_worst_month(case)
    settings = YearsSettings(years, residuals, block_days, seed, synthesis_settings(case))
    sources = {"solar": solar, "wind": wind, "power_density": power_density}
    inputs = gather_inputs(
        data, sources, station=station, site=site, wind_height=wind_height, case_site=case_site(case)
    )
    return price_errors(inputs, settings, DesignFinder(case_for_made_hours(case), load, search, abs(seed)))


def case_for_made_hours(case: Case) -> Case:
    """The case without its settings for making hours, which have done their work and would only draw a warning."""
    return case.with_changes(changed_synthesis_keys(case))


def price_errors(inputs: WeatherInputs, settings: YearsSettings, finder: DesignFinder) -> CostOfError:
    inputs = rows_to_price(inputs)
    with quietly():  # the predictions draw the same warnings
        measured = assemble_weather(inputs, replace(settings, years=None), "observed").table
    _require_a_year(measured)
    predicted = assemble_weather(inputs, settings)
    check_weather(finder.case, predicted.table)
    with quietly():
        measured_alike = assemble_weather(inputs, settings, "observed").table

    design = finder.best_for(predicted.table)
    best = finder.best_for(measured_alike)
    figures = pd.concat([finder.figures_on(predicted.table, [design]), finder.figures_on(measured, [design, best])])
    figures.index = pd.Index(list(_LABELS))

    real = figures.loc["real"]
    best_npc = figures.loc["best", "npc"]
    summary = {
        "extra_cost": real["npc"] / best_npc - 1,
        "extra_npc": real["npc"] - best_npc,
        "real_lpsp": real["assured_lpsp"],
        "real_assured_lpsp": real["assured_lpsp"],
        "real_mean_lpsp": real["lpsp"],
    }
    for name, sizes in {"promised": design, "real": design, "best": best}.items():
        summary[name] = {"design": sizes.to_dict(finder.case), **figures.loc[name, _FIGURES].to_dict()}
    summary |= {
        "currency": finder.case.currency,
        "measured_years": count_whole_years(len(measured.frame)),
        "sources": predicted.sources,
    }
    return CostOfError(json_values(summary), design, best, figures, finder.case)


def rows_to_price(inputs: WeatherInputs) -> WeatherInputs:
    """The test rows that have both a prediction and a measurement."""
    if not inputs.predictions:
        raise SunvaneError("There are no predictions to price. Give solar or wind.")
    predictions = {}
    for name, run in inputs.tested().predictions.items():
        if "observed" not in run.rows or run.rows["observed"].isna().all():
            remedy = spelled("a folder of train", "a result of cross_validate")
            raise SunvaneError(f"The {name} predictions have no measurements beside them. Give {remedy}.")
        predictions[name] = replace(run, rows=run.rows.dropna(subset=["observed", "predicted"]))
    return replace(inputs, predictions=predictions)


def _require_a_year(measured: Table) -> None:
    hours = len(measured.frame)
    if hours < HOURS_PER_YEAR:
        remedy = spelled("Raise split.test, or use split=blocks", "Raise the split's test, or use split='blocks'")
        raise SunvaneError(f"The test rows cover {hours // 24} days, not a year. {remedy}.")
