"""The smokers audit: every verdict, and the counterexamples again without the engine."""

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp
from verdicts import assert_verdicts, audit_of

EXPECTED = {
    "holds": """
        routh-b1 routh-c1 E0 E1 E2 E3 jacobian theorem-2-stable theorem-2-unstable E0-lambda1 E0-lambda2
        E0-lambda3 E0-lambda4 E0-lambda5 r0 E0-threshold E1-jacobian E1-lambda1 E1-lambda2 E1-a1 E1-a2 E1-a3
        E1-exists E2-jacobian E2-lambda E2-a1 E3-jacobian E3-a1 E3-a5 four-equilibria routh-d1
        quitting-wins
    """,
    "fails": """
        constant-population region E0-jacobian theorem-3 E1-p-restated cubic-conditions theorem-4 E2-a2 E2-a3
        E2-a4 quartic-conditions E2-exists theorem-5 E3-a2 E3-a3 E3-a4 quintic-conditions transmission-wins
    """,
    "undecided": "quintic-last-condition E3-exists persistence",
}

STATES = sp.symbols("p s1 s2 s3 q")
SMALL = {"beta": (4, 12, 54), "gamma3": 1, "delta": 1}
CYCLING = {"beta": (14, 98, 168), "gamma3": 11, "delta": 13}


def rates(state, beta, gamma3, delta):
    """The equations with b, gamma1, gamma2 and every mu + d equal to 1, so that the total stays at 1."""
    p, s1, s2, s3, q = state
    return [
        1 - beta[0] * p * s1 + delta * q - p,
        s1 * (beta[0] * p - beta[1] * s2 - 2),
        s2 * (beta[1] * s1 - beta[2] * s3 - 2),
        s3 * (beta[2] * s2 - gamma3 - 1),
        s1 + s2 + gamma3 * s3 - (delta + 1) * q,
    ]


def test_every_verdict():
    assert_verdicts(audit_of("smokers"), **EXPECTED)


@pytest.mark.parametrize(
    ("values", "shares", "unstable_roots"),
    [(SMALL, (3, 2, 0, 0, 1), 1), (SMALL, (12, 3, 1, 0, 2), 1), (CYCLING, (9, 2, 1, 1, 1), 2)],
    ids=["theorem-3", "theorem-4", "theorem-5"],
)
def test_counterexample_is_an_unstable_equilibrium(values, shares, unstable_roots):
    point = {x: sp.Rational(share, sum(shares)) for x, share in zip(STATES, shares, strict=True)}
    field = sp.Matrix(rates(STATES, **values))
    assert field.subs(point).is_zero_matrix
    roots = np.linalg.eigvals(np.array(field.jacobian(STATES).subs(point), dtype=float))
    assert (roots.real > 1e-3).sum() == unstable_roots


def test_the_cycle_lasts_with_the_population_at_one():
    start = np.array([8.5, 2.5, 1, 1, 1]) / 14
    times = np.linspace(195, 200, 500)
    run = solve_ivp(lambda _, y: rates(y, **CYCLING), (0, 200), start, "LSODA", times, rtol=1e-8, atol=1e-11)
    assert np.ptp(run.y[3]) > 0.02
    assert run.y.sum(axis=0) == pytest.approx(1)


def test_every_counterexample_to_the_paper_keeps_its_population_at_one():
    b, mu, *deaths = sp.symbols("b mu d1:6")
    at_a_point = [
        v
        for v in audit_of("smokers")
        if v.verdict == "fails"
        and v.claim.reading != "unreadable"
        and v.claim.kind in ("stable", "unstable", "exists", "coefficient", "matrix")
    ]
    assert len(at_a_point) == 8
    for v in at_a_point:
        values = {**v.claim.parts.get("set", {}), **v.witness.parameters}
        assert all(values[b] == values[mu] + values[d] for d in deaths), v.id
        if v.witness.state:
            assert float(sum(v.witness.state.values())) == pytest.approx(1), v.id


def test_transmission_can_exceed_quitting_while_smoking_dies_out():
    field = sp.Matrix(rates(STATES, beta=(1.5, 1, 1), gamma3=1, delta=1))
    smoke_free = dict(zip(STATES, (1, 0, 0, 0, 0), strict=True))
    roots = np.linalg.eigvals(np.array(field.jacobian(STATES).subs(smoke_free), dtype=float))
    assert roots.real.max() == pytest.approx(-0.5)
