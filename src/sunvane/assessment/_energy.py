"""What turbines would make in a year, and how sure that is."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from sunvane._checks import require_share
from sunvane.assessment._climate import recorded_february_days, seasonal_weights
from sunvane.assessment._site_wind import SiteWind
from sunvane.generation import PowerCurve, turbine_power_kw
from sunvane.resource import weibull
from sunvane.timeseries import HOURS_PER_YEAR

DEFAULT_HUB_HEIGHT_M = 30.0

_Z_90 = 1.2816  # 90 % of a normal distribution lies above its mean less so many standard deviations
_PROJECT_YEARS = 20
_SPEED_NUDGE = 0.03  # the share by which the speeds are changed, to find how the energy follows them


@dataclass
class Uncertainty:
    """The standard deviations behind P90, as shares.

    Attributes
    ----------
    measurement : of the measured speed.
    yearly : of one year's mean speed.
    shear : of the shear exponent. It is not relative: 0.05 makes an exponent of 0.14 mean 0.09 to 0.19.
    power_curve : of the energy.

    Examples
    --------
    Without any uncertainty, P90 is P50:

    >>> from sunvane.assessment import Uncertainty
    >>> certain = Uncertainty(measurement=0, yearly=0, shear=0, power_curve=0)
    >>> turbines = sv.assess(sv.read_builtin("miami"), shear=0.14, uncertainty=certain).turbines
    >>> turbines["p90_kwh"].equals(turbines["p50_kwh"])
    True
    """

    measurement: float = 0.03
    yearly: float = 0.06
    shear: float = 0.05
    power_curve: float = 0.05

    def __post_init__(self) -> None:
        require_share(self, "measurement", "yearly", "shear", "power_curve")


@dataclass
class YieldModel:
    """What the yields of all turbines at a site rest on.

    Attributes
    ----------
    weibull_k, weibull_c : the fit of the measured speeds.
    record_years : how many years of record the mean speed is worth.
    """

    wind: SiteWind
    weibull_k: float
    weibull_c: float
    record_years: float
    losses: float
    uncertainty: Uncertainty

    def __post_init__(self) -> None:
        times = self.wind.hourly_speeds.index
        # So that whole years give exactly the energy that a simulation of their hours does.
        self._weights = seasonal_weights(times, recorded_february_days(times))

    def table(self, curves: Mapping[str, PowerCurve]) -> pd.DataFrame:
        """A row for each turbine, the highest capacity factor first. Energies are in kWh a year."""
        rows = {name: self._figures(curve) for name, curve in curves.items()}
        table = pd.DataFrame(rows).T.rename_axis("turbine")
        return table.sort_values("capacity_factor", ascending=False, kind="stable")

    def _figures(self, curve: PowerCurve) -> dict[str, float]:
        hub_height_m = curve.hub_height or DEFAULT_HUB_HEIGHT_M
        speed_ratio = self.wind.long_term_ratio(hub_height_m)
        hub_speeds = speed_ratio * self.wind.hourly_speeds.to_numpy()
        air_density = self.wind.density_for_turbine(hub_height_m)

        def mean_kw(speed_factor: float) -> float:
            return float(self._weights @ turbine_power_kw(curve, speed_factor * hub_speeds, air_density))

        gross_kw = mean_kw(1)
        p50_kwh = HOURS_PER_YEAR * gross_kw * (1 - self.losses)
        sensitivity = 0.0  # the relative change of the energy, for each relative change of the speed
        if gross_kw > 0:
            sensitivity = (mean_kw(1 + _SPEED_NUDGE) - mean_kw(1 - _SPEED_NUDGE)) / (2 * _SPEED_NUDGE) / gross_kw

        figures = {
            "hub_height": hub_height_m,
            "rated_kw": curve.rated_kw,
            "gross_capacity_factor": gross_kw / curve.rated_kw,
            "capacity_factor": p50_kwh / HOURS_PER_YEAR / curve.rated_kw,
            "p50_kwh": p50_kwh,
            "p90_kwh": p50_kwh * self._p90_share(sensitivity, hub_height_m, years_ahead=_PROJECT_YEARS),
            "p90_one_year_kwh": p50_kwh * self._p90_share(sensitivity, hub_height_m, years_ahead=1),
        }
        if curve.cut_in is not None and curve.rated_speed and curve.cut_out:
            scale = speed_ratio * self.weibull_c
            closed_form = weibull.capacity_factor(self.weibull_k, scale, curve.cut_in, curve.rated_speed, curve.cut_out)
            figures["weibull_capacity_factor"] = float(closed_form)
        return figures

    def _p90_share(self, sensitivity: float, hub_height_m: float, years_ahead: int) -> float:
        """P90 over P50, for the mean energy of the years ahead. The errors are independent and normal."""
        uncertainty = self.uncertainty
        speed_deviation = math.hypot(
            uncertainty.measurement,
            uncertainty.shear * math.log(hub_height_m / self.wind.profile.height),
            uncertainty.yearly / math.sqrt(self.record_years),
            uncertainty.yearly / math.sqrt(years_ahead),
        )
        energy_deviation = math.hypot(sensitivity * speed_deviation, uncertainty.power_curve)
        return max(1 - _Z_90 * energy_deviation, 0)
