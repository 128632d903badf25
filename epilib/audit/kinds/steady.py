"""Claims about equilibria: a point, and one of its components."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.formulas.terms import undefined, zeroed
from epilib.analysis.inequalities.decide import Assignment, identical
from epilib.analysis.inequalities.systems import Relation, relation
from epilib.analysis.setting.wording import quoted
from epilib.analysis.structure.premises import fixed_totals
from epilib.audit.case import Case
from epilib.audit.compare import compared, differ, evaluated, simplified
from epilib.audit.domain import first_gap, left_unsaid, needs, not_real
from epilib.audit.verdict import Comparison, Verdict

_CONTRADICTORY = "Its components name each other, and no positive values agree with them all."


def equilibrium(case: Case) -> Verdict:
    model = case.model
    point = _resolved({x: case.main.get(x, sp.S.Zero) for x in model.states})
    for counter in (x for x in model.set_aside if x in case.main):
        if case.main[counter] != 0 or not identical(
            case.setting.counted.rhs[counter].xreplace(point), sp.S.Zero
        ):
            return case.verdict(
                "undecided", f"It gives a value to {quoted(counter)}, which only counts; leave that out."
            )
    printed = [x for x, f in point.items() if f != 0]
    if not any(signs == (0,) for _, signs in case.given()):
        point = _untied(point)
    if not point or any(point[x] == 0 for x in printed):
        return case.verdict("fails", _CONTRADICTORY)
    zero = [x for x, f in point.items() if f == 0]
    rates = {x: zeroed(f, zero).xreplace(point) for x, f in model.rhs.items()}
    if any(map(undefined, [*point.values(), *rates.values()])):
        return case.verdict("fails", "The equations are not defined at this point.")
    # Components that are given in terms of each other are equations that the point must meet.
    ties: list[Relation] = [
        (x - f, (0,)) for x, f in point.items() if f != x and x in symbols_in(point.values())
    ]
    # The states that a point leaves open, as in S = N/R0 with N = S + I, take up what is left of a total.
    sums = [(t.lhs.xreplace(point), t) for t in fixed_totals(model)]
    ties += [(total - t.rhs, (0,)) for total, t in sums if total.has(*model.states)]
    given = [*((f.xreplace(point), signs) for f, signs in case.given()), *ties]
    outcomes = {x: differ(case, rate, sp.S.Zero, given) for x, rate in rates.items()}
    wrong = [x for x, outcome in outcomes.items() if isinstance(outcome, dict)]
    if not wrong:
        if None in outcomes.values():
            return case.verdict(
                "undecided", "A right-hand side was neither proved to vanish nor seen not to."
            )
        if ties and (answer := case.solve(given, tidy=False)).example is None:
            if answer.impossible:
                return case.verdict("fails", _CONTRADICTORY)
            return case.verdict("undecided", "No point was found whose components agree with each other.")
        return _unless_unreal(case, point, given) or _within_totals(case, point, given, sums)
    if _true_of_the_equilibrium(case, printed, point):
        return case.verdict("undecided", "It is true of the equilibrium, but leaves a component open.")
    # The fairest witness is one at which the printed point is positive.
    positive = [(f, (1,)) for f in point.values() if f != 0]
    fair = case.solve([*given, *positive, (rates[wrong[0]], (1, -1))]).example or outcomes[wrong[0]]
    assert isinstance(fair, dict)
    values = dict.fromkeys(symbols_in([*point.values(), *rates.values()]), sp.S.One) | fair
    residuals = tuple((x, simplified(rates[x], model), sp.S(rates[x].xreplace(values))) for x in wrong)
    witness = case.witness(values | {x: sp.S(f.xreplace(values)) for x, f in point.items()})
    reason = "Put into the equations, it leaves something over."
    return case.verdict(
        "fails", reason, residuals=residuals, witness=witness, comparisons=_beside(case, point, values)
    )


def _true_of_the_equilibrium(case: Case, face: Sequence[sp.Symbol], point: dict[sp.Symbol, sp.Expr]) -> bool:
    """Whether components such as R = N - S - I, which name themselves, are right without fixing the point."""
    if not any(f.has(*case.model.states) for f in point.values()):
        return False
    given = case.given(face=tuple(face))
    right = all(differ(case, x, point[x], given) is False for x in face)
    return right and case.possible(given).example is not None


def _unless_unreal(case: Case, point: dict[sp.Symbol, sp.Expr], given: list[Relation]) -> Verdict | None:
    """A root must be real. A formula's poles are where the equilibrium itself has gone to infinity."""
    conditions = needs(case, point.values())
    gap = first_gap(case, conditions, given)
    if gap is not None and not gap.pole:
        return left_unsaid(case, gap, "the point")
    if gap is not None:
        case.rests_on.append(f"It is taken where {quoted(gap.condition.lhs)} is not 0.")
        given = [*given, relation(gap.condition)]
    nonnegative: list[Relation] = [(f, (1, 0)) for f in point.values() if f != 0]
    if case.possible([*given, *nonnegative]).impossible and not case.possible(given).impossible:
        return case.verdict("undecided", "It solves the equations, but always has a negative component.")
    case.also = given
    return None


