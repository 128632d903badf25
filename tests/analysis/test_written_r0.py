"""R0, its matrices and what follows from it, on models of the size that journals print."""

import random

import numpy as np
import pytest
import sympy as sp

import epilib
from epilib.analysis.formulas.gathering import letters
from epilib.analysis.formulas.shorthand import tidy

VACCINE = """
S' = Pi - lam*S - (mu + nu)*S + omega*V
V' = nu*S - (1 - eps)*lam*V - (mu + omega)*V
E' = lam*S + (1 - eps)*lam*V - (sigma + mu)*E
A' = (1 - p)*sigma*E - (gA + mu)*A
I' = p*sigma*E - (gI + d + mu)*I
R' = gA*A + gI*I - mu*R
N = S + V + E + A + I + R
lam = beta*(I + eta*A)/N
"""
AGES = """
S1' = L - s*lam*S1 - (a + m)*S1
I1' = s*lam*S1 - (a + g1 + m)*I1
S2' = a*S1 - lam*S2 - m*S2
I2' = lam*S2 + a*I1 - (g2 + m)*I2
lam = (b1*I1 + b2*I2)/(S1 + I1 + S2 + I2)
"""
CARRIERS = """
S' = (1 - w)*L + psi*V - beta*(I + e*C)*S - mu*S
V' = w*L - (psi + mu)*V
I' = beta*(I + e*C)*S - (g + mu)*I
C' = q*g*I - (d + mu)*C
"""
PATCHES = """
S1' = L1 - b1*S1*I1/(S1 + I1) - (mu + m12)*S1 + m21*S2
I1' = b1*S1*I1/(S1 + I1) - (g + mu + m12)*I1 + m21*I2
S2' = L2 - b2*S2*I2/(S2 + I2) - (mu + m21)*S2 + m12*S1
I2' = b2*S2*I2/(S2 + I2) - (g + mu + m21)*I2 + m12*I1
"""
CLOSED = """
S' = -beta*S*(I + k*A)/N
I' = p*beta*S*(I + k*A)/N - g*I
A' = (1 - p)*beta*S*(I + k*A)/N - ga*A
R' = g*I + ga*A
N = S + I + A + R
"""
BY_HAND = {
    VACCINE: "beta*sigma*(mu + omega + (1 - eps)*nu)/((mu + nu + omega)*(sigma + mu))"
    "*(p/(gI + d + mu) + eta*(1 - p)/(gA + mu))",
    AGES: "(s*m*(b1 + b2*a/(g2 + m))/(a + g1 + m) + a*b2/(g2 + m))/(a + m)",
    CARRIERS: "beta*L*(psi + (1 - w)*mu)*(1 + e*q*g/(d + mu))/(mu*(psi + mu)*(g + mu))",
    PATCHES: "(b1*(g + mu + m21) + b2*(g + mu + m12) + sqrt((b1*(g + mu + m21) - b2*(g + mu + m12))^2"
    " + 4*b1*b2*m12*m21))/(2*(g + mu)*(g + mu + m12 + m21))",
    CLOSED: "beta*(p/g + k*(1 - p)/ga)",
}


def some_values(symbols, seed=0):
    draw = random.Random(seed).randint
    return {x: sp.Rational(draw(1, 96), 97) for x in sorted(symbols, key=str)}


@pytest.mark.parametrize("text", BY_HAND, ids=["vaccine", "ages", "carriers", "patches", "closed"])
def test_r0_is_as_short_as_by_hand(text):
    model = epilib.parse(text)
    found, by_hand = epilib.next_generation(model), model.formula(BY_HAND[text])
    values = some_values(model.parameters)
    assert float(found.r0.xreplace(values)) == pytest.approx(float(by_hand.xreplace(values)), rel=1e-12)
    assert found.r0.free_symbols == by_hand.free_symbols
    assert letters(found.r0) <= letters(by_hand)
    assert found.F.free_symbols | found.K.free_symbols <= by_hand.free_symbols
    F, V, K = (np.array(M.xreplace(values), dtype=float) for M in (found.F, found.V, found.K))
    assert np.allclose(F @ np.linalg.inv(V), K)


