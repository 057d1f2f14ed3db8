"""A delimiter too many or too few moves numbers into the wrong columns."""

from relax.errors import InputError
from relax.formats.numerals import is_number
from relax.formats.sheets.columns import Columns
from relax.formats.sheets.sheet import Row, Sheet

_OFTEN_LEFT_OFF = ("must_run", "demand", "unit")


def refuse_shifted(sheet: Sheet, rows: list[Row], columns: Columns) -> None:
    """Refuse a row that ends early, or that spills over as an unquoted 1,250 makes it."""
    width = max(k for k, cell in enumerate(sheet.header.cells) if cell) + 1
    needed = 1 + max((k for key, k in columns.items() if key not in _OFTEN_LEFT_OFF), default=0)
    if sheet.delimiter == " ":
        needed = width
    shortest = min(len(row.cells) for row in rows)
    for row in rows:
        count = len(row.cells)
        if count < needed:
            raise InputError(
                f"{sheet.place(row)} has {count} of the header's {width} cells; is the file "
                "cut short? An empty cell needs its separator too"
            )
        if count == shortest and count <= width:
            continue
        beyond = row.cells[len(sheet.header.cells) :]
        spills = any(map(is_number, beyond))
        if sheet.delimiter in (",", " "):  # the delimiters that can be part of a number
            extra = [k for k in range(min(shortest, width), count) if k not in columns.values()]
            spills = any(beyond) or any(is_number(row.cells[k]) for k in extra)
        if spills:
            raise InputError(
                f"{sheet.place(row)} has {count} cells, more than "
                f"{f'the {width} of the header' if count > width else 'other rows'}; put quotes "
                "around a number or name that holds the separator, and give each column a heading"
            )
