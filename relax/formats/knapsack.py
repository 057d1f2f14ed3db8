"""0/1 knapsack files, read by complement: the items left out must weigh enough."""

from relax.errors import InputError
from relax.formats.draft import Draft
from relax.formats.number_lines import Line, read_columns, shown
from relax.model.item import Item
from relax.model.numbers import simplest, to_json


def read(count: int, lines: list[Line], warnings: list[str]) -> Draft:
    """size = weight, cost = profit, and demand = total weight − capacity, at least 0."""
    layout, capacity, rows = _layout(count, lines, warnings)
    columns = [
        [row.words[-2] for row in rows],
        [row.words[-1] for row in rows] + capacity.words[-1:],
    ]
    places = [line.number for line in (*rows, capacity)]
    profits, weights = read_columns(columns, [places, places], warnings)
    for place, weight in zip(places, weights, strict=True):
        if weight < 0:
            what = "capacity" if place == capacity.number else "weight"
            raise InputError(f"line {place}: the {what} {to_json(weight)} is negative")
    room = weights.pop()
    return Draft(
        f"knapsack ({layout})",
        list(map(Item.classic, weights, profits)),
        max(sum(weights) - room, 0),
        total_profit=simplest(sum(profits)),
    )


def _layout(count: int, lines: list[Line], warnings: list[str]) -> tuple[str, Line, list[Line]]:
    """The layout's name, the line that ends in the capacity, and the items' lines."""
    if len(lines[0].words) == 2:
        layout, capacity = "Pisinger", lines[0]
        rows, rest = _rows(layout, "profit weight", count, lines, 1)
        if rest and len(rest[0].words) == count and set(rest[0].words) <= {"0", "1"}:
            if count == 2:
                warnings.append(f"line {rest[0].number} is taken for a solution, not an item")
            rest = rest[1:]
    elif len(lines) > 1 and len(lines[1].words) == 1:
        layout, capacity = "kplib", lines[1]
        rows, rest = _rows(layout, "profit weight", count, lines, 2)
    elif len(lines) > 1 and len(lines[1].words) == 3:
        layout = "Jooken"
        rows, rest = _rows(layout, "id profit weight", count, lines, 1)
        if not rest:
            raise InputError(f"the capacity is missing after line {lines[-1].number}")
        capacity, rest = rest[0], rest[1:] if len(rest[0].words) == 1 else rest
        _refuse_repeated_ids(rows)
    else:
        raise InputError(
            f"line {lines[:2][-1].number}: these numbers fit no known format. A knapsack file "
            'starts with "n capacity", with n and the capacity on a line each, or with n and '
            'then "id profit weight"; a spreadsheet needs a header row'
        )
    if rest:
        raise InputError(
            f"line {rest[0].number}: line {lines[0].number} announces {count} items, as in a "
            f"{layout} knapsack file, but {shown(rest[0])} follows them; correct the count, "
            "or add a header row if this is a spreadsheet"
        )
    return layout, capacity, rows


def _rows(
    layout: str, shape: str, count: int, lines: list[Line], start: int
) -> tuple[list[Line], list[Line]]:
    rows, width = lines[start : start + count], len(shape.split())
    for k, row in enumerate(rows, 1):
        if len(row.words) != width:
            raise InputError(
                f'line {row.number}: expected "{shape}" for item {k} of {count}, '
                f"as in a {layout} knapsack file, but found {shown(row)}"
            )
    if len(rows) < count:
        raise InputError(
            f"line {lines[0].number} announces {count} items, as in a {layout} knapsack file, but "
            f"there are only {len(rows)}; is the file cut short, or a spreadsheet with no header?"
        )
    return rows, lines[start + count :]


def _refuse_repeated_ids(rows: list[Line]) -> None:
    # Ids that repeat suggest three columns that mean something else.
    seen: dict[str, int] = {}
    for row in rows:
        if (earlier := seen.setdefault(row.words[0], row.number)) != row.number:
            raise InputError(
                f'lines {earlier} and {row.number} have the same id; expected "id profit weight", '
                "as in a Jooken knapsack file"
            )
