"""Spreadsheets: CSV, TSV and xlsx.

``delimited`` and ``workbook`` make a Sheet of text cells, ``columns`` says what each column means,
``rows`` sets aside what is not data, and ``items`` and ``demands`` read the rest.
"""

from relax.formats.sheets.demands import read_demands
from relax.formats.sheets.items import read_items
from relax.formats.sheets.sheet import NoHeader

__all__ = ["NoHeader", "read_demands", "read_items"]
