"""What turbines would make, and how sure that is."""

import math
from dataclasses import dataclass

import numpy as np

from sunvane._checks import within
from sunvane._errors import SunvaneError
from sunvane.generation import Curve

_Z90, _PROJECT_YEARS = 1.2816, 20


@dataclass
class Uncertainty:
    """Standard deviations, as shares. The first two are of the speed, and `shear` is of the exponent itself."""

    measurement: float = 0.03
    yearly: float = 0.06
    shear: float = 0.05
    power_curve: float = 0.05

    def __post_init__(self) -> None:
        within(self, "measurement yearly shear power_curve", 0, 1)


def yearly_energy(
    curve: Curve,
    speeds: np.ndarray,
    weights: np.ndarray,
    density: np.ndarray,
    losses: float,
    uncertainty: Uncertainty,
    years: float,
    height_ratio: float,
) -> dict[str, float]:
    """`speeds` are at the hub, and `years` is how many the mean speed rests on. Energies are in kWh a year."""
    if not 0 <= losses < 1:
        raise SunvaneError(f"losses must be a share from 0 to under 1, not {losses:g}.")
    rated_kw = curve.figures["rated_kw"]

    def mean_kw(scale: float) -> float:
        # Thin air slows the way up the curve, but does not lower its top (IEC 61400-12-1).
        return float(weights @ curve.power_kw(scale * speeds * (density / 1.225) ** (1 / 3)))

    gross_kw = mean_kw(1)
    sensitivity = (mean_kw(1.03) - mean_kw(0.97)) / 0.06 / gross_kw if gross_kw else 0.0
    p50 = 8760 * gross_kw * (1 - losses)
    of_the_mean = math.hypot(
        uncertainty.measurement, uncertainty.yearly / math.sqrt(years), uncertainty.shear * math.log(height_ratio)
    )

    def p90(ahead: int) -> float:
        spread = math.hypot(
            sensitivity * math.hypot(of_the_mean, uncertainty.yearly / math.sqrt(ahead)), uncertainty.power_curve
        )
        return p50 * max(1 - _Z90 * spread, 0)

    found = {
        "rated_kw": rated_kw,
        "gross_capacity_factor": gross_kw / rated_kw,
        "capacity_factor": p50 / 8760 / rated_kw,
    }
    return found | {"p50_kwh": p50, "p90_kwh": p90(_PROJECT_YEARS), "p90_one_year_kwh": p90(1)}
