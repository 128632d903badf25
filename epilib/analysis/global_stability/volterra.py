"""Functions built from x - x* - x* ln(x/x*), from squares and from absent states, by a linear program.

The derivative is a sum of monomials that vanishes to second order at the equilibrium. If every monomial but
the constant has a coefficient of at most 0, the inequality of the means shows that it is never positive.
That is linear in the weights (Li, Xiao, Zhang and Yang, 2012). Two kinds of term may be added first: a + b -
2m where ab = m^2, which is a square, and multiples of a denominator less its own expansion, which are 0.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product

import sympy as sp

from epilib.analysis.algebra.polynomials import Ratio
from epilib.analysis.global_certificate import Fall, Mean, Part, Square
from epilib.analysis.global_stability.linear_program import Column, weights
from epilib.analysis.global_stability.means import grouped, over_rest
from epilib.analysis.global_stability.point import Point
from epilib.analysis.global_stability.terms import Terms, denominators, powers

#: With more monomials, looking for squares among them costs more than it is likely to give.
MOST_PAIRED = 90
#: Where rates divide by a total that has not settled, these functions exist only for the smallest systems.
MOST_UNDER_A_TOTAL = 2


@dataclass(frozen=True)
class _Addend:
    """A term that is never negative, with the coefficient 1, and the same multiplied out."""

    term: Mean | Square
    expanded: Terms


def volterra_functions(
    point: Point, rates: Mapping[sp.Symbol, Terms], squares: bool
) -> Iterator[tuple[tuple[Part, ...], Fall]]:
    """For the equations x' = rates[x], which depend on no other variable."""
    below = (base for rate in rates.values() for m in rate for base, k in powers(m).items() if k < 0)
    if len(rates) > MOST_UNDER_A_TOTAL and any(
        base in point.sums or base in point.sums.values() for base in below
    ):
        return
    for parts in _choices(point, rates, squares):
        columns = [
            Column(point.algebra.product(slope(point, part), rates[part.form]), float(part.kind == "square"))
            for part in parts
        ]
        for amounts, fall in _decompositions(point, columns, squares):
            chosen = [Part(parts[j].kind, parts[j].form, amount) for j, amount in sorted(amounts.items())]
            if {part.form for part in chosen} == set(rates):
                yield tuple(sorted(chosen, key=lambda part: list(rates).index(part.form))), fall


def _choices(point: Point, rates: Mapping[sp.Symbol, Terms], squares: bool) -> Iterator[list[Part]]:
    """The parts that a function may have. The first gets the weight 1, so it must be a needed one."""
    present = [x for x in rates if x not in point.absent]
    linear = [Part("linear", x, sp.S.One) for x in rates if x in point.absent]
    logarithms = [Part("volterra", x, sp.S.One) for x in present]
    if not squares:
        yield logarithms + linear
        return
    quadratic = [Part("square", x, sp.S.One) for x in present]
    # Nothing flows into such a state when it is 0, so only a logarithm can keep it from there.
    needed = [part for part in logarithms if all(powers(m).get(part.form, 0) > 0 for m in rates[part.form])]
    others = [part for part in logarithms if part not in needed]
    if others and (needed or linear):
        yield needed + linear + quadratic
    yield needed + linear + others + quadratic


def slope(point: Point, part: Part) -> Terms:
    """The derivative of a part by its form, without its weight."""
    rest = point.at_rest(part.form)
    shapes = {"volterra": 1 - rest / part.form, "square": part.form - rest, "linear": sp.S.One}
    return point.algebra.terms(shapes[part.kind])


def as_means(point: Point, derivative: Terms) -> Fall | None:
    """Minus the derivative of a given function, by the same program."""
    found = (_decompositions(point, [Column(derivative)], squares) for squares in (False, True))
    return next((fall for decompositions in found for _, fall in decompositions), None)


def _size(point: Point, monomial: sp.Expr) -> Ratio:
    """Its value at rest, leaving out the absent states."""
    present = (point.at_rest(base) ** k for base, k in powers(monomial).items() if base not in point.absent)
    return point.ring.ratio(sp.Mul(*present))


def _vanishes_at_rest(point: Point, monomial: sp.Expr) -> bool:
    return any(base in point.absent for base in powers(monomial))


def _decompositions(
    point: Point, columns: Sequence[Column], squares: bool
) -> Iterator[tuple[dict[int, sp.Expr], Fall]]:
    """Positive weights for some of the columns, and minus their weighted sum."""
    if any(point.at_rest(d) == 0 for d in denominators(m for column in columns for m in column.terms)):
        return
    zeros = _zeros(point, columns, thorough=squares)
    opposites = [{monomial: -c for monomial, c in zero.items()} for zero in zeros]
    addends = _addends(point, [*(column.terms for column in columns), *zeros, *opposites]) if squares else []
    for chosen in _growing(addends):
        # A solution at the example may not stay one for all parameters. Another corner often does.
        square_costs = (1, -1) if chosen else (1,)
        zero_costs = ((1, 1), (1, -1), (-1, 1)) if zeros and squares else ((1, 1),)
        for attempt, ((up, down), cost) in enumerate(product(zero_costs, square_costs)):
            every = [
                *columns,
                *(Column(zero, up) for zero in zeros),
                *(Column(zero, down) for zero in opposites),
                *(Column(addend.expanded, cost) for addend in chosen),
            ]
            found = weights(point, every, lambda monomial: point.estimate(_size(point, monomial)))
            if found is None and not attempt:
                break
            if found is None or any(map(point.can_be_negative, _signed(found, columns, zeros))):
                continue
            amounts = {j: point.positive(w) for j, w in found.items() if j < len(columns)}
            if None not in amounts.values() and (fall := _fall(point, every, found, chosen)):
                yield amounts, fall
                return


