"""Dengue over 400,000 days, beside `solve_ivp` with the equations written by hand."""

from collections.abc import Iterator

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.agreement import require
from benchmarks.measure import Work, measure
from benchmarks.table import Row, beside
from epilib.analysis.simulation.run import simulate
from epilib.model import load

TIMES = np.linspace(0, 400_000, 501)


def ours() -> Work:
    model = load("dengue")

    def work() -> np.ndarray:
        run = simulate(model, TIMES[-1])
        return run.y[:, np.isin(run.t, TIMES)]

    return work


def peer(rtol: float, with_jacobian: bool, method: str = "LSODA") -> Work:
    model = load("dengue")
    names = model.symbols("Ah Av mu_h mu_v u b beta_h beta_v gamma_h Nh")
    Ah, Av, mu_h, mu_v, u, b, beta_h, beta_v, gamma_h, Nh = (float(model.values[p]) for p in names)
    to_host, to_vector, death = b * beta_h / Nh, b * beta_v / Nh, mu_v + u
    start = [float(model.initial[x]) for x in model.states]

    def rates(t: float, y: np.ndarray) -> list[float]:
        Sh, Ih, Rh, Sv, Iv = y.tolist()
        hosts, vectors = to_host * Sh * Iv, to_vector * Sv * Ih
        return [
            Ah - hosts - mu_h * Sh,
            hosts - (mu_h + gamma_h) * Ih,
            gamma_h * Ih - mu_h * Rh,
            Av - vectors - death * Sv,
            vectors - death * Iv,
        ]

    def jacobian(t: float, y: np.ndarray) -> list[list[float]]:
        Sh, Ih, _, Sv, Iv = y.tolist()
        return [
            [-to_host * Iv - mu_h, 0, 0, 0, -to_host * Sh],
            [to_host * Iv, -mu_h - gamma_h, 0, 0, to_host * Sh],
            [0, gamma_h, -mu_h, 0, 0],
            [0, -to_vector * Sv, 0, -to_vector * Ih - death, 0],
            [0, to_vector * Sv, 0, to_vector * Ih, -death],
        ]

    options = {"t_eval": TIMES, "rtol": rtol, "atol": 1e-20, "jac": jacobian if with_jacobian else None}
    return lambda: solve_ivp(rates, (0, TIMES[-1]), start, method, **options).y


def rows(limit: float) -> Iterator[Row]:
    reference = peer(1e-13, True, "Radau")()
    mine = measure(ours)
    theirs = min((measure(peer, 1e-10, given) for given in (True, False)), key=lambda m: m.seconds)
    errors = [np.abs(side.answer / reference - 1).max() for side in (mine, theirs)]
    require(max(errors) < min(1e-6, 3 * min(errors)), f"the dengue runs have errors of {errors}")
    job = f"**dengue, 400,000 days** (relative errors {errors[0]:.0e} and {errors[1]:.0e})"
    yield beside(job, mine, theirs)
