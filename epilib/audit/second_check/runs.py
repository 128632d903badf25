"""Claims about a run, by another integrator: an explicit Runge–Kutta method, in the states themselves."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter
from typing import Any

import numpy as np
import sympy as sp
from flint import arb

from epilib.audit.second_check.quoted import at_its_values, is_right, judged, start_of
from epilib.audit.second_check.scene import Scene
from epilib.audit.second_check.trial import SecondCheck
from epilib.audit.second_check.values import NoValue, Truth, Unsure, every

#: The first run only has to agree. A conflict needs the other two, which must agree with each other.
QUICK, CAREFUL, FINEST = 1e-7, 1e-9, 1e-11
#: The error of a careful run is taken as this many times its distance from the finest, and at least this share.
_CAUTION, _LEAST_ERROR = 20, 1e-7
#: A stiff run would take more evaluations, and is left alone.
_MOST_EVALUATIONS = {QUICK: 20_000, CAREFUL: 60_000, FINEST: 100_000}
#: When a rate depends on the time, a careful run takes at least this many steps, so as to miss no pulse.
_FORCED_STEPS = 2_000
_LOOKS_PER_STEP = 8
#: A slope counts if it is at least this share of the terms that make it up.
_CLEAR_SLOPE = 1e-5

_FUNCTIONS: dict[str, Callable[..., float]] = {"Max": max, "Min": min, "Abs": abs, "Pow": math.pow}
Evaluator = Callable[[Sequence[float]], float]


def _evaluator(formula: sp.Expr, places: Mapping[sp.Symbol, int]) -> Evaluator:
    """The formula as a function of a list of floats."""
    if formula.is_number:
        number = float(formula) if formula.is_real else math.nan
        return lambda _: number
    if formula.is_Symbol:
        return itemgetter(places[formula])
    parts = [_evaluator(part, places) for part in formula.args]
    if formula.is_Add or formula.is_Mul:
        combine: Callable[[list[float]], float] = sum if formula.is_Add else math.prod
        return lambda values: combine([part(values) for part in parts])
    name = type(formula).__name__
    function = _FUNCTIONS.get(name) or getattr(math, name, None)
    if function is None:
        raise Unsure
    return lambda values: function(*[part(values) for part in parts])


@dataclass(frozen=True)
class _Problem:
    """Equations with numbers for their parameters. The time is the last of the `names`."""

    names: tuple[sp.Symbol, ...]
    rates: tuple[sp.Expr, ...]
    initial: tuple[float, ...]
    forced: bool

    def evaluator(self, formula: sp.Expr) -> Evaluator:
        return _evaluator(formula, {name: k for k, name in enumerate(self.names)})


@dataclass(frozen=True)
class _Run:
    problem: _Problem
    solution: Any

    def times(self, start: float, end: float) -> np.ndarray:
        """Several within each step."""
        steps = np.array([start, *(t for t in self.solution.t if start < t < end), end])
        places = np.linspace(0, len(steps) - 1, _LOOKS_PER_STEP * (len(steps) - 1) + 1)
        return np.interp(places, np.arange(len(steps)), steps)

    def course(self, state: sp.Symbol, times: Any) -> Any:
        return self.solution.sol(times)[self.problem.names.index(state)]

    def extreme(self, state: sp.Symbol, span: Sequence[float], side: int) -> float:
        times = self.times(*span)
        for _ in range(3):
            values = side * self.course(state, times)
            best = int(values.argmax())
            times = np.linspace(times[max(best - 1, 0)], times[min(best + 1, len(times) - 1)], 41)
        return float(side * values[best])

    def slopes(self, state: sp.Symbol, span: Sequence[float]) -> np.ndarray:
        """The rate at each time, as a share of the terms that make it up."""
        rate = sp.expand_mul(self.problem.rates[self.problem.names.index(state)])
        terms, times = [self.problem.evaluator(term) for term in sp.Add.make_args(rate)], self.times(*span)
        rows = np.vstack([self.solution.sol(times), times]).T.tolist()
        try:
            values = np.array([[term(row) for term in terms] for row in rows])
        except (ArithmeticError, ValueError):
            raise Unsure from None
        sizes = np.abs(values).sum(axis=1)
        return values.sum(axis=1)[sizes > 0] / sizes[sizes > 0]


def _problem(scene: Scene) -> _Problem:
    model = at_its_values(scene)
    rates = tuple(rate.xreplace(model.values) for rate in model.rhs.values())
    names = (*model.states, model.time or sp.Symbol("the time"))
    if not model.initial or not all(rate.free_symbols <= set(names) for rate in rates):
        raise Unsure
    return _Problem(
        names, rates, tuple(float(model.initial[x]) for x in model.states), model.time is not None
    )


@lru_cache(maxsize=16)
def _run(problem: _Problem, end: float, tolerance: float) -> _Run | None:
    from scipy.integrate import solve_ivp

    rates, evaluations = [problem.evaluator(rate) for rate in problem.rates], 0

    def derivative(time: float, state: np.ndarray) -> list[float]:
        nonlocal evaluations
        evaluations += 1
        if evaluations > _MOST_EVALUATIONS[tolerance]:
            raise Unsure
        values = [*state.tolist(), time]
        try:
            return [rate(values) for rate in rates]
        except (ArithmeticError, ValueError):
            return [math.nan] * len(rates)

    # An infection may fall to almost nothing and return, so a careful run bounds only relative errors.
    smallest = min((abs(x) for x in problem.initial if x), default=1)
    floor = smallest * (tolerance**2 if tolerance == QUICK else 1e-100)
    longest = end / _FORCED_STEPS if problem.forced and tolerance != QUICK else end
    options = {"rtol": tolerance, "atol": floor, "first_step": min(end / 100, longest), "max_step": longest}
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            solution = solve_ivp(
                derivative, (0, end), problem.initial, "DOP853", dense_output=True, **options
            )
    except Unsure:
        return None
    if not solution.success or not np.isfinite(solution.y).all():
        return None
    # Below the floor a state has no digits, and neither has what grows from it again.
    sank = (np.abs(solution.y) < floor / tolerance) & np.maximum.accumulate(
        np.abs(solution.y) > smallest, axis=1
    )
    return None if tolerance != QUICK and sank.any() else _Run(problem, solution)


def _tried(scene: Scene, end: sp.Rational, truth: Callable[[_Run, _Run], Truth]) -> SecondCheck:
    """`truth` takes two runs, whose distance shows the error of the second."""
    problem = _problem(scene)
    quick = _run(problem, float(end), QUICK)
    if quick is None:
        return judged(scene, None, "its own run")
    if truth(quick, quick) in (scene.holds, None):
        return judged(scene, truth(quick, quick), "its own run")
    careful = _run(problem, float(end), CAREFUL)
    finest = careful and _run(problem, float(end), FINEST)
    return judged(scene, truth(careful, finest) if careful and finest else None, "its own run")


def _numbers(scene: Scene, end: sp.Rational, *measures: Callable[[_Run, sp.Symbol], float]) -> SecondCheck:
    def truth(rough: _Run, fine: _Run) -> Truth:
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

    def measure(side: int) -> Callable[[_Run, sp.Symbol], float]:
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

    def one_way(run: _Run, state: sp.Symbol) -> Truth:
        slopes = sides[state] * run.slopes(state, _span(scene))
        if (slopes < -_CLEAR_SLOPE).any():
            return False
        # A slope near 0 may hide a slight dip, so it can agree with a verdict and cannot contradict one.
        clear = (slopes > _CLEAR_SLOPE).any() if scene.holds else (slopes > _CLEAR_SLOPE).all()
        return True if len(slopes) and clear else None

    def truth(rough: _Run, fine: _Run) -> Truth:
        truths = {
            every(one_way(run, state) for state in sides)
            for run in {id(rough): rough, id(fine): fine}.values()
        }
        return truths.pop() if len(truths) == 1 else None

    return _tried(scene, scene.parts["during"][1], truth)
