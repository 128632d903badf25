"""What is known while a script is traced, and how it is set and forgotten."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import sympy as sp

from epilib.model.readers.scripts.listing import Listing
from epilib.model.readers.scripts.tree import Node
from epilib.model.readers.scripts.values import (
    CLOCK,
    Builtin,
    Frame,
    Function,
    Ledger,
    Quantity,
    Scope,
    Value,
    Vector,
)

_NAMED_ITEMS = 60
IN_LOOP = "The solver is called in a loop, and its first pass was read."


@dataclass
class Run:
    """A right-hand side as a solver is given it."""

    line: int
    #: The derivative of each state.
    rates: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    initial: list[sp.Expr | None] = field(default_factory=list)
    #: The names that the initial vector gives its items.
    labels: list[str] = field(default_factory=list)
    #: The time at which it starts.
    start: sp.Rational | None = None
    #: The line and the cause of all that cannot be read. The run is refused if there is any.
    faults: list[tuple[int, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    #: Whether any other run is a better choice, as when the solver is given a function that is not known.
    last_resort: bool = False


class Memory:
    #: The index of a vector's first item.
    first_index = 1

    def __init__(self, listing: Listing) -> None:
        self.listing, self.notes = listing, listing.notes
        self.ledger, self.globals, self.frames = Ledger(), Scope(), [Frame()]
        self.functions: dict[Node, Function] = {}
        self.entered: set[Node] = set()
        self.runs: list[Run] = []
        self.free_names: dict[str, sp.Symbol] = {}
        #: Each name and each item that was set, in order. The key None is a whole vector.
        self.journal: list[tuple[Scope, str] | tuple[Vector, int | None]] = []
        self.loops = 0
        #: The other scripts that are being followed.
        self.scripts: set[Node] = set()
        #: When the right-hand side was entered, while one is traced.
        self.began: int | None = None
        self.faults: list[sp.Symbol] = []
        #: Whether the right-hand side has a fault that counts even if no derivative depends on it.
        self.forbidden = False

    @property
    def inside(self) -> bool:
        return self.began is not None

    @contextmanager
    def right_hand_side(self) -> Iterator[None]:
        self.began, self.faults, self.forbidden = next(CLOCK), [], False
        try:
            yield
        finally:
            self.began = None

    @contextmanager
    def frame(self, frame: Frame) -> Iterator[Frame]:
        self.frames.append(frame)
        try:
            yield frame
        finally:
            self.frames.pop()

    @contextmanager
    def following(self, script: Node) -> Iterator[None]:
        self.scripts.add(script)
        try:
            yield
        finally:
            self.scripts.remove(script)

    def unread(self, line: int, cause: str) -> sp.Symbol:
        if not self.inside:
            return self.ledger.unknown("", line)
        self.faults.append(self.ledger.add("", Quantity(line, self.frames[-1], varying=True, fault=cause)))
        return self.faults[-1]

    def forbid(self, line: int, cause: str) -> None:
        self.unread(line, cause)
        self.forbidden = True

    def free(self, node: Node) -> sp.Symbol:
        """The parameter for a name that the script never sets."""
        if node.text not in self.free_names:
            self.free_names[node.text] = self.ledger.unknown(node.text, node.line)
        return self.free_names[node.text]

    def bind(self, name: str, value: Value, line: int, is_argument: bool = False) -> Value:
        """The value under a name. The numbers in a vector are named after their places, as in p1."""
        if isinstance(value, sp.Expr):
            return self.ledger.named(name, value, line, self.frames[-1], is_argument)
        if isinstance(value, Vector):
            for k, item in enumerate(value.items):
                # A long run of numbers is a list of times or of data.
                is_datum = len(value.items) > _NAMED_ITEMS and isinstance(item, sp.Rational)
                if isinstance(item, sp.Expr) and not item.is_Symbol and not is_datum:
                    is_value = (is_argument or not self.inside) and not self.ledger.varies(item)
                    value.items[k] = self.bind(
                        f"{name}{k + self.first_index}" if is_value else "", item, line, is_argument
                    )
        return value

    def with_names(self, vector: Vector, line: int) -> Vector:
        """The vector, whose items that have names are quantities of those names."""
        for name, k in vector.names.items():
            vector.items[k] = self.bind(name, vector.items[k], line)
        return vector

    def set(self, scope: Scope, name: str, value: Value, line: int) -> None:
        scope = scope.elsewhere.get(name, scope)
        if self.may_change(scope, line):
            if name in scope.names:
                scope.reset.add(name)
            scope.names[name] = value
            self.journal.append((scope, name))

    def may_change(self, holder: Scope | Vector, line: int) -> bool:
        if self.began is not None and holder.born < self.began:
            self.forbid(line, "the right-hand side changes something outside itself")
            return False
        return True

    def forget_since(self, start: int, line: int) -> None:
        changes = list(dict.fromkeys(self.journal[start:]))
        self.journal[start:] = changes
        # A right-hand side with a branch is refused anyway, and these would only be further faults.
        if self.inside:
            self.forbidden = self.forbidden or bool(changes)
            return
        for holder, key in changes:
            if isinstance(holder, Scope):
                holder.names[str(key)] = self.ledger.unknown(str(key), line)
            elif isinstance(key, int) and key < len(holder.items):
                name = next((name for name, k in holder.names.items() if k == key), "")
                holder.items[key] = self.ledger.unknown(name, line)
            else:
                self.blank(holder, line)

    def spoil(self, vector: Vector, line: int) -> None:
        """The vector may have been changed in any way."""
        if self.inside:
            self.forbidden = True
        else:
            self.blank(vector, line)
            self.journal.append((vector, None))

    def blank(self, vector: Vector, line: int) -> None:
        vector.items, vector.names, vector.loose = [self.ledger.unknown("", line)], {}, 0
        while vector.shared:
            self.blank(vector.shared.pop(), line)

    def forget_all(self, scope: Scope, line: int) -> None:
        """After a statement such as `load`, which may set any variable."""
        for name, value in list(scope.names.items()):
            if not isinstance(value, Function | Builtin) and not self.inside:
                self.set(scope, name, self.ledger.unknown(name, line), line)
        self.forbidden = self.forbidden or self.inside
