"""The least cost of covering a need with straight pieces that can be mixed freely."""

import numpy as np

from relax.model.arrays import Floats, Ints, starts
from relax.model.curves import Pieces


class ConvexCost:
    """Pieces in order of slope, measured from a reference at which those ``behind`` are taken."""

    def __init__(self, pieces: Pieces, reference: Ints) -> None:
        self.pieces = pieces
        self.behind = pieces.level < reference[pieces.item]
        self.amount = starts(pieces.length) - pieces.length[self.behind].sum()
        self._amount = self.amount.astype(float)
        # Long doubles keep the rounding of many pieces within that of one.
        rise = np.zeros(len(self.amount), dtype=np.longdouble)
        rise[1:] = pieces.slope * pieces.length
        self.cost = (rise.cumsum() - rise[1:][self.behind].sum()).astype(float)

    def __call__(self, need: Ints) -> Floats:
        """The change in cost for a change in amount of at least ``need``; infinite if too much."""
        return np.interp(need, self._amount, self.cost, right=np.inf)

    def slide(self, need: Ints, slope: Floats, length: Ints) -> Ints:
        """How much of the need another piece should take, strictly between its ends."""
        cheaper = self.amount[self.pieces.slope.searchsorted(slope)]
        return np.minimum(np.maximum(need - cheaper, 1), length - 1)

    def move(self, levels: Ints, need: int) -> None:
        """Change the reference ``levels`` as the cheapest way to meet the need does."""
        taken = np.minimum(np.maximum(need - self.amount[:-1], 0), self.pieces.length)
        np.add.at(levels, self.pieces.item, taken - self.behind * self.pieces.length)
