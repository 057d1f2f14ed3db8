"""Two algorithms for knapsack-cover that look as if they were within a factor 2, and one that is.

    relax audit examples/heuristics.py:greedy --ratio 2
    relax audit examples/heuristics.py:untruncated --ratio 2
    relax audit examples/heuristics.py:water_filling --ratio 2 --against-bound

They count amounts in levels, which is right for the instances of an audit: their unit is 1.
"""

from fractions import Fraction
from typing import Any

from relax import Instance


def tables(instance: Instance) -> list[list[Fraction]]:
    """f_i(0), f_i(1), ... for each item."""
    return [
        [Fraction(instance.knots(i).at(level)) for level in range(top + 1)]
        for i, top in enumerate(instance.tops)
    ]


def greedy(instance: Instance) -> list[int]:
    """Until the demand is met, buy the further units that cost least per unit."""
    costs, x = tables(instance), [0] * len(instance.items)
    while sum(x) < instance.needs[0]:
        _, i, x_i = min(
            ((f[level] - f[x[i]]) / (level - x[i]), i, level)
            for i, f in enumerate(costs)
            for level in range(x[i] + 1, len(f))
        )
        x[i] = x_i
    return x


def water_filling(instance: Instance, truncate: bool = True) -> dict[str, Any]:
    """Raise the weight of the cut at a until some level is paid for, then move a to that level."""
    unpaid, a = tables(instance), [0] * len(instance.items)
    cuts, moved, bound = [], dict[str, int](), Fraction(0)
    while (residual := instance.needs[0] - sum(a)) > 0:
        useful = residual if truncate else max(instance.tops)
        rates = {
            (i, level): min(level - a[i], useful)
            for i, f in enumerate(unpaid)
            for level in range(a[i] + 1, len(f))
        }
        weight, item, lower = min(
            (unpaid[i][level] / rate, i, -level) for (i, level), rate in rates.items()
        )
        for (i, level), rate in rates.items():
            unpaid[i][level] -= weight * rate
        cuts.append({"set": moved, "weight": weight})
        bound += weight * residual
        a[item] = -lower
        moved = {instance.names[item]: a[item]}
    return {"x": a, "bound": bound, "certificate": {"cuts": cuts}}


def untruncated(instance: Instance) -> dict[str, Any]:
    """Water-filling that also pours into the units beyond the residual demand."""
    return water_filling(instance, truncate=False)
