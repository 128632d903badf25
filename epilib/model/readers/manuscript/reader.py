"""Find a manuscript's model, its values and its claims."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import sympy as sp

from epilib.errors import ModelError
from epilib.model.model import Claim, Model
from epilib.model.notation.printer import formula_text
from epilib.model.readers.manuscript.claims.equilibria import Equilibria
from epilib.model.readers.manuscript.claims.findings import Findings
from epilib.model.readers.manuscript.claims.formulas import Notation
from epilib.model.readers.manuscript.claims.matrices import find_matrices
from epilib.model.readers.manuscript.claims.probe import MOST_STATES, Probe, value
from epilib.model.readers.manuscript.claims.special_cases import withdraw_special_cases
from epilib.model.readers.manuscript.claims.thresholds import find_thresholds
from epilib.model.readers.manuscript.definitions import Definitions, Equations
from epilib.model.readers.manuscript.names import name_of
from epilib.model.readers.manuscript.printed import Printed, printed_in
from epilib.model.readers.manuscript.prose import Prose
from epilib.model.readers.manuscript.systems import System, systems_in, with_starred_states
from epilib.model.readers.manuscript.tables import stated_values, table_values, tables_in
from epilib.model.readers.manuscript.text import Manuscript, gathered
from epilib.model.readers.manuscript.values import with_values
from epilib.model.readers.model_file import from_keys
from epilib.model.readers.transcript import Source
from epilib.model.source.document import Text, fail

#: Of the systems that are tried in turn, and of those that a note lists.
MOST_SYSTEMS = 12


def read_manuscript(
    source: Source, name: str, values: Mapping[Any, object], notes: list[str], plain: Model | None = None
) -> Model | None:
    """None if its mathematics holds no differential equation.

    `plain` is the model that the text gives as bare equations, if it gives one. Nothing of it is lost: where
    that cannot be, the result is None too.
    """
    manuscript = Manuscript()
    try:
        manuscript = gathered(source, manuscript)
        reader = _Reader(manuscript, name, values)
        if not reader.systems:
            return None
        with np.errstate(all="ignore"):
            model = reader.model(source, [*notes, *manuscript.notes])
        if plain and source.system is None:
            if reader.misses(model, plain):
                return None
            model = _with_extras(model, plain)
    except ModelError as error:
        raise ModelError(manuscript.with_places(str(error))) from None
    return replace(model, notes=tuple(map(manuscript.with_places, model.notes)))


def _with_extras(model: Model, plain: Model) -> Model:
    """The manuscript's model, with the other definitions and the values that it has as bare equations."""
    # As bare equations, the size of a closed population is defined as the sum of its states.
    sizes = {total.rhs: total.lhs for total in model.totals if total.rhs in plain.definitions}
    if {x: rate.xreplace(sizes) for x, rate in model.rhs.items()} != dict(plain.rhs):
        return model
    definitions = dict(model.definitions)
    for x, formula in plain.definitions.items():
        known = {*model.states, *model.parameters, *definitions}
        hides_r0 = x.name in ("R0", "R_0") and any(map(_uses_derived_r0, model.claims))
        if x not in known and formula.free_symbols <= known and not hides_r0:
            definitions[x] = formula
    lacking = set(model.parameters) - set(model.values)
    values = {p: number for p, number in plain.values.items() if p in lacking}
    initial = {} if model.initial else plain.initial
    if start := model.initial or plain.initial:
        values |= {size: total.xreplace(start) for size, total in sizes.items() if size in lacking}
    notes = tuple(note for note in model.notes if not (values and note.startswith("No single value")))
    if extra := [x.name for x in definitions if x not in model.definitions]:
        notes += (f"{', '.join(extra)}: also kept as printed, so that a claim of your own can name them.",)
    return replace(model, definitions=definitions, notes=notes).with_values({**values, **initial})


def _uses_derived_r0(claim: Claim) -> bool:
    formulas = [text for key, text in claim.entry.items() if key != "says"]
    return "R0" not in claim.entry.get("let", {}) and "R0" in str(formulas)


