"""The cross-checks: what the theory says must hold between the stages of a result."""

from collections.abc import Iterator

from relax.result import Check, Result

_TIGHT = 1e-9
_CONVERGED = 1e-8  # how far a converged LP may lie below the true one


def cross_checks(result: Result) -> tuple[Check, ...]:
    """Every check whose premise is there. Covers are checked as reported, in integers."""
    return tuple(Check(name, bool(holds)) for name, holds in _checks(result))


def _checks(result: Result) -> Iterator[tuple[str, bool]]:
    natural, lp, water, optimum = result.natural, result.lp, result.primal_dual, result.optimum
    base, covers = result.base_cost, result.instance.covers
    named = {"rounding": result.rounding, "primal-dual": water, "optimum": optimum}
    found = {name: stage for name, stage in named.items() if stage is not None}

    def at_most(low: float, high: float, factor: float = 1, slack: float = _TIGHT) -> bool:
        size = max(abs(low - base), abs(high - base))
        return low - base <= factor * (high - base) + slack * size + 1e-14 * abs(base)

    last, feasible = None, False
    for name, stage in found.items():
        if stage.x != last:  # stages often agree, and a long cover is slow to check
            last, feasible = stage.x, covers(stage.x)
        yield f"{name} cover is feasible", feasible
    if lp and lp.converged:
        if natural:
            yield "natural <= LP", at_most(natural.value, lp.value, slack=_CONVERGED)
        if water:
            yield "dual <= LP", at_most(water.bound, lp.value, slack=_CONVERGED)
    if optimum:
        if lp:
            yield "LP <= optimum", at_most(lp.value, optimum.cost)
        yield "optimum bound <= optimum", at_most(optimum.bound, optimum.cost)
    for name, stage in found.items():
        if optimum and stage is not optimum:
            yield f"optimum <= {name}", at_most(optimum.cost, stage.cost)
        elif lp and not optimum:
            yield f"LP <= {name}", at_most(lp.value, stage.cost)
    if result.rounding and lp and lp.converged:
        factor = 2 + result.epsilon
        holds = at_most(result.rounding.cost, lp.value, factor, _CONVERGED)
        yield f"rounding <= {factor:g} * LP", holds
    if water:
        yield "dual <= primal-dual", at_most(water.bound, water.cost)
        if water.finished:
            factor = (4 if result.instance.is_line else 2) + result.epsilon
            yield f"primal-dual <= {factor:g} * dual", at_most(water.cost, water.bound, factor)
