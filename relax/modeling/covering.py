"""A row of a user's model, read as a knapsack-cover row, and its inequalities.

Each integer variable is counted from the bound at which it gives least, so that the row reads
Σ c_k y_k ≥ D with c_k > 0 and y_k in 0..u_k. A y_k is then u_k equal items of size c_k. Take a_k
of them, and average the paper's inequality over all ways to choose which:

    Σ (1 − a_k/u_k) · min(c_k, d) · y_k ≥ d,  where d = D − Σ c_k a_k.

For binaries that is the knapsack-cover inequality itself.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import separation
from relax.errors import Infeasible
from relax.model.arrays import Floats
from relax.model.numbers import float_below
from relax.modeling.linear import AtLeast, Column

_SLACK = Fraction(1, 10**6)  # what a solver would accept as meeting a row or a bound
_FINEST = 10**6  # the largest denominator read into a coefficient
_LARGEST = 2**50
_MOST_COPIES = 16
_VIOLATED = 1e-7


class Term(NamedTuple):
    """y = sign · (x − origin), for the x in ``column``. c is ``size``, u is ``copies``."""

    column: int
    sign: int
    origin: int
    size: int
    copies: int


class CoveringRow(NamedTuple):
    """Σ size · y ≥ demand, in whole numbers that are ``scale`` times the user's."""

    terms: list[Term]
    demand: int
    scale: Fraction


def covering_row(row: AtLeast, columns: Sequence[Column]) -> CoveringRow | None:
    """A covering row that every integer solution of ``row`` satisfies; None if it says nothing.

    A continuous variable counts with the most that its bounds let it give.
    """
    if not any(columns[k].integer for k in row.terms):
        return None
    need = Fraction(row.bound) - _SLACK
    counted: list[tuple[int, int, int, Fraction, float]] = []
    for k, coefficient in row.terms.items():
        sign, (lower, upper, integer) = 1 if coefficient > 0 else -1, columns[k]
        least, most = (lower, upper) if sign > 0 else (-upper, -lower)
        if math.isinf(least if integer else most):
            return None
        size = Fraction(abs(coefficient))
        if not integer:
            need -= size * Fraction(most)
            continue
        origin = math.ceil(Fraction(least) - _SLACK)
        need -= size * origin
        count = most if math.isinf(most) else math.floor(Fraction(most) + _SLACK) - origin
        counted.append((k, sign, sign * origin, size, count))
    if need <= 0:
        return None

    # More than meets the need alone is of no use, and every cut's left side rises with y.
    counts = [int(min(most, math.ceil(need / size))) for *_, size, most in counted]
    scale = _scale([size for *_, size, _ in counted], counts)
    terms, lost = [], Fraction(0)
    for (k, sign, origin, size, _), count in zip(counted, counts, strict=True):
        whole = max(round(size * scale), 1)
        lost += max(size * scale - whole, 0) * count
        terms += [Term(k, sign, origin, whole, count)] if count > 0 else []
    demand = math.ceil(need * scale - lost)
    if sum(term.size * term.copies for term in terms) < demand:
        raise Infeasible("the problem has no integer solution: a row cannot be met")
    return CoveringRow(terms, demand, scale) if 0 < demand < 2**53 else None


def violated_cut(row: CoveringRow, x: Floats) -> AtLeast | None:
    """An inequality that x violates, in the user's variables.

    None proves that there is none, unless a fractional variable has more than 16 values.
    """
    y = [term.sign * (float(x[term.column]) - term.origin) for term in row.terms]
    shares = [min(max(value / t.copies, 0), 1) for t, value in zip(row.terms, y, strict=True)]
    for a in _candidates(row, shares):
        d = row.demand - sum(term.size * a_k for term, a_k in zip(row.terms, a, strict=True))
        weights = [
            Fraction((term.copies - a_k) * min(term.size, d), term.copies)
            for term, a_k in zip(row.terms, a, strict=True)
        ]
        left = math.fsum(float(w) * value for w, value in zip(weights, y, strict=True))
        if d > 0 and left < d * (1 - _VIOLATED):
            return _in_user_terms(row, weights, d)
    return None


def _candidates(row: CoveringRow, shares: list[float]) -> list[list[int]]:
    """Vectors a to try. The oracle sees each fractional y_k as u_k items, all at height y_k/u_k."""
    full = [t.copies if share > 1 - 1e-9 else 0 for t, share in zip(row.terms, shares, strict=True)]
    left = row.demand - sum(term.size * a_k for term, a_k in zip(row.terms, full, strict=True))
    fractional = [k for k, share in enumerate(shares) if share > 0 and not full[k]]
    if left <= 0:
        return []
    if all(row.terms[k].copies <= _MOST_COPIES for k in fractional):
        copies = [k for k in fractional for _ in range(row.terms[k].copies)]
        try:
            z = [[(min(row.terms[k].size, left), shares[k])] for k in copies]
            cut = separation.most_violated(z, left)
        except MemoryError:
            pass
        else:
            for k, taken in zip(copies, cut.a if cut else (), strict=False):
                full[k] += taken > 0
            return [full] if cut else []
    # Too many for the oracle: take whole variables, those nearest to their top first.
    found = [full]
    for k in sorted(fractional, key=lambda k: -shares[k]):
        found.append([*found[-1][:k], row.terms[k].copies, *found[-1][k + 1 :]])
    return found


def _in_user_terms(row: CoveringRow, weights: list[Fraction], d: int) -> AtLeast:
    """Coefficients are rounded up and the bound down, so that floats cut off nothing."""
    terms, bound = {}, d / row.scale
    for term, weight in zip(row.terms, weights, strict=True):
        if weight:
            terms[term.column] = -term.sign * float_below(-weight / row.scale)
            bound += Fraction(terms[term.column]) * term.origin
    return AtLeast(terms, float_below(bound))


def _scale(sizes: list[Fraction], counts: list[int]) -> Fraction:
    """What makes the sizes whole: 100 for 0.29, 3 for 1/3. Failing that, a fine grid."""
    total = sum((size * max(count, 1) for size, count in zip(sizes, counts, strict=True)))
    plain = [size.limit_denominator(_FINEST) for size in sizes]
    if all(abs(near - size) <= size / 10**14 for near, size in zip(plain, sizes, strict=True)):
        scale = Fraction(
            math.lcm(*(size.denominator for size in plain)),
            math.gcd(*(size.numerator for size in plain)),
        )
        if total * scale <= _LARGEST:
            return scale
    return Fraction(2) ** (40 - math.frexp(total)[1])
