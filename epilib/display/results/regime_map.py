"""The map of regimes over two parameters."""

from __future__ import annotations

from typing import Any

import numpy as np

from epilib.analysis.bifurcation.regime_map import Regime, RegimeMap
from epilib.display.document.blocks import Block, Paragraph, Table, blocks
from epilib.display.document.prose import Prose, authored, listed, prose
from epilib.display.drawing.figure import COLOURS, INK, Figure, axis_label, figure, label, plot, styled
from epilib.display.results.equilibria import face_words
from epilib.errors import ModelError
from epilib.model.model import Model

_INCOMPLETE = " Some equilibria were searched for numerically, so one may be missing."


def regime_words(regime: Regime, model: Model) -> Prose:
    """Which equilibria are stable."""
    if not regime:
        return ("no stable equilibrium",)
    faces = [(", and with " if k else "", face_words(face, model)) for k, face in enumerate(regime)]
    return prose({1: "", 2: "bi"}.get(len(regime), "multi"), "stable with ", faces)


def _letter(k: int) -> str:
    return chr(ord("A") + k) if k < 26 else str(k + 1)


@blocks.register
def _(result: RegimeMap) -> list[Block]:
    shares = [100 * float((result.cells == k).mean()) for k in range(len(result.regimes))]
    rows = [
        [_letter(k), regime_words(regime, result.model), f"{share:.0f}%" if share >= 1 else "under 1%"]
        for k, (regime, share) in enumerate(zip(result.regimes, shares, strict=True))
    ]
    opening = Paragraph(
        "The regimes as ", listed(result.parameters), " vary.", "" if result.complete else _INCOMPLETE
    )
    return [opening, Table(["Region", "Equilibria", "Share of the map"], rows)]


@plot.register
@styled
def _(result: RegimeMap, *, names: dict[str, str] | None = None, caption: str = "", alt: str = "") -> Figure:
    from matplotlib.patches import Patch

    model = result.model
    words = {_letter(k): regime_words(regime, model) for k, regime in enumerate(result.regimes)}
    if unknown := sorted(set(names or ()) - set(words)):
        raise ModelError(f"the map has no region {unknown[0]}: its regions are {', '.join(words)}")
    words |= {letter: authored(name) for letter, name in (names or {}).items()}
    regions = [(" Region ", letter, ": ", text, ".") for letter, text in words.items()]
    about = ("Which equilibria are stable, as ", listed(result.parameters), " vary.")
    drawn = figure(
        caption=prose(authored(caption) or about, "" if result.complete else _INCOMPLETE),
        alt=alt or prose("Map of regimes over ", listed(result.parameters), ".", regions),
        height=390 + 22 * len(words),
    )
    ax, handles, heights = drawn.ax, [], _heights(result)
    x, y = (_edges(centres, log) for centres, log in zip((result.x, result.y), result.log, strict=True))
    for k, (letter, text) in enumerate(words.items()):
        shade = (COLOURS[k % len(COLOURS)], 0.3)
        hatch = "////" if not result.regimes[k] else "...." if len(result.regimes[k]) > 1 else None
        inside = result.cells == k
        # The map's edge repeats its last cells, so that each region reaches the axes.
        height = np.pad(heights[k], 1, mode="edge")
        ax.contourf(x, y, height, [0, 2], colors=[shade], hatches=[hatch])
        if height.min() < 0 < height.max():
            ax.contour(x, y, height, [0], colors=INK, linewidths=0.8)
        _letter_region(ax, result, inside, letter)
        handles.append(
            Patch(facecolor=shade, edgecolor=INK, linewidth=0.6, hatch=hatch, label=label(letter, ": ", text))
        )
    ax.set(xscale="log" if result.log[0] else "linear", yscale="log" if result.log[1] else "linear")
    ax.set(xlabel=axis_label(model, result.parameters[0]), ylabel=axis_label(model, result.parameters[1]))
    ax.spines[:].set_visible(True)
    drawn.figure.legend(handles=handles, loc="outside lower center")
    return drawn


def _edges(centres: np.ndarray, log: bool) -> np.ndarray:
    """The cells' centres, between the two ends of the axis."""
    scaled = np.log(centres) if log else centres
    half = (scaled[1] - scaled[0]) / 2
    padded = np.concatenate([[scaled[0] - half], scaled, [scaled[-1] + half]])
    return np.exp(padded) if log else padded


def _heights(result: RegimeMap) -> list[np.ndarray]:
    """For each regime, a field that is positive in just its cells, graded so that no edge is a staircase."""
    from scipy.ndimage import gaussian_filter

    masks = [result.cells == k for k in range(len(result.regimes))]
    blurred = np.array([gaussian_filter(mask.astype(float), 1.5, mode="nearest") for mask in masks])
    # A cell's own regime wins in it, however thin the region.
    scores = np.where(masks, np.maximum(blurred, np.where(masks, 0, blurred).max(axis=0) + 0.04), blurred)
    return [score - np.delete(scores, k, axis=0).max(axis=0, initial=0) for k, score in enumerate(scores)]


def _letter_region(ax: Any, result: RegimeMap, inside: np.ndarray, letter: str) -> None:
    """At the region's point farthest from its edge, or beside it with a leader if the region is thin."""
    from scipy.ndimage import distance_transform_edt

    depth = distance_transform_edt(np.pad(inside, 1))[1:-1, 1:-1]
    deepest = np.argwhere(depth == depth.max())
    j, i = deepest[len(deepest) // 2]
    thin = depth.max() < 0.025 * len(inside)
    inward = [22 * thin * (1 if k < len(inside) / 2 else -1) for k in (i, j)]
    ax.annotate(
        letter,
        (result.x[i], result.y[j]),
        inward,
        textcoords="offset points",
        ha="center",
        va="center",
        weight="bold",
        bbox={"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": INK, "linewidth": 0.6},
        arrowprops={"arrowstyle": "-", "linewidth": 0.7, "shrinkB": 0} if thin else None,
    )
