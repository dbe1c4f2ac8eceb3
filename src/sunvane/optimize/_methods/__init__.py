"""A file for each search method. The file's name is the method's name, so a new method needs no other change.

Each file has one function::

    def search(problem: Problem, start: Array, iterations: int, rng: np.random.Generator, *, option: float = 0.5)

`start` is the first population, shaped (members, dimensions), inside the unit cube. The function scores points with
`problem.costs`, and calls `problem.end_iteration` after each iteration. It returns nothing, because `problem` keeps the
best point. Its keyword-only arguments are the `options` of `minimize`.
"""

import pkgutil
from collections.abc import Callable
from importlib import import_module

Search = Callable[..., None]


def method_names() -> list[str]:
    """The names of all methods, in alphabetical order."""
    return sorted(module.name for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_"))


def import_method(name: str) -> Search:
    """The `search` function of the method of that name."""
    return import_module(f"{__name__}.{name}").search
