"""How wind speed grows with height. Heights and roughness lengths are in m."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["exponent_from_roughness", "log_law", "power_law"]


def power_law(speed: ArrayLike, height: ArrayLike, to_height: ArrayLike, exponent: ArrayLike) -> NDArray[np.float64]:
    """The speed at `to_height`, in the unit of `speed`."""
    return np.asarray(speed, dtype=float) * (np.asarray(to_height) / np.asarray(height)) ** np.asarray(exponent)


def log_law(speed: ArrayLike, height: ArrayLike, to_height: ArrayLike, roughness: float) -> NDArray[np.float64]:
    """The speed at `to_height` in neutral air, in the unit of `speed`."""
    return (
        np.asarray(speed, dtype=float)
        * np.log(np.asarray(to_height) / roughness)
        / np.log(np.asarray(height) / roughness)
    )


def exponent_from_roughness(roughness: ArrayLike) -> NDArray[np.float64]:
    """The power law's exponent, by the fit that Lawan et al. (2018) use."""
    magnitude = np.log10(np.asarray(roughness, dtype=float))
    return 0.091 * magnitude + 0.016 * magnitude**2 + 0.24
