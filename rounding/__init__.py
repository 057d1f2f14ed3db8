"""Round a solution of [GKC] to a cover of at most twice its cost. Plain arrays go in and come out.

``round_solution`` runs the paper's four steps: ``monotonize``, ``threshold``, ``solve_residual``
and ``round_down``.
"""

from rounding.procedure import Rounded, round_solution
from rounding.steps import (
    Vertex,
    ViolatedInequality,
    monotonize,
    round_down,
    solve_residual,
    threshold,
)

__all__ = [
    "Rounded",
    "Vertex",
    "ViolatedInequality",
    "monotonize",
    "round_down",
    "round_solution",
    "solve_residual",
    "threshold",
]
