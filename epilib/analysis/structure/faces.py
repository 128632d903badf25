"""The faces of the nonnegative orthant that can carry an equilibrium, found from the signs of the terms."""

from collections.abc import Collection, Iterable, Iterator

import sympy as sp

from epilib.analysis.deadline import check_time
from epilib.analysis.formulas.terms import evidently_positive, needs, split_terms, undefined, zeroed
from epilib.analysis.inequalities.systems import Relation
from epilib.errors import ModelError
from epilib.model.model import Model

#: The states that are positive, in the model's order.
Face = tuple[sp.Symbol, ...]
_Term = tuple[int | None, list[frozenset[sp.Symbol]]]


def face_of(model: Model, positive: str | Iterable[str | sp.Symbol]) -> Face:
    """The face with these states positive, however their names are given, or that of an equilibrium."""
    names = getattr(positive, "positive", positive)
    if not isinstance(names, Iterable):
        raise ModelError(f'name the states that are positive, as in "{model.states[0]}", not {positive!r}')
    names = names.replace(",", " ").split() if isinstance(names, str) else names
    counters = {x.name for x in model.set_aside}
    chosen = {x if x in model.states else model.scope.state(str(x)) for x in names if str(x) not in counters}
    return tuple(x for x in model.states if x in chosen)


def absent(model: Model, face: Face) -> list[sp.Symbol]:
    return [x for x in model.states if x not in face]


def face_equations(model: Model, face: Face) -> list[sp.Expr] | None:
    """The right-hand sides that do not vanish by themselves on a face; None if one is undefined there."""
    zero = absent(model, face)
    equations = [zeroed(f, zero) for f in model.rhs.values()]
    return None if any(map(undefined, equations)) else [f for f in equations if f != 0]


def at_rest(model: Model, face: Face) -> list[Relation]:
    """That the positive states of a face are an equilibrium."""
    equations = face_equations(model, face)
    return [(f, (0,)) for f in ([sp.S.One] if equations is None else equations)]


def faces(model: Model, zero: Collection[sp.Symbol] = ()) -> list[Face]:
    """Smallest first. A face is ruled out when some equation has live terms of only one sign on it."""
    states = dict.fromkeys(model.states)
    terms = [
        [(_sign(term, model), needs(term, states)) for term in split_terms(f, model)]
        for f in model.rhs.values()
    ]

    def extend(known: dict[sp.Symbol, bool]) -> Iterator[Face]:
        check_time()
        if any(_one_sided(equation, known) for equation in terms):
            return
        state = next((x for x in order if x not in known), None)
        if state is None:
            yield tuple(x for x in model.states if known[x])
            return
        for positive in (False, True):
            yield from extend({**known, state: positive})

    order = _connected_order(model)
    found = extend(dict.fromkeys(zero, False))
    return sorted(found, key=lambda face: (len(face), [model.states.index(x) for x in face]))


def _connected_order(model: Model) -> list[sp.Symbol]:
    """The states of short equations first, so that a contradiction shows early."""
    uses = [(x, f.free_symbols) for x, f in model.rhs.items()]
    groups = [[x, *(y for y in model.states if y in used)] for x, used in uses]
    return list(dict.fromkeys(x for group in sorted(groups, key=len) for x in group))


def _sign(term: sp.Expr, model: Model) -> int | None:
    return next((side for side in (1, -1) if evidently_positive(side * term, model)), None)


def _one_sided(equation: list[_Term], known: dict[sp.Symbol, bool]) -> bool:
    possible, live = set(), False
    for side, groups in equation:
        if all(any(known.get(x, True) for x in group) for group in groups):
            possible.add(side)
            live = live or all(any(known.get(x, False) for x in group) for group in groups)
    return live and possible in ({1}, {-1})
