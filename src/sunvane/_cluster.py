"""A Dask cluster that the user started."""

import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from importlib import metadata
from typing import Any

from sunvane._errors import SunvaneError

_PATIENCE_S, _WITHOUT_WORKERS_S = 4, 10


@dataclass
class Cluster:
    client: Any
    address: str
    counted_at: float = 0.0

    def workers(self) -> int:
        """Waits a little for the first, or for one that is starting again."""
        deadline = time.monotonic() + _WITHOUT_WORKERS_S
        with self.reached():
            while not (count := len(self.client.nthreads())):
                if time.monotonic() > deadline:
                    raise SunvaneError(f"The scheduler has no workers. Start one: dask worker {self.address}")
                time.sleep(0.2)
        self.counted_at = time.monotonic()
        return count

    def submitter(self, work: Callable[..., Any], shared: bytes) -> Callable[[Any], "_Piece"]:
        """As a task's result, not scattered, so the scheduler can make `shared` again when its worker dies."""
        with self.reached():
            held = self.client.submit(bytes, shared, pure=False)

        def submit(item: Any) -> _Piece:
            with self.reached():
                # In a partial, so that Dask does not look inside the item for tasks.
                return _Piece(self, self.client.submit(partial(work, item=item), held, pure=False))

        return submit

    @contextmanager
    def reached(self) -> Iterator[None]:
        from distributed import KilledWorker
        from distributed.comm import CommClosedError

        try:
            yield
        except KilledWorker:
            raise SunvaneError("Several workers died on the same piece of work. Give them more memory.") from None
        except Exception as error:  # a client that is closing raises all kinds, and may not know it yet
            if self.client.status == "running" and not isinstance(error, CancelledError | CommClosedError):
                raise
            raise SunvaneError(f"The scheduler at {self.address} has gone. Finished results are on disk.") from None


@dataclass
class _Piece:
    """A future that does not wait for ever on a cluster without workers."""

    cluster: Cluster
    future: Any

    def done(self) -> bool:
        if time.monotonic() > self.cluster.counted_at + _PATIENCE_S:
            self.cluster.workers()
        return bool(self.future.done())

    def result(self) -> Any:
        with self.cluster.reached():
            while True:
                with suppress(TimeoutError):
                    return self.future.result(timeout=_PATIENCE_S)
                if self.future.status == "error":  # a time-out of the work's own
                    raise self.future.exception()
                self.cluster.workers()


@contextmanager
def connected(address: str) -> Iterator[Cluster]:
    try:
        import dask
        from distributed import Client
    except ImportError:
        raise SunvaneError("A scheduler needs Dask. Install Sunvane with its extra: pip install '.[cluster]'") from None
    for name in ("distributed", "distributed.client"):  # or a lost scheduler's traceback comes before our message
        logging.getLogger(name).setLevel(logging.CRITICAL)
    with dask.config.set({"distributed.admin.large-graph-warning-threshold": "10GB"}):
        try:
            client = Client(address, timeout=_PATIENCE_S, set_as_default=False)
        except (OSError, ValueError):
            raise SunvaneError(
                f"No scheduler answers at {address}. Start `dask scheduler`, or leave scheduler out."
            ) from None
        with client:
            cluster, ours = Cluster(client, address), metadata.version("sunvane")
            cluster.workers()
            if any(theirs != ours for theirs in client.run(metadata.version, "sunvane", on_error="return").values()):
                raise SunvaneError(f"Every worker needs Sunvane {ours}, as here. Install it on them.")
            yield cluster
