"""Weighted sums of states that never change, as the total of a closed population does."""

import random
from dataclasses import dataclass, replace

import flint
import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.formulas.specialised_models import rate_parameters
from epilib.analysis.formulas.terms import split_terms
from epilib.analysis.inequalities.decide import identical
from epilib.model.model import Model


@dataclass(frozen=True)
class Total:
    """`formula` is conserved. `size` is the parameter that stands for it, its initial value, or None."""

    formula: sp.Expr
    size: sp.Expr | None


def totals(model: Model) -> list[Total]:
    """A basis of the conserved sums with constant weights."""
    sums = [sp.Add(*(w * x for w, x in zip(row, model.states, strict=True))) for row in _weights(model)]
    return [Total(formula, size_of(model, formula)) for formula in sums]


def size_of(model: Model, total: sp.Expr) -> sp.Expr | None:
    """The N of beta*S*I/N when that is a parameter meant as this total, else the initial total."""
    start = total.xreplace(model.initial) if model.initial else None
    members = total.free_symbols
    own, foreign = _contacts(model, members), _contacts(model, set(model.states) - members)
    foreign = [t for t in foreign if not t.free_symbols.intersection(model.states) <= members]
    names = [p for p in _size_names(model) if start is None or model.values.get(p, start) == start]
    labels = {x.name[1:] for x in members} - {""}
    labelled = [p for p in names if p.name[1:] in labels]
    if foreign and len(labelled) == 1:
        return labelled[0]
    for p in names:
        # Without a value to go by, a name that two populations share is the size of neither.
        vouched = start is not None and p in model.values
        if own and all(_divides(p, t) for t in own) and (vouched or not any(_divides(p, t) for t in foreign)):
            return p
    unvalued = [
        p for p in names if p not in rate_parameters(model) and (start is None or p not in model.values)
    ]
    return unvalued[0] if len(unvalued) == 1 and own and not foreign else start


def in_proportions(model: Model) -> Model:
    """With each initial total that is nearly 1, as s = 1 and i = 0.0001 give, made exactly 1."""
    initial = dict(model.initial)
    for total in totals(model) if initial and max(initial.values()) <= 1 else ():
        if total.size is not None and total.size.is_Rational and abs(total.size - 1) <= sp.Rational(1, 50):
            initial |= {x: model.initial[x] / total.size for x in total.formula.free_symbols}
    return model if initial == model.initial else replace(model, initial=initial)


def named_sizes(model: Model) -> dict[sp.Symbol, sp.Rational]:
    """The initial totals that parameters stand for by their values, give or take the first few cases."""
    names = [p for p in _size_names(model) if p in model.values]
    if not names or not model.initial or not (found := totals(model)):
        return {}
    sizes = [t.size for t in found if t.size is not None and t.size.is_Rational]
    near = [(p, size) for p in names for size in sizes if abs(model.values[p] - size) <= size // 50]
    closest = sorted(near, key=lambda pair: -abs(model.values[pair[0]] - pair[1]))
    return {p: size for p, size in closest if all(t.size != p for t in found)}


def _size_names(model: Model) -> list[sp.Symbol]:
    """The parameters that may name a size: they divide a contact, or the equations do not use them."""
    contacts, used = _contacts(model, set(model.states)), rate_parameters(model)
    return [p for p in model.parameters if p not in used or any(_divides(p, t) for t in contacts)]


def _contacts(model: Model, states: set[sp.Symbol]) -> list[sp.Expr]:
    terms = [t for x, f in model.rhs.items() if x in states for t in split_terms(f, model)]
    return [t for t in terms if len(t.free_symbols.intersection(model.states)) > 1]


def _divides(parameter: sp.Symbol, term: sp.Expr) -> bool:
    return term.as_powers_dict().get(parameter) == -1


def _weights(model: Model) -> list[list[sp.Rational]]:
    """Guess the weights from the right-hand sides at random points, then prove each."""
    rhs, size = list(model.rhs.values()), len(model.states)
    opaque = [a for f in rhs for a in f.atoms(sp.Function, sp.Pow) if not (a.is_Pow and a.exp.is_Integer)]
    draw = random.Random(0).randint
    rows = []
    for _ in range(size + 2):
        values = {x: sp.Integer(draw(2, 10**6)) for x in [*symbols_in(rhs), *sorted(set(opaque), key=str)]}
        row = [f.xreplace(values) for f in rhs]
        if all(v.is_Rational for v in row):
            rows.append([flint.fmpq(v.p, v.q) for v in row])
    if not rows:
        return []
    kernel, nullity = flint.fmpq_mat(rows).numer_denom()[0].nullspace()
    basis = sp.Matrix(nullity, size, lambda i, j: int(kernel[j, i])).rref()[0].tolist()
    return [w for w in basis if identical(sp.Add(*(c * f for c, f in zip(w, rhs, strict=True))), sp.S.Zero)]
