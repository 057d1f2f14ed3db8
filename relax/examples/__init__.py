"""The named examples: small instances that each show one thing, and are read by name."""

import os
from pathlib import Path

from relax.errors import InputError
from relax.text import quoted

LESSONS = {
    "natural-gap": "The natural LP pays for a tenth of an item that cannot be split. With larger "
    "items its gap grows without limit, yet one knapsack-cover inequality closes it. "
    "See parts 1 and 2.",
    "tight-gap": "With n items of size n − 1 and a demand of n, any cover takes two, while the LP "
    "spreads itself over all of them. The gap is 2 − 2/n, so the factor 2 cannot be improved. "
    "See parts 2 and 5.",
    "cheap-top": "The upper segments of “bulk” are cheap. Their buckets fill early and spill, "
    "which pulls its dear first segment in before the cheaper first segment of “steady”. "
    "See part 4.",
    "cut-off": "Once “small” is taken, the cheap top of “bulk” is more than the demand needs. "
    "Those buckets get no more water, and “top-up” wins although it is dearer by the unit. "
    "See part 4.",
    "residual-rounding": "Rounding z at ½ leaves most of the demand open. The residual problem "
    "covers that rest twice, so that its one fractional item can be dropped. See part 3.",
    "pruning": "On a line, a block that is taken early can be made useless by later ones. "
    "The reverse delete removes it. See part 4.",
}
"""What each example shows."""


def is_example(file: str) -> bool:
    """Whether ``file`` stands for an example. A file of the same name comes first."""
    return file in LESSONS and (os.path.isdir(file) or not os.path.lexists(file))


def lesson(file: str) -> str:
    """What ``file`` shows if it stands for an example, and else nothing."""
    return LESSONS[file] if is_example(file) else ""


def resolve(file: str) -> str:
    """The path to read for ``file``. Raises InputError if it is missing and nearly an example.

    >>> Path(resolve("tight-gap")).name
    'tight-gap.json'
    """
    if is_example(file):
        return str(Path(__file__).with_name(f"{file}.json"))
    if not os.path.lexists(file) and not os.path.dirname(file):
        from difflib import get_close_matches

        for near in get_close_matches(file[:100].lower(), LESSONS, n=1, cutoff=0.65):
            raise InputError(
                f"cannot read it: there is no such file; did you mean the example {quoted(near)}?"
            )
    return file
