"""The numbered statements of a manuscript: each in words, as claims for the audit, and with its mistakes.

A statement's words are the same whether it is printed right or wrong, so they give nothing away.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Any

import sympy as sp

from epilib.analysis.routh.table import routh
from epilib.analysis.simulation.run import simulate
from epilib.analysis.structure.jacobian import jacobian
from epilib.course import mistakes
from epilib.course.mistakes import Mistake, dropped_terms, lost_factors
from epilib.course.study import Study
from epilib.display.document.blocks import Block, Formulas, Paragraph
from epilib.display.document.prose import Equation, authored, listed
from epilib.display.maths.digits import decimal, number_text
from epilib.display.maths.symbols import starred
from epilib.display.maths.typeset import ByPowers, tex
from epilib.model.model import Model
from epilib.model.notation.printer import formula_text

Claims = list[dict[str, Any]]
#: A number from other values is at least this far from the true one, so that no rounding explains it.
_CLEAR = 0.15


@dataclass(frozen=True)
class Statement:
    section: str
    #: What a correction must give.
    asks: str
    truth: Any
    mistakes: Sequence[Mistake]
    words: Callable[[Any], list[Block]]
    claims: Callable[[Any], Claims]
    #: How a correction is marked, where that is not by the text of `truth`: see `marking`.
    marking: dict[str, Any] = field(default_factory=dict)


def statements(study: Study, rng: Random) -> list[Statement]:
    makers = (_region, _components, _count, _entry, _thresholds, _routh, _theorems, _numbers)
    return [statement for make in makers for statement in make(study, rng)]


def as_text(printed: Any) -> str:
    """A formula, a number or some conditions, as a student would type it."""
    if isinstance(printed, tuple):
        return " and ".join(map(formula_text, printed))
    return printed if isinstance(printed, str) else formula_text(printed)


def _say(*parts: Any) -> Paragraph:
    return Paragraph(authored(parts))


def _formula(
    section: str,
    lead: Any,
    name: Any,
    truth: sp.Expr,
    wrong: list[Mistake],
    claim: dict[str, Any],
    key: str,
    asks: str,
    **marking: Any,
) -> Statement:
    """A statement that ends in `name = formula`."""
    return Statement(
        section,
        asks,
        truth,
        wrong,
        lambda f: [_say(lead), Formulas(Equation(name, f))],
        lambda f: [{**claim, key: as_text(f)}],
        marking,
    )


def _region(study: Study, rng: Random) -> Iterator[Statement]:
    classes, births, deaths = rng.choice(study.design.populations)
    inflow, mu = sp.Symbol(births), sp.Symbol(deaths)
    total = sp.Add(*map(sp.Symbol, classes))
    wrong = [Mistake(mistakes.WRONG_REGION, sp.S.One, "The classes are numbers, not fractions of 1.")]
    for x in classes:
        # What leaves this population from a class, beyond its natural loss.
        extra = -sp.expand(sum(study.model.rhs[sp.Symbol(y)] for y in classes)).coeff(sp.Symbol(x)) - mu
        if extra != 0:
            how = ("The loss ", extra, " is counted for every class, and not all of them have it.")
            wrong.append(Mistake(mistakes.WRONG_REGION, inflow / (mu + extra), how))
    yield Statement(
        "The model",
        "the smallest bound that is right",
        inflow / mu,
        wrong,
        lambda bound: [
            _say("Adding equations, we see that no solution leaves the region of nonnegative classes with"),
            Formulas(sp.Le(total, bound, evaluate=False)),
        ],
        lambda bound: [{"invariant": [f"{as_text(total)} <= {as_text(bound)}"]}],
    )


def _components(study: Study, rng: Random) -> Iterator[Statement]:
    free = {x: f for x, f in study.generation.at.items() if f != 0}
    x = rng.choice(list(free))
    lead = "With no infected class present, the model rests at the equilibrium $E_0$, where"
    claim = {"component": x.name, "point": [y.name for y in free]}
    asks = f"the formula for {x} at E0"
    yield _formula("Equilibria", lead, x, free[x], dropped_terms(free[x]), claim, "equals", asks)
    leads = (
        f"Let $E_1$ be {study.design.face_words}, and mark its components with a star. "
        "Solving the equations one after another gives",
        "The same elimination gives",
    )
    chosen = rng.sample([y for y in study.model.states if y in study.point and study.point[y].has(sp.Add)], 2)
    for lead, y in zip(leads, sorted(chosen, key=study.model.states.index), strict=True):
        claim, truth = {"component": y.name, "point": study.design.face}, study.point[y]
        asks = f"the formula for {y} at E1"
        yield _formula("Equilibria", lead, starred(y), truth, dropped_terms(truth), claim, "equals", asks)


def _count(study: Study, rng: Random) -> Iterator[Statement]:
    most = study.design.most_equilibria
    how = "Not every choice of the classes that are positive was tried."
    yield Statement(
        "Equilibria",
        "the greatest number of equilibria",
        most,
        [Mistake(mistakes.MISSED_EQUILIBRIUM, n, how) for n in range(2, most)],
        lambda n: [
            _say(
                "Having gone through the cases, we find that no values of the parameters give more than "
                f"{n} equilibria with nonnegative components."
            )
        ],
        lambda n: [{"at_most_equilibria": n}],
    )


def _entry(study: Study, rng: Random) -> Iterator[Statement]:
    """An entry of K that is not itself a threshold, or else one of the Jacobian."""
    found = study.generation
    places = [
        (x, y, entry)
        for i, x in enumerate(found.infected)
        for j, y in enumerate(found.infected)
        if (entry := found.K[i, j]) != 0 and i != j
    ]
    claim: dict[str, Any]
    if places:
        x, y, truth = rng.choice(places)
        matrix, letter, wrong, claim = "$K$", "K", lost_factors(truth), {"entry": "K"}
    else:
        x = y = next(state for state in found.infected if state.name in study.design.face)
        k = study.model.states.index(x)
        truth = sp.expand(jacobian(study.model)[k, k].xreplace(found.at))
        matrix, letter, wrong = "the Jacobian at $E_0$", "J", dropped_terms(truth)
        claim = {"entry": "jacobian", "point": [z.name for z, f in found.at.items() if f != 0]}
    lead = (f"The entry of {matrix} in the row of ", x, " and the column of ", y, " is")
    claim |= {"row": x.name, "column": y.name}
    name, asks = tex(f"{letter}_{{{x},\\,{y}}}"), f"the entry of {letter} in the parameters alone"
    yield _formula("Thresholds", lead, name, truth, wrong, claim, "equals", asks, bare=True)


def _thresholds(study: Study, rng: Random) -> Iterator[Statement]:
    design = study.design
    name, (state, _) = rng.choice(list(design.thresholds.items()))
    told: list[tuple[str, str, dict[str, Any], str]] = [
        (name, "Taking the spectral radius, we obtain", {"strain": state}, "r0")
    ]
    if design.invader and design.invader[0] not in design.thresholds:
        lead = "Linearising the equation of the absent class at $E_1$ gives its invasion number,"
        told.append(
            (design.invader[0], lead, {"identity": design.invader[0], "point": design.face}, "equals")
        )
    for name, lead, claim, key in told:
        truth = study.model.formula(name)
        asks = f"{name} in the parameters alone"
        yield _formula(
            "Thresholds", lead, sp.Symbol(name), truth, lost_factors(truth), claim, key, asks, bare=True
        )


def _routh(study: Study, rng: Random) -> Iterator[Statement]:
    degree = 3 if len(study.design.face) < 4 else 4
    a = sp.symbols(f"a_1:{degree + 1}")
    free = [x.name for x in a]
    claim = {"of": ["1", *free], "free": free}
    marking = {"free": " ".join(free)}
    polynomial = ByPowers(sp.Symbol("lambda"), 1, *a)
    lead = (
        "We shall need the Routh–Hurwitz criterion for ",
        polynomial,
        ", with any real coefficients. "
        "In its Routh table, with no row rescaled, the row of $\\lambda^1$ begins with",
    )
    second = a[0] * a[1] - a[2]
    last = second if degree == 3 else a[0] * a[1] * a[2] - a[2] ** 2 - a[0] ** 2 * a[3]
    entry = routh([1, *a]).entry(1)
    wrong = [
        Mistake(mistakes.ROUTH_OMISSION, slip.printed, slip.how)
        for slip in dropped_terms(entry)
        if slip.printed.has(sp.Add) or degree == 3
    ]
    asks = "the entry of the table"
    yield _formula(
        "Stability", lead, sp.Symbol("r"), entry, wrong, {"routh": 1, **claim}, "equals", asks, **marking
    )

    # Several right lists, so that neither the length of a list nor its form tells.
    lists = [(*a, last), (a[0], a[-1], last), (a[1], a[2], last)]
    if degree == 4:
        lists = [(*a, last), (a[0], second, last, a[3]), (a[0], a[2], a[3], last)]
    short = (
        [(a[0], a[1], last)]
        if degree == 3
        else [(a[0], a[1], a[2], last), (*a, second), (a[0], second, last)]
    )

    def positive(formulas: Sequence[sp.Expr]) -> tuple[sp.Rel, ...]:
        return tuple(sp.Gt(f, 0, evaluate=False) for f in formulas)

    yield Statement(
        "Stability",
        "conditions that are necessary and sufficient",
        positive(rng.choice(lists)),
        [
            Mistake(mistakes.POSITIVE_COEFFICIENTS, positive(a), "They are necessary, and not sufficient."),
            *(Mistake(mistakes.ROUTH_OMISSION, positive(s), "One condition is left out.") for s in short),
        ],
        lambda conditions: [
            _say("Every root of that polynomial has a negative real part whenever all of these hold:"),
            Formulas(*conditions),
        ],
        lambda conditions: [{"conditions": list(map(as_text, conditions)), **claim}],
        marking,
    )


def _theorems(study: Study, rng: Random) -> Iterator[Statement]:
    design = study.design
    numbers = [sp.Symbol(name) for name in design.thresholds]
    below = tuple(number < 1 for number in numbers)
    free = [x.name for x, f in study.generation.at.items() if f != 0]
    yield Statement(
        "Stability",
        "the exact conditions for E0 to be stable",
        below,
        [
            Mistake(mistakes.NO_INVASION_CONDITION, (kept,), ("It leaves out ", lost, "."))
            for kept in below
            for lost in below
            if lost != kept
        ],
        lambda when: [_say("The equilibrium $E_0$ is locally asymptotically stable if ", listed(when), ".")],
        lambda when: [{"stable": free, "when": list(map(as_text, when))}],
    )
    safe = (sp.Symbol(design.invader[0]) < 1,) if design.invader else ()
    wrong = [Mistake(mistakes.NEGATIVE_POINT, (below[0], *safe), ("The point needs ", numbers[0] > 1, "."))]
    wrong += [
        Mistake(mistakes.NO_INVASION_CONDITION, (numbers[0] > 1,), ("It leaves out ", c, ".")) for c in safe
    ]
    yield Statement(
        "Stability",
        "the exact conditions for E1 to exist and be stable",
        (numbers[0] > 1, *safe),
        wrong,
        lambda when: [
            _say(
                "If ",
                listed(when),
                ", then $E_1$ exists, with no negative component, and is locally asymptotically stable.",
            )
        ],
        lambda when: [{kind: design.face, "when": list(map(as_text, when))} for kind in ("exists", "stable")],
    )


def _numbers(study: Study, rng: Random) -> Iterator[Statement]:
    model, name = study.model, rng.choice(list(study.design.thresholds))
    yield _quoted(
        model,
        rng,
        lambda m: float(m.formula(name).xreplace(m.values)),
        f"the value of {name}",
        lambda text: [_say("With the values of the table, ", Equation(sp.Symbol(name), tex(text)), ".")],
        lambda text: [{"value": name, "is": text}],
    )
    weeks = rng.randint(15, 60)
    final = simulate(model, weeks).final
    state = rng.choice([x for x in model.states if final[x] > 2])
    yield _quoted(
        model,
        rng,
        lambda m: simulate(m, weeks).final[state],
        f"the value of {state} after {weeks} weeks",
        lambda text: [
            _say(
                f"We solved the equations numerically. After {weeks} weeks, ", Equation(state, tex(text)), "."
            )
        ],
        lambda text: [{"reaches": {state.name: text}, "at": weeks}],
    )


def _quoted(
    model: Model,
    rng: Random,
    number: Callable[[Model], float],
    asks: str,
    words: Callable[[str], list[Block]],
    claims: Callable[[str], Claims],
) -> Statement:
    def text(value: float) -> str:
        return f"{value:.{max(0, 2 - math.floor(math.log10(value)))}f}"

    truth, wrong = number(model), []
    changes = [(p, value * k) for p, value in model.values.items() for k in (2, sp.S.Half)]
    for p, value in rng.sample(changes, len(changes)):
        other = number(model.with_values({p: value}))
        if other > 1 and abs(other / truth - 1) > _CLEAR:
            how = ("It is the result for ", Equation(p, decimal(value)), ".")
            wrong.append(Mistake(mistakes.OTHER_VALUES, text(other), how))
            break
    marking = {"expected": float(number_text(truth, 6))}
    return Statement("Numerical results", asks, text(truth), wrong, words, claims, marking)
