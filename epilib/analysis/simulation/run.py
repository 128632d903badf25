"""Runs of a model from its initial state."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from epilib.analysis.deadline import time_limit
from epilib.analysis.formulas.compiled import at_values, compile_expressions, finite_number
from epilib.analysis.simulation.integrator import METHODS, Integration
from epilib.errors import ModelError
from epilib.model.by_name import ByName
from epilib.model.model import Model
from epilib.shown import Shown

_INTERVALS = 500
#: The share of a state's range that a plot shows, and how many steps an interval of the grid may hide.
_VISIBLE, _MOST_SKIPPED = 0.01, 3
_TIGHTEST, _DEFAULT_RTOL = 1e-13, 1e-10


class Extreme(NamedTuple):
    """A highest or a lowest value, and when it is reached."""

    t: float
    value: float


@dataclass(frozen=True, eq=False)
class Run(Shown):
    """A solution in time. `run["I"]` gives a state, a definition or any formula at the times `run.t`."""

    model: Model = field(repr=False)
    t: np.ndarray = field(repr=False)
    #: One row for each state.
    y: np.ndarray = field(repr=False)
    method: str
    rtol: float
    _integration: Integration = field(repr=False)

    def __getitem__(self, formula: str | sp.Expr) -> np.ndarray:
        return self._compiled(formula)(self.t, *self.y)[0]

    @property
    def final(self) -> ByName:
        """The state at the end of the run."""
        return self.at(self.t[-1])

    @property
    def steps(self) -> np.ndarray:
        """The times that the solver stepped to, which are close wherever the solution moves fast."""
        return self._integration.times

    def at(self, t: float) -> ByName:
        """The state at any time in the run, to the solver's accuracy."""
        states = self._integration(_within([t], self.t[-1]))[:, 0]
        return ByName(zip(self.model.states, states.tolist(), strict=True))

    def sample(self, formula: str | sp.Expr, times: np.ndarray) -> np.ndarray:
        """A formula's values at any times in the run."""
        return self._compiled(formula)(times, *self._integration(times))[0]

    def peak(self, formula: str | sp.Expr, between: tuple[float, float] | None = None) -> Extreme:
        """The highest value over the run, or between two times."""
        return self._extreme(formula, between, 1)

    def trough(self, formula: str | sp.Expr, between: tuple[float, float] | None = None) -> Extreme:
        """The lowest value over the run, or between two times."""
        return self._extreme(formula, between, -1)

    def error(self, method: str = "LSODA", timeout: float | None = None) -> ByName:
        """An estimate of each state's error at the end: its distance from a second, tighter run."""
        rtol = max(min(self.rtol / 100, _DEFAULT_RTOL), _TIGHTEST)
        if (method, rtol) == (self.method, self.rtol):
            rtol *= 10
        other = simulate(self.model, self.t[-1], times=[], method=method, rtol=rtol, timeout=timeout).final
        return ByName({x: abs(value - other[x]) for x, value in self.final.items()})

    def _compiled(self, formula: str | sp.Expr) -> Any:
        model = self.model
        arguments = [model.time or sp.Dummy(), *model.states]
        return compile_expressions(at_values(model, [model.formula(formula)]), arguments)

    def _extreme(self, formula: str | sp.Expr, between: tuple[float, float] | None, sign: int) -> Extreme:
        value, steps = self._compiled(formula), self.steps
        ends = _within((0, self.t[-1]) if between is None else between, self.t[-1])
        times = np.union1d(ends, steps[(steps > ends[0]) & (steps < ends[-1])])
        # Each round narrows the search sixteenfold, around the best sample.
        for _ in range(7):
            values = value(times, *self._integration(times))[0]
            k = int(np.argmax(sign * values))
            best = Extreme(float(times[k]), float(values[k]))
            times = np.union1d(
                times[k], np.linspace(times[max(k - 1, 0)], times[min(k + 1, len(times) - 1)], 33)
            )
        return best


def simulate(
    model: Model,
    until: float,
    *,
    times: Sequence[float] | np.ndarray | None = None,
    method: str = "LSODA",
    rtol: float = _DEFAULT_RTOL,
    atol: float | None = None,
    timeout: float | None = None,
    dense: bool = False,
) -> Run:
    """Solve the model from its initial state at time 0 up to `until`.

    The result has a row at each of `times` and one at `until`. By default the rows are evenly spaced, with
    more wherever the solution moves fast. `method` is one of SciPy's solvers.

    By default every state is held to a relative error, however small it gets. Giving `atol` turns that off,
    and runs the solver as `scipy.integrate.solve_ivp` would.

    `at`, `sample`, `peak` and `trough` repeat the run if they need times between its rows. `dense` keeps all
    times from the start, at the cost of memory.

    Raises `SolverError` when the solver fails or stalls or a state blows up, and `LimitReached` after
    `timeout` seconds.

    >>> import epilib
    >>> model = epilib.parse("I' = -gamma*I").with_values(gamma=1, I=100)
    >>> round(epilib.simulate(model, 1).final["I"], 4)
    36.7879
    """
    until, rtol = finite_number(until, "the end time"), finite_number(rtol, "rtol")
    if until <= 0:
        raise ModelError(f"the end time must be positive, not {until:g}")
    if method not in METHODS:
        raise ModelError(f"there is no method {method!r}: choose from {', '.join(METHODS)}")
    if not _TIGHTEST <= rtol < 1:
        raise ModelError(f"rtol must be at least {_TIGHTEST:g} and below 1, not {rtol:g}")
    if atol is not None and (atol := finite_number(atol, "atol")) <= 0:
        raise ModelError(f"atol must be positive, not {atol:g}")
    if not model.initial:
        raise ModelError("a run needs the initial state: give it under `initial`")
    model.require_values()
    rows = _even_times(until) if times is None else _within([*times, until], until)
    with time_limit(timeout):
        integration = Integration(model, until, method, rtol, atol, None if dense else rows.tolist())
    if times is None:
        rows = _with_steps(rows, integration)
    return Run(model, rows, integration(rows), method, rtol, integration)


def _within(times: Sequence[float], until: float) -> np.ndarray:
    numbers = np.unique([finite_number(t, "a time") for t in times])
    if numbers[0] < 0 or numbers[-1] > until:
        outside = numbers[0] if numbers[0] < 0 else numbers[-1]
        raise ModelError(f"t = {outside:g} is outside the run, which goes from 0 to {until:g}")
    return numbers


def _even_times(until: float) -> np.ndarray:
    grid = np.linspace(0, until, _INTERVALS + 1)
    grid[:-1] = grid[:-1].round(min(12 - math.floor(math.log10(until)), 300))
    return grid


def _with_steps(grid: np.ndarray, integration: Integration) -> np.ndarray:
    """The grid, and the solver's own steps wherever the grid is much coarser than they are."""
    steps, states = integration.times, integration.states
    # The first steps are tiny and show nothing.
    moved = abs(states - states[:, :1]) > _VISIBLE * np.ptp(states, axis=1, keepdims=True)
    steps = steps[int(np.argmax(moved.any(axis=0))) :]
    interval = np.searchsorted(grid, steps)
    return np.union1d(grid, steps[np.bincount(interval)[interval] > _MOST_SKIPPED])
