"""The signed terms of a right-hand side, which are the model's flows."""

from collections.abc import Collection, Iterable
from functools import lru_cache
from itertools import product
from math import prod

import sympy as sp

from epilib.errors import LimitReached
from epilib.model.model import Model

MOST_TERMS = 50_000


class UnitStep(sp.Function):
    """The slope of Max(x, 0), which has none at the kink. SymPy's is 1/2 there, the slope on neither side."""

    @classmethod
    def eval(cls, x: sp.Expr) -> sp.Expr | None:
        if x.is_zero or x is sp.nan:
            return sp.nan
        return sp.S.One if x.is_positive else sp.S.Zero if x.is_negative else None


def split_terms(formula: sp.Expr, model: Model) -> list[sp.Expr]:
    """Multiply out, keeping whole each (1 - p), each denominator and each sum like 1 - exp(-a*I)."""
    complements = {1 - p for p in model.fractions}

    def whole(part: sp.Expr) -> bool:
        return part in complements or any(
            isinstance(t.as_coeff_Mul()[1], sp.exp) and t.as_coeff_Mul()[0] < 0 for t in part.args
        )

    def split(part: sp.Expr, inside: bool) -> list[sp.Expr]:
        if part.is_Add and inside and -part in complements:
            return [sp.Mul(-1, -part, evaluate=False)]
        if part.is_Add and not (inside and whole(part)):
            return [term for summand in part.args for term in split(summand, False)]
        if part.is_Mul:
            choices = [split(f, True) for f in part.args]
            if prod(map(len, choices)) > MOST_TERMS:
                raise LimitReached("an equation has too many terms when it is multiplied out")
            return [sp.Mul(*choice) for choice in product(*choices)]
        return [part]

    # Adding them up again merges like terms and cancels opposite ones.
    merged: dict[sp.Expr, sp.Rational] = {}
    for term in split(formula, False):
        coefficient, rest = term.as_coeff_Mul()
        merged[rest] = merged.get(rest, 0) + coefficient
    return [c * rest for rest, c in merged.items() if c != 0]


def is_negative(term: sp.Expr) -> bool:
    return bool(term.as_coeff_Mul()[0] < 0)


def zeroed(formula: sp.Expr, states: Iterable[sp.Symbol]) -> sp.Expr:
    """The formula with these states at 0. It holds nan or zoo if it is not defined there."""
    return _zeroed(formula, frozenset(states))


@lru_cache(maxsize=4096)
def _zeroed(formula: sp.Expr, states: frozenset[sp.Symbol]) -> sp.Expr:
    result = formula.xreplace(dict.fromkeys(states, sp.S.Zero))
    if kinks := [k for k in result.atoms(sp.Min, sp.Max, UnitStep) if not formula.has(k)]:
        result = result.xreplace({kink: _settled(kink) for kink in kinks})
    # SymPy leaves 0**p alone, since it does not know that p is positive.
    powers = [p for p in result.atoms(sp.Pow) if p.base == 0 and evidently_positive(p.exp)]
    return result.xreplace(dict.fromkeys(powers, sp.S.Zero)) if powers else result


def _settled(kink: sp.Expr) -> sp.Expr:
    """Min(0, k), Max(0, k) and their slopes, where the shape of k shows its sign."""
    step = isinstance(kink, UnitStep)
    others = kink.args[:1] if step else [a for a in kink.args if a != 0]
    side = next((s for s in (1, -1) if len(others) == 1 and evidently_positive(s * others[0])), None)
    if side is None:
        return kink
    return kink.func(side) if step else others[0] if kink.func(0, side) != 0 else sp.S.Zero


def undefined(formula: sp.Basic) -> bool:
    return bool(formula.has(sp.nan, sp.zoo, sp.oo, -sp.oo))


def evidently_positive(formula: sp.Expr, model: Model | None = None) -> bool:
    """Whether its shape alone makes it positive when all its symbols are."""
    if formula.is_Symbol or isinstance(formula, sp.exp):
        return True
    if formula.is_Number:
        return bool(formula.is_positive)
    if formula.is_Pow:
        return evidently_positive(formula.base, model)
    if formula.is_Add and model is not None and model.fractions and 1 - formula in model.fractions:
        return True
    if formula.is_Add:
        others = [term for term in formula.args if not evidently_positive(term, model)]
        return len(others) < len(formula.args) and all(_never_negative(term, model) for term in others)
    return formula.is_Mul and all(evidently_positive(factor, model) for factor in formula.args)


def _never_negative(term: sp.Expr, model: Model | None) -> bool:
    """Whether it is a product of squares, such as (a - b)^2, and of what is evidently positive."""
    for factor in sp.Mul.make_args(term):
        square = (
            factor.is_Pow and factor.exp.is_even and factor.exp > 0 and factor.base.is_rational_function()
        )
        if not (square or evidently_positive(factor, model)):
            return False
    return True


def needs(term: sp.Expr, states: Collection[sp.Symbol]) -> list[frozenset[sp.Symbol]]:
    """For each factor that can vanish, the states of which at least one must be positive for it not to."""
    found = []
    for part in sp.Mul.make_args(term):
        base, exponent = part.as_base_exp()
        if exponent.is_negative or not (inside := frozenset(x for x in part.free_symbols if x in states)):
            continue
        if base.is_Symbol and base in states:
            found.append(frozenset([base]))
        elif alone := [x for x in states if x in inside and zeroed(part, [x]) == 0]:
            found += [frozenset([x]) for x in alone]
        elif zeroed(part, inside) == 0:
            found.append(inside)
    return found
