"""Charts: substitutions after which every positive value of the variables satisfies the facts.

An equilibrium condition is solved for a rate constant, and an inequality is absorbed by a new positive
variable. A polynomial whose terms are then all positive is positive wherever the facts hold. A fact that
cannot be absorbed stays pending; a proof may ignore it, and an example must meet it.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from epilib.analysis.algebra.polynomials import (
    Key,
    Poly,
    Ratio,
    coefficients,
    factor,
    product,
    sign,
    substitute,
)
from epilib.analysis.deadline import check_time
from epilib.analysis.inequalities.systems import Fact

MOST_MOVES = 60
MOST_SPLITS = 4
#: A fact with more terms is not worth solving for a variable.
MOST_SOLVED = 1_500


@dataclass(frozen=True)
class Solve:
    """The variable is `value`. With `slack`, its place now holds a new variable, which `value` uses."""

    variable: int
    value: Ratio
    slack: bool


@dataclass(frozen=True)
class Split:
    """One of three cases for the sign of a polynomial."""

    poly: Poly
    sign: int


@dataclass(frozen=True)
class Pending:
    """The product of `factors`, none of one sign, is zero or has the sign `side`."""

    factors: tuple[Poly, ...]
    side: int

    @property
    def poly(self) -> Poly:
        result = self.factors[0] * (self.side or 1)
        for other in self.factors[1:]:
            result = product(result, other)
        return result


@dataclass(frozen=True)
class Chart:
    moves: tuple[Solve | Split, ...] = ()
    pending: tuple[Pending, ...] = ()
    #: No positive values satisfy the facts.
    empty: bool = False

    def given(self, facts: Sequence[Fact]) -> Chart:
        """With more facts, written in the chart's present variables."""
        pending = list(self.pending)
        for fact in facts:
            found = _pending(fact)
            if found is True:
                continue
            same = [] if found is False else [p.side for p in pending if p.factors == found.factors]
            if found is False or any(side != found.side for side in same):
                return replace(self, pending=(), empty=True)
            if not same:
                pending.append(found)
        return replace(self, pending=tuple(pending))

    def shows(self, poly: Poly) -> bool:
        """Whether a pending fact says that the polynomial is positive."""
        return bool(self.pending) and all(self.given([Fact(-poly, zero)]).empty for zero in (False, True))

    def image(self, ratio: Ratio) -> Ratio:
        """A function of the original variables, in the chart's."""
        for move in self.moves:
            if isinstance(move, Solve):
                ratio = ratio.at(move.variable, move.value)
        return ratio

    def solved(self, move: Solve) -> Chart:
        kept = [p for p in self.pending if not any(f.degrees()[move.variable] for f in p.factors)]
        changed = [
            Fact(substitute(p.poly, move.variable, move.value), not p.side)
            for p in self.pending
            if p not in kept
        ]
        return Chart((*self.moves, move), tuple(kept)).given([*changed, Fact(move.value.num, False)])

    def split(self, poly: Poly) -> list[Chart]:
        return [
            replace(self, moves=(*self.moves, Split(poly, side))).given([Fact(poly * (side or 1), not side)])
            for side in (1, 0, -1)
        ]


def _pending(fact: Fact) -> Pending | bool:
    """What the fact says once its factors of one sign are dropped; or its truth, if nothing is left."""
    side = sign(fact.poly)
    if side is not None:
        return side == (0 if fact.equation else 1)
    if len(fact.poly) > MOST_SOLVED:
        return Pending((fact.poly,), int(not fact.equation))
    constant, factors = factor(fact.poly)
    mixed = tuple(f for f, k in factors if sign(f) is None and (fact.equation or k % 2))
    if not mixed:
        return constant > 0
    return Pending(mixed, 0 if fact.equation else 1 if constant > 0 else -1)


