"""Mathematica's equations, as `NDSolve` is given them or as they stand alone."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import sympy as sp

from epilib.model.readers.scripts import arithmetic
from epilib.model.readers.scripts.listing import Listing
from epilib.model.readers.scripts.mathematica.rules import Rewriter, flattened, head, is_sign, key, unwrapped
from epilib.model.readers.scripts.memory import Run
from epilib.model.readers.scripts.solving import Solving
from epilib.model.readers.scripts.tree import Node
from epilib.model.readers.scripts.values import Frame, Scope, Unread, Value, Vector
from epilib.model.readers.system import TIME
from epilib.model.source.document import quoted

_FUNCTIONS = {name.title(): name for name in (*arithmetic.FUNCTIONS, "max", "min") if name != "atan"}
_FUNCTIONS |= {"ArcTan": "atan", "Power": "pow"}
_CONSTANTS = {"E": sp.E, "Pi": sp.pi, "Degree": sp.pi / 180}
_NOT_PARAMETERS = ("I", "Infinity", "True", "False", "Null")


class MathematicaTracer(Solving):
    def __init__(self, listing: Listing) -> None:
        super().__init__(listing)
        self.rewriter = Rewriter(self.solved, self.count)
        self.time = ""
        self.states: dict[str, sp.Symbol] = {}
        self.quantities: dict[tuple[str, sp.Expr], sp.Symbol] = {}

    def trace(self) -> None:
        results: list[Node] = []
        for statement in self.listing.main.parts:
            results += map(
                self.rewriter.evaluated, statement.parts if statement.kind == "block" else [statement]
            )
        if not self.runs:
            for equations in _systems([self.rewriter.evaluated(result) for result in results]):
                self.read(equations, equations[0].line)
        else:
            strays = [r.line for r in results if r.kind == "unary" and r.text in ("+", "-")]
            self.notes += [
                f"Line {line} stands alone, and does not continue the line above." for line in strays
            ]

    def solved(self, call: Node, notes: list[str]) -> None:
        self.read(list(_equations(call.parts[1])), call.line)
        self.runs[-1].notes += notes

    def read(self, equations: Sequence[Node], line: int) -> None:
        run = Run(line)
        self.runs.append(run)
        self.quantities = {}
        with self.right_hand_side(), self.frame(Frame(inside=True)):
            rates, starts = self.sorted_equations(equations)
            try:
                if not rates:
                    raise Unread("the solver is given no equation such as s'[t] == ...")
                self.states = dict(
                    zip(rates, self.new_states([_shown(name) for name in rates], line), strict=True)
                )
            except Unread as error:
                run.faults = self.located() or [(line, str(error))]
                return
            self.finish(run, {self.states[name]: self.number(right) for name, right in rates.items()})
            run.labels = [x.name for x in self.states.values()]
            times = {self.ledger.number(self.number(time)) for time, _ in starts.values()}
            if starts:
                is_one_time = len(times) == 1
                run.initial = [
                    self.number(starts[x][1]) if x in starts and is_one_time else None for x in rates
                ]
                run.start = times.pop() if is_one_time else None

    def sorted_equations(
        self, equations: Iterable[Node]
    ) -> tuple[dict[str, Node], dict[str, tuple[Node, Node]]]:
        """The right side of each derivative, and the time and the value at which each state starts."""
        rates: dict[str, Node] = {}
        others = []
        self.time = ""
        for equation in equations:
            state, time = _derivative(equation.parts[0]) if is_sign(equation, "==") else ("", "")
            if not state:
                others.append(equation)
            elif state in rates or time != (self.time or time):
                self.forbid(
                    equation.line, f"{quoted(state)} has two equations, or another variable than the time"
                )
            else:
                rates[state], self.time = equation.parts[1], time
        starts = {}
        for equation in others:
            left = equation.parts[0] if is_sign(equation, "==") else equation
            is_state = left is not equation and left.kind == "call" and len(left.parts) == 2
            if is_state and key(left.parts[0]) in rates and not self.mentions_time(left.parts[1]):
                starts[key(left.parts[0])] = (left.parts[1], equation.parts[1])
            elif head(equation) == "WhenEvent":
                self.forbid(equation.line, "an event is not read, as epilib's equations hold at all times")
            else:
                cause = "this has neither the form s'[t] == ... nor the form s[0] == ..."
                self.forbid(
                    equation.line,
                    equation.text + " is not read"
                    if equation.kind == "other" and " " in equation.text
                    else cause,
                )
        return rates, starts

    def mentions_time(self, node: Node) -> bool:
        return any(
            part.kind == "name" and (part.text == self.time or part.text in self.states)
            for part in node.walk()
        )

    def number(self, node: Node) -> sp.Expr:
        try:
            value = arithmetic.scalar(self.value(node, Scope()))
        except Unread as error:
            value = self.unread(node.line, str(error))
        line = min((part.line for part in (node, *node.parts[:1]) if part.line), default=0)
        return self.ledger.named("", value, line, self.frames[-1])

    def on_named(self, node: Node, scope: Scope) -> Value:
        faults = len(self.faults)
        value = self.value(node.parts[0], scope)
        if len(self.faults) > faults and not self.mentions_time(node):
            del self.faults[faults:]
            return self.free(node)
        if not isinstance(value, sp.Expr):
            return value
        if (node.text, value) not in self.quantities:
            self.quantities[node.text, value] = self.ledger.named(
                node.text, value, node.line, self.frames[-1]
            )
        return self.quantities[node.text, value]

    def on_name(self, node: Node, scope: Scope) -> Value:
        if node.text == self.time:
            return TIME
        if node.text in self.states:
            raise Unread(f"the state {quoted(node.text)} lacks its argument [{_shown(self.time)}]")
        if node.text in _NOT_PARAMETERS or not node.text[0].isalpha():
            raise Unread(f"{quoted(node.text)} is not a real number")
        if node.text in _CONSTANTS:
            return _CONSTANTS[node.text]
        return self.free(Node("name", node.line, _shown(node.text)))

    def on_list(self, node: Node, scope: Scope) -> Value:
        return Vector([self.value(part, scope) for part in node.parts])

    def on_index(self, node: Node, scope: Scope) -> Value:
        raise Unread("this is not an item of a known list")

    def on_call(self, node: Node, scope: Scope) -> Value:
        callee, *arguments = node.parts
        name = key(callee)
        if name in self.states:
            if [key(part) for part in arguments] != [self.time]:
                raise Unread(f"{quoted(_shown(name))} at another time is a delay, which is not read")
            return self.states[name]
        if _derivative(node)[0]:
            raise Unread("a derivative stands on the right side")
        values = [self.value(part, scope) for part in arguments]
        if name == "Log" and len(values) == 2:
            return arithmetic.logarithm(self.ledger, values[1], values[0])
        if name in _FUNCTIONS:
            return arithmetic.function(self.ledger, _FUNCTIONS[name], values)
        if name in ("N", "Total") and len(values) == 1 and not self.mentions_time(node) or name == "Total":
            return arithmetic.total(values[0]) if name == "Total" and len(values) == 1 else values[0]
        raise Unread(f"the call of {quoted(name or 'this')} is not plain arithmetic")


def _shown(name: str) -> str:
    """The name without the number that Module gave it."""
    return name.partition("$")[0]


def _derivative(node: Node) -> tuple[str, str]:
    """The state and the time of s'[t], D[s[t], t] or Derivative[1][s][t]. Empty for anything else."""
    if node.kind != "call" or node.parts[-1].kind != "name":
        return "", ""
    callee, *arguments = node.parts
    state = ""
    if len(arguments) == 1 and callee.kind == "unary" and callee.text == "'":
        state = key(callee.parts[0])
    elif len(arguments) == 1 and callee.kind == "call" and len(callee.parts) == 2:
        state = key(callee.parts[1]) if key(callee.parts[0]) == "Derivative[1]" else ""
    elif head(node) in ("D", "Dt") and len(arguments) == 2 and arguments[0].kind == "call":
        inner, *times = arguments[0].parts
        state = key(inner) if [key(time) for time in times] == [arguments[1].text] else ""
    return (state, arguments[-1].text) if state else ("", "")


