"""Claims for all parameters: stability, implications and invariant regions."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.deadline import time_left, time_limit, time_share
from epilib.analysis.formulas.shorthand import size
from epilib.analysis.formulas.specialised_models import require_autonomous
from epilib.analysis.inequalities.decide import identical, satisfied
from epilib.analysis.inequalities.systems import Relation, opposite, relation
from epilib.analysis.stability.certificate_search import CertificateSearch
from epilib.analysis.stability.verdict import QUICK, THOROUGH, Stability, certified, decide
from epilib.analysis.stability.witness_search import find_point, past_the_edge
from epilib.analysis.structure.faces import Face, face_of
from epilib.analysis.structure.nonnegative_states import can_go_negative
from epilib.analysis.witness import Witness
from epilib.audit.case import Case
from epilib.audit.compare import compared, simplified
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
    return replace(witness, parameters=witness.parameters | case.fixed)


def stable(case: Case) -> Verdict:
    require_autonomous(case.model)
    case.face = face = face_of(case.model, case.main)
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
        verdict = case.unless_vacuous(case.verdict("holds", reason + within, certificate=result.certificate))
        return replace(verdict, instead=general) if verdict.verdict == "fails" else verdict
    if result.verdict == "absent":
        reason = "No such equilibrium exists under the claim's conditions."
        return case.verdict("fails", reason, certificate=result.certificate, instead=general)
    if result.witness is not None:
        reason = "The conditions hold at the witness, and an eigenvalue there has a positive real part."
        verdict = case.verdict("fails", reason, witness=_completed(case, result.witness), instead=general)
        return case.unless_unsized(verdict, case.when)
    reason = result.reason or "the conditions were not shown to imply the true ones"
    return case.verdict("undecided", f"No proof and no counterexample was found: {reason}.", instead=general)


def _under_conditions(case: Case, general: Stability) -> Stability:
    """The result under the claim's conditions, from the general one where that settles it."""
    if general.verdict == "stable" or (
        general.verdict == "conditional" and _conditions_follow(case, general)
    ):
        return replace(general, verdict="stable")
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


def _conditions_follow(case: Case, general: Stability) -> bool:
    """Whether the claim states the true conditions, perhaps with a stricter number: no search is needed."""
    numbers = {t.name: t.formula for t in general.thresholds}
    if None in numbers.values():
        return False

    def follows(needed: sp.Expr, stated: sp.Expr, strict: bool) -> bool:
        gap = sp.S((needed - stated).xreplace(dict.fromkeys(symbols_in([needed, stated]), sp.S.One)))
        gap = sp.expand(gap) if gap.is_number else gap
        return bool(
            gap.is_Rational and (gap > 0 or (strict and gap == 0)) and identical(needed, stated + gap)
        )

    stated = [
        (f * signs[0], len(signs) == 1)
        for f, signs in map(relation, case.when)
        if set(signs) - {0} in ({1}, {-1})
    ]
    needed = [f.xreplace(numbers) * signs[0] for f, signs in map(relation, general.conditions)]
    return all(any(follows(f, *g) for g in stated) for f in needed)


def unstable(case: Case) -> Verdict:
    require_autonomous(case.model)
    case.face = face = face_of(case.model, case.main)
    prover = CertificateSearch(case.model, face, case.when)
    witness = find_point(prover, prover.blocks, prover.charts(), QUICK, stable=True)
    if witness is None and (certificate := certified(prover, prover.blocks, stable=False)):
        reason = "An eigenvalue has a positive real part wherever it exists and the conditions hold."
        return case.unless_vacuous(case.verdict("holds", reason, certificate=certificate))
    if witness := witness or find_point(prover, prover.blocks, prover.charts(), THOROUGH, stable=True):
        reason = "The conditions hold at the witness, and the equilibrium there is stable."
        return case.unless_unsized(
            case.verdict("fails", reason, witness=_completed(case, witness)), case.when
        )
    return case.verdict("undecided", f"No proof and no counterexample was found: {prover.reason}.")


def implies(case: Case) -> Verdict:
    directions = [(case.when, case.main, "The conditions hold at the witness, and the conclusion does not.")]
    if case.parts.get("exactly"):
        directions.append(
            (case.main, case.when, "The conclusion holds at the witness, and a condition does not.")
        )
    settled = True
    for premises, conclusions, reason in directions:
        for conclusion in conclusions:
            formula, signs = opposite(conclusion)
            answer = case.solve([*case.given(premises), (case.there(formula), signs)])
            if answer.example is not None:
                values = dict.fromkeys(symbols_in([conclusion]), sp.S.One) | answer.example
                values = {x: v for x, v in values.items() if case.there(x) != 0}
                return case.verdict("fails", reason, witness=case.witness(values), broken=(conclusion,))
            settled &= answer.impossible
    if not settled:
        return case.verdict("undecided", "No proof and no counterexample was found.")
    return case.unless_vacuous(case.verdict("holds", "It is proved wherever the conditions hold."))


def _rate_of(case: Case, formula: sp.Expr) -> sp.Expr:
    return simplified(sp.Add(*(formula.diff(x) * f for x, f in case.model.rhs.items())), case.model)


def constant(case: Case) -> Verdict:
    verdict = compared(case, [("its derivative in time", sp.S.Zero, _rate_of(case, case.main))], "0")
    if verdict.verdict == "holds":
        return replace(verdict, reason="Its derivative in time is identically 0.")
    return replace(verdict, reason="Its derivative in time is not 0.") if verdict.witness else verdict


def invariant(case: Case) -> Verdict:
    """A region with flat sides is never left when the flow points outwards on none of them."""
    states = case.model.states
    sides = [
        side * f
        for f, signs in map(relation, case.main)
        for side in ((1, -1) if signs == (0,) else signs[:1])
    ]
    inside: list[Relation] = [*case.given(), *((g, (1, 0)) for g in sides)]
    settled = all(not g.diff(x).has(*states) for g in sides for x in states)
    for k, g in enumerate(sides):
        rate = _rate_of(case, g)
        answer = case.solve(
            [
                *inside[: len(inside) - len(sides)],
                (g, (0,)),
                *((h, (1, 0)) for h in sides[:k] + sides[k + 1 :]),
                (rate, (-1,)),
            ]
        )
        if answer.example is not None:
            values = dict.fromkeys([*states, *symbols_in([rate])], sp.S.One) | answer.example
            reason = "The witness is on the region's edge, and the flow there points out of it."
            return case.verdict(
                "fails", reason, witness=case.witness(values), broken=(sp.Ge(rate, 0, evaluate=False),)
            )
        settled &= answer.impossible
    for state in states:
        if can_go_negative(case.model, state).impossible:
            continue
        rate = case.model.rhs[state].xreplace({state: 0})
        answer = case.solve([*((f.xreplace({state: 0}), signs) for f, signs in inside), (rate, (-1,))])
        if answer.example is not None:
            values = dict.fromkeys(states, sp.S.One) | answer.example | {state: sp.S.Zero}
            reason = f"At the witness {state} is 0 and falling."
            return case.verdict(
                "fails", reason, witness=case.witness(values), broken=(sp.Ge(rate, 0, evaluate=False),)
            )
        settled &= answer.impossible
    if not settled or case.solve(inside, tidy=False).example is None:
        return case.verdict(
            "undecided", "No proof was found, and no point at which the flow leaves the region."
        )
    return case.verdict("holds", "On every side of the region the flow points inwards or along it.")
