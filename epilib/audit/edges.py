"""The prover takes parameters and states as positive. A claim that speaks of 0 must not be judged so."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from epilib.analysis.setting.wording import quoted
from epilib.audit.case import Case, formulas_of, with_values
from epilib.model.model import Claim

#: Without a `point`, these are about the Jacobian at any state.
_OF_THE_JACOBIAN = ("matrix", "entry", "polynomial", "coefficient", "eigenvalue")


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
    of_jacobian = case.claim.kind in _OF_THE_JACOBIAN and case.main not in ("F", "V", "V_inverse", "K")
    for x in case.claim.parts.get("set", ()):
        named = case.claim.kind != "r0" and any(f.has(x) for f in formulas_of(case.claim))
        if x in case.model.states and (of_jacobian or named or case.claim.kind == "equation"):
            return f"`set` gives {quoted(x)} an initial value, which a claim about formulas does not use."
    return ""


def at_the_edges(case: Case) -> Iterator[tuple[str, Claim]]:
    """The claim at each end that its own conditions let in, as `p <= 1` and `I >= 0` do."""
    claim = case.stated
    for condition in (*case.when, *case.model.assumptions):
        if not isinstance(condition, sp.Le | sp.Ge):
            continue
        low, high = condition.lts, condition.gts
        p, edge = (high, low) if low == 0 else (low, high)
        if p in case.model.parameters and (low == 0 or (high == 1 and p in case.model.fractions)):
            parts = {**claim.parts, "set": {**claim.parts.get("set", {}), p: edge}}
            yield f"${p} = {edge}$", replace(claim, parts=parts)
    if case.face is None and claim.kind in ("implies", "identity"):
        for x in case.model.states:
            if any(c.has(x) for c in case.when):
                parts = {key: with_values(part, {x: sp.S.Zero}) for key, part in claim.parts.items()}
                yield f"${x} = 0$", replace(claim, parts=parts)
