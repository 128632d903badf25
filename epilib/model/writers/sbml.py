"""A model as SBML: a species and a rate rule for each state."""

from __future__ import annotations

import json
from typing import Any
from xml.sax.saxutils import escape

import sympy as sp

from epilib.errors import ModelError
from epilib.model.model import Model
from epilib.model.notation.printer import formula_text
from epilib.model.readers.sbml.document import NAMESPACE, library
from epilib.model.readers.sbml.mathml import DIGITS, FUNCTIONS
from epilib.model.source.document import quoted

#: The first with `max` and `min`.
_LEVEL, _VERSION = 3, 2
_LARGEST_INTEGER = 2**31 - 1
_KINDS = {name: f"AST_FUNCTION_{kind}" for kind, name in FUNCTIONS.items()}


def sbml_text(model: Model) -> str:
    """An SBML file that reads back as the same model, without its claims."""
    sbml = library()
    document = sbml.SBMLDocument(_LEVEL, _VERSION)
    written = document.createModel()
    written.setName(_xml_text(model.name))
    compartment = written.createCompartment()
    # No name of a model starts with an underscore.
    compartment.setId("_population")
    compartment.setSpatialDimensions(3)
    compartment.setSize(1)
    compartment.setConstant(True)
    others = [x for x in model.derived if x not in model.states]
    for x in dict.fromkeys([*model.states, *model.parameters, *others, *model.definitions]):
        _add_name(written, model, x)
    formulas = [(written.createAssignmentRule, x, f) for x, f in model.definitions.items()]
    formulas += [(written.createRateRule, x, f) for x, f in zip(model.states, model.equations, strict=True)]
    for create, x, formula in formulas:
        rule = create()
        rule.setVariable(x.name)
        rule.setMath(_tree(formula, model.time))
    if keys := _other_keys(model):
        text = escape(json.dumps(keys).replace("&", "\\u0026"))
        written.setAnnotation(f'<epilib:model xmlns:epilib="{NAMESPACE}">{text}</epilib:model>')
    return str(sbml.writeSBMLToString(document))


def _add_name(written: Any, model: Model, x: sp.Symbol) -> None:
    if x in model.states:
        element = written.createSpecies()
        element.setCompartment(written.getCompartment(0).getId())
        element.setHasOnlySubstanceUnits(True)
        element.setBoundaryCondition(False)
        set_value = element.setInitialAmount
    else:
        element = written.createParameter()
        set_value = element.setValue
    element.setId(x.name)
    element.setConstant(x not in model.states and x not in model.definitions)
    if x in model.meanings:
        element.setName(_xml_text(model.meanings[x]))
    number = model.values.get(x, model.initial.get(x))
    formula = model.derived.get(x, number)
    if formula is None:
        return
    if number is not None or formula.is_number:
        set_value(float(formula if number is None else number))
    # A double holds neither 1/3 nor the tie in S = N - 1.
    if not _is_decimal(formula):
        assignment = written.createInitialAssignment()
        assignment.setSymbol(x.name)
        assignment.setMath(_tree(formula, None))


def _other_keys(model: Model) -> dict[str, Any]:
    keys = {
        "infected": [x.name for x in model.infected or ()],
        "new_infections": {x.name: formula_text(f) for x, f in (model.new_infections or {}).items()},
        "assume": [formula_text(condition) for condition in model.assumptions],
        "totals": [formula_text(total) for total in model.totals],
        "time_unit": model.time_unit,
        "units": {x.name: text for x, text in model.units.items()},
        "sources": {x.name: text for x, text in model.sources.items()},
        "about": dict(model.about),
    }
    return {key: value for key, value in keys.items() if value}


def _xml_text(text: str) -> str:
    """The text without the characters that XML forbids."""
    return "".join(c if c.isprintable() else " " for c in text)


def _is_decimal(formula: sp.Expr) -> bool:
    """Whether the digits that libsbml writes are this very number."""
    return bool(formula.is_Rational and sp.Rational(f"{float(formula):.{DIGITS}g}") == formula)


def _node(kind: str, *parts: Any) -> Any:
    sbml = library()
    node = sbml.ASTNode(getattr(sbml, kind))
    for part in parts:
        node.addChild(part)
    return node


def _number(number: sp.Rational) -> Any:
    if number.is_Integer and abs(number) <= _LARGEST_INTEGER:
        node = _node("AST_INTEGER")
        node.setValue(int(number))
    elif _is_decimal(number):
        node = _node("AST_REAL")
        node.setValue(float(number))
    elif number.is_Integer:
        scale = 10 ** (len(str(abs(number))) - DIGITS)
        node = _node("AST_PLUS", _number(number - number % scale), _number(number % scale))
    else:
        node = _node("AST_DIVIDE", _number(sp.Integer(number.p)), _number(sp.Integer(number.q)))
    return node


def _tree(formula: sp.Expr, time: sp.Symbol | None) -> Any:
    """Built node by node, as libsbml's parser would take names such as `time` and `pi` for its own."""
    if formula.is_Rational:
        return _number(formula)
    if formula.is_Symbol:
        node = _node("AST_NAME_TIME" if formula == time else "AST_NAME")
        node.setName(formula.name)
        return node
    if formula in (sp.E, sp.pi):
        return _node("AST_CONSTANT_E" if formula is sp.E else "AST_CONSTANT_PI")
    if formula.is_Mul or formula.is_Pow:
        factors = sp.Mul.make_args(formula)
        below = [f for f in factors if f.is_Pow and f.exp.is_Rational and f.exp < 0]
        if below:
            top = _product([f for f in factors if f not in below], time)
            return _node("AST_DIVIDE", top, _product([f.base ** (-f.exp) for f in below], time))
    kinds = {"Add": "AST_PLUS", "Mul": "AST_TIMES", "Pow": "AST_POWER", **_KINDS}
    if type(formula).__name__ not in kinds:
        raise ModelError(f"{quoted(formula_text(formula))} cannot be written as SBML")
    return _node(kinds[type(formula).__name__], *(_tree(part, time) for part in formula.args))


def _product(factors: list[sp.Expr], time: sp.Symbol | None) -> Any:
    trees = [_tree(factor, time) for factor in factors or [sp.S.One]]
    return trees[0] if len(trees) == 1 else _node("AST_TIMES", *trees)
