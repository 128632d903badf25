"""The moments at which a rate that depends on time does something that a solver must not step over."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations

import numpy as np
import sympy as sp

from epilib.analysis.formulas.compiled import compile_expressions, derivatives
from epilib.errors import SolverError

# A prime, so that no round period is sampled at the same phase every time.
_SAMPLES = 100_003
_BISECTIONS = 60
#: Times that differ by a smaller share are one.
_SAME_TIME = 1e-11


def landmarks(rates: Iterable[sp.Expr], time: sp.Symbol, until: float) -> list[float]:
    """The times in (0, until) at which some part of a rate changes sign or turns.

    Inner parts count, so a pulse exp(-((t - 50)/w)^2) is found through t - 50 however narrow it is.
    """
    parts = {part for rate in rates for part in sp.preorder_traversal(rate)}
    parts |= {
        a - b for part in parts if isinstance(part, sp.Max | sp.Min) for a, b in combinations(part.args, 2)
    }
    clocks = [part for part in parts if part.free_symbols == {time}]
    grid = np.linspace(0, until, _SAMPLES + 1)
    found = []
    for signal in {*clocks, *derivatives(clocks, [time])}:
        value = compile_expressions([signal], [time])
        signs = np.sign(value(grid)[0])
        (nonzero,) = np.nonzero(np.nan_to_num(signs))
        (changes,) = np.nonzero(np.diff(signs[nonzero]))
        if len(changes) > _SAMPLES / 4:
            raise SolverError(f"a rate oscillates too often to follow up to t = {until:g}: shorten the run")
        low, high, before = grid[nonzero[changes]], grid[nonzero[changes + 1]], signs[nonzero[changes]]
        for _ in range(_BISECTIONS if len(changes) else 0):
            middle = (low + high) / 2
            same = np.sign(value(middle)[0]) == before
            low, high = np.where(same, middle, low), np.where(same, high, middle)
        found += high.tolist()
    times = np.array([0.0, *sorted(t for t in found if t < until * (1 - _SAME_TIME))])
    return times[1:][np.diff(times) > _SAME_TIME * times[1:]].tolist()