def _growing(addends: list[_Addend]) -> Iterator[list[_Addend]]:
    """The squares of one variable, then all the squares, then the means too."""
    squares = [a for a in addends if isinstance(a.term, Square)]
    single = [a for a in squares if isinstance(a.term, Square) and len(a.term.base.args) == 2]
    yield from {len(chosen): chosen for chosen in (single, squares, addends)}.values()


def _signed(found: dict[int, Ratio], columns: Sequence[Column], zeros: Sequence[Terms]) -> list[Ratio]:
    """The weights that must not be negative. A multiple of 0 may be."""
    return [w for j, w in found.items() if not len(columns) <= j < len(columns) + 2 * len(zeros)]


def _fall(point: Point, every: list[Column], found: dict[int, Ratio], addends: list[_Addend]) -> Fall | None:
    """The last of the columns are the addends."""
    algebra = point.algebra
    total = algebra.combined((w, every[j].terms) for j, w in found.items())
    total = {m: c for m, c in total.items() if not point.is_zero(c)}
    flows = {m: -c * _size(point, m) for m, c in total.items() if m != 1 and not _vanishes_at_rest(point, m)}
    if not point.is_zero(sum(flows.values(), -total.get(sp.S.One, algebra.zero))):
        return None
    means = grouped(point, flows)
    losses = {m: point.plain(-c) for m, c in total.items() if _vanishes_at_rest(point, m)}
    first = len(every) - len(addends)
    added = [(addends[j - first].term, point.plain(w)) for j, w in found.items() if j >= first]
    if means is None or None in losses.values() or any(amount is None for _, amount in added):
        return None
    terms = [replace(term, coefficient=amount * term.coefficient) for term, amount in added]
    return Fall(
        (*means, *(term for term in terms if isinstance(term, Mean))),
        tuple(term for term in terms if isinstance(term, Square)),
        tuple(c * m for m, c in losses.items()),
    )


def _zeros(point: Point, columns: Sequence[Column], thorough: bool) -> list[Terms]:
    """(D expanded - D)*(m - m at rest) for each denominator D. It is 0, and of second order."""
    algebra, found = point.algebra, []
    monomials = list(dict.fromkeys(m for column in columns for m in column.terms))
    for d in denominators(monomials):
        if point.at_rest(d) == 0:
            continue
        nothing = {**algebra.terms(d), d: -algebra.one}
        others = [m for m in monomials if powers(m).get(d, 0) < 0]
        others += [1 / x for x in point.face if d.has(x)]
        for m in dict.fromkeys([1 / d, *(others if thorough else ())]):
            change = {m: algebra.one} | ({} if _vanishes_at_rest(point, m) else {sp.S.One: -_size(point, m)})
            found.append(algebra.product(nothing, change))
    return found


def _addends(point: Point, sums: Sequence[Terms]) -> list[_Addend]:
    """Only a monomial that may have a positive coefficient is worth being the middle of a square."""
    monomials = list(dict.fromkeys([sp.S.One, *(m for terms in sums for m in terms)]))
    if len(monomials) > MOST_PAIRED:
        return []
    bases = list(dict.fromkeys(base for m in monomials for base in powers(m)))
    exponents = {m: tuple(powers(m).get(base, 0) for base in bases) for m in monomials}
    gains = (m for terms in sums for m, c in terms.items() if point.exact(c) > 0)
    doubled = {tuple(2 * k for k in exponents[m]): m for m in gains if m != 1}
    found = []
    for a, b in combinations(monomials, 2):
        centre = doubled.get(tuple(j + k for j, k in zip(exponents[a], exponents[b], strict=True)))
        if centre is not None and not _vanishes_at_rest(point, a / centre):
            found.append(_between(point, centre, a, b))
    for name in (name for name in point.sums if name**2 in exponents):
        # The square of the rest of a population.
        for x in (x for x in point.members(name) if name * x in exponents and x in point.face):
            base = name - point.rest[name] - x + point.rest[x]
            found.append(_Addend(Square(sp.S.One, base), point.algebra.terms(base**2)))
    return found


def _between(point: Point, centre: sp.Expr, a: sp.Expr, b: sp.Expr) -> _Addend:
    """centre*(r + 1/r - 2), where r is a/centre over its value at rest."""
    one, size = point.algebra.one, _size(point, a / centre)
    expanded = {a: one / size, b: size, centre: -one - one}
    if x := next((ratio for ratio in (a / centre, b / centre) if ratio.is_Symbol), None):
        return _Addend(Square(centre / (x * point.rest[x]), x - point.rest[x]), expanded)
    ratios = (over_rest(point, a / centre), over_rest(point, b / centre))
    return _Addend(Mean(centre, ratios, (sp.S.One, sp.S.One)), expanded)
