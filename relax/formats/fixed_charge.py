"""Single-sink fixed-charge transportation: n, demand, capacities, unit costs, fixed costs."""

from relax.formats.draft import Draft
from relax.formats.number_lines import Line
from relax.model.item import Item


def recognises(lines: list[Line]) -> bool:
    n = lines[0].values[0]
    return [len(line.values) for line in lines] == [1, 1, n, n, n]


def read(lines: list[Line]) -> Draft:
    columns = zip(*(line.values for line in lines[2:]), strict=True)
    items = [Item.plant(max=most, linear=linear, fixed=fixed) for most, linear, fixed in columns]
    return Draft("fixed-charge", items, lines[1].values[0])
