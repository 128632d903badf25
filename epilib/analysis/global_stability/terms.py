"""A formula as a sum of monomials in the states, each with a coefficient in the constants."""

from __future__ import annotations

from collections.abc import Collection, Iterable

import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational, Ratio, Ring
from epilib.analysis.deadline import spend
from epilib.analysis.formulas.graphs import components
from epilib.analysis.formulas.terms import is_negative, split_terms
from epilib.model.model import Model

#: Each monomial with its coefficient. A denominator that is a sum counts as one more variable.
Terms = dict[sp.Expr, Ratio]

#: The work of multiplying two terms, in the units of `deadline.spend`.
_PRODUCT = 1_500


class Algebra:
    """Arithmetic on `Terms` in these variables. Every other symbol is a constant of the ring."""

    def __init__(self, ring: Ring, variables: Collection[sp.Symbol]) -> None:
        self.ring, self.variables = ring, set(variables)
        self.one = ring.ratio(sp.S.One)
        self.zero = ring.ratio(sp.S.Zero)
        self._read: dict[sp.Expr, Terms] = {}

    def terms(self, formula: sp.Expr) -> Terms:
        if formula not in self._read:
            self._read[formula] = self._terms(formula)
        return self._read[formula]

    def _terms(self, formula: sp.Expr) -> Terms:
        if self.variables.isdisjoint(formula.free_symbols):
            return {} if formula == 0 else {sp.S.One: self.ring.ratio(formula)}
        if formula.is_Add:
            return self.combined((self.one, self.terms(part)) for part in formula.args)
        base, power = formula.as_base_exp()
        if formula.is_Mul or (power.is_Integer and power > 1):
            result: Terms = {sp.S.One: self.one}
            for part in formula.args if formula.is_Mul else [base] * int(power):
                result = self.product(result, self.terms(part))
            return result
        if not power.is_Integer or not (base.is_Symbol or base.is_Add):
            raise NotRational("a rate is not a ratio of polynomials")
        return {formula: self.one}

    def variables_in(self, *formulas: sp.Expr) -> set[sp.Symbol]:
        return {x for formula in formulas for x in formula.free_symbols if x in self.variables}

    def combined(self, parts: Iterable[tuple[Ratio, Terms]]) -> Terms:
        total: Terms = {}
        for weight, terms in parts:
            for monomial, coefficient in terms.items():
                total[monomial] = total.get(monomial, self.zero) + weight * coefficient
        return {monomial: c for monomial, c in total.items() if not c.num.is_zero()}

    def product(self, left: Terms, right: Terms) -> Terms:
        spend(_PRODUCT * len(left) * len(right))
        return self.combined((c, {a * b: d for b, d in right.items()}) for a, c in left.items())

    def formula(self, terms: Terms) -> sp.Expr:
        return sp.Add(*(self.ring.factored(c) * monomial for monomial, c in terms.items()))


def powers(monomial: sp.Expr) -> dict[sp.Expr, int]:
    return {base: int(power) for base, power in monomial.as_powers_dict().items() if base != 1}


def denominators(monomials: Iterable[sp.Expr]) -> list[sp.Expr]:
    """The sums that are divided by."""
    return list(dict.fromkeys(base for monomial in monomials for base in powers(monomial) if base.is_Add))


def divisors(model: Model) -> list[sp.Expr]:
    """The sums of states, with no constant term, that the rates divide by."""
    inverses = (p for rate in model.rhs.values() for p in rate.atoms(sp.Pow) if p.exp.is_negative)
    bases = sorted({p.base for p in inverses if p.base.has(*model.states)}, key=sp.default_sort_key)
    return [b for b in bases if b.xreplace(dict.fromkeys(model.states, sp.S.Zero)) == 0]


def populations(model: Model) -> list[sp.Expr]:
    """The sums of states that rates divide by, and those between which individuals move."""
    leaving: dict[sp.Expr, list[sp.Symbol]] = {}
    arriving: dict[sp.Expr, list[sp.Symbol]] = {}
    shares = {part: sp.S.One for p in model.fractions for part in (p, 1 - p)}
    for x, rate in model.rhs.items():
        for term in split_terms(rate, model):
            flow = sp.Mul(*(shares.get(f, f) for f in sp.Mul.make_args(term) if not f.is_Number))
            if flow.has(*model.states):
                (leaving if is_negative(term) else arriving).setdefault(flow, []).append(x)
    edges: dict[sp.Symbol, set[sp.Symbol]] = {x: set() for x in model.states}
    for flow, sources in leaving.items():
        for x in sources:
            for y in arriving.get(flow, ()):
                edges[x].add(y)
                edges[y].add(x)
    counted = [form for form in divisors(model) if set(sp.Add.make_args(form)) <= set(model.states)]
    return list(dict.fromkeys([*counted, *(sp.Add(*group) for group in components(model.states, edges))]))
