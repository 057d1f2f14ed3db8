"""What an explanation consists of: parts, each a row of steps with words and pictures."""

from collections.abc import Sequence
from typing import NamedTuple

from relax.explain.drawing.panel import Panel, Placed

_GAP = 10


class Term(NamedTuple):
    """The sum of an item's z over the segments ``first`` to ``last``, and its ``value``."""

    name: str
    first: int
    last: int
    value: str

    @property
    def single(self) -> bool:
        return self.first == self.last


class Inequality(NamedTuple):
    """``others`` counts the items whose terms are not written out, with their value."""

    terms: Sequence[Term]
    others: tuple[int, str]
    residual: int
    left: str


class Step(NamedTuple):
    """``side`` gives the overview, ``main`` usually has a panel an item, ``keys`` is the legend."""

    title: str
    text: str
    side: Sequence[Panel] = ()
    main: Sequence[Panel] = ()
    keys: Sequence[Panel] = ()
    inequality: Inequality | None = None

    @property
    def columns(self) -> int:
        """How many of the main panels go side by side on a wide screen."""
        count = len(self.main)
        return max(count, 1) if count < 3 else 2 if count <= 4 else 3 if count <= 6 else 4

    def arranged(self) -> list[Placed]:
        """The panels as on a slide: the side at the left, the main ones in rows, then the keys."""
        placed, y = [], 0.0
        for panel in self.side:
            placed.append((panel, 0.0, y))
            y += panel.height + _GAP
        left = max((panel.width + 2 * _GAP for panel in self.side), default=0)
        for k, panel in enumerate(self.main):
            row, column = divmod(k, self.columns)
            placed.append((panel, left + column * (panel.width + _GAP), row * panel.height))
        right = max(x + panel.width for panel, x, _ in placed)
        x, y = 0.0, max(y + panel.height for panel, _, y in placed) + _GAP
        for panel in self.keys:
            if x and x + panel.width > right:
                x, y = 0, y + panel.height
            placed.append((panel, x, y))
            x += panel.width
        return placed


class Part(NamedTuple):
    """``notes`` say what was left out."""

    title: str
    introduction: str
    steps: Sequence[Step]
    notes: Sequence[str] = ()
