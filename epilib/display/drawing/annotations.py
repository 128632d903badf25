"""Points marked on a plot, each with a label that keeps off the curves and the other labels."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from epilib.analysis.formulas.compiled import finite_number
from epilib.display.document.prose import authored, split_names
from epilib.display.drawing.figure import FAINT, INK, label
from epilib.display.maths.digits import rounded
from epilib.errors import ModelError
from epilib.model.model import Model

Labelled = tuple[float, float, str]
# From a point to its label, best first.
_SIDES = ((1, 1), (-1, 1), (1, -1), (-1, -1), (0, 1), (0, -1), (1, 0), (-1, 0))
#: For names above a panel: their height over it in points, and the space between two in pixels.
_RISE, _GAP = 12, 18


class Mark(NamedTuple):
    """A value that someone quotes for a formula at a time."""

    t: float
    formula: sp.Expr
    value: float
    text: str

    @classmethod
    def of(cls, model: Model, given: Any) -> Mark:
        if not isinstance(given, tuple | list) or len(given) not in (3, 4):
            raise ModelError(f"a mark is (time, state, value) or (time, state, value, text), not {given!r}")
        t, value = finite_number(given[0], "a mark's time"), finite_number(given[2], "a mark's value")
        text = authored(given[3]) if len(given) == 4 else rounded(value, 7)
        return cls(t, named_formula(model, given[1]), value, label(text))


def named_formula(model: Model, formula: Any) -> sp.Expr:
    """The formula, in which a lone definition keeps its name."""
    return next((x for x in model.definitions if x.name == str(formula)), None) or model.formula(formula)


def claimed_marks(model: Model, chosen: bool | str | Iterable[str]) -> list[Mark]:
    """The numbers in the `reaches` claims with these ids, or in all that are about these values."""
    claims = {claim.id: claim for claim in model.claims if claim.kind == "reaches"}
    values = {**model.values, **model.initial}
    # A claim with values of its own is about another run.
    here = [name for name, claim in claims.items() if claim.parts.get("set", {}).items() <= values.items()]
    if isinstance(chosen, bool):
        ids = here if chosen else []
    else:
        ids = [chosen] if chosen in list(claims) else split_names(chosen)
    if unknown := [name for name in ids if name not in claims]:
        raise ModelError(
            f"there is no `reaches` claim {unknown[0]}: the model has {', '.join(claims) or 'none'}"
        )
    return [
        Mark.of(model, (claims[name].parts["at"], state, value))
        for name in ids
        for state, (value, _) in claims[name].parts["reaches"].items()
    ]


def mark(ax: Any, x: float, y: float, marker: str) -> None:
    style = {"markersize": 5.5, "markerfacecolor": "white", "markeredgewidth": 1.2, "clip_on": False}
    ax.plot(x, y, marker, color=INK, zorder=5, **style)


def annotate(panels: Mapping[Any, Sequence[Labelled]]) -> None:
    """Mark and label each panel's points. The panels must have their curves and limits already."""
    marked = {ax: points for ax, points in panels.items() if points}
    if marked:
        sheet = next(iter(marked)).figure
        sheet.get_layout_engine().execute(sheet)
    for ax, points in marked.items():
        _annotate(ax, points)


def _annotate(ax: Any, points: Sequence[Labelled]) -> None:
    ink = np.concatenate(
        [_pixels(line) for line in ax.lines] + [ax.transData.transform([p[:2] for p in points])]
    )
    taken = [text.get_window_extent() for text in ax.texts]
    # Two claims can quote the same value.
    for x, y, text in {(*ax.transData.transform(p[:2]).round(), p[2]): p for p in points}.values():
        mark(ax, x, y, "D")
        note = ax.annotate(
            text, (x, y), (0, 0), textcoords="offset points", size=10.5, color=INK, in_layout=False
        )
        size = note.get_window_extent().size
        options: list[tuple[float, int, tuple[int, int], int]] = []
        for reach in (5, 14, 26, 40):
            for side in _SIDES:
                box = _extent(ax, (x, y), size, side, reach).padded(2)
                outside = sum(not ax.bbox.padded(3).contains(*corner) for corner in box.corners())
                cost = (
                    100 * outside
                    + 200 * box.padded(3).count_overlaps(taken)
                    + min(box.count_contains(ink), 40)
                )
                options.append((cost + reach / 2, len(options), side, reach))
        *_, side, reach = min(options)
        taken.append(_move(note, side, reach).get_window_extent())
        if reach > 5:
            leader = {"arrowstyle": "-", "linewidth": 0.6, "color": FAINT, "shrinkA": 1, "shrinkB": 4}
            ax.annotate(
                "", (x, y), note.xyann, textcoords="offset points", arrowprops=leader, in_layout=False
            )


