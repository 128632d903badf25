"""Blocks as Markdown that JupyterLab and the book both read."""

from __future__ import annotations

import html
import re
from collections.abc import Sequence
from typing import Any
from urllib.parse import quote

from epilib.display.document.blocks import Aside, Block, Fold, Formulas, Heading, Panel, Paragraph, Table
from epilib.display.document.line_breaking import States, column_rooms, displayed, inline
from epilib.display.document.prose import MARKS, Badge, Link, Prose, Strong, one_line
from epilib.display.maths.boxes import COLUMN
from epilib.display.maths.to_latex import box_latex

# Marks that mean something anywhere, those that start a bare link, and those that open a block.
_MARKUP = re.compile(r"[&<>`*_\[\]{}|~$\\]|:(?=//)|(?<=www)\.|@", re.IGNORECASE)
_OPENER = re.compile(r"^(\d*)([#+=%:(-]|(?<=\d)[.)](?= |$))")
_PANEL_MARGIN = 2.5


def write_markdown(blocks: Sequence[Block], states: States = (), room: float = COLUMN) -> str:
    return "\n\n".join(text for block in blocks if (text := _block(block, states, room)))


def _block(block: Block, states: States, room: float) -> str:
    match block:
        case Heading():
            # A real heading in a cell's output would enter the book's table of contents.
            return f"<strong>{prose_markdown(block.text, states, room)}</strong>"
        case Aside():
            return f"<small>{prose_markdown(block.text, states, room)}</small>"
        case Paragraph():
            return _OPENER.sub(lambda m: f"{m[1]}&#{ord(m[2])};", prose_markdown(block.text, states, room))
        case Formulas():
            return "\n\n".join(f"$${box_latex(box)}$$" for box in displayed(block.lines, states, room))
        case Table():
            rooms = column_rooms([block.header, *block.rows], states, room)
            header, *rows = (
                [
                    prose_markdown(cell, states, space, in_table=True)
                    for cell, space in zip(cells, rooms, strict=True)
                ]
                for cells in (block.header, *block.rows)
            )
            return "\n".join(f"| {' | '.join(cells)} |" for cells in (header, [":--"] * len(header), *rows))
        case Fold(title, inside):
            body = write_markdown(inside, states, room - _PANEL_MARGIN)
            return f"<details>\n<summary>{escape(title)}</summary>\n\n{body}\n\n</details>"
        case Panel(anchor, inside, outcome):
            body = write_markdown(inside, states, room - _PANEL_MARGIN)
            return (
                f'<blockquote {_panel_look(outcome)} id="{html.escape(anchor)}">\n\n{body}\n\n</blockquote>'
            )
    return prose_markdown(block.caption, states, room)


def _panel_look(outcome: str) -> str:
    """The style is for JupyterLab, which has none of the book's style sheet."""
    if not outcome:
        return 'style="color: inherit"'
    return f'class="finding {outcome}" style="color: inherit; border-left-color: {MARKS[outcome][1]}"'


def _badge(text: str, outcome: str) -> str:
    sign, colour = MARKS[outcome]
    style = f"color: #fff; background-color: {colour}; padding: 0 4px"
    return f'<strong class="verdict {outcome}" style="{style}">{sign}&nbsp;{escape(text)}</strong>'


def prose_markdown(text: Prose, states: States = (), room: float = COLUMN, in_table: bool = False) -> str:
    return "".join(_part(part, states, room, in_table) for part in text).strip()


def _part(part: Any, states: States, room: float, in_table: bool) -> str:
    match part:
        case str():
            return escape(part)
        case Badge(text, outcome):
            return _badge(text, outcome)
        case Strong(text):
            return f"<strong>{escape(text)}</strong>"
        case Link(text, target):
            return f'<a href="{quote(target, safe="/#")}">{escape(text)}</a>'
    source = box_latex(inline(part, states, room))
    # A cell has the height for a fraction at full size.
    return rf"$\displaystyle {source}$" if in_table and r"\frac" in source else f"${source}$"


def escape(text: str) -> str:
    """Text that stays text in Markdown, in MyST, and under MathJax."""
    return _MARKUP.sub(_entity, one_line(text))


def _entity(mark: re.Match[str]) -> str:
    entity = f"&#{ord(mark[0])};"
    # MathJax reads the finished page, but does not match a delimiter across elements.
    return f"<span>{entity}</span>" if mark[0] in "$\\" else entity
