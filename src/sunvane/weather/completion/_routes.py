"""Fill the sun or the wind by each route in turn, the best first."""

import math
from dataclasses import dataclass, replace

import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane._wording import site_setting, spelled
from sunvane.forecasting import Forecaster
from sunvane.resource import shear
from sunvane.timeseries import value_sources
from sunvane.weather.completion._adaptation import OutsideSeries, adapt
from sunvane.weather.completion._column import Column, Estimate
from sunvane.weather.completion._filling import RESOURCE_REACH_WEEKS, from_other_years, line_across_gaps, zero_at_night
from sunvane.weather.completion._formulas import from_sunshine, from_temperature
from sunvane.weather.completion._plan import CompletionPlan, Resource
from sunvane.weather.completion._reference import warn_of_wind_lag
from sunvane.weather.completion._settings import SOLAR, WIND, routes_setting
from sunvane.weather.completion._spread import with_usual_spread

_COLUMNS_OF_FORMULAS = {"sunshine": ["sunshine"], "temperature": ["temp_air", "temp_min", "temp_max"]}
_OPEN_GROUND_SHEAR = 1 / 7


@dataclass
class Filler:
    """`picked` is the model that won the comparison. `wind_height`, in m, may only become known from a route."""

    plan: CompletionPlan
    resource: Resource
    picked: Forecaster | None
    wind_height: float | None

    def fill(self) -> Column:
        """A copy of the resource's column, as whole as it can be made."""
        column = replace(self.resource.column, used=dict(self.resource.column.used))
        if self._is_wanted(column).any():
            self._fill_by_routes(column)
            if column.values.notna().any():
                self._fill_the_rest(column)
        self._warn_of_idle_models(column)
        return column

    def _fill_by_routes(self, column: Column) -> None:
        settings = self.plan.settings
        task = self.resource.task
        routes = settings.routes_of(task)
        if not settings.has_own_routes(task):
            # A formula is a last resort. The others are ranked by their errors, where measurements show them.
            rivals = [route for route in routes if route not in _COLUMNS_OF_FORMULAS]
            self._take(column, [estimate for route in rivals for estimate in self._estimates(route, column)])
            routes = [route for route in routes if route not in rivals]
        for route in routes:
            if not self._is_wanted(column).any():
                break
            estimates = self._estimates(route, column)
            if not estimates and settings.has_own_routes(task):
                raise SunvaneError(f"{routes_setting(task)} names {route}, but {_lack_of(route, column.name)}.")
            self._take(column, estimates)

    def _take(self, column: Column, estimates: list[Estimate]) -> None:
        if estimates and self.resource.task == SOLAR:
            column.fill(zero_at_night(column.timeline))
        for estimate in sorted(estimates, key=lambda one: math.inf if one.daily_rmse is None else one.daily_rmse):
            column.fill(estimate)

    def _fill_the_rest(self, column: Column) -> None:
        timeline = column.timeline
        task = self.resource.task
        ceiling = timeline.extraterrestrial if task == SOLAR else None
        line = line_across_gaps(column.values, timeline)
        column.fill(replace(line, values=line.values.clip(0, ceiling)))
        copies = from_other_years(column, timeline.scale_of(task), RESOURCE_REACH_WEEKS)
        column.fill(replace(copies, values=copies.values.clip(0, ceiling)))

    def _is_wanted(self, column: Column) -> pd.Series:
        return self.plan.span.is_wanted(column)

    def _estimates(self, route: str, column: Column) -> list[Estimate]:
        plan = self.plan
        resource = self.resource
        if route == "models":
            if resource.instruments is None or self.picked is None:
                return []
            return resource.instruments.estimates(self.picked, self._is_wanted(column), plan.settings.seed)
        estimates = []
        for series in self._outside_series(route):
            series = self._at_sites_height(series)
            estimates.append(
                adapt(series, resource.sound, plan.timeline, plan.settings, may_learn=route == "reference")
            )
        return estimates

    def _outside_series(self, route: str) -> list[OutsideSeries]:
        plan = self.plan
        task = self.resource.task
        if route == "saved_model":
            return self.resource.saved
        if route == "reference":
            if plan.reference is None or not plan.reference.has(task):
                return []
            if task == WIND:
                warn_of_wind_lag(plan.reference, self.resource.sound, plan.timeline)
            return [plan.reference.series_of(task)]
        if plan.record is None:
            return []
        readings = plan.span.readings(plan.record).filter(_COLUMNS_OF_FORMULAS[route]).dropna(axis=1, how="all")
        if readings.columns.empty or not self._has_position():
            return []
        if route == "sunshine":
            series = from_sunshine(readings, plan.timeline)
        else:
            series = from_temperature(readings, plan.timeline, plan.settings.coastal)
        if series is None:
            return []
        if series.timeline.step == "day":
            values = with_usual_spread(series.values, series.timeline, plan.settings.seed)
            series = replace(series, values=values, name=f"{series.name}, with the usual spread of days")
        return [series]

    def _has_position(self) -> bool:
        """A formula is not worth stopping for, unless it was asked for or there is nothing else to complete."""
        plan = self.plan
        site = plan.timeline.site
        if site.latitude is not None or plan.settings.has_own_routes(SOLAR):
            return True
        has_wind = WIND in plan.resources and plan.resources[WIND].column.values.notna().any()
        if has_wind:
            warn(f"No radiation is estimated from other instruments without {site_setting('latitude', 'longitude')}.")
        return not has_wind

    def _at_sites_height(self, series: OutsideSeries) -> OutsideSeries:
        """Measurements would correct the height too. Without any, a power law does."""
        if series.task != WIND or series.wind_height is None:
            return series
        if self.wind_height is None and self.resource.column.values.isna().all():
            self.wind_height = series.wind_height
        if self.wind_height in (None, series.wind_height):
            return series
        assert self.wind_height is not None
        values = shear.power_law(series.values, series.wind_height, self.wind_height, _OPEN_GROUND_SHEAR)
        name = f"{series.name}, taken from {series.wind_height:g} to {self.wind_height:g} m"
        return replace(series, values=pd.Series(values, series.values.index), name=name)

    def _warn_of_idle_models(self, column: Column) -> None:
        for series in self.resource.saved:
            if series.source not in column.used:
                warn(f"No {column.name} is taken from {series.name}, since measurements or better routes give it all.")


