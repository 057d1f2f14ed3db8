"""On one point: inequalities that the master's next points are likely to violate.

Every a gives a valid inequality, so a guess can cost time but never correctness. Each table here
has one a in each row, on the master's members. A row may leave nothing to cover.
"""

import numpy as np

from relax.lp.master import Master
from relax.model.arrays import Floats, Ints, where
from separation.choices import Choices

_LINKS = 40  # in the chain of unused columns
_CROWD = 12  # fractional items: with fewer, the cuts do not tail off
_NARROW = 0.3  # of the widest fractional item


def first_guesses(master: Master, price: float) -> Ints:
    """What the first round would find: the master would answer with the natural LP's point."""
    a = master.reference[master.members]
    residual = int(master.problem.demand[0] - master.reference.sum())
    reduced = master.cost - price * (master.level - master.reference[master.item])
    return _chain_of_unused(master, reduced, a, a, residual)


def guesses(master: Master, table: Choices, a: Ints, residual: int) -> list[Ints]:
    """Variations of ``a``, which z violates most."""
    reach = table.ones.copy()
    reach[table.item] += table.width[:-1].max(axis=1)
    vectors = [_chain_of_unused(master, master.reduced, reach, a, residual)[1:]]
    if len(table.item) >= _CROWD:
        vectors.append(_chain_by_slope(master, table, a))
    return vectors


def _chain_of_unused(master: Master, reduced: Floats, reach: Ints, a: Ints, residual: int) -> Ints:
    """``a``, then with more and more of the cheapest columns that z does not reach.

    The master would answer the inequality for a with the first of these columns, the inequality
    with that one included with the second, and so on, one a round.
    """
    place, level = master.place, master.level
    width = level - a[place]
    unused = where((level > reach[place]) & (width > 0) & (width < residual))
    unused = unused[(reduced[unused] / width[unused]).argsort()[: 3 * _LINKS]]
    links: list[int] = []
    levels = a.tolist()
    for k, i, high in zip(
        *(x.tolist() for x in (unused, place[unused], level[unused])), strict=True
    ):
        if 0 < (step := high - levels[i]) < residual and len(links) < _LINKS:
            levels[i], residual = high, residual - step
            links.append(k)
    return _raised_in_turn(a, place.take(links), level.take(links))


def _chain_by_slope(master: Master, table: Choices, a: Ints) -> Ints:
    """``a`` without its narrow fractional steps, which then come back cheapest first.

    That is the order in which water-filling would take them.
    """
    narrow = _NARROW * table.width.max()
    row, column = np.nonzero((table.width > 0) & (table.width <= narrow))
    place, curves, items = table.item[row], master.problem.curves, master.members
    low, high = (table.ones[place] + table.width[row, c] for c in (column - 1, column))
    slope = (curves.at(high, items[place]) - curves.at(low, items[place])) / (high - low)
    order, bare = slope.argsort(kind="stable"), a.copy()
    emptied = place[a[place] - table.ones[place] <= narrow]
    bare[emptied] = table.ones[emptied]
    return _raised_in_turn(bare, place[order], high[order])


def _raised_in_turn(a: Ints, places: Ints, levels: Ints) -> Ints:
    """``a``, then a with the first place raised to its level, then with the second too, ..."""
    vectors = a[None].repeat(1 + len(places), axis=0)
    vectors[np.arange(1, len(vectors)), places] = levels
    return np.maximum.accumulate(vectors)
