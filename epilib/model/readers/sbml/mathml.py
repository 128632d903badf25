"""libsbml's syntax trees become formulas."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import sympy as sp

from epilib.model.notation.functions import call
from epilib.model.readers.sbml.document import children, library
from epilib.model.readers.system import TIME, decimal
from epilib.model.source import size_limits
from epilib.model.source.document import quoted
from epilib.model.source.size_limits import Unfit, combine

#: libsbml's name for each function of a model file, after `AST_FUNCTION_`.
FUNCTIONS = {
    "EXP": "exp",
    "LN": "log",
    "ABS": "Abs",
    "SIN": "sin",
    "COS": "cos",
    "TAN": "tan",
    "ARCTAN": "atan",
    "SINH": "sinh",
    "COSH": "cosh",
    "TANH": "tanh",
    "MAX": "Max",
    "MIN": "Min",
    "POWER": "pow",
}
#: What a double is good for, and what libsbml writes.
DIGITS = 15


def number(value: float) -> sp.Rational:
    """The decimal that a double was written as."""
    if not math.isfinite(value):
        raise Unfit("a number here is not finite")
    return decimal(repr(value))


class FormulaReader:
    """`names` gives what each id stands for."""

    def __init__(self, names: Mapping[str, sp.Expr]) -> None:
        self.names = names
        self.sbml = library()
        self.functions = {getattr(self.sbml, f"AST_FUNCTION_{key}"): name for key, name in FUNCTIONS.items()}
        self.constants = {
            self.sbml.AST_NAME_TIME: TIME,
            self.sbml.AST_CONSTANT_E: sp.E,
            self.sbml.AST_CONSTANT_PI: sp.pi,
        }

    def read(self, node: Any, depth: int = 0) -> sp.Expr:
        """The formula. `Unfit` names what cannot be read."""
        if node is None:
            raise Unfit("the formula is missing")
        if depth > size_limits.DEPTH:
            raise Unfit(f"the formula is nested too deeply: the limit is {size_limits.DEPTH} levels")
        sbml, kind = self.sbml, node.getType()
        if node.isNumber() or kind == sbml.AST_NAME_AVOGADRO:
            return self._number(node)
        if kind in self.constants:
            return self.constants[kind]
        if kind == sbml.AST_NAME:
            if node.getName() not in self.names:
                raise Unfit(f"{quoted(node.getName())} is not an id of the model")
            return self.names[node.getName()]
        if kind == sbml.AST_FUNCTION_PIECEWISE:
            raise Unfit("a rate by cases (piecewise) is not read")
        if kind == sbml.AST_FUNCTION_DELAY:
            raise Unfit("a delay is not read")
        parts = [self.read(part, depth + 1) for part in self._operands(node)]
        return self._operation(node, parts)

    def _operands(self, node: Any) -> list[Any]:
        """libsbml holds a long sum or product as a chain of pairs."""
        kind = node.getType()
        if kind not in (self.sbml.AST_PLUS, self.sbml.AST_TIMES):
            return children(node)
        found, pending = [], [node]
        while pending:
            part = pending.pop()
            if part.getType() == kind:
                pending += reversed(children(part))
            else:
                found.append(part)
        return found

    def _number(self, node: Any) -> sp.Expr:
        kind = node.getType()
        if kind == self.sbml.AST_INTEGER:
            return sp.Integer(node.getInteger())
        if kind == self.sbml.AST_RATIONAL:
            return _quotient(sp.Integer(node.getNumerator()), sp.Integer(node.getDenominator()))
        if kind == self.sbml.AST_REAL_E:
            return combine(sp.Mul, [number(node.getMantissa()), decimal(f"1e{node.getExponent()}")])
        return number(node.getReal())

    def _operation(self, node: Any, parts: list[sp.Expr]) -> sp.Expr:
        sbml, kind = self.sbml, node.getType()
        if kind == sbml.AST_PLUS:
            return combine(sp.Add, parts)
        if kind == sbml.AST_TIMES:
            return combine(sp.Mul, [sp.S.One, *parts])
        if kind == sbml.AST_MINUS and len(parts) in (1, 2):
            return combine(sp.Add, [*parts[:-1], combine(sp.Mul, [sp.S.NegativeOne, parts[-1]])])
        if kind in (sbml.AST_FUNCTION_MAX, sbml.AST_FUNCTION_MIN) and len(parts) == 1:
            return parts[0]
        if kind in self.functions:
            return call(self.functions[kind], parts)
        if len(parts) == 2:
            first, second = parts
            if kind == sbml.AST_DIVIDE:
                return _quotient(first, second)
            if kind == sbml.AST_POWER:
                return call("pow", parts)
            if kind == sbml.AST_FUNCTION_ROOT:
                return call("pow", [second, _quotient(sp.S.One, first)])
            if kind == sbml.AST_FUNCTION_LOG:
                return _quotient(call("log", [second]), call("log", [first]))
        raise Unfit(f"{quoted(node.getName() or sbml.formulaToL3String(node))} is not plain arithmetic")


def _quotient(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    return combine(sp.Mul, [top, combine(sp.Pow, [bottom, sp.S.NegativeOne])])
