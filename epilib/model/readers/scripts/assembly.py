"""The quantities of a run are sorted into states, definitions, parameters and values, and named."""

from __future__ import annotations

import re

import sympy as sp

from epilib.model.notation.definitions import reached
from epilib.model.readers.scripts.listing import Listing
from epilib.model.readers.scripts.memory import Run
from epilib.model.readers.scripts.solving import state_of
from epilib.model.readers.scripts.values import Ledger
from epilib.model.readers.system import TIME, System, listed, plain_name, refuse
from epilib.model.source import size_limits
from epilib.model.source.document import at, quoted
from epilib.model.source.names import Names

_INITIAL = re.compile(r"(.+?)[_.]?(?:0|ini|init|initial|start)|(?:init|initial)[_.](.+)")


def assemble(run: Run, ledger: Ledger, listing: Listing) -> System:
    refuse([listing.fault(*fault) for fault in run.faults])
    return _Assembly(run, ledger, listing).system()


class _Assembly:
    def __init__(self, run: Run, ledger: Ledger, listing: Listing) -> None:
        self.run, self.ledger, self.listing = run, ledger, listing
        self.made = System(notes=[*listing.notes, *run.notes])
        self.sizes: dict[sp.Expr, size_limits.Size] = {}
        needed = ledger.reached([*run.rates.values(), *(f for f in run.initial if f is not None)])
        #: Each after those that it uses.
        self.needed = [x for x in ledger if x in needed]
        #: The quantities such as dS, which only hold a derivative.
        self.holders = {x: self.held(rate) for x, rate in run.rates.items()}
        self.states = {x: sp.Dummy(name) for x, name in zip(run.rates, self.state_names(), strict=True)}
        #: The one symbol for all the quantities that give one name to one value.
        self.parameters: dict[tuple[str, sp.Expr], sp.Symbol] = {}

    def held(self, rate: sp.Expr) -> list[sp.Symbol]:
        found = []
        while (
            rate.is_Symbol
            and (formula := self.ledger[rate].formula) is not None
            and self.ledger[rate].frame.inside
        ):
            if formula.is_Atom and rate.name and (not state_of(rate.name) or self.ledger[rate].is_argument):
                break
            found.append(rate)
            rate = formula
        return found

    def derivative_names(self) -> list[str]:
        return [next((x.name for x in held if state_of(x.name)), "") for held in self.holders.values()]

    def initial_names(self) -> list[str]:
        names = [
            formula.name if formula is not None and formula.is_Symbol else "" for formula in self.run.initial
        ]
        return [found[1] or found[2] if (found := _INITIAL.fullmatch(name)) else "" for name in names]

    def state_names(self) -> list[str]:
        """The right-hand side's own name for each state, or else the name that anything else gives it."""
        own: dict[sp.Expr, str] = {}
        holders = {x for held in self.holders.values() for x in held}
        for x, quantity in self.ledger.items():
            is_name = quantity.frame.inside and not quantity.frame.helper and x.name.strip("_~")
            if is_name and quantity.varying and x not in holders and self.ledger.origin(x) in self.run.rates:
                own.setdefault(self.ledger.origin(x), x.name)
        stems = [state_of(name) for name in self.derivative_names()]
        others = [names for names in (self.run.labels, stems, self.initial_names()) if names and all(names)]
        fallback = (
            others[0]
            if others and len(set(others[0])) == len(others[0])
            else [x.name for x in self.run.rates]
        )
        return [own.get(x, name) for x, name in zip(self.run.rates, fallback, strict=True)]

    def system(self) -> System:
        made, run = self.made, self.run
        meanings = self.meanings()
        for x, rate in run.rates.items():
            line = self.ledger[self.holders[x][-1]].line if self.holders[x] else run.line
            made.lines[self.states[x]] = self.listing.own_line(line)
            made.rates[self.states[x]] = self.written(rate, meanings, line)
        used = reached(made.rates.values(), made.definitions)
        made.definitions = {x: formula for x, formula in made.definitions.items() if x in used}
        parameters = [x for x in self.parameters.values() if x in used]
        self.check(parameters, used)
        self.add_values(self.untied(parameters))
        made.lines |= {
            x: self.listing.own_line(self.ledger[x].line) for x in (*made.definitions, *made.values)
        }
        self.remark_order()
        if TIME in used and run.start:
            made.notes.append(f"The script starts at time {run.start}, so its time is t + {run.start} here.")
            for formulas in (made.rates, made.definitions):
                formulas.update({x: f.xreplace({TIME: TIME + run.start}) for x, f in formulas.items()})
        return made

    def written(self, formula: sp.Expr, meanings: dict[sp.Symbol, sp.Expr], line: int) -> sp.Expr:
        with at(self.listing.own_line(line)):
            made = size_limits.substitute(formula, meanings)
            size_limits.measure(made, self.sizes)
        return made

    def meanings(self) -> dict[sp.Symbol, sp.Expr]:
        """What each quantity is in the equations."""
        found: dict[sp.Symbol, sp.Expr] = {TIME: TIME, **self.states}
        holders = {x for held in self.holders.values() for x in held}
        in_rates = self.ledger.reached(self.run.rates.values())
        for x in (x for x in self.needed if x in in_rates and x not in found):
            quantity = self.ledger[x]
            formula, frame = quantity.formula, quantity.frame
            if formula is None or x.name and not frame.inside:
                found[x] = self.parameter(x)
                continue
            inner = self.written(formula, found, quantity.line)
            is_own_number = formula.is_number and not quantity.is_argument
            if not x.name or x in holders or frame.helper and not is_own_number:
                found[x] = inner
            elif (
                inner.is_number
                or inner.is_Symbol
                and not quantity.varying
                and inner not in self.made.definitions
            ):
                found[x] = self.parameter(x)
            elif inner.is_Symbol and (
                quantity.is_argument or inner not in self.made.definitions or inner.name == x.name
            ):
                found[x] = inner
            else:
                self.made.definitions[x] = inner
                found[x] = x
        return found

    def parameter(self, x: sp.Symbol) -> sp.Symbol:
        return self.parameters.setdefault((x.name, self.ledger.origin(x)), x)

    def untied(self, parameters: list[sp.Symbol]) -> list[sp.Symbol]:
        """The parameters, without those that the right-hand side itself sets equal to another."""
        kept = {(x.name, self.ledger.origin(x)): x for x in parameters}
        for x in parameters:
            link: sp.Expr = x
            origin = self.ledger.origin(x)
            while link is not origin and self.ledger[link].frame.inside and not self.ledger[link].is_argument:
                link = self.ledger[link].formula or origin
                if (other := kept.get((link.name, origin), x)) is not x:
                    self.made.definitions[x] = other
                    break
        return [x for x in parameters if x not in self.made.definitions]

    def add_values(self, parameters: list[sp.Symbol]) -> None:
        """Values keep their formulas in the parameters, and in such other names as are free."""
        ledger, made = self.ledger, self.made
        owners: dict[sp.Expr, sp.Symbol] = {}
        for x in sorted(parameters, key=lambda x: x.name != ledger.origin(x).name):
            owners.setdefault(ledger.origin(x), x)
        taken = Names(plain_name(x.name) for x in (*made.rates, *made.definitions, *parameters))
        starts = {ledger.origin(formula) for formula in self.run.initial if formula is not None}
        worth: dict[sp.Symbol, sp.Expr] = {}
        values: dict[sp.Symbol, sp.Expr | None] = {}
        for x in self.needed:
            quantity = ledger[x]
            if quantity.varying or quantity.formula is None:
                worth[x] = owners.get(x, x)
                continue
            formula = self.written(quantity.formula, worth, quantity.line)
            is_free = x.name and plain_name(x.name) not in taken and not quantity.formula.is_Symbol
            if x in owners or is_free and x not in starts and not self.is_initial(x):
                worth[x] = owners.get(x, x)
                values[worth[x]] = formula
                taken.add(plain_name(x.name))
            else:
                worth[x] = formula
        for x in parameters:
            owner = owners[ledger.origin(x)]
            made.values[x] = values.get(x) if owner is x else owner
        made.values |= values
        for x, formula in zip(made.rates, self.run.initial, strict=False):
            made.initial[x] = None if formula is None else self.written(formula, worth, self.run.line)

    def is_initial(self, x: sp.Symbol) -> bool:
        """Whether the name is such as S0. R0 may also be what the transmission rate is worked out from."""
        found = _INITIAL.fullmatch(x.name)
        return bool(found) and not (x.name in ("R0", "R_0") and self.ledger[x].number)

    def check(self, parameters: list[sp.Symbol], used: set[sp.Symbol]) -> None:
        faults = []
        needed = set(self.needed)
        indexed = {
            whole
            for (whole, key), x in self.ledger.parts.items()
            if x in needed and not isinstance(key, tuple)
        }
        stems = {state_of(name) for name in self.derivative_names()} - {x.name for x in self.made.rates}
        for x in parameters:
            if self.ledger.origin(x) in indexed:
                faults.append(
                    (self.ledger[x].line, f"{quoted(x.name)} is used both as a number and as a vector")
                )
            if x.name in stems and self.made.rates.keys() - used:
                faults.append(
                    (
                        self.run.line,
                        f"{quoted(x.name)} has a derivative, but is not taken from the vector of states",
                    )
                )
        refuse([self.listing.fault(*fault) for fault in faults])

    def remark_order(self) -> None:
        """A solver pairs states, derivatives and initial values by place, whatever they are called."""
        states = [x.name for x in self.made.rates]
        pairs = [("derivative", [state_of(name) for name in self.derivative_names()])]
        pairs += [("initial value", self.run.labels), ("initial value", self.initial_names())]
        for what, names in pairs:
            wrong = [
                (name, x) for x, name in zip(states, names, strict=False) if name != x and name in states
            ]
            if wrong:
                places = listed(f"that of {plain_name(name)} goes to {plain_name(x)}" for name, x in wrong)
                self.made.notes.append(
                    f"Check the order of the {what}s in the script: {places}. "
                    "The solver goes by place and not by name, and so does this reading."
                )
