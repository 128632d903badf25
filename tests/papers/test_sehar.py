"""The SEHAR audit: every verdict, and the main findings again without the engine."""

import numpy as np
import pytest
import sympy as sp
from verdicts import assert_verdicts, audit_of

HOLDS = """
routh-b1 routh-b2 routh-c1 routh-c2 two-equilibria disease-free-point endemic-H endemic-A
ill-equation split-E matrix-F matrix-V matrix-K r0 jacobian disease-free-jacobian disease-free-eigenvalue
cubic-D1 cubic-D2 cubic-D3 table-1-row-1 table-1-row-0 stability-S stability-S-by-r0 stability-H
stability-H-by-r0 endemic-jacobian endemic-eigenvalue quartic-power-0 quartic-M quartic-N quartic-D
table-2-row-2 table-2-row-0 D-positive figure-2-limit figure-2-trends figure-2-r0 figure-3-trends
figure-3-limits figure-3-r0 disease-free-stable endemic-stable
"""
FAILS = """
endemic-point endemic-S endemic-E endemic-R exposed-equation split-H matrix-K-copied cubic cubic-conditions
quartic-power-3 quartic-power-2 quartic-power-1 quartic-G table-2-row-4 table-2-row-2-second table-2-row-1
quartic-conditions D-substituted figure-2-regime
"""
UNDECIDED = "figure-2-curves figure-3-curves conclusion-r0"

S, E, H, A, R = STATES = sp.symbols("S E H A R")
PARAMETERS = sp.symbols("alpha beta gamma delta mu psi theta epsilon omega")
alpha, beta, gamma, delta, mu, psi, theta, epsilon, omega = PARAMETERS
k1, k2, k3 = mu + gamma + delta, mu + psi + theta + epsilon, mu + omega
R0 = alpha * beta * gamma / (mu * k1 * k2)
RATES = sp.Matrix(
    [
        alpha - beta * S * H - mu * S,
        beta * S * H - k1 * E,
        gamma * E - k2 * H,
        epsilon * H - k3 * A,
        theta * H + delta * E - mu * R,
    ]
)
E_STAR, H_STAR = alpha * (1 - 1 / R0) / k1, mu * (R0 - 1) / beta
ENDEMIC = {
    S: alpha / (mu * R0),
    E: E_STAR,
    H: H_STAR,
    A: epsilon * H_STAR / k3,
    R: (theta * H_STAR + delta * E_STAR) / mu,
}


@pytest.fixture(scope="module")
def audit():
    return audit_of("sehar")


def test_every_verdict(audit):
    assert_verdicts(audit, HOLDS, FAILS, UNDECIDED)


def test_the_file_has_the_papers_equations(audit):
    assert (sp.Matrix([audit.model.rhs[x] for x in STATES]) - RATES).expand().is_zero_matrix


def test_the_corrected_point_is_an_equilibrium():
    assert all(sp.cancel(f) == 0 for f in RATES.xreplace(ENDEMIC))


def test_the_printed_point_is_never_an_equilibrium(audit):
    printed = audit["endemic-point"].claim.parts["equilibrium"]
    assert sp.cancel(RATES[2].xreplace(printed) - (1 + mu) * k2 / beta) == 0
    assert [x for x in STATES if sp.cancel(printed[x] - ENDEMIC[x]) == 0] == [H, A]


def test_the_printed_conditions_admit_an_unstable_disease_free_point():
    values = dict.fromkeys(PARAMETERS, 1) | {alpha: 13}
    J = np.array(RATES.jacobian(STATES).subs({S: 13, H: 0}).subs(values), float)
    _, D1, D2, D3 = np.poly(J[1:4, 1:4])
    assert min(D1, D2, D1 * D2 - D3) > 0
    assert np.linalg.eigvals(J).real.max() > 0.1


def test_the_printed_conditions_admit_an_unstable_quartic():
    M, N, G, D = 2, 1, 1, 1
    assert min(G, M, M * N - G, D) > 0
    assert np.roots([1, M, N, G, D]).real.max() > 0.1


def test_the_endemic_point_is_stable_just_when_r0_exceeds_1():
    at = sp.lambdify(PARAMETERS, [R0, RATES.jacobian(STATES).xreplace(ENDEMIC)])
    cases = [at(*values) for values in 10 ** np.random.default_rng(0).uniform(-2, 2, (400, 9))]
    above = [r0 > 1 for r0, _ in cases]
    assert 50 < sum(above) < 350
    assert [np.linalg.eigvals(J).real.max() < 0 for _, J in cases] == above


def test_our_values_give_the_quoted_numbers(audit):
    values = dict(audit.model.values)
    assert R0.subs(values) == sp.Rational("1.68")
    assert [f"{float(ENDEMIC[x].subs(values)):.2g}" for x in (S, E, H)] == ["2.9", "0.14", "0.17"]
    values |= audit["figure-2-r0"].claim.parts["set"]
    assert (R0.subs(values), (alpha / mu).subs(values)) == (sp.Rational("0.0234"), sp.Rational("0.15"))


def test_the_printed_d_is_negative_only_with_both_of_its_slips(audit):
    values = dict.fromkeys(PARAMETERS, 1) | {beta: sp.Rational(1, 10), alpha: 240}
    right_sign = (beta * R0 + mu) * k3 * (k1 * k2 - beta * gamma * R0) + beta**2 * gamma * k3 * R0**2
    assert sp.cancel(right_sign - k3 * (beta * R0 * (k1 * k2 - mu * gamma) + mu * k1 * k2)) == 0
    assert right_sign.subs(values) == sp.Rational(142, 5)
    assert audit["D-substituted"].claim.parts["equals"].subs(values) == sp.Rational(-94, 5)
