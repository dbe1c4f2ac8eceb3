"""A swarm's normal equations on a CPU, a few rows at a time so that nothing leaves the cache.

It repeats the tensors' arithmetic for bells and Gaussians. The loops over rows have no calls and no branches, so they
become vector instructions; that is why the logarithm and the exponential are polynomials. Strengths are in
float32, and their products and sums in the precision of the terms.
"""

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

Array = NDArray[np.floating]
CHUNK = 256  # rows
RULE_TILE, TERM_TILE = 4, 3  # sums are made so many by so many at a time, which is what the registers hold
_F, _I = np.float32, np.int32
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"nnan", "ninf", "nsz", "contract", "reassoc"}}
_ROOT_HALF_BITS = 0x3F3504F3
_TINY, _FLOOR = _F(np.finfo(_F).tiny ** 0.5), _F(np.finfo(_F).tiny ** 0.25)


def _fitted(function: Any, lowest: float, highest: float, degree: int) -> tuple[np.float32, ...]:
    series = np.polynomial.Chebyshev.interpolate(function, degree, (lowest, highest))
    return tuple(map(_F, series.convert(kind=np.polynomial.Polynomial).coef))


_LOG = _fitted(lambda u: np.log2(1 + u) / u, 0.5**0.5 - 1, 2**0.5 - 1, 5)  # each is good to 5e-6
_EXP = _fitted(np.exp2, -0.5, 0.5, 4)


@njit(inline="always", **_OPTIONS)
def _log2(value: Any) -> Any:
    bits = _F(value).view(_I)
    power = _I(_I(bits - _ROOT_HALF_BITS) >> 23)
    u = _I(bits - (power << 23)).view(_F) - _F(1)
    c0, c1, c2, c3, c4, c5 = _LOG
    return _F(power) + u * (c0 + u * (c1 + u * (c2 + u * (c3 + u * (c4 + u * c5)))))


@njit(inline="always", **_OPTIONS)
def _exp2(value: Any) -> Any:
    """Between -60 and 60."""
    value = min(max(value, _F(-60)), _F(60))
    power = np.rint(value)
    u = value - power
    c0, c1, c2, c3, c4 = _EXP
    return _I((_I(power) + 127) << 23).view(_F) * (c0 + u * (c1 + u * (c2 + u * (c3 + u * c4))))


@njit(**_OPTIONS)
def _strengths(x: Array, shapes: Array, inputs: Any, rules: Any, drops: Array, out: Array, spare: Array) -> None:
    """`drops` takes the negative binary logarithm of each degree."""
    for m in range(len(shapes)):
        centre, per_width, exponent, values, drop = shapes[m, 0], shapes[m, 1], shapes[m, 2], x[inputs[m]], drops[m]
        if exponent > 0:
            for n in range(CHUNK):
                distance = (values[n] - centre) * per_width
                drop[n] = _log2(distance * distance + _TINY) * exponent
            for n in range(CHUNK):
                drop[n] = _exp2(drop[n]) + _F(1)
            for n in range(CHUNK):
                drop[n] = _log2(drop[n])
        else:
            for n in range(CHUNK):
                distance = (values[n] - centre) * per_width
                drop[n] = distance * distance
    for n in range(CHUNK):
        spare[0, n], spare[1, n] = _F(3e38), _F(0)
    for r in range(len(rules)):
        for n in range(CHUNK):
            out[r, n] = _F(0)
        for m in rules[r]:
            for n in range(CHUNK):
                out[r, n] += drops[m, n]
        for n in range(CHUNK):
            spare[0, n] = min(spare[0, n], out[r, n])
    for r in range(len(rules)):
        for n in range(CHUNK):
            out[r, n] = _exp2(spare[0, n] - out[r, n])
        for n in range(CHUNK):
            spare[1, n] += out[r, n]
    for n in range(CHUNK):
        spare[1, n] = _F(1) / spare[1, n]
    for r in range(len(rules)):
        for n in range(CHUNK):
            out[r, n] = max(out[r, n] * spare[1, n], _FLOOR)


@njit(**_OPTIONS)
def _add_products(four: Array, many: Array, out: Array) -> None:
    """out += four @ many.T"""
    for tile in range(len(many) // TERM_TILE):
        k = TERM_TILE * tile
        a0 = a1 = a2 = b0 = b1 = b2 = c0 = c1 = c2 = d0 = d1 = d2 = out.dtype.type(0)
        for n in range(CHUNK):
            a, b, c, d = four[0, n], four[1, n], four[2, n], four[3, n]
            t0, t1, t2 = many[k, n], many[k + 1, n], many[k + 2, n]
            a0, a1, a2, b0, b1, b2 = a0 + a * t0, a1 + a * t1, a2 + a * t2, b0 + b * t0, b1 + b * t1, b2 + b * t2
            c0, c1, c2, d0, d1, d2 = c0 + c * t0, c1 + c * t1, c2 + c * t2, d0 + d * t0, d1 + d * t1, d2 + d * t2
        for place, total in enumerate((a0, a1, a2, b0, b1, b2, c0, c1, c2, d0, d1, d2)):
            out[place // TERM_TILE, k + place % TERM_TILE] += total


@njit(cache=True, nogil=True, **_OPTIONS)
def pair_sums(
    x: Array, term_pairs: Array, targets: Array, inputs: Any, rules: Any, pairs: Any, shapes: Array
) -> tuple[Array, Array]:
    """For each member of the swarm: rule pairs against `term_pairs`, and rules against `targets`, summed over the rows.

    The first three are shaped (chunks, ..., CHUNK). `inputs` gives each membership's input, `rules` each rule's
    memberships, and `pairs` two rules each. `shapes` is (members, memberships, 3): centre, 1 / width, and the exponent,
    which is 0 for a Gaussian. `pairs` and the two kinds of terms fill whole tiles.
    """
    sums = np.zeros((len(shapes), len(pairs), term_pairs.shape[1]), targets.dtype)
    strengths = np.zeros((len(rules) + -len(rules) % RULE_TILE, CHUNK), _F)
    moments = np.zeros((len(shapes), len(strengths), targets.shape[1]), targets.dtype)
    drops, spare = np.empty((shapes.shape[1], CHUNK), _F), np.empty((2, CHUNK), _F)
    four, widened = np.empty((RULE_TILE, CHUNK), targets.dtype), targets.dtype.type
    for member in range(len(shapes)):
        for chunk in range(len(x)):
            _strengths(x[chunk], shapes[member], inputs, rules, drops, strengths, spare)
            for start in range(0, len(strengths), RULE_TILE):
                tile = slice(start, start + RULE_TILE)
                _add_products(strengths[tile], targets[chunk], moments[member, tile])
            for start in range(0, len(pairs), RULE_TILE):
                for place in range(RULE_TILE):
                    left, right = np.uint64(pairs[start + place, 0]), np.uint64(pairs[start + place, 1])
                    for n in range(CHUNK):
                        four[place, n] = widened(strengths[left, n]) * strengths[right, n]
                _add_products(four, term_pairs[chunk], sums[member, start : start + RULE_TILE])
    return sums, moments
