"""What saves work on polynomials, roots and witnesses gives what the long way does."""

import random

import flint
import pytest
import sympy as sp

from epilib.analysis.algebra.evaluation import formula_value
from epilib.analysis.algebra.polynomials import Key, Ring, coefficients, symbols_in
from epilib.analysis.inequalities.charts import Chart, Solve
from epilib.analysis.inequalities.decide import identical
from epilib.analysis.inequalities.example_search import _PLAIN, Search, _height, _Line, _Step
from epilib.analysis.inequalities.systems import square_free
from epilib.analysis.solvers.symbolic_branches import _at

a, b, c, d = sp.symbols("a b c d")


@pytest.mark.parametrize(
    "left, right, equal",
    [
        (sp.sqrt(a**2 * b - a**2 * c), a * sp.sqrt(b - c), True),
        (sp.sqrt((b - c) / (4 * a**2)), sp.sqrt(b - c) / (2 * a), True),
        (sp.sqrt(a**2 + 2 * a * b + b**2), a + b, True),
        (sp.sqrt(a**2 - 2 * a * b + b**2), a - b, False),
        (sp.sqrt(a + b), sp.sqrt(a + c), False),
        (sp.sqrt(a + 2 * b), sp.sqrt(2 * a + b), False),
        (sp.sqrt(a - b), sp.sqrt(b - a), False),
        (sp.sqrt(a + b), sp.sqrt(2 * a + 2 * b), False),
        (sp.sqrt((a + b) / (c + d)), sp.sqrt((c + d) / (a + b)), False),
        (sp.sqrt(a + b), sp.cbrt(a + b), False),
    ],
)
def test_roots_are_one_only_if_their_radicands_are(left, right, equal):
    assert identical(left, right) == equal


@pytest.mark.parametrize(
    "radicand, positive", [(4 * a**3 + 4 * a**2 * b, True), (-a - b, False), (a**2 * (b - c) ** 2, False)]
)
def test_a_radicand_keeps_its_value_and_its_sign(radicand, positive):
    outside, inside = square_free(radicand)
    assert sp.cancel(outside**2 * inside.formula - radicand) == 0 and inside.positive == positive


@pytest.mark.parametrize("formula", [sp.S.Zero, b, a * b, a * b - c, a**2 + b, a**3 * b + a * c + 1])
def test_coefficients_are_those_of_sympy(formula):
    ring = Ring([a, b, c])
    found = map(ring.expanded, coefficients(ring.ratio(formula).num, 0))
    assert list(found) == sp.Poly(formula, a).all_coeffs()[::-1]


@pytest.mark.parametrize(
    "names",
    [
        sp.symbols("mu S beta k_10 k_2"),
        (sp.Dummy("x"), a, sp.Dummy("x"), sp.Symbol("a", positive=True), b),
        (a, b, a, c, d),
        (a, 1 - b, sp.sqrt(a), a * c, sp.Integer(2)),
    ],
)
def test_an_expansion_is_the_very_expression_that_sympy_builds(names):
    draw, ring = random.Random(0), Ring(sp.symbols("x:5"))
    for length in range(30):
        terms = {
            tuple(draw.choices((0, 1, 2, 11), (5, 3, 1, 1), k=5)): draw.choice((1, -1, 2, -7, 10**30))
            for _ in range(length)
        }
        plain = sp.Add(*(sp.Mul(n, *map(sp.Pow, names, powers)) for powers, n in terms.items()))
        assert ring.expanded(ring.context.from_dict(terms), names) == plain


@pytest.mark.parametrize(
    "formula",
    [
        (a + b) ** 3 / (a - c) ** 2 - 7,
        1 / (a - 2),
        (a - 2) / (3 * b - 1),
        (a - 2) ** 2 * b,
        sp.sqrt(a) + sp.exp(b),
        sp.Max(a, b),
        a * d,
        0.5 * a,
        sp.Lt(a, b),
    ],
)
@pytest.mark.parametrize("last", [sp.Integer(-5), sp.sqrt(2), sp.Float(0.25), d])
def test_a_value_is_what_substitution_gives(formula, last):
    values = {a: sp.Integer(2), b: sp.Rational(1, 3), c: last}
    assert sp.srepr(formula_value(formula, values)) == sp.srepr(formula.xreplace(values))


@pytest.mark.parametrize(
    "formula", [a * c - b + d, (a + d) / (b - c), a * b + 1, a**2 + b, (a + b) / (a * b + c), c / (a + b), d]
)
def test_values_go_in_together_as_they_do_one_by_one(formula):
    ring, values = Ring([a, b, c, d]), {a: c / (c + d), b: (d - 1) / (c * (c + d))}
    found = _at(ring.ratio(formula), {ring.index[x]: ring.ratio(value) for x, value in values.items()})
    assert found == ring.ratio(sp.cancel(formula.xreplace(values)))


def test_keys_tell_coefficients_and_rings_apart():
    small, large = Ring([a, b]), Ring([a, b, c])
    polys = [small.ratio(a + b), small.ratio(a + b), small.ratio(2 * a + b), large.ratio(a + b)]
    assert len({Key(ratio.num) for ratio in polys}) == 3


def test_symbols_are_found_in_any_kind_of_formula():
    assert symbols_in([sp.Matrix([d]), sp.Lt(c, 1), sp.exp(b) * 2**a]) == [a, b, c, d]


def test_a_line_agrees_with_redoing_every_move():
    ratio = Ring([a, b, c, d]).ratio
    # Later moves read earlier ones, and one variable is solved for twice.
    moves = [(0, a + b * c), (1, d / (1 + b)), (2, 2 * d), (0, a / (1 + c))]
    search = Search(Chart(tuple(Solve(k, ratio(value), True) for k, value in moves)), 4, [])
    steps, start = [_Step.of(move) for move in search.moves], [flint.fmpq(k, 3) for k in (1, 2, 5, 7)]
    for k in range(4):
        line = _Line(steps, start, k)
        for value in _PLAIN:
            whole = search.original([*start[:k], value, *start[k + 1 :]])
            assert line.shorter(value, _height(whole) + 1) == whole
            assert line.shorter(value, _height(whole)) is None
