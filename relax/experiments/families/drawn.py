"""Random families. All arithmetic is on whole numbers, so no machine rounds differently.

The knapsack correlations follow the classical ones of Kellerer, Pferschy and Pisinger.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

from relax.experiments.dice import Dice
from relax.model import Item

Draw = Callable[[Dice, int], tuple[Item, int]]
"""From dice and the number of levels, to an item and the largest amount that it gives."""
Made = tuple[list[Item], list[int]]


def independently(draw: Draw) -> Callable[[Dice, int, int, int], Made]:
    """Items drawn one by one, with random spans. A demand is 10% to 70% of its point's supply."""

    def build(dice: Dice, items: int, levels: int, points: int) -> Made:
        made, tops = zip(*(draw(dice, levels) for _ in range(items)), strict=True)
        spans = [dice.span(points) if points > 1 else (1, 1) for _ in made]
        demands = [-(-most * dice.between(10, 70) // 100) for most in _supply(tops, spans, points)]
        if points == 1:
            return list(made), demands
        return [replace(item, span=span) for item, span in zip(made, spans, strict=True)], demands

    return build


def table(dice: Dice, levels: int) -> tuple[Item, int]:
    rises = [dice.pick((0, 0, 0, 1, 2, 5, 10, 40)) for _ in range(levels)]
    rises[0] += dice.between(1, 20 * levels)
    return _from_rises(rises)


def concave(dice: Dice, levels: int) -> tuple[Item, int]:
    """The rises fall roughly like 1/amount, from a random height."""
    height = dice.between(50, 200)
    rises = [dice.between(height, 2 * height) // amount for amount in range(1, levels + 1)]
    return _from_rises(sorted(rises, reverse=True))


def convex(dice: Dice, levels: int) -> tuple[Item, int]:
    """The natural LP is exact on these, which makes them a control."""
    steepest = dice.between(10, 100)
    return _from_rises(sorted(dice.between(1, steepest) for _ in range(levels)))


def uncorrelated(dice: Dice, levels: int) -> tuple[Item, int]:
    return _classic(dice.between(1, levels), dice.between(1, levels))


def weak(dice: Dice, levels: int) -> tuple[Item, int]:
    size, tenth = dice.between(1, levels), max(1, levels // 10)
    return _classic(size, dice.between(max(1, size - tenth), size + tenth))


def strong(dice: Dice, levels: int) -> tuple[Item, int]:
    size = dice.between(1, levels)
    return _classic(size, size + max(1, levels // 10))


def almost(dice: Dice, levels: int) -> tuple[Item, int]:
    size, noise = dice.between(1, levels), max(1, levels // 500)
    return _classic(size, size + max(1, levels // 10) + dice.between(-noise, noise))


def inverse(dice: Dice, levels: int) -> tuple[Item, int]:
    tenth = min(max(1, levels // 10), levels - 1)
    size = dice.between(tenth + 1, levels)
    return _classic(size, size - tenth)


def subset_sum(dice: Dice, levels: int) -> tuple[Item, int]:
    size = dice.between(1, levels)
    return _classic(size, size)


def similar(dice: Dice, levels: int) -> tuple[Item, int]:
    return _classic(dice.between(levels - levels // 1000, levels), dice.between(1, 1000))


def fixed_charge(dice: Dice, levels: int) -> tuple[Item, int]:
    top, linear = dice.between(max(1, levels // 4), levels), dice.between(1, 12)
    return Item.plant(max=top, fixed=dice.between(2 * levels, 10 * levels), linear=linear), top


def power_plant(dice: Dice, levels: int) -> tuple[Item, int]:
    """Megawatts and dollars, to the cent. One plant in fifty must run."""
    top = dice.between(max(1, levels // 25), levels)
    least = max(1, top * dice.between(20, 60) // 100)
    slope, pieces = dice.between(1200, 6000), dice.between(1, 3)
    amounts = sorted({least + (top - least) * k // pieces for k in range(pieces + 1)})
    cents = [slope * least * dice.between(110, 180) // 100]
    for k in range(1, len(amounts)):
        cents.append(cents[-1] + slope * (amounts[k] - amounts[k - 1]))
        slope += slope * dice.between(2, 20) // 100
    pairs = [(amount, Fraction(cost, 100)) for amount, cost in zip(amounts, cents, strict=True)]
    return Item.points(pairs, must_run=dice.chance(0.02)), top


def corridor(dice: Dice, items: int, levels: int, points: int) -> Made:
    """Lines that add one vehicle at a time, and a load that rises to a peak and falls again.

    The first line runs the whole way, so that every point is served.
    """
    made, tops = [], []
    spans = [(1, points), *(dice.span(points) for _ in range(items - 1))]
    for first, last in spans:
        seats, length = dice.between(max(1, levels // 8), max(1, levels // 2)), last - first + 1
        opening = dice.between(5, 30) * (length + 2)
        running = (seats + dice.between(2, 8)) * length
        steps = [(k * seats, opening + k * running) for k in range(1, levels // seats + 1)]
        made.append(Item.steps(steps, span=(first, last)))
        tops.append(steps[-1][0])
    peak, height = dice.between(1, points), dice.between(30, 60)
    demands = []
    for t, most in enumerate(_supply(tuple(tops), spans, points), 1):
        percent = height * (points - abs(t - peak)) // points + dice.between(1, 10)
        demands.append(-(-most * percent // 100))
    return made, demands


def _from_rises(rises: list[int]) -> tuple[Item, int]:
    return Item.table([0, *accumulate(rises)]), len(rises)


def _classic(size: int, cost: int) -> tuple[Item, int]:
    return Item.classic(size, cost), size


def _supply(tops: tuple[int, ...], spans: list[tuple[int, int]], points: int) -> list[int]:
    change = [0] * (points + 1)
    for top, (first, last) in zip(tops, spans, strict=True):
        change[first - 1] += top
        change[last] -= top
    return list(accumulate(change[:-1]))
