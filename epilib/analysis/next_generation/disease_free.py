"""The disease-free state at which R0 is taken."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational, symbols_in
from epilib.analysis.formulas.compiled import compile_expressions
from epilib.analysis.formulas.graphs import reachable
from epilib.analysis.formulas.specialised_models import (
    counters,
    degenerate_values,
    has_values,
    substituted,
    with_numbers,
    without_counting,
)
from epilib.analysis.formulas.terms import undefined
from epilib.analysis.inequalities.decide import admissible, satisfied, small_values
from epilib.analysis.next_generation.infected_states import Network
from epilib.analysis.points import Point, points_on
from epilib.analysis.solvers.symbolic_branches import Branch, closed_form, solve_face
from epilib.analysis.structure.conservation import sizes_of
from epilib.analysis.structure.counters import without_counters
from epilib.analysis.structure.faces import Face, faces
from epilib.analysis.structure.jacobian import jacobian
from epilib.errors import LimitReached, NotApplicable
from epilib.model.model import Model

#: How many seeded values show which of several states can be stable.
_TRIALS = 40


@dataclass(frozen=True)
class DiseaseFree:
    face: Face
    #: Every state's formula. One with none, as in a closed population of unnamed size, stands for itself.
    formula: dict[sp.Symbol, sp.Expr]
    #: What the states of a closed population are when everyone is susceptible.
    everyone: dict[sp.Symbol, sp.Expr]
    #: The state at the model's values, if it has them and the state exists there.
    numbers: dict[sp.Symbol, sp.Expr] | None
    notes: tuple[str, ...] = ()
    #: Whether it was picked from a whole family, as in a closed population.
    family: bool = False
    #: Whether another state with the same classes could as well be meant.
    ambiguous: bool = False


def _options(model: Model, infected: Face) -> list[tuple[Face, Branch | None]]:
    options: list[tuple[Face, Branch | None]] = []
    for face in reversed(faces(model, infected)):
        try:
            options += [(face, branch) for branch in reversed(solve_face(model, face).branches)]
        except (NotRational, LimitReached):
            options.append((face, None))
    return options


def balance(model: Model, infected: Face) -> dict[sp.Symbol, sp.Expr]:
    """A tie among the given values that closes a population, as a birth rate equal to the death rate does."""
    for face in faces(model, infected) if has_values(model) and not degenerate_values(model) else ():
        with suppress(NotRational, LimitReached):
            for f in solve_face(model, face).exceptions:
                p, value = sp.solve_linear(f, symbols=symbols_in([f])[:1])
                tied = p.is_Symbol and value.xreplace(model.values) == model.values[p]
                if tied and any(b.free for b in solve_face(substituted(model, {p: value}), face).branches):
                    return {p: value}
    return {}


def every_disease_free(network: Network, infected: Face) -> list[dict[sp.Symbol, sp.Expr]]:
    """The formulas of the isolated equilibria without infection."""
    options = _options(network.model, infected)
    return [_formula(network, face, branch) for face, branch in options if branch and not branch.free]


def disease_free(network: Network, infected: Face) -> DiseaseFree:
    """Among the equilibria without infection, the fullest that is stable while infection stays away."""
    model = network.model
    if (reduced := without_counters(model)) is not model and set(infected) <= set(reduced.states):
        return _with_counters(disease_free(Network(reduced), infected), model)
    options = _options(model, infected)
    if not options and (counting := [x for x in counters(model) if model.rhs[x] != 0]):
        state = disease_free(Network(without_counting(model)), infected)
        note = f"Nothing depends on {', '.join(map(str, counting))}, which may keep growing."
        return replace(state, notes=(note,))
    if not options:
        raise NotApplicable(
            f"the model has no disease-free equilibrium (with {', '.join(map(str, infected))} at 0), "
            "so it has no R0"
        )
    if families := [branch for _, branch in options if branch is not None and branch.free]:
        return _all_susceptible(network, infected, _before_infection(network, infected, families))
    if network.never_replenished and all(network.susceptible.isdisjoint(face) for face, _ in options):
        return _all_susceptible(network, infected, None)
    notes = (
        "There are several disease-free states; R0 is taken at the fullest that is stable without infection.",
    )
    states = [(face, _formula(network, face, branch)) for face, branch in options]
    if not has_values(model):
        stable = [s for s in states if len(states) == 1 or _may_be_stable(model, infected, *s)] or states
        face, formula = stable[0]
        branch = options[states.index(stable[0])][1]
        several = branch is None or branch.most > 1 or sum(other == face for other, _ in stable) > 1
        return DiseaseFree(face, formula, {}, None, notes[: len(options) - 1], ambiguous=several)
    if len(options) == 1 and (numbers := _evaluated(states[0][1], model.values)) is not None:
        return DiseaseFree(*states[0], {}, numbers)
    found = points_on(with_numbers(model), list(dict.fromkeys(face for face, _ in options)))
    ranked = sorted(
        found, key=lambda p: (_settled(network, infected, p), len(p.positive), sum(p.state.values()))
    )
    for point in reversed(ranked):
        for face, formula in states:
            numbers = point.exact or {x: sp.Float(value) for x, value in point.state.items()}
            at = _evaluated(formula, {**model.values, **numbers})
            if (
                face == point.positive
                and at
                and np.allclose([float(at[x]) for x in face], [point.state[x] for x in face], atol=0)
            ):
                return DiseaseFree(face, formula, {}, at, notes[: len(options) + len(ranked) - 2])
    return DiseaseFree(*states[0], {}, None, notes[: len(options) - 1])


def _with_counters(state: DiseaseFree, model: Model) -> DiseaseFree:
    """They have no part in R0, and stand at 0."""
    zeros = dict.fromkeys(model.states, sp.S.Zero)
    return replace(state, formula=zeros | state.formula, numbers=state.numbers and zeros | state.numbers)


def _formula(network: Network, face: Face, branch: Branch | None) -> dict[sp.Symbol, sp.Expr]:
    zeros = dict.fromkeys(network.model.states, sp.S.Zero)
    if branch is None or (short := closed_form(branch)) is None:
        return zeros | {x: x for x in face}
    return zeros | {x: branch.shorthand.spelled_out(value) for x, value in short.items()}


def _evaluated(formula: dict[sp.Symbol, sp.Expr], values: object) -> dict[sp.Symbol, sp.Expr] | None:
    numbers = {x: sp.S(f.xreplace(values)) for x, f in formula.items()}
    good = all(v.is_number and not undefined(v) and v.evalf(20).is_nonnegative for v in numbers.values())
    return numbers if good else None


def _may_be_stable(model: Model, infected: Face, face: Face, formula: dict[sp.Symbol, sp.Expr]) -> bool:
    """False if it exists at some seeded admissible values, and is unstable without infection at them all."""
    healthy = [k for k, x in enumerate(model.states) if x not in infected]
    block = jacobian(model, face).extract(healthy, healthy).xreplace(formula)
    if not healthy or any(f.has(*model.states) for f in formula.values()) or undefined(block):
        return True
    numbers = compile_expressions([*(formula[x] for x in face), *block], model.parameters)
    growth = []
    for values in small_values(model.parameters, _TRIALS):
        state, entries = np.split(numbers(*map(float, values.values())), [len(face)])
        if (state > 0).all() and np.isfinite(entries).all() and satisfied(admissible(model), values):
            growth.append(np.linalg.eigvals(entries.reshape(block.shape)).real.max())
    return not growth or min(growth) < 0


def _settled(network: Network, infected: Face, point: Point) -> bool:
    model = with_numbers(network.model)
    healthy = [k for k, x in enumerate(model.states) if x not in infected]
    if not healthy:
        return True
    block = jacobian(model, point.positive).extract(healthy, healthy)
    numbers = compile_expressions(list(block), model.states)(*point.state.values()).reshape(block.shape)
    return bool(np.isfinite(numbers).all() and np.linalg.eigvals(numbers).real.max() < 0)


def _before_infection(network: Network, infected: Face, families: list[Branch]) -> Branch:
    """The fullest family, but without the classes that only infection fills, as far as it can do without."""
    recovered = reachable(infected, network.progression) - network.susceptible
    wanted = set(families[0].face) - recovered
    options = [family for family in families if wanted <= set(family.face)]
    return min(options, key=lambda family: len(family.face))


def _all_susceptible(network: Network, infected: Face, fullest: Branch | None) -> DiseaseFree:
    """Of a family of disease-free states, the one in which each population's whole total is susceptible."""
    model = network.model
    downstream = reachable(infected, network.progression)

    def unfitness(x: sp.Symbol) -> tuple[bool, bool, bool, int]:
        return x not in network.susceptible, x in downstream, x not in free, model.states.index(x)

    free, formula = (fullest.free, _formula(network, fullest.face, fullest)) if fullest else ((), {})
    note = "Of the family of disease-free states, R0 is taken with everybody susceptible."
    if network.susceptible and all(formula.get(x, 0) == 0 for x in network.susceptible):
        # Vaccination leaves nobody to infect in the end, so what matters is the threshold at the start.
        free = tuple(x for x in model.states if x in network.susceptible and x not in infected)
        formula = {x: x if x in free else sp.S.Zero for x in model.states}
        note = "No equilibrium has anybody susceptible; R0 is taken at the start, with everybody susceptible."
    groups = [[x for x in group if x in free] for group in network.populations]
    # One state of each population takes up its total; the others that infection never feeds keep their size.
    takers = {
        min(some, key=unfitness): group
        for some, group in zip(groups, network.populations, strict=True)
        if some
    }
    others = [x for x in free if x not in takers]
    kept = [x for x in others if x in network.susceptible and x not in downstream]
    everyone = {x: size for x, size in zip(kept, sizes_of(model, kept), strict=True) if size is not None}
    emptied = {x: sp.S.Zero for x in others if x not in kept or everyone.get(x) == 0}
    formula = {x: f.xreplace(emptied) for x, f in formula.items()}
    if any(map(undefined, formula.values())):
        raise NotApplicable("no disease-free state was found in which everybody is susceptible")
    sizes = sizes_of(model, [sp.Add(*group) for group in takers.values()])
    for (x, group), total in zip(takers.items(), sizes, strict=True):
        if total is not None:
            solved, value = sp.solve_linear(sp.Add(*(formula[y] for y in group)), total, symbols=[x])
            everyone |= {x: value.xreplace(everyone)} if solved == x else {}
    numbers = _evaluated({x: f.xreplace(everyone) for x, f in formula.items()}, model.values)
    face = tuple(x for x, f in formula.items() if f != 0)
    # A size such as N or 1 belongs in a formula, and one such as 1000 is only a value.
    general = {x: size for x, size in everyone.items() if size.free_symbols or size == 1}
    formula = {x: f.xreplace(general) for x, f in formula.items()}
    return DiseaseFree(face, formula, everyone, numbers, (note,), family=True)
