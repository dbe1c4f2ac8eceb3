"""Predict sun and wind with ANFIS, and size off-grid power systems on the predictions."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sunvane._errors import SunvaneError, SunvaneWarning

if TYPE_CHECKING:
    from sunvane.models.anfis import ANFIS, ANFISRegressor

__all__ = ["ANFIS", "ANFISRegressor", "SunvaneError", "SunvaneWarning"]


def __getattr__(name: str) -> Any:
    # torch and scikit-learn take seconds to import, and sizing needs neither.
    if name in ("ANFIS", "ANFISRegressor"):
        return getattr(import_module("sunvane.models.anfis"), name)
    raise AttributeError(f"module 'sunvane' has no attribute {name!r}")
