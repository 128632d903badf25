"""Newton's method for the positive states of one face, at many parameter values at once."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import sympy as sp

from epilib.analysis.deadline import check_time
from epilib.analysis.formulas.compiled import compile_expressions
from epilib.analysis.structure.faces import Face

_STEP = 1e-7
_SOLVED, _ACCEPTED = 1e-13, 1e-10


class Balance:
    """Equations given by their terms, as log(inflow/outflow) = 0 in the logarithms of the states.

    In that form they are nearly linear, free of units, and have no root on the boundary. Arrays have one row
    for each state or parameter, and one column for each problem.
    """

    def __init__(
        self, terms: Sequence[Sequence[sp.Expr]], face: Face, parameters: Sequence[sp.Symbol]
    ) -> None:
        self._terms = compile_expressions([term for row in terms for term in row], [*face, *parameters])
        self.size = len(face)
        self._edges = np.cumsum([0, *map(len, terms[:-1])])

    def residual(self, logs: np.ndarray, values: np.ndarray) -> np.ndarray:
        terms = self._terms(*np.exp(logs), *values)
        inflow, outflow = (np.add.reduceat(np.maximum(side * terms, 0), self._edges) for side in (1, -1))
        return np.log(inflow / outflow)

    def solve(self, starts: np.ndarray, values: np.ndarray, iterations: int) -> np.ndarray:
        """The root reached from each start, or NaN."""
        with np.errstate(all="ignore"):
            logs = np.log(starts)
            errors = np.full(logs.shape[1], np.inf)
            (live,) = np.nonzero(np.isfinite(logs).all(axis=0))
            for left in reversed(range(iterations + 1)):
                check_time()
                residual = self.residual(logs[:, live], values[:, live])
                errors[live] = abs(residual).max(axis=0)
                moving = np.isfinite(errors[live]) & (errors[live] > _SOLVED)
                live, residual = live[moving], residual[:, moving]
                if not left or not len(live):
                    break
                step = self._step(logs[:, live], values[:, live], residual)
                logs[:, live] -= step / np.maximum(1, abs(step).max(axis=0) / 2)
            return np.where(errors < _ACCEPTED, np.exp(logs), np.nan)

    def slopes(self, logs: np.ndarray, values: np.ndarray, residual: np.ndarray) -> np.ndarray:
        """The residual's Jacobian for each problem."""
        shifted = logs[:, None, :] + _STEP * np.eye(len(logs))[:, :, None]
        slopes = (self.residual(shifted, values) - residual[:, None, :]) / _STEP
        return np.nan_to_num(slopes, posinf=0, neginf=0).transpose(2, 0, 1)

    def _step(self, logs: np.ndarray, values: np.ndarray, residual: np.ndarray) -> np.ndarray:
        matrices, right = self.slopes(logs, values, residual), residual.T[:, :, None]
        try:
            return np.linalg.solve(matrices, right)[:, :, 0].T
        except np.linalg.LinAlgError:  # singular, or with more equations than states
            return (np.linalg.pinv(matrices, rcond=1e-9) @ right)[:, :, 0].T
