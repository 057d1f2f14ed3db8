"""``relax sweep``."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from relax.cli import options, pool
from relax.errors import InputError
from relax.text import printable, quoted


def _words(_: click.Context, __: click.Parameter, text: str | None) -> tuple[str, ...]:
    return () if text is None else tuple(word.strip() for word in text.split(","))


def _numbers(context: click.Context, option: click.Parameter, text: str | None) -> tuple[int, ...]:
    try:
        return tuple(map(int, _words(context, option, text)))
    except ValueError:
        message = f"--{option.name} must be whole numbers such as 5,10, not {quoted(text)}"
        raise InputError(message) from None


@click.command("sweep")
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option("--family", callback=_words, metavar="F,...", help="See relax generate --help.")
@click.option("--items", callback=_numbers, metavar="N,...", help="Numbers of items.")
@click.option("--levels", callback=_numbers, metavar="M,...", help="Largest amounts of an item.")
@click.option("--points", callback=_numbers, metavar="K,...", help="Numbers of points.")
@click.option("--seeds", type=int, metavar="COUNT", help="Instances of each size.  [default: 1]")
@options.reading
@options.epsilon
@click.option("--rational", is_flag=True, help="Also prove each gap as an exact fraction.")
@click.option(
    "--time-limit", default=30.0, metavar="SECONDS", show_default=True, help="For each instance."
)
@click.option("--out", required=True, metavar="DIR", help="The folder to make, or to resume.")
@click.option("--retry-failed", is_flag=True, help="Solve the rows that failed again.")
@pool.workers
@pool.scheduler
def command(files: tuple[str, ...], out: str, retry_failed: bool, **given: Any) -> None:
    """Solve many instances, and leave results.csv and report.html in DIR.

    A pglib-uc file gives one row for each period. If the sweep is stopped or killed, the same
    command does only what is missing.

    \b
    Example:
      relax sweep --family tables --items 5,10,20 --seeds 50 --out gaps
    """
    from relax.experiments.executors import executor
    from relax.experiments.report import write_report
    from relax.experiments.sweep.folder import REPORT, TABLE, opened
    from relax.experiments.sweep.measure import Settings
    from relax.experiments.sweep.plan import Grid, Plan
    from relax.experiments.sweep.run import fill

    grid = Grid(*(given[key] for key in ("family", "items", "levels", "points", "seeds")))
    plan = Plan(files, grid, given["demand"], given["period"], given["unit"])
    settings = Settings(given["time_limit"], given["epsilon"], given["rational"])
    options.warn(plan.warnings)
    with (
        executor(given["workers"], given["scheduler"]) as running,
        opened(out, plan.options | settings.options()) as folder,
    ):
        if retry_failed:
            folder.forget_failures()
        if len(folder.manifest["versions"]) > 1:
            options.warn(["this folder was filled by several versions; its sweep.json lists them"])
        if done := len(folder):
            click.echo(f"resuming: {done:,} of {len(plan):,} rows are there already", err=True)
        try:
            with _progress(done, len(plan)) as advance:
                fill(folder, plan, settings, running, advance)
        except (KeyboardInterrupt, InputError):
            kept = f"{len(folder):,} of {len(plan):,} rows are kept"
            click.echo(f"{kept}; the same command does the rest", err=True)
            raise
        summary = write_report(folder, plan)
    click.echo(summary.headline())
    click.echo(printable(f"Wrote {folder.path / TABLE} and {folder.path / REPORT}"))
    for text, count in summary.warnings.values():
        options.warn([f"in {count:,} of the rows, for example: {text}"])
    if summary.statuses["unproved"]:
        options.warn(["unproved rows have no gap; the column reason in results.csv says why"])
    if summary.statuses["failed"]:
        first = next((row for row in summary.troubles if row["status"] == "failed"), None)
        example = ""
        if first:
            reason = first["reason"].removeprefix(f"{first.get('file')}: ")
            example = f", such as {first['instance']}: {reason}"
        options.warn([f"some instances failed{example}"])
    if summary.broken_checks:
        raise click.exceptions.Exit(1)


@contextmanager
def _progress(done: int, total: int) -> Iterator[Callable[[int], None]]:
    """A bar with the time left. Where standard error is no terminal, a line now and then."""
    import sys
    import time
    from datetime import timedelta

    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    console = Console(stderr=True)
    columns = BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(), "left"
    bar = Progress(
        *columns,
        console=console,
        transient=True,
        disable=not sys.stderr.isatty(),
        refresh_per_second=4,
        speed_estimate_period=3600,
    )
    task, printed = bar.add_task("", total=total, completed=done), time.monotonic()

    def advance(count: int) -> None:
        nonlocal printed
        bar.advance(task, count)
        state = bar.tasks[0]
        if bar.disable and time.monotonic() > printed + 10 and state.time_remaining:
            left, printed = timedelta(seconds=state.time_remaining), time.monotonic()
            click.echo(f"{state.completed:,.0f} of {total:,} rows, {left} left", err=True)

    with bar:
        yield advance
