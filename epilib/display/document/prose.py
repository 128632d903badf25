"""A line of text with maths in it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from epilib.display.maths.typeset import tex


@dataclass(frozen=True)
class Strong:
    text: str


#: The sign and the colour of each outcome. White text on each colour has a contrast above 5.
MARKS = {
    "holds": ("✓", "#00755a"),
    "fails": ("✗", "#b8420a"),
    "undecided": ("?", "#6a5aa8"),
    "unreadable": ("○", "#666c75"),
    "fitted": ("≈", "#1c6a9e"),
}


@dataclass(frozen=True)
class Badge(Strong):
    """Words that give an outcome, a key of `MARKS`. A writer that has no colours sets them as `Strong`."""

    outcome: str


@dataclass(frozen=True)
class Link:
    text: str
    target: str


class Equation:
    """Sides joined by =, none of them evaluated. A side is a formula, number, matrix or tuple."""

    def __init__(self, *sides: Any) -> None:
        self.sides = sides


#: Each part is text (`str`, `Strong`, `Link`) or else maths (SymPy, a number, `Equation`, `Notation`).
Prose = tuple[Any, ...]


def prose(*parts: Any) -> Prose:
    """The parts in one flat tuple, with neighbouring text joined."""
    flat: list[Any] = []
    for part in parts:
        for piece in prose(*part) if isinstance(part, tuple | list) else (part,):
            if isinstance(piece, str) and flat and isinstance(flat[-1], str):
                flat[-1] += piece
            elif not (isinstance(piece, str) and not piece):
                flat.append(piece)
    return tuple(flat)


def is_maths(part: Any) -> bool:
    return not isinstance(part, str | Strong | Link)


def listed(items: Iterable[Any], last: str = " and ") -> Prose:
    """The items as a sentence lists them: a, b and c."""
    items = list(items)
    return prose(
        *((("" if k == 0 else last if k == len(items) - 1 else ", "), x) for k, x in enumerate(items))
    )


def equations(formulas: Mapping[Any, Any]) -> list[Equation]:
    return [Equation(name, formula) for name, formula in formulas.items()]


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number} {noun if number == 1 else plural or noun + 's'}"


def authored(text: Any) -> Prose:
    """A notebook author's words, in which $...$ is LaTeX. Never for text from a model file."""
    if not isinstance(text, str):
        return prose(*map(authored, text)) if isinstance(text, tuple | list) else (text,)
    pieces = re.split(r"\$([^$]+)\$", text)
    return prose(*(tex(piece) if k % 2 else piece for k, piece in enumerate(pieces)))


def one_line(text: str) -> str:
    """The text without line breaks or control characters."""
    if text.isprintable() and "  " not in text:
        return text
    return "".join(filter(str.isprintable, re.sub(r"\s+", " ", text)))


def split_names(names: str | sp.Basic | Iterable[Any]) -> list[Any]:
    """The items of a list, or the names in a string such as "S I"."""
    if isinstance(names, str):
        return list(names.replace(",", " ").split())
    return [names] if isinstance(names, sp.Basic) else list(names)
