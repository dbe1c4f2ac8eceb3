"""A module's memberships and consequents in the data's own units, and back. Shapes take MATLAB's parameters."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import torch

from sunvane.models.anfis._memberships import LOG_LIMIT, MEMBERSHIPS
from sunvane.models.anfis._module import ANFIS, module_for
from sunvane.models.anfis._rulebase import RuleBase


class Shape(NamedTuple):
    """bell: width, exponent, centre. gaussian: sigma, centre. sigmoid: slope, midpoint. Others: their corners."""

    kind: str
    parameters: tuple[float, ...]

    def degree(self, x: np.ndarray) -> np.ndarray:
        spread = float(np.ptp(x)) or 1.0
        stored = torch.tensor(_stored(self, float(x[0]), spread), dtype=torch.float64, device="cpu")
        scaled = torch.as_tensor((x - x[0]) / spread, dtype=torch.float64, device="cpu")
        return MEMBERSHIPS[self.kind].log_degree(scaled, *stored).exp().numpy()


@dataclass
class System:
    """Rule r takes shape `rules[r][i]` of input i. A row of `consequents` is a constant, then any slopes."""

    shapes: list[list[Shape]]
    rules: list[tuple[int, ...]]
    consequents: np.ndarray

    @classmethod
    def of(cls, module: ANFIS, premises: np.ndarray | None = None) -> Self:
        """With `premises` in place of the module's own."""
        base, state = (
            module._rulebase,
            {name: value.cpu().double().numpy() for name, value in module.state_dict().items()},
        )
        offsets, scales = state["input_offset"], state["input_scale"]
        stored = base.by_input(state["premises"] if premises is None else premises)
        shapes = [
            [_natural(kind, parameters, offset, scale) for parameters in own]
            for kind, own, offset, scale in zip(base.kinds, stored, offsets, scales, strict=True)
        ]
        consequents = state["consequents"] * state["output_scale"]
        if base.order:
            consequents[:, 1:] /= scales
            consequents[:, 0] -= consequents[:, 1:] @ offsets
        consequents[:, 0] += state["output_offset"]
        return cls(shapes, base.rules, consequents)

    def module(self, ranges: np.ndarray, device: torch.device, dtype: torch.dtype) -> ANFIS:
        """`ranges` is (2, inputs). Each input must have shapes of one kind."""
        offsets, scales = ranges.mean(axis=0), np.where(ranges[1] > ranges[0], (ranges[1] - ranges[0]) / 4, 1.0)
        shapes, consequents = self.shapes, self.consequents.copy()
        counts = tuple(map(len, shapes))
        is_grid = len(self.rules) == len(set(self.rules)) == math.prod(counts)
        if is_grid:
            consequents = consequents[sorted(range(len(self.rules)), key=self.rules.__getitem__)]
        else:
            shapes = [[own[rule[i]] for rule in self.rules] for i, own in enumerate(shapes)]
        order = int(consequents.shape[1] > 1)
        base = RuleBase(tuple(own[0].kind for own in shapes), tuple(map(len, shapes)), is_grid, order)
        if order:
            consequents[:, 0] += consequents[:, 1:] @ offsets
            consequents[:, 1:] *= scales
        stored = [
            [_stored(shape, *scaling) for shape in own] for own, *scaling in zip(shapes, offsets, scales, strict=True)
        ]
        state = {
            "premises": base.joined(stored),
            "consequents": consequents,
            "input_offset": offsets,
            "input_scale": scales,
        }
        module = module_for(base, device, dtype)
        module.load_state_dict({name: torch.as_tensor(np.array(value)) for name, value in state.items()}, strict=False)
        return module


def _natural(kind: str, stored: np.ndarray, offset: float, scale: float) -> Shape:
    centre = offset + scale * stored[0]
    sizes = np.exp(stored[1:].clip(-LOG_LIMIT, LOG_LIMIT))
    first, last = scale * sizes[0], scale * sizes[-1]
    parameters = {
        "bell": (first, sizes[-1], centre),
        "gaussian": (first, centre),
        "sigmoid": (stored[1] / scale, centre),
        "triangular": (centre - first, centre, centre + last),
        "trapezoidal": (
            centre - first - scale * sizes[len(sizes) // 2],
            centre - first,
            centre + first,
            centre + first + last,
        ),
    }
    return Shape(kind, tuple(map(float, parameters[kind])))


def _stored(shape: Shape, offset: float, scale: float) -> tuple[float, ...]:
    def log(width: float) -> float:
        return math.log(max(abs(width) / scale, math.exp(-LOG_LIMIT)))

    p = shape.parameters
    if shape.kind == "bell":
        return (p[2] - offset) / scale, log(p[0]), math.log(p[1])
    if shape.kind == "gaussian":
        return (p[1] - offset) / scale, log(p[0])
    if shape.kind == "sigmoid":
        return (p[1] - offset) / scale, p[0] * scale
    if shape.kind == "triangular":
        return (p[1] - offset) / scale, log(p[1] - p[0]), log(p[2] - p[1])
    return ((p[1] + p[2]) / 2 - offset) / scale, log((p[2] - p[1]) / 2), log(p[1] - p[0]), log(p[3] - p[2])
