"""What the names of a script stand for while it is traced."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import sympy as sp

from epilib.model.readers.scripts.tree import Node
from epilib.model.readers.system import TIME
from epilib.model.source import size_limits

#: Tells what was made before a right-hand side was entered from what was made in it.
CLOCK = itertools.count()


class Unread(Exception):
    """A piece of the script has no formula. The message says why."""


@dataclass(eq=False)
class Vector:
    """A list, an array or a record."""

    items: list[Value]
    #: "list" and "record" have no arithmetic. "array" has, as have MATLAB's "row" and "column".
    kind: str = "array"
    #: The place of each item that has a name.
    names: dict[str, int] = field(default_factory=dict)
    #: Where an item stands that may itself be several, so that the later places and names are not certain.
    loose: int | None = None
    #: The arrays with which it shares items, as a NumPy slice does.
    shared: list[Vector] = field(default_factory=list)
    #: Whether NumPy holds it as integers, and would round what is put in it.
    whole: bool = False
    born: int = field(default_factory=lambda: next(CLOCK))

    def certain(self) -> list[Value]:
        if self.loose is not None:
            raise Unread("the length of a vector is not known")
        return self.items

    def copy(self, kind: str = "") -> Vector:
        return Vector(list(self.items), kind or self.kind, dict(self.names), self.loose, whole=self.whole)


@dataclass(eq=False)
class Scope:
    parent: Scope | None = None
    names: dict[str, Value] = field(default_factory=dict)
    #: Names that belong to another scope, as after `global`.
    elsewhere: dict[str, Scope] = field(default_factory=dict)
    #: The names that were set more than once.
    reset: set[str] = field(default_factory=set)
    #: Whether it may hold names besides those that are known.
    open: bool = False
    born: int = field(default_factory=lambda: next(CLOCK))

    def owner(self, name: str) -> Scope | None:
        scope: Scope | None = self
        while scope is not None and name not in scope.names:
            scope = scope.elsewhere.get(name, scope.parent)
        return scope


@dataclass(eq=False)
class Function:
    """One of the script's own."""

    node: Node
    scope: Scope
    #: The values of the defaults, in a language that works them out with the definition.
    defaults: dict[str, Value] = field(default_factory=dict)
    #: Arguments that are given already, such as `self`.
    bound: Sequence[Argument] = ()

    @property
    def formals(self) -> list[str]:
        return [formal.text for formal in self.node.parts[0].parts]


@dataclass(frozen=True)
class Builtin:
    """A function, a module or a constant of the language."""

    name: str


Value: TypeAlias = "sp.Expr | Vector | Function | Builtin | str | bool"
#: A name and a value. The name is empty for an argument by position, and `*` for an unknown number of them.
Argument: TypeAlias = "tuple[str, Value]"
NOTHING = Builtin("nothing")


@dataclass(eq=False)
class Frame:
    """One call of a function."""

    function: Function | None = None
    #: Whether it was made while a right-hand side was traced.
    inside: bool = False
    #: Whether it only gave a number to the right-hand side, so that its names are not the model's.
    helper: bool = False
    #: Whether it may have returned already.
    unsure: bool = False


@dataclass(frozen=True)
class Quantity:
    """What a name stood for after one assignment."""

    line: int
    frame: Frame
    #: None for a state, and for what is not known.
    formula: sp.Expr | None = None
    number: sp.Rational | None = None
    #: Whether it depends on a state or on the time.
    varying: bool = False
    #: Why a piece of the right-hand side cannot be read.
    fault: str = ""
    is_argument: bool = False


