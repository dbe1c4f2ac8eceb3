"""The one seam through which independent pieces of work are shared out: to threads, processes or a Dask cluster."""

import gc
import os
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import lru_cache, partial
from typing import Any, TypeVar

from sunvane._errors import SunvaneError, SunvaneWarning, warn
from sunvane._progress import progress_bar
from sunvane._wording import command_wording, in_command

Item = TypeVar("Item")
Result = TypeVar("Result")
_THREAD_LIMITS = ("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS")
_ONE_THREAD = dict.fromkeys(_THREAD_LIMITS, "1")
_AHEAD = 4  # pieces on their way for each worker, which bounds the memory
_POLL_S = 0.05
_IDLE_S = 60  # after which a process gives up on a parent that was killed

# Outside a command nothing is set, and only compiled kernels share their work.
_workers: ContextVar[int | None] = ContextVar("workers", default=None)
_cluster: ContextVar[Any] = ContextVar("cluster", default=None)
_one_at_a_time = threading.Lock()  # a piece of work may use the process's warnings, output and random state
_shared = b""


@contextmanager
def sharing(workers: str | None, scheduler: str | None) -> Iterator[None]:
    """Inside, work goes to the scheduler's cluster, or else to so many of this machine's cores."""
    if workers and not (workers.isdecimal() and int(workers) > 0):
        raise SunvaneError(f"workers must be a whole number from 1, not {workers}.")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with ExitStack() as stack:
        stack.callback(_workers.reset, _workers.set(int(workers or cores)))
        for name in [name for name in _THREAD_LIMITS if workers and name not in os.environ]:
            os.environ[name] = str(workers)  # PyTorch reads it when it is imported
            stack.callback(os.environ.pop, name)
        if scheduler:
            from sunvane._cluster import connected

            stack.callback(_cluster.reset, _cluster.set(stack.enter_context(connected(scheduler))))
        yield


def collect_rarely() -> None:
    """For a process of our own. Imports make a million lasting objects, which the collector would keep visiting."""
    gc.set_threshold(50_000, 20, 100)


def is_remote() -> bool:
    return _cluster.get() is not None


def is_shared(pieces: int) -> bool:
    """Whether so many pieces would leave this process."""
    return pieces > 1 and (is_remote() or (_workers.get() or 1) > 1)


def parallel_map(
    function: Callable[[Item], Result], items: Sequence[Item], description: str, compiled: bool = False
) -> Generator[Result, None, None]:
    """The results, in the items' order. `function` goes to each worker once, so let it hold the large arrays.

    A `compiled` function releases the interpreter's lock, so on this machine threads will do.
    """
    with progress_bar(description, len(items)) as advance, ExitStack() as stack:
        if compiled and not is_remote() and (threads := min(_threads(), len(items))) > 1:
            pool = ThreadPoolExecutor(threads, initializer=_workers.set, initargs=(1,))
            stack.callback(pool.shutdown, cancel_futures=True)
            results = _in_order(lambda item: pool.submit(function, item), items, threads)
        elif is_shared(len(items)) and (is_remote() or not compiled):
            submit, workers = stack.enter_context(_elsewhere(function, len(items)))
            results = map(_received, _in_order(submit, items, workers))
        else:
            results = map(function, items)
        for result in results:
            yield result
            advance(1)


def as_finished(
    function: Callable[[Item], Result], items: Sequence[Item], description: str
) -> Generator[tuple[int, Callable[[], Result]], None, None]:
    """For long pieces that leave this process: each one's place, and a call that gives its result or its mistake."""
    with progress_bar(description, len(items)) as advance, _elsewhere(function, len(items)) as (submit, _):
        waiting = dict(enumerate(map(submit, items)))
        while waiting:
            for place in [place for place, future in waiting.items() if future.done()]:
                yield place, partial(_received, waiting.pop(place).result())
                advance(1)
            time.sleep(_POLL_S)


def thread_map(function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """For pieces of a compiled kernel that are too short to send anywhere."""
    if (threads := min(_threads(), len(items))) <= 1:
        return list(map(function, items))
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(function, items))


def _threads() -> int:
    from numba import config

    return min(config.NUMBA_NUM_THREADS, _workers.get() or sys.maxsize)  # type: ignore[attr-defined]


def _in_order(submit: Callable[[Item], Any], items: Sequence[Item], workers: int) -> Iterator[Any]:
    waiting: deque[Any] = deque()
    for item in items:
        waiting.append(submit(item))
        if len(waiting) >= _AHEAD * workers:
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()


@contextmanager
def _elsewhere(function: Callable[[Item], Any], pieces: int) -> Iterator[tuple[Callable[[Item], Any], int]]:
    """A call that sends an item off and returns its future, and the number of workers."""
    import cloudpickle

    pickled = cloudpickle.dumps(partial(_call_with_wording, in_command(), function))
    if cluster := _cluster.get():
        yield cluster.submitter(_work, pickled), cluster.workers()
        return
    from loky import ProcessPoolExecutor

    workers = min(_workers.get() or 1, pieces)
    pool = ProcessPoolExecutor(workers, timeout=_IDLE_S, initializer=_keep, initargs=(pickled,), env=_ONE_THREAD)
    try:
        yield partial(pool.submit, _work, None), workers
    except BrokenExecutor:
        raise SunvaneError("A worker process died, perhaps for lack of memory. Try again with workers=1.") from None
    finally:
        pool.shutdown(kill_workers=True)


def _call_with_wording(is_command: bool, function: Callable[[Item], Result], item: Item) -> Result:
    with command_wording(is_command):
        return function(item)


def _keep(pickled: bytes) -> None:
    global _shared
    _shared = pickled
    collect_rarely()


@lru_cache(1)
def _unpickled(pickled: bytes) -> Callable[[Any], Any]:
    import cloudpickle

    return cloudpickle.loads(pickled)


def _work(pickled: bytes | None, item: Any) -> tuple[Any, list[str], str | None]:
    """In a worker, on one thread: the result, its warnings, and the message of a user's mistake."""
    from threadpoolctl import threadpool_limits

    with _one_at_a_time, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SunvaneWarning)
        os.environ.update(_ONE_THREAD)
        _workers.set(1)
        function, result, mistake = _unpickled(pickled or _shared), None, None
        try:
            with threadpool_limits(1):
                result = function(item)
        except SunvaneError as error:
            mistake = str(error)
    return result, [str(one.message) for one in caught if issubclass(one.category, SunvaneWarning)], mistake


def _received(reply: tuple[Any, list[str], str | None]) -> Any:
    result, messages, mistake = reply
    for message in messages:
        warn(message)
    if mistake is not None:
        raise SunvaneError(mistake)
    return result
