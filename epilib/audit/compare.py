"""Hold printed formulas against derived ones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational, Ring, symbols_in
from epilib.analysis.formulas.shorthand import Shorthand, size
from epilib.analysis.formulas.terms import undefined
from epilib.analysis.inequalities.decide import Assignment, identical
from epilib.analysis.inequalities.systems import Relation
from epilib.audit.case import Case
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


def differ(case: Case, left: sp.Expr, right: sp.Expr, given: Sequence[Relation]) -> Assignment | bool | None:
    """Values at which the formulas differ; False if they are proved equal, and None if that is open."""
    if undefined(left) or undefined(right):
        return None
    if identical(left, right):
        return False
    answer = case.solve([*given, (left - right, (1, -1))])
    if answer.example is not None:
        return dict.fromkeys(symbols_in([left, right]), sp.S.One) | answer.example
    # A formula that divides by zero throughout differs nowhere, and is no more right for that.
    defined = answer.impossible and case.solve([*given, (left, (1, -1, 0))], tidy=False).example is not None
    return False if defined or (answer.impossible and case.solve(given, tidy=False).impossible) else None


def compared(case: Case, pairs: Sequence[Pair], what: str, also: Sequence[Relation] = ()) -> Verdict:
    """The verdict on some printed formulas, each of which should equal its derived one."""
    given = [*case.given(), *also]
    found: list[Comparison] = []
    witness: Assignment | None = None
    for label, printed, derived in pairs:
        printed, derived = case.there(printed), case.there(derived)
        outcome = differ(case, printed, derived, given)
        if isinstance(outcome, dict):
            witness = (
                witness
                or dict.fromkeys(symbols_in(f for pair in pairs for f in pair[1:]), sp.S.One) | outcome
            )
            found.append(Comparison(label, printed, derived, False, _difference(case, printed - derived)))
        else:
            found.append(Comparison(label, printed, derived, None if outcome is None else True))
    if witness is not None:
        shown = tuple(evaluated(c, witness) for c in found if c.agrees is False)
        return case.verdict(
            "fails", f"It differs from {what}.", comparisons=shown, witness=case.witness(witness)
        )
    if open_ones := tuple(c for c in found if c.agrees is None):
        reason = f"It was not proved equal to {what}, and no values were found at which it differs."
        return case.verdict("undecided", reason, comparisons=open_ones)
    holds = case.verdict(
        "holds", f"It is identically equal to {what}.", comparisons=tuple(found[:1] * (len(found) == 1))
    )
    return case.unless_vacuous(holds)


def _difference(case: Case, formula: sp.Expr) -> sp.Expr:
    """In the states, or with the equilibrium's formulas for them, whichever is shorter."""
    point = None if case.face is None else case.subject.formula(case.face)
    forms = [formula, *([formula.xreplace(point)] if point and sum(map(size, point.values())) < 40 else [])]
    return min((simplified(form, case.model) for form in forms), key=size)


def evaluated(comparison: Comparison, values: Assignment) -> Comparison:
    if not isinstance(comparison.derived, sp.Expr):
        return comparison
    printed, derived = (sp.S(f.xreplace(values)) for f in (comparison.printed, comparison.derived))
    known = all(number.is_number and not undefined(number) for number in (printed, derived))
    return replace(comparison, values=(printed, derived)) if known else comparison
