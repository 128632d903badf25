"""Claims for all parameters: stability and implications."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.deadline import time_left, time_limit, time_share
from epilib.analysis.endemic.finding import undecided
from epilib.analysis.endemic.necessity import opposed
from epilib.analysis.formulas.shorthand import size
from epilib.analysis.formulas.specialised_models import require_autonomous, with_values_in
from epilib.analysis.formulas.terms import undefined, zeroed
from epilib.analysis.inequalities.decide import Answer, satisfied
from epilib.analysis.inequalities.systems import Relation, opposite, relation
from epilib.analysis.proof_checker.verify import verify
from epilib.analysis.stability.certificate_search import CertificateSearch
from epilib.analysis.stability.verdict import QUICK, THOROUGH, Stability, certified, decide
from epilib.analysis.stability.witness_search import find_point, past_the_edge
from epilib.analysis.structure.faces import Face, absent, face_of
from epilib.analysis.structure.premises import conserved
from epilib.analysis.structure.premises import premises as premises_on
from epilib.analysis.witness import Witness
from epilib.audit.case import Case
from epilib.audit.domain import first_gap, needs, not_real
from epilib.audit.verdict import Verdict


def _in_general(case: Case, face: Face) -> Stability:
    """What is true of the equilibrium, without the claim's conditions."""
    key = ("stability", face)
    if key not in case.subject.memory:
        with time_limit(time_share(2)):
            same = [e for e in case.subject.equilibria if e.positive == face and not e.only_when]
            case.subject.memory[key] = decide(case.model, face, (), same[0] if len(same) == 1 else None)
    return case.subject.memory[key]


def _completed(case: Case, witness: Witness) -> Witness:
    return replace(witness, parameters=case.completed(witness.parameters))


def stable(case: Case) -> Verdict:
    require_autonomous(case.model)
    face = face_of(case.model, case.main)
    general = _in_general(case, face)
    if general.verdict == "absent":
        return case.verdict(
            "fails", "No equilibrium has just these states positive.", certificate=general.certificate
        )
    result = _under_conditions(case, general) if case.when else general
    if result.verdict == "stable":
        reason = "Every eigenvalue has a negative real part wherever it exists and the conditions hold."
        within = (
            " Stability is judged within the conserved totals."
            if CertificateSearch(case.model, face, ()).zero_roots
            else ""
        )
        if case.possible(case.given()).impossible:
            reason = "No such equilibrium exists under the claim's conditions."
            return case.verdict("fails", reason, instead=general)
        return case.verdict("holds", reason + within, certificate=result.certificate)
    if result.verdict == "absent":
        reason = "No such equilibrium exists under the claim's conditions."
        return case.verdict("fails", reason, certificate=result.certificate, instead=general)
    if result.witness is not None:
        reason = "The conditions hold at the witness, and an eigenvalue there has a positive real part."
        return case.verdict("fails", reason, witness=_completed(case, result.witness), instead=general)
    reason = result.reason or "the conditions were not shown to imply the true ones"
    return case.verdict("undecided", f"No proof and no counterexample was found: {reason}.", instead=general)


def _under_conditions(case: Case, general: Stability) -> Stability:
    """The result under the claim's conditions, from the general one where that settles it."""
    if general.verdict == "stable":
        return general
    # No search is needed if the checker sees that the claim's conditions give the true ones.
    narrowed = replace(general, verdict="stable", when=case.when, conditions=())
    if general.verdict == "conditional" and verify(case.model, narrowed):
        return narrowed
    known = general.witness
    if known and known.polynomial and satisfied(case.given(), known.parameters | known.state):
        return general
    # A long root in the conditions leaves no chart to search.
    rooted = any(p.exp == sp.S.Half and size(p) > 40 for c in case.when for p in c.atoms(sp.Pow))
    edge = partial(past_the_edge, CertificateSearch(case.model, general.positive, ()), case.given())
    if known and rooted and (witness := edge()):
        return replace(general, witness=witness)
    with time_limit(0.8 * time_left()):
        result = decide(case.model, general.positive, case.when, explain=False)
    if known and not rooted and result.verdict == "undecided" and (witness := edge()):
        return replace(general, witness=witness)
    return result


