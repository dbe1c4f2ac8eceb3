"""How the best design and its cost change with prices, resources and the load."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from sunvane import plots
from sunvane._errors import SunvaneError, quietly, warn
from sunvane._parallel import parallel_map
from sunvane.results import Result, Section, TextTable, json_values
from sunvane.sizing._design import Design, Designs, design_in_row
from sunvane.sizing._display import format_number, format_size
from sunvane.sizing._optimum import find_optimum
from sunvane.sizing._variations import DEFAULT_FACTORS, Point, Vary, base_value, case_at, is_base_point, points_to_visit
from sunvane.sizing.case._case import Case, components_by_size
from sunvane.sizing.inputs._project import Project, Records, prepare_project
from sunvane.sizing.search._methods import Aim, SearchOutcome, SearchSettings, run_search
from sunvane.sizing.search._ranking import architectures, with_strategies
from sunvane.sizing.search._space import DesignSpace
from sunvane.sizing.search._verdict import bound_warnings, check_winner
from sunvane.timeseries import Site

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ENUMERATE_UP_TO_AT_EACH_POINT = 20_000  # design-years
_FIGURES = ["npc", "coe", "lpsp", "renewable_fraction", "fuel_litres"]


@dataclass(repr=False, eq=False)
class Sensitivity(Result):
    """What `sensitivity` returns. Money is in the case's currency.

    Attributes
    ----------
    summary : the keys of the command's result.json: the base case's `design` and `npc`, and the `points`.
    case, design : the base case, and its best design.
    points : a row for each point, with the best design's sizes and figures, and `npc_change` as a share of the base
        NPC. They are NaN where nothing is `feasible`. The first columns are `varied`, `value` and `factor` or, in a
        two-way analysis, the two variables.
    two_way : whether the points are pairs of values.

    Examples
    --------
    >>> case = sv.Case.example("lundu").with_changes({"turbine.search": None})
    >>> result = sv.sensitivity(case, vary=["battery_price"], factors=[0.9, 1.1])
    >>> result.points["npc_change"].round(3).tolist()
    [-0.028, 0.028]
    >>> figure = result.plot_npc()
    """

    _command = "sensitivity"
    _file_patterns = ("sensitivity.csv", "sensitivity.png")

    summary: dict[str, Any]
    case: Case
    design: Design
    points: pd.DataFrame
    two_way: bool

    def plot_npc(self) -> "Figure":
        """The best design's net present cost at each point: a line for each variable, or a map of two."""
        if self.two_way:
            return plots.plot_two_way(self.points, self.case.currency)
        return plots.plot_one_way(self.points, self.case.currency)

    def _sections(self) -> list[Section]:
        first, second, *_ = self.points.columns
        sizes = [name for name, component in components_by_size(self.case).items() if component]
        rows = []
        for _, point in self.points.iterrows():
            label = format_size(point[first]) if self.two_way else point[first]
            npc = point["npc"] if point["feasible"] else "infeasible"
            numbers = [format_size(point[name]) for name in (second, *sizes)]
            rows.append([label, *numbers, npc, format_number(point["npc_change"], "+.2%")])
        base_npc = f"{self.summary['npc']:,.0f} {self.case.currency}"
        title = f"{self.case.name}: the best design at each point. The base NPC is {base_npc}."
        return [TextTable(title, [first, second, *sizes, "NPC", "change"], rows)]

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"sensitivity": self.points}

    def _figures(self) -> dict[str, Callable[[], "Figure"]]:
        return {"sensitivity": self.plot_npc}


