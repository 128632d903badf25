"""Invasion numbers: R0 for the states that are absent from an equilibrium, taken at that equilibrium."""

from collections.abc import Mapping
from dataclasses import replace

import sympy as sp

from epilib.analysis.formulas.shorthand import tidy
from epilib.analysis.formulas.terms import undefined
from epilib.analysis.inequalities.decide import sign_of
from epilib.analysis.next_generation.infected_states import Network
from epilib.analysis.next_generation.r0 import (
    NextGeneration,
    Threshold,
    next_generation,
    strain,
    threshold_name,
)
from epilib.analysis.next_generation.spectral_radius import Linear, spectral_radius
from epilib.analysis.structure.faces import Face, absent
from epilib.errors import LimitReached, NotApplicable
from epilib.model.model import Model


def basic(model: Model) -> NextGeneration | None:
    """The model's next-generation matrix, if it has one."""
    try:
        return next_generation(model, timeout=None)
    except (NotApplicable, LimitReached):
        return None


def invaders(
    model: Model, face: Face, point: Mapping[sp.Symbol, sp.Expr] | None, known: NextGeneration | None
) -> list[tuple[Linear, Threshold]]:
    """Each irreducible block of absent states that can grow, with a split valid for all parameters."""
    network, zero = Network(model), tuple(absent(model, face))
    own = {t.states: t for t in known.thresholds} if known and known.state.face == face else {}
    found = []
    for states in (block.states for block in Linear.of(zero, zero, network.terms, ()).blocks()):
        if known and states in own and always_valid(block := known.linear.part(states), model):
            in_states = own[states].in_states
            same = point is None or in_states is None or _is_disease_free(point, known)
            found.append((block, own[states] if same else _threshold(model, block, point)))
            continue
        splits = (Linear.of(states, zero, network.terms, new) for new in network.splits(states))
        if split := next((s for s in splits if any(s.F.values()) and always_valid(s, model)), None):
            found.append((split, _threshold(model, split, point)))
    return found


def _is_disease_free(point: Mapping[sp.Symbol, sp.Expr], known: NextGeneration) -> bool:
    """In a closed population, a state that stands for itself has the size that R0 gives it."""
    sizes = known.at if known.state.family else {}
    return point == known.at or {x: f.xreplace(sizes) for x, f in point.items()} == known.at


def always_valid(block: Linear, model: Model) -> bool:
    return all(sign_of(formula, model) in (1, int(strict)) for formula, strict in block.requirements())


def _threshold(model: Model, block: Linear, point: Mapping[sp.Symbol, sp.Expr] | None) -> Threshold:
    radius = spectral_radius(block, model)
    formula = None if radius is None else tidy(radius.xreplace(point or {}), model)
    threshold = Threshold(
        threshold_name(model, formula, f"Rinv_{strain(block)}"), block.states, formula, radius
    )
    number = None if formula is None else sp.S(formula.xreplace(model.values))
    if number is None or not number.is_number or undefined(number) or not number.evalf().is_real:
        return threshold
    return replace(threshold, value=float(number))
