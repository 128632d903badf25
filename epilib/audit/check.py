"""Check each of a model's claims."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from epilib.analysis.deadline import time_left, time_limit, time_share
from epilib.audit import linear, quoted, reproduction, steady, theorems
from epilib.audit.case import Case, Subject
from epilib.audit.verdict import Audit, Verdict
from epilib.errors import EpilibError, ModelError
from epilib.model.model import Claim, Model

#: Seconds that all of a model's claims may take when the caller does not say.
AUDIT_TIMEOUT = 120.0

_ABOUT_FORMULAS: dict[str, Callable[[Case], Verdict]] = {
    "equilibrium": steady.equilibrium,
    "component": steady.component,
    "exists": steady.exists,
    "at_most_equilibria": steady.at_most_equilibria,
    "r0": reproduction.r0,
    "equation": linear.equation,
    "identity": linear.identity,
    "matrix": linear.matrix,
    "entry": linear.entry,
    "polynomial": linear.polynomial,
    "coefficient": linear.coefficient,
    "eigenvalue": linear.eigenvalue,
    "routh": linear.routh,
    "hurwitz": linear.hurwitz,
    "conditions": linear.conditions,
    "stable": theorems.stable,
    "unstable": theorems.unstable,
    "implies": theorems.implies,
    "invariant": theorems.invariant,
    "constant": theorems.constant,
}
_ABOUT_NUMBERS: dict[str, Callable[[quoted.NumericCase], Verdict]] = {
    "value": quoted.value,
    "satisfied": quoted.satisfied_at_values,
    "reaches": quoted.reaches,
    "stays": quoted.stays,
    "peak": quoted.extreme,
    "trough": quoted.extreme,
    "trend": quoted.trend,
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
    subject = Subject(model)
    for k, claim in enumerate(model.claims):
        with time_limit(time_share(len(model.claims) - k)):
            verdict = _verdict(subject, claim)
        yield verdict


def _verdict(subject: Subject, claim: Claim) -> Verdict:
    if claim.kind == "unchecked" or not time_left():
        return Verdict(
            subject.model, claim, "undecided", claim.parts.get("unchecked", "The time limit was reached.")
        )
    try:
        if claim.kind in _ABOUT_NUMBERS:
            return _ABOUT_NUMBERS[claim.kind](quoted.NumericCase(subject, claim))
        return _ABOUT_FORMULAS[claim.kind](Case(subject, claim))
    except ModelError as error:
        raise ModelError(f"claim {claim.id!r}: {error}") from None
    except (EpilibError, ZeroDivisionError) as error:
        return Verdict(subject.model, claim, "undecided", f"It was not checked: {error}.")
