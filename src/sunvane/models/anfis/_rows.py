"""Training rows, scaled and on their device."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import torch
from torch import Tensor

# Elements in the largest temporary. On a CPU that fits the cache; an accelerator wants far more work a call.
_CPU_ELEMENTS = 2**21
_BYTES_AN_ELEMENT = 128  # of an accelerator's memory: float64, and room for sixteen such temporaries
_UNKNOWN_BYTES = 2**33


@cache
def _batch_elements(device: torch.device) -> int:
    if device.type == "cpu":
        return _CPU_ELEMENTS
    if device.type == "mps":
        return int(torch.mps.recommended_max_memory()) // _BYTES_AN_ELEMENT
    return (torch.cuda.mem_get_info(device)[0] if device.type == "cuda" else _UNKNOWN_BYTES) // _BYTES_AN_ELEMENT


@dataclass(frozen=True)
class Rows:
    """`x` is (inputs, rows). The weights of a whole set add up to 1, so that weighted sums are means."""

    x: Tensor
    y: Tensor
    weights: Tensor

    def __len__(self) -> int:
        return len(self.y)

    @property
    def batch_elements(self) -> int:
        return _batch_elements(self.x.device)

    def take(self, index: Tensor) -> "Rows":
        weights = self.weights[index]
        return Rows(self.x[:, index], self.y[index], weights / weights.sum())

    def thinned(self, at_most: int) -> "Rows":
        """A fixed sample in the original order. It is drawn, because a stride could hit the same hour of each day."""
        if len(self) <= at_most:
            return self
        drawn = torch.randperm(len(self), generator=torch.Generator().manual_seed(0), device="cpu")[:at_most]
        return self.take(drawn.sort().values.to(self.x.device))

    def to(self, dtype: torch.dtype) -> "Rows":
        return Rows(self.x.to(dtype), self.y.to(dtype), self.weights.to(dtype))

    def chunks(self, elements_per_row: int) -> Iterator["Rows"]:
        """Slices small enough that memory does not grow with the rows."""
        size = max(self.batch_elements // elements_per_row, 64)
        for start in range(0, len(self), size):
            part = slice(start, start + size)
            yield Rows(self.x[:, part], self.y[part], self.weights[part])
