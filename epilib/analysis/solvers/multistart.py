"""The equilibria on a face by Newton's method from many starts, for when exact elimination cannot finish."""

import numpy as np
import sympy as sp

from epilib.analysis.formulas.terms import split_terms
from epilib.analysis.solvers.newton import Balance
from epilib.analysis.structure.faces import Face
from epilib.model.model import Model

STARTS, ITERATIONS = 300, 80
#: The range of the logarithms by which a start's total differs from the model's, and a state from that total.
_TOTALS, _SHARES = (-10, 14), (-9, 0.5)
#: A root is isolated if no singular value of its slopes is smaller; two are the same if they are this close.
_SINGULAR, _SAME = 1e-7, 1e-5


def numeric_points(model: Model, face: Face, equations: list[sp.Expr]) -> tuple[list[list[float]], bool]:
    """The isolated positive roots that were found, and whether a root that is not isolated was met."""
    if not equations or not face:
        return ([[]] if not equations and not face else []), bool(face)
    balance = Balance([split_terms(f.replace(sp.log, _two_signs), model) for f in equations], face, ())
    scale = float(sp.Add(*model.initial.values())) or 1.0
    roots = balance.solve(scattered(scale, len(face), STARTS), np.zeros((0, STARTS)), ITERATIONS)
    logs = np.log(roots[:, np.isfinite(roots).all(axis=0)])
    if not logs.size or len(equations) < len(face):
        return [], bool(logs.size)
    none = np.zeros((0, logs.shape[1]))
    with np.errstate(all="ignore"):
        slopes = balance.slopes(logs, none, balance.residual(logs, none))
    isolated = np.linalg.svd(slopes, compute_uv=False)[:, -1] > _SINGULAR
    found: list[np.ndarray] = []
    for root in logs.T[isolated]:
        if not any(np.abs(root - other).max() < _SAME for other in found):
            found.append(root)
    return [np.exp(root).tolist() for root in found], bool((~isolated).any())


def _two_signs(argument: sp.Expr) -> sp.Expr:
    """The logarithm as a gain and a loss, so that r*S*log(K/S) can balance by itself."""
    return sp.log(1 + argument) - sp.log(1 + 1 / argument)


def scattered(scale: float, states: int, count: int) -> np.ndarray:
    """Columns of seeded starts. Every other one has a total near `scale`, and the rest have any."""
    draw = np.random.RandomState(0).uniform
    totals = draw(*_TOTALS, count) * (np.arange(count) % 2)
    return scale * np.exp(totals + draw(*_SHARES, (states, count)))
