"""A slider's stored runs as a piece of HTML, which the book's slider.js and slider.css bring to life.

Everything is worked out here. The script only swaps one stop's curves and numbers for another's.
"""

from __future__ import annotations

import html
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import sympy as sp

from epilib.analysis.formulas.compiled import at_values
from epilib.analysis.points import Point
from epilib.analysis.simulation.run import Run
from epilib.display.document.prose import Prose, prose
from epilib.display.drawing.figure import INK, colour
from epilib.display.results.simulation import curve
from epilib.display.sliders.outlook import Regime
from epilib.display.writers.markdown import prose_markdown
from epilib.display.writers.plain import prose_text
from epilib.model.model import Model
from epilib.model.writers.model_file import model_text

#: A panel is drawn in a square of this side, which the page stretches. Its coordinates are whole numbers.
_SIDE = 1000
#: How far a simplified curve may stray from the run, in those units.
_STRAY = 0.7
_DECADES = 9
_DASHES = ("none", "7 3", "2 2", "9 3 2 3")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Stop:
    """One position of the slider."""

    value: float
    run: Run
    thresholds: dict[sp.Symbol, float]
    regime: Regime


@dataclass(frozen=True)
class _Axis:
    low: float
    high: float
    log: bool

    def place(self, values: Any) -> np.ndarray:
        """From 0 to `_SIDE`. What is off the axis goes just beyond it, where the panel cuts it off."""
        scale: Any = np.log10 if self.log else np.asarray
        values = np.maximum(values, self.low / 10) if self.log else values
        share = (scale(values) - scale(self.low)) / (scale(self.high) - scale(self.low))
        return _SIDE * np.clip(share, -0.1, 1.1)

    def ticks(self, side: str) -> str:
        from matplotlib.ticker import LogLocator, MaxNLocator

        locator = LogLocator(numticks=5) if self.log else MaxNLocator(4, steps=[1, 2, 2.5, 5, 10])
        return "".join(
            f'<span style="{side}:{100 * self.place(tick) / _SIDE:.1f}%">{_number(tick)}</span>'
            for tick in locator.tick_values(self.low, self.high)
            if self.low <= tick <= self.high
        )


def slider_html(
    name: sp.Symbol,
    title: Prose,
    stops: Sequence[Stop],
    start: int,
    groups: list[list[sp.Expr]],
    span: tuple[float, float],
    *,
    log: bool,
    log_time: bool,
) -> str:
    model, time = stops[0].run.model, _Axis(*span, log_time)
    curves = {x: [curve(stop.run, x, span) for stop in stops] for group in groups for x in group}
    levels = {
        x: [[_level(stop.run.model, x, p) for p in stop.regime.stable] for stop in stops] for x in curves
    }
    axes: dict[sp.Expr, _Axis] = {}
    for group in groups:
        heights = [y for x in group for _, y in curves[x]] + [np.array(ys) for x in group for ys in levels[x]]
        axes |= dict.fromkeys(group, _upright(np.concatenate(heights), log))
    regimes = list(dict.fromkeys(stop.regime.words for stop in stops))
    thresholds = list(dict.fromkeys(symbol for stop in stops for symbol in stop.thresholds))
    data = [
        {
            "value": _number(stop.value),
            "spoken": _spoken(name, stop),
            "regime": regimes.index(stop.regime.words),
            "thresholds": [_number(stop.thresholds.get(symbol, np.nan)) for symbol in thresholds],
            "curves": [_path(time.place(curves[x][k][0]), axes[x].place(curves[x][k][1])) for x in curves],
            "levels": ["".join(f"M0 {axes[x].place(y):.0f}H{_SIDE}" for y in levels[x][k]) for x in curves],
            "rests": [" or ".join(map(_number, levels[x][k])) for x in curves],
        }
        for k, stop in enumerate(stops)
    ]
    track = "".join(f'<i class="regime-{regimes.index(stop.regime.words)}"></i>' for stop in stops)
    numbers = "".join(
        f'<span>{_words(symbol)} = <b data-threshold="{html.escape(str(symbol))}"></b></span>'
        for symbol in thresholds
    )
    names = "".join(
        f'<span data-regime hidden><i class="regime-{k}"></i> {_words(words)}</span>'
        for k, words in enumerate(regimes)
    )
    stored = json.dumps(data, separators=(",", ":"), ensure_ascii=False).replace("<", r"\u003c")
    return (
        f'<div class="slider" {_origin(stops[start].run.model, name, span[1], log)} hidden>'
        f"<label><span>Drag the slider: {_words(title)} = <b data-value></b></span>"
        f'<input type="range" min="0" max="{len(stops) - 1}" value="{start}" autocomplete="off" '
        f'aria-label="{html.escape(prose_text(prose(name)))}"></label>'
        f'<div class="track" aria-hidden="true">{track}</div>'
        f'<div class="outlook">{numbers}{names}</div>'
        f'<div class="panels">{"".join(_panel(model, group, time, axes[group[0]]) for group in groups)}</div>'
        '<div class="key">The numbers and the thin lines give the stable equilibrium, if any.</div>'
        f'<script type="application/json">{stored}</script></div>'
    )


