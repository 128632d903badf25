"""Sliders for a model's parameters, with R0, the regime and the curves following them."""

from __future__ import annotations

import base64
import html
import math
from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from epilib.analysis.formulas.compiled import finite_number
from epilib.analysis.formulas.specialised_models import rate_parameters
from epilib.analysis.simulation.run import simulate
from epilib.display.document.blocks import Picture
from epilib.display.document.prose import Prose, Strong, prose, split_names
from epilib.display.drawing.figure import plot
from epilib.display.maths.to_latex import latex
from epilib.display.sliders.outlook import regime, threshold_words
from epilib.display.sliders.stored import stored_slider
from epilib.display.writers.markdown import prose_markdown
from epilib.errors import EpilibError, ModelError, NotApplicable
from epilib.model.model import Model

#: Seconds that each analysis may take after a slider moves.
_PATIENCE = 3.0
_STEPS = 200


def explore(
    model: Model,
    until: float = 100,
    parameters: str | Iterable[Any] | Mapping[Any, tuple[float, float]] | None = None,
    *,
    values: Iterable[float] | None = None,
    **options: Any,
) -> Any:
    """Sliders for JupyterLab. R0, the stable equilibria and a run up to `until` follow them.

    `parameters` names those that get a slider, or maps each to its range. By default every parameter gets
    one, from a tenth of its value to ten times it. Other options go to `plot`. It needs ipywidgets.

    With `values` for a single parameter, the runs are computed at once, and the result is a `Figure` of a few
    of them. In the built book that figure has a slider over them all, which needs no Python. `thresholds`
    then names the model's own formulas to show beside it, such as `"R0"`, in place of the derived ones.
    """
    if values is not None:
        names = list(_ranges(model, parameters))
        if len(names) != 1:
            raise ModelError(f"`values` are for one parameter, and {len(names)} were named")
        return stored_slider(model, until, names[0], values, **options)
    try:
        import ipywidgets as widgets
    except ImportError:
        raise NotApplicable("sliders need ipywidgets: install it with `pip install ipywidgets`") from None

    # Bad input is an error here, and only a message once the sliders are up.
    first = plot(simulate(model, until, timeout=10 * _PATIENCE), **options)
    # The panels stay as they are while the curves move.
    options.setdefault("panels", len(first.axes) > 1)
    sliders = {p: _slider(widgets, model, p, span) for p, span in _ranges(model, parameters).items()}
    words, image = widgets.HTMLMath(), widgets.HTML()
    moved: dict[sp.Symbol, str] = {}

    def show(said: Prose, picture: Picture | None) -> None:
        # Our Markdown for one line of prose is also HTML.
        words.value = prose_markdown(said, model.states)
        # A stale curve must not pass for that of the new values.
        image.value = "" if picture is None else _image(picture)

    def follow(change: Any) -> None:
        moved.update({p: f"{slider.value:.4g}" for p, slider in sliders.items() if slider is change.owner})
        said: Prose = ()
        try:
            now = model.with_values(moved)
            said = _summary(now)
            show(said, plot(simulate(now, until, timeout=_PATIENCE), **options).picture())
        except EpilibError as error:
            show(prose(said, " ", Strong("No run at these values:"), f" {error}"), None)

    for slider in sliders.values():
        slider.observe(follow, "value")
    show(_summary(model), first.picture())
    return widgets.VBox([widgets.Box(list(sliders.values()), layout={"flex_flow": "row wrap"}), words, image])


def _image(picture: Picture) -> str:
    source = f"data:image/png;base64,{base64.b64encode(picture.png).decode()}"
    return f'<img src="{source}" alt="{html.escape(picture.alt)}" width="{picture.width}">'


def _ranges(model: Model, parameters: Any) -> dict[sp.Symbol, tuple[float, float] | None]:
    if not isinstance(parameters, Mapping):
        parameters = dict.fromkeys(rate_parameters(model) if parameters is None else split_names(parameters))
    ranges = {model.scope.name(str(name)): span for name, span in parameters.items()}
    if unknown := [x for x in ranges if x not in model.values and x not in model.initial]:
        raise ModelError(f"{unknown[0]} has no value of its own, so it cannot have a slider")
    return ranges


def _slider(widgets: Any, model: Model, name: sp.Symbol, span: tuple[float, float] | None) -> Any:
    value = float({**model.values, **model.initial}[name])
    title = latex(name) + ("(0)" if name in model.states else "")
    common = {
        "value": value,
        "description": f"${title}$",
        "readout_format": ".4g",
        "tooltip": model.meanings.get(name),
    }
    fraction = any(p.has(name) for p in model.fractions)
    if span is None and value > 0 and not fraction:
        middle = math.log10(value)
        return widgets.FloatLogSlider(min=middle - 1, max=middle + 1, step=2 / _STEPS, **common)
    low, high = (finite_number(end, f"an end of the range of {name}") for end in span or (0, 1))
    if not low <= value <= high or low == high:
        raise ModelError(f"the range of {name}, {low:g} to {high:g}, must hold its value, {value:g}")
    return widgets.FloatSlider(min=low, max=high, step=(high - low) / _STEPS, **common)


def _summary(model: Model) -> Prose:
    """The thresholds and the regime, each as far as it applies and can be found in time."""
    numbers = threshold_words(model, _PATIENCE)
    return prose(
        (numbers, ". ") if numbers else "", Strong("Regime:"), " ", regime(model, _PATIENCE).words, "."
    )
