"""MATLAB's rows, columns and functions. A matrix is a vector of rows, and can only be indexed."""

from __future__ import annotations

import sympy as sp

from epilib.model.readers.scripts import arithmetic
from epilib.model.readers.scripts.values import NOTHING, Ledger, Unread, Value, Vector, record, spread
from epilib.model.source import size_limits

FUNCTIONS: tuple[str, ...] = (
    *arithmetic.FUNCTIONS,
    "power",
    "max",
    "min",
    "sum",
    "zeros",
    "ones",
    "size",
    "length",
    "numel",
)
FUNCTIONS += ("linspace", "deal", "num2cell", "double", "vertcat", "horzcat", "transpose")

_MATRIX = "a matrix is not plain arithmetic"
_TURNED = {"row": "column", "column": "row"}


def call(ledger: Ledger, name: str, values: list[Value]) -> Value | None:
    first = values[0]
    if name in arithmetic.FUNCTIONS or name in ("power", "max", "min") and len(values) == 2:
        return arithmetic.function(ledger, "pow" if name == "power" else name, values)
    if name in ("zeros", "ones"):
        return _filled(ledger, sp.Integer(name == "ones"), values)
    if name == "linspace":
        return arithmetic.starting(ledger, first, "row")
    if name == "deal":
        return Vector(values, "list")
    if name in ("vertcat", "horzcat"):
        return concatenated(ledger, values, "column" if name == "vertcat" else "row")
    if name == "size" and isinstance(first, Vector) and first.kind in _TURNED:
        sizes: list[Value] = [sp.S.One, arithmetic.length(first)]
        shape = Vector(sizes if first.kind == "row" else sizes[::-1], "row")
        return indexed(ledger, shape, values[1:], name, 0)
    if len(values) > 1:
        return None
    if name in ("double", "transpose"):
        return first if name == "double" else transposed(ledger, first)
    if not isinstance(first, Vector) or first.kind not in _TURNED:
        return None
    if name in ("max", "min"):
        return arithmetic.function(ledger, name, first.certain())
    if name == "num2cell":
        return first.copy("list")
    if name == "sum":
        return arithmetic.total(first)
    return arithmetic.length(first) if name in ("length", "numel") else None


def _filled(ledger: Ledger, fill: sp.Integer, values: list[Value]) -> Vector:
    sizes = [
        ledger.integer(size) for size in (values[0].certain() if isinstance(values[0], Vector) else values)
    ]
    rows, columns = sizes * 2 if len(sizes) == 1 else sizes[:2] if len(sizes) == 2 else (0, 0)
    if 1 not in (rows, columns):
        raise Unread(_MATRIX)
    return arithmetic.repeated([fill], rows * columns, "column" if columns == 1 else "row")


def transposed(ledger: Ledger, value: Value) -> Value:
    if not isinstance(value, Vector):
        if ledger.is_unknown(value):
            raise Unread(_MATRIX)
        return value
    if value.kind not in _TURNED:
        raise Unread(_MATRIX)
    return value.copy(_TURNED[value.kind])


def concatenated(ledger: Ledger, parts: list[Value], kind: str) -> Value:
    if len(parts) == 1:
        return parts[0]
    across = [
        part for part in parts if isinstance(part, Vector) and len(part.items) > 1 and part.kind != kind
    ]
    if not across:
        return arithmetic.joined(ledger, [("", part) for part in parts], kind)
    if kind == "column" and len(across) == len(parts) and all(part.kind == "row" for part in across):
        return Vector(parts, "matrix")
    raise Unread(_MATRIX)


def _along(ledger: Ledger, kind: str, places: list[Value]) -> Value:
    """The one index that counts in y(k), y(k, 1) or y(k, :)."""
    if len(places) == 1:
        return places[0]
    if len(places) == 2 and kind in _TURNED:
        own, other = places if kind == "column" else places[::-1]
        if other == NOTHING or ledger.number(other) == 1:
            return own
    raise Unread(_MATRIX)


def _positions(ledger: Ledger, place: Value) -> list[int]:
    found = [ledger.integer(k) - 1 for k in (place.certain() if isinstance(place, Vector) else [place])]
    if not all(0 <= k < size_limits.NAMES for k in found):
        raise Unread("an index is out of range")
    return found


def indexed(ledger: Ledger, owner: Value, places: list[Value], name: str, line: int) -> Value:
    if not places or ledger.is_fault(owner):
        return owner
    if not isinstance(owner, Vector) and any(map(ledger.varies, places)):
        raise Unread(f"the call of `{name}` is not plain arithmetic")
    if isinstance(owner, Vector) and owner.kind != "matrix":
        places = [_along(ledger, owner.kind, places)]
    elif isinstance(owner, Vector) and (len(places) != 2 or NOTHING in places):
        raise Unread(_MATRIX)
    for place in places:
        if place == NOTHING:
            if isinstance(owner, Vector) and owner.kind == "row":
                owner = owner.copy("column")
            continue
        if isinstance(place, Vector) and len(place.items) != 1:
            if len(places) > 1:
                raise Unread(_MATRIX)
            items = [
                arithmetic.item(ledger, owner, k, f"{name}{k + 1}", line) for k in _positions(ledger, place)
            ]
            return Vector(items, owner.kind if isinstance(owner, Vector) else "column")
        (k,) = _positions(ledger, place)
        name = f"{name}{k + 1}"
        owner = arithmetic.item(ledger, owner, k, name, line)
    return owner


def with_items(ledger: Ledger, owner: Value | None, places: list[Value], value: Value) -> Vector:
    """The vector after x(k) = value, which grows with zeros as needed."""
    if owner is None or isinstance(owner, Vector) and not owner.items:
        owner = Vector([], "row")
    elif ledger.number(owner) is not None:
        owner = Vector([owner], "row")
    if not isinstance(owner, Vector) or owner.kind not in (*_TURNED, "list"):
        raise Unread("this is not an item of a known vector")
    made = owner.copy()
    if len(places) == 2 and len(made.certain()) <= 1:
        made.kind = "column" if places[1] == NOTHING or ledger.number(places[1]) == 1 else "row"
    place = _along(ledger, made.kind, places)
    positions = list(range(len(made.certain()))) if place == NOTHING else _positions(ledger, place)
    items = value.certain() if isinstance(value, Vector) else [value] * len(positions)
    has_several = len(positions) > 1 or NOTHING in places
    if len(items) != len(positions) or has_several and ledger.is_unknown(value):
        raise Unread("the items and their values differ in number")
    for k, item in zip(positions, items, strict=True):
        made.certain().extend([sp.S.Zero] * (k + 1 - len(made.items)))
        made.items[k] = item
    return made


def with_field(owner: Value | None, name: str, value: Value) -> Vector:
    """The struct after p.name = value. Its other fields may be unknown."""
    if owner is None:
        return record([(name, value)], "record")
    others = spread(owner) if isinstance(owner, Vector) else [("*", owner)]
    return record([(name, value), *(entry for entry in others if entry[0] != name)], "record")
