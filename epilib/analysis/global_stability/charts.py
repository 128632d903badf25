"""Solve the equations of an equilibrium, each for one variable, and draw exact points from the solution."""

from __future__ import annotations

import random
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any

import flint

from epilib.analysis.algebra.polynomials import Poly, Ratio, coefficients, sign, substitute
from epilib.analysis.deadline import check_time
from epilib.analysis.inequalities.example_search import Values, exact_ratio

#: Variables, each with its formula in those that are left.
Chart = tuple[tuple[int, Ratio], ...]

#: What it costs to solve for a variable whose formula may be negative, and for one that is not preferred.
_DOUBTFUL, _UNWANTED = 1_000, 100
_LONGEST = 400
#: Drawn values have this denominator, a prime, so that they meet no equation by chance.
_PRIME = 101


def solved(
    equations: Sequence[Poly], preferred: Collection[int], positive: Callable[[Poly], bool], any_sign: bool
) -> Chart | None:
    """Unless `any_sign` will do, formulas that are `positive` come before `preferred` variables."""
    pending, chart = [f for f in equations if not f.is_zero()], []

    def side(poly: Poly) -> int | None:
        return sign(poly) or next((s for s in (1, -1) if positive(s * poly)), None)

    while pending:
        check_time()
        degrees = [f.degrees() for f in pending]
        options: list[tuple[int, int, Any, Any]] = []
        for poly, own in zip(pending, degrees, strict=True):
            for variable in (v for v, degree in enumerate(own) if degree == 1 and len(poly) <= _LONGEST):
                rest, slope = coefficients(poly, variable)
                if rest.is_zero() or not (slope_side := side(slope)):
                    continue
                cost = len(slope) + len(rest) + 4 * sum(int(d[variable]) for d in degrees)
                cost += 0 if variable in preferred else _UNWANTED
                cost += 0 if any_sign or side(rest) == -slope_side else _DOUBTFUL
                options.append((cost, variable, rest, slope))
        if not options:
            return None
        _, variable, rest, slope = min(options, key=lambda option: option[:2])
        value = Ratio.of(-rest, slope)
        chart.append((variable, value))
        pending = [f for poly in pending if not (f := Ratio.of(poly).at(variable, value).num).is_zero()]
    return tuple(chart)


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
        reach = min(attempt // 4, 5)
        values = [
            flint.fmpq(draw(60, 170), _PRIME) * flint.fmpq(2) ** draw(-reach, reach) for _ in range(size)
        ]
        for share in shares:
            values[share] = flint.fmpq(draw(10, 90), _PRIME) / draw(1, 1 + reach)
        if point := completed(values, chart):
            yield point
