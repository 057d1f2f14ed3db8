"""The reverse delete of Algorithm 3."""

import numpy as np

from relax.model.arrays import Ints
from relax.model.problem import Problem


def prune(problem: Problem, a: Ints, blocks: Ints) -> tuple[Ints, Ints]:
    """Go through the blocks, last first, and remove each top block that no demand needs.

    Returns the levels that remain, and the blocks removed.
    """
    levels, surplus = a.tolist(), problem.supply(a) - problem.demand
    first, stop = problem.first.tolist(), problem.stop.tolist()
    removed = []
    for k, (i, low, high) in reversed(list(enumerate(blocks.tolist()))):
        if levels[i] == high and (spare := surplus[first[i] : stop[i]]).min() >= high - low:
            spare -= high - low
            levels[i] = low
            removed.append(k)
    return np.array(levels, dtype=np.int64), np.array(removed, dtype=np.int64)
