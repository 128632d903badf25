"""The prover takes every name as a positive constant. A claim that allows 0, or motion, is not judged so."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.setting.wording import quoted
from epilib.analysis.structure.faces import at_rest
from epilib.audit.case import Case, formulas_of, with_values
from epilib.model.model import Claim

#: Without a `point`, these are about the Jacobian at any state.
_AT_ANY_STATE = ("matrix", "entry", "polynomial", "coefficient", "eigenvalue")


def about_a_fixed_state(case: Case) -> str:
    """Why a claim that fixes a state gets no verdict."""
    positive = case.model.states if case.face is None else case.face
    for condition in case.when:
        if isinstance(condition, sp.Eq) and 0 in condition.args:
            absent = [x for x in positive if x in sp.Add.make_args(condition.lhs + condition.rhs)]
            if absent and set(sp.Add.make_args(condition.lhs + condition.rhs)) <= set(case.model.states):
                return f"States are positive here. For {quoted(absent[0])} at 0, name a `point` without it."
    if case.face is not None:
        return ""
    of_jacobian = case.claim.kind in _AT_ANY_STATE and case.main not in ("F", "V", "V_inverse", "K")
    for x in case.claim.parts.get("set", ()):
        named = case.claim.kind != "r0" and any(f.has(x) for f in formulas_of(case.claim))
        if x in case.model.states and (of_jacobian or named or case.claim.kind == "equation"):
            return f"`set` gives {quoted(x)} an initial value, which a claim about formulas does not use."
    return ""


def about_a_moving_point(case: Case) -> str:
    """The prover takes the time for one more parameter, and a point that depends on it is not at rest."""
    time, point = case.model.time, []
    if time is not None and case.claim.kind == "equilibrium":
        point = [*case.main.values(), *case.when]
    elif time is not None and case.face is not None:
        point = [rate for rate, _ in at_rest(case.model, case.face)]
    if any(f.has(time) for f in point):
        return f"The point depends on the time {quoted(time)}, and an equilibrium does not move."
    return ""


def at_the_edges(case: Case) -> Iterator[tuple[str, Claim]]:
    """The claim at each end that its own conditions let in, as `p <= 1` and `I >= 0` do."""
    # With R0 written out, as the model may have none to derive at an end.
    claim, ends = case.claim, list(_ends(case))
    corners = [{p: end} for p, end in ends]
    corners += [corner for side in (0, 1) if len(corner := {p: e for p, e in ends if e == side}) > 1]
    for corner in corners:
        parts = {**claim.parts, "set": {**claim.parts.get("set", {}), **corner}}
        yield " and ".join(f"${p} = {end}$" for p, end in corner.items()), replace(claim, parts=parts)
    if case.face is None and claim.kind in ("implies", "identity"):
        for x in case.model.states:
            if any(c.has(x) for c in case.when):
                parts = {key: with_values(part, {x: sp.S.Zero}) for key, part in claim.parts.items()}
                yield f"${x} = 0$", replace(claim, parts=parts)


def _ends(case: Case) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
    """Each parameter that the conditions allow to be 0, or to be 1 if it is part of a fraction."""
    shares = symbols_in(case.model.fractions)
    for condition in (*case.when, *case.model.assumptions):
        if not isinstance(condition, sp.Le | sp.Ge):
            continue
        low, high = condition.lts, condition.gts
        if low == 0 and high in case.model.parameters:
            yield high, low
        elif high == 1:
            factors = sp.Mul.make_args(low)
            yield from ((p, high) for p in factors if set(factors) <= set(shares))
