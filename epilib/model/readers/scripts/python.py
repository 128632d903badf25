"""Python, with NumPy's arrays and SciPy's `odeint` and `solve_ivp`."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from epilib.model.readers.scripts import arithmetic, python_library
from epilib.model.readers.scripts.listing import Listing
from epilib.model.readers.scripts.solving import Solving, state_of
from epilib.model.readers.scripts.syntax.tree import EMPTY, Node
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


class PythonTracer(Solving):
    first_index = 0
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
        if node.text in python_library.NAMES:
            return Builtin(node.text)
        # An excerpt may lack its imports.
        return Builtin("numpy") if node.text in ("np", "numpy", "math", "scipy") else self.free(node)

    def builtin(self, name: str, arguments: list[Argument], node: Node, scope: Scope) -> Value:
        return python_library.call(self, name, arguments, node, scope)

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
        return self.with_names(python_library.mapping(self.arguments(node.parts, scope)), node.line)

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
            return python_library.method(self, owner, head.text, arguments, node)
        if isinstance(owner, sp.Expr):
            # A method of something unknown may fill a dict, but the axes of a plot only read their arrays.
            arguments = [(key, v) for key, v in arguments if not isinstance(v, Vector) or v.kind == "record"]
            return self.call(owner, arguments, node, scope)
        return self.call(self.field(owner, head), arguments, node, scope)

    def call(self, callee: Value, arguments: list[Argument], node: Node, scope: Scope) -> Value:
        if isinstance(callee, Vector) and callee.kind == "class":
            return self.instance(callee, arguments, node.line)
        if isinstance(callee, sp.Expr) and node.parts[0].text not in python_library.READERS:
            for vector in (value for _, value in arguments if isinstance(value, Vector)):
                self.forget_numbers(vector, node.line)
        return super().call(callee, arguments, node, scope)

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
            return python_library.concatenated(lists, "list")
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
                self.sizing and 0 <= place < python_library.LONGEST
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


def _keeps_underscore(tree: Node) -> bool:
    """Whether a name ends with an underscore. Any other excerpt is read as a model file's equations."""
    return any(node.kind == "name" and node.text.endswith("_") for node in tree.walk())
