"""Claims about when an equilibrium exists, and how many there are."""

from __future__ import annotations

from dataclasses import replace

from epilib.analysis import endemic
from epilib.analysis.endemic import Finding
from epilib.analysis.equilibrium_count import at_most
from epilib.analysis.formulas.specialised_models import require_autonomous
from epilib.analysis.structure.faces import face_of
from epilib.audit.case import Case
from epilib.audit.kinds.theorems import necessary
from epilib.audit.verdict import Verdict

_NEEDED = {
    "holds": "It exists nowhere else.",
    "fails": "It also exists where a condition is false.",
    "undecided": "It was not settled whether the conditions are necessary.",
}


def exists(case: Case) -> Verdict:
    require_autonomous(case.model)
    model, face = case.subject.resting.model, face_of(case.model, case.main)
    verdicts = [_judged(case, endemic.exists(model, face, case.when))]
    if verdicts[0].verdict == "fails" or any(c.has(*model.states) for c in case.when):
        return verdicts[0]
    if case.parts.get("unique"):
        verdicts.append(_judged(case, endemic.unique(model, face, case.when)))
    if case.parts.get("exactly"):
        needed = necessary(case, lambda _: (), face)
        verdicts.append(replace(needed, reason=_NEEDED[needed.verdict]))
    for outcome in ("fails", "undecided"):
        for verdict in verdicts:
            if verdict.verdict == outcome:
                return verdict
    return replace(verdicts[0], reason=" ".join(verdict.reason for verdict in verdicts))


def at_most_equilibria(case: Case) -> Verdict:
    return _judged(case, at_most(case.subject.resting.model, case.main, case.when))


def _judged(case: Case, finding: Finding) -> Verdict:
    witness = None if finding.witness is None else case.witness(finding.witness.parameters)
    return case.verdict(
        finding.verdict, finding.reason, witness=witness, broken=finding.broken, points=finding.points
    )
