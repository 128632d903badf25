"""Identities between formulas, and what linear equations force."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

import sympy as sp

from epilib.analysis.proof_checker.arithmetic import Ring, Undefined, Unreadable, names_in


def vanishes(formula: sp.Expr) -> bool:
    """Whether it is 0 by algebra alone, with each part such as exp(x) as one more variable."""
    stand_ins = {part: sp.Dummy() for part in _opaque_parts(formula)}
    plain = formula.xreplace(stand_ins)
    return Ring(names_in([plain])).read(plain).is_zero()


def _opaque_parts(formula: sp.Expr) -> list[sp.Expr]:
    if formula.is_Add or formula.is_Mul or (formula.is_Pow and formula.exp.is_Integer):
        return [part for argument in formula.args for part in _opaque_parts(argument)]
    return [] if formula.is_Symbol or formula.is_Number or formula is sp.zoo else [formula]


def sign_by_terms(formula: sp.Expr) -> int | None:
    """Its sign at all positive values, if its terms show one."""
    try:
        return Ring(names_in([formula])).read(formula).plain_sign()
    except (Unreadable, Undefined):
        return None


def forced_values(zeros: Iterable[sp.Expr], unknowns: Sequence[sp.Symbol]) -> dict[sp.Symbol, sp.Expr]:
    """What some of the unknowns must be, in terms of the other names, where all these formulas are 0."""
    values: dict[sp.Symbol, sp.Expr] = {}
    # Short equations come first, so that a name that is 0 is gone before names are taken to be positive.
    waiting = sorted(zeros, key=lambda formula: len(formula.free_symbols))
    while found := _first_solvable([formula.xreplace(values) for formula in waiting], unknowns):
        place, x, value = found
        values = {name: earlier.xreplace({x: value}) for name, earlier in values.items()} | {x: value}
        del waiting[place]
    return values


def _first_solvable(
    zeros: Sequence[sp.Expr], unknowns: Collection[sp.Symbol]
) -> tuple[int, sp.Symbol, sp.Expr] | None:
    """a*x + b = 0 gives x = -b/a if a is not 0. And a is not 0 if b is not."""
    for place, formula in enumerate(zeros):
        numerator = sp.expand(sp.numer(sp.together(formula)))
        for x in unknowns:
            a = numerator.diff(x)
            if a == 0 or a.has(x):
                continue
            b = numerator.xreplace({x: sp.S.Zero})
            if sign_by_terms(a) or sign_by_terms(b):
                return place, x, -b / a
    return None


def with_zeros(formula: sp.Expr, zeros: Collection[sp.Symbol]) -> sp.Expr:
    """The formula with these names at 0. Every part of it must have a value there."""
    if formula in zeros:
        return sp.S.Zero
    arguments = tuple(with_zeros(argument, zeros) for argument in formula.args)
    if arguments == formula.args:
        return formula
    if formula.is_Pow and arguments[0] == 0:
        if sign_by_terms(arguments[1]) != 1:
            raise Undefined(f"{formula} has no value there")
        return sp.S.Zero
    value = formula.func(*arguments)
    if value in (sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise Undefined(f"{formula} has no value there")
    return value
