"""ANFIS as a scikit-learn regressor."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any, Self

import numpy as np
import torch
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from sunvane._errors import SunvaneError, warn
from sunvane._files import atomic_path
from sunvane.models._arrays import Array, Arrays
from sunvane.models._device import resolve_device, widest_float
from sunvane.models._plain_state import feature_names, restore_feature_names
from sunvane.models.anfis._fis import Fis, fis_text
from sunvane.models.anfis._fis_reader import read_fis
from sunvane.models.anfis._fitting import FittedSystem, fit_system
from sunvane.models.anfis._module import ANFIS, module_for
from sunvane.models.anfis._rows import Rows
from sunvane.models.anfis._rulebase import RuleBase
from sunvane.models.anfis._scaling import Scale, normalised_weights
from sunvane.models.anfis._sentences import describe_rules
from sunvane.models.anfis._settings import FitSettings, RandomState
from sunvane.models.anfis._shapes import System

_FAR_SHARE = 0.5  # An input draws a warning if it lies beyond its training range by this share of the range.
_ROUNDING_SHARE = 1e-9  # A constant input may differ from its training value by this much.
_ROWS_AT_ONCE = 8192  # in a prediction


class ANFISRegressor(RegressorMixin, BaseEstimator):
    """An adaptive neuro-fuzzy inference system (ANFIS), as a scikit-learn regressor.

    Each fuzzy rule has a membership function on every input, and a linear or constant output, its consequent. The
    consequents are solved by ridge regression, and a tuner moves the memberships. Inputs and target may have any units:
    the estimator standardises them itself.

    Parameters
    ----------
    n_mfs : the number of membership functions on the grid, for all inputs or for each.
    membership : "bell", "gaussian", "triangular", "trapezoidal" or "sigmoid", for all inputs or for each.
    rules : "grid", clusters by "kmeans", "fcm" or "subtractive", or "auto" to choose by validation.
    tuner : "hybrid", "adam", or one of the swarms "pso", "ga" and "de".
    n_rules : the number of clusters, for "kmeans" and "fcm". A system has at most 256 rules.
    radius : a cluster's reach as a share of each input's range, for "subtractive".
    order : 0 for constant consequents, 1 for linear ones.
    iterations : the most steps of "hybrid", the epochs of "adam", or the generations of a swarm. None is 30 steps,
        about 1000 updates, or 60 generations. The limit is a million.
    population : the members of a swarm, from 5 to 100,000.
    polish : follow a swarm with the "hybrid" tuner.
    consequents : "solve" them for each member of a swarm, or "search" them too.
    tuner_options : the swarm's own settings, as for `sunvane.optimize.minimize`.
    ridge : the pull of the rules toward their common plane, in standardised units. None validates it.
    premise_penalty : the pull of the memberships toward their start, in standardised units. None validates it.
    learning_rate, batch_size : the first rate and the rows in a batch, for "adam".
    random_state : a seed or a generator. None draws a fresh seed, and leaves NumPy's global generator alone.
    device : "auto", "cpu", "cuda", "cuda:N" or "mps".
    verbose : draw a progress bar.
    committee : under rules="auto", go on to a system of 12 rules that imitates the mean of five. It needs 1000 to
        50,000 rows, and more than one rule to have won the validation.

    Attributes
    ----------
    module_ : the fitted `ANFIS`, in the data's own units.
    history_ : the weighted training RMSE, in the target's unit, at the start and after each step.
    rmse_before_polish_ : the weighted training RMSE at the end of the swarm, in the target's unit. None without one.
    structure_ : the `rules`, `n_rules`, `ridge` and `premise_penalty` that were used, and the `validation_rmse`.
    input_range_ : the lowest and the highest training value of each input, shaped (2, inputs).
    device_ : where the model was fitted or loaded.

    References
    ----------
    Jang (1993), IEEE Transactions on Systems, Man, and Cybernetics 23(3), 665-685.

    Examples
    --------
    >>> x = np.random.default_rng(0).uniform(-1, 1, (300, 2))
    >>> y = np.sin(3 * x[:, 0]) * x[:, 1]
    >>> model = sv.ANFISRegressor(rules="grid", n_mfs=3).fit(x[:200], y[:200])
    >>> model.structure_["n_rules"]
    9
    >>> round(model.score(x[200:], y[200:]), 2)  # R² on new rows
    1.0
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
        random_state: RandomState = 0,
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
        """Choose the rules and tune them.

        Parameters
        ----------
        X : a row for each sample and a column for each input, in any units, with no missing value. Give the rows in
            time order if they have one, since validation holds out runs of neighbours.
        y : the target, in any unit.
        sample_weight : a weight of 0 or more for each row. Only their ratios matter.

        Returns
        -------
        ANFISRegressor
            This estimator, fitted.

        Examples
        --------
        >>> x = np.linspace(0, 10, 50).reshape(-1, 1)
        >>> sv.ANFISRegressor(rules="grid").fit(x, x.ravel() ** 2).input_range_.ravel()
        array([ 0., 10.])
        """
        settings = FitSettings(**{setting.name: getattr(self, setting.name) for setting in fields(FitSettings)})
        device = resolve_device(self.device)
        inputs, target, weights = self._training_arrays(X, y, sample_weight)
        template = settings.template(n_inputs=inputs.shape[1])
        settings.check_work(n_rows=len(target))
        input_scale = Scale.of(inputs, weights)
        output_scale = Scale.of(target, weights)
        seed = int(np.random.default_rng(self.random_state).integers(2**31))

        with torch.inference_mode(False), torch.no_grad():
            rows = Rows(
                inputs=_to_tensor(input_scale.standardise(inputs).T, device),
                target=_to_tensor(output_scale.standardise(target).ravel(), device),
                weights=_to_tensor(weights, device),
            )
            fitted = fit_system(settings, template, rows, seed)
            self.module_ = _build_module(fitted, input_scale, output_scale, device)
        self._record_fit(fitted, target_spread=output_scale.spread.item())
        self.input_range_ = np.stack([inputs.min(axis=0), inputs.max(axis=0)])
        self.device_ = str(device)
        return self

    def predict(self, X: ArrayLike) -> Array:
        """Predict the target, with a `SunvaneWarning` for each column that lies far outside its training range.

        Parameters
        ----------
        X : the same columns as in `fit`, in the same units.

        Returns
        -------
        ndarray
            A value for each row, in the target's unit.

        Examples
        --------
        >>> x = np.linspace(0, 10, 50).reshape(-1, 1)
        >>> model = sv.ANFISRegressor(rules="grid").fit(x, 2 * x.ravel() + 1)
        >>> model.predict([[3.0], [4.5]]).round(2)
        array([ 7., 10.])
        """
        check_is_fitted(self, "module_")
        inputs = validate_data(self, self._in_fis_order(X), dtype=np.float64, reset=False)
        self._warn_if_far(inputs)
        predicted = np.empty(len(inputs))
        with torch.no_grad():
            for start in range(0, len(inputs), _ROWS_AT_ONCE):
                rows = slice(start, start + _ROWS_AT_ONCE)
                output = self.module_(self.module_.premises.new_tensor(inputs[rows].copy()))
                predicted[rows] = output.cpu().numpy().ravel()
        if not np.isfinite(predicted).all():
            raise SunvaneError("Some inputs are so large that the prediction overflows. Check their units.")
        return predicted

    def describe(self, output: str = "y", units: Mapping[str, str] | None = None) -> list[str]:
        """Put the rules into words, in the data's own units.

        A condition gives the part of an input's range in which the membership is at least half its highest.

        Parameters
        ----------
        output : what to call the target.
        units : the names of the units, by input and for `output`.

        Returns
        -------
        list of str
            A sentence for each rule.

        Examples
        --------
        >>> wind = pd.DataFrame({"speed": np.linspace(0, 10, 50)})
        >>> model = sv.ANFISRegressor(rules="grid").fit(wind, 2 * wind["speed"] + 1)
        >>> model.describe("power", units={"speed": "m/s", "power": "kW"})
        ['If speed is below ... m/s, then power = 1 + 2 × speed kW.',
         'If speed is above ... m/s, then power = 1 + 2 × speed kW.']
        """
        check_is_fitted(self, "module_")
        return describe_rules(System.of(self.module_), self._input_names, output, self.input_range_, units or {})

    def to_fis(self, path: str | os.PathLike[str], output: str = "y") -> None:
        """Write a MATLAB .fis file that takes and gives the data's own units.

        Each input's range is that of the training rows, and half as much again on each side.

        Parameters
        ----------
        path : the file to write. An existing one is replaced.
        output : what the file calls the target.

        Examples
        --------
        >>> from pathlib import Path
        >>> x = np.linspace(0, 10, 50).reshape(-1, 1)
        >>> sv.ANFISRegressor(rules="grid").fit(x, x.ravel() ** 2).to_fis("square.fis")
        >>> Path("square.fis").read_text().splitlines()[:3]
        ['[System]', "Name='sunvane'", "Type='sugeno'"]
        """
        check_is_fitted(self, "module_")
        lowest, highest = self.input_range_
        margin = np.where(highest > lowest, _FAR_SHARE * (highest - lowest), 1.0)
        ranges = np.stack([lowest - margin, highest + margin])
        text = fis_text(Fis(System.of(self.module_), self._input_names, output, ranges))
        with atomic_path(Path(path)) as draft:
            draft.write_text(text, encoding="ascii")

    @classmethod
    def from_fis(cls, path: str | os.PathLike[str], device: str = "auto") -> Self:
        """Read a Sugeno system from a MATLAB .fis file of at most 10 MB.

        Returns
        -------
        ANFISRegressor
            An estimator that is ready to predict, in the file's units. It takes the inputs in the file's order, or by
            the file's names from a DataFrame that has them all.

        Examples
        --------
        >>> x = np.linspace(0, 10, 50).reshape(-1, 1)
        >>> sv.ANFISRegressor(rules="grid").fit(x, 2 * x.ravel() + 1).to_fis("line.fis")
        >>> sv.ANFISRegressor.from_fis("line.fis").predict([[3.0]]).round(2)
        array([7.])
        """
        return cls._of_fis(read_fis(Path(path)), device)

    @classmethod
    def _of_fis(cls, fis: Fis, device: str) -> Self:
        estimator = cls(device=device)
        estimator._adopt(fis.system.to_module(fis.ranges, resolve_device(device)), fis.ranges)
        estimator._fis_names = fis.inputs
        return estimator

    def _to_state(self) -> tuple[dict[str, Any], Arrays]:
        state = {
            "params": self.get_params(),
            "rulebase": asdict(self.module_._rulebase),
            "feature_names": feature_names(self),
            "structure": self.structure_,
            "rmse_before_polish": self.rmse_before_polish_,
        }
        arrays = {name: tensor.cpu().numpy().copy() for name, tensor in self.module_.state_dict().items()}
        return _to_json_values(state), arrays | {"history": self.history_, "input_range": self.input_range_}

    @classmethod
    def _from_state(cls, state: dict[str, Any], arrays: Arrays, device: str, trust: bool) -> Self:
        saved = state["rulebase"]
        rulebase = RuleBase.checked(len(saved["kinds"]), saved["kinds"], saved["counts"], saved["grid"], saved["order"])
        module = module_for(rulebase, resolve_device(device))
        module.load_state_dict({name: torch.from_numpy(arrays[name].copy()) for name in module.state_dict()})

        estimator = cls(**(state["params"] | {"device": device}))
        estimator._adopt(module, arrays["input_range"])
        estimator.history_ = arrays["history"]
        estimator.structure_ = dict(state["structure"])
        estimator.rmse_before_polish_ = state["rmse_before_polish"]
        restore_feature_names(estimator, state["feature_names"])
        return estimator

    def _adopt(self, module: ANFIS, input_range: Array) -> None:
        """Become ready to predict with a module that was fitted elsewhere."""
        self.module_ = module
        self.input_range_ = input_range
        self.n_features_in_ = module.n_inputs
        self.device_ = str(resolve_device(self.device))

    def _training_arrays(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None) -> tuple[Array, ...]:
        """The inputs, the target as a column, and weights that add up to 1. Rows without weight are left out."""
        inputs, target = validate_data(self, X, y, dtype=np.float64, y_numeric=True)
        weights = normalised_weights(sample_weight, len(target))
        has_weight = weights > 0
        return inputs[has_weight], target[has_weight, None].astype(float), weights[has_weight]

    def _record_fit(self, fitted: FittedSystem, target_spread: float) -> None:
        def rmse(standardised_mse: float | None) -> float | None:
            if standardised_mse is None:
                return None
            return math.sqrt(standardised_mse) * target_spread

        choice = fitted.choice
        self.history_ = np.array([rmse(mse) for mse in fitted.tuned.history])
        self.rmse_before_polish_ = rmse(fitted.mse_before_polish)
        self.structure_ = {
            "rules": fitted.start.source,
            "n_rules": fitted.start.rulebase.n_rules,
            "ridge": float(choice.ridge),
            "premise_penalty": float(choice.premise_penalty),
            "validation_rmse": rmse(choice.validation_mse),
        }
        # Forecasting reads these two: to fit again without a new search, and to draw the memberships before tuning.
        self._validated_rules = {"rules": choice.start.source, "n_rules": choice.start.rulebase.n_rules}
        self._untuned_premises = fitted.start.premises.cpu().double().numpy()

    @property
    def _input_names(self) -> list[str]:
        if hasattr(self, "feature_names_in_"):
            return list(self.feature_names_in_)
        if hasattr(self, "_fis_names"):
            return list(self._fis_names)
        return [f"x{column}" for column in range(self.n_features_in_)]

    def _in_fis_order(self, X: Any) -> Any:
        """A system from a .fis file takes a table's columns by the file's names, if the table has them all."""
        has_only_fis_names = hasattr(self, "_fis_names") and not hasattr(self, "feature_names_in_")
        if not has_only_fis_names or not hasattr(X, "columns"):
            return X
        if set(self._fis_names) <= set(X.columns):
            return np.asarray(X[self._fis_names])
        return np.asarray(X)

    def _warn_if_far(self, inputs: Array) -> None:
        lowest, highest = self.input_range_
        margin = _FAR_SHARE * (highest - lowest) + _ROUNDING_SHARE * np.abs(highest)
        is_far = (inputs < lowest - margin) | (inputs > highest + margin)
        for column in np.flatnonzero(is_far.any(axis=0)):
            name = repr(self.feature_names_in_[column]) if hasattr(self, "feature_names_in_") else str(column)
            far_values = inputs[is_far[:, column], column]
            warn(
                f"Column {name} is far outside its training range ({lowest[column]:.4g} to {highest[column]:.4g}) in "
                f"{len(far_values)} of {len(inputs)} rows, such as {far_values[0]:.4g}. Those predictions are "
                "extrapolations: check the column's unit."
            )


def _to_tensor(values: Array, device: torch.device) -> torch.Tensor:
    return torch.as_tensor(np.ascontiguousarray(values), dtype=widest_float(device), device=device)


def _build_module(fitted: FittedSystem, input_scale: Scale, output_scale: Scale, device: torch.device) -> ANFIS:
    """The tuned system, with the scales that let it take and give the data's own units."""
    module = module_for(fitted.start.rulebase, device)
    module.load_state_dict(
        {
            "premises": fitted.tuned.premises,
            "consequents": fitted.tuned.consequents,
            "input_offset": _to_tensor(input_scale.offset, device),
            "input_scale": _to_tensor(input_scale.spread, device),
            "output_offset": _to_tensor(output_scale.offset, device),
            "output_scale": _to_tensor(output_scale.spread, device),
        }
    )
    return module


def _to_json_values(value: Any) -> Any:
    """The same value, made of plain Python types. A random generator cannot be stored, and becomes None."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: _to_json_values(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_to_json_values(item) for item in value]
    if isinstance(value, np.random.RandomState | np.random.Generator):
        return None
    return value
