import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from epilib.analysis.simulation.run import simulate
from epilib.errors import LimitReached, ModelError, SolverError
from epilib.model import parse

SIR = "dS/dt = mu - beta*S*I - mu*S\ndI/dt = beta*S*I - (gamma + mu)*I\ndR/dt = gamma*I - mu*R"


def model(equations, **values):
    return parse(equations).with_values(values)


def epidemic(**values):
    return model(SIR, **{"beta": 0.5, "gamma": 0.2, "mu": 0, "S": 0.999, "I": 0.001, "R": 0} | values)


@pytest.mark.parametrize("method", ["LSODA", "Radau", "DOP853"])
def test_logistic_growth_between_the_rows_too(method):
    run = simulate(model("dI/dt = I*(1 - I)", I=0.01), 10, method=method)
    assert run.t[0] == 0 and run.t[-1] == 10
    assert run["I"] == pytest.approx(1 / (1 + 99 * np.exp(-run.t)), rel=1e-7)
    assert run.at(math.pi)["I"] == pytest.approx(1 / (1 + 99 * math.exp(-math.pi)), rel=1e-7)


def test_a_dense_run_gives_the_same_values_between_its_rows():
    sparse, dense = (simulate(epidemic(), 100, times=[], dense=dense) for dense in (False, True))
    assert dense.peak("I") == sparse.peak("I") and dense.at(12.3) == sparse.at(12.3)
    assert dense.steps[0] == 0 and dense.steps[-1] == 100 and len(dense.t) == 1


def test_the_peak_of_a_closed_epidemic():
    run = simulate(epidemic(), 300, times=[0, 100])
    peak = run.peak("I")
    assert run.t.tolist() == [0, 100, 300]
    assert peak.value == pytest.approx(1 - 0.4 - 0.4 * math.log(0.999 / 0.4), rel=1e-8)
    assert run.at(peak.t)["S"] == pytest.approx(0.4, rel=1e-6)
    assert run["S + I + R"] == pytest.approx(1)
    assert run.trough("S", between=(0, 10)) == (10, run.at(10)["S"])


def test_the_second_wave_comes_on_time_after_a_trough_below_the_smallest_float():
    beta, gamma, mu = 1, 0.5, 0.00004

    def by_hand(t, y):
        return [mu - beta * y[0] * math.exp(min(y[1], 5)) - mu * y[0], beta * y[0] - gamma - mu]

    def wave(t, y):
        return y[1] - math.log(1e-3)

    exact = solve_ivp(
        by_hand, (0, 30000), [0.999, math.log(1e-4)], "DOP853", rtol=1e-12, atol=1e-12, events=wave
    )
    assert exact.y[1].min() < -1000
    run = simulate(epidemic(beta=beta, gamma=gamma, mu=mu, I=0.0001), 30000)
    assert run.y.min() >= 0
    assert run.at(exact.t_events[0][2])["I"] == pytest.approx(1e-3, rel=1e-3)


def test_a_latent_class_goes_through_a_deep_trough_with_the_infectives():
    # The growth rate is linear in c, and sums to zero by t = 2000.
    run = simulate(model("dc/dt = 0.001\ndE/dt = I + (c - 2)*E\ndI/dt = E + (c - 2)*I", c=0, E=0, I=2), 2000)
    assert run.trough("I", between=(1, 2000)).value == pytest.approx(math.exp(-500), rel=1e-5, abs=0)
    assert run.final["I"] == pytest.approx(1, rel=1e-5)


def test_a_wave_that_could_only_grow_from_rounding_is_refused():
    saturating = SIR.replace("beta*S*I", "S*(1 - exp(-I))")
    with pytest.raises(SolverError, match="I falls below"):
        simulate(model(saturating, gamma=0.5, mu=0.0003, S=0.99, I=0.01, R=0), 20000)


def test_an_absent_infection_stays_absent():
    run = simulate(epidemic(mu=0.01, S=0.5, I=0, R=0.5), 1e6)
    assert not run["I"].any() and run.final["S"] == pytest.approx(1)


def test_a_stiff_system_with_states_of_very_different_size():
    robertson = "dx/dt = -0.04*x + 1e4*y*z\ndy/dt = 0.04*x - 1e4*y*z - 3e7*y^2\ndz/dt = 3e7*y^2"
    run = simulate(model(robertson, x=1, y=0, z=0), 1e11)
    # In the long run y = 4e-6 x, so x' = -4.8e-4 x^2.
    assert run.final["x"] == pytest.approx(1 / 4.8e7, rel=1e-4, abs=0)
    assert run.final["y"] == pytest.approx(4e-6 / 4.8e7, rel=1e-4, abs=0)
    assert run["y"].max() == pytest.approx(run.peak("y").value, rel=1e-3)


