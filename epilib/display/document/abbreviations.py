"""Short names for the long parts of formulas."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import sympy as sp

from epilib.analysis.algebra.polynomials import fresh
from epilib.analysis.formulas.gathering import times
from epilib.analysis.formulas.shorthand import exit_rates
from epilib.display.document.blocks import Block, Formulas, Paragraph, Table, where
from epilib.display.document.prose import Equation
from epilib.display.maths.boxes import width
from epilib.display.maths.typeset import ByPowers, typeset
from epilib.model.model import Model

#: What is narrower than this, in ems, reads better in full.
_SHORT = 16.0


def shortened(made: list[Block], model: Model) -> list[Block]:
    """The blocks with the model's exit rates named, if a formula in them is long, and then those names."""
    names = {total: name for name, total in exit_rates(model).items()}
    names |= {-total: -name for total, name in names.items()}
    formulas: list[Any] = []
    used: set[sp.Symbol] = set()
    present: set[sp.Symbol] = set()

    def short(x: Any) -> Any:
        if isinstance(x, Equation):
            # The model's own name for a sum is not to be explained by itself.
            defines_a_name = any(isinstance(y, sp.Basic) and y in names.values() for y in x.sides)
            return x if defines_a_name else Equation(*map(short, x.sides))
        if isinstance(x, tuple):
            return tuple(map(short, x))
        if isinstance(x, sp.Rel):
            return x.func(*short(x.args), evaluate=False)
        if not isinstance(x, sp.Expr | sp.MatrixBase):
            return x
        formulas.append(x)
        present.update(x.free_symbols - set(model.definitions))
        shorter = _renamed(x, names)
        used.update(shorter.free_symbols - x.free_symbols)
        return shorter

    def block(b: Block) -> Block:
        if isinstance(b, Table):
            return Table(b.header, short(b.rows))
        return Formulas(*short(b.lines)) if isinstance(b, Formulas) else b

    changed = list(map(block, made))
    # A paper may have a k1 of its own, which means something else.
    clash = {typeset(x) for x in used} & {typeset(x) for x in present}
    if clash or all(width(typeset(x)) <= _SHORT for x in formulas):
        return made
    continues = any(isinstance(b, Paragraph) and b.text == ("where",) for b in made[-2:])
    meanings = {name: total for total, name in names.items() if name in used}
    return changed + where(meanings, "with" if continues else "where")


def _renamed(x: Any, names: dict[sp.Expr, sp.Expr]) -> Any:
    if not isinstance(x, sp.Mul):
        return x.xreplace(names)
    # A half that stands before a sum stays there.
    return times(*(factor.xreplace(names) for factor in x.args))


def lettered(
    x: sp.Symbol, coefficients: Sequence[sp.Expr], taken: Iterable[sp.Symbol]
) -> tuple[ByPowers, dict[sp.Symbol, sp.Expr]]:
    """The polynomial, with a letter for each coefficient if it is long, and what the letters stand for."""
    polynomial = ByPowers(x, *coefficients)
    if width(typeset(polynomial)) <= _SHORT + 2:
        return polynomial, {}
    stem = next(iter(fresh("abcqpw", [*taken, *polynomial.free_symbols]))).name.rstrip("_0123456789")
    names = {sp.Symbol(f"{stem}_{k}"): c for k, c in enumerate(coefficients)}
    short = [c if c.is_Integer else name for name, c in names.items()]
    return ByPowers(x, *short), {name: c for name, c in names.items() if not c.is_Integer}
