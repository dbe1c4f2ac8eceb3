"""The coming hours, as `sunvane forecast` prints and saves them."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from sunvane import plots
from sunvane.outlook._clock import format_age, format_time
from sunvane.outlook._fan import Fan
from sunvane.results import Result, Section, TextTable
from sunvane.timeseries import by_station, hours_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MAX_PRINTED_ROWS = 12  # of each station
_MAX_SHOWN_STATIONS = 3
_PRINTED_WITH_A_SYSTEM = ("pv_kw", "wind_kw", "load_kw", "soc", "shortfall_chance")
_MIN_PLOTTED_HISTORY = 6  # steps


@dataclass(frozen=True, eq=False)
class StationFans:
    """What is drawn for one station. `history` has the measurements before the forecast, indexed by time."""

    weather: list[Fan]
    system: list[Fan]
    history: pd.DataFrame


@dataclass(repr=False, eq=False)
class Outlook(Result):
    """The forecast of the coming steps. `forecast` makes one.

    Attributes
    ----------
    summary : when it was `issued`, its `age_hours`, whether it is `stale`, and the `units` of its columns. With a case,
        also the `shortfall_chance` of the whole period and the `expected_unmet_kwh`.
    forecast : a row for each coming step, as in forecast.csv.

    Examples
    --------
    >>> hours = sv.read_builtin("miami")
    >>> model = sv.Forecaster("wind_speed", "ridge", horizon=3).fit(hours)
    >>> outlook = sv.forecast(model, hours, issued=hours.frame["time"].iloc[4000])
    >>> outlook.forecast.columns[:4].tolist()
    ['time', 'wind_speed', 'wind_speed_lower', 'wind_speed_upper']
    >>> figure = outlook.plot_fan()
    """

    _command = "forecast"
    _file_patterns = ("forecast.csv", "forecast.png")

    summary: dict[str, Any]
    forecast: pd.DataFrame
    _stations: dict[str, StationFans]

    def plot_fan(self) -> "Figure":
        """Each quantity with its bands, after its last measurements. Of several stations, the first three are drawn."""
        columns = []
        for station, fans in list(self._stations.items())[:_MAX_SHOWN_STATIONS]:
            history = self._recent(fans)
            columns.append([_panel(fan, station, history) for fan in fans.weather])
            if fans.system:
                columns.append([_panel(fan, "", history) for fan in fans.system if fan.quantiles.any(axis=None)])
        chance = self.forecast.set_index("time").get("shortfall_chance") if self._has_system else None
        return plots.plot_fans(columns, chance, self._title())

    @property
    def _has_system(self) -> bool:
        return "design" in self.summary

    def _recent(self, fans: StationFans) -> pd.DataFrame:
        times = fans.weather[0].columns.index
        steps = max(len(times), _MIN_PLOTTED_HISTORY)
        start = times[0] - pd.Timedelta(hours=steps * hours_of(self.summary["step"]))
        return fans.history[fans.history.index >= start]

    def _title(self) -> str:
        issued = pd.Timestamp(self.summary["issued"])
        zone = f" {issued.tzname()}" if issued.tz else ""
        return f"Forecast issued {format_time(issued, self.summary['step'])}{zone}"

    def _sections(self) -> list[Section]:
        age = f", {format_age(self.summary['age_hours'])} ago" if self.summary["age_hours"] >= 1 else ""
        sections: list[Section] = [f"{self._title()}{age}: {self.summary['steps']} step(s) by {self.summary['step']}."]
        stations = by_station(self.forecast)
        for station, rows in list(stations.items())[:_MAX_SHOWN_STATIONS]:
            sections.append(self._short_table(station, rows))
        if len(stations) > _MAX_SHOWN_STATIONS:
            sections.append(f"\nThe table of the forecast has {len(stations) - _MAX_SHOWN_STATIONS} more station(s).")
        if self._has_system and self.summary["shortfall_chance"] is not None:
            sections.append(
                f"\nChance of running short in this period: {100 * self.summary['shortfall_chance']:.1f} %. "
                f"Expected unmet energy: {self.summary['expected_unmet_kwh']:,.1f} kWh."
            )
        return sections + self.summary["notes"]

    def _short_table(self, station: str, rows: pd.DataFrame) -> TextTable:
        units = self.summary["units"]
        names = [model["target"] for model in self.summary["models"]]
        if self._has_system:
            names += [name for name in _PRINTED_WITH_A_SYSTEM if name in rows and name not in names]
        elif len(units) == 1:
            names += [f"{names[0]}_lower", f"{names[0]}_upper"]
        else:
            names = list(units)
        stride = math.ceil(len(rows) / _MAX_PRINTED_ROWS)
        shown = rows.iloc[::stride]
        lines = []
        for time, values in zip(shown["time"], shown[names].to_numpy(float).tolist(), strict=True):
            lines.append([format_time(time, self.summary["step"]), *values])
        title_parts = [station] if station else []
        title_parts += [
            f"{name} in {units[name]}" for name in names if units.get(name) and name not in _PRINTED_WITH_A_SYSTEM
        ]
        if stride > 1:
            title_parts.append(f"one step in {stride}")
        return TextTable(", ".join(title_parts), ["", *names], lines)

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {"forecast": self.forecast}

    def _figures(self) -> dict[str, Callable[[], "Figure"]]:
        return {"forecast": self.plot_fan}


def _panel(fan: Fan, station: str, history: pd.DataFrame) -> "plots.FanPanel":
    states_unit = fan.name.lower().rstrip(")]").endswith(fan.unit.lower())
    title = ", ".join(part for part in (station, fan.name, "" if states_unit else fan.unit) if part)
    return plots.FanPanel(title, fan.columns["predicted"], fan.quantiles, history.get(fan.name))
