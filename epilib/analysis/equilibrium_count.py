"""How many nonnegative equilibria a model can have: an upper bound, and parameters that give many."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, combinations, islice
from math import comb

import sympy as sp

from epilib.analysis.deadline import check_time, time_limit, time_share
from epilib.analysis.endemic.finding import Finding, undecided
from epilib.analysis.endemic.necessity import example
from epilib.analysis.endemic.trials import certain, completed, points_at
from epilib.analysis.endemic.uniqueness import Crowded, bound_by_forces, most_on
from epilib.analysis.equilibria.symbolic import Equilibria, equilibria
from epilib.analysis.formulas.specialised_models import constrained, require_autonomous
from epilib.analysis.inequalities.decide import Assignment, admissible, small_values, solve
from epilib.analysis.inequalities.systems import Relation, relation
from epilib.analysis.points import Points
from epilib.analysis.solvers.symbolic_branches import solve_face
from epilib.analysis.stability.certificate_search import CertificateSearch
from epilib.analysis.stability.witness_search import find_point
from epilib.analysis.structure.faces import Face, faces
from epilib.analysis.structure.premises import premises
from epilib.analysis.witness import Witness
from epilib.errors import LimitReached, NotApplicable
from epilib.model.model import Model

MOST_SUBSETS = 40
#: Generations of the search for a saddle in the charts, and how many plain sets of values are drawn.
EFFORT, TRIALS = 30, 60


def at_most(model: Model, limit: int, when: Sequence[sp.Rel] = ()) -> Finding:
    """Whether no parameters that meet the conditions give more equilibria than `limit`.

    >>> import epilib
    >>> model = epilib.parse("S' = L - b*S*I - m*S; I' = b*S*I - g*I")
    >>> [at_most(model, limit).verdict for limit in (1, 2)]
    ['fails', 'holds']
    """
    require_autonomous(model)
    if any(condition.has(*model.states) for condition in when):
        return Finding("undecided", "The conditions for a count must be on the parameters alone.")
    model = replace(model, assumptions=(*model.assumptions, *when))
    crowded = [
        Crowded(model, face, ()) for face in reversed(faces(model)) if bound_by_forces(model, face) > 1
    ]
    many = _first(model, limit, chain(_plain_trials(model), *crowded))
    if many is None and never_more(model, limit):
        return Finding(
            "holds", "Every face was solved, for special parameters too, and together they hold no more."
        )
    if (many := many or _first(model, limit, _hard_trials(model, limit))) is None:
        return undecided(sum(search.searched for search in crowded))
    values, found = many
    count = "infinitely many" if found.continuum else len(found)
    return Finding(
        "fails", f"There are {count} equilibria at the witness.", Witness.of(model, values), points=found
    )


def never_more(model: Model, limit: int) -> bool:
    """Whether it is proved that no admissible parameters give more than `limit` equilibria."""
    bounds = {face: most for face in faces(model) if (most := most_on(model, face))}
    if sum(bounds.values()) <= limit:
        return True
    if max(bounds.values()) > 1 or comb(len(bounds), limit + 1) > MOST_SUBSETS:
        return False
    return all(solve(_together(model, some), effort=0).impossible for some in combinations(bounds, limit + 1))


def _together(model: Model, some: tuple[Face, ...]) -> list[Relation]:
    """That each of the faces has an equilibrium, with its own copy of the states."""
    resting: list[Relation] = []
    for k, face in enumerate(some):
        copy = {x: sp.Symbol(f"{x.name}@{k}") for x in face}
        resting += [(f.xreplace(copy), signs) for f, signs in premises(model, face, ())]
    return list(dict.fromkeys(resting))


def _first(model: Model, limit: int, trials: Iterator[Assignment]) -> tuple[Assignment, Points] | None:
    """Parameters with more equilibria than `limit`, each of them certain, or with a whole family."""
    for trial in trials:
        check_time()
        values = completed(model, trial, ())
        found = None if values is None else points_at(model, values)
        if values is not None and found is not None and certain(found) > limit:
            return values, found
    return None


def _plain_trials(model: Model) -> Iterator[Assignment]:
    for face in reversed(faces(model)):
        if witness := example(model, face):
            yield witness.parameters
    yield dict(model.values)


def _hard_trials(model: Model, limit: int) -> Iterator[Assignment]:
    with time_limit(time_share(2)):
        found = equilibria(model, timeout=None)
    yield from _jointly(model, found, limit)
    tied = constrained(model)
    for face in reversed(faces(model)):
        if bound_by_forces(model, face) <= 1:
            continue
        try:
            # Where a face has two equilibria, one of them is a saddle.
            prover = CertificateSearch(model, face, ())
            if witness := find_point(prover, [face], prover.charts(), EFFORT):
                yield witness.parameters
            for exception in solve_face(tied, face).exceptions:
                yield solve([*premises(model, face, ()), (exception, (0,))]).example or {}
        except (NotApplicable, LimitReached):
            check_time()
    yield from small_values(model.parameters, TRIALS)


def _jointly(model: Model, found: Equilibria, limit: int) -> Iterator[Assignment]:
    solved = [e.exists for e in found if e.formula is not None and not e.only_when]
    for some in islice(combinations(solved, limit + 1), MOST_SUBSETS):
        conditions = [relation(c) for exists in some for c in exists or ()]
        yield solve([*admissible(model), *conditions], model.parameters).example or {}
