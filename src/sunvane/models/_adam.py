"""Adam's update. Building torch.optim.Adam imports the compiler: seconds, and a cache folder on disk."""

import math
from collections.abc import Sequence

import torch
from torch import Tensor
from torch.optim.adam import adam


class Adam:
    """`square_memory` is the method's second beta."""

    def __init__(self, weights: Sequence[Tensor], square_memory: float) -> None:
        self.weights, self._square_memory = list(weights), square_memory
        self._means, self._squares = ([torch.zeros_like(weight) for weight in weights] for _ in range(2))
        self._counts = [torch.zeros((), device="cpu") for _ in weights]

    def descend(self, cost: Tensor, rate: float, decay: float = 0.0) -> None:
        """The weights also shrink by the factor exp(-rate × decay)."""
        gradients = list(torch.autograd.grad(cost, self.weights))
        with torch.no_grad():
            for weight in self.weights if decay else ():
                weight.mul_(math.exp(-rate * decay))
            adam(
                self.weights, gradients, self._means, self._squares, [], self._counts, lr=rate,
                beta1=0.9, beta2=self._square_memory, eps=1e-8, weight_decay=0.0, amsgrad=False, maximize=False,
            )  # fmt: skip


def cosine_rate(first_rate: float, progress: float) -> float:
    """Falls to 0 as `progress` goes from 0 to 1."""
    return first_rate * (1 + math.cos(math.pi * progress)) / 2
