"""The proof that a given function never rises, and the proof of global stability that it may give."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Literal

import sympy as sp

from epilib.analysis.algebra.polynomials import Ratio
from epilib.analysis.global_certificate import (
    Descent,
    DescentCertificate,
    Fall,
    GlobalCertificate,
    Part,
    Square,
)
from epilib.analysis.global_stability.bounds import Room, nonnegative
from epilib.analysis.global_stability.comparison import linear_fall, worst_cases
from epilib.analysis.global_stability.point import Point
from epilib.analysis.global_stability.proof_search import Candidate, Cascade, names_used, prove
from epilib.analysis.global_stability.terms import Terms, powers
from epilib.analysis.global_stability.volterra import as_means
from epilib.analysis.inequalities.systems import relation
from epilib.analysis.proof_checker.arithmetic import Rejected
from epilib.analysis.proof_checker.global_proof import check
from epilib.errors import NotApplicable

Values = Mapping[sp.Symbol, sp.Expr]


def certified(point: Point, function: sp.Expr, region: tuple[sp.Rel, ...]) -> DescentCertificate:
    """A certificate that the checker accepts, or `NotApplicable`."""
    gaps: dict[sp.Symbol, sp.Expr] = {}
    totals = (*point.reading.conserved, *(total.lhs for total in point.reading.totals))
    equations = list(dict.fromkeys(point.at_rest(total) - total for total in totals))
    for formula, signs in map(relation, region):
        if signs == (0,):
            equations.append(formula)
        elif not {1, -1} <= set(signs):
            gaps[point.fresh("gap")] = formula if 1 in signs else -formula
    point.algebra.variables.update(gaps)
    slacks = [*equations, *(formula - gap for gap, formula in gaps.items())]
    rooms = [Room(x, _solved(f, x)) for x in (*point.face, *point.absent) for f in slacks if f.has(x)]

    reason = "the derivative has terms of both signs, and no way to group them was found"
    for rates, values in _eliminations(point, equations):
        slopes = {x: function.diff(x).xreplace(values) for x in point.states}
        if fall := _fall(point, _derivative(point, slopes, rates), rooms, {}):
            used = names_used(fall)
            spare = tuple((gap, formula) for gap, formula in gaps.items() if gap in used)
            certificate = DescentCertificate(point.premises(used), function, region, spare, fall)
            try:
                check(point.model, certificate)
                return certificate
            except Rejected as rejection:
                reason = str(rejection)
    raise NotApplicable(reason)


def _solved(equation: sp.Expr, x: sp.Symbol) -> sp.Expr:
    return -equation.xreplace({x: sp.S.Zero}) / equation.diff(x)


def _eliminations(point: Point, equations: Sequence[sp.Expr]) -> Iterator[tuple[Values, Values]]:
    """The rates as they are, and then with the first or last state of each equation given by the others."""
    yield point.model.rhs, {}
    members = [[x for x in point.states if equation.has(x)] for equation in equations]
    for chosen in product(*((states[0], states[-1]) for states in members if states)) if equations else ():
        values: dict[sp.Symbol, sp.Expr] = {}
        for x, equation in zip(chosen, (f for f in equations if f.has(*point.states)), strict=True):
            if (left := sp.expand(equation.xreplace(values))).has(x):
                value = {x: _solved(left, x)}
                values = {y: f.xreplace(value) for y, f in values.items()} | value
        sizes = {form: point.at_rest(form) for form in point.reading.conserved}
        yield {x: f.xreplace(sizes) for x, f in point.model.rhs.items()}, {}
        yield {x: f.xreplace(values) for x, f in point.model.rhs.items()}, values


def _derivative(point: Point, slopes: Values, rates: Values) -> Terms:
    algebra = point.algebra
    products = (algebra.product(algebra.terms(slope), algebra.terms(rates[x])) for x, slope in slopes.items())
    total = algebra.combined((algebra.one, terms) for terms in products)
    return {monomial: c for monomial, c in total.items() if not point.is_zero(c)}


def _fall(point: Point, derivative: Terms, rooms: Sequence[Room], settled: Values) -> Fall | None:
    """Minus the derivative, in the first form that shows its sign."""
    if all(any(base in point.absent for base in powers(monomial)) for monomial in derivative):
        for at in worst_cases(point, [derivative]):
            if fall := linear_fall(point, [(sp.S.One, derivative)], at, rooms, settled):
                return fall
    falling = -point.reduced(point.ring.ratio(point.algebra.formula(derivative)))
    context = falling.num.context()
    below = point.plain(Ratio.of(context.constant(1), falling.den))
    side = 1 if below is not None else -1
    below = below or point.plain(Ratio.of(context.constant(-1), falling.den))
    above = point.algebra.terms(point.ring.expanded(side * falling.num))
    if below is not None and (losses := nonnegative(point, above, rooms, settled)) is not None:
        return Fall(losses=tuple(loss * below for loss in losses))
    if fall := as_means(point, derivative):
        return fall
    if (squares := _squares(point, derivative, -1)) is not None:
        return Fall(squares=tuple(squares))
    if below is not None and (squares := _squares(point, above, 1)) is not None:
        return Fall(squares=tuple(replace(s, coefficient=s.coefficient * below) for s in squares))
    whole = point.plain(falling)
    return None if whole is None else Fall(losses=(whole,))


def _squares(point: Point, terms: Terms, side: int) -> list[Square] | None:
    """Complete the squares of a quadratic form in x - x*. The checker sees whether that is all of it."""
    if any(sum(powers(m).values()) > 2 or min(powers(m).values(), default=0) < 0 for m in terms):
        return None
    zero, half = point.algebra.zero, point.ring.ratio(sp.Rational(side, 2))
    left = [x for x in point.rest if any(m.has(x) for m in terms)]
    matrix = {(x, y): terms.get(x * y, zero) * (half + half if x == y else half) for x in left for y in left}
    squares = []
    while left := [x for x in left if not all(point.is_zero(matrix[x, y]) for y in left)]:
        pivots = ((x, point.positive(matrix[x, x])) for x in left)
        x, coefficient = next(((x, c) for x, c in pivots if c is not None), (None, None))
        if coefficient is None:
            return None
        row = {y: matrix[x, y] / matrix[x, x] for y in left if not point.is_zero(matrix[x, y])}
        steps = (sp.Mul(point.ring.factored(c), y - point.rest[y]) for y, c in row.items())
        squares.append(Square(coefficient, sp.Add(*steps)))
        matrix = {(y, z): matrix[y, z] - matrix[y, x] * row.get(z, zero) for y in left for z in left}
    return squares


def completed_proof(point: Point, function: sp.Expr) -> GlobalCertificate:
    """The whole theorem with this as its only Lyapunov function, or `NotApplicable` with what is missing."""
    parts = _parts(point, function)

    def functions(cascade: Cascade) -> Iterator[Candidate]:
        moving = tuple(part for part in parts if part.form not in cascade.settled)
        if not moving or any(isinstance(step, Descent) for step in cascade.steps):
            return
        linear = all(part.kind == "linear" for part in moving)
        if linear:
            cascade.cap()
        shapes = sp.Add(*(part.weight * part.shape(point.at_rest(part.form)) for part in moving))
        shapes = shapes.xreplace({margin.name: margin.formula for margin in point.margins})
        for rates in cascade.coordinates(with_sums=False):
            if any(shapes.has(x) for x in point.states if x not in rates and x not in cascade.settled):
                continue
            limit = {x: rate.xreplace(cascade.settled) for x, rate in rates.items()}
            derivative = _derivative(
                point, {x: shapes.diff(x).xreplace(cascade.settled) for x in rates}, limit
            )
            if fall := _fall(point, derivative, cascade.rooms if linear else (), cascade.settled):
                yield rates, moving, fall

    try:
        return prove(point, functions=functions)
    except NotApplicable as error:
        missing = str(error).replace("no Lyapunov function was found for", "it does not decide the fate of")
        raise NotApplicable(missing) from None


def _parts(point: Point, function: sp.Expr) -> list[Part]:
    """The function, but for a constant, as logarithms, squares and absent states with positive weights."""
    algebra, ring = point.algebra, point.ring
    unfit = NotApplicable("it is not shown to be least at the equilibrium, and to grow away from it")
    parts: list[tuple[Literal["volterra", "linear"], sp.Symbol, Ratio]] = []
    quadratic = {}
    for x in point.states:
        slope = algebra.terms(function.diff(x))
        if 1 / x in slope and x in point.face:
            weight = -slope[1 / x] / ring.ratio(point.rest[x])
            parts.append(("volterra", x, weight))
            slope = algebra.combined([(algebra.one, slope), (-weight, algebra.terms(1 - point.rest[x] / x))])
        if not set(slope) <= {1, *point.states}:
            raise unfit
        if not point.is_zero(weight := ring.ratio(point.at_rest(algebra.formula(slope)))):
            parts.append(("linear", x, weight))
        quadratic[x] = {x * y: c for y, c in slope.items() if y != 1}
    squares = _squares(point, algebra.combined((algebra.one, terms) for terms in quadratic.values()), 1)
    found = [Part(kind, x, point.positive(weight)) for kind, x, weight in parts]
    if squares is None or any(
        p.weight is None or (p.kind == "linear" and p.form in point.face) for p in found
    ):
        raise unfit
    for square in squares:
        form = sp.Add(*(square.base.diff(x) * x for x in point.states))
        found.append(Part("square", form, square.coefficient))
    return found
