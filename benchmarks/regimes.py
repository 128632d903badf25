"""A 100 x 100 map of the stable equilibria, beside loops that substitute and take eigenvalues."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import sympy as sp

from benchmarks.agreement import require
from benchmarks.measure import Work, measure
from benchmarks.table import Row, beside
from epilib.analysis.bifurcation.regime_map import regime_map
from epilib.analysis.equilibria.symbolic import equilibria
from epilib.model import load

PAPER, X, Y = "smokers", ("beta1", 0.02, 3), ("beta2", 0.02, 30)
#: The loop in SymPy visits one cell in this many. It is prime to 100, so that every column is met.
STRIDE = 11


def ours() -> Work:
    model = load(PAPER)

    def work() -> dict[tuple[float, float], set]:
        found = regime_map(model, X, Y, size=100, log=True)
        cells = [(x, y) for y in found.y.tolist() for x in found.x.tolist()]
        regimes = list(map(set, found.regimes))
        return {cell: regimes[k] for cell, k in zip(cells, found.cells.flat, strict=True)}

    return work


def peer(cells: list[tuple[float, float]], compiled: bool) -> Work:
    """It is given the equilibria and their Jacobians, with the other parameters already substituted."""
    model = load(PAPER)
    axes = model.symbols(f"{X[0]} {Y[0]}")
    fixed = {p: sp.Float(value) for p, value in model.values.items() if p not in axes}
    jacobian = sp.Matrix(list(model.rhs.values())).jacobian(model.states)
    given = {
        e.positive: sp.Tuple(tuple(e[x] for x in e.positive), jacobian.xreplace(e.formula)).xreplace(fixed)
        for e in equilibria(model)
    }

    def substituting(formulas: sp.Tuple) -> Callable[..., sp.Tuple]:
        return lambda *cell: formulas.xreplace(dict(zip(axes, map(sp.Float, cell), strict=True)))

    def stable(point: tuple, matrix: sp.Matrix) -> bool:
        return min(point) > 0 and np.linalg.eigvals(np.array(matrix, float)).real.max() < 0

    def work() -> list[set]:
        at = {face: sp.lambdify(axes, f) if compiled else substituting(f) for face, f in given.items()}
        return [{face for face in at if stable(*at[face](*cell))} for cell in cells]

    return work


def rows(limit: float) -> Iterator[Row]:
    mine = measure(ours)
    cells, regimes = list(mine.answer), list(mine.answer.values())
    sampled, compiled = measure(peer, cells[::STRIDE], False), measure(peer, cells, True)
    require(sampled.answer == regimes[::STRIDE] and compiled.answer == regimes, "the regime map")
    whole = replace(sampled, seconds=sampled.seconds * len(cells) / len(sampled.answer))
    yield beside(
        f"**regime map** (the peer's time is extrapolated from {len(sampled.answer)} cells)", mine, whole
    )
    yield beside("the same, with the peer's loop compiled by `lambdify`", mine, compiled)
