"""On one point: inequalities that the master's next points are likely to violate.

Every a gives a valid inequality, so a guess can cost time but never correctness. Each function
returns one a in each row, on the master's items.
"""

import numpy as np

from relax.lp.master import Master
from relax.model.arrays import Ints
from separation.choices import Choices

_LINKS = 40  # in the chain of unused columns
_CROWD = 12  # fractional items: with fewer, the cuts do not tail off
_NARROW = 0.3  # of the widest fractional item
_CENTRES = 2


def guesses(master: Master, items: Ints, table: Choices, a: Ints, residual: int) -> Ints:
    """Variations of ``a``, which z violates most, and of the cuts that carry the bound."""
    vectors = [_chain_of_unused(master, items, table, a, residual)]
    if len(table.item) >= _CROWD:
        vectors.append(_chain_by_slope(master, items, table, a))
        worth = (master.weight * master.cuts.residual)[1:]  # the first cut is the demand row
        for k in np.argsort(-worth)[:_CENTRES].tolist():
            vectors.append(_neighbours(table, master.cuts.vector(1 + k)[items]))
    joined = np.vstack(vectors)
    return joined[joined.sum(axis=1) < a.sum() + residual]


def _chain_of_unused(master: Master, items: Ints, table: Choices, a: Ints, residual: int) -> Ints:
    """``a`` with more and more of the cheapest columns that z does not reach.

    The master would answer the inequality for a with the first of these columns, the inequality
    with that one included with the second, and so on, one a round.
    """
    reach, place = table.ones.copy(), items.searchsorted(master.item)
    reach[table.item] += table.width.max(axis=1)[:-1]
    width = master.level - a[place]
    unused = np.flatnonzero((master.level > reach[place]) & (width < residual))
    unused = unused[np.argsort(master.reduced[unused] / width[unused])[: 3 * _LINKS]]
    links: list[int] = []
    levels = a.tolist()
    for k, i in zip(unused.tolist(), place[unused].tolist(), strict=True):
        if 0 < (step := int(master.level[k]) - levels[i]) < residual and len(links) < _LINKS:
            levels[i], residual = levels[i] + step, residual - step
            links.append(k)
    return _raised_in_turn(a, place[links], master.level[links])[1:]


def _chain_by_slope(master: Master, items: Ints, table: Choices, a: Ints) -> Ints:
    """``a`` without its narrow fractional steps, which then come back cheapest first.

    That is the order in which water-filling would take them.
    """
    narrow = _NARROW * table.width.max()
    row, column = np.nonzero((table.width > 0) & (table.width <= narrow))
    place, curves = table.item[row], master.problem.curves
    low, high = (table.ones[place] + table.width[row, c] for c in (column - 1, column))
    slope = (curves.at(high, items[place]) - curves.at(low, items[place])) / (high - low)
    order, bare = slope.argsort(kind="stable"), a.copy()
    emptied = place[a[place] - table.ones[place] <= narrow]
    bare[emptied] = table.ones[emptied]
    return _raised_in_turn(bare, place[order], high[order])


def _neighbours(table: Choices, a: Ints) -> Ints:
    """``a`` with one fractional item at another of its steps.

    A cut that changes many items bounds only their sum, and these bound each alone.
    """
    row, column = np.nonzero((table.width[:-1] > 0) | (np.arange(table.width.shape[1]) == 0))
    place = table.item[row]
    level = table.ones[place] + table.width[row, column]
    vectors = np.tile(a, (len(place), 1))
    vectors[np.arange(len(place)), place] = level
    return vectors[level != a[place]]


def _raised_in_turn(a: Ints, places: Ints, levels: Ints) -> Ints:
    """``a``, then a with the first place raised to its level, then with the second too, ..."""
    vectors = np.tile(a, (1 + len(places), 1))
    vectors[1 + np.arange(len(places)), places] = levels
    return np.maximum.accumulate(vectors)
