"""``relax generate``."""

import click

from relax.experiments.families import FAMILIES, generate

_LISTED = "\n".join(f"  {name:<20} {family.about}" for name, family in FAMILIES.items())


@click.command("generate", epilog=f"\b\nFamilies:\n{_LISTED}")
@click.argument("family")
@click.option("--items", type=int, required=True, metavar="N", help="The number of items.")
@click.option("--levels", type=int, metavar="M", help="The largest amount that an item may give.")
@click.option("--points", type=int, metavar="K", help="The number of points on the line.")
@click.option("--seed", type=int, default=0, metavar="S", show_default=True, help="Which instance.")
@click.option("--out", metavar="FILE", help="Write here instead of to standard output.")
def command(
    family: str, items: int, levels: int | None, points: int | None, seed: int, out: str | None
) -> None:
    """Write an instance of a family, the same on every machine.

    \b
    Example:
      relax generate tables --items 20 --levels 8 --seed 1 --out tables.json
    """
    from relax.files import check_target, write_text
    from relax.formats.native import to_text

    if out is not None:
        check_target(out)
    text = to_text(generate(family, items, levels, points, seed))
    if out is None:
        click.echo(text, nl=False)
    else:
        write_text(out, text)
