"""The short cuts in factoring and in cancelling give just what the plain way gives."""

import random

import flint
import pytest

from epilib.analysis.algebra.polynomials import Ratio, factor


def in_order(constant, factors):
    return constant, sorted(factors, key=str)


def test_short_cuts_agree_with_flint():
    draw = random.Random(0).randint
    for _ in range(300):
        context = flint.fmpz_mpoly_ctx.get(("x", draw(2, 3)), "lex")
        poly = context.constant(1)
        for _ in range(draw(1, 2)):
            monomials = (tuple(draw(0, 2) for _ in context.gens()) for _ in range(draw(1, 4)))
            poly *= context.from_dict({monomial: draw(-3, 3) or 1 for monomial in monomials})
        assert in_order(*factor(poly)) == in_order(*poly.factor())
        # What a caller does to the list must not reach the next one.
        factor(poly)[1].clear()
        assert in_order(*factor(poly)) == in_order(*poly.factor())


X, Y, Z, W = flint.fmpz_mpoly_ctx.get(("x", 4), "lex").gens()
LONG = (1 + Y + 2 * Z - W) ** 9


@pytest.mark.parametrize(
    "poly",
    [
        X**2 + X * Y + LONG,
        -6 * (Y - Z) * (X**2 * W + LONG),
        (X + LONG) * (X * Y - Z),
        (X + LONG) ** 2,
        X * (X + LONG),
        # Where the discriminant is tried, these have no square term, or no term at all.
        ((Y - 3) * X + LONG) * (X + Z),
        (Y - 3) * (X**2 + LONG),
    ],
)
def test_a_long_quadratic_is_split_just_where_it_has_factors(poly):
    assert in_order(*factor(poly)) == in_order(*poly.factor())


def test_sums_and_products_of_ratios_are_in_lowest_terms():
    choice = random.Random(0).choice
    x, y = flint.fmpz_mpoly_ctx.get(("x", 2), "lex").gens()
    parts = [x, y - x, x + y, 2 + 0 * x, x * y - 1, -x - 3]
    for _ in range(300):
        a, b = (
            Ratio.of(choice([*parts, 0 * x]) * choice(parts), choice(parts) * choice(parts)) for _ in "ab"
        )
        assert a * b == Ratio.of(a.num * b.num, a.den * b.den)
        assert a + b == Ratio.of(a.num * b.den + b.num * a.den, a.den * b.den)
        assert a - a == Ratio.of(0 * x)
