"""A slider over runs that are computed beforehand, so that a page needs neither Python nor a solver."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import groupby
from typing import Any

import sympy as sp

from epilib.analysis.deadline import TIMEOUT
from epilib.analysis.formulas.compiled import at_values, finite_number
from epilib.analysis.next_generation.r0 import next_generation
from epilib.analysis.simulation.run import simulate
from epilib.display.document.prose import authored, prose, split_names
from epilib.display.drawing.annotations import named_formula
from epilib.display.drawing.figure import Figure, plot
from epilib.display.maths.to_latex import latex
from epilib.display.results.simulation import panel_groups, time_span
from epilib.display.sliders.outlook import regime
from epilib.display.sliders.page import Stop, slider_html
from epilib.errors import ModelError, NotApplicable
from epilib.model.model import Model

_MOST_STOPS = 101
#: With its script and its style, a slider adds under 300 kB to a page.
_MOST_BYTES = 280_000
#: The still figure tells its runs apart by their dashes, of which there are four.
_MOST_STILL = 4
_MOST_STILL_PANELS = 6


def stored_slider(
    model: Model, until: float, name: sp.Symbol, values: Iterable[float], **options: Any
) -> Figure:
    """A still figure of a few runs, which carries the slider that takes its place in the book."""
    numbers = sorted({float(f"{finite_number(value, f'a value of {name}'):.4g}") for value in values})
    if not 2 <= len(numbers) <= _MOST_STOPS:
        raise ModelError(f"a slider needs 2 to {_MOST_STOPS} different values of {name}, not {len(numbers)}")
    given = [named_formula(model, x) for x in split_names(options.pop("thresholds", ()))]
    stops = [_stop(model, name, number, until, given) for number in numbers]
    symbol = latex(name) + ("(0)" if name in model.states else "")
    runs = {f"${symbol} = {latex(stop.value)}$": stop.run for stop in _typical(stops)}
    log, log_time = options.get("log", False), options.get("log_time", False)
    span = time_span(runs.values(), options.get("window"), log_time)
    groups = panel_groups(
        [stops[-1].run], options.pop("states", None), options.pop("panels", None), span, log
    )
    shown = [x for group in groups for x in group]
    # Several runs of several curves in one panel cannot be told apart.
    still = plot(runs, shown, panels=len(shown) <= _MOST_STILL_PANELS or groups, **options)

    own = float({**model.values, **model.initial}[name])
    start = min(range(len(numbers)), key=lambda k: abs(numbers[k] - own))
    about = [model.meanings.get(name), f"({model.units[name]})" if name in model.units else ""]
    meaning = " ".join(filter(None, about))
    title = prose(f"{meaning}, " if meaning else "", authored(f"${symbol}$"))
    still.slider = slider_html(name, title, stops, start, groups, span, log=log, log_time=log_time)
    if (size := len(still.slider.encode())) > _MOST_BYTES:
        raise ModelError(
            f"the slider would add {size // 1000} kB to its page, and the limit is {_MOST_BYTES // 1000}: "
            "give fewer values or curves, or a shorter run"
        )
    return still


def _stop(model: Model, name: sp.Symbol, value: float, until: float, given: list[sp.Expr]) -> Stop:
    there = model.with_values({name: f"{value:.4g}"})
    run = simulate(there, until, timeout=TIMEOUT)
    return Stop(value, run, _thresholds(there, given), regime(there, TIMEOUT))


def _thresholds(model: Model, given: list[sp.Expr]) -> dict[sp.Expr, float]:
    if given:
        numbers = at_values(model, [model.formula(x) for x in given])
        return {x: finite_number(n, f"the threshold {x}") for x, n in zip(given, numbers, strict=True)}
    try:
        return {t.name: float(t.value) for t in next_generation(model).thresholds if t.value is not None}
    except NotApplicable:
        return {}


def _typical(stops: list[Stop]) -> list[Stop]:
    """One from the middle of each regime, or the two ends if the regime never changes."""
    stretches = [list(alike) for _, alike in groupby(stops, lambda stop: stop.regime.words)]
    longest = sorted(stretches, key=len, reverse=True)[:_MOST_STILL]
    if len(longest) == 1:
        return [stops[0], stops[-1]]
    return sorted((stretch[len(stretch) // 2] for stretch in longest), key=lambda stop: stop.value)
