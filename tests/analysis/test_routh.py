import random
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp

from epilib.analysis.routh.table import hurwitz_determinants, routh
from epilib.errors import ModelError

s, a, b, c, d, K = sp.symbols("s a b c d K")


def counts(table):
    return table.right, table.axis, table.left


def test_a_table_worked_by_hand():
    table = routh("s^4 + 2*s^3 + 3*s^2 + 4*s + 5")
    assert table.rows == ((1, 3, 5), (2, 4), (1, 5), (-6,), (5,))
    assert (table.entry(2, 2), table.entry(1), table.entry(1, 2)) == (5, -6, 0)
    assert counts(table) == (2, 0, 2) and table.sign_changes == 2
    assert table.conditions == (sp.false,)


def test_the_quartic_in_symbols():
    table = routh([1, a, b, c, d])
    assert [x.lhs for x in table.conditions] == [a, a * b - c, a * b * c - a**2 * d - c**2, d]
    assert counts(table) == (None, None, None)
    assert hurwitz_determinants([1, a, b, c, d])[:3] == [x.lhs for x in table.conditions[:3]]


def test_a_zero_pivot():
    table = routh([1, 2, 3, 6, 5, 3])
    assert [(step.power, step.auxiliary) for step in table.steps] == [(3, None)]
    assert table.entry(3) == table.epsilon and table.signs == (1, 1, 1, -1, 1, 1)


def test_a_zero_row():
    table = routh([1, 7, 6, 42, 8, 56])
    assert table.steps[0].auxiliary == 7 * s**4 + 42 * s**2 + 56
    assert table.rows[2] == (28, 84) and counts(table) == (0, 4, 1)


def test_the_counts_are_right_where_the_epsilon_rule_is_not():
    table = routh("s^9 + s^2 + 1")
    assert table.right == 4 != table.sign_changes


def test_conditions_agree_with_numeric_roots():
    rng = random.Random(0)
    for _ in range(30):
        terms = [rng.randint(1, 9) + rng.randint(-1, 1) * K for _ in range(rng.randint(2, 5))]
        side = rng.choice([1, -1])
        table = routh([side * term for term in [1, *terms]])
        for value in (sp.Rational(rng.randint(-60, 60), 7) + sp.Rational(1, 97) for _ in range(4)):
            roots = np.roots([1, *(float(term.subs(K, value)) for term in terms)])
            assert all(x.subs(K, value) for x in table.conditions) == (roots.real.max() < -1e-9)


@pytest.mark.parametrize(
    ("polynomial", "expected"),
    [
        ((s**2 + sp.sqrt(2)) * (s + sp.sqrt(3)) * (s - sp.sqrt(6)), (1, 2, 1)),
        (sp.expand((s**2 + sp.sqrt(1 + sp.sqrt(2))) ** 2 * (s + 1 / (1 + sp.sqrt(2)))), (0, 4, 1)),
        (s**3 + s**2 + sp.pi * s + sp.Rational(22, 7), (2, 0, 1)),
        (s**2 + (sp.sin(1) ** 2 + sp.cos(1) ** 2 - 1) * s + 1, (None, None, None)),
    ],
)
def test_irrational_coefficients(polynomial, expected):
    assert counts(routh(polynomial)) == expected


def test_long_coefficients_get_letters():
    terms = [(a + b + K) ** k + c * d * (a + k) for k in (1, 2, 3, 4)]
    table, point = routh([1, *terms]), {a: 1, b: 2, c: 3, d: 4, K: 5}
    assert list(table.letters.values()) == terms
    plain = routh([1, *(term.subs(point) for term in terms)])
    assert [entry.subs(point) for entry in table.first_column] == list(plain.first_column)


def test_letters_do_not_hide_a_zero_row():
    first, second = a * b + c * d + K * a + b * c, a * c + b * d + K * b + a * d
    assert routh([1, first, second, sp.expand(first * second)]).steps[0].power == 1


@pytest.mark.parametrize(
    "given",
    [
        "x^2 + 0.1*x + 2 = 0",
        "lambda^2 + lambda/10 = -2",
        "p(z) = z*(z + 1/10) + 2",
        "λ² + 0.1λ + 2",
        s**2 + 0.1 * s + 2,
        sp.Poly(s**2 + s / 10 + 2),
        [0, 1, Fraction(1, 10), "2"],
        np.array([1, 0.1, 2]),
    ],
)
def test_ways_to_give_a_polynomial(given):
    assert routh(given).coefficients == (1, sp.Rational(1, 10), 2)


def test_the_variable_can_be_named():
    assert routh("a^2*b + b^2*a + 1", "b").coefficients == (a, a**2, 1)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("s - s", "zero"),
        ("(s + 1)^2 - s^2 - 2*s", "constant"),
        ("7", "constant"),
        ("s + 1/s", "not a polynomial"),
        ("((s + 1)^100 + 1)^100", "limit|degree|large"),
        ("a*b + 1", "which of a, b"),
        ("s = 1 = 2", "equals"),
        ([1, sp.I], "real"),
        ([1, float("nan")], "finite"),
        ([1, None], "cannot use"),
    ],
)
def test_bad_polynomials(given, message):
    with pytest.raises(ModelError, match=message):
        routh(given)
