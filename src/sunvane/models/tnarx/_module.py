"""The network."""

from collections.abc import Mapping
from typing import Self

import numpy as np
import torch
from torch import Tensor, nn

from sunvane.models.tnarx._settings import ACTIVATIONS

_LONG_RUN, _FEW_SERIES, _MOST_PASSES = 200, 8, 20


class NARX(nn.Module):
    """y(t) = base(t) + f(inputs(t), y(t-1) ... y(t-delays)), with one hidden layer beside a direct linear path.

    The loop is closed: what is fed back is the network's own output. `base` is a first guess, which also stands for
    the outputs before the first step.
    """

    def __init__(
        self, inputs: int, outputs: int, hidden: int, delays: int, activation: str, direct: bool, seed: int = 0
    ) -> None:
        super().__init__()
        self.delays, self.activation, self.has_direct_path = delays, activation, direct
        random, fed_back = np.random.default_rng(seed), delays * outputs

        def weights(rows: int, columns: int, size: float) -> nn.Parameter:
            return nn.Parameter(torch.from_numpy(random.normal(0, size, (rows, columns))).float())

        self.input_weights = weights(inputs, hidden, 1 / np.sqrt(inputs))
        self.feedback_weights = weights(fed_back, hidden, 0.1)
        self.hidden_bias = weights(1, hidden, 0.1)
        self.output_weights = weights(hidden, outputs, 0.01 / np.sqrt(hidden))
        self.direct_weights = weights(inputs if direct else 0, outputs, 0)
        self.output_bias = weights(1, outputs, 0)

    def forward(self, inputs: Tensor, base: Tensor) -> Tensor:
        """From (steps, series, inputs) and (steps, series, outputs), to the second shape."""
        gain, rows = ACTIVATIONS[self.activation], inputs.flatten(0, 1)
        driven = torch.addmm(self.hidden_bias, rows, self.input_weights, beta=gain, alpha=gain).unflatten(
            0, base.shape[:2]
        )
        linear = base + (self.output_bias - (gain - 1) * self.output_weights.sum(0))
        if self.has_direct_path:
            linear = linear + inputs @ self.direct_weights
        feedback, output_weights = gain * self.feedback_weights, gain * self.output_weights
        if not self.delays:
            return linear + driven.sigmoid() @ output_weights

        def step(drive: Tensor, guess: Tensor, earlier: list[Tensor]) -> Tensor:
            return torch.addmm(guess, torch.addmm(drive, torch.cat(earlier, -1), feedback).sigmoid(), output_weights)

        if len(base) >= _LONG_RUN and base.shape[1] <= _FEW_SERIES:
            # All steps at once, each fed the last pass's outputs. A pass that changes nothing is the closed loop.
            found, start = base, base[:1].expand(self.delays, -1, -1)
            for _ in range(_MOST_PASSES):
                past, last = torch.cat([start, found]), found
                earlier = [past[lag : lag + len(base)].flatten(0, 1) for lag in range(self.delays)]
                if torch.equal(found := step(driven.flatten(0, 1), linear.flatten(0, 1), earlier).view_as(base), last):
                    return found
        outputs = [base[0]] * self.delays
        for drive, guess in zip(driven.unbind(), linear.unbind(), strict=True):
            outputs.append(step(drive, guess, outputs[-self.delays :]))
        return torch.stack(outputs[self.delays :])

    def arrays(self) -> dict[str, np.ndarray]:
        return {name: value.detach().cpu().numpy().copy() for name, value in self.state_dict().items()}

    @classmethod
    def of_arrays(cls, arrays: Mapping[str, np.ndarray], activation: str, device: torch.device) -> Self:
        (inputs, hidden), outputs = arrays["input_weights"].shape, arrays["output_bias"].shape[1]
        module = cls(
            inputs,
            outputs,
            hidden,
            len(arrays["feedback_weights"]) // outputs,
            activation,
            arrays["direct_weights"].size > 0,
        )
        module.load_state_dict({name: torch.from_numpy(arrays[name].copy()) for name in module.state_dict()})
        return module.to(device)
