"""Seeded: a printed model reads back the same, and damaged input ends in a ModelError."""

import random

import pytest
import sympy as sp
from typed_samples import EVERY_KEY, TYPED

from epilib.errors import ModelError
from epilib.model import parse
from epilib.model.notation.printer import formula_text
from epilib.model.writers.model_file import model_text

STATES = ["S", "E", "I", "R", "s_1", "Ih", "x"]
PARAMETERS = ["beta", "lambda", "e", "pi", "on", "no", "d", "N", "mu_h", "muS", "t", "gamma2", "and", "SI"]


def random_formula(rng, names, depth):
    """A formula as text, and the same built directly in SymPy."""
    if depth == 0:
        if rng.random() < 0.2:
            number = rng.choice(["2", "0.25", "1e-7", "3.5e9"])
            return number, sp.Rational(number)
        name = rng.choice(names)
        return name, sp.Symbol(name)
    (a, x), (b, y) = (random_formula(rng, names, rng.randrange(depth)) for _ in range(2))
    return rng.choice(
        [
            (f"({a} + {b})", x + y),
            (f"({a} - {b})", x - y),
            (f"{a}*{b}", x * y),
            (f"{a}*{b}", x * y),
            (f"(1 - {names[-1]})*{a}", (1 - sp.Symbol(names[-1])) * x),
            (f"{a}/(1 + ({b})^2)", x / (1 + y**2)),
            (f"exp(-{names[0]})*{a}", sp.exp(-sp.Symbol(names[0])) * x),
            (f"{names[0]}^(2/3)*{b}", sp.Symbol(names[0]) ** sp.Rational(2, 3) * y),
        ]
    )


def agree(first, second, rng):
    point = {
        x: sp.Rational(rng.randint(1, 9), 7) ** 3 for x in sorted((first - second).free_symbols, key=str)
    }
    return sp.expand((first - second).xreplace(point)) == 0


@pytest.mark.parametrize("seed", range(40))
def test_a_printed_model_reads_back_the_same(seed):
    rng = random.Random(seed)
    states, parameters = rng.sample(STATES, 3), rng.sample(PARAMETERS, 5)
    force, force_value = random_formula(rng, states + parameters, 2)
    rates = {x: random_formula(rng, [*states, "force", *parameters], 4) for x in states}
    rows = [f"d{x}/dt = {text}" for x, (text, _) in rates.items()] + [f"force = {force}"]
    values = ", ".join(f"{name}: {rng.choice(['unknown', '0.3', '1/7', '2e-9', '4'])}" for name in parameters)
    model = parse(
        "name: 'a: \"b\" # β'\nequations: |\n  " + "\n  ".join(rows) + f"\nparameters: {{{values}}}\n"
        f"initial: {{{states[0]}: 0.5}}\ninfected: [{states[1]}]\nunits: {{{states[0]}: no}}"
    )
    again = parse(model_text(model))
    for x, (_, expected) in zip(model.states, rates.values(), strict=True):
        expected = expected.xreplace({sp.Symbol("force"): force_value})
        assert agree(model.rhs[x], expected, rng) and agree(again.rhs[x], expected, rng)
    for field in ("name", "states", "values", "initial", "infected", "units", "time"):
        assert getattr(again, field) == getattr(model, field)
    assert set(again.fractions) == set(model.fractions)


def test_every_key_is_printed():
    model = parse(EVERY_KEY + "time_unit: day\nabout: {title: A model}\n")
    again = parse(model_text(model))
    for field in (
        "equations",
        "definitions",
        "new_infections",
        "assumptions",
        "derived",
        "meanings",
        "about",
    ):
        assert getattr(again, field) == getattr(model, field)


def test_formula_text():
    S, beta, mu, p = sp.symbols("S beta mu p")
    assert formula_text(beta * S * (1 - p) / (2 * mu**2) - sp.sqrt(p)) == "beta*S*(1 - p)/(2*mu^2) - sqrt(p)"
    assert (
        formula_text(sp.Max(beta, mu) >= sp.Float("1e-20") * sp.E)
        == "Max(beta, mu) >= 0.00000000000000000001*exp(1)"
    )


DAMAGE = [
    *"()[]{}^_'\"\\$&*/=,.:;|#%-+<>!?\n\t 019etdSβ²₁˙√\0\ud800",
    "\\frac",
    "\\\\",
    "(t)",
    "exp(",
    "\n- ",
    ": ",
]


def damaged(rng, text):
    for _ in range(rng.randint(1, 3)):
        at, other = rng.randrange(len(text) + 1), rng.randrange(len(text) + 1)
        text = rng.choice(
            [
                text[:at] + rng.choice(DAMAGE) + text[at:],
                text[:at] + rng.choice(DAMAGE) + text[at + 1 :],
                text[:at] + text[at + rng.randint(1, 8) :],
                text[:at] + text[other : other + 12] + text[at:],
                text[:at],
            ]
        )
    return text


def test_damaged_input_ends_in_a_named_error():
    rng, refused = random.Random(0), 0
    for _ in range(600):
        try:
            parse(damaged(rng, rng.choice([EVERY_KEY, rng.choice(list(TYPED.values()))])))
        except ModelError:
            refused += 1
    assert refused > 300
