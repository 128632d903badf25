"""The smoke audit: every verdict, and the main findings again without the engine."""

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp
from verdicts import assert_verdicts, audit_of

HOLDS = """
T1 T2 T2-S T2-B T2-R T2-exists split-E split-H split-B matrix-F matrix-V matrix-V-inverse K-first K-last
r0-H r0-B persistence T1-lambda1 T1-lambda2 T1-lambda3 T1-factor-B T1-lambda4 table-1 T1-a2-restated
T1-a2-sign T1-stable T2-lambda1 table-2-row-1 table-2-row-0 T2-a1 T2-a2 T2-a3 a1-positive table-3 T2-a5
a6-positive free-run-trend free-run-328 free-run-others run-r0 run-exists run-E-zero run-H-zero run-A-zero
"""
FAILS = """
two-equilibria K-x K-y K-z T1-a1 T1-a2 cubic-conditions T2-a6 T2-stable free-run-r0 run-conditions
run-plateau b1-positive hard-to-overcome run-S-33 run-falls run-A-60 run-B-2 run-R-6 run-R-137
"""
UNDECIDED = "free-run-356"

S, E, H, A, B, R = STATES = sp.symbols("S E H A B R")
PARAMETERS = sp.symbols("alpha beta1 beta2 rho1 rho2 gamma1 gamma2 mu v1 v2 v3 delta1 delta2 tau")
alpha, beta1, beta2, rho1, rho2, gamma1, gamma2, mu, v1, v2, v3, delta1, delta2, tau = PARAMETERS
TABLE_4 = dict(
    zip(
        PARAMETERS,
        [0.1, 0.8, 0.5, 0.07, 0.03, 0.03, 0.033, 4.21e-5, 0.3, 0.08, 0.1, 0.04, 0.01, 0.03],
        strict=True,
    )
)
k1, k2, k4 = rho1 + mu + rho2, gamma1 + gamma2 + delta1 + mu + v1, mu + v3 + delta2
R0H, R0B = alpha * beta1 * rho1 / (mu * k1 * k2), alpha * beta2 / (mu * k4)
RATES = sp.Matrix(
    [
        alpha + tau * R + rho2 * E - (mu + beta1 * H + beta2 * B) * S,
        beta1 * H * S - k1 * E,
        rho1 * E - k2 * H,
        gamma1 * H - (mu + v2) * A,
        beta2 * S * B + gamma2 * H - k4 * B,
        delta1 * H + delta2 * B - (mu + tau) * R,
    ]
)


@pytest.fixture(scope="module")
def audit():
    return audit_of("smoke")


def test_every_verdict(audit):
    assert_verdicts(audit, HOLDS, FAILS, UNDECIDED)


def test_the_file_has_the_papers_equations_and_values(audit):
    assert (sp.Matrix([audit.model.rhs[x] for x in STATES]) - RATES).expand().is_zero_matrix
    assert {p: float(audit.model.values[p]) for p in PARAMETERS} == pytest.approx(TABLE_4)


def test_t2_is_positive_and_stable_just_when_r0b_is_the_largest(audit):
    T2 = dict.fromkeys(STATES, 0) | dict(audit["T2"].claim.parts["equilibrium"])
    at = sp.lambdify(PARAMETERS, [R0H, R0B, T2[B], RATES.jacobian(STATES).xreplace(T2)])
    largest = []
    for values in 10 ** np.random.default_rng(0).uniform(-2, 2, (400, 14)):
        r0h, r0b, patients, J = at(*values)
        assert (patients > 0) == (r0b > 1)
        assert (np.linalg.eigvals(J).real.max() < 0) == (r0b > max(1, r0h))
        largest.append(np.argmax([1, r0h, r0b]))
    assert np.bincount(largest, minlength=3).min() > 10


def test_there_is_a_third_equilibrium():
    values = dict.fromkeys(PARAMETERS, 1) | {alpha: 8, beta1: 7, beta2: 2, rho1: 5}
    point = dict.fromkeys(STATES, 1) | {A: sp.Rational(1, 2)}
    assert RATES.xreplace(values | point).is_zero_matrix


def test_the_third_equilibrium_can_have_a_growing_oscillation():
    values = TABLE_4 | {alpha: 1, beta1: 0.02, beta2: 0.001, rho1: 2, gamma2: 1}
    rates = RATES.xreplace(values)
    point = sp.nsolve(rates, STATES, [70, 0.2, 0.4, 0.1, 9, 3])
    assert min(point) > 0.1
    J = np.array(rates.jacobian(STATES).xreplace(dict(zip(STATES, point, strict=True))), float)
    leading = max(np.linalg.eigvals(J), key=np.real)
    assert leading.real > 1e-3 and abs(leading.imag) > 1e-2


@pytest.mark.parametrize(
    ("changes", "levels"),
    [({}, [0, 0, 0, 0, 1, 0]), ({alpha: 1, beta1: 0.08, beta2: 0.05}, [2, 0, 0, 0, 10, 3])],
)
def test_both_sets_give_the_quoted_r0_and_only_the_inferred_one_the_plateau(changes, levels):
    values = TABLE_4 | changes
    assert R0H.subs(values) < float(R0B.subs(values)) == pytest.approx(10792.67349, abs=1e-5)
    f = sp.lambdify(STATES, list(RATES.xreplace(values)))
    run = solve_ivp(lambda _, y: f(*y), (0, 300), [158, 144, 128, 38, 44, 50], "Radau", rtol=1e-6)
    assert list(run.y[:, -1].round()) == levels


def test_table_4_with_alpha_1_misses_only_s_and_the_decimal_point_of_r0():
    values = TABLE_4 | {alpha: 1}
    assert float(R0B.subs(values)) == pytest.approx(10 * 10792.67349, abs=1e-4)
    point = sp.nsolve(RATES.xreplace(values), STATES, [0.2, 0, 0, 0, 9, 3])
    assert [float(x) for x in point] == pytest.approx([0.22, 0, 0, 0, 10, 3.33], abs=0.01)


def test_the_cubic_can_fail_the_second_test_inside_the_printed_window(audit):
    values = TABLE_4 | {alpha: 1e-6}
    bound = audit["b1-positive"].claim.notation[sp.Symbol("R0B_star")]
    assert bound.subs(values) < R0B.subs(values) < 1
    T2 = dict.fromkeys(STATES, 0) | dict(audit["T2"].claim.parts["equilibrium"])
    J = np.array(RATES.jacobian(STATES).xreplace(T2).subs(values), float)
    _, a1, a2, a3 = np.poly(J[np.ix_([0, 4, 5], [0, 4, 5])])
    assert a1 * a2 - a3 == pytest.approx(-1.2e-8, rel=0.05)
