"""Random choices that are the same on every machine."""

import random
from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")


class Dice:
    """Draws built on ``random.random`` alone, the one stream that Python promises to keep.

    ``randrange``, ``choice`` and numpy's generators may all change between versions.

    >>> Dice("any", "words", 7).between(1, 6)
    5
    """

    def __init__(self, *seed: int | str) -> None:
        source = random.Random()
        source.seed(" ".join(map(str, seed)), version=2)
        self.uniform = source.random

    def between(self, low: int, high: int) -> int:
        """A whole number from ``low`` to ``high``, both included."""
        return low + (int(self.uniform() * 2**53) * (high - low + 1) >> 53)

    def pick(self, choices: Sequence[T]) -> T:
        return choices[self.between(0, len(choices) - 1)]

    def chance(self, probability: float) -> bool:
        return self.uniform() < probability

    def span(self, points: int) -> tuple[int, int]:
        """The first and last of a stretch of points, counted from 1."""
        one, other = self.between(1, points), self.between(1, points)
        return min(one, other), max(one, other)
