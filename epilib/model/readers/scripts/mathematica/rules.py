"""Mathematica's definitions and replacements are applied to the tree, as far as they are plain."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from epilib.model.readers.scripts.memory import IN_LOOP
from epilib.model.readers.scripts.tree import EMPTY, Node

SOLVERS = ("NDSolve", "NDSolveValue", "ParametricNDSolve", "ParametricNDSolveValue", "DSolve", "DSolveValue")
#: These give the variables in their later arguments one value after another.
_ITERATING = ("Table", "Do", "Sum", "Product", "ParallelTable", "Plot", "Plot3D", "ParametricPlot", "Animate")
_REPLACEMENTS = 10


def head(node: Node) -> str:
    return node.parts[0].text if node.kind == "call" and node.parts[0].kind == "name" else ""


def unwrapped(node: Node) -> Node:
    """What a `named` node, which is the value of a symbol, stands for."""
    while node.kind == "named":
        node = node.parts[0]
    return node


def is_sign(node: Node, *signs: str) -> bool:
    return node.kind == "binary" and node.text in signs


def flattened(node: Node) -> Iterator[Node]:
    pending = [node]
    while pending:
        node = unwrapped(pending.pop())
        if node.kind == "list" or is_sign(node, "&&"):
            pending += reversed(node.parts)
        else:
            yield node


def key(node: Node) -> str:
    """How a symbol, or a call such as n[t] or b[1], is looked up. Empty for anything else."""
    if node.kind == "name":
        return node.text
    if head(node) and all(part.kind in ("name", "number") for part in node.parts[1:]):
        return f"{head(node)}[{','.join(part.text for part in node.parts[1:])}]"
    return ""


def _named(target: Node, value: Node) -> Node:
    """A list or an equation needs no name, and a number or a formula keeps its own."""
    if unwrapped(value).kind == "list" or is_sign(value, "==", "->"):
        return value
    words = [
        part.text for part in target.walk() if part.kind == "number" or part is (target.parts or [target])[0]
    ]
    return Node("named", target.line, "".join(words).partition("$")[0], (value,))


class Rewriter:
    """`solved` is told the arguments of each solver, and `count` of each step."""

    def __init__(self, solved: Callable[[Node, list[str]], None], count: Callable[[int, Node], None]) -> None:
        self.solved, self.count = solved, count
        self.values: dict[str, Node] = {}
        #: The arguments and the body of each function. None is one that is defined by cases.
        self.functions: dict[str, tuple[list[str], Node] | None] = {}
        self.active: set[str] = set()
        self.changed: list[str] = []
        self.modules = 0
        #: What should be said of a solver that is called now.
        self.notes: list[str] = []

    @contextmanager
    def remarked(self, *notes: str) -> Iterator[None]:
        outer, self.notes = self.notes, [*self.notes, *notes]
        yield
        self.notes = outer

    def evaluated(self, node: Node) -> Node:
        self.count(1, node)
        if (
            is_sign(node, "=", ":=", "+=", "-=", "*=", "/=")
            or node.kind == "unary"
            and node.text in ("++", "--")
        ):
            return self.defined(node)
        if is_sign(node, "/.", "//."):
            formula, rules = map(self.evaluated, node.parts)
            return self.replaced(formula, rules, repeated=node.text == "//.")
        if node.kind == "block":
            return self.sequence(node)
        if node.kind == "call":
            return self.called(node)
        if node.kind == "name":
            return self.looked_up(node)
        if node.kind == "other":
            return self.uncertain(node)
        if node.kind == "unary" and node.text == "<<":
            self.values.clear()
        made = _mapped(node, self.evaluated)
        if made.kind == "index" and len(made.parts) == 2:
            owner, place = map(unwrapped, made.parts)
            if owner.kind == "list" and place.text.isdigit() and 0 < int(place.text) <= len(owner.parts):
                return owner.parts[int(place.text) - 1]
        return made

    def sequence(self, node: Node) -> Node:
        """The value of a; b; c, which is not known if it may return before its end."""
        result = [EMPTY, *map(self.evaluated, node.parts)][-1]
        statements = [part for part in node.parts if part is not EMPTY]
        if any(head(part) == "Return" for statement in statements[:-1] for part in statement.walk()):
            return Node("other", node.line, "an early Return")
        if statements and head(statements[-1]) == "Return" and result is EMPTY:
            return self.evaluated(statements[-1])
        return result

    def looked_up(self, node: Node) -> Node:
        """A value is worked out again, as symbols in it may have been given values since."""
        name = key(node)
        if name not in self.values:
            return node
        with self.entering(name) as is_new:
            return (
                self.evaluated(self.values[name])
                if is_new
                else Node("other", node.line, "a circular definition")
            )

    @contextmanager
    def entering(self, name: str) -> Iterator[bool]:
        is_new = name not in self.active
        self.active.add(name)
        yield is_new
        if is_new:
            self.active.remove(name)

    def defined(self, node: Node) -> Node:
        target = _subscripted(node.parts[0])
        if node.text in ("=", ":="):
            value = self.evaluated(node.parts[1]) if node.text == "=" else node.parts[1]
        else:
            value = Node("other", node.line, node.text)
        self.give(target, value)
        return value if node.text == "=" else EMPTY

    def give(self, target: Node, value: Node) -> None:
        patterns = [
            part.parts[0].text for part in target.parts[1:] if part.kind == "unary" and part.text == "_"
        ]
        if target.kind == "list":
            items = value.parts if value.kind == "list" and len(value.parts) == len(target.parts) else ()
            for k, part in enumerate(target.parts):
                self.give(_subscripted(part), items[k] if items else Node("other", target.line))
        elif key(target) and self.functions.get(head(target)) is None:
            self.values[key(target)] = _named(target, value)
            self.changed.append(key(target))
        elif name := next((part.text for part in target.walk() if part.kind == "name"), ""):
            has_cases = any(other.startswith(f"{name}[") for other in self.values)
            earlier = self.functions.get(name, (patterns, value))
            is_plain = head(target) and len(patterns) == len(target.parts) - 1 and not has_cases
            self.functions[name] = (
                (patterns, value) if is_plain and earlier and len(earlier[0]) == len(patterns) else None
            )
            if target.kind == "index":
                self.values[name] = Node("other", target.line, "a changed list")
            self.changed.append(name)

    def called(self, node: Node) -> Node:
        name, arguments = head(node), node.parts[1:]
        if name == "Subscript" and (symbol := _subscripted(node)) is not node:
            return self.looked_up(symbol)
        if name in ("With", "Module", "Block", "DynamicModule") and len(arguments) == 2:
            return self.scoped(name, *arguments)
        if name == "Manipulate" and arguments:
            with self.remarked("The controls of Manipulate were taken at their first values."):
                return self.evaluated(self.substituted(arguments[0], self.controls(arguments[1:])))
        if name in ("AppendTo", "PrependTo") and len(arguments) == 2 and key(arguments[0]):
            old, new = map(self.evaluated, arguments)
            items = (*old.parts, new) if name == "AppendTo" else (new, *old.parts)
            self.give(
                arguments[0], replace(old, parts=items) if old.kind == "list" else Node("other", node.line)
            )
            return EMPTY
        if name in ("Clear", "ClearAll", "Remove", "Get"):
            self.clear(arguments)
            return EMPTY
        if name not in (
            *SOLVERS,
            *self.functions,
            "Evaluate",
            "N",
            "Join",
            "Flatten",
            "Thread",
            "Quiet",
            "Return",
        ):
            return self.looked_up(self.uncertain(node))
        made = _mapped(node, self.evaluated)
        arguments = made.parts[1:]
        if name in SOLVERS and arguments:
            self.solved(made, self.notes)
            return Node("other", node.line, "a solution")
        if function := self.functions.get(name):
            return self.applied(made, *function)
        if name in ("Evaluate", "Quiet", "Thread", "Return") and arguments:
            return arguments[0]
        if name == "Flatten" and len(arguments) == 1:
            return Node("list", node.line, "array", tuple(flattened(arguments[0])))
        if name == "Join" and all(part.kind == "list" for part in arguments):
            return Node("list", node.line, "array", tuple(item for part in arguments for item in part.parts))
        return made

    def applied(self, call: Node, formals: list[str], body: Node) -> Node:
        arguments = call.parts[1:]
        with self.entering(head(call)) as is_new:
            if len(arguments) != len(formals) or not is_new:
                return call
            given = {}
            for formal, argument in zip(formals, arguments, strict=True):
                # The parameters of a function that solves the equations keep their names.
                is_value = argument.kind == "number" and any(head(part) in SOLVERS for part in body.walk())
                given[formal] = _named(Node("name", call.line, formal), argument) if is_value else argument
            result = self.evaluated(self.substituted(body, given))
        is_of_time = len(arguments) == 1 and arguments[0].kind == "name"
        return _named(call.parts[0], result) if is_of_time else result

    def clear(self, arguments: Sequence[Node]) -> None:
        if any(part.kind == "string" for part in arguments):
            self.values.clear()
            self.functions.clear()
        for part in arguments:
            self.values.pop(key(part), None)
            self.functions.pop(key(part), None)

    def scoped(self, word: str, locals_: Node, body: Node) -> Node:
        targets = [_subscripted(part.parts[0] if is_sign(part, "=") else part) for part in locals_.parts]
        given = {
            key(target): _named(target, self.evaluated(part.parts[1]))
            for target, part in zip(targets, locals_.parts, strict=True)
            if is_sign(part, "=")
        }
        if word == "With":
            return self.evaluated(self.substituted(body, given))
        if word == "Block":
            with self.hidden(list(map(key, targets))):
                self.values |= given
                return self.evaluated(body)
        self.modules += 1
        fresh = {key(x): replace(x, text=f"{x.text}${self.modules}") for x in targets if x.kind == "name"}
        self.values |= {fresh[name].text: value for name, value in given.items() if name in fresh}
        return self.evaluated(self.substituted(body, fresh))

    @contextmanager
    def hidden(self, names: Sequence[str]) -> Iterator[None]:
        saved = {name: self.values.pop(name) for name in names if name in self.values}
        yield
        for name in names:
            self.values.pop(name, None)
        self.values |= saved

    def controls(self, specifications: Sequence[Node]) -> dict[str, Node]:
        """{{b, 0.3}, 0, 1} starts at 0.3, and {b, 0, 1} at 0."""
        found: dict[str, Node] = {}
        for control in (part for spec in specifications for part in spec.walk() if part.kind == "list"):
            if len(control.parts) > 1 and (target := _subscripted(control.parts[0])).kind == "name":
                first = control.parts[1]
                start = first if first.kind in ("number", "binary", "unary") else Node("other", first.line)
                found.setdefault(target.text, _named(target, self.evaluated(start)))
        return found

    def uncertain(self, node: Node) -> Node:
        """A function that is not known may work out its arguments never, or many times."""
        start = len(self.changed)
        notes = [IN_LOOP] if head(node) in ("Table", "Do", "For", "While", "ParallelTable") else []
        ranges = node.parts[2:] if head(node) in _ITERATING else ()
        variables = [key(part.parts[0]) for part in ranges if part.kind == "list" and part.parts]
        with self.hidden(variables), self.remarked(*notes):
            parts = []
            for part in node.parts:
                parts.append(self.evaluated(part))
                for name in self.changed[start:]:
                    self.values[name] = Node("named", node.line, name, (Node("other", node.line),))
                    self.functions.pop(name, None)
        return replace(node, parts=tuple(parts))

    def replaced(self, node: Node, rules: Node, repeated: bool) -> Node:
        given: dict[str, Node] = {}
        for rule in flattened(rules):
            if not (is_sign(rule, "->", ":>") and key(rule.parts[0])):
                return Node("other", rules.line or node.line, "a replacement that is not of a symbol")
            given.setdefault(key(rule.parts[0]), _named(*rule.parts))
        for _ in range(_REPLACEMENTS if repeated else 1):
            node = self.substituted(node, given)
        return self.evaluated(node)

    def substituted(self, node: Node, given: Mapping[str, Node]) -> Node:
        self.count(1, node)
        if (name := key(_subscripted(node))) and name in given:
            return given[name]
        return _mapped(node, lambda part: self.substituted(part, given))


def _subscripted(node: Node) -> Node:
    """Subscript[b, 1] is the symbol b_1."""
    if head(node) == "Subscript" and key(node):
        return Node("name", node.line, "_".join(part.text for part in node.parts[1:]))
    return node


def _mapped(node: Node, change: Callable[[Node], Node]) -> Node:
    """The node with its parts changed. A long sum is followed without recursion."""
    links = []
    while is_sign(node, "+", "-") and is_sign(node.parts[0], "+", "-"):
        links.append(node)
        node = node.parts[0]
    made = replace(node, parts=tuple(map(change, node.parts))) if node.parts else node
    for link in reversed(links):
        made = replace(link, parts=(made, change(link.parts[1])))
    return made
