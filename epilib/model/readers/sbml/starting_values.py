"""The value of each id at time 0."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

import sympy as sp

from epilib.model.notation.definitions import in_order, reached, written_out
from epilib.model.readers.sbml.document import at_start
from epilib.model.readers.sbml.mathml import DIGITS, FormulaReader, number
from epilib.model.readers.system import TIME
from epilib.model.source.size_limits import Unfit, substitute


def starting_values(
    document: Any,
    names: Mapping[str, sp.Expr],
    symbols: Mapping[str, sp.Symbol],
    rules: Mapping[sp.Symbol, sp.Expr],
    states: Collection[sp.Symbol],
) -> dict[sp.Symbol, sp.Expr | None]:
    """A formula in the constants for each id that has no assignment rule, or None where there is none.

    An initial assignment in plain arithmetic is kept, so that it is exact and follows the constants that it
    names. libsbml works out any other.
    """
    model, missing = document.getModel(), sp.Dummy()
    converted = at_start(document)
    numbers = quantities(converted.getModel())
    given: dict[sp.Symbol, sp.Expr] = {}
    for key, element in quantities(model).items():
        if symbols[key] in rules:
            continue
        formula = _own_value(element, names)
        if assignment := model.getInitialAssignment(key):
            is_open = converted.getModel().getInitialAssignment(key)
            formula = None if is_open else known(float(f"{_stored(numbers[key]):.{DIGITS}g}"))
            with suppress(Unfit):
                formula = FormulaReader(names).read(assignment.getMath())
        given[symbols[key]] = missing if formula is None else formula
    changing = {TIME: sp.S.Zero, **rules, **{x: given[x] for x in states}}
    needed = reached(given.values(), in_order(changing, {}))
    at_zero = written_out({x: formula for x, formula in changing.items() if x in needed}, {}, {})
    found: dict[sp.Symbol, sp.Expr | None] = dict.fromkeys(given)
    for x, formula in given.items():
        with suppress(Unfit):
            value = substitute(formula, at_zero)
            found[x] = None if missing in value.free_symbols else value
    return found


def _own_value(element: Any, names: Mapping[str, sp.Expr]) -> sp.Expr | None:
    value = known(_stored(element))
    if value is None or element.getElementName() != "species":
        return value
    volume = names[element.getCompartment()]
    if element.isSetInitialAmount():
        return value / volume if is_concentration(element) else value
    return value if is_concentration(element) else value * volume


def _stored(element: Any) -> float:
    """The number that stands in the element, or NaN."""
    kind = element.getElementName()
    if kind == "compartment":
        return size(element)
    if kind == "parameter":
        return element.getValue() if element.isSetValue() else math.nan
    if kind == "speciesReference":
        return element.getStoichiometry()
    if element.isSetInitialAmount():
        return element.getInitialAmount()
    return element.getInitialConcentration() if element.isSetInitialConcentration() else math.nan


def quantities(model: Any) -> dict[str, Any]:
    """The elements whose ids stand for numbers."""
    elements = [*model.getListOfSpecies(), *model.getListOfParameters(), *model.getListOfCompartments()]
    if model.getLevel() >= 3:
        for reaction in model.getListOfReactions():
            elements += [*reaction.getListOfReactants(), *reaction.getListOfProducts()]
    return {element.getId(): element for element in elements if element.getId()}


def is_concentration(species: Any) -> bool:
    """Whether the species' id stands for its amount divided by the size of its compartment."""
    compartment = species.getModel().getCompartment(species.getCompartment())
    return not species.getHasOnlySubstanceUnits() and compartment.getSpatialDimensionsAsDouble() != 0


def size(compartment: Any) -> float:
    return compartment.getSize() if compartment.isSetSize() or compartment.getLevel() == 1 else math.nan


def known(value: float) -> sp.Rational | None:
    try:
        return number(value)
    except Unfit:
        return None
