"""Formulas as a person would write them: recurring sums named, common factors taken out."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache, lru_cache

import sympy as sp

from epilib.analysis.algebra.polynomials import (
    Key,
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
from epilib.analysis.formulas.terms import is_negative, split_terms, undefined
from epilib.analysis.formulas.tidying import Tidier
from epilib.model.model import Model

#: A polynomial with more terms stays multiplied out, as no grouping would make it readable.
MOST_GROUPED = 1_500
#: A polynomial with fewer terms may read best just as it is.
FEW_TERMS = 8
#: A formula with more names and numbers is left as it came.
MOST_TIDIED = 4_000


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


@lru_cache(maxsize=8192)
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
        self._complements = {side * (1 - p): side for p in model.fractions for side in (1, -1)}
        self._written: dict[Key, sp.Expr] = {}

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
            if side := self._complements.get(part):
                complements.append((side * part) ** k)
                constant *= side ** abs(k)
            else:
                others.append((part, k))
        if not others:
            return sp.Mul(constant, *complements)
        if not complements:
            return signed_product(constant, others)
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
        options = []
        if sign(poly) is None:
            plus = self.ring.context.from_dict({m: c for m, c in poly.terms() if c > 0})
            options.append(self._part(plus) - self._part(plus - poly))
        pulled = []
        if counts[best] > 1:
            rest = poly.subs({best: 0})
            pulled.append(self._part(poly - rest) + self._part(rest))
        # Multiplied out, it has at least a name for each variable of each term.
        if not pulled or len(poly) < FEW_TERMS and sum(counts) <= min(map(size, options + pulled)):
            options.append(self.ring.expanded(poly))
        return min(options + pulled, key=size)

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
        key = Key(poly)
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
    ring = Ring(symbols_in([formula]))
    shorthand = cache(lambda: Shorthand(habits.model, ring))

    def factored(ratio: Ratio) -> sp.Expr:
        return shorthand().spelled_out(shorthand().write(ratio))

    return Tidier(habits.model, habits.exit_rates, ring, factored).tidied(formula)
