"""The differential equations that a certificate is about, from the model as it was read."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import sympy as sp

from epilib.analysis.certificate import Reading, States
from epilib.analysis.proof_checker.arithmetic import (
    Rejected,
    Ring,
    Undefined,
    names_in,
    require,
)
from epilib.analysis.proof_checker.identities import forced_values, vanishes, with_zeros
from epilib.analysis.proof_checker.premises import Condition, condition_of
from epilib.analysis.proof_checker.regions import Region
from epilib.analysis.proof_checker.roots import KINKS
from epilib.model.model import Model

#: The functions that have a derivative wherever they have a value.
_SMOOTH = (sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh, sp.atan)

Jacobian = dict[tuple[sp.Symbol, sp.Symbol], sp.Expr]


@dataclass(frozen=True)
class Equations:
    """x' = rates[x], for nonnegative states and for positive parameters that are `admissible`."""

    rates: dict[sp.Symbol, sp.Expr] = field(hash=False)
    admissible: tuple[Condition, ...]
    #: What was put in the place of some parameters.
    fixed: dict[sp.Symbol, sp.Expr] = field(hash=False)
    reading: Reading

    @staticmethod
    def of(model: Model, reading: Reading) -> Equations:
        """Apply the reading, and check each part of it. The model may have had it applied already."""
        require(model.time is None, "the rates do not depend on the time")
        fixed = dict(reading.fixed)
        states = {*model.states, *model.set_aside}
        require(set(fixed) <= {*model.parameters, *model.fixed}, "only parameters are fixed")
        require(all(fixed.get(p) == v for p, v in model.fixed.items()), "the model's fixed values are kept")
        require({*states, *fixed}.isdisjoint(names_in(fixed.values())), "fixed values are in free parameters")

        # A parameter that was replaced by a formula is still positive. One fixed at a number is that number.
        conditions: list[Condition] = [(1 - p, (1,)) for p in model.fractions]
        conditions += [condition_of(assumption) for assumption in model.assumptions]
        conditions += [(p, (1,)) for p in fixed]
        replaced = [(formula.xreplace(fixed), signs) for formula, signs in conditions]
        admissible = tuple((formula, signs) for formula, signs in replaced if formula.free_symbols)

        rates = {x: rate.xreplace(fixed) for x, rate in model.rhs.items()}
        rates = _without_idle_kinks(rates, admissible)
        require(set(reading.set_aside) <= states, "only states are set aside")
        require(set(reading.set_aside).isdisjoint(names_in(rates.values())), "no rate depends on a counter")
        kept = {x: rate for x, rate in rates.items() if x not in reading.set_aside}

        equations = Equations(kept, admissible, fixed, reading)
        equations._check_totals()
        return equations

    @property
    def states(self) -> States:
        return tuple(self.rates)

    def rate_of(self, formula: sp.Expr) -> sp.Expr:
        """Its derivative along a solution."""
        return sp.Add(*(formula.diff(x) * rate for x, rate in self.rates.items()))

    def _check_totals(self) -> None:
        """The conserved sums never change, and a solution that starts with the totals keeps them."""
        sums, totals = self.reading.conserved, [total.lhs - total.rhs for total in self.reading.totals]
        if not sums and not totals:
            return
        weights = sp.Matrix([[formula.diff(x) for x in self.states] for formula in (*sums, *totals)])
        require(not weights.has(*self.states), "the totals are linear in the states")
        require(all(any(weights.row(k)) for k in range(weights.rows)), "each total is a sum of states")
        require(all(weight.is_Rational for weight in weights[: len(sums), :]), "the weights are numbers")
        require(weights[: len(sums), :].rank() == len(sums), "the conserved sums are independent")
        require(set(self.reading.set_aside).isdisjoint(names_in([*sums, *totals])), "no total has a counter")

        assumed = [formula for formula, signs in self.admissible if signs == (0,)]
        parameters = forced_values(assumed, [p for p in names_in(assumed) if p not in self.rates])
        for formula in sums:
            require(vanishes(self.rate_of(formula).xreplace(parameters)), f"{formula} is conserved")
        within = forced_values(totals, self.states)
        for formula in totals:
            rate = self.rate_of(formula).xreplace(within).xreplace(parameters)
            require(vanishes(rate), f"{formula} stays 0")

    def absent(self, positive: States) -> frozenset[sp.Symbol]:
        require(set(positive) <= set(self.states), "the equilibrium is named by the model's states")
        return frozenset(self.states) - frozenset(positive)

    def at_equilibrium(self, positive: States, when: Sequence[sp.Basic]) -> list[Condition]:
        """The premises: the parameters are admissible, just these states are positive, and they are at rest.

        The totals have their sizes, and `when` holds. Where one of these has no value, there is no point.
        """
        absent = self.absent(positive)
        require(set(self.reading.set_aside).isdisjoint(names_in(when)), "no condition is about a counter")
        conditions = [*self.admissible, *((rate, (0,)) for rate in self.rates.values())]
        conditions += [condition_of(relation) for relation in (*self.reading.totals, *when)]
        try:
            return [(with_zeros(f.xreplace(self.fixed), absent), signs) for f, signs in conditions]
        except Undefined:
            return [condition_of(sp.false)]

    def jacobian(self, positive: States, region: Region) -> Jacobian:
        """The slopes at the region's equilibria. A kink must be off the equilibrium, or it has no slope."""
        absent = self.absent(positive)

        def exceeds(gap: sp.Expr) -> bool:
            # By continuity, a gap that is positive at the equilibrium is positive near it.
            return region.sign_of(region.read(with_zeros(gap, absent))) == 1

        slopes = {}
        for x, rate in self.rates.items():
            smooth = _resolved(rate, exceeds)
            functions = (f for f in smooth.atoms(sp.Function, *KINKS) if f.has(*self.states))
            require(all(isinstance(f, _SMOOTH) for f in functions), f"the rate of {x} has a slope there")
            for y in self.states:
                slopes[x, y] = _slope(smooth, y, absent)
        return slopes


