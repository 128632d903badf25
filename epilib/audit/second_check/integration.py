"""A run by another integrator than the first check's: Radau's method, in the states themselves."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np
import sympy as sp

from epilib.audit.second_check.values import Unsure

#: A run that needs more steps is given up.
_MOST_STEPS = 6_000
_LOOKS_PER_STEP = 4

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
class Problem:
    """Equations with numbers for their parameters. The time is the last of the `names`."""

    names: tuple[sp.Symbol, ...]
    rates: tuple[sp.Expr, ...]
    initial: tuple[float, ...]
    forced: bool

    def evaluator(self, formula: sp.Expr) -> Evaluator:
        return _evaluator(formula, {name: k for k, name in enumerate(self.names)})


class Run:
    """It goes as far as it is asked to, so that the claims about one problem share it."""

    def __init__(self, problem: Problem, tolerance: float, floor: float, longest: float) -> None:
        """Errors are relative down to the `floor`, a share of the smallest initial value."""
        from scipy.integrate import Radau

        self.problem, self._times, self._pieces = problem, [0.0], list[Any]()
        self._rates = [problem.evaluator(rate) for rate in problem.rates]
        floor *= min((abs(x) for x in problem.initial if x), default=1)
        self._noise, self._largest = floor / tolerance, np.abs(problem.initial)
        #: When a state first fell so near the floor that it has no digits, nor has what grows from it again.
        self.sank = math.inf
        with np.errstate(all="ignore"):
            self._solver = Radau(
                self._derivative, 0, problem.initial, math.inf, longest, rtol=tolerance, atol=floor
            )

    def _derivative(self, time: float, state: np.ndarray) -> list[float]:
        values = [*state.tolist(), time]
        try:
            return [rate(values) for rate in self._rates]
        except (ArithmeticError, ValueError):
            return [math.nan] * len(self._rates)

    def reaches(self, end: float) -> bool:
        solver = self._solver
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            while self._times[-1] < end and solver.status == "running" and len(self._times) < _MOST_STEPS:
                try:
                    solver.step()
                except ValueError:  # a Jacobian that is not finite
                    solver.status = "failed"
                if solver.status == "running":
                    self._record()
        return self._times[-1] >= end

    def _record(self) -> None:
        self._times.append(self._solver.t)
        self._pieces.append(self._solver.dense_output())
        sizes = np.abs(self._solver.y)
        self._largest = np.maximum(self._largest, sizes)
        if ((sizes < self._noise) & (self._largest > self._noise)).any():
            self.sank = min(self.sank, self._times[-2])

    def _states(self, times: Any) -> np.ndarray:
        from scipy.integrate import OdeSolution

        return OdeSolution(self._times, self._pieces)(times)

    def times(self, start: float, end: float) -> np.ndarray:
        """Several within each step."""
        steps = np.array([start, *(t for t in self._times if start < t < end), end])
        places = np.linspace(0, len(steps) - 1, _LOOKS_PER_STEP * (len(steps) - 1) + 1)
        return np.interp(places, np.arange(len(steps)), steps)

    def course(self, state: sp.Symbol, times: Any) -> Any:
        return self._states(times)[self.problem.names.index(state)]

    def extreme(self, state: sp.Symbol, span: Sequence[float], side: int) -> float:
        times = self.times(*span)
        for _ in range(3):
            values = side * self.course(state, times)
            best = int(values.argmax())
            times = np.linspace(times[max(best - 1, 0)], times[min(best + 1, len(times) - 1)], 41)
        return float(side * values[best])

    def slopes(self, state: sp.Symbol, span: Sequence[float]) -> np.ndarray:
        """The rate at each time, as a share of the terms that make it up. It is 0 where the run is noise."""
        rate = sp.expand_mul(self.problem.rates[self.problem.names.index(state)])
        terms, times = [self.problem.evaluator(term) for term in sp.Add.make_args(rate)], self.times(*span)
        states = self._states(times)
        rows = np.vstack([states, times]).T.tolist()
        try:
            values = np.array([[term(row) for term in terms] for row in rows])
        except (ArithmeticError, ValueError):
            raise Unsure from None
        sizes = np.abs(values).sum(axis=1)
        faint = (np.abs(states[self.problem.names.index(state)]) < self._noise) & (times > self.sank)
        return np.where(faint, 0, values.sum(axis=1))[sizes > 0] / sizes[sizes > 0]
