"""Blocks as one HTML page that needs no script and makes no request."""

from __future__ import annotations

import base64
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from epilib.display.document.blocks import Block, Fold, Formulas, Heading, Panel, Paragraph, Table
from epilib.display.document.line_breaking import States, column_rooms, displayed, inline
from epilib.display.document.prose import MARKS, Badge, Link, Prose, Strong, one_line
from epilib.display.maths.boxes import COLUMN
from epilib.display.maths.to_mathml import mathml

_PANEL_MARGIN = 2.0
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
:root { color-scheme: light dark; --ink: #1d1f23; --paper: #fff; --rule: #c9ced6; --accent: #005a8f }
@media screen and (prefers-color-scheme: dark) {
  :root { --ink: #e4e6ea; --paper: #17191d; --rule: #474d57; --accent: #7cc4f0 }
}
body { max-width: 44rem; margin: 2rem auto; padding: 0 1rem; font: 1rem/1.55 system-ui, sans-serif;
  color: var(--ink); background: var(--paper); overflow-wrap: break-word }
h1 { line-height: 1.2 }
h2 { margin-top: 2.2em; border-bottom: 1px solid var(--rule) }
h3 { margin-bottom: .4em; font-size: 1.05em }
a, summary { color: var(--accent) }
nav ol { columns: 18rem }
summary { cursor: pointer }
details { margin: .5em 0 }
details[open] > :not(summary) { margin-left: 1em }
article { margin: 1.2em 0; padding-left: 1em; border-left: 4px solid var(--outcome, var(--rule)) }
.verdict { padding: .1em .4em; border-radius: 4px; color: #fff; background: var(--outcome);
  white-space: nowrap; print-color-adjust: exact }
p, .wide { overflow: auto hidden }
.wide { margin: .8em 0; padding: .2em 0 }
table { border-collapse: collapse }
th, td { padding: .3em .55em; border-bottom: 1px solid var(--rule); text-align: left;
  vertical-align: baseline }
figure { margin: 1.2em 0; text-align: center; break-inside: avoid }
img { max-width: 100%; background: #fff; border-radius: 4px }
figcaption { font-size: .92em; overflow: auto hidden }
math { font: 1.1em "Latin Modern Math", "STIX Two Math", "Cambria Math", "DejaVu Math TeX Gyre", math }
math[display] { margin: 0 auto; width: max-content }
p math:not([display]) { padding-block: .15em }
p mtable { padding: .4em 0 }
td math { math-style: normal }
mtd { padding: .2em 0; text-align: left; justify-items: start }
.aligned > mtr > mtd:first-child { text-align: right; text-align: -webkit-right; justify-items: end }
.matrix > mtr > mtd { padding: .2em .5em; text-align: center; justify-items: center }
.tall { transform: scaleY(2) }
"""
_STYLE += "".join(f".{outcome} {{ --outcome: {colour} }}\n" for outcome, (_, colour) in MARKS.items())


def html_page(title: str, opening: str, sections: Mapping[str, str]) -> str:
    """The page. The title and the keys are text; the opening and the values come from `write_html`."""
    name, titles = escape(one_line(title)), list(enumerate(map(escape, sections), 1))
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
            f"<title>{name}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n<h1>{name}</h1>",
            opening,
            "<nav><ol>",
            *(f'<li><a href="#section-{k}">{words}</a></li>' for k, words in titles),
            "</ol></nav>",
            *(
                f'<section>\n<h2 id="section-{k}">{k}. {words}</h2>\n{body}\n</section>'
                for (k, words), body in zip(titles, sections.values(), strict=True)
            ),
            "</body>\n</html>\n",
        ]
    )


def write_html(blocks: Sequence[Block], states: States = (), room: float = COLUMN) -> str:
    return "\n".join(text for block in blocks if (text := _block(block, states, room)))


def _block(block: Block, states: States, room: float) -> str:
    match block:
        case Heading():
            return f"<h3>{_prose(block.text, states, room)}</h3>"
        case Paragraph():
            return f"<p>{_prose(block.text, states, room)}</p>" if block.text else ""
        case Formulas():
            boxes = displayed(block.lines, states, room)
            return "\n".join(f'<div class="wide">{mathml(box, display=True)}</div>' for box in boxes)
        case Table():
            rooms = column_rooms([block.header, *block.rows], states, room)

            def line(tag: str, cells: Sequence[Prose]) -> str:
                texts = map(_prose, cells, [states] * len(cells), rooms)
                return f"<tr>{''.join(f'<{tag}>{text}</{tag}>' for text in texts)}</tr>"

            rows = "\n".join([line("th", block.header), *(line("td", cells) for cells in block.rows)])
            return f'<div class="wide"><table>\n{rows}\n</table></div>'
        case Fold(title, inside):
            body = write_html(inside, states, room - _PANEL_MARGIN)
            return f"<details><summary>{escape(one_line(title))}</summary>\n{body}\n</details>"
        case Panel(anchor, inside, outcome):
            body = write_html(inside, states, room - _PANEL_MARGIN)
            return f'<article id="{escape(anchor)}" class="{escape(outcome)}">\n{body}\n</article>'
    source = f"data:image/png;base64,{base64.b64encode(block.png).decode()}"
    image = f'<img src="{source}" width="{block.width}" alt="{escape(block.alt)}">'
    return f"<figure>{image}\n<figcaption>{_prose(block.caption, states, room)}</figcaption></figure>"


def _prose(text: Prose, states: States, room: float) -> str:
    return "".join(_part(part, states, room) for part in text)


def _part(part: Any, states: States, room: float) -> str:
    match part:
        # A link is to a page of the book, which a report does not have beside it.
        case str(text) | Link(text, _):
            return escape(one_line(text))
        case Badge(text, outcome):
            words = f"{MARKS[outcome][0]}&nbsp;{escape(one_line(text))}"
            return f'<strong class="verdict {outcome}">{words}</strong>'
        case Strong(text):
            return f"<strong>{escape(one_line(text))}</strong>"
    return mathml(inline(part, states, room))
