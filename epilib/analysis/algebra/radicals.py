"""Exact arithmetic on formulas that may hold square roots, and functions taken as symbols of their own."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import sympy as sp

from epilib.analysis.algebra.polynomials import Poly, Ratio, Ring, coefficients
from epilib.analysis.deadline import check_time


class Field:
    """The rational functions of all that occurs in some formulas. An element that tests as zero is zero."""

    def __init__(self, formulas: Iterable[sp.Expr]) -> None:
        self._symbols: dict[sp.Expr, sp.Symbol] = {}
        self._squares: dict[sp.Symbol, sp.Expr] = {}
        for formula in formulas:
            self._rational(formula)
        #: What each variable of the ring stands for.
        self.names = sorted(self._symbols, key=sp.default_sort_key)
        self.ring = Ring(self._symbols[name] for name in self.names)

    def __call__(self, formula: sp.Expr) -> Element:
        return self.element(self.ring.ratio(self._rational(formula)))

    def element(self, ratio: Ratio) -> Element:
        """With no square of a root, and no root in the denominator. Outer roots come first."""
        check_time()
        for root, square in reversed(self._squares.items()):
            variable, value = self.ring.index[root], self.ring.ratio(square)
            (a, b), (c, d) = (_halves(poly, variable, value) for poly in (ratio.num, ratio.den))
            x, norm = self.ring.ratio(root), c * c - d * d * value
            if d.num.is_zero() or norm.num.is_zero():
                ratio = (a + b * x) / (c + d * x)
            else:
                ratio = (a * c - b * d * value + (b * c - a * d) * x) / norm
        return Element(self, ratio)

    def _rational(self, formula: sp.Expr) -> sp.Expr:
        if formula.is_Rational:
            return formula
        if formula.is_Add or formula.is_Mul:
            return formula.func(*map(self._rational, formula.args))
        if formula.is_Pow and formula.exp.is_Integer:
            return self._rational(formula.base) ** formula.exp
        if formula.is_Pow and (2 * formula.exp).is_Integer:
            # Prime by prime, so that sqrt(2)*sqrt(3) - sqrt(6) is seen to be zero.
            base = formula.base
            parts = sp.factorint(base, limit=10_000) if base.is_Integer else {base: 1}
            return sp.Mul(*(self._root(sp.S(part)) ** k for part, k in parts.items())) ** (2 * formula.exp)
        return self._symbols.setdefault(formula, sp.Dummy())

    def _root(self, base: sp.Expr) -> sp.Symbol:
        square = self._rational(base)
        root = self._symbols.setdefault(sp.sqrt(base), sp.Dummy())
        self._squares.setdefault(root, square)
        return root


def _halves(poly: Poly, variable: int, square: Ratio) -> tuple[Ratio, Ratio]:
    """a and b such that the polynomial is a + b*x, where x^2 is `square`."""
    halves = [Ratio.of(poly * 0)] * 2
    for k, c in enumerate(coefficients(poly, variable)):
        halves[k % 2] += Ratio.of(c) * square ** (k // 2)
    return halves[0], halves[1]


@dataclass(frozen=True)
class Element:
    field: Field
    ratio: Ratio

    def __bool__(self) -> bool:
        return not self.ratio.num.is_zero()

    def __neg__(self) -> Element:
        return Element(self.field, -self.ratio)

    def __sub__(self, other: Element) -> Element:
        return self.field.element(self.ratio - other.ratio)

    def __mul__(self, other: Element | int) -> Element:
        factor = other.ratio if isinstance(other, Element) else self.field.ring.ratio(sp.Integer(other))
        return self.field.element(self.ratio * factor)

    def __truediv__(self, other: Element) -> Element:
        return self.field.element(self.ratio / other.ratio)

    @property
    def formula(self) -> sp.Expr:
        return self.field.ring.factored(self.ratio, self.field.names)
