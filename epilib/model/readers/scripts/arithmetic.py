"""Signs, functions and indexing, on numbers and on vectors of them."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from epilib.model.notation.functions import call
from epilib.model.readers.scripts.values import (
    Argument,
    Builtin,
    Function,
    Ledger,
    Unread,
    Value,
    Vector,
    record,
    spread,
)
from epilib.model.source import size_limits
from epilib.model.source.document import quoted
from epilib.model.source.size_limits import combine

#: Functions of one number that all the languages spell alike, but for Mathematica's capitals.
FUNCTIONS = (
    "exp",
    "log",
    "log10",
    "log2",
    "sqrt",
    "sin",
    "cos",
    "tan",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "abs",
)

_COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def scalar(value: Value) -> sp.Expr:
    if isinstance(value, Vector) and len(value.certain()) == 1:
        return scalar(value.items[0])
    if isinstance(value, sp.Expr):
        return value
    if isinstance(value, Builtin):
        raise Unread(f"{quoted(value.name)} is not a number")
    what = {Vector: "a vector", Function: "a function", bool: "a condition"}.get(type(value), "text")
    raise Unread(f"{what} stands where one number belongs")


def negative(value: sp.Expr) -> sp.Expr:
    return combine(sp.Mul, [sp.S.NegativeOne, value])


def inverse(value: sp.Expr) -> sp.Expr:
    return combine(sp.Pow, [value, sp.S.NegativeOne])


_SIGNS: dict[str, Callable[[sp.Expr, sp.Expr], sp.Expr]] = {
    "+": lambda a, b: combine(sp.Add, [a, b]),
    "-": lambda a, b: combine(sp.Add, [a, negative(b)]),
    "*": lambda a, b: combine(sp.Mul, [a, b]),
    "/": lambda a, b: combine(sp.Mul, [a, inverse(b)]),
    "^": lambda a, b: combine(sp.Pow, [a, b]),
}


#: The signs that make one long sum or product of numbers.
CHAINS = dict.fromkeys(("+", "-"), sp.Add) | dict.fromkeys(("*", "/", "matrix*", "matrix/"), sp.Mul)


def chained(operation: type[sp.Basic], first: sp.Expr, rest: Sequence[tuple[str, sp.Expr]]) -> sp.Expr:
    opposites = {"-": negative, "/": inverse, "matrix/": inverse}
    return combine(operation, [first, *(opposites[sign](x) if sign in opposites else x for sign, x in rest)])


def each(ledger: Ledger, operation: Callable[..., sp.Expr], *operands: Value) -> Value:
    """The operation on numbers, or on vectors of one shape item by item."""
    vectors = [v for v in operands if isinstance(v, Vector) and len(v.certain()) != 1]
    if not vectors:
        return operation(*map(scalar, operands))
    first = vectors[0]
    shapes = {(len(v.items), "array" if v.kind == "list" else v.kind) for v in vectors}
    if len(shapes) > 1 or first.kind == "record":
        raise Unread("vectors of different shapes are combined")
    if any(ledger.is_unknown(operand) for operand in operands):
        raise Unread("a vector is combined with something that may be a vector or a matrix")
    columns = [v.items if v in vectors else [v] * len(first.items) for v in operands]
    items: list[Value] = [operation(*map(scalar, row)) for row in zip(*columns, strict=True)]
    return Vector(items, shapes.pop()[1], dict(first.names))


def binary(ledger: Ledger, sign: str, left: Value, right: Value) -> Value:
    if sign in _COMPARISONS:
        sides: list[Any] = [side if isinstance(side, str) else ledger.number(side) for side in (left, right)]
        if None in sides or isinstance(left, str) != isinstance(right, str):
            raise Unread("a comparison is not plain arithmetic")
        return bool(_COMPARISONS[sign](*sides))
    if isinstance(left, Vector) and isinstance(right, Vector):
        is_product = sign == "@" or sign == "matrix*" and (left.kind, right.kind) == ("row", "column")
        if is_product:
            return total(each(ledger, _SIGNS["*"], left.copy("array"), right.copy("array")))
    if sign.startswith("matrix"):
        sign = sign.removeprefix("matrix")
        several = [isinstance(side, Vector) and len(side.items) > 1 for side in (left, right)]
        if {"*": all(several), "/": several[1], "^": any(several)}[sign]:
            raise Unread(f"{quoted(sign)} of matrices is not plain arithmetic")
    if sign == "@":
        raise Unread("a product of matrices is not plain arithmetic")
    if sign == "xor":
        raise Unread("`^` is not a power in Python, which writes `**`")
    if sign not in _SIGNS:
        raise Unread(f"{quoted(sign)} is not plain arithmetic")
    return each(ledger, _SIGNS[sign], left, right)


def function(ledger: Ledger, name: str, operands: Sequence[Value]) -> Value:
    """One of a model file's functions, item by item."""
    return each(ledger, lambda *numbers: call(name, list(numbers)), *operands)


