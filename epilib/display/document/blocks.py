"""What a result says, as blocks that any writer can render.

A `str` is always text, and each writer escapes it. Maths stays SymPy until a writer sets it.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import singledispatch
from typing import Any

import sympy as sp

from epilib.display.document.prose import Prose, equations, listed, prose
from epilib.display.maths.boxes import COLUMN, is_tall, width
from epilib.display.maths.typeset import typeset
from epilib.shown import Shown


class Heading:
    def __init__(self, *parts: Any) -> None:
        self.text = prose(*parts)


class Paragraph:
    def __init__(self, *parts: Any) -> None:
        self.text = prose(*parts)


class Aside(Paragraph):
    """A paragraph in small type, where a writer has one."""


class Formulas:
    """Displayed maths. Each line is an `Equation`, or a lone formula, condition or matrix."""

    def __init__(self, *lines: Any) -> None:
        self.lines = lines


class Table:
    """Each cell is a part of a paragraph, or a tuple of parts."""

    def __init__(self, header: Iterable[Any], rows: Iterable[Iterable[Any]]) -> None:
        self.header: tuple[Prose, ...] = tuple(map(prose, header))
        self.rows: tuple[tuple[Prose, ...], ...] = tuple(tuple(map(prose, cells)) for cells in rows)


@dataclass(frozen=True)
class Fold:
    """Detail that starts hidden."""

    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Panel:
    """Blocks set apart from the text, which a link can point to. `anchor` has letters, digits and hyphens."""

    anchor: str
    blocks: Sequence[Block]
    #: For a finding, a key of `prose.MARKS`.
    outcome: str = ""


#: The width of the column in CSS pixels, of which there are 100 to a figure's inch.
WIDTH = 660


@dataclass(frozen=True)
class Picture:
    """A PNG, drawn at twice the `width` in CSS pixels at which it is meant to be shown."""

    png: bytes
    width: int
    alt: str
    caption: Prose


Block = Heading | Paragraph | Formulas | Table | Fold | Panel | Picture


@dataclass(frozen=True)
class Passage(Shown):
    """Blocks that show themselves. `states` sets the order of the factors in their formulas."""

    blocks: Sequence[Block]
    states: Sequence[sp.Symbol] = ()


def where(names: Mapping[Any, Any], word: str = "where") -> list[Block]:
    """What the abbreviations in the formulas above stand for: in a sentence, if they are all short."""
    set_out = [typeset(formula) for formula in names.values()]
    if any(is_tall(box) or width(box) > COLUMN / 2.5 for box in set_out):
        return [Paragraph(word), Formulas(*equations(names))]
    return [Paragraph(word, " ", listed(equations(names)), ".")] if names else []


@singledispatch
def blocks(result: object) -> list[Block]:
    """What the result says. Each type of result registers its own."""
    raise TypeError(f"epilib cannot display a {type(result).__name__}")


@blocks.register
def _(passage: Passage) -> list[Block]:
    return list(passage.blocks)
