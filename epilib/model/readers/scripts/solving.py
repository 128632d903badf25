"""A call of a solver becomes a run: its right-hand side is traced once, with a symbol for each state."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

import sympy as sp

from epilib.model.readers.scripts.arithmetic import scalar
from epilib.model.readers.scripts.memory import IN_LOOP, Run
from epilib.model.readers.scripts.tracer import Tracer
from epilib.model.readers.scripts.tree import Node
from epilib.model.readers.scripts.values import Argument, Function, Quantity, Unread, Value, Vector, matched
from epilib.model.readers.system import TIME
from epilib.model.source import size_limits
from epilib.model.source.document import quoted

#: The arguments with which the solver calls the right-hand side, given the vector of states.
Arrange = Callable[[Value], list[Argument]]

_TIME_NAME = re.compile(r"t|_t?|~|t_|tt|times?|temps|tiempo|tempo|(current_)?time(point)?", re.IGNORECASE)
_DERIVATIVE = re.compile(r"d[_.]?(.+?)(?:[_.]?d[_.]?t)?|(.+?)[_.]?(?:dot|prime)")
#: Solvers of other kinds of equation, whose right-hand sides look like those of ordinary ones.
_OTHER_KINDS = {
    "a delay": re.compile(r"dde\w*|dede|jitcdde|solve_dde"),
    "a fractional derivative": re.compile(r"fde\w*|flmm2|FDEsolver|caputo\w*", re.IGNORECASE),
    "noise": re.compile(r"sde(int|_\w+)?|ito(int|Euler|SRI2)|stratint"),
    "an implicit equation": re.compile(r"ode15i|daspk"),
    "space": re.compile(r"pdepe|ode\.[123]D"),
}


def state_of(derivative: str) -> str:
    """The S of dS, dSdt or S_dot. Empty if the name is not like a derivative's."""
    found = _DERIVATIVE.fullmatch(derivative)
    return found[1] or found[2] if found else ""


