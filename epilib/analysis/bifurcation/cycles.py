"""Stable limit cycles along one parameter."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from epilib.analysis.bifurcation.shooting import Orbit, Seed, Shooter
from epilib.analysis.bifurcation.sweep import Axis, FaceSweep
from epilib.analysis.deadline import time_left
from epilib.analysis.structure.faces import Face
from epilib.model.by_name import ByName

_VALUES = 20
#: At a Hopf point, the leading eigenvalue's real part is below this share of its imaginary part.
_NEAR_HOPF = 1e-3
#: A newborn cycle grows as the square root of the distance from its Hopf point, to within this factor.
_SLACK = 1.3


@dataclass(frozen=True, eq=False)
class Cycles:
    """At each of the `values`, a stable cycle's period and each state's lowest and highest value."""

    positive: Face
    values: np.ndarray
    low: ByName
    high: ByName
    periods: np.ndarray


def stable_cycles(sweep: FaceSweep, axis: Axis, seeds: Sequence[Seed]) -> Iterator[Cycles]:
    """The cycles around a stretch of unstable equilibria, and beyond its ends for as long as they last.

    A value at which no cycle is confirmed as closed and stable is left out, as are all when time runs out.
    """
    first, last = seeds[0].share, seeds[-1].share
    # Closer together towards the ends, where a cycle's size goes as a square root.
    wanted = first + (last - first) * (1 - np.cos(np.pi * (np.arange(_VALUES) + 0.5) / _VALUES)) / 2
    known = np.array([seed.share for seed in seeds])
    chosen = {share: seeds[int(abs(known - share).argmin())] for share in wanted.tolist()}
    beyond = (last - first) / _VALUES * np.arange(1, _VALUES + 1) ** 1.5
    shares = sorted(share for share in (*(first - beyond), *chosen, *(last + beyond)) if 0 < share < 1)
    spiralling = [share for share, seed in chosen.items() if seed.frequency] or list(chosen)
    # A run finds the cycle soonest where the spiral is fast, though not so fast as to make it a spike.
    start = shares.index(
        min(spiralling, key=lambda s: abs(chosen[s].leading.real / abs(chosen[s].leading) - 0.05))
    )
    shooter = Shooter(sweep)
    orbits: dict[float, Orbit | None] = {}
    tried = set()
    # Outwards from the start, then across both ways, so that a gap is tried from the cycles on each side.
    for way in (shares[start:], shares[start::-1], shares, shares[::-1]):
        for before, share in pairwise([way[0], *way]):
            for previous in (orbits.get(before), None):
                attempt = (share, before if previous else None)
                if (
                    orbits.get(share)
                    or attempt in tried
                    or not (previous or share in chosen)
                    or not time_left()
                ):
                    continue
                tried.add(attempt)
                orbits[share] = shooter.cycle(float(axis.value(np.array(share))), previous, chosen.get(share))
    for closed, group in groupby(sorted(orbits), key=lambda share: orbits[share] is not None):
        found = {share: orbit for share in group if (orbit := orbits[share])}
        if closed:
            yield _summary(sweep, axis, _with_births(found, seeds))


def _with_births(found: dict[float, Orbit], seeds: Sequence[Seed]) -> dict[float, Orbit]:
    """With the Hopf point as an orbit of no size, at each end where the cycles shrink to it."""
    for seed, inwards in ((seeds[0], list(found)), (seeds[-1], list(found)[::-1])):
        if len(inwards) < 2 or not seed.frequency or seed.leading.real > _NEAR_HOPF * seed.frequency:
            continue
        sizes = [np.ptp(found[share].logs, axis=0).max() for share in inwards[:2]]
        near, far = (share - seed.share for share in inwards[:2])
        if 0 < near / far < 0.5 and sizes[0] < _SLACK * np.sqrt(near / far) * sizes[1]:
            found = found | {seed.share: Orbit(2 * np.pi / seed.frequency, np.log(seed.state)[None])}
    return dict(sorted(found.items()))


def _summary(sweep: FaceSweep, axis: Axis, orbits: dict[float, Orbit]) -> Cycles:
    zeros = dict.fromkeys(sweep.model.states, np.zeros(len(orbits)))
    low, high = (
        ByName(
            zeros
            | dict(zip(sweep.face, np.exp([end(o.logs, axis=0) for o in orbits.values()]).T, strict=True))
        )
        for end in (np.min, np.max)
    )
    periods = np.array([orbit.period for orbit in orbits.values()])
    return Cycles(sweep.face, axis.value(np.array(list(orbits))), low, high, periods)
