"""Generation adequacy: how often a system fails to meet its load, by convolution and by simulation."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.adequacy._evaluate import evaluate
    from sunvane.adequacy._result import Adequacy
    from sunvane.adequacy._test_systems import TEST_SYSTEMS, builtin_load, builtin_units
    from sunvane.adequacy._units import read_units
    from sunvane.adequacy._wind_farm import WindFarm
else:
    __getattr__, __dir__ = lazy_imports(__name__)

__all__ = ["Adequacy", "WindFarm", "builtin_load", "builtin_units", "evaluate"]
