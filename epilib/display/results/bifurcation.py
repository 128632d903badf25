"""The bifurcation diagram."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
import sympy as sp

from epilib.analysis.bifurcation.diagram import Bifurcation, Change
from epilib.display.document.blocks import Block, Paragraph, Table, blocks
from epilib.display.document.prose import Equation, Prose, authored, listed, prose, split_names
from epilib.display.drawing.annotations import mark, name_above
from epilib.display.drawing.figure import INK, Figure, axis_label, colour, figure, plot, styled
from epilib.display.maths.digits import number_text, rounded
from epilib.display.results.equilibria import face_words

_KINDS = {"hopf": "Hopf"}
_LINES = {
    True: ("-", 2.2, "stable"),
    False: ((0, (4, 2.5)), 1.4, "unstable"),
    None: (":", 1.4, "not decided"),
}
_INCOMPLETE = " Some equilibria were searched for numerically, so a branch may be missing."


def _kind(point: Change) -> str:
    return _KINDS.get(point.kind, point.kind)


def _opening(result: Bifurcation) -> Prose:
    return ("As ", result.parameter, " goes from ", rounded(result.span[0]), " to ", rounded(result.span[1]))


@blocks.register
def _(result: Bifurcation) -> list[Block]:
    header = [result.parameter, "Bifurcation", "On the branch with"]
    rows = [[point.value, _kind(point), face_words(point.positive, result.model)] for point in result.points]
    if any(point.period for point in result.points):
        header.append("Period")
        rows = [[*row, point.period or ""] for row, point in zip(rows, result.points, strict=True)]
    made: list[Block] = [Paragraph(_opening(result), ", no change in the equilibria was found.")]
    if rows:
        made = [Paragraph(_opening(result), ", the equilibria change at these values:"), Table(header, rows)]
    for cycles in result.cycles:
        ends = (rounded(cycles.values.min(), 3), " to ", rounded(cycles.values.max(), 3))
        times = (rounded(cycles.periods.min(), 3), " to ", rounded(cycles.periods.max(), 3))
        made.append(Paragraph("Stable cycles were found from ", ends, ", with periods from ", times, "."))
    return made if result.complete else [*made, Paragraph(_INCOMPLETE)]


@plot.register
@styled
def _(
    result: Bifurcation,
    states: str | Iterable[Any] | None = None,
    *,
    log: bool = False,
    caption: str = "",
    alt: str = "",
) -> Figure:
    model = result.model
    shown = [model.scope.state(str(x)) for x in split_names(states)] if states else [_most_telling(result)]
    words = ("The equilibrium values of ", listed(shown), " as ", result.parameter, " varies.")
    changes = listed(
        (f"a {_kind(p)} point at ", Equation(result.parameter, rounded(p.value, 3))) for p in result.points
    )
    described = (
        "Bifurcation diagram of ",
        listed(shown),
        ". ",
        _opening(result),
        " there is ",
        changes or "no change",
    )
    cycling = ", and a stable cycle over part of the range" if result.cycles else ""
    drawn = figure(
        len(shown),
        caption=prose(authored(caption) or words, "" if result.complete else _INCOMPLETE),
        alt=alt or prose(described, cycling, "."),
        height=220 + 170 * len(shown),
        sharex=True,
    )
    for ax, x in zip(drawn.axes, shown, strict=True):
        _draw(ax, result, x, log)
    drawn.axes[-1].set_xlabel(axis_label(model, result.parameter))
    handles = dict(
        sorted(zip(*drawn.ax.get_legend_handles_labels()[::-1], strict=True), key=lambda pair: pair[0])
    )
    drawn.figure.legend(handles.values(), handles, loc="outside upper center", ncols=4)
    name_above(drawn.axes, [(p.value, f"{_kind(p)}\n{number_text(p.value, 3)}") for p in result.points])
    return drawn


def _most_telling(result: Bifurcation) -> sp.Symbol:
    """The first of the states that are positive on the fewest branches, which is an infected one."""
    faces = {curve.positive for curve in result.branches}
    return min(result.model.states, key=lambda x: sum(x in face for face in faces) or len(faces) + 1)


def _draw(ax: Any, result: Bifurcation, x: sp.Symbol, log: bool) -> None:
    shade = colour(result.model, x)
    for curve in result.branches:
        dashes, thickness, name = _LINES[curve.stable]
        style = {"color": shade if curve.stable else INK, "zorder": 3 if curve.stable else 2}
        ax.plot(curve.values, curve.states[x], linestyle=dashes, linewidth=thickness, label=name, **style)
    for cycles in result.cycles:
        low, high = cycles.low[x], cycles.high[x]
        ax.fill_between(
            cycles.values, low, high, color=shade, alpha=0.18, linewidth=0, label="stable cycle's range"
        )
        ax.plot(cycles.values, np.column_stack([low, high]), color=shade, linewidth=0.8)
    for point in result.points:
        if point.state[x] > 0 or not log:
            mark(ax, point.value, point.state[x], "o")
    ax.set(
        xscale="log" if result.log else "linear",
        xlim=result.span,
        ylabel=axis_label(result.model, x, brief=len(ax.figure.axes) > 1),
    )
    if log:
        ax.set_yscale("log", nonpositive="mask")
        # A branch falls to 0 at a transcritical point, and would take the axis with it.
        lows = [np.quantile(y[y > 0], 0.1) for curve in result.branches if (y := curve.states[x]).max() > 0]
        lows += [y.min() for cycles in result.cycles if (y := cycles.low[x]).min() > 0]
        top = 3 * ax.dataLim.y1 if lows else 10
        ax.set_ylim(max(min(lows, default=1) / 5, top * 1e-12), top)
