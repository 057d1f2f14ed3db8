"""Slow, obvious answers that share no code with the product.

A small instance is ``(tables, demands, spans)``, with each span a range of points from 0.
"""

import itertools
import random

import highspy
import numpy as np


def random_case(seed, points=1, items=4, levels=4):
    """Non-decreasing whole-number tables from 0, rich in ties, jumps and flat stretches."""
    rng = random.Random(seed)
    tables, spans = [], []
    for _ in range(rng.randint(1, items)):
        rises = rng.choice([(0, 0, 1, 2, 9), (0, 0, 0, 7), (1, 2, 3), (2, 2, 2, 5), range(30)])
        steps = [rng.choice(rises) for _ in range(rng.randint(1, levels))]
        steps[0] += rng.choice([0, 3, 10, rng.randint(0, 40)])
        tables.append([0, *itertools.accumulate(steps)])
        first, last = sorted([rng.randrange(points), rng.randrange(points)])
        spans.append(range(first, last + 1))
    most = supply([len(table) - 1 for table in tables], spans, points)
    return tables, [rng.randint(min(1, limit), limit) for limit in most], spans


def as_dict(tables, demands, spans):
    items = [
        {"table": table, "span": [span.start + 1, span.stop]}
        for table, span in zip(tables, spans, strict=True)
    ]
    return {"demand": demands, "items": items}


def supply(x, spans, points):
    return [sum(a for a, span in zip(x, spans, strict=True) if t in span) for t in range(points)]


def is_cover(x, demands, spans):
    return all(s >= d for s, d in zip(supply(x, spans, len(demands)), demands, strict=True))


def cost(x, tables):
    return sum(table[a] for table, a in zip(tables, x, strict=True))


def vectors(tables):
    return itertools.product(*(range(len(table)) for table in tables))


def optimum(tables, demands, spans):
    return min(cost(x, tables) for x in vectors(tables) if is_cover(x, demands, spans))


def lp_value(tables, demands, spans, natural=False):
    """[GKC] or [P-UFP] with one variable a segment and the row of every vector a."""
    column = {
        pair: k
        for k, pair in enumerate((i, j) for i, f in enumerate(tables) for j in range(1, len(f)))
    }
    rows = [({column[i, j - 1]: 1, k: -1}, 0) for (i, j), k in column.items() if j > 1]
    for t, demand in enumerate(demands):
        serving = [i for i, span in enumerate(spans) if t in span]
        for a in vectors([[0] if natural else tables[i] for i in serving]):
            d = demand - sum(a)
            terms = {
                column[i, j]: 1
                for i, a_i in zip(serving, a, strict=True)
                for j in range(a_i + 1, len(tables[i]))
                if natural or j <= a_i + d
            }
            if d > 0:
                rows.append((terms, d))
    return minimize([tables[i][j] - tables[i][j - 1] for i, j in column], rows)[0]


def minimize(costs, rows):
    """The value and a vertex of min costs·z over 0 <= z <= 1 and rows ``(terms, least)``."""
    if not costs:
        return 0.0, []
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.addVars(len(costs), np.zeros(len(costs)), np.ones(len(costs)))
    highs.changeColsCost(len(costs), np.arange(len(costs)), np.array(costs, dtype=float))
    for terms, least in rows:
        highs.addRow(least, np.inf, len(terms), list(terms), list(terms.values()))
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue(), highs.getSolution().col_value


def violation(z, demand, a):
    """D(a) less the left side of the inequality for a."""
    d = max(0, demand - sum(a))
    terms = (
        min(row[: j + 1])
        for row, a_i in zip(z, a, strict=True)
        for j in range(a_i, min(len(row), a_i + d))
    )
    return d - sum(terms)


def largest_violation(z, demand):
    return max(violation(z, demand, a) for a in vectors([[0, *row] for row in z]))
