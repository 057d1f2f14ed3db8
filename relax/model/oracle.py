"""Costs that are known only by evaluating them: formulas, quadratics and Python callables."""

import math
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from numbers import Integral, Real
from typing import Any

import numpy as np

from relax.errors import InputError
from relax.model import limits
from relax.model.arrays import Floats, Ints
from relax.model.formula import Formula
from relax.model.knots import Knots, step_knots
from relax.model.numbers import LARGEST, Exact, simplest, to_json
from relax.text import quoted


@dataclass(frozen=True)
class Oracle(ABC):
    """A running item's cost at the levels ``lowest`` to ``top``. Off is free unless it must run."""

    least_amount: Exact
    top: int
    unit: Exact
    must_run: bool

    @abstractmethod
    def floats(self, levels: Ints) -> Floats:
        """The costs of running at these levels."""

    @abstractmethod
    def exact(self, levels: Sequence[int]) -> list[Exact]:
        """The same, exactly. A float that a function returns is taken at its binary value."""

    @property
    def lowest(self) -> int:
        """The first level worth evaluating: all below it cost the same, or are off."""
        return max(self.least_amount // self.unit, 0 if self.must_run else min(1, self.top))

    @property
    def count(self) -> int:
        return self.top - self.lowest + 1

    @property
    def too_long(self) -> bool:
        """Whether it has too many amounts to tabulate."""
        return self.top - self.lowest > limits.TABULATED_AMOUNTS

    @property
    def fell(self) -> bool:
        """Whether the cost as written falls, and the oracle gives its least value to the right."""
        return False

    def amount(self, level: int) -> Exact:
        return simplest(max(level * self.unit, self.least_amount))

    def table(self) -> Knots:
        """Every level's exact cost."""
        levels = range(self.lowest, self.top + 1)
        knots = step_knots(levels, self.exact(levels), not self.must_run)
        return knots._replace(fell=knots.fell or self.fell)

    def rising(self, levels: Sequence[int]) -> list[Exact]:
        """Exact costs at any levels, 0 included, assuming that the function never falls."""
        costs = self.exact([max(level, self.lowest) for level in levels])
        return [
            cost if level or self.must_run else min(cost, 0)
            for level, cost in zip(levels, costs, strict=True)
        ]

    def flat_end(self, level: int, beyond: int) -> int:
        """The highest level up to ``beyond`` that costs what ``level`` does, if it never falls."""
        if level == beyond:
            return level
        paid, following = self.rising([level, level + 1])
        if following > paid:
            return level
        higher = range(level + 1, beyond + 1)
        return level + bisect_right(higher, paid, key=lambda k: self.rising([k])[0])

    def fault(self, level: int, cause: str) -> InputError:
        return InputError(f"at amount {to_json(self.amount(level))} the cost {cause}")

    def _amounts(self, levels: Ints) -> Floats:
        scaled = levels * float(self.unit.numerator) / float(self.unit.denominator)
        return np.maximum(scaled, float(self.least_amount))

    def _checked(self, levels: Ints, values: Floats) -> Floats:
        for k in np.flatnonzero(~(np.abs(values) <= float(LARGEST)))[:1]:
            raise self.fault(int(levels[k]), _not_usable(values[k]))
        return values


@dataclass(frozen=True)
class FormulaOracle(Oracle):
    formula: Formula

    def floats(self, levels: Ints) -> Floats:
        return self._checked(levels, self.formula(self._amounts(levels)))

    def exact(self, levels: Sequence[int]) -> list[Exact]:
        values = self.floats(np.array(levels, dtype=np.int64))
        return [simplest(Fraction(value)) for value in values.tolist()]


@dataclass(frozen=True)
class QuadraticOracle(Oracle):
    """A parabola's least value to the right of each level, so that it never falls."""

    terms: tuple[Exact, Exact, Exact]

    def floats(self, levels: Ints) -> Floats:
        levels = np.maximum(levels, self._bottom)
        fixed, linear, quadratic = map(float, self.terms)
        x = self._amounts(levels)
        values = fixed + (linear + quadratic * x) * x
        # Terms of both signs can cancel, and leave a float with few right digits.
        cancelled = np.abs(values) < 0.05 * (abs(fixed) + (abs(linear) + abs(quadratic) * x) * x)
        if cancelled.any():
            values[cancelled] = list(map(float, self._parabola(levels[cancelled].tolist())))
        if self.fell:
            values = np.minimum(values, float(self._parabola([self.top])[0]))
        return self._checked(levels, values)

    def exact(self, levels: Sequence[int]) -> list[Exact]:
        if not self.fell:
            return self._parabola(levels)
        last, *costs = self._parabola([self.top, *(max(k, self._bottom) for k in levels)])
        return [min(cost, last) for cost in costs]

    @cached_property
    def fell(self) -> bool:
        _, linear, quadratic = self.terms
        if min(linear, quadratic) >= 0 or self.count == 1:
            return False
        a, b, y, z = self._parabola([self.lowest, self.lowest + 1, self.top - 1, self.top])
        return b < a or z < y

    @cached_property
    def _bottom(self) -> int:
        """The level down to which a convex parabola falls."""
        _, linear, quadratic = self.terms
        if not self.fell or quadratic < 0:
            return self.lowest
        vertex = -linear // (2 * quadratic * self.unit)
        near = [min(max(k, self.lowest), self.top) for k in (vertex, vertex + 1)]
        return min(zip(self._parabola(near), near, strict=True))[1]

    def _parabola(self, levels: Sequence[int]) -> list[Exact]:
        fixed, linear, quadratic = self.terms
        in_levels = (fixed, linear * self.unit, quadratic * self.unit**2)
        scale = math.lcm(*(term.denominator for term in in_levels))
        a, b, c = (int(term * scale) for term in in_levels)
        least, flat = self.least_amount, self.least_amount // self.unit
        at_least = fixed + (linear + quadratic * least) * least
        return [
            simplest(Fraction(a + (b + c * k) * k, scale) if k > flat else at_least) for k in levels
        ]


@dataclass(frozen=True)
class CallableOracle(Oracle):
    """The function gets an int where the amount is whole, and else a float."""

    function: Callable[[Any], Any]

    def floats(self, levels: Ints) -> Floats:
        return np.array([self._call(level) for level in levels.tolist()], dtype=float)

    def exact(self, levels: Sequence[int]) -> list[Exact]:
        return [simplest(Fraction(self._call(level))) for level in levels]

    def _call(self, level: int) -> Exact | float:
        amount = self.amount(level)
        try:
            value = self.function(amount if isinstance(amount, int) else float(amount))
        except Exception as error:
            cause = f"function raised {type(error).__name__}: {quoted(error, 200)}"
            raise self.fault(level, cause) from error
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value.item()
        if not isinstance(value, Real | Decimal):
            raise self.fault(level, f"is {quoted(value)}, not a number")
        number: Exact | float
        if isinstance(value, Integral):
            number = int(value)
        else:
            number = value if isinstance(value, Fraction) else float(value)
        if not abs(number) <= LARGEST:
            raise self.fault(level, _not_usable(number))
        return number


def _not_usable(value: Exact | float) -> str:
    if value != value:
        return "is not a number (NaN)"
    return 'is infinite or past the limit of 1e100; set "min" and "max" to where it is finite'
