"""The dengue audit: every verdict, and the main findings again without the engine."""

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp
from verdicts import assert_verdicts, audit_of

HOLDS = """
two-equilibria disease-free-point endemic-point endemic-Sh endemic-Ih endemic-Rh endemic-Sv endemic-Iv
eigenvalues-1-2 eigenvalue-3 eigenvalue-4 eigenvalue-5 threshold r0 discriminant-by-r0 discriminant-positive
disease-free-stable endemic-jacobian quintic-A quintic-B quintic-C A-positive coefficients-positive
hurwitz-1 hurwitz-2 hurwitz-3 hurwitz-5 endemic-stable starting-total disease-free-r0 figure-2-limit
figure-3-falls figure-4-limit figure-5-dip figure-5-limit endemic-r0 figure-7-limit figure-8-limit
figure-9-limit figures-7-9-settled figure-10-limit figure-11-rises figure-11-limit fogging-helps
"""
FAILS = """
positive-coefficients-suffice A-negative hurwitz-4 determinants-positive closing-sentence
figure-2-dip figure-3-gone figure-4-peak figure-6-falls figure-6-gone constant-oscillation
"""
UNDECIDED = "disease-free-jacobian quintic-D quintic-E"

QUOTED = np.array([904.4907575, 0.05632627304, 95.45291627, 290.3166463, 0.005934358556])
MU, GAMMA = 1 / (65 * 365), 1 / 14


def rates(t, state, Av=300, u=1):
    Sh, Ih, Rh, Sv, Iv = state
    people, mosquitoes, death = 0.75 * Sh * Iv / 1000, 0.375 * Sv * Ih / 1000, 1 / 30 + u
    return np.array(
        [
            1000 * MU - people - MU * Sh,
            people - (MU + GAMMA) * Ih,
            GAMMA * Ih - MU * Rh,
            Av - mosquitoes - death * Sv,
            mosquitoes - death * Iv,
        ]
    )


def jacobian(state, **values):
    """Central differences, which are exact for quadratic rates."""
    return (
        np.transpose([rates(0, state + e, **values) - rates(0, state - e, **values) for e in np.eye(5)]) / 2
    )


@pytest.fixture(scope="module")
def audit():
    return audit_of("dengue")


def test_every_verdict(audit):
    assert_verdicts(audit, HOLDS, FAILS, UNDECIDED)


def test_the_file_has_the_papers_equations(audit):
    model, state = audit.model, [2, 3, 5, 7, 11]
    at = {**model.values, **dict(zip(model.states, state, strict=True))}
    assert [float(model.rhs[x].subs(at)) for x in model.states] == pytest.approx(rates(0, state))


def test_the_recovered_values_make_the_quoted_limits_an_equilibrium():
    newton_step = np.linalg.solve(jacobian(QUOTED), rates(0, QUOTED))
    assert abs(newton_step / QUOTED).max() < 1e-9


def test_the_coefficients_that_stand_in_for_the_illegible_ones_are_the_quintics(audit):
    model = audit.model
    at = {**model.values, **dict(zip(model.states, map(sp.Float, QUOTED), strict=True))}
    ours = [float(c.gts.subs(at)) for c in audit["coefficients-positive"].claim.parts["implies"]]
    assert ours == pytest.approx(np.poly(jacobian(QUOTED))[2:], rel=1e-5, abs=0)


def test_positive_coefficients_admit_an_unstable_quintic():
    assert np.roots([1, 1, 1, 2, 1, 1]).real.max() > 0.1


def test_the_infection_outlasts_figures_3_and_6():
    start = [999.97, 0.053, 0.063, 262.267, 0.0016]
    _, Ih, Rh, _, Iv = solve_ivp(rates, (0, 180), start, "Radau", args=(271,), rtol=1e-8, atol=1e-12).y[:, -1]
    assert Ih > 0.9 * 0.053 and Iv > 2 * 0.0016 and Rh > 5 * 0.12


def test_the_real_wave_halves_in_80_years():
    wave = max(np.linalg.eigvals(jacobian(QUOTED)), key=np.imag)
    assert round(np.log(2) / -wave.real / 365) == 80


def test_a_loose_explicit_solver_jitters_at_the_equilibrium_and_a_stiff_one_does_not():
    def late_swing(**options):
        run = solve_ivp(rates, (0, 4000), QUOTED, **options)
        return np.ptp(run.y[4, run.t > 2000])

    assert late_swing(method="RK45", rtol=1e-3, atol=1e-6) > 1e-6
    assert late_swing(method="Radau", rtol=1e-10, atol=1e-14, max_step=100) < 1e-9


@pytest.mark.parametrize(("u", "invades"), [(1.053, True), (1.054, False)])
def test_the_critical_fogging_rate(u, invades):
    disease_free = np.array([1000, 0, 0, 300 / (1 / 30 + u), 0])
    assert (np.linalg.eigvals(jacobian(disease_free, u=u)).real.max() > 0) == invades
