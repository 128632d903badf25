"""Max, Min and Abs in a rate that never switch while the states are nonnegative."""

from __future__ import annotations

import sympy as sp

from epilib.analysis.formulas.terms import evidently_positive
from epilib.model.model import Model

KINKS = (sp.Max, sp.Min, sp.Abs)


def without_clamps(formula: sp.Expr, model: Model) -> sp.Expr:
    """The same function of nonnegative states, with I for Max(I, 0) and for Abs(I)."""
    if not formula.has(*KINKS):
        return formula
    formula = formula.func(*(without_clamps(part, model) for part in formula.args))
    if isinstance(formula, sp.Abs):
        options = [formula.args[0], -formula.args[0]]
    elif isinstance(formula, sp.Max | sp.Min):
        options = list(formula.args)
    else:
        return formula
    side = -1 if isinstance(formula, sp.Min) else 1
    for best in options:
        gaps = [side * (best - other) for other in options if other != best]
        if all(evidently_positive(gap, model) for gap in gaps):
            return best
    return formula
