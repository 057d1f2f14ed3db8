"""Text files that hold lines of numbers and nothing else."""

import re
from typing import NamedTuple

from relax.model.numbers import Exact, exact


class Line(NamedTuple):
    number: int
    values: list[Exact]


def recognises(text: str) -> bool:
    return re.match(r"\s*\d+([ \t]+[\d.]+)?[ \t]*[\r\n]", text) is not None


def split(text: str) -> list[Line]:
    return [
        Line(k, [int(w) if w.isdecimal() else exact(w, f"line {k}") for w in line.split()])
        for k, line in enumerate(text.splitlines(), 1)
        if line.strip()
    ]
