"""LaTeX is read as it is printed: nothing is dropped, and labels, sums and families are understood."""

import pytest
import sympy as sp

from epilib.errors import ModelError
from epilib.model import parse


def rates(text):
    return {x.name: sp.expand(rate) for x, rate in parse(text).rhs.items()}


def aligned(*rows):
    return "\\begin{align}\n" + " \\\\\n".join(rows) + "\n\\end{align}"


SAME = {
    "bracket on its own line": (
        aligned("\\dot S &= -\\beta S\n\\left[\nI + \\eta S\n\\right]", r"\dot I &= I"),
        "S' = -beta*S*(I + eta*S); I' = I",
    ),
    "brace on its own line": (aligned("\\dot S &= -b S\n\\left\\{\nS + c\n\\right\\}"), "S' = -b*S*(S + c)"),
    "brace around the system": ("{\nS' = -b*S*I\nI' = b*S*I\n}", "S' = -b*S*I; I' = b*S*I"),
    "factor on its own line": (aligned("\\dot S &= -b\n\\mathrm{rate}\\, S"), "S' = -b*rate*S"),
    "coloured term": (r"\dot S = -b S \textcolor{red}{+ w S} {\color{blue} - m S}", "S' = -b*S + w*S - m*S"),
    "signed divisor": (r"\dot S = \frac{-b}{-c + S} e^{-S}", "S' = -b*exp(-S)/(S - c)"),
    "time after the derivative": (r"\dfrac{dS}{dt}(t) = -b S(t)", "S' = -b*S"),
    "bare numerator": (r"\dot S = \frac1{-c + S} + \sqrt[3]{-c + S}", "S' = 1/(S - c) + (S - c)^(1/3)"),
    "usual exponents": (r"\dot S = \rho^t + \theta^n + \mu^H", "S' = rho**t + theta**n + mu_H"),
    "nested subscript": (r"\dot I_{1} = -\mu_{I_{1}} I_{1}", "I_1' = -mu_I_1*I_1"),
    "subscript that is a state": (
        r"\dot V = \lambda_V - \lambda V \\ \lambda = b V",
        "V' = lambda_V - b*V^2\nparameters: {lambda_V: 1}",
    ),
    "infinity": (r"\dot S = S/N^\infty - S/N_{\infty}^2", "S' = S/N_inf - S/N_inf^2"),
    "numbered classes": (
        aligned(r"\frac{dI^{1}}{dt} &= -k^1 I^1", r"\frac{dI^2}{dt} &= k^1I^1 - k^2 I^{2} (I^2)^2"),
        "I_1' = -k_1*I_1; I_2' = k_1*I_1 - k_2*I_2^3",
    ),
    "lettered classes": (
        r"\dot{S}^h = -\beta^h S^hI^v \\ \dot{I}^v = \mu^{\text{max}} - a^{(2)} I^v",
        "S_h' = -beta_h*S_h*I_v; I_v' = mu_max - a_2*I_v",
    ),
    "powers stay powers": (r"\dot I = I^2 + I^p/(k^p + I^{p})", "I' = I**2 + I**p/(k**p + I**p)"),
    "macros": (
        r"\newcommand{\bb}{\ensuremath{\beta}\xspace} \newcommand{\D}[2][t]{\frac{d#2}{d#1}} \def\k{a+b}"
        r"\D{S} = \bb S + \frac\k S",
        "S' = beta*S + (a + b)/S",
    ),
    "sum": (
        r"\dot I_1 = \sum_{j=1}^{2} b_j I_j/N - I_1 \\ \dot I_2 = \prod_{j=1}^2 I_j",
        "I_1' = (b_1*I_1 + b_2*I_2)/N - I_1; I_2' = I_1*I_2",
    ),
    "family": (
        aligned(
            r"\dot I_1 &= -k_1 I_1",
            r"\dot I_i &= k_{i-1} I_{i-1} - i k_i I_i, \quad i = 2, \dots, n",
            "n = 3",
        ),
        "I_1' = -k_1*I_1; I_2' = k_1*I_1 - 2*k_2*I_2; I_3' = k_2*I_2 - 3*k_3*I_3",
    ),
    "one range for two equations": (
        aligned(r"\dot S_i &= -S_i \sum_{j \ne i} b_{ij} I_j", r"\dot I_i &= S_i \quad (i \in \{h, v\})"),
        "S_h' = -S_h*b_hv*I_v; S_v' = -S_v*b_vh*I_h; I_h' = S_h; I_v' = S_v",
    ),
    "decimal comma is no range": ("S' = -k*S*mu_k\nk = 0,5", "S' = -k*S*mu_k"),
}


@pytest.mark.parametrize(("written", "meant"), SAME.values(), ids=SAME)
def test_reads_as_printed(written, meant):
    assert rates(written) == rates(meant)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"\dot I_i = -I_i, \quad i = 1, \dots, n", "n = 3"),
        (r"\dot I = \sum_{j=1}^{9999} b_j I", "limit"),
        (r"\dot I^1 = -k^2 I^1 \\ \dot I^2 = I^1", "may be a power"),
        (r"\dot I = \infty - I", "infty"),
    ],
)
def test_refused(text, cause):
    with pytest.raises(ModelError, match=cause):
        parse(text)


def test_a_refusal_lists_every_place():
    text = aligned(
        r"\dot S &= \foo S", r"\dot E &= S - E", r"\dot I &= (E - I", r"\dot R &= I(t - \tau) \baz"
    )
    with pytest.raises(ModelError) as error:
        parse(text + "\n$\\dot Q = I/0$")
    assert [line.partition(":")[0] for line in str(error.value).splitlines()] == [
        f"line {k}" for k in (2, 4, 5, 7)
    ]


def test_doubts_are_pointed_out():
    assert "V has no equation" in " ".join(parse("S' = A - b*S*I; I' = b*(S + V)*I - g*I").notes)
    assert "give it a value" in " ".join(parse("I' = -t*I").notes)
    assert not parse("I' = -I*cos(t)").notes
    assert parse("I' = -t*I", {"t": 2}).time is None


@pytest.mark.parametrize(
    "matrix",
    [
        r"\begin{pmatrix} -b I & -b S \\ b I & b S \end{pmatrix}",
        r"J = \left[\begin{array}{c|c} -bI & -bS \\[1ex] \hline bI & {b S} \\ \end{array}\right].",
        r"b \begin{bmatrix} -I & -S \\ I & S \end{bmatrix}",
    ],
)
def test_a_matrix_pasted_into_a_claim(matrix):
    model = parse(f"equations: S' = -b*S*I; I' = b*S*I\nclaims:\n- matrix: jacobian\n  rows: '{matrix}'")
    assert model.claims[0].parts["rows"] == sp.Matrix(list(model.rhs.values())).jacobian(model.states)


def test_a_sum_with_a_matrix_is_refused():
    with pytest.raises(ModelError, match="line 4: .*beside the matrix"):
        parse(
            "equations: S' = -S\nclaims:\n- matrix: jacobian\n  rows: 'S + \\begin{pmatrix} 1 \\end{pmatrix}'"
        )
