"""The flows between compartments, read from the equations."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from epilib.analysis.formulas.terms import evidently_positive, is_negative, split_terms
from epilib.model.model import Model


@dataclass(frozen=True)
class Flow:
    """A rate that leaves `source` and enters `target`. None is the world outside.

    `by` is the compartment that produces an inflow and loses nothing by it, as in shedding.
    """

    source: sp.Symbol | None
    target: sp.Symbol | None
    rate: sp.Expr
    by: sp.Symbol | None = None


def flows(model: Model) -> tuple[Flow, ...]:
    """One flow for each pair of ends. A state's inflows less its outflows are its right-hand side.

    Definitions and factors like (1 - S/K) stay whole, unless opening one shows where a term comes from.
    """
    equations, factors = _name_room_factors(model)
    found = _match(equations, model)
    openings = [
        {name: formula} for name, formula in (*factors.items(), *reversed([*model.definitions.items()]))
    ]
    for opening in (*openings, {name: model.write_out(name) for name in model.definitions}):
        opened = [f.xreplace(opening) for f in equations]
        if opened != equations and _unexplained(trial := _match(opened, model)) < _unexplained(found):
            equations, found = opened, trial
    rates: dict[tuple[sp.Symbol | None, ...], list[sp.Expr]] = {}
    for flow in found:
        rate = flow.rate.xreplace(factors)
        others = rate.free_symbols.intersection(model.states) - {flow.target}
        by = others.pop() if flow.source is None and len(others) == 1 else None
        rates.setdefault((flow.source, flow.target, by), []).append(rate)
    place = {x: k for k, x in enumerate((None, *model.states))}
    return tuple(
        Flow(source, target, _total(rates[source, target, by]), by)
        for source, target, by in sorted(rates, key=lambda ends: [place[x] for x in ends])
    )


def _unexplained(found: list[Flow]) -> int:
    return sum(flow.source is None for flow in found)


def _total(rates: list[sp.Expr]) -> sp.Expr:
    """The sum, with the factors that every term has taken out."""
    shared = set.intersection(*(set(sp.Mul.make_args(rate)) for rate in rates))
    rest = (sp.Mul(*(f for f in sp.Mul.make_args(rate) if f not in shared)) for rate in rates)
    return sp.Mul(*shared, sp.Add(*rest))


def _name_room_factors(model: Model) -> tuple[list[sp.Expr], dict[sp.Symbol, sp.Expr]]:
    """The equations with a name for each factor like (1 - x) or (N - I), which is what is left of a whole."""
    names: dict[sp.Expr, sp.Symbol] = {}

    def varies(part: sp.Expr) -> bool:
        return not model.write_out(part).free_symbols.isdisjoint(model.states)

    def is_room(factor: sp.Expr) -> bool:
        return (
            factor.is_Add
            and sum(not is_negative(term) for term in factor.args) == 1
            and all(is_negative(term) == varies(term) for term in factor.args)
        )

    def named(term: sp.Expr) -> sp.Expr:
        factors = sp.Mul.make_args(term)
        if sum(map(varies, factors)) < 2:
            return term
        return sp.Mul(*(names.setdefault(f, sp.Dummy()) if is_room(f) else f for f in factors))

    equations = [sp.Add(*map(named, sp.Add.make_args(f))) for f in model.equations]
    return equations, {name: factor for factor, name in names.items()}


def _match(equations: list[sp.Expr], model: Model) -> list[Flow]:
    """Pair each loss with the gains that are all of it, or else shares of it."""
    shares = set().union(*(p.free_symbols for p in model.fractions))
    gains: dict[sp.Expr, list[tuple[sp.Symbol, sp.Expr]]] = {}
    losses = []

    def core(term: sp.Expr) -> sp.Expr:
        return sp.Mul(*(f for f in sp.Mul.make_args(term) if not f.free_symbols <= shares))

    for state, equation in zip(model.states, equations, strict=True):
        for term in sorted(split_terms(equation, model), key=sp.default_sort_key):
            if is_negative(term):
                losses.append((state, -term))
            else:
                gains.setdefault(core(term), []).append((state, term))
    # Where two compartments lose the same term, the one that it is proportional to has first call.
    losses.sort(key=lambda loss: not loss[1].has(loss[0]))
    found, unmatched = [], []
    for source, rate in losses:
        offers = gains.get(core(rate), [])
        if equal := next((offer for offer in offers if offer[1] == rate), None):
            offers.remove(equal)
            found.append(Flow(source, equal[0], rate))
        else:
            unmatched.append((source, rate))
    for source, rate in unmatched:
        offers = gains.get(core(rate), [])
        branches, left = _branches(rate, [offer for offer in offers if offer[0] != source], model)
        for target, share in branches:
            offers.remove((target, share))
            found.append(Flow(source, target, share))
        if left != 0:
            found.append(Flow(source, None, left * rate))
    return found + [Flow(None, target, rate) for offers in gains.values() for target, rate in offers]


def _branches(
    rate: sp.Expr, offers: list[tuple[sp.Symbol, sp.Expr]], model: Model
) -> tuple[list[tuple[sp.Symbol, sp.Expr]], sp.Expr]:
    """The gains that together are no more than the rate, and the share of it that they leave."""
    for chosen in (offers, *([offer] for offer in offers)):
        left = sp.factor(1 - sp.Add(*(gain / rate for _, gain in chosen)))
        # SymPy factors 1 - p as -(p - 1).
        coefficient, factors = left.as_coeff_mul()
        flipped = [-f if f + 1 in model.fractions else f for f in factors]
        sign = (-1) ** sum(f != g for f, g in zip(factors, flipped, strict=True))
        left = sp.Mul(sign * coefficient, *flipped)
        if left == 0 or evidently_positive(left, model):
            return chosen, left
    return [], sp.S.One
