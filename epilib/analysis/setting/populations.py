"""Sums of states that need a size although the equations do not conserve them."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from epilib.analysis.formulas.graphs import reachable
from epilib.analysis.formulas.terms import zeroed
from epilib.analysis.inequalities.decide import identical, sign_of
from epilib.analysis.next_generation.infected_states import Network
from epilib.analysis.next_generation.r0 import infected_states
from epilib.analysis.structure.conservation import conserved_sums, rate_of
from epilib.analysis.structure.sizes import read_sizes
from epilib.model.model import Model


def closed_before_infection(model: Model) -> list[sp.Expr]:
    """The sums that stay as they start until there is infection, as S + I does in SIR written without R.

    Where a population has several such classes of susceptibles, each but the first is listed by itself too.
    """
    network = Network(model)
    infected, conserved = infected_states(network), conserved_sums(model)
    after = reachable(infected, network.progression)

    def waits(total: sp.Expr) -> bool:
        return identical(zeroed(rate_of(model, total), infected), sp.S.Zero)

    found = []
    for group in network.populations:
        total = sp.Add(*group)
        susceptible = [x for x in group if x in network.susceptible and x not in after]
        if not susceptible or not (waits(total) or network.never_replenished):
            continue
        if not any(other.has(*susceptible) for other in conserved):
            found.append(total)
        found += [x for x in susceptible if waits(x)][1:]
    return found


def is_kept(model: Model, total: sp.Expr, size: sp.Expr) -> bool:
    """Whether a total that has this size keeps it, as N does under births mu*N and deaths at the rate mu."""
    state = next(x for x in model.states if total.has(x))
    there = {state: state + (size - total) / total.coeff(state)}
    return identical(rate_of(model, total).xreplace(there), sp.S.Zero)


def may_be_left(model: Model, total: sp.Expr, size: sp.Expr, zero: Sequence[sp.Symbol] = ()) -> bool:
    """Whether a total that is kept is not shown to draw in the solutions beside it, with these states at 0.

    In proportions with deaths from disease, the equations have equilibria and eigenvalues off the total.
    """
    rate = rate_of(model, total)
    if identical(rate, sp.S.Zero) or not is_kept(model, total, size):
        return False
    return sign_of(zeroed(sp.cancel(rate / (size - total)), zero), model) != 1


def kept_at_initial_size(model: Model) -> list[sp.Expr]:
    """The open populations that keep the size which they start with, as under births mu*N.

    A start at a formula, such as Lambda/mu, is one run's choice and not a constant population.
    """
    if not model.initial:
        return []
    sizes = read_sizes(model, [sp.Add(*group) for group in Network(model).populations])
    return [
        s.total for s in sizes if s.value is not None and s.value.is_Atom and is_kept(model, s.total, s.value)
    ]
