"""The restricted master: some levels and some inequalities of [GKC], on one warm HiGHS model.

A column is the weight λ on "item i gives exactly l" in place of its reference level. An item with
no column stays at its reference, so the model holds only what is near the margin.
"""

import numpy as np

from relax.clock import Clock
from relax.lp.cuts import Cuts
from relax.lp.highs import add_columns, add_rows, checked, new_highs, solve_lp
from relax.model.arrays import Bools, Floats, Ints, running_sums
from relax.model.solutions import Staircases

_NOTHING = 1e-12  # a smaller weight is the solver's noise
_ALL = 1 - 1e-10


class Master:
    """After ``solve``: ``value`` is its cost, ``weight`` the cuts' duals, and ``z()`` its point."""

    def __init__(self, cuts: Cuts, cost_scale: float) -> None:
        self.problem, self.reference = cuts.problem, cuts.reference
        self.reference_cost = self.problem.curves.at(self.reference)
        self._fixed, self._cost_scale = self.problem.cost(self.reference), cost_scale
        self._widest = max(1, int(self.problem.curves.top.max(initial=1)))
        self._highs = new_highs(presolve="off", simplex_scale_strategy=0)
        none = np.zeros(0, dtype=np.int64)
        self.item, self.level, self._cost = none, none, np.zeros(0)
        self.cuts = cuts.select(np.zeros(len(cuts), dtype=bool))
        self._cut_row, self._idle = none, none
        self._item_row = np.full(len(self.problem), -1)
        self._columns: set[int] = set()
        self._known: set[tuple[int, bytes]] = set()
        self._mass, self.value = np.zeros(0), self._fixed
        self.add_cuts(cuts)

    def add_cuts(self, cuts: Cuts) -> int:
        """Add those that it lacks, and return their number."""
        new = np.zeros(len(cuts), dtype=bool)
        for k, identity in enumerate(cuts.identities()):
            new[k] = identity not in self._known
            self._known.add(identity)
        cuts = cuts if new.all() else cuts.select(new)
        scale = self._scales(cuts)
        cut, column, term = cuts.terms(self.item, self.level)
        rows = self._highs.getNumRow() + np.arange(len(cuts))
        upper = np.full(len(cuts), np.inf)
        add_rows(self._highs, cuts.lacking() / scale, upper, cut, column, term / scale[cut])
        self.cuts += cuts
        self._cut_row = np.concatenate([self._cut_row, rows])
        self._idle = np.concatenate([self._idle, np.zeros_like(rows)])
        return len(cuts)

    def add_levels(self, items: Ints, levels: Ints) -> int:
        """Add the columns that it lacks, and return their number."""
        curves = self.problem.curves
        keys = (curves.offset[items] + levels)[levels != self.reference[items]]
        key = np.array(sorted(set(keys.tolist()) - self._columns), dtype=np.int64)
        if not len(key):
            return 0
        self._columns.update(key.tolist())
        items = curves.offset.searchsorted(key, side="right") - 1
        levels = key - curves.offset[items]

        newcomers = np.unique(items[self._item_row[items] < 0])
        self._item_row[newcomers] = self._highs.getNumRow() + np.arange(len(newcomers))
        ones = np.ones(len(newcomers))
        add_rows(self._highs, -np.inf * ones, ones, key[:0], key[:0], ones[:0])

        cut, place, term = self.cuts.terms(items, levels)
        column = np.concatenate([place, np.arange(len(key))])
        row = np.concatenate([self._cut_row[cut], self._item_row[items]])
        value = np.concatenate([term / self._scales(self.cuts)[cut], np.ones(len(key))])
        order = column.argsort(kind="stable")
        cost = curves.at(levels, items) - self.reference_cost[items]
        scaled, upper = np.minimum(cost / self._cost_scale, 1e15), np.full(len(key), np.inf)
        add_columns(self._highs, scaled, upper, column[order], row[order], value[order])
        self.item = np.concatenate([self.item, items])
        self.level = np.concatenate([self.level, levels])
        self._cost = np.concatenate([self._cost, cost])
        return len(key)

    def solve(self, clock: Clock) -> bool:
        """False if the clock or the solver stopped it; the last solution then stays."""
        if not solve_lp(self._highs, clock):
            return False
        solution = self._highs.getSolution()
        dual = np.array(solution.row_dual) * self._cost_scale
        self._mass = np.array(solution.col_value)
        self.value = self._fixed + float(self._mass @ self._cost)
        self.weight: Floats = np.maximum(dual[self._cut_row], 0) / self._scales(self.cuts)
        self.rent: Floats = np.append(dual, 0)[self._item_row]
        """For each item, how far the reduced cost of its best column lies below its reference's."""
        slack = np.array(solution.row_value)[self._cut_row] * self._scales(self.cuts)
        loose = slack - self.cuts.lacking() > 1e-7 * self.cuts.residual
        self._idle = np.where(loose, self._idle + 1, 0)
        return True

    def drop_idle(self, keep_first: int, patience: int) -> None:
        """Forget the cuts that have been slack for many solves. They come back if violated."""
        stale = self._idle > patience
        stale[:keep_first] = False
        if stale.sum() < max(10, len(stale) // 5):
            return
        rows = self._cut_row[stale]
        checked(self._highs.deleteRows(len(rows), rows))
        self._known.difference_update(self.cuts.select(stale).identities())
        self.cuts, self._idle = self.cuts.select(~stale), self._idle[~stale]
        self._cut_row = (self._cut_row - rows.searchsorted(self._cut_row))[~stale]
        self._item_row -= rows.searchsorted(self._item_row)

    def members(self) -> Bools:
        """Which items have a column."""
        return self._item_row >= 0

    def z(self, items: Ints | None = None) -> Staircases:
        """The last solution for these items, which include all members. By default, all."""
        items = np.arange(len(self.problem)) if items is None else items
        used = np.flatnonzero(self._mass > _NOTHING)
        place = items.searchsorted(self.item[used])
        rest = 1 - np.bincount(place, self._mass[used], len(items))
        stays = np.flatnonzero(rest > _NOTHING)
        owner = np.concatenate([place, stays])
        level = np.concatenate([self.level[used], self.reference[items[stays]]])
        # From the top level down, so that a height is the weight so far.
        order = np.lexsort((-level, -owner))
        owner, level = owner[order], level[order]
        origin = (-owner).searchsorted(-owner)
        height = running_sums(np.concatenate([self._mass[used], rest[stays]])[order], origin)
        whole = (height >= _ALL) | np.append(owner[1:] != owner[:-1], True)[: len(owner)]
        under_whole = np.append(False, whole[:-1] & (owner[1:] == owner[:-1]))[: len(owner)]
        height[whole] = 1
        steps = np.flatnonzero(~under_whole & (level > 0))[::-1]
        start = owner[steps].searchsorted(np.arange(len(items) + 1))
        return Staircases(start, level[steps], height[steps])

    def _scales(self, cuts: Cuts) -> Ints:
        """Each row is divided by its largest possible entry."""
        return np.minimum(cuts.residual, self._widest)
