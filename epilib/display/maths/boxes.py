"""The shape of a typeset formula, from which LaTeX or MathML is written, and its width on the page."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Glyph:
    """Unicode text. A letter is italic, a word upright, a mark unspaced, and `tall` a large bracket.

    `tex` is ready-made LaTeX, which never comes from a model file.
    """

    kind: Literal[
        "letter", "word", "number", "operator", "relation", "comma", "mark", "tall", "space", "text", "tex"
    ]
    text: str


@dataclass(frozen=True)
class Row:
    items: tuple[Box, ...]


@dataclass(frozen=True)
class Fraction:
    top: Box
    bottom: Box


@dataclass(frozen=True)
class Scripts:
    base: Box
    below: Box | None = None
    above: Box | None = None


@dataclass(frozen=True)
class Root:
    body: Box


@dataclass(frozen=True)
class Fence:
    left: str
    body: Box
    right: str


@dataclass(frozen=True)
class Grid:
    """A centred matrix, lines flush left, or pairs of cells that meet at a relation."""

    kind: Literal["matrix", "lines", "aligned"]
    rows: tuple[tuple[Box, ...], ...]


Box = Glyph | Row | Fraction | Scripts | Root | Fence | Grid

PLUS, MINUS, TIMES = (Glyph("operator", sign) for sign in "+−×")
COMMA, QUAD, THIN = Glyph("comma", ","), Glyph("space", "\u2003"), Glyph("space", "\u2009")

#: The width of the book's column, less a margin, in the 17.6 px ems of its maths.
COLUMN = 36.0

# Widths in ems, from TeX's fonts, rounded up. Other lower-case letters are under 0.58 and capitals under 0.8.
_ITALIC = {"m": 0.88, "w": 0.72, "M": 1.06, "W": 1.05, "N": 0.89, "H": 0.89, "K": 0.89, "X": 0.86}
_ITALIC |= {"D": 0.83, "I": 0.51, "S": 0.65, "i": 0.35, "μ": 0.61, "α": 0.64, "ψ": 0.66, "ω": 0.63, "φ": 0.66}
_SIGNS = {"operator": 1.23, "relation": 1.34, "comma": 0.45, "tall": 0.75}
_MARKS = {"(": 0.46, ")": 0.46, "\u2003": 1.0, "\u2009": 0.17, "∗": 0.5, "/": 0.5, "⋯": 1.2}


def row(*items: Box) -> Box:
    """The items side by side, with rows among them merged."""
    flat = tuple(x for item in items for x in (item.items if isinstance(item, Row) else (item,)))
    return flat[0] if len(flat) == 1 else Row(flat)


def joined(boxes: list[Box], *between: Box) -> Box:
    return row(*(x for k, box in enumerate(boxes) for x in ((*between, box) if k else (box,))))


def width(box: Box | None) -> float:
    """An estimate in ems that errs on the wide side."""
    match box:
        case Glyph("letter", text):
            return _ITALIC.get(text, 0.8 if text.isupper() else 0.58)
        case Glyph("tex", text):
            return 0.7 * len(re.sub(r"[\s{}^_]", "", re.sub(r"\\[A-Za-z]+", "x", text)))
        case Glyph("word" | "number" | "text", text):
            return sum(0.52 if c.isascii() and not c.isupper() and c not in "mw" else 0.85 for c in text)
        case Glyph(kind, text):
            return _SIGNS.get(kind) or _MARKS.get(text, 0.8)
        case Row(items):
            return sum(map(width, items))
        case Fraction(top, bottom):
            return max(width(top), width(bottom)) + 0.45
        case Scripts(base, below, above):
            return width(base) + 0.71 * max(width(below), width(above)) + 0.08
        case Root(body):
            return width(body) + 1.1
        case Fence(_, body, _):
            return width(body) + (1.85 if is_tall(body) else 0.8)
        case Grid(kind, rows):
            columns = [max(map(width, column)) for column in zip(*rows, strict=True)]
            return sum(columns) + (len(columns) - 1 if kind == "matrix" else 0)
    return 0.0


def is_tall(box: Box) -> bool:
    """Whether brackets round it have to grow."""
    match box:
        case Row(items):
            return any(map(is_tall, items))
        case Scripts(body) | Root(body) | Fence(_, body, _):
            return is_tall(body)
    return isinstance(box, Fraction | Grid)
