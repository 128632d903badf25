"""Formulas as text in the model file's own syntax."""

from __future__ import annotations

import re
from decimal import Decimal
from typing import Any

import sympy as sp

from epilib.model.source.names import GREEK_NAME

#: The value of a parameter that is declared and left open.
UNKNOWN = "unknown"


def formula_text(formula: sp.Basic | int) -> str:
    """A formula or a condition, as text that reads back the same.

    >>> from epilib.model import parse
    >>> formula_text(parse("dS/dt = -mu*S + 0.5*(1 - p)*A").equations[0])
    'A*(1 - p)/2 - mu*S'
    """
    formula = sp.Integer(formula) if isinstance(formula, int) else formula
    if formula.is_Symbol:
        return str(formula.name)
    if formula.is_Float:
        return format(Decimal(str(formula)).normalize(), "f")
    if formula.is_Relational:
        return f"{formula_text(formula.lhs)} {formula.rel_op.replace('==', '=')} {formula_text(formula.rhs)}"
    if formula.is_Add:
        return _sum(formula)
    if formula.is_Mul or formula.is_Pow:
        return _product(formula)
    if isinstance(formula, sp.And):
        return " and ".join(sorted(map(formula_text, formula.args)))
    if isinstance(formula, sp.Max | sp.Min):
        return f"{type(formula).__name__}({', '.join(sorted(map(formula_text, formula.args)))})"
    if isinstance(formula, sp.Function) and len(formula.args) == 1:
        return f"{type(formula).__name__}({formula_text(formula.args[0])})"
    # E and I are common names of states.
    return {sp.E: "exp(1)", sp.I: "sqrt(-1)"}.get(formula) or str(formula).replace("**", "^")


def _order(text: str) -> tuple[bool, int, list[Any]]:
    """Greek, then lower case, then capitals, which puts rates before states: beta*c*I."""
    rank = 0 if re.match(GREEK_NAME, text) else 1 if text[0].islower() else 2
    return (
        "(" in text[:6],
        rank,
        [part.zfill(9) if part.isdigit() else part for part in re.split(r"(\d+)", text[:200])],
    )


def _sum(formula: sp.Expr) -> str:
    terms = [(formula_text(term), term.is_Number) for term in formula.args]
    terms.sort(key=lambda t: (t[0][0] == "-", t[1], _order(t[0].lstrip("-")), t[0]))
    return terms[0][0] + "".join(
        f" - {text[1:]}" if text[0] == "-" else f" + {text}" for text, _ in terms[1:]
    )


def _product(formula: sp.Expr) -> str:
    number, factors, divisors = sp.S.One, [], []
    pending = [formula]
    while pending:
        factor = pending.pop()
        if factor.is_Mul:
            pending += factor.args
        elif factor.is_Number:
            number *= factor
        elif factor.is_Pow and factor.exp.is_Number and factor.exp < 0:
            divisors.append(_power(factor.base, -factor.exp))
        else:
            factors.append(_power(*factor.args) if factor.is_Pow else _power(factor, sp.S.One))
    top, bottom = (abs(number.p), number.q) if number.is_Rational else (abs(number), 1)
    above, below = (
        ([] if count == 1 else [formula_text(count)]) + sorted(texts, key=lambda text: (_order(text), text))
        for count, texts in ((top, factors), (bottom, divisors))
    )
    text = ("-" if number < 0 else "") + ("*".join(above) or "1")
    return text if not below else f"{text}/{below[0]}" if len(below) == 1 else f"{text}/({'*'.join(below)})"


def _power(base: sp.Expr, exponent: sp.Expr) -> str:
    if exponent == sp.S.Half:
        return f"sqrt({formula_text(base)})"
    return _bracketed(base) if exponent == 1 else f"{_bracketed(base)}^{_bracketed(exponent)}"


def _bracketed(formula: sp.Expr) -> str:
    text = formula_text(formula)
    compound = formula.is_Add or formula.is_Mul or formula.is_Pow or formula.is_Number and not text.isdigit()
    return f"({text})" if compound else text
