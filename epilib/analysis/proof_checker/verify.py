"""The entry to the checker: a certificate by itself, or a result together with its certificate."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import sympy as sp

from epilib.analysis.certificate import Certificate
from epilib.analysis.global_certificate import DescentCertificate
from epilib.analysis.proof_checker import eigenvalues, global_proof
from epilib.analysis.proof_checker.arithmetic import Rejected, require
from epilib.analysis.proof_checker.claims import AnyCertificate, Statement, check_statement
from epilib.analysis.proof_checker.equations import Equations
from epilib.errors import ModelError
from epilib.model.model import Model


def verify(model: Model, certificate: Any) -> bool:
    """Whether a certificate proves what it states about the model.

    Given a verdict, or a result of `stability` or `global_stability`, whether its certificate proves just
    that: the same equilibrium and conclusion, with no further conditions or fixed values.

    >>> import epilib
    >>> model = epilib.parse("S' = L - b*S*I - m*S; I' = b*S*I - g*I")
    >>> result = epilib.stability(model, "S I")
    >>> epilib.verify(model, result.certificate), epilib.verify(model, result)
    (True, True)
    """
    return objection(model, certificate) is None


def certificate_of(result: Any) -> AnyCertificate | None:
    for holder in (result, getattr(result, "globally", None)):
        found = getattr(holder, "certificate", holder)
        if isinstance(found, AnyCertificate):
            return found
    return None


def objection(model: Model, proved: Any) -> str | None:
    """The first step of the proof that does not follow, or None if all do."""
    certificate = certificate_of(proved)
    if certificate is None:
        given = (
            f"a {type(proved).__name__} without one"
            if hasattr(proved, "certificate")
            else type(proved).__name__
        )
        raise ModelError(f"verify takes the `certificate` of a result that was proved, not {given}")
    try:
        if hasattr(proved, "claim"):
            check_statement(model, _claimed(proved), certificate)
        elif proved is not certificate:
            _check_result(model, proved, certificate)
        elif isinstance(certificate, Certificate):
            eigenvalues.check(Equations.of(model, certificate.reading), certificate, ())
        else:
            global_proof.check(model, certificate)
    except Rejected as rejection:
        return str(rejection)
    except LookupError as unknown:
        return f"the certificate names {unknown}, which is not in the model"
    return None


def _claimed(verdict: Any) -> Statement:
    """What a verdict's certificate has to show. With one, a claim fails only by being about nothing."""
    kind, parts = verdict.claim.kind, verdict.claim.parts
    require(verdict.verdict in ("holds", "fails"), "the verdict is decided")
    require(kind in ("stable", "unstable", "globally_stable", "lyapunov"), "the claim is about stability")
    statement = Statement(
        conclusion=kind if verdict.verdict == "holds" else "absent",
        positive=tuple(parts["point" if kind == "lyapunov" else kind]),
        when=tuple(parts.get("when", ())),
        values=parts.get("set", {}),
        totals=() if verdict.setting is None else verdict.setting.model.totals,
    )
    if kind == "lyapunov":
        return replace(statement, function=parts[kind], region=parts.get("region", ()))
    return statement


def _check_result(model: Model, result: Any, certificate: AnyCertificate) -> None:
    """A result of an analysis is about its own model, which may have had some parameters fixed."""
    ties = tuple(sp.Eq(p, value, evaluate=False) for p, value in result.model.fixed.items())
    statement = Statement(
        result.verdict, result.positive, (*ties, *result.when), {}, getattr(result, "totals", ())
    )
    if isinstance(certificate, DescentCertificate):
        require(result.verdict == "holds", "the result is that the function never rises")
        totals = result.model.totals
        function = replace(statement, conclusion="lyapunov", totals=totals, function=result.function)
        check_statement(model, replace(function, region=result.region), certificate)
    elif hasattr(result, "failure"):
        require(result.verdict in ("stable", "conditional"), "the result is that it is globally stable")
        numbers = {t.name: t.in_states for t in result.thresholds}
        conditions = (c.func(c.lhs.xreplace(numbers), c.rhs, evaluate=False) for c in result.conditions)
        when = (*statement.when, *conditions)
        check_statement(model, replace(statement, conclusion="globally_stable", when=when), certificate)
    elif result.verdict == "conditional":
        _check_conditional(model, result, statement)
    else:
        check_statement(model, statement, certificate)


def _check_conditional(model: Model, result: Any, statement: Statement) -> None:
    numbers = {sp.Lt(t.name, 1): (t.states, t.in_states) for t in result.thresholds}
    below_one = tuple(numbers[c] for c in result.conditions if c in numbers)
    others = tuple(c for c in result.conditions if c not in numbers)
    stable = replace(statement, conclusion="stable", when=(*statement.when, *others), below_one=below_one)
    check_statement(model, stable, result.certificate)
    # The result also says that each condition is needed. For an invasion number, the same theorem says so.
    invaders = [(invader.states, invader.number) for invader in result.certificate.invaders]
    require(all(number in invaders for number in below_one), "each invasion number is that of a block")
    for condition in others:
        require(result.converse is not None, f"it is unstable unless {condition}")
        opposite = condition.func(condition.rhs, condition.lhs)
        unstable = replace(statement, conclusion="unstable", when=(*statement.when, opposite))
        check_statement(model, unstable, result.converse)
