"""Sensitivity indices, directions and force polynomials, against formulas worked out by hand."""

import pytest
from test_settings import model_of

import epilib

SIR = "S' = L - b*S*I - m*S; I' = b*S*I - (g + m)*I"
ROSS = "x' = a*z*(1 - x) - r*x; z' = c*x*(1 - z) - g*z"
# The recovered are reinfected at s times the rate. At R0 = 1, a has the sign of s*g - g - m.
REINFECTION = "S' = m - b*S*I - m*S; I' = b*(S + s*R)*I - (g + m)*I; R' = g*I - s*b*R*I - m*R"
STANDARD = "S' = L - f*S - m*S + g*I; I' = f*S - (g + d + m)*I; f = b*I/(S + I)"
FORCE = "point: [S, I], variable: f, force_polynomial:"
QUADRATIC = "let: {k: g + m}, point: [S, I, R], variable: x, force: b*I, force_polynomial:"

CASES = [
    (
        "S' = 1 - a*S*I - b*S*J - S; I' = a*S*I - I; J' = b*S*J - J",
        "parameters: {a: 3, b: 3}",
        {
            "sensitivity: a, is: 1": "undecided",
            "sensitivity: a, is: 1, set: {b: 2}": "holds",
            "sensitivity: a, equals: 1, when: [a >= b]": "undecided",
            "sensitivity: a, equals: 1, when: [a > b]": "holds",
        },
    ),
    (
        SIR,
        "parameters: {L: 1, b: 2, g: 0.2, m: 0.1}",
        {
            "sensitivity: g, equals: -g/(g + m)": "holds",
            "sensitivity: m, equals: -m/(g + m)": "fails",
            "sensitivity: b, equals: 1": "holds",
            "sensitivity: g, threshold: b/g, is: -1, set: {b: 0}": "undecided",
            "sensitivity: g, is: -0.667": "holds",
            "sensitivity: g, is: 0.667": "fails",
            "sensitivity: g, threshold: b/g, is: -1": "holds",
            "sensitivity: g, equals: 0, set: {g: 1}": "undecided",
            "sensitivity: g, threshold: b/(g + m), equals: -1/(1 + m), set: {g: 1}": "holds",
            "bifurcation: forward": "holds",
            "bifurcation: backward": "fails",
            "bifurcation: backward, when: [R0 < 1]": "undecided",
        },
    ),
    (
        ROSS,
        "parameters: {a: 2, c: 2, r: 1, g: 1}",
        {
            "sensitivity: a, equals: 1/2": "holds",
            "sensitivity: a, equals: 1": "undecided",
            "sensitivity: a, equals: 2": "fails",
            "sensitivity: a, is: 1.00": "holds",
            "sensitivity: a, is: 2.00": "fails",
        },
    ),
    (
        REINFECTION,
        "parameters: {b: 1, s: 3, g: 1, m: 1}",
        {
            "bifurcation: backward, when: [s*g > g + m], exactly: true": "holds",
            "bifurcation: backward, when: [s*g > 2*(g + m)], exactly: true": "fails",
            "bifurcation: backward, when: [s > 1]": "fails",
            "bifurcation: backward, when: [s*g >= g + m]": "undecided",
            "bifurcation: forward, when: [s < 1]": "holds",
            "bifurcation: forward": "fails",
            # Where a is 0 it is neither, so the strict condition is exact and the weak one is not proved.
            "bifurcation: forward, when: [s*g < g + m], exactly: true": "holds",
            "bifurcation: forward, when: [s*g <= g + m], exactly: true": "undecided",
            "bifurcation: backward, at_values: true": "holds",
            "bifurcation: backward, at_values: true, set: {s: 1.9}": "fails",
            f"{QUADRATIC} s*x^2 + (k + s*m - s*b)*x + m*(k - b)": "holds",
            f"{QUADRATIC} s*x^2 + (k + s*m - b)*x + m*(k - b)": "fails",
        },
    ),
    (
        STANDARD,
        "",
        {
            f"{FORCE} f + g + d + m - b": "holds",
            f"{FORCE} -L*f*(f + (g + d + m)*(1 - R0))": "holds",
            f"{FORCE} f + g + m - b": "fails",
            f"{FORCE} f + g + m - b, when: [d = 0]": "holds",
            f"{FORCE} (f - 1)*(f + g + d + m - b)": "undecided",
            f"{FORCE} f + 1": "fails",
        },
    ),
]


@pytest.mark.parametrize(("equations", "rest", "claims"), CASES)
def test_verdicts(equations, rest, claims):
    audit = epilib.check(model_of(equations, rest, *claims))
    assert dict(zip(claims, (verdict.verdict for verdict in audit), strict=True)) == claims
    assert all(verdict.verdict in str(verdict).lower() for verdict in audit)


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ("sensitivity: b", "as a formula under `equals`"),
        ("sensitivity: S, is: 1", "S is not a parameter"),
        ("bifurcation: sideways", "forward, backward"),
        ("force_polynomial: x - 1, variable: x, point: [S, I]", "say what x stands for"),
    ],
)
def test_a_malformed_claim_is_told_the_mend(claim, message):
    with pytest.raises(epilib.ModelError, match=message):
        model_of(SIR, "", claim)