def name_above(axes: Sequence[Any], names: Iterable[tuple[float, str]]) -> None:
    """Name places on the panels' shared horizontal axis, in a row above them where no curve can be."""
    ax, places = axes[0], sorted({name: (x, name) for x, name in names}.values())
    if not places:
        return
    ax.figure.get_layout_engine().execute(ax.figure)
    edge, faint = ax.get_xaxis_transform(), {"color": FAINT, "linewidth": 0.6}
    style = {"xycoords": edge, "textcoords": "offset points", "size": 10.5, "color": INK}
    notes = [ax.annotate(name, (x, 1), (0, _RISE), ha="center", va="bottom", **style) for x, name in places]
    if sum(note.get_window_extent().width + _GAP for note in notes) > ax.bbox.width:
        for note in notes:
            note.set(text=note.get_text().replace("\n", ", "), rotation=90)
    widths = np.array([note.get_window_extent().width + _GAP for note in notes])
    wanted = edge.transform([(x, 1) for x, _ in places])[:, 0]
    shifts = (_spread(wanted, widths, *ax.bbox.intervalx) - wanted) * 72 / ax.figure.dpi
    for (x, _), note, shift in zip(places, notes, shifts, strict=True):
        note.xyann = (shift, _RISE)
        leader = {"arrowstyle": "-", "shrinkA": 1, "shrinkB": 0, **faint}
        ax.annotate("", (x, 1), note.xyann, arrowprops=leader, in_layout=False, **style)
        for panel in axes:
            panel.vlines(x, 0, 1, transform=panel.get_xaxis_transform(), zorder=1, alpha=0.5, **faint)


def _spread(wanted: np.ndarray, widths: np.ndarray, left: float, right: float) -> np.ndarray:
    """Centres near the wanted ones and in their order, at which the widths fit between the two ends."""
    widths = widths * min(1, (right - left) / widths.sum())
    packed = np.cumsum(widths) - widths / 2
    # Nothing overlaps exactly when the distance from the packed row never falls.
    free = wanted - packed
    rising = (np.maximum.accumulate(free) + np.minimum.accumulate(free[::-1])[::-1]) / 2
    return packed + rising.clip(left, right - widths.sum())


def _extent(
    ax: Any, point: tuple[float, float], size: np.ndarray, side: tuple[int, int], reach: float
) -> Any:
    """Where `_move` would put a label of this size, without having matplotlib set it again."""
    from matplotlib.transforms import Bbox

    centre = ax.transData.transform(point) + np.array(side) * (reach * ax.figure.dpi / 72 + size / 2)
    return Bbox([centre - size / 2, centre + size / 2])


def _move(note: Any, side: tuple[int, int], reach: float) -> Any:
    across, up = side
    note.xyann = (across * reach, up * reach)
    note.set(ha=("center", "left", "right")[across], va=("center", "bottom", "top")[up])
    return note


def _pixels(line: Any) -> np.ndarray:
    """Points along the line as it is drawn, about two pixels apart."""
    points = line.get_transform().transform(line.get_xydata())
    points = points[np.isfinite(points).all(axis=1)].clip(-100, 5000)
    if len(points) < 2:
        return points
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))])
    steps = np.linspace(0, along[-1], min(int(along[-1] / 2) + 2, 5000))
    return np.column_stack([np.interp(steps, along, column) for column in points.T])
