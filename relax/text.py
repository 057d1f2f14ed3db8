"""Words for messages, with a user's text made safe to show."""

from collections.abc import Iterable


def printable(text: str) -> str:
    r"""Spell out the characters that a terminal would obey instead of show.

    >>> print(printable("red\x1b[31m"))
    red\x1b[31m
    """
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def quoted(value: object, width: int = 60) -> str:
    """A value as a message quotes it: on one line, and cut when long."""
    try:
        text = str(value)
    except (ValueError, RecursionError):  # too many digits, or nested too deep
        return f"an oversized {type(value).__name__}"
    text = printable(text if len(text) <= width else text[: width - 3] + "...")
    return f'"{text}"' if isinstance(value, str) else text


def counted(count: int, one: str, many: str = "") -> str:
    """A count with its noun.

    >>> counted(1, "cut"), counted(1200, "cut")
    ('1 cut', '1,200 cuts')
    """
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def unknown(kind: str, word: object, known: Iterable[str]) -> str:
    """The message for a word that is not one of ``known``, with the nearest that is.

    >>> unknown("key", "cots", ["size", "cost"])
    'unknown key "cots"; did you mean "cost"?'
    """
    from difflib import get_close_matches

    choices = list(known)
    near = get_close_matches(str(word)[:100].lower(), choices[:10_000], n=1, cutoff=0.5)
    if near:
        return f"unknown {kind} {quoted(word)}; did you mean {quoted(near[0])}?"
    listed = ", ".join(map(printable, choices[:16])) + (", ..." if len(choices) > 16 else "")
    return f"unknown {kind} {quoted(word)}; known are {listed}"
