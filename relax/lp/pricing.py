"""The bound that a set of weights proves, and the levels that the master should have."""

import math
import sys
from typing import NamedTuple

import numpy as np

from relax.lp.cuts import Cuts
from relax.model.arrays import Bools, Floats, Ints
from relax.model.reduced import reduced_costs


class Priced(NamedTuple):
    """``item[k]`` would do best at ``level[k]``, by ``gain[k]`` over its reference level."""

    cuts: Cuts
    weight: Floats
    bound: float
    error: float
    item: Ints
    level: Ints
    gain: Floats


class Pricer:
    """The certificate's formula, Σ v·d + Σ_i min_l r_i(l), for cuts with one reference."""

    def __init__(self, cuts: Cuts) -> None:
        problem, reference = cuts.problem, cuts.reference
        self._fixed = problem.cost(reference)
        vertex = problem.hull.knot_below(reference)
        self._slope_below = np.where(reference > 0, problem.hull.slope[vertex - 1], 0)
        self._slope_above = np.where(
            reference < problem.curves.top, problem.hull.slope[vertex], np.inf
        )

    def price(self, cuts: Cuts, weight: Floats) -> Priced:
        """On one point, the first cut must be the one with a = 0."""
        items = np.flatnonzero(self._may_move(cuts, weight))
        cuts, weight = cuts.select(weight > 0), weight[weight > 0]
        cut, place, a = cuts.meeting(items)
        curves = cuts.problem.curves.take(items)
        reduced = reduced_costs(curves, place, a, cuts.residual[cut], weight[cut])
        best, at_reference = reduced.least(), reduced.at(cuts.reference[items])
        gain = at_reference - reduced.cost[best]
        # The formula, with the terms at the reference levels gathered first.
        covered = weight * cuts.lacking()
        bound = self._fixed + math.fsum(covered.tolist()) - math.fsum(gain.tolist())
        level = reduced.level[best]
        sizes = (
            curves.at(level).sum() + np.abs(reduced.cost[best]).sum() + np.abs(at_reference).sum()
        )
        error = 8 * sys.float_info.epsilon * float(self._fixed + weight @ cuts.residual + sizes)
        return Priced(cuts, weight, bound, error, items, level, gain)

    def _may_move(self, cuts: Cuts, weight: Floats) -> Bools:
        """Where this is false, the reference level has the least reduced cost."""
        if cuts.problem.is_line or not len(cuts):
            return np.ones(len(cuts.problem), dtype=bool)
        # Below its reference an item is paid by the first cut alone, and above by at most all.
        moves = (self._slope_below > weight[0]) | (self._slope_above < weight.sum())
        moves[cuts.item[cuts.start[1] :][weight[cuts.cut[cuts.start[1] :]] > 0]] = True
        return moves
