"""A weighted sum of absent states that falls, because their rates lie below a stable linear system."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

import sympy as sp

from epilib.analysis.algebra.polynomials import Ratio
from epilib.analysis.formulas.terms import undefined
from epilib.analysis.global_certificate import Fall, Part
from epilib.analysis.global_stability.bounds import Matrix, Room, left_weights, nonnegative
from epilib.analysis.global_stability.point import Point, letters
from epilib.analysis.global_stability.terms import Terms, powers

Values = Mapping[sp.Symbol, sp.Expr]


def linearised(point: Point, terms: Terms, at: Values) -> Terms | None:
    """The part of first order in the absent states, with the other variables at these values."""
    found = []
    for monomial, coefficient in terms.items():
        absent = {x: k for x, k in powers(monomial).items() if x in point.absent}
        if sum(absent.values()) != 1:
            continue
        (x,) = absent
        rest = (monomial / x).xreplace(at)
        if undefined(rest):
            return None
        found.append((coefficient, {x: point.ring.ratio(rest)}))
    return point.algebra.combined(found)


def worst_cases(point: Point, rates: Iterable[Terms]) -> Iterator[Values]:
    """Where infection may be fastest: at the equilibrium, or where one class is its whole population."""
    yield point.rest
    exposed = {base for rate in rates for m in rate for base, power in powers(m).items() if power > 0}
    for name in point.sums:
        present = [x for x in point.members(name) if x in point.face]
        for x in (x for x in present if x in exposed and len(present) > 1):
            yield point.rest | dict.fromkeys(present, sp.S.Zero) | {x: point.rest[name]}


def linear_functions(
    point: Point, rates: Mapping[sp.Symbol, Terms], rooms: Sequence[Room], settled: Values
) -> Iterator[tuple[tuple[Part, ...], Fall]]:
    """The weights are a left eigenvector of V^-1 F, written as a row of F times the adjugate of V - F."""
    block, zero = list(rates), point.algebra.zero
    for at in worst_cases(point, rates.values()):
        lines = [linearised(point, rates[x], at) for x in block]
        matrix = [[line.get(y, zero) for y in block] for line in lines if line is not None]
        for row in _rows(point, rates, matrix, at) if len(matrix) == len(block) else ():
            weights = _scaled(point, left_weights(matrix, row))
            shown = [point.positive(w) for w in weights]
            if None in shown:
                continue
            if fall := linear_fall(point, list(zip(shown, rates.values(), strict=True)), at, rooms, settled):
                yield tuple(Part("linear", x, w) for x, w in zip(block, shown, strict=True)), fall


def _rows(
    point: Point, rates: Mapping[sp.Symbol, Terms], matrix: Matrix, at: Values
) -> Iterator[list[Ratio]]:
    """Each force of infection, and then each state by itself."""
    algebra, seen = point.algebra, []
    for rate in rates.values():
        new = {m: c for m, c in rate.items() if len(algebra.variables_in(m)) > 1 and point.exact(c) > 0}
        force = linearised(point, new, at) or {}
        support = [x in force for x in rates]
        if sum(support) > 1 and support not in seen:
            seen.append(support)
            yield [force.get(x, algebra.zero) for x in rates]
    for x in reversed(list(rates)):
        yield [algebra.one if y == x else algebra.zero for y in rates]


def _scaled(point: Point, weights: list[Ratio]) -> list[Ratio]:
    """Positive at the example, and with the first weight 1 if that makes them no longer."""
    first = weights[0]
    if not point.exact(first):
        return weights
    same_sign = weights if point.exact(first) > 0 else [-w for w in weights]
    return min([w / first for w in weights], same_sign, key=lambda ws: sum(map(letters, ws)))


def linear_fall(
    point: Point, rates: Sequence[tuple[sp.Expr, Terms]], at: Values, rooms: Sequence[Room], settled: Values
) -> Fall | None:
    """Minus a weighted sum of rates: its linear bound, and by how much the flows fall short of that."""
    whole = point.algebra.combined((point.value(weight), rate) for weight, rate in rates)
    bound = linearised(point, whole, at)
    if bound is None or (linear := nonnegative(point, {x: -c for x, c in bound.items()}, (), {})) is None:
        return None
    # Rate by rate the terms are shorter, but a flow between two absent states needs both of their weights.
    for parts in (rates, [(sp.S.One, whole)]):
        shortfalls = [(weight, _shortfall(point, rate, at, rooms, settled)) for weight, rate in parts]
        if all(terms is not None for _, terms in shortfalls):
            return Fall(losses=(*linear, *(w * term for w, terms in shortfalls for term in terms or ())))
    return _in_shares(point, whole, settled)


def _in_shares(point: Point, rate: Terms, settled: Values) -> Fall | None:
    """Within a fixed total, multiply each linear term by the total over its size, which is 1."""
    algebra = point.algebra
    linear = {monomial: -c for monomial, c in rate.items() if monomial.is_Symbol}
    others = {monomial: -c for monomial, c in rate.items() if not monomial.is_Symbol}
    for total in point.reading.totals:
        raised = algebra.product(linear, algebra.terms((total.lhs / total.rhs).xreplace(settled)))
        falling = algebra.combined([(algebra.one, raised), (algebra.one, others)])
        if (losses := nonnegative(point, falling, (), settled)) is not None:
            return Fall(losses=tuple(losses))
    return None


def _shortfall(
    point: Point, rate: Terms, at: Values, rooms: Sequence[Room], settled: Values
) -> list[sp.Expr] | None:
    """The linear bound less the rate, taking together the flows that share a denominator."""
    algebra = point.algebra
    groups: dict[sp.Expr, Terms] = {}
    for monomial, coefficient in rate.items():
        below = sp.Mul(*(base**-k for base, k in powers(monomial).items() if k < 0))
        groups.setdefault(below, {})[monomial] = coefficient
    losses = []
    for below, flows in groups.items():
        bound = algebra.product(linearised(point, flows, at) or {}, algebra.terms(below))
        cleared = {monomial * below: c for monomial, c in flows.items()}
        difference = algebra.combined([(algebra.one, bound), (-algebra.one, cleared)])
        if (shown := nonnegative(point, difference, rooms, settled)) is None:
            return None
        losses += [term / below for term in shown]
    return losses
