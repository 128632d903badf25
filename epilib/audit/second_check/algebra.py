"""Claims that two formulas are equal, or that some conditions give others."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

import sympy as sp
from flint import arb, arb_mat, fmpq

from epilib.audit.second_check.scene import Scene, States
from epilib.audit.second_check.spectra import identity, is_stable, looks_stable
from epilib.audit.second_check.trial import SecondCheck, all_met, each_broken, tried, tried_both_ways
from epilib.audit.second_check.values import (
    NoValue,
    Number,
    Point,
    Truth,
    Unsure,
    condition_of,
    every,
    has_sign,
    some,
)

#: Inequalities are false on small sets, so they get more points than identities do.
MORE_POINTS = 8
#: Arbitrary values for the variable of a polynomial.
_PROBES = (fmpq(10_007, 7_919), fmpq(-4_099, 9_973), fmpq(31_013, 8_191))


def printed_as(point: Point, printed: sp.Expr, true: Number) -> Truth:
    """A printed formula that has no real value, where the true one has, is wrong."""
    try:
        return point.equal(point.value(printed), true)
    except NoValue:
        return False


def _equals(scene: Scene, true: Callable[[Point], Number]) -> SecondCheck:
    return tried(scene, lambda point: printed_as(point, scene.parts["equals"], true(point)))


def equation(scene: Scene) -> SecondCheck:
    return _equals(scene, lambda point: point.value(scene.rates[scene.main]))


def same_formula(scene: Scene) -> SecondCheck:
    """An `identity`, or a `component`, which is one with a state on its left."""
    return _equals(scene, lambda point: point.value(scene.main))


def force_polynomial(scene: Scene) -> SecondCheck:
    def truth(point: Point) -> Truth:
        at_the_force = point.moved({scene.parts["variable"]: point.value(scene.parts["force"])})
        return printed_as(at_the_force, scene.main, fmpq(0))

    return tried(scene, truth)


def implies(scene: Scene) -> SecondCheck:
    conclusions = [condition_of(relation) for relation in scene.main]
    if not scene.parts.get("exactly"):
        return tried(scene, all_met(conclusions), count=MORE_POINTS)
    regions = [scene.premises(), *each_broken(scene.place(), scene.when)]
    return tried_both_ways(scene, all_met(scene.when), all_met(conclusions), scene.place(), regions)


def jacobian(scene: Scene, point: Point, states: States) -> arb_mat:
    every_row = point.slopes(tuple(scene.rates.values()), states).tolist()
    return arb_mat([every_row[scene.model.states.index(x)] for x in states])


def printed_entries(scene: Scene, orders: Iterable[States]) -> dict[tuple[sp.Symbol, sp.Symbol], sp.Expr]:
    """Those of a `matrix` or an `entry`, by the states of their row and column."""
    if "rows" not in scene.parts:
        return {(scene.parts["row"], scene.parts["column"]): scene.parts["equals"]}
    rows = scene.parts["rows"]
    order = scene.parts.get("states") or next((states for states in orders if len(states) == rows.rows), ())
    if len(order) != rows.rows:
        raise Unsure
    return {(x, y): rows[i, j] for i, x in enumerate(order) for j, y in enumerate(order)}


def jacobian_entries(scene: Scene) -> SecondCheck:
    states = scene.model.states
    entries = printed_entries(scene, [scene.resting, states])

    def truth(point: Point) -> Truth:
        true = jacobian(scene, point, states)
        pairs = ((f, true[states.index(x), states.index(y)]) for (x, y), f in entries.items())
        return every(printed_as(point, *pair) for pair in pairs)

    return tried(scene, truth)


def _blocks(scene: Scene) -> list[States]:
    """An author may keep the counters in the Jacobian, or leave them out."""
    if "block" in scene.parts:
        return [scene.parts["block"]]
    return list(dict.fromkeys([scene.resting, scene.model.states]))


def _characteristic(scene: Scene, point: Point, states: States) -> list[arb]:
    """The coefficients of det(z - J), from the lowest power."""
    return point.remembered(
        ("z", scene.model, states), lambda: jacobian(scene, point, states).charpoly().coeffs()
    )


def coefficient(scene: Scene) -> SecondCheck:
    def truth(point: Point) -> Truth:
        leading = point.value(scene.parts.get("leading", sp.S.One))
        options = [_characteristic(scene, point, b) for b in _blocks(scene) if scene.main <= len(b)]
        return some(printed_as(point, scene.parts["equals"], leading * true[scene.main]) for true in options)

    return tried(scene, truth)


def _terms(scene: Scene, point: Point, states: States, z: Number) -> list[Number]:
    """The terms of det(z - J)."""
    return [c * z**power for power, c in enumerate(_characteristic(scene, point, states))]


def polynomial(scene: Scene) -> SecondCheck:
    """It is a multiple of det(z - J) if the two keep one ratio at several z."""

    def truth(point: Point) -> Truth:
        printed = [point.moved({scene.parts["variable"]: z}).value(scene.main) for z in _PROBES]
        if has_sign(printed[0], (1, -1)) is not True:
            return None
        truths = []
        for states in _blocks(scene):
            true = [sum(_terms(scene, point, states, z)) for z in _PROBES]
            scaled = [value * true[0] / printed[0] for value in printed]
            truths.append(every(map(point.equal, scaled, true)))
        return some(truths)

    return tried(scene, truth)


def eigenvalue(scene: Scene) -> SecondCheck:
    def truth(point: Point) -> Truth:
        try:
            value = point.in_the_plane().value(scene.main)
        except NoValue:
            return False
        *lower, highest = _terms(scene, point, scene.model.states, value)
        return point.equal(highest, -sum(lower))

    return tried(scene, truth)


def _coefficients(scene: Scene, point: Point) -> list[Number]:
    return [point.value(c) for c in scene.parts["of"]]


def _padded(numbers: Sequence[Number], place: int) -> Number:
    return numbers[place] if 0 <= place < len(numbers) else fmpq(0)


def routh(scene: Scene) -> SecondCheck:
    def entry(point: Point) -> Number:
        a = _coefficients(scene, point)
        rows = [a[0::2], a[1::2]]
        while len(rows) < len(a) - scene.main:
            above, last = rows[-2:]
            if has_sign(_padded(last, 0), (1, -1)) is not True:
                raise Unsure
            rows.append([above[k] - above[0] * _padded(last, k) / last[0] for k in range(1, len(above))])
        return _padded(rows[len(a) - 1 - scene.main], scene.parts.get("index", 1) - 1)

    return _equals(scene, entry)


def hurwitz(scene: Scene) -> SecondCheck:
    def minor(point: Point) -> Number:
        a, places = _coefficients(scene, point), range(1, scene.main + 1)
        return arb_mat([[_padded(a, 2 * j - i) for j in places] for i in places]).det()

    return _equals(scene, minor)


def conditions(scene: Scene) -> SecondCheck:
    """By the roots themselves, which are the eigenvalues of the companion matrix."""
    listed = [condition_of(relation) for relation in scene.main]

    def roots_on_left(point: Point) -> Truth:
        leading, *others = _coefficients(scene, point)
        if has_sign(leading, (1, -1)) is not True:
            return None
        shift = identity(len(others)).tolist()[:-1]
        companion = arb_mat([[-c / leading for c in others], *shift])
        expected = all_met(listed)(point) == scene.holds
        if looks_stable(companion) == expected:
            return expected
        # A root that cannot be told from the axis agrees with a verdict that it is not on the left.
        stable = is_stable(companion)
        return False if stable is None and not expected else stable

    premises = scene.premises()
    if not scene.parts.get("exactly"):
        return tried(scene, roots_on_left, premises.given(listed), count=MORE_POINTS)
    # Where just one condition is broken, the roots are most likely to be on the left all the same.
    regions = [premises.given(listed)]
    for broken in listed if scene.holds else ():
        regions += each_broken(premises.given(c for c in listed if c != broken), [broken])
    return tried_both_ways(scene, all_met(listed), roots_on_left, premises, regions)
