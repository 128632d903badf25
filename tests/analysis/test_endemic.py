"""Endemic equilibria through the force of infection, and their theorems, against Newton's method."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
import textbook as book
from random_models import random_model, random_values
from textbook import model

import epilib
from epilib.analysis import endemic
from epilib.analysis.deadline import check_time, spend, work_limit
from epilib.analysis.equilibrium_count import at_most
from epilib.analysis.formulas.specialised_models import with_numbers
from epilib.analysis.solvers.multistart import numeric_points
from epilib.analysis.structure.special_cases import special_cases
from epilib.cli.command import plain_text
from epilib.cli.output.records import equilibrium_record
from epilib.display.document.blocks import blocks

JOURNAL = Path(__file__).parents[2] / "benchmarks/models"
TREATMENT = """
dS/dt = A - beta*S*I - mu*S
dE/dt = beta*S*I - (sigma + mu)*E
dI/dt = sigma*E - (g + mu)*I - r*I/(1 + a*I)
dR/dt = g*I + r*I/(1 + a*I) - mu*R
"""
PATCHES = """
dS1/dt = A1 - b1*S1*I1 - (m + mu)*S1 + m*S2
dI1/dt = b1*S1*I1 - (g + m + mu)*I1 + m*I2
dS2/dt = A2 - b2*S2*I2 - (m + mu)*S2 + m*S1
dI2/dt = b2*S2*I2 - (g + m + mu)*I2 + m*I1
"""


def journal(name):
    return epilib.load(JOURNAL / f"{name}.yml")


def by_newton(m, values):
    numbers = with_numbers(replace(m, values=values))
    found = numeric_points(numbers, m.states, list(numbers.rhs.values()))[0]
    return [dict(zip(m.states, point, strict=True)) for point in found]


def at_rest(m, witness):
    values = witness.parameters | witness.state
    return all(f.xreplace(values) == 0 for f in m.rhs.values()) and min(values.values()) > 0


def text(result):
    return " ".join(plain_text(blocks(result)).split())


@pytest.mark.parametrize(
    ("name", "degrees"),
    [("tb-reinfection", [3]), ("hepatitis-b", [1]), ("malaria-waning", [2, 1]), ("two-groups", [2, 2])],
)
def test_the_forces_fit_a_point_found_by_newton(name, degrees):
    m = journal(name)
    record = equilibrium_record(epilib.equilibria(m)[m.states])["forces"]
    assert [len(parts) - 1 for parts in record["polynomials"].values()] == degrees
    values, points = next((v, p) for seed in range(20) if (p := by_newton(m, v := random_values(m, seed))))
    known = {x.name: float(value) for x, value in (values | points[0]).items()}

    def number(formula):
        names = {f"_{name}": value for name, value in known.items()}
        marked = re.sub(r"\b(?!sqrt)[A-Za-z]\w*", r"_\g<0>", formula).replace("^", "**")
        return float(sp.sympify(marked, names))

    known |= {force: number(formula) for force, formula in record["unknowns"].items()}
    for force, parts in record["polynomials"].items():
        terms = [number(c) * known[force] ** k for k, c in enumerate(reversed(parts))]
        assert abs(sum(terms)) < 1e-7 * sum(map(abs, terms))
    assert all(number(f) == pytest.approx(known[x], rel=1e-7) for x, f in record["state"].items())


def test_the_last_coefficient_is_written_with_r0():
    m = journal("malaria-waning")
    written = epilib.equilibria(m)[m.states].written
    assert 1 - sp.Symbol("R0") ** 2 in written.roots[0].coefficients[-1].args
    assert written.enough == (sp.Symbol("R0") > 1,) and not written.exists


def test_a_long_chain_is_never_multiplied_out():
    stages = range(1, 21)
    inflows = ["force*S", *(f"g{k}*I{k}" for k in stages)]
    lines = [f"dI{k}/dt = {inflows[k - 1]} - (g{k} + d{k} + mu)*I{k}" for k in stages]
    size, contacts = (" + ".join(term.format(k) for k in stages) for term in ("I{0}", "b{0}*I{0}"))
    lines += [f"dR/dt = {inflows[-1]} - (w + mu)*R", f"force = ({contacts})/(S + R + {size})"]
    m = epilib.parse("\n".join(["dS/dt = A - force*S - mu*S + w*R", *lines]))
    with work_limit(50_000_000):
        found = epilib.equilibria(m)[m.states]
        values = {p: sp.Rational(k + 1, 3) if p.name[0] == "b" else 1 for k, p in enumerate(m.parameters)}
        point = {x: f.xreplace(values) for x, f in found.formula.items()}
    assert min(point.values()) > 0 and all(f.xreplace(values | point) == 0 for f in m.rhs.values())


@pytest.mark.parametrize("seed", range(8))
def test_no_theorem_lies_about_a_random_model(seed):
    m = random_model(seed)
    r0, face = epilib.next_generation(m).r0, m.states
    assert endemic.exists(m, face, [r0 > 1]).verdict == "holds"
    needed, unique = endemic.follows(m, face, (), [r0 > 1]), endemic.unique(m, face)
    assert needed.verdict == unique.verdict != "undecided"
    for k in range(3):
        values = random_values(m, k)
        count, above = len(by_newton(m, values)), bool(r0.xreplace(values) > 1)
        assert count == above if unique.verdict == "holds" else count >= above
    if needed.verdict == "fails":
        assert at_rest(m, needed.witness) and r0.xreplace(needed.witness.parameters) <= 1
        assert len(by_newton(m, unique.witness.parameters)) > 1


@pytest.mark.parametrize("name", ["svir", "dengue-seir-sei", "two-groups"])
def test_a_spoiled_threshold_does_not_hold(name):
    m = journal(name)
    assert endemic.exists(m, m.states, m.condition("R0 > 1")).verdict == "holds"
    assert endemic.follows(m, m.states, (), m.condition("R0 > 1")).verdict == "holds"
    wide = endemic.exists(m, m.states, m.condition("R0 > 0.99"))
    assert wide.verdict == "fails" and 0.99 < m.formula("R0").xreplace(wide.witness.parameters) <= 1
    narrow = endemic.follows(m, m.states, (), m.condition("R0 > 1.01"))
    assert narrow.verdict == "fails" and at_rest(m, narrow.witness)


@pytest.mark.parametrize(
    ("equations", "when", "verdict"),
    [
        ("dI/dt = (a - b)^2*I - c*I^2", "c > 0", "fails"),
        ("dI/dt = (a - b)^2*I - c*I^2", "a > b", "holds"),
        ("dI/dt = -A*I^3 + B*I^2 - C*I", "B > C", "fails"),
        (book.SIR, "b*L >= m*(g + m)", "fails"),
        (book.SIR, "b*L > 2*m*(g + m)", "holds"),
        (book.IMMIGRATION, "p > 0", "holds"),
        (book.HOST_VECTOR, "a*c > r*g", "holds"),
        (book.TWO_STRAINS, "a*L > g*m", "fails"),
        # The infected breed, so that for c > g their force has no bound.
        ("dS/dt = L - b*S*I - m*S\ndI/dt = b*S*I + c*I^2/(1 + I) - g*I", "b*L > g*m", "fails"),
    ],
)
def test_existence_at_special_values(equations, when, verdict):
    m = model(equations)
    assert endemic.exists(m, m.states, m.condition(when)).verdict == verdict


def test_two_patches_have_one_endemic_point_by_its_index():
    m = model(PATCHES)
    assert at_most(m, 2).verdict == "holds" and at_most(m, 1).verdict == "fails"


def test_a_backward_bifurcation_has_a_witness_a_condition_and_a_critical_value():
    m = model(TREATMENT, A=4, beta=1, mu="0.5", sigma=1, g=1, r=4, a=6)
    found = epilib.equilibria(m)[m.states]
    backward, beta = found.backward, m.symbols("beta")
    r0 = backward.threshold.formula
    assert at_rest(m, backward.witness) and r0.xreplace(backward.witness.parameters) < 1
    values = dict(m.values)
    at_one = values | {beta: 1 / r0.xreplace(values)}
    assert backward.condition.xreplace(backward.names).xreplace(at_one)
    for margin, count in ((0.999, 0), (1.001, 2)):
        scaled = at_one | {beta: at_one[beta] * sp.Rational(margin * backward.critical)}
        assert len(by_newton(m, scaled)) == count
    assert "persists down to the critical value" in text(found)
    assert epilib.equilibria(m.with_values(a="0.01"))[m.states].backward.critical == 1


def test_a_saddle_is_found_without_a_chart():
    m = journal("covid-vaccine")
    witness = epilib.stability(m, m.states).witness
    matrix = epilib.jacobian(m).xreplace(witness.parameters | witness.state)
    assert at_rest(m, witness) and np.linalg.eigvals(np.array(matrix, float)).real.max() > 0


def test_a_printed_polynomial_is_checked_by_division():
    m = journal("tb-reinfection")
    written = epilib.equilibria(m)[m.states].written
    parts, force = [written.spelled_out(c) for c in written.roots[0].coefficients], m.formula("lam")
    assert endemic.is_root(m, m.states, (), force, [3 * c for c in parts]).verdict == "holds"
    spoiled = endemic.is_root(m, m.states, (), force, [*parts[:-1], parts[-1] * sp.Rational(101, 100)])
    assert spoiled.verdict == "fails" and at_rest(m, spoiled.witness)


def test_an_undecided_theorem_says_how_far_it_got(monkeypatch):
    monkeypatch.setattr("epilib.analysis.stability.attempts.WORK", 1_000_000)
    monkeypatch.setattr("epilib.analysis.stability.attempts.THOROUGH_BY_FORCES", 1)
    m = journal("hiv-treatment")
    found = epilib.stability(m, m.states)
    assert found.verdict == "undecided" and found.searched > 1000
    assert f"{found.searched:,} equilibria" in text(found)
    assert "when d = 0 (no deaths from disease)" in text(found)


def test_special_cases_keep_every_way_out():
    m = journal("malaria-waning")
    assert [book.names(case.zero) for case in special_cases(m, m.states)] == ["d", "rho", "d rho"]
    m = journal("cholera-two-routes")
    assert [book.names(case.zero) for case in special_cases(m, m.states)] == ["d"]


def test_a_closed_population_has_its_point_within_the_total():
    m = model(book.CLOSED_SIS, "totals: [S + I = N]")
    (point,) = epilib.equilibria(m)["S I"].within_totals
    assert sp.simplify(point["I"] - m.formula("N*(1 - g/b)")) == 0


def test_refused_work_uses_up_only_the_limit_that_refuses_it():
    with work_limit(1_000_000):
        with work_limit(10_000), pytest.raises(epilib.LimitReached):
            spend(500_000)
        with work_limit(math.inf):
            spend(900_000)
        check_time()
        with pytest.raises(epilib.LimitReached):
            spend(100_000)


def test_a_point_without_the_population_is_said_to_lie_outside_it():
    m = model(
        "dS/dt = g*I + w*V - b*S*I - v*S\ndI/dt = b*S*I - g*I\ndV/dt = v*S - w*V", "totals: [S + I + V = N]"
    )
    assert "lies outside the population" in text(epilib.equilibria(m)[0])
