"""The time limit, Ctrl-C and progress reports, as the algorithms see them."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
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

    def catching_interrupt(self) -> AbstractContextManager[None]:
        """Let a first Ctrl-C expire the clock. A second one raises KeyboardInterrupt.

        One that closely follows a Ctrl-C caught by another clock counts as the second.
        """
        return _on_interrupt(self._catches)

    def _catches(self) -> bool:
        earlier, Clock._last_press = Clock._last_press, monotonic()
        is_first = not self.interrupted and Clock._last_press - earlier >= _SECOND_PRESS
        self._interrupt.set()
        return is_first


def raising_interrupt() -> AbstractContextManager[None]:
    """Let the first Ctrl-C raise KeyboardInterrupt, even in a solve."""
    return _on_interrupt(lambda: False)


@contextmanager
def _on_interrupt(catches: Callable[[], bool]) -> Iterator[None]:
    """Raise at each Ctrl-C that is not caught. A handler other than Python's is left alone."""
    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
    ):
        yield
        return
    raised = False

    def answer(*_: object) -> None:
        nonlocal raised
        if not catches():
            raised = True
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, answer)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if raised:  # HiGHS swallows what is raised in its callbacks
        raise KeyboardInterrupt
