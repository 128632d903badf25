"""Blocks as LaTeX for a thesis, with only amsmath, graphicx and longtable."""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from epilib.display.document.blocks import (
    WIDTH,
    Block,
    Fold,
    Formulas,
    Heading,
    Panel,
    Paragraph,
    Picture,
    Table,
)
from epilib.display.document.line_breaking import States, column_rooms, displayed, inline
from epilib.display.document.prose import Link, Prose, Strong, is_maths
from epilib.display.maths.boxes import Box, Grid, is_tall, width
from epilib.display.maths.to_latex import box_latex
from epilib.display.writers.plain import prose_text
from epilib.display.writers.tex_escape import LONGEST_WORD, tex_text

#: The width of a thesis's text, in ems: 390 pt at 12 pt is 32.5.
_ROOM = 32.0
#: The same in the ems of \small, in which tables are set.
_SMALL_ROOM = 35.0
_CELL_PADDING, _LETTER, _STEP = 1.2, 0.53, 0.2
#: In lines. A longtable can run over a page that also holds a figure, so it is kept for long tables.
_MOST_UNBROKEN = 16
# After \begin{document}, LaTeX makes these two commands the same error.
_OPENING = r"""% Compile this file by itself, or paste or \input all or part of it in a document that has
% \usepackage{amsmath,graphicx,longtable}. The pictures are the PNG files beside it.
\ifx\documentclass\usepackage
  \def\endofreport{}
\else
  \documentclass[11pt,a4paper]{article}
  \usepackage{amsmath,graphicx,longtable}
  \def\endofreport{\end{document}}
  \begin{document}
\fi
\begingroup
\allowdisplaybreaks \sloppy \setlength{\parindent}{0pt} \setlength{\parskip}{0.5em}"""


def tex_document(title: str, opening: str, sections: Mapping[str, str]) -> str:
    """The file. The title and the keys are text; the opening and the values come from a `TexWriter`."""
    parts = [_OPENING, rf"\section{{{tex_text(title)}}}", opening]
    for heading, body in sections.items():
        parts += [rf"\subsection{{{tex_text(heading)}}}", body]
    return "\n\n".join([*filter(None, parts), "\\endgroup\n\\endofreport\n"])


