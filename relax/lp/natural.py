"""The natural LP: each cost's lower convex envelope, and the demand rows alone."""

import math
from dataclasses import dataclass

import numpy as np

from relax.clock import Clock
from relax.model.arrays import Floats, Ints
from relax.model.problem import Problem


@dataclass(frozen=True, eq=False)
class NaturalSolution:
    """The optimal amounts ``x``, which are whole, and each point's ``price`` for a unit.

    ``below`` and ``above`` are the vertices of each envelope on the two sides of x.
    """

    value: float
    price: Floats
    x: Ints
    below: Ints
    above: Ints
    solved: bool = True


def natural_lp(problem: Problem, clock: Clock | None = None) -> NaturalSolution:
    """Solve it: on one point by taking the envelopes' pieces in order of slope, in O(K log K)."""
    solution = _on_line(problem, clock or Clock()) if problem.is_line else _greedy(problem)
    hull, zeros = problem.hull, np.zeros(len(problem), dtype=np.int64)
    if solution is None:
        return NaturalSolution(0.0, np.zeros(len(problem.demand)), zeros, zeros, hull.top, False)
    x, price = solution
    knot = hull.knot_below(x)
    below = hull.level[knot]
    value = math.fsum(hull.at(x).tolist())
    if problem.is_line:
        # What the prices prove, so that the value is a bound whatever the solver's tolerances did.
        reduced = hull.cost - problem.along(price)[hull.item] * hull.level
        terms = [price * problem.demand, np.minimum.reduceat(reduced, hull.start[:-1])]
        proved = math.fsum(np.concatenate(terms).tolist())
        noise = 1e-15 * sum(float(np.abs(part).sum()) for part in terms)
        value = value if proved >= value - noise else max(proved - noise, 0.0)
    return NaturalSolution(value, price, x, below, hull.level[knot + (below < x)])


def _greedy(problem: Problem) -> tuple[Ints, Floats]:
    pieces, demand = problem.pieces, int(problem.demand[0])
    x = np.zeros(len(problem), dtype=np.int64)
    if demand == 0:
        return x, np.zeros(1)
    given = pieces.length.cumsum()
    last = int(given.searchsorted(demand))
    np.add.at(x, pieces.item[: last + 1], pieces.length[: last + 1])
    x[pieces.item[last]] -= given[last] - demand
    return x, pieces.slope[last : last + 1]


def _on_line(problem: Problem, clock: Clock) -> tuple[Ints, Floats] | None:
    """Each point's row less the row before it is a flow problem, with two entries a column."""
    from relax.lp.highs import add_columns, add_rows, new_highs, solve_lp

    pieces, points = problem.pieces, np.arange(len(problem.demand))
    rising = pieces.slope[pieces.slope > 0]
    scale = float(rising[len(rising) // 4]) if len(rising) else 1.0
    highs, none = new_highs(), np.zeros(0, dtype=np.int64)
    change = np.diff(problem.demand, prepend=0, append=0).astype(float)
    add_rows(highs, change, change, none, none, np.zeros(0))
    enters = np.concatenate([points + 1, problem.first[pieces.item]])  # the surpluses come first
    leaves = np.concatenate([points, problem.stop[pieces.item]])
    add_columns(
        highs,
        np.concatenate([np.zeros(len(points)), np.minimum(pieces.slope / scale, 1e15)]),
        np.concatenate([np.full(len(points), np.inf), pieces.length]),
        np.arange(len(enters)).repeat(2),
        np.column_stack([enters, leaves]).ravel(),
        np.tile([1.0, -1.0], len(enters)),
    )
    if not solve_lp(highs, clock):
        return None
    solution = highs.getSolution()
    x = np.zeros(len(problem), dtype=np.int64)
    np.add.at(x, pieces.item, np.rint(solution.col_value[len(points) :]).astype(np.int64))
    price = np.maximum(solution.col_dual[: len(points)], 0) * scale
    return (x, price) if problem.covered_by(x) else None
