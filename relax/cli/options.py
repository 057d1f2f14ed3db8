"""What several commands share: options, warnings and the way they end."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

import click

from relax.errors import Infeasible, located
from relax.examples import LESSONS
from relax.text import printable

if TYPE_CHECKING:
    from relax.result import Result

Command = TypeVar("Command", bound=Callable[..., Any])

EXAMPLES = "\b\nExamples that FILE may name:\n  " + "\n  ".join(LESSONS)

_READING = (
    click.option("--demand", metavar="D", help="A number, a list such as 3,5,2, or a file."),
    click.option("--period", type=int, metavar="P", help="The period of a pglib-uc file."),
    click.option("--unit", metavar="U", help="The grid that amounts lie on, such as 0.1."),
)

epsilon = click.option(
    "--epsilon", type=float, metavar="E", help="Compress formulas and quadratics, for 2+E or 4+E."
)
time_limit = click.option(
    "--time-limit",
    type=float,
    default=30.0,
    metavar="SECONDS",
    show_default=True,
    help="Stop after this long, with what is known.",
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON and nothing else.")


def reading(command: Command) -> Command:
    """Add --demand, --period and --unit, which are the keywords of ``relax.read``."""
    for option in reversed(_READING):
        command = option(command)
    return command


@contextmanager
def about(file: str) -> Iterator[None]:
    """Name the file in what goes wrong with its instance after it has been read."""
    try:
        with located(file):
            yield
    except Infeasible as error:
        raise Infeasible(f"{file}: {error}", error.point, error.shortfall) from None


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"warning: {printable(warning)}", err=True)


def exit_unless_sound(result: "Result", product: str) -> None:
    """Exit with 1 if a cross-check failed, or with 130 after Ctrl-C, and say so of the product."""
    if failed := "; ".join(result.failed_checks):
        message, code = f"a cross-check failed, so do not trust this {product}: {failed}", 1
    elif result.interrupted:
        message, code = f"interrupted; the {product} holds what was known by then", 130
    else:
        return
    click.echo(f"relax: {message}", err=True)
    sys.exit(code)
