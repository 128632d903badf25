"""Forward or backward: the direction of the bifurcation at R0 = 1, from the centre manifold.

With right and left null vectors w and v of the Jacobian there, the infection c*w obeys c' = a*c^2/2 + b*c*dp.
The endemic branch leaves into R0 > 1 when a < 0, and back into R0 < 1 when a > 0.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import sympy as sp

from epilib.analysis.algebra.polynomials import (
    NotRational,
    symbols_in,
)
from epilib.analysis.bifurcation.centre_manifold import NO_BRANCH, CentreManifold, second_order
from epilib.analysis.deadline import TIMEOUT, time_limit
from epilib.analysis.formulas.compiled import compile_expressions
from epilib.analysis.formulas.specialised_models import (
    constrained,
    degenerate_values,
    exponent_values,
    substituted,
)
from epilib.analysis.inequalities.decide import identical
from epilib.analysis.inequalities.systems import relation
from epilib.analysis.next_generation.critical_value import CriticalValue, solutions, solved_for
from epilib.analysis.next_generation.r0 import NextGeneration, Threshold, next_generation
from epilib.analysis.next_generation.r0_function import Chosen, Response, parameter_of, response
from epilib.analysis.structure.conservation import totals
from epilib.analysis.structure.faces import Face, face_equations
from epilib.analysis.structure.jacobian import jacobian
from epilib.errors import LimitReached, ModelError, NotApplicable
from epilib.model.model import Model
from epilib.shown import Shown

_NAMES = {-1: "forward", 1: "backward"}
#: Seconds for the formula and its proof, after which the direction at the values is given alone.
_SYMBOLIC = 10.0
#: Below this share of its scale, a number is taken for rounding error.
_ROUNDING = 1e-11
#: An entry of w below this share of the largest has no sign.
_NEGLIGIBLE = 1e-9
#: The relative step of the difference quotient for b.
_STEP = 1e-5


@dataclass(frozen=True, eq=False)
class Direction(Shown):
    """The bifurcation where the threshold `name` is 1. w and v are 1 in the first infected state."""

    model: Model
    name: sp.Expr
    #: The parameter that is moved to bring the threshold to 1, and where to.
    critical: CriticalValue
    #: In the other parameters.
    a: sp.Expr | None = None
    #: a > 0 without its factors of known sign. None when `a` is, or when the sign is always the same.
    backward_when: sp.Rel | None = None
    #: "forward" or "backward" when that is proved for all admissible parameters that give such a branch.
    always: str | None = None
    #: "forward" or "backward" at the model's values. None without values or a branch, or when a is 0.
    direction: str | None = None
    a_value: float | None = None
    b_value: float | None = None
    notes: tuple[str, ...] = ()
    #: The branch has a negative state, and so no direction, where one of these is negative.
    nonnegative: tuple[sp.Expr, ...] = ()


def bifurcation_direction(
    model: Model,
    parameter: str | sp.Symbol | None = None,
    threshold: Chosen = None,
    *,
    timeout: float | None = TIMEOUT,
) -> Direction:
    """Whether endemic equilibria branch off at R0 = 1 forward, or backward into R0 < 1.

    `parameter` is moved to make R0 = 1; by default it is a transmission rate. `threshold` names
    one of several thresholds; by default it is the largest.

    >>> import epilib
    >>> model = epilib.parse("S' = L - b*S*I - m*S; I' = b*S*I - (g + m)*I")
    >>> epilib.bifurcation_direction(model).always
    'forward'
    """
    p = None if parameter is None else parameter_of(model, parameter)
    with time_limit(timeout):
        generation, found = next_generation(model), response(model, threshold, p)
        block = found.states or next((t.states for t in generation.thresholds if t.name == found.name), ())
        if not block and len(generation.thresholds) == 1 and _is_power(found, generation.thresholds[0]):
            block = generation.thresholds[0].states
        if not block:
            raise ModelError(f"{found.name} is not one of the model's next-generation thresholds")
        critical = _transmission(found, generation, block) if p is None else solved_for(found, p)
        result = Direction(model, found.name, critical)
        if critical.value is not None and found.value is not None:
            result = _at_values(result, block)
        try:
            with time_limit(_SYMBOLIC):
                return _in_symbols(result, generation, block)
        except (LimitReached, NotRational, ZeroDivisionError):
            if result.a_value is None:
                raise NotApplicable(
                    f"no formula for the direction was found, and no value of {critical.parameter} that "
                    f"brings {found.name} to 1: give every parameter a value, or move another parameter"
                ) from None
            return replace(result, notes=(*result.notes, "No formula was found for all parameters."))


def _is_power(found: Response, threshold: Threshold) -> bool:
    """Whether it is the threshold's square, as a host-to-host number is."""
    if found.formula is None or threshold.formula is None:
        return False
    return identical(found.formula, threshold.formula**2)


