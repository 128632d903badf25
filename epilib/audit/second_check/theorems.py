"""Claims about stability, and about what all solutions do."""

from __future__ import annotations

import numpy as np
import sympy as sp
from flint import arb, fmpq

from epilib.analysis.proof_checker.verify import certificate_of, objection
from epilib.audit.second_check.algebra import MORE_POINTS, jacobian
from epilib.audit.second_check.equilibria import FEWER_POINTS, all_faces, on_face, solutions
from epilib.audit.second_check.scene import Premises, Scene, samples
from epilib.audit.second_check.spectra import is_stable, looks_stable
from epilib.audit.second_check.trial import Objection, SecondCheck, all_met, tried
from epilib.audit.second_check.values import (
    Condition,
    NoValue,
    Point,
    Truth,
    condition_of,
    every,
    has_sign,
    negated,
)

#: Two equilibria are different if a state differs by this share.
_APART = 1e-4


def check_certificate(scene: Scene) -> None:
    """The certificate must be a proof of this claim, about the model as it was read."""
    if certificate_of(scene.verdict) is None:
        if scene.holds:
            raise Objection("it is said to be proved, and there is no certificate")
    elif reason := objection(scene.model, scene.verdict):
        raise Objection(f"in the proof, {reason}")


def local_stability(scene: Scene) -> SecondCheck:
    """`stable` and `unstable`, by the eigenvalues of a Jacobian of difference quotients."""
    check_certificate(scene)
    says_stable = scene.verdict.claim.kind != "unstable"
    premises = scene.under_its_conditions(scene.on(scene.face(scene.main)))

    def truth(point: Point) -> Truth:
        stable = stable_at(scene, point, expected=says_stable == scene.holds)
        return stable if says_stable else negated(stable)

    return tried(scene, truth, premises)


def stable_at(scene: Scene, point: Point, expected: bool) -> Truth:
    """Floats may confirm what is expected. Only bounds may contradict it."""
    matrix = jacobian(scene, point, scene.resting)
    return expected if looks_stable(matrix) == expected else is_stable(matrix, len(scene.conserved(point)))


def globally_stable(scene: Scene) -> SecondCheck:
    """It must be stable, and no other equilibrium may be stable or have every state positive.

    A run that has not arrived proves nothing, so none is made.
    """
    check_certificate(scene)
    face, states = scene.face(scene.main), scene.resting
    premises = scene.under_its_conditions(scene.on(face))

    def differs(one: Point, other: Point) -> bool:
        first, second = ([float(point.value(x)) for x in states] for point in (one, other))
        return not np.allclose(first, second, rtol=_APART, atol=0)

    def truth(point: Point) -> Truth:
        if stable_at(scene, point, expected=scene.holds) is False:
            return False
        if not scene.holds:
            # Local stability is all that a witness without a second equilibrium speaks of.
            return stable_at(scene, point, expected=False) if scene.verdict.witness else None
        for other in solutions(point, _with_its_totals(scene, point), states, all_faces(states)):
            inside = all(other.value(x) > 0 for x in states)
            if differs(point, other) and (inside or is_stable(jacobian(scene, other, states))):
                return False
        return True

    def is_alone(second: Point) -> Truth:
        for other in on_face(scene, second, face, _with_its_totals(scene, second)):
            if differs(second, other) and all_met(scene.when)(other):
                return False
        return None

    if getattr(scene.verdict.globally, "failure", "") == "second equilibrium":
        on_parameters = [c for c in scene.parts.get("when", ()) if not c.has(*states)]
        return tried(scene, is_alone, scene.under(scene.on(states), on_parameters))
    return tried(scene, truth, premises, count=FEWER_POINTS)


def _with_its_totals(scene: Scene, point: Point) -> list[Condition]:
    """At rest, and in a closed population of the size that it has at the point."""
    conditions = [*scene.rest, *scene.lasting_totals]
    for total in scene.open_totals:
        conditions.append((total - sp.Rational(float(point.value(total))), (0,)))
    return conditions


def lyapunov(scene: Scene) -> SecondCheck:
    check_certificate(scene)
    stars = {x: sp.Symbol(f"{x.name}_star") for x in scene.resting}
    resting = scene.under_its_conditions(scene.place())
    conditions = [(formula.xreplace(stars), signs) for formula, signs in resting.conditions]
    conditions += map(condition_of, scene.parts.get("region", ()))
    conditions += [
        *scene.lasting_totals,
        *((total - total.xreplace(stars), (0,)) for total in scene.open_totals),
    ]
    premises = Premises(tuple(conditions), tuple((stars.get(x, x), value) for x, value in resting.pins))
    if scene.witness:
        point = getattr(scene.verdict.globally, "point", None) or {}
        scene.witness |= {stars.get(x, x): value for x, value in point.items()}

    def truth(point: Point) -> Truth:
        return _is_not_negative(point, -rate_of_change(scene, point, scene.main))

    return tried(scene, truth, premises, count=2 * MORE_POINTS)


def _is_not_negative(point: Point, number: arb) -> Truth:
    return True if point.equal(number, fmpq(0)) else has_sign(number, (1, 0))


def rate_of_change(scene: Scene, point: Point, formula: sp.Expr) -> arb:
    """Along the solution through the point, by the chain rule."""
    speeds = dict(scene.rates)
    if scene.model.time is not None:
        speeds[scene.model.time] = sp.S.One
    slopes = point.slopes((formula,), list(speeds)).entries()
    return sum(slope * point.value(speed) for slope, speed in zip(slopes, speeds.values(), strict=True))


def constant(scene: Scene) -> SecondCheck:
    def truth(point: Point) -> Truth:
        try:
            point.value(scene.main)
        except NoValue:
            return False
        return point.equal(rate_of_change(scene, point, scene.main), fmpq(0))

    return tried(scene, truth)


def invariant(scene: Scene) -> SecondCheck:
    """On each side of the region, and where a state is 0, the flow must not point outwards."""
    sides: list[sp.Expr] = []
    for formula, signs in map(condition_of, scene.main):
        sides += [formula, -formula] if signs == (0,) else [signs[0] * formula]
    premises = scene.premises()

    def within(but: sp.Expr | None) -> list[Condition]:
        return [(side, (0,) if side == but else (1, 0)) for side in sides if but is None or side != -but]

    def truth(point: Point) -> Truth:
        edges = [
            f for f in (*sides, *scene.model.states) if point.equal(point.value(f), fmpq(0)) is not False
        ]
        rates = [rate_of_change(scene, point, edge) for edge in edges]
        return every(_is_not_negative(point, rate) for rate in rates)

    regions = [premises.given(within(side)) for side in sides]
    inside = premises.given(within(None))
    for state in scene.model.states if scene.holds else ():
        # Once a side has been reached, only a state that can fall from 0 somewhere is worth a search.
        empty = scene.anywhere.pinning({state: sp.S.Zero})
        if not any(map(samples, regions)) or not all(
            point.meets((scene.rates[state], (1, 0))) for point in samples(empty)
        ):
            regions.append(inside.pinning({state: sp.S.Zero}))
    return tried(scene, truth, inside, regions, count=2 * MORE_POINTS)
