"""Characteristic polynomials and Routh tables."""

from __future__ import annotations

from collections import Counter
from typing import Any

import sympy as sp

from epilib.analysis.formulas.shorthand import model_names
from epilib.analysis.routh.table import RouthTable, Step
from epilib.analysis.structure.jacobian import Characteristic
from epilib.display.document.abbreviations import lettered
from epilib.display.document.blocks import Block, Fold, Formulas, Paragraph, Table, blocks, where
from epilib.display.document.line_breaking import entry_namer, name_entries
from epilib.display.document.prose import Equation, Prose, counted, equations, listed
from epilib.display.maths.boxes import COLUMN, Scripts, width
from epilib.display.maths.digits import LARGEST_WHOLE, rounded
from epilib.display.maths.symbols import stars
from epilib.display.maths.typeset import ByPowers, Notation, typeset

#: With a wider fraction, in ems, a table is shown rounded.
_LONGEST_NUMBER = 3.0
#: In ems: the coefficients that are shown without a fold, and the room for a row's name and for its sign.
_MOST_UNFOLDED, _NAME_WIDTH, _SIGN_WIDTH = 6 * COLUMN, 3, 5
_SIGNS = {1: "positive", -1: "negative", 0: "zero", None: ""}


@blocks.register
def _(result: Characteristic) -> list[Block]:
    at = stars(result.positive)
    model, x = result.model, result.variable
    taken = [*model_names(model), *result.abbreviations]
    letters: dict[sp.Symbol, sp.Expr] = {}
    factors = []
    for short, times in Counter(f.short for f in result.factors).items():
        polynomial, named = lettered(x, [c.xreplace(at) for c in short], [*taken, *letters])
        letters |= named
        factors.append(polynomial**times)
    determinant = Notation(
        typeset(sp.Function("det")(x * sp.Symbol("I") - sp.Symbol("J"))), f"det({x}*I - J)"
    )
    made: list[Block] = [Formulas(Equation(determinant, sp.Mul(*factors)))]
    if sum(width(typeset(c)) for c in letters.values()) > _MOST_UNFOLDED:
        return [
            *made,
            Fold("The coefficients", [Formulas(*equations(letters)), *where(result.abbreviations)]),
        ]
    return made + where({**letters, **result.abbreviations})


@blocks.register
def _(table: RouthTable) -> list[Block]:
    x, spelt = table.variable, {c: letter for letter, c in table.letters.items()}
    numbers = [entry for row in table.short_rows for entry in row if entry.is_number]
    unwieldy = any(width(typeset(n)) > (4 if n.is_Integer else 1) * _LONGEST_NUMBER for n in numbers)

    def readable(entry: sp.Expr) -> sp.Expr:
        return (
            rounded(entry)
            if unwieldy and entry.is_number and not (entry.is_Integer and abs(entry) < LARGEST_WHOLE)
            else entry
        )

    polynomial = ByPowers(x, *(spelt.get(c, readable(c)) for c in table.coefficients))
    signed = None not in table.signs
    positive = {c.lhs for c in table.short_conditions if c.is_Relational}
    exact = [[_oriented(entry, positive) for entry in row] for row in table.short_rows]
    entries = [[readable(entry) for entry in row] for row in exact]
    taken = set().union(*(e.free_symbols for row in entries for e in row))
    name_at = entry_namer("r", taken, table.degree + 1)
    # An entry is named by its row's power, as `entry` finds it.
    room = COLUMN - _NAME_WIDTH - (_SIGN_WIDTH if signed else 0)
    rows, names, _ = name_entries(entries, lambda i, j: name_at(table.degree - i - 1, j), room)
    size = len(rows[0])
    header = ["Row", *map(str, range(1, size + 1))]
    cells = [[_row_name(x, table.degree - k), *row, *[""] * (size - len(row))] for k, row in enumerate(rows)]
    if signed:
        header.append("Sign")
        cells = [[*row, _SIGNS[sign]] for row, sign in zip(cells, table.signs, strict=True)]
    made: list[Block] = [
        Formulas(polynomial),
        Table(header, cells),
        *where({name.sides[0]: name.sides[1] for name in names} | dict(table.letters)),
        Paragraph(*(_step(table, step) for step in table.steps)),
    ]
    if entries != exact:
        made.append(Paragraph("The table is computed exactly, and shown rounded."))
    return made + (_conditions(table) if table.right is None else [_counts(table)])


def _oriented(entry: sp.Expr, positive: set[sp.Expr]) -> sp.Expr:
    """The entry with each sum the way round that the conditions have it, which SymPy's order may not be."""
    if not entry.is_Mul:
        return entry
    sums = {f.as_base_exp()[0] for product in positive for f in sp.Mul.make_args(product)}
    factors = []
    for factor in entry.args:
        base, power = factor.as_base_exp()
        turned = base.is_Add and power.is_Integer and base not in sums and -base in sums
        factors += [(-base) ** power, sp.S.NegativeOne**power] if turned else [factor]
    return sp.Mul(*factors)


def _row_name(x: sp.Symbol, power: int) -> Notation:
    return Notation(Scripts(typeset(x), None, typeset(power)), f"{x}^{power}")


def _step(table: RouthTable, step: Step) -> Prose:
    row = _row_name(table.variable, step.power)
    if step.auxiliary is None:
        return ("Row ", row, " began with 0, and a small positive ", table.epsilon, " took its place. ")
    auxiliary = ByPowers.of(sp.Poly(step.auxiliary, table.variable))
    return ("Row ", row, " was all 0, and now holds the derivative of ", auxiliary, ", from the row above. ")


def _conditions(table: RouthTable) -> list[Block]:
    if sp.false in table.short_conditions:
        return [Paragraph("The roots are never all in the left half-plane.")]
    if not table.short_conditions:
        return [Paragraph("Every root is in the left half-plane.")]
    return [Paragraph("Every root is in the left half-plane exactly when"), Formulas(*table.short_conditions)]


def _counts(table: RouthTable) -> Block:
    changes = table.sign_changes
    words: list[Any] = []
    if changes is not None:
        words.append(f"The first column has {counted(changes, 'change') if changes else 'no change'} of sign")
        words.append(
            ". " if changes == table.right else (", but the ", table.epsilon, " rule miscounts here. ")
        )
    places = [f"{table.axis} on the imaginary axis", f"{table.left} in the left"]
    right = f"{counted(table.right or 0, 'root')} in the right half-plane"
    return Paragraph(words, "An exact count gives ", listed([right, *places]), ".")
