"""The second check for each kind of claim."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import flint

from epilib.audit.second_check import algebra, equilibria, quoted, reproduction, runs, theorems, threshold
from epilib.audit.second_check.scene import Scene
from epilib.audit.second_check.trial import Objection, SecondCheck, disagreement, untried
from epilib.audit.second_check.values import PRECISION, NoValue, Unsure

if TYPE_CHECKING:
    from epilib.audit.verdict import Verdict


def _entries(scene: Scene) -> SecondCheck:
    return algebra.jacobian_entries(scene) if scene.main == "jacobian" else reproduction.entries(scene)


CHECKS: dict[str, Callable[[Scene], SecondCheck]] = {
    "equilibrium": equilibria.equilibrium,
    "component": algebra.same_formula,
    "exists": equilibria.exists,
    "at_most_equilibria": equilibria.at_most_equilibria,
    "r0": reproduction.r0,
    "sensitivity": threshold.sensitivity,
    "bifurcation": threshold.bifurcation,
    "force_polynomial": algebra.force_polynomial,
    "equation": algebra.equation,
    "identity": algebra.same_formula,
    "matrix": _entries,
    "entry": _entries,
    "polynomial": algebra.polynomial,
    "coefficient": algebra.coefficient,
    "eigenvalue": algebra.eigenvalue,
    "routh": algebra.routh,
    "hurwitz": algebra.hurwitz,
    "conditions": algebra.conditions,
    "implies": algebra.implies,
    "stable": theorems.local_stability,
    "unstable": theorems.local_stability,
    "globally_stable": theorems.globally_stable,
    "lyapunov": theorems.lyapunov,
    "invariant": theorems.invariant,
    "constant": theorems.constant,
    "value": quoted.value,
    "satisfied": quoted.satisfied,
    "reaches": runs.reaches,
    "stays": runs.extremes,
    "peak": runs.extremes,
    "trough": runs.extremes,
    "trend": runs.trend,
}


def second_check(verdict: Verdict) -> SecondCheck:
    """Try the verdict again. One that is undecided says nothing that could be tried."""
    if verdict.verdict == "undecided":
        return SecondCheck()
    if verdict.claim.kind not in CHECKS:
        return untried("does not cover this kind of claim")
    try:
        with flint.ctx.workprec(PRECISION):
            return CHECKS[verdict.claim.kind](Scene(verdict))
    except Objection as objection:
        return disagreement(str(objection))
    except (NoValue, Unsure, OverflowError):
        return untried("could not evaluate the claim")


def conflict(verdict: Verdict) -> str | None:
    """A sentence on how the second check disagrees with the verdict, or None if it does not."""
    return second_check(verdict).conflict
