"""Claims about equilibria: a point, one of its components, when it exists, and how many there are."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.equilibrium_count import more_than, never_more
from epilib.analysis.formulas.specialised_models import require_autonomous, with_numbers
from epilib.analysis.formulas.terms import undefined, zeroed
from epilib.analysis.inequalities.decide import Assignment, identical, satisfied
from epilib.analysis.inequalities.systems import Relation, opposite, relation
from epilib.analysis.points import points_on
from epilib.analysis.structure.faces import face_of
from epilib.audit.case import Case
from epilib.audit.compare import compared, differ, evaluated, simplified
from epilib.audit.verdict import Comparison, Verdict
from epilib.errors import ModelError

_CONTRADICTORY = "Its components name each other, and no positive values agree with them all."


def equilibrium(case: Case) -> Verdict:
    model = case.model
    point = _resolved({x: case.main.get(x, sp.S.Zero) for x in model.states})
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
        return case.unless_vacuous(
            case.verdict("holds", "It makes every right-hand side vanish identically.")
        )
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
        return case.unless_vacuous(case.verdict("holds", reason, comparisons=(same,)))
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


def exists(case: Case) -> Verdict:
    face = face_of(case.model, case.main)
    if case.when and any(c.has(*case.model.states) for c in case.when):
        return case.verdict("undecided", "The conditions for existence must be on the parameters alone.")
    enough = _exists_whenever(case)
    if enough.verdict == "fails" or not case.parts.get("exactly"):
        return enough
    case.face = face
    for condition in case.when:
        answer = case.solve([*case.given(()), opposite(condition)])
        if answer.example is not None:
            reason = "It also exists where a condition is false."
            return case.verdict("fails", reason, witness=case.witness(answer.example), broken=(condition,))
        if not answer.impossible:
            return case.verdict("undecided", "It was not settled whether the conditions are necessary.")
    return (
        replace(enough, reason="It exists just where the conditions hold.")
        if enough.verdict == "holds"
        else enough
    )


def _exists_whenever(case: Case) -> Verdict:
    face = face_of(case.model, case.main)
    found = [e for e in case.subject.equilibria if e.positive == face and not e.only_when]
    for each in found:
        if each.formula is None or each.free or each.exists is None:
            continue
        answers = [case.solve([*case.given(), opposite(c)]) for c in each.exists]
        if all(answer.impossible for answer in answers):
            return case.unless_vacuous(
                case.verdict("holds", "Its formula is positive wherever the conditions hold.")
            )
        for condition, answer in zip(each.exists, answers, strict=True):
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
    values = dict.fromkeys(case.model.parameters, sp.S.One) | example
    try:
        found = points_on(with_numbers(replace(case.model, values=values)), [face_of(case.model, case.main)])
    except ModelError:
        return None
    empty = found.complete and not found and not found.continuum
    return values if empty and satisfied(case.given(), values) else None


def at_most_equilibria(case: Case) -> Verdict:
    require_autonomous(case.model)
    if any(c.has(*case.model.states) for c in case.when):
        return case.verdict("undecided", "The conditions for a count must be on the parameters alone.")
    model = replace(case.model, assumptions=(*case.model.assumptions, *case.when))
    many = more_than(model, case.main, thorough=False)
    if many is None and never_more(model, case.main):
        reason = "Every face was solved, for special parameters too, and together they hold no more."
        return case.unless_vacuous(case.verdict("holds", reason))
    if (many := many or more_than(model, case.main, thorough=True)) is None:
        return case.verdict(
            "undecided", "No such bound was proved, and no parameters were found that give more."
        )
    values, found = many
    count = "infinitely many" if found.continuum else len(found)
    return case.verdict(
        "fails", f"There are {count} equilibria at the witness.", witness=case.witness(values), points=found
    )
