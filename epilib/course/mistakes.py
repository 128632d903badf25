"""The kinds of error that the five papers make, and the slips of the pen that produce them in a formula."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp

from epilib.analysis.formulas.terms import undefined

DROPPED_TERM = "a dropped term"
MISSED_EQUILIBRIUM = "a missed equilibrium"
LOST_FACTOR = "a lost factor"
ROUTH_OMISSION = "an incomplete Routh table or list"
POSITIVE_COEFFICIENTS = "positive coefficients taken as enough"
NO_INVASION_CONDITION = "a theorem without its invasion condition"
NEGATIVE_POINT = "a theorem where the point is negative"
WRONG_REGION = "a wrong region"
OTHER_VALUES = "a number from other values"


@dataclass(frozen=True)
class Mistake:
    kind: str
    #: What is printed in place of the truth.
    printed: Any
    #: What was done, for the teacher: text and formulas.
    how: Any


def dropped_terms(formula: sp.Expr) -> list[Mistake]:
    """The formula with one term gone from one of its sums, in every way."""
    sums = dict.fromkeys(part for part in sp.preorder_traversal(formula) if part.is_Add)
    found = [
        Mistake(
            DROPPED_TERM,
            formula.xreplace({total: total - term}),
            ("The sum ", total, " has lost its term ", term, "."),
        )
        for total in sums
        for term in total.args
        if not term.is_number and not (total - term).is_number
    ]
    return _plausible(found)


def lost_factors(formula: sp.Expr) -> list[Mistake]:
    """The formula without one factor: a rate, a sum, or a share such as sigma/(sigma + mu)."""
    under_root = formula.is_Pow and formula.exp == sp.S.Half
    product = formula.base if under_root else formula
    above, below = (sp.Mul.make_args(part) for part in sp.fraction(product))
    factors = [*above, *(1 / f for f in below)]
    factors += [a / b for a in above for b in below if b.is_Add and a in b.args]
    found = [
        Mistake(
            LOST_FACTOR,
            sp.sqrt(product / factor, evaluate=False) if under_root else product / factor,
            ("The factor ", factor, " is missing."),
        )
        for factor in factors
        if not factor.is_number
    ]
    return _plausible(found)


def _plausible(found: list[Mistake]) -> list[Mistake]:
    return [m for m in found if not undefined(m.printed) and not m.printed.is_number]
