"""Equilibria in symbols."""

from __future__ import annotations

from math import floor, log10
from typing import Any

import sympy as sp

from epilib.analysis.equilibria.backward import Backward
from epilib.analysis.equilibria.named_form import Root, Written
from epilib.analysis.equilibria.symbolic import Equilibria, Equilibrium
from epilib.analysis.formulas.shorthand import model_names
from epilib.analysis.setting.wording import on_counters
from epilib.analysis.structure.faces import Face
from epilib.analysis.structure.premises import fixed_totals
from epilib.display.document.abbreviations import lettered
from epilib.display.document.blocks import Block, Formulas, Heading, Paragraph, blocks, where
from epilib.display.document.inline_formulas import with_formulas
from epilib.display.document.prose import Equation, Prose, Strong, equations, listed, prose
from epilib.display.maths.digits import decimal, exact
from epilib.display.maths.symbols import stars
from epilib.display.maths.typeset import ByPowers
from epilib.model.model import Model

_MOST_LISTED = 8
_MANY_ONES = 4
#: The decimal places with which a number just below 1 is shown as a rule.
_PLACES = 4


def face_words(face: Face, model: Model | None = None) -> Prose:
    """Which states are positive, as in "only S and I positive"."""
    absent = [] if model is None else [x for x in model.states if x not in face]
    if not face:
        return ("every state at 0",)
    if model is not None and not absent:
        return ("every state positive",)
    if len(face) > _MOST_LISTED and 0 < len(absent) <= _MOST_LISTED:
        return prose("all but ", listed(absent), " positive")
    return prose("only " if absent else "", listed(face), " positive")


@blocks.register
def _(equilibrium: Equilibrium) -> list[Block]:
    return _equilibrium(equilibrium, _names(equilibrium))


@blocks.register
def _(found: Equilibria) -> list[Block]:
    return equilibria_blocks(found) + set_aside(found.model)


def equilibria_blocks(found: Equilibria) -> list[Block]:
    """The list alone, for a text that has already said what is set aside."""
    made: list[Block] = [] if found else [_none(found)]
    names: dict[sp.Symbol, sp.Expr] = {}
    for equilibrium in found:
        # A name is explained once, unless it means something else here.
        new = {name: f for name, f in _names(equilibrium).items() if names.get(name) != f}
        made += _equilibrium(equilibrium, new)
        names |= new
    if not found.complete:
        made.append(Paragraph("Not every case was solved, so this list is not proved complete."))
    return made


def _none(found: Equilibria) -> Paragraph:
    words = "For parameters in general position, the model has no nonnegative equilibrium."
    if not found.ties:
        return Paragraph(words)
    return Paragraph(words, " It may have some when ", listed(found.ties, " or "), ".")


def set_aside(model: Model) -> list[Block]:
    return [Paragraph(with_formulas(sentence)) for sentence in on_counters(model)]


def _names(equilibrium: Equilibrium) -> dict[sp.Symbol, sp.Expr]:
    written = equilibrium.written
    if written is None:
        return {}
    at = _stars(equilibrium, written)
    return {x.xreplace(at): f.xreplace(at) for x, f in written.names.items()}


def _stars(equilibrium: Equilibrium, written: Written) -> dict[sp.Symbol, sp.Symbol]:
    states = equilibrium.model.states
    sizes = [name for name, f in written.names.items() if written.forces and f.has(*states)]
    return stars([*states, *written.forces, *sizes])


def _equilibrium(equilibrium: Equilibrium, names: dict[sp.Symbol, sp.Expr]) -> list[Block]:
    model, written = equilibrium.model, equilibrium.written
    noun = "Equilibria" if equilibrium.free or written is None else "Equilibrium"
    made: list[Block] = [Heading(noun, " with ", face_words(equilibrium.positive, model))]
    if written is None:
        return [
            *made,
            Paragraph("This case was not solved in symbols, and may be empty: ", equilibrium.reason, "."),
        ]
    at, taken = _stars(equilibrium, written), [*model_names(model), *written.names]
    lines = _equations(written.state, at)
    absent = [at[x] for x in model.states if x not in equilibrium.positive]
    if 0 < len(absent) <= _MOST_LISTED:
        lines.append(Equation(*absent, 0))
    if written.forces:
        made += _through_forces(written, lines, at, taken)
    else:
        made.append(Formulas(*lines))
        for root in written.roots:
            made += _root(root, at, taken)
    made += where(names, "Here" if written.roots else "where")
    made.append(Paragraph(_existence(equilibrium, written, at)))
    if equilibrium.backward:
        made += _backward(equilibrium.backward, written)
    for member in equilibrium.within_totals:
        sizes = listed(fixed_totals(model))
        made += [Paragraph("With ", sizes, ", this leaves one:" if member.formula else ":")]
        new = {name: f for name, f in _names(member).items() if _names(equilibrium).get(name) != f}
        made += _equilibrium(member, new)[1:]
    return made


def _equations(formulas: dict[sp.Symbol, sp.Expr], at: dict[sp.Symbol, sp.Symbol]) -> list[Equation]:
    return [Equation(at[x], f.xreplace(at)) for x, f in formulas.items()]


