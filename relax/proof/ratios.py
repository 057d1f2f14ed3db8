"""The numbers of a proof, which may be far longer and smaller than those of an instance."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from relax.errors import InputError
from relax.model.numbers import Exact, exact

DIGITS = 100_000
_RATIO = re.compile(r"\s*([+-]?\d+)(?: ?/ ?(0*[1-9]\d*))?\s*", re.ASCII)


def read_ratio(value: object, what: str) -> tuple[int, int]:
    """A number as (numerator, denominator). A float means the digits that it prints as.

    >>> read_ratio(0.1, "it"), read_ratio("3/2", "it")
    ((1, 10), (3, 2))
    """
    if isinstance(value, Decimal) and value.is_finite() and abs(value.adjusted()) <= 400:
        return value.as_integer_ratio()
    if isinstance(value, float) and math.isfinite(value):
        return Decimal(float.__repr__(value)).as_integer_ratio()
    if type(value) is int or isinstance(value, Fraction):
        return value.as_integer_ratio()
    if isinstance(value, str):
        if len(value) > 2 * DIGITS:
            raise InputError(f"{what} has more than {DIGITS:,} digits, which is the limit")
        if ratio := _RATIO.fullmatch(value):
            # By way of Decimal, because int() refuses text of more than 4,300 digits.
            return int(Decimal(ratio[1])), int(Decimal(ratio[2] or 1))
    return exact(value, what).as_integer_ratio()


def read_fraction(value: object, what: str) -> Fraction:
    return Fraction(*read_ratio(value, what))


def total(ratios: Iterable[tuple[int, int]]) -> Fraction:
    """The sum of (numerator, denominator) pairs, with one division for each denominator."""
    sums: dict[int, int] = {}
    for numerator, denominator in ratios:
        sums[denominator] = sums.get(denominator, 0) + numerator
    common = math.lcm(*sums)
    return Fraction(sum(top * (common // bottom) for bottom, top in sums.items()), common)


def sum_of(numbers: Iterable[Exact]) -> Fraction:
    return total(number.as_integer_ratio() for number in numbers)


def shown(number: Exact) -> str:
    """A number for a sentence: exact where that is short, and else to twelve digits.

    >>> shown(Fraction(5, 4)), shown(Fraction(4, 3)), shown(Fraction(10**20 + 1, 3 * 10**19))
    ('1.25', '4/3', '3.33333333333')
    """
    top, bottom = number.as_integer_ratio()
    if bottom == 1 and abs(top) < 10**18:
        return str(top)
    if bottom < 1000 and 10**9 % bottom and abs(top) < 10**6:
        return f"{top}/{bottom}"
    rounded = Decimal(f"{Decimal(top) / Decimal(bottom):.11e}").normalize()
    return f"{rounded:f}" if -7 < rounded.adjusted() < 12 else f"{rounded:e}"
