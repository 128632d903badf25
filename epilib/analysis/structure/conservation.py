"""Weighted sums of states that never change, as the total of a closed population does."""

import random
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from math import prod

import flint
import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational, symbols_in
from epilib.analysis.formulas.compiled import derivatives
from epilib.analysis.inequalities.decide import identical
from epilib.analysis.structure.sizes import initial_total, read_sizes, stated_size
from epilib.model.model import Model


@dataclass(frozen=True)
class Total:
    """`formula` is conserved. `size` is what it is taken to be, if anything."""

    formula: sp.Expr
    size: sp.Expr | None


def totals(model: Model) -> list[Total]:
    """A basis of the conserved sums with constant weights."""
    sums = conserved_sums(model)
    return [Total(formula, size) for formula, size in zip(sums, sizes_of(model, sums), strict=True)]


def sizes_of(model: Model, sums: Sequence[sp.Expr]) -> list[sp.Expr | None]:
    """The stated or the plain size of each sum, or else its initial value. A setting leaves none to infer."""
    if model.settled:
        sizes = [stated_size(model, total) for total in sums]
    else:
        sizes = [size.value for size in read_sizes(model, sums)]
    return [initial_total(model, t) if size is None else size for t, size in zip(sums, sizes, strict=True)]


def rate_of(model: Model, formula: sp.Expr) -> sp.Expr:
    """The formula's derivative along a solution."""
    rates = {**model.rhs, **({model.time: sp.S.One} if model.time else {})}
    slopes = derivatives([formula], list(rates))
    return sp.Add(*(slope * rate for slope, rate in zip(slopes, rates.values(), strict=True)))


def within_totals(model: Model, sizes: Mapping[sp.Expr, sp.Expr]) -> Model:
    """A model whose equilibria are those of this one at which the conserved sums have these sizes.

    One equation of each closed population follows from the others, and the total takes its place.
    """
    equations = dict(model.rhs)
    for total, size in sizes.items():
        others = [other for other in sizes if other != total]
        state = next(x for x in model.states if total.has(x) and not any(other.has(x) for other in others))
        equations[state] = size - total
    parameters = tuple(dict.fromkeys([*model.parameters, *symbols_in(sizes.values())]))
    return replace(model, equations=tuple(equations.values()), parameters=parameters, totals=(), settled=True)


def conserved_sums(model: Model) -> list[sp.Expr]:
    return list(_conserved_sums(tuple(model.rhs.items())))


@lru_cache(maxsize=64)
def _conserved_sums(equations: tuple[tuple[sp.Symbol, sp.Expr], ...]) -> list[sp.Expr]:
    rows = _weights([f for _, f in equations])
    return [sp.Add(*(w * x for w, (x, _) in zip(row, equations, strict=True))) for row in rows]


def _weights(rhs: list[sp.Expr]) -> list[list[sp.Rational]]:
    """Guess the weights from the right-hand sides at random points, then prove each."""
    size = len(rhs)
    opaque = [a for f in rhs for a in f.atoms(sp.Function, sp.Pow) if not (a.is_Pow and a.exp.is_Integer)]
    draw = random.Random(0).randint
    unknowns = [*symbols_in(rhs), *sorted(set(opaque), key=str)]
    rows = []
    for _ in range(size + 2):
        values = {x: flint.fmpq(draw(2, 10**6)) for x in unknowns}
        with suppress(NotRational, ZeroDivisionError):
            rows.append([_value(f, values) for f in rhs])
    if not rows:
        return []
    kernel, nullity = flint.fmpq_mat(rows).numer_denom()[0].nullspace()
    basis = sp.Matrix(nullity, size, lambda i, j: int(kernel[j, i])).rref()[0].tolist()
    return [w for w in basis if identical(sp.Add(*(c * f for c, f in zip(w, rhs, strict=True))), sp.S.Zero)]


def _value(formula: sp.Expr, values: dict[sp.Expr, flint.fmpq]) -> flint.fmpq:
    """The exact value. SymPy would take far longer, as it works out the properties of each new number."""
    if formula in values:
        return values[formula]
    if formula.is_Rational:
        return flint.fmpq(formula.p, formula.q)
    if formula.is_Pow:
        return _value(formula.base, values) ** int(formula.exp)
    parts = [_value(part, values) for part in formula.args]
    if formula.is_Add:
        return sum(parts, flint.fmpq(0))
    if formula.is_Mul:
        return prod(parts, start=flint.fmpq(1))
    if isinstance(formula, sp.Max | sp.Min):
        return max(parts) if isinstance(formula, sp.Max) else min(parts)
    raise NotRational(f"{formula} has no rational value")
