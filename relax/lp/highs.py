"""HiGHS, with every status checked and the clock obeyed."""

from typing import Any

import highspy
import numpy as np

from relax.clock import Clock
from relax.model.arrays import Floats, Ints

Highs = Any
OPTIMAL = highspy.HighsModelStatus.kOptimal


def checked(status: object) -> None:
    """highspy returns a status where others would raise."""
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a call")


def new_highs(**options: object) -> Highs:
    """A silent solver with tight tolerances, and any other options given."""
    highs = highspy.Highs()
    defaults = {
        "output_flag": False,
        "primal_feasibility_tolerance": 1e-10,
        "dual_feasibility_tolerance": 1e-9,
        "small_matrix_value": 1e-12,
    }
    for name, value in (defaults | options).items():
        checked(highs.setOptionValue(name, value))
    return highs


def add_rows(
    highs: Highs, lower: Floats, upper: Floats, row: Ints, column: Ints, value: Floats
) -> None:
    """Add rows from their entries, which are sorted by ``row``, counted from the first new one."""
    start = row.searchsorted(np.arange(len(lower)))
    checked(highs.addRows(len(lower), lower, upper, len(value), start, column, value))


def add_columns(
    highs: Highs, cost: Floats, upper: Floats, column: Ints, row: Ints, value: Floats
) -> None:
    """Add columns from 0 to ``upper``, from their entries, which are sorted by ``column``."""
    start, lower = column.searchsorted(np.arange(len(cost))), np.zeros(len(cost))
    checked(highs.addCols(len(cost), cost, lower, upper, len(value), start, row, value))


def solve_lp(highs: Highs, clock: Clock) -> bool:
    """Solve from the last basis, and from cold if that fails. False if there is no optimum."""
    cold = False
    while not clock.expired():
        # Slices of time let Ctrl-C through. The limit counts all runs of one object.
        checked(
            highs.setOptionValue("time_limit", highs.getRunTime() + min(clock.remaining(), 0.7))
        )
        highs.run()  # the model status below tells all
        status = highs.getModelStatus()
        if status in (OPTIMAL, highspy.HighsModelStatus.kModelEmpty):
            return True
        if status != highspy.HighsModelStatus.kTimeLimit:
            if cold:
                break
            cold = True
            checked(highs.clearSolver())
    return False
