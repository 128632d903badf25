"""The equilibria and their eigenvalues at many values of one or two parameters at once.

Each face is eliminated once, with those parameters as symbols. A face that resists is searched by Newton's
method from many starts, and each root is followed to the neighbouring values.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational
from epilib.analysis.deadline import check_time, time_limit
from epilib.analysis.formulas.compiled import at_values, compile_expressions, finite_number
from epilib.analysis.formulas.specialised_models import constrained, require_autonomous, substituted
from epilib.analysis.formulas.terms import split_terms, zeroed
from epilib.analysis.next_generation.r0_function import parameter_of
from epilib.analysis.points import points_on
from epilib.analysis.solvers.elimination import Eliminator, Equations, Triangle
from epilib.analysis.solvers.grid_roots import distinct, followed_roots, triangle_roots
from epilib.analysis.solvers.newton import Balance
from epilib.analysis.structure.conservation import Total, totals
from epilib.analysis.structure.faces import Face, absent, face_equations, faces
from epilib.analysis.structure.jacobian import blocks, jacobian
from epilib.errors import LimitReached, ModelError, NotApplicable
from epilib.model.model import Model

# Past these, a polynomial's roots are better found by following them than from its rounded coefficients.
_MOST_DEGREE, _SECONDS_A_FACE = 8, 3.0
#: A real part below this share of the largest eigenvalue is 0.
_ROUNDING = 1e-13


@dataclass(frozen=True)
class Axis:
    """A parameter and the range over which it varies."""

    parameter: sp.Symbol
    low: float
    high: float
    log: bool

    @staticmethod
    def of(model: Model, name: str | sp.Symbol, span: Sequence[float], log: bool) -> Axis:
        p = parameter_of(model, name)
        if isinstance(span, str) or not hasattr(span, "__len__") or len(span) != 2:
            raise ModelError(f"give the range of {p} as two numbers, low and high")
        low, high = (finite_number(end, f"an end of the range of {p}") for end in span)
        if not 0 <= low < high or (log and low == 0):
            start = "above 0 on a log scale" if log else "at 0 or above"
            raise ModelError(f"the range of {p} must rise and start {start}, not go from {low:g} to {high:g}")
        if p in model.fractions and high > 1:
            raise ModelError(f"{p} is a fraction, so its range cannot go up to {high:g}")
        return Axis(p, low, high, bool(log))

    def value(self, share: np.ndarray) -> np.ndarray:
        """The value at this share of the way from low to high."""
        return (
            self.low * (self.high / self.low) ** share
            if self.log
            else self.low + (self.high - self.low) * share
        )


@dataclass(frozen=True)
class Found:
    """Equilibria on one face: for each, the index of its values, a column of states, a row of eigenvalues."""

    index: np.ndarray
    states: np.ndarray
    #: A real part within rounding of 0 is 0. NaN where the Jacobian is not defined.
    eigenvalues: np.ndarray

    @property
    def stable(self) -> np.ndarray:
        return self.eigenvalues.real.max(axis=1) < 0


def pinned_to_totals(model: Model, face: Face, conserved: Sequence[Total]) -> Model:
    """With a pull towards each conserved total added to the equations of the face's states.

    That keeps the equilibria with these totals, and moves only the totals' zero eigenvalues to the left.
    """
    pulls = [(total.formula, total.formula - (total.size or 0)) for total in conserved]
    equations = [
        f - sp.Add(*(weights.coeff(x) * excess for weights, excess in pulls if x in face))
        for x, f in model.rhs.items()
    ]
    return replace(model, equations=tuple(equations), definitions={})


def sweeps(model: Model, axes: Sequence[Axis]) -> list[FaceSweep]:
    """One for each face that may hold an equilibrium, smallest first."""
    require_autonomous(model)
    parameters = [axis.parameter for axis in axes]
    model = constrained(model)
    at_values(model, model.rhs.values(), parameters)
    # A total's size may be a parameter, which can be told only before the values go in.
    sizes = {total.formula: total.size for total in totals(model)}
    values = {p: value for p, value in model.values.items() if p not in parameters}
    model = substituted(model, values)
    conserved = [Total(t.formula, sp.S(sizes.get(t.formula) or t.size)) for t in totals(model)]
    if any(total.size is None for total in conserved):
        raise ModelError("the population is closed, so its total matters: give the state under `initial`")
    conserved = [
        Total(total.formula, total.size.xreplace(values)) for total in conserved if total.size is not None
    ]
    return [
        FaceSweep(model, face, conserved, axes)
        for face in faces(model)
        if face_equations(model, face) is not None
    ]


class FaceSweep:
    """The equilibria whose positive states are those of one face. `values` has one row for each axis."""

    def __init__(self, model: Model, face: Face, conserved: Sequence[Total], axes: Sequence[Axis]) -> None:
        self.face, self.parameters = face, [axis.parameter for axis in axes]
        self.model = pinned_to_totals(model, face, conserved)
        fixed = [zeroed(total.formula - total.size, absent(model, face)) for total in conserved]
        formulas = [*(face_equations(model, face) or ()), *(f for f in fixed if f != 0)]
        self._triangles = self._eliminated(formulas)
        if self._triangles is None or any(
            len(t.chain) < len(self._equations.unknowns) for t in self._triangles
        ):
            self._refuse_families(model, fixed, axes)
        self._balance = (
            Balance([split_terms(f, model) for f in formulas], face, self.parameters) if formulas else None
        )
        matrix = jacobian(self.model, face)
        arguments = [*face, *self.parameters]
        self._blocks = [(b, compile_expressions(matrix.extract(b, b), arguments)) for b in blocks(matrix)]

    @property
    def complete(self) -> bool:
        """Whether elimination gave every root, where Newton's method may miss one."""
        return self._triangles is not None

    def solve(self, values: np.ndarray, near: np.ndarray | None = None) -> Found:
        """On a grid of values, indexed as if flat. `near` holds states that are known to be close."""
        flat = values.reshape(len(values), -1)
        if self._balance is None:
            index, states = np.arange(flat.shape[1]), np.empty((0, flat.shape[1]))
        elif self._triangles is None:
            scale = float(sp.Add(*self.model.initial.values())) or 1.0
            index, states = followed_roots(self._balance, values, scale, near)
        else:
            found = [
                triangle_roots(self._equations, t, self.parameters, flat)
                for t in self._triangles
                if len(t.chain) == len(self._equations.unknowns)
            ]
            index = np.concatenate([np.empty(0, int), *(k for k, _ in found)])
            starts = np.hstack([np.empty((len(self.face), 0)), *(x for _, x in found)])
            index, states = distinct(index, self._balance.solve(starts, flat[:, index], 6))
        order = np.argsort(index, kind="stable")
        index, states = index[order], states[:, order]
        return Found(index, states, self.eigenvalues(states, flat[:, index]))

    def _eliminated(self, formulas: list[sp.Expr]) -> list[Triangle] | None:
        try:
            with time_limit(_SECONDS_A_FACE):
                self._equations = equations = Equations(
                    formulas, self.face, [*self.model.states, *self.parameters]
                )
                eliminator = Eliminator(equations.unknowns, equations.unknowns[len(self.face) :])
                triangles = [t for t in eliminator.triangles(equations.polys) if t.constraint is None]
        except (NotRational, LimitReached):
            check_time()
            return None
        return (
            None
            if any(poly.degrees()[v] > _MOST_DEGREE for t in triangles for v, poly in t.chain)
            else triangles
        )

    def _refuse_families(self, model: Model, fixed: list[sp.Expr], axes: Sequence[Axis]) -> None:
        sample = {
            a.parameter: sp.Rational(f"{a.value(np.array(0.5813 + k / 17)):.4g}") for k, a in enumerate(axes)
        }
        with time_limit(_SECONDS_A_FACE):
            there = points_on(substituted(model, sample), [self.face], [f.xreplace(sample) for f in fixed])
        if there.continuum:
            raise NotApplicable(
                f"the equilibria with {', '.join(map(str, self.face))} positive form a whole family, as the "
                "ends of a closed epidemic do, so there are no separate branches or regimes"
            )

    def eigenvalues(self, states: np.ndarray, values: np.ndarray, within: bool = False) -> np.ndarray:
        """A row for each equilibrium. Those `within` the face leave out the growth of the absent states."""
        found = [np.empty((values.shape[1], 0))]
        for block, entries in self._blocks:
            if within and self.model.states[block[0]] not in self.face:
                continue
            size = len(block)
            matrices = entries(*states, *values).T.reshape(-1, size, size)
            defined = np.isfinite(matrices).all(axis=(1, 2))
            spectra = np.full((len(matrices), size), np.nan, complex)
            spectra[defined] = np.linalg.eigvals(matrices[defined]) if size > 1 else matrices[defined, 0]
            spectra.real[abs(spectra.real) < _ROUNDING * abs(spectra).max(axis=1, keepdims=True)] = 0
            found.append(spectra)
        return np.hstack(found)
