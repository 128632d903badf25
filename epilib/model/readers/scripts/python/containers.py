"""Python's lists, arrays and dicts, which change in place under all their names."""

from __future__ import annotations

import sympy as sp

from epilib.model.readers.scripts import arithmetic
from epilib.model.readers.scripts.solving import Solving
from epilib.model.readers.scripts.tree import EMPTY, Node
from epilib.model.readers.scripts.values import (
    Scope,
    Unread,
    Value,
    Vector,
)
from epilib.model.source import size_limits


class Containers(Solving):
    first_index = 0

    def forget_numbers(self, vector: Vector, line: int) -> None:
        """A function that is not known may have changed the items."""
        start = len(self.journal)
        self.journal += [(vector, k) for k, item in enumerate(vector.items) if isinstance(item, sp.Expr)]
        self.forget_since(start, line)

    def binary(self, sign: str, left: Value, right: Value) -> Value:
        lists = [side for side in (left, right) if isinstance(side, Vector) and side.kind == "list"]
        has_array = any(isinstance(side, Vector) and side.kind == "array" for side in (left, right))
        if not lists or has_array:
            return super().binary(sign, left, right)
        if sign == "+" and len(lists) == 2:
            return arithmetic.repeated([item for part in lists for item in part.certain()], 1, "list")
        if sign == "*" and len(lists) == 1:
            count = self.ledger.integer(right if left is lists[0] else left)
            return arithmetic.repeated(lists[0].certain(), count, "list")
        raise Unread("a list has no arithmetic")

    def on_assign(self, node: Node, scope: Scope) -> Value:
        """`x += y` changes a vector in place, under all its names."""
        old = self.value(node.parts[0], scope) if node.text else None
        new = super().on_assign(node, scope)
        if isinstance(old, Vector) and self.may_change(old, node.line):
            if isinstance(new, Vector) and not old.shared:
                old.items = list(new.items)
                self.journal.append((old, None))
                self.assign(node.parts[0], old, scope)
            else:
                self.unread(node.line, "a vector is changed in a way that cannot be followed")
                self.spoil(old, node.line)
        return new

    def on_index(self, node: Node, scope: Scope) -> Value:
        owner, name = self.value(node.parts[0], scope), node.parts[0].text
        for place in node.parts[1:]:
            key = self.key(place, scope)
            if not isinstance(key, slice):
                name = key if isinstance(key, str) else f"{name}{key}"
                owner = arithmetic.item(self.ledger, owner, key, name, node.line)
            elif isinstance(owner, Vector) and len(node.parts) == 2:
                part = Vector(owner.certain()[key], owner.kind)
                if owner.kind == "array":
                    owner.shared.append(part)
                    part.shared.append(owner)
                return part
            elif self.ledger.is_unknown(owner) and len(node.parts) == 2:
                return self.ledger.part(owner, repr(key), name, node.line)
            elif not self.ledger.is_fault(owner):
                raise Unread("this slice is not of a known vector")
        return owner

    def key(self, place: Node, scope: Scope) -> str | int | slice:
        if place.kind == "slice":
            ends = [
                None if end is EMPTY else self.ledger.integer(self.value(end, scope)) for end in place.parts
            ]
            if ends[2] == 0:
                raise Unread("a slice has the step 0")
            return slice(*ends)
        value = self.value(place, scope)
        return value if isinstance(value, str) else self.ledger.integer(value)

    def put(self, owner: Vector, key: str | int | slice, value: Value, line: int) -> None:
        if isinstance(key, slice):
            places = range(len(owner.certain()))[key]
            items = value.certain() if isinstance(value, Vector) else [value] * len(places)
            if len(items) != len(places) or self.ledger.is_unknown(value):
                raise Unread("a slice is given another number of items")
            for place, item in zip(places, list(items), strict=True):
                self.put(owner, place, item, line)
            return
        if owner.shared:
            raise Unread("an array is changed that shares its items with a slice")
        if owner.whole and not ((number := self.ledger.number(value)) is not None and number.is_Integer):
            raise Unread("NumPy would round this, as the array was made of integers")
        if isinstance(key, str):
            if owner.loose is not None:
                raise Unread("the entries of a mapping are not known")
            place = owner.names.setdefault(key, len(owner.items))
        else:
            place = key if key >= 0 else key + len(owner.items)
            if not 0 <= place < len(owner.certain()) and not (
                self.sizing and 0 <= place < size_limits.STATES
            ):
                raise Unread(f"there is no item {key}")
        owner.items += [sp.S.Zero] * (place + 1 - len(owner.items))
        owner.items[place] = self.bind(key if isinstance(key, str) else "", value, line)
        self.journal.append((owner, place))

    def unpack(self, target: Node, value: Value, scope: Scope) -> None:
        parts = target.parts
        star = next((k for k, part in enumerate(parts) if part.kind == "keyword"), len(parts))
        if isinstance(value, Vector) and value.loose is None:
            items = list(value.items)
            end = len(items) - len(parts) + star + 1
            if star < len(parts) and end >= star:
                items[star:end] = [Vector(items[star:end], "list")]
            if len(items) != len(parts) or value.kind == "record":
                raise Unread(f"{len(parts)} names are given {len(items)} values")
        else:
            items = [
                arithmetic.item(self.ledger, value, k if k < star else -1, "", target.line)
                for k in range(len(parts))
            ]
        for part, item in zip(parts, items, strict=True):
            self.assign(part.parts[0] if part.kind == "keyword" else part, item, scope)
