"""Follows the statements of a script with formulas in place of numbers. Nothing in it is executed.

What has no formula is an unknown constant outside a right-hand side, and a fault inside one. Whatever a
loop or an undecided branch sets is unknown after it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby

import sympy as sp

from epilib.model.readers.scripts import arithmetic
from epilib.model.readers.scripts.checks import is_check
from epilib.model.readers.scripts.memory import Memory
from epilib.model.readers.scripts.tree import EMPTY, Node
from epilib.model.readers.scripts.values import (
    NOTHING,
    Argument,
    Builtin,
    Frame,
    Function,
    Scope,
    Unread,
    Value,
    Vector,
    matched,
    record,
    spread,
)
from epilib.model.readers.system import decimal
from epilib.model.source import size_limits
from epilib.model.source.document import fail, quoted

#: Pieces of the script that are followed, counting each call of a function anew.
STEPS = 500_000
ASSIGNMENTS = 20_000
#: Functions that call one another.
_CALL_DEPTH = 12


class _Returned(Exception):
    def __init__(self, value: Value) -> None:
        self.value = value


class Tracer(Memory):
    """What the languages share. Each adds its own indexing, assignment and library."""

    #: The names of the functions that solve differential equations.
    solvers: Sequence[str] = ()
    #: Whether a block gives the value of its last statement, and an argument's name may be cut short.
    is_r = False
    steps = 0

    def value(self, node: Node, scope: Scope) -> Value:
        self.count(1, node)
        try:
            made = getattr(self, f"on_{node.kind}")(node, scope)
        except (Unread, size_limits.Unfit) as error:
            return self.unread(node.line, str(error))
        if isinstance(made, Vector) and node.kind != "name":
            self.count(len(made.items) // 4, node)
        return made

    def count(self, steps: int, node: Node) -> None:
        self.steps += steps
        if self.steps > STEPS or len(self.ledger) > ASSIGNMENTS:
            limits = f"{STEPS:,} steps and {ASSIGNMENTS:,} assignments"
            fail(
                self.listing.own_line(node.line), f"the script is too long to follow: the limits are {limits}"
            )

    def undefined(self, node: Node, scope: Scope) -> Value:
        """What a name means that the script does not set."""
        return self.free(node)

    def builtin(self, name: str, arguments: list[Argument], node: Node, scope: Scope) -> Value:
        raise NotImplementedError

    def store(self, target: Node, value: Value, scope: Scope) -> None:
        """Assign to an item, a field or several names."""
        raise NotImplementedError

    def on_empty(self, node: Node, scope: Scope) -> Value:
        return NOTHING

    def on_number(self, node: Node, scope: Scope) -> Value:
        return decimal(node.text)

    def on_string(self, node: Node, scope: Scope) -> Value:
        return node.text

    def on_name(self, node: Node, scope: Scope) -> Value:
        owner = scope.owner(node.text)
        return owner.names[node.text] if owner else self.undefined(node, scope)

    def on_other(self, node: Node, scope: Scope) -> Value:
        with self.uncertain(node):
            for part in node.parts:
                self.value(part, scope)
        words = node.text if " " in node.text else quoted(node.text) if node.text else "this"
        raise Unread(f"{words} is not plain arithmetic")

    on_slice = on_keyword = on_other

    def on_unary(self, node: Node, scope: Scope) -> Value:
        operand = self.value(node.parts[0], scope)
        if node.text == "-":
            return arithmetic.each(self.ledger, arithmetic.negative, operand)
        if node.text == "+":
            return operand
        if node.text == "not" and isinstance(operand, bool):
            return not operand
        raise Unread(f"{quoted(node.text)} is not plain arithmetic")

    def on_binary(self, node: Node, scope: Scope) -> Value:
        links = []
        while node.kind == "binary":
            links.append(node)
            node = node.parts[0]
        # A long sum or product is made at once, as step by step would take quadratic time.
        made = self.value(node, scope)
        for operation, run in groupby(reversed(links), key=lambda link: arithmetic.CHAINS.get(link.text)):
            chain = [(link, self.value(link.parts[1], scope)) for link in run]
            if operation and all(isinstance(x, sp.Expr) for x in (made, *(right for _, right in chain))):
                made = arithmetic.chained(operation, made, [(link.text, right) for link, right in chain])
                continue
            for link, right in chain:
                try:
                    made = self.binary(link.text, made, right)
                except (Unread, size_limits.Unfit) as error:
                    made = self.unread(link.line, str(error))
        return made

    def binary(self, sign: str, left: Value, right: Value) -> Value:
        return arithmetic.binary(self.ledger, sign, left, right)

    def on_field(self, node: Node, scope: Scope) -> Value:
        return arithmetic.item(self.ledger, self.value(node.parts[0], scope), node.text, node.text, node.line)

    def on_list(self, node: Node, scope: Scope) -> Value:
        return self.with_names(record(self.arguments(node.parts, scope), node.text), node.line)

    def on_function(self, node: Node, scope: Scope) -> Value:
        function = Function(node, scope)
        self.functions.setdefault(node, function)
        return function

    def on_assign(self, node: Node, scope: Scope) -> Value:
        target, source = node.parts
        value = self.value(source, scope)
        if node.text:
            try:
                value = self.binary(node.text, self.value(target, scope), value)
            except (Unread, size_limits.Unfit) as error:
                value = self.unread(node.line, str(error))
        self.assign(target, value, scope)
        return value

    def assign(self, target: Node, value: Value, scope: Scope) -> None:
        if target.kind == "name":
            self.set(scope, target.text, self.bind(target.text, value, target.line), target.line)
        elif target is not EMPTY:
            try:
                self.store(target, value, scope)
            except (Unread, size_limits.Unfit) as error:
                self.lose(target, str(error), scope)

    def lose(self, target: Node, cause: str, scope: Scope) -> None:
        """After an assignment that cannot be followed, nothing is known of what it was made to."""
        if target.kind == "list":
            for part in target.parts:
                self.lose(part, cause, scope)
        elif target.kind == "name":
            self.assign(target, self.unread(target.line, cause), scope)
        elif target.parts:
            # In R's names(x) <- ..., it is x that changes.
            inner = (
                target.parts[1]
                if self.is_r and target.kind == "call" and target.parts[1:]
                else target.parts[0]
            )
            self.lose(inner, cause, scope)

    def on_block(self, node: Node, scope: Scope) -> Value:
        result: Value = NOTHING
        for statement in node.parts:
            if self.inside and is_check(statement):
                continue
            before = len(self.faults)
            result = self.value(statement, scope)
            gives_value = self.is_r and statement is node.parts[-1]
            if not self.inside or gives_value or statement.kind in ("assign", "block", "return"):
                continue
            if statement.kind in ("unary", "binary"):
                cause = (
                    "this formula stands alone and has no effect; if it continues the line above, join them"
                )
                self.forbid(min(part.line for part in statement.walk() if part.line), cause)
            elif len(self.faults) > before:
                self.forbidden = True
        return result

    def on_return(self, node: Node, scope: Scope) -> Value:
        raise _Returned(self.value(node.parts[0], scope))

    def on_if(self, node: Node, scope: Scope) -> Value:
        condition, *branches = node.parts
        if not self.inside:
            holds = self.value(condition, scope)
            if (number := self.ledger.number(holds)) is not None:
                holds = number != 0
            if isinstance(holds, bool):
                return self.value(branches[0 if holds else 1], scope)
        for branch in branches:
            with self.uncertain(node):
                self.value(branch, scope)
        return self.control(node)

    def on_uncertain(self, node: Node, scope: Scope) -> Value:
        head, target, body = node.parts
        if not self.inside:
            self.value(head, scope)
        with self.uncertain(node):
            for name in (part for part in target.walk() if part.kind == "name"):
                self.assign(name, self.ledger.unknown(), scope)
            self.value(body, scope)
        return self.control(node)

    def control(self, node: Node) -> Value:
        if self.inside:
            self.forbidden = True
        raise Unread(f"`{node.text}` is not plain arithmetic")

    @contextmanager
    def uncertain(self, node: Node) -> Iterator[None]:
        """Statements that may be skipped or repeated."""
        start, loops = len(self.journal), self.loops
        if node.text in ("for", "parfor", "while", "repeat"):
            self.loops += 1
        try:
            yield
        except _Returned:
            self.frames[-1].unsure = True
        self.loops = loops
        self.forget_since(start, node.line)

    def arguments(self, nodes: Sequence[Node], scope: Scope) -> list[Argument]:
        found: list[Argument] = []
        for node in nodes:
            name, inner = (node.text, node.parts[0]) if node.kind == "keyword" else ("", node)
            value = self.value(inner, scope)
            if name not in ("*", "**") and not (self.is_r and inner.kind == "name" and inner.text == "..."):
                found.append((name, value))
            elif isinstance(value, Vector):
                found += spread(value)
            else:
                found.append(("*", value))
        return found

    def on_call(self, node: Node, scope: Scope) -> Value:
        callee = self.value(node.parts[0], scope)
        return self.call(callee, self.arguments(node.parts[1:], scope), node, scope)

    def call(self, callee: Value, arguments: list[Argument], node: Node, scope: Scope) -> Value:
        if isinstance(callee, Function):
            return self.enter(callee, arguments, node.line)
        if isinstance(callee, Builtin):
            return self.builtin(callee.name, arguments, node, scope)
        return self.foreign(arguments, node)

    def foreign(self, arguments: list[Argument], node: Node) -> Value:
        """A call of a function that is not known. It may call those that it is given, with any arguments."""
        if not self.inside:
            for function in (value for _, value in arguments if isinstance(value, Function)):
                with self.uncertain(node):
                    self.enter(function, [("*", self.ledger.unknown())], node.line)
        callee = node.parts[0]
        if callee.kind == "other":
            raise Unread(f"{quoted(callee.text)} is not plain arithmetic")
        raise Unread(f"the call of {quoted(callee.text)} is not plain arithmetic")

    def enter(self, function: Function, arguments: Sequence[Argument], line: int) -> Value:
        callers = [frame.function.node for frame in self.frames if frame.function]
        if function.node in callers or len(callers) > _CALL_DEPTH:
            raise Unread("a function calls itself, or others too deeply")
        self.entered.add(function.node)
        scope = Scope(function.scope)
        with self.frame(Frame(function, self.inside)) as frame:
            self.take_arguments(function, [*function.bound, *arguments], scope)
            result = self.body(function.node.parts[1], scope)
            if function.node.parts[2:] and function.node.parts[2] is not EMPTY:
                result = scope.names.get(function.node.parts[2].text, NOTHING)
        frame.helper = not isinstance(result, Vector) and self.frames[-1].inside
        return (
            self.unread(line, "what a function returns depends on a condition")
            if frame.unsure and not self.inside
            else result
        )

    def body(self, node: Node, scope: Scope) -> Value:
        """The value of statements that `return` leaves."""
        start = len(self.journal)
        try:
            result = self.value(node, scope)
            if not self.is_r:
                result = NOTHING
        except _Returned as returned:
            result = returned.value
        if self.frames[-1].unsure:
            self.forget_since(start, node.line)
        return result

    def take_arguments(self, function: Function, arguments: Sequence[Argument], scope: Scope) -> None:
        given = matched(arguments, function.formals, partial=self.is_r)
        missing = []
        for formal in function.node.parts[0].parts:
            name = formal.text.lstrip("*")
            if formal.text in given and not ("*" in given and name != formal.text):
                value = given[formal.text]
            elif "*" in given or formal.parts[0] is EMPTY:
                value = self.ledger.unknown()
            else:
                missing.append(formal)
                continue
            scope.names[name] = self.bind(name, value, formal.line, is_argument=True)
        for formal in missing:
            default = self.default(function, formal, scope)
            scope.names[formal.text] = self.bind(formal.text, default, formal.line, is_argument=True)

    def default(self, function: Function, formal: Node, scope: Scope) -> Value:
        return function.defaults[formal.text]

    def uncalled(self, function: Function) -> Function:
        """The function, ready to be entered though the script does not call it."""
        return function

    def trace(self) -> None:
        """Follow the script, and then each function that solves equations and is never called."""
        self.body(self.listing.main, self.globals)
        for node, function in list(self.functions.items()):
            solves = any(part.kind in ("name", "field") and part.text in self.solvers for part in node.walk())
            if solves and node not in self.entered and not self.runs:
                self.enter(self.uncalled(function), [], node.line)
                if self.runs and any(formal.parts[0] is not EMPTY for formal in node.parts[0].parts):
                    self.notes.append(
                        f"The script never calls {quoted(node.text)}, so its defaults were taken."
                    )
