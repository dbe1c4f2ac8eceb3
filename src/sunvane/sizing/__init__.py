"""Hourly simulation, costs and search of off-grid systems. The commands `simulate` and `size` are its interface."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.sizing._case import GENERATORS, Case
    from sunvane.sizing._cash_flow import against_diesel, cash_flow
    from sunvane.sizing._grid import RANKED, architectures, pareto
    from sunvane.sizing._hours import hourly_inputs
    from sunvane.sizing._records import by_hour, column, whole_years
    from sunvane.sizing._search import judge, missed, search
    from sunvane.sizing._sensitivity import usual_names, value_of, varied
    from sunvane.sizing._simulation import HOURS_A_YEAR, Simulator
    from sunvane.sizing._uncertainty import by_year, one_year_optimum, share_met
else:
    __getattr__, __dir__ = lazy_imports(__name__)
