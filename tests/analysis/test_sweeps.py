"""Bifurcation diagrams and regime maps."""

import math

import numpy as np
import pytest
import sympy as sp

from epilib.analysis.bifurcation.diagram import bifurcation
from epilib.analysis.bifurcation.regime_map import regime_map
from epilib.analysis.points import points
from epilib.analysis.simulation.run import simulate
from epilib.errors import ModelError, NotApplicable
from epilib.model import parse

S, I, J = sp.symbols("S I J")
SIR = parse("dS/dt = 1 - b*S*I - S\ndI/dt = b*S*I - g*I").with_values(b=1, g=2)
# Endemic where b*(1 + 3*I)*(1 - I) = 1, which folds at I = 1/3, b = 3/4.
BACKWARD = parse("dI/dt = b*(1 + k*I)*I*(1 - I) - I").with_values(b=1, k=3)
# S = g/(1 - g) when endemic, with a Hopf point at K = 1 + 2*S.
CYCLING = parse("dS/dt = S*(1 - S/K) - S*I/(1 + S)\ndI/dt = S*I/(1 + S) - g*I").with_values(K=1, g=0.5)


def changes(diagram):
    return [(point.kind, point.value) for point in diagram.points]


@pytest.mark.parametrize(("span", "log"), [((0, 4), False), ((0.001, 1000), True)])
def test_an_exchange_of_stability(span, log):
    diagram = bifurcation(SIR, "b", span, log)
    assert changes(diagram) == [("transcritical", pytest.approx(2, rel=1e-9))]
    assert [(c.positive, c.stable) for c in diagram.branches] == [((S,), True), ((S,), False), ((S, I), True)]
    endemic = diagram.branches[2]
    assert endemic.states["I"] == pytest.approx(1 / 2 - 1 / endemic.values, abs=1e-9)
    assert diagram.complete and not diagram.cycles


def test_a_fold():
    diagram = bifurcation(BACKWARD, "b", (0, 2))
    assert changes(diagram) == [("fold", pytest.approx(0.75, rel=1e-9)), ("transcritical", pytest.approx(1))]
    assert diagram.points[0].state["I"] == pytest.approx(1 / 3)
    (lower,) = (c for c in diagram.branches if c.positive and not c.stable)
    assert lower.states["I"][[0, -1]] == pytest.approx([1 / 3, 0], abs=1e-3)


def test_a_fold_where_no_formula_exists():
    # 1/b = exp(3*I)*(1 - I) is largest at I = 2/3.
    diagram = bifurcation(parse("dI/dt = b*exp(3*I)*I*(1 - I) - I"), "b", (0, 2))
    fold = pytest.approx(3 * math.exp(-2), rel=1e-8)
    assert changes(diagram) == [("fold", fold), ("transcritical", pytest.approx(1))]
    assert not diagram.complete


def test_a_hopf_point_and_its_cycles_against_a_long_run():
    diagram = bifurcation(CYCLING, "K", (0, 6))
    assert changes(diagram) == [("transcritical", pytest.approx(1)), ("hopf", pytest.approx(3, rel=1e-9))]
    assert diagram.points[1].period == pytest.approx(2 * math.pi * math.sqrt(6))
    (cycles,) = diagram.cycles
    assert cycles.values[0] == pytest.approx(3, abs=1e-4) and cycles.values[-1] > 5.9
    run = simulate(CYCLING.with_values(K=cycles.values[12], S=1, I=1), 1000)
    assert cycles.high["I"][12] == pytest.approx(run.peak("I", (900, 1000)).value, rel=1e-4)
    assert cycles.low["S"][12] == pytest.approx(run.trough("S", (900, 1000)).value, rel=1e-4)
    assert run.at(1000 - cycles.periods[12])["I"] == pytest.approx(run.final["I"], rel=1e-4)


def test_a_cycle_that_another_strain_invades_is_not_stable():
    invaded = parse(
        """dS/dt = S*(1 - S/K) - S*I/(1 + S) - S*J/(1 + S)
        dI/dt = S*I/(1 + S) - I/2
        dJ/dt = S*J/(1 + S) - 0.49*J"""
    )
    assert [cycles.positive for cycles in bifurcation(invaded, "K", (3.2, 4)).cycles] == [(S, J)]


