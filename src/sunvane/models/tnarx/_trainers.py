"""Training by gradient or by lions, with the weights of the least validation error kept."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn.utils import parameters_to_vector, vector_to_parameters

from sunvane._errors import SunvaneError
from sunvane.models._adam import Adam, cosine_rate
from sunvane.models._device import batch_elements
from sunvane.models.tnarx._module import NARX
from sunvane.models.tnarx._settings import ITERATIONS, Settings
from sunvane.optimize import minimize

_CHECK_EVERY, _PATIENCE = 25, 6  # updates of Adam; checks without a gain
_LION_BOX = 1.0  # how far a weight may move from its start


class Batch(NamedTuple):
    """Shaped (steps, series, ...). A weight of 0 marks a missing target."""

    inputs: Tensor
    base: Tensor
    target: Tensor
    weights: Tensor

    def error(self, outputs: Tensor) -> Tensor:
        return ((outputs - self.target).square().sum(-1) * self.weights).sum() / self.weights.sum().clamp_min(1e-12)


def train(
    module: NARX, draw: Callable[[int], Batch], validation: Batch, settings: Settings, seed: int, usual_decay: float
) -> list[float]:
    """`draw(n)` gives n times the usual batch. Returns the validation RMSE at the start and at each check."""
    keeper, iterations = _Keeper(module, validation), settings.iterations or ITERATIONS[settings.trainer]
    if settings.trainer == "lion":
        _by_lions(module, draw(2), keeper, iterations, settings, seed)
    else:
        with torch.inference_mode(False), torch.enable_grad():
            decay = usual_decay if settings.weight_decay is None else settings.weight_decay
            _by_gradient(module, draw, keeper, iterations, settings.learning_rate, decay)
    vector_to_parameters(keeper.best, module.parameters())
    return keeper.history


class _Keeper:
    def __init__(self, module: NARX, validation: Batch) -> None:
        self.module, self.validation = module, validation
        self.history: list[float] = []
        self.check()

    def check(self) -> int:
        """Returns the checks since the best."""
        with torch.no_grad():
            self.history.append(float(self.validation.error(self.module(*self.validation[:2])).sqrt()))
            since = len(self.history) - 1 - int(np.nanargmin(self.history))
            if since == 0:
                self.best = parameters_to_vector(self.module.parameters()).clone()
        return since


def _by_gradient(
    module: NARX, draw: Callable[[int], Batch], keeper: _Keeper, updates: int, first_rate: float, decay: float
) -> None:
    optimiser = Adam([weight for weight in module.parameters() if weight.numel()], square_memory=0.99)
    for update in range(1, updates + 1):
        batch = draw(1)
        rate = cosine_rate(first_rate, (update - 1) / updates)
        optimiser.descend(batch.error(module(batch.inputs, batch.base)), rate, decay)
        if (update % _CHECK_EVERY == 0 or update == updates) and keeper.check() >= _PATIENCE:
            return


def _by_lions(module: NARX, batch: Batch, keeper: _Keeper, generations: int, settings: Settings, seed: int) -> None:
    start = parameters_to_vector(module.parameters()).detach()
    shapes = {name: weight.shape for name, weight in module.named_parameters()}
    # A sum over many inputs needs smaller weights, or the first lions would all be far off.
    reach = np.concatenate([np.full(shape.numel(), _LION_BOX / np.sqrt(max(shape[0], 1))) for shape in shapes.values()])
    leader = {"cost": np.inf, "weights": start}

    def error(vector: Tensor) -> Tensor:
        parts = vector.split([shape.numel() for shape in shapes.values()])
        weights = {name: part.reshape(shape) for (name, shape), part in zip(shapes.items(), parts, strict=True)}
        return batch.error(torch.func.functional_call(module, weights, batch[:2]))

    def costs(points: np.ndarray) -> np.ndarray:
        vectors, at_once = (
            start + start.new_tensor(points),
            max(4 * batch_elements(start.device) // (batch.weights.numel() * settings.hidden), 1),
        )
        with torch.no_grad():
            found = torch.vmap(error, chunk_size=at_once)(vectors).nan_to_num(torch.inf).cpu().numpy()
        if found.min() < leader["cost"]:
            leader.update(cost=found.min(), weights=vectors[found.argmin()])
        return found

    def check(_cost: float) -> None:
        vector_to_parameters(leader["weights"].clone(), module.parameters())  # type: ignore[attr-defined]
        keeper.check()

    options = {"population": settings.population, "iterations": generations, "seed": seed, "options": settings.lion}
    try:
        minimize(costs, -reach, reach, method="lion", initial=0 * reach, callback=check, **options)  # type: ignore[arg-type]
    except ValueError as mistake:
        raise SunvaneError(str(mistake)) from None