def _equations(node: Node) -> Iterator[Node]:
    """Each equation in nested lists, in a == b == c and in {a, b} == {c, d}."""
    for part in flattened(node):
        if not is_sign(part, "=="):
            yield part
            continue
        left, right = part.parts
        sides = [left]
        while is_sign(sides[0], "=="):
            sides[:1] = sides[0].parts
        for side in sides:
            if side.kind == unwrapped(right).kind == "list" and len(side.parts) == len(
                unwrapped(right).parts
            ):
                yield from (
                    Node("binary", a.line, "==", (a, b))
                    for a, b in zip(side.parts, unwrapped(right).parts, strict=True)
                )
            else:
                yield Node("binary", side.line or part.line, "==", (side, right))


def _systems(results: Sequence[Node]) -> list[list[Node]]:
    """The equations that stand alone. A second equation for a state starts another system."""
    systems: list[list[Node]] = []
    seen: set[tuple[int, str]] = set()
    states: set[str] = set()
    for result in results:
        equations = list(_equations(result))
        if not any(_has_derivative(part) or _is_start(part, states) for part in equations):
            # A sum on a line of its own is more likely the rest of the equation above than nothing.
            if systems and result.kind in ("unary", "binary") and result.text in ("+", "-", "*"):
                systems[-1].append(result)
            continue
        for equation in equations:
            state = _derivative(equation.parts[0])[0] if is_sign(equation, "==") else ""
            if state and (equation.line, state) in seen:
                continue
            if not systems or state in states:
                systems.append([])
                states = set()
            if state:
                states.add(state)
                seen.add((equation.line, state))
            systems[-1].append(equation)
    return systems


def _has_derivative(equation: Node) -> bool:
    return is_sign(equation, "==") and any(
        _derivative(part)[0] or part.text == "'" for part in equation.walk()
    )


def _is_start(equation: Node, states: set[str]) -> bool:
    return is_sign(equation, "==") and head(equation.parts[0]) in states
