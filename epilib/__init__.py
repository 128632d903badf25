"""Check the equilibria, R0, stability theorems and simulations of compartmental epidemic models.

The names here are the whole public interface. They load on first use, so that `epilib --help` need not
wait for SymPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from epilib.errors import EpilibError, LimitReached, ModelError, NotApplicable, SolverError

# ruff: noqa: F403, F405
if TYPE_CHECKING:
    from epilib.api import *

__all__ = [
    "EpilibError",
    "LimitReached",
    "Model",
    "ModelError",
    "NotApplicable",
    "SolverError",
    "bifurcation",
    "bifurcation_direction",
    "characteristic",
    "check",
    "check_answer",
    "colour",
    "critical_value",
    "diagram",
    "equilibria",
    "explore",
    "figure",
    "global_stability",
    "jacobian",
    "load",
    "next_generation",
    "parameter_table",
    "parse",
    "plot",
    "points",
    "regime_map",
    "routh",
    "sensitivity",
    "show",
    "simulate",
    "stability",
    "table",
    "verify",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'epilib' has no attribute {name!r}")
    return getattr(import_module("epilib.api"), name)


def __dir__() -> list[str]:
    return __all__
