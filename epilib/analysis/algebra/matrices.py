"""Determinants and linear solves: on exact polynomials, or on formulas that are to keep their shape."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache

import sympy as sp

from epilib.analysis.algebra.polynomials import Poly, Ratio, product
from epilib.analysis.deadline import check_time

#: The entries that are not zero, as rows[i][j].
Rows = dict[sp.Symbol, dict[sp.Symbol, sp.Expr]]
#: In a larger system, the determinants of Cramer's rule are longer than what elimination gives.
_LARGEST_CRAMER = 4


def determinant(rows: Sequence[Sequence[Poly]]) -> Poly:
    """By Laplace expansion with shared minors, which suits sparse matrices and needs no division."""
    size = len(rows)
    zero = rows[0][0] * 0

    @cache
    def minor(columns: tuple[int, ...]) -> Poly:
        check_time()
        row = rows[size - len(columns)]
        if len(columns) == 1:
            return row[columns[0]]
        total = zero
        for k, column in enumerate(columns):
            if not row[column].is_zero():
                term = product(row[column], minor(columns[:k] + columns[k + 1 :]))
                total = total - term if k % 2 else total + term
        return total

    try:
        return minor(tuple(range(size)))
    finally:
        minor.cache_clear()


def solve_ratios(rows: Sequence[Sequence[Ratio]]) -> list[Ratio] | None:
    """The solution x of A x + b = 0, where each row holds A and then b. None when A is singular."""
    table = [list(row) for row in rows]
    for k in range(len(table)):
        check_time()
        live = [i for i in range(k, len(table)) if table[i][k].sign != 0]
        if not live:
            return None
        i = min(live, key=lambda i: sum(len(entry.num) for entry in table[i]))
        table[i], table[k] = table[k], [entry / table[i][k] for entry in table[i]]
        for j, row in enumerate(table):
            if j != k and row[k].sign != 0:
                table[j] = [a - row[k] * b for a, b in zip(row, table[k], strict=True)]
    return [-row[-1] for row in table]


def eliminate(
    rows: Rows, order: Sequence[sp.Symbol], right: Mapping[sp.Symbol, sp.Expr]
) -> tuple[list[sp.Expr], Rows, dict[sp.Symbol, sp.Expr]]:
    """Gaussian elimination that multiplies nothing out: the pivots, the rows beside them, the right side."""
    rows, side = {i: dict(rows[i]) for i in order}, {i: right.get(i, sp.S.Zero) for i in order}
    pivots = []
    for k, p in enumerate(order):
        pivots.append(pivot := rows[p].pop(p, sp.S.Zero))
        for i in order[k + 1 :]:
            if p in rows[i]:
                ratio = rows[i].pop(p) / pivot
                side[i] -= ratio * side[p]
                for j, entry in rows[p].items():
                    rows[i][j] = rows[i].get(j, 0) - ratio * entry
    return pivots, rows, side


def solve_unexpanded(rows: Rows, right: dict[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
    """The solution x of A x = right, with nothing multiplied out."""
    order = list(rows)
    if 1 < len(order) <= _LARGEST_CRAMER:
        # Cramer's rule gives every entry the one denominator that a person would write.
        matrix = sp.Matrix([[rows[i].get(j, 0) for j in order] for i in order])
        replaced = [
            sp.Matrix.hstack(matrix[:, :k], sp.Matrix([right[i] for i in order]), matrix[:, k + 1 :])
            for k in range(len(order))
        ]
        return {x: laplace(m) / laplace(matrix) for x, m in zip(order, replaced, strict=True)}
    pivots, upper, side = eliminate(rows, order, right)
    found: dict[sp.Symbol, sp.Expr] = {}
    for x, pivot in zip(reversed(order), reversed(pivots), strict=True):
        found[x] = (side[x] + sp.Add(*(-e * found[j] for j, e in upper[x].items()))) / pivot
    return found


def laplace(matrix: sp.Matrix) -> sp.Expr:
    """The determinant, with nothing multiplied out."""
    if matrix.rows == 1:
        return matrix[0, 0]
    terms = (
        (-1) ** j * e * laplace(matrix.minor_submatrix(0, j)) for j, e in enumerate(matrix[0, :]) if e != 0
    )
    return sp.Add(*terms)