def sensitivity(
    case: Case,
    weather: Records | None = None,
    vary: Vary = None,
    *,
    factors: Sequence[float] = DEFAULT_FACTORS,
    two_way: bool = False,
    load: Records | None = None,
    site: Site | None = None,
    search: str = "auto",
    seed: int = 0,
) -> Sensitivity:
    """Size the case again for other values of some of its numbers.

    Parameters
    ----------
    case, weather, load, site, search, seed : as for `size`.
    vary : names with their values, as in `{"fuel_price": [1.2, 1.8]}`, or a list of names, whose values come from
        `factors`. None is the case's resources, main prices and load. A name is a key of the case, such as
        "battery.life_years", or one of "sun", "wind", "load", "fuel_price", "discount_rate", "pv_price",
        "turbine_price", "battery_price", "converter_price" and "generator_price". The first three are factors. A
        price is the capital, and the replacement and the yearly upkeep change in proportion to it.
    factors : what the case's own value of each listed name is multiplied by.
    two_way : whether to try every pair of values of two names, in place of one name at a time.

    Returns
    -------
    A `Sensitivity`, whose `.points` has the best design and its figures at each point.

    Examples
    --------
    >>> case = sv.Case.example("lundu").with_changes({"turbine.search": None})
    >>> result = sv.sensitivity(case, vary={"economics.years": [10, 20]})
    >>> result.points["factor"].tolist()
    [0.5, 1.0]
    """
    settings = SearchSettings(search, seed=seed)
    if two_way not in (True, False):
        raise SunvaneError(f"two_way must be True or False, not {two_way!r}.")
    project = prepare_project(case, weather, load, site, seed)
    case = project.case
    points = points_to_visit(case, vary, factors, two_way)
    simulator = project.simulator()
    for point in points:
        DesignSpace.of(case_at(case, point), simulator.hours)  # every point is checked before the first search

    base = find_optimum(simulator, settings).outcome
    check_winner(base)
    starts = Designs.from_columns(architectures(case, base.ranking))
    point_settings = SearchSettings(search, _ENUMERATE_UP_TO_AT_EACH_POINT, seed=seed)
    size_at = partial(_size_at_point, project, point_settings, starts, replace(base, ranking=base.ranking.head(1)))
    optima = pd.DataFrame(list(parallel_map(size_at, points, "Sizing at each point")))
    _warn_of_new_bounds(base, points, optima.pop("bounds"))

    labels = pd.DataFrame(points) if two_way else _one_way_labels(case, points)
    table = pd.concat([labels, optima], axis=1)
    table["npc_change"] = table["npc"] / base.best["npc"] - 1
    design = design_in_row(case, base.best)
    summary = {
        **project.summary(),
        "design": design.to_dict(case),
        "npc": base.best["npc"],
        "currency": case.currency,
        "points": table.to_dict("records"),
    }
    return Sensitivity(json_values(summary), case, design, table, two_way)


def _size_at_point(
    project: Project, settings: SearchSettings, starts: Designs, base: SearchOutcome, point: Point
) -> dict[str, Any]:
    """The best design's sizes, figures and warnings of `bounds`, searched from the base's best of each architecture."""
    case = case_at(project.case, point)
    outcome = base
    if not is_base_point(project.case, point):
        with quietly():  # the base case has given the same warnings
            outcome = run_search(project.with_case(case).simulator(), settings, starts, Aim.WINNER_NEAR_STARTS)
    winner = with_strategies(outcome.ranking.head(1))
    columns = list(winner.filter([*components_by_size(case), "strategy", "set_point", *_FIGURES]))
    if not outcome.best["feasible"]:
        return {"feasible": False, "architecture": None, **dict.fromkeys(columns, np.nan), "bounds": []}
    best = architectures(case, winner).iloc[0]
    return {"feasible": True, **best[["architecture", *columns]].to_dict(), "bounds": bound_warnings(outcome)}


def _warn_of_new_bounds(base: SearchOutcome, points: list[Point], messages_by_point: pd.Series) -> None:
    """Many points may end on the same bound, and each is named once."""
    given = set(bound_warnings(base))
    for point, messages in zip(points, messages_by_point, strict=True):
        for message in messages:
            if message not in given:
                given.add(message)
                values = " and ".join(f"{variable}={value:g}" for variable, value in point.items())
                warn(f"At {values}: {message}")


def _one_way_labels(case: Case, points: list[Point]) -> pd.DataFrame:
    rows = []
    for point in points:
        for variable, value in point.items():
            factor = value / (base_value(case, variable) or np.nan)
            rows.append({"varied": variable, "value": value, "factor": factor})
    return pd.DataFrame(rows)
