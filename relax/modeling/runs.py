"""The variables z, one for each run of segments that a program cannot tell apart.

Where the slope does not rise and no row begins or ends, some optimum has equal z on all segments.
One variable then stands for them all. With runs of one segment each, this is the paper's z_ij.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Self

import numpy as np

from relax.model.flatten import Flat
from relax.model.segments import exact_costs
from relax.modeling.program import Row, Variable


def z_name(i: int, j: int) -> str:
    """Items count from 1 in a program, and are never named by the user's text."""
    return f"z_{i + 1}_{j}"


class Runs:
    """Item i's runs lie between the levels ``ends[i]``. Each is named after its last segment."""

    def __init__(self, flat: Flat, ends: Iterable[Sequence[int]]) -> None:
        self.flat, self.ends = flat, list(ends)
        self.names = [[z_name(i, j) for j in levels[1:]] for i, levels in enumerate(self.ends)]

    @classmethod
    def merged(cls, flat: Flat, marks: Iterable[set[int]]) -> Self:
        """Runs from each item's least mark to its greatest, cut at marks and where slopes rise."""
        curves, ends = flat.problem.curves, []
        rises = np.diff(curves.slope, prepend=0) > 0
        for i, levels in enumerate(marks):
            own = slice(curves.start[i], curves.start[i + 1])
            knots = curves.level[own][rises[own]]
            inside = knots[(min(levels) < knots) & (knots < max(levels))]
            ends.append(sorted(levels.union(inside.tolist())))
        return cls(flat, ends)

    def variables(self) -> list[Variable]:
        """Each z, with the cost of its whole run."""
        return [
            Variable(name, float(high - low))
            for i, levels in enumerate(self.ends)
            for name, (low, high) in zip(
                self.names[i], pairwise(exact_costs(self.flat, i, levels)), strict=True
            )
        ]

    def chain(self) -> Iterator[Row]:
        """1 ≥ z_i1 ≥ z_i2 ≥ ..."""
        for i, names in enumerate(self.names):
            if names:
                yield Row(f"top_{i + 1}", {names[0]: 1}, "<=", 1)
            for j, (lower, higher) in zip(self.ends[i][2:], pairwise(names), strict=True):
                yield Row(f"chain_{i + 1}_{j}", {lower: 1, higher: -1}, ">=", 0)

    def window(self, i: int, low: int, high: int) -> Iterator[tuple[str, int]]:
        """The terms of Σ z_ij over low < j ≤ high. Both are ends of runs, or past the last."""
        ends, names = self.ends[i], self.names[i]
        for k in range(bisect_right(ends, low), bisect_right(ends, high)):
            yield names[k - 1], ends[k] - ends[k - 1]
