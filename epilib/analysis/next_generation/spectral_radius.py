"""The linearisation F - V of some absent states, and the spectral radius of F V^-1 block by block."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import gcd

import sympy as sp

from epilib.analysis.algebra.matrices import Rows, eliminate, laplace, solve_unexpanded
from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.deadline import check_time
from epilib.analysis.formulas.compiled import derivatives
from epilib.analysis.formulas.graphs import components
from epilib.analysis.formulas.shorthand import tidy
from epilib.analysis.formulas.terms import undefined, zeroed
from epilib.analysis.next_generation.infected_states import Term
from epilib.analysis.structure.faces import Face
from epilib.errors import NotApplicable
from epilib.model.model import Model

#: In a larger K, the minors of order 3 and more are too long to write.
_LARGEST_EXPANDED = 6


def linearised(formula: sp.Expr, zero: Sequence[sp.Symbol]) -> dict[sp.Symbol, sp.Expr]:
    """The derivatives by the absent states, where these are 0."""
    plain = next((f for f in sp.Mul.make_args(formula) if f.is_Symbol and f in zero), None)
    # Most terms are a state times something finite, which spares differentiating a total of many states.
    if plain is not None and not undefined(rest := zeroed(formula / plain, zero)):
        found = {plain: rest}
    else:
        used = [x for x in zero if formula.has(x)]
        found = {x: zeroed(d, zero) for x, d in zip(used, derivatives([formula], used), strict=True)}
    for entry in found.values():
        if undefined(entry) or any(power.base == 0 for power in entry.atoms(sp.Pow)):
            raise NotApplicable(f"the term {formula} has no derivative where the infected states are 0")
    return {x: entry for x, entry in found.items() if entry != 0}


def rows_of(terms: Iterable[tuple[sp.Symbol, sp.Expr]], states: Face, zero: Sequence[sp.Symbol]) -> Rows:
    parts: dict[sp.Symbol, dict[sp.Symbol, list[sp.Expr]]] = {x: defaultdict(list) for x in states}
    for state, formula in terms:
        for column, entry in linearised(formula, zero).items():
            if state in parts and column in parts:
                parts[state][column].append(entry)
    return {i: {j: total for j, e in row.items() if (total := sp.Add(*e)) != 0} for i, row in parts.items()}


@dataclass(frozen=True)
class Linear:
    """Near a face on which they are 0, the states grow at the rate (F - V) x."""

    states: Face
    F: Rows
    V: Rows

    @staticmethod
    def of(states: Face, zero: Sequence[sp.Symbol], terms: Iterable[Term], new: Iterable[Term]) -> Linear:
        chosen = dict.fromkeys(new)
        others = [(t.state, -t.formula) for t in terms if t.state in states and t not in chosen]
        return Linear(
            states,
            rows_of(((t.state, t.formula) for t in chosen), states, zero),
            rows_of(others, states, zero),
        )

    def part(self, states: Sequence[sp.Symbol]) -> Linear:
        F, V = (
            {i: {j: e for j, e in rows[i].items() if j in states} for i in states}
            for rows in (self.F, self.V)
        )
        return Linear(tuple(states), F, V)

    def blocks(self) -> list[Linear]:
        """The irreducible blocks, one for each strain."""
        groups = components(self.states, {x: [*self.F[x], *self.V[x]] for x in self.states})
        return [self.part(group) for group in sorted(groups, key=lambda g: self.states.index(g[0]))]

    def matrix(self, rows: Rows) -> sp.Matrix:
        return sp.Matrix([[rows[i].get(j, 0) for j in self.states] for i in self.states])

    def requirements(self) -> list[tuple[sp.Expr, bool]]:
        """What must be positive (True) or nonnegative for F >= 0 and for V to be a nonsingular M-matrix."""
        weak = [e for row in self.F.values() for e in row.values()]
        weak += [-e for i, row in self.V.items() for j, e in row.items() if i != j]
        groups = components(self.states, self.V)
        pivots = [p for group in groups for p in eliminate(self.part(group).V, group, {})[0]]
        return [*((e, False) for e in weak), *((p, True) for p in pivots)]

    def lifetimes(self, start: sp.Symbol) -> dict[sp.Symbol, sp.Expr]:
        """A column of V^-1: the time spent in each state after entering `start`."""
        return solve_by_blocks({x: self.V[x] for x in self.states}, {start: sp.S.One})

    def next_generation(self, states: Sequence[sp.Symbol]) -> sp.Matrix:
        """The rows and columns of F V^-1 for these states."""
        columns = [self.lifetimes(x) for x in states]
        entries = [
            [sp.Add(*(e * t[j] for j, e in self.F[i].items() if j in t)) for t in columns] for i in states
        ]
        return sp.Matrix(entries)


def solve_by_blocks(rows: Rows, right: Mapping[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
    """The entries of x in A x = right that are not plainly 0, each from those upstream of it."""
    found: dict[sp.Symbol, sp.Expr] = {}
    for group in components(list(rows), rows):
        check_time()
        inflow, block = {}, {}
        for i in group:
            inflow[i] = sp.Add(right.get(i, 0), *(-e * found[j] for j, e in rows[i].items() if j in found))
            block[i] = {j: e for j, e in rows[i].items() if j in group}
        if any(value != 0 for value in inflow.values()):
            found |= solve_unexpanded(block, inflow)
    return found


def spectral_radius(block: Linear, model: Model) -> sp.Expr | None:
    """The spectral radius of F V^-1 for an irreducible block; None when it needs more than a square root."""
    entered = [x for x in block.states if block.F[x]]
    if not entered:
        return sp.S.Zero
    K = block.next_generation(entered)
    if K.rows == 1:
        return K[0, 0]
    orders = _live_minors(K)
    period = gcd(*orders)
    if not orders or max(orders) > 2 * period or (max(orders) > 2 and K.rows > _LARGEST_EXPANDED):
        return None if orders else sp.S.Zero
    if K.rows == 2 and orders == [1, 2]:
        return (K.trace() + sp.sqrt((K[0, 0] - K[1, 1]) ** 2 + 4 * K[0, 1] * K[1, 0])) / 2

    def coefficient(order: int) -> sp.Expr:
        minors = (laplace(K.extract(c, c)) for c in map(list, combinations(range(K.rows), order)))
        return tidy(sp.Add(*((-1) ** (order + 1) * minor for minor in minors)), model)

    # With w = z^period, the characteristic equation is w = a, or w^2 = a*w + b.
    a = coefficient(period)
    w = a if len(orders) == 1 else (a + sp.sqrt(a**2 + 4 * coefficient(2 * period))) / 2
    return w ** sp.Rational(1, period)


def routes(block: Linear) -> dict[sp.Symbol, sp.Expr]:
    """What each state that transmits adds to the spectral radius. Empty unless that is their sum."""
    entered = [x for x in block.states if block.F[x]]
    if not entered or (len(entered) > 1 and _live_minors(block.next_generation(entered)) != [1]):
        return {}
    # The radius is then the trace of F V^-1, and so of V^-1 F.
    shares: dict[sp.Symbol, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for start in entered:
        for x, time in block.lifetimes(start).items():
            shares[x] += block.F[start].get(x, 0) * time
    return {x: shares[x] for x in block.states if shares[x] != 0}


def _live_minors(K: sp.Matrix) -> list[int]:
    """The orders whose principal minors do not sum to zero, seen at one point with 30-digit coordinates."""
    draw = random.Random(0).randint
    opaque = [a for a in K.atoms(sp.Function, sp.Pow) if not (a.is_Pow and a.exp.is_Integer)]
    values = {x: sp.Integer(draw(10**29, 10**30)) for x in [*symbols_in(K), *sorted(opaque, key=str)]}
    return [k for k, c in enumerate(K.xreplace(values).charpoly().all_coeffs()) if k and c != 0]
