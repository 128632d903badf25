"""Claims about numbers at the file's values, with a test of rounding of its own."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from math import ceil, floor
from typing import TYPE_CHECKING

import sympy as sp
from flint import arb, fmpq

from epilib.audit.second_check.equilibria import on_face
from epilib.audit.second_check.reproduction import radius_in_floats
from epilib.audit.second_check.sampling import reached
from epilib.audit.second_check.scene import Scene
from epilib.audit.second_check.trial import SecondCheck, disagreement, untried
from epilib.audit.second_check.values import NoValue, Number, Point, Truth, Unsure, condition_of, every, some

if TYPE_CHECKING:
    from epilib.model.model import Model

#: A printed number, and the size of its last digit.
Quoted = tuple[sp.Rational, sp.Rational]
R0 = sp.Symbol("R0")
#: The relative error allowed for a spectral radius in floats, even at a multiple eigenvalue.
RADIUS_ERROR = 1e-7


def at_its_values(scene: Scene) -> Model:
    changes = scene.parts.get("set")
    return scene.model.with_values(changes) if changes else scene.model


def start_of(model: Model) -> Point:
    time = {} if model.time is None else {model.time: sp.S.Zero}
    return Point(pins={**model.values, **model.initial, **time})


def judged(scene: Scene, truth: Truth, what: str) -> SecondCheck:
    if truth is None:
        return untried(f"could not tell from {what}")
    if truth == scene.holds:
        return SecondCheck(points=1)
    return disagreement(f"by {what} it is {'true' if truth else 'false'}")


def _fraction(number: fmpq | sp.Rational) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def is_right(scene: Scene, quoted: Quoted, true: Number) -> Truth:
    """Round the least and the greatest that the true number can be, and cut them off, and compare."""
    ends = [true, true] if isinstance(true, fmpq) else [true.lower().fmpq(), true.upper().fmpq()]
    low, high = map(_fraction, ends)
    printed, digit = map(_fraction, quoted)

    def passes(number: Fraction) -> bool:
        if "within" in scene.parts or not digit:
            scale = abs(printed) if printed and scene.parts.get("relative") else 1
            return abs(number - printed) <= scale * _fraction(scene.parts.get("within", sp.S.Zero))
        # A constant such as sqrt(2) is no whole number of its last digit.
        units, shown = number / digit, printed / digit
        if shown.denominator != 1:
            return abs(units - shown) <= 1
        half = Fraction(1, 2)
        # A bare 0 has no digit that was cut off.
        cut = [int(units)] if printed or digit < 1 else []
        return shown in (floor(units + half), ceil(units - half), *cut)

    # The numbers that pass form an interval around the printed one.
    if passes(low) and passes(high):
        return True
    return None if passes(low) or passes(high) or low <= printed <= high else False


def readings(scene: Scene, model: Model, formulas: list[sp.Basic]) -> Iterator[Point]:
    """The values, with each number that an R0 may be which the file does not define."""
    start = start_of(model)
    missing = reached(formulas, {}) - {*start.pins, *(model.states if "point" in scene.parts else ())}
    if not missing:
        yield start
        return
    split = scene.verdict.split
    if missing != {R0} or split is None:
        raise Unsure
    states = [{x: start.value(number) for x, number in split.at.items()}]
    if model.initial and scene.setting and scene.setting.sizes:
        # In a closed population, R0 may be taken with the susceptibles that the run starts with.
        states.append({x: number for x, number in states[0].items() if number == 0})
    for state in states:
        radius = radius_in_floats(scene, start.moved(state), split) * arb(1, RADIUS_ERROR)
        yield start.moved({R0: radius})
        yield start.moved({R0: radius**2})


def _equilibria(scene: Scene, point: Point) -> list[Point]:
    """The claim's point, for the totals that the run starts with and for those that were printed."""
    face, initial = scene.face(scene.parts["point"]), at_its_values(scene).initial
    sums = scene.conserved(point) if initial else []
    starting = tuple((total - total.xreplace(initial), (0,)) for total in sums)
    found = []
    for sizes in dict.fromkeys([scene.lasting_totals or starting, starting or scene.lasting_totals]):
        within = list(islice(on_face(scene, point, face, [*scene.rest, *sizes]), 2))
        if len(within) > 1:
            raise Unsure
        found += within
    return found


def value(scene: Scene) -> SecondCheck:
    def truth(point: Point) -> Truth:
        try:
            return is_right(scene, scene.parts["is"], point.value(scene.main))
        except NoValue:
            return False

    points = list(readings(scene, at_its_values(scene), [scene.main]))
    if "point" in scene.parts:
        points = [equilibrium for point in points for equilibrium in _equilibria(scene, point)]
    if not points:
        return untried("found no such equilibrium") if scene.holds else SecondCheck()
    truths = [truth(point) for point in points]
    # Which readings are fair is the first check's to say. So one that it would not allow is no conflict.
    if not scene.holds and True in truths[1:] and truths[0] is False:
        return SecondCheck(points=1)
    return judged(scene, some(truths), "substitution")


def satisfied(scene: Scene) -> SecondCheck:
    point = next(readings(scene, at_its_values(scene), list(scene.main)))
    return judged(scene, every(point.meets(condition_of(c)) for c in scene.main), "substitution")
