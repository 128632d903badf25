"""Exact counts of a real polynomial's roots on each side of the imaginary axis."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import dropwhile, pairwise, zip_longest
from typing import Any, NamedTuple

import sympy as sp
from flint import fmpq

from epilib.errors import ModelError


class RootCounts(NamedTuple):
    """Roots with a positive, a zero and a negative real part, each counted with its multiplicity."""

    right: int
    axis: int
    left: int


def count_roots(coefficients: Sequence[Any]) -> RootCounts:
    """Count the roots of a polynomial with rational coefficients, highest power first.

    >>> count_roots([1, 0, 0, 0, 0, 0, 0, 1, 0, 1])
    RootCounts(right=4, axis=0, left=5)
    """
    return count_in_field([_rational(c) for c in coefficients], lambda number: 1 if number > 0 else -1)


def count_in_field(coefficients: list[Any], sign: Callable[[Any], int]) -> RootCounts:
    """`count_roots` for numbers of any ordered field, given the sign of one that is not zero.

    Split p(iw) into its real and imaginary parts. The Cauchy index of their ratio is left minus right, and
    the real roots of their greatest common divisor are the roots on the axis (Routh-Hurwitz by Sturm
    chains). Unlike the epsilon rule, this has no singular case.
    """
    turned = [-c if k % 4 > 1 else c for k, c in enumerate(_trimmed(coefficients))]
    if not turned:
        raise ModelError("the polynomial is zero, so every number is a root")

    def cauchy_index(denominator: list[Any], numerator: list[Any]) -> tuple[int, list[Any]]:
        chain = [denominator]
        while numerator := _trimmed(numerator):
            chain.append(numerator)
            numerator = [-c for c in _remainder(*chain[-2:])]
        ends = [(len(link), sign(link[0])) for link in chain]
        return sum(a * b for (m, a), (n, b) in pairwise(ends) if (m - n) % 2), chain[-1]

    zero = turned[0] * 0
    leading = [zero if k % 2 else c for k, c in enumerate(turned)]
    following = [c if k % 2 else zero for k, c in enumerate(turned)]
    excess, common = cauchy_index(leading, following)
    axis = 0
    while degree := len(common) - 1:
        distinct, common = cauchy_index(common, [c * (degree - k) for k, c in enumerate(common[:-1])])
        axis += distinct
    off_axis = len(turned) - 1 - axis
    return RootCounts((off_axis - excess) // 2, axis, (off_axis + excess) // 2)


def _trimmed(polynomial: list[Any]) -> list[Any]:
    return list(dropwhile(lambda c: not c, polynomial))


def _remainder(polynomial: list[Any], divisor: list[Any]) -> list[Any]:
    while len(polynomial) >= len(divisor):
        ratio = polynomial[0] / divisor[0]
        pairs = zip_longest(polynomial[1:], divisor[1:])
        polynomial = _trimmed([a - ratio * b if b else a for a, b in pairs])
    return polynomial


def _rational(number: Any) -> fmpq:
    if isinstance(number, float | sp.Float):
        number = sp.Rational(number)
    return fmpq(number.numerator, number.denominator)
