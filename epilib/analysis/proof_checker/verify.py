"""The entry to the checker: a certificate by itself, or a result together with its certificate."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import sympy as sp

from epilib.analysis.certificate import Certificate
from epilib.analysis.proof_checker import eigenvalues
from epilib.analysis.proof_checker.arithmetic import Rejected, require
from epilib.analysis.proof_checker.claims import Statement, check_statement
from epilib.analysis.proof_checker.equations import Equations
from epilib.errors import ModelError
from epilib.model.model import Model


def verify(model: Model, certificate: Any) -> bool:
    """Whether a certificate proves what it states about the model.

    Given a verdict or a result of `stability` instead, whether its certificate proves just that: the same
    equilibrium and conclusion, with no further conditions or fixed values.

    >>> import epilib
    >>> model = epilib.parse("S' = L - b*S*I - m*S; I' = b*S*I - g*I")
    >>> result = epilib.stability(model, "S I")
    >>> epilib.verify(model, result.certificate), epilib.verify(model, result)
    (True, True)
    """
    return objection(model, certificate) is None


def objection(model: Model, proved: Any) -> str | None:
    """The first step of the proof that does not follow, or None if all do."""
    certificate = getattr(proved, "certificate", proved)
    if not isinstance(certificate, Certificate):
        raise ModelError(
            f"verify takes the `certificate` of a result that was proved, not {type(certificate).__name__}"
        )
    try:
        if proved is certificate:
            eigenvalues.check(Equations.of(model, certificate.reading), certificate)
        elif hasattr(proved, "claim"):
            check_statement(model, _claimed(proved), certificate)
        else:
            _check_stability(model, proved)
    except Rejected as rejection:
        return str(rejection)
    except LookupError as unknown:
        return f"the certificate names {unknown}, which is not in the model"
    return None


def _claimed(verdict: Any) -> Statement:
    """What a verdict's certificate has to show. With one, a claim fails only by being about nothing."""
    claim = verdict.claim
    require(verdict.verdict in ("holds", "fails"), "the verdict is decided")
    require(claim.kind in ("stable", "unstable"), "the claim is about local stability")
    setting = getattr(verdict, "setting", None)
    return Statement(
        conclusion=claim.kind if verdict.verdict == "holds" else "absent",
        positive=tuple(claim.parts[claim.kind]),
        when=tuple(claim.parts.get("when", ())),
        values=claim.parts.get("set", {}),
        totals=verdict.certificate.reading.totals if setting is None else setting.model.totals,
    )


def _check_stability(model: Model, result: Any) -> None:
    statement = Statement(result.verdict, result.positive, result.when, {}, result.totals)
    if result.verdict != "conditional":
        check_statement(model, statement, result.certificate)
        return
    numbers = {sp.Lt(t.name, 1): (t.states, t.in_states) for t in result.thresholds}
    below_one = tuple(numbers[c] for c in result.conditions if c in numbers)
    others = tuple(c for c in result.conditions if c not in numbers)
    stable = replace(statement, conclusion="stable", when=(*result.when, *others), below_one=below_one)
    check_statement(model, stable, result.certificate)
    # The result also says that each condition is needed. For an invasion number, the same theorem says so.
    invaders = [(invader.states, invader.number) for invader in result.certificate.invaders]
    require(all(number in invaders for number in below_one), "each invasion number is that of a block")
    for condition in others:
        require(result.converse is not None, f"it is unstable unless {condition}")
        opposite = condition.func(condition.rhs, condition.lhs)
        unstable = replace(statement, conclusion="unstable", when=(*result.when, opposite))
        check_statement(model, unstable, result.converse)
