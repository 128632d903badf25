"""Check each of a model's claims."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from epilib.analysis.deadline import BRIEF, patience, time_left, time_limit, time_share, work_limit
from epilib.analysis.structure.faces import face_of
from epilib.analysis.structure.special_cases import special_cases
from epilib.audit.case import Case
from epilib.audit.kinds import (
    counts,
    force,
    global_stability,
    linear,
    matrices,
    polynomials,
    quoted,
    regions,
    reproduction,
    runs,
    steady,
    theorems,
    threshold,
)
from epilib.audit.readings import judged
from epilib.audit.second_check import second_check
from epilib.audit.subject import File
from epilib.audit.verdict import Audit, Verdict
from epilib.errors import EpilibError, ModelError
from epilib.model.model import Claim, Model

#: Seconds that all of a model's claims may take when the caller does not say.
AUDIT_TIMEOUT = 120.0
_THEOREMS = ("stable", "unstable", "globally_stable", "exists", "at_most_equilibria")
#: The work that the special cases of an undecided theorem may take.
_SPECIAL_WORK = 60_000_000

_ABOUT_FORMULAS: dict[str, Callable[[Case], Verdict]] = {
    "equilibrium": steady.equilibrium,
    "component": steady.component,
    "exists": counts.exists,
    "at_most_equilibria": counts.at_most_equilibria,
    "force_polynomial": force.force_polynomial,
    "r0": reproduction.r0,
    "sensitivity": threshold.sensitivity,
    "bifurcation": threshold.bifurcation,
    "equation": linear.equation,
    "identity": linear.identity,
    "matrix": matrices.matrix,
    "entry": matrices.entry,
    "polynomial": linear.polynomial,
    "coefficient": linear.coefficient,
    "eigenvalue": linear.eigenvalue,
    "routh": polynomials.routh,
    "hurwitz": polynomials.hurwitz,
    "conditions": polynomials.conditions,
    "stable": theorems.stable,
    "unstable": theorems.unstable,
    "globally_stable": global_stability.globally_stable,
    "lyapunov": global_stability.lyapunov,
    "implies": theorems.implies,
    "invariant": regions.invariant,
    "constant": regions.constant,
}
_ABOUT_NUMBERS: dict[str, Callable[[quoted.NumericCase], Verdict]] = {
    "value": quoted.value,
    "sensitivity": threshold.sensitivity_number,
    "bifurcation": threshold.bifurcation_at_values,
    "satisfied": quoted.satisfied_at_values,
    "reaches": runs.reaches,
    "stays": runs.stays,
    "peak": runs.extreme,
    "trough": runs.extreme,
    "trend": runs.trend,
}


def check(model: Model, *, timeout: float | None = AUDIT_TIMEOUT) -> Audit:
    """A verdict on each claim in the model file. At the time limit, what is still open is undecided.

    >>> import epilib
    >>> audit = epilib.check(epilib.parse('''
    ... equations: |
    ...   dS/dt = m - b*S*I - m*S
    ...   dI/dt = b*S*I - (g + m)*I
    ... claims:
    ...   - {id: r0, r0: b/g}
    ... '''))
    >>> audit["r0"].verdict, audit["r0"].comparisons[0].derived
    ('fails', b/(g + m))
    """
    with time_limit(timeout):
        return Audit(model, tuple(each_verdict(model)))


def each_verdict(model: Model) -> Iterator[Verdict]:
    file = File(model)
    for k, claim in enumerate(model.claims):
        with time_limit(time_share(len(model.claims) - k)):
            verdict = _checked_again(_verdict(file, claim))
            if verdict.verdict == "undecided" and claim.kind in _THEOREMS:
                verdict = _with_special_case(file, verdict, claim)
        yield verdict


def _checked_again(verdict: Verdict) -> Verdict:
    if verdict.verdict == "undecided":
        return verdict
    second = second_check(verdict)
    if second.conflict is not None:
        verdict = Verdict(
            verdict.model,
            verdict.claim,
            "undecided",
            second.conflict,
            rests_on=verdict.rests_on,
            setting=verdict.setting,
        )
    elif second.note:
        verdict = replace(verdict, reason=f"{verdict.reason} {second.note}")
    return replace(verdict, second_check=second)


def _with_special_case(file: File, verdict: Verdict, claim: Claim) -> Verdict:
    """Name the nearest simpler model of which the theorem is proved, if a brief search finds one."""
    if verdict.setting is None:
        return verdict
    model = verdict.setting.model
    with suppress(EpilibError), patience(BRIEF), work_limit(_SPECIAL_WORK):
        face = model.states if claim.kind == "at_most_equilibria" else face_of(model, claim.parts[claim.kind])
        for special in special_cases(model, face):
            if str(special) in verdict.reason:
                break
            fixed = {**claim.parts.get("set", {}), **dict.fromkeys(special.zero, sp.S.Zero)}
            simpler = replace(claim, parts={**claim.parts, "set": fixed})
            if _checked_again(_verdict(file, simpler)).verdict == "holds":
                return replace(verdict, reason=f"{verdict.reason} The claim is proved when {special}.")
    return verdict


def _verdict(file: File, claim: Claim) -> Verdict:
    if claim.kind == "unchecked" or not time_left():
        return Verdict(
            file.model, claim, "undecided", claim.parts.get("unchecked", "The time limit was reached.")
        )
    if claim.unclear:
        return Verdict(file.model, claim, "undecided", claim.unclear)
    verdict = _decided(file, claim)
    if verdict.verdict == "fails" and claim.doubtful:
        return Verdict(file.model, claim, "undecided", claim.doubtful)
    return verdict


def _decided(file: File, claim: Claim) -> Verdict:
    try:
        if claim.kind not in _ABOUT_FORMULAS or "is" in claim.parts or claim.parts.get("at_values"):
            case, judge = quoted.NumericCase(file, claim), _ABOUT_NUMBERS[claim.kind]
            verdict = judge(case)
            doubt = case.doubt(judge) if verdict.verdict == "fails" else ""
            return case.say(None, doubt) if doubt else verdict
        return judged(file, claim, _ABOUT_FORMULAS[claim.kind])
    except ModelError as error:
        raise ModelError(f"claim {claim.id!r}: {error}") from None
    except (EpilibError, ZeroDivisionError) as error:
        return Verdict(file.model, claim, "undecided", f"It was not checked: {error}.")
