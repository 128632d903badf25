"""Weights that leave no monomial of a sum with a positive coefficient: found in floats, solved in symbols."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import sympy as sp

from epilib.analysis.algebra.polynomials import Ratio
from epilib.analysis.deadline import check_time
from epilib.analysis.global_stability.point import Point
from epilib.analysis.global_stability.terms import Terms

_TOLERANCE = 1e-9
#: Costs only choose among solutions, so they weigh little against finding one.
_THRIFT = 1e-5
MOST_PIVOTS = 600


@dataclass(frozen=True)
class Column:
    terms: Terms
    cost: float = 0.0


def maximise(gain: np.ndarray, matrix: np.ndarray, limits: np.ndarray) -> np.ndarray | None:
    """A vertex x >= 0 with the most gain*x under matrix*x <= limits, which are not negative.

    The simplex method with Bland's rule. These programs are small, and to import SciPy's solver takes longer
    than a whole proof.
    """
    rows, size = matrix.shape
    table = np.block([[matrix, np.eye(rows), limits[:, None]], [-gain, np.zeros(rows + 1)]])
    basis = np.arange(size, size + rows)
    for _ in range(MOST_PIVOTS):
        check_time()
        improving = np.flatnonzero(table[-1, :-1] < -_TOLERANCE)
        if not len(improving):
            solution = np.zeros(size + rows)
            solution[basis] = table[:-1, -1]
            return solution[:size]
        column = improving[0]
        blocking = np.flatnonzero(table[:-1, column] > _TOLERANCE)
        if not len(blocking):
            return None
        room = table[blocking, -1] / table[blocking, column]
        tied = blocking[room <= room.min() + _TOLERANCE]
        row = tied[np.argmin(basis[tied])]
        pivot = table[row] / table[row, column]
        table -= np.outer(table[:, column], pivot)
        table[row], basis[row] = pivot, column
    return None


def weights(
    point: Point, columns: Sequence[Column], scale: Callable[[sp.Expr], float]
) -> dict[int, Ratio] | None:
    """The weights that are not 0, by column. The first is 1. `scale` is a monomial's size at the example."""
    monomials = [m for m in dict.fromkeys(m for column in columns for m in column.terms) if m != 1]
    place = {monomial: k for k, monomial in enumerate(monomials)}
    numbers = np.zeros((len(monomials), len(columns)))
    for j, column in enumerate(columns):
        for monomial, coefficient in column.terms.items():
            if monomial != 1:
                numbers[place[monomial], j] = point.estimate(coefficient) * scale(monomial)
    for axis in (0, 1):
        largest = np.abs(numbers).max(axis=axis, keepdims=True, initial=0)
        numbers /= np.where(largest > 0, largest, 1)

    gain = -_THRIFT * np.array([column.cost for column in columns])
    gain[0] = 1
    limits = np.append(np.zeros(len(monomials)), 1)
    found = maximise(gain, np.vstack([numbers, np.eye(1, len(columns))]), limits)
    if found is None or found[0] < 0.5:
        return None
    used = [j for j in range(len(columns)) if abs(found[j]) > _TOLERANCE]
    tight = [m for m, total in zip(monomials, numbers @ found, strict=True) if abs(total) < _TOLERANCE]
    return _solved(
        point, [{j: columns[j].terms[m] for j in used if m in columns[j].terms} for m in tight], used
    )


def _solved(point: Point, equations: list[dict[int, Ratio]], used: list[int]) -> dict[int, Ratio] | None:
    """Gaussian elimination, shortest equation first. The example says which coefficients are 0."""
    zero, steps = point.algebra.zero, []
    for _ in used[1:]:
        check_time()
        equations = [{j: c for j, c in row.items() if point.exact(c)} for row in equations]
        equations = [row for row in equations if set(row) - {0}]
        if not equations:
            return None
        row = min(equations, key=lambda r: (len(set(r) - {0}), sum(len(c.num) for c in r.values())))
        unknown = max(row)
        value = {j: -c / row[unknown] for j, c in row.items() if j != unknown}
        steps.append((unknown, value))
        for other in equations:
            if (multiple := other.pop(unknown, None)) is not None:
                other.update({j: other.get(j, zero) + multiple * c for j, c in value.items()})
    found = {0: point.algebra.one}
    for unknown, value in reversed(steps):
        found[unknown] = sum((c * found[j] for j, c in value.items()), zero)
    return found
