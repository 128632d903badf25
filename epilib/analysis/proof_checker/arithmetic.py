"""Polynomials with integer coefficients, their quotients, and determinants. All of it is exact."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import flint
import sympy as sp

from epilib.analysis.deadline import check_time, is_brief
from epilib.errors import LimitReached

Poly: TypeAlias = Any  # flint.fmpz_mpoly

#: The terms that a determinant's minors may hold together, and those on the shorter side of a fraction.
#: Beyond this FLINT takes gigabytes or minutes and cannot be interrupted, so a brief search gives up.
MOST_TERMS = 2_000_000


class Rejected(Exception):
    """A step of the proof does not follow. The message says which."""


class Unreadable(Rejected):
    """A formula is not a quotient of polynomials."""


class Undefined(Rejected):
    """A formula divides by zero."""


def require(truth: object, what: str) -> None:
    if not truth:
        raise Rejected(f"it is not shown that {what}")


def _fits(terms: int) -> None:
    if terms > MOST_TERMS and is_brief():
        raise LimitReached("the polynomials grew too large to check the proof")


def plain_sign(poly: Poly) -> int | None:
    """The sign that all terms share, which is the sign at all positive values. None if they differ."""
    numbers = poly.coeffs()
    if not numbers:
        return 0
    if min(numbers) > 0:
        return 1
    if max(numbers) < 0:
        return -1
    return None


def by_powers(poly: Poly, x: Poly) -> list[Poly]:
    """The coefficients of 1, x, x^2, ... for a variable x."""
    rest, lowest = divmod(poly, x)
    found = [lowest]
    while not rest.is_zero():
        rest, lowest = divmod(rest, x)
        found.append(lowest)
    return found


def factored(poly: Poly) -> tuple[int, list[tuple[Poly, int]]]:
    """A constant, and the irreducible factors with their powers. Each factor leads with a positive term."""
    check_time()
    # Over the rationals, because python-flint 0.9 overflows when it sorts large integer factors.
    constant, factors = flint.fmpq_mpoly(poly).factor()
    context = poly.context()
    whole = [(context.from_dict({m: c.p for m, c in f.terms()}), int(k)) for f, k in factors]
    product = context.constant(int(constant))
    for factor, power in whole:
        product *= factor**power
    require(product == poly, "the factors multiply to the polynomial")
    return int(constant), whole


def determinant(rows: Sequence[Sequence[Poly]]) -> Poly:
    """Laplace's expansion, built up from the last row, so that each minor is computed once."""
    zero = rows[0][0] * 0
    minors: dict[frozenset[int], Poly] = {frozenset(): zero + 1}
    for row in reversed(rows):
        larger: dict[frozenset[int], Poly] = {}
        held = 0
        for columns, minor in minors.items():
            check_time()
            for column, entry in enumerate(row):
                if column in columns or entry.is_zero():
                    continue
                place = sum(1 for other in columns if other < column)
                wider = columns | {column}
                before = larger.get(wider, zero)
                larger[wider] = before + (-1) ** place * entry * minor
                held += len(larger[wider]) - len(before)
                _fits(held)
        minors = larger
    return minors.get(frozenset(range(len(rows))), zero)


