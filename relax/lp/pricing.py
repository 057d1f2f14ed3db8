"""The bound that a set of weights proves, and the levels that the master should have.

The certificate's formula is Σ v·d + Σ_i min_l r_i(l). Here the terms at the reference levels are
gathered first, and each item's *gain* over its reference is taken off.
"""

import sys
from typing import NamedTuple

import numpy as np

from relax.lp.cuts import Cuts, added
from relax.lp.master import Master
from relax.model.arrays import Floats, Ints, distinct, total, where
from relax.model.reduced import reduced_costs

_EPS = sys.float_info.epsilon
_MOST_CELLS = 200_000  # of a table of cuts and levels; past that, sorting is quicker


class Priced(NamedTuple):
    """``item[k]`` would do best at ``level[k]``, by ``gain[k]`` over its reference level."""

    cuts: Cuts
    weight: Floats
    bound: float
    error: float
    item: Ints
    level: Ints
    gain: Floats


class _Gains(NamedTuple):
    item: Ints
    level: Ints
    gain: Floats
    error: float


class Pricer:
    """Prices cuts that have a master's reference."""

    def __init__(self, master: Master) -> None:
        problem, reference = master.problem, master.reference
        self._reference_cost, self._fixed = master.reference_cost, master.fixed
        vertex = problem.hull.knot_below(reference)
        self._slope_below = np.where(reference > 0, problem.hull.slope[vertex - 1], 0)
        self._slope_above = np.where(
            reference < problem.curves.top, problem.hull.slope[vertex], np.inf
        )

    def price(self, cuts: Cuts, weight: Floats) -> Priced:
        """On one point, the first cut must be the one with a = 0."""
        first, active = weight[:1], weight > 0
        cuts, weight = cuts.select(active), weight[active]
        if cuts.problem.is_line or not len(first):
            gains = _by_sorting(cuts, weight, np.arange(len(cuts.problem)))
        else:
            # Below its reference an item is paid by the first cut alone, and above by at most all.
            moves = (self._slope_below > first[0]) | (self._slope_above < weight.sum())
            moves[cuts.item[cuts.start[int(active[0])] :]] = True
            items = where(moves)
            gains = self._by_table(cuts, weight, items) or _by_sorting(cuts, weight, items)
        covered = weight * cuts.lacking()
        bound = self._fixed + total(covered) - total(gains.gain)
        error = gains.error + 8 * _EPS * float(self._fixed + weight @ cuts.residual)
        return Priced(cuts, weight, bound, error, gains.item, gains.level, gains.gain)

    def _by_table(self, cuts: Cuts, weight: Floats, items: Ints) -> _Gains | None:
        """On one point, try each level where r can be least against each cut, if those are few."""
        curves, d = cuts.problem.curves, cuts.residual[:, None]
        if len(cuts) * curves.counts[items].sum() > _MOST_CELLS:
            return None
        a, offset = cuts.table(items), curves.offset[items]
        # Between knots, r bends up only at some a_i + d, and is least only where water keeps up.
        ends = (offset + a + d)[a + d < curves.top[items]]
        knot = curves.key.searchsorted(ends, side="right") - 1
        ends = ends[(curves.slope[knot] > 0) & (curves.slope[knot] <= 1.001 * weight.sum())]
        key = distinct(np.concatenate([curves.key[curves.knots_of(items)], ends]))
        if len(cuts) * len(key) > _MOST_CELLS:
            return None
        place = offset.searchsorted(key, side="right") - 1
        item, level = items[place], key - offset[place]
        cost, home_cost = curves.at(level, item), self._reference_cost[item]
        water = weight @ added(cuts.reference[item], level, a.take(place, axis=1), d)
        gain = water - (cost - home_cost)
        # A level's terms all have one sign, so their sum has a small relative error.
        error = (8 + len(cuts)) * _EPS * (np.abs(water) + cost + home_cost)
        first = place.searchsorted(np.arange(len(items)))
        most = np.maximum.reduceat(gain, first)
        ties = where(gain == most[place])
        errors = np.maximum.reduceat(error * (gain + error >= most[place]), first)
        return _Gains(items, level[ties[ties.searchsorted(first)]], most, float(errors.sum()))


def _by_sorting(cuts: Cuts, weight: Floats, items: Ints) -> _Gains:
    """Build each item's whole r, in O(K log K) for K knots and entries."""
    cut, place, a = cuts.meeting(items)
    curves = cuts.problem.curves.take(items)
    reduced = reduced_costs(curves, place, a, cuts.residual[cut], weight[cut])
    best, at_reference = reduced.least(), reduced.at(cuts.reference[items])
    level, least = reduced.level[best], reduced.cost[best]
    sizes = curves.at(level).sum() + np.abs(least).sum() + np.abs(at_reference).sum()
    return _Gains(items, level, at_reference - least, 8 * _EPS * float(sizes))
