"""Lower convex hulls of many curves at once."""

import numpy as np
from numpy.typing import NDArray

from rounding.ragged import Floats, Ints, Watch, carry_on

Bools = NDArray[np.bool_]
_CHEAP_PASSES = 6


def lower_hull(start: Ints, level: Ints, cost: Floats, watch: Watch = carry_on) -> Ints:
    """The positions of the hull's vertices. Curve i has the knots ``start[i] : start[i + 1]``.

    A few cheap passes settle most costs, and quickhull takes what they leave.

    >>> lower_hull(np.array([0, 4]), np.array([0, 1, 2, 3]), np.array([0.0, 4, 5, 9]))
    array([0, 2, 3])
    """
    watch()
    vertex = np.zeros(len(level), dtype=bool)
    vertex[start[:-1]] = vertex[start[1:] - 1] = True
    knots = (vertex | _past_first_piece(start, level, cost)).nonzero()[0]
    for _ in range(_CHEAP_PASSES):
        watch()
        if not (dent := _dents(level[knots], cost[knots], vertex[knots])).any():
            return knots
        knots = knots[~dent]
    return _quickhull(level, cost, knots, vertex, watch)


def _past_first_piece(start: Ints, level: Ints, cost: Floats) -> Bools:
    """The hull's first piece ends at the last knot of least cost per unit."""
    counts = start[1:] - start[:-1]
    run = level - level[start[:-1]].repeat(counts)
    run[start[:-1]] = 1
    per_unit = cost - cost[start[:-1]].repeat(counts)
    per_unit /= run
    per_unit[start[:-1]] = np.inf
    ties = (per_unit == np.minimum.reduceat(per_unit, start[:-1]).repeat(counts)).nonzero()[0]
    return np.arange(len(level)) >= ties[ties.searchsorted(start[1:]) - 1].repeat(counts)


def _dents(x: Ints, y: Floats, known: Bools) -> Bools:
    """The knots that are not below the line through their neighbours, nor ``known`` vertices."""
    slope = (y[1:] - y[:-1]) / np.maximum(x[1:] - x[:-1], 1)
    dent = ~known
    dent[1:-1] &= slope[1:] <= slope[:-1]
    return dent


def _quickhull(level: Ints, cost: Floats, knots: Ints, vertex: Bools, watch: Watch) -> Ints:
    """Each pass drops the dents, and splits each stretch that had one at its deepest point."""
    while len(knots):
        watch()
        x, y, known = level[knots], cost[knots], vertex[knots]
        dent = _dents(x, y, known)
        anchors, stretch = np.flatnonzero(known), known.cumsum() - 1
        dented = np.zeros(len(anchors), dtype=bool)
        dented[stretch[dent]] = True
        vertex[knots[~dented[stretch]]] = True

        watch()
        inner = np.flatnonzero(dented[stretch] & ~dent & ~known)
        left, right = anchors[stretch[inner]], anchors[stretch[inner] + 1]
        chord = (y[right] - y[left]) / (x[right] - x[left])
        depth = chord * (x[inner] - x[left]) - (y[inner] - y[left])
        below = depth > 0
        inner, left, right, depth = inner[below], left[below], right[below], depth[below]
        deepest = np.zeros(len(knots))
        np.maximum.at(deepest, left, depth)
        vertex[knots[inner[depth == deepest[left]]]] = True
        alive = np.zeros(len(knots), dtype=bool)
        alive[inner] = alive[left] = alive[right] = True
        knots = knots[alive]
    return np.flatnonzero(vertex)
