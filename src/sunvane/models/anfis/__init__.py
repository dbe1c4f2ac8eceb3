"""The adaptive neuro-fuzzy inference system of Jang (1993), as a PyTorch module and a scikit-learn estimator."""

from sunvane.models.anfis._estimator import ANFISRegressor
from sunvane.models.anfis._module import ANFIS

__all__ = ["ANFIS", "ANFISRegressor"]
