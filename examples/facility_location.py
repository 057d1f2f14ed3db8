"""Capacitated facility location in PuLP, before and after ``relax.strengthen``.

The data is made up: depots and towns lie at random in a square, and a depot's rent grows as the
square root of its capacity.
"""

import math
import random

import pulp

import relax


def facility_location(depots: int = 12, towns: int = 30, seed: int = 6) -> pulp.LpProblem:
    """Open depots, and split each town's demand among them, at the least cost."""
    rng = random.Random(seed)
    demand = [rng.randint(5, 35) for _ in range(towns)]
    capacity = [rng.randint(30, 700) for _ in range(depots)]
    rent = [round(rng.uniform(80, 120) * math.sqrt(size)) for size in capacity]
    town_at = [(rng.random(), rng.random()) for _ in range(towns)]
    depot_at = [(rng.random(), rng.random()) for _ in range(depots)]

    problem = pulp.LpProblem("facility_location")
    is_open = [problem.add_variable(f"open_{k}", cat="Binary") for k in range(depots)]
    share = {
        (k, t): problem.add_variable(f"share_{k}_{t}", 0, 1)
        for k in range(depots)
        for t in range(towns)
    }
    problem += pulp.lpDot(rent, is_open) + pulp.lpSum(
        2 * demand[t] * math.dist(depot_at[k], town_at[t]) * x for (k, t), x in share.items()
    )
    for t in range(towns):
        problem += pulp.lpSum(share[k, t] for k in range(depots)) == 1
    for k in range(depots):
        load = pulp.lpSum(demand[t] * share[k, t] for t in range(towns))
        problem += load <= capacity[k] * is_open[k]
        for t in range(towns):
            problem += share[k, t] <= is_open[k]
    # The rows above imply this one. Written out, it is the covering row that the cuts come from.
    problem += pulp.lpDot(capacity, is_open) >= sum(demand)
    return problem


if __name__ == "__main__":
    problem = facility_location()
    bounds = relax.strengthen(problem)
    print(bounds)
    problem.solve(pulp.HiGHS(msg=False, gapRel=0))
    optimum = pulp.value(problem.objective)
    closed = (bounds.after - bounds.before) / (optimum - bounds.before)
    print(f"optimum {optimum:.10g}; the cuts close {closed:.0%} of the gap")
