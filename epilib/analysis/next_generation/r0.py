"""R0 by the next-generation matrix, and invasion numbers by the same method."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import sympy as sp

from epilib.analysis.algebra.matrices import Rows
from epilib.analysis.deadline import TIMEOUT, time_limit
from epilib.analysis.formulas.compiled import compile_expressions
from epilib.analysis.formulas.shorthand import model_names, size, tidy
from epilib.analysis.formulas.specialised_models import (
    constrained,
    degenerate_values,
    exponent_values,
    require_autonomous,
    substituted,
    switches_form,
)
from epilib.analysis.formulas.terms import split_terms, undefined
from epilib.analysis.inequalities.decide import broken, exact_sign, identical, sign_of
from epilib.analysis.next_generation.disease_free import DiseaseFree, balance, disease_free
from epilib.analysis.next_generation.infected_states import Network
from epilib.analysis.next_generation.result import NextGeneration, Threshold
from epilib.analysis.next_generation.spectral_radius import Linear, rows_of, spectral_radius
from epilib.analysis.structure.faces import Face, absent, face_of
from epilib.analysis.structure.jacobian import Positive
from epilib.errors import ModelError, NotApplicable, SolverError
from epilib.model.by_name import ByName
from epilib.model.model import Model

#: In names and numbers. The sign of a longer formula, or its identity with another, is slow to prove.
_LONG = 400
#: How closely a threshold's formula must agree with numeric eigenvalues, and what growth counts as none.
_AGREEMENT, _NO_GROWTH = 1e-4, 1e-7


def next_generation(
    model: Model,
    *,
    infected: Positive | None = None,
    new_infections: Mapping[str | sp.Symbol, str | sp.Expr] | None = None,
    timeout: float | None = TIMEOUT,
) -> NextGeneration:
    """R0 = ρ(F V^-1), where F holds the new infections and V all other change in the infected states.

    The infected states and the split are found from the equations, unless they are given here or in the
    model file. Raises `NotApplicable` when the model has no disease-free state.

    >>> import epilib
    >>> model = epilib.parse("S' = L - b*S*I - m*S; I' = b*S*I - (g + m)*I")
    >>> epilib.next_generation(model).r0
    L*b/(m*(g + m))
    """
    require_autonomous(model)
    if infected is not None:
        model = replace(model, infected=face_of(model, infected))
    if new_infections is not None:
        new = {face_of(model, [x])[0]: model.formula(f) for x, f in new_infections.items()}
        model = replace(model, new_infections=new)
    special = degenerate_values(model) | exponent_values(model)
    # A formula that rests on an assumption would give a wrong value where the values break it.
    kept = replace(model, assumptions=tuple(a for a in model.assumptions if not broken(a, model.values)))
    with time_limit(timeout):
        try:
            result = _next_generation(constrained(kept))
            if (
                not special
                or (result.value is not None and not switches_form(model))
                or any(p not in model.values for p in model.parameters)
            ):
                return replace(result, model=model)
        except NotApplicable:
            if not special:
                raise
        return replace(_only_for(kept, special), model=model)


def _only_for(model: Model, values: Mapping[sp.Symbol, sp.Expr]) -> NextGeneration:
    result = _next_generation(constrained(substituted(model, values)))
    note = f"This holds for {', '.join(f'{p} = {value}' for p, value in values.items())}, as given."
    return replace(result, notes=(*result.notes, note), only_when={**values, **result.only_when})


def infected_states(network: Network) -> Face:
    model = network.model
    found = model.infected or network.infected
    return tuple(
        x for x in model.states if x in found or (not model.infected and x in (model.new_infections or ()))
    )


def _next_generation(model: Model) -> NextGeneration:
    network = Network(model)
    infected = infected_states(network)
    if not infected:
        raise NotApplicable(
            "no state was found that spreads and can be absent, so there is no disease-free state and no R0; "
            "if there is one, name the infected states under `infected`"
        )
    try:
        state = disease_free(network, infected)
        tie = balance(model, infected) if network.missing(infected, state.face) else {}
    except NotApplicable:
        if not (tie := balance(model, infected)):
            raise
    if tie:
        return _only_for(model, tie)
    infected = infected if model.infected else network.closure(infected, state.face)
    zero = absent(model, state.face)
    if model.new_infections is not None:
        new, linear = dict(model.new_infections), _own_split(model, infected, zero)
        conditions, notes = _doubts(linear, model, state), ["The new infections are the ones given."]
        if conditions is None:
            raise ModelError(
                "new_infections is not a valid split: F must have no negative entry, and V must have no "
                "positive entry off its diagonal and must let everyone leave the infected states"
            )
    else:
        new, linear, conditions, notes = _split(network, infected, state)
    live = [(block, spectral_radius(block, model)) for block in linear.blocks()]
    live = [(block, radius) for block, radius in live if radius != 0]
    if not live and (gone := network.missing(infected, state.face)):
        notes.append(
            f"That is only because {gone[0]} is 0 there. If the population grows, write it in proportions."
        )
    thresholds = []
    for block, radius in live:
        formula = None if radius is None else tidy(radius.xreplace(state.formula), model)
        default = "R0" if len(live) == 1 else f"R0_{strain(block)}"
        value = _value(block, formula, model, state)
        thresholds.append(
            Threshold(threshold_name(model, formula, default), block.states, formula, radius, value)
        )
    return NextGeneration(
        model, infected, ByName(new), tuple(thresholds), conditions, (*state.notes, *notes), state, linear
    )


def _own_split(model: Model, infected: Face, zero: Sequence[sp.Symbol]) -> Linear:
    new = model.new_infections or {}
    if strays := [x for x in new if x not in infected]:
        raise ModelError(f"new_infections names {strays[0]}, which is not among the infected states")
    gains = [(x, term) for x, f in new.items() for term in split_terms(f, model)]
    rest = [(x, -term) for x in infected for term in split_terms(model.rhs[x], model)]
    return Linear(infected, rows_of(gains, infected, zero), rows_of([*gains, *rest], infected, zero))


def _split(
    network: Network, infected: Face, state: DiseaseFree
) -> tuple[dict[sp.Symbol, sp.Expr], Linear, tuple[sp.Rel, ...], list[str]]:
    model, zero = network.model, absent(network.model, state.face)
    choices = network.splits(infected) or [[]]
    for terms in choices:
        linear = Linear.of(infected, zero, network.terms, terms)
        conditions = _doubts(linear, model, state)
        # A split that is valid only for some parameters is taken only when the given ones are among them.
        if conditions is not None and (not conditions or state.numbers is not None or terms is choices[-1]):
            sums = {x: sp.Add(*(t.formula for t in terms if t.state == x)) for x in infected}
            notes = []
            if (
                len(choices) > 1
                or len({t.state for t in terms}) > 1
                or any(len(t.drivers) == 1 for t in terms)
            ):
                notes = ["Other terms could count as new infections. R0 would differ, but not where it is 1."]
            return {x: f for x, f in sums.items() if f != 0}, linear, conditions, notes
    raise NotApplicable("the infected states do not all empty without new infections, so R0 is not finite")


def _doubts(linear: Linear, model: Model, state: DiseaseFree) -> tuple[sp.Rel, ...] | None:
    """The van den Driessche–Watmough conditions that are not proved; None if one is false."""
    doubts = []
    for formula, strict in linear.requirements():
        if strict and size(formula) > _LONG and _drains(linear, model):
            continue
        there = formula if sign_of(formula, model) == 1 else tidy(formula.xreplace(state.formula), model)
        side = None if undefined(there) else sign_of(there, model)
        if side is None and not undefined(there):
            doubts.append((sp.Gt if strict else sp.Ge)(there, 0, evaluate=False))
            if state.numbers is None:
                continue
            side = exact_sign(sp.S(there.xreplace({**model.values, **state.numbers})))
        if side is None or side < strict:
            return None
    return tuple(doubts)


def _drains(linear: Linear, model: Model) -> bool:
    """Whether each column of V has a positive sum, which makes it an M-matrix without any determinant."""
    sums = (sp.Add(*(row.get(j, 0) for row in linear.V.values())) for j in linear.states)
    return all(sign_of(total, model) == 1 for total in sums)


def strain(block: Linear) -> str:
    """The name of the first state that causes new infections."""
    return next(x for x in block.states if any(x in row for row in block.F.values())).name.replace("_", "")


def threshold_name(model: Model, formula: sp.Expr | None, default: str) -> sp.Symbol:
    """The model's own name for the formula, or else one that it has not taken."""
    for name in model.definitions:
        own = model.write_out(name)
        if (
            formula is not None
            and own.free_symbols == formula.free_symbols
            and size(own) < _LONG
            and identical(own, formula)
        ):
            return name
    taken = {x.name.replace("_", "") for x in model_names(model)}
    return sp.Symbol(
        next(n for n in (default, f"{default}_ngm", f"{default}_K") if n.replace("_", "") not in taken)
    )