class TexWriter:
    """`keep` stores a picture, and gives the name of its file."""

    def __init__(self, states: States, keep: Callable[[Picture], str]) -> None:
        self.states, self.keep = states, keep

    def write(self, blocks: Sequence[Block]) -> str:
        text = ""
        for block in blocks:
            if written := self._block(block):
                # A blank line before a display would leave a gap on the page.
                text += ("\n" if isinstance(block, Formulas) else "\n\n") + written
        return text.lstrip()

    def _block(self, block: Block) -> str:
        match block:
            case Heading():
                return _wrapped(rf"\subsubsection*{{\boldmath {self._prose(block.text)}}}")
            case Paragraph():
                return _wrapped(self._prose(block.text))
            case Formulas():
                return "\n".join(map(_display, displayed(block.lines, self.states, _ROOM)))
            case Table():
                return self._table(block)
            # A panel has a heading of its own.
            case Panel(_, inside) | Fold(_, [Panel(_, inside)]):
                return self.write(inside)
            case Fold(title, inside):
                return self.write([Paragraph(Strong(f"{title}.")), *inside])
        size = rf"width={min(block.width / WIDTH, 1):.2f}\linewidth,height=0.7\textheight"
        lines = (
            r"\begin{figure}[htbp]\centering",
            rf"\includegraphics[{size},keepaspectratio]{{{self.keep(block)}}}",
            # The short form keeps the caption's maths out of the list of figures.
            _wrapped(rf"\caption[{tex_text(textwrap.shorten(block.alt, 70, placeholder='…'))}]")
            + _wrapped(f"{{{self._prose(block.caption, math.inf)}}}"),
            r"\end{figure}",
        )
        return "\n".join(lines)

    def _table(self, table: Table) -> str:
        rows = [table.header, *table.rows]
        rooms = column_rooms(rows, self.states, _SMALL_ROOM)
        columns = list(zip(*rows, strict=True))
        least = [
            max(self._unbroken(cell, room) for cell in cells)
            for cells, room in zip(columns, rooms, strict=True)
        ]
        lengths = [list(map(self._length, cells)) for cells in columns]
        widths = _shared(least, lengths, _SMALL_ROOM - _CELL_PADDING * len(columns))
        # With every width fixed, the table is right at the first run of LaTeX.
        layout = "".join(f"p{{{size:.1f}em}}" for size in widths)

        def line(cells: Sequence[Prose]) -> str:
            texts = (self._prose(cell, room, in_table=True) for cell, room in zip(cells, rooms, strict=True))
            return _wrapped(" & ".join(rf"\raggedright {text}" for text in texts) + r" \tabularnewline")

        head, body = rf"\hline {line(table.header)} \hline", "\n".join(map(line, table.rows))
        heights = ([math.ceil(n / size) for n in cells] for cells, size in zip(lengths, widths, strict=True))
        if sum(map(max, zip(*heights, strict=True))) > _MOST_UNBROKEN:
            whole = f"\\begin{{longtable}}{{{layout}}}\n{head} \\endhead\n{body}\n\\hline \\end{{longtable}}"
            return rf"{{\small {whole}}}"
        whole = f"\\begin{{tabular}}{{{layout}}}\n{head}\n{body}\n\\hline \\end{{tabular}}"
        return rf"\begin{{center}}\small {whole}\end{{center}}"

    def _unbroken(self, cell: Prose, room: float) -> float:
        """The width of the cell's longest word or formula."""
        words = prose_text(tuple(part for part in cell if not is_maths(part))).split()
        formulas = (width(inline(part, self.states, room)) for part in cell if is_maths(part))
        return max([0, *formulas, *(_LETTER * min(len(word) + 1, LONGEST_WORD) for word in words)]) + _STEP

    def _length(self, cell: Prose) -> float:
        letters = len(prose_text(tuple(part for part in cell if not is_maths(part))))
        return _LETTER * letters + sum(width(inline(x, self.states, math.inf)) for x in cell if is_maths(x))

    def _prose(self, text: Prose, room: float = _ROOM, in_table: bool = False) -> str:
        return "".join(self._part(part, room, in_table) for part in text).strip()

    def _part(self, part: Any, room: float, in_table: bool) -> str:
        match part:
            case str(text) | Link(text, _):
                return tex_text(text)
            case Strong(text):
                return rf"\textbf{{{tex_text(text)}}}"
        box = inline(part, self.states, room)
        strut = r"\displaystyle\rule[-1.1em]{0pt}{2.8em} " if in_table and is_tall(box) else ""
        return rf"\({strut}{_maths(box)}\)"


def _shared(least: list[float], lengths: list[list[float]], room: float) -> list[float]:
    """Each column's width. The spare room goes, bit by bit, to the column whose cells most need it."""
    widths = list(least)
    for _ in range(int((room - sum(least)) / _STEP)):
        needs = [
            sum(n for n in cells if n > size) / (size + _STEP) ** 2
            for cells, size in zip(lengths, widths, strict=True)
        ]
        if not any(needs):
            break
        widths[needs.index(max(needs))] += _STEP
    return widths


def _maths(box: Box) -> str:
    return re.sub(r"[^\x00-\x7f]+", lambda found: rf"\text{{{tex_text(found[0])}}}", box_latex(box))


def _display(box: Box) -> str:
    source = _maths(box)
    if isinstance(box, Grid) and box.kind != "matrix":
        # Unlike aligned, align* may go on to the next page.
        lines = source.removeprefix(r"\begin{aligned}").removesuffix(r"\end{aligned}")
        body = "\n".join(map(_wrapped, re.split(r"(?<=pt\]) ", lines.strip())))
        return f"\\begin{{align*}}\n{body}\n\\end{{align*}}"
    return f"\\[\n{_wrapped(source)}\n\\]"


def _wrapped(source: str) -> str:
    return textwrap.fill(source, 100, break_long_words=False, break_on_hyphens=False)
