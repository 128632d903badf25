"""Polynomials in which each total exit rate and each 1 - p is a positive symbol of its own.

Multiplied out, a product of n exit rates has 2^n terms or more. So the names stay for as long as they can.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from functools import cached_property

import flint
import sympy as sp

from epilib.analysis.algebra.evaluation import exact_ratio
from epilib.analysis.algebra.polynomials import Poly, Ratio, Ring, product, sign, substitute, symbols_in
from epilib.analysis.deadline import check_time, work_limit
from epilib.analysis.formulas.shorthand import exit_rates
from epilib.analysis.formulas.terms import evidently_positive, is_negative
from epilib.analysis.inequalities.charts import Chart, cover
from epilib.analysis.inequalities.decide import admissible, satisfied, solve
from epilib.analysis.inequalities.systems import Fact, Relation
from epilib.errors import LimitReached
from epilib.model.model import Model

#: A polynomial is not multiplied out to more terms than this.
MOST_SPELLED = 200_000
#: A longer polynomial is not worth a change of variables, and a still shorter one a search for a proof.
MOST_CHARTED, MOST_SOLVED = 60_000, 400
#: A polynomial is first tried at this many points, whose coordinates are powers of 2 up to this exponent.
SAMPLES, SPREAD = 40, 7
#: The work that the search for a proof of one sign may take.
WORK = 5_000_000


class NamedRates:
    """A ring of some unknowns, the names and the model's parameters, and the signs of its polynomials."""

    def __init__(self, model: Model, unknowns: Sequence[sp.Symbol]) -> None:
        self.model, self._unknowns = model, set(unknowns)
        #: What each 1 - p and each exit rate is in the parameters.
        self.complements = {sp.Dummy(): 1 - p for p in model.fractions if p.is_rational_function()}
        self.sums = {
            name: total
            for name, total in exit_rates(model).items()
            if evidently_positive(total, model) and total.is_rational_function()
        }
        self.names = {formula: name for name, formula in (self.complements | self.sums).items()}
        self.names |= {-formula: -name for formula, name in self.names.items()}
        parameters = symbols_in([*model.rhs.values(), *model.admissible, *model.parameters])
        self.ring = Ring([*unknowns, *self.sums, *self.complements, *parameters])
        shares = {formula: name for name, formula in self.complements.items()}
        self._sums = self._values({name: total.xreplace(shares) for name, total in self.sums.items()})
        self._complements = self._values(self.complements)
        self._samples: dict[int, list[flint.fmpq] | None] = {}

    def _values(self, formulas: dict[sp.Symbol, sp.Expr]) -> dict[int, Ratio]:
        return {self.ring.index[name]: self.ring.ratio(formula) for name, formula in formulas.items()}

    def ratio(self, formula: sp.Expr) -> Ratio:
        """The formula, with a name for each sum in it that has one."""
        return self.ring.ratio(formula.xreplace(self.names))

    def coefficient(self, formula: sp.Expr) -> Ratio:
        """The same for a sum of rates, of which an exit rate may be just the terms without an unknown."""
        terms = sp.Add.make_args(formula)
        losses = sp.Add(*(-t for t in terms if is_negative(t) and self._unknowns.isdisjoint(t.free_symbols)))
        name = self.names.get(losses) or self._expanded_names.get(sp.expand(losses))
        return self.ratio(formula) if name is None else self.ratio(formula + losses) - self.ring.ratio(name)

    @cached_property
    def _expanded_names(self) -> dict[sp.Expr, sp.Symbol]:
        return {sp.expand(total): name for name, total in self.sums.items()}

    def spelled_out(self, ratio: Ratio) -> Ratio:
        """In the parameters alone. Raises `LimitReached` where that would be too long."""
        return _replaced(_replaced(ratio, self._sums), self._complements)

    def formula(self, ratio: Ratio) -> sp.Expr:
        """In the parameters, with no name multiplied out."""
        names = [(self.complements | self.sums).get(x, x) for x in self.ring.symbols]
        return self.ring.expanded(ratio.num, names) / self.ring.expanded(ratio.den, names)

    def equal(self, left: Ratio, right: Ratio) -> bool:
        gap = left - right
        return gap.num.is_zero() or self.sign(gap.num) == 0

    def ratio_sign(self, ratio: Ratio, given: Sequence[Relation] = ()) -> int | None:
        above = self.sign(ratio.num, given)
        below = None if above is None else self.sign(ratio.den, given)
        return above * below if above is not None and below else None

    def sign(self, poly: Poly, given: Sequence[Relation] = ()) -> int | None:
        """The sign that it is proved to have for all admissible parameters and positive unknowns."""
        if (side := sign(poly)) is not None:
            return side
        for side in (1, -1):
            if self._outweighs(side * poly):
                return side
        try:
            if not self._changes_sign(poly) and (side := self._spelled_sign(poly)) is not None:
                return side
            return self._sign_given(poly, given) if given else None
        except LimitReached:
            check_time()
            return None

    def _changes_sign(self, poly: Poly) -> bool:
        rational, seen = flint.fmpq_mpoly(poly), set()
        for point in filter(None, map(self._sample, range(SAMPLES))):
            if (value := rational(*point)) != 0:
                seen.add(value > 0)
            if len(seen) > 1:
                return True
        return False

    def _spelled_sign(self, poly: Poly) -> int | None:
        ratio = _replaced(Ratio.of(poly), self._sums)
        if ratio.sign is not None:
            return ratio.sign
        ratio = _replaced(ratio, self._complements)
        if ratio.sign is not None:
            return ratio.sign
        if self.model.admissible and len(ratio.num) <= MOST_CHARTED:
            sides = {chart.image(ratio).sign for chart in self._charts}
            if len(sides) == 1 and None not in sides:
                return sides.pop()
        return self._sign_given(poly, ())

    def _sign_given(self, poly: Poly, given: Sequence[Relation]) -> int | None:
        if len(poly) > MOST_SOLVED:
            return None
        ratio = self.spelled_out(Ratio.of(poly))
        if len(ratio.num) > MOST_SOLVED or sign(ratio.den) != 1:
            return None
        known, formula = [*admissible(self.model), *given], self.ring.expanded(ratio.num)
        with work_limit(WORK):
            proved = (s for s in (1, -1) if solve([*known, (formula, (-s, 0))], effort=0).impossible)
            return next(proved, None)

    def _outweighs(self, poly: Poly) -> bool:
        """Whether it is positive by bounds such as k_1 k_2 > gamma omega, with nothing multiplied out.

        An exit rate that is in the positive terms alone is cut down to its parts that the others have.
        """
        negative = self.ring.context.from_dict({m: c for m, c in poly.terms() if c < 0})
        inside, degrees = negative.degrees(), poly.degrees()
        smaller, cut = {}, False
        for v, total in self._sums.items():
            if degrees[v] > 0 and inside[v] <= 0 and total.den.is_one() and sign(total.num) == 1:
                kept = total.num.subs({u: 0 for u, degree in enumerate(inside) if degree <= 0})
                if not kept.is_zero():
                    smaller[v], cut = Ratio.of(kept), cut or kept != total.num
        try:
            return cut and sign(_replaced(Ratio.of(poly), smaller).num) in (0, 1)
        except LimitReached:
            check_time()
            return False

    def _sample(self, k: int) -> list[flint.fmpq] | None:
        """A seeded point, if it is admissible. Most polynomials of both signs show it at the first few."""
        if k not in self._samples:
            self._samples[k] = self._drawn(random.Random(k))
        return self._samples[k]

    def _drawn(self, source: random.Random) -> list[flint.fmpq] | None:
        point = [flint.fmpq(2) ** source.randint(-SPREAD, SPREAD) for _ in self.ring.symbols]
        for v in (self.ring.index[p] for p in self.model.fractions if p.is_Symbol):
            point[v] /= 1 + point[v]
        values = {x: sp.Rational(int(n.p), int(n.q)) for x, n in zip(self.ring.symbols, point, strict=True)}
        if not satisfied(admissible(self.model), values):
            return None
        for v, value in (*self._complements.items(), *self._sums.items()):
            point[v] = exact_ratio(value, point)
        return point

    @cached_property
    def _charts(self) -> list[Chart]:
        facts = []
        for formula, signs in admissible(self.model):
            if signs in ((1,), (-1,)) and formula.is_rational_function():
                ratio = self.ring.ratio(formula)
                facts.append(Fact(signs[0] * product(ratio.num, ratio.den), False))
        return [chart for chart in cover(Chart().given(facts)) if not chart.empty]


def _replaced(ratio: Ratio, values: dict[int, Ratio]) -> Ratio:
    for v, value in values.items():
        if max(len(ratio.num), len(ratio.den)) > MOST_SPELLED:
            raise LimitReached("the formulas grew too large")
        if value.den.is_one():
            ratio = Ratio(substitute(ratio.num, v, value), substitute(ratio.den, v, value))
        else:
            ratio = ratio.at(v, value)
    return Ratio.of(ratio.num, ratio.den)
