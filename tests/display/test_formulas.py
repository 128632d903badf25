"""Formulas in type: they read well, they mean the same, and they fit."""

import random
import re

import pytest
import sympy as sp

from epilib.display import latex
from epilib.display.document.line_breaking import displayed, inline
from epilib.display.document.prose import Equation
from epilib.display.maths.boxes import COLUMN, Fence, Fraction, Glyph, Grid, Root, Row, Scripts, width
from epilib.display.maths.digits import decimal, float_text, number_text, rounded
from epilib.display.maths.to_latex import box_latex

a, b, c, p, s, R0, S, I, beta, gamma, mu = sp.symbols("a b c p s R0 S I beta gamma mu")


@pytest.mark.parametrize(
    ("name", "expected"),
    {
        "mu_h": r"\mu_{h}",
        "beta1": r"\beta_{1}",
        "Sh": "S_{h}",
        "R0H": "R_{0H}",
        "Rbh0": "R_{bh0}",
        "Lambda": r"\Lambda",
        "mu": r"\mu",
        "force": r"\mathrm{force}",
        "number": r"\mathrm{number}",
        "Sh*": "S_{h}^{*}",
        "S_star": "S^{*}",
        "beta_hat": r"\hat{\beta}",
        "a_1_12": "a_{1, 12}",
        "Rinv_s2": r"R_{s_{2}}^{\mathrm{inv}}",
    }.items(),
)
def test_names(name, expected):
    assert latex(sp.Symbol(name)) == expected


def test_a_name_cannot_bring_its_own_latex():
    assert set(re.findall(r"\\[a-z]+|[$|<]", latex(sp.Symbol(r"\href{x}$|<b>")))) == {r"\mathrm"}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (R0 - 1, "R_{0} - 1"),
        (1 - p, "1 - p"),
        (beta * S * I - (gamma + mu) * I, r"\beta SI - (\gamma + \mu)I"),
        ((-gamma - mu) * I, r"-(\gamma + \mu)I"),
        (mu * (R0 - 1) / beta, r"\frac{\mu(R_{0} - 1)}{\beta}"),
        (sp.sqrt(c) - b, r"-b + \sqrt{c}"),
        (sp.Symbol("S*") ** 2, "(S^{*})^{2}"),
        (sp.Poly(s**3 - a * s + b - 1, s), "s^{3} - as + b - 1"),
        (sp.Abs(a), r"\left\vert a\right\vert"),
        (3.2e-7, r"3.2 \times 10^{-7}"),
    ],
)
def test_formulas_read_as_a_person_writes_them(formula, expected):
    assert latex(formula) == expected


def test_a_product_ends_with_the_states_in_their_order():
    x, y = sp.symbols("x y")
    assert latex(x * y * R0 * mu, [y, x]) == r"\mu R_{0}yx"


def test_a_higher_derivative_is_not_shown_as_a_first():
    assert "d^{2}" in latex(sp.Derivative(sp.Function("f")(s), s, 2))


def test_a_sum_of_words_breaks_at_its_signs():
    terms = [sp.Symbol(f"rate{k}") * sp.Symbol("Infected") for k in range(9)]
    assert all(line.items[1].text == "+" for (line,) in inline(sp.Add(*terms)).rows[1:])


def test_numbers():
    assert number_text(0.12345 + 1e-15) == number_text(0.12345 - 1e-15)
    assert rounded(complex(1e-17, 2)).as_real_imag()[0] == 0
    assert float_text(rounded(10792.67349, 10)) == "10792.67349"
    assert float_text(decimal(sp.Rational(1, 20))) == "0.05"
    assert decimal(sp.Rational(1, 14)) == sp.Rational(1, 14)


def read(box):
    """The box as Python, to be read from left to right and from line to line."""
    match box:
        case Glyph("space", _):
            return []
        case Glyph(_, text):
            return [{"−": "-", "×": "*"}.get(text, text)]
        case Row(items):
            return [token for item in items for token in read(item)]
        case Grid(_, rows):
            return [token for cells in rows for cell in cells for token in read(cell)]
        case Fraction(top, bottom):
            return ["(", "(", *read(top), ")", "/", "(", *read(bottom), ")", ")"]
        case Scripts(base, None, above):
            return [*read(base), "**", "(", *read(above), ")"]
        case Root(body):
            return ["(", *read(body), ")", "**", "0.5"]
        case Fence(_, body, _):
            return ["(", *read(body), ")"]


def value_of(box, values):
    code = ""
    for token in read(box):
        code += "*" * bool(re.search(r"[\w)]$", code) and re.match(r"[\w(]", token)) + token
    return eval(code, {}, values)


def random_formula(chance, depth):
    if depth == 0:
        return chance.choice([a, b, c, p, s, S, sp.Rational(chance.randint(1, 9), chance.randint(1, 3))])
    parts = [
        random_formula(chance, depth - chance.randint(1, min(depth, 2))) for _ in range(chance.randint(2, 4))
    ]
    match chance.choice("+++**/^r"):
        case "+":
            return sp.Add(*(chance.choice((1, -1)) * part for part in parts)) or a
        case "*":
            return sp.Mul(*parts)
        case "/":
            return parts[0] / parts[1]
        case "^":
            return parts[0] ** chance.choice((2, 3, -2))
    return sp.sqrt(parts[0] ** 2 + 1)


@pytest.mark.parametrize("seed", range(8))
def test_a_broken_formula_fits_and_keeps_its_value(seed):
    chance, broken = random.Random(seed), 0
    for _ in range(15):
        formula = random_formula(chance, 5)
        values = {x: chance.uniform(1, 2) for x in (a, b, c, p, s, S)}
        box = inline(formula, room=24)
        broken += "aligned" in box_latex(box)
        assert width(box) <= 24
        found = value_of(box, {x.name: value for x, value in values.items()})
        assert found == pytest.approx(float(formula.xreplace(values)), rel=1e-6)
    assert broken


def test_a_wide_matrix_has_its_long_entries_named():
    long = sp.expand((a + b + c) ** 3)
    matrix, *names = displayed([Equation(sp.Symbol("J"), sp.Matrix([[long, a], [b, -long]]))])
    assert box_latex(matrix).count("J_{") == 2
    assert "J_{11}" in box_latex(names[0]) and "J_{22}" in box_latex(names[0])
    assert max(map(width, [matrix, *names])) <= COLUMN


def test_a_named_entry_does_not_take_a_name_in_use():
    long = sp.expand((sp.Symbol("a12") + b + c) ** 4)
    assert box_latex(displayed([sp.Matrix([[1, long]])])[0]).count("c_{12}") == 1


def test_a_large_matrix_is_listed_by_entry():
    shown = displayed([Equation(sp.Symbol("V"), sp.eye(40) * mu)])
    assert max(map(width, shown)) <= COLUMN
    assert "V_{40, 40}" in box_latex(shown[-1])
