"""A stable limit cycle at one parameter value: a run comes close to it, and Newton's method closes it."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from epilib.analysis.bifurcation.sweep import FaceSweep
from epilib.analysis.deadline import time_left
from epilib.analysis.formulas.compiled import compile_expressions, compile_scalar
from epilib.analysis.formulas.terms import zeroed
from epilib.analysis.simulation.log_coordinates import in_logarithms
from epilib.analysis.structure.faces import absent
from epilib.analysis.structure.jacobian import jacobian

_SAMPLES_A_PERIOD = 2000
_SAMPLES_A_RETURN = 1000
_STEP = 1e-8
#: In logarithms of the states: the last step of Newton's method, and an orbit's least travel in a turn.
_CONVERGED, _SLOWEST = 1e-4, 1e-4
#: A return is timed to this share of the period, in at most so many corrections.
_ON_TIME, _MOST_CORRECTIONS = 1e-10, 8


@dataclass(frozen=True)
class Seed:
    """An equilibrium at a share of the parameter's range, and its eigenvalues within the face."""

    share: float
    state: np.ndarray
    eigenvalues: np.ndarray

    @property
    def leading(self) -> complex:
        return self.eigenvalues[np.argmax(self.eigenvalues.real)]

    @property
    def frequency(self) -> float:
        return abs(self.leading.imag)


@dataclass(frozen=True)
class Orbit:
    period: float
    #: The logarithms of the states, one row for each time.
    logs: np.ndarray


class _Lost(Exception):
    """The solver failed, or the solution does not oscillate."""


