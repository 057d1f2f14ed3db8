"""A result on a terminal."""

from rich.console import Console
from rich.table import Table
from rich.text import Text

from relax import summary
from relax.result import Result

_SHOWN = 24  # items of a cover


def show(result: Result) -> None:
    # Everything is passed as Text, so that a user's names are never read as markup.
    console = Console(highlight=False, markup=False, emoji=False)
    console.print(Text(summary.title(result), "bold"), "", sep="\n", soft_wrap=True)
    table = Table(box=None, pad_edge=False, header_style="dim")
    for heading, side in zip(summary.HEADINGS, "lrrlr", strict=True):
        table.add_column(heading, justify="left" if side == "l" else "right")
    for row in summary.rows(result):
        table.add_row(*map(Text, row), style="bold" if row.name in ("LP", "optimum") else "")
    # Squeezed into a narrow terminal, a number would be cut in two.
    table.width = console.measure(table, options=console.options.update_width(1000)).maximum
    console.print(table, crop=False)
    console.print(Text("\n" + "\n".join(summary.remarks(result))), soft_wrap=True)

    failed = [check.name for check in result.checks if not check.holds]
    for name in failed:
        console.print(Text(f"CHECK FAILED: {name}", "bold red"))
    if result.checks and not failed:
        console.print(Text(f"All {len(result.checks)} checks hold.", "green"))
    if found := summary.best_cover(result):
        name, used = found
        console.print(
            Text(f"\nThe {name} cover uses {len(used):,} of {len(result.instance.items):,} items")
        )
        amounts = [f"{item}: {amount}" for item, amount in used[:_SHOWN]]
        amounts += [f"and {len(used) - _SHOWN:,} more (--json lists all)"] * (len(used) > _SHOWN)
        for line in _filled(amounts, console.width - 2):
            console.print(Text(f"  {line}"), soft_wrap=True)


def _filled(entries: list[str], width: int) -> list[str]:
    """Lines of whole entries."""
    lines: list[str] = []
    for entry in entries:
        if lines and len(lines[-1]) + 3 + len(entry) <= width:
            lines[-1] += f"   {entry}"
        else:
            lines.append(entry)
    return lines
