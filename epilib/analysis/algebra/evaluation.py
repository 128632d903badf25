"""A polynomial's value at a point: exactly, in any type of number, or at many points in floats."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any

import flint
import numpy as np

from epilib.analysis.algebra.polynomials import Poly, Ratio

#: Each variable's value, by its place in the ring.
Values = Sequence[Any] | Mapping[int, Any]


@cache
def _rational_context(context: Any) -> Any:
    """FLINT takes longer to find this than to evaluate a short polynomial."""
    return flint.fmpq_mpoly_ctx.get(context.names(), context.ordering())


def over_rationals(poly: Poly) -> Any:
    """The polynomial, in a form that can be called with a rational value for every variable of the ring."""
    return flint.fmpq_mpoly(poly, _rational_context(poly.context()))


def exact_value(poly: Poly, values: Sequence[Any]) -> Any:
    """At a rational value for every variable of the ring."""
    return over_rationals(poly)(*values)


def exact_ratio(ratio: Ratio, values: Sequence[Any]) -> Any:
    return exact_value(ratio.num, values) / exact_value(ratio.den, values)


def term_values(poly: Poly, values: Values, number: Callable[[int], Any] = flint.fmpq) -> Iterator[Any]:
    """Each term, at values such as balls or arrays. `number` turns a coefficient into their type."""
    for powers, coefficient in poly.terms():
        term = number(int(coefficient))
        for variable, power in enumerate(powers):
            if power:
                term = term * values[variable] ** int(power)
        yield term


def value_at(poly: Poly, values: Values, number: Callable[[int], Any] = flint.fmpq) -> Any:
    """The sum of `term_values`. Only the variables that occur need a value."""
    return sum(term_values(poly, values, number), number(0))


class FloatPoly:
    """A polynomial, for many columns of positive values at once, given by their logarithms."""

    def __init__(self, poly: Poly) -> None:
        size = poly.context().nvars()
        self.powers = np.array([[int(k) for k in m] for m in poly.monoms()], dtype=float).reshape(-1, size)
        terms = [int(c) for c in poly.coeffs()]
        self.signs = np.array([1.0 if c > 0 else -1.0 for c in terms])
        self.logs = np.array([float(flint.arb(abs(c)).log()) for c in terms])

    def terms(self, logs: np.ndarray) -> np.ndarray:
        return np.exp(self.powers @ logs + self.logs[:, None])

    def __call__(self, logs: np.ndarray) -> np.ndarray:
        return self.signs @ self.terms(logs)
