"""What the search writes into a certificate so that the checker has nothing to look for."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from epilib.analysis.algebra import positive_polynomials
from epilib.analysis.algebra.polynomials import Poly, power, product
from epilib.analysis.certificate import Reading, Root, SumOfSquares
from epilib.analysis.inequalities.systems import System
from epilib.analysis.structure.premises import conserved, fixed_totals
from epilib.model.model import Model


def reading_of(model: Model, system: System) -> Reading:
    """What a proof from this system of premises makes of the model."""
    return Reading(
        fixed=tuple(model.fixed.items()),
        set_aside=model.set_aside,
        totals=tuple(fixed_totals(model)),
        conserved=tuple(total.formula for total in conserved(model)),
        roots=tuple(Root(*radical) for radical in system._roots.values()),
    )


def sum_of_squares(poly: Poly, polya: int, names: Sequence[sp.Symbol]) -> SumOfSquares:
    """The squares that `why_positive` counted, written in these names."""
    used = [k for k, degree in enumerate(poly.degrees()) if degree > 0]
    ring = poly.context()
    multiplier = sum((ring.gen(k) for k in used), ring.constant(1))
    multiplied = product(poly, power(multiplier, polya))

    def monomial(exponents: Sequence[int]) -> sp.Expr:
        return sp.Mul(*(names[k] ** int(exponents[k]) for k in used))

    squares = []
    for weight, first, second in positive_polynomials.squares(multiplied):
        common = [min(pair) for pair in zip(first, second, strict=True)]
        a, b = ([(k - low) // 2 for k, low in zip(end, common, strict=True)] for end in (first, second))
        squares.append((sp.Rational(weight, 2) * monomial(common), monomial(a) - monomial(b)))
    return SumOfSquares(sp.Add(1, *(names[k] for k in used)) ** polya, tuple(squares))
