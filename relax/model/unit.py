"""The grid that amounts lie on."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from typing import Any

import numpy as np

from relax.errors import InputError
from relax.model import limits
from relax.model.arrays import Ints
from relax.model.costs import Table
from relax.model.item import Item
from relax.model.numbers import Exact, exact, simplest, to_json
from relax.model.schema import item_place


def choose_unit(given: object, items: Sequence[Item], demands: Sequence[Exact]) -> Exact:
    """The given unit, or else the largest of 1, 0.1, 0.01, ... that rounds no amount."""
    if given is not None:
        unit = exact(given, '"unit"')
        if unit <= 0:
            raise InputError(f'"unit" must be positive, but is {to_json(unit)}')
        return unit
    if any(isinstance(item.cost, Table) for item in items):
        return 1
    scale = 1
    for position, amount in _amounts(items, demands):
        if 1_000_000 % amount.denominator and (doubt := _too_fine(amount)):
            raise InputError(
                f"{_place(items, position)}: the amount {to_json(amount)} {doubt}; round it, or "
                f"pass --unit (such as --unit {to_json(_fitting_unit(amount))}) to say how fine "
                "amounts are"
            )
        while scale % amount.denominator:
            scale *= 10
    return simplest(Fraction(1, scale))


def _too_fine(amount: Exact) -> str | None:
    """Why an amount should not set the unit."""
    if 10**limits.DEFAULT_UNIT_DECIMALS % amount.denominator:
        return f"has more than {limits.DEFAULT_UNIT_DECIMALS} decimals"
    decimals = next(k for k in count() if 10**k % amount.denominator == 0)
    if amount * 10**decimals >= 10**14:
        return "has 15 or more digits, which looks like the noise of floating-point arithmetic"
    return None


def _fitting_unit(amount: Exact) -> Exact:
    """The unit of the round number that a noisy amount is next to; else 0.001."""
    near = (k for k in range(7) if abs(amount - round(Fraction(amount), k)) * 10**12 < amount)
    return simplest(Fraction(1, 10 ** next(near, 3)))


def rounding_warning(unit: Exact, items: Sequence[Item], demands: Sequence[Exact]) -> str | None:
    """What to tell the user if the unit is coarser than some amount."""
    for position, amount in _amounts(items, demands):
        if amount % unit:
            return (
                f"amounts are rounded to the unit {to_json(unit)}, what an item gives down and a "
                f"demand up (first: {to_json(amount)} in {_place(items, position)})"
            )
    return None


def _amounts(items: Sequence[Item], demands: Sequence[Exact]) -> Iterator[tuple[int, Exact]]:
    for demand in demands:
        yield -1, demand
    for position, item in enumerate(items):
        for amount in item.cost.amounts():
            yield position, amount


def _place(items: Sequence[Item], position: int) -> str:
    return "the demand" if position < 0 else item_place(position, items[position].name)


def float_levels(unit: Exact) -> int:
    """Below this level, an amount is a decimal of at most 15 digits, and survives as a float."""
    top, bottom = unit.as_integer_ratio()
    decimals = next((k for k in range(15) if 10**k % bottom == 0), None)
    return 0 if decimals is None else 10 ** (15 - decimals) * bottom // top


def plain_levels(amounts: list[Any], unit: Exact) -> Ints | None:
    """All amounts as levels at once, or None unless each is plainly a multiple of the unit."""
    if not (most := float_levels(unit)) or not set(map(type, amounts)) <= {int, float}:
        return None
    try:
        values = np.array(amounts, dtype=float)
    except OverflowError:
        return None
    if not ((values >= 0) & (values < float(most * unit))).all():
        return None
    top, bottom = unit.as_integer_ratio()
    levels = np.rint(values * bottom / top)
    return levels.astype(np.int64) if (levels * top / bottom == values).all() else None
