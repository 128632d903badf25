"""What a report or a notebook draws when nobody has said: how long a run, and which parameter to vary."""

from __future__ import annotations

import math
from itertools import count, islice
from typing import NamedTuple

import numpy as np
import sympy as sp

from epilib.analysis.formulas.compiled import vector_field
from epilib.analysis.next_generation.critical_value import CriticalValue
from epilib.analysis.simulation.run import Run, simulate
from epilib.display.drawing.annotations import claimed_marks
from epilib.errors import LimitReached, NotApplicable, SolverError
from epilib.model import Model

#: Nobody would read a Jacobian of more states, or the Routh table in symbols of a higher degree.
LARGEST_JACOBIAN, ROUTH_DEGREES = 12, range(2, 6)
_MOST_LENGTHS, _MOST_PEAKS, _MOST_GROWTH = 22, 6, 1e3
#: A run has settled when its second half covers less than this share of each state's range.
_SETTLED = 0.1
#: Values further apart than this do not both show on a linear axis.
_WIDE = 20


class Sweep(NamedTuple):
    parameter: sp.Symbol
    span: tuple[float, float]
    log: bool


def run_length(model: Model) -> float:
    """A round time by which the run has settled, or shown a few cycles, or grown a thousandfold."""
    # This refuses a model that cannot be run.
    simulate(model, 1e-9, times=[])
    start = np.array([float(model.initial[x]) for x in model.states])
    rate = float(np.abs(np.diagonal(vector_field(model).jacobian(0.0, start))).max())
    first = -math.floor(math.log10(rate)) if 0 < rate < math.inf else 0
    lengths = (float(f"{digit}e{power}") for power in count(first) for digit in (1, 2, 5))
    best = None
    for until in islice(lengths, _MOST_LENGTHS):
        try:
            run = simulate(model, until, rtol=1e-7)
        except (SolverError, LimitReached):
            if best is None:
                raise
            break
        best = until
        if _is_long_enough(run):
            break
    assert best is not None
    # A quoted number is shown too, unless that would squeeze the rest out of sight.
    return max([best, *(mark.t for mark in claimed_marks(model, True) if mark.t <= _WIDE * best)])


def _is_long_enough(run: Run) -> bool:
    ranges = np.ptp(run.y, axis=1, keepdims=True)
    late = np.ptp(run.y[:, run.t >= run.t[-1] / 2], axis=1, keepdims=True)
    middle = run.y[:, 1:-1]
    tall = middle > run.y.min(axis=1, keepdims=True) + _SETTLED * ranges
    peaks = (tall & (middle > run.y[:, :-2]) & (middle > run.y[:, 2:])).sum(axis=1)
    sizes = np.abs(run.y).sum(axis=0)
    grown = 0 < sizes[0] < sizes[-1] / _MOST_GROWTH
    return bool((late <= _SETTLED * ranges).all() or peaks.max() >= _MOST_PEAKS or grown)


def sweep(critical: CriticalValue) -> Sweep:
    """A round range that holds both the parameter's own value and the one at which the threshold is 1."""
    if critical.value is None or critical.current is None:
        raise NotApplicable(f"no value of {critical.parameter} was found that brings {critical.name} to 1")
    low, high = sorted((critical.value, critical.current))
    log = 0 < low < high / _WIDE
    top = min(2 * high, 1.0) if critical.parameter in critical.model.fractions else 2 * high
    return Sweep(critical.parameter, (float(f"{low / 3:.1g}") if log else 0.0, float(f"{top:.2g}")), log)
