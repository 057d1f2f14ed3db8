"""A result on a terminal."""

import math

from rich.console import Console
from rich.text import Text

from relax import summary
from relax.result import Result
from relax.text import counted

_SHOWN = 24  # items of a cover
_STYLES = {summary.HEADINGS.name: "dim", "LP": "bold", "optimum": "bold"}


def show(result: Result) -> None:
    # Everything is passed as Text, so that a user's names are never read as markup.
    console = Console(highlight=False, markup=False, emoji=False)
    console.print(Text(summary.title(result), "bold"), "", sep="\n", soft_wrap=True)
    table = [summary.HEADINGS, *summary.rows(result)]
    lines = summary.aligned(table, console.width if console.is_terminal else math.inf)
    for row, line in zip(table, lines, strict=True):
        console.print(Text(line, _STYLES.get(row.name, "")), soft_wrap=True)
    console.print(Text("\n" + "\n".join(summary.remarks(result))), soft_wrap=True)

    for name in result.failed_checks:
        console.print(Text(f"CHECK FAILED: {name}", "bold red"))
    if result.checks and result.holds:
        console.print(Text(f"All {len(result.checks)} checks hold.", "green"))
    if found := summary.best_cover(result):
        name, used = found
        items = counted(len(result.instance.items), "item")
        console.print(Text(f"\nThe {name} cover uses {len(used):,} of {items}"))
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
