"""The keys of an outlook's result.json."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import pandas as pd

from sunvane.forecasting import Forecaster
from sunvane.outlook._clock import MAX_PAST_HOURS, age_in_hours, is_stale
from sunvane.outlook._shortfall import Supply
from sunvane.outlook._stations import StationForecast
from sunvane.timeseries import Site, Table, hours_of


def describe_forecast(
    models: Sequence[Forecaster], forecast: StationForecast, history: pd.DataFrame, site: Site, now: pd.Timestamp
) -> dict[str, Any]:
    step = models[0].step
    issued = forecast.latest_issue
    age_h = age_in_hours(issued, now, site)
    has_stale_history = any(_has_stale_history(model, history, issued) for model in models)
    return {
        "issued": issued.isoformat(),
        "age_hours": round(age_h, 3),
        "stale": is_stale(forecast.times, step, issued, age_h) or has_stale_history,
        "step": step,
        "steps": len(forecast.times),
        "start": forecast.times[0].isoformat(),
        "end": forecast.times[-1].isoformat(),
        "site": asdict(site),
        "models": [_describe_model(model, forecast, history) for model in models],
        "units": {name: fan.unit for name, fan in forecast.fans.items()},
        "notes": _notes_on_power_density(forecast, step),
    }


def with_supply(summary: dict[str, Any], supply: Supply, steps: Table, is_soc_given: bool) -> dict[str, Any]:
    notes = list(summary["notes"])
    soc = supply.summary["soc"]
    if soc is not None and not is_soc_given:
        notes.append(f"The battery is taken to start at soc={soc:g}. Give its real state of charge as soc=SHARE.")
    if supply.lacks_strategy:
        notes.append(
            "The design states no strategy, so it is run by load following. For another, give a design that size or "
            "simulate has found, or set dispatch.strategy in the case."
        )
    units = summary["units"] | {name: fan.unit for name, fan in supply.fans.items()}
    place = {"site": asdict(steps.site), "wind_height": steps.wind_height}
    return summary | supply.summary | place | {"units": units, "notes": notes}


def of_all_stations(summaries: dict[str, dict[str, Any]]) -> dict[str, Any]:
    """The summary of the station whose forecast is the oldest. It is stale if any station's is."""
    oldest = max(summaries.values(), key=lambda summary: summary["age_hours"])
    is_any_stale = any(summary["stale"] for summary in summaries.values())
    return oldest | {"stale": is_any_stale, "stations": [station for station in summaries if station]}


def _describe_model(model: Forecaster, forecast: StationForecast, history: pd.DataFrame) -> dict[str, Any]:
    last_measured = _last_measured(model, history)
    return {
        "model": model.name,
        "task": model.task.name,
        "target": model.target,
        "horizon": model.task.horizon,
        "interval": model.interval,
        "issued": forecast.issued[model.target].isoformat(),
        "last_measured": None if last_measured is None else last_measured.isoformat(),
    }


def _last_measured(model: Forecaster, history: pd.DataFrame) -> pd.Timestamp | None:
    return history[model.target].last_valid_index() if model.target in history else None


def _has_stale_history(model: Forecaster, history: pd.DataFrame, issued: pd.Timestamp) -> bool:
    """A new run of a weather model makes a new forecast, even when the station has long stopped."""
    last_measured = _last_measured(model, history)
    if model.task.horizon == 0 or last_measured is None:
        return False
    return bool(issued - last_measured > pd.Timedelta(hours=MAX_PAST_HOURS + hours_of(model.step)))


def _notes_on_power_density(forecast: StationForecast, step: str) -> list[str]:
    is_derived = "wind_power_density" in forecast.fans and "wind_power_density" not in forecast.issued
    if is_derived and not forecast.fans["wind_speed"].has_spread:
        return ["wind_power_density is too low: it is that of a steady wind, as the model has no interval."]
    if is_derived and hours_of(step) >= 24:
        return [f"wind_power_density is too low: a {step}'s mean speed hides the swings within it."]
    return []
