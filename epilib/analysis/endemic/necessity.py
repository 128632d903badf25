"""What must be true wherever an equilibrium exists, such as that R0 > 1."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from epilib.analysis.deadline import check_time, is_brief, work_limit
from epilib.analysis.endemic.finding import Finding, undecided
from epilib.analysis.endemic.threshold import above, attempt, gains
from epilib.analysis.formulas.specialised_models import rate_parameters
from epilib.analysis.formulas.terms import zeroed
from epilib.analysis.inequalities.decide import Answer, Assignment, solve
from epilib.analysis.inequalities.systems import Relation, opposite, relation
from epilib.analysis.solvers.force_curve import Curve
from epilib.analysis.solvers.force_gain import Gain
from epilib.analysis.structure.faces import Face, absent
from epilib.analysis.structure.premises import fixed_totals, premises
from epilib.analysis.witness import Witness
from epilib.errors import LimitReached
from epilib.model.model import Model

#: Generations of the brief and of the long search along the forces.
BRIEF, LONG = 60, 300
#: The work that a brief search may spend on the equations as they stand.
WORK = 60_000_000


def follows(model: Model, face: Face, when: Sequence[sp.Rel], conclusions: Sequence[sp.Rel]) -> Finding:
    """Whether the conclusions hold at every equilibrium with just these states positive where `when` does.

    >>> import epilib
    >>> model = epilib.parse("S' = L - b*S*I - m*S; I' = b*S*I - g*I")
    >>> follows(model, model.states, (), model.condition("b*L > g*m")).verdict
    'holds'
    """
    given = _there(model, face, list(map(relation, when)))
    maps, searched, settled, by_forces = gains(model, face, given), 0, True, True
    for conclusion in conclusions:
        (denied,) = _there(model, face, [opposite(conclusion)])
        if _by_forces(model, maps, given, denied):
            continue
        by_forces = False
        answer, count = _settled(model, face, [*given, denied])
        if answer.example is not None:
            reason = "The equilibrium exists at the witness, and the conclusion is false there."
            return Finding("fails", reason, Witness.of(model, answer.example, face), (conclusion,))
        searched, settled = searched + count, settled and answer.impossible
    if not settled:
        return undecided(searched)
    if by_forces and conclusions:
        reason = (
            "A force of infection is multiplied by less than a vanishing one is. "
            "So it can reproduce itself only above the threshold, and there the conclusion holds."
        )
        return Finding("holds", reason)
    return Finding("holds", "It is proved wherever the equilibrium exists and the conditions hold.")


def example(model: Model, face: Face, when: Sequence[sp.Rel] = ()) -> Witness | None:
    """Exact parameters that meet the conditions, with an equilibrium on the face. The work is bounded."""
    given = _there(model, face, list(map(relation, when)))
    curve = Curve.of(model, face, fixed_totals(model), given)
    values = curve.example(BRIEF) if curve else _as_they_stand(model, face, given, WORK).example
    return None if values is None else Witness.of(model, values, face)


def _there(model: Model, face: Face, relations: list[Relation]) -> list[Relation]:
    return [(zeroed(formula, absent(model, face)), signs) for formula, signs in relations]


def _by_forces(model: Model, maps: list[Gain], given: list[Relation], denied: Relation) -> bool:
    """Whether the threshold must be passed, and that rules out the denial."""
    formula, signs = denied
    if formula.has(*model.states):
        return False
    usable = [gain for gain in maps if gain.necessary]
    sides = [side for side in (1, -1) if side not in signs]
    if any(gain.is_threshold(side * formula) for gain in usable for side in sides):
        return True
    return any(
        all(attempt(model, [*gain.given, case, denied]).impossible for case in above(gain)) for gain in usable
    )


def _settled(model: Model, face: Face, relations: list[Relation]) -> tuple[Answer, int]:
    """Whether an equilibrium can meet the relations, and how many were looked at in the search for one."""
    curve = Curve.of(model, face, fixed_totals(model), relations)
    values: Assignment | None = None if curve is None else curve.example(BRIEF)
    if values is not None:
        return Answer(values), 0
    answer = _as_they_stand(model, face, relations, WORK if curve or is_brief() else float("inf"))
    if curve and not answer.impossible and answer.example is None and not is_brief():
        answer = Answer(curve.example(LONG))
    return answer, 0 if curve is None else curve.reached


def _as_they_stand(model: Model, face: Face, relations: list[Relation], work: float) -> Answer:
    try:
        with work_limit(work):
            return solve([*premises(model, face, ()), *relations], [*face, *rate_parameters(model)])
    except LimitReached:
        check_time()
        return Answer()
