"""Write a rational function so that its shape shows its sign, using what the conditions keep positive."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import comb, lcm

import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational, Poly, Ratio, Ring, coefficients, factor, sign
from epilib.analysis.deadline import check_time
from epilib.analysis.formulas.terms import evidently_positive

#: How many conditions one formula may lean on, and how many of their variables are tried.
MOST_CONDITIONS, MOST_PIVOTS = 2, 6
MOST_TERMS = 1_500


@dataclass(frozen=True)
class Known:
    """`name` stands for `value`, which is not negative. A `share` is the p of a value 1 - p."""

    name: sp.Symbol
    value: Ratio
    share: int | None = None
    #: It is 2 - trace in the condition on the larger root of a quadratic.
    trace: bool = False


def consequences(formula: sp.Expr, strict: bool, ring: Ring) -> Iterator[tuple[sp.Expr, bool, bool]]:
    """Rational formulas that are not negative when this one is not: each with `strict` and `Known.trace`."""
    for term in sp.Add.make_args(formula):
        number, rest = term.as_coeff_Mul()
        if isinstance(rest, sp.Max if number < 0 else sp.Min):
            for option in rest.args:
                yield from consequences(formula - term + number * option, strict, ring)
            return
    roots = [power for power in formula.atoms(sp.Pow) if not power.exp.is_Integer]
    if not all(root.exp.is_Rational for root in roots):
        return
    try:
        if not roots:
            ring.ratio(formula)
            yield formula, strict, False
            return
        free = formula.xreplace(dict.fromkeys(roots, sp.S.Zero))
        slope = formula.xreplace(dict.fromkeys(roots, sp.S.One)) - free
        degree = lcm(*(root.exp.q for root in roots))
        raised = sp.Mul(*(root.base ** (root.exp * degree) for root in roots))
        ring.ratio(raised)
        side, free_side = ring.ratio(slope).sign, ring.ratio(free).sign
    except (NotRational, ZeroDivisionError):
        return
    if side == -1:
        yield free**degree - (-slope) ** degree * raised, strict, False
        if degree == 2 and len(roots) == 1:
            yield from _below_root(free, -slope, raised, ring)
        if free_side != 1:
            yield free, strict or all(_has_positive_term(root.base) for root in roots), True
    elif side == 1 and free_side == -1:
        yield slope**degree * raised - (-free) ** degree, strict, False


def _below_root(
    free: sp.Expr, slope: sp.Expr, radicand: sp.Expr, ring: Ring
) -> Iterator[tuple[sp.Expr, bool, bool]]:
    """If free > slope*sqrt(e^2 + something positive), then free > slope*e and free > -slope*e."""
    for term in sp.Add.make_args(radicand):
        if term.is_Pow and term.exp == 2 and term.base.is_Add and ring.ratio(radicand - term).sign == 1:
            yield from ((free + side * slope * term.base, True, False) for side in (1, -1))


def _has_positive_term(formula: sp.Expr) -> bool:
    return any(evidently_positive(term) for term in sp.Add.make_args(formula))


class Signs:
    """`estimate` gives a value at one point that meets the conditions, and `refuted` tries a few more."""

    def __init__(
        self,
        ring: Ring,
        known: Sequence[Known],
        estimate: Callable[[Ratio], float],
        refuted: Callable[[Ratio], bool],
    ) -> None:
        self.ring, self.estimate, self.refuted = ring, estimate, refuted
        self.shares = [k for k in known if k.share is not None]
        self.conditions = [k for k in known if k.share is None and k.value.sign is None]
        self._shown: dict[str, sp.Expr] = {}
        #: The greatest depth at which each polynomial has been tried.
        self._tried: dict[str, int] = {}

    def plain(self, ratio: Ratio, depth: int = MOST_CONDITIONS) -> sp.Expr | None:
        """The ratio in a shape that shows it nonnegative, leaning on so many conditions at most."""
        if ratio.num.is_zero():
            return sp.S.Zero
        if len(ratio.num) + len(ratio.den) > MOST_TERMS or self.refuted(ratio):
            return None
        (above, top), (below, bottom) = factor(ratio.num), factor(ratio.den)
        parts, number = [], sp.Rational(above, below)
        for poly, power in (*top, *((f, -k) for f, k in bottom)):
            side = sign(poly) or (1 if self.estimate(Ratio.of(poly)) > 0 else -1)
            shown = self._polynomial(side * poly, depth)
            if shown is None and power > 0 and power % 2 == 0:
                shown = self.ring.expanded(side * poly)
            if shown is None:
                return None
            number *= side ** abs(power)
            parts.append(shown**power)
        return sp.Mul(number, *parts)

    def _polynomial(self, poly: Poly, depth: int) -> sp.Expr | None:
        if (shown := self.by_shares(poly)) is not None or not self.conditions:
            return shown
        key = str(poly)
        if key not in self._shown and self._tried.get(key, -1) < depth:
            self._tried[key] = depth
            shown = next(filter(None, self._by_conditions(Ratio.of(poly), depth)), None)
            if shown is not None:
                self._shown[key] = shown
        return self._shown.get(key)

    def _by_conditions(self, goal: Ratio, depth: int) -> Iterator[sp.Expr | None]:
        """The cheapest ways first."""
        check_time()
        for known in self.conditions:
            if divmod(known.value.num, goal.num)[1].is_zero():
                scale = self.plain(goal / known.value, 0)
                yield scale and scale * known.name
        for level in range(1, depth + 1):
            yield from (self._by_condition(goal, known, level) for known in self.conditions)
            if level == 1:
                yield from (self._by_trace(goal, known) for known in self.conditions if known.trace)

    def by_shares(self, poly: Poly) -> sp.Expr | None:
        """In powers of p and 1 - p, for each share p that needs it."""
        if sign(poly) in (0, 1):
            return self.ring.expanded(poly)
        for known in self.shares:
            assert known.share is not None
            parts = coefficients(poly, known.share)
            if all(sign(part) in (0, 1) for part in parts[1:]):
                continue
            degree, p, terms = len(parts) - 1, self.ring.symbols[known.share], []
            for k in range(degree + 1):
                shown = self.by_shares(sum(comb(degree - j, k - j) * parts[j] for j in range(k + 1)))
                if shown is None:
                    return None
                terms.append(shown * p**k * known.name ** (degree - k))
            return sp.Add(*terms)
        return None

    def _multiples(self, goal: Ratio, known: Known) -> Iterator[Ratio]:
        """The multiples of the condition that would remove a variable from the goal, or all but it."""
        degrees = zip(goal.num.degrees(), known.value.num.degrees(), strict=True)
        shared = [v for v, pair in enumerate(degrees) if pair == (1, 1)]
        for variable in shared[:MOST_PIVOTS]:
            own, other = coefficients(goal.num, variable), coefficients(known.value.num, variable)
            for a, b in zip(own, other, strict=True):
                if not a.is_zero() and not b.is_zero():
                    yield Ratio.of(a * known.value.den, b * goal.den)

    def _by_condition(self, goal: Ratio, known: Known, depth: int) -> sp.Expr | None:
        for multiple in self._multiples(goal, known):
            rest = self.plain(goal - multiple * known.value, depth - 1)
            if rest is not None and (scale := self.plain(multiple, 0)) is not None:
                return scale * known.name + rest
        return None

    def _by_trace(self, goal: Ratio, known: Known) -> sp.Expr | None:
        """If u + v and u*v are positive, so is u = (u^2 + u*v)/(u + v)."""
        for multiple in self._multiples(goal, known):
            if (scale := self.plain(multiple, 0)) is None:
                continue
            u = goal / multiple
            for other in self.conditions:
                product = None if other.trace else self._by_condition(u * (known.value - u), other, 1)
                if product is not None:
                    return scale * (self.ring.factored(u) ** 2 + product) / known.name
        return None
