"""From a workbook's bytes or a file's text to a Sheet."""

from relax.formats.sheets import delimited
from relax.formats.sheets.sheet import Judge, Sheet


def open_sheet(content: bytes | str, judge: Judge, warnings: list[str]) -> Sheet | None:
    """None if no row can be the header."""
    if isinstance(content, str):
        return delimited.read(content, judge)
    from relax.formats.sheets import workbook

    return workbook.read(content, judge, warnings)
