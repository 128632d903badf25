"""The functions that a formula may call."""

from __future__ import annotations

import sympy as sp

from epilib.model.source.size_limits import ARGUMENTS, Unfit, combine

_UNARY = {
    f.__name__: f
    for f in (sp.exp, sp.log, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh, sp.atan, sp.Abs)
}
_UNARY |= {"ln": sp.log, "abs": sp.Abs, "arctan": sp.atan}
_UNARY |= {name.title(): _UNARY[name] for name in ("exp", "log", "sin", "cos")}
_EXTREMES = {"Max": sp.Max, "max": sp.Max, "Min": sp.Min, "min": sp.Min}
_LOGARITHMS = {"log10": 10, "log_10": 10, "log2": 2, "log_2": 2}

#: Those whose arguments are separated by commas.
SEVERAL = frozenset((*_EXTREMES, "pow"))
FUNCTIONS = frozenset((*_UNARY, *_LOGARITHMS, *SEVERAL, "sqrt", "Sqrt"))


def call(name: str, arguments: list[sp.Expr]) -> sp.Expr:
    if name in _EXTREMES:
        if not 2 <= len(arguments) <= ARGUMENTS:
            raise Unfit(f"{name} takes from 2 to {ARGUMENTS} arguments")
        return combine(_EXTREMES[name], arguments)
    if len(arguments) != 1 + (name == "pow"):
        raise Unfit(f"{name} takes {'two arguments' if name == 'pow' else 'one argument'}")
    if name in _LOGARITHMS:
        return combine(sp.log, arguments) / sp.log(_LOGARITHMS[name])
    if name in _UNARY:
        return combine(_UNARY[name], arguments)
    return combine(sp.Pow, arguments if name == "pow" else [*arguments, sp.S.Half])
