"""Pieces of HTML. Everything is escaped unless it is already ``Html``."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape

from relax.text import printable

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff;
       max-width: 60rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #d5dae0; }
img { width: 100%; height: auto; }
pre { background: #f3f5f7; padding: .75rem; white-space: pre-wrap; }
summary { cursor: pointer; margin: .5rem 0; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; font-size: .9rem; margin: .5rem 0; }
th, td { padding: .3rem .6rem; border-bottom: 1px solid #e6e9ed; text-align: left;
         vertical-align: top; max-width: 34rem; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
td.number { white-space: nowrap; }
.notice { background: #fff6e0; border-left: 4px solid #d99a00; padding: .5rem .75rem; }
"""


class Html(str):
    """Text that is markup already."""


def tag(name: str, *content: object, **attributes: str) -> Html:
    """An element. A trailing underscore is dropped from an attribute's name.

    >>> tag("p", "a < b", tag("b", "!"), class_="notice")
    '<p class="notice">a &lt; b<b>!</b></p>'
    """
    written = "".join(f' {key.rstrip("_")}="{escape(value)}"' for key, value in attributes.items())
    inside = "".join(c if isinstance(c, Html) else escape(printable(str(c))) for c in content)
    return Html(f"<{name}{written}>{inside}</{name}>")


def table(head: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1) -> Html:
    """The first columns are text, and the others numbers."""

    def line(cell: str, values: Sequence[object]) -> Html:
        styles = ("text" if k < text_columns else "number" for k in range(len(values)))
        return tag("tr", *(tag(cell, v, class_=s) for v, s in zip(values, styles, strict=True)))

    body = tag("tbody", *(line("td", row) for row in rows))
    return tag("div", tag("table", tag("thead", line("th", head)), body), class_="scroll")


def picture(svg: bytes, description: str) -> Html:
    source = "data:image/svg+xml;base64," + b64encode(svg).decode()
    return Html(f'<img alt="{escape(description)}" src="{source}">')


def document(title: str, parts: Iterable[Html]) -> str:
    """A page that needs no other file, and may neither load nor run anything."""
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
    return "\n".join(
        [
            '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            tag("title", title),
            tag("style", Html(_STYLE)),
            tag("h1", title),
            *parts,
            "</html>\n",
        ]
    )
