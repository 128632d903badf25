"""Which equilibria are stable across a plane of two parameters."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Integral

import numpy as np
import sympy as sp

from epilib.analysis.bifurcation.sweep import Axis, sweeps
from epilib.analysis.deadline import TIMEOUT, time_limit
from epilib.analysis.structure.faces import Face
from epilib.errors import ModelError
from epilib.model.model import Model
from epilib.shown import Shown

MOST_SIZE = 1000
#: The positive states of each stable equilibrium: none when none is stable, and several in a bistable cell.
Regime = tuple[Face, ...]
Range = tuple[str | sp.Symbol, float, float]


@dataclass(frozen=True, eq=False)
class RegimeMap(Shown):
    """The cell centred on (`x[i]`, `y[j]`) is in the regime `regimes[cells[j, i]]`."""

    model: Model
    parameters: tuple[sp.Symbol, sp.Symbol]
    x: np.ndarray
    y: np.ndarray
    log: tuple[bool, bool]
    cells: np.ndarray
    regimes: tuple[Regime, ...]
    #: False when some equilibria were searched for numerically, so that one may be missing.
    complete: bool

    def at(self, x: float, y: float) -> Regime:
        """The regime of the cell that holds this point."""
        places = []
        for p, centres, value, log in zip(self.parameters, (self.x, self.y), (x, y), self.log, strict=True):
            scaled, target = (np.log(centres), np.log(max(value, 1e-300))) if log else (centres, value)
            distances = abs(scaled - target)
            if not distances.min() <= 0.5001 * (scaled[1] - scaled[0]):
                raise ModelError(f"{p} = {value:g} is outside the map")
            places.append(int(distances.argmin()))
        return self.regimes[self.cells[places[1], places[0]]]


def regime_map(
    model: Model,
    x: Range,
    y: Range,
    size: int = 100,
    log: bool | tuple[bool, bool] = False,
    *,
    timeout: float | None = TIMEOUT,
) -> RegimeMap:
    """The stable equilibria in each of size x size cells. `x` and `y` are each (parameter, low, high).

    `log` puts both axes on a log scale, or each as a pair says. Stability is judged by eigenvalues in
    floating point. Where no equilibrium is stable, a bounded solution keeps oscillating.

    >>> import epilib
    >>> model = epilib.parse("S' = 1 - b*S*I - S; I' = b*S*I - g*I")
    >>> epilib.regime_map(model, ("b", 0, 2), ("g", 0, 2)).at(1.5, 0.5)
    ((S, I),)
    """
    if not isinstance(size, Integral) or not 2 <= size <= MOST_SIZE:
        raise ModelError(f"size must be a whole number from 2 to {MOST_SIZE}, not {size!r}")
    logs = tuple(log) if isinstance(log, tuple | list) else (log, log)
    if len(logs) != 2 or any(not isinstance(given, tuple | list) or len(given) != 3 for given in (x, y)):
        raise ModelError("give x and y each as (parameter, low, high), and log as one flag or two")
    first, second = (
        Axis.of(model, given[0], given[1:], flag) for given, flag in zip((x, y), logs, strict=True)
    )
    if first.parameter == second.parameter:
        raise ModelError(f"x and y are both {first.parameter}: a map needs two parameters")
    shares = (np.arange(size) + 0.5) / size
    # Round centres would lie exactly on a threshold such as beta = gamma, where no eigenvalue decides.
    grid = np.array(np.meshgrid(first.value(shares + 1.3e-7), second.value(shares + 3.7e-7 * np.pi)))
    with time_limit(timeout):
        found = sweeps(model, [first, second])
        stable = [on.index[on.stable] for on in (sweep.solve(grid) for sweep in found)]
    counts = np.array([np.bincount(index, minlength=size * size) for index in stable]).reshape(
        -1, size * size
    )
    codes = np.zeros(size * size, int)
    for row in counts:
        codes = np.unique(codes * (row.max() + 1) + row, return_inverse=True)[1]
    _, examples = np.unique(codes, return_index=True)
    kinds = [np.arange(len(found)).repeat(counts[:, k]).tolist() for k in examples]
    order = sorted(kinds, key=lambda kind: (not kind, len(kind), kind))
    return RegimeMap(
        model,
        (first.parameter, second.parameter),
        first.value(shares),
        second.value(shares),
        (first.log, second.log),
        np.array([order.index(kind) for kind in kinds])[codes].reshape(size, size),
        tuple(tuple(found[k].face for k in kind) for kind in order),
        all(sweep.complete for sweep in found),
    )
