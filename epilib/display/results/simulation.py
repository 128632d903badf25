"""Runs in time, as curves and as a summary."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import sympy as sp

from epilib.analysis.simulation.run import Run
from epilib.display.document.blocks import Block, Paragraph, Table, blocks
from epilib.display.document.prose import Prose, authored, listed, prose, split_names
from epilib.display.drawing.annotations import Mark, annotate, claimed_marks, named_formula
from epilib.display.drawing.figure import (
    COLOURS,
    DASHES,
    INK,
    Figure,
    axis_label,
    colour,
    figure,
    label,
    plot,
    styled,
)
from epilib.display.maths.digits import NOISE, number_text, rounded
from epilib.errors import ModelError
from epilib.model.model import Model

#: Curves whose heights differ by more than this get a panel each.
_SCALE_RATIO = 25
_MOST_PANELS = 12
#: A log axis shows at most so many powers of ten.
_DECADES = 30


@blocks.register
def _(run: Run) -> list[Block]:
    rows = [
        [x, *(rounded(value, noise=NOISE * abs(y).max()) for value in (y[0], y.min(), y.max(), y[-1]))]
        for x, y in zip(run.model.states, run.y, strict=True)
    ]
    span = f"A run from 0 to {number_text(run.t[-1], 7)} {run.model.time_unit}".strip()
    return [
        Paragraph(f"{span}, by {run.method}."),
        Table(["State", "Start", "Lowest", "Highest", "End"], rows),
    ]


@plot.register(Run)
@plot.register(dict)
@styled
def plot_runs(
    result: Run | Mapping[Any, Run],
    states: str | Iterable[Any] | None = None,
    *,
    panels: bool | Sequence[str] | None = None,
    log: bool = False,
    log_time: bool = False,
    window: tuple[float, float] | None = None,
    marks: Iterable[Sequence[Any]] = (),
    claims: bool | str | Iterable[str] = False,
    caption: str = "",
    alt: str = "",
) -> Figure:
    runs = dict(result) if isinstance(result, Mapping) else {"": result}
    if not runs or not all(isinstance(run, Run) for run in runs.values()):
        raise ModelError("to compare runs, give a dictionary from each label to its run")
    model = next(iter(runs.values())).model
    span = time_span(runs.values(), window, log_time)
    groups = panel_groups(list(runs.values()), states, panels, span, log)
    shown = [x for group in groups for x in group]
    curves = {x: [curve(run, x, span) for run in runs.values()] for x in shown}
    quoted = [*(Mark.of(model, mark) for mark in marks), *claimed_marks(model, claims)]
    quoted = [mark for mark in quoted if mark.formula in shown and span[0] <= mark.t <= span[1]]
    words = prose(
        listed(shown) if len(shown) <= _MOST_PANELS else f"The {len(shown)} states", " against time."
    )
    words = prose(authored(caption) or (words, " Diamonds mark quoted values." if quoted else ""))
    drawn = _panels(len(groups), words, alt or _described(curves, list(runs), span))
    for ax, group in zip(drawn.axes, groups, strict=True):
        for j, x in enumerate(group):
            for k, (t, y) in enumerate(curves[x]):
                ax.plot(
                    t,
                    y,
                    label=label(x) if k == 0 else None,
                    **_line_style(model, x, j, k, len(runs), len(group)),
                )
        ax.set(xscale="log" if log_time else "linear", xlim=span, ylabel=_quantity(model, group, len(groups)))
        _scale(
            ax, [y for x in group for _, y in curves[x]], [m.value for m in quoted if m.formula in group], log
        )
        if 1 < len(group) <= _MOST_PANELS:
            _key(ax, len(group))
    columns = drawn.ax.get_gridspec().ncols  # type: ignore[union-attr]
    for ax in drawn.axes if columns > 1 and not log_time else ():
        ax.locator_params(axis="x", nbins=3 if span[1] >= 10_000 else 5)
    for ax in drawn.axes[-columns:]:
        ax.set_xlabel(label("time", f" ({model.time_unit})" if model.time_unit else ""))
    if len(runs) > 1:
        names = [label(authored(name)) for name in runs]
        across = max(1, min(len(names), 90 // (max(map(len, names)) + 8)))
        drawn.figure.legend(drawn.ax.lines[: len(runs)], names, loc="outside upper center", ncols=across)
    points = [[(m.t, m.value, m.text) for m in quoted if m.formula in group] for group in groups]
    annotate(dict(zip(drawn.axes, points, strict=True)))
    return drawn


def _formulas(model: Model, names: str | Iterable[Any]) -> list[sp.Expr]:
    return [named_formula(model, x) for x in split_names(names)]


def panel_groups(
    runs: Sequence[Run],
    states: str | Iterable[Any] | None,
    panels: bool | Sequence[Any] | None,
    span: tuple[float, float],
    log: bool,
) -> list[list[sp.Expr]]:
    """The formulas to draw, panel by panel."""
    model = runs[0].model
    if panels and not isinstance(panels, bool):
        return [_formulas(model, names) for names in panels]
    shown = _formulas(model, states or model.states)
    if panels is None and len(shown) <= _MOST_PANELS:
        panels = (
            len(runs) > 1 or not log and _far_apart([abs(curve(runs[0], x, span)[1]).max() for x in shown])
        )
    return [[x] for x in shown] if panels else [shown]


def _far_apart(heights: list[float]) -> bool:
    positive = [height for height in heights if height > 0]
    return bool(positive) and max(positive) > _SCALE_RATIO * min(positive)


def time_span(runs: Iterable[Run], window: tuple[float, float] | None, log_time: bool) -> tuple[float, float]:
    last = max(float(run.t[-1]) for run in runs)
    start, end = map(float, window or (0, last))
    if not 0 <= start < min(end, last):
        raise ModelError(f"the window {start:g} to {end:g} is not within the run, from 0 to {last:g}")
    return (start or min(min(run.t[run.t > 0]) for run in runs) if log_time else start), min(end, last)


def curve(run: Run, formula: sp.Expr, span: tuple[float, float]) -> tuple[np.ndarray, np.ndarray]:
    """The run's rows within the span, and more where a narrow window leaves too few."""
    start, end = min(span[0], run.t[-1]), min(span[1], run.t[-1])
    times = np.union1d(run.t[(run.t >= start) & (run.t <= end)], np.linspace(start, end, 600))
    return times, run.sample(formula, times)


