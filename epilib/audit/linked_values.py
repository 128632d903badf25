"""Names that reach the equations only through the values, as D does in `parameters: {gamma: 1/D}`."""

from __future__ import annotations

from collections.abc import Iterable

import sympy as sp

from epilib.analysis.formulas.specialised_models import rate_parameters
from epilib.analysis.setting.derived_r0 import R0
from epilib.analysis.setting.wording import quoted
from epilib.model.model import Model


def only_in_values(model: Model, names: Iterable[sp.Symbol]) -> str:
    """Why one of these names means more to its author than to the equations, where it is unrelated."""
    used = rate_parameters(model)
    links = {p: f for p, f in model.derived.items() if p not in model.states and f.free_symbols}
    for name in (x for x in names if x in model.parameters and x not in used):
        for p, formula in links.items():
            if name == p or formula.has(name):
                return (
                    f"{quoted(name)} is in no rate, and a formula under `parameters` gives only a value. "
                    f"Move {quoted(sp.Eq(p, formula, evaluate=False))} among the equations."
                )
        if name == model.scope.name(R0.name):
            return f"{quoted(name)} is only a number under `parameters`. Define it among the equations."
    return ""
