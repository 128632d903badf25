"""Exact parameters at which an equilibrium is unstable, or shares the positive states with another."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

import flint
import sympy as sp

from epilib.analysis.algebra.root_counts import count_roots
from epilib.analysis.deadline import check_time
from epilib.analysis.global_stability.charts import completed
from epilib.analysis.global_stability.point import DRAWS, Point
from epilib.analysis.inequalities.decide import satisfied, solve
from epilib.analysis.inequalities.example_search import Values, exact_ratio
from epilib.analysis.structure.jacobian import jacobian
from epilib.analysis.structure.premises import premises
from epilib.analysis.witness import Witness

#: How many admissible points are tried, how far a value is moved from one, and how finely.
STARTS, DOUBLINGS, HALVINGS = 3, 12, 50


def invaded(point: Point) -> Witness | None:
    """Move one value from an admissible point until absent states invade, then back until it is admissible.

    That finds the narrow gap that a condition such as R0 < 1.001 leaves open.
    """
    search = _Invasion(point)
    starts = filter(point.admits, chain(point.plain_draws(), point.draws(DRAWS)))
    for start in islice(starts, STARTS):
        if values := search.near(start):
            at = point.assignment(values)
            state = {x: point.rest[x].xreplace(at) for x in point.states}
            parameters = {p: at[p] for p in point.model.parameters if p in at}
            whole = jacobian(point.model, point.face).xreplace(parameters | state)
            polynomial = tuple(whole.charpoly().all_coeffs())
            return Witness(parameters, state, polynomial, count_roots(polynomial).right)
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
    in_parameters = tuple(c for c in point.when if not c.has(*model.states))
    example = solve(premises(model, model.states, in_parameters), model.states, 40, seeds=2).example
    if example is None:
        return None
    witness = Witness.of(model, example, model.states)
    return witness if _exists_at(point, witness) else None


def _exists_at(point: Point, witness: Witness) -> bool:
    """Whether the point exists, and meets its conditions, at the parameters and the totals of a witness."""
    numbers = {p: sp.S.One for p in point.constants if p not in point.rest.values()} | witness.parameters
    totals = [point.at_rest(total) - total.xreplace(witness.state) for total in point.reading.conserved]
    relations = [*((f, (0,)) for f in (*point.balance, *totals)), *point.conditions]
    relations = [(f.xreplace(numbers), signs) for f, signs in relations]
    if not satisfied([(f, signs) for f, signs in relations if not f.free_symbols], {}):
        return False
    return solve([(f, signs) for f, signs in relations if f.free_symbols]).example is not None


def unstable(point: Point) -> Witness | None:
    return None