@dataclass(frozen=True)
class Fraction:
    """A quotient of polynomials in lowest terms, whose denominator leads with a positive term."""

    num: Poly
    den: Poly

    @staticmethod
    def of(num: Poly, den: Poly | None = None) -> Fraction:
        if den is None:
            return Fraction(num, num * 0 + 1)
        if den.is_one():
            return Fraction(num, den)
        if den.is_zero():
            raise Undefined("a formula divides by zero")
        _fits(min(len(num), len(den)))
        common = num.gcd(den) if den.leading_coefficient() > 0 else -num.gcd(den)
        return Fraction(num / common, den / common)

    def __add__(self, other: Fraction) -> Fraction:
        if self.den == other.den:
            return Fraction.of(self.num + other.num, self.den)
        return Fraction.of(self.num * other.den + other.num * self.den, self.den * other.den)

    def __neg__(self) -> Fraction:
        return Fraction(-self.num, self.den)

    def __sub__(self, other: Fraction) -> Fraction:
        return self + -other

    def __mul__(self, other: Fraction) -> Fraction:
        return Fraction.of(self.num * other.num, self.den * other.den)

    def __truediv__(self, other: Fraction) -> Fraction:
        return self * other**-1

    def __pow__(self, power: int) -> Fraction:
        if power < 0:
            return Fraction.of(self.den**-power, self.num**-power)
        return Fraction(self.num**power, self.den**power)

    def is_zero(self) -> bool:
        return bool(self.num.is_zero())

    def plain_sign(self) -> int | None:
        """Its sign at all positive values, if the terms above and below the line show it."""
        return plain_sign(self.num) if plain_sign(self.den) == 1 else None

    def at(self, x: Poly, value: Fraction) -> Fraction:
        """With a value in the place of the variable x."""
        above, below = by_powers(self.num, x), by_powers(self.den, x)
        degree = max(len(above), len(below)) - 1
        if degree == 0:
            return self
        return Fraction.of(homogenised(above, value, degree), homogenised(below, value, degree))


def homogenised(coefficients: Sequence[Poly], value: Fraction, degree: int) -> Poly:
    """The polynomial with these coefficients at the value, times the value's denominator to this degree."""
    check_time()
    return sum(c * value.num**k * value.den ** (degree - k) for k, c in enumerate(coefficients))


def cleared(row: Sequence[Fraction]) -> tuple[list[Poly], Poly]:
    """The numerators over the least common denominator, and that denominator."""
    common = row[0].den
    for entry in row[1:]:
        common *= entry.den / common.gcd(entry.den)
    return [entry.num * (common / entry.den) for entry in row], common


class Ring:
    """The polynomials in some SymPy symbols."""

    def __init__(self, symbols: Iterable[sp.Symbol]) -> None:
        self.symbols = tuple(dict.fromkeys(symbols))
        self.context = flint.fmpz_mpoly_ctx.get(("x", max(len(self.symbols), 1)), "lex")
        self.variable: dict[sp.Symbol, Poly] = dict(zip(self.symbols, self.context.gens(), strict=False))
        self._alone = {symbol: Fraction.of(x) for symbol, x in self.variable.items()}

    def number(self, num: int, den: int = 1) -> Fraction:
        return Fraction.of(self.context.constant(num), self.context.constant(den))

    def read(self, formula: sp.Expr, known: Mapping[sp.Expr, Fraction] | None = None) -> Fraction:
        """The formula as a fraction. `known` gives the value of any part that is not rational."""
        if known and formula in known:
            return known[formula]
        if formula in self._alone:
            return self._alone[formula]
        if formula.is_Rational:
            return self.number(formula.p, formula.q)
        if formula.is_Pow and formula.exp.is_Integer:
            return self.read(formula.base, known) ** int(formula.exp)
        if formula.is_Add or formula.is_Mul:
            result, *others = (self.read(part, known) for part in formula.args)
            for other in others:
                result = result + other if formula.is_Add else result * other
            return result
        if formula.has(sp.nan, sp.zoo):
            raise Undefined("a formula divides by zero")
        raise Unreadable(f"{formula} is not a quotient of polynomials in the proof's variables")

    def polynomial(self, formula: sp.Expr) -> Poly:
        fraction = self.read(formula)
        require(fraction.den.is_one(), "a formula is a polynomial with integer coefficients")
        return fraction.num


def names_in(formulas: Iterable[sp.Basic]) -> list[sp.Symbol]:
    """The symbols of some formulas, in a fixed order."""
    found: set[sp.Symbol] = set()
    for formula in formulas:
        found |= formula.free_symbols
    return sorted(found, key=lambda symbol: symbol.name)
