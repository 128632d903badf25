"""The equilibria on a face by Newton's method from many starts, for when exact elimination cannot finish."""

import numpy as np
import sympy as sp

from epilib.analysis.formulas.terms import split_terms
from epilib.analysis.solvers.newton import Balance
from epilib.analysis.structure.faces import Face
from epilib.model.model import Model

STARTS = 300


def numeric_points(model: Model, face: Face, equations: list[sp.Expr]) -> tuple[list[list[float]], bool]:
    """The isolated positive roots that were found, and whether a root that is not isolated was met."""
    if not equations or not face:
        return ([[]] if not equations and not face else []), bool(face)
    balance = Balance([split_terms(f.replace(sp.log, _two_signs), model) for f in equations], face, ())
    roots = balance.solve(np.exp(_starts(model, face)), np.zeros((0, STARTS)), 80)
    logs = np.log(roots[:, np.isfinite(roots).all(axis=0)])
    if not logs.size or len(equations) < len(face):
        return [], bool(logs.size)
    none = np.zeros((0, logs.shape[1]))
    with np.errstate(all="ignore"):
        slopes = balance.slopes(logs, none, balance.residual(logs, none))
    isolated = np.linalg.svd(slopes, compute_uv=False)[:, -1] > 1e-7
    found: list[np.ndarray] = []
    for root in logs.T[isolated]:
        if not any(np.abs(root - other).max() < 1e-5 for other in found):
            found.append(root)
    return [np.exp(root).tolist() for root in found], bool((~isolated).any())


def _two_signs(argument: sp.Expr) -> sp.Expr:
    """The logarithm as a gain and a loss, so that r*S*log(K/S) can balance by itself."""
    return sp.log(1 + argument) - sp.log(1 + 1 / argument)


def _starts(model: Model, face: Face) -> np.ndarray:
    random = np.random.RandomState(0)
    size = float(sp.Add(*model.initial.values())) or 1.0
    scales = np.log(size) + random.uniform(-10, 14, STARTS) * (np.arange(STARTS) % 2)
    return scales + random.uniform(-9, 0.5, (len(face), STARTS))
