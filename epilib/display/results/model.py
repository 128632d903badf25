"""A model as it was understood, and its parameters."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy as sp

from epilib.display.document.blocks import Block, Formulas, Paragraph, Passage, Table, blocks
from epilib.display.document.prose import Equation, listed, split_names
from epilib.display.maths.digits import decimal
from epilib.model.model import Model


@blocks.register
def _(model: Model) -> list[Block]:
    time = model.time or sp.Symbol("t")
    sides = zip(model.states, model.equations, strict=True)
    made: list[Block] = [Formulas(*(Equation(sp.Derivative(x, time), f) for x, f in sides))]
    used = set().union(*(f.free_symbols for f in model.equations))
    for name, formula in reversed([*model.definitions.items()]):
        used |= formula.free_symbols if name in used else set()
    for words, needed in (("where", True), ("The file also defines", False)):
        if named := [Equation(x, f) for x, f in model.definitions.items() if (x in used) == needed]:
            made += [Paragraph(words), Formulas(*named)]
    if model.fractions:
        verb = "is a fraction" if len(model.fractions) == 1 else "are fractions"
        made.append(
            Paragraph(
                "From the way the equations are written, ", listed(model.fractions), f" {verb}, below 1."
            )
        )
    if model.assumptions:
        made.append(Paragraph("It is assumed that ", listed(model.assumptions), "."))
    return made + [Paragraph("Note: ", note) for note in model.notes]


def parameter_table(model: Model, names: str | Iterable[Any] | None = None) -> Passage:
    """Each parameter's meaning, value, unit and source. A column with nothing in it is left out.

    `names` chooses the rows. A state's value is its initial one, so `model.states` gives their table.
    """
    symbols = model.parameters if names is None else [model.scope.name(str(x)) for x in split_names(names)]
    values = {x: decimal(value) for x, value in {**model.values, **model.initial}.items()}
    columns = {
        "Symbol": {x: x for x in symbols},
        "Meaning": model.meanings,
        "Initial value" if set(symbols) <= set(model.states) else "Value": values,
        "Unit": model.units,
        "Source": model.sources,
    }
    kept = {title: column for title, column in columns.items() if any(x in column for x in symbols)}
    rows = [[column.get(x, "") for column in kept.values()] for x in symbols]
    return Passage([Table(kept, rows)] if rows else [Paragraph("The model has no parameters.")])
