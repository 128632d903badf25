"""The positive roots of one face's equations on a grid of parameter values."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import sympy as sp

from epilib.analysis.algebra.evaluation import value_at
from epilib.analysis.algebra.polynomials import Poly, coefficients
from epilib.analysis.solvers.elimination import Equations, Triangle
from epilib.analysis.solvers.multistart import scattered
from epilib.analysis.solvers.newton import Balance

#: For each root, the flat index of its parameter values, and a column of states.
Roots = tuple[np.ndarray, np.ndarray]
_SEEDS, _STARTS, _MOST_ROOTS = 25, 24, 16
#: Newton's iterations from a scattered start, and from a neighbour's root.
_FROM_AFAR, _FROM_NEARBY = 60, 15


def triangle_roots(
    equations: Equations, triangle: Triangle, parameters: Sequence[sp.Symbol], values: np.ndarray
) -> Roots:
    """The positive points of a triangular set, by back-substitution in floating point."""
    place = equations.ring.index
    index = np.arange(values.shape[1])
    known = {place[p]: row for p, row in zip(parameters, values, strict=True) if p in place}
    with np.errstate(all="ignore"):
        for variable, poly in reversed(triangle.chain):
            scale = int(max(map(abs, poly.coeffs())))
            parts = [_evaluated(c, scale, known, len(index)) for c in coefficients(poly, variable)]
            columns, roots = _positive_roots(np.array(parts))
            index, known = index[columns], {v: x[columns] for v, x in known.items()} | {variable: roots}
    return index, np.array([known[v] for v in equations.states]).reshape(len(equations.states), len(index))


def followed_roots(balance: Balance, values: np.ndarray, scale: float, near: np.ndarray | None) -> Roots:
    """Newton's method from many starts at a few values, or from states `near`, and on to their neighbours."""
    shape, flat = values.shape[1:], values.reshape(len(values), -1)
    if near is None or not near.size:
        ticks = [np.linspace(0, n - 1, round(_SEEDS ** (1 / len(shape)))).astype(int) for n in shape]
        index = np.ravel_multi_index(np.meshgrid(*ticks), shape).ravel().repeat(_STARTS)
        starts = scattered(scale, balance.size, len(index))
    else:
        index, starts = np.arange(flat.shape[1]).repeat(near.shape[1]), np.tile(near, flat.shape[1])
    kept = np.full((0, balance.size, flat.shape[1]), np.nan)
    counts, iterations = np.zeros(flat.shape[1], int), _FROM_AFAR
    while len(index):
        index, states = distinct(index, balance.solve(starts, flat[:, index], iterations))
        new = ~_same(kept[:, :, index], states).any(axis=0) & (counts[index] < _MOST_ROOTS)
        index, states, iterations = index[new], states[:, new], _FROM_NEARBY
        slots = counts[index] + np.arange(len(index)) - np.searchsorted(index, index)
        kept = np.pad(
            kept,
            [(0, max(slots.max(initial=-1) + 1 - len(kept), 0)), (0, 0), (0, 0)],
            constant_values=np.nan,
        )
        kept[slots, :, index] = states.T
        np.add.at(counts, index, 1)
        here, steps = np.array(np.unravel_index(index, shape)), np.eye(len(shape), dtype=int)
        around = [
            np.ravel_multi_index(tuple(here + step[:, None]), shape, "clip") for step in (*steps, *-steps)
        ]
        index, starts = np.concatenate(around), np.tile(states, len(around))
    slots, index = np.nonzero(~np.isnan(kept[:, 0]))
    return index, kept[slots, :, index].T


def _evaluated(poly: Poly, scale: int, known: dict[int, np.ndarray], size: int) -> np.ndarray:
    return np.zeros(size) + value_at(poly, known, lambda coefficient: coefficient / scale)


def _positive_roots(parts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For polynomials in columns, lowest power first: the column of each positive root, and the root."""
    monic = -parts[:-1] / parts[-1]
    (columns,) = np.nonzero(np.isfinite(monic).all(axis=0))
    roots = monic[:, columns].T
    if len(monic) > 1:
        companions = np.tile(np.eye(len(monic), k=-1), (len(columns), 1, 1))
        companions[:, 0] = roots[:, ::-1]
        roots = np.linalg.eigvals(companions)
    rows, places = np.nonzero((roots.imag == 0) & (roots.real > 0))
    return columns[rows], roots.real[rows, places]


def _same(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The second term allows for a state that is about to vanish, which has few correct digits."""
    return (abs(a - b) <= 1e-6 * b + 1e-11 * b.max(axis=-2, keepdims=True, initial=0)).all(axis=-2)


def distinct(index: np.ndarray, states: np.ndarray) -> Roots:
    """In the order of the index, without failures and repeats."""
    order = np.flatnonzero(~np.isnan(states).any(axis=0))
    order = order[np.argsort(index[order], kind="stable")]
    index, states = index[order], states[:, order]
    repeated = np.zeros(len(index), bool)
    for gap in range(1, np.bincount(index).max(initial=0)):
        repeated[gap:] |= (index[gap:] == index[:-gap]) & _same(states[:, gap:], states[:, :-gap])
    return index[~repeated], states[:, ~repeated]
