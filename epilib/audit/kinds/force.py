"""The claim that the force of infection at an equilibrium is a root of some polynomial."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from epilib.analysis.algebra.polynomials import Ring, coefficients, factor, symbols_in
from epilib.analysis.endemic import is_root
from epilib.analysis.inequalities.decide import sign_of
from epilib.analysis.structure.conservation import totals
from epilib.audit.case import Case
from epilib.audit.compare import compared
from epilib.audit.verdict import Verdict
from epilib.errors import ModelError


def force_polynomial(case: Case) -> Verdict:
    variable, printed = case.parts["variable"], case.there(case.main)
    ring = Ring([variable, *symbols_in([printed])])
    ratio = ring.ratio(printed)
    if ratio.num.degrees()[0] <= 0:
        raise ModelError(f"it is not a polynomial in {variable}")
    # Only the factors that can vanish say anything.
    factors = [ring.expanded(f) for f, _ in factor(ratio.num)[1] if f.degrees()[0] > 0]
    telling = [f for f in factors if sign_of(f, case.model) is None]
    verdict = _vanishes(case, sp.Mul(*telling) if telling else ring.expanded(ratio.num))
    if verdict.verdict == "fails":
        there = _vanishes(case, ring.expanded(ratio.num))
        if there.verdict != "fails":
            return case.verdict(
                "undecided", "It is 0 under the conditions, but by a factor without the force."
            )
        return replace(there, reason="It is not 0 at the equilibrium.")
    if verdict.verdict == "undecided":
        return case.verdict(
            "undecided", "It was neither proved to be 0 at the equilibrium nor seen not to be."
        )
    if len(telling) > 1 and not _each_is_needed(case, telling):
        return case.verdict("undecided", "It is 0 at the equilibrium, but may have roots that give none.")
    return case.verdict("holds", "The force at every such equilibrium is one of its roots.")


def _vanishes(case: Case, polynomial: sp.Expr) -> Verdict:
    variable, force = case.parts["variable"], case.parts["force"]
    if case.face is not None and all(total.size is not None for total in totals(case.model)):
        ring = Ring([variable, *symbols_in([polynomial])])
        parts = [ring.expanded(c) for c in coefficients(ring.ratio(polynomial).num, 0)[::-1]]
        found = is_root(case.subject.resting.model, case.face, case.when, case.there(force), parts)
        if found.witness is not None:
            witness = case.witness(found.witness.parameters | found.witness.state)
            return case.verdict("fails", found.reason, witness=witness)
        if found.verdict == "holds":
            return case.verdict("holds", found.reason)
    there = polynomial.xreplace({variable: force})
    return compared(case, [("the polynomial there", there, sp.S.Zero)], "0")


def _each_is_needed(case: Case, factors: list[sp.Expr]) -> bool:
    return all(
        _vanishes(case, sp.Mul(*factors[:k], *factors[k + 1 :])).verdict == "fails"
        for k in range(len(factors))
    )
