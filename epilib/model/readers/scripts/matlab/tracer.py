"""MATLAB and Octave, with `ode45` and its kin."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from epilib.model.readers.scripts import arithmetic
from epilib.model.readers.scripts.listing import Listing
from epilib.model.readers.scripts.matlab import arrays
from epilib.model.readers.scripts.solving import Solving, state_of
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
    record,
)
from epilib.model.readers.system import TIME

_SOLVERS = ("ode45", "ode23", "ode113", "ode78", "ode89", "ode15s", "ode23s", "ode23t", "ode23tb", "lsode")
_CONSTANTS: dict[str, Value] = {"pi": sp.pi, "true": sp.S.One, "false": sp.S.Zero}
#: Called without brackets, these would look like parameters.
_NOT_PARAMETERS = ("rand", "randn", "now", "cputime", "toc", "inf", "Inf", "nan", "NaN", "realmax", "realmin")
_SILENT: tuple[str, ...] = (
    "clc",
    "clear",
    "clearvars",
    "close",
    "clf",
    "cla",
    "figure",
    "hold",
    "grid",
    "tic",
    "toc",
    "drawnow",
)
_SILENT += (
    "disp",
    "fprintf",
    "printf",
    "assert",
    "legend",
    "box",
    "shg",
    "pause",
    "colorbar",
    "format",
    "nexttile",
)
_ANYTHING = ("load", "eval", "evalin", "assignin", "run", "source", "uiopen", "syms")
_KNOWN = {*_SOLVERS, *_SILENT, *_ANYTHING, *arrays.FUNCTIONS, "odeset", "struct", "feval"}


class MatlabTracer(Solving):
    state_kind = "column"
    solvers = _SOLVERS

    def __init__(self, listing: Listing) -> None:
        super().__init__(listing)
        #: The variables that are declared `global`.
        self.shared = Scope()
        #: The functions of each file, which do not see the variables of a script.
        self.files: dict[Node, Scope] = {}
        self.globals.parent = self.file(listing.main)

    def file(self, tree: Node) -> Scope:
        if tree not in self.files:
            self.files[tree] = Scope()
            self.define(tree, self.files[tree])
        return self.files[tree]

    def define(self, block: Node, scope: Scope) -> None:
        for node in (part for part in block.parts if part.kind == "function" and part.text):
            scope.names[node.text] = Function(node, scope)
            self.functions.setdefault(node, Function(node, scope))

    def trace(self) -> None:
        main = self.listing.main
        if _is_function_file(main) and any(node.text in _SOLVERS for node in main.walk()):
            first = main.parts[0]
            self.enter(self.functions[first], [], first.line)
            if self.runs and first.parts[0].parts:
                self.notes.append(f"{first.text} was read as if it were called without arguments.")
        super().trace()
        if not self.runs and not self.functions:
            self.excerpt(main)

    def excerpt(self, main: Node) -> None:
        """The body of a right-hand side without its first line, in which dy(1) is the derivative of y(1)."""
        targets = [node.parts[0] for node in main.parts if node.kind == "assign"]
        names = [(target.parts[0] if target.kind == "call" else target).text for target in targets]
        indexed = {node.parts[0].text for node in main.walk() if node.kind == "call"} - set(names)
        for output in names:
            if state_of(output) in indexed:
                formals = [Node("keyword", 1, name, (EMPTY,)) for name in ("t", state_of(output))]
                parts = (Node("list", 1, "", tuple(formals)), main, Node("name", 1, output))
                function = Function(Node("function", 1, "", parts), Scope())
                self.solve(1, function, None, None, lambda state: [("", TIME), ("", state)])
                return

    def on_function(self, node: Node, scope: Scope) -> Value:
        if node.text:
            return NOTHING
        # A handle keeps the values that its variables have now.
        names = {part.text for part in node.walk() if part.kind in ("name", "string")}
        kept = {name: owner.names[name] for name in names if (owner := scope.owner(name))}
        return super().on_function(node, Scope(names=kept))

    def take_arguments(self, function: Function, arguments: Sequence[Argument], scope: Scope) -> None:
        super().take_arguments(function, arguments, scope)
        node = function.node
        if not node.text:
            return
        is_counted = all(name != "*" for name, _ in arguments)
        scope.names["nargin"] = sp.Integer(len(arguments)) if is_counted else self.ledger.unknown("nargin")
        self.define(node.parts[1], scope)
        if function.scope not in self.files.values():
            # A nested function shares the variables that its parent uses.
            own = {*scope.names, node.parts[2].text}
            scope.elsewhere = dict.fromkeys(self.parent_names(node) - own, function.scope)

    def parent_names(self, nested: Node) -> set[str]:
        parent = next(node for node in self.functions if nested in node.parts[1].parts)
        statements = [part for part in parent.parts[1].parts if part.kind != "function"]
        nodes = [node for part in (parent.parts[0], *statements) for node in part.walk()]
        return {node.text for node in nodes if node.kind in ("name", "keyword")}

    def on_global(self, node: Node, scope: Scope) -> Value:
        if node.text == "persistent":
            raise Unread("`persistent` is not plain arithmetic")
        for name in node.parts:
            if name.text in scope.names and name.text not in self.shared.names:
                self.shared.names[name.text] = scope.names[name.text]
            scope.names.pop(name.text, None)
            scope.elsewhere[name.text] = self.shared
        return NOTHING

    def on_block(self, node: Node, scope: Scope) -> Value:
        """A bare name that is not known may be a script, and `load` without a result sets variables."""
        statements = []
        for part in node.parts:
            name = part.parts[0] if part.kind == "call" and part.parts[0].text in _ANYTHING else part
            is_script = name.kind == "name" and not scope.owner(name.text) and name.text not in _SILENT
            statements.append(Node("script", part.line, name.text, (part,)) if is_script else part)
        return super().on_block(Node("block", node.line, "", tuple(statements)), scope)

    def on_script(self, node: Node, scope: Scope) -> Value:
        if scope.owner(node.text):
            return self.value(node.parts[0], scope)
        tree = None if node.text in _ANYTHING else self.listing.beside(f"{node.text}.m")
        if tree is None or tree in self.scripts:
            self.forget_all(scope, node.line)
            raise Unread(f"`{node.text}` is not plain arithmetic")
        if _is_function_file(tree):
            return self.value(node.parts[0], scope)
        scope.names |= self.file(tree).names
        with self.following(tree):
            self.body(tree, scope)
        return NOTHING

    def function(self, name: str, scope: Scope) -> Value | None:
        """The variable or the function of that name, without calling it."""
        if owner := scope.owner(name):
            return owner.names[name]
        if name in _KNOWN:
            return Builtin(name)
        tree = self.listing.beside(f"{name}.m")
        return self.file(tree).names[tree.parts[0].text] if tree and _is_function_file(tree) else None

    def on_name(self, node: Node, scope: Scope) -> Value:
        found = self.function(node.text, scope)
        if isinstance(found, Function) and found.node.text == node.text:
            return self.enter(found, [], node.line)
        if found is not None:
            return found
        if node.text in _NOT_PARAMETERS:
            raise Unread(f"`{node.text}` is not plain arithmetic")
        return _CONSTANTS[node.text] if node.text in _CONSTANTS else self.free(node)

    def on_unary(self, node: Node, scope: Scope) -> Value:
        if node.text == "@":
            found = self.function(node.parts[0].text, scope)
            return self.ledger.unknown() if found is None else found
        if node.text == "'":
            return arrays.transposed(self.ledger, self.value(node.parts[0], scope))
        return super().on_unary(node, scope)

    def on_range(self, node: Node, scope: Scope) -> Value:
        start, stop, step = (self.value(part, scope) for part in node.parts)
        return arithmetic.steps(self.ledger, start, stop, sp.S.One if step == NOTHING else step, "row")

    def on_list(self, node: Node, scope: Scope) -> Value:
        items = [self.value(part, scope) for part in node.parts]
        if node.text == "list":
            return Vector(items, "list")
        # A line of its own for each item, so that a message can name it.
        items = [
            self.bind("", v, part.line) if self.ledger.varies(v) and not isinstance(v, sp.Symbol) else v
            for part, v in zip(node.parts, items, strict=True)
        ]
        return arrays.concatenated(self.ledger, items, node.text)

    def on_call(self, node: Node, scope: Scope) -> Value:
        head = node.parts[0]
        callee = self.function(head.text, scope) if head.kind == "name" else self.value(head, scope)
        if isinstance(callee, Vector | sp.Expr):
            places = self.places(node, callee, scope)
            return arrays.indexed(self.ledger, callee, places, head.text, node.line)
        arguments = self.arguments(node.parts[1:], scope)
        return self.foreign(arguments, node) if callee is None else self.call(callee, arguments, node, scope)

    def places(self, node: Node, owner: Value, scope: Scope) -> list[Value]:
        """The indices, with `NOTHING` for a colon."""
        inner = Scope(scope)
        inner.names["end"] = Builtin("end")
        if (
            isinstance(owner, Vector)
            and owner.loose is None
            and len(node.parts) == 2
            and owner.kind != "matrix"
        ):
            inner.names["end"] = sp.Integer(len(owner.items))
        return [NOTHING if part.kind == "slice" else self.value(part, inner) for part in node.parts[1:]]

    def builtin(self, name: str, arguments: list[Argument], node: Node, scope: Scope) -> Value:
        values = [value for _, value in arguments]
        if name in _SOLVERS and len(values) >= 3:
            return self.run(name, values, node.line, scope)
        if name in _SILENT:
            return NOTHING
        if name == "feval" and values:
            return self.call(self.handle(values[0], scope), arguments[1:], node, scope)
        if name in ("struct", "odeset"):
            return self.structure(name, arguments, node.line)
        if name in _ANYTHING and name != "load":
            self.forget_all(scope, node.line)
        made = arrays.call(self.ledger, name, values) if values else None
        return self.foreign(arguments, node) if made is None else made

    def handle(self, value: Value, scope: Scope) -> Value:
        found = self.function(value, scope) if isinstance(value, str) and value.isidentifier() else None
        return value if found is None else found

    def structure(self, name: str, arguments: list[Argument], line: int) -> Value:
        entries = [argument for argument in arguments if argument[0]]
        values = [value for key, value in arguments if not key]
        if name == "odeset" and len(values) % 2 and isinstance(earlier := values.pop(0), Vector):
            entries += [(key, earlier.items[k]) for key, k in earlier.names.items()]
        if len(values) % 2 or not all(isinstance(key, str) for key in values[::2]):
            raise Unread("the fields of a struct are not known")
        entries += zip(map(str, values[::2]), values[1::2], strict=True)
        return self.with_names(record(list(dict(entries).items()), "record"), line)

    def run(self, name: str, values: list[Value], line: int, scope: Scope) -> Value:
        function, times, initial, *rest = values
        function = self.handle(function, scope)
        if name == "lsode":
            return self.solve(line, function, times, initial, lambda state: [("", state), ("", TIME)])
        if rest and isinstance(rest[0], Vector) and "mass" in map(str.lower, rest[0].names):
            return self.refused(line, "the solver's `Mass` would change the equations, and cannot be read")
        more: list[Argument] = [("", value) for value in rest[1:]]
        # A function that is named in quotation marks takes a flag before its parameters.
        if (
            isinstance(values[0], str)
            and isinstance(function, Function)
            and len(function.formals) == len(more) + 3
        ):
            more.insert(0, ("", ""))
        return self.solve(line, function, initial, times, lambda state: [("", TIME), ("", state), *more])

    def store(self, target: Node, value: Value, scope: Scope) -> None:
        if target.kind == "list":
            is_dealt = (
                isinstance(value, Vector) and value.kind == "list" and len(value.items) == len(target.parts)
            )
            if len(target.parts) != 1 and not is_dealt:
                raise Unread("several results of one function are not read")
            items = value.items if isinstance(value, Vector) and is_dealt else [value]
            for part, item in zip(target.parts, items, strict=True):
                self.assign(part, item, scope)
            return
        if target.kind not in ("call", "field"):
            raise Unread("this assignment is not plain arithmetic")
        owner = self.existing(target.parts[0], scope)
        if target.kind == "field":
            made = arrays.with_field(owner, target.text, self.bind(target.text, value, target.line))
        else:
            if self.sizing and not isinstance(owner, Vector):
                owner = None
            places = self.places(target, NOTHING if owner is None else owner, scope)
            is_rate = self.ledger.varies(value) and isinstance(value, sp.Expr)
            made = arrays.with_items(
                self.ledger, owner, places, self.bind("", value, target.line) if is_rate else value
            )
        self.assign(target.parts[0], made, scope)

    def existing(self, node: Node, scope: Scope) -> Value | None:
        """What an assignment is about to change, if it is there."""
        if node.kind == "name":
            owner = scope.owner(node.text)
            return owner.names[node.text] if owner else None
        if node.kind == "field":
            outer = self.existing(node.parts[0], scope)
            if (
                outer is None
                or isinstance(outer, Vector)
                and outer.loose is None
                and node.text not in outer.names
            ):
                return None
        return self.value(node, scope)


def _is_function_file(tree: Node) -> bool:
    return bool(tree.parts and tree.parts[0].kind == "function" and tree.parts[0].text)
