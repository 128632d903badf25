"""Claims about when an equilibrium exists, and how many there are."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from epilib.analysis.equilibrium_count import more_than, never_more
from epilib.analysis.formulas.specialised_models import require_autonomous, with_numbers
from epilib.analysis.inequalities.decide import Assignment, satisfied
from epilib.analysis.inequalities.systems import opposite, relation
from epilib.analysis.points import points_on
from epilib.analysis.structure.faces import face_of
from epilib.audit.case import Case
from epilib.audit.domain import needs
from epilib.audit.kinds.theorems import necessary
from epilib.audit.verdict import Verdict
from epilib.errors import ModelError


def exists(case: Case) -> Verdict:
    require_autonomous(case.model)
    if any(c.has(*case.model.states) for c in case.when):
        return case.verdict("undecided", "The conditions for existence must be on the parameters alone.")
    enough = _exists_whenever(case)
    if enough.verdict == "fails" or not case.parts.get("exactly"):
        return enough
    needed = necessary(case, lambda _: (), face_of(case.model, case.main))
    if needed.verdict == "fails":
        return replace(needed, reason="It also exists where a condition is false.")
    if needed.verdict == "undecided":
        return case.verdict("undecided", "It was not settled whether the conditions are necessary.")
    return (
        replace(enough, reason="It exists just where the conditions hold.")
        if enough.verdict == "holds"
        else enough
    )


def _exists_whenever(case: Case) -> Verdict:
    face = face_of(case.model, case.main)
    for each in [e for e in case.subject.resting.equilibria if e.positive == face]:
        if each.formula is None or each.free or each.exists is None:
            continue
        # A squared factor has no part in the sign, but may vanish.
        conditions = [*each.exists, *needs(case, [1 / each.formula[x] for x in face])]
        conditions += needs(case, each.formula.values())
        answers = [case.solve([*case.given(), opposite(c)]) for c in conditions]
        if all(answer.impossible for answer in answers):
            return case.verdict("holds", "Its formula is positive wherever the conditions hold.")
        for condition, answer in zip(conditions, answers, strict=True):
            strict = case.solve([*case.given(), (relation(condition)[0], (-1,))]).example or answer.example
            if strict is not None and (values := _without(case, strict)):
                reason = "The conditions hold at the witness, and there is no such equilibrium there."
                return case.verdict("fails", reason, witness=case.witness(values), broken=(condition,))
    example = case.solve(case.given()).example
    if example is not None and (values := _without(case, example)):
        return case.verdict(
            "fails", "There is no such equilibrium at the witness.", witness=case.witness(values)
        )
    return case.verdict("undecided", "The equilibrium has no formula from which to tell.")


def _without(case: Case, example: Assignment) -> Assignment | None:
    """The values, completed, if it is certain that the face has no equilibrium at them."""
    model = case.subject.resting.model
    values = dict.fromkeys(model.parameters, sp.S.One) | example
    try:
        found = points_on(with_numbers(replace(model, values=values)), [face_of(model, case.main)])
    except ModelError:
        return None
    empty = found.complete and not found and not found.continuum
    return values if empty and satisfied(case.given(), values) else None


def at_most_equilibria(case: Case) -> Verdict:
    require_autonomous(case.model)
    if any(c.has(*case.model.states) for c in case.when):
        return case.verdict("undecided", "The conditions for a count must be on the parameters alone.")
    resting = case.subject.resting.model
    model = replace(resting, assumptions=(*resting.assumptions, *case.when))
    many = more_than(model, case.main, thorough=False)
    if many is None and never_more(model, case.main):
        reason = "Every face was solved, for special parameters too, and together they hold no more."
        return case.verdict("holds", reason)
    if (many := many or more_than(model, case.main, thorough=True)) is None:
        return case.verdict(
            "undecided", "No such bound was proved, and no parameters were found that give more."
        )
    values, found = many
    count = "infinitely many" if found.continuum else len(found)
    return case.verdict(
        "fails", f"There are {count} equilibria at the witness.", witness=case.witness(values), points=found
    )
