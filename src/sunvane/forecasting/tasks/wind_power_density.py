"""Mean wind power density, learned as the energy pattern factor."""

from dataclasses import replace

import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.forecasting._requirements import TooFewRowsError, require_column
from sunvane.forecasting.features import Feature
from sunvane.forecasting.tasks._kind import Physics, TaskKind
from sunvane.resource import air
from sunvane.timeseries import Table, hours_of, own_columns, resample

_PERIOD_CODES = {"week": "W", "month": "M"}  # as pandas names them
_SHORT_PERIODS = ("hour", "day")
_MIN_COVERAGE = 0.8


def _cubic_law(rows: pd.DataFrame) -> pd.Series:
    """The power density of a steady wind at the mean speed, in W/m²."""
    return pd.Series(air.wind_power_density(rows["wind_speed"]), rows.index)


def _prepare(table: Table, step: str | None) -> Table:
    """A table without power density has it built by month, unless another period is wanted."""
    has_density = "wind_power_density" in table.frame
    if not has_density:
        require_column(table, "wind_speed", "Wind power density")
        step = step or "month"
    if step is not None and hours_of(step) <= 24:
        return _by_short_period(table, step)
    if step is None or step not in _PERIOD_CODES or step == table.step:
        return table
    if table.step_hours > 24:
        raise SunvaneError(f"Power density by {step} needs daily or shorter steps, not rows by {table.step}.")
    require_column(table, "wind_speed", f"Power density by {step}")
    return _means_by_period(table.measured(), step)


def _by_short_period(table: Table, step: str) -> Table:
    """Every column is kept, as the other instruments tell of the coming hours and days."""
    if "wind_power_density" in table.frame and table.step == step:
        return table
    if table.step_hours > hours_of(step):
        raise SunvaneError(f"Power density by {step} needs steps that are no longer, not rows by {table.step}.")
    table = table.measured()
    return resample(replace(table, frame=_with_density(table.frame, table.step)), step, _MIN_COVERAGE)


def _with_density(frame: pd.DataFrame, step: str) -> pd.DataFrame:
    if "wind_power_density" in frame:
        return frame
    if step == "day":
        warn("Power density was built from daily mean speeds. They hide the swings within a day, so it is too low.")
    return frame.assign(wind_power_density=air.wind_power_density(frame["wind_speed"]))


def _forecast_features(learned: str, shortest_lead_h: float) -> tuple[Feature, ...]:
    """The cube of the speed is spiky, so the speed itself is the steadier sign."""
    return (Feature("wind_speed_last"),)


def _means_by_period(table: Table, period: str) -> Table:
    """Mean speed and power density by week or month. Periods with too few of their steps are left out."""
    own_numbers = table.frame[own_columns(table)].select_dtypes("number")
    wind = _with_density(table.frame, table.step).filter(["wind_speed", "wind_power_density", *own_numbers])
    local_times = table.frame["time"].dt.tz_localize(None)
    period_starts = local_times.dt.to_period(_PERIOD_CODES[period]).dt.start_time
    keys = [table.frame["station"], period_starts] if table.stations else [period_starts]
    periods = wind.groupby(keys)
    means = periods.mean().reset_index()

    days = means["time"].dt.days_in_month if period == "month" else 7
    measured_h = periods["wind_speed"].count().to_numpy() * table.step_hours
    is_covered = measured_h / (24 * days) >= _MIN_COVERAGE
    if not is_covered.any():
        raise TooFewRowsError(
            f"Too few rows: no {period} has wind speed for {100 * _MIN_COVERAGE:.0f} % of its steps. "
            "Give a longer record."
        )
    return replace(table, frame=means[is_covered].reset_index(drop=True), step=period)


TASK = TaskKind(
    name="wind_power_density",
    target="wind_power_density",
    features=(Feature("wind_speed"), Feature("season_sin"), Feature("season_cos")),
    raw_features=(Feature("wind_speed"),),
    gives_away=("wind_power_density",),
    physics=Physics(
        ratio="pattern_factor",
        scale=_cubic_law,
        explanation="The prediction is pattern_factor times ½ × 1.225 kg/m³ × wind_speed³.",
        sources=("wind_speed",),
    ),
    depends_on_height=True,
    periods=(*_SHORT_PERIODS, *_PERIOD_CODES),
    prepare=_prepare,
    follows_wind=True,
    forecast_features=_forecast_features,
)
