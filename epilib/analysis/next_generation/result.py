"""The next-generation matrix and its thresholds, as `next_generation` returns them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import sympy as sp

from epilib.analysis.formulas.shorthand import exit_rates, tidy
from epilib.analysis.next_generation.disease_free import DiseaseFree
from epilib.analysis.next_generation.spectral_radius import Linear, routes
from epilib.analysis.structure.faces import Face
from epilib.model.by_name import ByName
from epilib.model.model import Model
from epilib.shown import Shown


@dataclass(frozen=True)
class Threshold(Shown):
    """The spectral radius of one irreducible block of F V^-1: its states can invade when it exceeds 1."""

    name: sp.Symbol
    states: Face
    #: In the parameters where the equilibrium has a formula. None when it is a root of degree 3 or more.
    formula: sp.Expr | None
    #: In the parameters and the equilibrium's positive states.
    in_states: sp.Expr | None
    #: At the model's values. None when one is missing.
    value: float | None = None


@dataclass(frozen=True, eq=False)
class NextGeneration(Shown):
    """K = F V^-1 at the disease-free state `at`, and its spectral radius `r0`."""

    model: Model
    #: The infected states, in the order of the matrices' rows.
    infected: Face
    #: The terms that were taken as new infections, for each infected state.
    new_infections: Mapping[sp.Symbol, sp.Expr]
    #: One for each strain.
    thresholds: tuple[Threshold, ...]
    #: What V needs of the parameters to be an M-matrix, beyond what is assumed.
    conditions: tuple[sp.Rel, ...]
    #: The choices that were made.
    notes: tuple[str, ...]
    state: DiseaseFree
    linear: Linear
    #: The given values, such as a rate of 0 or an exponent, that it was derived for.
    only_when: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)

    @cached_property
    def at(self) -> dict[sp.Symbol, sp.Expr]:
        """The disease-free state, in formulas."""
        return ByName(self.state.formula)

    @property
    def at_values(self) -> dict[sp.Symbol, float] | None:
        numbers = self.state.numbers
        return None if numbers is None else ByName({x: float(value) for x, value in numbers.items()})

    @cached_property
    def r0(self) -> sp.Expr | None:
        """The largest threshold's formula. None when a threshold has no formula."""
        formulas = [t.formula for t in self.thresholds]
        if None in formulas:
            return None
        # SymPy's own comparison of the arguments is slow and decides nothing here.
        return sp.Max(*formulas, evaluate=False) if len(formulas) > 1 else sp.Add(*formulas)

    @property
    def value(self) -> float | None:
        """R0 at the model's values. None when one is missing."""
        values = [t.value for t in self.thresholds if t.value is not None]
        known = len(values) == len(self.thresholds) and (values or self.state.numbers is not None)
        return max(values, default=0.0) if known else None

    @cached_property
    def F(self) -> sp.Matrix:
        """The rates at which each infected state, a column, makes new infections."""
        return self._there(self.linear.matrix(self.linear.F))

    @cached_property
    def V(self) -> sp.Matrix:
        """The rates of all other change in the infected states, with outflows positive."""
        return self._there(self.linear.matrix(self.linear.V))

    @cached_property
    def V_inverse(self) -> sp.Matrix:
        """The time spent in each infected state, a row, after starting in each column's."""
        columns = [self.linear.lifetimes(x) for x in self.infected]
        return self._there(sp.Matrix([[column.get(x, 0) for column in columns] for x in self.infected]))

    @cached_property
    def K(self) -> sp.Matrix:
        """The next-generation matrix."""
        return self._there(self.linear.next_generation(self.infected))

    @cached_property
    def routes(self) -> dict[sp.Symbol, sp.Expr]:
        """The cases that each transmitting state causes, when R0 is the sum of these. Otherwise empty."""
        if len(self.thresholds) != 1:
            return ByName()
        shares = routes(self.linear.part(self.thresholds[0].states))
        return ByName({x: tidy(share.xreplace(self.at), self.model) for x, share in shares.items()})

    @cached_property
    def abbreviations(self) -> dict[sp.Symbol, sp.Expr]:
        """Names for the sums in V, for display."""
        return {k: total for k, total in exit_rates(self.model).items() if total in set(self.V)}

    def _there(self, matrix: sp.Matrix) -> sp.Matrix:
        return matrix.applyfunc(lambda entry: tidy(entry.xreplace(self.at), self.model))
