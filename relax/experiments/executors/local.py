"""Worker processes on this machine.

A pool from the standard library fails every pending task when one worker dies, and cannot stop a
running one. Here each worker has its own pipe, so a death costs one task and names it.
"""

import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing import connection, get_context, parent_process, resource_tracker
from multiprocessing.process import BaseProcess
from typing import Any

from relax.errors import InputError
from relax.experiments.executors.interface import Lost

Call = tuple[Callable[[Any], Any], Any]

_FALSE_STARTS = 3


@dataclass
class _Worker:
    process: BaseProcess
    ready: bool = False
    call: Call | None = None


class Processes:
    """Workers start when there is work for them, and end with this process however it ends."""

    def __init__(self, workers: int) -> None:
        self.workers = workers
        self._queue: deque[Call] = deque()
        self._running: dict[Any, _Worker] = {}
        self._false_starts = 0

    def submit(self, function: Callable[[Any], Any], task: Any) -> None:
        self._queue.append((function, task))
        self._dispatch()

    def collect(self, timeout: float) -> list[tuple[Any, Any]]:
        ended = []
        pipes: list[Any] = connection.wait(list(self._running), timeout)
        for pipe in pipes:
            worker = self._running[pipe]
            try:
                outcome = pipe.recv()
                worker.ready, self._false_starts = True, 0
            except (EOFError, OSError):
                outcome = self._bury(pipe)
            if isinstance(outcome, Exception):
                raise outcome
            if worker.call is not None:
                ended.append((worker.call[1], outcome))
                worker.call = None
        self._dispatch()
        return ended

    def close(self) -> None:
        for worker in self._running.values():
            worker.process.kill()
        while self._running:
            pipe, worker = self._running.popitem()
            worker.process.join()
            pipe.close()

    def _dispatch(self) -> None:
        for pipe, worker in self._running.items():
            if self._queue and worker.ready and worker.call is None:
                with suppress(OSError):  # it died while idle, which collect will see
                    pipe.send(self._queue[0])
                    worker.call = self._queue.popleft()
        starting = sum(not worker.ready for worker in self._running.values())
        for _ in range(min(len(self._queue) - starting, self.workers - len(self._running))):
            # A forked child hangs if HiGHS has ever run threads in the parent.
            context = get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs,), daemon=True)
            with _interrupt_held(), theirs:
                process.start()
                self._running[ours] = _Worker(process)

    def _bury(self, pipe: Any) -> Lost:
        worker = self._running.pop(pipe)
        pipe.close()
        worker.process.join(5)
        worker.process.kill()
        code = worker.process.exitcode or 0
        how = f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"exit code {code}"
        self._false_starts += not worker.ready
        if self._false_starts >= _FALSE_STARTS * self.workers:
            raise InputError(f"worker processes do not start ({how})")
        return Lost(f"its worker died ({how})")


@contextmanager
def _interrupt_held() -> Iterator[None]:
    """A child started inside never sees Ctrl-C, not even while it is still importing."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # its first start would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    outcome = None  # the first message says that this worker is ready
    while True:
        try:
            pipe.send(outcome)
            function, task = pipe.recv()
        except (EOFError, OSError):
            return
        try:
            outcome = function(task)
        except Exception as error:
            outcome = error


def _end_with_parent() -> None:
    if (parent := parent_process()) is not None:
        parent.join()
        os._exit(1)
