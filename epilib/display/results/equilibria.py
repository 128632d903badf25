"""Equilibria in symbols."""

from __future__ import annotations

from typing import Any

import sympy as sp

from epilib.analysis.equilibria.named_form import Root
from epilib.analysis.equilibria.symbolic import Equilibria, Equilibrium
from epilib.analysis.formulas.shorthand import model_names
from epilib.analysis.structure.faces import Face
from epilib.display.document.abbreviations import lettered
from epilib.display.document.blocks import Block, Formulas, Heading, Paragraph, blocks, where
from epilib.display.document.prose import Equation, Prose, equations, listed, prose
from epilib.display.maths.symbols import stars
from epilib.model.model import Model

_MOST_LISTED = 8


def face_words(face: Face, model: Model | None = None) -> Prose:
    """Which states are positive, as in "only S and I positive"."""
    absent = [] if model is None else [x for x in model.states if x not in face]
    if not face:
        return ("every state at 0",)
    if model is not None and not absent:
        return ("every state positive",)
    if len(face) > _MOST_LISTED and 0 < len(absent) <= _MOST_LISTED:
        return prose("all but ", listed(absent), " positive")
    return prose("only " * bool(absent), listed(face), " positive")


@blocks.register
def _(equilibrium: Equilibrium) -> list[Block]:
    return _equilibrium(equilibrium, _names(equilibrium))


@blocks.register
def _(found: Equilibria) -> list[Block]:
    made: list[Block] = [] if found else [Paragraph("The model has no nonnegative equilibrium.")]
    names: dict[sp.Symbol, sp.Expr] = {}
    for equilibrium in found:
        # A name is explained once, unless it means something else here.
        new = {name: f for name, f in _names(equilibrium).items() if names.get(name) != f}
        made += _equilibrium(equilibrium, new)
        names |= new
    if not found.complete:
        made.append(Paragraph("Not every case was solved, so this list is not proved complete."))
    return made


def _names(equilibrium: Equilibrium) -> dict[sp.Symbol, sp.Expr]:
    at = stars(equilibrium.positive)
    return {x: f.xreplace(at) for x, f in equilibrium.written.names.items()} if equilibrium.written else {}


def _equilibrium(equilibrium: Equilibrium, names: dict[sp.Symbol, sp.Expr]) -> list[Block]:
    model, written, at = equilibrium.model, equilibrium.written, stars(equilibrium.model.states)
    noun = "Equilibria" if equilibrium.free or written is None else "Equilibrium"
    made: list[Block] = [Heading(noun, " with ", face_words(equilibrium.positive, model))]
    if written is None:
        return [
            *made,
            Paragraph("This case was not solved in symbols, and may be empty: ", equilibrium.reason, "."),
        ]
    lines = [Equation(at[x], f.xreplace(at)) for x, f in written.state.items()]
    absent = [at[x] for x in model.states if x not in equilibrium.positive]
    if 0 < len(absent) <= _MOST_LISTED:
        lines.append(Equation(*absent, 0))
    made.append(Formulas(*lines))
    for root in written.roots:
        made += _root(root, at, [*model_names(model), *written.names])
    made += where(names, "Here" if written.roots else "where")
    words: list[Any] = []
    if equilibrium.free:
        words += [listed(at[x] for x in equilibrium.free), " may take any value, so this is a whole family. "]
    if equilibrium.only_when:
        words += ["It exists only because ", listed(equations(equilibrium.only_when)), ". "]
    conditions = [c.xreplace(at) for c in written.exists]
    if written.roots:
        words += [
            "Each such root gives an equilibrium",
            (" when ", listed(conditions)) * bool(conditions),
            ".",
        ]
    elif conditions:
        words += ["It exists exactly when ", listed(conditions), "."]
    elif not equilibrium.only_when:
        words.append("It always exists.")
    return [*made, Paragraph(words)]


def _root(root: Root, at: dict[sp.Symbol, sp.Symbol], taken: list[sp.Symbol]) -> list[Block]:
    x = root.symbol.xreplace(at)
    polynomial, names = lettered(x, [c.xreplace(at) for c in root.coefficients], taken)
    count = ", which has at most one" * root.unique
    return [
        Paragraph(x, " is a positive root of this polynomial", count, ":"),
        Formulas(polynomial),
        *where(names),
    ]
