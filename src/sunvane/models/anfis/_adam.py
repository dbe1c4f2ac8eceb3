"""Adam on mini-batches."""

import math
from collections.abc import Callable

import torch

from sunvane.models._adam import Adam, cosine_rate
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
    premises, consequents = (tensor.clone().requires_grad_() for tensor in (objective.anchor, best.consequents[0]))
    optimiser = Adam([premises, consequents], square_memory=0.999)
    generator = torch.Generator().manual_seed(seed)  # on the CPU, so that every device sees the same batches
    for epoch in range(epochs):
        rate = cosine_rate(learning_rate, epoch / epochs)
        order = torch.randperm(len(rows), generator=generator, device="cpu").to(rows.x.device)
        for index in order.tensor_split(math.ceil(len(rows) / batch_size)):
            with torch.enable_grad():
                errors = rulebase.output(premises[:, None], consequents, rows.x[:, index]) - rows.y[index]
                mse = errors.square() @ rows.weights[index] * (len(rows) / len(index))
                cost = mse + objective.penalty(premises[None], consequents[None])[0]
            optimiser.descend(cost, rate)
        solved = objective.solve(premises[None])
        if solved.cost.isfinite():
            consequents.copy_(solved.consequents[0])
        if solved.cost < best.cost:
            best, best_premises = solved, premises.detach().clone()
        history.append(float(best.mse))
        advance(1)
    return Tuned(best_premises, best.consequents[0], history)
