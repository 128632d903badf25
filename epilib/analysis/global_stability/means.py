"""Group a derivative into terms such as 3 - a - b - c with abc = 1, as papers do."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from epilib.analysis.algebra.polynomials import Ratio
from epilib.analysis.deadline import check_time
from epilib.analysis.global_certificate import Mean
from epilib.analysis.global_stability.point import Point
from epilib.analysis.global_stability.terms import powers

#: With more paths or cycles than this, one mean with unequal weights is the shorter proof.
MOST_PATHS = 16


@dataclass(frozen=True)
class _Path:
    """Monomials that carry the same flow."""

    monomials: tuple[sp.Expr, ...]
    flow: sp.Expr

    @property
    def exponents(self) -> dict[sp.Expr, int]:
        return powers(sp.Mul(*self.monomials))


def grouped(point: Point, flows: Mapping[sp.Expr, Ratio]) -> list[Mean] | None:
    """The sum of flow*(ratio - 1), where each ratio is a monomial over its value at rest.

    The flows balance: weighted by them, the exponents of each variable add up to 0. So paths that have the
    variable above the line are joined to those that have it below, until each is a cycle, with product 1.
    """
    shown = {monomial: point.plain(flow) for monomial, flow in flows.items()}
    paths = [_Path((monomial,), flow) for monomial, flow in shown.items() if flow is not None]
    if len(paths) < len(flows):
        return None
    whole = Mean(sp.S.One, tuple(over_rest(point, m) for m in shown), tuple(path.flow for path in paths))
    if not all(point.is_strict(path.flow) for path in paths):
        return [whole]
    while bases := list(dict.fromkeys(base for path in paths for base in path.exponents)):
        check_time()
        above, below = min((_sides(paths, base) for base in bases), key=lambda s: len(s[0]) * len(s[1]))
        if not above or not below or len(paths) > max(MOST_PATHS, len(flows)):
            return [whole]
        paths = [p for p in paths if p not in above and p not in below] + _joined(point, above, below)
    return sorted((_mean(point, path) for path in paths), key=lambda mean: len(mean.ratios))


def _sides(paths: list[_Path], base: sp.Expr) -> tuple[dict[_Path, int], dict[_Path, int]]:
    exponents = {path: path.exponents.get(base, 0) for path in paths}
    return {p: k for p, k in exponents.items() if k > 0}, {p: -k for p, k in exponents.items() if k < 0}


def _joined(point: Point, above: dict[_Path, int], below: dict[_Path, int]) -> list[_Path]:
    """Each flow is shared out in proportion to the flows on the other side."""
    fewer, more = sorted((above, below), key=len)
    total = sp.Add(*(k * path.flow for path, k in fewer.items()))
    joined = []
    for first, j in fewer.items():
        for second, k in more.items():
            flow = _cancelled(point, first.flow * second.flow / total)
            joined.append(_Path(first.monomials * k + second.monomials * j, flow))
    return joined


def _cancelled(point: Point, flow: sp.Expr) -> sp.Expr:
    if not any(f.is_Pow and f.exp < 0 and f.base.is_Add for f in sp.Mul.make_args(flow)):
        return flow
    shorter = point.plain(point.value(flow), thorough=False)
    return flow if shorter is None else min(flow, shorter, key=sp.count_ops)


def _mean(point: Point, cycle: _Path) -> Mean:
    counts = Counter(cycle.monomials)
    return Mean(
        cycle.flow, tuple(over_rest(point, m) for m in counts), tuple(map(sp.Integer, counts.values()))
    )


def over_rest(point: Point, monomial: sp.Expr) -> sp.Expr:
    return sp.Mul(*(base**k * point.at_rest(base) ** -k for base, k in powers(monomial).items()))
