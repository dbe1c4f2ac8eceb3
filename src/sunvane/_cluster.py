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

    def workers(self) -> int:
        """Waits a little for the first, or for one that is starting again."""
        deadline = time.monotonic() + _WITHOUT_WORKERS_S
        with self._reached():
            while not (count := len(self.client.nthreads())):
                if time.monotonic() > deadline:
                    raise SunvaneError(f"The scheduler has no workers. Start one: dask worker {self.address}")
                time.sleep(0.2)
        return count

    def submitter(self, work: Callable[..., Any], shared: bytes) -> Callable[[Any], Callable[[], Any]]:
        """As a task's result, not scattered, so the scheduler can make `shared` again when its worker dies."""
        held = self.client.submit(bytes, shared, pure=False)

        def submit(item: Any) -> Callable[[], Any]:
            with self._reached():
                # In a partial, so that Dask does not look inside the item for tasks.
                return partial(self._result, self.client.submit(partial(work, item=item), held, pure=False))

        return submit

    def _result(self, future: Any) -> Any:
        with self._reached():
            while True:
                with suppress(TimeoutError):
                    return future.result(timeout=_PATIENCE_S)
                if future.status == "error":  # a time-out of the work's own
                    raise future.exception()
                self.workers()

    @contextmanager
    def _reached(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except KilledWorker:
            raise SunvaneError("Several workers died on the same piece of work. Give them more memory.") from None
        except (CancelledError, OSError, RuntimeError):
            if self.client.status == "running":
                raise
            raise SunvaneError(f"The scheduler at {self.address} has gone. Finished results are on disk.") from None


@contextmanager
def connected(address: str) -> Iterator[Cluster]:
    try:
        import dask
        from distributed import Client
    except ImportError:
        raise SunvaneError("A scheduler needs Dask. Install Sunvane with its extra: pip install '.[cluster]'") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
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