def test_a_centre_is_neither_stable_nor_a_string_of_hopf_points():
    diagram = bifurcation(parse("dS/dt = a*S - S*I\ndI/dt = S*I - I"), "a", (1, 2))
    assert not diagram.points and [c.stable for c in diagram.branches] == [False, None]


def test_a_closed_population_keeps_its_total():
    sis = parse("dS/dt = I - b*S*I\ndI/dt = b*S*I - I")
    assert changes(bifurcation(sis.with_values(S=9, I=1), "b", (0, 1))) == [
        ("transcritical", pytest.approx(0.1))
    ]
    with pytest.raises(ModelError, match="initial"):
        bifurcation(sis, "b", (0, 1))
    sir = parse("dS/dt = -b*S*I\ndI/dt = b*S*I - I\ndR/dt = I").with_values(S=9, I=1, R=0)
    with pytest.raises(NotApplicable, match="family"):
        bifurcation(sir, "b", (0, 1))


def holds(found, regime):
    return found.cells == found.regimes.index(regime)


def test_a_map_with_cells_on_the_threshold():
    found = regime_map(SIR, ("b", 0, 2), ("g", 0, 2), size=20)
    b, g = np.meshgrid(found.x, found.y)
    assert found.regimes == (((S,),), ((S, I),))
    assert (holds(found, ((S, I),)) == (b > g))[b != g].all()
    assert found.at(0.1, 1.9) == ((S,),)
    with pytest.raises(ModelError, match="outside"):
        found.at(3, 1)


def test_cells_in_which_nothing_is_stable():
    found = regime_map(CYCLING, ("K", 0.1, 10), ("g", 0, 1), size=40, log=(True, False))
    K, g = np.meshgrid(found.x, found.y)
    assert (holds(found, ()) == (1 + 2 * g / (1 - g) < K)).all()


def test_bistable_cells_with_and_without_a_formula():
    found = regime_map(BACKWARD, ("b", 0, 2), ("k", 0, 9), size=40)
    b, k = np.meshgrid(found.x, found.y)
    assert (holds(found, ((), (I,))) == (k > 1) & (b < 1) & (b * (1 + k) ** 2 > 4 * k)).all()
    found = regime_map(parse("dI/dt = b*exp(k*I)*I*(1 - I) - I"), ("b", 0, 2), ("k", 0, 9), size=40)
    assert (holds(found, ((), (I,))) == (k > 1) & (b < 1) & (b * np.exp(k - 1) > k)).all()
    assert not found.complete


def test_a_map_agrees_with_the_exact_points():
    model = parse(
        """dS/dt = 1 - b*S*I - c*S*J - S/10
        dI/dt = b*S*I + I*J - I
        dJ/dt = c*S*J - I*J - J/2"""
    )
    found = regime_map(model, ("b", 0.011, 3), ("c", 0.013, 3), size=6, log=True)
    assert len(found.regimes) == 4
    for (j, i), cell in np.ndenumerate(found.cells):
        exact = points(model.with_values(b=found.x[i], c=found.y[j]))
        assert tuple(point.positive for point in exact if point.stable) == found.regimes[cell]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"x": ("g", 0, 1)}, "both g"),
        ({"x": ("S", 0, 1)}, "not a parameter"),
        ({"x": ("b", 2, 1)}, "must rise"),
        ({"x": ("b", 0, math.inf)}, "finite"),
        ({"x": "b"}, "low, high"),
        ({"log": True}, "log scale"),
        ({"size": 10**6}, "size"),
    ],
)
def test_bad_ranges(options, message):
    with pytest.raises(ModelError, match=message):
        regime_map(SIR, **{"x": ("b", 0, 1), "y": ("g", 0, 1)} | options)


def test_a_missing_value_is_named():
    with pytest.raises(ModelError, match="no value for g"):
        bifurcation(parse("dI/dt = b*I*(1 - I) - g*I"), "b", (0, 1))
