"""The largest search that is allowed, so that a slip of the finger is refused and does not fill the memory."""

from numbers import Integral

MIN_POPULATION = 5  # SciPy's differential evolution takes no fewer.
MAX_POPULATION = 1_000_000
MAX_ITERATIONS = 1_000_000
MAX_EVALUATIONS = 1_000_000_000  # population × iterations
MAX_COORDINATES = 20_000_000  # points × dimensions. That is 160 MB, and a method holds about ten such arrays.
MAX_OPTION = 1_000_000


def check_search_size(population: int, iterations: int, dimensions: int) -> None:
    """Raise a ValueError unless a search of this size is within the limits."""
    _check_count("population", population, MIN_POPULATION, MAX_POPULATION)
    _check_count("iterations", iterations, 1, MAX_ITERATIONS)
    if int(population) * int(iterations) > MAX_EVALUATIONS:
        raise ValueError(
            f"population={population} × iterations={iterations} is above the limit of {MAX_EVALUATIONS:,} "
            "evaluations. Lower one of them."
        )
    check_batch_size(population, dimensions, remedy="Lower the population.")


def check_batch_size(n_points: int, dimensions: int, remedy: str) -> None:
    """Raise a ValueError if a method would hold too many points at once."""
    if n_points > MAX_POPULATION or int(n_points) * dimensions > MAX_COORDINATES:
        raise ValueError(
            f"The search would hold {n_points:,} points of {dimensions:,} dimensions at once. The limit is "
            f"{MAX_POPULATION:,} points, and {MAX_COORDINATES:,} numbers in all. {remedy}"
        )


def _check_count(name: str, value: int, lowest: int, highest: int) -> None:
    if not isinstance(value, Integral) or not lowest <= value <= highest:
        raise ValueError(f"{name}={value!r} is not a whole number from {lowest} to the limit of {highest:,}.")