class Ledger(dict[sp.Symbol, Quantity]):
    """Each assignment makes a new symbol, so a name that is set again changes nothing that used it."""

    def __init__(self) -> None:
        super().__init__({TIME: Quantity(0, Frame(), varying=True)})
        self.parts: dict[tuple[sp.Expr, object], sp.Symbol] = {}

    def add(self, name: str, quantity: Quantity) -> sp.Symbol:
        symbol = sp.Dummy(name)
        self[symbol] = quantity
        return symbol

    def unknown(self, name: str = "", line: int = 0) -> sp.Symbol:
        """A constant of which nothing is known, not even whether it is one number."""
        return self.add(name, Quantity(line, Frame()))

    def named(
        self, name: str, formula: sp.Expr, line: int, frame: Frame, is_argument: bool = False
    ) -> sp.Symbol:
        quantity = Quantity(line, frame, formula, self.number(formula), self.varies(formula), "", is_argument)
        return self.add(name, quantity)

    def part(self, whole: sp.Expr, key: object, name: str, line: int) -> sp.Symbol:
        """An item or a field of something unknown."""
        if (place := (self.origin(whole), key)) not in self.parts:
            self.parts[place] = self.unknown(name, line)
        return self.parts[place]

    def origin(self, formula: sp.Expr) -> sp.Expr:
        """The first of the quantities that only rename one another."""
        while formula.is_Symbol and (inner := self[formula].formula) is not None and inner.is_Symbol:
            formula = inner
        return formula

    def number(self, value: Value) -> sp.Rational | None:
        if not isinstance(value, sp.Expr):
            return None
        numbers = {x: self[x].number for x in value.free_symbols}
        if None in numbers.values():
            return None
        try:
            number = size_limits.substitute(value, numbers)
            return number if number.is_Rational else size_limits.rounded(number)
        except size_limits.Unfit:
            return None

    def integer(self, value: Value) -> int:
        number = self.number(value)
        if number is None or not number.is_Integer:
            raise Unread("an index or a length is not a known whole number")
        return int(number)

    def varies(self, value: Value) -> bool:
        return isinstance(value, sp.Expr) and any(self[x].varying for x in value.free_symbols)

    def is_unknown(self, value: Value) -> bool:
        return isinstance(value, sp.Expr) and not self.varies(value) and self.number(value) is None

    def is_fault(self, value: Value) -> bool:
        return isinstance(value, sp.Symbol) and bool(self[self.origin(value)].fault)

    def reached(self, formulas: Iterable[sp.Expr]) -> set[sp.Symbol]:
        found: set[sp.Symbol] = set()
        pending = list(formulas)
        while pending:
            for x in pending.pop().free_symbols - found:
                found.add(x)
                if (formula := self[x].formula) is not None:
                    pending.append(formula)
        return found


def matched(arguments: Sequence[Argument], formals: Sequence[str], partial: bool = False) -> dict[str, Value]:
    """The argument for each formal: by name, then by position. `*` formals take the rest.

    The key `*` is there when an unknown number of arguments were given.
    """
    plain = [name for name in formals if not name.startswith("*")]
    found: dict[str, Value] = {}
    rest: list[Argument] = []
    exact = {name for name, _ in arguments}
    for name, value in arguments:
        longer = [formal for formal in plain if formal.startswith(name) and formal not in exact]
        if name in plain or name == "*":
            found[name] = value
        elif name and partial and len(longer) == 1:
            found[longer[0]] = value
        elif name or "*" not in found:
            rest.append((name, value))
    positional = [value for name, value in rest if not name]
    named = [(name, value) for name, value in rest if name]
    for formal in formals:
        if formal.startswith("**"):
            found[formal] = record(named, "record")
        elif formal.startswith("*"):
            found[formal] = record(
                [*(("", value) for value in positional), *(named if partial else ())], "list"
            )
            positional = []
        elif formal not in found and positional:
            found[formal] = positional.pop(0)
    return found


def record(arguments: Sequence[Argument], kind: str) -> Vector:
    """The arguments as a vector. Of two with one name, the first is found."""
    names = {name: k for k, (name, _) in reversed(list(enumerate(arguments))) if name not in ("", "*")}
    loose = next((k for k, (name, _) in enumerate(arguments) if name == "*"), None)
    return Vector([value for _, value in arguments], kind, dict(reversed(names.items())), loose)


def spread(vector: Vector) -> list[Argument]:
    """The inverse of `record`."""
    names = {k: name for name, k in vector.names.items()}
    if vector.loose is not None:
        names[vector.loose] = "*"
    return [(names.get(k, ""), item) for k, item in enumerate(vector.items)]
