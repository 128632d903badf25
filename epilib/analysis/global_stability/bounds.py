"""Where solutions go in the long run: that they stay bounded, and below which values."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from epilib.analysis.algebra.matrices import determinant
from epilib.analysis.algebra.polynomials import Ratio, common_denominator
from epilib.analysis.global_certificate import Bound, Ceiling, Decay, Floor
from epilib.analysis.global_stability.point import Point
from epilib.analysis.global_stability.terms import Terms, denominators, divisors, powers
from epilib.errors import NotApplicable

Matrix = Sequence[Sequence[Ratio]]


@dataclass(frozen=True)
class Room:
    """`state` = `formula`, which is a constant less other states and a gap: so the state has a ceiling."""

    state: sp.Symbol
    formula: sp.Expr


def confinement(point: Point) -> list[Bound | Floor]:
    """The steps that keep a solution bounded, and away from where a rate divides by 0."""
    totals = (*point.reading.conserved, *(total.lhs for total in point.reading.totals))
    closed = [f for f in totals if all(t.as_coeff_Mul()[0] > 0 for t in sp.Add.make_args(f))]
    bounded = {x for x in point.states if any(form.has(x) for form in closed)}
    steps: list[Bound | Floor] = []
    while left := [x for x in point.states if x not in bounded]:
        starts = [point.members(name) for name in point.sums if not bounded.issuperset(point.members(name))]
        found = (_linear_bound(point, start, bounded) for start in (*starts, *([x] for x in left)))
        step = next(filter(None, found), None) or next(
            filter(None, (_crowded(point, x, bounded) for x in left)), None
        )
        if step is None:
            raise NotApplicable(f"it is not shown that {left[0]} stays bounded")
        steps.append(step)
        bounded |= {x for x in left if step.form.has(x)}
    return steps + [Floor(sp.Add(*(x for x in point.states if f.has(x)))) for f in divisors(point.model)]


def _linear_bound(point: Point, start: Sequence[sp.Symbol], bounded: set[sp.Symbol]) -> Bound | None:
    """Add states to the sum until each flow that could grow without limit only moves within it."""
    algebra = point.algebra
    weights = dict.fromkeys(start, algebra.one)
    while True:
        rate = algebra.combined((w, point.rate(x)) for x, w in weights.items())
        losses = {monomial: point.plain(-c) for monomial, c in rate.items()}
        gains = [monomial for monomial, loss in losses.items() if loss is None]
        wild = [m for m in gains if not algebra.variables_in(m) <= bounded or m.has(*divisors(point.model))]
        if not wild:
            break
        givers = [x for x in point.states if x not in weights and wild[0] in point.rate(x)]
        shares = {x: -rate[wild[0]] / point.rate(x)[wild[0]] for x in givers}
        giver = next((x for x in givers if point.positive(shares[x]) is not None), None)
        if giver is None:
            return None
        weights[giver] = shares[giver]
    for x in set(weights) - bounded:
        if (loss := losses.get(x)) is None or not point.is_strict(loss):
            return None
    form = sp.Add(*(point.positive(w) * x for x, w in weights.items()))
    lost = sp.Add(*(loss * monomial for monomial, loss in losses.items() if loss is not None))
    return Bound(form, algebra.formula({monomial: rate[monomial] for monomial in gains}), lost)


def _crowded(point: Point, x: sp.Symbol, bounded: set[sp.Symbol]) -> Bound | None:
    """A state that cannot grow beyond some level, as under logistic growth or a factor 1 - x."""
    rate, ring, algebra = point.rate(x), point.ring, point.algebra
    whole = ring.ratio(point.model.rhs[x])
    for level in _levels(point, rate, x):
        there = whole.at(ring.index[x], level)
        loss, crowding = point.plain(-there), point.plain((there - whole) / (ring.ratio(x) - level))
        if loss is not None and crowding is not None:
            return Bound(x, sp.S.Zero, loss, ring.factored(level), crowding)
    # With a bounded supply, write a*x - b*x^2 as -b*x - (x - a/b - 1)*b*x.
    supply = {m: c for m, c in rate.items() if algebra.variables_in(m) <= bounded}
    others = {m: point.plain(-c) for m, c in rate.items() if m not in supply and m not in (x, x**2)}
    if x**2 not in rate or (b := point.positive(-rate[x**2])) is None or None in others.values():
        return None
    level = ring.factored(algebra.one - rate.get(x, algebra.zero) / rate[x**2])
    return Bound(x, algebra.formula(supply), sp.Add(b * x, *(c * m for m, c in others.items())), level, b * x)


def _levels(point: Point, rate: Terms, x: sp.Symbol) -> Iterator[Ratio]:
    """Where the gains of a term are matched by the term that has one more factor x."""
    for monomial, coefficient in rate.items():
        if monomial * x in rate:
            context = coefficient.num.context()
            gains = context.from_dict({m: c for m, c in coefficient.num.terms() if c > 0})
            for gain in (coefficient, Ratio.of(gains, coefficient.den)):
                if point.positive(level := -gain / rate[monomial * x]) is not None:
                    yield level


def left_weights(matrix: Matrix, row: Sequence[Ratio]) -> list[Ratio]:
    """row * adj(-matrix), but for a common factor. Times the matrix, it is a multiple of the row."""
    size = len(matrix)
    cleared = [common_denominator([-entry for entry in line]) for line in matrix]
    target, _ = common_denominator(row)
    found = []
    for i in range(size):
        rows = [target if k == i else numerators for k, (numerators, _) in enumerate(cleared)]
        found.append(determinant(rows) * cleared[i][1])
    common = found[0]
    for poly in found[1:]:
        common = common.gcd(poly)
    return [Ratio.of(poly, None if common.is_zero() else common) for poly in found]


def decay(point: Point, matrix: Matrix) -> Decay | None:
    """The matrix with weights that show it stable, if it has no negative entry off its diagonal."""
    size, one = len(matrix), point.algebra.one
    shown = [
        [point.ring.factored(entry) if i == j else point.plain(entry) for j, entry in enumerate(line)]
        for i, line in enumerate(matrix)
    ]
    if any(entry is None for line in shown for entry in line):
        return None
    for equal in (True, False):
        weights = [one] * size if equal else left_weights(matrix, [one] * size)
        columns = (zip(weights, column, strict=True) for column in zip(*matrix, strict=True))
        rates = [point.positive(-sum((w * a for w, a in pairs), point.algebra.zero)) for pairs in columns]
        positive = [point.positive(w) for w in weights]
        if None not in rates and None not in positive:
            return Decay(sp.ImmutableMatrix(shown), tuple(positive), tuple(rates))
    return None


def nonnegative(
    point: Point, terms: Terms, rooms: Sequence[Room], settled: Mapping[sp.Symbol, sp.Expr]
) -> list[sp.Expr] | None:
    """The sum as terms that are plainly nonnegative, once each harmful state is put at its ceiling."""
    algebra = point.algebra
    for room in (*rooms, None):
        shown = {monomial: point.plain(c) for monomial, c in terms.items()}
        harmful = [monomial for monomial, c in shown.items() if c is None]
        if not harmful:
            return [c * monomial for monomial, c in shown.items() if c != 0]
        if room is None or room.state in settled:
            continue
        ceiling = algebra.terms(room.formula.xreplace(settled))
        lifted = {m / room.state: terms[m] for m in harmful if powers(m).get(room.state, 0) > 0}
        kept = {m: c for m, c in terms.items() if m / room.state not in lifted}
        terms = algebra.combined([(algebra.one, kept), (algebra.one, algebra.product(lifted, ceiling))])
    return None


def ceiling(
    point: Point, forms: Sequence[sp.Symbol], rooms: Sequence[Room], settled: Mapping[sp.Symbol, sp.Expr]
) -> Ceiling | None:
    """Compare some present states, or one population, with the linear system that they obey at rest."""
    algebra = point.algebra
    rates = [algebra.terms(algebra.formula(point.rate(x)).xreplace(settled)) for x in forms]
    leaders = [next(y for y in point.members(x) if y in point.face) for x in forms]
    matrix = [[rate.get(y, algebra.zero) for y in leaders] for rate in rates]
    if any(denominators(rate) for x, rate in zip(forms, rates, strict=True) if x in point.sums):
        return None
    if (stable := decay(point, matrix)) is None:
        return None
    excess = [algebra.terms((point.form(x) - point.rest[x]).xreplace(settled)) for x in forms]
    losses = []
    for line, rate in zip(matrix, rates, strict=True):
        loss = algebra.combined([*zip(line, excess, strict=True), (-algebra.one, rate)])
        if (shown := nonnegative(point, loss, rooms, settled)) is None:
            return None
        losses.append(sp.Add(*shown))
    gaps = tuple(point.fresh(f"gap_{x.name}") for x in forms)
    algebra.variables.update(gaps)
    return Ceiling(tuple(forms), gaps, stable, tuple(losses))


def rooms_in(point: Point, x: sp.Symbol, gap: sp.Expr) -> list[Room]:
    """For each present state of a sum that is its value at rest less the gap."""
    form = point.form(x)
    present = [y for y in point.members(x) if y in point.face]
    return [Room(y, y + (point.rest[x] - gap - form) / form.coeff(y)) for y in present]
