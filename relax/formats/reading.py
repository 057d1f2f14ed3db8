"""Tell a file's format from its content, and apply the reading options."""

import gc
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from relax.errors import InputError, located
from relax.examples import resolve
from relax.files import FilePath
from relax.formats import json_text, native, pglib
from relax.formats.content import decode, is_archive, read_bytes
from relax.formats.demand import read_demand
from relax.formats.draft import Draft
from relax.model.costs import Table
from relax.model.instance import Instance, Source
from relax.model.numbers import Number, exact, to_json
from relax.text import printable, quoted


def read(
    path: FilePath,
    *,
    demand: Number | Iterable[Number] | FilePath | None = None,
    period: int | str | None = None,
    unit: Number | None = None,
) -> Instance:
    """Read an instance file of any format that relax knows, whatever the file's name.

    ``path`` may also be the name of an example, such as ``"tight-gap"``.
    ``demand`` is a number, a list, text such as ``"3,5,2"``, or a file with a demand column. It
    and ``unit`` replace the file's own. ``period`` chooses one of a pglib-uc file, from 1.
    ``instance.source`` tells how the file was read. Bad input raises InputError.
    """
    file = _file_name(path)
    warnings: list[str] = []
    with located(printable(file)), _without_collection():
        draft = _draft(read_bytes(resolve(file)), period, demand is None, warnings)
        _refuse_misfits(draft, demand, period)
        options: dict[str, Any] = {}
        if demand is not None:
            demands = [to_json(value) for value in read_demand(demand, draft.items, warnings)]
            options["demand"] = demands if len(demands) > 1 else demands[0]
        elif draft.period is not None:
            options["period"] = draft.period
        if unit is not None:
            options["unit"] = to_json(exact(unit, "--unit"))
            warnings += _stretched_tables(draft, options["unit"])
        return Instance(
            draft.items,
            options.get("demand", draft.demand),
            unit=options.get("unit", draft.unit),
            name=draft.name,
            source=Source(file, draft.format, options, tuple(warnings), draft.total_profit),
        )


def periods(path: FilePath) -> int | None:
    """The number of periods of a pglib-uc file; None for any other format."""
    file = _file_name(path)
    with located(printable(file)):
        content = read_bytes(resolve(file))
        if is_archive(content) or not json_text.recognises(text := decode(content, [])):
            return None
        data = json_text.parse(text)
        return pglib.periods(data) if pglib.recognises(data) else None


def _draft(content: bytes, period: object, needs_demand: bool, warnings: list[str]) -> Draft:
    text = None if is_archive(content) else decode(content, warnings)
    if text is not None and json_text.recognises(text):
        data = json_text.parse(text)
        return pglib.read(data, period, warnings) if pglib.recognises(data) else native.read(data)

    from relax.formats import fixed_charge, knapsack, number_lines

    if text is None or not number_lines.is_bare(text):
        from relax.formats import sheets

        try:
            return sheets.read_items(content if text is None else text, needs_demand, warnings)
        except sheets.NoHeader:
            if text is None or not number_lines.recognises(text):
                raise
    count, lines = number_lines.split(text, warnings)
    reader = fixed_charge.read if fixed_charge.recognises(count, lines) else knapsack.read
    return reader(count, lines, warnings)


def _refuse_misfits(draft: Draft, demand: object, period: object) -> None:
    if period is not None and draft.period is None:
        raise InputError(f"--period is for pglib-uc files, and this is read as {draft.format}")
    if period is not None and demand is not None:
        raise InputError("--period only chooses the demand, so pass either it or --demand")
    if demand is not None and draft.total_profit is not None:
        raise InputError("--demand does not apply to a knapsack file: its capacity sets the demand")
    if demand is None and draft.demand is None:
        raise InputError('"demand" is missing; pass --demand, such as --demand 700 or 3,5,2')


def _stretched_tables(draft: Draft, unit: Number) -> list[str]:
    own = 1 if draft.unit is None else exact(draft.unit, '"unit"')
    if exact(unit) == own or not any(isinstance(item.cost, Table) for item in draft.items):
        return []
    return [
        f"a table lists costs in steps of the unit, so --unit makes each step {unit} "
        f"in place of {to_json(own)}"
    ]


def _file_name(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"expected the name of a file, not {quoted(path)}; for data, use Instance.from_dict"
        )
    return os.fspath(path)


@contextmanager
def _without_collection() -> Iterator[None]:
    """Reading makes many objects and no cycles; looking for cycles would double its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
