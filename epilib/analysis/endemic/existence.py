"""Whether an equilibrium with certain states positive exists for all parameters that meet some conditions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational, Ratio, coefficients, product
from epilib.analysis.deadline import check_time, work_limit
from epilib.analysis.endemic.finding import Finding, undecided
from epilib.analysis.endemic.threshold import attempt, gains, not_above, says_above
from epilib.analysis.endemic.trials import completed, points_at
from epilib.analysis.formulas.terms import evidently_positive
from epilib.analysis.inequalities.decide import Assignment, small_values
from epilib.analysis.inequalities.systems import Relation, relation
from epilib.analysis.solvers.force_curve import forces_first
from epilib.analysis.solvers.symbolic_branches import Branch, Solved, closed_form, solve_face
from epilib.analysis.structure.faces import Face, face_equations
from epilib.analysis.witness import Witness
from epilib.errors import LimitReached
from epilib.model.model import Model

#: The work that eliminating the states may take, where the forces have not settled it.
WORK = 60_000_000
#: How many plain sets of values are drawn, and the effort of the search for each pointed one.
TRIALS, EFFORT = 60, 12
#: How many points near the edge of the conditions are tried, and the halvings that lead to each.
EDGES, HALVINGS = 2, 12

_BY_BROUWER = (
    "The force of infection is bounded, and is positive even with nobody infected. "
    "So it reproduces itself at some value (Brouwer's theorem), which gives positive states."
)
_BY_SIGNS = (
    "Under the conditions, the polynomial for the force of infection is negative at 0 and positive "
    "for large values. So it has a positive root, and any positive force gives positive states."
)
_BY_INDEX = (
    "Under the conditions, small forces of infection grow, and no force can grow without bound. "
    "So some positive forces reproduce themselves (by the fixed-point index), and give positive states."
)


def exists(model: Model, face: Face, when: Sequence[sp.Rel] = ()) -> Finding:
    """Special values, such as those that make a squared factor 0, count like any others.

    >>> import epilib
    >>> model = epilib.parse("S' = L - b*S*I - m*S; I' = b*S*I - g*I")
    >>> [exists(model, model.states, model.condition(c)).verdict for c in ("b*L > g*m", "b*L >= g*m")]
    ['holds', 'fails']
    """
    if any(condition.has(*model.states) for condition in when):
        return Finding("undecided", "The conditions for existence must be on the parameters alone.")
    given = [relation(condition) for condition in when]
    maps = gains(model, face, given)
    if any(gain.bounded and not gain.infecting for gain in maps):
        return Finding("holds", _BY_BROUWER)
    usable = [gain for gain in maps if gain.sufficient]
    proved = Finding("holds", _BY_SIGNS if usable and len(usable[0].forces.images) == 1 else _BY_INDEX)
    if any(says_above(gain, *each) for gain in usable for each in given):
        return proved
    search = _Search(model, face, given)
    # The charts give plainer witnesses, but are slow on large models and on roots.
    hard = forces_first(model, face) or not all(f.is_rational_function() for f, _ in given)
    if hard and (found := search.among(_near_the_edge(model, given))):
        return found
    if any(attempt(model, [*given, *not_above(gain)]).impossible for gain in usable):
        return proved
    below = [not_above(gain) for gain in maps[:1] if gain.matrix is not None]
    if found := search.among(_examples(model, given, [*below, []])):
        return found
    solved = _solved(model, face)
    doubts = [doubt for branch in solved.branches if (doubt := _doubts(branch)) is not None]
    for each in doubts:
        if all(attempt(model, [*given, doubt]).impossible for doubt in each):
            return Finding("holds", "It is solved for, and is positive wherever the conditions hold.")
    cases = [[doubt] for each in doubts for doubt in each]
    cases += [[(f, (0,))] for f in solved.exceptions]
    found = search.among(_examples(model, given, cases)) or search.among(
        small_values(model.parameters, TRIALS)
    )
    return found or undecided(search.tried, "sets of values")


def _near_the_edge(model: Model, given: list[Relation]) -> Iterator[Assignment]:
    """Values that barely meet the conditions, where conditions that are a little too weak show it."""
    admitted = [trial for trial in small_values(model.parameters, TRIALS) if completed(model, trial, ())]
    inside = (trial for trial in admitted if completed(model, trial, given))
    outside = (trial for trial in admitted if not completed(model, trial, given))
    for inner, outer in islice(zip(inside, outside, strict=False), EDGES):
        yield inner
        # One parameter at a time, so that the other numbers stay short.
        for p in model.parameters:
            if not completed(model, moved := inner | {p: outer[p]}, given):
                break
            inner = moved
        good, bad = inner[p], outer[p]
        for _ in range(HALVINGS):
            middle = (good + bad) / 2
            good, bad = (middle, bad) if completed(model, inner | {p: middle}, given) else (good, middle)
        yield inner | {p: good}


def _solved(model: Model, face: Face) -> Solved:
    try:
        with work_limit(WORK):
            return solve_face(model, face)
    except (NotRational, LimitReached):
        check_time()
        return Solved()


def _doubts(branch: Branch) -> list[Relation] | None:
    """Relations of which one holds wherever the branch is not a positive equilibrium; None if none are known.

    A root and any free state stand in them for all positive numbers.
    """
    ring = branch.ring
    if len(branch.roots) > 1:
        return None
    doubts: list[Relation] = []
    for v, poly in branch.roots.items():
        low, *_, high = coefficients(poly, v)
        doubts.append((ring.expanded(product(low, high)), (1, 0)))
    values = {ring.symbols[v]: ring.factored(value) for v, value in branch.values.items()}
    # A quadratic's formula says more of the states than that they have some positive root in them.
    closed = closed_form(branch) if any(value.sign != 1 for value in branch.values.values()) else None
    if closed and branch.roots:
        values |= {x: branch.shorthand.spelled_out(formula) for x, formula in closed.items()}
    for v, value in branch.values.items():
        if value.sign != 1 and v in branch.equations.states:
            doubts.append((values[ring.symbols[v]], (-1, 0)))
        if Ratio.of(value.den).sign != 1:
            doubts.append((ring.expanded(value.den), (0,)))
    rates = face_equations(branch.model, branch.face) or []
    poles = {power.base for f in rates for power in f.atoms(sp.Pow) if power.exp.is_negative}
    doubts += [(p.xreplace(values), (0,)) for p in sorted(poles, key=str) if not evidently_positive(p)]
    return doubts


def _examples(model: Model, given: list[Relation], cases: list[list[Relation]]) -> Iterator[Assignment]:
    """Values in each case, first off its boundary."""
    for case in cases:
        strict = [(f, tuple(s for s in signs if s) or signs) for f, signs in case]
        for relations in [strict] if strict == case else [strict, case]:
            if (example := attempt(model, [*given, *relations], EFFORT).example) is not None:
                yield example


class _Search:
    """Looks for values that meet the conditions, and at which the face certainly has no equilibrium."""

    def __init__(self, model: Model, face: Face, given: list[Relation]) -> None:
        self.model, self.face, self.given, self.tried = model, face, given, 0

    def among(self, trials: Iterator[Assignment]) -> Finding | None:
        for trial in trials:
            values = completed(self.model, trial, self.given)
            found = None if values is None else points_at(self.model, values, self.face)
            if values is None or found is None:
                continue
            if found.complete and not found and found.continuum is False:
                reason = "The conditions hold at the witness, and there is no such equilibrium there."
                return Finding("fails", reason, Witness.of(self.model, values))
            self.tried += 1
        return None
