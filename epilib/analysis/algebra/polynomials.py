"""Exact polynomials and rational functions: FLINT does the work, and SymPy is what readers see."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from collections.abc import Set as AbstractSet
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from math import isqrt
from typing import Any, TypeAlias

import flint
import sympy as sp

from epilib.analysis.algebra.expansion import expansion
from epilib.analysis.deadline import check_time, spend
from epilib.errors import LimitReached, NotApplicable

Poly: TypeAlias = Any  # flint.fmpz_mpoly

# One FLINT call cannot be interrupted, so what goes into it is bounded instead.
MOST_PRODUCTS = 150_000_000
MOST_TERMS = 3_000_000
#: A product of more pairs of terms is first tried on a slice.
MOST_UNCHECKED = 5 * MOST_TERMS
MOST_FACTORED = 30_000
MOST_REMEMBERED = 2_000
MOST_FACTORED_DEGREE = 400
#: A product of fewer pairs of terms, or a gcd of fewer terms, is too quick to count against any limit.
FEW_PAIRS, FEW_TERMS = 10_000, 200
#: Factoring, and a gcd, cost about this many products for each term.
FACTORING_WORK, GCD_WORK = 1_000, 100


class NotRational(NotApplicable):
    """The formula is not a ratio of polynomials."""


def _too_large() -> LimitReached:
    return LimitReached("the polynomials grew too large")


def product(a: Poly, b: Poly) -> Poly:
    pairs = len(a) * len(b)
    if pairs > FEW_PAIRS:
        check_time()
        spend(pairs)
        if pairs > MOST_PRODUCTS or (pairs > MOST_UNCHECKED and _mostly_distinct(a, b)):
            raise _too_large()
    result = a * b
    if len(result) > MOST_TERMS:
        raise _too_large()
    return result


def _mostly_distinct(a: Poly, b: Poly) -> bool:
    """Whether so few terms of a*b will merge that it would not fit in memory, judged from a slice of it."""
    short, long = sorted((a, b), key=len)
    head = short.context().from_dict({short.monomial(k): 1 for k in range(len(short) // 10 + 1)})
    return len(head * long) > MOST_TERMS // 2


def power(base: Poly, exponent: int) -> Poly:
    result = base.context().constant(1)
    for _ in range(exponent):
        result = product(result, base)
    return result


def factor(poly: Poly) -> tuple[int, list[tuple[Poly, int]]]:
    """The constant, and the irreducible factors with their multiplicities."""
    check_time()
    if len(poly) > MOST_FACTORED or poly.total_degree() > MOST_FACTORED_DEGREE:
        raise _too_large()
    spend(FACTORING_WORK * len(poly))
    if len(poly) > MOST_REMEMBERED:
        return _factor(poly)
    constant, factors = _remembered(Key(poly))
    return constant, list(factors)


class Key:
    """Stands for a polynomial, which cannot be hashed."""

    def __init__(self, poly: Poly) -> None:
        self.poly = poly
        self._hash = hash((len(poly), poly.monomial(len(poly) // 2))) if len(poly) else 0

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: Any) -> bool:
        return self.poly.context() is other.poly.context() and bool(self.poly == other.poly)


@lru_cache(maxsize=256)
def _remembered(key: Key) -> tuple[int, list[tuple[Poly, int]]]:
    """A proof meets the same polynomials again with each seed and each sign."""
    return _factor(key.poly)


def _factor(poly: Poly) -> tuple[int, list[tuple[Poly, int]]]:
    if poly.is_constant():
        return int(poly.leading_coefficient()), []
    if (common := _cofactor(poly)) is not None:
        common *= 1 if poly.leading_coefficient() > 0 else -1
        constant, factors = _factor(common)
        return constant, [*factors, (poly / common, 1)]
    try:
        constant, factors = poly.factor()
    except OverflowError:
        # python-flint 0.9 cannot sort integer factors with large coefficients; rational ones it can.
        context = poly.context()
        constant, rational = flint.fmpq_mpoly(poly).factor()
        factors = [(context.from_dict({m: c.p for m, c in f.terms()}), k) for f, k in rational]
    return int(constant), [(f, int(k)) for f, k in factors]


def _cofactor(poly: Poly) -> Poly | None:
    """The gcd of the coefficients in some variable, if what is left without it is plainly irreducible.

    That takes a gcd or two, where FLINT takes one for each variable.
    """
    degrees = poly.degrees()
    if 1 in degrees:
        rest, slope = coefficients(poly, degrees.index(1))
        return slope.gcd(rest)
    if 2 not in degrees or len(poly) < FEW_TERMS:
        return None
    c, b, a = coefficients(poly, degrees.index(2))
    # If a quadratic splits, its discriminant is a square, and so is that at any whole numbers.
    point = range(2, 2 + len(degrees))
    discriminant = b(*point) ** 2 - 4 * a(*point) * c(*point)
    return None if discriminant >= 0 and isqrt(int(discriminant)) ** 2 == discriminant else a.gcd(c).gcd(b)


def sign(poly: Poly) -> int | None:
    """The sign that all terms share, and so the sign at all positive values. None when they differ."""
    terms = poly.coeffs()
    if not terms:
        return 0
    return 1 if min(terms) > 0 else -1 if max(terms) < 0 else None


def coefficients(poly: Poly, variable: int) -> list[Poly]:
    """The coefficients of the powers of one variable, lowest first."""
    x = poly.context().gen(variable)
    # Most are of degree 1, and a derivative is much quicker than a division.
    slope = poly.derivative(variable)
    if not slope.is_zero() and slope.derivative(variable).is_zero():
        return [poly - slope * x, slope]
    found = []
    while True:
        poly, low = divmod(poly, x)
        found.append(low)
        if poly.is_zero():
            return found


def substitute(poly: Poly, variable: int, value: Ratio) -> Poly:
    """The polynomial at a value, times the value's denominator to the polynomial's degree."""
    if poly.degrees()[variable] <= 0:
        return poly
    *lower, result = coefficients(poly, variable)
    scale = value.den
    for k, coefficient in enumerate(reversed(lower)):
        if k:
            scale = product(scale, value.den)
        result = product(result, value.num) + product(coefficient, scale)
    return result


@dataclass(frozen=True)
class Ratio:
    """A rational function in lowest terms, whose denominator leads with a positive term."""

    num: Poly
    den: Poly

    @staticmethod
    def of(num: Poly, den: Poly | None = None) -> Ratio:
        if den is None:
            return Ratio(num, num.context().constant(1))
        if den.is_zero():
            raise ZeroDivisionError("a formula divides by zero")
        if not den.is_one():
            if min(len(num), len(den)) > MOST_FACTORED:
                raise _too_large()
            if len(num) + len(den) > FEW_TERMS:
                spend(GCD_WORK * (len(num) + len(den)))
            common = num.gcd(den)
            if den.leading_coefficient() < 0:
                common = -common
            num, den = num / common, den / common
        return Ratio(num, den)

    def __add__(self, other: Ratio) -> Ratio:
        if self.den.is_one() and other.den.is_one() and len(self.num) + len(other.num) <= MOST_TERMS:
            return Ratio(self.num + other.num, self.den)
        common = self.den.gcd(other.den)
        mine, theirs = self.den / common, other.den / common
        # Both are in lowest terms, so only what the denominators share can cancel.
        total = Ratio.of(product(self.num, theirs) + product(other.num, mine), common)
        return Ratio(total.num, product(total.den, product(mine, theirs)))

    def __neg__(self) -> Ratio:
        return Ratio(-self.num, self.den)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        if self.den.is_one() and other.den.is_one():
            return Ratio(product(self.num, other.num), self.den)
        # Cancelling crosswise first keeps the gcds small.
        first, second = Ratio.of(self.num, other.den), Ratio.of(other.num, self.den)
        return Ratio(product(first.num, second.num), product(first.den, second.den))

    def __truediv__(self, other: Ratio) -> Ratio:
        return self * Ratio.of(other.den, other.num)

    def __pow__(self, exponent: int) -> Ratio:
        base = self if exponent >= 0 else Ratio.of(self.den, self.num)
        return Ratio(power(base.num, abs(exponent)), power(base.den, abs(exponent)))

    def at(self, variable: int, value: Ratio) -> Ratio:
        excess = max(self.num.degrees()[variable], 0) - self.den.degrees()[variable]
        if excess == 0 and self.den.degrees()[variable] == 0:
            return self
        ratio = Ratio.of(substitute(self.num, variable, value), substitute(self.den, variable, value))
        # Two gcds, each with a short side, take far less than one of two long polynomials.
        return ratio * Ratio.of(value.den) ** -excess if excess and not value.den.is_one() else ratio

    @property
    def sign(self) -> int | None:
        above = sign(self.num)
        return above if above == 0 or sign(self.den) == 1 else None


def common_denominator(ratios: Sequence[Ratio]) -> tuple[list[Poly], Poly]:
    """The numerators over the least common denominator, and that denominator."""
    den = ratios[0].den
    for ratio in ratios[1:]:
        den = product(den, ratio.den / den.gcd(ratio.den))
    return [product(ratio.num, den / ratio.den) for ratio in ratios], den


class Ring:
    """The polynomials in some SymPy symbols."""

    def __init__(self, symbols: Iterable[sp.Symbol]) -> None:
        self.symbols = tuple(dict.fromkeys(symbols))
        self.index = {symbol: k for k, symbol in enumerate(self.symbols)}
        self.context = flint.fmpz_mpoly_ctx.get(("x", max(len(self.symbols), 1)), "lex")
        self._read: dict[sp.Expr, Ratio] = {}

    def gen(self, symbol: sp.Symbol) -> Poly:
        return self.context.gen(self.index[symbol])

    def ratio(self, formula: sp.Expr) -> Ratio:
        if formula not in self._read:
            self._read[formula] = self._ratio(formula)
        return self._read[formula]

    def _ratio(self, formula: sp.Expr) -> Ratio:
        if formula.is_Symbol:
            return Ratio.of(self.gen(formula))
        if formula.is_Rational:
            return Ratio(self.context.constant(formula.p), self.context.constant(formula.q))
        if formula.is_Add or formula.is_Mul:
            result, *rest = map(self.ratio, formula.args)
            for part in rest:
                result = result + part if formula.is_Add else result * part
            return result
        if formula.is_Pow and formula.exp.is_Integer:
            return self.ratio(formula.base) ** int(formula.exp)
        if formula.has(sp.nan, sp.zoo):
            raise ZeroDivisionError("a formula divides by zero")
        raise NotRational(f"{formula} is not a ratio of polynomials")

    def expanded(self, poly: Poly, names: Sequence[sp.Expr] | None = None) -> sp.Expr:
        return expansion(poly, names or self.symbols)

    def factored(self, ratio: Ratio, names: Sequence[sp.Expr] | None = None) -> sp.Expr:
        (above, top), (below, bottom) = factor(ratio.num), factor(ratio.den)
        parts = list(top)
        for f, k in bottom:
            # A denominator reads best with its highest terms positive, as a*b - c.
            side = 1 if max((sum(powers), c > 0) for powers, c in f.terms())[1] else -1
            parts.append((side * f, -k))
            below *= side**k
        return signed_product(sp.Rational(above, below), [(self.expanded(f, names), k) for f, k in parts])


def signed_product(constant: sp.Rational, factors: list[tuple[sp.Expr, int]]) -> sp.Expr:
    """The product, with a minus sign moved into a difference, as a person would write it."""
    if constant.p < 0:
        for k, (part, exponent) in enumerate(factors):
            if exponent % 2 and part.is_Add and any(t.as_coeff_Mul()[0] < 0 for t in part.args):
                constant, factors = -constant, [*factors[:k], (-part, exponent), *factors[k + 1 :]]
                break
    return sp.Mul(constant, *(part if k == 1 else part**k for part, k in factors))


def symbols_in(formulas: Iterable[sp.Basic]) -> list[sp.Symbol]:
    """In the order of their names, so that no result depends on the order of a set."""
    return sorted(frozenset().union(*map(_symbols, formulas)), key=lambda s: s.name)


def _symbols(formula: sp.Basic) -> AbstractSet[sp.Symbol]:
    return _within(formula) if isinstance(formula, (sp.Add, sp.Mul, sp.Pow)) else formula.free_symbols


@lru_cache(maxsize=8192)
def _within(formula: sp.Expr) -> frozenset[sp.Symbol]:
    """SymPy would walk a part again each time that it occurs, and definitions occur many times."""
    return frozenset().union(*map(_symbols, formula.args))


def fresh(stems: str, taken: Iterable[sp.Symbol]) -> Iterable[sp.Symbol]:
    """k_1, k_2, ... for the first of these letters that the model has not taken."""
    used = {symbol.name.rstrip("0123456789").rstrip("_") for symbol in taken}
    stem = next(s for n in count(1) for s in (letter * n for letter in stems) if s not in used)
    return (sp.Symbol(f"{stem}_{k}") for k in count(1))
