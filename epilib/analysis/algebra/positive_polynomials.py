"""Positivity on the positive orthant of a polynomial that has a few negative terms."""

from __future__ import annotations

from itertools import accumulate
from operator import mul
from typing import NamedTuple

from epilib.analysis.algebra.polynomials import Poly, product, sign
from epilib.analysis.deadline import check_time

MOST_POLYA = 2
#: A polynomial with more terms is not given Pólya's multiplier.
MOST_MULTIPLIED = 2_000
#: A bound on the negative terms times all terms, which is the work of looking for squares.
MOST_PAIRS = 3_000_000


class Reason(NamedTuple):
    """Times (1 + the sum of its variables)^`polya`, it is positive terms and `squares` squares."""

    polya: int = 0
    squares: int = 0


def why_positive(poly: Poly) -> Reason | None:
    gens = zip(poly.context().gens(), poly.degrees(), strict=True)
    multiplier = sum((x for x, degree in gens if degree > 0), 1 + 0 * poly)
    for power in range(MOST_POLYA + 1):
        if sign(poly) == 1:
            return Reason(power)
        if poly.is_zero() or poly.leading_coefficient() < 0 or sum(poly.coeffs()) <= 0:
            return None
        if found := squares(poly):
            return Reason(power, len(found))
        if len(poly) > MOST_MULTIPLIED:
            return None
        poly = product(poly, multiplier)
    return None


def squares(poly: Poly) -> list[tuple[int, tuple[int, ...], tuple[int, ...]]]:
    """Squares t/2*(sqrt(a) - sqrt(b))^2 that absorb the negative terms; empty if none do.

    Each is given as t and the exponents of the monomials a and b.
    """
    weights = [2 * int(c) for c in poly.coeffs()]
    if sum(c < 0 for c in weights) * len(weights) > MOST_PAIRS:
        return []
    # With exponents as the digits of a number, a product of monomials is a sum.
    monomials = poly.monoms()
    places = list(accumulate((2 * max(int(degree), 0) + 1 for degree in poly.degrees()), mul, initial=1))
    codes = [sum(map(mul, map(int, m), places)) for m in monomials]
    spare = {code: c for code, c in zip(codes, weights, strict=True) if c > 0}
    debts = []
    for code, c in zip(codes, weights, strict=True):
        if c < 0:
            check_time()
            twice = 2 * code
            pairs = [(a, twice - a) for a in spare if a < code and twice - a in spare]
            if not pairs:
                return []
            debts.append((-c // 2, pairs))
    exponents = dict(zip(codes, monomials, strict=True))
    used = []
    for debt, pairs in sorted(debts, key=lambda entry: len(entry[1])):
        for a, b in sorted(pairs, key=lambda pair: -min(spare[pair[0]], spare[pair[1]])):
            if share := min(debt, spare[a], spare[b]):
                spare[a], spare[b], debt = spare[a] - share, spare[b] - share, debt - share
                used.append((share, exponents[a], exponents[b]))
        if debt:
            return []
    # A square may vanish, so some term must be left over.
    return used if any(spare.values()) else []
