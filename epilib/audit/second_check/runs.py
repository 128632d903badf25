"""Claims about what a run does."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache

import sympy as sp
from flint import arb

from epilib.audit.second_check.integration import Problem, Run
from epilib.audit.second_check.quoted import at_its_values, is_right, judged, start_of
from epilib.audit.second_check.scene import Scene
from epilib.audit.second_check.trial import SecondCheck
from epilib.audit.second_check.values import NoValue, Truth, Unsure, every

#: A tolerance and a floor. The first run only has to agree with the verdict. A conflict needs the other two.
QUICK, CAREFUL, FINEST = (1e-5, 1e-8), (1e-7, 1e-24), (1e-9, 1e-30)
#: The error of the finest run is taken as this many times its distance from the careful one, and a share.
_CAUTION, _LEAST_ERROR = 20, 1e-8
#: When a rate depends on the time, a careful run takes at least this many steps, so as to miss no pulse.
_FORCED_STEPS = 2_000
#: A slope counts if it is at least this share of the terms that make it up.
_CLEAR_SLOPE = 1e-3

_run = lru_cache(maxsize=12)(Run)


def _problem(scene: Scene) -> Problem:
    model = at_its_values(scene)
    rates = tuple(rate.xreplace(model.values) for rate in model.rhs.values())
    names = (*model.states, model.time or sp.Symbol("the time"))
    if not model.initial or not all(rate.free_symbols <= set(names) for rate in rates):
        raise Unsure
    return Problem(names, rates, tuple(float(model.initial[x]) for x in model.states), model.time is not None)


def _tried(scene: Scene, until: sp.Rational, truth: Callable[[Run, Run], Truth]) -> SecondCheck:
    """`truth` takes two runs, whose distance shows the error of the second."""
    problem, end = _problem(scene), float(until)
    quick = _run(problem, *QUICK, math.inf)
    if not quick.reaches(end):
        return judged(scene, None, "its own run")
    if truth(quick, quick) == scene.holds:
        return SecondCheck(points=1)
    longest = end / _FORCED_STEPS if problem.forced else math.inf
    careful, finest = (_run(problem, *accuracy, longest) for accuracy in (CAREFUL, FINEST))
    found = truth(careful, finest) if careful.reaches(end) and finest.reaches(end) else None
    if found != scene.holds and min(careful.sank, finest.sank) < end:
        found = None
    return judged(scene, found, "its own run")


def _numbers(scene: Scene, end: sp.Rational, *measures: Callable[[Run, sp.Symbol], float]) -> SecondCheck:
    def truth(rough: Run, fine: Run) -> Truth:
        truths = []
        for measure in measures:
            for state, quoted in scene.main.items():
                second = measure(fine, state)
                first = second if rough is fine else measure(rough, state)
                error = _CAUTION * abs(first - second) + _LEAST_ERROR * abs(second)
                truths.append(is_right(scene, quoted, arb(second, error)))
        return every(truths)

    return _tried(scene, end, truth)


def _span(scene: Scene) -> list[float]:
    return [float(time) for time in scene.parts["during"]]


def reaches(scene: Scene) -> SecondCheck:
    time = scene.parts["at"]
    if time == 0:
        start = start_of(at_its_values(scene))
        truths = (is_right(scene, quoted, start.value(x)) for x, quoted in scene.main.items())
        return judged(scene, every(truths), "the initial state")
    return _numbers(scene, time, lambda run, state: float(run.course(state, float(time))))


def extremes(scene: Scene) -> SecondCheck:
    """`peak`, `trough`, and `stays`, which is both."""

    def measure(side: int) -> Callable[[Run, sp.Symbol], float]:
        return lambda run, state: run.extreme(state, _span(scene), side)

    sides = {"peak": (1,), "trough": (-1,), "stays": (1, -1)}[scene.verdict.claim.kind]
    return _numbers(scene, scene.parts["during"][1], *map(measure, sides))


def trend(scene: Scene) -> SecondCheck:
    sides = {state: 1 if way == "rises" else -1 for state, way in scene.main.items()}
    if "during" not in scene.parts:
        start = start_of(at_its_values(scene))
        try:
            slopes = [side * start.value(scene.rates[state]) for state, side in sides.items()]
        except NoValue:
            raise Unsure from None
        truths = (True if slope > 0 else False if slope < 0 else None for slope in slopes)
        return judged(scene, every(truths), "the slope at the start")

    def one_way(run: Run, state: sp.Symbol) -> Truth:
        slopes = sides[state] * run.slopes(state, _span(scene))
        if (slopes < -_CLEAR_SLOPE).any():
            return False
        # A slope near 0 may hide a slight dip, so it can agree with a verdict and cannot contradict one.
        clear = (slopes > _CLEAR_SLOPE).any() if scene.holds else (slopes > _CLEAR_SLOPE).all()
        return True if len(slopes) and clear else None

    def truth(rough: Run, fine: Run) -> Truth:
        truths = {every(one_way(run, state) for state in sides) for run in {rough, fine}}
        return truths.pop() if len(truths) == 1 else None

    return _tried(scene, scene.parts["during"][1], truth)
