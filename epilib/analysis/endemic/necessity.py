"""What must be true wherever an equilibrium exists, such as that R0 > 1."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

import sympy as sp

from epilib.analysis.deadline import check_time, work_limit
from epilib.analysis.endemic.finding import Finding, undecided
from epilib.analysis.endemic.threshold import above, attempt, denies_above, gains
from epilib.analysis.formulas.specialised_models import rate_parameters
from epilib.analysis.formulas.terms import zeroed
from epilib.analysis.inequalities.decide import Answer, solve
from epilib.analysis.inequalities.systems import Relation, opposite, relation
from epilib.analysis.solvers.force_curve import Curve, forces_first
from epilib.analysis.structure.faces import Face, absent
from epilib.analysis.structure.premises import premises
from epilib.analysis.witness import Witness
from epilib.errors import LimitReached
from epilib.model.model import Model

#: Generations of the search along the forces, before and after the search for a proof.
QUICK, THOROUGH = 60, 300
#: The work that may be spent on the equations as they stand, before and after that search.
FIRST_WORK, WORK = 8_000_000, 100_000_000


def follows(model: Model, face: Face, when: Sequence[sp.Rel], conclusions: Sequence[sp.Rel]) -> Finding:
    """Whether the conclusions hold at every equilibrium with just these states positive where `when` does.

    A proof passes over any point at which a conclusion has no real value.

    >>> import epilib
    >>> model = epilib.parse("S' = L - b*S*I - m*S; I' = b*S*I - g*I")
    >>> follows(model, model.states, (), model.condition("b*L > g*m")).verdict
    'holds'
    """
    given = _there(model, face, list(map(relation, when)))
    searched, settled = 0, True
    for conclusion in conclusions:
        answer, count = opposed(model, face, given, *_there(model, face, [opposite(conclusion)]))
        if answer.example is not None:
            reason = "The equilibrium exists at the witness, and the conclusion is false there."
            return Finding("fails", reason, Witness.of(model, answer.example, face), (conclusion,))
        searched, settled = searched + count, settled and answer.impossible
    if not settled:
        return undecided(searched)
    return Finding("holds", "It is proved wherever the equilibrium exists and the conditions hold.")


def opposed(model: Model, face: Face, given: list[Relation], denial: Relation) -> tuple[Answer, int]:
    """Whether an equilibrium can meet the relations, and how many were looked at in search of one."""
    relations = [*given, denial]
    needed = [] if denial[0].has(*model.states) else [g for g in gains(model, face, given) if g.necessary]
    if any(denies_above(gain, *denial) for gain in needed):
        return Answer(impossible=True), 0
    if not forces_first(model, face) and _settles(
        answer := _as_they_stand(model, face, relations, FIRST_WORK)
    ):
        return answer, 0
    curve = Curve.of(model, face, relations)
    if curve and (values := curve.example(QUICK)):
        return Answer(values), 0
    for gain in needed:
        if all(attempt(model, [*gain.given, case, denial]).impossible for case in above(gain)):
            return Answer(impossible=True), 0
    answer = _as_they_stand(model, face, relations, WORK if curve else inf)
    if curve is None or _settles(answer):
        return answer, 0
    return Answer(curve.example(THOROUGH)), curve.reached


def _settles(answer: Answer) -> bool:
    return answer.impossible or answer.example is not None


def example(model: Model, face: Face, when: Sequence[sp.Rel] = ()) -> Witness | None:
    """Exact parameters that meet the conditions, with an equilibrium on the face. The work is bounded."""
    given = _there(model, face, list(map(relation, when)))
    values = None if forces_first(model, face) else _as_they_stand(model, face, given, FIRST_WORK).example
    if values is None:
        curve = Curve.of(model, face, given)
        values = curve.example(QUICK) if curve else _as_they_stand(model, face, given, WORK).example
    return None if values is None else Witness.of(model, values, face)


def _there(model: Model, face: Face, relations: list[Relation]) -> list[Relation]:
    return [(zeroed(formula, absent(model, face)), signs) for formula, signs in relations]


def _as_they_stand(model: Model, face: Face, relations: list[Relation], work: float) -> Answer:
    try:
        with work_limit(work):
            return solve([*premises(model, face, ()), *relations], [*face, *rate_parameters(model)])
    except LimitReached:
        check_time()
        return Answer()
