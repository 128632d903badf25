"""Values are made exact, worked out from one another, and held against the equations."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import sympy as sp

from epilib.model.notation.definitions import in_order
from epilib.model.notation.printer import formula_text
from epilib.model.scope import Scope, spelling
from epilib.model.source import size_limits
from epilib.model.source.document import at, fail, quoted, within
from epilib.model.source.names import Names, suggestion


def exact(value: object, name: str) -> sp.Rational:
    """A number as a fraction. A float is the decimal that it prints as, so 0.1 is 1/10."""
    with at(value, name):
        if isinstance(value, numbers.Rational) and not isinstance(value, bool):
            return size_limits.combine(sp.Mul, [sp.Rational(int(value.numerator), int(value.denominator))])
        if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool) and math.isfinite(value):
            value = str(value)
        elif isinstance(value, sp.Expr) and value.is_number:
            return size_limits.rounded(value)
    if not isinstance(value, str):
        fail(0, f"the value of {name} must be a finite number, not {quoted(repr(value))}")
    with within(f"in the value of {name}"):
        return Scope().number(value)


def exact_values(
    values: Mapping[Any, object], scope: Scope, others: Iterable[sp.Symbol]
) -> dict[sp.Symbol, sp.Rational]:
    """Values for parameters, states and `others`, as exact numbers under the model's own symbols."""
    names = Names(x.name for x in (*scope.parameters, *scope.states, *others))
    found = {}
    for key, value in values.items():
        word = spelling(str(key).removesuffix("(0)"))
        if (name := names.find(word)) is None:
            if scope.name(word).name in scope.known:
                fail(0, f"{word} is defined by the equations, so it cannot be given a value")
            fail(0, f"the model has no parameter or state {word}{suggestion(word, names)}")
        found[sp.Symbol(name)] = exact(value, name)
    return found


def settled(
    formulas: Mapping[sp.Symbol, sp.Expr], places: Mapping[sp.Symbol, object]
) -> dict[sp.Symbol, sp.Rational]:
    """The number that each formula comes to. One with no exact fraction, such as log(2), is rounded."""
    done = {name: value for name, value in formulas.items() if value.is_Rational}
    for name, formula in in_order({x: f for x, f in formulas.items() if x not in done}, places).items():
        with at(places.get(name), f"the value of {name}"):
            value = size_limits.substitute(formula, done)
            if lacking := sorted(x.name for x in value.free_symbols):
                raise size_limits.Unfit(f"it needs {', '.join(lacking)}, which has no value")
            done[name] = value if value.is_Rational else size_limits.rounded(value)
    for name, value in done.items():
        if value < 0:
            mend = "parameters and states are never negative, so put the minus sign in the equation"
            fail(places.get(name), f"the value of {name} is negative ({formula_text(value)}); {mend}")
    return done


def shares(parts: Iterable[sp.Expr], parameters: Iterable[sp.Symbol]) -> tuple[sp.Expr, ...]:
    """Each p among the parts that stands as (1 - p), and is a sum or a product of parameters."""
    allowed = set(parameters)
    found = (
        sp.Add(*(-term for term in part.args if term != 1))
        for part in parts
        if size_limits.is_complement(part)
    )
    return tuple(
        dict.fromkeys(p for p in found if p.free_symbols and p.free_symbols <= allowed and _is_plain(p))
    )


def _is_plain(formula: sp.Expr) -> bool:
    if formula.is_Pow:
        return bool(formula.exp.is_Integer and formula.exp > 0) and _is_plain(formula.base)
    return formula.is_Atom or (formula.is_Add or formula.is_Mul) and all(map(_is_plain, formula.args))


def check_defined(parts: Iterable[sp.Expr], values: Mapping[sp.Symbol, sp.Rational]) -> None:
    """Refuse values at which a part of a rate divides by zero or has no real value."""
    for part in parts:
        try:
            size_limits.substitute(part, values)
        except size_limits.Unfit as error:
            given = ", ".join(
                f"{x} = {formula_text(values[x])}" for x in sorted(part.free_symbols & set(values), key=str)
            )
            fail(0, f"{quoted(formula_text(part))} at {quoted(given)}: {error}")
