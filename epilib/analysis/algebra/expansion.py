"""A polynomial as a SymPy sum of monomials: the one that SymPy would build, in a fraction of the time."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cmp_to_key, lru_cache
from typing import Any

import sympy as sp


def expansion(poly: Any, names: Sequence[sp.Expr]) -> sp.Expr:
    """The sum of the terms, with a name for each variable."""
    terms = [(int(c), [(v, int(k)) for v, k in enumerate(powers) if k]) for powers, c in poly.terms()]
    powers = {(v, k): _power(names[v], k) for v, k in {pair for _, pairs in terms for pair in pairs}}
    bases = [names[v] for v in {v for v, _ in powers}]
    if len(set(bases)) < len(bases) or not all(x.is_Symbol for x in bases):
        return sp.Add(*(sp.Mul(c, *map(powers.__getitem__, pairs)) for c, pairs in terms))
    # Powers of different symbols never merge, so all that `Mul` would do is to sort them.
    order = sorted(powers, key=lambda pair: _in_sympys_order(powers[pair]))
    place, factors = {pair: k for k, pair in enumerate(order)}, [powers[pair] for pair in order]
    rows = [(c, sorted(map(place.__getitem__, pairs))) for c, pairs in terms]
    # `Add` sorts its terms again, which is quick if they are nearly in order.
    rows.sort(key=lambda row: (len(row[1]) + (row[0] != 1), row[0] == 1, row))
    return sp.Add(*(_monomial(c, [factors[k] for k in places]) for c, places in rows))


@lru_cache(maxsize=4096)
def _compared(a: sp.Expr, b: sp.Expr) -> int:
    return a.compare(b)


_in_sympys_order = cmp_to_key(_compared)


def _power(name: sp.Expr, exponent: int) -> sp.Expr:
    return name if exponent == 1 else sp.Pow(name, exponent)


def _monomial(coefficient: int, factors: list[sp.Expr]) -> sp.Expr:
    return sp.Mul._from_args(factors if coefficient == 1 else [sp.Integer(coefficient), *factors], True)
