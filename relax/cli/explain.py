"""``relax explain``."""

import sys

import click

from relax.cli import options
from relax.cli.progress import status_line
from relax.examples import LESSONS
from relax.files import check_target
from relax.text import printable


@click.command("explain", epilog="\b\nExamples that FILE may name:\n  " + "\n  ".join(LESSONS))
@click.argument("file")
@click.option("--out", required=True, metavar="PAGE.html", help="The page to write.")
@options.reading
@options.epsilon
@options.time_limit
def command(
    file: str,
    out: str,
    demand: str | None,
    period: int | None,
    unit: str | None,
    epsilon: float | None,
    time_limit: float,
) -> None:
    """Write one offline page that steps through the algorithms on an instance.

    \b
    Example:
      relax explain cheap-top --out page.html
    """
    import relax

    check_target(out, [file, demand or file])
    with status_line("reading") as progress:
        instance = relax.read(file, demand=demand, period=period, unit=unit)
        with options.about(file):
            story = relax.explain(
                instance, epsilon=epsilon, time_limit=time_limit, progress=progress
            )
        story.save(out)
    result = story.result
    options.warn(result.warnings)
    click.echo(f"wrote {printable(out)}")
    if not result.holds:
        failed = "; ".join(check.name for check in result.checks if not check.holds)
        click.echo(f"relax: a cross-check failed, so do not trust this page: {failed}", err=True)
        sys.exit(1)
    if result.interrupted:
        click.echo("relax: interrupted; the page shows what was known by then", err=True)
        sys.exit(130)
