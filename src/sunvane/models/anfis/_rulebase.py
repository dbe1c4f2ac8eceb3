"""The shape of a fuzzy system, and its arithmetic for any number of parameter sets at once.

Rows run along the last axis everywhere, which keeps the element-wise work contiguous.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import groupby, product
from numbers import Integral
from typing import Any

import numpy as np
import torch
from torch import Tensor

from sunvane._errors import SunvaneError
from sunvane.models.anfis._memberships import MEMBERSHIPS

MAX_RULES = 256  # the least-squares solve grows with the cube of the rule count
_INPUT_LIMIT = 1e6  # in scaled units; memberships see no further, so that nothing overflows


@dataclass(frozen=True)
class RuleBase:
    """On a `grid`, each combination of memberships is a rule. Otherwise rule r takes membership r of each input."""

    kinds: tuple[str, ...]
    counts: tuple[int, ...]
    grid: bool
    order: int

    @classmethod
    def checked(cls, n_inputs: int, membership: Any, counts: Any, grid: bool, order: int) -> "RuleBase":
        """Build one from a user's settings, each given once for all inputs or once for each."""
        count_name = "n_mfs" if grid else "n_rules"
        kinds, counts = _per_input("membership", membership, n_inputs), _per_input(count_name, counts, n_inputs)
        for kind in kinds:
            if not isinstance(kind, str) or kind not in MEMBERSHIPS:
                raise SunvaneError(f"Unknown membership {kind!r}. Choose from {', '.join(MEMBERSHIPS)}.")
        for count in counts:
            if not isinstance(count, Integral) or count < 1:
                raise SunvaneError(f"{count_name} must be a whole number, 1 or more, not {count!r}.")
        if order not in (0, 1):
            raise SunvaneError(f"order must be 0 (constant rules) or 1 (linear rules), not {order!r}.")
        return cls(tuple(map(str, kinds)), tuple(map(int, counts)), grid, int(order))

    def refuse_if_too_large(self) -> None:
        if self.n_rules <= MAX_RULES:
            return
        if self.grid:
            raise SunvaneError(
                f"A grid of {' × '.join(map(str, self.counts))} memberships has {self.n_rules:,} rules; the limit is "
                f"{MAX_RULES}. Use rules='auto' or rules='kmeans' with n_rules, or lower n_mfs."
            )
        raise SunvaneError(f"n_rules={self.n_rules} is above the limit of {MAX_RULES}. Ask for fewer.")

    @property
    def n_rules(self) -> int:
        return math.prod(self.counts) if self.grid else self.counts[0]

    @property
    def rules(self) -> list[tuple[int, ...]]:
        """The membership that each rule takes of each input."""
        if self.grid:
            return list(product(*map(range, self.counts)))
        return [(rule,) * len(self.kinds) for rule in range(self.n_rules)]

    @property
    def n_terms(self) -> int:
        """Coefficients in one rule's consequent: a constant, then for order 1 a slope for each input."""
        return 1 + self.order * len(self.kinds)

    def place(self, centres: Sequence[Sequence[float]], half_widths: Sequence[Sequence[float]]) -> list[float]:
        """The premise vector with these memberships, listed by input."""
        inputs = zip(self.kinds, centres, half_widths, strict=True)
        return self.joined([list(map(MEMBERSHIPS[kind].place, *own)) for kind, *own in inputs])

    def joined(self, parameters: Sequence[Sequence[Sequence[float]]]) -> list[float]:
        """The premise vector, from parameters listed by input and membership."""
        runs = (np.array(parameters[inputs]).transpose(2, 0, 1) for _, _, inputs in self._runs())
        return [value for run in runs for value in run.ravel().tolist()]

    def by_input(self, premises: np.ndarray) -> list[np.ndarray]:
        """The reverse of `joined`."""
        found: list[np.ndarray] = []
        for kind, count, inputs in self._runs():
            shape = (MEMBERSHIPS[kind].n_parameters, inputs.stop - inputs.start, count)
            run, premises = np.split(premises, [math.prod(shape)])
            found.extend(run.reshape(shape).transpose(1, 2, 0))
        return found

    def spread_evenly(self, lowest: Sequence[float], highest: Sequence[float]) -> list[float]:
        """The premise vector whose memberships share each input's range, crossing at degree ½."""
        centres, half_widths = [], []
        for count, low, high in zip(self.counts, lowest, highest, strict=True):
            centres.append(np.linspace(low, high, count).tolist())
            half_widths.append([(high - low) / (2 * max(count - 1, 1)) or 1.0] * count)
        return self.place(centres, half_widths)

    def firing(self, premises: Tensor, x: Tensor) -> Tensor:
        """Normalised strengths (..., rules, rows) of premises (..., parameters, 1 or rows) on x (inputs, rows)."""
        return floored(reduce(outer, self.factors(premises, x)))

    @property
    def factor_sizes(self) -> tuple[int, ...]:
        return self.counts if self.grid else self.counts[:1]

    def factors(self, premises: Tensor, x: Tensor) -> list[Tensor]:
        """Shares whose outer product is the strengths: on a grid one for each input, otherwise just one."""
        x = x.clamp(-_INPUT_LIMIT, _INPUT_LIMIT)
        runs = list(self._runs())
        shapes = [(MEMBERSHIPS[kind].n_parameters, inputs.stop - inputs.start, count) for kind, count, inputs in runs]
        blocks = premises.split([math.prod(shape) for shape in shapes], dim=-2)
        log_degrees = [
            MEMBERSHIPS[kind].log_degree(x[inputs, None], *block.unflatten(-2, shape).unbind(-4))
            for (kind, _, inputs), shape, block in zip(runs, shapes, blocks, strict=True)
        ]
        if self.grid:
            # Normalising each input normalises the grid, with far fewer exponentials.
            return [shares for run in log_degrees for shares in run.softmax(-2).unbind(-3)]
        first, *others = (run.sum(-3) for run in log_degrees)
        return [sum(others, first).softmax(-2)]

    def terms(self, x: Tensor) -> Tensor:
        """What the consequents multiply: (terms, rows)."""
        ones = torch.ones_like(x[:1])
        return torch.cat([ones, x]) if self.order else ones

    def output(self, premises: Tensor, consequents: Tensor, x: Tensor) -> Tensor:
        """The system's output (..., rows), for consequents (..., rules, terms)."""
        return (self.firing(premises, x) * (consequents @ self.terms(x))).sum(-2)

    def _runs(self) -> Iterator[tuple[str, int, slice]]:
        """Neighbouring inputs of one kind and count, which are computed together.

        The premise vector holds the runs in turn, each laid out as (parameter, input, membership).
        """
        start = 0
        for (kind, count), run in groupby(zip(self.kinds, self.counts, strict=True)):
            stop = start + len(list(run))
            yield kind, count, slice(start, stop)
            start = stop


def outer(left: Tensor, right: Tensor) -> Tensor:
    """Each row of `left` times each of `right`, along axis -2."""
    return (left.unsqueeze(-2) * right.unsqueeze(-3)).flatten(-3, -2)


def floored(shares: Tensor) -> Tensor:
    return shares.clamp_min(torch.finfo(shares.dtype).tiny ** 0.25)  # denormal products are slow on many CPUs


def _per_input(name: str, setting: Any, n_inputs: int) -> list[Any]:
    if isinstance(setting, str) or not np.iterable(setting):
        return [setting] * n_inputs
    values = list(setting)
    if len(values) != n_inputs:
        raise SunvaneError(f"{name} lists {len(values)} values for {n_inputs} inputs. Give one, or one for each.")
    return values
