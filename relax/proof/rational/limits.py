"""How an exact search gives up. Whatever it has proved by then stands."""

from relax.clock import Clock

STATES = 2_000_000
"""The longest list that a dynamic program keeps."""
CELLS = 20_000_000
"""The most entries of a matrix, and the most states that are kept for tracing back."""


class Unfinished(Exception):
    """The message says why, and completes the sentence "It is not settled, because ..."."""


def watch(clock: Clock) -> None:
    if clock.expired():
        raise Unfinished("the run was interrupted" if clock.interrupted else "time ran out")


class TooLarge(Unfinished):
    def __init__(self) -> None:
        super().__init__("its proof would take too much memory")
