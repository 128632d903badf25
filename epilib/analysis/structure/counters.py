"""Counters, such as deaths and doses so far, are set aside: they would keep any other state from resting."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.formulas.specialised_models import counters, unclamped
from epilib.analysis.formulas.terms import evidently_positive, split_terms
from epilib.analysis.structure.conservation import conserved_sums
from epilib.model.model import Model


def without_counters(model: Model) -> Model:
    """A counter that completes a closed population, as R does in SIR, stays: it rests when the others do."""
    candidates = [x for x in counters(model) if _never_falls(unclamped(model), x)]
    if not candidates or len(candidates) == len(model.states):
        return model
    stated = symbols_in(total.lhs for total in model.totals)
    closed = _closed(model).difference(candidates)
    aside: list[sp.Symbol] = []
    for x in reversed(candidates):
        if x not in stated and closed <= _closed(_without(model, [x, *aside])):
            aside.insert(0, x)
    return _without(model, aside) if aside else model


def _never_falls(model: Model, state: sp.Symbol) -> bool:
    terms = split_terms(model.rhs[state], model)
    if all(evidently_positive(term, model) for term in terms):
        return True
    # A copy of another state's flow, such as beta*(N - I)*I, is positive wherever the model has a meaning.
    others = (set(split_terms(f, model)) for x, f in model.rhs.items() if x != state)
    return any(side <= flows for flows in others for side in (set(terms), {-term for term in terms}))


def _closed(model: Model) -> set[sp.Symbol]:
    return set(symbols_in(conserved_sums(model)))


def _without(model: Model, aside: Collection[sp.Symbol]) -> Model:
    kept = tuple(x for x in model.states if x not in aside)
    definitions = {x: f for x, f in model.definitions.items() if not model.write_out(x).has(*aside)}
    lost = [x for x in model.definitions if x not in definitions]
    written = dict(zip(model.states, model.equations, strict=True))
    starts = {x: model.initial[x] for x in aside if model.initial}
    return replace(
        model,
        states=kept,
        equations=tuple(model.rhs[x] if written[x].has(*lost) else written[x] for x in kept),
        definitions=definitions,
        initial={x: value for x, value in model.initial.items() if x in kept},
        derived={x: f.xreplace(starts) for x, f in model.derived.items() if x not in aside},
        infected=model.infected and tuple(x for x in model.infected if x in kept),
        new_infections=model.new_infections and {x: f for x, f in model.new_infections.items() if x in kept},
        set_aside=(*model.set_aside, *aside),
    )
