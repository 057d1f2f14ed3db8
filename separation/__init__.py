"""Find violated knapsack-cover inequalities. Plain arrays go in and come out.

``most_violated`` is the fast oracle. ``separation.table`` is the paper's own dynamic program, and
``separation.graph`` the same table as a shortest path.
"""

from separation.cut import TOLERANCE, Cut
from separation.oracle import most_violated

__all__ = ["TOLERANCE", "Cut", "most_violated"]
