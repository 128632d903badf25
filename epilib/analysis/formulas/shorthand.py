"""Formulas as a person would write them: recurring sums named, common factors taken out."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from math import comb, prod

import sympy as sp

from epilib.analysis.algebra.polynomials import (
    NotRational,
    Poly,
    Ratio,
    Ring,
    coefficients,
    factor,
    fresh,
    sign,
    signed_product,
    substitute,
    symbols_in,
)
from epilib.analysis.deadline import check_time
from epilib.analysis.formulas.gathering import (
    gathered,
    has_fractions,
    is_square_root,
    letters,
    opened,
    powers_of,
    squares_outside,
    times,
)
from epilib.analysis.formulas.terms import evidently_positive, is_negative, split_terms, undefined
from epilib.model.model import Model

#: A polynomial with more terms stays multiplied out, as no grouping would make it readable.
MOST_GROUPED = 1_500
#: A polynomial with fewer terms may read best just as it is.
FEW_TERMS = 8
#: A formula with more names and numbers is left as it came.
MOST_TIDIED = 4_000
#: A sum is regrouped from its single routes only when it has no more than these.
MOST_ROUTES = 32
#: A formula is not put over one denominator when that could take more terms.
MOST_MULTIPLIED = 20_000
#: One fraction replaces a sum of routes, or a form that shows its sign, below this share of the letters.
MUCH_SHORTER = 0.8


def model_names(model: Model) -> list[sp.Symbol]:
    return [*model.states, *model.parameters, *model.definitions]


def exit_rates(model: Model) -> dict[sp.Symbol, sp.Expr]:
    """A name, the model's own or k_1, k_2, ..., for each total rate of leaving a state that is a sum."""
    return dict(_exit_rates(model))


@lru_cache(maxsize=16)
def _exit_rates(model: Model) -> dict[sp.Symbol, sp.Expr]:
    states = set(model.states)
    own = {model.write_out(name): name for name in reversed(list(model.definitions))}
    names = iter(fresh("kmc", model_names(model)))
    found: dict[sp.Expr, sp.Symbol] = {}
    for state, f in model.rhs.items():
        rates = (-term / state for term in split_terms(f, model) if is_negative(term))
        total = sp.Add(*(rate for rate in rates if states.isdisjoint(rate.free_symbols)))
        total = min(total, sp.expand(total), key=sp.count_ops) if model.fractions else total
        if total.is_Add and total.free_symbols and total not in found:
            found[total] = own[total] if total in own else next(names)
    return {name: total for total, name in found.items()}


def size(formula: sp.Expr) -> int:
    return 1 if formula.is_Atom else sum(map(size, formula.args))


