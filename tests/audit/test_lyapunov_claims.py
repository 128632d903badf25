"""An author's Lyapunov function, as a claim."""

from textwrap import dedent

import pytest

import epilib
from epilib.analysis.global_certificate import star
from epilib.model.notation.printer import formula_text

SEIR = "S'=L-b*S*I-m*S; E'=b*S*I-(s+m)*E; I'=s*E-(g+m)*I"
SIRS = "S'=L-b*S*I-m*S+w*R; I'=b*S*I-(g+m)*I; R'=g*I-(w+m)*R"
SATURATING = "S'=L-b*S*I/(1+a*I)-m*S; I'=b*S*I/(1+a*I)-g*I"
CLOSED = "S'=-b*S*I/N+w*R; I'=b*S*I/N-g*I; R'=g*I-w*R"
STANDARD = "S'=L-b*S*I/N-m*S; E'=b*S*I/N-(s+m)*E; I'=s*E-(g+m)*I; N=S+E+I"


def g(x):
    return f"({x} - {x}_star - {x}_star*log({x}/{x}_star))"


def judged(equations, function, point, more=""):
    text = f'equations: "{equations}"\nclaims:\n  - {{id: V, lyapunov: "{function}", point: [{point}]{more}}}'
    return epilib.check(epilib.parse(text))["V"]


@pytest.mark.parametrize(
    "equations, function, point, more",
    [
        (SEIR, f"{g('S')} + {g('E')} + (s + m)/s*{g('I')}", "S, E, I", ""),
        (SEIR, f"{g('S')} + {g('E')} + (s + m)/s*{g('I')}", "S", ", when: [R0 <= 1]"),
        (SEIR, "s*E + (s + m)*I", "S", ", when: [R0 <= 1], region: [S + E + I <= L/m]"),
        (STANDARD, "s*E + (s + m)*I", "S", ", when: [R0 < 1]"),
        (SATURATING, f"{g('S')} + {g('I')}", "S, I", ""),
        (
            SIRS,
            f"(S + I + R - S_star - I_star - R_star)^2/2 + 2*m/b*{g('I')} + m/g*(R - R_star)^2",
            "S, I, R",
            "",
        ),
        (CLOSED, f"{g('I')} + b/(2*g*N)*(R - R_star)^2", "S, I, R", ""),
    ],
)
def test_a_right_function_holds_and_proves_the_theorem(equations, function, point, more):
    verdict = judged(equations, function, point, more)
    assert verdict.verdict == "holds"
    assert verdict.globally.theorem is not None
    assert "goes on to prove" in " ".join(str(verdict).split())


@pytest.mark.parametrize(
    "equations, function, point, more",
    [
        (SEIR, f"{g('S')} + {g('E')} + 1.01*(s + m)/s*{g('I')}", "S, E, I", ""),
        (SEIR, "s*E + (s + m)*I", "S", ", when: [R0 <= 1], region: [S <= 1.01*L/m]"),
        (SIRS, f"{g('S')} + {g('I')} + {g('R')}", "S, I, R", ""),
    ],
)
def test_a_wrong_function_rises_at_its_witness_and_another_is_offered(equations, function, point, more):
    verdict = judged(equations, function, point, more)
    found, model = verdict.globally, epilib.parse(equations)
    values = {**verdict.witness.parameters, **{star(x): v for x, v in found.point.items()}}
    assert all(f.subs(found.point).subs(values) == 0 for f in model.rhs.values())
    rise = sum(found.function.diff(x) * f for x, f in model.rhs.items()).subs(values)
    assert verdict.verdict == "fails" and rise.subs(verdict.witness.state) == found.rise > 0
    assert judged(equations, formula_text(found.offered.function), point, more).verdict == "holds"


def test_a_function_may_fall_and_prove_nothing():
    verdict = judged(SIRS, "(S + I + R - L/m)^2", "S, I, R")
    assert (verdict.verdict, verdict.globally.theorem) == ("holds", None)
    assert "does not prove global stability" in " ".join(str(verdict).split())


def test_a_function_is_judged_within_the_totals():
    text = """
    equations: "S'=m-b*S*I-m*S; I'=b*S*I-(g+m)*I; R'=g*I-m*R"
    totals: [S + I + R = 1]
    claims:
      - {id: V, lyapunov: I, point: [S], when: [R0 <= 1]}
    """
    assert epilib.check(epilib.parse(dedent(text)))["V"].verdict == "holds"


def test_nothing_holds_on_an_empty_region():
    assert judged(SEIR, "S + E", "S, E, I", ", region: [S + E <= 0]").verdict != "holds"
