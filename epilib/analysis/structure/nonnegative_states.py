"""Whether the equations keep every state from going negative."""

import sympy as sp

from epilib.analysis.deadline import time_limit
from epilib.analysis.formulas.specialised_models import has_values, with_numbers
from epilib.analysis.formulas.terms import evidently_positive, split_terms, undefined, zeroed
from epilib.analysis.inequalities.decide import Answer, admissible, solve
from epilib.errors import LimitReached
from epilib.model.model import Model


def can_go_negative(model: Model, state: sp.Symbol) -> Answer:
    """Whether the state's derivative can be negative when the state is 0 and the others are positive."""
    rate = zeroed(model.rhs[state], [state])
    if undefined(rate):
        return Answer()
    if all(evidently_positive(term, model) for term in split_terms(rate, model)):
        return Answer(impossible=True)
    return solve([*admissible(model), (rate, (-1,))])


def leaks(model: Model, timeout: float | None = 5) -> dict[sp.Symbol, sp.Expr]:
    """The states that are shown to be able to go negative, each with its derivative at 0."""
    given = with_numbers(model) if has_values(model) else model
    found = {}
    with time_limit(timeout):
        for state in model.states:
            try:
                if can_go_negative(given, state).example is not None:
                    found[state] = zeroed(model.rhs[state], [state])
            except LimitReached:
                continue
    return found