class Shorthand:
    """Writes the rational functions of one ring, with a model's exit rates named."""

    def __init__(self, model: Model, source: Ring) -> None:
        known = set(source.symbols)
        self.sums = {k: total for k, total in exit_rates(model).items() if total.free_symbols <= known}
        self.ring = Ring([*source.symbols, *self.sums])
        self._gens = self.ring.context.gens()[: source.context.nvars()]
        self._swaps = [
            (self.ring.index[p], self.ring.ratio(name - (total - p)))
            for name, total in self.sums.items()
            if total.is_polynomial()
            for p in symbols_in([total])
            if p in total.args and not (total - p).has(p)
        ]
        self._fractions = model.fractions
        self._written: dict[str, sp.Expr] = {}

    def write(self, ratio: Ratio) -> sp.Expr:
        num, den = (poly.compose(*self._gens, ctx=self.ring.context) for poly in (ratio.num, ratio.den))
        (above, top), (below, bottom) = factor(num), factor(den)
        parts = [(self._irreducible(f), k) for f, k in (*top, *((f, -k) for f, k in bottom))]
        return self._product(sp.Rational(above, below), parts)

    def spelled_out(self, formula: sp.Expr) -> sp.Expr:
        return formula.xreplace(self.sums)

    def used(self, formulas: Iterable[sp.Basic]) -> dict[sp.Symbol, sp.Expr]:
        present = set(symbols_in(formulas))
        return {name: total for name, total in self.sums.items() if name in present}

    def _product(self, constant: sp.Rational, factors: list[tuple[sp.Expr, int]]) -> sp.Expr:
        """The product, with 1 - p for a fraction p where factoring gave p - 1."""
        complements, others = [], []
        for part, k in factors:
            if part + 1 in self._fractions or 1 - part in self._fractions:
                side = -1 if part + 1 in self._fractions else 1
                complements.append((side * part) ** k)
                constant *= side ** abs(k)
            else:
                others.append((part, k))
        if not others:
            return sp.Mul(constant, *complements)
        return sp.Mul(*complements, signed_product(constant, others))

    def _irreducible(self, poly: Poly) -> sp.Expr:
        if len(poly) == 1 or len(poly) > MOST_GROUPED:
            return self.ring.expanded(poly)
        return self._part(poly)

    def _named(self, poly: Poly) -> Poly:
        """Swap in named sums for as long as that shortens it, without hiding its sign for a small gain."""
        definite = sign(poly) is not None
        while True:
            degrees = poly.degrees()
            trials = [substitute(poly, v, value) for v, value in self._swaps if degrees[v] > 0]
            gains = [
                t
                for t in trials
                if len(t) < len(poly) and (not definite or sign(t) or 2 * len(t) <= len(poly))
            ]
            if not gains:
                return poly
            poly = min(gains, key=lambda t: (definite and not sign(t), len(t)))

    def _grouped(self, poly: Poly) -> sp.Expr:
        if len(poly) <= 1:
            return self.ring.expanded(poly)
        constant, factors = factor(poly)
        if len(factors) > 1 or factors[0][1] > 1 or abs(constant) > 1:
            return self._product(sp.Integer(constant), [(self._part(f), k) for f, k in factors])
        if len(poly) == 2:
            return self.ring.expanded(poly)
        if (shares := self._by_shares(poly)) is not None:
            return shares
        counts = [sum(map(bool, powers)) for powers in zip(*poly.monoms(), strict=True)]
        best = max(range(len(counts)), key=counts.__getitem__)
        options = [self.ring.expanded(poly)] if len(poly) < FEW_TERMS or counts[best] < 2 else []
        if counts[best] > 1:
            rest = poly.subs({best: 0})
            options.append(self._part(poly - rest) + self._part(rest))
        if sign(poly) is None:
            plus = self.ring.context.from_dict({m: c for m, c in poly.terms() if c > 0})
            options.insert(0, self._part(plus) - self._part(plus - poly))
        return min(options, key=size)

    def _by_shares(self, poly: Poly) -> sp.Expr | None:
        """As (1 - p) a + p b for a fraction p, where a and b have one sign and the terms do not."""
        if sign(poly) is not None:
            return None
        for p in self._fractions:
            if p not in self.ring.index or poly.degrees()[self.ring.index[p]] != 1:
                continue
            at_zero, slope = coefficients(poly, self.ring.index[p])
            at_one = at_zero + slope
            side = sign(at_zero)
            if side and sign(at_one) == side:
                # What both ends have does not depend on p.
                ends = at_zero.to_dict(), at_one.to_dict()
                shared = {m: min(c, ends[1][m], key=abs) for m, c in ends[0].items() if m in ends[1]}
                both = self.ring.context.from_dict(shared)
                always, without, within = (
                    self._part(side * f) for f in (both, at_zero - both, at_one - both)
                )
                return side * (always + (1 - p) * without + p * within)
        return None

    def _part(self, poly: Poly) -> sp.Expr:
        key = str(poly)
        if key not in self._written:
            self._written[key] = self._grouped(self._named(poly))
        return self._written[key]


def tidy(formula: sp.Expr, model: Model) -> sp.Expr:
    """The formula cancelled and with shared factors taken out, as a sum of routes where it came as one."""
    if formula.is_Atom or size(formula) > MOST_TIDIED or undefined(formula):
        return formula
    return _remembered(formula, _Habits(model.fractions, tuple(exit_rates(model).values()), model))


@dataclass(frozen=True)
class _Habits:
    """All of a model that bears on how a formula is written, which its values do not."""

    fractions: tuple[sp.Expr, ...]
    exit_rates: tuple[sp.Expr, ...]
    model: Model = field(compare=False)


@lru_cache(maxsize=1024)
def _remembered(formula: sp.Expr, habits: _Habits) -> sp.Expr:
    return _Tidier(habits.model, Ring(symbols_in([formula]))).tidied(formula)


