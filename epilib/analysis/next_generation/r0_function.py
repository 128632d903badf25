"""R0, or another threshold, as a function of the model's parameters."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from epilib.analysis.formulas.compiled import at_values, compile_scalar
from epilib.analysis.formulas.specialised_models import constrained, rate_parameters
from epilib.analysis.next_generation.r0 import Threshold, next_generation
from epilib.analysis.structure.faces import Face
from epilib.errors import ModelError, NotApplicable
from epilib.model.model import Model

#: A threshold, its name, one of its states, or any formula in the parameters.
Chosen: TypeAlias = Threshold | str | sp.Expr | None


@dataclass(frozen=True)
class Response:
    model: Model
    name: sp.Expr
    #: In the parameters. A closed population without initial values leaves its states in it.
    formula: sp.Expr | None
    value: float | None
    #: The infected states whose threshold this is. Empty for a formula of the user's own.
    states: Face = ()

    @property
    def parameters(self) -> list[sp.Symbol]:
        """Those that it may depend on."""
        if self.formula is None:
            return rate_parameters(constrained(self.model))
        return [p for p in self.model.parameters if self.formula.has(p)]

    def along(self, parameter: sp.Symbol) -> Callable[[float], float]:
        """As a function of one parameter, with the others at their values. NaN where it has no value."""
        if self.formula is not None:
            compiled = compile_scalar(at_values(self.model, [self.formula], [parameter]), [parameter])
            return lambda value: compiled(float(value))[0]

        def recomputed(value: float) -> float:
            try:
                there = responses(self.model.with_values({parameter: float(value)}))
            except (NotApplicable, ModelError):
                return math.nan
            return next((r.value for r in there if r.states == self.states and r.value is not None), math.nan)

        return recomputed


def responses(model: Model) -> list[Response]:
    """One for each threshold of the next-generation matrix."""
    found = next_generation(model)
    if not found.thresholds:
        raise NotApplicable("no infection can spread in this model, so R0 is 0 whatever the parameters")
    result = []
    for threshold in found.thresholds:
        formula = None if threshold.formula is None else threshold.formula.xreplace(found.state.everyone)
        # A state that is left in the formula moves with the parameters, in a way that has no formula.
        implicit = formula is not None and formula.has(*model.states) and threshold.value is not None
        result.append(
            Response(model, threshold.name, None if implicit else formula, threshold.value, threshold.states)
        )
    return result


def response(model: Model, chosen: Chosen, parameter: sp.Symbol | None = None) -> Response:
    """The chosen threshold, or else the largest of those that depend on `parameter`."""
    if chosen is None:
        return _largest(responses(model), parameter)
    name = chosen.name if isinstance(chosen, Threshold) else chosen
    if str(name) in map(str, model.definitions) and not model.formula(name).has(*model.states):
        return _own(model, name)
    try:
        options = responses(model)
    except NotApplicable:
        options = []
    for option in options:
        if str(name) in map(str, (option.name, *option.states)):
            return option
    if str(name) == "R0" and options:
        return _largest(options, parameter)
    if isinstance(chosen, Threshold) and chosen.formula is not None:
        return _own(model, chosen.formula, chosen.name)
    if str(name).isidentifier() and str(name) not in map(str, model.parameters):
        known = ", ".join(str(option.name) for option in options) or "none"
        raise ModelError(f"{name} is not a threshold of the model, which has {known}")
    return _own(model, name)


def _own(model: Model, given: str | sp.Expr, name: sp.Symbol | None = None) -> Response:
    formula = model.formula(given)
    if formula.has(*model.states):
        raise ModelError(f"{given} depends on the states, and a threshold is a formula in the parameters")
    number = sp.S(formula.xreplace(model.values))
    value = float(number) if number.is_number and number.is_real else None
    written = (
        model.scope.extended({}, map(str, model.definitions)).expression(given)
        if isinstance(given, str)
        else given
    )
    return Response(model, name or written, formula, value)


def _largest(options: list[Response], parameter: sp.Symbol | None) -> Response:
    options = [option for option in options if parameter in option.parameters] or options
    if len(options) > 1 and any(option.value is None for option in options):
        names = ", ".join(str(option.name) for option in options)
        raise ModelError(f"the model has several thresholds ({names}): choose one, or give all the values")
    return max(options, key=lambda option: option.value or 0)


def parameter_of(model: Model, name: str | sp.Symbol) -> sp.Symbol:
    """The parameter of this name, which must be free to vary."""
    symbol = name if name in model.parameters else model.scope.name(str(name))
    if symbol not in model.parameters:
        raise ModelError(f"{name} is not a parameter: the model has {', '.join(map(str, model.parameters))}")
    if symbol not in constrained(model).parameters:
        raise ModelError(f"{name} cannot vary by itself, because an equation under `assume` fixes it")
    return symbol
