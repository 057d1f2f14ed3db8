"""The ten-unit system, in the forms in which people save a spreadsheet."""

import csv
import io
import json
import zipfile

import openpyxl

from tests.support import ROOT

KEYS = ["name", "min", "max", "fixed", "linear", "quadratic"]
PLANTS = json.loads((ROOT / "examples" / "ten-units.json").read_text())["items"]
ROWS = [[plant[key] for key in KEYS] for plant in PLANTS]
TOTALS = [sum(column) for column in list(zip(*ROWS, strict=True))[1:]]


def text(rows, delimiter=",", end="\n", **style):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator=end, **style).writerows(rows)
    return out.getvalue()


def spelled(group, mark, dress="{}"):
    """The ten units, with these thousands separators and decimal marks."""
    table = str.maketrans({",": group, ".": mark})
    return [KEYS] + [
        [name, *(f"{v:,}".translate(table) for v in (low, high))]
        + [dress.format(f"{v:,}".translate(table)) for v in costs]
        for name, low, high, *costs in ROWS
    ]


def workbook(*sheets, change=lambda book: None):
    book = openpyxl.Workbook()
    for k, rows in enumerate(sheets):
        sheet = book.create_sheet() if k else book.active
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(out := io.BytesIO())
    return out.getvalue()


def patched(content, old, new, member="xl/worksheets/sheet1.xml"):
    """A workbook as another program would have saved it."""
    source, out = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    assert old in source.read(member)
    with zipfile.ZipFile(out, "w") as target:
        for name in source.namelist():
            data = source.read(name)
            target.writestr(name, data.replace(old, new) if name == member else data)
    return out.getvalue()


def headed(*headings):
    return text([headings, *ROWS])


CLEAN = headed(*KEYS)
FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": text([KEYS, *ROWS], "\t", "\r\n").encode("utf-16"),
    "code page": ("Kraftwerke für Köln\n" + text(spelled(".", ",", "{} €"), ";")).encode("cp1252"),
    "old Mac line ends": text([KEYS, *ROWS], end="\r"),
    "decimal commas": text(spelled("", ","), ";"),
    "quoted decimal commas": text(spelled("", ",")),
    "thousands commas": text(spelled(",", ".", "${}")),
    "thousands points": text(spelled(".", ","), "\t"),
    "thousands spaces": text(spelled("\u202f", ","), ";"),
    "thousands apostrophes": text(spelled("'", "."), ";"),
    "all quoted": text([KEYS, *ROWS], quoting=csv.QUOTE_ALL),
    "padded": CLEAN.replace(",", " , "),
    "aligned by spaces": CLEAN.replace(",", "    "),
    "stated separator": "sep=:\n" + text([KEYS, *ROWS], ":"),
    "title": 'Size and cost; min, max, 1996\n"Ten" units,,,,,\n\n' + CLEAN,
    "title of one number": "1996\n" + CLEAN,
    "title in brackets": "[Draft] plants\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,,,\n"),
    "empty first column": text([["", *row] for row in [KEYS, *ROWS]]),
    "extra columns": text(
        [["", *KEYS, "Min up time (h)", "Start cost", "fuel"]]
        + [[k, *row, 8, "4,5", "coal,\nhard"] for k, row in enumerate(ROWS)]
    ),
    "other order": text([row[::-1] for row in [KEYS, *ROWS]]),
    "capitals": headed(*map(str.upper, KEYS)),
    "units": headed("Unit", "Pmin (MW)", "Pmax\n[MW]", "Fixed ($/h)", "Linear, $/MWh", "Quadratic"),
    "row of units": text([KEYS, ["", "MW", "MW", "$/h", "$/MWh", "$/MW^2h"], *ROWS]),
    "row of dashes": text([KEYS, ["-"] * 6, *ROWS]),
    "Markdown table": text([["", *row, ""] for row in [KEYS, ["---:"] * 6, *ROWS]], "|"),
    "extra cost": text([[*KEYS, "cost"], *([*row, 9] for row in ROWS)]),
    "extra weight": text([[*KEYS, "weight", "capacity"], *([*row, 9, 9] for row in ROWS)]),
    "synonyms": headed("Generator", "p_min_mw", "capacity", "No-load cost", "unit cost", "quad"),
    "long words": headed("Plant name", "Minimum output", "MaxCapacity", "fixed_cost", *KEYS[4:]),
    "letters with units": headed(*KEYS[:3], "c ($/h)", "b ($/MWh)", "a ($/MW²h)"),
    "letters explained": headed(*KEYS[:3], "a (fixed)", "b (linear)", "c (quadratic)"),
    "powers": headed(*KEYS[:3], "c0", "c1", "c2"),
    "cost per unit": headed(*KEYS[:4], "Cost ($/MWh)", "quadratic"),
    "total": text([KEYS, *ROWS, ["Total:", "", TOTALS[1], "", "", ""]]),
    "total without label": text([KEYS, *ROWS, ["", *TOTALS]]),
    "subtotal": text([KEYS, *ROWS[:2], ["Subtotal", 300, 910], *ROWS[2:], ["Average", 44]]),
    "notes": "# plants\n" + CLEAN + "\nSource: Kazarlis, Bakirtzis, 1996\nAll costs in dollars\n",
    "repeated header": text([KEYS, *ROWS[:5], KEYS, *ROWS[5:]]),
    "xlsx": workbook([KEYS, *ROWS]),
    "xlsx with text": workbook([["Plants"], [], *spelled(".", ",")]),
    "xlsx with total": workbook([["read me"]], [KEYS, *ROWS, ["Total", "=SUM(B2:B11)"]]),
    "xlsx with a wrong range": patched(workbook([KEYS, *ROWS]), b'ref="A1:F11"', b'ref="A1:B2"'),
}
