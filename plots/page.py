"""A self-contained HTML page. Every function here escapes the text that it is given."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Sequence
from html import escape

from . import style
from .charts import Chart

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c1c1c; background: white;
       max-width: 76rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.7rem; } h2 { font-size: 1.2rem; margin: 2.2rem 0 0.3rem; }
p, small { color: #555; } p { margin: 0.3rem 0 0.8rem; }
img { width: 100%; } .scroll, .stacks { overflow-x: auto; } .scroll img { min-width: 44rem; }
.beside { display: grid; gap: 0.5rem; justify-content: center;
          grid-template-columns: repeat(auto-fit, minmax(min(21rem, 100%), 1fr)); }
.beside img { max-width: 34rem; margin: 0 auto; }
h1, p { overflow-wrap: anywhere; } td b { white-space: nowrap; } .stacks td { min-width: 6.5rem; }
.scroll td, .stacks td:first-child { white-space: nowrap; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { text-align: left; vertical-align: top; padding: 0.35rem 0.7rem;
         border-bottom: 1px solid #e3e3e3; }
summary { cursor: pointer; margin: 0.8rem 0; color: #0072b2; }
@media (max-width: 40rem) {
    .stacks th, .stacks td:empty { display: none; }
    .stacks tr { display: block; padding: 0.4rem 0; border-top: 1px solid #e3e3e3; }
    .stacks td:first-child { white-space: normal; }
    .stacks td { display: block; border: 0; padding: 0.15rem 0; }
    .stacks td + td { padding-left: 1rem; }
    .stacks td + td::before { content: attr(data-column) ": "; }
}
"""


def heading(text: str) -> str:
    return f"<h2>{escape(text)}</h2>"


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def _cell(text: str) -> str:
    first, *notes = map(escape, text.replace(" = ", "\N{NBSP}=\N{NBSP}").split("\n"))
    return f"<b>{first}</b><br><small>{'<br>'.join(notes)}</small>" if notes else first


def table(rows: Sequence[Sequence[str]]) -> str:
    """The first row is the header. A cell's further lines are set as notes to its first, and on a
    narrow screen a table with notes or long cells has each cell below the one before."""
    header, *body = rows
    lines = ["".join(f"<th>{_cell(name)}</th>" for name in header)]
    lines += (
        "".join(
            f'<td data-column="{escape(name)}">{_cell(text)}</td>'
            for name, text in zip(header, row, strict=True)
        )
        for row in body
    )
    is_wordy = any("\n" in text or len(text) > 60 for row in body for text in row)
    kind = "stacks" if is_wordy else "scroll"
    marked = "".join(f"<tr>{line}</tr>\n" for line in lines)
    return f'<div class="{kind}"><table>\n{marked}</table></div>'


def folded(label: str, html: str) -> str:
    return f"<details><summary>{escape(label)}</summary>{html}</details>"


def _image(shown: Chart) -> str:
    data = base64.b64encode(style.render(shown.figure, "svg")).decode()
    return f'<img alt="{escape(shown.title)}" src="data:image/svg+xml;base64,{data}">'


def chart(shown: Chart) -> str:
    """On a narrow screen it scrolls sideways, so that its text stays legible."""
    image = f'<div class="scroll">{_image(shown)}</div>'
    return heading(shown.title) + paragraph(shown.caption) + image


def beside(charts: Iterable[Chart]) -> str:
    """Small figures side by side, or on a narrow screen one below another."""
    return f'<div class="beside">{"".join(map(_image, charts))}</div>'


def document(title: str, parts: Iterable[str]) -> bytes:
    head = (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head>"
    )
    body = "\n".join(parts)
    return f"{head}\n<body><h1>{escape(title)}</h1>\n{body}\n</body></html>\n".encode()
