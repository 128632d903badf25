"""Gathers the public names, which `epilib` hands out on first use."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from epilib.analysis.bifurcation.diagram import bifurcation as bifurcation
from epilib.analysis.bifurcation.direction import bifurcation_direction as bifurcation_direction
from epilib.analysis.bifurcation.regime_map import regime_map as regime_map
from epilib.analysis.equilibria.symbolic import equilibria as equilibria
from epilib.analysis.global_stability import global_stability as global_stability
from epilib.analysis.next_generation.critical_value import critical_value as critical_value
from epilib.analysis.next_generation.r0 import next_generation as next_generation
from epilib.analysis.next_generation.sensitivity import sensitivity as sensitivity
from epilib.analysis.points import points as points
from epilib.analysis.proof_checker.verify import verify as verify
from epilib.analysis.routh.table import routh as routh
from epilib.analysis.setting import setting_for, without_counters
from epilib.analysis.simulation.run import simulate as simulate
from epilib.analysis.stability.verdict import stability as stability
from epilib.analysis.structure.jacobian import characteristic as characteristic
from epilib.analysis.structure.jacobian import jacobian as jacobian
from epilib.audit.check import check as check
from epilib.course.answers import check_answer as check_answer
from epilib.display import colour as colour
from epilib.display import diagram as diagram
from epilib.display import explore as explore
from epilib.display import figure as figure
from epilib.display import parameter_table as parameter_table
from epilib.display import plot as plot
from epilib.display import show as show
from epilib.display import table as table
from epilib.errors import ModelError
from epilib.model import Model as Model
from epilib.model import load as load
from epilib.model import parse as parse

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _of_a_model(function: _Function) -> _Function:
    """The commands take a paper's name where these take a model, so that is an easy slip."""

    @wraps(function)
    def checked(model: Model, *arguments: Any, **options: Any) -> Any:
        if not isinstance(model, Model):
            raise ModelError(
                f"{function.__name__} takes a model, not {type(model).__name__}; "
                "make one with epilib.load or epilib.parse"
            )
        return function(model, *arguments, **options)

    # Pickle finds a function by this, and must find the same one.
    checked.__module__ = "epilib"
    return cast(_Function, checked)


def _without_counters(function: _Function) -> _Function:
    """For an analysis at the model's values."""

    @wraps(function)
    def reduced(model: Model, *arguments: Any, **options: Any) -> Any:
        return function(without_counters(model), *arguments, **options)

    return cast(_Function, reduced)


def _in_its_setting(function: _Function) -> _Function:
    """For an analysis for all parameters, which takes the same premises as a claim."""

    @wraps(function)
    def settled(model: Model, *arguments: Any, **options: Any) -> Any:
        setting = setting_for(model, options.get("when", ()))
        if "when" in options:
            options["when"] = setting.when
        return function(setting.model, *arguments, **options)

    return cast(_Function, settled)


bifurcation = _of_a_model(_without_counters(bifurcation))
bifurcation_direction = _of_a_model(_without_counters(bifurcation_direction))
characteristic = _of_a_model(characteristic)
check = _of_a_model(check)
colour = _of_a_model(colour)
critical_value = _of_a_model(critical_value)
diagram = _of_a_model(diagram)
equilibria = _of_a_model(_in_its_setting(equilibria))
explore = _of_a_model(explore)
global_stability = _of_a_model(global_stability)
jacobian = _of_a_model(jacobian)
next_generation = _of_a_model(next_generation)
parameter_table = _of_a_model(parameter_table)
points = _of_a_model(_without_counters(points))
regime_map = _of_a_model(_without_counters(regime_map))
sensitivity = _of_a_model(sensitivity)
simulate = _of_a_model(simulate)
stability = _of_a_model(_in_its_setting(stability))
verify = _of_a_model(verify)
