"""All items' costs in flat arrays, so that no algorithm loops over items or units."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relax.model.arrays import Floats, Ints, ranges, starts


@dataclass(frozen=True, eq=False)
class Curves:
    """Item i has the knots ``start[i] : start[i + 1]``, the first at level 0 and cost 0.

    Costs are measured above the item's least cost, and run straight between knots.
    """

    start: Ints
    level: Ints
    cost: Floats

    def __len__(self) -> int:
        return len(self.start) - 1

    @cached_property
    def counts(self) -> Ints:
        return self.start[1:] - self.start[:-1]

    @cached_property
    def item(self) -> Ints:
        """The item of each knot."""
        return np.arange(len(self)).repeat(self.counts)

    @cached_property
    def top(self) -> Ints:
        """Each item's highest level."""
        return self.level[self.start[1:] - 1]

    @cached_property
    def offset(self) -> Ints:
        """``offset[i] + level`` orders all levels of all items on one axis."""
        return starts(self.top + 1)

    @cached_property
    def key(self) -> Ints:
        """Each knot's place on that axis."""
        return self.offset[self.item] + self.level

    @cached_property
    def slope(self) -> Floats:
        """The slope to the right of each knot; 0 at an item's last."""
        slope = np.zeros(len(self.cost))
        slope[:-1] = (self.cost[1:] - self.cost[:-1]) / (self.key[1:] - self.key[:-1])
        slope[self.start[1:] - 1] = 0
        return slope

    def knot_below(self, levels: Ints, items: Ints | None = None) -> Ints:
        """The last knot at or below each level. By default there is one level for each item."""
        offset = self.offset[:-1] if items is None else self.offset[items]
        return self.key.searchsorted(offset + levels, side="right") - 1

    def at(self, levels: Ints, items: Ints | None = None) -> Floats:
        """f_i(level)."""
        knot = self.knot_below(levels, items)
        return self.cost[knot] + self.slope[knot] * (levels - self.level[knot])

    def flat_end(self, levels: Ints) -> Ints:
        """For each item, the highest level that costs no more than the given one."""
        knot = self.knot_below(levels)
        ends = self.slope > 0
        ends[self.start[1:] - 1] = True
        flat_ends = np.flatnonzero(ends)
        return np.maximum(levels, self.level[flat_ends[flat_ends.searchsorted(knot)]])

    def knots_of(self, items: Ints) -> Ints:
        return ranges(self.start[items], self.counts[items])

    def take(self, items: Ints) -> "Curves":
        knots = self.knots_of(items)
        return Curves(starts(self.counts[items]), self.level[knots], self.cost[knots])

    def keep(self, knots: Ints) -> "Curves":
        """The curves through some of the knots, which include each item's first."""
        return Curves(knots.searchsorted(self.start), self.level[knots], self.cost[knots])
