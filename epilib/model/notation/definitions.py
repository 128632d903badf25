"""Definitions, given in any order, are put in order and written out."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import sympy as sp

from epilib.model.source.document import at, fail
from epilib.model.source.size_limits import Size, measure, substitute


def in_order(
    formulas: Mapping[sp.Symbol, sp.Expr], places: Mapping[sp.Symbol, object]
) -> dict[sp.Symbol, sp.Expr]:
    """The formulas, each after those that it uses and otherwise as they were given."""
    ordered: dict[sp.Symbol, sp.Expr] = {}
    for first in formulas:
        path = {first: None}
        while path:
            name = next(reversed(path))
            waiting = [x for x in formulas[name].free_symbols if x in formulas and x not in ordered]
            if not waiting:
                ordered[name] = formulas[path.popitem()[0]]
            elif (needed := min(waiting, key=str)) in path:
                circle = [x.name for x in (*list(path)[list(path).index(needed) :], needed)]
                cause = f"{needed} is defined in terms of itself ({' -> '.join(circle[:20])})"
                fail(
                    places.get(needed),
                    f"{cause}; break the circular definition, or write d{needed}/dt for a state",
                )
            else:
                path[needed] = None
    return ordered


def written_out(
    formulas: Mapping[sp.Symbol, sp.Expr], places: Mapping[sp.Symbol, object], sizes: dict[sp.Expr, Size]
) -> dict[sp.Symbol, sp.Expr]:
    """What each name stands for, within the limits on size."""
    done: dict[sp.Symbol, sp.Expr] = {}
    for name, formula in in_order(formulas, places).items():
        with at(places.get(name), name.name):
            done[name] = substitute(formula, done)
            measure(done[name], sizes)
    return done


def reached(formulas: Iterable[sp.Expr], definitions: Mapping[sp.Symbol, sp.Expr]) -> set[sp.Symbol]:
    """The names that the formulas use, directly or through ordered definitions."""
    names: set[sp.Symbol] = set().union(*(formula.free_symbols for formula in formulas))
    for name in reversed(list(definitions)):
        if name in names:
            names |= definitions[name].free_symbols
    return names