class _Tidier:
    """Works from the inside out, so that a total such as S + V is cancelled before it is divided by."""

    def __init__(self, model: Model, ring: Ring) -> None:
        self.model, self.ring = model, ring
        # An exit rate keeps its form, by which it is known again when it is given a name.
        self.done = {total: total for total in exit_rates(model).values()}

    @cached_property
    def shorthand(self) -> Shorthand:
        return Shorthand(self.model, self.ring)

    def tidied(self, formula: sp.Expr) -> sp.Expr:
        if formula.is_Atom:
            return formula
        if formula not in self.done:
            check_time()
            # Regrouping a sum may come upon the same sum again.
            self.done[formula] = formula
            self.done[formula] = result = self._tidied(formula)
            self.done[result] = result
        return self.done[formula]

    def _tidied(self, formula: sp.Expr) -> sp.Expr:
        if not all(isinstance(part, sp.Expr) for part in formula.args):
            return formula
        if formula.is_Add:
            return self._cancelled(self._sum([self._term(term) for term in formula.args]))
        parts = [self.tidied(part) for part in formula.args]
        if formula.is_Mul:
            return self._cancelled(self._product(times(*parts)))
        if formula.is_Pow and formula.exp.is_Integer and formula.exp < 0:
            parts[0] = self._divisor(parts[0])
        if tuple(parts) == formula.args:
            return formula
        if isinstance(formula, sp.Max | sp.Min):
            return formula.func(*parts, evaluate=False)
        return formula.func(*parts)

    def _term(self, term: sp.Expr) -> sp.Expr:
        """A term of a sum. The root in a + sqrt(a^2 + 4b) keeps its two terms, so that a is seen again."""
        number, rest = term.as_coeff_Mul()
        if not (is_square_root(rest) and rest.base.is_Add):
            return self.tidied(term)
        root = sp.sqrt(self._cancelled(sp.Add(*map(self.tidied, rest.base.args))))
        self.done[root] = root
        return number * root

    def _sum(self, terms: list[sp.Expr]) -> sp.Expr:
        options = [terms]
        routes = opened(sp.Add(*terms))
        if routes is not None and len(terms) < len(routes) <= MOST_ROUTES:
            options.append(routes)
        if (outside := [squares_outside(term, self._positive) for term in terms]) != terms:
            options.append(outside)
        return min((self._product(gathered(option, self.tidied)) for option in options), key=letters)

    def _product(self, formula: sp.Expr) -> sp.Expr:
        """With m (a/m + b) as a + m b."""
        powers = powers_of(formula)
        for total in (base for base, k in powers.items() if base.is_Add and k == 1):
            below = {base for term in total.args for base, k in powers_of(term).items() if k < 0}
            for base in (base for base, k in powers.items() if k > 0 and base in below):
                inside = self.tidied(sp.Add(*(base * term for term in total.args)))
                if letters(inside) < letters(base) + letters(total):
                    return self._product(times(formula / (base * total), inside))
        return formula

    def _divisor(self, formula: sp.Expr) -> sp.Expr:
        """With 1 + a/m as (a + m)/m, so that no short fraction stands under another."""
        parts = []
        for part in sp.Mul.make_args(formula):
            fraction = sp.together(part) if part.is_Add and has_fractions(part) else part
            parts.append(fraction if letters(fraction) <= letters(part) + 1 else part)
        return times(*parts)

    def _positive(self, formula: sp.Expr) -> bool:
        return evidently_positive(formula, self.model)

    def _cancelled(self, formula: sp.Expr) -> sp.Expr:
        """The formula as one factored fraction, where that reads better."""
        count, names = letters(formula), len(formula.free_symbols)
        if count == names or max(_term_counts(formula)) > MOST_MULTIPLIED:
            return formula
        try:
            ratio = self.ring.ratio(formula)
        except (NotRational, ZeroDivisionError):
            return formula
        degrees = zip(ratio.num.degrees(), ratio.den.degrees(), strict=True)
        loses_a_name = sum(max(pair) > 0 for pair in degrees) < names
        terms = sum(len(f) for poly in (ratio.num, ratio.den) for f, _ in factor(poly)[1])
        if terms > count and not loses_a_name:
            return formula
        fraction = self.shorthand.spelled_out(self.shorthand.write(ratio))
        if loses_a_name:
            return fraction
        shows_sign = self._positive(fraction) - self._positive(formula)
        if shows_sign > 0:
            return fraction if letters(fraction) <= count else formula
        if shows_sign < 0 or any(map(has_fractions, sp.Mul.make_args(formula))):
            return fraction if letters(fraction) < MUCH_SHORTER * count else formula
        return fraction if letters(fraction) < count else formula


@lru_cache(maxsize=4096)
def _term_counts(formula: sp.Expr) -> tuple[int, int]:
    """At most how many terms its numerator and its denominator have when they are multiplied out."""
    if formula.is_Pow and formula.exp.is_Integer:
        k = abs(int(formula.exp))
        above, below = (comb(count + k - 1, k) for count in _term_counts(formula.base))
        return (above, below) if formula.exp > 0 else (below, above)
    if not (formula.is_Add or formula.is_Mul):
        return 1, 1
    counts = [_term_counts(part) for part in formula.args]
    below = prod(den for _, den in counts)
    if formula.is_Mul:
        return prod(num for num, _ in counts), below
    return sum(num * below // den for num, den in counts), below
