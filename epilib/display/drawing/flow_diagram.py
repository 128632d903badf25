"""The flow diagram of a model, drawn from its equations."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from epilib.analysis.formulas.flows import Flow, flows
from epilib.display.document.blocks import WIDTH
from epilib.display.document.prose import Equation, Prose, authored, counted, listed, prose
from epilib.display.drawing.diagram_arrows import Arrow, Rectangle, Sheet
from epilib.display.drawing.diagram_layout import place
from epilib.display.drawing.figure import INK, Figure, colour, styled
from epilib.display.maths.boxes import is_tall, width
from epilib.display.maths.to_latex import latex
from epilib.display.maths.typeset import typeset
from epilib.errors import LimitReached
from epilib.model.model import Model

#: The size of a label's type and a compartment's, in pixels.
_EM, _NAME_EM = 17.0, 21.0
_LONGEST_LABEL = 8.5
_MOST_FLOWS = 600
_MOST_DESCRIBED = 12


@dataclass(frozen=True)
class Layout:
    """`drawn` pairs each flow with its arrow, and with the state at its far end if the arrow stops short."""

    sheet: Sheet
    drawn: list[tuple[Flow, Arrow, sp.Symbol | None]]


@styled
def diagram(model: Model, *, caption: str = "", alt: str = "") -> Figure:
    """A box for each compartment and an arrow for each flow, labelled with its rate.

    A dashed arrow is production, which takes nothing from its source. A rate that is too long for its arrow
    is named there and written out under the caption.
    """
    import matplotlib.figure

    found = flows(model)
    layout = lay_out(model, found)
    low, high = _extent(layout.sheet)
    size = high - low
    sheet = matplotlib.figure.Figure((size.real / 100, size.imag / 100))
    ax = sheet.add_axes((0, 0, 1, 1), xlim=(low.real, high.real), ylim=(high.imag, low.imag))
    ax.set_axis_off()
    for state, box in zip(model.states, layout.sheet.boxes, strict=True):
        _draw_box(ax, box, state, colour(model, state))
    taken = {x.name.replace("_", "") for x in (*model.states, *model.parameters, *model.definitions)}
    stem = next((c for c in "fgqz" if not any(n[0] == c and n[1:].isdigit() for n in taken)), "flow")
    key: list[Any] = []
    for flow, arrow, far in layout.drawn:
        rate = flow.rate
        if arrow.label and (arrow.choice or _is_long(rate, model)):
            rate = sp.Symbol(f"{stem}{len(key) + 1}")
            key.append(Equation(rate, flow.rate))
        _draw_arrow(ax, arrow, _text(rate, far, model), dashed=flow.by is not None)
    notes = prose(
        " A dashed arrow takes nothing from its source." if any(flow.by for flow in found) else "",
        (" Here ", listed(key), ".") if key else "",
        _left_out([flow for flow, arrow, _ in layout.drawn if arrow.label is None]),
    )
    words = authored(caption) or ("The compartments, and the rate of each flow.",)
    return Figure(sheet, [ax], prose(words, notes), alt or _described(model, found))


def lay_out(model: Model, found: tuple[Flow, ...]) -> Layout:
    """The best of a few layouts, from the most compact to the roomiest."""
    if len(found) > _MOST_FLOWS:
        raise LimitReached(f"the model has {len(found)} flows, and a diagram can show {_MOST_FLOWS}")
    index = {x: k for k, x in enumerate(model.states)}
    linking = [flow for flow in found if flow.target and (flow.source or flow.by)]
    links = [(index[flow.source or flow.by], index[flow.target]) for flow in linking]
    sizes = {flow: _size(flow.rate, model) for flow in found if not _is_long(flow.rate, model)}
    box = complex(max(48, *(_NAME_EM * width(typeset(x)) + 14 for x in model.states)), 40)
    pitch = box.real + max(
        [72 if len(index) > 5 else 84, *(sizes[flow].real + 22 for flow in linking if flow in sizes)]
    )
    columns = max(int((WIDTH + 10 - box.real) / pitch) + 1, 3 if len(index) <= 24 else 6)
    layouts: list[tuple[float, int, Layout]] = []
    for seed in range(4 if 3 < len(index) <= 12 else 1):
        awkwardness, places = place(len(index), links, min(columns, max(len(index), 3)), seed)
        for wider, tall in ((0, 120), (24, 150), (56, 185)):
            boxes = [Rectangle(complex(p.real * (pitch + wider), p.imag * tall), box) for p in places]
            layout = _route(Sheet(boxes), found, sizes, model)
            low, high = _extent(layout.sheet)
            bulk = max((high - low).real - WIDTH, 0) / 30 + (high - low).imag / 80
            layouts.append((awkwardness + layout.sheet.cost + bulk, len(layouts), layout))
            if layout.sheet.cost < 0.1 * len(found):
                break
    return min(layouts)[2]


def _route(sheet: Sheet, found: tuple[Flow, ...], sizes: dict[Flow, complex], model: Model) -> Layout:
    index: dict[Any, int | None] = {None: None} | {x: k for k, x in enumerate(model.states)}
    short = complex(1.5 * _EM, 1.15 * _EM)
    arrows = {
        flow: Arrow(index[flow.source or flow.by], index[flow.target], [sizes.get(flow, short), short])
        for flow in found
    }
    ends = {(arrow.start, arrow.end) for arrow in arrows.values()}
    lengths = {
        flow: abs(sheet.boxes[a.start].centre - sheet.boxes[a.end].centre)
        for flow, a in arrows.items()
        if a.start is not None and a.end is not None
    }
    far = {}
    for flow in sorted(lengths, key=lengths.__getitem__):
        arrow = arrows[flow]
        # In a large diagram, long arrows would cross everything.
        too_long = len(sheet.boxes) > _MOST_DESCRIBED and lengths[flow] > 1.3 * min(lengths.values()) + 40
        if too_long or not sheet.link(arrow, paired=(arrow.end, arrow.start) in ends):
            far[flow] = flow.target
            extra = _EM * (1.5 + width(typeset(flow.target)))
            arrow.end, arrow.sizes = None, [size + extra for size in arrow.sizes]
            sheet.cost += 8
    for arrow in sorted(sheet.arrows, key=lambda arrow: -arrow.sizes[0].real):
        sheet.label(arrow)
    for flow in sorted(found, key=lambda flow: flow.target is not None):
        if arrows[flow].path is None:
            sheet.stub(arrows[flow])
    return Layout(sheet, [(flow, arrow, far.get(flow)) for flow, arrow in arrows.items()])


def _is_long(rate: sp.Expr, model: Model) -> bool:
    return width(typeset(rate, model.states)) > _LONGEST_LABEL


def _size(rate: sp.Expr, model: Model) -> complex:
    box = typeset(rate, model.states)
    return _EM * complex(width(box), 2.5 if is_tall(box) else 1.15)


def _text(rate: sp.Expr, far: sp.Symbol | None, model: Model) -> str:
    return latex(rate, model.states).replace(r"\frac", r"\dfrac") + (
        rf"\ \mathrm{{to}}\ {latex(far)}" if far else ""
    )


def _extent(sheet: Sheet) -> tuple[complex, complex]:
    rectangles = [*sheet.boxes, *(arrow.label for arrow in sheet.arrows if arrow.label)]
    corners = [r.centre + sign * r.size / 2 for r in rectangles for sign in (-1, 1)]
    points = np.concatenate([corners, *(arrow.path for arrow in sheet.arrows if arrow.path is not None)])
    low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
    return low - 14 - 12j, high + 14 + 12j


def _draw_box(ax: Any, box: Rectangle, state: sp.Symbol, edge: str) -> None:
    from matplotlib.patches import FancyBboxPatch

    corner, shape = box.centre - box.size / 2, "round,pad=0,rounding_size=6"
    style: dict[str, Any] = {"facecolor": (edge, 0.16), "edgecolor": edge, "linewidth": 1.6}
    ax.add_patch(FancyBboxPatch((corner.real, corner.imag), box.size.real, box.size.imag, shape, **style))
    baseline = box.centre.imag + 0.3 * _NAME_EM
    ax.text(box.centre.real, baseline, f"${latex(state)}$", size=0.72 * _NAME_EM, ha="center", color=INK)


def _draw_arrow(ax: Any, arrow: Arrow, text: str, dashed: bool) -> None:
    if arrow.path is None:
        return
    tip = arrow.path[-1]
    shaft = arrow.path[abs(arrow.path - tip) > 6]
    heading = (tip - shaft[-1]) / abs(tip - shaft[-1])
    head = tip + heading * np.array([0, -10 + 3.6j, -10 - 3.6j])
    ax.plot(shaft.real, shaft.imag, color=INK, linewidth=1, linestyle=(0, (4, 3)) if dashed else "-")
    ax.fill(head.real, head.imag, color=INK, linewidth=0)
    if arrow.label:
        centre = arrow.label.centre
        ax.text(centre.real, centre.imag, f"${text}$", size=0.72 * _EM, ha="center", va="center", color=INK)


def _route_words(flow: Flow) -> Prose:
    if flow.source is None:
        return ("into ", flow.target)
    return ("out of ", flow.source) if flow.target is None else ("from ", flow.source, " to ", flow.target)


def _left_out(missing: list[Flow]) -> Prose:
    if len(missing) > _MOST_DESCRIBED:
        return (f" There is no room for {len(missing)} of the flows or their rates.",)
    rates = listed((flow.rate, " ", _route_words(flow)) for flow in missing)
    return prose(" There is no room to show ", rates, ".") if missing else ()


def _described(model: Model, found: tuple[Flow, ...]) -> Prose:
    if len(model.states) > _MOST_DESCRIBED:
        return (f"Flow diagram of {len(model.states)} compartments and {counted(len(found), 'flow')}.",)
    groups: dict[str, list[Any]] = {
        " Flows run ": [_route_words(flow) for flow in found if flow.source and flow.target],
        " Production runs ": [("from ", flow.by, " to ", flow.target) for flow in found if flow.by],
        " Inflows enter ": [flow.target for flow in found if not (flow.source or flow.by)],
        " Outflows leave ": [flow.source for flow in found if not flow.target],
    }
    sentences = [(start, listed(items), ".") for start, items in groups.items() if items]
    return prose("Flow diagram of the compartments ", listed(model.states), ".", sentences)
