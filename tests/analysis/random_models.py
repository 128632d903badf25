"""Seeded compartment models of the sorts that journals print."""

import random

import sympy as sp

import epilib

INCIDENCES = ["{}", "({})/N", "({})/(1 + m*I)"]


def random_model(seed):
    """S and I, and by chance latency, a vaccine, waning, relapse, reinfection, treatment and a vector."""
    draw = random.Random(seed)
    rates = {"S": ["A", "-mu*S"], "I": ["-mu*I"], "R": ["-mu*R"]}

    def chance(p=0.35):
        return draw.random() < p

    def flow(source, target, rate):
        for state, sign in ((source, "-"), (target, "")):
            rates.setdefault(state, [f"-mu*{state}"]).append(f"{sign}{rate}*{source}")

    first, infectious = "I", "beta*I"
    if chance(0.5):
        first = "E"
        flow("E", "I", "sigma")
        infectious += " + b2*E" if chance() else ""
    vector = chance(0.2)
    force = f"({draw.choice(INCIDENCES).format('beta*Y' if vector else infectious)})"
    flow("S", first, force)
    flow("I", "R", "g")
    if chance(0.6):
        rates["I"].append("-d*I")
    extras = [("R", "S", "w"), ("R", "I", "r"), ("R", first, f"c*{force}"), ("I", "R", "h/(1 + a*I)")]
    for extra in draw.sample(extras, draw.choice([0, 1, 1, 2])):
        flow(*extra)
    if not vector and chance():
        flow("S", "V", "nu")
        flow("V", first, f"(1 - e)*{force}")
    size = " + ".join(rates)
    if vector:
        rates |= {"X": ["B", "-bv*X*I", "-z*X"], "Y": ["bv*X*I", "-z*Y"]}
    lines = [f"d{x}/dt = {' + '.join(terms)}" for x, terms in rates.items()]
    return epilib.parse("\n".join(lines).replace("N", f"({size})").replace("+ -", "- "))


def random_values(model, seed):
    """Over two orders of magnitude each way, with the fractions below 1."""
    draw = random.Random(seed).uniform
    values = {p: sp.Rational(round(10 ** draw(0, 3.3)), 50) for p in model.parameters}
    return {p: x / (1 + x) if p in model.fractions else x for p, x in values.items()}
