"""Numbers exactly as written: 0.29 is 29/100."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

import numpy as np

from relax.errors import InputError
from relax.model import limits
from relax.text import quoted

Exact = int | Fraction
Number = int | float | Fraction | Decimal | str | np.integer[Any] | np.floating[Any]
JsonNumber = int | float | str

LARGEST = 10**limits.EXPONENT
# A decimal within the limits must still be within them when it is written as a ratio.
_TERM_DIGITS = limits.DIGITS + limits.EXPONENT + 1
_LONGEST_TERM = 10**_TERM_DIGITS
_DECIMAL = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d{1,9})?", re.ASCII)
_RATIO = re.compile(r"([+-]?\d+) ?/ ?(\d+)", re.ASCII)


def exact(value: object, what: str = "the value") -> Exact:
    """Read a number, or text such as ``"1/3"``. A float means the digits that it prints as.

    >>> exact(0.29), exact("1/3"), exact(4.0)
    (Fraction(29, 100), Fraction(1, 3), 4)
    """
    if type(value) is int and -LARGEST <= value <= LARGEST:
        return value
    if type(value) is Fraction:
        return _from_fraction(value, what)
    if isinstance(value, Decimal):
        return _from_decimal(value, what)
    if isinstance(value, str):
        return _from_text(value.strip(), what)
    if isinstance(value, np.ndarray) and value.ndim == 0 and value.dtype.kind in "iuf":
        return exact(value[()], what)
    if isinstance(value, bool) or not isinstance(value, Real):
        shown = "null" if value is None else quoted(value)
        raise InputError(f"{what} must be a number, not {shown}")
    if not isinstance(value, Fraction | Integral):
        return _from_decimal(Decimal(str(value)), what)
    return _from_fraction(Fraction(value if isinstance(value, Fraction) else int(value)), what)


def exact_amount(value: object, what: str) -> Exact:
    """Read a number that may not be negative."""
    number = exact(value, what)
    if number.numerator < 0:
        raise InputError(f"{what} must not be negative, but is {to_json(number)}")
    return number


def _from_fraction(number: Fraction, what: str) -> Exact:
    top, bottom = number.as_integer_ratio()
    if (size := abs(top)) > LARGEST or bottom > LARGEST:
        if size > LARGEST * bottom or size * LARGEST < bottom:
            raise _out_of_range(what)
        if max(size, bottom) >= _LONGEST_TERM:
            raise _too_long(what)
    return top if bottom == 1 else number


def _from_text(text: str, what: str) -> Exact:
    if len(text) > 2 * _TERM_DIGITS + 4:
        raise _too_long(what)
    if _DECIMAL.fullmatch(text):
        return _from_decimal(Decimal(text), what)
    ratio = _RATIO.fullmatch(text)
    if ratio is None or int(ratio[2]) == 0:
        raise InputError(f"{what} must be a finite number, not {quoted(text)}")
    return exact(Fraction(int(ratio[1]), int(ratio[2])), what)


def _from_decimal(value: Decimal, what: str) -> Exact:
    if not value.is_finite():
        raise InputError(f"{what} must be a finite number, not {value}")
    if not value:
        return 0
    # Checked first: expanding 1e999999999 would not end.
    size = value.adjusted()
    if abs(size) > limits.EXPONENT or (size == limits.EXPONENT and value.copy_abs() > LARGEST):
        raise _out_of_range(what)
    if len(str(value)) > limits.DIGITS:
        raise _too_long(what)
    top, bottom = value.as_integer_ratio()
    return top if bottom == 1 else Fraction(top, bottom)


def _too_long(what: str) -> InputError:
    return InputError(f"{what} has more than {limits.DIGITS} digits, which is the limit")


def _out_of_range(what: str) -> InputError:
    return InputError(
        f"{what} is past the limit: a number is 0, "
        f"or between 1e-{limits.EXPONENT} and 1e{limits.EXPONENT} in size"
    )


def simplest(number: Exact) -> Exact:
    """An int where the number is whole, since arithmetic on ints is far quicker."""
    return number.numerator if number.denominator == 1 else number


def to_json(number: Exact) -> JsonNumber:
    """The plainest JSON value that ``exact`` reads back as the same number.

    >>> to_json(Fraction(3, 10)), to_json(Fraction(1, 3))
    (0.3, '1/3')
    """
    if number.denominator == 1:
        return number.numerator
    nearest = float(number)
    if Decimal(repr(nearest)).as_integer_ratio() == (number.numerator, number.denominator):
        return nearest
    return as_ratio(number)


def as_ratio(number: Exact) -> str:
    """The contract's form of an exact value, ``"p/q"``."""
    # By way of Decimal, because str() refuses an int of more than 4,300 digits.
    return f"{Decimal(number.numerator)}/{Decimal(number.denominator)}"


def float_below(number: Exact) -> float:
    """The largest float that is not above the number, so that a bound stays a bound."""
    nearest = float(number)
    return nearest if nearest <= number else math.nextafter(nearest, -math.inf)
