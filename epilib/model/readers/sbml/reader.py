"""Reactions and rules become one differential equation for each state."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Mapping
from typing import Any

import sympy as sp

from epilib.model.notation.definitions import in_order, reached
from epilib.model.readers.sbml.document import ANNOTATED, NAMESPACE, read_document
from epilib.model.readers.sbml.mathml import FormulaReader
from epilib.model.readers.sbml.starting_values import (
    is_concentration,
    known,
    quantities,
    size,
    starting_values,
)
from epilib.model.readers.system import TIME, System, listed, refuse, symbols_in
from epilib.model.readers.transcript import Source, Transcript
from epilib.model.source import document as yaml_reader
from epilib.model.source.document import Text, at, fail, quoted, within
from epilib.model.source.size_limits import Unfit, combine

_SECONDS: dict[float, str] = {60: "minutes", 3600: "hours", 86400: "days", 604800: "weeks"}


def read_sbml(source: Source) -> Transcript | None:
    if not source.text.lstrip().startswith("<"):
        return None
    document = read_document(source.text)
    source.chosen(1)
    transcript = _Reader(document).system().transcript()
    model = document.getModel()
    transcript.others |= {"name": Text(model.getName()), "time_unit": Text(_time_unit(model))}
    transcript.others |= _annotated(model)
    return transcript


class _Reader:
    def __init__(self, document: Any) -> None:
        self.document = document
        self.model = model = document.getModel()
        self.made = System()
        self.faults: list[tuple[int, str]] = []
        #: Why a definition cannot be read, which matters only if a rate needs it.
        self.unread: dict[sp.Symbol, tuple[int, str]] = {}
        self.assigned = {element.getSymbol(): element for element in model.getListOfInitialAssignments()}
        self.rules = {rule.getVariable(): rule for rule in model.getListOfRules() if not rule.isAlgebraic()}
        self.elements = quantities(model)
        self.symbols = {key: sp.Dummy(key) for key in self.elements}
        self.symbols |= {r.getId(): sp.Dummy(r.getId()) for r in model.getListOfReactions()}
        self.names: dict[str, sp.Expr] = dict(self.symbols)
        for compartment in model.getListOfCompartments():
            key = compartment.getId()
            if size(compartment) == 1 and key not in self.rules and key not in self.assigned:
                self.names[key] = sp.S.One

    def system(self) -> System:
        made = self.made
        self.check_kinds()
        for key, element in self.elements.items():
            made.lines[self.symbols[key]] = self.rules.get(key, element).getLine()
            if element.isSetName() and element.getName() != key:
                made.meanings[self.symbols[key]] = element.getName()
        changes = self.reactions()
        for key in self.elements:
            self.add_equation(key, changes.get(key, sp.S.Zero))
        formulas = dict(made.definitions)
        self.drop_unread()
        self.check_compartments()
        refuse(self.faults)
        if not made.rates:
            fail(self.model.getLine(), "no reaction or rate rule changes anything, so there is no equation")
        starts = starting_values(self.document, self.names, self.symbols, formulas, made.rates)
        for key in self.elements:
            x = self.symbols[key]
            if x in made.rates:
                made.initial[x] = starts[x]
            elif x not in formulas:
                made.values[x] = starts[x]
        if all(value is None for value in made.initial.values()):
            made.initial = {}
        return made

    def check_kinds(self) -> None:
        for event in self.model.getListOfEvents():
            name = quoted(event.getName() or event.getId() or "without a name")
            cause = f"the event {name} is not read, as epilib's equations hold at all times; remove it"
            self.faults.append((event.getLine(), cause))
        for rule in self.model.getListOfRules():
            if rule.isAlgebraic():
                cause = "an algebraic rule is not read; solve it for one name, as an assignment rule"
                self.faults.append((rule.getLine(), cause))
        for reaction in self.model.getListOfReactions():
            if reaction.isSetFast() and reaction.getFast():
                cause = f"the fast reaction {quoted(reaction.getId())} is not read; give it a finite rate"
                self.faults.append((reaction.getLine(), cause))
        if self.model.getNumConstraints():
            self.made.notes.append("The file's constraints change no rate, and are not checked.")

    def formula(self, element: Any, subject: str, local: Mapping[str, sp.Expr] | None = None) -> sp.Expr:
        try:
            return FormulaReader(ChainMap(dict(local or {}), self.names)).read(element.getMath())
        except Unfit as error:
            self.faults.append((element.getLine(), f"in {subject}, {error}"))
            return sp.Dummy()

    def reactions(self) -> dict[str, sp.Expr]:
        """How fast the reactions change each species that they may change."""
        terms: dict[str, list[sp.Expr]] = {}
        for reaction in self.model.getListOfReactions():
            rate = self.reaction_rate(reaction)
            self.made.definitions[self.symbols[reaction.getId()]] = rate
            self.made.lines[self.symbols[reaction.getId()]] = reaction.getLine()
            for sign, references in ((-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())):
                for reference in references:
                    species = self.model.getSpecies(reference.getSpecies())
                    if species.getBoundaryCondition() or species.getConstant():
                        continue
                    factors = [sp.Integer(sign), self.stoichiometry(reference), rate]
                    if factor := species.getConversionFactor() or self.model.getConversionFactor():
                        factors.append(self.names[factor])
                    with at(reaction.getLine(), f"the reaction {reaction.getId()}"):
                        if is_concentration(species):
                            factors.append(combine(sp.Pow, [self.volume(species), sp.S.NegativeOne]))
                        terms.setdefault(species.getId(), []).append(combine(sp.Mul, factors))
        return {key: sp.Add(*parts) for key, parts in terms.items()}

    def reaction_rate(self, reaction: Any) -> sp.Expr:
        law, subject = reaction.getKineticLaw(), f"the reaction {quoted(reaction.getId())}"
        if law is None:
            self.faults.append((reaction.getLine(), f"{subject} has no kinetic law"))
            return sp.Dummy()
        local = {}
        for parameter in map(law.getParameter, range(law.getNumParameters())):
            key = parameter.getId()
            x = local[key] = sp.Dummy(f"{key}_{reaction.getId()}")
            self.made.lines[x] = parameter.getLine()
            self.made.values[x] = known(parameter.getValue()) if parameter.isSetValue() else None
        return self.formula(law, subject, local)

    def stoichiometry(self, reference: Any) -> sp.Expr:
        subject = f"the stoichiometry of {quoted(reference.getSpecies())}"
        if reference.isSetStoichiometryMath():
            return self.formula(reference.getStoichiometryMath(), subject)
        if reference.getId() in self.rules or reference.getId() in self.assigned:
            return self.symbols[reference.getId()]
        if (count := known(reference.getStoichiometry())) is None:
            self.faults.append((reference.getLine(), f"{subject} is not given"))
            return sp.S.One
        return count / max(reference.getDenominator(), 1)

    def volume(self, species: Any) -> sp.Expr:
        return self.names[species.getCompartment()]

    def add_equation(self, key: str, change: sp.Expr) -> None:
        x, rule = self.symbols[key], self.rules.get(key)
        if rule is None:
            if change != 0:
                self.made.rates[x] = change
        elif rule.isRate():
            self.made.rates[x] = self.formula(rule, f"the rate rule for {quoted(key)}")
        else:
            count = len(self.faults)
            self.made.definitions[x] = self.formula(rule, f"the rule for {quoted(key)}")
            if len(self.faults) > count:
                self.unread[x] = self.faults.pop()

    def drop_unread(self) -> None:
        """Keep the rules that the rates need, and those others that are plain formulas in the states."""
        made = self.made
        ordered = in_order(made.definitions, made.lines)
        needed = reached(made.rates.values(), ordered)
        self.faults += [fault for x, fault in self.unread.items() if x in needed]
        dropped = {*self.unread, TIME} - needed
        for x, formula in ordered.items():
            if formula.free_symbols & dropped:
                dropped.add(x)
        ruled = [self.symbols[key] for key in self.rules if self.symbols[key] in ordered]
        if left_out := [x.name for x in ruled if x in dropped]:
            made.notes.append(f"No rate depends on {listed(left_out)}, whose rules were left out.")
        kept = needed | reached([x for x in ruled if x not in dropped], ordered)
        made.definitions = {x: formula for x, formula in ordered.items() if x in kept}

    def check_compartments(self) -> None:
        made = self.made
        varying = {*made.rates, *self.unread, TIME}
        for x, formula in made.definitions.items():
            if formula.free_symbols & varying:
                varying.add(x)
        used = {*made.rates, *symbols_in([*made.rates.values(), *made.definitions.values()])}
        diluted = []
        for species in self.model.getListOfSpecies():
            key, volume = species.getId(), self.volume(species)
            if not is_concentration(species) or self.symbols[key] not in used:
                continue
            rule = self.rules.get(species.getCompartment())
            # A rule that was left out may depend on the time.
            if key not in self.rules and rule and (volume in varying or volume not in made.definitions):
                cause = (
                    f"the compartment {quoted(volume.name)} changes size, which is read only "
                    "if its species are amounts (hasOnlySubstanceUnits)"
                )
                self.faults.append((rule.getLine(), cause))
            elif volume != 1 and self.symbols[key] in made.rates:
                diluted.append(key)
        if diluted:
            made.notes.append(f"As in the file, these are concentrations, not amounts: {listed(diluted)}.")


def _time_unit(model: Any) -> str:
    """The unit that the file defines for time. Tools write seconds where the author chose none."""
    definition = model.getUnitDefinition(model.getTimeUnits() or "time")
    if definition is None or definition.getNumUnits() != 1:
        return ""
    unit = definition.getUnit(0)
    if not unit.isSecond() or unit.getExponentAsDouble() != 1 or unit.getScale() != 0:
        return ""
    return _SECONDS.get(unit.getMultiplier(), "")


def _annotated(model: Any) -> dict[str, Any]:
    """The keys of a model file that `epilib export` left in the annotation."""
    annotation = model.getAnnotation()
    for k in range(annotation.getNumChildren() if annotation else 0):
        element = annotation.getChild(k)
        if element.getURI() == NAMESPACE:
            text = "".join(element.getChild(j).getCharacters() for j in range(element.getNumChildren()))
            with within("in epilib's annotation"):
                keys = yaml_reader.read_document("\n" * (model.getLine() - 1) + text)
            if isinstance(keys, dict):
                return {key: value for key, value in keys.items() if key in ANNOTATED}
    return {}
