"""Train and run the NARX network. This is the only file of the package that imports PyTorch."""

import numpy as np
import torch
from numpy.typing import NDArray

from sunvane.forecasting.network._inputs import RUN_STEPS, SETTLING_STEPS, NarxInputs
from sunvane.models import Arrays, resolve_device
from sunvane.models.tnarx import NARX, Batch, Settings, train
from sunvane.resource import Array

_RUNS_PER_BATCH = 192
_VALIDATION_BATCHES = 16
_VALIDATION_STRIDE = 5  # one station in so many only decides when to stop
_WEIGHT_DECAY = 30  # strong, since there are few stations to learn from


def train_narx(
    examples: NarxInputs,
    wanted: Array,
    weights: Array,
    settings: Settings,
    *,
    seed: int,
    device: str,
    random: np.random.Generator,
) -> tuple[NARX, list[float]]:
    """The network and the course of its validation RMSE. Arrays are shaped (steps, stations, ...)."""
    torch_device = resolve_device(device)
    arrays = (examples.inputs, examples.first_guess, wanted, weights)
    everything = Batch(
        *[torch.as_tensor(part, dtype=torch.float32, device=torch_device).contiguous() for part in arrays]
    )
    _, station_count, input_count = examples.inputs.shape
    output_count = wanted.shape[-1]
    has_direct_path = settings.form != "paper"
    module = NARX(
        input_count, output_count, settings.hidden, settings.delays, settings.activation, has_direct_path, seed
    ).to(torch_device)

    stations = random.permutation(station_count)
    is_held_out = np.arange(station_count) % _VALIDATION_STRIDE == 0
    validation = _draw_runs(everything, stations[is_held_out], _VALIDATION_BATCHES * _RUNS_PER_BATCH, random)

    def draw_batches(count: int) -> Batch:
        return _draw_runs(everything, stations[~is_held_out], count * _RUNS_PER_BATCH, random)

    history = train(module, draw_batches, validation, settings, seed, usual_decay=_WEIGHT_DECAY)
    return module, history


def run_narx(module: NARX, examples: NarxInputs, run_steps: int) -> Array:
    """The outputs in closed loop, shaped (steps, places, outputs). The loop starts again after each `run_steps`."""
    device = module.output_bias.device
    input_runs = torch.as_tensor(examples.inputs, device=device).split(run_steps)
    guess_runs = torch.as_tensor(examples.first_guess, device=device).split(run_steps)
    with torch.no_grad():
        outputs = [module(inputs, guess) for inputs, guess in zip(input_runs, guess_runs, strict=True)]
    return torch.cat(outputs).cpu().numpy().astype(float)


def restore_narx(weights: Arrays, activation: str, device: str) -> NARX:
    return NARX.of_arrays(weights, activation, resolve_device(device))


def _draw_runs(everything: Batch, stations: NDArray[np.int64], count: int, random: np.random.Generator) -> Batch:
    """So many short runs, each from a random time at a random one of the `stations`."""
    step_count, station_count = everything.weights.shape
    device = everything.weights.device
    run_steps = min(RUN_STEPS, step_count)
    starts = random.integers(step_count - run_steps + 1, size=count)
    steps = starts + np.arange(run_steps)[:, None]
    # One index into the flattened steps and stations is much quicker than a pair of them.
    flat_index = torch.as_tensor((steps * station_count + random.choice(stations, count)).ravel(), device=device)
    batch = Batch(*[part.flatten(0, 1).index_select(0, flat_index).unflatten(0, steps.shape) for part in everything])
    batch.weights[: min(SETTLING_STEPS, run_steps - 1)] = 0
    return batch
