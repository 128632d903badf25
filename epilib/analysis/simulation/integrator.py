"""Drive a SciPy solver step by step, so that a failure, a blow-up or a stall is always an error."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from functools import partial
from itertools import compress, groupby
from typing import Any

import numpy as np
import sympy as sp

from epilib.analysis.deadline import time_left
from epilib.analysis.formulas.compiled import at_values
from epilib.analysis.simulation.forcing import landmarks
from epilib.analysis.simulation.log_coordinates import Coordinates, cancelling, self_fed, staying_zero
from epilib.errors import LimitReached, SolverError
from epilib.model.model import Model

#: SciPy's solvers, and whether each takes a Jacobian.
METHODS = {"LSODA": True, "Radau": True, "BDF": True, "RK45": False, "RK23": False, "DOP853": False}
MOST_STEPS = 1_000_000
_STEPS_BETWEEN_CHECKS = 16
# A run has stalled when this many steps show that it would need a hopeless number more.
_STALL, _HOPELESS = 50_000, 20 * MOST_STEPS
# A run has failed when this many steps leave the time where it was.
_STANDSTILL = 10 * _STEPS_BETWEEN_CHECKS
# In absolute tolerances: a state that is only noise, one that has a logarithm, and one that is back from 0.
_NOISE, _ACCURATE, _RETURNED = 100, 1e3, 1e6
# A state this many times the largest at the start grows without bound.
_UNBOUNDED = 1e6
# Relative to the smallest initial value: where logarithms take over, and where relative accuracy ends.
_TINY, _RESOLVED = 1e-6, 1e-13


class Integration:
    """A finished integration from the model's initial state. Calling it gives the states at any times.

    With `atol=None` each state is held to a relative error, and followed as a logarithm when it gets tiny.
    Interpolants cost as much as steps, so only those for the `wanted` times are kept until others are needed.
    """

    def __init__(
        self,
        model: Model,
        until: float,
        method: str,
        rtol: float,
        atol: float | None,
        wanted: list[float] | None,
    ) -> None:
        self._in_full = partial(Integration, model, until, method, rtol, atol, None)
        self._wanted = None if wanted is None else [np.inf, *wanted[::-1]]
        self._until, self._method, self._rtol = until, method, rtol
        self._names, self._time = model.states, model.time or sp.Dummy()
        rates = dict(zip(model.states, at_values(model, model.rhs.values()), strict=True))
        # Written out of the equations, so that rounding cannot seed an absent infection.
        absent = staying_zero(rates, [x for x in model.states if model.initial[x] == 0])
        self._rates = {x: f.xreplace(absent) for x, f in rates.items()}
        self._y = np.array([float(model.initial[x]) for x in model.states])
        sizes = abs(self._y[self._y != 0]) if self._y.any() else np.ones(1)
        if atol is None:
            noisy = cancelling(self._rates)
            self.atol = rtol * np.array(
                [1e-4 * sizes.max() if x in noisy else _RESOLVED * sizes.min() for x in model.states]
            )
        else:
            self.atol = np.full(len(self._y), atol)
        self._tiny = _TINY * sizes.min() if atol is None else 0.0
        self._watched = max(self._tiny, 100 * self.atol.max())
        self._coordinates = Coordinates(self._rates, self._time)
        self._tried, self._seen_lost = np.zeros((2, len(self._y)), bool)
        self._lost: dict[int, float] = {}
        self._times = [0.0]
        self._states = [self._y[:, None]]
        self._pieces: dict[int, tuple[Coordinates, Callable[[np.ndarray], np.ndarray]]] = {}
        self._last: tuple[np.ndarray, np.ndarray] | None = None

        stops = landmarks(self._rates.values(), model.time, until) if model.time else []
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            # The solvers warn of what is raised here as an error.
            warnings.simplefilter("ignore")
            for stop in (*stops, until):
                while self._times[-1] < stop:
                    self._advance(stop)
        #: The solver's own steps, and the states there, one row for each.
        self.times, self.states = np.array(self._times), np.hstack(self._states)

    def __call__(self, times: np.ndarray) -> np.ndarray:
        """The states at these times. Several formulas are often wanted at the same ones."""
        if self._last is None or not np.array_equal(self._last[0], times):
            self._last = np.array(times), self._interpolated(times)
        return self._last[1].copy()

    def _interpolated(self, times: np.ndarray) -> np.ndarray:
        steps = np.searchsorted(self.times, times).tolist()
        states = self.states[:, steps]
        (between,) = np.nonzero(self.times[steps] != times)
        if not all(steps[k] in self._pieces for k in between):
            self._pieces = self._in_full()._pieces
        for coordinates, group in groupby(between.tolist(), key=lambda k: self._pieces[steps[k]][0]):
            columns = list(group)
            by_step = groupby(columns, key=steps.__getitem__)
            values = [self._pieces[step][1](times[list(within)]) for step, within in by_step]
            states[:, columns] = coordinates.states(np.hstack(values))
        # A state that is zero to within the tolerance is not negative.
        noise = (states < 0) & (states > -_NOISE * self.atol[:, None])
        return np.where(noise & (self._tiny > 0), 0.0, states)

    def _advance(self, stop: float) -> None:
        """Step towards `stop`, and return early when the coordinates change."""
        coordinates, times, wanted = self._coordinates, self._times, self._wanted
        solver, rows = self._solver(stop), []
        while solver.status == "running" and self._coordinates is coordinates:
            for _ in range(_STEPS_BETWEEN_CHECKS):
                try:
                    solver.step()
                except ValueError:  # The implicit solvers' linear algebra refuses a NaN.
                    raise self._failure() from None
                if solver.status == "failed":
                    raise self._failure()
                if wanted is None or wanted[-1] < solver.t:
                    self._pieces[len(times)] = coordinates, solver.dense_output()
                while wanted and wanted[-1] <= solver.t:
                    wanted.pop()
                times.append(solver.t)
                rows.append(solver.y)
                if solver.status == "finished":
                    break
            self._check(solver.y)
            self._y = solver.y
            if self._tiny and (self._lost or solver.y.min() < self._watched):
                self._check_trough(solver.y)
                self._take_logarithms()
        self._states.append(coordinates.states(np.array(rows).T))

    def _solver(self, stop: float) -> Any:
        from scipy import integrate

        coordinates, start = self._coordinates, self._times[-1]
        # A rate may jump at either end, so it is read from just inside.
        first, last = start * (1 + 1e-14) + 1e-300, stop * (1 - 1e-14)

        def inside(function: Callable[..., Any]) -> Callable[..., Any]:
            if isinstance(self._time, sp.Dummy):
                return function
            return lambda t, y: function(min(max(t, first), last), y)

        f = inside(coordinates.f)
        if not np.isfinite(slopes := f(start, self._y)).all():
            name = self._names[int(np.argmin(np.isfinite(slopes)))]
            raise SolverError(f"the rate of change of {name} is undefined at t = {start:g}")
        options: dict[str, Any] = {"jac": inside(coordinates.jacobian)} if METHODS[self._method] else {}
        if start and self._method == "LSODA":
            # Its own guess can be too short to move t at all.
            options["first_step"] = min(1e-10 * start, stop - start)
        atol = np.where(coordinates.logged, self._rtol, self.atol)
        return getattr(integrate, self._method)(
            f, start, self._y, stop, rtol=self._rtol, atol=atol, **options
        )

    def _check(self, y: np.ndarray) -> None:
        times = self._times
        if not self._coordinates.finite(y):
            raise self._failure()
        if not time_left():
            raise LimitReached(f"the run reached its time limit at t = {times[-1]:g} of {self._until:g}")
        if len(times) > _STALL:
            pace = (times[-1] - times[-_STALL]) / _STALL
            if len(times) > MOST_STEPS or _HOPELESS * pace < self._until - times[-1]:
                raise SolverError(
                    f"{self._method} stalled at t = {times[-1]:g} of {self._until:g}, after {len(times):,} "
                    "steps: shorten the run, loosen the tolerances, or try another method"
                )
        if len(times) > _STANDSTILL and times[-1] == times[-_STANDSTILL]:
            raise self._failure()

    def _check_trough(self, y: np.ndarray) -> None:
        """Refuse a wave that grows out of rounding errors, in states that have no logarithmic form."""
        sizes = np.where(self._coordinates.logged, np.nan, abs(y) / self.atol)
        lost = sizes < _NOISE
        if (lost & ~self._seen_lost).any():
            self._seen_lost |= lost
            stuck = staying_zero(self._rates, list(compress(self._names, lost)))
            self._lost |= {self._names.index(x): self._times[-1] for x in stuck}
        for k, time in self._lost.items():
            if sizes[k] > _RETURNED:
                raise SolverError(
                    f"{self._names[k]} falls below what the solver can follow by t = {time:.6g}, so the time "
                    "of its return is unknown: shorten the run"
                )

    def _failure(self) -> SolverError:
        x = self._coordinates.states(self._y)
        largest = int(np.argmax(abs(x)))
        if abs(x[largest]) > _UNBOUNDED * max(abs(self._states[0]).max(), 1):
            cause = f"{self._names[largest]} grows without bound"
        else:
            cause = "a rate becomes undefined or infinite there, or the tolerances cannot be met"
        return SolverError(f"{self._method} failed near t = {self._times[-1]:.6g}: {cause}")

    def _take_logarithms(self) -> None:
        before, y = self._coordinates.logged, self._y
        tiny = before | (y > self.atol * _ACCURATE) & (y < self._tiny)
        if not (tiny & ~self._tried).any():
            return
        self._tried = tiny
        logged = self_fed(self._rates, list(compress(self._names, tiny)))
        if len(logged) > before.sum():
            self._coordinates = Coordinates(self._rates, self._time, logged)
            self._y = np.where(self._coordinates.logged & ~before, np.log(y), y)
