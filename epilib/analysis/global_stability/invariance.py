"""LaSalle's step: a solution along which the function is constant can only be the equilibrium."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

import flint
import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.global_certificate import Deduction, Descent, Fall, Part
from epilib.analysis.global_stability.point import Point
from epilib.analysis.global_stability.terms import powers

Values = Mapping[sp.Symbol, sp.Expr]
Source = tuple[Literal["term", "gap", "rate"], sp.Expr, sp.Expr]


def descent(
    point: Point, rates: Values, settled: Values, openers: Values, parts: tuple[Part, ...], fall: Fall
) -> Descent | None:
    """The step for this function, if the deductions reach every state in it."""
    for exponential in (True, False):
        search = _Deductions(point, rates, settled, openers, parts, fall, exponential)
        if search.run():
            used = [x for x in rates if x in search.moving or x in point.states]
            stated = tuple((x, rates[x]) for x in used)
            return Descent(stated, parts, fall, tuple(search.ties), tuple(search.found), exponential)
    return None


class _Deductions:
    def __init__(
        self,
        point: Point,
        rates: Values,
        settled: Values,
        openers: Values,
        parts: Sequence[Part],
        fall: Fall,
        exponential: bool,
    ) -> None:
        self.point, self.fall, self.openers, self.exponential = point, fall, openers, exponential
        self.limit = {x: rate.xreplace(settled) for x, rate in rates.items()}
        named = symbols_in(part.form for part in parts)
        self.moving = [x for x in (*point.states, *point.sums) if x in named]
        self.known = dict(settled)
        self.alive = self._alive([part.form for part in parts if part.kind == "volterra"])
        self.ties: list[tuple[sp.Symbol, sp.Symbol | None]] = []
        self.found: list[Deduction] = []

    def _alive(self, logged: list[sp.Symbol]) -> set[sp.Expr]:
        """The variables that stay positive in the long run, because something flows into them."""
        point = self.point
        alive = {*logged, *(x for x, value in self.known.items() if value != 0)}
        inflows = {x: [m for m in point.algebra.terms(f) if not m.has(x)] for x, f in self.limit.items()}
        for x, rate in self.limit.items():
            inflows[x] += [m for m in point.algebra.terms(rate) if m.has(x) and x not in powers(m)]
        for _ in point.rest:
            alive |= {x for x, flows in inflows.items() if any(_above(m) <= alive for m in flows)}
            alive |= {name for name in point.sums if alive.intersection(point.members(name))}
        return alive

    def _is_strict(self, formula: sp.Expr) -> bool:
        variables = _above(formula) & self.point.algebra.variables
        return variables <= self.alive and self.point.is_strict(formula)

    def _at_rest(self, x: sp.Symbol) -> bool:
        return self.known.get(x) == self.point.rest[x]

    def _learn(self, x: sp.Symbol, value: sp.Expr) -> None:
        self.known = {y: formula.xreplace({x: value}) for y, formula in self.known.items()} | {x: value}

    def run(self) -> bool:
        self._tie()
        while not all(map(self._at_rest, self.moving)):
            deduction = next(filter(None, map(self._deduction, self._sources())), None)
            if deduction is None:
                return False
            self.found.append(deduction)
            for x in deduction.states:
                self._learn(x, self.point.rest[x])
        return True

    def _tie(self) -> None:
        means = [m for m in self.fall.means if all(map(self._is_strict, (m.coefficient, *m.weights)))]
        variables, rest = self.point.algebra.variables, self.point.rest
        rows = [{b: k for b, k in powers(r).items() if b.has(*variables)} for m in means for r in m.ratios]
        bases = list(dict.fromkeys(base for row in rows for base in row))

        def rank(extra: dict[sp.Symbol, int]) -> int:
            return int(flint.fmpz_mat([[row.get(b, 0) for b in bases] for row in (*rows, extra)]).rank())

        spanned = rank({}) if bases else 0
        leaders: list[sp.Symbol] = []
        for x in (x for x in self.moving if x in bases):
            if rank({x: 1}) == spanned:
                self.ties.append((x, None))
                self._learn(x, rest[x])
            elif leader := next((y for y in leaders if rank({x: 1, y: -1}) == spanned), None):
                self.ties.append((x, leader))
                self._learn(x, rest[x] * leader / rest[leader])
            else:
                leaders.append(x)

    def _sources(self) -> Iterator[Source]:
        """Formulas that are 0, the most direct first."""
        yield from (("term", loss, loss) for loss in self.fall.losses)
        for square in self.fall.squares:
            if self._is_strict(square.coefficient):
                yield "term", square.base, square.base
        yield from (("rate", x, rate) for x, rate in self.limit.items() if self._at_rest(x))
        for loss in () if self.exponential else self.fall.losses:
            if self.openers and loss.has(*self.openers):
                yield "gap", loss, loss.xreplace(self.openers)

    def _deduction(self, source: Source) -> Deduction | None:
        point = self.point
        why, origin, zero = source
        zero = zero.xreplace(self.known)
        unknown = [x for x in point.rest if zero.has(x)]
        if any(x in point.absent for x in unknown):
            linear = origin in point.absent or origin in self.fall.losses
            found = self._absent(zero, why != "rate" and origin in self.fall.losses)
            return Deduction(why, origin, *found) if found and (linear or not self.exponential) else None
        if len(unknown) != 1 or origin in self.fall.losses:
            return None
        (x,) = unknown
        whole, rest = point.value(zero), point.ring.ratio(point.rest[x])
        slope = (whole - whole.at(point.ring.index[x], rest)) / (point.ring.ratio(x) - rest)
        shown = point.positive(slope if point.exact(slope) > 0 else -slope)
        return Deduction(why, origin, shown, (x,)) if shown is not None and self._is_strict(shown) else None

    def _absent(self, zero: sp.Expr, is_plain: bool) -> tuple[sp.Expr, tuple[sp.Symbol, ...]] | None:
        """If no two terms of the formula differ in sign, each is 0, and so is an absent state in it."""
        point = self.point
        if is_plain:
            outside = [f for f in sp.Mul.make_args(zero) if not (f.is_Add and f.has(*point.absent))]
            inside = [sp.Add.make_args(f) for f in sp.Mul.make_args(zero) if f not in outside]
            shown = [sp.Mul(*outside, term) for term in inside[0]] if len(inside) == 1 else [zero]
        else:
            terms = {m: c for m, c in point.algebra.terms(zero).items() if not point.is_zero(c)}
            side = (
                point.algebra.one if any(point.exact(c) > 0 for c in terms.values()) else -point.algebra.one
            )
            coefficients = {m: point.plain(side * c) for m, c in terms.items()}
            if None in coefficients.values():
                return None
            shown = [c * m for m, c in coefficients.items()]
        formula, states = sp.Add(*shown), []
        for x in point.absent:
            degrees = [(term, powers(term).get(x, 0)) for term in sp.Add.make_args(formula)]
            fitting = [(t, k) for t, k in degrees if k == 1 or (k > 1 and not self.exponential)]
            if any(self._is_strict(term / x**k) for term, k in fitting):
                states.append(x)
        return (formula, tuple(states)) if states else None


def _above(formula: sp.Expr) -> set[sp.Expr]:
    """The symbols that are factors of the numerator."""
    return {base for base, k in powers(formula).items() if k > 0 and base.is_Symbol}
