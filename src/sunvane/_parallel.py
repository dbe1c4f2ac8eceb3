"""The one seam through which independent pieces of work are shared out."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from sunvane._progress import progress_bar

Item = TypeVar("Item")
Result = TypeVar("Result")


def parallel_map(function: Callable[[Item], Result], items: Sequence[Item], description: str) -> Iterator[Result]:
    """The results, in the items' order."""
    with progress_bar(description, len(items)) as advance:
        for item in items:
            yield function(item)
            advance(1)


def thread_map(function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """For compiled kernels, which release the interpreter's lock. NUMBA_NUM_THREADS limits the threads."""
    from numba import config

    threads = min(config.NUMBA_NUM_THREADS, len(items))  # type: ignore[attr-defined]
    if threads <= 1:
        return list(map(function, items))
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(function, items))
