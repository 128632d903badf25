"""Exact parameters at which an equilibrium is unstable, or shares the positive states with another."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

import flint
import numpy as np
import sympy as sp

from epilib.analysis.algebra.root_counts import count_roots
from epilib.analysis.deadline import check_time
from epilib.analysis.endemic import example
from epilib.analysis.endemic.threshold import gains, not_above
from epilib.analysis.endemic.uniqueness import saddle_margin
from epilib.analysis.formulas.compiled import compile_expressions
from epilib.analysis.formulas.terms import zeroed
from epilib.analysis.global_stability.charts import completed
from epilib.analysis.global_stability.point import DRAWS, Point
from epilib.analysis.inequalities.decide import Assignment, satisfied, solve
from epilib.analysis.inequalities.example_search import Margin, Values, exact_ratio
from epilib.analysis.inequalities.systems import relation
from epilib.analysis.solvers.force_curve import Curve
from epilib.analysis.structure.jacobian import jacobian
from epilib.analysis.witness import Witness

#: How many admissible points are tried, how far a value is moved from one, and how finely.
STARTS, DOUBLINGS, HALVINGS = 3, 12, 50
#: Generations of the search along the forces of infection.
EFFORT = 40
_ROUNDING = 1e-8


def invaded(point: Point) -> Witness | None:
    """Move one value from an admissible point until absent states invade, then back until it is admissible.

    That finds the narrow gap that a condition such as R0 < 1.001 leaves open.
    """
    if not point.absent:
        return None
    search = _Invasion(point)
    starts = filter(point.admits, chain(point.plain_draws(), point.draws(DRAWS)))
    for start in islice(starts, STARTS):
        if values := search.near(start):
            at = point.assignment(values)
            states = {point.rest[x]: x for x in point.face}
            return _with_roots(point, {states.get(name, name): value for name, value in at.items()})
    return None


class _Invasion:
    def __init__(self, point: Point) -> None:
        self.point = point
        matrix = jacobian(point.model, point.face)
        self.entries = [point.ring.ratio(point.at_rest(entry)) for entry in matrix]
        solved = {variable for variable, _ in point.chart}
        self.free = [k for k in range(len(point.constants)) if k not in solved]

    def unstable(self, values: Values) -> bool:
        check_time()
        size = len(self.point.states)
        try:
            matrix = flint.fmpq_mat(size, size, [exact_ratio(entry, values) for entry in self.entries])
        except ZeroDivisionError:
            return False
        return count_roots(matrix.charpoly().coeffs()[::-1]).right > 0

    def moved(self, values: Values, k: int, value: flint.fmpq) -> Values | None:
        return completed([*values[:k], value, *values[k + 1 :]], self.point.charts[1])

    def near(self, start: Values) -> Values | None:
        if self.unstable(start):
            return start
        for k, outer in islice(self._crossings(start), 2):
            inner = start[k]
            for _ in range(HALVINGS):
                middle = _between(inner, outer)
                if (values := self.moved(start, k, middle)) is None:
                    break
                unstable, admitted = self.unstable(values), self.point.admits(values)
                if unstable and admitted:
                    return values
                if not unstable and not admitted:
                    break
                inner, outer = (inner, middle) if unstable else (middle, outer)
        return None

    def _crossings(self, start: Values) -> Iterator[tuple[int, flint.fmpq]]:
        """A free variable, and a value of it at which the point is unstable."""
        shares = self.point.model.fractions
        for factor in (flint.fmpq(2) ** 3, flint.fmpq(2) ** DOUBLINGS, flint.fmpq(2) ** -DOUBLINGS):
            for k in self.free:
                values = self.moved(start, k, start[k] * factor)
                if values and self.point.constants[k] not in shares and self.unstable(values):
                    yield k, values[k]


def _between(a: flint.fmpq, b: flint.fmpq) -> flint.fmpq:
    """A short decimal near the middle."""
    middle, unit = (a + b) / 2, flint.fmpq(10) ** 6
    while unit > abs(a - b) / 2:
        unit /= 10
    return (middle / unit + flint.fmpq(1, 2)).floor() * unit


def second_equilibrium(point: Point) -> Witness | None:
    """An equilibrium with every state positive, at parameters where this one exists and `when` holds."""
    model = point.model
    if not point.absent:
        return None
    # A condition on the states is about this point, so it is written in the parameters where it can be.
    formulas = {x: point.ring.factored(point.reduced(point.ring.ratio(point.rest[x]))) for x in model.states}
    conditions = (c.xreplace(formulas) for c in point.when)
    stars = [point.rest[x] for x in point.face]
    witness = example(model, model.states, [c for c in conditions if c.free_symbols and not c.has(*stars)])
    return witness if witness and _exists_at(point, witness) else None


def _exists_at(point: Point, witness: Witness) -> bool:
    """Whether the point exists, and meets its conditions, at the parameters and the totals of a witness."""
    at_witness = {**witness.parameters, **witness.state}
    if not satisfied([relation(total) for total in point.reading.totals], at_witness):
        return False
    numbers = {p: sp.S.One for p in point.constants if p not in point.rest.values()} | witness.parameters
    totals = [point.at_rest(total) - total.xreplace(witness.state) for total in point.reading.conserved]
    relations = [*((f, (0,)) for f in (*point.balance, *totals)), *point.conditions]
    relations = [(f.xreplace(numbers), signs) for f, signs in relations]
    if not satisfied([(f, signs) for f, signs in relations if not f.free_symbols], {}):
        return False
    return solve([(f, signs) for f, signs in relations if f.free_symbols]).example is not None


def unstable(point: Point) -> Witness | None:
    """Among the equilibria that the forces of infection give: a saddle, or one past a Hopf bifurcation."""
    model, face = point.model, point.face
    conditions = [(zeroed(f, point.absent), signs) for f, signs in map(relation, point.when)]
    curve = None if point.reading.conserved or point.reading.totals else Curve.of(model, face, conditions)
    if curve is None:
        return None
    matrix = jacobian(model, face)
    numbers = compile_expressions(list(matrix), curve.symbols)

    def margin(columns: np.ndarray) -> np.ndarray:
        roots = np.linalg.eigvals(np.nan_to_num(numbers(*columns)).T.reshape(-1, *matrix.shape))
        return np.asarray((roots.real / np.abs(roots)).max(axis=1) - _ROUNDING)

    searches: list[tuple[Curve, Margin]] = [(curve, margin)]
    for gain in gains(model, face, conditions)[:1]:
        # Below the threshold, equilibria come in pairs, of which one is a saddle.
        if gain.matrix is not None and (lower := Curve.of(model, face, [*conditions, *not_above(gain)])):
            searches.insert(0, (lower, saddle_margin(lower)))
    for points, guide in searches:
        if (values := points.find(EFFORT, guide)) and (witness := _with_roots(point, values)).right:
            return witness
    return None


def _with_roots(point: Point, values: Assignment) -> Witness:
    """The equilibrium, with its characteristic polynomial from the model's own equations."""
    found = Witness.of(point.model, values, point.face)
    polynomial = tuple(jacobian(point.model, point.face).xreplace(values).charpoly().all_coeffs())
    return Witness(found.parameters, found.state, polynomial, count_roots(polynomial).right)
