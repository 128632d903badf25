import random
from fractions import Fraction

import pytest
import sympy as sp
from flint import fmpq, fmpz_poly

from epilib.analysis.algebra.root_counts import count_roots
from epilib.errors import ModelError


def test_the_polynomial_that_the_epsilon_rule_miscounts():
    assert count_roots([1, 0, 0, 0, 0, 0, 0, 1, 0, 1]) == (4, 0, 5)


def test_products_of_factors_with_known_roots():
    rng = random.Random(1)
    for _ in range(500):
        product, expected = fmpz_poly([rng.choice([-3, 1, 2])]), [0, 0, 0]
        for _ in range(rng.randint(0, 6)):
            real, imaginary = rng.randint(-2, 2), rng.randint(0, 2)
            factor = fmpz_poly([real**2 + imaginary**2, -2 * real, 1] if imaginary else [-real, 1])
            product *= factor
            expected[0 if real > 0 else 1 if real == 0 else 2] += factor.degree()
        assert list(count_roots(product.coeffs()[::-1])) == expected


def test_a_root_a_hair_from_the_axis():
    hair = Fraction(1, 10**200)
    assert count_roots([1, hair, 1]) == (0, 0, 2)
    assert count_roots([1, -hair, 1]) == (2, 0, 0)


def test_every_kind_of_rational_and_leading_zeros():
    assert count_roots([0, 0.5, sp.Rational(1, 2), Fraction(1, 2), fmpq(1, 2)]) == (0, 2, 1)


def test_the_zero_polynomial_is_refused():
    with pytest.raises(ModelError, match="zero"):
        count_roots([0, 0])
