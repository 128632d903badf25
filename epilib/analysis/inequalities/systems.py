"""Conditions on positive variables become cases, each a list of polynomial facts p > 0 and p = 0."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import compress
from itertools import product as combinations
from math import prod

import sympy as sp

from epilib.analysis.algebra.polynomials import (
    NotRational,
    Poly,
    Ratio,
    Ring,
    coefficients,
    factor,
    fresh,
    product,
    sign,
    symbols_in,
)
from epilib.analysis.formulas.terms import UnitStep, evidently_positive, undefined
from epilib.errors import LimitReached

MOST_CASES = 2_000
MOST_EXTRACTED = 3_000

#: A relation is a formula and the signs that it may have.
Relation = tuple[sp.Expr, tuple[int, ...]]
#: A symbol that stands for the root of some degree of a formula.
Radical = tuple[sp.Symbol, int, sp.Expr]

_SIGNS = {">": (1,), ">=": (1, 0), "<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (1, -1)}


@dataclass(frozen=True)
class Fact:
    """`poly` = 0, or `poly` > 0."""

    poly: Poly
    equation: bool


@dataclass(frozen=True)
class Radicand:
    """What stands under a root. Two are equal if their `form` is, however their formulas are written."""

    form: Hashable
    formula: sp.Expr = field(compare=False)
    #: Whether it is evidently positive.
    positive: bool = field(compare=False)

    @staticmethod
    def as_written(formula: sp.Expr) -> Radicand:
        return Radicand(formula, formula, evidently_positive(formula))


def relation(condition: sp.Basic) -> Relation:
    if condition in (sp.true, sp.false):
        return sp.S.One, (1,) if condition else (0,)
    return condition.lhs - condition.rhs, _SIGNS[condition.rel_op]


def opposite(condition: sp.Basic) -> Relation:
    formula, signs = relation(condition)
    return formula, tuple(s for s in (1, -1, 0) if s not in signs)


class System:
    """The positive values of some symbols that satisfy some relations, as a union of polynomial cases."""

    def __init__(self, relations: Sequence[Relation], symbols: Sequence[sp.Symbol] = ()) -> None:
        self.relations = tuple(relations)
        self.symbols = tuple(dict.fromkeys([*symbols, *symbols_in(f for f, _ in relations)]))
        names = iter(fresh("rwz", self.symbols))
        self._roots: dict[tuple[int, Radicand], Radical] = {}
        rational = list(self._rational(list(relations), [], names))
        self.ring = Ring([*self.symbols, *(root for root, _, _ in self._roots.values())])
        self.cases = [case for plain, radicals in rational for case in self._facts(plain, radicals)]

    def _rational(
        self, relations: list[Relation], radicals: list[Radical], names: Iterator[sp.Symbol]
    ) -> Iterator[tuple[list[Relation], list[Radical]]]:
        """Replace each Max, Min and Abs by its alternatives, and each radical by a symbol."""
        if any(undefined(formula) for formula, _ in relations):
            return
        part = _first_odd(formula for formula, _ in relations)
        if part is None:
            yield relations, radicals
            return

        def replaced(value: sp.Expr) -> list[Relation]:
            return [(formula.xreplace({part: value}), signs) for formula, signs in relations]

        if part.is_Pow:
            if part.exp.q == 2:
                outside, inside = square_free(part.base)
            else:
                outside, inside = sp.S.One, Radicand.as_written(part.base)
            if inside.formula == 1:
                yield from self._rational(replaced(outside**part.exp.p), radicals, names)
                return
            key = (part.exp.q, inside)
            if key not in self._roots:
                self._roots[key] = (next(names), part.exp.q, inside.formula)
            radical = self._roots[key]
            root, known = radical[0], radicals if radical in radicals else [*radicals, radical]
            yield from self._rational(replaced((outside * root) ** part.exp.p), known, names)
            if not (evidently_positive(part.base) or inside.positive):
                yield from self._rational([*replaced(0**part.exp), (part.base, (0,))], radicals, names)
            return
        if isinstance(part, UnitStep):
            for value, side in ((sp.S.One, 1), (sp.S.Zero, -1)):
                yield from self._rational([*replaced(value), (part.args[0], (side,))], radicals, names)
            return
        options = (part.args[0], -part.args[0]) if isinstance(part, sp.Abs) else part.args
        side = -1 if isinstance(part, sp.Min) else 1
        for k, best in enumerate(options):
            beats = [(best - o, (side,) if j < k else (side, 0)) for j, o in enumerate(options) if j != k]
            yield from self._rational([*replaced(best), *beats], radicals, names)

    def _facts(self, relations: list[Relation], radicals: list[Radical]) -> Iterator[tuple[Fact, ...]]:
        if prod(len(signs) for _, signs in relations) > MOST_CASES:
            raise LimitReached("the conditions split into too many cases")
        try:
            ratios = [self._reduced(self.ring.ratio(formula), radicals) for formula, _ in relations]
            roots = [Fact(self.ring.ratio(r**q - base).num, True) for r, q, base in radicals]
        except ZeroDivisionError:
            return
        for signs in combinations(*(signs for _, signs in relations)):
            facts = (
                Fact(side * product(ratio.num, ratio.den), False) if side else Fact(ratio.num, True)
                for ratio, side in zip(ratios, signs, strict=True)
            )
            yield (*facts, *roots)

    def _reduced(self, ratio: Ratio, radicals: list[Radical]) -> Ratio:
        """With each power of a radical brought below its degree."""
        for root, degree, base in reversed(radicals):
            parts = []
            for poly in (ratio.num, ratio.den):
                total = Ratio.of(poly * 0)
                for k, c in enumerate(coefficients(poly, self.ring.index[root])):
                    total += Ratio.of(c) * self.ring.ratio(base ** (k // degree) * root ** (k % degree))
                parts.append(total)
            ratio = parts[0] / parts[1]
        return ratio


@lru_cache(maxsize=256)
def square_free(radicand: sp.Expr) -> tuple[sp.Expr, Radicand]:
    """A positive a and a b with radicand = a^2 b, so that two ways of writing one root get one symbol."""
    ring = Ring(symbols_in([radicand]))
    try:
        ratio = ring.ratio(radicand)
    except (NotRational, ZeroDivisionError):
        return sp.S.One, Radicand.as_written(radicand)
    if len(ratio.num) + len(ratio.den) > MOST_EXTRACTED or ratio.num.is_zero():
        return sp.S.One, Radicand.as_written(radicand)
    (above, top), (below, bottom) = factor(ratio.num), factor(ratio.den)
    number = sp.Rational(above, below)
    whole = sp.sqrt(abs(number)).as_coeff_Mul()[0] if max(abs(number.p), number.q) < 10**12 else sp.S.One
    outside, constant, inside = whole, number / whole**2, []
    for part, times in (*top, *((f, -k) for f, k in bottom)):
        pairs = times // 2 if sign(part) else 0
        if pairs:
            outside *= ring.expanded(part) ** pairs
        if times != 2 * pairs:
            inside.append((part, times - 2 * pairs))
    # The factors under the root may have thousands of terms, which SymPy would be slow to build.
    form = (constant, frozenset((_terms(part, ring), times) for part, times in inside))
    positive = constant.p > 0 and all(sign(part) == 1 for part, _ in inside)
    return outside, Radicand(form, radicand / outside**2 if inside else constant, positive)


def _terms(poly: Poly, ring: Ring) -> Hashable:
    """The same for equal polynomials of any rings whose symbols are in one order."""
    present = [degree > 0 for degree in poly.degrees()]
    monomials = tuple(tuple(compress(powers, present)) for powers in poly.monoms())
    return tuple(compress(ring.symbols, present)), monomials, tuple(poly.coeffs())


def _first_odd(formulas: Iterable[sp.Basic]) -> sp.Basic | None:
    """The first Max, Min, Abs or radical that holds no other. SymPy's own traversal is much slower."""
    return next((found for f in formulas if f.args and (found := _odd_in(f)) is not None), None)


@lru_cache(maxsize=8192)
def _odd_in(formula: sp.Basic) -> sp.Basic | None:
    inner = _first_odd(formula.args)
    return formula if inner is None and _odd(formula) else inner


def _odd(part: sp.Basic) -> bool:
    radical = part.is_Pow and part.exp.is_Rational and not part.exp.is_Integer
    return bool(radical or isinstance(part, (sp.Max, sp.Min, sp.Abs, UnitStep)))