def warn_of_idle_settings(plan: CompletionPlan, columns: dict[str, Column]) -> None:
    """Name what the user gave, and no value came from."""
    sources = {source for column in columns.values() for source in column.used}
    settings = plan.settings
    uses_reference = value_sources.REFERENCE in sources
    if plan.reference is not None and not uses_reference:
        warn("No value is taken from the reference, since measurements or better routes give all that it has.")
    if settings.adaptation != "auto" and not uses_reference:
        warn("adaptation has no effect, as no value is taken from a reference.")
    if settings.coastal and value_sources.FAO56_TEMPERATURE not in sources:
        warn("coastal has no effect, as no radiation is estimated from the temperature range.")
    for task in settings.routes:
        has_gaps = task in plan.resources and plan.span.is_wanted(plan.resources[task].column).any()
        if settings.has_own_routes(task) and not has_gaps:
            warn(f"{routes_setting(task)} has no effect, as none of it is to be estimated.")


def _lack_of(route: str, name: str) -> str:
    lacks = {
        "models": f"no model can learn {name} from the other instruments here",
        "saved_model": "models holds no saved model for it",
        "reference": f"no {spelled('reference.path', 'reference')} with {name} was given",
        "sunshine": "the data have no sunshine",
        "temperature": "the data have no daily minimum and maximum temperatures, or hours to take them from",
    }
    return lacks[route]
