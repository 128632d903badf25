"""Writing out the rational functions of a ring that already has names for the exit rates."""

from __future__ import annotations

from collections import Counter

import sympy as sp

from epilib.analysis.algebra.polynomials import Poly, Ratio
from epilib.analysis.formulas.shorthand import Shorthand
from epilib.analysis.solvers.named_rates import NamedRates

#: With more exit rates, the search for the shortest grouping takes longer than all the algebra.
MANY_RATES = 12

#: A coefficient, and the powers that are not 0.
_Term = tuple[int, frozenset[tuple[int, int]]]


class NamedShorthand(Shorthand):
    """Writes 1 - p for its name, and a long chain stage by stage, as (1 + gamma_1 (1 + ...)/k_2)/k_1."""

    def __init__(self, rates: NamedRates) -> None:
        super().__init__(rates.model, rates.ring)
        self._rates = rates

    def write(self, ratio: Ratio) -> sp.Expr:
        if len(self._rates.sums) > MANY_RATES:
            formula = self._by_stages(ratio.num) / self._by_stages(ratio.den)
        else:
            formula = super().write(ratio)
        return formula.xreplace(self._rates.complements)

    def _by_stages(self, poly: Poly) -> sp.Expr:
        """The product of the exit rates, times a sum in which they divide."""
        ring, degrees = self._rates.ring, poly.degrees()
        scale = {v: int(degrees[v]) for name in self._rates.sums if degrees[v := ring.index[name]] > 0}
        terms = []
        for powers, coefficient in poly.terms():
            shifted = ((v, int(power) - scale.get(v, 0)) for v, power in enumerate(powers))
            terms.append((int(coefficient), frozenset(pair for pair in shifted if pair[1])))
        return self._monomial(frozenset(scale.items())) * self._nested(terms)

    def _nested(self, terms: list[_Term]) -> sp.Expr:
        parts: list[sp.Expr] = []
        while terms:
            counts = Counter(pair for _, powers in terms for pair in powers)
            best = max(sorted(counts), key=counts.__getitem__, default=None)
            if best is None or counts[best] == 1:
                return sp.Add(*parts, *(c * self._monomial(powers) for c, powers in terms))
            chosen = [term for term in terms if best in term[1]]
            shared = frozenset.intersection(*(powers for _, powers in chosen))
            parts.append(
                self._monomial(shared) * self._nested([(c, powers - shared) for c, powers in chosen])
            )
            terms = [term for term in terms if best not in term[1]]
        return sp.Add(*parts)

    def _monomial(self, powers: frozenset[tuple[int, int]]) -> sp.Expr:
        return sp.Mul(*(self._rates.ring.symbols[v] ** power for v, power in powers))
