"""Estimators with scikit-learn's interface."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.models._baselines import BoostedTrees, Echo, GroupMean, Line, Proportion
    from sunvane.models._device import resolve_device
    from sunvane.models._state import Arrays, from_state, to_state, under
    from sunvane.models._wavelets import Wavelet
    from sunvane.models._wrappers import ComponentSum, Plugged
else:
    __getattr__, __dir__ = lazy_imports(__name__)
