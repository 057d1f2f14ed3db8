"""The bound that a certificate proves, in whole-number arithmetic. No algorithm, no solver.

    optimum ≥ Σ_cuts v·d + Σ_items min over x of [f(x) − load(x)]
    load(x) = Σ v·min(max(x − a, 0), d), over the cuts at a point that the item serves

docs/certificates.md has the proof. Here amounts are levels, and each weight is a whole number of
1/scale.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, chain
from typing import Any, NamedTuple

from relax.model.instance import Instance
from relax.model.knots import Knots
from relax.proof.cuts import Cut, read_cuts, read_staircases
from relax.proof.ratios import total


class Proof(NamedTuple):
    bound: Fraction
    overflows: dict[int, tuple[int, int, int]]
    """For each item whose load somewhere exceeds f − f(0): the worst level, and the excess there
    as a numerator and a denominator."""


def proved_bound(instance: Instance, certificate: Mapping[str, Any]) -> Fraction:
    """The exact lower bound on the optimum that the certificate proves, base cost included.

    >>> instance = Instance.knapsack(sizes=[4] * 5, costs=[1] * 5, demand=5)
    >>> proved_bound(instance, {"cuts": [{"set": {}, "weight": 0.25}]})
    Fraction(5, 4)
    """
    cuts, staircases = read_cuts(instance, certificate), read_staircases(instance, certificate)
    costs = [staircases.get(i) or instance.knots(i) for i in range(len(instance.items))]
    return evaluate(instance, cuts, costs).bound


def evaluate(
    instance: Instance,
    cuts: list[Cut],
    costs: Sequence[Knots],
    watch: Callable[[], None] | None = None,
) -> Proof:
    """The formula, with ``costs[i]`` as item i's f. ``watch`` may give up by raising."""
    common = math.lcm(*{cut.denominator for cut in cuts})
    scale = common * instance.unit.denominator
    per_level = common * instance.unit.numerator
    weights = [cut.numerator * (per_level // cut.denominator) for cut in cuts]
    residuals, histories = _replay(instance, cuts)

    at_point: list[list[int]] = [[] for _ in instance.needs]
    for k, cut in enumerate(cuts):
        if weights[k] and residuals[k]:
            at_point[cut.point].append(k)
    with_span: dict[range, list[int]] = {}
    for i, span in enumerate(instance.spans):
        with_span.setdefault(span, []).append(i)

    minima, overflows = [], {}
    for span, items in with_span.items():
        served = _Served(sorted(chain(*at_point[span.start : span.stop])), weights, residuals)
        for i in items:
            if watch:
                watch()
            knots = costs[i]
            bends = served.bends(histories.get(i, []), knots.levels[-1])
            level, least, denominator = _minimum(knots, bends, scale)
            minima.append((least, denominator))
            if level:
                top, bottom = knots.costs[0].as_integer_ratio()
                excess = top * denominator * scale - least * bottom
                overflows[i] = (level, excess, denominator * bottom * scale)
    face_value = sum(v * d for v, d in zip(weights, residuals, strict=True))
    return Proof((face_value + total(minima)) / scale, overflows)


def _replay(
    instance: Instance, cuts: list[Cut]
) -> tuple[list[int], dict[int, list[tuple[int, int]]]]:
    """Each cut's residual d, and for each item the pairs (cut, new a) at which its a changes."""
    a = [0] * len(instance.spans)
    rises = [0] * (len(instance.needs) + 1)  # Σ a at a point, less that at the point before
    residuals = []
    histories: dict[int, list[tuple[int, int]]] = {}
    for k, cut in enumerate(cuts):
        for i, level in cut.changes:
            span = instance.spans[i]
            rises[span.start] += level - a[i]
            rises[span.stop] -= level - a[i]
            a[i] = level
            histories.setdefault(i, []).append((k, level))
        residuals.append(max(0, instance.needs[cut.point] - sum(rises[: cut.point + 1])))
    return residuals, histories


class _Served:
    """The cuts at the points of one span, in order."""

    def __init__(self, cuts: list[int], weights: list[int], residuals: list[int]) -> None:
        self.cuts = cuts
        self.ramps = [(weights[k], residuals[k]) for k in cuts]
        self.weight_before = [0, *accumulate([weights[k] for k in cuts])]
        self.minus_least_residual = list(accumulate([-residuals[k] for k in cuts], max))

    def bends(self, history: list[tuple[int, int]], top: int) -> dict[int, int]:
        """The changes in the slope of an item's load, by level: +v at a, and −v at a + d."""
        bends: dict[int, int] = {}
        start = a = 0
        for k, next_a in (*history, (-1, 0)):
            stop = bisect_left(self.cuts, k) if k >= 0 else len(self.cuts)
            if a < top and start < stop:
                bends[a] = bends.get(a, 0) + self.weight_before[stop] - self.weight_before[start]
                # Up to the first cut with d < top − a, no ramp ends below the top.
                first_short = bisect_right(self.minus_least_residual, a - top, start)
                for v, d in self.ramps[first_short:stop]:
                    if a + d < top:
                        bends[a + d] = bends.get(a + d, 0) - v
            start, a = stop, next_a
        return bends


def _minimum(knots: Knots, bends: dict[int, int], scale: int) -> tuple[int, int, int]:
    """The first level at which scale·f − load is least, and that value as a ratio.

    Both terms are straight between knots and bends, so no other level can be lower.
    """
    levels, costs = knots.levels, knots.costs
    left, (left_top, left_bottom) = 0, costs[0].as_integer_ratio()
    best_level, best, best_bottom = 0, left_top * scale, left_bottom
    waiting = sorted(bends, reverse=True)
    slope = offset = 0  # load(x) = slope·x − offset, up to the next bend
    for k in range(1, len(levels)):
        right, (top, bottom) = levels[k], costs[k].as_integer_ratio()
        while waiting and waiting[-1] < right:
            x = waiting.pop()
            change = bends[x]
            # Elsewhere the difference is concave or falling, and has no new minimum.
            if change < 0 and left_top * bottom != top * left_bottom:
                below = left_bottom * bottom * (right - left)
                f = left_top * bottom * (right - x) + top * left_bottom * (x - left)
                value = f * scale - (slope * x - offset) * below
                if value * best_bottom < best * below:
                    best_level, best, best_bottom = x, value, below
            slope, offset = slope + change, offset + change * x
        value = top * scale - (slope * right - offset) * bottom
        if value * best_bottom < best * bottom:
            best_level, best, best_bottom = right, value, bottom
        left, left_top, left_bottom = right, top, bottom
    return best_level, best, best_bottom
