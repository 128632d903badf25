"""Typeset formulas as LaTeX that MathJax, amsmath and, on one line, matplotlib all read."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import sympy as sp

from epilib.display.maths.boxes import Box, Fence, Fraction, Glyph, Grid, Root, Row, Scripts, is_tall
from epilib.display.maths.symbols import ACCENTS, LETTERS
from epilib.display.maths.typeset import typeset

_COMMANDS = {letter: f"\\{name} " for name, letter in LETTERS.items()}
# The letters that are usual in text are the ones that TeX calls variants.
_COMMANDS |= {"ε": r"\varepsilon ", "ϵ": r"\epsilon ", "φ": r"\varphi ", "ϕ": r"\phi "}
_COMMANDS |= {
    "−": "-",
    "∗": "*",
    "′": r"\prime ",
    "×": r"\times ",
    "≠": r"\neq ",
    "≤": r"\leq ",
    "≥": r"\geq ",
}
_COMMANDS |= {
    "≈": r"\approx ",
    "∞": r"\infty ",
    "⋯": r"\cdots ",
    "±": r"\pm ",
    "→": r"\to ",
    "ℱ": r"\mathcal{F}",
}
# A bar would end a Markdown table's cell.
_COMMANDS |= {"|": r"\vert ", "\u2003": r"\quad ", "\u2009": r"\,", "<": " < ", ">": " > "}


#: Stands for the spaces in an author's LaTeX while ours are tidied.
_KEPT_SPACE = "\0"
#: amsmath's matrix takes no more.
_MOST_COLUMNS = 10


def latex(formula: Any, states: Sequence[sp.Symbol] = ()) -> str:
    r"""A formula, condition, matrix or number as one line of LaTeX.

    >>> print(latex(sp.Symbol("mu_h") * (sp.Symbol("R0") - 1)))
    \mu_{h}(R_{0} - 1)
    """
    return box_latex(typeset(formula, states))


def box_latex(box: Box) -> str:
    source = re.sub(r" +(?=[ _^})\],])|(?<=[a-z]) (?=[({])", "", _write(box)).strip()
    # A sign that opens a continued line is still between two terms.
    return re.sub(r"(?<=\\quad )(?=[+-] |\\times)", "{}", source).replace(_KEPT_SPACE, " ")


def _write(box: Box) -> str:
    match box:
        case Glyph("tex", text):
            return _KEPT_SPACE.join(text.replace("|", r"\vert ").split())
        case Glyph("word" | "text" as kind, text):
            # A name made in Python may hold anything.
            safe = re.sub(r"[^\w ().,'+-]|_", "?", text)
            return rf"\mathrm{{{safe}}}" if kind == "word" else rf"\text{{{safe}}}"
        case Glyph("letter", text) if len(text) == 2:
            accent = next(name for name, mark in ACCENTS.items() if mark == text[1])
            return rf"\{accent}{{{_write(Glyph('letter', text[0]))}}}"
        case Glyph("tall", text):
            return rf"\bigg{text}"
        case Glyph(kind, text):
            text = _COMMANDS.get(text, text)
            return {"operator": f" {text} ", "relation": f" {text} ", "comma": ", "}.get(kind, text)
        case Row(items):
            return "".join(map(_write, items))
        case Fraction(top, bottom):
            return rf"\frac{{{_write(top)}}}{{{_write(bottom)}}}"
        case Scripts(base, below, above):
            scripts = [f"{mark}{{{_write(x)}}}" for mark, x in (("_", below), ("^", above)) if x]
            return _write(base) + "".join(scripts)
        case Root(body):
            return rf"\sqrt{{{_write(body)}}}"
        case Fence(left, body, right):
            left, right = _COMMANDS.get(left, left), _COMMANDS.get(right, right)
            if is_tall(body) or left == right:
                return rf"\left{left}{_write(body)}\right{right}"
            return left + _write(body) + right
    return _grid(box)


def _grid(grid: Grid) -> str:
    tall = any(is_tall(cell) for cells in grid.rows for cell in cells)
    rows = [" & ".join(_cell(cell, grid) for cell in cells) for cells in grid.rows]
    if grid.kind == "lines":
        rows = [f"& {line}" for line in rows]
    body = (r" \\[6pt] " if tall else r" \\[2pt] ").join(rows)
    if grid.kind != "matrix":
        return rf"\begin{{aligned}} {body} \end{{aligned}}"
    columns = len(grid.rows[0]) if grid.rows else 0
    name, layout = ("array", f"{{{'c' * columns}}}") if columns > _MOST_COLUMNS else ("matrix", "")
    return rf"\begin{{{name}}}{layout} {body} \end{{{name}}}"


def _cell(cell: Box, grid: Grid) -> str:
    if grid.kind == "matrix" and is_tall(cell):
        # A matrix would set its fractions in small type.
        return rf"\displaystyle {_write(cell)}"
    return _write(cell)
