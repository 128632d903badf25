"""The short cuts in `factor` give just what FLINT's own factoring gives."""

import random

import flint

from epilib.analysis.algebra.polynomials import factor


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
