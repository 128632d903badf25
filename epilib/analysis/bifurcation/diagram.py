"""The equilibria along one parameter, and the values at which they change."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, groupby, pairwise
from typing import Any

import numpy as np
import sympy as sp

from epilib.analysis.bifurcation.cycles import Cycles, stable_cycles
from epilib.analysis.bifurcation.shooting import Seed
from epilib.analysis.bifurcation.sweep import Axis, FaceSweep, sweeps
from epilib.analysis.deadline import TIMEOUT, time_left, time_limit
from epilib.analysis.structure.faces import Face
from epilib.errors import SolverError
from epilib.model.by_name import ByName
from epilib.model.model import Model
from epilib.shown import Shown

_SAMPLES, _PARTS = 600, 16
# As shares of the range: changes closer than this count as one, and each is located to the second.
_APART, _LOCATED = 1e-6, 1e-15
_MOST_CHANGES = 50


@dataclass(frozen=True, eq=False)
class Curve:
    """A stretch of one branch of equilibria. `stable` is None where the eigenvalues do not decide."""

    positive: Face
    stable: bool | None
    values: np.ndarray
    states: ByName


@dataclass(frozen=True, eq=False)
class Change:
    """A "transcritical", "fold" or "hopf" point on the branch whose positive states are `positive`."""

    kind: str
    value: float
    positive: Face
    state: ByName
    #: At a Hopf point, that of the cycle that is born there.
    period: float | None = None


@dataclass(frozen=True, eq=False)
class Bifurcation(Shown):
    """The nonnegative equilibria and the stable cycles as `parameter` runs through `span`."""

    model: Model
    parameter: sp.Symbol
    span: tuple[float, float]
    log: bool
    branches: tuple[Curve, ...]
    points: tuple[Change, ...]
    cycles: tuple[Cycles, ...]
    #: False when some equilibria were searched for numerically, or the time ran out among the cycles.
    complete: bool


@dataclass(frozen=True)
class _Sample:
    """The equilibria of one face at one share of the range: a row for each."""

    share: float
    states: np.ndarray
    eigenvalues: np.ndarray

    @property
    def unstable(self) -> list[int]:
        return (self.eigenvalues.real > 0).sum(axis=1).tolist()

    def like(self, other: _Sample) -> bool:
        return sorted(self.unstable) == sorted(other.unstable)


def bifurcation(
    model: Model,
    parameter: str | sp.Symbol,
    span: tuple[float, float],
    log: bool = False,
    *,
    timeout: float | None = TIMEOUT,
) -> Bifurcation:
    """The branches of equilibria with their stability, the points where they change, and the stable cycles.

    The range is sampled at 600 values and each change is then narrowed down, so two changes that undo each
    other between two samples are missed. Cycles are looked for where an equilibrium spirals outwards.

    >>> import epilib
    >>> model = epilib.parse("S' = 1 - b*S*I - S; I' = b*S*I - 2*I")
    >>> [change] = epilib.bifurcation(model, "b", (0, 5)).points
    >>> change.kind, change.value
    ('transcritical', 2.0)
    """
    axis = Axis.of(model, parameter, span, log)
    with time_limit(timeout):
        found = sweeps(model, [axis])
        traces = [_Trace(sweep, axis) for sweep in found]
        branches = [curve for trace in traces for curve in trace.curves()]
        points = [change for trace in traces for change in trace.changes]
        cycles = [c for t in traces for seeds in t.spirals() for c in stable_cycles(t.sweep, axis, seeds)]
        complete = all(sweep.complete for sweep in found) and time_left() > 0
    points.sort(key=lambda point: point.value)
    return Bifurcation(
        model,
        axis.parameter,
        (axis.low, axis.high),
        axis.log,
        tuple(branches),
        tuple(points),
        tuple(cycles),
        complete,
    )


class _Trace:
    """The equilibria of one face along the axis, sampled ever more finely towards each change."""

    def __init__(self, sweep: FaceSweep, axis: Axis) -> None:
        self.sweep, self._axis = sweep, axis
        self.changes: list[Change] = []
        # Just inside the ends, which are often degenerate values such as 0, and off all round numbers.
        coarse = self._sampled(np.linspace(1e-7 * np.pi, 1 - 1e-7 * np.e, _SAMPLES))
        self._samples = list(coarse)
        self._refine(coarse)
        self._samples.sort(key=lambda sample: sample.share)
        self._paths = self._linked()

    def _sampled(self, shares: np.ndarray, near: np.ndarray | None = None) -> list[_Sample]:
        found = self.sweep.solve(self._axis.value(shares)[None], near)
        edges = pairwise(np.searchsorted(found.index, np.arange(len(shares) + 1)))
        return [
            _Sample(share, found.states.T[a:b], found.eigenvalues[a:b])
            for share, (a, b) in zip(shares, edges, strict=True)
        ]

    def _between(self, left: _Sample, right: _Sample) -> list[_Sample]:
        shares = np.linspace(left.share, right.share, _PARTS + 1)[1:-1]
        return [left, *self._sampled(shares, np.vstack([left.states, right.states]).T), right]

    def _refine(self, samples: list[_Sample]) -> None:
        brackets = [(left, right) for left, right in pairwise(samples) if not left.like(right)]
        if len(brackets) > _MOST_CHANGES:
            raise SolverError("the eigenvalues are too close to 0 to tell the stability of a branch")
        for left, right in brackets:
            if right.share - left.share > _APART:
                finer = self._between(left, right)
                self._samples += finer[1:-1]
                self._refine(finer)
            else:
                self.changes += self._classified(left, right)

    def _classified(self, left: _Sample, right: _Sample) -> Iterator[Change]:
        """What changes is judged from outside, where rounding cannot blur it, and where by closing in."""
        low, high = left, right
        while high.share - low.share > _LOCATED:
            low, high = next((a, b) for a, b in pairwise(self._between(low, high)) if not b.like(left))
        value = float(f"{self._axis.value(np.array(high.share)):.11g}")

        def change(kind: str, state: np.ndarray, period: float | None = None) -> Change:
            return Change(kind, value, self.sweep.face, self._named(state.tolist(), 0.0), period)

        pairs = _matched(left.states, right.states)
        crossings = [(i, j) for i, j in pairs if left.unstable[i] != right.unstable[j]]
        for i, j in crossings:
            state = (left.states[i] + right.states[j]) / 2
            side, k = (left, i) if left.unstable[i] > right.unstable[j] else (right, j)
            crossed = min((z for z in side.eigenvalues[k] if z.real > 0), key=lambda z: z.real)
            state = _nearest(low.states, state)
            yield (
                change("hopf", state, 2 * np.pi / abs(float(crossed.imag)))
                if crossed.imag
                else change("transcritical", state)
            )
        side, closest, taken = (left, low, 0) if len(left.states) > len(right.states) else (right, high, 1)
        ends = np.delete(side.states, [pair[taken] for pair in pairs], axis=0)
        # One end alone is a branch that leaves the face, and shows as a transcritical point on a smaller one.
        for a, b in combinations(ends, 2) if not crossings else ():
            if abs(np.log(a / b)).max() < 0.5:
                yield change("fold", (_nearest(closest.states, a) + _nearest(closest.states, b)) / 2)

    def _linked(self) -> list[list[tuple[_Sample, int]]]:
        paths: list[list[tuple[_Sample, int]]] = []
        ends: dict[int, list[tuple[_Sample, int]]] = {}
        for before, sample in pairwise([self._samples[0], *self._samples]):
            ends = {j: ends[i] for i, j in _matched(before.states, sample.states) if i in ends}
            for j in range(len(sample.states)):
                if j not in ends:
                    paths.append(ends.setdefault(j, []))
                ends[j].append((sample, j))
        return paths

    def curves(self) -> Iterator[Curve]:
        def stability(point: tuple[_Sample, int]) -> bool | None:
            lead = point[0].eigenvalues[point[1]].real.max()
            return True if lead < 0 else False if lead > 0 else None

        for path in self._paths:
            for stable, group in groupby(path, key=stability):
                shares, states = zip(*((sample.share, sample.states[k]) for sample, k in group), strict=True)
                if shares[-1] - shares[0] > _APART:
                    named = self._named(list(np.transpose(states)), np.zeros(len(shares)))
                    yield Curve(self.sweep.face, stable, self._axis.value(np.array(shares)), named)

    def spirals(self) -> Iterator[list[Seed]]:
        """Each stretch of a branch along which some pair of eigenvalues within the face is unstable."""
        for path in self._paths:
            shares = np.array([sample.share for sample, _ in path])
            states = np.array([sample.states[k] for sample, k in path])
            spectra = self.sweep.eigenvalues(states.T, self._axis.value(shares)[None], within=True)
            seeds = [Seed(*seed) for seed in zip(shares, states, spectra, strict=True)]
            for unstable, group in groupby(seeds, key=lambda seed: (seed.eigenvalues.real > 0).sum()):
                stretch = list(group)
                if unstable == 2 and any(seed.frequency for seed in stretch):
                    yield stretch

    def _named(self, positive: list[Any], zero: Any) -> ByName:
        known = dict(zip(self.sweep.face, positive, strict=True))
        return ByName({x: known.get(x, zero) for x in self.sweep.model.states})


def _matched(before: np.ndarray, after: np.ndarray) -> list[tuple[int, int]]:
    """The pairs of rows that are the same equilibrium a moment apart."""
    from scipy.optimize import linear_sum_assignment

    if len(before) == len(after) == 1:
        return [(0, 0)]
    distances = (abs(before[:, None] - after) / (before[:, None] + after)).sum(axis=2)
    return list(zip(*linear_sum_assignment(distances**2), strict=True))


def _nearest(states: np.ndarray, state: np.ndarray) -> np.ndarray:
    return next((states[k] for k, _ in _matched(states, state[None])), state)
