"""What a planner must be told of a search's winner: that it misses a limit, or lies on a bound."""

from sunvane._errors import SunvaneError, warn
from sunvane.sizing.case._case import components_by_size
from sunvane.sizing.search._methods import SearchOutcome
from sunvane.sizing.search._space import DesignSpace
from sunvane.sizing.simulation._constraints import missed_limits


def check_winner(outcome: SearchOutcome) -> None:
    """Stop if the best design is not feasible, and warn if it lies on a bound of its search."""
    case = outcome.space.case
    best = outcome.best
    miss = missed_limits(case, best)
    if miss is not None:
        nearest = ", ".join(f"{name}={best[name]:g}" for name in components_by_size(case))
        raise SunvaneError(
            f"No design found meets {miss.limits}. The nearest, {nearest}, has {miss.figures}. "
            f"{_remedy_for_miss(outcome.space)}, or relax the limit."
        )
    for message in bound_warnings(outcome):
        warn(message)


def bound_warnings(outcome: SearchOutcome) -> list[str]:
    """A message for each size that lies on a bound of its search. Nothing lies beyond a size of 0."""
    space = outcome.space
    messages = []
    for name in components_by_size(space.case):
        sizes = space.axes[name]
        size = outcome.best[name]
        if len(sizes) == 1 or size == 0:
            continue
        if space.is_near_open_end(name, size):
            messages.append(
                f"The best {name}, {size:g}, grew with every widening of its search, so more of it seems always to "
                "pay. Check its prices, and give it a search.max."
            )
        elif size in (sizes.min(), sizes.max()):
            messages.append(
                f"The best {name}, {size:g}, lies on a bound of its search. Widen it: beyond may be cheaper."
            )
    return messages


def _remedy_for_miss(space: DesignSpace) -> str:
    components = components_by_size(space.case)
    if all(name in space.open_ends for name, component in components.items() if component):
        return "No larger size helps. Add another kind of source or a battery"
    return "Widen the components' search"
