"""The Jacobian on a face, its diagonal blocks, and its factored characteristic polynomial."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from epilib.analysis.algebra.matrices import determinant
from epilib.analysis.algebra.polynomials import (
    Poly,
    Ratio,
    Ring,
    coefficients,
    common_denominator,
    factor,
    symbols_in,
)
from epilib.analysis.formulas.compiled import derivatives
from epilib.analysis.formulas.graphs import components
from epilib.analysis.formulas.shorthand import Shorthand, model_names
from epilib.analysis.formulas.specialised_models import unclamped
from epilib.analysis.formulas.terms import undefined, zeroed
from epilib.analysis.structure.faces import Face, absent, face_of
from epilib.errors import NotApplicable
from epilib.model.model import Model
from epilib.shown import Shown

Positive = str | Iterable[str | sp.Symbol]


def jacobian(model: Model, positive: Positive | None = None) -> sp.Matrix:
    """J_ij = df_i/dx_j. With `positive`, every other state is set to 0; those stay as symbols.

    >>> import epilib
    >>> model = epilib.parse("S' = 1 - b*S*I - S; I' = b*S*I - I")
    >>> epilib.jacobian(model, "S")
    Matrix([
    [-1,    -S*b],
    [ 0, S*b - 1]])
    """
    zero = [] if positive is None else absent(model, face_of(model, positive))
    entries = [zeroed(entry, zero) for entry in derivatives(unclamped(model).rhs.values(), model.states)]
    return sp.Matrix(len(model.states), len(model.states), entries)


def blocks(matrix: sp.Matrix) -> list[list[int]]:
    """The index sets of the irreducible diagonal blocks, whose eigenvalues are the matrix's."""
    rows = range(matrix.rows)
    return sorted(components(rows, {i: [j for j in rows if matrix[i, j] != 0] for i in rows}))


def characteristic_polynomial(entries: Sequence[Sequence[Ratio]], variable: Poly) -> Poly:
    """det(variable*I - entries), with each row's denominators cleared."""
    rows = []
    for i, row in enumerate(entries):
        numerators, den = common_denominator(row)
        rows.append([(variable * den if i == j else 0) - num for j, num in enumerate(numerators)])
    return determinant(rows)


def monic_factors(poly: Poly, variable: int) -> list[tuple[list[Ratio], int]]:
    """The coefficients, highest power first, and the multiplicity of each factor that has the variable."""
    parts = [(coefficients(f, variable)[::-1], k) for f, k in factor(poly)[1] if f.degrees()[variable] > 0]
    return sorted((([Ratio.of(c, part[0]) for c in part], k) for part, k in parts), key=lambda f: len(f[0]))


@dataclass(frozen=True)
class Factor:
    """A monic factor, highest power first, that comes from the block of these states."""

    states: Face
    coefficients: tuple[sp.Expr, ...]
    #: The same, with the sums named.
    short: tuple[sp.Expr, ...]


@dataclass(frozen=True)
class Characteristic(Shown):
    """det(variable*I - J) is the product of the factors."""

    model: Model
    positive: Face
    variable: sp.Symbol
    factors: tuple[Factor, ...]
    abbreviations: Mapping[sp.Symbol, sp.Expr]

    @property
    def polynomial(self) -> sp.Expr:
        powers = (enumerate(reversed(f.coefficients)) for f in self.factors)
        return sp.Mul(*(sp.Add(*(c * self.variable**k for k, c in terms)) for terms in powers))


def characteristic(
    model: Model, positive: Positive | None = None, at: Mapping[sp.Symbol, sp.Expr] | None = None
) -> Characteristic:
    """det(λI - J), factored block by block, where only the `positive` states are not 0.

    They stay as symbols, unless `at` gives formulas for them.

    >>> import epilib
    >>> model = epilib.parse("S' = 1 - b*S*I - S; I' = b*S*I - I")
    >>> epilib.characteristic(model, "S", at={"S": 1}).polynomial
    (lambda + 1)*(-b + lambda + 1)
    """
    face = model.states if positive is None else face_of(model, positive)
    point = {face_of(model, [x])[0]: model.formula(value) for x, value in (at or {}).items()}
    matrix = jacobian(model, face).xreplace(point)
    if undefined(matrix):
        raise NotApplicable("the Jacobian is not defined at this point")
    taken = {x.name for x in model_names(model)}
    variable = sp.Symbol(next(n for n in ("lambda", "s", "z", "xi", "eigenvalue") if n not in taken))
    # Radicals and functions count as further symbols.
    opaque = {a: sp.Dummy() for entry in matrix for a in _opaque(entry)}
    plain = matrix.xreplace(opaque)
    ring = Ring([variable, *opaque.values(), *symbols_in(matrix)])
    shorthand, back = Shorthand(model, ring), {dummy: a for a, dummy in opaque.items()}
    factors = []
    for block in blocks(matrix):
        entries = [[ring.ratio(plain[i, j]) for j in block] for i in block]
        for ratios, times in monic_factors(characteristic_polynomial(entries, ring.gen(variable)), 0):
            short = tuple(shorthand.write(ratio).xreplace(back) for ratio in ratios)
            states = tuple(model.states[i] for i in block)
            factors += [Factor(states, tuple(map(shorthand.spelled_out, short)), short)] * times
    factors.sort(key=lambda f: len(f.short))
    return Characteristic(
        model, face, variable, tuple(factors), shorthand.used(c for f in factors for c in f.short)
    )


def _opaque(formula: sp.Expr) -> list[sp.Expr]:
    if formula.is_Add or formula.is_Mul or (formula.is_Pow and formula.exp.is_Integer):
        return [a for part in formula.args for a in _opaque(part)]
    return [] if formula.is_Symbol or formula.is_Rational else [formula]
