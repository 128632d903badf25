"""Formulas and small tables for a notebook's author."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import sympy as sp

from epilib.display.document.blocks import Block, Fold, Formulas, Paragraph, Passage, Table, blocks
from epilib.display.document.prose import Equation, authored, is_maths, listed
from epilib.display.maths.digits import DIGITS, NOISE, rounded
from epilib.display.maths.typeset import Notation, tex
from epilib.errors import ModelError
from epilib.model.model import Model
from epilib.shown import Shown

_NAME = re.compile(r"[^\W\d]\w*(\^?\*)?")


def show(*items: Any, model: Model | None = None, digits: int = DIGITS, fold: str = "") -> Passage:
    """Formulas, conditions, matrices, sentences and results, one under another and fitted to the column.

    A dictionary gives one equation an entry. Its key is a formula, a name such as `"R0"` or `"S*"`, or LaTeX.
    A list as its value is a chain of equal sides, and a tuple is a point. A string alone is a sentence, in
    which ``$...$`` is LaTeX. With `model`, its states come last in each product, in their order. With
    `fold`, everything starts hidden under that title.

    >>> import epilib
    >>> import sympy as sp
    >>> beta, gamma = sp.symbols("beta gamma")
    >>> print(epilib.show({"R0": [beta / gamma, 2 / 3]}, beta > gamma))
      R0 = beta/gamma = 0.6667
      beta > gamma
    """
    made: list[Block] = []
    for item in items:
        if isinstance(item, Shown):
            made += blocks(item)
        elif isinstance(item, str):
            made.append(Paragraph(authored(item)))
        elif made and isinstance(last := made[-1], Formulas):
            made[-1] = Formulas(*last.lines, *_lines(item, digits))
        else:
            made.append(Formulas(*_lines(item, digits)))
    return Passage([Fold(fold, made)] if fold else made, model.states if model else ())


def table(
    header: Iterable[Any], rows: Iterable[Iterable[Any]], *, model: Model | None = None, digits: int = DIGITS
) -> Passage:
    """A small table of text, numbers and formulas.

    In text, ``$...$`` is LaTeX. True and False read yes and no. A tuple joins text and maths in one cell,
    and a list is set with commas.

    >>> import epilib
    >>> print(epilib.table(["state", "peak"], [["I", 1 / 3]]))
    state  peak
    -----  ------
    I      0.3333
    """
    titles = [_cell(title, digits) for title in header]
    cells = [[_cell(x, digits) for x in row] for row in rows]
    for number, row in enumerate(cells, 1):
        if len(row) != len(titles):
            raise ModelError(f"row {number} of the table has {len(row)} cells, and the header {len(titles)}")
    return Passage([Table(titles, cells)], model.states if model else ())


def _lines(item: Any, digits: int) -> list[Any]:
    if isinstance(item, Mapping):
        return [
            Equation(
                *(_maths(side, digits) for side in (key, *(value if isinstance(value, list) else [value])))
            )
            for key, value in item.items()
        ]
    if isinstance(item, list) or isinstance(item, tuple) and all(isinstance(x, sp.Rel) for x in item):
        return [line for x in item for line in _lines(x, digits)]
    return [_maths(item, digits)]


def _cell(x: Any, digits: int) -> Any:
    if x is None:
        return ""
    if isinstance(x, bool | np.bool_ | sp.logic.boolalg.BooleanAtom):
        return "yes" if x else "no"
    if isinstance(x, tuple | list):
        parts = [_cell(part, digits) for part in x]
        return listed(parts, ", ") if isinstance(x, list) else parts
    return authored(x) if isinstance(x, str) else _maths(x, digits) if is_maths(x) else x


def _maths(x: Any, digits: int) -> Any:
    if isinstance(x, Notation):
        return x
    if isinstance(x, str):
        return sp.Symbol(x) if _NAME.fullmatch(x) else tex(x.strip("$"))
    if isinstance(x, bool | np.bool_):
        return sp.true if x else sp.false
    if isinstance(x, np.ndarray):
        x = sp.Matrix(x) if x.ndim == 2 else x.tolist()
    if isinstance(x, tuple | list):
        return tuple(_maths(part, digits) for part in x)
    if isinstance(x, sp.Basic | sp.MatrixBase):
        return x.xreplace({n: rounded(n, digits, NOISE) for n in x.atoms(sp.Float)})
    if isinstance(x, numbers.Rational):
        return sp.Rational(int(x.numerator), int(x.denominator))
    if isinstance(x, numbers.Complex):
        return rounded(complex(x), digits, NOISE)
    raise ModelError(f"cannot show a {type(x).__name__}: give a formula, a condition, a matrix or a number")