class Solving(Tracer):
    #: The kind of vector that holds the states.
    state_kind = "array"
    #: Whether the right-hand side is traced only to count its derivatives.
    sizing = False

    def derivatives(self, result: Value) -> Value:
        """The derivatives in what the right-hand side returns."""
        return result

    def foreign(self, arguments: list[Argument], node: Node) -> Value:
        name = node.parts[0].text
        for what, pattern in _OTHER_KINDS.items():
            if pattern.fullmatch(name) and not self.inside:
                return self.refused(
                    node.line, f"{quoted(name)} solves equations with {what}, which are not read"
                )
        return super().foreign(arguments, node)

    def refused(self, line: int, cause: str) -> Value:
        self.runs.append(Run(line, faults=[(line, cause)]))
        return self.ledger.unknown()

    def solve(
        self, line: int, function: Value | None, initial: Value | None, times: Value | None, arrange: Arrange
    ) -> Value:
        """Record the run, of whose result nothing is known."""
        if self.inside:
            raise Unread("a solver is not plain arithmetic")
        if not isinstance(function, Function):
            cause = "the solver's right-hand side is not a function that this file defines"
            self.runs.append(Run(line, faults=[(line, cause)], last_resort=True))
            return self.ledger.unknown()
        run = Run(line)
        if isinstance(times, Vector) and times.items and times.loose != 0:
            run.start = self.ledger.number(times.items[0])
        if self.loops:
            run.notes.append(IN_LOOP)
        try:
            self.fill(run, function, initial, arrange)
        except (Unread, size_limits.Unfit) as error:
            run.faults = self.located() or [(line, str(error))]
        self.runs.append(run)
        return self.ledger.unknown()

    def fill(self, run: Run, function: Function, initial: Value | None, arrange: Arrange) -> None:
        self.faults = []
        start = self.starting_vector(run, function, initial, arrange)
        marker = Vector([])
        formals = matched([*function.bound, *arrange(marker)], function.formals)
        stem = next((name for name, value in formals.items() if value is marker), "y")
        names = [f"{stem}{k + self.first_index}" for k in range(len(start.items))]
        if len(names) == 1:
            names = [stem]
        states = self.new_states(names, run.line)
        with self.right_hand_side():
            vector = Vector(list(states), self.state_kind, dict(start.names))
            result = self.derivatives(self.enter(function, arrange(vector), run.line))
        rates = result.items if isinstance(result, Vector) else [result]
        if isinstance(result, Vector | sp.Expr) and len(rates) != len(states):
            raise Unread(
                f"the initial state has {len(states)} numbers, but {len(rates)} derivatives are returned"
            )
        self.finish(run, dict(zip(states, map(scalar, rates), strict=False)))
        labels = {k: name for name, k in start.names.items()}
        run.labels = [labels.get(k, "") for k in range(len(states))]
        if initial is not None:
            run.initial = [item if isinstance(item, sp.Expr) else None for item in start.items]

    def new_states(self, names: Sequence[str], line: int) -> list[sp.Symbol]:
        if len(names) > size_limits.STATES:
            raise Unread(f"there are too many states: the limit is {size_limits.STATES}")
        return [self.ledger.add(name, Quantity(line, self.frames[-1], varying=True)) for name in names]

    def finish(self, run: Run, rates: dict[sp.Symbol, sp.Expr]) -> None:
        run.rates = rates
        needed = self.ledger.reached(rates.values())
        if self.forbidden or not needed.isdisjoint(self.faults):
            run.faults = self.located()
        else:
            places = dict.fromkeys(self.listing.place(line) for line, _ in self.located())
            run.notes += [f"No derivative depends on {place}, which was left out." for place in places]
        if self.forbidden and not run.faults:
            run.faults = [(run.line, "the right-hand side is not plain arithmetic")]
        for name, x in self.free_names.items():
            if re.match("d[A-Z]", name) and x in rates.values():
                run.faults.append((self.ledger[x].line, f"the derivative {quoted(name)} is never set"))

    def located(self) -> list[tuple[int, str]]:
        return [(self.ledger[x].line, self.ledger[x].fault) for x in self.faults]

    def starting_vector(
        self, run: Run, function: Function, initial: Value | None, arrange: Arrange
    ) -> Vector:
        """An item for each state. Where the script does not show how many, the derivatives are counted."""
        if isinstance(initial, Vector) and initial.loose is None and initial.items:
            if any(isinstance(item, Vector) and len(item.items) > 1 for item in initial.items):
                raise Unread("the initial state is a matrix; write one equation for each state")
            return initial
        if initial is not None and self.ledger.number(initial) is not None:
            return Vector([initial])
        self.sizing = True
        try:
            with self.right_hand_side():
                result = self.derivatives(self.enter(function, arrange(self.ledger.unknown()), run.line))
        finally:
            self.sizing = False
        if not isinstance(result, Vector):
            if self.faults or not isinstance(result, sp.Expr):
                raise Unread("neither the initial state nor the derivatives show how many states there are")
            run.notes.append("The initial state is not known, and was taken to be one number.")
            result = Vector([result])
        if isinstance(initial, Vector) and len(initial.items) == len(result.items):
            return initial
        start = Vector([self.ledger.unknown() for _ in result.items])
        stems = [state_of(item.name) if isinstance(item, sp.Symbol) else "" for item in result.items]
        if self.is_r and all(stems) and len(set(stems)) == len(stems):
            start.names = {stem: k for k, stem in enumerate(stems)}
            run.notes.append("The initial state is not known, so the states are named after the derivatives.")
        return start

    def trace(self) -> None:
        super().trace()
        if self.runs:
            return
        # Which of its values a variable has when the function is used cannot be told.
        for scope in dict.fromkeys(function.scope for function in self.functions.values()):
            for name in scope.reset:
                if not isinstance(scope.names[name], Function):
                    scope.names[name] = self.ledger.unknown(name)
        for function in list(self.functions.values()):
            self.by_shape(self.uncalled(function))

    def by_shape(self, function: Function) -> None:
        """Without a solver, a function of the time and a vector may be a right-hand side."""
        node, formals = function.node, function.formals[len(function.bound) :]
        timed = [bool(_TIME_NAME.fullmatch(name)) for name in formals[:2]]
        if sorted(timed) != [False, True] or not any(map(self.shows_rates, node.walk())):
            return

        def arrange(state: Value) -> list[Argument]:
            pair = [TIME, state] if timed[0] else [state, TIME]
            return [*(("", value) for value in pair), ("*", self.ledger.unknown())]

        self.solve(node.line, function, None, None, arrange)
        run = self.runs[-1]
        run.last_resort = len(run.rates) < 2
        place = self.listing.place(node.line)
        run.notes.insert(0, f"No solver is called, so the function on {place} was read.")
        if run.rates and all(self.is_step(x, rate) for x, rate in run.rates.items()):
            run.faults.append(
                (node.line, "this function gives the next state, and difference equations are not read")
            )

    def shows_rates(self, node: Node) -> bool:
        if node.kind == "assign":
            target = node.parts[0]
            is_item = target.kind in ("call", "index") and target.parts[-1].kind == "number"
            return is_item or any(part.kind == "name" and state_of(part.text) for part in target.walk())
        is_several = (
            node.kind == "list" and len(node.parts) > 1 or node.kind == "call" and node.parts[0].text == "c"
        )
        return is_several and any(part.kind == "binary" for part in node.walk())

    def is_step(self, state: sp.Symbol, rate: sp.Expr) -> bool:
        """Whether the formula is the state plus something."""
        origin = self.ledger.origin(rate)
        formula = self.ledger[origin].formula if origin.is_Symbol else origin
        return formula is not None and state in map(self.ledger.origin, sp.Add.make_args(formula))
