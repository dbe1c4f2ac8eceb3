"""ANFIS as a scikit-learn regressor."""

import math
import os
import warnings
from collections.abc import Mapping, Sequence
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Self

import numpy as np
import torch
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane._files import atomic_path
from sunvane._progress import progress_bar
from sunvane.models._device import resolve_device, widest_float
from sunvane.models.anfis import _committee, _starts
from sunvane.models.anfis._adam import default_epochs, tune_adam
from sunvane.models.anfis._fis import Fis, fis_text, read_fis
from sunvane.models.anfis._hybrid import tune_hybrid
from sunvane.models.anfis._module import module_for
from sunvane.models.anfis._objective import Objective, Tuned
from sunvane.models.anfis._rows import Rows
from sunvane.models.anfis._rulebase import RuleBase
from sunvane.models.anfis._scaling import Array, Scale, normalised_weights
from sunvane.models.anfis._selection import Choice, choose_penalties, choose_structure
from sunvane.models.anfis._sentences import sentences
from sunvane.models.anfis._shapes import System
from sunvane.models.anfis._swarm import tune_swarm

_CHOICES = {
    "rules": ("auto", "grid", "kmeans", "fcm", "subtractive"),
    "tuner": ("hybrid", "adam", "pso", "ga", "de"),
    "consequents": ("solve", "search"),
    "polish": (True, False),
    "committee": (True, False),
}
_SWARMS = ("pso", "ga", "de")
_HYBRID_STEPS, _SWARM_ITERATIONS = 30, 60
_FAR_IN_RANGES = 0.5  # an input this share of the training range beyond either end draws a warning
_PREDICT_ROWS = 8192


