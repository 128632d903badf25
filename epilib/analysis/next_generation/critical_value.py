"""The value of one parameter at which R0 is 1."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import sympy as sp

from epilib.analysis.algebra.polynomials import Ratio, coefficients, factor, product, symbols_in
from epilib.analysis.algebra.radicals import Field
from epilib.analysis.deadline import TIMEOUT, check_time, time_limit
from epilib.analysis.formulas.compiled import compile_expressions, derivatives
from epilib.analysis.formulas.gathering import letters
from epilib.analysis.formulas.shorthand import size, tidy
from epilib.analysis.next_generation.r0_function import Chosen, Response, parameter_of, response
from epilib.errors import LimitReached, NotApplicable
from epilib.model.model import Model
from epilib.shown import Shown

#: In names and numbers: a short threshold is best multiplied out, and a long one never is.
_SHORT, _LONG = 60, 400
#: With more letters, a threshold that is linear in the parameter is solved as it stands.
_FEW_LETTERS = 20
#: How many seeded points a formula is tried at.
_SAMPLES = 2_000
#: A threshold this near to 1 is at 1; one nearer than `_ROUNDING` is on neither side of it.
_AT_ONE, _ROUNDING = 1e-8, 1e-11
#: The relative step that shows which way the threshold moves.
_STEP = 1e-6


@dataclass(frozen=True, eq=False)
class CriticalValue(Shown):
    """Where the threshold `name` is 1 as `parameter` varies and the other parameters stay."""

    model: Model
    name: sp.Expr
    parameter: sp.Symbol
    #: It applies where it is positive. None when the equation has no one solution by a square root at most.
    formula: sp.Expr | None
    #: None when the model lacks a value, or when no positive value was found to bring the threshold to 1.
    value: float | None = None
    #: The model's own value of the parameter.
    current: float | None = None
    #: Whether the threshold grows with the parameter at `value`.
    rising: bool | None = None
    #: False when `value` breaks an assumption, as a fraction above 1 does.
    admissible: bool = True
    #: Further values at which the threshold is 1. `value` is the nearest to `current`.
    others: tuple[float, ...] = ()


def critical_value(
    model: Model, parameter: str | sp.Symbol, threshold: Chosen = None, *, timeout: float | None = TIMEOUT
) -> CriticalValue:
    """Solve R0 = 1 for a parameter.

    `threshold` is as for `sensitivity`. By default it is the largest of those that depend on the parameter.

    >>> import epilib
    >>> model = epilib.parse("S' = L - b*S*I - m*S; I' = b*S*I - (g + m)*I")
    >>> epilib.critical_value(model, "b").formula
    m*(g + m)/L
    """
    p = parameter_of(model, parameter)
    with time_limit(timeout):
        return solved_for(response(model, threshold, p), p)


def solved_for(found: Response, p: sp.Symbol) -> CriticalValue:
    model = found.model
    if p not in found.parameters:
        raise NotApplicable(f"{found.name} does not depend on {p}")
    current = float(model.values[p]) if p in model.values else None
    formulas = [] if found.formula is None else solutions(found.formula, p)
    needed = found.parameters if found.formula is None else found.formula.free_symbols
    if any(q != p and q not in model.values for q in needed):
        if found.formula is None:
            raise NotApplicable(
                f"{found.name} has no formula, so this needs a value for every other parameter"
            )
        return CriticalValue(model, found.name, p, _only(formulas, model), current=current)
    along, scale = found.along(p), current or 1.0
    numbers = {f: complex(f.xreplace(model.values).evalf(30)) for f in formulas}
    exact = {
        z.real: f
        for f, z in numbers.items()
        if z.imag == 0 and z.real > 0 and abs(along(z.real) - 1) < _AT_ONE
    }
    # A threshold without a formula is costly to evaluate.
    grid = np.logspace(-6, 6, 25) if found.formula is None else np.logspace(-15, 15, 1201)
    scanned = _crossings(along, scale * grid, exact)
    roots = sorted([*exact, *scanned], key=lambda x: abs(math.log(x / scale)))
    if not roots:
        return CriticalValue(model, found.name, p, _only(formulas, model), current=current)
    value, *others = roots
    there = {**model.values, p: sp.Float(value)}
    return CriticalValue(
        model,
        found.name,
        p,
        tidy(exact[value], model) if value in exact else None,
        value,
        current,
        rising=along(value * (1 + _STEP)) > along(value * (1 - _STEP)),
        admissible=not any(
            c.xreplace(there) == sp.false for c in model.admissible if c.has(p) and c.rel_op != "=="
        ),
        others=tuple(sorted(others)),
    )


def _only(formulas: list[sp.Expr], model: Model) -> sp.Expr | None:
    return tidy(formulas[0], model) if len(formulas) == 1 else None


def solutions(threshold: sp.Expr, p: sp.Symbol) -> list[sp.Expr]:
    """The formulas for p that make the threshold 1 and are positive, at some of a seeded sample of values."""
    others = [q for q in symbols_in([threshold]) if q != p]
    sample = 10 ** (
        np.random.RandomState(0).uniform(-2, 2, (len(others), _SAMPLES)) * np.linspace(0.1, 1, _SAMPLES)
    )
    value = compile_expressions([threshold], [p, *others])
    frozen: dict[sp.Expr, sp.Dummy] = {}
    in_parts = _frozen(threshold, p, frozen)
    if size(threshold) < _SHORT:
        forms = [threshold, in_parts]
    elif size(threshold) < _LONG:
        forms = [in_parts, threshold]
    else:
        forms = [in_parts]
    for form in forms:
        try:
            candidates = [
                f.xreplace({name: part for part, name in frozen.items()}) for f in _candidates(form, p)
            ]
        except (LimitReached, ZeroDivisionError):
            check_time()
            continue
        roots = zip(candidates, compile_expressions(candidates, others)(*sample), strict=True)
        if found := [f for f, x in roots if np.any((x > 0) & (abs(value(x, *sample) - 1) < _AT_ONE))]:
            return found
    return []


def _frozen(formula: sp.Expr, p: sp.Symbol, names: dict[sp.Expr, sp.Dummy]) -> sp.Expr:
    """With a name for each largest part that does not hold p."""
    if formula.is_Atom:
        return formula
    if not formula.has(p):
        number, part = formula.as_coeff_Mul()
        return number * names.setdefault(part, sp.Dummy())
    if formula.is_Add or formula.is_Mul:
        parts = [
            formula.func(*(a for a in formula.args if not a.has(p))),
            *(a for a in formula.args if a.has(p)),
        ]
        return formula.func(*(_frozen(part, p, names) for part in parts))
    return formula.func(*(_frozen(part, p, names) for part in formula.args))


def _candidates(threshold: sp.Expr, p: sp.Symbol) -> Iterator[sp.Expr]:
    """Solutions of threshold = 1 with its radicals cleared, which brings in some that are not."""
    while threshold.is_Pow and threshold.exp.is_Rational:
        threshold = threshold.base
    constant, rest = threshold.as_independent(p, as_Add=False)
    if rest.as_base_exp()[0] == p and rest.as_base_exp()[1].is_Rational:
        yield constant ** (-1 / rest.as_base_exp()[1])
        return
    if letters(threshold) > _FEW_LETTERS and threshold.is_polynomial(p):
        slope = derivatives([threshold], [p])[0]
        if slope != 0 and not slope.has(p):
            yield (1 - threshold.xreplace({p: 0})) / slope
            return
    field = Field([threshold])
    factors = factor(field(1 / (threshold - 1)).ratio.den)[1]
    holders = [k for k, name in enumerate(field.names) if name.has(p)]
    for poly, _ in factors:
        used = [k for k in holders if poly.degrees()[k] > 0]
        if len(used) != 1:
            continue
        parts, name = coefficients(poly, used[0]), field.names[used[0]]
        roots = []
        if len(parts) == 2:
            roots = [field.element(Ratio.of(-parts[0], parts[1])).formula]
        elif len(parts) == 3:
            c, b, a = parts
            middle = field.element(Ratio.of(-b, 2 * a)).formula
            radius = sp.sqrt(
                field.element(Ratio.of(product(b, b) - 4 * product(a, c), 4 * product(a, a))).formula
            )
            roots = [middle + radius, middle - radius]
        for root in roots:
            if name == p:
                yield root
            elif isinstance(name, sp.exp) and (found := sp.solve_linear(name.exp, sp.log(root), [p]))[0] == p:
                yield found[1]


def _crossings(
    along: Callable[[float], float], grid: np.ndarray, known: Collection[float]
) -> Iterator[float]:
    """Where the threshold passes 1 between two points of the grid that have no known root between them."""
    # A threshold that only tends to 1 crosses it by rounding alone.
    samples = [(x, gap) for x in grid if abs(gap := along(x) - 1) > _ROUNDING]
    for (low, before), (high, after) in pairwise(samples):
        if before * after < 0 and not any(low <= root <= high for root in known):
            from scipy.optimize import brentq

            root = brentq(
                lambda x: np.nan_to_num(along(x) - 1), low, high, xtol=1e-300, rtol=1e-14, disp=False
            )
            # The sign also changes at a pole.
            if abs(along(root) - 1) < _AT_ONE:
                yield float(root)
