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


def annotate(panels: Mapping[Any, Sequence[Labelled]], marker: str) -> None:
    """Mark and label each panel's points. The panels must have their curves and limits already."""
    marked = {ax: points for ax, points in panels.items() if points}
    if marked:
        sheet = next(iter(marked)).figure
        sheet.get_layout_engine().execute(sheet)
    for ax, points in marked.items():
        _annotate(ax, points, marker)


def _annotate(ax: Any, points: Sequence[Labelled], marker: str) -> None:
    ink = np.concatenate(
        [_pixels(line) for line in ax.lines] + [ax.transData.transform([p[:2] for p in points])]
    )
    taken = [text.get_window_extent() for text in ax.texts]
    # Two branches can meet the same bifurcation at one place in this panel.
    for x, y, text in {(*ax.transData.transform(p[:2]).round(), p[2]): p for p in points}.values():
        style = {"markersize": 5.5, "markerfacecolor": "white", "markeredgewidth": 1.2, "clip_on": False}
        ax.plot(x, y, marker, color=INK, zorder=5, **style)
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
