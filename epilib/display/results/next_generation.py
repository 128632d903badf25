"""The next-generation matrix and its thresholds."""

from __future__ import annotations

from typing import Any

import sympy as sp

from epilib.analysis.formulas.shorthand import model_names, size, tidy
from epilib.analysis.next_generation.r0 import NextGeneration, Threshold
from epilib.analysis.structure.counters import without_counters
from epilib.analysis.structure.faces import Face
from epilib.display.document.abbreviations import shortened
from epilib.display.document.blocks import Block, Formulas, Paragraph, Table, blocks
from epilib.display.document.prose import Equation, equations, listed
from epilib.display.maths.boxes import Glyph, Scripts, row
from epilib.display.maths.symbols import starred, stars
from epilib.display.maths.typeset import Notation, typeset
from epilib.model.model import Model

#: Larger matrices are left to their attributes.
_LARGEST_SHOWN = 10
#: In symbols and numbers.
_LONGEST = 40
_PRODUCT = Notation(row(Glyph("letter", "F"), Scripts(Glyph("letter", "V"), None, typeset(-1))), "F V^-1")


@blocks.register(Threshold)
def threshold_blocks(threshold: Threshold, positive: Face = ()) -> list[Block]:
    """Its formula and value. A very long formula is given in the equilibrium's `positive` states instead."""
    formulas = [f for f in (threshold.formula, threshold.in_states) if f is not None]
    if len(formulas) == 2 and positive and size(formulas[0]) > max(_LONGEST, size(formulas[1])):
        formulas.pop(0)
    sides = [f.xreplace(stars(positive)) for f in formulas[:1]]
    if threshold.value is not None and not (sides and sides[0].is_Integer):
        sides.append(threshold.value)
    made: list[Block] = [Formulas(Equation(threshold.name, *sides))] if sides else []
    if not formulas:
        made.append(Paragraph(threshold.name, " is a root of degree 3 or more, and has no short formula."))
    return made


@blocks.register
def _(result: NextGeneration) -> list[Block]:
    healthy = set(without_counters(result.model).states).difference(result.infected)
    noun = "state is " if len(result.infected) == 1 else "states are "
    new = {
        Notation(Scripts(Glyph("letter", "ℱ"), typeset(x)), f"F({x})"): _as_written(f, result.model)
        for x, f in result.new_infections.items()
        if f != 0
    }
    made: list[Block] = [
        Paragraph(
            "The infected ",
            noun,
            listed(result.infected),
            ", and new infections arrive at the rate",
            "s" if len(new) > 1 else "",
        ),
        Formulas(*equations(new)),
        Paragraph("At the disease-free state"),
        Formulas(*(Equation(starred(x), f) for x, f in result.at.items() if x in healthy)),
    ]
    if len(result.infected) <= _LARGEST_SHOWN:
        made += [
            Paragraph("the matrices of new infections and of transitions are"),
            Formulas(Equation(sp.Symbol("F"), result.F), Equation(sp.Symbol("V"), result.V)),
            Paragraph("The next-generation matrix is"),
            Formulas(Equation(*_matrix_names(result), result.K)),
        ]
    made = shortened(made + _radius(result), result.model)
    if result.conditions:
        made.append(Paragraph("This needs ", listed(result.conditions), "."))
    return made + [Paragraph("Note: ", note) for note in result.notes]


def _as_written(rate: sp.Expr, model: Model) -> sp.Expr:
    """With shared factors taken out, and the model's own names for totals such as N."""
    totals = {model.write_out(name): name for name in model.definitions}
    names = {total: name for total, name in totals.items() if total.is_Add and total.has(*model.states)}
    return tidy(rate.xreplace(names), model).xreplace(names)


def _matrix_names(result: NextGeneration) -> list[Any]:
    """K = F V^-1, unless K is the model's own, as a carrying capacity often is."""
    K = sp.Symbol("K")
    return [_PRODUCT] if K in model_names(result.model) else [K, _PRODUCT]


def _routes(result: NextGeneration) -> list[Block]:
    if not 1 < len(result.routes) <= _LARGEST_SHOWN:
        return []
    header: list[Any] = ["Cases caused by", ("Part of ", result.thresholds[0].name)]
    rows: list[list[Any]] = [[x, share] for x, share in result.routes.items()]
    if result.value is not None:
        values = {**result.model.values, **(result.state.numbers or {})}
        header.append("At the model's values")
        rows = [[x, share, float(share.xreplace(values))] for x, share in rows]
    return [Paragraph("It is a sum over the routes of transmission:"), Table(header, rows)]


def _radius(result: NextGeneration) -> list[Block]:
    R0, thresholds = sp.Symbol("R0"), result.thresholds
    if not thresholds:
        return [Paragraph("No infection leads to another, so ", Equation(R0, 0), ".")]
    if len(thresholds) == 1:
        return [Paragraph("The spectral radius is"), *threshold_blocks(thresholds[0]), *_routes(result)]
    made: list[Block] = []
    for threshold in thresholds:
        made += [
            Paragraph("The block of ", listed(threshold.states), " has the threshold"),
            *threshold_blocks(threshold),
        ]
    largest = sp.Max(*(t.name for t in thresholds), evaluate=False)
    value = [] if result.value is None else [result.value]
    return [
        *made,
        Paragraph("The spectral radius is the largest of these:"),
        Formulas(Equation(R0, largest, *value)),
    ]
