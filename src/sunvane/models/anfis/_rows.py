"""Training rows, scaled and on their device."""

from collections.abc import Iterator
from dataclasses import dataclass

import torch
from torch import Tensor

from sunvane.models._device import batch_elements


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
        return batch_elements(self.x.device)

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
