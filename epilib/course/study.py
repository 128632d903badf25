"""What is true of a design, as the engine derives it, and values at which to run it."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass
from functools import cache
from random import Random

import sympy as sp

from epilib.analysis.equilibria.symbolic import equilibria
from epilib.analysis.next_generation.invasion import invaders
from epilib.analysis.next_generation.r0 import NextGeneration, next_generation
from epilib.course.designs import Design
from epilib.display.maths.digits import number_text
from epilib.model import Model, parse
from epilib.model.notation.printer import formula_text


@dataclass(frozen=True)
class Study:
    design: Design
    #: The model file that the student gets, which does not define the thresholds.
    bare: str
    #: The same file with the thresholds defined, and its model.
    text: str
    model: Model
    generation: NextGeneration
    #: The positive components of E1, in the parameters and the thresholds' names.
    point: dict[sp.Symbol, sp.Expr]


def study(design: Design, rng: Random) -> Study:
    head = _file(design, design.equations())
    generation, numbers = _thresholds(
        head,
        tuple((name, state) for name, (state, _) in design.thresholds.items()),
        tuple(design.face),
        design.invader,
    )
    values = {p: _two_digits(rng.uniform(*span[2:])) for p, span in design.parameters.items()}
    for name, (_, contact) in design.thresholds.items():
        values[contact] = _two_digits(_scaled_to(rng.uniform(1.6, 4.5), numbers[name], contact, values))
    initial = dict.fromkeys(design.classes, 0) | {x: rng.randint(2, 12) for x in design.infected}
    for classes, births, deaths in design.populations:
        initial[classes[0]] = int(0.8 * float(values[births]) / float(values[deaths]))
    tail = "".join(
        f"{key}:\n" + "".join(f"  {name}: {value}\n" for name, value in entries.items())
        for key, entries in (("parameters", values), ("initial", initial))
    )
    defined = _file(design, [*design.equations(), *(f"{x} = {formula_text(f)}" for x, f in numbers.items())])
    notes = {
        "meanings": design.classes | {p: about[0] for p, about in design.parameters.items()},
        "units": {p: about[1] for p, about in design.parameters.items()},
    }
    text = defined + tail + "".join(f"{key}: {json.dumps(words)}\n" for key, words in notes.items())
    return Study(design, head + tail, text, parse(text), generation, _point(defined, tuple(design.face)))


def _file(design: Design, lines: list[str]) -> str:
    return (
        "equations: |\n"
        + "".join(f"  {line}\n" for line in lines)
        + f"infected: [{', '.join(design.infected)}]\n"
    )


def _two_digits(value: float) -> str:
    return number_text(value, 2)


def _scaled_to(target: float, number: sp.Expr, contact: str, values: dict[str, str]) -> float:
    """The contact rate at which a threshold, which goes as a power of it, meets the target."""
    at = {sp.Symbol(p): sp.Rational(value) for p, value in values.items()}
    one, four = (float(number.xreplace(at | {sp.Symbol(contact): sp.Integer(k)})) for k in (1, 4))
    return (target / one) ** (1 / math.log(four / one, 4))


@cache
def _thresholds(
    text: str, blocks: tuple[tuple[str, str], ...], face: tuple[str, ...], invader: tuple[str, str] | None
) -> tuple[NextGeneration, dict[str, sp.Expr]]:
    model = parse(text)
    generation = next_generation(model, timeout=None)
    numbers = {
        name: next(t.formula for t in generation.thresholds if sp.Symbol(state) in t.states)
        for name, state in blocks
    }
    if invader and invader[0] not in numbers:
        resident = equilibria(model, timeout=None)[face]
        ((_, threshold),) = invaders(model, resident.positive, resident.formula, generation)
        numbers[invader[0]] = sp.together(threshold.formula)
    return generation, numbers


@cache
def _point(text: str, face: tuple[str, ...]) -> dict[sp.Symbol, sp.Expr]:
    model = parse(text)
    written = equilibria(model, timeout=None)[face].written
    sums = {name: f for name, f in written.names.items() if name not in model.definitions}
    point: dict[sp.Symbol, sp.Expr] = {}
    for x, formula in written.state.items():
        point[x] = formula.xreplace(sums).xreplace(point)
    return point
