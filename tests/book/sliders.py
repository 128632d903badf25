"""Move a page's slider as a reader does, and hold what it shows to the library."""

import math
import re

import pytest

import epilib

PLAIN = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")
#: Where a curve ends, and where the ticks beside it are, in pixels from the top of the screen.
GEOMETRY = """(curve) => {
    const end = curve.getPointAtLength(curve.getTotalLength()).matrixTransform(curve.getScreenCTM());
    const ticks = [...curve.closest(".panel").querySelectorAll(".upright span")].map((tick) => {
        const box = tick.getBoundingClientRect();
        return [tick.textContent, box.top + box.height / 2];
    });
    const plot = curve.closest("svg").getBoundingClientRect();
    return {end: end.y, ticks, top: plot.top, bottom: plot.bottom};
}"""
REGIMES = """(slider) => {
    const input = slider.querySelector("input");
    return Array.from({length: Number(input.max) + 1}, (_, k) => {
        input.value = k;
        input.dispatchEvent(new Event("input"));
        return slider.querySelector("[data-regime]:not([hidden]) i").className;
    });
}"""


def number(text):
    mantissa, exponent = re.fullmatch(r"(.*?)(?:×?10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+))?", text).groups()
    return float(f"{mantissa or 1}e{exponent or 0}".translate(PLAIN))


def readouts(slider, key):
    return {b.get_attribute(key): b.text_content() for b in slider.locator(f"[{key}]").all()}


def check_against_the_library(slider):
    """The thresholds, the stable equilibria and the end of each curve, at the value that the slider shows."""
    value = number(slider.locator("[data-value]").text_content())
    model = epilib.parse(slider.get_attribute("data-model"))
    model = model.with_values({slider.get_attribute("data-parameter"): repr(value)})
    for name, text in readouts(slider, "data-threshold").items():
        if model.scope.knows(name):
            expected = model.formula(name).subs(dict(model.values))
        else:
            (expected,) = (t.value for t in epilib.next_generation(model).thresholds if str(t.name) == name)
        assert number(text) == pytest.approx(float(expected), rel=1e-3)

    found = epilib.points(model)
    stable = [point for point in found.within_totals or found if point.stable]
    run = epilib.simulate(model, float(slider.get_attribute("data-until")))
    rests = readouts(slider, "data-rest")
    for (name, text), curve in zip(rests.items(), slider.locator("path.curve").all(), strict=True):
        formula = model.formula(name).subs(dict(model.values))
        levels = [float(formula.subs(dict(point.state))) for point in stable]
        assert [number(x) for x in text.split(" or ") if x] == pytest.approx(levels, rel=1e-3)
        check_end(curve.evaluate(GEOMETRY), run[name][-1], slider.get_attribute("data-log") is not None)


def check_end(drawn, expected, log):
    """Read the curve's end off the labelled axis."""
    scale = (lambda y: math.log10(max(y, 1e-300))) if log else float
    (low, at_low), *_, (high, at_high) = ((scale(number(text)), y) for text, y in drawn["ticks"])
    place = at_low + (at_high - at_low) * (scale(expected) - low) / (high - low)
    assert min(drawn["end"], drawn["bottom"]) == pytest.approx(min(place, drawn["bottom"]), abs=2)


def try_out(slider):
    """Start it by keyboard, and walk it to its far end. It must cross a threshold on the way."""
    control = slider.locator("input")
    control.press("Home")
    check_against_the_library(slider)
    first = control.get_attribute("aria-valuetext")
    control.press("ArrowRight")
    assert control.get_attribute("aria-valuetext") != first
    assert len(set(slider.evaluate(REGIMES))) > 1
    check_against_the_library(slider)
