"""The Routh tables at every equilibrium, beside SymPy's `charpoly`."""

from collections.abc import Iterator
from itertools import accumulate
from operator import mul

import mpmath
import numpy as np
import sympy as sp

from benchmarks.agreement import Values, close, evaluated, require, sample
from benchmarks.measure import Measured, Work, measure
from benchmarks.table import Row, beside, total
from epilib.analysis.equilibria.symbolic import equilibria
from epilib.analysis.routh.table import routh
from epilib.analysis.structure.jacobian import characteristic
from epilib.model import Model, load, paper_names


def _given(paper: str) -> tuple[Model, list[Values]]:
    """Both sides are given the equilibria."""
    return load(paper), [{x: e[x] for x in e.model.states} for e in equilibria(load(paper))]


def ours(paper: str) -> Work:
    model, points = _given(paper)
    sp.core.cache.clear_cache()

    def tables(point: Values) -> Iterator[list[list[sp.Expr]]]:
        found = characteristic(model, [x for x in point if point[x] != 0])
        for factor in found.factors:
            table = routh(factor.coefficients, found.variable)
            yield [[entry.xreplace(point) for entry in row] for row in table.rows]

    return lambda: [list(tables(point)) for point in points]


def peer(paper: str, substituted: bool) -> Work:
    model, points = _given(paper)
    sp.core.cache.clear_cache()
    if not substituted:
        points = [{x: value for x, value in point.items() if value == 0} for point in points]

    def work() -> list[list[sp.Expr]]:
        jacobian = sp.Matrix(list(model.rhs.values())).jacobian(model.states)
        return [jacobian.subs(point).charpoly().all_coeffs() for point in points]

    return work


def hurwitz_minors(coefficients: list[sp.Expr]) -> list[sp.Expr]:
    size = len(coefficients) - 1
    padded = dict(enumerate(coefficients))
    matrix = [[padded.get(2 * j - i + 1, 0) for j in range(size)] for i in range(size)]
    with mpmath.workdps(60):
        return [sp.S(mpmath.det([row[:k] for row in matrix[:k]])) for k in range(1, size + 1)]


def compare(paper: str, mine: Measured, *peers: Measured) -> None:
    """The factors multiply to each peer's polynomial, and each first column gives the Hurwitz minors."""
    model, points = _given(paper)
    values = sample(model.parameters, 0)
    for k, (point, tables) in enumerate(zip(points, mine.answer, strict=True)):
        product = np.array([sp.S.One])
        for table in tables:
            factor = evaluated((table[i % 2][i // 2] for i in range(len(table))), values)
            minors = evaluated(accumulate((row[0] for row in table[1:]), mul), values)
            require(close(minors, hurwitz_minors(factor)), f"a Routh table of {paper}")
            product = np.convolve(product, factor)
        there = {**values, **dict(zip(point, evaluated(point.values(), values), strict=True))}
        for answer in (theirs.answer for theirs in peers if not theirs.stopped):
            agreed = close(evaluated(product, {}), evaluated(answer[k], there))
            require(agreed, f"a characteristic polynomial of {paper}")


def rows(limit: float) -> Iterator[Row]:
    triples = []
    for paper in paper_names():
        mine = measure(ours, paper)
        theirs, in_states = (measure(peer, paper, substituted, limit=limit) for substituted in (True, False))
        compare(paper, mine, theirs, in_states)
        triples.append((mine, theirs, in_states))
        yield beside(f"Routh tables, {paper}", mine, theirs)
    mine, theirs, in_states = map(total, zip(*triples, strict=True))
    yield beside("**Routh tables, five papers**", mine, theirs)
    yield beside("the same, with the peer's positive states left as symbols", mine, in_states)
