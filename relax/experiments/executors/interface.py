"""What sweeps and searches ask of the place where their work runs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol


@dataclass(frozen=True)
class Lost:
    """The outcome of a task whose worker died."""

    reason: str


class Executor(Protocol):
    """Tasks and results travel by value, so a worker needs no file of the caller's."""

    @property
    def workers(self) -> int:
        """How many tasks can run at once just now."""

    def submit(self, function: Callable[[Any], Any], task: Any) -> None:
        """Queue ``function(task)``. The function must be importable by name."""

    def collect(self, timeout: float) -> list[tuple[Any, Any]]:
        """Wait at most this long, and return ``(task, result or Lost)`` for what has ended."""

    def close(self) -> None:
        """Abandon whatever is still running."""
