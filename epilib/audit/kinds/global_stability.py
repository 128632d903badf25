"""Claims about solutions that start far from an equilibrium."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from epilib.analysis.formulas.specialised_models import require_autonomous
from epilib.analysis.global_certificate import star
from epilib.analysis.global_stability.lyapunov import judge_lyapunov
from epilib.analysis.global_stability.point import lasting_totals
from epilib.analysis.global_stability.verdict import decide_global
from epilib.analysis.inequalities.systems import relation
from epilib.analysis.structure.faces import face_of
from epilib.analysis.witness import Witness
from epilib.audit.case import Case
from epilib.audit.kinds.theorems import stable
from epilib.audit.verdict import Verdict
from epilib.model.notation.printer import formula_text


def _completed(case: Case, witness: Witness | None) -> Witness | None:
    return witness and replace(witness, parameters=case.completed(witness.parameters))


def globally_stable(case: Case) -> Verdict:
    require_autonomous(case.model)
    if case.possible(case.given()).impossible:
        return case.verdict("fails", "No such equilibrium exists under the claim's conditions.")
    found = decide_global(case.model, face_of(case.model, case.main), case.when)
    if found.holds:
        reason = (
            "Wherever it exists and the conditions hold, it is stable, and every solution that starts with "
            "all states positive tends to it. That it exists is a claim of its own."
        )
        return case.verdict("holds", reason, certificate=found.certificate, globally=found)
    if found.witness:
        there = "it is unstable" if found.failure == "unstable" else "there is a second equilibrium"
        found = replace(found, witness=_completed(case, found.witness))
        reason = f"The conditions hold at the witness, and {there} there."
        return case.verdict("fails", reason, witness=found.witness, globally=found)
    # What is not stable nearby is not stable from afar.
    local = stable(case)
    if local.verdict == "fails":
        return local
    nearby = " It is proved to be locally stable." if local.verdict == "holds" else ""
    if local.instead and local.instead.searched and not case.when:
        nearby += f" None of the {local.instead.searched:,} equilibria that were searched is unstable."
    return case.verdict("undecided", f"No proof and no counterexample was found: {found.reason}.{nearby}")


def lyapunov(case: Case) -> Verdict:
    assert case.face is not None
    if case.possible(case.given()).impossible:
        return case.verdict("fails", "No such equilibrium exists under the claim's conditions.")
    region = case.parts.get("region", ())
    found = judge_lyapunov(case.model, case.main, case.face, case.when, region)
    found = replace(found, witness=_completed(case, found.witness))
    reasons = {
        "holds": "Its derivative along a solution is never positive.",
        "fails": "Its derivative along a solution is positive at the witness.",
        "undecided": "Its derivative was neither proved never to be positive nor seen to be.",
    }
    if not region and (starting := [t for t in case.model.totals if t not in lasting_totals(case.model)]):
        bound = formula_text(sp.Le(*starting[0].args, evaluate=False))
        reasons["undecided"] += f" If it is meant where {bound}, state that under `region`."
    if found.verdict == "holds" and region:
        # The premises name the equilibrium by the states, so a state of the region needs other names.
        moving = {x: sp.Symbol(f"{x.name}@region") for x in case.model.states}
        resting = {star(x): case.there(x) for x in case.model.states}
        inside = map(relation, (*region, *lasting_totals(case.model)))
        case.also += [(f.xreplace(moving).xreplace(resting), signs) for f, signs in inside]
    return case.verdict(found.verdict, reasons[found.verdict], witness=found.witness, globally=found)