def _within_totals(
    case: Case, point: dict[sp.Symbol, sp.Expr], given: list[Relation], sums: list[tuple[sp.Expr, sp.Eq]]
) -> Verdict:
    """Any point at rest in a closed population is an equilibrium, but of a population of its own size."""
    for total, stated in sums:
        outcome = differ(case, total, stated.rhs, given)
        if outcome is None:
            return case.verdict("undecided", "Its components were not shown to add up to the total.")
        if isinstance(outcome, dict):
            positive: list[Relation] = [(f, (1,)) for f in point.values() if f != 0]
            fair = case.solve([*given, *positive, (total - stated.rhs, (1, -1))]).example or outcome
            values = dict.fromkeys(symbols_in(point.values()), sp.S.One) | fair
            witness = case.witness(values | {x: sp.S(f.xreplace(values)) for x, f in point.items()})
            reason = f"It is at rest, but its components do not add up to {quoted(stated.rhs)}."
            comparisons = _beside(case, point, values)
            return case.verdict("fails", reason, witness=witness, broken=(stated,), comparisons=comparisons)
    return case.verdict("holds", "It makes every right-hand side vanish identically.")


def _resolved(point: dict[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
    """With each component that names another written out, as far as that ends."""
    for _ in point:
        ready = {x: f for x, f in point.items() if all(point[y] == y for y in f.free_symbols & point.keys())}
        point = {x: f.xreplace(ready) for x, f in point.items()}
    return point


def _untied(point: dict[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
    """Solved for the components that name each other linearly, as S = N/R0 does; empty if none fit."""
    tied = [x for x, f in point.items() if f != x and x in symbols_in(point.values())]
    ties = [x - point[x] for x in tied]
    if not all(f.is_rational_function() for f in ties) or any(
        f.diff(x).has(*tied) for f in ties for x in tied
    ):
        return point
    for values in sp.linsolve(ties, tied) if tied else [()]:
        solved = dict(zip(tied, values, strict=True))
        return {x: solved.get(x, f.xreplace(solved)) for x, f in point.items()}
    return {}


def _beside(case: Case, point: dict[sp.Symbol, sp.Expr], values: Assignment) -> tuple[Comparison, ...]:
    """Each component beside that of the true equilibrium with the same positive states."""
    true = case.subject.formula(tuple(x for x, f in point.items() if f != 0)) or {}
    found = []
    for x, derived in true.items():
        if derived != 0:
            same = identical(point[x], derived)
            difference = None if same else simplified(point[x] - derived, case.model)
            found.append(evaluated(Comparison(x, point[x], derived, same, difference), values))
    return tuple(found)


def component(case: Case) -> Verdict:
    assert case.face is not None
    true, printed = case.subject.formula(case.face), case.there(case.parts["equals"])
    if true is not None and identical(printed.xreplace(true), true[case.main]):
        same = Comparison(case.main, printed, true[case.main], True)
        reason = "It is identically equal to that component of the equilibrium."
        # The formula is that for parameters in general position, and a tie may leave other equilibria.
        if not case.subject.exceptional(case.face, case.given()):
            roots = [c for c in needs(case, true.values()) if not isinstance(c, sp.Ne)]
            own = needs(case, [printed])
            gap = first_gap(case, own, case.given(), [] if all(isinstance(c, sp.Ne) for c in own) else roots)
            if gap is not None:
                return not_real(case, gap, "the printed formula")
            return case.verdict("holds", reason, comparisons=(same,))
    verdict = compared(
        case, [(case.main, case.parts["equals"], case.main)], "that component of the equilibrium"
    )
    if true is None:
        return verdict
    shown = []
    for c in verdict.comparisons:
        difference = (
            simplified(c.printed.xreplace(true) - true[case.main], case.model) if c.agrees is False else None
        )
        shown.append(replace(c, derived=true[case.main], difference=difference))
    return replace(verdict, comparisons=tuple(shown))