def _panels(count: int, caption: Prose, alt: str | Prose) -> Figure:
    columns = 1 if count in (1, 3) else 2 if count <= 6 else 3
    rows = math.ceil(count / columns)
    height = 280 if count == 2 else 450 if count == 3 else 0
    drawn = figure(rows, columns, caption=caption, alt=alt, height=height)
    while len(drawn.axes) > count:
        drawn.axes.pop().remove()
    return drawn


def _key(ax: Any, count: int) -> None:
    """Above the panel, since at its side an entry reads as the name of the curve that ends there."""
    room = 0.8 * ax.figure.bbox.width / ax.get_gridspec().ncols
    spacing = {"handlelength": 1.4, "handletextpad": 0.5, "columnspacing": 1.2, "borderaxespad": 0}
    for across in range(count, 0, -1):
        key = ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=across, **spacing)
        if key.get_window_extent().width <= room:
            return


def _line_style(
    model: Model, formula: sp.Expr, place: int, run: int, runs: int, curves: int
) -> dict[str, Any]:
    """Compartments differ by colour and runs by dashes, so that neither needs the other."""
    if formula not in model.states:
        return {"color": INK, "linestyle": DASHES[(run if runs > 1 else place) % len(DASHES)]}
    lap = model.states.index(formula) // len(COLOURS) if curves > 1 else 0
    style: dict[str, Any] = {
        "color": _darker(colour(model, formula), run / runs),
        "linestyle": DASHES[(run + lap) % len(DASHES)],
    }
    return style | {"linewidth": 1.8 if run < len(DASHES) and curves <= _MOST_PANELS else 0.9}


def _darker(shade: str, share: float) -> tuple[float, ...]:
    from matplotlib.colors import to_rgb

    return tuple(part * (1 - share) for part in to_rgb(shade))


def _quantity(model: Model, group: list[sp.Expr], panels: int) -> str:
    if len(group) == 1:
        return axis_label(model, group[0], brief=panels > 1)
    units = {model.units.get(x, "") for x in group}
    return label(len(units) == 1 and units.pop() or "size of the compartment")


def _scale(ax: Any, curves: list[np.ndarray], marked: list[float], log: bool) -> None:
    values = np.concatenate([*curves, marked])
    values = values[np.isfinite(values) & ((values > 0) | (not log))]
    if not len(values):
        return
    low, high = values.min(), values.max()
    if log:
        ax.set_yscale("log", nonpositive="mask")
        ax.set_ylim(max(low, high * 10.0**-_DECADES) / 2, high * 2)
    elif high - low <= 1e-9 * abs(high):
        # A constant's last digits are the solver's.
        ax.set_ylim(sorted((0, 1.1 * high or 1)))
    else:
        ax.set_ylim((0 if 0 <= low < high / 3 else low) - 0.03 * (high - low), high + 0.08 * (high - low))


def _described(
    curves: Mapping[sp.Expr, list[tuple[np.ndarray, np.ndarray]]], names: list[Any], span: tuple[float, float]
) -> Prose:
    opening = f"Curves against time, from {number_text(span[0])} to {number_text(span[1])}."
    if len(curves) * len(names) > _MOST_PANELS:
        return (f"{opening} There are {len(curves) * len(names)} of them.",)
    sentences = [
        (" ", x, (" (", authored(name), ")") if len(names) > 1 else "", _course(y))
        for x, lines in curves.items()
        for name, (_, y) in zip(names, lines, strict=True)
    ]
    return prose(opening, sentences)


def _course(y: np.ndarray) -> str:
    top = abs(y).max()
    first, peak, last = (number_text(v if abs(v) > 1e-6 * top else 0, 2) for v in (y[0], y.max(), y[-1]))
    middle = f", peaks near {peak}" if y.max() > 1.1 * max(y[0], y[-1]) else ""
    return f" starts at {first}{middle} and ends near {last}."
