"""The equilibria at a model's values."""

from __future__ import annotations

from typing import Any

import sympy as sp

from epilib.analysis.points import Point, Points
from epilib.display.document.blocks import Block, Formulas, Paragraph, Table, blocks
from epilib.display.document.prose import Equation, counted, listed
from epilib.display.maths.digits import NOISE, rounded
from epilib.display.maths.symbols import starred
from epilib.display.results.equilibria import set_aside

STABILITY = {True: "stable", False: "unstable", None: "not decided"}
_MOST_COLUMNS = 4
#: A repeated real root splits into a pair by this much, the square root of the rounding error.
_SPLIT = 1e-7


@blocks.register
def _(point: Point) -> list[Block]:
    verdict = (
        "The linearisation does not decide" if point.stable is None else f"It is {STABILITY[point.stable]}"
    )
    return [
        Formulas(Equation(tuple(map(starred, point.state)), tuple(point.state.values()))),
        Paragraph(verdict, ". The eigenvalues are ", listed(_eigenvalues(point)) or "not defined", "."),
    ]


@blocks.register
def _(found: Points) -> list[Block]:
    return points_blocks(found) + set_aside(found.model)


def points_blocks(found: Points) -> list[Block]:
    """The points alone, for a text that has already said what is set aside."""
    made: list[Block] = [Paragraph(_summary(found)), *_tables(found)]
    if found.within_totals:
        words = "With the totals held at their given sizes, and stability judged within those totals:"
        made += [Paragraph(words), *_tables(found.within_totals)]
    return made


def _summary(found: Points) -> str:
    if found.continuum and not found:
        others = "None is isolated." if found.complete else "No isolated one was found, but one may exist."
        return f"At these values the equilibria form whole families. {others}"
    number = "no isolated equilibrium"
    if found:
        number = counted(len(found), "isolated equilibrium", "isolated equilibria")
    proof = "The list is proved complete." if found.complete else "The list is not proved complete."
    families = " There are also whole families of equilibria." if found.continuum else ""
    return f"At these values the model has {number}. {proof}{families}"


def _tables(found: Points) -> list[Block]:
    made: list[Block] = []
    for first in range(0, len(found), _MOST_COLUMNS):
        some = found[first : first + _MOST_COLUMNS]
        rows: list[list[Any]] = [
            [starred(x), *(point.state[x] for point in some)] for x in found.model.states
        ]
        rows.append(["Largest real part", *(_growth(point) for point in some)])
        rows.append(["Stability", *(STABILITY[point.stable] for point in some)])
        made.append(Table(["", *(f"Point {first + k + 1}" for k in range(len(some)))], rows))
    if not all(point.certified for point in found):
        made.append(Paragraph("These were found in floating point, and are not confirmed exactly."))
    return made


def _noise(point: Point) -> float:
    return NOISE * max(map(abs, point.eigenvalues), default=0.0)


def _growth(point: Point) -> Any:
    return rounded(max(z.real for z in point.eigenvalues), noise=_noise(point)) if point.eigenvalues else ""


def _eigenvalues(point: Point) -> list[sp.Expr]:
    values = [z.real if abs(z.imag) < _SPLIT * abs(z) else z for z in point.eigenvalues]
    shown = [rounded(z, noise=_noise(point)) for z in values]
    return sorted(shown, key=lambda z: (-complex(z).real, -complex(z).imag))
