"""Text files that hold lines of numbers, the first of which counts the items."""

import re
from collections.abc import Iterator, Sequence
from itertools import dropwhile, islice
from typing import NamedTuple

from relax.errors import InputError
from relax.formats.numerals import Notation, is_number
from relax.model import limits
from relax.model.numbers import Exact
from relax.text import quoted

_TITLE_LINES = 10
_WORD = re.compile(r"(?:\S|(?<=\d)[\u00a0\u202f](?=\d{3}))+")
_GROUPED = re.compile(r"[1-9]\d{0,2}([,.'’\u00a0\u202f]\d{3})+", re.ASCII)
_UNGROUPED = re.compile(r"\d+([.,]\d*)?([eE]\+?\d{1,2})?", re.ASCII)


class Line(NamedTuple):
    number: int
    words: list[str]


def is_bare(text: str) -> bool:
    """Whether the text starts with three lines of numbers, which no spreadsheet does."""
    lines = list(islice(_lines(text), 3))
    return recognises(text) and all(is_number(w) for line in lines for w in line.words[:5])


def recognises(text: str) -> bool:
    """Whether the first line of numbers, after any title, can be a count of items."""
    first = next(dropwhile(_is_title, islice(_lines(text), _TITLE_LINES)), None)
    return first is not None and len(first.words) <= 2 and _count(first.words[0]) is not None


def split(text: str, warnings: list[str]) -> tuple[int, list[Line]]:
    """The count of items, and the lines from the one that gives it to a few past the last."""
    lines = _lines(text)
    first = next(lines)
    if _is_title(first):
        warnings.append(f"line {first.number} is taken for a title: {shown(first)}")
        first = next(dropwhile(_is_title, lines))
    count = _count(first.words[0]) or 0
    if count > limits.ITEMS:
        raise InputError(
            f"line {first.number}: {quoted(first.words[0])} items "
            f"are past the limit of {limits.ITEMS:,}"
        )
    kept, words = [first], 0
    for line in islice(lines, count + 5):
        kept.append(line)
        if (words := words + len(line.words)) > 3 * limits.ITEMS + 1:
            raise InputError(f"line {line.number}: more numbers than {count:,} items need")
    return count, kept


def read_columns(
    columns: Sequence[Sequence[str]], places: Sequence[Sequence[int]], warnings: list[str]
) -> list[list[Exact]]:
    """The numbers in columns of words. ``places`` holds each word's line number."""
    notation = Notation(columns, "likely")
    numbers: list[list[Exact]] = []
    for words, lines in zip(columns, places, strict=True):
        values: list[Exact] = []
        numbers.append(values)
        try:
            values.extend(map(notation.number, words))
        except InputError as error:
            raise InputError(f"line {lines[len(values)]}: {error}") from None
    warnings += notation.warnings
    return numbers


def shown(line: Line) -> str:
    return quoted(" ".join(line.words[:30]), 40)


def _count(word: str) -> int | None:
    """The whole number that a word is, in any notation; anything past the limit is just past it."""
    if _GROUPED.fullmatch(word):
        word = re.sub(r"\D", "", word)
    if not _UNGROUPED.fullmatch(word):
        return None
    count = min(float(word.replace(",", ".")), limits.ITEMS + 1.0)
    return int(count) if count.is_integer() else None


def _is_title(line: Line) -> bool:
    return not all(map(is_number, line.words[:20])) and not (
        line.words[0].isdigit() and len(line.words) <= 2 and re.match(r"[-\d]", line.words[-1])
    )


def _lines(text: str) -> Iterator[Line]:
    """The lines that are neither empty nor comments. Blanks or semicolons part the words."""
    number, seen = 1, 0
    for match in re.finditer(r"[^\s;][^\n]*", text):
        number, seen = number + text.count("\n", seen, match.start()), match.start()
        line = match[0].partition("#")[0].replace(";", " ")
        if line.isascii():
            words = line.split(maxsplit=limits.ITEMS)
        else:
            words = [word[0] for word in islice(_WORD.finditer(line), limits.ITEMS + 1)]
        if words:
            yield Line(number, words)