def _origin(model: Model, name: sp.Symbol, until: float, log: bool) -> str:
    """What the runs were made from, so that anyone can make them again."""
    bare = replace(model, about={}, meanings={}, units={}, sources={})
    attributes = {"model": model_text(bare), "parameter": name.name, "until": str(until)}
    if log:
        attributes["log"] = ""
    return " ".join(f'data-{key}="{html.escape(text)}"' for key, text in attributes.items())


def _panel(model: Model, group: list[sp.Expr], time: _Axis, upright: _Axis) -> str:
    legend, lines = "", ""
    for k, x in enumerate(group):
        look = f'style="--colour:{colour(model, x) if x in model.states else INK}"'
        dashes = f'stroke-dasharray="{_DASHES[k % len(_DASHES)]}"'
        legend += (
            f'<span><svg {look} viewBox="0 0 20 4" aria-hidden="true"><path d="M0 2H20" {dashes}/></svg> '
            f'{_words(x)} <b data-rest="{html.escape(str(x))}"></b></span>'
        )
        lines += f'<path class="level" {look}/><path class="curve" {look} {dashes}/>'
    units = {model.units.get(x, "") for x in group}
    if len(units) == 1 and (unit := units.pop()):
        legend += f"<span>({_words(unit)})</span>"
    duration = f"time ({model.time_unit})" if model.time_unit else "time"
    return (
        f'<div class="panel"><div class="legend">{legend}</div>'
        f'<div class="upright" aria-hidden="true">{upright.ticks("bottom")}</div>'
        f'<svg class="plot" viewBox="0 0 {_SIDE} {_SIDE}" preserveAspectRatio="none" aria-hidden="true">'
        f'<g transform="matrix(1 0 0 -1 0 {_SIDE})">{lines}</g></svg>'
        f'<div class="along" aria-hidden="true">{time.ticks("left")}</div>'
        f'<div class="time">{_words(duration)}</div></div>'
    )


def _upright(values: np.ndarray, log: bool) -> _Axis:
    """One axis for every stop, so that a change in height is a change in the run."""
    values = values[np.isfinite(values)]
    low, high = float(values.min()), float(values.max())
    if log and high > 0:
        return _Axis(max(values[values > 0].min(), high * 10.0**-_DECADES) / 2, 2 * high, True)
    low = min(low, 0) if low < high / 3 else low
    margin = 0.03 * (high - low) or abs(high) or 1.0
    return _Axis(low - margin, high + margin, False)


def _level(model: Model, formula: sp.Expr, point: Point) -> float:
    (there,) = at_values(model, [model.formula(formula)])
    return float(there.xreplace(dict(point.state)))


def _path(xs: np.ndarray, ys: np.ndarray) -> str:
    """The curve with only the points that show, as steps from each to the next."""
    from matplotlib.path import Path

    line = Path(np.column_stack([xs, ys]))
    line.simplify_threshold, line.should_simplify = _STRAY, True
    # The last vertex of a cleaned path only marks its end.
    vertices = np.asarray(line.cleaned(simplify=True, remove_nans=True).vertices)
    corners = np.rint(vertices[:-1]).astype(int)
    steps = " ".join(f"{dx} {dy}" for dx, dy in np.diff(corners, axis=0) if dx or dy)
    return f"M{corners[0, 0]} {corners[0, 1]}l{steps}".replace(" -", "-")


def _spoken(name: sp.Symbol, stop: Stop) -> str:
    numbers = [f"{symbol} = {value:.4g}" for symbol, value in {name: stop.value, **stop.thresholds}.items()]
    return ", ".join([*numbers, prose_text(stop.regime.words)])


def _number(value: float) -> str:
    if not np.isfinite(value):
        return "none"
    if value < 0:
        return f"−{_number(-value)}"
    mantissa, _, exponent = f"{abs(value):.4g}".partition("e")
    if not exponent:
        return mantissa
    power = f"10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    return power if mantissa == "1" else f"{mantissa}×{power}"


def _words(*parts: Any) -> str:
    """Our Markdown for one line is also HTML, but for the marks round its formulas."""
    return re.sub(
        r"\$([^$]+)\$",
        lambda found: rf'<span class="math">\({html.escape(found[1])}\)</span>',
        prose_markdown(prose(*parts)),
    )
