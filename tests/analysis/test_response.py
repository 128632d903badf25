"""Sensitivities, critical values, and the direction of the bifurcation."""

import math

import pytest
import sympy as sp

from epilib.analysis.bifurcation.direction import bifurcation_direction
from epilib.analysis.next_generation.critical_value import critical_value
from epilib.analysis.next_generation.r0 import next_generation
from epilib.analysis.next_generation.sensitivity import sensitivity
from epilib.analysis.points import points
from epilib.errors import ModelError, NotApplicable
from epilib.model import parse

SIR = parse("dS/dt = (1 - p)*L - b*S*I - m*S\ndI/dt = b*S*I - (g + m)*I")
GIVEN = SIR.with_values(L=1, b=0.5, g=0.9, m=0.1, p=0.2)
VECTOR = parse("dx/dt = m*a*z*(1 - x) - r*x\ndz/dt = a*x*(1 - z) - g*z").with_values(m=2, a=1, r=0.5, g=1)
CLOSED = parse("dS/dt = -b*S*I/N\ndI/dt = b*S*I/N - g*I\ndR/dt = g*I").with_values(
    b=2, g=1, N=9, S=8, I=1, R=0
)
STRAINS = parse("dS/dt = 1 - b*S*I - c*S*J - S\ndI/dt = b*S*I - I\ndJ/dt = c*S*J - g*J")
VACCINE = parse(
    """dS/dt = m - b*S*I - (m + f)*S + c*I
    dI/dt = b*(S + s*V)*I - (m + c)*I
    dV/dt = f*S - s*b*V*I - m*V"""
).with_values(b=3, c=0.5, m=0.01, s=0.05, f=0.2)
# Three groups that mix unevenly: R0 is the root of a cubic.
GROUPS = parse(
    """dx/dt = k*(1 - x)*(a*x + y + z) - 4*x
    dy/dt = k*(1 - y)*(x + 2*y + b*z) - 4*y
    dz/dt = k*(1 - z)*(x + y + 3*z) - 5*z"""
).with_values(a=1, b=2, k=1)
L, b, g, m, p = SIR.symbols("L b g m p")


def test_indices_worked_by_hand():
    found = sensitivity(GIVEN)
    assert found.values == pytest.approx({L: 1, b: 1, g: -0.9, m: -1.1, p: -0.25})
    assert sp.cancel(found.formulas["m"] + 1 + m / (g + m)) == 0
    assert sensitivity(SIR).values is None


def test_indices_of_a_square_root_and_of_a_formula_of_ones_own():
    assert (sensitivity(VECTOR).formulas["m"], sensitivity(VECTOR).formulas["a"]) == (sp.S.Half, 1)
    assert sensitivity(VECTOR, "m*a^2/(r*g)").values["a"] == 2


def test_the_size_of_a_closed_population_cancels():
    assert sensitivity(CLOSED).values == {b: 1, g: -1}


def test_one_of_several_thresholds():
    given = STRAINS.with_values(b=2, c=3, g=1)
    assert sensitivity(given).value == 3 and sensitivity(given, "I").value == 2
    assert critical_value(given, "b").value == 1
    with pytest.raises(ModelError, match="several thresholds"):
        sensitivity(STRAINS)
    with pytest.raises(ModelError, match="not a threshold"):
        sensitivity(given, "R9")


def test_a_threshold_without_a_formula():
    found, critical = sensitivity(GROUPS), critical_value(GROUPS, "a")
    shifted = next_generation(GROUPS.with_values(b=2.002)).value
    assert found.formulas is None and critical.formula is None
    assert found.values["b"] == pytest.approx(1000 * (shifted / found.value - 1), rel=1e-3)
    # det(F - V) = 2*(a - 4) + 7
    assert critical.value == pytest.approx(0.5)


def test_the_critical_coverage_is_one_less_the_inverse_of_r0():
    found = critical_value(GIVEN, "p")
    assert sp.cancel(found.formula - 1 + m * (g + m) / (L * b)) == 0
    assert (found.value, found.current, found.rising) == (pytest.approx(0.8), 0.2, False)


def test_critical_values_that_need_a_root_or_a_logarithm():
    assert critical_value(GIVEN, "m").value == pytest.approx((math.sqrt(0.81 + 1.6) - 0.9) / 2)
    assert critical_value(VECTOR, "a").formula.subs(VECTOR.values) == sp.S.Half
    assert critical_value(GIVEN, "g", "b*exp(-g)/m").formula.subs(GIVEN.values) == sp.log(5)


def test_no_critical_value_two_of_them_and_one_out_of_bounds():
    assert critical_value(GIVEN.with_values(b=0.001), "g").value is None
    twice = critical_value(GIVEN, "g", "5*g/(4 + g^2)")
    assert (twice.value, twice.others) == (pytest.approx(1), pytest.approx((4,)))
    assert not critical_value(GIVEN, "p", "p/2").admissible


def test_a_parameter_that_cannot_be_critical():
    with pytest.raises(NotApplicable, match="does not depend on N"):
        critical_value(CLOSED, "N")
    with pytest.raises(ModelError, match="not a parameter"):
        critical_value(GIVEN, "S")


@pytest.mark.parametrize("model", [GIVEN, VECTOR])
def test_always_forward(model):
    found = bifurcation_direction(model)
    assert (found.always, found.direction, found.backward_when) == ("forward", "forward", None)
    assert float(found.a.subs(model.values)) == pytest.approx(found.a_value)


def test_a_direction_without_values():
    found = bifurcation_direction(SIR)
    assert (found.always, found.direction, found.critical.parameter) == ("forward", None, b)


@pytest.mark.parametrize(("cure", "direction"), [(0.5, "backward"), (0.01, "forward")])
def test_the_coefficients_predict_the_branch(cure, direction):
    model = VACCINE.with_values(c=cure)
    found = bifurcation_direction(model)
    assert (found.always, found.direction) == (None, direction)
    assert bool(found.backward_when.subs(model.values)) == (direction == "backward")
    size = 1e-7
    there = model.with_values(b=found.critical.value - found.a_value * size / (2 * found.b_value))
    endemic = [point.state[sp.Symbol("I")] for point in points(there) if len(point.positive) == 3]
    assert min(endemic) == pytest.approx(size, rel=1e-3)


def test_a_rate_that_is_not_rational():
    behaviour = parse("dS/dt = 1 - b*exp(k*I)*S*I - S\ndI/dt = b*exp(k*I)*S*I - 2*I").with_values(b=1, k=3)
    found = bifurcation_direction(behaviour)
    assert found.direction == "backward" and found.backward_when.lhs == sp.Symbol("k") - 2


def test_a_closed_population():
    sis = parse("dS/dt = g*I - b*S*I\ndI/dt = b*S*I - g*I").with_values(b=2, g=1, S=0.9, I=0.1)
    assert bifurcation_direction(sis).always == "forward"
    with pytest.raises(NotApplicable, match="burns out"):
        bifurcation_direction(CLOSED)
