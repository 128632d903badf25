"""Every nonnegative equilibrium at the model's values, and whether each is stable."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import flint
import numpy as np
import sympy as sp

from epilib.analysis.algebra.evaluation import value_at
from epilib.analysis.algebra.hurwitz import hurwitz_matrices
from epilib.analysis.algebra.polynomials import NotRational, Ring
from epilib.analysis.algebra.root_counts import count_roots
from epilib.analysis.deadline import TIMEOUT, time_left, time_limit
from epilib.analysis.formulas.compiled import compile_expressions
from epilib.analysis.formulas.specialised_models import require_autonomous, with_numbers
from epilib.analysis.formulas.terms import undefined, zeroed
from epilib.analysis.inequalities.decide import solve
from epilib.analysis.solvers.elimination import Eliminator, Equations
from epilib.analysis.solvers.multistart import numeric_points
from epilib.analysis.solvers.number_field import PRECISION, positive_points
from epilib.analysis.structure.conservation import totals
from epilib.analysis.structure.faces import Face, absent, face_equations, faces
from epilib.analysis.structure.jacobian import jacobian
from epilib.errors import LimitReached
from epilib.model.by_name import index_by_name
from epilib.model.model import Model
from epilib.shown import Shown

#: An eigenvalue that is this small beside the largest is 0 but for rounding.
_ZERO = 1e-11


@dataclass(frozen=True)
class Point(Shown):
    """An isolated equilibrium."""

    positive: Face
    #: Every state's value, as a float.
    state: dict[sp.Symbol, float]
    #: None when the linearisation does not decide.
    stable: bool | None
    #: Those of the Jacobian, from the largest real part.
    eigenvalues: tuple[complex, ...]
    #: The state in rationals, when it is rational.
    exact: dict[sp.Symbol, sp.Rational] | None = None
    #: Whether the point and its stability were found without trusting floating point.
    certified: bool = True

    def __post_init__(self) -> None:
        index_by_name(self, "state", "exact")


@dataclass(frozen=True)
class Points(Shown, Sequence[Point]):
    """The isolated equilibria. `complete` says that none is missing, `continuum` that families exist."""

    model: Model
    points: tuple[Point, ...]
    complete: bool
    continuum: bool | None
    #: In a closed population, those with the initial totals, judged against changes that keep the totals.
    within_totals: Points | None = None

    def __getitem__(self, k: Any) -> Any:
        return self.points[k]

    def __len__(self) -> int:
        return len(self.points)


def points(model: Model, *, timeout: float | None = TIMEOUT) -> Points:
    """The solutions of f(x) = 0 with x >= 0 at the model's values.

    They are exact and proved complete where that can be done in time, and otherwise found numerically.

    >>> import epilib
    >>> model = epilib.parse("S' = 4 - S*I - S; I' = S*I - 2*I")
    >>> [(p.state["I"], p.stable) for p in epilib.points(model)]
    [(0.0, False), (1.0, True)]
    """
    require_autonomous(model)
    numbers = with_numbers(model)
    candidates = _faces(numbers, timeout)
    with time_limit(timeout):
        found = replace(points_on(numbers, candidates), model=model)
        conserved = totals(numbers) if found.continuum is not False and model.initial else []
        if not conserved:
            return found
        fixed = [total.formula - total.size for total in conserved]
        return replace(found, within_totals=replace(points_on(numbers, candidates, fixed), model=model))


def _faces(model: Model, timeout: float | None) -> list[Face]:
    with time_limit(timeout):
        return faces(model)


def points_on(model: Model, candidates: Sequence[Face], fixed: Sequence[sp.Expr] = ()) -> Points:
    """The points on some faces of a model without parameters, at which the conserved `fixed` vanish."""
    found: list[Point] = []
    complete, continuum, unsure = True, False, False
    for k, face in enumerate(candidates):
        equations = face_equations(model, face)
        if equations is None:
            continue
        equations += [zeroed(f, absent(model, face)) for f in fixed]
        try:
            with time_limit(time_left() / (2 if k + 1 == len(candidates) else 4)):
                states, family = _exact(model, face, equations)
        except (NotRational, LimitReached):
            complete = False
            try:
                states, singular = numeric_points(model, face, equations)
            except LimitReached:
                unsure = True
                break
            # A singular root may be a fold. It is on a family only if a conserved total says so.
            family = singular and len(totals(model)) > len(fixed)
            unsure = unsure or singular
        continuum = continuum or family
        found += sorted((_point(model, face, x, len(fixed)) for x in states), key=_order)
    if continuum:
        # The end of a family is not isolated, and shows itself by an eigenvalue of zero.
        found = [point for point in found if not _singular(point)]
    return Points(model, tuple(found), complete, continuum or (None if unsure else False))


def _order(point: Point) -> list[float]:
    return [float(f"{value:.9g}") for value in point.state.values()]


def _singular(point: Point) -> bool:
    sizes = np.abs(point.eigenvalues)
    return bool(sizes.size and sizes.min() <= _ZERO * sizes.max())


def _exact(model: Model, face: Face, formulas: list[sp.Expr]) -> tuple[list[list[Any]], bool]:
    equations = Equations(formulas, face, model.states)
    ring, named = equations.ring, equations.unknowns[len(face) :]
    found, family = [], False
    # A point at which a denominator vanishes solves the numerators and is no equilibrium.
    poles = [p.base for f in formulas for p in f.atoms(sp.Pow) if p.exp.is_negative]
    for triangle in Eliminator(equations.unknowns, named).triangles(equations.polys):
        triangle = replace(triangle, avoid=(*triangle.avoid, *(ring.ratio(pole).num for pole in poles)))
        if len(triangle.chain) == len(equations.unknowns):
            found += positive_points(equations, triangle)
        elif not family:
            on = [(ring.expanded(poly), (0,)) for _, poly in triangle.chain]
            off = [(ring.expanded(poly) ** 2, (1,)) for poly in triangle.avoid]
            answer = solve([*on, *off], face, tidy=False)
            if not answer.impossible and answer.example is None:
                raise LimitReached("a family of solutions was not settled")
            family = not answer.impossible
    return found, family


def _point(model: Model, face: Face, values: list[Any], conserved: int) -> Point:
    state = dict.fromkeys(model.states, 0.0) | dict(zip(face, map(float, values), strict=True))
    matrix = jacobian(model, face)
    exact = None
    if all(isinstance(value, flint.fmpq) for value in values):
        rationals = (sp.Rational(int(v.p), int(v.q)) for v in values)
        exact = dict.fromkeys(model.states, sp.S.Zero) | dict(zip(face, rationals, strict=True))
    found = not any(isinstance(value, float) for value in values)
    if undefined(matrix):
        return Point(face, state, None, (), exact, found)
    numbers = compile_expressions(list(matrix), face)(*map(float, values)).reshape(matrix.shape)
    if not np.isfinite(numbers).all():
        return Point(face, state, None, (), exact, found)
    spectrum = sorted(map(complex, np.linalg.eigvals(numbers)), key=abs)[conserved:]
    eigenvalues = tuple(sorted(spectrum, key=lambda z: (-float(f"{z.real:.9g}"), -z.imag)))
    if found:
        try:
            return Point(face, state, _certainly_stable(matrix, face, values, conserved), eigenvalues, exact)
        except NotRational:
            pass
    lead, doubt = (eigenvalues[0].real if eigenvalues else -1.0), _ZERO * np.abs(numbers).max()
    return Point(face, state, None if abs(lead) <= doubt else lead < 0, eigenvalues, exact, False)


def _certainly_stable(matrix: sp.Matrix, face: Face, values: list[Any], conserved: int) -> bool | None:
    ring = Ring(face)
    rational = all(isinstance(value, flint.fmpq) for value in values)
    with flint.ctx.workprec(PRECISION):
        ratios = [ring.ratio(entry) for entry in matrix]
        entries = [value_at(r.num, values) / value_at(r.den, values) for r in ratios]
        kind = flint.fmpq_mat if rational else flint.arb_mat
        coefficients = kind(*matrix.shape, entries).charpoly().coeffs()[conserved:][::-1]
        if len(coefficients) == 1:
            return True
        if rational:
            roots = count_roots(coefficients)
            return False if roots.right else None if roots.axis else True
        tests = [*coefficients, *(flint.arb_mat(rows).det() for _, rows in hurwitz_matrices(coefficients))]
    return False if any(t < 0 for t in tests) else True if all(t > 0 for t in tests) else None
