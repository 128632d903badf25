"""Hold printed formulas against derived ones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from epilib.analysis.algebra.evaluation import formula_value
from epilib.analysis.algebra.polynomials import NotRational, Ring, symbols_in
from epilib.analysis.formulas.shorthand import Shorthand, size
from epilib.analysis.formulas.terms import undefined
from epilib.analysis.inequalities.decide import Assignment, identical
from epilib.analysis.inequalities.systems import Relation, relation
from epilib.audit.case import Case
from epilib.audit.domain import first_gap, needs, not_real
from epilib.audit.verdict import Comparison, Verdict
from epilib.errors import LimitReached
from epilib.model.model import Model

Pair = tuple[sp.Symbol | str, sp.Expr, sp.Expr]


def simplified(formula: sp.Expr, model: Model) -> sp.Expr:
    """In lowest terms and factored, when it is rational and that can be done."""
    ring = Ring(symbols_in([formula]))
    try:
        ratio = ring.ratio(formula)
        if len(ratio.num) + len(ratio.den) > 1_000:
            return formula
        shorthand = Shorthand(model, ring)
        factored = shorthand.spelled_out(shorthand.write(ratio))
    except (NotRational, LimitReached, ZeroDivisionError):
        return formula
    return min(factored, formula, key=size)


def same(case: Case, left: sp.Expr, right: sp.Expr) -> bool:
    """Whether they are equal as they stand. `identical` takes names as positive, and free ones are not."""
    signed = (left - right).has(*case.free) and not (left - right).is_rational_function()
    return not signed and identical(left, right)


def differ(case: Case, left: sp.Expr, right: sp.Expr, given: Sequence[Relation]) -> Assignment | bool | None:
    """Values at which the formulas differ; False if they are equal wherever both are real; else None."""
    if undefined(left) or undefined(right):
        return None
    if same(case, left, right):
        return False
    answer = case.solve([*given, (left - right, (1, -1))])
    if answer.example is not None:
        return dict.fromkeys(symbols_in([left, right]), sp.S.One) | answer.example
    return False if answer.impossible else None


def compared(case: Case, pairs: Sequence[Pair], what: str, fair: Sequence[Relation] = ()) -> Verdict:
    """The verdict on some printed formulas, each of which should equal its derived one.

    A witness meets the `fair` relations, if one can.
    """
    given = case.given()
    pairs = [(label, case.there(printed), case.there(derived)) for label, printed, derived in pairs]
    found: list[Comparison] = []
    witness: Assignment | None = None
    for label, printed, derived in pairs:
        outcome = differ(case, printed, derived, given)
        if not isinstance(outcome, dict):
            found.append(Comparison(label, printed, derived, None if outcome is None else True))
            continue
        if witness is None:
            fairer = case.solve([*given, *fair, (printed - derived, (1, -1))]).example if fair else None
            ones = dict.fromkeys(symbols_in(f for pair in pairs for f in pair[1:]), sp.S.One)
            witness = ones | (fairer or outcome)
        found.append(Comparison(label, printed, derived, False, _difference(case, printed - derived)))
    if witness is not None:
        shown = tuple(evaluated(c, witness) for c in found if c.agrees is False)
        return case.verdict(
            "fails", f"It differs from {what}.", comparisons=shown, witness=case.witness(witness)
        )
    if open_ones := tuple(c for c in found if c.agrees is None):
        reason = f"It was not proved equal to {what}, and no values were found at which it differs."
        return case.verdict("undecided", reason, comparisons=open_ones)
    holds = case.verdict(
        "holds", f"It is identically equal to {what}.", comparisons=tuple(found) if len(found) == 1 else ()
    )
    return unless_narrower(case, holds, [pair[1] for pair in pairs], [pair[2] for pair in pairs])


def unless_narrower(
    case: Case, holds: Verdict, printed: Sequence[sp.Expr], derived: Sequence[sp.Expr]
) -> Verdict:
    """Printed formulas must have real values wherever the derived ones do, and that must be somewhere."""
    known = needs(case, derived)
    if gap := first_gap(case, needs(case, printed), case.given(), known):
        return not_real(case, gap, "the printed formula")
    case.also += map(relation, known)
    return holds


def _difference(case: Case, formula: sp.Expr) -> sp.Expr:
    """In the states, or with the equilibrium's formulas for them, whichever is shorter."""
    point = None if case.face is None else case.subject.formula(case.face)
    forms = [formula, *([formula.xreplace(point)] if point and sum(map(size, point.values())) < 40 else [])]
    return min((simplified(form, case.model) for form in forms), key=size)


def evaluated(comparison: Comparison, values: Assignment) -> Comparison:
    if not isinstance(comparison.derived, sp.Expr):
        return comparison
    printed, derived = (formula_value(f, values) for f in (comparison.printed, comparison.derived))
    known = all(number.is_number and not undefined(number) for number in (printed, derived))
    return replace(comparison, values=(printed, derived)) if known else comparison
