"""Population searches that score a whole generation in one call.

This package stands alone: it raises ValueError, and imports nothing else of Sunvane.
"""

from sunvane.optimize._limits import check_search_size
from sunvane.optimize._minimize import Result, minimize

__all__ = ["Result", "minimize"]
