"""odin, whose equations stand in any order, in a file of their own or within an R script."""

from __future__ import annotations

import sympy as sp

from epilib.model.readers.scripts.arithmetic import scalar
from epilib.model.readers.scripts.listing import Listing
from epilib.model.readers.scripts.memory import Run
from epilib.model.readers.scripts.r.syntax import parse_r
from epilib.model.readers.scripts.r.tracer import RTracer
from epilib.model.readers.scripts.tree import EMPTY, Node
from epilib.model.readers.scripts.values import (
    NOTHING,
    Argument,
    Frame,
    Scope,
    Unread,
    Value,
    Vector,
    record,
    spread,
)
from epilib.model.readers.system import TIME
from epilib.model.source.document import quoted

_COMPILERS = ("odin", "odin_dust", "odin_js")
_REFUSED = {
    "update": "`update` makes a difference equation, which is not read",
    "dim": "an array is not read; write one equation for each state",
}


class OdinTracer(RTracer):
    """A generator and its models are records of the values that they were given."""

    def __init__(self, listing: Listing) -> None:
        super().__init__(listing)
        self.programs: dict[Vector, Node] = {}
        #: While a program is read: the definitions that are not yet needed, and the values from outside.
        self.waiting: dict[str, Node | None] = {}
        self.given = Vector([])

    def trace(self) -> None:
        main = self.listing.main
        if any(_head(statement) in ("deriv", "update") for statement in main.parts):
            self.read(main, Vector([]), None, 1)
            return
        super().trace()
        if self.programs and not self.runs:
            first = next(iter(self.programs.values()))
            models = [model for model, program in self.programs.items() if program is first]
            self.read(first, models[min(1, len(models) - 1)], None, first.line)

    def on_call(self, node: Node, scope: Scope) -> Value:
        head, *nodes = node.parts
        if head.kind == "name" and head.text in _COMPILERS and nodes and not self.inside:
            return self.model(self.program(nodes[0], scope), [])
        if self.programs and head.kind == "field":
            owner = self.value(head.parts[0], scope)
            if isinstance(owner, Vector) and owner in self.programs:
                return self.method(owner, head.text, self.arguments(nodes, scope), node.line)
        if self.programs and head.text == "dust_system_create":
            generator, *rest = [value for _, value in self.arguments(nodes, scope)] or [NOTHING]
            if isinstance(generator, Vector) and generator in self.programs:
                self.read(
                    self.programs[generator],
                    record(_entries([("", v) for v in rest[:1]]), "record"),
                    None,
                    node.line,
                )
                return self.ledger.unknown()
        return super().on_call(node, scope)

    def call(self, callee: Value, arguments: list[Argument], node: Node, scope: Scope) -> Value:
        if isinstance(callee, Vector) and callee in self.programs:
            return self.method(callee, "new", arguments, node.line)
        return super().call(callee, arguments, node, scope)

    def program(self, source: Node, scope: Scope) -> Node:
        if source.kind == "block":
            return source
        text = self.value(source, scope)
        if isinstance(text, str) and "<-" in text:
            return parse_r(text, source.line, self.notes)
        if isinstance(text, str) and (tree := self.listing.beside(text)):
            return tree
        self.refused(source.line, "odin's equations are not in this file; give epilib the file that has them")
        raise Unread("odin's equations are not known")

    def model(self, program: Node, values: list[Argument]) -> Vector:
        made = record(values, "record")
        self.programs[made] = program
        return made

    def method(self, model: Vector, name: str, arguments: list[Argument], line: int) -> Value:
        if name == "new":
            return self.model(self.programs[model], _entries(arguments))
        if name == "set_user":
            changed = record([*_entries(arguments), *spread(model)], "record")
            model.items, model.names, model.loose = changed.items, changed.names, changed.loose
            self.journal.append((model, None))
        elif name == "run" and arguments and not self.inside:
            self.read(self.programs[model], model, arguments[0][1], line)
            if any(key in ("", "y") for key, _ in arguments[1:]):
                self.runs[-1].initial = [None] * len(self.runs[-1].rates)
        return self.ledger.unknown()

    def read(self, program: Node, given: Vector, times: Value | None, line: int) -> None:
        run = Run(line)
        if isinstance(times, Vector) and times.items:
            run.start = self.ledger.number(times.items[0])
        self.runs.append(run)
        with self.right_hand_side(), self.frame(Frame(inside=True)):
            scope = Scope(names={"t": TIME, "time": TIME})
            self.given = given
            rates, initial = self.sorted_statements(program)
            for name in self.waiting:
                scope.names.pop(name, None)
            try:
                states = self.new_states(list(rates), line)
            except Unread as error:
                run.faults = [(line, str(error))]
                return
            scope.names |= dict(zip(rates, states, strict=True))
            self.finish(run, {x: self.number(rates[x.name], scope) for x in states})
            if initial:
                run.initial = [
                    self.number(initial[x.name], scope) if x.name in initial else None for x in states
                ]
        run.labels, self.waiting = list(rates), {}

    def number(self, statement: Node, scope: Scope) -> sp.Expr:
        try:
            value = scalar(self.value(statement.parts[1], scope))
        except Unread as error:
            value = self.unread(statement.line, str(error))
        return self.ledger.named("", value, statement.line, self.frames[-1])

    def sorted_statements(self, program: Node) -> tuple[dict[str, Node], dict[str, Node]]:
        """The derivatives and the initial values. The definitions wait until they are needed."""
        found: dict[str, dict[str, Node]] = {"deriv": {}, "initial": {}, "": {}}
        for statement in program.parts:
            head = _head(statement)
            if head in ("output", "config") or statement.kind == "binary" and statement.text == "~":
                continue
            target = statement.parts[0] if statement.kind == "assign" else EMPTY
            name = target.parts[1] if head and target.parts[1:] else target
            if head in _REFUSED or name.kind == "index":
                self.forbid(statement.line, _REFUSED.get(head, _REFUSED["dim"]))
            elif head not in found or name.kind != "name":
                self.forbid(statement.line, "this is not an equation of odin")
            elif name.text in found[head]:
                self.forbid(statement.line, f"{quoted(name.text)} is defined twice")
            else:
                found[head][name.text] = statement
        self.waiting = dict(found[""])
        return found["deriv"], found["initial"]

    def undefined(self, node: Node, scope: Scope) -> Value:
        if node.text not in self.waiting:
            return super().undefined(node, scope)
        statement, self.waiting[node.text] = self.waiting[node.text], None
        if statement is None:
            raise Unread(f"{quoted(node.text)} is defined in terms of itself")
        source = statement.parts[1]
        if source.kind == "call" and source.parts[0].text in ("user", "parameter"):
            value = self.user_value(node.text, source, scope)
        else:
            value = self.value(source, scope)
        scope.names[node.text] = self.bind(node.text, value, statement.line)
        return scope.names[node.text]

    def user_value(self, name: str, call: Node, scope: Scope) -> Value:
        place, loose = self.given.names.get(name), self.given.loose
        if place is not None and (loose is None or place < loose):
            return self.given.items[place]
        default = next(
            (part for part in call.parts[1:] if part.kind != "keyword" or part.text == "default"), None
        )
        if default is None or loose is not None:
            return self.ledger.unknown(name, call.line)
        value = self.value(default.parts[0] if default.kind == "keyword" else default, scope)
        return self.ledger.unknown(name, call.line) if value == NOTHING else value


def _head(statement: Node) -> str:
    """The `deriv` of deriv(S) <- ..."""
    is_call = statement.kind == "assign" and statement.parts[0].kind == "call"
    return statement.parts[0].parts[0].text if is_call else ""


def _entries(arguments: list[Argument]) -> list[Argument]:
    """The values given to a model: one by one, or in a list as `user`."""
    found: list[Argument] = []
    for name, value in arguments:
        if name not in ("", "user"):
            found.append((name, value))
        else:
            found += spread(value) if isinstance(value, Vector) else [("*", value)]
    return found
