"""Adam on mini-batches."""

import math
from collections.abc import Callable

import torch

# The function, because building torch.optim.Adam imports the compiler: seconds, and a cache folder on disk.
from torch.optim.adam import adam

from sunvane.models.anfis._objective import Objective, Tuned


def default_epochs(n_rows: int, batch_size: int) -> int:
    """About a thousand updates, but never under three passes."""
    return min(max(round(1000 * batch_size / n_rows), 3), 200)


def tune_adam(
    objective: Objective, epochs: int, batch_size: int, learning_rate: float, seed: int, advance: Callable[[int], None]
) -> Tuned:
    """Follow the gradient of the cost, solve the consequents after each epoch, and keep the best epoch."""
    rows, rulebase = objective.rows, objective.rulebase
    best = objective.solve(objective.anchor[None])
    best_premises, history = objective.anchor, [float(best.mse)]
    premises, consequents = parameters = [objective.anchor.clone(), best.consequents[0].clone()]
    means, squares = ([torch.zeros_like(tensor.requires_grad_()) for tensor in parameters] for _ in range(2))
    counts = [torch.zeros((), device="cpu") for _ in parameters]
    generator = torch.Generator().manual_seed(seed)  # on the CPU, so that every device sees the same batches
    for epoch in range(epochs):
        rate = learning_rate * (1 + math.cos(math.pi * epoch / epochs)) / 2
        order = torch.randperm(len(rows), generator=generator, device="cpu").to(rows.x.device)
        for index in order.tensor_split(math.ceil(len(rows) / batch_size)):
            with torch.enable_grad():
                errors = rulebase.output(premises[:, None], consequents, rows.x[:, index]) - rows.y[index]
                mse = errors.square() @ rows.weights[index] * (len(rows) / len(index))
                cost = mse + objective.penalty(premises[None], consequents[None])[0]
            gradients = list(torch.autograd.grad(cost, parameters))
            adam(
                parameters, gradients, means, squares, [], counts,
                lr=rate, beta1=0.9, beta2=0.999, eps=1e-8, weight_decay=0.0, amsgrad=False, maximize=False,
            )  # fmt: skip
        solved = objective.solve(premises[None])
        if solved.cost.isfinite():
            consequents.copy_(solved.consequents[0])
        if solved.cost < best.cost:
            best, best_premises = solved, premises.detach().clone()
        history.append(float(best.mse))
        advance(1)
    return Tuned(best_premises, best.consequents[0], history)
