"""Lower convex hulls of many curves at once."""

import numpy as np

from rounding.ragged import Floats, Ints


def lower_hull(start: Ints, level: Ints, cost: Floats) -> Ints:
    """The positions of the hull's vertices. Curve i has the knots ``start[i] : start[i + 1]``.

    Each pass drops every knot that is not below the line through its neighbours, and splits each
    stretch that had such a knot at its deepest point, as quickhull does.

    >>> lower_hull(np.array([0, 4]), np.array([0, 1, 2, 3]), np.array([0.0, 4, 5, 9]))
    array([0, 2, 3])
    """
    vertex = np.zeros(len(level), dtype=bool)
    vertex[start[:-1]] = vertex[start[1:] - 1] = True
    knots = np.arange(len(level))
    while len(knots):
        x, y, known = level[knots], cost[knots], vertex[knots]
        slope = (y[1:] - y[:-1]) / np.maximum(x[1:] - x[:-1], 1)
        dent = np.zeros(len(knots), dtype=bool)
        dent[1:-1] = (slope[1:] <= slope[:-1]) & ~known[1:-1]
        anchors, stretch = np.flatnonzero(known), known.cumsum() - 1
        dented = np.zeros(len(anchors), dtype=bool)
        dented[stretch[dent]] = True
        vertex[knots[~dented[stretch]]] = True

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
