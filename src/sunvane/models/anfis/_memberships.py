"""Membership functions, as logarithms, so that every row fires some rule however far out it lies.

Widths are stored as logarithms too: any vector of real numbers is then a valid set of memberships,
and no tuner needs constraints.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import torch
from torch import Tensor
from torch.nn.functional import logsigmoid

LOG_LIMIT = 10.0  # keeps every intermediate finite in float32
_TAIL_HEIGHT = 1e-12  # of the tails that rank triangles and trapezoids outside their feet


@dataclass(frozen=True)
class Membership:
    """`log_degree(x, *parameters)`, and `place(centre, half_width)`: parameters with degree ½ at that distance."""

    n_parameters: int
    log_degree: Callable[..., Tensor]
    place: Callable[[float, float], tuple[float, ...]]


def _exp(logarithm: Tensor) -> Tensor:
    return logarithm.clamp(-LOG_LIMIT, LOG_LIMIT).exp()


def _bell(x: Tensor, centre: Tensor, log_width: Tensor, log_exponent: Tensor) -> Tensor:
    """1 / (1 + |(x - c) / a|^2b)."""
    # The floor keeps the logarithm and its gradient finite at the centre.
    squared = ((x - centre) * _exp(-log_width)).square() + torch.finfo(x.dtype).tiny ** 0.5
    power = (squared.log2() * _exp(log_exponent)).clamp(-60, 60).exp2()  # faster than pow or logsigmoid
    return -(power + 1).log()


def _gaussian(x: Tensor, centre: Tensor, log_sigma: Tensor) -> Tensor:
    return (x - centre).square() * (-0.5 * _exp(-log_sigma).square())


def _ramps(left_drop: Tensor, right_drop: Tensor) -> Tensor:
    drop = torch.maximum(left_drop, right_drop).clamp_min(0.0)
    return torch.maximum(1 - drop, _TAIL_HEIGHT / (1 + drop)).log()


def _triangular(x: Tensor, peak: Tensor, log_left: Tensor, log_right: Tensor) -> Tensor:
    return _ramps((peak - x) * _exp(-log_left), (x - peak) * _exp(-log_right))


def _trapezoidal(x: Tensor, centre: Tensor, log_half_top: Tensor, log_left: Tensor, log_right: Tensor) -> Tensor:
    half_top = _exp(log_half_top)
    return _ramps((centre - half_top - x) * _exp(-log_left), (x - centre - half_top) * _exp(-log_right))


def _sigmoid(x: Tensor, midpoint: Tensor, slope: Tensor) -> Tensor:
    return logsigmoid((x - midpoint) * slope)


def _place_sigmoid(centre: float, half_width: float) -> tuple[float, float]:
    # A sigmoid has one edge: it opens away from the middle of the data.
    side = 1.0 if centre >= 0 else -1.0
    return centre - side * half_width, 2 * side / half_width


MEMBERSHIPS = {
    "bell": Membership(3, _bell, lambda c, h: (c, math.log(h), math.log(2.0))),
    "gaussian": Membership(2, _gaussian, lambda c, h: (c, math.log(h / math.sqrt(2 * math.log(2))))),
    "triangular": Membership(3, _triangular, lambda c, h: (c, math.log(2 * h), math.log(2 * h))),
    "trapezoidal": Membership(4, _trapezoidal, lambda c, h: (c, math.log(h / 4), math.log(1.5 * h), math.log(1.5 * h))),
    "sigmoid": Membership(2, _sigmoid, _place_sigmoid),
}