class ANFISRegressor(RegressorMixin, BaseEstimator):
    """A Sugeno fuzzy system, fitted by least squares and a tuner of its memberships.

    Parameters
    ----------
    n_mfs : memberships on the grid, for all inputs or for each.
    membership : "bell", "gaussian", "triangular", "trapezoidal" or "sigmoid", for all inputs or for each.
    rules : "grid", clusters by "kmeans", "fcm" or "subtractive", or "auto" to choose by validation.
    tuner : "hybrid", "adam", "pso", "ga" or "de".
    n_rules : clusters, for "kmeans" and "fcm".
    radius : a cluster's reach as a share of each input's range, for "subtractive".
    order : 0 for constant consequents, 1 for linear ones.
    iterations : most steps of "hybrid" (30), epochs of "adam" (by the row count), generations of a swarm (60).
    population : members of a swarm.
    polish : follow a swarm with the "hybrid" tuner.
    consequents : "solve" them for each member of a swarm, or "search" them too.
    tuner_options : the swarm's own settings, as for `sunvane.optimize.minimize`.
    ridge : pull of the rules toward their common plane. None validates it.
    premise_penalty : pull of the memberships toward their start. None sets it from the validation error.
    learning_rate, batch_size : for "adam".
    random_state : seed or generator. None draws a fresh seed, and leaves NumPy's global generator alone.
    device : "auto", "cpu", "cuda", "cuda:N" or "mps".
    verbose : draw a progress bar.
    committee : under rules="auto", go on to a system of 12 rules that imitates the mean of five. It needs 1000 to
        50,000 rows, and more than one rule to have won the validation.

    Attributes
    ----------
    module_ : the fitted `ANFIS`, in the data's own units.
    history_ : weighted training RMSE, in y's unit, at the start and after each step.
    rmse_before_polish_ : weighted training RMSE at the end of the swarm; None without one.
    structure_ : the rules and penalties that were used.
    input_range_ : lowest and highest training value of each input, shaped (2, inputs).
    device_ : where the model was fitted or loaded.
    """

    def __init__(
        self,
        n_mfs: int | Sequence[int] = 2,
        membership: str | Sequence[str] = "bell",
        rules: str = "auto",
        tuner: str = "hybrid",
        *,
        n_rules: int = 4,
        radius: float = 0.5,
        order: int = 1,
        iterations: int | None = None,
        population: int = 40,
        polish: bool = True,
        consequents: str = "solve",
        tuner_options: Mapping[str, Any] | None = None,
        ridge: float | None = None,
        premise_penalty: float | None = None,
        learning_rate: float = 0.01,
        batch_size: int = 1024,
        random_state: int | np.random.RandomState | np.random.Generator | None = 0,
        device: str = "auto",
        verbose: bool = False,
        committee: bool = False,
    ) -> None:
        self.n_mfs = n_mfs
        self.membership = membership
        self.rules = rules
        self.tuner = tuner
        self.n_rules = n_rules
        self.radius = radius
        self.order = order
        self.iterations = iterations
        self.population = population
        self.polish = polish
        self.consequents = consequents
        self.tuner_options = tuner_options
        self.ridge = ridge
        self.premise_penalty = premise_penalty
        self.learning_rate = learning_rate
        self.batch_size = batch_size
        self.random_state = random_state
        self.device = device
        self.verbose = verbose
        self.committee = committee

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Fit on rows in time order, if they have one: validation holds out runs of neighbours."""
        self._check_settings()
        device = resolve_device(self.device)
        inputs, target = validate_data(self, X, y, dtype=np.float64, y_numeric=True)
        template = self._template(inputs.shape[1])
        weights = normalised_weights(sample_weight, len(target))
        counted = weights > 0
        inputs, target, weights = inputs[counted], target[counted, None].astype(float), weights[counted]
        input_scale, output_scale = Scale.of(inputs, weights), Scale.of(target, weights)

        def tensor(values: Array) -> torch.Tensor:
            return torch.as_tensor(np.ascontiguousarray(values), dtype=widest_float(device), device=device)

        with torch.inference_mode(False), torch.no_grad():
            rows = Rows(tensor(input_scale.apply(inputs).T), tensor(output_scale.apply(target)[:, 0]), tensor(weights))
            seed = int(np.random.default_rng(self.random_state).integers(2**31))
            choice = self._choose(template, rows, seed)
            rulebase = choice.start.rulebase
            objective = Objective(rulebase, rows, choice.start.premises, choice.ridge, choice.premise_penalty)
            tuned, mse_before_polish = self._tune(objective, seed)
            if not tuned.consequents.isfinite().all():
                raise SunvaneError("The rules' least-squares problem is singular. Raise ridge, or use fewer rules.")
            start = choice.start
            if self.committee and self.rules == "auto" and rulebase.n_rules > 1 and len(rows) in _committee.ROWS:
                with progress_bar("Tuning a committee", None, self.verbose):
                    start, tuned = _committee.distilled(template, objective, tuned, seed)
            self.module_ = module_for(start.rulebase, device, widest_float(device))
            self.module_.load_state_dict(
                {
                    "premises": tuned.premises,
                    "consequents": tuned.consequents,
                    "input_offset": tensor(input_scale.offset),
                    "input_scale": tensor(input_scale.spread),
                    "output_offset": tensor(output_scale.offset),
                    "output_scale": tensor(output_scale.spread),
                }
            )

        def rmse(scaled_mse: float | None) -> float | None:
            return None if scaled_mse is None else math.sqrt(scaled_mse) * output_scale.spread.item()

        self.history_ = np.array([rmse(mse) for mse in tuned.history])
        self.rmse_before_polish_ = rmse(mse_before_polish)
        self.structure_ = {
            "rules": start.source,
            "n_rules": start.rulebase.n_rules,
            "ridge": float(choice.ridge),
            "premise_penalty": float(choice.premise_penalty),
            "validation_rmse": rmse(choice.validation_mse),
        }
        self.input_range_ = np.stack([inputs.min(axis=0), inputs.max(axis=0)])
        self.device_ = str(device)
        self._validated_rules = {"rules": choice.start.source, "n_rules": rulebase.n_rules}
        self._untuned_premises = start.premises.cpu().double().numpy()
        return self

    def predict(self, X: ArrayLike) -> Array:
        """Predict, with a warning for each column that lies far outside its training range."""
        check_is_fitted(self, "module_")
        if hasattr(self, "_fis_names") and not hasattr(self, "feature_names_in_") and hasattr(X, "columns"):
            X = np.asarray(X[self._fis_names] if set(self._fis_names) <= set(X.columns) else X)  # type: ignore[index]
        inputs = validate_data(self, X, dtype=np.float64, reset=False)
        self._warn_if_far(inputs)
        parts = (inputs[start : start + _PREDICT_ROWS].copy() for start in range(0, len(inputs), _PREDICT_ROWS))
        with torch.no_grad():
            outputs = [self.module_(self.module_.premises.new_tensor(part)).cpu().numpy()[:, 0] for part in parts]
        predicted = np.concatenate(outputs, dtype=np.float64)
        if not np.isfinite(predicted).all():
            raise SunvaneError("Some inputs are so large that the prediction overflows. Check their units.")
        return predicted

    def describe(self, output: str = "y", units: Mapping[str, str] | None = None) -> list[str]:
        """A sentence for each rule, in the data's own units. `units` gives their names, by input and for `output`."""
        check_is_fitted(self, "module_")
        return sentences(System.of(self.module_), self._input_names, output, self.input_range_, units or {})

    def to_fis(self, path: str | os.PathLike[str], output: str = "y") -> None:
        """Write a MATLAB .fis file that takes and gives the data's own units.

        Each input's range is that of the training rows and half as much again on each side.
        """
        check_is_fitted(self, "module_")
        margin = _FAR_IN_RANGES * np.ptp(self.input_range_, axis=0)
        ranges = self.input_range_ + np.outer([-1, 1], np.where(margin > 0, margin, 1.0))
        with atomic_path(Path(path)) as draft:
            draft.write_text(
                fis_text(Fis(System.of(self.module_), self._input_names, output, ranges)), encoding="ascii"
            )

    @classmethod
    def from_fis(cls, path: str | os.PathLike[str], device: str = "auto") -> Self:
        """A Sugeno system from a MATLAB .fis file, ready to predict. It takes the inputs in the file's order."""
        return cls._of_fis(read_fis(Path(path)), device)

    @classmethod
    def _of_fis(cls, fis: Fis, device: str) -> Self:
        place, estimator = resolve_device(device), cls(device=device)
        estimator.module_ = fis.system.module(fis.ranges, place, widest_float(place))
        estimator.input_range_, estimator.device_, estimator.n_features_in_ = fis.ranges, str(place), len(fis.inputs)
        estimator._fis_names = fis.inputs
        return estimator

    def _to_state(self) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
        from sunvane.models.anfis._state import to_state

        return to_state(self)

    @classmethod
    def _from_state(cls, state: dict[str, Any], arrays: dict[str, np.ndarray], device: str, trust: bool) -> Any:
        from sunvane.models.anfis._state import from_state

        return from_state(state, arrays, device)

    @property
    def _input_names(self) -> list[str]:
        numbered = [f"x{place}" for place in range(self.n_features_in_)]
        return list(getattr(self, "feature_names_in_", getattr(self, "_fis_names", numbered)))

    def _check_settings(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                raise SunvaneError(f"Unknown {name} {value!r}. Choose from {', '.join(map(str, choices))}.")
        self._require(("n_rules", "population", "batch_size"), Integral, positive=True)
        self._require(("radius", "learning_rate"), Real, positive=True)
        self._require(("iterations",), Integral, positive=True, optional=True)
        self._require(("ridge", "premise_penalty"), Real, optional=True)
        if not isinstance(self.random_state, np.random.RandomState | np.random.Generator):
            self._require(("random_state",), Integral, optional=True)

    def _require(self, names: Sequence[str], kind: type, positive: bool = False, optional: bool = False) -> None:
        for name in names:
            value = getattr(self, name)
            if value is None and optional:
                continue
            if not (isinstance(value, kind) and 0 <= value < math.inf and (value or not positive)):  # type: ignore[operator]
                expected = f"a {'whole ' if kind is Integral else ''}number, {'above 0' if positive else '0 or more'}"
                raise SunvaneError(f"{name} must be {expected}, not {value!r}.")

    def _template(self, n_inputs: int) -> RuleBase:
        grid = self.rules in ("auto", "grid")
        template = RuleBase.checked(n_inputs, self.membership, self.n_mfs if grid else self.n_rules, grid, self.order)
        if self.rules != "auto":
            template.refuse_if_too_large()
        return template

    def _choose(self, template: RuleBase, rows: Rows, seed: int) -> Choice:
        if self.rules == "auto":
            with progress_bar("Choosing the rules", None, self.verbose):
                return choose_structure(_starts.ladders(template, rows, seed), rows, self.ridge, self.premise_penalty)
        if self.rules == "grid":
            start = _starts.on_grid(template, rows)
        else:
            start = _starts.on_clusters(self.rules, template, rows, self.n_rules, self.radius, seed)
        return choose_penalties(start, rows, self.ridge, self.premise_penalty)

    def _tune(self, objective: Objective, seed: int) -> tuple[Tuned, float | None]:
        """The tuned system and, after a swarm, its scaled MSE before any polish."""
        swarm = self.tuner in _SWARMS
        if objective.rulebase.n_rules == 1:  # a lone rule always fires in full, so its memberships do not matter
            solved = tune_hybrid(objective, objective.anchor, steps=0)
            return solved, solved.history[-1] if swarm else None
        if self.tuner == "adam":
            steps = self.iterations or default_epochs(len(objective.rows), self.batch_size)
        else:
            steps = self.iterations or (_SWARM_ITERATIONS if swarm else _HYBRID_STEPS)
        polish_steps = _HYBRID_STEPS if swarm and self.polish else 0
        with progress_bar(f"Tuning ({self.tuner})", steps + polish_steps, self.verbose) as advance:
            if self.tuner == "hybrid":
                return tune_hybrid(objective, objective.anchor, steps, advance), None
            if self.tuner == "adam":
                return tune_adam(objective, steps, self.batch_size, self.learning_rate, seed, advance), None
            search = self.consequents == "search"
            found = tune_swarm(objective, self.tuner, self.population, steps, search, self.tuner_options, seed, advance)
            if not self.polish:
                return found, found.history[-1]
            polished = tune_hybrid(objective, found.premises, polish_steps, advance)
            return polished._replace(history=found.history + polished.history), found.history[-1]

    def _warn_if_far(self, inputs: Array) -> None:
        low, high = self.input_range_
        margin = _FAR_IN_RANGES * (high - low) + 1e-9 * np.abs(high)
        far = (inputs < low - margin) | (inputs > high + margin)
        for column in np.flatnonzero(far.any(axis=0)):
            name = repr(self.feature_names_in_[column]) if hasattr(self, "feature_names_in_") else str(column)
            values = inputs[far[:, column], column]
            warnings.warn(
                f"Column {name} is far outside its training range ({low[column]:.4g} to {high[column]:.4g}) in "
                f"{len(values)} of {len(inputs)} rows, such as {values[0]:.4g}. Those predictions are "
                "extrapolations: check the column's unit.",
                SunvaneWarning,
                stacklevel=3,
            )