def logarithm(ledger: Ledger, value: Value, base: Value) -> Value:
    return binary(ledger, "/", function(ledger, "log", [value]), function(ledger, "log", [base]))


def total(value: Value) -> sp.Expr:
    if not isinstance(value, Vector):
        raise Unread("the terms of a sum are not known")
    return combine(sp.Add, map(scalar, value.certain()))


def length(value: Value) -> sp.Integer:
    if not isinstance(value, Vector):
        raise Unread("the length of a vector is not known")
    return sp.Integer(len(value.certain()))


def repeated(items: list[Value], count: int, kind: str) -> Vector:
    if len(items) * count > size_limits.STATES:
        raise Unread("a vector is longer than any list of states")
    return Vector(items * count, kind)


def steps(ledger: Ledger, start: Value, stop: Value, step: Value, kind: str) -> Vector:
    """From start to stop inclusive. Of a long or unknown run, such as the times, only the start is kept."""
    first, last, gap = (ledger.number(value) for value in (start, stop, step))
    if first is None or last is None or not gap or (last - first) / gap >= size_limits.STATES:
        return starting(ledger, start, kind)
    return Vector([first + k * gap for k in range(int(sp.floor((last - first) / gap)) + 1)], kind)


def starting(ledger: Ledger, start: Value, kind: str = "array") -> Vector:
    return Vector([scalar(start), ledger.unknown()], kind, loose=1)


def joined(ledger: Ledger, arguments: Sequence[Argument], kind: str) -> Vector:
    """The items of all the arguments in one vector, as R's c() and MATLAB's brackets make it."""
    entries: list[Argument] = []
    for name, value in arguments:
        if not isinstance(value, Vector):
            entries.append(("*" if not name and ledger.is_unknown(value) else name, value))
        elif name and len(value.items) == 1:
            entries.append((name, value.items[0]))
        elif name:
            entries += [
                (f"{name}.{inner}" if inner else f"{name}{k}", item)
                for k, (inner, item) in enumerate(spread(value.copy()), 1)
            ]
        else:
            entries += spread(value)
        if len(entries) > size_limits.NAMES:
            raise Unread("a vector is too long")
    return record(entries, kind)


def item(ledger: Ledger, owner: Value, key: str | int, name: str, line: int) -> Value:
    """The item of that name, or at that place counted from 0. One that is not known is given the `name`."""
    if isinstance(owner, Vector):
        place = owner.names.get(key) if isinstance(key, str) else key
        if owner.loose is not None and (place is None or place < 0 or place >= owner.loose):
            if owner.loose < len(owner.items) and ledger.is_unknown(rest := owner.items[owner.loose]):
                return ledger.part(rest, (key, owner.loose), name, line)
            raise Unread("the items of a vector are not known")
        if place is None or not -len(owner.items) <= place < len(owner.items):
            raise Unread(f"there is no item {quoted(name)}")
        return owner.items[place]
    if ledger.is_fault(owner):
        return owner
    if ledger.is_unknown(owner) and not (isinstance(key, int) and key < 0):
        return ledger.part(owner, key, name, line)
    if key == 0:
        return scalar(owner)
    raise Unread(f"{quoted(name)} is not an item of a known vector")
