"""Tell a file's format from its content, and apply the reading options."""

import os
from collections.abc import Iterable
from typing import Any

from relax.errors import InputError, located
from relax.files import FilePath
from relax.formats import fixed_charge, json_text, knapsack, native, number_lines, pglib
from relax.formats.content import decode, read_bytes
from relax.formats.demand import read_demand
from relax.formats.draft import Draft
from relax.model.instance import Instance, Source
from relax.model.numbers import Number, exact, to_json
from relax.text import printable


def read(
    path: FilePath,
    *,
    demand: Number | Iterable[Number] | FilePath | None = None,
    period: int | str | None = None,
    unit: Number | None = None,
) -> Instance:
    """Read an instance file of any format that relax knows, whatever the file's name."""
    file = os.fspath(path)
    with located(printable(file)):
        draft = _draft(read_bytes(path), period)
        options: dict[str, Any] = {}
        if draft.period is not None:
            options["period"] = draft.period
        elif period is not None:
            raise InputError(f"--period is for pglib-uc files, and this is read as {draft.format}")
        if demand is not None:
            if draft.total_profit is not None:
                raise InputError("--demand does not apply: a knapsack's capacity sets the demand")
            demands = [to_json(value) for value in read_demand(demand)]
            options["demand"] = demands if len(demands) > 1 else demands[0]
        elif draft.demand is None:
            raise InputError('"demand" is missing; pass --demand')
        if unit is not None:
            options["unit"] = to_json(exact(unit, "--unit"))
        return Instance(
            draft.items,
            options.get("demand", draft.demand),
            unit=options.get("unit", draft.unit),
            name=draft.name,
            source=Source(file, draft.format, options, draft.warnings, draft.total_profit),
        )


def periods(path: FilePath) -> int | None:
    """The number of periods of a pglib-uc file; None for any other format."""
    with located(printable(os.fspath(path))):
        text = decode(read_bytes(path))
        if not json_text.recognises(text):
            return None
        data = json_text.parse(text)
        return pglib.periods(data) if pglib.recognises(data) else None


def _draft(content: bytes, period: int | str | None) -> Draft:
    text = decode(content)
    if json_text.recognises(text):
        data = json_text.parse(text)
        return pglib.read(data, period) if pglib.recognises(data) else native.read(data)
    if number_lines.recognises(text):
        lines = number_lines.split(text)
        return fixed_charge.read(lines) if fixed_charge.recognises(lines) else knapsack.read(lines)
    import csv

    from relax.model.schema import item_from_dict

    return Draft("CSV", [item_from_dict(row) for row in csv.DictReader(text.splitlines())])