def _through_forces(
    written: Written, states: list[Equation], at: dict[sp.Symbol, sp.Symbol], taken: list[sp.Symbol]
) -> list[Block]:
    noun = "force of infection" if len(written.forces) == 1 else "forces of infection"
    if not all(sp.numer(f).has(*at) for f in written.forces.values()):
        noun = "rates per head"
    made: list[Block] = [
        Paragraph(f"In terms of the {noun}"),
        Formulas(*_equations(written.forces, at)),
        Paragraph("the states are"),
        Formulas(*states),
    ]
    if written.solved:
        made += [Paragraph("Substituting them gives"), Formulas(*_equations(written.solved, at))]
    if len(written.roots) == 1:
        return made + _root(written.roots[0], at, taken)
    if written.roots:
        polynomials = [
            ByPowers(at[r.symbol], *(c.xreplace(at) for c in r.coefficients)) for r in written.roots
        ]
        unknowns = listed(at[root.symbol] for root in written.roots)
        made.append(Paragraph("Then ", unknowns, " are a positive solution of these equations:"))
        made.append(Formulas(*(Equation(polynomial, 0) for polynomial in polynomials)))
    return made


def _existence(equilibrium: Equilibrium, written: Written, at: dict[sp.Symbol, sp.Symbol]) -> list[Any]:
    words: list[Any] = []
    if equilibrium.free:
        words += [listed(at[x] for x in equilibrium.free), " may take any value"]
        binding = [total for total in fixed_totals(equilibrium.model) if total.lhs.has(*equilibrium.free)]
        if binding and not equilibrium.within_totals:
            words += [" with ", listed(total.xreplace(at) for total in binding)]
        words.append(", so this is a whole family. ")
    if equilibrium.only_when:
        words += ["It exists only because ", listed(equations(equilibrium.only_when)), ". "]
    conditions = listed(c.xreplace(at) for c in written.exists)
    exactly = written.exists and written.exists == written.enough
    if written.roots and exactly and all(root.unique for root in written.roots):
        return [*words, "It exists exactly when ", conditions, ", and is then unique."]
    if written.roots:
        words.append(f"Each such {'solution' if written.forces and written.roots[1:] else 'root'}")
        if exactly:
            return [*words, " gives an equilibrium, and there is one exactly when ", conditions, "."]
        words += [" gives an equilibrium", (" when ", conditions) if conditions else (), "."]
        if written.enough:
            words += [" There is at least one when ", listed(written.enough), "."]
    elif conditions:
        words += ["It exists exactly when ", conditions, "."]
    elif not equilibrium.only_when:
        sizes = fixed_totals(equilibrium.model)
        if missed := [total for total in sizes if not total.lhs.has(*equilibrium.positive)]:
            words += ["It solves the equations, but lies outside the population with ", listed(missed), "."]
        else:
            words.append("It always exists.")
    return words


def _root(root: Root, at: dict[sp.Symbol, sp.Symbol], taken: list[sp.Symbol]) -> list[Block]:
    x = root.symbol.xreplace(at)
    polynomial, names = lettered(x, [c.xreplace(at) for c in root.coefficients], taken)
    count = ", which has at most one" if root.unique else ""
    return [
        Paragraph(x, " is a positive root of this polynomial", count, ":"),
        Formulas(polynomial),
        *where(names),
    ]


def _backward(found: Backward, written: Written) -> list[Block]:
    name = found.threshold.name
    made: list[Block] = [
        Paragraph(
            (
                Strong("It can also exist below the threshold."),
                " Take ",
                values_in_words(found.witness.parameters),
            ),
            (". Then ", Equation(name, _below_one(found.below)), ", and there is an equilibrium at "),
            (listed(Equation(x, exact(value)) for x, value in found.witness.state.items()), "."),
        )
    ]
    if found.condition is not None:
        words = ", the bifurcation is backward when this holds, and forward when it is reversed:"
        made += [Paragraph("At ", Equation(name, 1), words), Formulas(found.condition)]
        made += where({k: total for k, total in found.names.items() if k not in written.names})
    if found.critical is not None:
        scaled = "is varied" if len(found.varied) == 1 else "are scaled together"
        opening = ("When ", listed(found.varied), f" {scaled} and the other values are as given, ")
        if found.critical < 1:
            critical = Equation(name, _below_one(found.critical))
            made.append(Paragraph(opening, "it persists down to the critical value ", critical, "."))
        else:
            made.append(Paragraph(opening, "it does not exist with ", sp.Lt(name, 1), "."))
    return made


def _below_one(number: float) -> Any:
    """With enough digits not to be taken for 1."""
    places = 1 - floor(log10(1 - number)) if number < 1 else 0
    return number if places <= _PLACES else decimal(sp.Rational(f"{number:.{places}f}"))


def values_in_words(values: dict[sp.Symbol, sp.Rational]) -> Prose:
    """The values in a list, in which those of 1 are not named if there are many."""
    many = sum(value == 1 for value in values.values()) >= _MANY_ONES
    named = [Equation(p, exact(value)) for p, value in values.items() if value != 1 or not many]
    if not many:
        return listed(named)
    return prose(
        listed(named, ", "), " and every other parameter " if named else "every parameter ", "equal to 1"
    )
