"""The time limit, Ctrl-C and progress reports, as the algorithms see them."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy

Progress = Callable[[str], None]


class Clock:
    """Says when to stop. An algorithm asks ``expired()`` and then returns what it has."""

    def __init__(self, seconds: float = math.inf, progress: Progress | None = None) -> None:
        self._deadline = time.perf_counter() + seconds
        self._interrupt = threading.Event()
        self._progress = progress

    @property
    def interrupted(self) -> bool:
        return self._interrupt.is_set()

    def remaining(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self._deadline - time.perf_counter())

    def expired(self) -> bool:
        return self.remaining() <= 0

    def share(self, fraction: float, at_most: float = math.inf) -> "Clock":
        """A clock for one stage, which leaves the rest of the time to the others."""
        part = copy(self)
        part._deadline = time.perf_counter() + min(fraction * self.remaining(), at_most)
        return part

    def report(self, message: str) -> None:
        if self._progress is not None:
            self._progress(message)

    @contextmanager
    def catching_interrupt(self) -> Iterator[None]:
        """Let a first Ctrl-C expire the clock. A second one raises KeyboardInterrupt."""
        if (
            threading.current_thread() is not threading.main_thread()
            or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
        ):
            yield
            return

        def stop(*_: object) -> None:
            self._interrupt.set()
            signal.signal(signal.SIGINT, signal.default_int_handler)

        signal.signal(signal.SIGINT, stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
