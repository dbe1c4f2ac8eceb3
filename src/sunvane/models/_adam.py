"""Adam's update. We do not build torch.optim.Adam: that imports the compiler, takes seconds, and writes a folder."""

import math
from collections.abc import Sequence

import torch
from torch import Tensor
from torch.optim.adam import adam


class Adam:
    """Moves `weights` downhill. `beta2` is how slowly it forgets the squares of earlier gradients."""

    def __init__(self, weights: Sequence[Tensor], beta2: float) -> None:
        self._weights = list(weights)
        self._beta2 = beta2
        self._mean_gradients = [torch.zeros_like(weight) for weight in weights]
        self._mean_squares = [torch.zeros_like(weight) for weight in weights]
        self._step_counts = [torch.zeros((), device="cpu") for _ in weights]

    def descend(self, cost: Tensor, rate: float, decay: float = 0.0) -> None:
        """Take one step. The weights also shrink by the factor exp(-rate × decay)."""
        gradients = list(torch.autograd.grad(cost, self._weights))
        with torch.no_grad():
            if decay:
                for weight in self._weights:
                    weight.mul_(math.exp(-rate * decay))
            adam(
                params=self._weights,
                grads=gradients,
                exp_avgs=self._mean_gradients,
                exp_avg_sqs=self._mean_squares,
                max_exp_avg_sqs=[],
                state_steps=self._step_counts,
                lr=rate,
                beta1=0.9,
                beta2=self._beta2,
                eps=1e-8,
                weight_decay=0.0,
                amsgrad=False,
                maximize=False,
            )


def cosine_rate(first_rate: float, progress: float) -> float:
    """A learning rate that falls to 0 as `progress` goes from 0 to 1."""
    return first_rate * (1 + math.cos(math.pi * progress)) / 2
