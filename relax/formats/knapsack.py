"""0/1 knapsack files, read by complement."""

from relax.formats.draft import Draft
from relax.formats.number_lines import Line
from relax.model.item import Item


def read(lines: list[Line]) -> Draft:
    n = int(lines[0].values[0])
    if len(lines[0].values) == 2:
        layout, capacity, rows = "Pisinger", lines[0].values[1], lines[1 : n + 1]
    elif len(lines[1].values) == 1:
        layout, capacity, rows = "kplib", lines[1].values[0], lines[2:]
    else:
        layout, capacity, rows = "Jooken", lines[-1].values[0], lines[1:-1]
    items = [Item.classic(row.values[-1], row.values[-2]) for row in rows]
    demand = max(sum(row.values[-1] for row in rows) - capacity, 0)
    profit = sum(row.values[-2] for row in rows)
    return Draft(f"knapsack ({layout})", items, demand, total_profit=profit)
