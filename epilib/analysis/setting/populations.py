"""Sums of states that need a size although the equations do not conserve them."""

from __future__ import annotations

import sympy as sp

from epilib.analysis.formulas.graphs import reachable
from epilib.analysis.formulas.terms import zeroed
from epilib.analysis.inequalities.decide import identical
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


def kept_at_initial_size(model: Model) -> list[sp.Expr]:
    """The open populations that keep the size which they start with."""
    if not model.initial:
        return []
    sizes = read_sizes(model, [sp.Add(*group) for group in Network(model).populations])
    return [s.total for s in sizes if s.value is not None and is_kept(model, s.total, s.value)]
