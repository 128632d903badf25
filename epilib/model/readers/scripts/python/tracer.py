"""Python, with NumPy's arrays and SciPy's `odeint` and `solve_ivp`."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from epilib.model.readers.scripts import arithmetic
from epilib.model.readers.scripts.listing import Listing
from epilib.model.readers.scripts.python import library
from epilib.model.readers.scripts.python.containers import Containers
from epilib.model.readers.scripts.solving import state_of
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

#: Modules that define no model, and change no vector that they are given unless a function says so.
_LIBRARIES = (
    "numpy",
    "scipy",
    "math",
    "pylab",
    "matplotlib",
    "pandas",
    "seaborn",
    "plotly",
    "numba",
    "copy",
    "types",
    "functools",
    "__future__",
    "ipywidgets",
    "IPython",
)
_CONSTANTS: dict[str, Value] = {"True": True, "False": False, "None": NOTHING, "pi": sp.pi}


class PythonTracer(Containers):
    solvers = ("odeint", "solve_ivp")

    def __init__(self, listing: Listing) -> None:
        super().__init__(listing)
        self.globals.names["__name__"] = "__main__"
        self.modules: dict[str, Scope] = {}
        self.imported: dict[Vector, Scope] = {}
        #: The class of each method.
        self.classes: dict[Node, Vector] = {}
        self.instances: dict[Vector, list[Vector]] = {}
        self.has_star = False

    def trace(self) -> None:
        super().trace()
        if not self.runs and not self.functions and _keeps_underscore(self.listing.main):
            self.excerpt(self.listing.main)

    def excerpt(self, main: Node) -> None:
        """The body of a right-hand side without its first line, in which dSdt is the derivative of S."""
        targets = [node.parts[0] for node in main.parts if node.kind == "assign"]
        assigned = {target.text for target in targets}
        rates = {state_of(x.text): x for x in targets if x.kind == "name"}
        rates = {x: rate for x, rate in rates.items() if x not in assigned}
        used = {node.text for node in main.walk() if node.kind == "name"}
        # A state that no rate depends on is known by its dt alone.
        rates = {x: rate for x, rate in rates.items() if x in used or x and rate.text.endswith("dt")}
        if not rates:
            return
        states = Node("list", 1, "list", tuple(Node("name", 1, x) for x in rates))
        start = Node("assign", 1, "", (states, Node("name", 1, "~")))
        end = Node("return", 1, "", (Node("list", 1, "list", tuple(rates.values())),))
        formals = Node("list", 1, "", tuple(Node("keyword", 1, name, (EMPTY,)) for name in ("t", "~")))
        function = Function(
            Node("function", 1, "", (formals, Node("block", 1, "", (start, main, end)))), Scope()
        )
        self.free_names = {}
        self.solve(1, function, None, None, lambda state: [("", TIME), ("", state)])
        early = [x for x in targets if x.text in self.free_names]
        self.runs[-1].faults += [(x.line, f"`{x.text}` is used before it is set") for x in early]

    def undefined(self, node: Node, scope: Scope) -> Value:
        if node.text in _CONSTANTS:
            return _CONSTANTS[node.text]
        if node.text == "e" and self.has_star:
            return sp.E
        if node.text in library.NAMES:
            return Builtin(node.text)
        # An excerpt may lack its imports.
        return Builtin("numpy") if node.text in ("np", "numpy", "math", "scipy") else self.free(node)

    def builtin(self, name: str, arguments: list[Argument], node: Node, scope: Scope) -> Value:
        return library.call(self, name, arguments, node, scope)

    def on_import(self, node: Node, scope: Scope) -> Value:
        name, (root, _, rest) = node.parts[0].text, node.text.partition(".")
        module = None if root in _LIBRARIES else self.module(root)
        if name != "*":
            value: Value = self.ledger.unknown()
            if root in _LIBRARIES:
                value = self.member(node.text)
            elif module and rest:
                value = module.names.get(rest, value)
            elif module:
                value = Vector([], "module")
                self.imported[value] = module
            self.assign(node.parts[0], value, scope)
        elif root in _LIBRARIES:
            self.has_star = True
        elif module:
            for key, value in module.names.items():
                if not key.startswith("_"):
                    self.set(scope, key, value, node.line)
        else:
            self.forget_all(scope, node.line)
        return NOTHING

    def module(self, name: str) -> Scope | None:
        if name not in self.modules and not self.inside and (tree := self.listing.beside(f"{name}.py")):
            self.modules[name] = Scope(names={"__name__": name})
            self.body(tree, self.modules[name])
        return self.modules.get(name)

    def module_of(self, value: Value) -> Scope | None:
        return self.imported.get(value) if isinstance(value, Vector) else None

    def member(self, path: str) -> Value:
        return {"pi": sp.pi, "e": sp.E}.get(path.rpartition(".")[2], Builtin(path))

    def on_global(self, node: Node, scope: Scope) -> Value:
        outermost = scope
        while outermost.parent:
            outermost = outermost.parent
        for name in node.parts:
            enclosing = scope.parent and scope.parent.owner(name.text)
            owner = outermost if node.text == "global" else enclosing
            if owner and owner is not scope:
                scope.elsewhere[name.text] = owner
        return NOTHING

    def on_function(self, node: Node, scope: Scope) -> Value:
        defaults = {formal.text: self.value(formal.parts[0], scope) for formal in node.parts[0].parts}
        function = Function(node, scope, defaults)
        self.functions.setdefault(node, function)
        return function

    def on_list(self, node: Node, scope: Scope) -> Value:
        if node.text != "record":
            return super().on_list(node, scope)
        return self.with_names(library.mapping(self.arguments(node.parts, scope)), node.line)

    def on_class(self, node: Node, scope: Scope) -> Value:
        inner = Scope(scope)
        for base in (self.value(part, scope) for part in node.parts[1:]):
            inner.names |= dict(spread(base)) if isinstance(base, Vector) else {}
        self.value(node.parts[0], inner)
        made = record(list(inner.names.items()), "class")
        for member in made.items:
            if isinstance(member, Function) and member.scope is inner:
                member.scope = scope
                self.classes[member.node] = made
        return made

    def instance(self, kind: Vector, arguments: list[Argument], line: int) -> Vector:
        made = kind.copy("record")
        made.items = [replace(m, bound=[("", made)]) if isinstance(m, Function) else m for m in kind.items]
        members = dict(spread(made))
        self.instances.setdefault(kind, []).append(made)
        if "__init__" not in members:
            fields = [name for name, member in members.items() if not isinstance(member, Function)]
            given = matched(arguments, fields)
            for name in fields:
                value = given.get(name, self.ledger.unknown() if "*" in given else members[name])
                made.items[made.names[name]] = self.bind(name, value, line)
        if isinstance(start := members.get("__init__", members.get("__post_init__")), Function):
            self.enter(start, arguments, line)
        return made

    def uncalled(self, function: Function) -> Function:
        if function.node not in self.classes:
            return function
        made = self.instance(self.classes[function.node], [("*", self.ledger.unknown())], function.node.line)
        return replace(function, bound=[("", made)])

    def on_field(self, node: Node, scope: Scope) -> Value:
        return self.field(self.value(node.parts[0], scope), node)

    def field(self, owner: Value, node: Node) -> Value:
        if isinstance(owner, Builtin):
            return self.member(f"{owner.name}.{node.text}")
        if module := self.module_of(owner):
            return module.names[node.text] if node.text in module.names else self.ledger.unknown(node.text)
        if isinstance(owner, Vector) and owner.kind == "array" and node.text in ("T", "size", "shape"):
            count = arithmetic.length(owner)
            return {"T": owner, "size": count, "shape": Vector([count], "list")}[node.text]
        found = arithmetic.item(self.ledger, owner, node.text, node.text, node.line)
        if isinstance(found, Function) and found.formals[:1] == ["~"] and not found.bound:
            return replace(found, bound=[("", NOTHING)])
        return found

    def on_call(self, node: Node, scope: Scope) -> Value:
        head = node.parts[0]
        if head.kind != "field":
            return super().on_call(node, scope)
        owner, arguments = self.value(head.parts[0], scope), self.arguments(node.parts[1:], scope)
        if isinstance(owner, Vector) and head.text not in owner.names and not self.module_of(owner):
            return library.method(self, owner, head.text, arguments, node)
        if isinstance(owner, sp.Expr):
            # A method of something unknown may fill a dict, but the axes of a plot only read their arrays.
            arguments = [(key, v) for key, v in arguments if not isinstance(v, Vector) or v.kind == "record"]
            return self.call(owner, arguments, node, scope)
        return self.call(self.field(owner, head), arguments, node, scope)

    def call(self, callee: Value, arguments: list[Argument], node: Node, scope: Scope) -> Value:
        if isinstance(callee, Vector) and callee.kind == "class":
            return self.instance(callee, arguments, node.line)
        if isinstance(callee, sp.Expr) and node.parts[0].text not in library.READERS:
            for vector in (value for _, value in arguments if isinstance(value, Vector)):
                self.forget_numbers(vector, node.line)
        return super().call(callee, arguments, node, scope)

    def store(self, target: Node, value: Value, scope: Scope) -> None:
        if target.kind == "list":
            self.unpack(target, value, scope)
            return
        owner = self.value(target.parts[0], scope)
        if module := self.module_of(owner):
            self.assign(Node("name", target.line, target.text), value, module)
            return
        if self.sizing and self.ledger.is_fault(owner):
            self.assign(target.parts[0], owner := Vector([]), scope)
        if isinstance(owner, Builtin):
            return
        if not isinstance(owner, Vector):
            raise Unread("this is not an item of a known vector")
        if not self.may_change(owner, target.line):
            return
        try:
            if len(target.parts) > 2:
                raise Unread("a matrix is not plain arithmetic")
            key = target.text if target.kind == "field" else self.key(target.parts[1], scope)
            self.put(owner, key, value, target.line)
            # An object follows its class, unless it has a value of its own.
            for instance in self.instances.get(owner, []):
                self.put(instance, key, self.ledger.unknown(), target.line)
        except Unread as error:
            self.unread(target.line, str(error))
            self.spoil(owner, target.line)


def _keeps_underscore(tree: Node) -> bool:
    """Whether a name ends with an underscore. Any other excerpt is read as a model file's equations."""
    return any(node.kind == "name" and node.text.endswith("_") for node in tree.walk())
