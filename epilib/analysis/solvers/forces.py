"""The forces of infection, found from the shape of the rates. Given them, the equations are linear.

A force is any rate per head that depends on the states, so a saturating rate of treatment is one too.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from itertools import count
from typing import TypeAlias

import sympy as sp

from epilib.analysis.formulas.shorthand import model_names, size
from epilib.analysis.formulas.terms import is_negative, split_terms, undefined, zeroed
from epilib.analysis.structure.faces import Face, absent
from epilib.model.model import Model

#: A state, or ONE for the terms that no state multiplies.
Source: TypeAlias = sp.Expr
ONE = sp.S.One
Terms = list[sp.Expr]

_INFECTION_STEMS, _OTHER_STEMS = ("lambda", "chi", "zeta"), ("phi", "psi", "upsilon")


@dataclass(frozen=True, eq=False)
class LinearForm:
    """The equations of a face. That of a state x is the sum of each `rows[x][source]` times its source."""

    model: Model
    face: Face
    #: Each force, in the states and the parameters.
    forces: dict[sp.Symbol, sp.Expr]
    #: In the forces and the parameters.
    rows: dict[sp.Symbol, dict[Source, sp.Expr]]


def linear_form(model: Model, face: Face, own_names: bool = True) -> LinearForm | None:
    """None when the face has no force, or an absent state has a rate there.

    With `own_names`, a force that is a multiple of one of the model's definitions becomes that definition.
    """
    zero = absent(model, face)
    rates = {x: zeroed(f, zero) for x, f in model.rhs.items()}
    if any(map(undefined, rates.values())) or any(rates[x] != 0 for x in zero):
        return None
    # SymPy would multiply -(1 - p) out, and then not know it again.
    shares = {1 - p: sp.Dummy() for p in model.fractions}
    rows, per_head = _sorted_terms({x: _terms(rates[x], model, shares) for x in face})
    own = _definitions(model, face, shares) if own_names else {}
    found: list[Terms] = []
    uses = []
    for (state, source), terms in sorted(per_head.items(), key=lambda item: _length(item[1])):
        if _in_terms_of(found, terms, face)[1]:
            found.append(_normalised(terms, own, face))
        multiples, rest = _in_terms_of(found, terms, face)
        if rest:
            return None
        uses += [(state, source, k, multiple) for k, multiple in multiples]
    if not found:
        return None
    order = list(dict.fromkeys(k for x in face for state, _, k, _ in uses if state == x))
    names = dict(zip(order, _names(model, face, [found[k] for k in order], own), strict=True))
    for state, source, k, multiple in uses:
        rows[state][source].append(multiple * names[k])
    back = {name: share for share, name in shares.items()}
    forces = {name: _collected(found[k]).xreplace(back) for k, name in names.items()}
    summed = {x: {y: sp.Add(*terms).xreplace(back) for y, terms in rows[x].items()} for x in face}
    return LinearForm(model, face, forces, summed)


def _terms(formula: sp.Expr, model: Model, shares: dict[sp.Expr, sp.Symbol]) -> Terms:
    return [term.xreplace(shares) for term in sorted(split_terms(formula, model), key=sp.default_sort_key)]


def _length(terms: Terms) -> tuple[int, int]:
    return len(terms), sum(size(term.as_coeff_Mul()[1]) for term in terms)


def _sorted_terms(
    rates: dict[sp.Symbol, Terms],
) -> tuple[dict[sp.Symbol, dict[Source, Terms]], dict[tuple[sp.Symbol, Source], Terms]]:
    """Each term over its source: those that are then constant by row, and the others by state and source."""
    terms = [(x, term) for x, row in rates.items() for term in row]
    states = tuple(rates)
    losses: dict[sp.Expr, list[tuple[sp.Symbol, sp.Expr]]] = defaultdict(list)
    for x, term in terms:
        if is_negative(term) and x in _sources(term, states) and (term / x).has(*states):
            losses[_shape(term / x, states)].append((x, -term))
    rows: dict[sp.Symbol, dict[Source, Terms]] = {x: defaultdict(list) for x in rates}
    per_head: dict[tuple[sp.Symbol, Source], Terms] = defaultdict(list)
    for x, term in terms:
        source = _source(x, term, states, losses)
        if (term / source).has(*states):
            per_head[x, source].append(term / source)
        else:
            rows[x][source].append(term / source)
    return rows, per_head


def _shape(term: sp.Expr, states: Face) -> sp.Expr:
    """The factors that depend on the states."""
    return sp.Mul(*(f for f in sp.Mul.make_args(term) if not f.free_symbols.isdisjoint(states)))


def _sources(term: sp.Expr, states: Face) -> list[sp.Symbol]:
    powers = (f.as_base_exp() for f in sp.Mul.make_args(term))
    return [base for base, power in powers if base in states and power.is_Integer and power > 0]


def _source(
    state: sp.Symbol,
    term: sp.Expr,
    states: Face,
    losses: dict[sp.Expr, list[tuple[sp.Symbol, sp.Expr]]],
) -> Source:
    """The state that the term flows out of."""
    shape, candidates = _shape(term, states), _sources(term, states)
    if not is_negative(term):
        # In force*(N - I), the gain is the force times a number of people.
        wholes = (term * x / loss for x, loss in losses.get(shape, ()) if x == state)
        if any(whole == 1 or whole.is_Symbol for whole in wholes):
            return ONE
    if shape in states or not candidates:
        return candidates[0] if candidates else ONE
    if is_negative(term) and state in candidates:
        return state

    def likeness(source: sp.Symbol) -> int:
        known = losses.get(shape / source, ())
        shared = [len(set(loss.args) & set(term.args)) for x, loss in known if x == source]
        return max(shared, default=0 if known else -1)

    # With nothing to go by, the susceptibles are likely to come first.
    return max(sorted(candidates, key=states.index), key=likeness)


def _in_terms_of(forces: list[Terms], terms: Terms, face: Face) -> tuple[list[tuple[int, sp.Expr]], Terms]:
    """The multiples of each force that the terms hold, and the terms that are left."""
    rest, shares = list(terms), []
    for k, force in sorted(enumerate(forces), key=lambda item: -len(item[1])):
        for term in terms:
            if term not in rest or (share := term / force[0]).has(*face):
                continue
            parts = {share * part for part in force}
            if parts <= set(rest):
                rest = [t for t in rest if t not in parts]
                shares.append((k, share))
    return shares, rest


def _definitions(model: Model, face: Face, shares: dict[sp.Expr, sp.Symbol]) -> dict[sp.Symbol, Terms]:
    """The terms of each definition that may be a force on this face."""
    formulas = {name: zeroed(model.write_out(name), absent(model, face)) for name in model.definitions}
    return {
        name: _terms(f, model, shares) for name, f in formulas.items() if f.has(*face) and not undefined(f)
    }


def _normalised(terms: Terms, own: dict[sp.Symbol, Terms], face: Face) -> Terms:
    """The model's own definition if it is a multiple of the terms, and else the terms as a gain."""
    for name, force in own.items():
        # A population's size is no force, though a death rate may be a multiple of it.
        is_total = all(term in face for term in force)
        if not is_total and len(force) == len(terms) and not _in_terms_of([force], terms, face)[1]:
            return own[name]
    return [-term for term in terms] if is_negative(min(terms, key=size)) else terms