def unstable(case: Case) -> Verdict:
    require_autonomous(case.model)
    face = face_of(case.model, case.main)
    prover = CertificateSearch(case.model, face, case.when)
    witness = find_point(prover, prover.blocks, prover.charts(), QUICK, stable=True)
    if witness is None and (certificate := certified(prover, prover.blocks, stable=False)):
        reason = "An eigenvalue has a positive real part wherever it exists and the conditions hold."
        return case.verdict("holds", reason, certificate=certificate)
    if witness := witness or find_point(prover, prover.blocks, prover.charts(), THOROUGH, stable=True):
        reason = "The conditions hold at the witness, and the equilibrium there is stable."
        return case.verdict("fails", reason, witness=_completed(case, witness))
    return case.verdict("undecided", f"No proof and no counterexample was found: {prover.reason}.")


def implies(case: Case) -> Verdict:
    verdict = _follow(
        case, case.when, case.main, "The conditions hold at the witness, and the conclusion does not."
    )
    if verdict.verdict == "fails" or not case.parts.get("exactly"):
        return verdict
    converse = necessary(case, lambda each: each.main)
    return verdict if converse.verdict == "holds" else converse


def necessary(case: Case, premises: Callable[[Case], Sequence[sp.Rel]], face: Face | None = None) -> Verdict:
    """Whether the claim's conditions follow from some premises, with its equations and without them."""
    reason = "The conclusion holds at the witness, and a condition does not."
    verdicts = [_follow(case, premises(case), case.parts.get("when", ()), reason, face)]
    if (wider := case.without_conditions()).fixed != case.fixed:
        conditions = [with_values_in(c, wider.fixed) for c in case.claim.parts["when"]]
        verdicts.append(_follow(wider, premises(wider), conditions, reason, face))
    return min(verdicts, key=lambda v: ("fails", "undecided", "holds").index(v.verdict))


def _follow(
    case: Case,
    premises: Sequence[sp.Rel],
    conclusions: Sequence[sp.Rel],
    reason: str,
    face: Face | None = None,
) -> Verdict:
    face = case.face if face is None else face
    zero = [] if face is None else absent(case.model, face)
    starts = () if face is None else case.setting.starting_totals(face)
    given = case.given([*premises, *starts], face)
    unsettled, searched = False, 0
    for conclusion in conclusions:
        formula, signs = opposite(conclusion)
        answer, count = _opposed(case, given, (zeroed(formula, zero), signs), face)
        searched += count
        if answer.example is not None:
            values = dict.fromkeys(symbols_in([conclusion]), sp.S.One) | answer.example
            witness = case.witness({x: v for x, v in values.items() if x not in zero}, face)
            return case.verdict("fails", reason, witness=witness, broken=(conclusion,))
        unsettled = unsettled or not answer.impossible or undefined(zeroed(formula, zero))
    if gap := first_gap(case, needs(case, [zeroed(relation(c)[0], zero) for c in conclusions]), given):
        return not_real(case, gap, "the conclusion")
    if unsettled:
        return case.verdict("undecided", undecided(searched).reason)
    return case.verdict("holds", "It is proved wherever the conditions hold.")


def _opposed(case: Case, given: list[Relation], denial: Relation, face: Face | None) -> tuple[Answer, int]:
    """Whether the premises allow the denial, and how many equilibria were looked at in search of it."""
    if face is None or case.free or any(total.size is None for total in conserved(case.model)):
        return case.solve([*given, denial]), 0
    at_rest = premises_on(case.model, face, ())
    return opposed(case.subject.resting.model, face, [r for r in given if r not in at_rest], denial)