def _value(block: Linear, formula: sp.Expr | None, model: Model, state: DiseaseFree) -> float | None:
    """The threshold at the given values, held against the eigenvalues of F V^-1 and of the Jacobian."""
    if state.numbers is None:
        return None
    values = {**model.values, **state.numbers}
    F, V = (_numbers(rows, block.states, values) for rows in (block.F, block.V))
    if F is None or V is None or not np.linalg.slogdet(V)[0]:
        return None
    radius = float(np.abs(np.linalg.eigvals(F @ np.linalg.inv(V))).max())
    number = None if formula is None else sp.S(formula.xreplace(values))
    if number is not None and undefined(number):
        return None
    value = radius if number is None else float(number.evalf(30))
    growth = np.linalg.eigvals(F - V).real.max() / np.abs(V).max()
    wrong_side = growth * (value - 1) < 0 and abs(growth) > _NO_GROWTH
    if wrong_side or not np.isclose(value, radius, rtol=_AGREEMENT):
        raise SolverError(f"the threshold {value} disagrees with the Jacobian at the disease-free state")
    return value


def _numbers(rows: Rows, states: Face, values: Mapping[sp.Symbol, sp.Expr]) -> np.ndarray | None:
    entries = [(states.index(i), states.index(j), e) for i, row in rows.items() for j, e in row.items()]
    if any(not e.free_symbols <= values.keys() for _, _, e in entries):
        return None
    numbers = compile_expressions([e for _, _, e in entries], list(values))(*map(float, values.values()))
    matrix = np.zeros((len(states), len(states)))
    for (i, j, _), number in zip(entries, numbers, strict=True):
        matrix[i, j] = number
    return matrix if np.isfinite(matrix).all() else None
