"""Solve the equations of an equilibrium, each for one variable, and draw exact points from the solution."""

from __future__ import annotations

import random
from collections.abc import Callable, Collection, Iterator, Sequence

import flint

from epilib.analysis.algebra.polynomials import Poly, Ratio, coefficients, sign, substitute
from epilib.analysis.deadline import check_time
from epilib.analysis.inequalities.example_search import Values, exact_ratio

#: Variables, each with its formula in those that are left.
Chart = tuple[tuple[int, Ratio], ...]

#: To solve for a variable costs the terms of its equation, and this much for each equation that uses it.
_PER_USE = 4
#: An equation with more terms is not solved.
_LONGEST = 400
#: Drawn values have this denominator, a prime, so that they meet no equation by chance.
_PRIME = 101
#: How many doublings away from 1 a value may be. Equations with numbers such as 1000 need the far ones.
_NEAR, _FAR = 5, 24


def solved(
    equations: Sequence[Poly], preferred: Collection[int], positive: Callable[[Poly], bool], any_sign: bool
) -> Chart | None:
    """Unless `any_sign` will do, formulas that are `positive` come before `preferred` variables."""
    pending, chart = [f for f in equations if not f.is_zero()], []

    def side(poly: Poly) -> int | None:
        return sign(poly) or next((s for s in (1, -1) if positive(s * poly)), None)

    while pending:
        check_time()
        fallback = None
        for variable, rest, slope in _options(pending, preferred):
            if slope_side := side(slope):
                fallback = fallback or (variable, rest, slope)
                if any_sign or side(rest) == -slope_side:
                    break
        else:
            if fallback is None:
                return None
            variable, rest, slope = fallback
        value = Ratio.of(-rest, slope)
        chart.append((variable, value))
        pending = [f for poly in pending if not (f := Ratio.of(poly).at(variable, value).num).is_zero()]
    return tuple(chart)


def _options(equations: Sequence[Poly], preferred: Collection[int]) -> list[tuple[int, Poly, Poly]]:
    """Each variable x of an equation rest + slope*x = 0: the preferred first, then the short and the rare."""
    degrees = [f.degrees() for f in equations]
    found = []
    for poly, own in zip(equations, degrees, strict=True):
        for variable in (v for v, degree in enumerate(own) if degree == 1 and len(poly) <= _LONGEST):
            rest, slope = coefficients(poly, variable)
            if not rest.is_zero():
                cost = len(poly) + _PER_USE * sum(int(d[variable]) for d in degrees)
                found.append(((variable not in preferred, cost, variable), (variable, rest, slope)))
    return [option for _, option in sorted(found, key=lambda pair: pair[0])]


def image(ratio: Ratio, chart: Chart) -> Ratio:
    for variable, value in chart:
        ratio = ratio.at(variable, value)
    return ratio


def vanishes(poly: Poly, chart: Chart) -> bool:
    for variable, value in chart:
        poly = substitute(poly, variable, value)
    return bool(poly.is_zero())


def completed(values: Values, chart: Chart) -> Values | None:
    """With each solved variable given its value, if those are all positive."""
    values = list(values)
    for variable, formula in reversed(chart):
        try:
            values[variable] = exact_ratio(formula, values)
        except ZeroDivisionError:
            return None
        if values[variable] <= 0:
            return None
    return values


def draws(size: int, shares: Collection[int], chart: Chart, tries: int) -> Iterator[Values]:
    """Seeded positive points of the chart, ever further from 1."""
    draw = random.Random(0).randint
    for attempt in range(tries):
        check_time()
        reach = min(attempt // 4, _NEAR if 2 * attempt < tries else _FAR)
        values = [
            flint.fmpq(draw(60, 170), _PRIME) * flint.fmpq(2) ** draw(-reach, reach) for _ in range(size)
        ]
        for share in shares:
            values[share] = flint.fmpq(draw(10, 90), _PRIME) / draw(1, 1 + reach)
        if point := completed(values, chart):
            yield point
