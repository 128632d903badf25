"""Hold a verdict against the truth of its claim at single points."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import sympy as sp

from epilib.audit.second_check.sampling import Search, reached
from epilib.audit.second_check.scene import POINTS, Premises, Scene, samples
from epilib.audit.second_check.values import (
    Condition,
    NoValue,
    Point,
    Truth,
    Unsure,
    denial,
    every,
    negated,
    some,
)

#: A state in floats that leaves more than this share of an equation is no solution, whatever its rounding.
FAR_OFF = 1e-6
#: A sentence names at most this many values.
_MOST_NAMED = 12

TruthAt = Callable[[Point], Truth]


@dataclass(frozen=True)
class SecondCheck:
    """What the second check made of a verdict."""

    #: A sentence on how the two checks disagree; None if they do not.
    conflict: str | None = None
    #: At how many points, or runs, it saw what the verdict says.
    points: int = 0
    #: A sentence on why it could not tell, if it could not.
    note: str = ""


class Objection(Exception):
    """The evidence is not what the verdict takes it for. The message is a clause that says how."""


def disagreement(clause: str) -> SecondCheck:
    return SecondCheck(f"The two checks conflict: {clause}.")


def untried(clause: str) -> SecondCheck:
    return SecondCheck(note=f"The second check {clause}.")


def tried(
    scene: Scene,
    truth: TruthAt,
    premises: Premises | None = None,
    regions: Sequence[Premises] = (),
    count: int = POINTS,
) -> SecondCheck:
    """A witness must meet the premises and make the claim false. No sample may make a proved claim false.

    The samples come from the premises, or else from some `regions` within them.
    """
    premises = scene.premises() if premises is None else premises
    if not scene.holds and scene.verdict.witness is not None:
        return _at_the_witness(scene, truth, premises)
    points = [point for region in regions or [premises] for point in samples(region, count)]
    truths = []
    for point in points:
        truths.append(_evaluated(truth, point))
        if truths[-1] is False:
            if scene.holds:
                return disagreement(f"it was proved, but it is false{_where(scene, point)}")
            return SecondCheck(points=1)
    if not points:
        return untried("found no point that meets the claim's conditions") if scene.holds else SecondCheck()
    if scene.holds and True in truths:
        return SecondCheck(points=truths.count(True))
    # A claim fails without a witness only if it is about nothing, or is false throughout.
    if not scene.holds and all(truths):
        return disagreement(f"it was refuted, but it is true{_where(scene, points[0])}")
    return untried("could not tell at its points")


def tried_both_ways(
    scene: Scene, first: TruthAt, second: TruthAt, premises: Premises, regions: Sequence[Premises]
) -> SecondCheck:
    """For a claim with `exactly`: that the two statements are true at the same points."""

    def truth(point: Point) -> Truth:
        one, other = _evaluated(first, point), _evaluated(second, point)
        return some([every([one, other]), every([negated(one), negated(other)])])

    return tried(scene, truth, premises, regions)


def all_met(conditions: Iterable[Condition]) -> TruthAt:
    listed = list(conditions)
    return lambda point: every(map(point.meets, listed))


def each_broken(premises: Premises, conditions: Iterable[Condition]) -> list[Premises]:
    return [premises.given([denial(condition)]) for condition in conditions]


def _evaluated(truth: TruthAt, point: Point) -> Truth:
    try:
        return truth(point)
    except (NoValue, Unsure):
        return None


def _at_the_witness(scene: Scene, truth: TruthAt, premises: Premises) -> SecondCheck:
    point = witness_point(scene, premises)
    found = None if point is None else _evaluated(truth, point)
    if found is True:
        return disagreement("it was refuted, but it is true at the witness")
    return untried("could not tell at the witness") if found is None else SecondCheck(points=1)


def witness_point(scene: Scene, premises: Premises) -> Point | None:
    """The witness, once it is seen to meet the premises. None if its floats could not be polished."""
    given, pins = scene.witness, dict(premises.pins)
    for name, value in given.items():
        if name in pins and pins[name].is_Rational and value.is_Rational and value != pins[name]:
            raise Objection(f"the witness has {name} = {value}, and the claim has {pins[name]}")
    given = {name: sp.S(value) for name, value in given.items() if name not in pins}
    _check_signs(scene, premises, given)

    rough = [name for name, value in given.items() if value.is_Float]
    pins |= {name: value for name, value in given.items() if name not in rough}
    # A witness leaves out the names that make no difference, and so owes nothing to conditions on them.
    known = [c for c in premises.conditions if reached([c[0]], pins) <= {*pins, *rough}]
    point: Point | None = Point(pins=pins, free=premises.free)
    if rough:
        equations = [condition for condition in known if condition[1] == (0,)]
        point = polished(Search(equations, rough, pins), [float(given[name]) for name in rough])
    if point is not None and every(map(point.meets, known)) is False:
        raise Objection("the witness does not meet the claim's premises")
    return point


def _check_signs(scene: Scene, premises: Premises, given: dict[sp.Symbol, sp.Expr]) -> None:
    """Only a condition can make a parameter 0. A printed point may be negative, and no other state may."""
    at_rest = any(formula in scene.rates.values() for formula, signs in premises.conditions if signs == (0,))
    for name, value in given.items():
        if name in premises.free or not value.is_Number:
            continue
        if name not in scene.model.states:
            allowed = value > 0 or (value == 0 and (scene.fixed.get(name) == 0 or name == scene.model.time))
        elif at_rest and name in scene.resting:
            allowed = value > 0
        else:
            allowed = value >= 0 or scene.verdict.claim.kind == "equilibrium"
        if not allowed:
            raise Objection(f"the witness has {name} = {value}, which the claim does not allow")


def polished(search: Search, values: Sequence[float]) -> Point | None:
    """A solution that was given in floats, to many digits."""
    row = np.array([values])
    if (np.abs(search.balances(row)) > FAR_OFF).any():
        raise Objection("a state that is given as an equilibrium is not at rest")
    return next(search.points(search.converged(row)), None)


def _where(scene: Scene, point: Point) -> str:
    """The values of the point, as the end of a sentence."""
    shown = []
    for name in sorted(point.names(), key=lambda x: (x in scene.model.states, x.name)):
        shown.append(f"{name} = {float(point.value(name)):.5g}")
    more = " and so on" if len(shown) > _MOST_NAMED else ""
    return f" at {', '.join(shown[:_MOST_NAMED])}{more}" if shown else ""
