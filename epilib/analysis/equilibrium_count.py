"""How many nonnegative equilibria a model can have: an upper bound, and parameters that give many."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice
from math import comb, inf

import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational
from epilib.analysis.deadline import check_time, time_limit, time_share
from epilib.analysis.equilibria.symbolic import Equilibria, equilibria
from epilib.analysis.formulas.specialised_models import constrained, rate_parameters
from epilib.analysis.inequalities.decide import Assignment, admissible, satisfied, small_values, solve
from epilib.analysis.inequalities.systems import Relation, relation
from epilib.analysis.points import Points, points
from epilib.analysis.solvers.symbolic_branches import solve_face
from epilib.analysis.stability.certificate_search import CertificateSearch
from epilib.analysis.stability.witness_search import find_point
from epilib.analysis.structure.faces import Face, at_rest, faces
from epilib.errors import LimitReached, ModelError, NotApplicable
from epilib.model.model import Model

MOST_SUBSETS = 40


def most_on(model: Model, face: Face, depth: int = 3) -> float:
    """A bound on the equilibria of a face for all admissible parameters, special ones included."""
    try:
        if solve([*admissible(model), *at_rest(model, face)], effort=0, seeds=1).impossible:
            return 0
        solved = solve_face(constrained(model), face)
    except (NotRational, LimitReached):
        check_time()
        return inf
    most: float = sum(inf if branch.free else branch.most for branch in solved.branches)
    for exception in solved.exceptions:
        if solve([*admissible(model), *at_rest(model, face), (exception, (0,))], effort=0).impossible:
            continue
        special = constrained(_assuming(constrained(model), exception))
        solvable = depth and not any(isinstance(a, sp.Eq) for a in special.assumptions)
        most = max(most, most_on(special, face, depth - 1) if solvable else inf)
    return most


def _assuming(model: Model, zero: sp.Expr) -> Model:
    return replace(model, assumptions=(*model.assumptions, sp.Eq(zero, 0, evaluate=False)))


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
    copies = [{x: sp.Symbol(f"{x.name}@{k}") for x in face} for k, face in enumerate(some)]
    resting = [
        (f.xreplace(copy), s)
        for face, copy in zip(some, copies, strict=True)
        for f, s in at_rest(model, face)
    ]
    return [*admissible(model), *resting]


def more_than(model: Model, limit: int, thorough: bool) -> tuple[Assignment, Points] | None:
    """Parameters with more equilibria than `limit`, each of them certain, or with a whole family."""
    names = rate_parameters(model)
    for trial in _hard_trials(model, limit) if thorough else _plain_trials(model):
        check_time()
        values = {p: trial.get(p, sp.S.One) for p in model.parameters}
        if min((values[p] for p in names), default=1) <= 0 or not satisfied(admissible(model), values):
            continue
        try:
            found = points(replace(model, values=values, initial={}), timeout=min(time_share(2), 3))
        except (ModelError, LimitReached):
            continue
        if sum(point.certified for point in found) > limit or (found.continuum and found.complete):
            return values, found
    return None


def _plain_trials(model: Model) -> Iterator[Assignment]:
    for face in reversed(faces(model)):
        if example := solve([*admissible(model), *at_rest(model, face)], model.parameters, seeds=1).example:
            yield example
    yield dict(model.values)


def _hard_trials(model: Model, limit: int) -> Iterator[Assignment]:
    with time_limit(time_share(2)):
        found = equilibria(model, timeout=None)
    yield from _jointly(model, found, limit)
    for face in reversed(faces(model)):
        try:
            # Where a face has two equilibria, one of them is a saddle.
            prover = CertificateSearch(model, face, ())
            if witness := find_point(prover, [face], prover.charts(), 30):
                yield witness.parameters
            for exception in solve_face(constrained(model), face).exceptions:
                yield solve([*admissible(model), *at_rest(model, face), (exception, (0,))]).example or {}
        except (NotApplicable, LimitReached):
            check_time()
    yield from small_values(model.parameters, 60)


def _jointly(model: Model, found: Equilibria, limit: int) -> Iterator[Assignment]:
    solved = [e.exists for e in found if e.formula is not None and not e.only_when]
    for some in islice(combinations(solved, limit + 1), MOST_SUBSETS):
        conditions = [relation(c) for exists in some for c in exists or ()]
        yield solve([*admissible(model), *conditions], model.parameters).example or {}
