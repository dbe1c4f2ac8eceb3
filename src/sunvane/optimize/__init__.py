"""Population searches that score a whole generation in one call."""

from sunvane.optimize._minimize import Result, minimize

__all__ = ["Result", "minimize"]