class Shooter:
    """The flow on one face, in the logarithms of its states."""

    def __init__(self, sweep: FaceSweep) -> None:
        model, face = sweep.model, sweep.face
        arguments, zero = [*face, *sweep.parameters], absent(model, face)
        self._rates = compile_scalar(
            [in_logarithms(zeroed(model.rhs[x], zero), x, face) for x in face], arguments
        )
        outside = [model.states.index(x) for x in zero]
        self._invasion = compile_expressions(jacobian(model, face).extract(outside, outside), arguments)
        self._outside, self._value = len(outside), 0.0

    def cycle(self, value: float, previous: Orbit | None, seed: Seed | None) -> Orbit | None:
        """From the cycle at the previous value if there is one, and otherwise from beside the equilibrium."""
        self._value = value
        centre = None if seed is None else np.log(seed.state)
        if previous is not None:
            start, period, least = previous.logs[0], previous.period, 4
        elif seed is not None:
            start, period, least = np.log(seed.state) + 0.01, 2 * np.pi / abs(seed.leading), 16
        else:
            return None
        for turns in (least, 3 * least, 9 * least):
            with suppress(_Lost), warnings.catch_warnings(), np.errstate(all="ignore"):
                warnings.simplefilter("ignore")
                logs = self._flow(start, np.linspace(0, turns * period, 50 * turns + 1), 1e-7)
                start = logs[-1]
                section, point, samples = _last_turn(logs, centre)
                period *= samples / 50
                return self._closed(section, point, period, centre)
        return None

    def _flow(
        self, start: np.ndarray, times: Sequence[float] | np.ndarray, tolerance: float = 1e-10
    ) -> np.ndarray:
        """From one point, or one in each row. Rows share their steps, so their differences are smooth."""
        from scipy.integrate import odeint

        rates, value, size = self._rates, self._value, start.shape[-1]

        def f(z: np.ndarray, t: float) -> list[float]:
            return [rate for row in z.reshape(-1, size).tolist() for rate in rates(*row, value)]

        options = {"ml": size - 1, "mu": size - 1} if start.ndim > 1 else {}
        logs, report = odeint(
            f,
            start.ravel(),
            times,
            rtol=tolerance,
            atol=tolerance,
            mxstep=20_000,
            full_output=True,
            **options,
        )
        if "successful" not in report["message"] or not np.isfinite(logs).all() or not time_left():
            raise _Lost
        return logs.reshape(len(times), *start.shape)

    def _closed(
        self, section: int, point: np.ndarray, period: float, centre: np.ndarray | None
    ) -> Orbit | None:
        """Newton's method on the map that returns to the point's level of one state.

        None if the cycle is there but is not stable.
        """
        free = np.delete(np.eye(len(point)), section, axis=0)
        for _ in range(25):
            ends, period = self._returned(section, np.vstack([point, point + _STEP * free]), period)
            velocity = np.array(self._rates(*ends[0].tolist(), self._value))
            slopes = (ends[1:] - ends[0]).T / _STEP
            returns = free @ (slopes - np.outer(velocity, slopes[section]) / velocity[section])
            step = np.linalg.lstsq(np.eye(len(free)) - returns, free @ (ends[0] - point), rcond=None)[0]
            reach = 1.0
            if centre is not None:
                # Dividing the equations by the distance from the equilibrium removes that root (deflation).
                offset = free @ (point - centre)
                step /= 1 + offset @ step / (offset @ offset)
                reach = abs(offset).max() * (1 if offset @ step > 0 else 0.5)
            point = point + step @ free / max(1, abs(step).max() / min(reach, 1))
            if abs(step).max() < _CONVERGED * min(period * velocity[section], 1):
                orbit = Orbit(period, self._flow(point, np.linspace(0, period, _SAMPLES_A_PERIOD + 1)))
                stable = (abs(np.linalg.eigvals(returns)) < 1).all()
                return orbit if stable and not self._invaded(orbit) else None
        raise _Lost

    def _returned(self, section: int, starts: np.ndarray, period: float) -> tuple[np.ndarray, float]:
        """Where the rows are, and when, as the first next rises through the level that it starts at."""
        level = starts[0, section]
        for turns in (1.1, 3):
            times = np.linspace(0, turns * period, _SAMPLES_A_RETURN)
            logs = self._flow(starts, times)
            if len(rises := _rises(logs[1:, 0, section] - level)):
                break
        else:
            raise _Lost
        ends, time = logs[rises[0] + 1], times[rises[0] + 1]
        for _ in range(_MOST_CORRECTIONS):
            speed = self._rates(*ends[0].tolist(), self._value)[section]
            # Slower than this, the orbit has shrunk to the equilibrium.
            if not time * speed > _SLOWEST:
                break
            wait = float(np.clip((level - ends[0, section]) / speed, -times[1], times[1]))
            if abs(wait) < _ON_TIME * time:
                return ends, time
            ends, time = self._flow(ends, [0, wait])[-1], time + wait
        raise _Lost

    def _invaded(self, orbit: Orbit) -> bool:
        """Whether some absent state grows over a period."""
        from scipy.linalg import expm

        if not self._outside:
            return False
        shape, total, scale = (-1, self._outside, self._outside), np.eye(self._outside), 0.0
        matrices = self._invasion(*np.exp(orbit.logs[:-1].T), self._value).T.reshape(shape)
        for step in expm(matrices * orbit.period / _SAMPLES_A_PERIOD):
            total = step @ total
            scale += np.log(largest := abs(total).max() + 1e-300)
            total /= largest
        return bool(scale + np.log(abs(np.linalg.eigvals(total)).max()) > 0)


def _rises(swing: np.ndarray) -> np.ndarray:
    return np.flatnonzero((swing[:-1] < 0) & (swing[1:] >= 0))


def _last_turn(logs: np.ndarray, centre: np.ndarray | None) -> tuple[int, np.ndarray, float]:
    """The state that swings most, where it last rises through the centre, and the samples in that turn."""
    late = logs[len(logs) // 3 :]
    section = int(np.ptp(late, axis=0).argmax())
    swing = late[:, section]
    level = np.nan if centre is None else centre[section]
    swing = swing - (level if swing.min() < level < swing.max() else swing.mean())
    rises = _rises(swing)
    if len(rises) < 2:
        raise _Lost
    crossings = rises - swing[rises] / (swing[rises + 1] - swing[rises])
    k = rises[-1]
    return section, late[k] + (crossings[-1] - k) * (late[k + 1] - late[k]), crossings[-1] - crossings[-2]