def _transmission(found: Response, generation: NextGeneration, block: Face) -> CriticalValue:
    """The parameter most particular to new infections, of those that can bring R0 to 1."""
    model = found.model
    F, V = (
        [e for x in block for e in rows[x].values()] for rows in (generation.linear.F, generation.linear.V)
    )
    elsewhere = symbols_in([*V, *(face_equations(model, generation.state.face) or ())])

    def unfitness(p: sp.Symbol) -> tuple[bool, bool, bool, int, bool]:
        factors = sum(entry.as_powers_dict().get(p) == 1 for entry in F)
        share = p in symbols_in(model.fractions)
        return p not in symbols_in(F), p in elsewhere, share, -factors, not p.name.startswith("beta")

    in_states = next(t.in_states for t in generation.thresholds if t.states == block)
    best, rank = None, -1
    for p in sorted(found.parameters, key=unfitness):
        critical = solved_for(found, p)
        usable = (
            critical.admissible and (critical.formula if found.value is None else critical.value) is not None
        )
        # A parameter that R0 is not linear in would bring a square root into every formula.
        if usable and (in_states is None or _rational_solution(in_states, p) is not None):
            return critical
        if usable > rank:
            best, rank = critical, usable
    if best is None:
        raise NotApplicable(f"{found.name} depends on no parameter, so it cannot be brought to 1")
    return best


def _rational_solution(threshold: sp.Expr | None, p: sp.Symbol) -> sp.Expr | None:
    found = solutions(threshold, p) if threshold is not None and threshold.has(p) else []
    return found[0] if len(found) == 1 and found[0].is_rational_function() else None


def _at_values(result: Direction, block: Face) -> Direction:
    p, value = result.critical.parameter, result.critical.value or 0.0
    model = constrained(result.model)
    inside = [model.states.index(x) for x in block]
    outside = [k for k in range(len(model.states)) if k not in inside]

    def linearised(value: float) -> tuple[Model, NextGeneration, np.ndarray]:
        there = model.with_values({p: value})
        generation = next_generation(there)
        if generation.at_values is None:
            raise NotApplicable(f"there is no disease-free state at {p} = {value:g}")
        return substituted(there, there.values), generation, np.array(list(generation.at_values.values()))

    there, generation, x = linearised(value)
    matrix, second, names = second_order(there, generation.state.face)
    J = compile_expressions(matrix, model.states)(*x).reshape(matrix.shape)
    K, rest = J[np.ix_(inside, inside)], J[np.ix_(outside, outside)]
    spectrum = np.linalg.eigvals(rest)
    if outside and abs(spectrum).min() <= _ROUNDING * abs(spectrum).max():
        raise NotApplicable(NO_BRANCH)
    w = np.zeros(len(x))
    w[inside], v = (np.r_[1, np.linalg.solve(M[1:, 1:], -M[1:, 0])] for M in (K, K.T))
    w[outside] = np.linalg.solve(rest, -J[np.ix_(outside, inside)] @ w[inside])
    terms = [term for k in inside for term in sp.Add.make_args(second[k])]
    weights = np.repeat(v, [len(sp.Add.make_args(second[k])) for k in inside])
    parts = weights * compile_expressions(terms, [*model.states, *names])(*x, *w)
    a = float(parts.sum()) if abs(parts.sum()) > _ROUNDING * abs(parts).sum() else 0.0

    def growth(value: float) -> float:
        there, generation, x = linearised(value)
        entries = jacobian(there, generation.state.face).extract(inside, inside)
        return v @ compile_expressions(entries, model.states)(*x).reshape(K.shape) @ w[inside]

    # By differences, because the disease-free state may move with the parameter.
    b = (growth(value * (1 + _STEP)) - growth(value * (1 - _STEP))) / (2 * _STEP * value)
    notes = []
    if (spectrum.real > 0).any():
        notes.append("The disease-free state is unstable on both sides, so the branch starts out unstable.")
    direction = _NAMES.get(int(np.sign(a)))
    if any(w[k] < -_NEGLIGIBLE * abs(w).max() for k in outside if x[k] == 0):
        direction = None
        notes = [
            "At these values another infection has already invaded, and the branch has a negative state."
        ]
    return replace(result, direction=direction, a_value=a, b_value=float(f"{b:.7g}"), notes=tuple(notes))


def _in_symbols(result: Direction, generation: NextGeneration, block: Face) -> Direction:
    special = degenerate_values(result.model) | exponent_values(result.model)
    model = constrained(substituted(result.model, special))
    p, formula = result.critical.parameter, result.critical.formula
    state = {x: f.xreplace(generation.state.everyone).xreplace(special) for x, f in generation.at.items()}
    notes = list(result.notes)
    closed = bool(totals(model))
    if not all(f.is_rational_function() and (closed or not f.has(*model.states)) for f in state.values()):
        # The states stay as symbols, which is sound as long as they do not move with p.
        moving = p in symbols_in(face_equations(model, generation.state.face) or ())
        in_states = next(t.in_states for t in generation.thresholds if t.states == block)
        formula = None if moving else _rational_solution(in_states, p)
        state = {x: x if x in generation.state.face else f for x, f in state.items()}
        notes.append("In the formula, the states have their disease-free values.")
    if formula is None or p in special:
        raise NotRational

    at = {x: f.xreplace({p: formula}).xreplace(special) for x, f in {**state, p: p}.items()}
    conditions = [(f.xreplace(special), signs) for f, signs in map(relation, generation.conditions)]
    manifold = CentreManifold(model, generation.state.face, block, at, conditions)
    if special:
        notes.append(
            f"The formula is for {', '.join(f'{q} = {value}' for q, value in special.items())}, as given."
        )
    if manifold.a == 0:
        return replace(result, a=manifold.a, notes=(*notes, "a is 0, so terms of higher order decide."))
    result = replace(result, a=manifold.a, notes=tuple(notes), nonnegative=manifold.fed)
    deciding = manifold.deciding_part()
    if deciding.is_Number:
        return replace(result, always=_NAMES[int(deciding)])
    return replace(result, backward_when=sp.Gt(deciding, 0, evaluate=False))
