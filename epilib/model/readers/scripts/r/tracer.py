"""R, with deSolve."""

from __future__ import annotations

from functools import cached_property

import sympy as sp

from epilib.model.readers.scripts import arithmetic
from epilib.model.readers.scripts.r import library
from epilib.model.readers.scripts.solving import Solving
from epilib.model.readers.scripts.tree import EMPTY, Node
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
from epilib.model.source import size_limits

_SOLVERS = ("ode", "lsoda", "lsode", "lsodes", "lsodar", "vode", "radau", "rk", "rk4", "euler")
_CONSTANTS: dict[str, Value] = {"pi": sp.pi, "TRUE": True, "FALSE": False, "NULL": NOTHING}
_NOT_NUMBERS = ("NA", "NaN", "Inf", "NA_real_")
_SILENT = ("cat", "message", "stopifnot", "library", "require", "force")
_ANYTHING = ("load", "attach", "assign", "list2env", "eval", "evalq", "sys.source", "source")
_QUOTING = ("quote", "bquote", "expression", "substitute")
_PARSING = ("parse", "str2lang", "str2expression", "call", "as.call")
_KNOWN = {*_SOLVERS, *_SILENT, *_ANYTHING, *library.NAMES}


class RTracer(Solving):
    is_r = True
    solvers = _SOLVERS

    def derivatives(self, result: Value) -> Value:
        """The other items of the list are further outputs."""
        if not (isinstance(result, Vector) and result.kind == "list" and result.items):
            if self.ledger.is_fault(result) or not self.runs and isinstance(result, Vector):
                return result
            raise Unread("the right-hand side does not return a list of derivatives")
        return result.items[0]

    def on_name(self, node: Node, scope: Scope) -> Value:
        value, inner = super().on_name(node, scope), scope
        owner = scope.owner(node.text)
        # A list whose names are not known may hide any constant further out.
        while inner is not owner and inner.parent:
            if (
                inner.open
                and isinstance(value, sp.Expr)
                and not self.ledger.varies(value)
                and value is not sp.pi
            ):
                return self.free(node)
            inner = inner.parent
        return value

    def undefined(self, node: Node, scope: Scope) -> Value:
        if node.text in _NOT_NUMBERS:
            raise Unread(f"`{node.text}` is not a number")
        return _CONSTANTS[node.text] if node.text in _CONSTANTS else self.free(node)

    def default(self, function: Function, formal: Node, scope: Scope) -> Value:
        return self.value(formal.parts[0], scope)

    def bind(self, name: str, value: Value, line: int, is_argument: bool = False) -> Value:
        if isinstance(value, Vector) and value.kind == "picked":
            value = value.items[0]
        return super().bind(name, value, line, is_argument)

    def on_range(self, node: Node, scope: Scope) -> Value:
        start, stop = (self.value(end, scope) for end in node.parts[:2])
        first, last = self.ledger.number(start), self.ledger.number(stop)
        falls = first is not None and last is not None and last < first
        return arithmetic.steps(self.ledger, start, stop, sp.Integer(-1 if falls else 1), "array")

    def on_assign(self, node: Node, scope: Scope) -> Value:
        if node.text != "<<-":
            return super().on_assign(node, scope)
        target, value = node.parts[0], self.value(node.parts[1], scope)
        name = next((part.text for part in target.walk() if part.kind == "name"), "")
        self.assign(target, value, scope.parent and scope.parent.owner(name) or self.globals)
        return value

    def callee(self, head: Node, scope: Scope) -> Value:
        """A variable named `c` or `gamma` hides no function."""
        if head.kind != "name":
            return self.value(head, scope)
        owner = scope.owner(head.text)
        while owner and isinstance(owner.names[head.text], sp.Expr | str):
            owner = owner.parent and owner.parent.owner(head.text)
        if owner and not (isinstance(owner.names[head.text], Vector) and head.text in _KNOWN):
            return owner.names[head.text]
        return Builtin(head.text) if head.text in _KNOWN else self.ledger.unknown()

    def on_call(self, node: Node, scope: Scope) -> Value:
        head, *nodes = node.parts
        if head.kind == "name" and head.text == "return":
            return self.on_return(Node("return", node.line, "", (*nodes, EMPTY)), scope)
        if head.kind == "name" and head.text == "with" and len(nodes) == 2:
            data, body = (part.parts[0] if part.kind == "keyword" else part for part in nodes)
            return self.body(body, self.opened(self.value(data, scope), scope, node.line))
        callee = self.callee(head, scope)
        if not isinstance(callee, sp.Expr):
            return self.call(callee, self.arguments(nodes, scope), node, scope)
        # R works an argument out only if the function asks for it.
        arguments: list[Argument] = []
        with self.uncertain(node):
            arguments = self.arguments(nodes, scope)
        return self.foreign(arguments, node)

    def opened(self, data: Value, scope: Scope, line: int) -> Scope:
        """The scope of `with`."""
        if not isinstance(data, Vector):
            if self.ledger.is_fault(data):
                self.forbidden = True
            return Scope(scope, open=data != NOTHING)
        inner = Scope(scope, open=data.loose is not None)
        for name, place in data.names.items():
            if data.loose is None or place < data.loose or self.ledger.varies(data.items[place]):
                inner.names[name] = self.bind(name, data.items[place], line, is_argument=True)
        return inner

    def builtin(self, name: str, arguments: list[Argument], node: Node, scope: Scope) -> Value:
        if name in _SOLVERS:
            return self.run(arguments, node.line)
        if name in _SILENT:
            return NOTHING
        values = [value for _, value in arguments]
        if name == "source" and values and self.source(values[0]):
            return NOTHING
        if name in _ANYTHING and (name != "eval" or self.inside or self.quotes_assignments):
            self.forget_all(scope, node.line)
            self.forget_all(self.globals, node.line)
        made = library.vector(self, name, arguments, node.line)
        if made is None and values:
            made = library.formula(self, name, arguments)
        return self.foreign(arguments, node) if made is None else made

    @cached_property
    def quotes_assignments(self) -> bool:
        """Whether `eval` may set a variable. Mostly it works out a formula, such as that of R0."""
        calls = [node for node in self.listing.main.walk() if node.kind == "call"]
        quotations = [node for node in calls if node.parts[0].text in _QUOTING]
        return any(node.parts[0].text in _PARSING for node in calls) or any(
            part.kind == "assign" for node in quotations for part in node.walk()
        )

    def source(self, name: Value) -> bool:
        """Follow another file, if it is beside this one."""
        tree = self.listing.beside(name) if isinstance(name, str) and not self.inside else None
        if tree is None or tree in self.scripts:
            return False
        with self.following(tree):
            self.body(tree, self.globals)
        return True

    def run(self, arguments: list[Argument], line: int) -> Value:
        given = matched(arguments, ("y", "times", "func", "parms", "method", "*..."), partial=True)
        others = given["*..."]
        assert isinstance(others, Vector)
        if given.get("method") == "iteration":
            return self.refused(
                line, "the method `iteration` solves difference equations, which are not read"
            )
        for name in ("events", "mass", "forcings"):
            if name in others.names and others.items[others.names[name]] != NOTHING:
                return self.refused(line, f"the solver's `{name}` would change the run, and cannot be read")
        parameters = given.get("parms", self.ledger.unknown() if "*" in given else NOTHING)
        more = [(name, value) for name, value in spread(others) if name]
        if "*" in given:
            more.append(("*", given["*"]))

        def arrange(state: Value) -> list[Argument]:
            return [("", TIME), ("", state), ("", parameters), *more]

        return self.solve(line, given.get("func"), given.get("y"), given.get("times"), arrange)

    def keys(self, node: Node, scope: Scope) -> list[str | int]:
        if node.kind == "field":
            return [node.text]
        if len(node.parts) != 2:
            raise Unread("a matrix is not plain arithmetic")
        place = self.value(node.parts[1], scope)
        found: list[str | int] = []
        for key in place.certain() if isinstance(place, Vector) else [place]:
            if not isinstance(key, str) and self.ledger.integer(key) < 1:
                raise Unread("an index below 1 leaves items out, which is not read")
            found.append(key if isinstance(key, str) else self.ledger.integer(key) - 1)
        return found

    def on_index(self, node: Node, scope: Scope) -> Value:
        owner, keys = self.value(node.parts[0], scope), self.keys(node, scope)
        names = {k: name for name, k in owner.names.items()} if isinstance(owner, Vector) else {}
        entries: list[Argument] = []
        for key in keys:
            name = key if isinstance(key, str) else f"{node.parts[0].text}{key + 1}"
            label = key if isinstance(key, str) else names.get(key, "")
            entries.append((label, arithmetic.item(self.ledger, owner, key, name, node.line)))
        if len(entries) != 1:
            return record(entries, owner.kind if isinstance(owner, Vector) else "array")
        # One pair of brackets keeps the item's name, which c() passes on.
        return record(entries, "picked") if node.text == "[" and entries[0][0] else entries[0][1]

    def store(self, target: Node, value: Value, scope: Scope) -> None:
        if target.kind == "call" and target.parts[0].text == "names" and len(target.parts) == 2:
            inner = target.parts[1]
            self.assign(inner, library.renamed(self, self.value(inner, scope), value, target.line), scope)
            return
        if target.kind not in ("index", "field"):
            raise Unread("this assignment is not plain arithmetic")
        owner, keys = self.value(target.parts[0], scope), self.keys(target, scope)
        if owner == NOTHING or self.sizing and not isinstance(owner, Vector):
            owner = Vector([])
        if not isinstance(owner, Vector) or owner.loose is not None:
            raise Unread("this is not an item of a known vector")
        made = owner.copy()
        items = value.certain() if isinstance(value, Vector) and target.text == "[" else [value] * len(keys)
        if len(items) != len(keys) or value == NOTHING or len(keys) > 1 and self.ledger.is_unknown(value):
            raise Unread("the items and their values differ in number")
        for key, item in zip(keys, items, strict=True):
            place = made.names.setdefault(key, len(made.items)) if isinstance(key, str) else key
            if place >= size_limits.NAMES:
                raise Unread("a vector is too long")
            # R fills a gap with NA.
            made.items += [Builtin("NA")] * (place + 1 - len(made.items))
            name = next((name for name, k in made.names.items() if k == place), "")
            made.items[place] = self.bind(name, item, target.line)
        self.assign(target.parts[0], made, scope)