def test_a_state_fed_by_a_vanishing_difference_does_not_stall():
    sirs = "dS/dt = -0.1*S*(1000 - S - R)/1000 + 0.05*R\ndR/dt = 0.2*(1000 - S - R) - 0.05*R"
    assert simulate(model(sirs, S=900, R=0), 1e5).final["S"] == pytest.approx(1000)


def test_a_state_that_reaches_zero_in_finite_time():
    run = simulate(model("dS/dt = -sqrt(S)\ndR/dt = sqrt(S)", S=1, R=0), 10)
    assert run["S"] == pytest.approx(np.maximum(1 - run.t / 2, 0) ** 2, abs=1e-8)
    assert run.y.min() >= 0


def test_a_population_that_dies_out_under_standard_incidence():
    dying = "dS/dt = 0.1*S - S*I/(S + I)\ndI/dt = S*I/(S + I) - 0.5*I"
    run = simulate(model(dying, S=100, I=1), 5000)
    assert run.y.min() >= 0 and run.y[:, -1].max() < 1e-20


@pytest.mark.parametrize(
    ("rate", "total"),
    [
        ("exp(-((t - 7000)/0.001)^2)", 0.001 * math.sqrt(math.pi)),
        ("Max(0, 1 - 100*Abs(t - 1234.5))", 0.01),
        ("tanh(1000*(t - 5000)) - tanh(1000*(t - 5001))", 2),
        ("Max(0, sin(t/100) - 0.9999)", 16 * 200 * (math.sqrt(1 - 0.9999**2) - 0.9999 * math.acos(0.9999))),
    ],
)
def test_a_short_pulse_is_not_stepped_over(rate, total):
    assert simulate(model(f"dx/dt = {rate}", x=0), 10000).final["x"] == pytest.approx(total, rel=1e-6)


def test_transmission_that_resumes_after_the_latent_class_has_emptied():
    paused = "dE/dt = Max(0, t - 1000)*I - E\ndI/dt = -0.02*I"
    final = simulate(model(paused, E=1, I=1), 1100).final
    assert final["E"] == pytest.approx(math.exp(-22) * (100 / 0.98 - 1 / 0.98**2), rel=1e-6, abs=0)


def test_a_loose_run_is_scipys_and_its_error_shows():
    def by_hand(t, y):
        return [-0.5 * y[0] * y[1], 0.5 * y[0] * y[1] - 0.2 * y[1], 0.2 * y[1]]

    loose = simulate(epidemic(), 60, method="RK45", rtol=1e-3, atol=1e-6)
    tight = simulate(epidemic(), 60)
    assert loose.y[:, -1] == pytest.approx(solve_ivp(by_hand, (0, 60), [0.999, 0.001, 0]).y[:, -1], rel=1e-9)
    assert loose.error()["S"] == pytest.approx(abs(loose.final["S"] - tight.final["S"]), rel=1e-3)
    assert max(tight.error("Radau").values()) < 1e-8 < loose.error()["S"]


@pytest.mark.parametrize("method", ["LSODA", "BDF", "RK45"])
@pytest.mark.parametrize(
    ("rate", "message"),
    [("x^2", "x grows without bound"), ("1/(x - 1)", "undefined at t = 0"), ("log(x) - 1", "failed near")],
)
def test_a_failure_is_an_error(rate, message, method):
    with pytest.raises(SolverError, match=message):
        simulate(model(f"dx/dt = {rate}", x=1), 10, method=method, rtol=1e-5)


def test_a_stall_and_a_time_limit(monkeypatch):
    monkeypatch.setattr("epilib.analysis.simulation.integrator._STALL", 500)
    spinning = model("dx/dt = y\ndy/dt = -x", x=1, y=0)
    with pytest.raises(SolverError, match="stalled"):
        simulate(spinning, 1e12)
    with pytest.raises(LimitReached, match="time limit"):
        simulate(spinning, 100, timeout=0)


@pytest.mark.parametrize(
    "options",
    [{"until": 0}, {"until": math.inf}, {"method": "Euler"}, {"rtol": 0}, {"atol": -1}, {"times": [11]}],
)
def test_bad_options(options):
    with pytest.raises(ModelError):
        simulate(epidemic(), **{"until": 10} | options)


def test_missing_values():
    with pytest.raises(ModelError, match="initial"):
        simulate(parse(SIR), 1)
    with pytest.raises(ModelError, match="beta"):
        simulate(model(SIR, S=1, I=1, R=0), 1)
