"""Training by gradient or by lions. Either way, the weights with the least validation error are kept."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn.utils import parameters_to_vector, vector_to_parameters

from sunvane._errors import SunvaneError, warn
from sunvane.models._adam import Adam, cosine_rate
from sunvane.models._arrays import Array
from sunvane.models._checks import setting_name
from sunvane.models._device import batch_elements
from sunvane.models.tnarx._module import NARX
from sunvane.models.tnarx._settings import Settings
from sunvane.optimize import minimize

_UPDATES_PER_CHECK = 25
_PATIENCE = 6  # Adam stops after this many checks without a gain.
_LION_BATCHES = 2  # Lions are scored on one fixed batch, which is this many times the usual size.
_LION_REACH = 1.0  # how far the weight of a lone input may move from its start
_LION_MEMORY_FACTOR = 4  # Scoring lions makes few temporary tensors, so they may be larger than usual.
_TINY_WEIGHT = 1e-12


class Batch(NamedTuple):
    """Each tensor is shaped (steps, series, ...). A weight of 0 marks a missing target."""

    inputs: Tensor
    base: Tensor
    target: Tensor
    weights: Tensor

    def error(self, outputs: Tensor) -> Tensor:
        """The weighted mean squared error."""
        squared_errors = (outputs - self.target).square().sum(-1)
        return (squared_errors * self.weights).sum() / self.weights.sum().clamp_min(_TINY_WEIGHT)


def train(
    module: NARX, draw: Callable[[int], Batch], validation: Batch, settings: Settings, seed: int, usual_decay: float
) -> list[float]:
    """Train `module` in place, and return the validation RMSE at the start and at each check.

    `draw(n)` gives a batch of n times the usual size. `usual_decay` serves where `settings` give no weight decay.
    """
    validator = _Validator(module, validation)
    if settings.trainer == "lion":
        _train_by_lions(module, draw(_LION_BATCHES), validator, settings, seed)
    else:
        if settings.lion:
            warn(f"{setting_name('narx.lion')} has no effect, as the trainer is adam. Set the trainer to lion.")
        decay = usual_decay if settings.weight_decay is None else settings.weight_decay
        with torch.inference_mode(False), torch.enable_grad():
            _train_by_gradient(module, draw, validator, settings, decay)
    vector_to_parameters(validator.best_weights, module.parameters())
    return validator.history


class _Validator:
    """Scores the network on the validation batch, and keeps a copy of the best weights."""

    def __init__(self, module: NARX, validation: Batch) -> None:
        self._module = module
        self._validation = validation
        self.history: list[float] = []
        self.check()

    @property
    def checks_since_best(self) -> int:
        return len(self.history) - 1 - int(np.nanargmin(self.history))

    def check(self) -> None:
        with torch.no_grad():
            outputs = self._module(self._validation.inputs, self._validation.base)
            self.history.append(float(self._validation.error(outputs).sqrt()))
            if self.checks_since_best == 0:
                self.best_weights = parameters_to_vector(self._module.parameters()).clone()


def _train_by_gradient(
    module: NARX, draw: Callable[[int], Batch], validator: _Validator, settings: Settings, decay: float
) -> None:
    optimiser = Adam([weights for weights in module.parameters() if weights.numel()], beta2=0.99)
    n_updates = settings.n_iterations
    for update in range(1, n_updates + 1):
        batch = draw(1)
        rate = cosine_rate(settings.learning_rate, (update - 1) / n_updates)
        optimiser.descend(batch.error(module(batch.inputs, batch.base)), rate, decay)
        if update % _UPDATES_PER_CHECK == 0 or update == n_updates:
            validator.check()
            if validator.checks_since_best >= _PATIENCE:
                return


def _train_by_lions(module: NARX, batch: Batch, validator: _Validator, settings: Settings, seed: int) -> None:
    """A lion's place is a change to the network's first weights."""
    scorer = _LionScorer(module, batch, settings.hidden)
    reach = _reach_of_weights(module)

    def validate_leader(_cost: float) -> None:
        vector_to_parameters(scorer.best_weights.clone(), module.parameters())
        validator.check()

    try:
        minimize(
            scorer,
            -reach,
            reach,
            method="lion",
            population=settings.population,
            iterations=settings.n_iterations,
            seed=seed,
            initial=np.zeros_like(reach),
            options=settings.lion,
            callback=validate_leader,
        )
    except ValueError as error:
        raise SunvaneError(f"The lion trainer stopped. {error}") from None


def _reach_of_weights(module: NARX) -> Array:
    """How far each weight may move. A sum over many inputs needs smaller weights, or all lions would start far off."""
    reaches = []
    for weights in module.parameters():
        n_summed = max(len(weights), 1)
        reaches.append(np.full(weights.numel(), _LION_REACH / np.sqrt(n_summed)))
    return np.concatenate(reaches)


class _LionScorer:
    """Scores many sets of weights at once for `minimize`, and remembers the best."""

    def __init__(self, module: NARX, batch: Batch, hidden: int) -> None:
        self._module = module
        self._batch = batch
        self._shapes = {name: weights.shape for name, weights in module.named_parameters()}
        self._first_weights = parameters_to_vector(module.parameters()).detach()
        elements = _LION_MEMORY_FACTOR * batch_elements(self._first_weights.device)
        self._lions_at_once = max(elements // (batch.weights.numel() * hidden), 1)
        self._best_cost = np.inf
        self.best_weights = self._first_weights

    def __call__(self, changes: Array) -> Array:
        candidates = self._first_weights + self._first_weights.new_tensor(changes)
        with torch.no_grad():
            errors = torch.vmap(self._error, chunk_size=self._lions_at_once)(candidates)
        costs = errors.nan_to_num(torch.inf).cpu().numpy()
        if costs.min() < self._best_cost:
            self._best_cost = costs.min()
            self.best_weights = candidates[costs.argmin()]
        return costs

    def _error(self, candidate: Tensor) -> Tensor:
        parts = candidate.split([shape.numel() for shape in self._shapes.values()])
        weights = {name: part.reshape(shape) for (name, shape), part in zip(self._shapes.items(), parts, strict=True)}
        outputs = torch.func.functional_call(self._module, weights, (self._batch.inputs, self._batch.base))
        return self._batch.error(outputs)