class _Reader:
    def __init__(self, manuscript: Manuscript, name: str, values: Mapping[Any, object]) -> None:
        self.manuscript, self.name, self.values = manuscript, name, values
        printed, tables = with_starred_states(printed_in(manuscript.text)), tables_in(manuscript)
        self.prose = Prose(manuscript, printed)
        self.systems = systems_in(printed, self.prose)
        self.printed, self.definitions = printed, Definitions(printed)
        self.tabled = table_values(tables) if self.systems else []

    def model(self, source: Source, notes: list[str]) -> Model:
        equations, model = self.chosen(source, notes)
        model = self.with_totals(equations, model)
        model = replace(model, notes=tuple(dict.fromkeys((*notes, *equations.notes, *model.notes))))
        overridden = {model.scope.name(str(key).removesuffix("(0)")) for key in self.values}
        model = with_values(model, self.tabled, list(stated_values(self.printed)), overridden)
        return self.with_claims(equations, model)

    def misses(self, model: Model, plain: Model) -> bool:
        """Whether the bare equations hold a state or a definition that this reader did not even see."""
        listed = {x for system in self.systems for x in system.states}
        others = [x.name for x in plain.states if x not in model.states and not x.name.startswith("N")]
        defined = [x.name for x in plain.definitions if x in model.parameters]
        return not listed.issuperset(others) or any(name not in self.definitions.by_name for name in defined)

    def read(self, system: System) -> tuple[Equations, Model]:
        valued = {found.name for found in self.tabled}
        equations = Equations(system, self.systems, self.definitions, self.prose, valued)
        return equations, self.built(equations.text())

    def built(self, text: Text, **keys: Any) -> Model:
        return from_keys({"equations": text, **keys}, self.name, self.values, [])

    def chosen(self, source: Source, notes: list[str]) -> tuple[Equations, Model]:
        """The system that was asked for, or the first that is complete."""
        systems = self.systems
        if source.system is not None or len(systems) == 1:
            k = source.chosen(len(systems))
            found = self.read(systems[k])
            notes.append(self.choice(k, {}))
            return found
        passed: dict[int, str] = {}
        refusal, incomplete, size = None, None, 0
        for k, system in enumerate(systems[:MOST_SYSTEMS]):
            # A part of a system that cannot be read, or a simpler one, is no stand-in for it.
            if len(system.rates) < size:
                continue
            try:
                equations, model = self.read(system)
            except ModelError as error:
                refusal, size = refusal or error, size or len(system.rates)
                passed[k] = f"cannot be read ({str(error).splitlines()[0].partition('; ')[0]})"
                continue
            if not (lacking := self.lacking(system, model)):
                notes.append(self.choice(k, passed))
                return equations, model
            passed[k] = f"has no equation for {lacking}"
            incomplete = incomplete or (k, equations, model)
        if incomplete is None:
            fail(0, f"{refusal}\n{self.listing()}; choose another with --system N.")
        notes.append(self.choice(incomplete[0], {k: why for k, why in passed.items() if k != incomplete[0]}))
        return incomplete[1:]

    def lacking(self, system: System, model: Model) -> str:
        """A name that the system treats as a constant, and that a larger one gives an equation."""
        larger = [other for other in self.systems if set(other.states) > set(system.states)]
        states = {x for other in larger for x in other.states if not x.startswith("N")}
        return next((p.name for p in model.parameters if p.name in states), "")

    def listing(self) -> str:
        listed = [
            f"{k} on line {system.line} ({', '.join(system.states) or 'not read'})"
            for k, system in enumerate(self.systems[:MOST_SYSTEMS], 1)
        ]
        more = ", and more" if len(self.systems) > MOST_SYSTEMS else ""
        return f"The manuscript has {len(self.systems)} systems: {', '.join(listed)}{more}"

    def choice(self, k: int, passed: dict[int, str]) -> str:
        if len(self.systems) == 1:
            return f"The model is the system on line {self.systems[0].line}."
        reasons = "".join(f" System {j + 1} {reason}." for j, reason in passed.items())
        return f"{self.listing()}.{reasons} System {k + 1} was taken; choose another with --system N."

    def with_totals(self, equations: Equations, model: Model) -> Model:
        """With the size of each population that the manuscript gives, and the equations keep, as constant."""
        if len(model.states) > MOST_STATES or model.time:
            return model
        sizes: dict[sp.Expr, str] = {}
        for printed in self.printed:
            sums = [side for side in printed.equal if "+" in side and len(side) < 40 * len(model.states)]
            if len(printed.equal) < 2 or not sums or printed.start > equations.until:
                continue
            terms = [name_of(term) for term in sums[0].split("+")]
            if not all(x and model.scope.name(x) in model.states for x in terms):
                continue
            total = sp.Add(*map(model.scope.name, terms))
            others = [side for side in printed.equal if side is not sums[0]]
            size = "1" if "1" in others else name_of(others[0])
            if (size == "1" or size.startswith("N")) and total not in sizes:
                sizes[total] = size
        for total, size in sizes.items():
            model = self.with_total(equations, model, total, size)
        return model

    def with_total(self, equations: Equations, model: Model, total: sp.Expr, size: str) -> Model:
        symbol = sp.S.One if size == "1" else model.scope.name(size)
        if symbol in model.states or any(total.has(*other.lhs.free_symbols) for other in model.totals):
            return model
        point = dict(Probe(model).anywhere)
        if symbol not in model.definitions:
            scale = point.get(symbol, 1.0) / value(total, point)
            point |= {x: point[x] * scale for x in total.free_symbols}
        if not Probe(model).conserves(total, point):
            return model
        stated = [*map(formula_text, model.totals), f"{formula_text(total)} = {symbol}"]
        constant = {name for line in stated if (name := line.rpartition(" = ")[2]) in equations.defined}
        closed = self.built(equations.text(without=constant), totals=[Text(line) for line in stated])
        notes = [
            f"The equations keep {line}, which was taken as the size of the population." for line in stated
        ]
        sizes = tuple(f"{total.rhs} has no equation" for total in closed.totals)
        return replace(closed, notes=(*(note for note in closed.notes if not note.startswith(sizes)), *notes))

    def with_claims(self, equations: Equations, model: Model) -> Model:
        if model.time or len(model.states) > MOST_STATES:
            cause = "its rates depend on time" if model.time else f"it has more than {MOST_STATES} states"
            return replace(model, notes=(*model.notes, f"No formula was taken as a claim, as {cause}."))
        notation = Notation(model, " ".join(equations.rows.values()), self.definitions, self.prose)

        def read(probe: Probe, only: set[Printed] | None = None) -> Findings:
            findings = Findings(self.manuscript, self.printed, self.systems, equations, notation, probe)
            findings.only = only
            find_thresholds(findings)
            equilibria = Equilibria(findings)
            equilibria.find()
            find_matrices(findings, equilibria)
            return findings

        findings = read(Probe(model))
        withdraw_special_cases(findings, partial(read, only={each.printed for each in findings.suspects}))
        claims = findings.claims()
        return replace(model, claims=claims, notes=(*model.notes, *findings.notes()))
