"""The physics of sun and wind, as plain functions."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.resource._terrain import (
        MAX_ROUGHNESS_M,
        MAX_WIND_HEIGHT_M,
        MIN_WIND_HEIGHT_M,
        RADII_KM,
        Array,
        Terrain,
    )
else:
    __getattr__, __dir__ = lazy_imports(__name__)
