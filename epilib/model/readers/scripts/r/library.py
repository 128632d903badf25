"""The functions of R that make a vector or have a formula."""

from __future__ import annotations

import sympy as sp

from epilib.model.readers.scripts import arithmetic
from epilib.model.readers.scripts.memory import Memory
from epilib.model.readers.scripts.values import (
    NOTHING,
    Argument,
    Unread,
    Value,
    Vector,
    matched,
    record,
    spread,
)

_UNCHANGED = ("as.list", "invisible", "suppressWarnings", "suppressMessages", "identity", "cmpfun", "print")
_WITHOUT_NAMES = ("as.numeric", "as.double", "as.vector", "unname")
_OTHERS: tuple[str, ...] = (
    "c",
    "list",
    "unlist",
    "data.frame",
    "cbind",
    "rbind",
    "sum",
    "length",
    "max",
    "min",
    "pmax",
    "pmin",
)
_OTHERS += ("seq", "rep", "numeric", "names", "setNames", "modifyList")
NAMES = {*_UNCHANGED, *_WITHOUT_NAMES, *_OTHERS, *arithmetic.FUNCTIONS}


def vector(tracer: Memory, name: str, arguments: list[Argument], line: int) -> Value | None:
    values = [value for _, value in arguments]
    if name in ("list", "data.frame"):
        return tracer.with_names(record(arguments, "list"), line)
    if name == "c" or name in ("cbind", "rbind") and all(isinstance(v, sp.Expr) for v in values):
        entries = [(key, tracer.bind(key, v, line) if key else v) for key, v in arguments if v != NOTHING]
        has_list = any(isinstance(value, Vector) and value.kind == "list" for value in values)
        return arithmetic.joined(tracer.ledger, entries, "list" if has_list else "array")
    if not values:
        return None
    first = values[0]
    if name == "seq":
        given = matched(arguments, ("from", "to", "by", "length.out"), partial=True)
        if given.keys() - {"by"} == {"from", "to"}:
            return arithmetic.steps(
                tracer.ledger, given["from"], given["to"], given.get("by", sp.S.One), "array"
            )
        return (
            arithmetic.starting(tracer.ledger, given["from"]) if "from" in given and len(given) > 1 else None
        )
    if name == "numeric":
        return arithmetic.repeated([sp.S.Zero], tracer.ledger.integer(first), "array")
    if name == "rep" and [key for key, _ in arguments] in (["", ""], ["", "times"]):
        items = arithmetic.joined(tracer.ledger, [("", first)], "array").certain()
        return arithmetic.repeated(items, tracer.ledger.integer(values[1]), "array")
    if len(values) == 2 and name == "setNames":
        return renamed(tracer, first, values[1], line)
    if (
        len(values) == 2
        and name == "modifyList"
        and isinstance(first, Vector)
        and isinstance(values[1], Vector)
    ):
        return record([*spread(values[1]), *spread(first)], "record")
    if len(values) > 1:
        return None
    if not isinstance(first, Vector):
        return first if name in (*_UNCHANGED, *_WITHOUT_NAMES, "unlist") else None
    if name in _UNCHANGED:
        return first.copy("list") if name == "as.list" else first
    if name == "names" and len(first.names) == len(first.certain()):
        return Vector(list(first.names))
    if name not in (*_WITHOUT_NAMES, "unlist"):
        return None
    flat = (
        arithmetic.joined(tracer.ledger, spread(first), "array")
        if first.kind == "list"
        else first.copy("array")
    )
    if name != "unlist":
        flat.names = {}
    return flat


def formula(tracer: Memory, name: str, arguments: list[Argument]) -> Value | None:
    values = [value for _, value in arguments]
    if name == "log" and len(values) == 2 and len(given := matched(arguments, ("x", "base"))) == 2:
        return arithmetic.logarithm(tracer.ledger, given["x"], given["base"])
    if any(key for key, _ in arguments):
        return None
    if name in (*arithmetic.FUNCTIONS, "pmax", "pmin"):
        return arithmetic.function(tracer.ledger, name.removeprefix("p"), values)
    if name == "length":
        return arithmetic.length(values[0])
    if name not in ("sum", "max", "min"):
        return None
    # These look at every item of every argument.
    whole = arithmetic.joined(tracer.ledger, arguments, "array")
    if name == "sum":
        return arithmetic.total(whole)
    return arithmetic.function(tracer.ledger, name, whole.certain())


def renamed(tracer: Memory, vector: Value, names: Value, line: int) -> Vector:
    words = names.certain() if isinstance(names, Vector) else [names]
    items = vector.items if isinstance(vector, Vector) else [vector]
    if tracer.ledger.is_unknown(vector):
        items = [tracer.ledger.unknown() for _ in words]
    if len(words) != len(items) or not all(isinstance(word, str) for word in words):
        raise Unread("the names of a vector are not known")
    kind = vector.kind if isinstance(vector, Vector) else "array"
    return tracer.with_names(record(list(zip(map(str, words), items, strict=True)), kind), line)
