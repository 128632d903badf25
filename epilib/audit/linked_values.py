"""Values that are given as formulas, such as `gamma: 1/D`, which an author may mean as equations."""

from __future__ import annotations

from collections.abc import Iterable

import sympy as sp

from epilib.analysis.formulas.specialised_models import rate_parameters
from epilib.analysis.setting.derived_r0 import R0
from epilib.analysis.setting.wording import quoted
from epilib.model.model import Model


def links(model: Model) -> list[sp.Eq]:
    given = ((p, f) for p, f in model.derived.items() if p in model.parameters and f.free_symbols)
    return [sp.Eq(p, f, evaluate=False) for p, f in given if f.free_symbols <= set(model.parameters)]


def only_a_value(link: sp.Eq) -> str:
    return f"Under `parameters`, {quoted(link)} gives only a value. Move it among the equations."


def only_in_values(model: Model, names: Iterable[sp.Symbol]) -> str:
    """Why one of these names means more to its author than to the equations, where it is unrelated."""
    used = rate_parameters(model)
    for name in (x for x in names if x in model.parameters and x not in used):
        for link in links(model):
            if link.has(name):
                return f"{quoted(name)} is in no rate. {only_a_value(link)}"
        if name == model.scope.name(R0.name):
            return f"{quoted(name)} is only a number under `parameters`. Define it among the equations."
    return ""
