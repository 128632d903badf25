import random

import numpy as np
import pytest
import sympy as sp
import textbook as book
from textbook import model

import epilib
from epilib.analysis.algebra.polynomials import Ring
from epilib.analysis.algebra.positive_polynomials import why_positive

VACCINE_THAT_TAKES_TIME = """
dS/dt = m - b*S*I - (m + a)*S
dV/dt = a*S - c*V*I - (h + m)*V
dI/dt = b*S*I + c*V*I - (g + m)*I
"""


def rightmost(m, values):
    J = sp.Matrix(list(m.rhs.values())).jacobian(m.states).subs(values)
    return np.linalg.eigvals(np.array(J, dtype=float)).real.max()


def assert_is_counterexample(m, witness):
    values = witness.parameters | witness.state
    assert all(value.is_Rational and value > 0 for value in witness.parameters.values())
    assert all(f.subs(values) == 0 for f in m.rhs.values())
    assert all(condition.subs(values) for condition in m.admissible)
    assert rightmost(m, values) > 0


@pytest.mark.parametrize(
    ("equations", "verdicts"),
    [
        (book.SIR, "conditional stable"),
        (book.SEIRS, "conditional stable"),
        (book.HOST_VECTOR, "conditional stable"),
        (book.IMMIGRATION, "stable"),
        (book.RESERVOIR, "conditional stable"),
        (book.TWO_STRAINS, "conditional conditional conditional"),
        (VACCINE_THAT_TAKES_TIME, "conditional stable"),
        (book.VACCINATION, "conditional unstable"),
        (book.QUARANTINE, "conditional unstable"),
    ],
)
def test_textbook_theorems(equations, verdicts):
    m = model(equations)
    results = epilib.stability(m)
    assert [result.verdict for result in results] == verdicts.split()
    for result in results:
        assert result.verdict == "unstable" or epilib.verify(m, result.certificate)
        if result.verdict != "stable":
            assert_is_counterexample(m, result.witness)


def test_a_logistic_host_is_stable_only_if_births_exceed_deaths():
    m = model(book.LOGISTIC)
    result = epilib.stability(m, "S I")
    assert result.verdict == "conditional" and [c.lhs for c in result.conditions] == [m.formula("n - m")]
    assert_is_counterexample(m, result.witness)
    assert epilib.verify(m, result.converse)
    assert epilib.stability(model(book.LOGISTIC, "assume: [n > m]"), "S I").always_stable


def test_a_closed_population_is_stable_within_its_total():
    assert epilib.stability(model(book.CLOSED_SIS), "S I").always_stable
    assert epilib.stability(model(book.CLOSED_SIS), "S", when="b < g").always_stable


def test_a_centre_is_neither_proved_nor_refuted():
    result = epilib.stability(model("dx/dt = a*x - b*x*y\ndy/dt = b*x*y - c*y"), "x y")
    assert result.verdict == "undecided" and "real part 0" in result.reason


def test_a_condition_with_a_root_or_a_maximum():
    assert epilib.stability(model(book.HOST_VECTOR), [], when="sqrt(a*c/(r*g)) < 1").always_stable
    strains = model(book.TWO_STRAINS)
    assert epilib.stability(strains, "S", when="Max(a/g, b/h) < m/L").always_stable
    assert epilib.stability(strains, "S", when="Min(a/g, b/h) < m/L").always_stable is False


def test_with_no_time_it_is_undecided():
    result = epilib.stability(model(book.SEIRS), "S E I R", timeout=0)
    assert (result.verdict, result.always_stable) == ("undecided", None) and "time" in result.reason


def test_the_witness_is_the_same_each_time():
    first, second = (epilib.stability(model(book.QUARANTINE), "S I Q R").witness for _ in range(2))
    assert first == second


@pytest.mark.parametrize(
    ("text", "positive"),
    [
        ("x**2 - x*y + y**2", True),
        ("x**2 - 2*x*y + y**2", False),
        ("x**2 - 3*x*y + y**2 + 9", False),
        ("x**3 - x + 2", True),
    ],
)
def test_positivity_with_negative_terms(text, positive):
    assert (why_positive(Ring(sp.symbols("x y")).ratio(sp.sympify(text)).num) is not None) == positive


def random_model(draw):
    """A source, deaths, and a few transfers, some by contact and some saturating."""
    states = ["x", "y", "z", "w"][: draw.randint(2, 4)]
    rhs = {x: f"- {draw.choice(['m', 'm', 'm' + x + '1'])}*{x}" for x in states}
    rhs["x"] += " + L"
    pairs = [
        *zip(states, states[1:], strict=False),
        *(draw.sample(states, 2) for _ in range(draw.randint(0, 2))),
    ]
    for k, (source, target) in enumerate(pairs):
        other = draw.choice(states[1:])
        contact = draw.choice(
            [f"*{other}", f"*{target}", f"*{other}^2", f"*{other}/(1 + {other})", *[""] * (3 * bool(k))]
        )
        rhs[source] += f" - k{k}*{source}{contact}"
        rhs[target] += f" + k{k}*{source}{contact}"
    return model("\n".join(f"d{x}/dt = {f}" for x, f in rhs.items()))


@pytest.mark.parametrize("seed", range(12))
def test_every_verdict_on_a_random_model_agrees_with_numeric_eigenvalues(seed):
    draw = random.Random(seed)
    m = random_model(draw)
    results = {result.positive: result for result in epilib.stability(m, timeout=1)}
    for result in results.values():
        if result.witness:
            assert_is_counterexample(m, result.witness)
    for _ in range(8):
        values = {p: sp.Rational(draw.randint(1, 97), draw.choice([1, 10, 100])) for p in m.parameters}
        for point in epilib.points(m.with_values(values)):
            result, growth = results[point.positive], rightmost(m, values | point.state)
            assert result.verdict != "absent"
            assert point.stable in (None, growth < 0)
            if result.verdict == "stable":
                assert growth < 1e-9
            if result.verdict == "conditional" and abs(growth) > 1e-9:
                numbers = {t.name: t.in_states.subs(values | point.state) for t in result.thresholds}
                assert all(c.subs(numbers).subs(values) for c in result.conditions) == (growth < 0)
