"""Rows of totals. One is known by its label and by its sums, since a firm may be called Total."""

import re
from collections.abc import Sequence

from relax.errors import InputError
from relax.formats.numerals import Notation, is_number
from relax.formats.sheets.sheet import Row, Sheet

_LABEL = re.compile(
    r"\W*(grand |sub-? ?)?(totals?|totale|totaal|sum|summe|somme|suma|gesamt|Σ|合计|合計|итого"
    r"|(?P<mean>average|mean))\b\W*",
    re.IGNORECASE,
)


def find_totals(
    sheet: Sheet,
    rows: list[Row],
    name: int | None,
    numeric: list[int],
    notation: Notation,
    warnings: list[str],
) -> set[int]:
    """The positions of the totals, subtotals and means among the rows."""
    labels = [_label(row, name) for row in rows]
    matches = list(map(_LABEL.match, labels))
    totals: set[int] = set()
    everything, section = _Sums(numeric, notation), _Sums(numeric, notation)
    for k, row in enumerate(rows if any(matches) else ()):
        if match := matches[k]:
            is_bare = match.end() == len(labels[k])
            verdicts = [sums.agree(row, bool(match["mean"])) for sums in (everything, section)]
            if any(_is_total(agreed, is_bare) for agreed in verdicts):
                totals.add(k)
                section = _Sums(numeric, notation)
                continue
            if is_bare:
                raise InputError(
                    f"{sheet.place(row)} is ambiguous: it is labelled like a total, but does not "
                    "sum the rows above; delete it, or rename it if it is data"
                )
        everything.add([row])
        section.add([row])
    if not totals and len(rows) > 2 and _sums_the_rest(rows, numeric, notation):
        if not labels[-1] and all(labels[:-1]):
            totals.add(len(rows) - 1)
        elif len(rows) > 3:
            warnings.append(
                f"{sheet.place(rows[-1])} is read as data, though it is the sum of the rows "
                "above; delete it if it is a total"
            )
    return totals


def _is_total(agreed: list[bool], is_bare: bool) -> bool:
    """A bare "Total" needs one sum or no number at all; "Total Energies" needs every sum."""
    return (any(agreed) or not agreed) if is_bare else bool(agreed) and all(agreed)


class _Sums:
    """Running sums of some columns."""

    def __init__(self, columns: list[int], notation: Notation) -> None:
        self.notation = notation
        self.sums = dict.fromkeys(columns, 0.0)
        self.count = 0

    def add(self, rows: Sequence[Row]) -> None:
        self.count += len(rows)
        for k in self.sums:
            self.sums[k] += sum(self._value(row, k) for row in rows)

    def agree(self, row: Row, is_mean: bool = False) -> list[bool]:
        """For each number in the row other than 0, whether it is its column's sum, or mean."""
        share, slack = (self.count, 1e-2) if is_mean else (1, 1e-6)
        return [
            abs(value * share - total) < slack * abs(total)
            for k, total in self.sums.items()
            if (value := self._value(row, k))
        ]

    def _value(self, row: Row, column: int) -> float:
        try:
            return float(self.notation.number(row.cell(column) or "0"))
        except InputError:  # reported later, if the row is data
            return 0.0


def _sums_the_rest(rows: list[Row], numeric: list[int], notation: Notation) -> bool:
    """Whether every number in the last row is the sum of its column."""
    agreed: list[bool] = []
    for k in numeric:
        sums = _Sums([k], notation)
        sums.add(rows[:-1])
        if not all(agreed := agreed + sums.agree(rows[-1])):
            return False
    return bool(agreed)


def _label(row: Row, name: int | None) -> str:
    """The row's name, or else its first cell if that is text."""
    if name is not None and row.cell(name):
        return row.cell(name)
    first = next(filter(None, row.cells))
    return "" if is_number(first) else first
