"""How the kernel is compiled, and the arithmetic that all its parts use."""

from typing import Any

from numba import njit

NEGLIGIBLE_KW = 1e-9  # a rounding error must not start a generator
OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"nnan", "ninf", "nsz", "contract"}}

inlined = njit(forceinline=True, **OPTIONS)


@inlined
def divide(value: float, parameter: float) -> float:
    """Division is slow. Written this way, the compiler works out the parameter's inverse once, outside the loops."""
    return value * (1 / parameter)


@inlined
def one_if(condition: bool) -> float:
    return 1.0 if condition else 0.0
