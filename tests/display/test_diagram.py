"""Flows, and the diagram that is drawn from them."""

import random
from itertools import combinations

import numpy as np
import pytest
import sympy as sp
from matplotlib.backends.backend_agg import FigureCanvasAgg

import epilib
from epilib.analysis.formulas.flows import flows
from epilib.display.drawing.flow_diagram import lay_out
from epilib.display.writers.plain import prose_text
from epilib.model import paper_names


def model_of(text):
    return epilib.parse(text.replace("; ", "\n"))


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        (
            "S' = L - b*S*I - m*S; I' = b*S*I - (g + m + d)*I; R' = g*I",
            {"> S": "L", "S >": "m*S", "S > I": "b*S*I", "I >": "(m + d)*I", "I > R": "g*I"},
        ),
        ("E' = -k*E; I' = p*k*E; A' = (1 - p)*k*E", {"E > I": "p*k*E", "E > A": "(1 - p)*k*E"}),
        ("I' = -g*I; R' = (1 - q)*g*I", {"I >": "q*g*I", "I > R": "(1 - q)*g*I"}),
        ("I' = -g*I; B' = x*I - d*B", {"I >": "g*I", "> B by I": "x*I", "B >": "d*B"}),
        # Nothing says that n is below 1.
        ("I' = -g*I; V' = n*g*I", {"I >": "g*I", "> V by I": "n*g*I"}),
        ("I' = -k*I; R' = g*I; k = g + m", {"I >": "m*I", "I > R": "g*I"}),
        ("x' = b*x*(1 - x) - g*x", {"> x": "b*x*(1 - x)", "x >": "g*x"}),
        ("S' = S*(r - b*I); I' = b*S*I", {"> S": "r*S", "S > I": "b*S*I"}),
    ],
)
def test_flows(equations, expected):
    model = model_of(equations)
    found = {
        f"{f.source or ''} > {f.target or ''}{f' by {f.by}' if f.by else ''}".strip(): sp.expand(f.rate)
        for f in flows(model)
    }
    assert found == {ends: sp.expand(model.formula(rate)) for ends, rate in expected.items()}


def test_a_named_force_keeps_its_name():
    (flow,) = flows(model_of("S' = -force*S; I' = force*S; force = b*I"))
    assert flow.rate == sp.Symbol("force") * sp.Symbol("S")


def random_model(seed):
    chance = random.Random(seed)
    size = chance.randint(3, 7)
    sides = [f"- m{k}*X{k}" for k in range(size)]
    sides[0] += " + L"
    pairs = {(k, k + 1) for k in range(size - 1)} | {tuple(chance.sample(range(size), 2)) for _ in range(3)}
    for i, j in sorted(pairs):
        rate = f"r{i}{j}*X{i}" + chance.choice(["", f"*X{j}", f"*X{j}/(1 + X{j})"])
        sides[i], sides[j] = f"{sides[i]} - {rate}", f"{sides[j]} + {rate}"
    return model_of("; ".join(f"dX{k}/dt = {side}" for k, side in enumerate(sides)))


@pytest.mark.parametrize("source", [*paper_names(), *range(4)])
def test_the_flows_add_up_and_nothing_overlaps(source):
    model = random_model(source) if isinstance(source, int) else epilib.load(source)
    found = flows(model)
    for state, rhs in model.rhs.items():
        net = sum(f.rate * ((f.target == state) - (f.source == state)) for f in found)
        assert sp.cancel(model.write_out(net) - rhs) == 0

    # Measured on what matplotlib draws, not on the layout's own estimates.
    drawn = epilib.diagram(model)
    drawn.picture()
    FigureCanvasAgg(drawn.figure).draw()
    size, ax = len(model.states), drawn.ax
    assert len(ax.lines) == len(ax.texts) - size == len(found)
    extents = [artist.get_window_extent() for artist in (*ax.patches[:size], *ax.texts[size:])]
    assert not any(one.overlaps(other) for one, other in combinations(extents, 2))
    points = np.concatenate([ax.transData.transform(line.get_xydata()) for line in ax.lines])
    assert not any(extent.padded(-2).count_contains(points) for extent in extents)


def test_fifty_stages():
    force = " + ".join(f"b{k}*I{k}" for k in range(1, 51))
    stages = "; ".join(f"dI{k}/dt = n*I{k - 1} - (n + m)*I{k}" for k in range(2, 51))
    model = model_of(f"dS/dt = L - ({force})*S; dI1/dt = ({force})*S - (n + m)*I1; {stages}")
    assert all(arrow.label and far is None for _, arrow, far in lay_out(model, flows(model)).drawn)
    assert "f1 = " in prose_text(epilib.diagram(model).caption)
