"""JSON text, with its numbers exactly as written."""

import json
import re
from collections import Counter
from decimal import Decimal
from typing import Any

import numpy as np

from relax.errors import InputError
from relax.model import limits
from relax.text import quoted

_START = re.compile(r'\s*+(\{|\[\s*+([\[\]{"]|[-\d][-+.\deE]*\s*,|$))')
_AFTER_A_TITLE = re.compile(r'(\s*+.*+\n){1,10}?\s*+\{\s*"')
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},'))
_DEPTH_STEP = bytes(1 if c in b"[{" else 255 if c in b"]}" else 0 for c in range(256))
_BLOCK = 1 << 20
_HINTS = (
    (r",\s*[\]}]", "JSON allows no comma before a closing bracket"),
    (r".?\s*(//|/\*|#)", "JSON allows no comments"),
    (r".?\s*['‘’“”„]", 'JSON needs straight double quotes (")'),
    (r".?\s*(True|False|None)", "JSON spells these true, false and null"),
    (r",\d", "a number in JSON has a decimal point and no thousands separator"),
)


def recognises(text: str) -> bool:
    return bool(_START.match(text) or _AFTER_A_TITLE.match(text))


def parse(text: str) -> Any:
    """The JSON value, with a Decimal for each number that has a point or an exponent.

    >>> parse('{"size": 0.29}')
    {'size': Decimal('0.29')}
    """
    _refuse_oversized(text)
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: {_cause(error)}") from None
    except InputError:
        raise
    except (ValueError, ArithmeticError):  # from int and Decimal, far past our own limits
        found = re.search(rf"(?<!\d)\d{{{limits.DIGITS}}}|[eE][+-]?\d{{10}}", text)
        line = text.count("\n", 0, found.start() if found else 0) + 1
        raise InputError(
            f"line {line}: a number is past the limit of {limits.DIGITS} digits, "
            f"or of 1e{limits.EXPONENT} in size"
        ) from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        first, second, *_ = (quoted(value, 30) for other, value in pairs if other == key)
        owner = f"the object named {quoted(data['name'])}" if "name" in data else "one object"
        raise InputError(
            f"the key {quoted(key)} appears twice in {owner}, as {first} and as {second}; keep one"
        )
    return data


_DECODER = json.JSONDecoder(parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=_object)


def _cause(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos :].rstrip()
    if not rest or error.msg.startswith("Unterminated"):
        return "the JSON ends too early; is the file cut short, or a bracket or quote not closed?"
    if not _START.match(error.doc) and _AFTER_A_TITLE.match(error.doc):
        return 'JSON allows no title or comment; remove what comes before the first "{"'
    if error.msg == "Extra data":
        return "more follows the end of the JSON; a file holds one object"
    near = error.doc[max(0, error.pos - 200) : error.pos].rstrip()[-1:] + rest[:200]
    cause = error.msg.removesuffix(" at")
    for pattern, hint in _HINTS:
        if re.match(pattern, near) or re.match(pattern, rest):
            return f"not valid JSON: {hint}"
    return f"not valid JSON: {cause[:1].lower()}{cause[1:]}"


def _refuse_oversized(text: str) -> None:
    """Check the limits on brackets and commas alone, before any memory goes to the values."""
    if len(text) <= limits.NESTING:
        return
    raw = text.encode("utf-8", "replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = raw.translate(None, _NOT_STRUCTURE).replace(b'""', b"")
    depth = quotes = values = entries = 0
    for begin in range(0, len(marks), _BLOCK):
        block = marks[begin : begin + _BLOCK]
        codes = np.frombuffer(block, np.uint8)
        quoted_so_far = quotes + np.cumsum(codes == ord('"'))
        outside = quoted_so_far % 2 == 0
        steps = np.frombuffer(block.translate(_DEPTH_STEP), np.int8) * outside
        depths = depth + np.cumsum(steps)
        depth, quotes = int(depths[-1]), int(quoted_so_far[-1])
        values += int(np.count_nonzero(outside & (codes == ord(","))))
        entries += int(np.count_nonzero((steps > 0) & (depths == 3)))
        if depths.max() > limits.NESTING:
            raise InputError(f"the JSON is nested past the limit of {limits.NESTING} levels")
        if entries > limits.ITEMS:
            raise InputError(f"the items are past the limit of {limits.ITEMS:,}")
        if values > limits.VALUES:
            raise InputError(f"the file is past the limit of {limits.VALUES:,} values")