@lru_cache(maxsize=2_048)
def _slope(rate: sp.Expr, state: sp.Symbol, absent: frozenset[sp.Symbol]) -> sp.Expr:
    parts = [term.as_independent(state, as_Add=False) for term in sp.Add.make_args(rate) if term.has(state)]
    return with_zeros(sp.Add(*(constant * _derivative(rest, state) for constant, rest in parts)), absent)


@lru_cache(maxsize=2_048)
def _derivative(formula: sp.Expr, state: sp.Symbol) -> sp.Expr:
    return formula.diff(state)


def _without_idle_kinks(
    rates: dict[sp.Symbol, sp.Expr], admissible: Sequence[Condition]
) -> dict[sp.Symbol, sp.Expr]:
    """Max(I, 0) is I at all nonnegative states. At I = 0 that gives its slope on the solutions' side."""
    if not any(rate.has(*KINKS) for rate in rates.values()):
        return rates
    region = Region(Ring(names_in([*rates.values(), *(formula for formula, _ in admissible)])))
    for formula, signs in admissible:
        if len(signs) == 1 and formula.is_rational_function():
            fraction = region.read(formula)
            region = region.given(fraction.num * fraction.den, signs[0])
    return {x: _resolved(f, lambda gap: region.sign_of(region.read(gap)) in (0, 1)) for x, f in rates.items()}


def _resolved(formula: sp.Expr, exceeds: Callable[[sp.Expr], bool]) -> sp.Expr:
    """With each Max, Min and Abs replaced by its winning argument, where `exceeds` shows which that is."""
    if not formula.has(*KINKS):
        return formula
    arguments = [_resolved(argument, exceeds) for argument in formula.args]
    if isinstance(formula, KINKS):
        options = [arguments[0], -arguments[0]] if isinstance(formula, sp.Abs) else arguments
        side = -1 if isinstance(formula, sp.Min) else 1
        for winner in options:
            try:
                if all(exceeds(side * (winner - other)) for other in options if other != winner):
                    return winner
            except Rejected:
                continue
    return formula.func(*arguments)
