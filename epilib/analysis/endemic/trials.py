"""The equilibria at trial values of the parameters, counted exactly."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from epilib.analysis.deadline import check_time, work_limit
from epilib.analysis.formulas.specialised_models import with_numbers
from epilib.analysis.inequalities.decide import Assignment, admissible, satisfied
from epilib.analysis.inequalities.systems import Relation
from epilib.analysis.points import Points, points_on
from epilib.analysis.structure.faces import Face, faces
from epilib.errors import LimitReached, ModelError
from epilib.model.model import Model

#: The work that the equilibria at one set of values may take.
WORK = 60_000_000


def completed(model: Model, trial: Assignment, given: Sequence[Relation]) -> Assignment | None:
    """A value for each parameter, with 1 for any that the trial lacks, if they then meet the relations."""
    values = {p: trial.get(p, sp.S.One) for p in model.parameters}
    usable = all(value > 0 for value in values.values()) and satisfied([*admissible(model), *given], values)
    return values if usable else None


def points_at(model: Model, values: Assignment, face: Face | None = None) -> Points | None:
    """Those on one face or on all."""
    valued = replace(model, values=values, initial={})
    try:
        with work_limit(WORK):
            numbers = with_numbers(valued)
            return replace(points_on(numbers, faces(numbers) if face is None else [face]), model=valued)
    except (ModelError, LimitReached):
        check_time()
        return None


def certain(found: Points | None) -> float:
    """How many equilibria there certainly are."""
    if found is None:
        return 0
    return float("inf") if found.continuum and found.complete else sum(point.certified for point in found)
