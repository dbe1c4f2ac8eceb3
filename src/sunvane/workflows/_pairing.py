"""TEMPORARY: these live in sunvane.forecasting."""

from sunvane.forecasting import Tested, paired, read_tested

__all__ = ["Tested", "paired", "read_tested"]
