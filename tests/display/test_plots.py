"""Figures, and the sliders that redraw them."""

import io
import sys
from dataclasses import replace
from functools import cache
from itertools import pairwise

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_hex
from pictures import README_PICTURE, smokers_cycle
from PIL import Image

import epilib
from epilib import ModelError, plot
from epilib.display.drawing.annotations import name_above

SIR = epilib.parse("""
equations: |
  dS/dt = 1 - b*S*I - S
  dI/dt = b*S*I - g*I
parameters: {b: 4, g: 2}
initial: {S: 1, I: 0.1}
claims:
  - {id: here, at: 5, reaches: {S: 0.51}}
  - {id: elsewhere, at: 5, reaches: {S: 0.9}, set: {b: 1}}
""")


@cache
def run():
    return epilib.simulate(SIR, 10)


def test_curves_are_the_run_in_the_compartments_colours():
    lines = plot(run(), window=(2, 2.1)).ax.lines
    for state, line in zip("SI", lines, strict=True):
        assert to_hex(line.get_color()).upper() == epilib.colour(SIR, state)
        assert line.get_xydata()[-1] == pytest.approx([2.1, run().at(2.1)[state]])
        assert len(line.get_xdata()) > 500


def test_curves_of_unlike_heights_get_a_panel_each():
    assert len(plot(run(), ["S", "I/1000"]).axes) == 2
    assert len(plot(run(), ["S", "I/1000"], log=True).axes) == 1


def test_runs_differ_by_more_than_colour():
    drawn = plot({"$b = 4$": run(), "none": epilib.simulate(SIR.with_values(b=1), 10)}, "I")
    assert len({line.get_linestyle() for line in drawn.ax.lines}) == 2


def test_only_the_claims_about_this_run_are_marked():
    ax = plot(run(), claims=True).ax
    assert [line.get_xydata().tolist() for line in ax.lines[2:]] == [[[5, 0.51]]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"claims": ["missing"]}, "no `reaches` claim missing"),
        ({"window": (20, 30)}, "not within the run"),
        ({"states": "Q"}, "Q"),
        ({"marks": [(1, "S")]}, "time, state, value"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ModelError, match=message):
        plot(run(), **options)


def test_a_figure_shows_once_and_the_same_each_time(monkeypatch):
    pytest.importorskip("IPython")
    outputs = []
    monkeypatch.setattr("IPython.display.display", lambda data, **_: outputs.append(data))
    before = matplotlib.rcParams["font.size"]
    plot(run(), caption="For $R_0 = 2$.", alt="Two <curves>")._ipython_display_()
    assert matplotlib.rcParams["font.size"] == before
    with matplotlib.rc_context({"lines.linewidth": 9, "axes.facecolor": "black"}):
        plot(run(), caption="For $R_0 = 2$.", alt="Two <curves>")._ipython_display_()
    image, caption, *again = outputs
    assert again == [image, caption]
    assert image["text/plain"] == "Two <curves>"
    assert len(image["image/png"]) < 40_000
    assert "For $R_0 = 2$." in caption["text/markdown"] and "Two &lt;curves&gt;" in caption["text/markdown"]


def test_saving_overwrites_only_when_asked(tmp_path):
    drawn, path = epilib.figure(caption="Empty.", alt="Nothing"), tmp_path / "a.png"
    path.write_text("mine")
    with pytest.raises(ModelError, match="exists already"):
        drawn.save(path)
    assert path.read_text() == "mine"
    drawn.save(path, overwrite=True)
    assert path.read_bytes().startswith(b"\x89PNG")
    with pytest.raises(ModelError, match=r"\.pdf"):
        drawn.save(tmp_path / "a.txt")


def test_a_unit_is_never_maths():
    odd = replace(SIR, time_unit=r"$\nosuchcommand$ \$")
    assert plot(epilib.simulate(odd, 1)).picture().png


def test_bifurcation_diagram():
    ax = plot(epilib.bifurcation(SIR, "b", (0, 5))).ax
    for line in ax.lines[:-1]:
        b, infected = line.get_xydata()[len(line.get_xdata()) // 2]
        assert (line.get_linestyle() == "-") == (infected > 0 or b < 2)
    assert ax.texts[0].get_text() == "transcritical\n2"


@pytest.mark.parametrize("places", [[0.5, 0.501, 0.502], [0, 0.001, 0.999, 1], np.linspace(0.1, 0.2, 15)])
def test_names_of_close_points_keep_apart_in_order_and_off_the_curves(places):
    drawn = epilib.figure(caption="", alt="")
    drawn.ax.set_xlim(0, 1)
    name_above(drawn.axes, [(x, f"transcritical\n{x:.3f}") for x in places])
    drawn.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in drawn.ax.texts if text.get_text()]
    assert len(boxes) == len(places)
    assert all(a.x1 < b.x0 for a, b in pairwise(boxes))
    for box in boxes:
        assert box.y0 > drawn.ax.bbox.y1 and all(drawn.figure.bbox.contains(*xy) for xy in box.corners())


def test_a_key_stands_above_its_panel_and_fits_it():
    drawn = plot(run(), panels=["S I", ["S", "I", "S + I", "S - I", "S*I", "S + 2*I"]])
    drawn.figure.draw_without_rendering()
    for ax in drawn.axes:
        key = ax.get_legend().get_window_extent()
        assert key.y0 >= ax.bbox.y1 - 1 and key.width <= ax.bbox.width


def test_the_picture_in_the_readme_is_current():
    stored, fresh = (
        np.asarray(Image.open(file).convert("L"), float)
        for file in (README_PICTURE, io.BytesIO(smokers_cycle().encoded("png")))
    )
    assert stored.shape == fresh.shape and (abs(stored - fresh) > 128).sum() < 20, "run `make refresh`"


def test_each_region_of_a_map_holds_its_letter():
    regimes = epilib.regime_map(SIR, ("b", 0, 5), ("g", 0, 5), 30)
    drawn = plot(regimes, names={"A": "dies out"})
    assert {text.get_text(): text.xy[0] > text.xy[1] for text in drawn.ax.texts} == {"A": False, "B": True}
    assert "A: dies out" in drawn.picture().alt


def test_sensitivity_bars():
    assert np.allclose([bar.get_width() for bar in plot(epilib.sensitivity(SIR)).ax.patches], [1, -1])


def test_the_sliders_move_r0_the_regime_and_the_curves():
    pytest.importorskip("ipywidgets")
    sliders, words, image = epilib.explore(SIR, 10, {"b": (0, 5)}).children
    before = image.value
    assert "$R_{0} = 2$" in words.value
    sliders.children[0].value = 1
    text = words.value
    assert "$R_{0} = 0.5$" in text and "only $S$ positive" in text
    assert image.value != before


def test_sliders_without_ipywidgets(monkeypatch):
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    with pytest.raises(epilib.NotApplicable, match="pip install ipywidgets"):
        epilib.explore(SIR)
