"""The avian flu audit: every verdict, and the main findings again without the engine."""

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp
from verdicts import assert_verdicts, audit_of

HOLDS = """
quadratic routh-b1 routh-b2 routh-b3 routh-c1 routh-c2 region-birds disease-free-point endemic-birds
endemic-susceptible endemic-pre-infective endemic-recovered endemic-infective jacobian disease-free-jacobian
disease-free-polynomial eigenvalue-1 eigenvalue-2 eigenvalue-3 eigenvalue-4 eigenvalue-5
eigenvalue-1-factored eigenvalue-1-sign bird-threshold eigenvalue-4-factored eigenvalue-4-sign
human-threshold endemic-jacobian quintic-a0 quintic-a1 quintic-a2 quintic-a3 quintic-a4 quintic-a5
birds-positive stable-by-birds stable-by-people quoted-bird-threshold quoted-human-threshold birds-rise
disease-free-stable endemic-stable
"""
FAILS = """
quadratic-roots region-people two-equilibria quintic-conditions start-in-region susceptible-rise
pre-infective-rise infective-rise recovered-rise
"""
UNDECIDED = "figure-3-curves"

ib, s, p, i, r = STATES = sp.symbols("i_b s_h p_h i_h r_h")
PARAMETERS = sp.symbols("beta1 beta2 beta3 mu_b alpha_b Lambda_h mu_h omega_h alpha_h epsilon gamma delta")
beta1, beta2, beta3, mu_b, alpha_b, Lambda, mu, omega, alpha, epsilon, gamma, delta = PARAMETERS
L, M, N = mu + omega + epsilon, mu + alpha + gamma, mu + delta
BIRDS, PEOPLE = beta1 / (mu_b + alpha_b), beta2 * Lambda / (mu * M)
RATES = sp.Matrix(
    [
        beta1 * ib * (1 - ib) - (mu_b + alpha_b) * ib,
        Lambda - beta3 * ib * s - beta2 * i * s - mu * s + delta * r,
        beta3 * ib * s - L * p,
        beta2 * i * s + epsilon * p - M * i,
        gamma * i - N * r,
    ]
)
I_ALONE = mu * M * N * (PEOPLE - 1) / (beta2 * (M * N - gamma * delta))
BIRD_FREE = {ib: 0, s: M / beta2, p: 0, i: I_ALONE, r: gamma * I_ALONE / N}
SAMPLES = 10 ** np.random.default_rng(0).uniform(-1.5, 1.5, (400, len(PARAMETERS)))


@pytest.fixture(scope="module")
def audit():
    return audit_of("avian-flu")


def test_every_verdict(audit):
    assert_verdicts(audit, HOLDS, FAILS, UNDECIDED)


def test_the_file_has_the_papers_equations(audit):
    assert (sp.Matrix([audit.model.rhs[x] for x in STATES]) - RATES).expand().is_zero_matrix


def test_the_bird_free_point_is_an_equilibrium():
    assert all(sp.cancel(f) == 0 for f in RATES.xreplace(BIRD_FREE))


def test_the_bird_free_point_is_stable_just_when_birds_cannot_invade():
    at = sp.lambdify(PARAMETERS, [BIRDS, PEOPLE, RATES.jacobian(STATES).xreplace(BIRD_FREE)])
    cases = [(birds, J) for birds, people, J in (at(*values) for values in SAMPLES) if people > 1]
    below = [birds < 1 for birds, _ in cases]
    assert 20 < sum(below) < len(below) - 20
    assert [np.linalg.eigvals(J).real.max() < 0 for _, J in cases] == below


def test_the_printed_endemic_point_is_stable_whatever_the_human_threshold(audit):
    names = ["birds", "infective", "susceptible", "pre-infective", "recovered"]
    point = {}
    for parts in (audit[f"endemic-{name}"].claim.parts for name in names):
        point[parts["component"]] = parts["equals"].xreplace(point)
    state = sp.lambdify(PARAMETERS, [point[x] for x in STATES], cse=True)
    field = sp.lambdify([*PARAMETERS, *STATES], [PEOPLE, RATES, RATES.jacobian(STATES)])
    threshold = sp.lambdify(PARAMETERS, BIRDS)
    above = []
    for values in (v for v in SAMPLES if threshold(*v) > 1):
        people, rates, J = field(*values, *state(*values))
        assert min(state(*values)) > 0
        assert np.abs(rates).max() < 1e-6
        assert np.linalg.eigvals(J).real.max() < 0
        above.append(people > 1)
    assert 20 < sum(above) < len(above) - 20


def test_the_printed_conditions_admit_an_unstable_quintic():
    a0, a1, a2, a3, a4, a5 = quintic = [-1, -1, -3, -2, -1, -1]
    assert max(a1, a2, a3, a5) < 0 < a1 * a2 - a0 * a3
    assert a1 * a2 * a3 - a0 * a3**2 < a1**2 * a4 - a1 * a0 * a5
    assert np.roots(quintic).real.max() > 0.01


def test_the_printed_run_starts_outside_the_region_with_susceptibles_falling(audit):
    start = {**audit.model.values, **audit.model.initial}
    assert (s + p + i + r).subs(start) == 42
    assert RATES[1].subs(start) == sp.Rational("-151.2")


def test_three_classes_that_are_said_to_rise_and_stay_end_far_below_their_start(audit):
    f = sp.lambdify(STATES, list(RATES.subs(audit.model.values)))
    run = solve_ivp(lambda _, y: f(*y), (0, 40), [0.6, 20, 7, 10, 5], "Radau", rtol=1e-6)
    assert list((100 - 100 * run.y[2:, -1] / run.y[2:, 0]).round()) == [94, 96, 96]
