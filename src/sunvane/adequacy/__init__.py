"""How often a generating system fails to meet its load, by convolution and by simulation."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.adequacy._convolution import Capacities, capacity_credit, indices
    from sunvane.adequacy._monte_carlo import simulate
    from sunvane.adequacy._system import Array, Farm, System, read_units, rts_load
else:
    __getattr__, __dir__ = lazy_imports(__name__)
