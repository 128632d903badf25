"""`R0` in a claim or a condition, where the file does not define that name."""

from __future__ import annotations

import sympy as sp

from epilib.analysis.next_generation.r0 import NextGeneration
from epilib.errors import NotApplicable

R0 = sp.Symbol("R0")


def derived_r0(found: NextGeneration) -> sp.Expr:
    """R0 in the parameters alone."""
    formulas = [t.formula for t in found.thresholds if t.formula is not None]
    if not formulas or len(formulas) < len(found.thresholds):
        raise NotApplicable("the derived R0 has no formula; define R0 among the equations")
    formulas = [f.xreplace(found.state.everyone) for f in formulas]
    if any(f.has(*found.model.states) for f in formulas):
        mend = "state its size under `totals`" if found.state.family else "define R0 among the equations"
        raise NotApplicable(f"the derived R0 depends on a disease-free state that has no formula; {mend}")
    return sp.Max(*formulas, evaluate=False) if len(formulas) > 1 else formulas[0]


def with_r0(part: sp.Basic, formula: sp.Expr) -> sp.Basic:
    """The formula or condition with R0 written out. Where a root is compared with 1, so is its radicand."""
    if not part.is_Relational:
        return part.xreplace({R0: formula})
    base, exponent = formula.as_base_exp()
    if set(part.args) == {R0, sp.S.One} and exponent.is_Rational and exponent > 0:
        formula = base
    return part.func(*(side.xreplace({R0: formula}) for side in part.args), evaluate=False)
