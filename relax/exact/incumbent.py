"""The best cover so far, and how much cheaper another must be to count."""

import math
import sys

from relax.model.arrays import Ints
from relax.model.problem import Problem
from relax.model.solutions import Best

_TOLERANCE = 5e-11


class Incumbent:
    """Every cover offered is checked in integers and priced afresh."""

    def __init__(self, problem: Problem, covers: list[Ints], bound: float) -> None:
        self.problem, self.levels, self.cost = problem, problem.curves.top, math.inf
        self.bound = bound
        for levels in {cover.tobytes(): cover for cover in covers}.values():
            self.offer(levels)
        if self.cost == math.inf:
            self.offer(self.levels)

    def offer(self, levels: Ints) -> bool:
        """Keep the levels if they are a cheaper cover."""
        if not self.problem.covered_by(levels) or (cost := self.problem.cost(levels)) >= self.cost:
            return False
        self.levels, self.cost = levels, cost
        return True

    @property
    def noise(self) -> float:
        """More than rounding can put into a bound of this size."""
        return 64 * sys.float_info.epsilon * self.cost

    @property
    def cutoff(self) -> float:
        """A part of the search whose computed bound is above this holds nothing better."""
        size = min(self.cost, abs(self.cost + self.problem.base_cost))
        return self.cost - (self.problem.cost_step or _TOLERANCE * size) + self.noise

    @property
    def proved(self) -> bool:
        return self.bound > self.cutoff or self.bound >= self.cost

    def result(self, note: str = "") -> Best:
        if self.proved:
            return Best(self.levels, self.cost, True)
        bound, step = self.bound, self.problem.cost_step
        if step:
            bound = max(bound, step * math.ceil((bound - self.noise) / step))
        return Best(self.levels, bound, False, note)
