"""Group a derivative into terms such as 3 - a - b - c with abc = 1, as papers do."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import sympy as sp

from epilib.analysis.algebra.polynomials import Ratio
from epilib.analysis.deadline import check_time
from epilib.analysis.global_certificate import Mean
from epilib.analysis.global_stability.point import Point
from epilib.analysis.global_stability.terms import powers

MOST_CYCLES, LONGEST_CYCLE = 60, 12

Cycle = tuple[sp.Expr, ...]


def grouped(point: Point, flows: Mapping[sp.Expr, Ratio]) -> list[Mean] | None:
    """The sum of flow*(ratio - 1), where each ratio is a monomial over its value at rest.

    The flows balance: weighted by them, the monomials' exponents add up to 0. Cycles are taken out for as
    long as what is left is plainly positive, and the rest is one mean with unequal weights.
    """
    left, means = dict(flows), []
    cycles = _cycles(list(left))
    while cycles := [cycle for cycle in cycles if all(m in left for m in cycle)]:
        taken = next(_extractions(point, left, cycles), None)
        if taken is None:
            break
        cycle, amount, left = taken
        means.append(Mean(amount, _ratios(point, cycle), (sp.S.One,) * len(cycle)))
    if left:
        weights = [point.plain(flow) for flow in left.values()]
        if None in weights:
            return None
        means.append(Mean(sp.S.One, _ratios(point, tuple(left)), tuple(weights)))
    return sorted(means, key=lambda mean: len(mean.ratios))


def _ratios(point: Point, monomials: Cycle) -> tuple[sp.Expr, ...]:
    return tuple(over_rest(point, monomial) for monomial in monomials)


def over_rest(point: Point, monomial: sp.Expr) -> sp.Expr:
    return sp.Mul(*(base**k * point.at_rest(base) ** -k for base, k in powers(monomial).items()))


def _extractions(
    point: Point, left: Mapping[sp.Expr, Ratio], cycles: Sequence[Cycle]
) -> Iterator[tuple[Cycle, sp.Expr, dict[sp.Expr, Ratio]]]:
    """Each cycle that can take all of its least flow. Those with a monomial of their own come first."""
    uses = {m: sum(m in cycle for cycle in cycles) for m in left}
    for cycle in sorted(cycles, key=lambda c: (min(uses[m] for m in c) > 1, len(c))):
        least = min((left[m] for m in cycle), key=point.exact)
        rest = {m: flow - least if m in cycle else flow for m, flow in left.items()}
        rest = {m: flow for m, flow in rest.items() if m not in cycle or not point.is_zero(flow)}
        forced = any(uses[m] == 1 and m not in rest for m in cycle)
        if all(point.is_nonnegative(rest[m]) for m in cycle if m in rest) and (forced or len(cycle) == 2):
            if (amount := point.plain(least)) is not None:
                yield cycle, amount, rest


def _cycles(monomials: Sequence[sp.Expr]) -> list[Cycle]:
    """Sets of monomials whose product is 1, each in an order in which one cancels part of the last."""
    exponents = [powers(monomial) for monomial in monomials]
    found: dict[frozenset[int], list[int]] = {}
    visited: set[frozenset[int]] = set()

    def extend(path: list[int], total: dict[sp.Expr, int]) -> None:
        if frozenset(path) in visited or len(found) >= MOST_CYCLES or len(path) > LONGEST_CYCLE:
            return
        visited.add(frozenset(path))
        check_time()
        if not total:
            found[frozenset(path)] = path
            return
        options = (
            [
                k
                for k in range(path[0] + 1, len(monomials))
                if k not in path and exponents[k].get(b, 0) * n < 0
            ]
            for b, n in total.items()
        )
        for k in min(options, key=len):
            sums = {b: total.get(b, 0) + exponents[k].get(b, 0) for b in {**total, **exponents[k]}}
            extend([*path, k], {b: n for b, n in sums.items() if n})

    for first in range(len(monomials)):
        extend([first], exponents[first])
    least = [path for key, path in found.items() if not any(other < key for other in found)]
    return [tuple(monomials[k] for k in path) for path in least]
