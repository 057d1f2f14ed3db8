"""The time limit, Ctrl-C and progress reports, as the algorithms see them."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from time import monotonic

Progress = Callable[[str], None]

_SECOND_PRESS = 2.0  # seconds


class Clock:
    """Says when to stop. An algorithm asks ``expired()`` and then returns what it has."""

    # Shared by all clocks: else a loop of solves would swallow every Ctrl-C, one a solve.
    _last_press = -math.inf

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
        """Let a first Ctrl-C expire the clock. A second one raises KeyboardInterrupt.

        One that closely follows a Ctrl-C caught by another clock counts as the second.
        """

        def stop(*_: object) -> None:
            earlier, Clock._last_press = Clock._last_press, monotonic()
            if Clock._last_press - earlier < _SECOND_PRESS:
                raise KeyboardInterrupt
            self._interrupt.set()
            signal.signal(signal.SIGINT, signal.default_int_handler)

        with _on_interrupt(stop):
            yield


@contextmanager
def raising_interrupt() -> Iterator[None]:
    """Let the first Ctrl-C raise KeyboardInterrupt, even in a solve."""

    def stop(*_: object) -> None:
        raise KeyboardInterrupt

    with _on_interrupt(stop):
        yield


@contextmanager
def _on_interrupt(handler: Callable[..., None]) -> Iterator[None]:
    """Answer Ctrl-C with the handler, unless someone other than Python answers it already."""
    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
    ):
        yield
        return
    signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
