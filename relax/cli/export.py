"""``relax export``."""

import click

from relax.cli import options
from relax.text import printable

MODELS = ("gkc", "p-gkc", "d-gkc", "r-gkc", "mip", "instance")


@click.command("export")
@click.argument("file")
@click.option("--model", type=click.Choice(MODELS), required=True, help="What to write.")
@click.option(
    "--out", required=True, metavar="FILE", help="A .lp or .mps file; .json for instance."
)
@options.reading
@options.epsilon
@options.time_limit
def command(
    file: str,
    model: str,
    out: str,
    demand: str | None,
    period: int | None,
    unit: str | None,
    epsilon: float | None,
    time_limit: float,
) -> None:
    """Write one of the paper's programs for another solver.

    On a line, p-gkc and d-gkc are [P-UFP] and [D-UFP]. A relaxation too large to write in full gets
    the rows that the cutting-plane loop found, and a warning says so.

    \b
    Example:
      relax export examples/ten-units.json --model mip --out ten-units.lp
    """
    from relax.files import check_target
    from relax.formats import read
    from relax.modeling.export import check_suffix, export

    check_target(out, [file, demand] if demand else [file])
    check_suffix(model, out)
    instance = read(file, demand=demand, period=period, unit=unit)
    written, warnings = export(instance, model, out, epsilon=epsilon, time_limit=time_limit)
    options.warn(warnings)
    click.echo(f"wrote {printable(out)}: {written}")
