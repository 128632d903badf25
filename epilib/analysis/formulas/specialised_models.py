"""The same model with some parameters replaced by their values, or through an assumed equation."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.formulas.terms import undefined
from epilib.errors import ModelError, NotApplicable
from epilib.model.model import Model


def require_autonomous(model: Model) -> None:
    if model.time is not None:
        raise NotApplicable(
            f"a rate depends on the time {model.time}, so the model has no fixed equilibria, and R0 and "
            "linear stability do not apply; it can still be simulated"
        )


def rate_parameters(model: Model) -> list[sp.Symbol]:
    """The parameters that the right-hand sides use."""
    used = set(symbols_in(model.rhs.values()))
    return [p for p in model.parameters if p in used]


def counters(model: Model) -> list[sp.Symbol]:
    """The states on which nothing depends, such as the dead or the cumulative cases."""
    used = set(symbols_in(model.rhs.values()))
    return [x for x in model.states if x not in used]


def without_counting(model: Model) -> Model:
    """With the counters stopped, which changes no other state."""
    stopped = counters(model)
    return replace(model, equations=tuple(sp.S.Zero if x in stopped else f for x, f in model.rhs.items()))


def has_values(model: Model) -> bool:
    return all(p in model.values for p in rate_parameters(model))


def substituted(model: Model, values: Mapping[sp.Symbol, sp.Expr]) -> Model:
    if not values:
        return model
    equations = tuple(f.xreplace(values) for f in model.rhs.values())
    for state, equation in zip(model.states, equations, strict=True):
        if undefined(equation):
            raise ModelError(f"the equation of {state} divides by zero at the given values")
    new = model.new_infections
    assumptions = (a.xreplace(values) for a in model.assumptions)
    return replace(
        model,
        equations=equations,
        definitions={},
        parameters=tuple(p for p in model.parameters if p not in values),
        new_infections=new and {x: f.xreplace(values) for x, f in new.items()},
        assumptions=tuple(a for a in assumptions if a.free_symbols),
        fractions=tuple(q for p in model.fractions if (q := p.xreplace(values)).free_symbols),
        claims=(),
    )


def with_numbers(model: Model) -> Model:
    model.require_values()
    return replace(substituted(model, model.values), assumptions=(), fractions=())


def degenerate_values(model: Model) -> dict[sp.Symbol, sp.Rational]:
    """The given values that the analysis for all parameters leaves out: zeros, and fractions of 1."""
    given = {p: model.values[p] for p in rate_parameters(model) if p in model.values}
    return {p: value for p, value in given.items() if value == 0 or (value == 1 and p in model.fractions)}


def set_to_zero(model: Model, conditions: Iterable[sp.Rel]) -> dict[sp.Symbol, sp.Expr]:
    """The parameters that the conditions say are 0, though parameters are otherwise positive."""
    sides = [c.lhs + c.rhs for c in conditions if isinstance(c, sp.Eq) and 0 in c.args]
    return {p: sp.S.Zero for p in model.parameters if p in sides}


def exponent_values(model: Model) -> dict[sp.Symbol, sp.Rational]:
    exponents = [power.exp for f in model.rhs.values() for power in f.atoms(sp.Pow)]
    return {p: model.values[p] for p in symbols_in(exponents) if p in model.values}


def switches_form(model: Model) -> bool:
    """Whether a value of 0 stands in an exponent, a Min or a Max, where formulas take it to be positive."""
    parts = [a.exp if a.is_Pow else a for f in model.rhs.values() for a in f.atoms(sp.Pow, sp.Min, sp.Max)]
    return any(model.values.get(p) == 0 for p in symbols_in(parts))


def constrained(model: Model) -> Model:
    """With each assumed equation, such as b = mu + d, used to remove a parameter."""
    return eliminated(model)[0]


def eliminated(model: Model) -> tuple[Model, dict[sp.Symbol, sp.Expr]]:
    """The constrained model, and what each removed parameter is in the others."""
    for assumption in model.assumptions:
        if not isinstance(assumption, sp.Eq):
            continue
        for p in [*symbols_in([assumption.lhs]), *symbols_in([assumption.rhs])]:
            solved, value = sp.solve_linear(assumption.lhs, assumption.rhs, symbols=[p])
            if solved == p:
                rest = (*(a for a in model.assumptions if a != assumption), sp.Gt(value, 0))
                smaller, removed = eliminated(substituted(replace(model, assumptions=rest), {p: value}))
                return smaller, {p: value.xreplace(removed), **removed}
    return model, {}
