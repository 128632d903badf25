"""The functions of Python, NumPy and SciPy that have a formula."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from epilib.model.readers.scripts import arithmetic
from epilib.model.readers.scripts.python.containers import Containers
from epilib.model.readers.scripts.solving import Solving
from epilib.model.readers.scripts.tree import Node
from epilib.model.readers.scripts.values import (
    NOTHING,
    Argument,
    Builtin,
    Function,
    Scope,
    Unread,
    Value,
    Vector,
    matched,
    record,
    spread,
)
from epilib.model.readers.system import TIME
from epilib.model.source.document import quoted

#: Functions that only look at their arguments, and so need no import to be trusted.
READERS = (
    "plot",
    "str",
    "repr",
    "format",
    "enumerate",
    "zip",
    "dump",
    "dumps",
    "type",
    "isinstance",
    "display",
    "sorted",
)

_UNARY = {name: name for name in arithmetic.FUNCTIONS} | {"arctan": "atan", "fabs": "abs", "absolute": "abs"}
_BINARY = {"pow": "pow", "power": "pow", "maximum": "max", "minimum": "min"}
_SIGNS = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/", "dot": "@"}
_FILLS: dict[str, Value] = {
    "zeros": sp.S.Zero,
    "ones": sp.S.One,
    "empty": Builtin("an item that is never set"),
}
_FILLS |= {f"{name}_like": fill for name, fill in _FILLS.items()}
_COPIES = {"array": "array", "list": "list", "tuple": "list", "copy": "", "deepcopy": ""}
_ANYTHING = ("exec", "eval", "globals", "locals", "vars", "setattr", "execfile", "super")
_IN_PLACE = ("shuffle", "put", "place", "copyto", "putmask", "fill_diagonal", "at")
_ODEINT = ("func", "y0", "t", "args", "Dfun")
_SOLVE_IVP = ("fun", "t_span", "y0", "method", "t_eval", "dense_output", "events", "vectorized", "args")
#: What a name means without an import, or after `from numpy import *`.
NAMES = {
    *_UNARY,
    *_BINARY,
    *_FILLS,
    *_COPIES,
    *_ANYTHING,
    "odeint",
    "solve_ivp",
    "linspace",
    "arange",
    "range",
}
NAMES |= {"print", "float", "int", "len", "sum", "max", "min", "dict", "asarray", "hstack", "concatenate"}


def call(tracer: Containers, path: str, arguments: list[Argument], node: Node, scope: Scope) -> Value:
    name = path.rpartition(".")[2]
    if name in ("odeint", "solve_ivp"):
        return _solve(tracer, name, arguments, node.line)
    if name == "print":
        return NOTHING
    if name in _ANYTHING:
        _forget(tracer, name, arguments, node, scope)
    keywords = {key: value for key, value in arguments if key}
    if name in ("dict", "SimpleNamespace"):
        entries = [
            entry for key, value in arguments for entry in (_entries(value) if not key else [(key, value)])
        ]
        return tracer.with_names(mapping(entries), node.line)
    is_real = _is_float(keywords.pop("dtype")) if "dtype" in keywords else None
    if name in _IN_PLACE or "out" in keywords:
        for vector in (value for _, value in arguments if isinstance(value, Vector)):
            tracer.spoil(vector, node.line)
    values = [value for key, value in arguments if not key]
    if values and name in ("linspace", "arange", "range"):
        return arithmetic.starting(tracer.ledger, values[0] if len(arguments) > 1 else sp.S.Zero)
    if name == "partial" and values and isinstance(values[0], Function):
        return replace(values[0], bound=[*values[0].bound, *arguments[1:]])
    is_random = not {"random", "stats"}.isdisjoint(path.split("."))
    if values and not keywords and is_real is not False and not is_random:
        made = _vector(tracer, name, values)
        if isinstance(made, Vector) and made is not values[0] and made.kind == "array":
            made.whole = not is_real and _is_whole(tracer, name, made, values[0], node)
        if made is None:
            made = _formula(tracer, path, values)
        if made is not None:
            return made
    return tracer.foreign(arguments, node)


def _solve(tracer: Solving, name: str, arguments: list[Argument], line: int) -> Value:
    given = matched(arguments, (*_ODEINT, "tfirst") if name == "odeint" else _SOLVE_IVP)
    time_first = given.get("tfirst", name == "solve_ivp")
    if (number := tracer.ledger.number(time_first)) is not None:
        time_first = number != 0
    if not isinstance(time_first, bool):
        return tracer.refused(line, "`tfirst` is not known, and with it the order of the arguments")
    extra = given.get("args", tracer.ledger.unknown() if "*" in given else NOTHING)
    if isinstance(extra, Vector):
        more = [("*" if key == "*" else "", value) for key, value in spread(extra)]
    else:
        more = [] if extra == NOTHING else [("*", extra)]

    def arrange(state: Value) -> list[Argument]:
        return [("", TIME), ("", state), *more] if time_first else [("", state), ("", TIME), *more]

    times = given.get("t", given.get("t_span"))
    return tracer.solve(line, given.get("func", given.get("fun")), given.get("y0"), times, arrange)


def _forget(tracer: Containers, name: str, arguments: list[Argument], node: Node, scope: Scope) -> None:
    if name not in ("super", "setattr"):
        tracer.forget_all(scope, node.line)
        tracer.forget_all(tracer.globals, node.line)
    elif isinstance(
        owner := arguments[0][1] if arguments and name == "setattr" else scope.names.get("self"), Vector
    ):
        tracer.forget_numbers(owner, node.line)


def _formula(tracer: Solving, path: str, values: list[Value]) -> Value | None:
    ledger, name, first = tracer.ledger, path.rpartition(".")[2], values[0]
    if len(values) == 1:
        if name in _UNARY:
            return arithmetic.function(ledger, _UNARY[name], values)
        if name in ("float", "float64", "double"):
            return first
        if name == "int" and (number := ledger.number(first)) is not None:
            return first if number.is_Integer else sp.Integer(int(number))
        if name == "square":
            return arithmetic.binary(ledger, "^", first, sp.Integer(2))
        if name in ("sum", "fsum", "len"):
            return arithmetic.length(first) if name == "len" else arithmetic.total(first)
        if name in ("max", "min") and isinstance(first, Vector):
            return arithmetic.function(ledger, name, first.certain())
    elif path in ("max", "min"):
        # The second argument of numpy.max is an axis.
        return arithmetic.function(ledger, name, values)
    elif len(values) == 2:
        if name in _BINARY:
            return arithmetic.function(ledger, _BINARY[name], values)
        if name in _SIGNS:
            return arithmetic.binary(ledger, _SIGNS[name], *values)
        if path in ("log", "math.log"):
            return arithmetic.logarithm(ledger, *values)
    return None


def _vector(tracer: Solving, name: str, values: list[Value]) -> Value | None:
    first = values[0]
    if len(values) > 1 and not (len(values) == 2 and _is_float(values[1])):
        return None
    if name in _FILLS:
        if name.endswith("_like"):
            first = arithmetic.length(first)
        return arithmetic.repeated([_FILLS[name]], tracer.ledger.integer(arithmetic.scalar(first)), "array")
    if name not in (*_COPIES, "asarray", "hstack", "concatenate"):
        return None
    if not isinstance(first, Vector):
        return first if name in (*_COPIES, "asarray") else None
    if name in ("hstack", "concatenate"):
        return arithmetic.joined(tracer.ledger, spread(first), "array")
    if name == "asarray":
        return first if first.kind == "array" else first.copy("array")
    if first.kind == "record" and _COPIES[name]:
        return None
    if name in ("array", "deepcopy"):
        return _deep(first, _COPIES[name])
    return first.copy(_COPIES[name])


def _deep(vector: Vector, kind: str) -> Vector:
    made = vector.copy(kind)
    made.items = [item.copy(kind) if isinstance(item, Vector) else item for item in made.items]
    return made


def _is_float(kind: Value) -> bool:
    name = kind.name if isinstance(kind, Builtin) else kind
    return isinstance(name, str) and name.rpartition(".")[2] in (
        "float",
        "float64",
        "float32",
        "double",
        "d",
        "f",
    )


def _is_whole(tracer: Solving, name: str, made: Vector, source: Value, node: Node) -> bool:
    """Whether NumPy may have made an array of integers. A name for 1.0 looks like one for 1."""
    if name in ("zeros", "empty", "ones") or not isinstance(source, Vector):
        return False
    if source.kind == "array":
        return source.whole
    numbers = [tracer.ledger.number(item) for item in source.items]
    has_point = any(part.kind == "number" and not part.text.isdigit() for part in node.walk())
    return not has_point and all(number is not None and number.is_Integer for number in numbers)


def _entries(value: Value) -> list[Argument]:
    return spread(value) if isinstance(value, Vector) and value.kind == "record" else [("*", value)]


def mapping(entries: Sequence[Argument]) -> Vector:
    """A dict, in which the last entry of a name counts."""
    if unknown := [value for name, value in entries if name == "*"]:
        return record([("*", unknown[0])], "record")
    return record(list(dict(entries).items()), "record")


def method(tracer: Containers, owner: Vector, name: str, arguments: list[Argument], node: Node) -> Value:
    values = [value for _, value in arguments]
    is_flat = not any(isinstance(item, Vector) for item in owner.items)
    if (
        not values
        and name in ("copy", "tolist", "values", "flatten", "ravel")
        and (is_flat or name == "copy")
    ):
        return owner.copy("list" if name in ("tolist", "values") else "")
    if name == "sum" and not values:
        return arithmetic.total(owner)
    if name == "astype" and values and _is_float(values[0]):
        return replace(owner.copy(), whole=False)
    if name == "get" and values and isinstance(key := values[0], str):
        if key not in owner.names and owner.loose is None:
            return values[1] if values[1:] else NOTHING
        return arithmetic.item(tracer.ledger, owner, key, key, node.line)
    if name in ("append", "update") and owner.loose is None and tracer.may_change(owner, node.line):
        entries = [
            entry for key, value in arguments for entry in ([(key, value)] if key else _entries(value))
        ]
        if name == "append" and len(values) == 1:
            owner.items.append(values[0])
            tracer.journal.append((owner, None))
            return NOTHING
        if name == "update" and all(key != "*" for key, _ in entries):
            for key, value in entries:
                tracer.put(owner, key, value, node.line)
            return NOTHING
    if name not in ("keys", "items", "index", "count", "max", "min", "mean", "reshape", "dot"):
        tracer.spoil(owner, node.line)
    raise Unread(f"the call of {quoted(name)} is not plain arithmetic")
