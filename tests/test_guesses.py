"""Guessed cuts are true inequalities, and change nothing but the number of rounds."""

import pytest

import relax
from relax.lp import guesses
from relax.lp.master import Master


@pytest.mark.parametrize("family", ["power-plants", "tables", "weakly-correlated"])
def test_guessed_cuts_have_their_residuals_and_leave_the_value(family, monkeypatch):
    add_cuts, offered = Master.add_cuts, []

    def checked(master, cuts):
        for k, residual in enumerate(cuts.residual):
            a = cuts.vector(k)
            assert (a >= 0).all() and (a <= master.problem.curves.top).all()
            assert residual == master.problem.demand[0] - a.sum() > 0
        offered[-1] += len(cuts)
        return add_cuts(master, cuts)

    monkeypatch.setattr(Master, "add_cuts", checked)
    instances, values = [relax.generate(family, 25, seed=seed) for seed in range(8)], []
    for crowd in (1, 10**9):
        monkeypatch.setattr(guesses, "_CROWD", crowd)
        offered.append(0)
        results = [relax.solve(instance, only="lp") for instance in instances]
        assert all(r.lp.converged and relax.verify(r.instance, r).holds for r in results)
        values.append([result.lp.value for result in results])
    assert values[0] == pytest.approx(values[1], rel=1e-8)
    assert offered[0] > offered[1]
