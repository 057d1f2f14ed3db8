"""A violated knapsack-cover inequality."""

from dataclasses import dataclass

TOLERANCE = 1e-9
"""An inequality counts as violated when its left side is short by more than this share of D(a)."""


@dataclass(frozen=True)
class Cut:
    """The inequality for the vector ``a``: its left side is ``violation`` short of D(a)."""

    a: tuple[int, ...]
    residual: int
    violation: float
