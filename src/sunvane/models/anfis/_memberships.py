"""Membership functions. Each gives the logarithm of its degree, so that a row fires some rule however far out it lies.

Widths are stored as logarithms too. Any vector of real numbers is then a valid set of memberships, and no tuner needs
constraints.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import torch
from torch import Tensor
from torch.nn.functional import logsigmoid

from sunvane.models.anfis._membership_limits import LOG2_DEGREE_LIMIT, LOG_LIMIT, TAIL_HEIGHT

_FIRST_BELL_EXPONENT = 2.0


@dataclass(frozen=True)
class Membership:
    """A kind of membership function.

    Attributes
    ----------
    log_degree : takes x and then the parameters.
    place : takes a centre and a half-width, and gives parameters with a degree of ½ at that distance from the centre.
    """

    n_parameters: int
    log_degree: Callable[..., Tensor]
    place: Callable[[float, float], tuple[float, ...]]


def _bell(x: Tensor, centre: Tensor, log_width: Tensor, log_exponent: Tensor) -> Tensor:
    """The generalised bell, 1 / (1 + |(x - centre) / width| ^ (2 × exponent))."""
    # The floor keeps the logarithm and its gradient finite at the centre.
    floor = torch.finfo(x.dtype).tiny ** 0.5
    squared_distance = ((x - centre) * _bounded_exp(-log_width)).square() + floor
    # Going through log2 and exp2 is quicker than pow or logsigmoid.
    log2_power = squared_distance.log2() * _bounded_exp(log_exponent)
    power = log2_power.clamp(-LOG2_DEGREE_LIMIT, LOG2_DEGREE_LIMIT).exp2()
    return -(power + 1).log()


def _place_bell(centre: float, half_width: float) -> tuple[float, ...]:
    return centre, math.log(half_width), math.log(_FIRST_BELL_EXPONENT)


def _gaussian(x: Tensor, centre: Tensor, log_sigma: Tensor) -> Tensor:
    return (x - centre).square() * (-0.5 * _bounded_exp(-log_sigma).square())


def _place_gaussian(centre: float, half_width: float) -> tuple[float, ...]:
    sigma = half_width / math.sqrt(2 * math.log(2))
    return centre, math.log(sigma)


def _triangular(x: Tensor, peak: Tensor, log_left: Tensor, log_right: Tensor) -> Tensor:
    left_drop = (peak - x) * _bounded_exp(-log_left)
    right_drop = (x - peak) * _bounded_exp(-log_right)
    return _straight_sides(left_drop, right_drop)


def _place_triangular(centre: float, half_width: float) -> tuple[float, ...]:
    log_side = math.log(2 * half_width)
    return centre, log_side, log_side


def _trapezoidal(x: Tensor, centre: Tensor, log_half_top: Tensor, log_left: Tensor, log_right: Tensor) -> Tensor:
    half_top = _bounded_exp(log_half_top)
    left_drop = (centre - half_top - x) * _bounded_exp(-log_left)
    right_drop = (x - centre - half_top) * _bounded_exp(-log_right)
    return _straight_sides(left_drop, right_drop)


def _place_trapezoidal(centre: float, half_width: float) -> tuple[float, ...]:
    # Half the top and half a side add up to the half-width.
    log_half_top = math.log(half_width / 4)
    log_side = math.log(1.5 * half_width)
    return centre, log_half_top, log_side, log_side


def _sigmoid(x: Tensor, midpoint: Tensor, slope: Tensor) -> Tensor:
    return logsigmoid((x - midpoint) * slope)


def _place_sigmoid(centre: float, half_width: float) -> tuple[float, ...]:
    # A sigmoid has one edge. It opens away from the middle of the data.
    side = 1.0 if centre >= 0 else -1.0
    midpoint = centre - side * half_width
    slope = 2 * side / half_width
    return midpoint, slope


def _straight_sides(left_drop: Tensor, right_drop: Tensor) -> Tensor:
    """The logarithm of a degree that falls from 1 to 0 as the larger drop goes from 0 to 1."""
    drop = torch.maximum(left_drop, right_drop).clamp_min(0.0)
    return torch.maximum(1 - drop, TAIL_HEIGHT / (1 + drop)).log()


def _bounded_exp(logarithm: Tensor) -> Tensor:
    return logarithm.clamp(-LOG_LIMIT, LOG_LIMIT).exp()


MEMBERSHIPS = {
    "bell": Membership(n_parameters=3, log_degree=_bell, place=_place_bell),
    "gaussian": Membership(n_parameters=2, log_degree=_gaussian, place=_place_gaussian),
    "triangular": Membership(n_parameters=3, log_degree=_triangular, place=_place_triangular),
    "trapezoidal": Membership(n_parameters=4, log_degree=_trapezoidal, place=_place_trapezoidal),
    "sigmoid": Membership(n_parameters=2, log_degree=_sigmoid, place=_place_sigmoid),
}
