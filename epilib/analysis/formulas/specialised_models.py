"""The same model with some parameters replaced by their values, or through an assumed equation."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.formulas.kinks import KINKS, without_clamps
from epilib.analysis.formulas.terms import evidently_positive, undefined
from epilib.errors import ModelError, NotApplicable
from epilib.model.model import Model


def require_autonomous(model: Model) -> None:
    if model.time is not None:
        raise NotApplicable(
            f"a rate depends on the time {model.time}, so equilibria are not sought, and R0 and "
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
    assumptions = (with_values_in(a, values) for a in model.assumptions)
    return replace(
        model,
        equations=equations,
        definitions={},
        parameters=tuple(p for p in model.parameters if p not in values),
        new_infections=new and {x: f.xreplace(values) for x, f in new.items()},
        assumptions=tuple(a for a in assumptions if a.free_symbols),
        fractions=tuple(q for p in model.fractions if (q := p.xreplace(values)).free_symbols),
        totals=tuple(sp.Eq(t.lhs, t.rhs.xreplace(values), evaluate=False) for t in model.totals),
        claims=(),
    )


def with_numbers(model: Model) -> Model:
    model.require_values()
    numbers = unclamped(substituted(model, model.values))
    # At given values a closed population has the size that it starts with.
    stated = () if model.initial else numbers.totals
    return replace(numbers, assumptions=(), fractions=(), totals=stated, settled=True)


def unclamped(model: Model) -> Model:
    """The same model on the nonnegative states, without the kinks that never switch there."""
    if not any(f.has(*KINKS) for f in model.rhs.values()):
        return model
    equations = tuple(without_clamps(f, model) for f in model.rhs.values())
    if equations == tuple(model.rhs.values()):
        return model
    new = model.new_infections
    return replace(
        model,
        equations=equations,
        definitions={x: without_clamps(model.write_out(x), model) for x in model.definitions},
        new_infections=new and {x: without_clamps(f, model) for x, f in new.items()},
    )


def with_values_in(condition: sp.Basic, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Basic:
    """The condition as it stands, or its truth if no name is left. What has no real value is false."""
    if not condition.is_Relational:
        return condition
    left, right = (sp.S(side.xreplace(values)) for side in condition.args)
    gap = left - right
    if undefined(gap):
        return sp.false
    if gap.free_symbols and isinstance(condition, sp.Eq) and values and sp.cancel(gap) == 0:
        return sp.true
    if gap.free_symbols:
        return condition.func(left, right, evaluate=False)
    return condition.func(gap, 0) if gap.is_real else sp.false


def degenerate_values(model: Model) -> dict[sp.Symbol, sp.Rational]:
    """The given values that the analysis for all parameters leaves out: zeros, and fractions of 1."""
    given = {p: model.values[p] for p in rate_parameters(model) if p in model.values}
    return {p: value for p, value in given.items() if value == 0 or (value == 1 and p in model.fractions)}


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
    ties, positive = solved_ties(model, model.assumptions)
    if ties:
        model = substituted(replace(model, assumptions=(*model.assumptions, *positive)), ties)
    return unclamped(model), ties


def solved_ties(
    model: Model, conditions: Sequence[sp.Basic], free: Collection[sp.Symbol] = ()
) -> tuple[dict[sp.Symbol, sp.Expr], list[sp.Rel]]:
    """Each parameter that an equation fixes, in the others, and the conditions for it to be positive.

    Only `p = 0` makes a parameter 0. An equation that no parameter can be solved for in every case is left.
    """
    ties: dict[sp.Symbol, sp.Expr] = {}
    parameters = set(model.parameters).difference(free)
    equations = [c for c in conditions if isinstance(c, sp.Eq) and c.free_symbols <= parameters]
    for equation in sorted(equations, key=lambda c: len(c.free_symbols)):
        left = with_values_in(equation, ties)
        if isinstance(left, sp.Eq) and (tie := _solved_for_one(left, model)):
            ties = {p: value.xreplace(tie) for p, value in ties.items()} | tie
    doubtful = [value for value in ties.values() if value != 0 and not evidently_positive(value)]
    return ties, [sp.Gt(value, 0, evaluate=False) for value in doubtful]


def _solved_for_one(equation: sp.Eq, model: Model) -> dict[sp.Symbol, sp.Expr]:
    if 0 in equation.args and (only := equation.lhs + equation.rhs).is_Symbol:
        return {only: sp.S.Zero}
    numerator = sp.fraction(sp.together(equation.lhs - equation.rhs))[0]
    options = []
    for p in (*symbols_in([equation.lhs]), *symbols_in([equation.rhs])):
        slope = numerator.diff(p)
        if not slope.has(p) and any(evidently_positive(side * slope, model) for side in (1, -1)):
            options.append((p, -numerator.xreplace({p: sp.S.Zero}) / slope))
    options = [(p, value) for p, value in options if value != 0]
    # One that is plainly positive leaves no condition behind.
    return dict(sorted(options, key=lambda option: not evidently_positive(option[1], model))[:1])
