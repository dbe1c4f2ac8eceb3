"""Models of sun and wind, from a tidy table to scored predictions."""

from sunvane.forecasting._storage import load_model

__all__ = ["load_model"]
