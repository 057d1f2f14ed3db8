"""On one point: violated inequalities next to those that carry the bound.

When many items are fractional, the master's next point mostly breaks cuts that differ from its
tight ones in a single item. Trying those costs a fraction of an exact separation.
"""

import numpy as np

from relax.lp.cuts import Cuts
from relax.lp.guesses import guesses
from relax.lp.master import Master
from relax.model.arrays import Floats, Ints, cells, where
from separation.choices import Choices

_CROWD = 12  # tight cuts: with fewer, the exact search is as quick
_CLEARLY = 1e-4  # a share of the residual: smaller violations are left to the exact search
_EACH, _ENOUGH = 3, 10  # cuts: the most from one tight cut, and the fewest from all
_MOST_CELLS = 300_000


def nearby_cuts(master: Master) -> Cuts | None:
    """Some violated inequalities, with guesses at the next. None if they are too few."""
    if master.problem.is_line or np.count_nonzero(master.weight) < _CROWD:
        return None
    items, reference = master.members, master.reference
    table = master.choices()
    steps = np.count_nonzero(table.width)
    worth = (master.weight * master.cuts.residual)[1:]  # the first cut is the demand row
    count = min(np.count_nonzero(worth), _MOST_CELLS // (1 + 2 * steps**2))
    if not (count and steps):
        return None
    tight = np.maximum(master.cuts.table(items)[1 + (-worth).argsort()[:count]], table.ones)
    demand = int(master.problem.demand[0] - reference.sum() + reference[items].sum())
    row, column = cells((table.width[:-1] > 0) | (np.arange(table.width.shape[1]) == 0))
    share = _shares(table, tight, demand, row, column)

    best = share.argsort(axis=1)[:, :_EACH]
    cut, move = np.arange(count).repeat(best.shape[1]), best.ravel()
    violated = where(share[cut, move] < 1 - _CLEARLY)
    if len(violated) < _ENOUGH:
        return None
    violated = violated[share[cut, move][violated].argsort()]
    a, row, column = tight[cut[violated]], row[move[violated]], column[move[violated]]
    place = table.item[row]
    a[np.arange(len(a)), place] = table.ones[place] + table.width[row, column]
    a = np.concatenate([a, *guesses(master, table, a[0], demand - int(a[0].sum()))])
    return Cuts.from_table(master.problem, reference, items, a)


def _shares(table: Choices, a: Ints, demand: int, row: Ints, column: Ints) -> Floats:
    """Left side over residual, for each a with each one item moved to its choice (row, column)."""
    taken = (a - table.ones)[:, table.item[row]]
    width, is_step = table.width[row, column], column > 0
    d = demand - a.sum(axis=1)[:, None] + taken - width
    beyond = np.maximum(width - taken, 0)[:, is_step].astype(float)
    reached = np.minimum(beyond[:, None, :], d.astype(float)[:, :, None])
    left = reached @ table.drop[row, column][is_step]
    left += table.left_side(row, width, d) - table.left_side(row, taken, d)
    return np.where(d > 0, left / np.maximum(d, 1), np.inf)
