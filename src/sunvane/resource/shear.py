"""Wind shear: how the speed grows with the height above the ground."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["exponent_from_roughness", "log_law", "power_law"]

OPEN_COUNTRY_EXPONENT = 1 / 7

_SMOOTHEST_FITTED_M = 0.001  # the roughness length at which Counihan's parabola has its minimum


def power_law(speed: ArrayLike, height: ArrayLike, to_height: ArrayLike, exponent: ArrayLike) -> NDArray[np.float64]:
    """The wind speed at another height, by the power law.

        v₂ = v₁ (h₂ / h₁)^α

    Parameters
    ----------
    speed : v₁, in any unit.
    height, to_height : h₁ and h₂, in m.
    exponent : α, the shear exponent. It is about 1/7 over open country.

    Returns
    -------
    The speed at `to_height`, in the unit of `speed`.

    Examples
    --------
    >>> power_law(5.0, height=10, to_height=[30, 50], exponent=1 / 7).round(2).tolist()
    [5.85, 6.29]
    """
    height_ratio = np.asarray(to_height) / np.asarray(height)
    return np.asarray(speed, dtype=float) * height_ratio ** np.asarray(exponent)


def log_law(speed: ArrayLike, height: ArrayLike, to_height: ArrayLike, roughness: float) -> NDArray[np.float64]:
    """The wind speed at another height in neutral air, by the logarithmic law.

        v₂ = v₁ ln(h₂ / z₀) / ln(h₁ / z₀)

    Parameters
    ----------
    speed : v₁, in any unit.
    height, to_height : h₁ and h₂, in m. Both must be above the roughness length.
    roughness : z₀, the roughness length, in m.

    Returns
    -------
    The speed at `to_height`, in the unit of `speed`.

    Examples
    --------
    >>> log_law(4.0, height=10, to_height=[100], roughness=0.1).round(2).tolist()
    [6.0]
    """
    log_height = np.log(np.asarray(height) / roughness)
    log_to_height = np.log(np.asarray(to_height) / roughness)
    return np.asarray(speed, dtype=float) * log_to_height / log_height


def exponent_from_roughness(roughness: ArrayLike) -> NDArray[np.float64]:
    """The power law's exponent for a roughness length, by Counihan's fit.

        α = 0.24 + 0.096 log₁₀ z₀ + 0.016 (log₁₀ z₀)²

    Below 1 mm the parabola would rise again, so water and ice get its minimum, 0.096.
    Lawan et al. (2018) use this fit, but print 0.091 for its second coefficient.

    Parameters
    ----------
    roughness : z₀, the roughness length, in m.

    Returns
    -------
    The shear exponent, which has no unit.

    Examples
    --------
    >>> exponent_from_roughness([0.0002, 0.1, 1.0]).round(3).tolist()
    [0.096, 0.16, 0.24]
    """
    roughness_m = np.maximum(np.asarray(roughness, dtype=float), _SMOOTHEST_FITTED_M)
    magnitude = np.log10(roughness_m)
    return 0.24 + 0.096 * magnitude + 0.016 * magnitude**2
