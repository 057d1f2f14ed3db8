"""Workers of a Dask cluster."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from queue import Empty, SimpleQueue
from typing import Any

from relax import __version__
from relax.errors import InputError
from relax.experiments.executors.interface import Lost
from relax.text import quoted

_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 2


class Cluster:
    """Dask moves the tasks of a lost worker to another, and gives up on one that kills several."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs Dask: install relax with its extra [dask]"
            ) from None
        self._place = f"the scheduler at {quoted(address)}"
        if not address.strip():  # Dask would start a cluster of its own, open to the network
            raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
        # Its failures reach the user as one message from here, not as logged tracebacks.
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL + 1)
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"cannot reach {self._place}: {error}") from None
        self._tasks: dict[Any, Any] = {}
        self._ended: SimpleQueue[Any] = SimpleQueue()
        self._threads, self._counted = 0, -float("inf")

    @property
    def workers(self) -> int:
        """At least 1, so that work waits at the scheduler for a cluster that is still growing."""
        if time.monotonic() > self._counted + _RECOUNT_SECONDS:
            try:
                self._threads = sum(self._client.nthreads().values())
            except Exception:  # what a closed client raises depends on how far it has closed
                raise self._gone() from None
            self._counted = time.monotonic()
        return max(1, self._threads)

    def submit(self, function: Callable[[Any], Any], task: Any) -> None:
        if self._client.status != "running":
            raise self._gone()
        # Not pure, or two runs with equal tasks would share one result.
        future = self._client.submit(_Call(function, task, __version__), pure=False)
        self._tasks[future] = task
        future.add_done_callback(self._ended.put)

    def collect(self, timeout: float) -> list[tuple[Any, Any]]:
        from distributed import KilledWorker

        try:
            future = self._ended.get(timeout=timeout)
        except Empty:
            return []
        try:
            outcome = future.result()
        except KilledWorker:
            outcome = Lost("its worker died")
        except (CancelledError, OSError):
            raise self._gone() from None
        except ImportError as error:
            raise InputError(f"a worker of {self._place} lacks a package: {error}") from None
        return [(self._tasks.pop(future), outcome)]

    def close(self) -> None:
        self._client.close()

    def _gone(self) -> InputError:
        return InputError(f"lost {self._place}")


class _Call:
    """Keeps Dask from searching a task for futures of its own, and checks the worker's version."""

    def __init__(self, function: Callable[[Any], Any], task: Any, version: str) -> None:
        self._function, self._task, self._version = function, task, version

    def __call__(self) -> Any:
        if self._version != __version__:
            raise InputError(f"a worker has relax {__version__}, but this is {self._version}")
        return self._function(self._task)