def cover(chart: Chart, seed: int = 0, states: int = 0) -> Iterator[Chart]:
    """Charts that together reach every solution of the facts. Each seed gives another choice of moves.

    The first `states` variables are solved for last: a certificate reads best in states and flows.
    """
    check_time()
    noise = random.Random(seed * 1_000 + len(chart.moves))
    if chart.empty or len(chart.moves) >= MOST_MOVES:
        yield chart
        return
    options = [
        (cost + (noise.random() * (20, 20, 45, 90)[seed % 4] if seed else 0), move)
        for fact in chart.pending
        for cost, move in _moves(chart, fact, states)
    ]
    doubt = _doubt(chart)
    if options and (doubt is None or min(cost for cost, _ in options) < 100):
        _, move = min(options, key=lambda option: option[0])
        yield from cover(chart.solved(move), seed, states)
    elif doubt is not None or (not options and (doubt := _pivot(chart)) is not None):
        for case in chart.split(doubt):
            yield from cover(case, seed, states)
    else:
        yield chart


def _moves(chart: Chart, fact: Pending, states: int) -> Iterator[tuple[float, Solve]]:
    """Each way to absorb the fact, with a cost: 100 or more if it leaves a new fact behind."""
    if len(fact.factors) > 1 or len(poly := fact.poly) > MOST_SOLVED:
        return
    others = [f.degrees() for p in chart.pending if p is not fact for f in p.factors]
    shared = 10 if not fact.side else 0 if len(poly) <= 2 or _was_split(chart, poly) else 60
    for cost, move in _solutions(Key(poly), bool(fact.side)):
        elsewhere = min(4 * sum(int(d[move.variable]) for d in others), 20)
        yield cost + shared + elsewhere + (6 if move.variable < states else 0), move


@lru_cache(maxsize=512)
def _solutions(key: Key, inequality: bool) -> list[tuple[float, Solve]]:
    """The moves for an irreducible polynomial, which every seed meets again, and what each costs alone."""
    poly, found = key.poly, []
    for variable, degree in enumerate(poly.degrees()):
        if degree != 1:
            continue
        rest, slope = coefficients(poly, variable)
        side = sign(slope)
        if side is None:
            continue
        # The two coefficients have no common factor, so these are in lowest terms.
        slack = poly.context().gen(variable)
        if not inequality:
            value = Ratio(-side * rest, side * slope)
        elif side > 0:
            value = Ratio(slack - rest, slope)
        else:
            value = Ratio(rest, -slope * (1 + slack))
        cost = min(len(slope) + len(rest) / 4, 12)
        if sign(value.num) is None:
            # Leaving an inequality for an equation is progress; for another inequality, only if it shrinks.
            if inequality and side > 0:
                continue
            cost += 100 if _absorbable(value.num) else 120
            if inequality and len(poly) > 20:
                cost += 100
        found.append((cost, Solve(variable, value, inequality)))
    return found


def _absorbable(poly: Poly) -> bool:
    """Whether poly > 0 can be absorbed in one move that leaves nothing behind."""
    for variable, degree in enumerate(poly.degrees()):
        if degree == 1:
            rest, slope = coefficients(poly, variable)
            if {sign(rest), sign(slope)} == {1, -1}:
                return True
    return False


def _was_split(chart: Chart, poly: Poly) -> bool:
    return any(isinstance(move, Split) and move.poly in (poly, -poly) for move in chart.moves)


def _may_split(chart: Chart, poly: Poly) -> bool:
    settled = any(p.factors in ((poly,), (-poly,)) for p in chart.pending)
    return not settled and sum(isinstance(move, Split) for move in chart.moves) < MOST_SPLITS


def _doubt(chart: Chart) -> Poly | None:
    """The shortest factor of a fact that has several."""
    factors = [f for p in chart.pending if len(p.factors) > 1 for f in p.factors if _may_split(chart, f)]
    return min(factors, key=len, default=None)


def _pivot(chart: Chart) -> Poly | None:
    """The shortest coefficient whose sign, once known, would let a fact be solved."""
    slopes = [
        coefficients(p.factors[0], variable)[1]
        for p in chart.pending
        if len(p.factors) == 1 and len(p.factors[0]) <= 60
        for variable, degree in enumerate(p.factors[0].degrees())
        if degree == 1
    ]
    mixed = (f for slope in slopes if sign(slope) is None for f, _ in factor(slope)[1] if sign(f) is None)
    return min((f for f in mixed if _may_split(chart, f)), key=len, default=None)