def _names(model: Model, face: Face, forces: list[Terms], own: dict[sp.Symbol, Terms]) -> list[sp.Symbol]:
    """The model's own name for each, or else lambda for infection and phi for any other rate."""
    taken = {x.name.rstrip("0123456789").split("_")[0] for x in model_names(model)}
    names = {k: name for name, terms in own.items() for k, force in enumerate(forces) if force == terms}
    infecting = {k: all(_sources(term, face) for term in force) for k, force in enumerate(forces)}
    for kind, stems in ((True, _INFECTION_STEMS), (False, _OTHER_STEMS)):
        unnamed = [k for k in infecting if k not in names and infecting[k] == kind]
        stem = next(s for n in count(1) for s in (letter * n for letter in stems) if s not in taken)
        taken.add(stem)
        for number, k in enumerate(unnamed, 1):
            names[k] = sp.Symbol(stem if len(unnamed) == 1 else f"{stem}_{number}")
    return [names[k] for k in range(len(forces))]


def _collected(terms: Terms) -> sp.Expr:
    """The sum, with the factors that every term has taken out."""
    shared = set.intersection(*(set(sp.Mul.make_args(term)) for term in terms))
    rest = (sp.Mul(*(f for f in sp.Mul.make_args(term) if f not in shared)) for term in terms)
    return sp.Mul(*shared, sp.Add(*rest))
