"""Models of sun and wind, from a tidy table to scored predictions."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sunvane.forecasting._storage import load_model

__all__ = ["load_model"]


def __getattr__(name: str) -> Any:
    # scikit-learn takes a second to import, and checking a command's keys needs none of it.
    if name == "load_model":
        return import_module("sunvane.forecasting._storage").load_model
    raise AttributeError(f"module 'sunvane.forecasting' has no attribute {name!r}")
