"""Normalised sensitivity indices of R0."""

from __future__ import annotations

import math
from dataclasses import dataclass

import sympy as sp

from epilib.analysis.deadline import TIMEOUT, check_time, time_limit
from epilib.analysis.formulas.compiled import at_values, compile_scalar, derivatives
from epilib.analysis.formulas.shorthand import tidy
from epilib.analysis.next_generation.r0_function import Chosen, Response, response
from epilib.errors import NotApplicable
from epilib.model.by_name import ByName
from epilib.model.model import Model
from epilib.shown import Shown

#: The relative step of a difference quotient, and the index that its rounding alone can give.
_STEP, _NOISE = 1e-5, 1e-9


@dataclass(frozen=True, eq=False)
class Sensitivity(Shown):
    """The index of each parameter that the threshold `name` depends on, in the model's order."""

    model: Model
    name: sp.Expr
    formula: sp.Expr | None
    value: float | None
    #: None when the threshold has no formula.
    formulas: ByName | None
    #: None when the model lacks a value, or the threshold is 0.
    values: ByName | None


def sensitivity(model: Model, threshold: Chosen = None, *, timeout: float | None = TIMEOUT) -> Sensitivity:
    """The indices (p/R0) dR0/dp: the percentage by which R0 grows when p grows by one per cent.

    `threshold` is the name of one of several thresholds, or any formula in the parameters. By default it is
    the largest threshold, which is R0.

    >>> import epilib
    >>> model = epilib.parse("S' = L - b*S*I - m*S; I' = b*S*I - (g + m)*I")
    >>> epilib.sensitivity(model).formulas["g"]
    -g/(g + m)
    """
    with time_limit(timeout):
        found = response(model, threshold)
        if found.formula is None:
            return Sensitivity(model, found.name, None, found.value, None, _by_differences(found))
        indices = {p: tidy(_index(found.formula, p), model) for p in found.parameters}
    formulas, values = ByName({p: index for p, index in indices.items() if index != 0}), None
    if found.value:
        numbers = compile_scalar(at_values(model, formulas.values()), [])()
        values = ByName(zip(formulas, numbers, strict=True))
    return Sensitivity(model, found.name, found.formula, found.value, formulas, values)


def _index(formula: sp.Expr, p: sp.Symbol) -> sp.Expr:
    """Factor by factor, as the indices of a product add up."""
    check_time()
    if not formula.has(p):
        return sp.S.Zero
    if formula.is_Mul:
        return sp.Add(*(_index(factor, p) for factor in formula.args))
    if formula.is_Pow and not formula.exp.has(p):
        return formula.exp * _index(formula.base, p)
    return p * derivatives([formula], [p])[0] / formula


def _by_differences(found: Response) -> ByName:
    if not found.value:
        raise NotApplicable(f"{found.name} has no formula, so its indices need a value for every parameter")
    indices = ByName()
    for p in found.parameters:
        along, value = found.along(p), float(found.model.values[p])
        index = (along(value * (1 + _STEP)) - along(value * (1 - _STEP))) / (2 * _STEP * found.value)
        if abs(index) > _NOISE or math.isnan(index):
            indices[p] = round(index, 8)
    return indices
