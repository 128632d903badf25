"""A value at a point: exactly, in any type of number, or at many points in floats."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from math import prod
from typing import Any

import flint
import numpy as np
import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational, Poly, Ratio

#: Each variable's value, by its place in the ring.
Values = Sequence[Any] | Mapping[int, Any]


@cache
def _rational_context(context: Any) -> Any:
    """FLINT takes longer to find this than to evaluate a short polynomial."""
    return flint.fmpq_mpoly_ctx.get(context.names(), context.ordering())


def _over_rationals(poly: Poly) -> Any:
    """The polynomial, in a form that can be called with a rational value for every variable of the ring."""
    return flint.fmpq_mpoly(poly, _rational_context(poly.context()))


def exact_value(poly: Poly, values: Sequence[Any]) -> Any:
    """At a rational value for every variable of the ring."""
    return _over_rationals(poly)(*values)


def exact_ratio(ratio: Ratio, values: Sequence[Any]) -> Any:
    return exact_value(ratio.num, values) / exact_value(ratio.den, values)


def ratio_function(ratio: Ratio) -> Callable[[Sequence[Any]], Any]:
    """As `exact_ratio`, made ready for many points."""
    if ratio.num.is_zero():
        return lambda _: flint.fmpq(0)
    num, den = _over_rationals(ratio.num), _over_rationals(ratio.den)
    if ratio.den.is_one():
        return lambda values: num(*values)
    return lambda values: num(*values) / den(*values)


def formula_value(formula: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """As `formula.xreplace(values)`. Where every part is then a rational number, FLINT is far quicker."""
    known: dict[sp.Expr, Any] = {}

    def value(part: sp.Expr) -> Any:
        if part not in known:
            known[part] = computed(part)
        return known[part]

    def computed(part: sp.Expr) -> Any:
        if part in values:
            part = values[part]
            if not isinstance(part, sp.Rational):
                raise NotRational
        if part.is_Rational:
            return flint.fmpq(part.p, part.q)
        if part.is_Add or part.is_Mul:
            return (sum if part.is_Add else prod)(map(value, part.args))
        if part.is_Pow and part.exp.is_Integer:
            power = value(part.base) ** abs(part.exp.p)
            return power if part.exp.p >= 0 else 1 / power
        raise NotRational

    try:
        number = value(formula)
    except (NotRational, ZeroDivisionError):
        return sp.S(formula.xreplace(values))
    return sp.Rational(int(number.p), int(number.q))


def term_values(poly: Poly, values: Values, number: Callable[[int], Any] = flint.fmpq) -> Iterator[Any]:
    """Each term, at values such as balls or arrays. `number` turns a coefficient into their type."""
    for powers, coefficient in poly.terms():
        term = number(int(coefficient))
        for variable, power in enumerate(powers):
            if power:
                term = term * values[variable] ** int(power)
        yield term


def value_at(poly: Poly, values: Values, number: Callable[[int], Any] = flint.fmpq) -> Any:
    """The sum of `term_values`. Only the variables that occur need a value."""
    return sum(term_values(poly, values, number), number(0))


class FloatPoly:
    """A polynomial, for many columns of positive values at once, given by their logarithms."""

    def __init__(self, poly: Poly) -> None:
        size = poly.context().nvars()
        self.powers = np.array([[int(k) for k in m] for m in poly.monoms()], dtype=float).reshape(-1, size)
        terms = [int(c) for c in poly.coeffs()]
        self.signs = np.array([1.0 if c > 0 else -1.0 for c in terms])
        self.logs = np.array([float(flint.arb(abs(c)).log()) for c in terms])

    def terms(self, logs: np.ndarray) -> np.ndarray:
        return np.exp(self.powers @ logs + self.logs[:, None])

    def __call__(self, logs: np.ndarray) -> np.ndarray:
        return self.signs @ self.terms(logs)
