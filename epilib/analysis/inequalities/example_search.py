"""A seeded search of a chart for an example in small rationals. Floats propose; exact arithmetic accepts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import flint
import numpy as np

from epilib.analysis.algebra.evaluation import FloatPoly, exact_ratio, exact_value, ratio_function
from epilib.analysis.deadline import check_time
from epilib.analysis.inequalities.charts import Chart, Solve

Values = list[Any]  # flint.fmpq, one for each variable of the ring
#: For columns of values of the original variables, a number that is positive at a likely example.
Margin = Callable[[np.ndarray], np.ndarray]

_WHOLE = [2, 3, 4, 5, 6, 8, *(k * 10**e for e in range(1, 6) for k in (1, 2, 3, 5))]
_GRID = [*(flint.fmpq(1, k) for k in reversed(_WHOLE)), flint.fmpq(1), *map(flint.fmpq, _WHOLE)]
_FLOATS = np.array([float(value) for value in _GRID])
_ONE = len(_WHOLE)
_CLIMBERS, _TRIES = 32, 16
#: To shorten an example, each variable is tried at these values, in at most this many rounds.
_PLAIN, _ROUNDS = _GRID[_ONE - 8 : _ONE + 12], 4


class Search:
    def __init__(
        self, chart: Chart, size: int, tests: Sequence[Callable[[Values], bool]], margin: Margin | None = None
    ) -> None:
        self.size, self.tests, self.margin = max(size, 1), tests, margin
        self.moves = [move for move in reversed(chart.moves) if isinstance(move, Solve)]
        self.pending = [p.poly for p in chart.pending if p.side]

    def original(self, values: Values) -> Values:
        """The values of the original variables at a point of the chart."""
        values = list(values)
        for move in self.moves:
            values[move.variable] = exact_ratio(move.value, values)
        return values

    def example(self, values: Values) -> Values | None:
        """The original values, if this point of the chart passes the tests."""
        try:
            found = self.original(values)
        except ZeroDivisionError:
            return None
        return found if self._passes(values, found) else None

    def _passes(self, values: Values, original: Values) -> bool:
        return (
            min(original) > 0
            and all(exact_value(p, values) > 0 for p in self.pending)
            and all(test(original) for test in self.tests)
        )

    def run(self, generations: int, tidy: bool = True) -> Values | None:
        start = self.find(generations)
        if start is None:
            return None
        return self._simplest(start) if tidy else self.original(start)

    def find(self, generations: int) -> Values | None:
        """A point of the chart that passes the tests."""
        ones = [_GRID[_ONE]] * self.size
        if self.example(ones):
            return ones
        # The legacy generator's stream is frozen, so the book's witnesses outlive NumPy's releases.
        random = np.random.RandomState(0)
        score = self._scorer()
        best = np.full((self.size, _CLIMBERS), _ONE)
        best_scores = np.full(_CLIMBERS, -np.inf)
        for generation in range(generations):
            check_time()
            reach = (2, 6, 14)[generation] if generation < 3 else (3, 8)[generation % 2]
            shape = (self.size, _CLIMBERS, _TRIES)
            steps = random.randint(-reach, reach + 1, shape)
            fresh = generation < 3 or generation % 25 == 0
            if fresh:
                best_scores[:] = -np.inf if generation >= 3 else best_scores
            moved = _ONE + steps if fresh else best[:, :, None] + steps * (random.rand(*shape) < 0.3)
            tries = np.clip(moved, 0, len(_GRID) - 1)
            columns = tries.reshape(self.size, -1)
            scores = score(_FLOATS[columns])
            likely = np.flatnonzero(scores > 0)
            plainest = likely[np.argsort(np.abs(columns[:, likely] - _ONE).sum(axis=0), kind="stable")]
            for column in plainest[:12]:
                values = [_GRID[k] for k in columns[:, column]]
                if self.example(values):
                    return values
            scores = np.where(scores > 0, -1.0, scores).reshape(_CLIMBERS, _TRIES)
            for climber, k in enumerate(scores.argmax(axis=1)):
                if scores[climber, k] >= best_scores[climber]:
                    best[:, climber], best_scores[climber] = tries[:, climber, k], scores[climber, k]
        return None

    def _scorer(self) -> Callable[[np.ndarray], np.ndarray]:
        pending = [FloatPoly(p) for p in self.pending]
        moves = [(m.variable, FloatPoly(m.value.num), FloatPoly(m.value.den)) for m in self.moves]

        def score(columns: np.ndarray) -> np.ndarray:
            logs = np.log(columns)
            result = np.ones(columns.shape[1])
            with np.errstate(all="ignore"):
                for poly in pending:
                    terms = poly.terms(logs)
                    result = np.minimum(result, poly.signs @ terms / terms.sum(axis=0))
                if self.margin is not None:
                    for variable, num, den in moves:
                        logs[variable] = np.log(np.abs(num(logs) / den(logs)))
                    result = np.where(result > 0, self.margin(np.exp(logs)), result - 1)
            # Rounding keeps the last bits of a machine's arithmetic out of every comparison.
            return np.nan_to_num(result, nan=-3.0, posinf=-3.0, neginf=-3.0).round(9)

        return score

    def _simplest(self, values: Values) -> Values:
        """Change one variable at a time for as long as that shortens the numbers."""
        steps = [_Step.of(move) for move in self.moves]
        height, last_gain = _height(self.original(values)), 0
        for turn in range(_ROUNDS * self.size):
            if turn > last_gain + self.size:
                break
            check_time()
            k = turn % self.size
            line = _Line(steps, values, k)
            for value in _PLAIN:
                found = line.shorter(value, height)
                if found and self._passes(trial := [*values[:k], value, *values[k + 1 :]], found):
                    values, height, last_gain = trial, _height(found), turn
        return self.original(values)


class _Step(NamedTuple):
    """A move of a chart, made ready for many points."""

    variable: int
    value: Callable[[Values], Any]
    reads: frozenset[int]

    @staticmethod
    def of(move: Solve) -> _Step:
        num, den = move.value.num, move.value.den
        reads = frozenset(k for poly in (num, den) for k, degree in enumerate(poly.degrees()) if degree > 0)
        return _Step(move.variable, ratio_function(move.value), reads)


class _Line:
    """The original values as one variable of a chart changes. Only the steps that it reaches are redone."""

    def __init__(self, steps: Sequence[_Step], values: Values, variable: int) -> None:
        self.start, self.variable, self.moving = values, variable, {variable}
        last = {step.variable: k for k, step in enumerate(steps)}
        #: Each step, its value if the variable does not reach it, and whether that is an original value.
        self.plan: list[tuple[_Step, Any, bool]] = []
        values = list(values)
        for k, step in enumerate(steps):
            values[step.variable] = step.value(values)
            if self.moving.isdisjoint(step.reads):
                self.moving.discard(step.variable)
                self.plan.append((step, values[step.variable], False))
            else:
                self.moving.add(step.variable)
                self.plan.append((step, None, last[step.variable] == k))
        self.is_original = variable not in last
        self.fixed_height = _height([v for k, v in enumerate(values) if k not in self.moving])

    def shorter(self, value: Any, height: int) -> Values | None:
        """The original values there, if they are defined and their height is less."""
        values = list(self.start)
        values[self.variable] = value
        room = height - self.fixed_height - (_bits(value) if self.is_original else 0)
        for step, fixed, counts in self.plan:
            if room <= 0:
                return None
            try:
                values[step.variable] = step.value(values) if fixed is None else fixed
            except ZeroDivisionError:
                return None
            if counts:
                room -= _bits(values[step.variable])
        return values if room > 0 else None


def _bits(value: Any) -> int:
    return (value.p * value.q**2).bit_length()


def _height(values: Values) -> int:
    return sum(map(_bits, values))