def test_the_routes_add_up_to_r0_only_where_it_is_their_sum():
    model = epilib.parse(AGES)
    found = epilib.next_generation(model)
    assert sp.cancel(found.routes["I1"] - model.formula("s*m*b1/((a + m)*(a + g1 + m))")) == 0
    assert sp.cancel(sum(found.routes.values()) - found.r0) == 0
    assert not epilib.next_generation(epilib.parse(PATCHES)).routes


@pytest.mark.parametrize(
    "incidence, size, r0",
    [
        ("b*S*I/N", "totals: [S + I + R = N]", "b/g"),
        ("b*S*I", "totals: [S + I + R = N]", "b*N/g"),
        ("b*S*I", "totals: [S + I + R = 1]", "b/g"),
        ("b*S*I", "initial: {S: 999, I: 1, R: 0}", "b*S/g"),
    ],
)
def test_a_closed_population_has_its_size_in_r0_unless_that_is_only_a_value(incidence, size, r0):
    model = epilib.parse(f"equations: |\n  S' = -{incidence}\n  I' = {incidence} - g*I\n  R' = g*I\n{size}")
    assert epilib.next_generation(model).r0 == model.formula(r0)


def test_long_matrices_are_still_printed_as_matrices():
    text = str(epilib.next_generation(epilib.parse(VACCINE)))
    assert "nonzero entries" not in text
    assert "K = F V^-1 = [ K_11" in text and "K_11 = beta*sigma*" in text
    assert "F(E) = beta*(S + V*(1 - eps))*(eta*A + I)/N" in text


@pytest.mark.parametrize("seed", range(40))
def test_tidying_keeps_the_value(seed):
    model = epilib.parse(CARRIERS)
    draw = random.Random(seed)
    leaves = [*model.symbols("w mu g d"), 1 - model.symbols("w"), model.formula("g + mu"), sp.S.Half]

    def formula(depth):
        if not depth:
            return draw.choice(leaves)
        a, b, c = formula(depth - 1), formula(depth - 1), draw.choice(leaves)
        return draw.choice([a + b, a * c - b * c, a * b, a / c + b / c, a * c + sp.sqrt((a * c) ** 2 + c**2)])

    original, values = formula(3), some_values(model.parameters, seed)
    assert float((tidy(original, model) - original).xreplace(values).evalf(30)) == pytest.approx(0, abs=1e-20)


def test_a_factor_of_unknown_sign_stays_under_the_root():
    model = epilib.parse(CARRIERS)
    formula = model.formula("(g - d)*mu + sqrt((g - d)^2*mu + (g - d)^2*psi)")
    values = dict(zip(model.symbols("g d mu psi"), (1, 2, 1, 3), strict=True))
    assert tidy(formula, model).xreplace(values) == 1


def test_the_direction_formula_agrees_with_numeric_null_vectors():
    """With waning immunity the formula is too long to multiply out, so it is built from its parts."""
    model = epilib.parse(VACCINE.replace("+ omega*V", "+ omega*V + xi*R").replace("- mu*R", "- (xi + mu)*R"))
    usual = some_values(model.parameters)
    leaky = usual | dict(
        zip(
            model.symbols("mu d gI gA nu omega eps xi p sigma"),
            (0.01, 9, 0.1, 9, 1, 0.1, 0.6, 9, 0.9, 9),
            strict=True,
        )
    )
    for values, expected in ((usual, "forward"), (leaky, "backward")):
        there = model.with_values(values)
        found = epilib.bifurcation_direction(there, timeout=None)
        assert found.direction == expected
        assert float(found.a.xreplace(there.values)) == pytest.approx(found.a_value, rel=1e-7)
        assert bool(found.backward_when.xreplace(there.values)) == (expected == "backward")
