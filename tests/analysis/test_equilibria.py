import math

import pytest
import sympy as sp
import textbook as book
from textbook import model, names

import epilib
from epilib.analysis.formulas.specialised_models import with_numbers
from epilib.analysis.solvers.multistart import numeric_points
from epilib.analysis.structure.faces import faces
from epilib.analysis.structure.nonnegative_states import leaks


@pytest.mark.parametrize(
    ("equations", "supports"),
    [
        (book.SIR, ["S", "S I R"]),
        (book.SEIRS, ["S", "S E I R"]),
        (book.HOST_VECTOR, ["", "x z"]),
        (book.TWO_STRAINS, ["S", "S I", "S J"]),
        (book.QUARANTINE, ["S", "S I Q R"]),
        (book.LOGISTIC, ["", "S", "S I"]),
        (book.IMMIGRATION, ["S I"]),
        (book.CLOSED_SIS, ["S", "S I"]),
        (book.CLOSED_SIR, ["S R"]),
    ],
)
def test_every_formula_solves_the_equations(equations, supports):
    m = model(equations)
    found = epilib.equilibria(m)
    assert [names(e.positive) for e in found] == supports and found.complete
    for e in found:
        assert all(sp.simplify(f.subs(e.formula, simultaneous=True)) == 0 for f in m.rhs.values())


def test_the_endemic_point_is_written_with_r0():
    m = model(book.SIR)
    written, (S, I, m_, b), R0 = epilib.equilibria(m)["S I R"].written, m.symbols("S I m b"), sp.Symbol("R0")
    assert written.state[I] == m_ * (R0 - 1) / b
    assert written.exists == (R0 > 1,)
    assert sp.simplify(written.state[S].subs(written.names).subs(written.names) - m.formula("(g + m)/b")) == 0


def test_two_possible_roots_are_kept_as_a_polynomial():
    endemic = epilib.equilibria(model(book.VACCINATION))["S I V"]
    (root,) = endemic.written.roots
    assert endemic.formula is None and len(root.coefficients) == 3 and not root.unique


def test_a_value_of_zero_adds_the_equilibrium_that_it_makes_possible():
    found = epilib.equilibria(model(book.IMMIGRATION, p=0))
    assert [(names(e.positive), bool(e.only_when)) for e in found] == [("S", True), ("S I", False)]


def test_an_assumed_equation_is_used():
    closed = model("dS/dt = n*(S + I) - b*S*I - m*S\ndI/dt = b*S*I - m*I", "assume: [n = m]")
    assert [(names(e.positive), len(e.free)) for e in epilib.equilibria(closed)] == [("S", 1), ("S I", 1)]


def test_with_no_time_the_result_says_so():
    with pytest.raises(epilib.LimitReached):
        epilib.equilibria(model(book.SIR), timeout=0)


def test_points_at_the_threshold_are_exact():
    found = epilib.points(model(book.SIR, L=1, b=2, m=1, g=1))
    assert [(names(p.positive), p.stable) for p in found] == [("S", None)] and found.complete


def test_equal_strains_make_a_family():
    found = epilib.points(model(book.TWO_STRAINS, L=4, a=1, b=2, m=1, g=1, h=2))
    assert found.continuum and [names(p.positive) for p in found] == ["S"]


def test_a_closed_population_is_judged_within_its_total():
    found = epilib.points(model(book.CLOSED_SIS, b=5, g=2, N=100, S=99, I=1))
    assert found.continuum and not found
    assert [(list(p.state.values()), p.stable) for p in found.within_totals] == [
        ([100, 0], False),
        ([40, 60], True),
    ]


def test_two_independent_square_roots():
    (point,) = found = epilib.points(model("dx/dt = 2 - x^2\ndy/dt = 3 - y^2"))
    assert found.complete and list(point.state.values()) == pytest.approx([math.sqrt(2), math.sqrt(3)])


def test_a_pole_is_not_an_equilibrium():
    found = epilib.points(model("dx/dt = (y - 1)*(2 - x)/(x - 1)\ndy/dt = x - y"))
    assert [list(p.state.values()) for p in found] == [[2, 2]]


def test_elimination_and_newton_agree_on_a_backward_bifurcation():
    m = model(book.VACCINATION, b="3.27", c="0.5", m="0.01", w="0.01", s="0.05", f="0.2")
    exact = epilib.points(m)
    numbers = with_numbers(m)
    roots, family = numeric_points(numbers, m.states, list(numbers.rhs.values()))
    assert [p.stable for p in exact] == [True, False, True] and not family
    for point, root in zip(exact[1:], sorted(roots), strict=True):
        assert list(point.state.values()) == pytest.approx(root, rel=1e-9)


def test_a_rate_with_exp_gets_numeric_points_that_are_not_called_complete():
    found = epilib.points(model("dS/dt = 4 - S*I*exp(-I) - S\ndI/dt = S*I*exp(-I) - I"))
    S, I = found[1].state.values()
    assert not found.complete and not found[1].certified
    assert pytest.approx((4, math.exp(I))) == (S + I, S)


def test_faces_come_from_the_structure_of_a_long_chain():
    stages = [f"dI{k}/dt = v*I{k - 1} - g*I{k}" for k in range(2, 41)]
    chain = model("\n".join(["dS/dt = 1 - b*S*I40 - S", "dI1/dt = b*S*I40 - g*I1", *stages]))
    assert [len(face) for face in faces(chain)] == [1, 41]


def test_a_state_that_can_go_negative_is_reported():
    assert not leaks(model(book.SEIRS))
    assert leaks(model("dS/dt = 1 - S - h*I\ndI/dt = S*I - I")) == {
        sp.Symbol("S"): 1 - sp.Symbol("h") * sp.Symbol("I")
    }


def test_a_model_without_equilibria_names_the_tie_that_would_give_some():
    m = model("dS/dt = n*(S + I) - b*S*I/(S + I) - m*S\ndI/dt = b*S*I/(S + I) - m*I")
    found = epilib.equilibria(m)
    assert not found and [set(tie.args) for tie in found.ties] == [set(m.symbols("n m"))]
