"""The rows that hold data: not notes, repeated headers or totals, and none with shifted cells."""

import re
from collections.abc import Callable
from contextlib import suppress

from relax.errors import InputError
from relax.formats.numerals import Notation, is_number
from relax.formats.sheets.columns import Columns
from relax.formats.sheets.sheet import Row, Sheet
from relax.formats.sheets.widths import refuse_shifted
from relax.model.numbers import Exact

NUMBER_KEYS = ("size", "cost", "amount", "min", "max", "fixed", "linear", "quadratic", "demand")

_NOTE = re.compile(r"(sources?|notes?|remarks?|comments?)\s*:|\*+ |//", re.IGNORECASE)
_SUMMARY = re.compile(
    r"\W*(grand |sub-? ?)?(totals?|totale|totaal|sum|summe|somme|suma|gesamt|Σ|average|mean)\b\W*",
    re.IGNORECASE,
)


def data_rows(sheet: Sheet, columns: Columns, warnings: list[str]) -> tuple[list[Row], Notation]:
    """The rows of data, and how their numbers are written."""
    numeric = [columns[key] for key in NUMBER_KEYS if key in columns]
    for row in sheet.above:
        if len(numeric) > 1 and all(is_number(row.cell(k)) for k in numeric):
            raise InputError(f"{sheet.place(row)} looks like data, but lies above the header")
    rows = [row for row in sheet.rows if row.cells != sheet.header.cells]
    rows = _without_notes(sheet, rows, columns, warnings)
    notation = Notation(([row.cell(k) for row in rows] for k in numeric), sheet.habit)
    rows = _without_totals(sheet, rows, numeric, notation, warnings)
    if not rows:
        raise InputError(f"there is no data below the header in {sheet.place(sheet.header)}")
    if sheet.delimiter:
        refuse_shifted(sheet, rows, columns)
    return rows, notation


def _without_notes(
    sheet: Sheet, rows: list[Row], columns: Columns, warnings: list[str]
) -> list[Row]:
    values = [k for key, k in columns.items() if key not in ("name", "point", "unit")]
    # "#1" is a name, and so is "#a" where every row starts that way.
    comments = not all(row.cells[0].startswith("#") for row in rows)

    def is_note(row: Row) -> bool:
        first = row.cells[0]
        if first.startswith("#"):
            return comments and not re.match(r"#(\d|[A-Z/0]+[!?]$|N/A$)", first)
        return bool(_NOTE.match(first)) and not all(is_number(row.cell(k)) for k in values)

    def is_footer(row: Row) -> bool:
        text, *others = filter(None, row.cells)
        is_sentence = bool(re.search(r"[^\W\d]{3}", text)) and len(text.split()) > 2
        return is_sentence and not re.search(r"\d", "".join(others))

    end = len(rows)
    while end and (is_note(rows[end - 1]) or is_footer(rows[end - 1])):
        end -= 1
    return _less(sheet, rows, lambda k: k >= end or is_note(rows[k]), "a note", warnings)


def _without_totals(
    sheet: Sheet, rows: list[Row], numeric: list[int], notation: Notation, warnings: list[str]
) -> list[Row]:
    """A total is known by its label and by its sums, since an item may be called Total too."""
    labels = {k: label for k, row in enumerate(rows) if (label := _SUMMARY.match(_label(row)))}
    totals: set[int] = set()
    everything, section = _Sums(numeric, notation), _Sums(numeric, notation)
    for k, row in enumerate(rows if labels else ()):
        if k in labels:
            is_blank = not any(is_number(row.cell(j)) for j in numeric)
            is_bare = labels[k].end() == len(_label(row))
            if (is_blank and is_bare) or everything.matches(row) or section.matches(row):
                totals.add(k)
                section = _Sums(numeric, notation)
                continue
            if is_bare:
                raise InputError(
                    f"{sheet.place(row)} is ambiguous: it is labelled like a total, but does not "
                    "sum the rows above; delete it, or rename it if it is data"
                )
        everything.add(row)
        section.add(row)
    if not totals and len(rows) > 2 and _sums_the_rest(rows, numeric, notation):
        if not _label(rows[-1]) and all(map(_label, rows[:-1])):
            totals.add(len(rows) - 1)
        elif len(rows) > 3:
            warnings.append(
                f"{sheet.place(rows[-1])} is read as data, though it is the sum of the rows "
                "above; delete it if it is a total"
            )
    return _less(sheet, rows, totals.__contains__, "a total", warnings)


class _Sums:
    """Running sums of the numeric columns."""

    def __init__(self, numeric: list[int], notation: Notation) -> None:
        self.notation = notation
        self.sums = dict.fromkeys(numeric, 0.0)
        self.count = 0

    def add(self, row: Row) -> None:
        self.count += 1
        for k in self.sums:
            self.sums[k] += self.value(row, k)

    def value(self, row: Row, column: int) -> float:
        number: Exact = 0
        with suppress(InputError):  # reported later, if the row is data
            number = self.notation.number(row.cell(column) or "0")
        return float(number)

    def matches(self, row: Row) -> bool:
        """Whether some column's sum or mean is in the row."""
        is_mean = re.search("average|mean", _label(row), re.IGNORECASE)
        share, slack = (max(self.count, 1), 1e-2) if is_mean else (1, 1e-6)
        return any(
            total and abs(self.value(row, k) * share - total) <= slack * abs(total)
            for k, total in self.sums.items()
        )


def _sums_the_rest(rows: list[Row], numeric: list[int], notation: Notation) -> bool:
    """Whether every number in the last row is the sum of its column."""
    filled = [k for k in numeric if rows[-1].cell(k)]
    for k in filled:
        sums = _Sums([k], notation)
        for row in rows[:-1]:
            sums.add(row)
        if not sums.matches(rows[-1]) and (sums.sums[k] or sums.value(rows[-1], k)):
            return False
    return bool(filled)


def _label(row: Row) -> str:
    """The row's first text, unless it comes after a number other than a running one."""
    first, second, *_ = *filter(None, row.cells), ""
    return next((cell for cell in (first, second) if not is_number(cell)), "")


def _less(
    sheet: Sheet, rows: list[Row], drop: Callable[[int], bool], what: str, warnings: list[str]
) -> list[Row]:
    dropped = set(filter(drop, range(len(rows))))
    if dropped:
        first = rows[min(dropped)]
        more = f", as are {len(dropped) - 1} more" if len(dropped) > 1 else ""
        warnings.append(f"{sheet.place(first)} ({first.shown()}) is left out as {what}{more}")
    return [row for k, row in enumerate(rows) if k not in dropped]
