"""Functions built from x - x* - x* ln(x/x*), from squares and from absent states, by a linear program.

The derivative is a sum of monomials that vanishes to second order at the equilibrium. If every monomial but
the constant has a coefficient of at most 0, the inequality of the means shows that it is never positive.
That is linear in the weights (Li, Xiao, Zhang and Yang, 2012). Two kinds of term may be added first: a + b -
2m where ab = m^2, which is a square, and multiples of a denominator less its own expansion, which are 0.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

import sympy as sp

from epilib.analysis.algebra.polynomials import Ratio
from epilib.analysis.global_certificate import Fall, Mean, Part
from epilib.analysis.global_stability.linear_program import Column, weights
from epilib.analysis.global_stability.means import grouped, over_rest
from epilib.analysis.global_stability.point import Point
from epilib.analysis.global_stability.terms import Terms, denominators, powers

#: With more monomials, looking for squares among them costs more than it is likely to give.
MOST_PAIRED = 90

#: A monomial, and two more of which it is the geometric mean.
Pair = tuple[sp.Expr, sp.Expr, sp.Expr]


def volterra_functions(
    point: Point, rates: Mapping[sp.Symbol, Terms], squares: bool
) -> Iterator[tuple[tuple[Part, ...], Fall]]:
    """For the equations x' = rates[x], which depend on no other variable."""
    algebra = point.algebra
    parts = [Part("linear" if x in point.absent else "volterra", x, sp.S.One) for x in rates]
    # The first part has the weight 1, so it should be one that any function needs.
    parts.sort(key=lambda part: part.kind == "linear" or (squares and not _self_limiting(part, rates)))
    if squares:
        parts += [Part("square", x, sp.S.One) for x in rates if x not in point.absent]
    columns = [
        Column(algebra.product(slope(point, part), rates[part.form]), cost=float(part.kind == "square"))
        for part in parts
    ]
    found = _decomposed(point, columns, squares)
    if found is None:
        return
    amounts, fall = found
    chosen = [Part(parts[j].kind, parts[j].form, amount) for j, amount in sorted(amounts.items())]
    if {part.form for part in chosen} == set(rates):
        yield tuple(sorted(chosen, key=lambda part: list(rates).index(part.form))), fall


def _self_limiting(part: Part, rates: Mapping[sp.Symbol, Terms]) -> bool:
    """Whether the state multiplies by itself, as the infected do. Nothing but a logarithm keeps it from 0."""
    return any(powers(m).get(part.form, 0) > 1 for m in rates[part.form]) or all(
        m.has(part.form) for m in rates[part.form]
    )


def slope(point: Point, part: Part) -> Terms:
    """The derivative of a part by its form, without its weight."""
    rest = point.at_rest(part.form)
    shapes = {"volterra": 1 - rest / part.form, "square": part.form - rest, "linear": sp.S.One}
    return point.algebra.terms(shapes[part.kind])


def as_means(point: Point, derivative: Terms) -> Fall | None:
    """Minus the derivative of a given function, by the same program."""
    for squares in (False, True):
        if found := _decomposed(point, [Column(derivative)], squares):
            return found[1]
    return None


def _size(point: Point, monomial: sp.Expr) -> Ratio:
    """Its value at rest, leaving out the absent states."""
    present = (point.at_rest(base) ** k for base, k in powers(monomial).items() if base not in point.absent)
    return point.ring.ratio(sp.Mul(*present))


def _vanishes_at_rest(point: Point, monomial: sp.Expr) -> bool:
    return any(base in point.absent for base in powers(monomial))


def _decomposed(
    point: Point, columns: Sequence[Column], squares: bool
) -> tuple[dict[int, sp.Expr], Fall] | None:
    """Positive weights for some of the columns, and minus their weighted sum."""
    algebra = point.algebra
    zeros = _zeros(point, columns, thorough=squares)
    pairs = _pairs(point, [*columns, *zeros]) if squares else []
    if any(point.at_rest(d) == 0 for d in denominators(m for column in columns for m in column.terms)):
        return None
    every = [*columns, *zeros, *(Column(_square(point, pair), cost=1.0) for pair in pairs)]
    found = weights(point, every, lambda monomial: point.estimate(_size(point, monomial)))
    if found is None:
        return None
    amounts = {j: point.positive(w) for j, w in found.items() if j < len(columns)}
    if None in amounts.values():
        return None
    total = algebra.combined((w, every[j].terms) for j, w in found.items())
    total = {m: c for m, c in total.items() if not point.is_zero(c)}
    flows = {m: -c * _size(point, m) for m, c in total.items() if m != 1 and not _vanishes_at_rest(point, m)}
    if not point.is_zero(sum(flows.values(), -total.get(sp.S.One, algebra.zero))):
        return None
    means = grouped(point, flows)
    losses = {m: point.plain(-c) for m, c in total.items() if _vanishes_at_rest(point, m)}
    first = len(columns) + len(zeros)
    paired = {pairs[j - first]: point.plain(w) for j, w in found.items() if j >= first}
    if means is None or None in losses.values() or None in paired.values():
        return None
    for (centre, a, b), amount in paired.items():
        ratios = (over_rest(point, a / centre), over_rest(point, b / centre))
        means.append(Mean(amount * centre, ratios, (sp.S.One, sp.S.One)))
    return amounts, Fall(means=tuple(means), losses=tuple(c * m for m, c in losses.items()))


def _zeros(point: Point, columns: Sequence[Column], thorough: bool) -> list[Column]:
    """(D expanded - D)*(m - m at rest) for each denominator D. It is 0, and of second order."""
    algebra, found = point.algebra, []
    monomials = list(dict.fromkeys(m for column in columns for m in column.terms))
    for d in denominators(monomials):
        if point.at_rest(d) == 0:
            continue
        nothing = {**algebra.terms(d), d: -algebra.one}
        others = [m for m in monomials if thorough and powers(m).get(d, 0) < 0]
        for m in dict.fromkeys([1 / d, *others]):
            change = {m: algebra.one} | ({} if _vanishes_at_rest(point, m) else {sp.S.One: -_size(point, m)})
            found.append(Column(algebra.product(nothing, change), cost=float(m != 1 / d), free=True))
    return found


def _pairs(point: Point, columns: Sequence[Column]) -> list[Pair]:
    """Only a monomial that may have a positive coefficient is worth being the middle of a square."""
    monomials = list(dict.fromkeys([sp.S.One, *(m for column in columns for m in column.terms)]))
    if len(monomials) > MOST_PAIRED:
        return []
    bases = list(dict.fromkeys(base for m in monomials for base in powers(m)))
    exponents = {m: tuple(powers(m).get(base, 0) for base in bases) for m in monomials}
    gains = (m for column in columns for m, c in column.terms.items() if column.free or point.exact(c) > 0)
    doubled = {tuple(2 * k for k in exponents[m]): m for m in gains if m != 1}
    found = []
    for a, b in combinations(monomials, 2):
        centre = doubled.get(tuple(j + k for j, k in zip(exponents[a], exponents[b], strict=True)))
        if centre is not None and not _vanishes_at_rest(point, a / centre):
            found.append((centre, a, b))
    return found


def _square(point: Point, pair: Pair) -> Terms:
    """m*(r + 1/r - 2), where r is a/m over its value at rest."""
    centre, a, b = pair
    one, size = point.algebra.one, _size(point, a / centre)
    return {a: one / size, b: size, centre: -one - one}
