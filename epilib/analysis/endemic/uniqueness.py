"""Whether a face can hold more than one equilibrium."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf

import numpy as np
import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational, coefficients
from epilib.analysis.deadline import check_time, is_brief, work_limit
from epilib.analysis.endemic.finding import Finding, undecided
from epilib.analysis.endemic.threshold import attempt, gains, not_above
from epilib.analysis.endemic.trials import certain, completed, points_at
from epilib.analysis.formulas.compiled import compile_expressions
from epilib.analysis.formulas.specialised_models import constrained
from epilib.analysis.inequalities.decide import Assignment
from epilib.analysis.inequalities.example_search import Margin
from epilib.analysis.inequalities.systems import Relation, relation
from epilib.analysis.solvers.force_curve import Curve
from epilib.analysis.solvers.symbolic_branches import most_sign_changes, solve_face
from epilib.analysis.structure.faces import Face, at_rest
from epilib.analysis.structure.jacobian import jacobian
from epilib.analysis.structure.premises import premises
from epilib.analysis.witness import Witness
from epilib.errors import LimitReached
from epilib.model.model import Model

#: The work that eliminating the states may take where the forces give a bound, or the search is brief.
WORK = 60_000_000
#: How many special cases of the parameters are followed, one inside another.
DEPTH = 3
#: Generations of the search for a second equilibrium.
EFFORT = 40
#: A determinant that is no larger, relative to its diagonal, may be 0.
ROUNDING = 1e-7


def unique(model: Model, face: Face, when: Sequence[sp.Rel] = ()) -> Finding:
    """Whether no parameters that meet the conditions give two equilibria with just these states positive."""
    if any(condition.has(*model.states) for condition in when):
        return Finding("undecided", "The conditions for a count must be on the parameters alone.")
    given = list(map(relation, when))
    if bound_by_forces(model, face, given) <= 1:
        return Finding("holds", "The equation for the force of infection has at most one positive solution.")
    crowded = Crowded(model, face, given)
    for trial in crowded:
        values = completed(model, trial, given)
        if values is not None and certain(found := points_at(model, values, face)) > 1:
            reason = "There is more than one such equilibrium at the witness."
            return Finding("fails", reason, Witness.of(model, values), points=found)
    if most_on(replace(model, assumptions=(*model.assumptions, *when)), face) <= 1:
        return Finding(
            "holds", "It was solved for, for special parameters too, and has at most one solution."
        )
    return undecided(crowded.searched)


def bound_by_forces(model: Model, face: Face, given: Sequence[Relation] = ()) -> float:
    """By the shape of the force map, or by Descartes' rule of signs."""
    maps = gains(model, face, given)
    if any(gain.unique for gain in maps):
        return 1
    if not maps or len(maps[0].forces.images) > 1:
        return inf
    gain = maps[0]
    ((v, poly),) = gain.forces.polynomials.items()
    signs = [gain.forces.rates.sign(c, gain.given) for c in coefficients(poly, v)]
    if given and gain.matrix is not None and attempt(model, [*given, *not_above(gain)]).impossible:
        signs[0] = -1
    # Unless some coefficient is never 0, special parameters may make every force a root.
    return most_sign_changes(signs) if any(signs) else inf


def most_on(model: Model, face: Face, depth: int = DEPTH) -> float:
    """A bound on the equilibria of a face for all admissible parameters, special ones included."""
    bound = bound_by_forces(model, face, [relation(a) for a in model.assumptions])
    if bound <= 1:
        return bound
    try:
        with work_limit(WORK if bound < inf or is_brief() else inf):
            return min(bound, _bound_by_elimination(model, face, depth))
    except (NotRational, LimitReached):
        check_time()
        return bound


def _bound_by_elimination(model: Model, face: Face, depth: int) -> float:
    if attempt(model, premises(model, face, ())).impossible:
        return 0
    solved = solve_face(constrained(model), face)
    most: float = sum(inf if branch.free else branch.most for branch in solved.branches)
    for exception in solved.exceptions:
        if attempt(model, [*at_rest(model, face), (exception, (0,))]).impossible:
            continue
        tied = constrained(model)
        special = constrained(
            replace(tied, assumptions=(*tied.assumptions, sp.Eq(exception, 0, evaluate=False)))
        )
        solvable = depth and not any(isinstance(a, sp.Eq) for a in special.assumptions)
        most = max(most, most_on(special, face, depth - 1) if solvable else inf)
    return most


class Crowded:
    """Parameters with an equilibrium whose index is -1, which as a rule has others beside it."""

    def __init__(self, model: Model, face: Face, given: Sequence[Relation]) -> None:
        self.model, self.face, self.given = model, face, list(given)
        #: How many equilibria have been looked at.
        self.searched = 0

    def __iter__(self) -> Iterator[Assignment]:
        model, face = self.model, self.face
        maps = [gain for gain in gains(model, face, self.given)[:1] if gain.matrix is not None]
        # Below the threshold any equilibrium will do. Above it, a saddle lies between two others.
        cases = [(not_above(gain), False) for gain in maps] + [([], True)]
        cases += [([(not_above(gain)[-1][0], (-1,))], True) for gain in maps]
        for relations, saddle in cases:
            curve = Curve.of(model, face, [*self.given, *relations])
            if curve is None:
                return
            values = curve.find(EFFORT, saddle_margin(curve)) if saddle else curve.example(EFFORT)
            self.searched += curve.reached
            if values is not None:
                yield values


def saddle_margin(curve: Curve) -> Margin:
    """Positive where the Jacobian of the positive states has an odd number of positive eigenvalues."""
    model, face = curve.form.model, curve.form.face
    places = [model.states.index(x) for x in face]
    numbers = compile_expressions(list(jacobian(model, face).extract(places, places)), curve.symbols)

    def margin(columns: np.ndarray) -> np.ndarray:
        matrices = -np.nan_to_num(numbers(*columns)).T.reshape(-1, len(face), len(face))
        scale = np.abs(np.diagonal(matrices, axis1=1, axis2=2)).prod(axis=1)
        return -np.tanh(np.linalg.det(matrices) / scale) - ROUNDING

    return margin
