"""The choice, for each part of a formula, between a sum of routes and one cancelled fraction."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache
from math import comb, prod

import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational, Ratio, Ring, factor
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
from epilib.analysis.formulas.terms import evidently_positive
from epilib.model.model import Model

#: A sum is regrouped from its single routes only when it has no more than these.
MOST_ROUTES = 32
#: A formula is not put over one denominator when that could take more terms.
MOST_MULTIPLIED = 20_000
#: One fraction replaces a sum of routes, or a form that shows its sign, below this share of the letters.
MUCH_SHORTER = 0.8


class Tidier:
    """Works from the inside out, so that a total such as S + V is cancelled before it is divided by."""

    def __init__(
        self, model: Model, exit_rates: Iterable[sp.Expr], ring: Ring, factored: Callable[[Ratio], sp.Expr]
    ) -> None:
        self.model, self.ring, self.factored = model, ring, factored
        # An exit rate keeps its form, by which it is known again when it is given a name.
        self.done = {total: total for total in exit_rates}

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
        if count == names or _is_factored(formula) or max(_term_counts(formula)) > MOST_MULTIPLIED:
            return formula
        try:
            ratio = self.ring.ratio(formula)
        except (NotRational, ZeroDivisionError):
            return formula
        degrees = zip(ratio.num.degrees(), ratio.den.degrees(), strict=True)
        loses_a_name = sum(max(pair) > 0 for pair in degrees) < names
        if not loses_a_name and _has_more_terms(ratio, count):
            return formula
        fraction = self.factored(ratio)
        if loses_a_name:
            return fraction
        shows_sign = self._positive(fraction) - self._positive(formula)
        if shows_sign > 0:
            return fraction if letters(fraction) <= count else formula
        if shows_sign < 0 or any(map(has_fractions, sp.Mul.make_args(formula))):
            return fraction if letters(fraction) < MUCH_SHORTER * count else formula
        return fraction if letters(fraction) < count else formula


def _has_more_terms(ratio: Ratio, most: int) -> bool:
    """Whether its factors have more terms together. A long numerator spares factoring the denominator."""
    terms = 0
    for poly in (ratio.num, ratio.den):
        if poly.is_zero():
            return False
        # Without the names that all terms share, it is often seen at once to be irreducible.
        shared = poly.term_content()
        terms += sum(degree > 0 for degree in shared.degrees())
        terms += sum(len(f) for f, _ in factor(poly / shared)[1])
        if terms > most:
            return True
    return False


def _is_factored(formula: sp.Expr) -> bool:
    """Whether it is a product of names and plain sums of names, in which nothing can cancel or split."""
    parts = (part for base in powers_of(formula) for part in sp.Add.make_args(base))
    return all(part.is_Symbol for part in parts)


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
