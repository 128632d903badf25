"""The coefficients of a polynomial, however it is given."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import dropwhile
from numbers import Real
from typing import Any

import sympy as sp

from epilib.analysis.algebra.polynomials import Ratio, coefficients, symbols_in
from epilib.analysis.algebra.radicals import Field
from epilib.analysis.formulas.terms import undefined
from epilib.analysis.structure.jacobian import Characteristic
from epilib.errors import ModelError
from epilib.model.scope import free_formula
from epilib.model.values import exact

MOST_DEGREE = 100
_USUAL_VARIABLES = ("s", "lambda", "x")


def read_polynomial(polynomial: Any, variable: str | sp.Symbol | None) -> tuple[sp.Symbol, list[sp.Expr]]:
    """The variable, and the coefficients from the highest power that is there."""
    x = None if variable is None else _formula(variable)
    if x is not None and not x.is_Symbol:
        raise ModelError(f"the variable must be a name, not {variable}")
    if isinstance(polynomial, Characteristic):
        x, polynomial = x or polynomial.variable, polynomial.polynomial
    if isinstance(polynomial, sp.Poly):
        x, polynomial = x or polynomial.gens[0], polynomial.as_expr()
    if isinstance(polynomial, Iterable) and not isinstance(polynomial, str):
        found = list(map(_formula, polynomial))
        taken = symbols_in(found)
        x = x or next((y for y in map(sp.Symbol, _USUAL_VARIABLES) if y not in taken), sp.Dummy("s"))
        _limit(len(found) - 1)
    else:
        formula = _formula(polynomial)
        x = next((y for y in formula.free_symbols if y.name == x.name), x) if x else _variable(formula)
        _limit(_degree(formula, x))
        found = _coefficients(formula, x)
    if any(c.has(sp.I) or (c.is_number and c.is_real is False) for c in found):
        raise ModelError("the Routh table needs real coefficients")
    found = list(dropwhile(lambda c: not Field([c])(c), found))
    if not found:
        raise ModelError("the polynomial is zero, so every number is a root")
    if len(found) == 1:
        raise ModelError(f"the polynomial is a constant, so it has no roots in {x}")
    return x, found


def _formula(given: Any) -> sp.Expr:
    if isinstance(given, str):
        # The name in "p(s) = ..." is no part of the polynomial.
        sides = re.sub(r"^\s*[^\W\d]\w*\s*\(\s*\\?\w+\s*\)\s*=(?!=)", "", given).replace("==", "=").split("=")
        if len(sides) > 2:
            raise ModelError("the polynomial has more than one equals sign")
        given = free_formula(sides[0], _USUAL_VARIABLES)
        given -= free_formula(sides[1], _USUAL_VARIABLES) if sides[1:] else 0
    elif isinstance(given, sp.Eq):
        given = given.lhs - given.rhs
    elif isinstance(given, Real):
        given = exact(given, "a coefficient")
    if not isinstance(given, sp.Expr) or undefined(given):
        raise ModelError(f"cannot use {given} in a polynomial")
    return given.xreplace({x: exact(float(x), "a coefficient") for x in given.atoms(sp.Float)})


def _limit(degree: float) -> None:
    if degree > MOST_DEGREE:
        raise ModelError(f"the polynomial has degree {degree}, and the limit is {MOST_DEGREE}")


def _degree(formula: sp.Expr, x: sp.Symbol) -> int:
    """An upper bound, found without multiplying out."""
    if formula == x or not formula.has(x):
        return int(formula == x)
    if formula.is_Add or formula.is_Mul:
        degrees = [_degree(part, x) for part in formula.args]
        return max(degrees) if formula.is_Add else sum(degrees)
    if formula.is_Pow and formula.exp.is_Integer and formula.exp > 0:
        return _degree(formula.base, x) * int(formula.exp)
    raise ModelError(f"this is not a polynomial in {x}, because of {formula}")


def _variable(formula: sp.Expr) -> sp.Symbol:
    """The usual name of highest degree, unless it is linear beside a power of another name."""
    names = symbols_in([formula])
    if len(names) < 2:
        return names[0] if names else sp.Symbol("s")
    degrees = {x: _degree(formula, x) for x in names if formula.is_polynomial(x)}
    usual = [x for x in names if x.name in _USUAL_VARIABLES]
    highest = max((degrees.get(x, 0) for x in usual or names), default=0)
    best = [x for x in usual or names if degrees.get(x, 0) == highest]
    if len(best) > 1 or highest == 1 < max(degrees.values()):
        raise ModelError(f"say which of {', '.join(map(str, names))} is the variable of the polynomial")
    return best[0]


def _coefficients(formula: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """Coefficients that are already collected keep the form they were given in."""
    found: list[list[sp.Expr]] = [[] for _ in range(_degree(formula, x) + 1)]
    tangled = []
    for term in sp.Add.make_args(formula):
        coefficient, rest = term.as_independent(x, as_Add=False)
        if rest.is_number or rest.as_base_exp()[0] == x:
            found[_degree(rest, x)].append(coefficient)
        else:
            tangled.append(term)
    if tangled:
        field = Field(tangled)
        ratio = field(sp.Add(*tangled)).ratio
        for power, c in enumerate(coefficients(ratio.num, field.names.index(x))):
            found[power].append(field.element(Ratio.of(c, ratio.den)).formula)
    return [sp.Add(*parts) for parts in reversed(found)]
