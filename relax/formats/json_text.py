"""JSON text, with its numbers exactly as written."""

import json
from decimal import Decimal
from typing import Any

from relax.errors import InputError


def recognises(text: str) -> bool:
    return text.lstrip()[:1] in ("{", "[")


def parse(text: str) -> Any:
    try:
        return json.loads(text, parse_float=Decimal, parse_constant=Decimal)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: {error.msg}") from None
