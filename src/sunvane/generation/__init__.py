"""From weather to kW: the one PV model and the one turbine model."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.generation._curve import Curve, CurveKeys, catalogue
    from sunvane.generation._pv import pv_yield
else:
    __getattr__, __dir__ = lazy_imports(__name__)
