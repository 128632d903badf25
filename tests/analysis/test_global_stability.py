"""Global stability: proofs are held against runs from far away, and false theorems never hold."""

import random

import numpy as np
import pytest
import sympy as sp
from global_models import FAMILIES
from scipy.integrate import odeint

import epilib
from epilib.analysis.formulas.compiled import compile_scalar
from epilib.analysis.global_certificate import star
from epilib.analysis.global_stability.linear_program import maximise
from epilib.analysis.global_stability.point import Point
from epilib.analysis.global_stability.proof_search import local_proof, prove
from epilib.analysis.global_stability.verdict import GlobalStability, _with_special_case, survey
from epilib.analysis.setting import setting_for
from epilib.analysis.structure.faces import face_of
from epilib.display.document.blocks import blocks
from epilib.display.writers.markdown import write_markdown
from epilib.errors import NotApplicable


def example(result):
    """The certificate's own parameters, and the equilibrium there."""
    values = dict(result.certificate.premises.example)
    rest = [values[star(x)] if x in result.positive else 0 for x in result.model.states]
    return values, np.array(rest, dtype=float)


def assert_attracts(result, starts=2):
    """Run in logarithms, from up to 100 times too few or too many in each state."""
    model, (values, rest) = result.model, example(result)
    rates = compile_scalar([f.xreplace(values) / x for x, f in model.rhs.items()], model.states)
    draw = np.random.RandomState(0)
    for _ in range(starts):
        start = np.where(rest > 0, rest, 1) * 10 ** draw.uniform(-2, 2, len(rest))
        for total in result.certificate.reading.conserved:
            inside = np.array([total.has(x) for x in model.states])
            start[inside] *= rest[inside].sum() / start[inside].sum()
        times = [0, *np.geomspace(1e-3, 3e3, 12)]
        logs = odeint(lambda y, _: rates(*np.exp(np.clip(y, -300, 300))), np.log(start), times, mxstep=20_000)
        assert np.exp(logs[-1]) == pytest.approx(rest, rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_is_proved_on_both_sides_of_its_threshold(family):
    text, free = FAMILIES[family]
    model = epilib.parse(text)
    endemic = epilib.global_stability(model, model.states)
    assert endemic.verdict == "stable"
    assert_attracts(endemic, starts=1)
    dies_out = epilib.global_stability(model, free, when="R0 <= 1")
    assert dies_out.verdict == "stable"


WANING = "S' = L - b*S*I - m*S + w*R; E' = b*S*I - (k + m)*E; I' = k*E - (g + m + d)*I; R' = g*I - (m + w)*R"


def test_an_undecided_point_names_a_simpler_model_in_which_it_attracts():
    model = epilib.parse(WANING)
    found = survey(model, model.states)
    assert (found.verdict, found.holds, found.certificate) == ("undecided", None, None)
    assert found.reason.endswith("It is proved when w = 0 (no return to the susceptibles)")
    assert_attracts(epilib.global_stability(found.special_case.model, model.states))


def test_no_simpler_model_is_named_that_the_conditions_rule_out():
    model = epilib.parse(WANING)
    assert survey(model, model.states, model.condition("w > m")).special_case is None


def test_no_simpler_model_is_named_in_which_the_point_is_unstable():
    """Without its threshold, the disease-free point is no theorem in any of them."""
    model = epilib.parse(WANING)
    open_ = GlobalStability(model, model.states[:1], (), "undecided", reason="it gave up")
    assert _with_special_case(open_) == open_


def random_model(draw):
    """Stages, with some features that keep the theorem true and some that may not."""
    stages = [f"I{k}" for k in range(draw.randint(1, 2))]
    force = " + ".join(f"b{k}*{x}" for k, x in enumerate(stages))
    force = draw.choice(["({})", "({})/N", "({})/(1 + a*I0)"]).format(force)
    deaths, waning, relapse, again = (draw.random() < 0.2 for _ in range(4))
    rates = {"S": "L - l*S - m*S", "R": f"g{len(stages) - 1}*{stages[-1]} - m*R"}
    for k, x in enumerate(stages):
        rates[x] = f"{f'g{k - 1}*I{k - 1}' if k else 'l*S'} - (g{k} + m)*{x}"
    for wanted, flow, source, target in (
        (deaths, "d*I0", "I0", None),
        (waning, "w*R", "R", "S"),
        (relapse, "r*R", "R", "I0"),
        (again, "c*l*R", "R", "I0"),
    ):
        if wanted:
            rates[source] += f" - {flow}"
        if wanted and target:
            rates[target] += f" + {flow}"
    lines = [f"{x}' = {rate}" for x, rate in rates.items()]
    return epilib.parse("; ".join([*lines, f"l = {force}", f"N = {' + '.join(rates)}"]))


def test_random_models_that_are_proved_attract_far_off_starts():
    draw, proved = random.Random(1), 0
    for _ in range(7):
        model = random_model(draw)
        if (result := survey(model, model.states)).certificate:
            assert_attracts(result)
            proved += 1
        below = (epilib.next_generation(model).r0 < 1,)
        if (result := survey(model, model.states[:1], below, thresholds=())).certificate:
            assert_attracts(result, starts=1)
            proved += 1
    assert proved >= 8


def test_the_weights_are_those_found_by_pencil():
    model = epilib.parse(FAMILIES["seir"][0])
    _, E, I, _ = model.states
    s, m = model.symbols("s m")
    V = epilib.global_stability(model, "S E I R").function
    assert sp.simplify(V.diff(E) - (1 - star(E) / E)) == 0
    assert sp.simplify(V.diff(I) - (s + m) / s * (1 - star(I) / I)) == 0


def test_without_a_condition_the_threshold_is_found_and_shown_to_be_needed():
    result = epilib.global_stability(epilib.parse(FAMILIES["seir"][0]), "S")
    assert (result.verdict, str(result.conditions), result.holds) == ("conditional", "(R0 <= 1,)", False)
    assert result.thresholds[0].formula.subs(result.witness.parameters) > 1


def test_a_condition_that_is_too_weak_by_a_hair_is_refuted():
    model = epilib.parse(FAMILIES["groups"][0])
    result = epilib.global_stability(model, "S1 S2", when="R0 < 1.0001")
    assert result.holds is False
    assert 1 < epilib.next_generation(model).r0.subs(result.witness.parameters) < sp.Rational("1.0001")


def test_a_backward_bifurcation_is_refuted_by_a_second_equilibrium():
    model = epilib.parse("S'=L-l*S-(v+m)*S; V'=v*S-(1-e)*l*V-m*V; I'=l*(S+(1-e)*V)-(d+m)*I; l=b*I/(S+V+I)")
    result = epilib.global_stability(model, "S V", when="R0 < 1")
    values = {**result.witness.parameters, **result.witness.state}
    assert (result.verdict, result.failure) == ("refuted", "second equilibrium")
    assert all(rate.subs(values) == 0 for rate in model.rhs.values()) and min(values.values()) > 0
    assert epilib.next_generation(model).r0.subs(values) < 1
    assert epilib.global_stability(model, "S V", when="b <= d + m").holds


FALSE = {
    "Hopf": ("I'=b*(1-I-A-B-C)*I-g*I; A'=g*I-w*A; B'=w*A-w*B; C'=w*B-w*C", "I A B C", ()),
    "cycles for ever": ("x'=a*x-b*x*y; y'=c*x*y-d*y", "x y", ()),
    "closed orbits under a logarithm": ("x'=a*x-b*x*y; y'=c*x*y-d*y; z'=x-z", "x y z", ()),
    "paradox of enrichment": ("x'=r*x*(1-x/K)-b*x*y/(h+x); y'=c*x*y/(h+x)-d*y", "x y", ()),
    "a line of equilibria at R0 = 1": ("S'=L-m*S; I'=b*S*I-g*I", "S", "b*L <= g*m"),
    "a backward branch at R0 = 1": ("I'=b*I*(1+c*I)*(1-I)-g*I", "", "b <= g"),
    "growth without bound": ("S'=L-m*S; I'=-g*I+b*I^2", "S", ()),
    "a reservoir that outgrows its decay": ("S'=L-b*S*I-m*S; I'=b*S*I-g*I; B'=x*I+r*B-d*B", "S", "b*L < g*m"),
    "extinction attracts too": ("x'=r*x*(x-a)*(1-x)", "x", ()),
    "founder control": ("x'=x*(1-x-a*y); y'=y*(1-y-b*x)", "x", "b > 1"),
    "no births": ("S'=-b*S*I; I'=b*S*I-g*I; R'=g*I-w*R+w*R", "S", ()),
    "the recovered outlive the rest": (
        "S'=L-b*S*I-m*S+w*R; I'=b*S*I+c*R*I-(g+m)*I; R'=g*I-c*R*I-(n+w)*R",
        "S",
        "R0 < 1",
    ),
}


@pytest.mark.parametrize("name", FALSE)
def test_a_false_theorem_never_holds(name):
    text, face, when = FALSE[name]
    setting = setting_for(epilib.parse(text), when)
    with pytest.raises(NotApplicable):
        prove(Point(setting.model, face_of(setting.model, face), setting.when))


def test_proportions_with_deaths_are_judged_on_their_simplex():
    rates = "s'=m-m*s-b*s*i+d*s*i; i'=b*s*i-(g+m+d)*i+d*i^2; r'=g*i-m*r+d*i*r"
    model = epilib.parse(f'equations: "{rates}"\ntotals: [s + i + r = 1]')
    assert epilib.global_stability(model, "s", when="b <= g + m + d").holds
    assert epilib.global_stability(model, "s i r").totals == model.totals


@pytest.mark.parametrize("births", ["1000", "10^12"])
def test_large_numbers_in_the_equations_do_not_hide_the_example(births):
    model = epilib.parse(f"S' = {births} - b*S*I - 0.01*S; I' = b*S*I - g*I")
    assert epilib.global_stability(model, "S", when="R0 < 1").holds


def test_a_missing_step_is_named():
    leaking = epilib.parse("S'=L-b*S*I-m*S-h; I'=b*S*I-g*I")
    assert "negative" in epilib.global_stability(leaking, "S I").reason
    curved = epilib.parse("S'=L-b*exp(-a*I)*S*I-m*S; I'=b*exp(-a*I)*S*I-g*I")
    assert "ratio of polynomials" in epilib.global_stability(curved, "S I").reason


def test_nothing_is_proved_of_a_point_that_does_not_exist():
    assert epilib.global_stability(epilib.parse(FAMILIES["seir"][0]), "S E I R", when="R0 < 1").holds is None


def test_a_point_on_the_boundary_is_proved_where_nothing_invades():
    model = epilib.parse("x'=s-d*x-b*x*v; y'=b*x*v-a*y-p*y*z; v'=k*y-u*v; z'=c*y*z-h*z")
    result = epilib.global_stability(model, "x y v")
    assert (result.verdict, str(result.conditions)) == ("conditional", "(Rinv_z <= 1,)")
    assert_attracts(result)


def test_the_same_weights_prove_local_stability_but_not_at_the_threshold():
    model = epilib.parse(FAMILIES["groups"][0])
    certificate = local_proof(model, model.states, ())
    values = dict(certificate.premises.example)
    values |= {x: values[star(x)] for x in model.states}
    assert np.linalg.eigvals(np.array(epilib.jacobian(model).subs(values), dtype=float)).real.max() < 0
    sir = epilib.parse("S'=L-b*S*I-m*S; I'=b*S*I-g*I")
    assert local_proof(sir, sir.states[:1], sir.condition("b*L < g*m"))
    assert local_proof(sir, sir.states[:1], sir.condition("b*L <= g*m")) is None


def test_the_derivative_is_shown_in_groups():
    result = epilib.global_stability(epilib.parse(FAMILIES["seir"][0]), "S E I R")
    text = " ".join(str(result).split())
    assert "(S - S_star - S_star*log(S/S_star)) + (E - E_star" in text
    assert "m*S_star*(2 - S/S_star - S_star/S)" in text and "*(3 - " in text
    assert r"\left(3 - " in write_markdown(blocks(result), result.model.states)


def test_the_simplex_method_finds_the_best_corner():
    matrix, limits = np.array([[1.0, 0], [0, 2], [3, 2]]), np.array([4.0, 12, 18])
    assert maximise(np.array([3.0, 5]), matrix, limits) == pytest.approx([2, 6])
    assert maximise(np.array([1.0]), np.array([[-1.0]]), np.array([1.0])) is None
