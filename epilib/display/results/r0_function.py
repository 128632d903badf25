"""How a threshold responds to the parameters: sensitivities, critical values and the direction at 1."""

from __future__ import annotations

import math
from typing import Any

import sympy as sp

from epilib.analysis.bifurcation.direction import Direction
from epilib.analysis.formulas.shorthand import size
from epilib.analysis.next_generation.critical_value import CriticalValue
from epilib.analysis.next_generation.sensitivity import Sensitivity
from epilib.display.document.abbreviations import shortened
from epilib.display.document.blocks import Block, Formulas, Paragraph, Table, blocks
from epilib.display.document.prose import Equation, Strong, authored, listed, prose
from epilib.display.drawing.figure import COLOURS, INK, Figure, figure, label, plot, styled
from epilib.display.maths.digits import NOISE, number_text, rounded
from epilib.errors import NotApplicable

_MOST_BARS = 24
#: In symbols and numbers.
_LONGEST_INDEX, _LONGEST_CONDITION = 80, 250
#: In characters. A longer meaning is left off the chart.
_LONGEST_MEANING = 44


def _ranked(result: Sensitivity) -> dict[sp.Symbol, float]:
    """The largest first, and those equal but for rounding in the model's order."""
    values = {p: index for p, index in (result.values or {}).items() if math.isfinite(index)}
    return dict(sorted(values.items(), key=lambda item: -round(abs(item[1]), 9)))


@blocks.register
def _(result: Sensitivity) -> list[Block]:
    values, formulas = dict(result.values or ()), dict(result.formulas or ())
    columns: dict[str, Any] = {
        "Meaning": result.model.meanings,
        "Index": {p: f if size(f) <= _LONGEST_INDEX else "a long formula" for p, f in formulas.items()},
        "At the model's values": {p: rounded(index, 3, NOISE) for p, index in values.items()},
    }
    names = list(dict.fromkeys([*_ranked(result), *values, *formulas]))
    if not names:
        return [Paragraph(result.name, " depends on no parameter.")]
    kept = {title: column for title, column in columns.items() if any(p in column for p in names)}
    table = Table(
        ["Parameter", *kept], [[p, *(column.get(p, "") for column in kept.values())] for p in names]
    )
    words = Paragraph(
        "The percentage by which ", result.name, " changes when a parameter grows by one per cent:"
    )
    return shortened([words, table], result.model)


@plot.register
@styled
def _(result: Sensitivity, *, caption: str = "", alt: str = "") -> Figure:
    ranked = _ranked(result)
    if not ranked:
        raise NotApplicable(
            "a plot of sensitivities needs a value for every parameter, and a threshold above 0"
        )
    shown = dict(list(ranked.items())[:_MOST_BARS])
    words = ("The percentage by which ", result.name, " changes when each parameter grows by one per cent.")
    indices = listed((p, " ", number_text(index, 2)) for p, index in shown.items())
    left_out = f" The largest {len(shown)} are shown." if shown != ranked else ""
    drawn = figure(
        caption=prose(authored(caption) or words, left_out),
        alt=alt or prose("Bar chart of the sensitivity indices of ", result.name, ": ", indices, "."),
        height=80 + 26 * len(shown),
    )
    ax, meanings = drawn.ax, result.model.meanings
    bars = ax.barh(
        range(len(shown)), list(shown.values()), 0.66, color=[COLOURS[v > 0] for v in shown.values()]
    )
    ax.bar_label(bars, [f"${index:+.2f}$" for index in shown.values()], padding=3, size=10.5)
    prefixes = {p: f"{text}, " for p, text in meanings.items() if 0 < len(text) <= _LONGEST_MEANING}
    names = [label(prefixes.get(p, ""), p) for p in shown]
    ax.set_yticks(range(len(shown)), names)
    low, high = min(0, *shown.values()), max(0, *shown.values())
    room = 0.16 * (high - low or 1)
    ax.set(xlim=(low - room if low < 0 else low, high + room), ylim=(len(shown) - 0.4, -0.6))
    ax.set_xlabel(label("sensitivity index of ", result.name))
    ax.axvline(0, color=INK, linewidth=0.8)
    ax.spines["left"].set_visible(False)
    ax.tick_params(axis="y", length=0)
    return drawn


@blocks.register
def _(result: CriticalValue) -> list[Block]:
    p, one = result.parameter, Equation(result.name, 1)
    sides = [side for side in (result.formula, result.value) if side is not None]
    if not sides:
        return [Paragraph("No formula and no positive value of ", p, " was found that gives ", one, ".")]
    words: list[Any] = []
    if result.value is None:
        words.append("This applies where it is positive. ")
    elif result.rising is not None:
        words += [
            "Just ",
            "below" if result.rising else "above",
            " this value, ",
            sp.Lt(result.name, 1),
            ". ",
        ]
    if result.current is not None:
        words += ["The model has ", Equation(p, result.current), ". "]
    if not result.admissible:
        words.append("The critical value is outside what the model assumes, so it cannot be reached. ")
    if result.others:
        words += [one, " also at ", listed(result.others), "."]
    made = shortened([Paragraph(one, " at"), Formulas(Equation(p, *sides))], result.model)
    return [*made, Paragraph(words)]


@blocks.register
def _(result: Direction) -> list[Block]:
    opening = ("The bifurcation at ", Equation(result.name, 1), " is ")
    made: list[Block] = []
    if result.always:
        made.append(Paragraph(opening, Strong(result.always), " for all admissible parameters."))
    elif result.backward_when is not None and size(result.backward_when) > _LONGEST_CONDITION:
        made.append(
            Paragraph(opening, "backward exactly when backward_when holds, which is too long to print.")
        )
    elif result.backward_when is not None:
        made += [Paragraph(opening, Strong("backward"), " exactly when"), Formulas(result.backward_when)]
        made = shortened(made, result.model)
    if result.a_value is not None and result.critical.value is not None:
        moved = Equation(result.critical.parameter, result.critical.value)
        direction = (
            ("it is ", Strong(result.direction)) if result.direction else "second order does not decide"
        )
        made.append(
            Paragraph(
                ("At the model's values, with ", moved, " so that ", Equation(result.name, 1), ", "),
                (direction, ": the centre manifold's quadratic coefficient is ", result.a_value, "."),
            )
        )
    made = made or [Paragraph(opening, "of undecided direction.")]
    return made + [Paragraph("Note: ", note) for note in result.notes]
