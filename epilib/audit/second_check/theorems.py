"""Claims about stability, and about what all solutions do."""

from __future__ import annotations

import numpy as np
import sympy as sp
from flint import arb, fmpq

from epilib.analysis.proof_checker.verify import objection
from epilib.audit.second_check.algebra import jacobian
from epilib.audit.second_check.scene import Scene, samples
from epilib.audit.second_check.spectra import is_stable, looks_stable
from epilib.audit.second_check.trial import Objection, SecondCheck, tried
from epilib.audit.second_check.values import (
    NoValue,
    Point,
    Truth,
    condition_of,
    every,
    has_sign,
    negated,
    short,
    some,
)

#: Rates whose singular values fall below this share of the largest are dependent.
_DEPENDENT = 1e-13


def check_certificate(scene: Scene) -> None:
    """The certificate must be a proof of this claim, about the model as it was read."""
    if scene.verdict.certificate is not None and (reason := objection(scene.model, scene.verdict)):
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
    return expected if looks_stable(matrix) == expected else is_stable(matrix, _conserved(scene, point))


def _conserved(scene: Scene, point: Point) -> int:
    """How many independent sums of the rates are 0 at every state, to judge by some seeded ones."""
    draw, states = np.random.default_rng(0), scene.resting
    sizes = [float(point.value(x)) or 1 for x in states]
    rows = []
    for factors in draw.lognormal(0, 1, (2 * len(states), len(states))):
        elsewhere = point.moved(dict(zip(states, map(short, factors * sizes), strict=True)))
        rows.append([float(elsewhere.value(scene.rates[x])) for x in states])
    rates = np.array(rows)
    scaled = rates / np.maximum(np.abs(rates).max(axis=0), np.finfo(float).tiny)
    return len(states) - int(np.linalg.matrix_rank(scaled, tol=_DEPENDENT))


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

    def within(but: sp.Expr | None) -> list[tuple[sp.Expr, tuple[int, ...]]]:
        return [(side, (0,) if side == but else (1, 0)) for side in sides if but is None or side != -but]

    def truth(point: Point) -> Truth:
        edges = [
            f for f in (*sides, *scene.model.states) if point.equal(point.value(f), fmpq(0)) is not False
        ]
        rates = [rate_of_change(scene, point, edge) for edge in edges]
        return every(some([has_sign(rate, (1, 0)), point.equal(rate, fmpq(0)) or False]) for rate in rates)

    regions = [premises.given(within(side)) for side in sides]
    inside = premises.given(within(None))
    for state in scene.model.states if scene.holds else ():
        # Only a state that can fall from 0 somewhere is worth a search within the region.
        empty = scene.anywhere.pinning({state: sp.S.Zero})
        if not all(point.meets((scene.rates[state], (1, 0))) for point in samples(empty)):
            regions.append(inside.pinning({state: sp.S.Zero}))
    return tried(scene, truth, inside, regions)
