"""What a reader makes of a file, before the user's options are applied."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from relax.model.item import Item
from relax.model.numbers import Exact


class Draft(NamedTuple):
    format: str
    items: Sequence[Item]
    demand: Any = None
    unit: Any = None
    name: Any = None
    period: int | None = None
    total_profit: Exact | None = None
