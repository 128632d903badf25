"""Claims about numbers: a quoted value, and what a run does."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.formulas.specialised_models import require_autonomous, with_numbers
from epilib.analysis.formulas.terms import undefined
from epilib.analysis.inequalities.decide import exact_sign, satisfied
from epilib.analysis.inequalities.systems import relation
from epilib.analysis.points import points_on
from epilib.analysis.simulation.run import Run, simulate
from epilib.analysis.structure.faces import face_of
from epilib.analysis.witness import Witness
from epilib.audit.case import Subject
from epilib.audit.verdict import Comparison, Verdict
from epilib.errors import ModelError
from epilib.model.model import Claim

Quoted = tuple[sp.Rational, sp.Rational]


@dataclass
class NumericCase:
    """A claim about the model's own values, which its `set` overrides."""

    whole: Subject
    claim: Claim

    def __post_init__(self) -> None:
        self.parts, self.main = self.claim.parts, self.claim.parts[self.claim.kind]
        changes = self.parts.get("set", {})
        self.model = self.whole.model.with_values(changes) if changes else self.whole.model

    def runs(self, until: sp.Rational) -> tuple[Run, Run]:
        """The run, and a tighter one whose distance from it bounds its error."""
        key = ("run", until, *self.model.values.items(), *self.model.initial.items())
        if key not in self.whole.memory:
            self.whole.memory[key] = (
                simulate(self.model, float(until)),
                simulate(self.model, float(until), rtol=1e-12),
            )
        return self.whole.memory[key]

    def exactly(self, formula: sp.Basic) -> Any:
        """At the values and the initial state."""
        values = {**self.model.values, **self.model.initial, self.model.time: sp.S.Zero}
        if missing := [x.name for x in symbols_in([formula]) if x not in values]:
            raise ModelError(f"it needs a value for {', '.join(missing)}")
        return formula.xreplace(values)

    def compare(
        self, label: sp.Symbol | str, quoted: Quoted, derived: sp.Expr | float, error: float = 0
    ) -> Comparison:
        """By default a number may be rounded or cut off at its last digit."""
        printed, digit = quoted
        low, high = (-digit / 2, digit) if printed >= 0 else (-digit, digit / 2)
        cut = "within" not in self.parts and digit < 1
        if not cut:
            high = self.parts.get("within", digit / 2)
            low = -high
        gap = (derived if isinstance(derived, sp.Expr) else sp.Rational(derived)) - printed
        slack = sp.Rational(error)
        inside, outside = low + slack <= gap <= high - slack, not low - slack <= gap <= high + slack
        agrees = True if inside else False if outside else None
        return Comparison(label, printed, float(derived), agrees, None if agrees else -float(gap))

    def verdict(self, comparisons: list[Comparison], source: str) -> Verdict:
        agreement = {c.agrees for c in comparisons}
        if False in agreement:
            return self.say(False, f"It is not what {source} gives.", comparisons=tuple(comparisons))
        reason = (
            "It is too close to the tolerance to call."
            if None in agreement
            else f"It is what {source} gives."
        )
        return self.say(None if None in agreement else True, reason, comparisons=tuple(comparisons))

    def say(self, truth: bool | None, reason: str, **evidence: Any) -> Verdict:
        if truth is False:
            evidence["witness"] = Witness(dict(self.model.values), dict(self.model.initial))
        return Verdict(
            self.whole.model,
            self.claim,
            "undecided" if truth is None else "holds" if truth else "fails",
            reason,
            **evidence,
        )


def value(case: NumericCase) -> Verdict:
    formula, error = case.main, 0.0
    if "point" in case.parts:
        require_autonomous(case.model)
        found = points_on(with_numbers(case.model), [face_of(case.model, case.parts["point"])])
        if len(found) != 1:
            none = found.complete and not found and not found.continuum
            return case.say(
                False if none else None, f"There are {len(found)} such isolated equilibria at these values."
            )
        formula = formula.xreplace(found[0].exact or {x: sp.Rational(v) for x, v in found[0].state.items()})
        error = 0 if found[0].exact else 1e-11
    number = case.exactly(formula)
    if undefined(number) or not number.evalf().is_real:
        return case.say(False, "The formula has no real value at these values.")
    comparison = case.compare("", case.parts["is"], number, error * abs(float(number)))
    return case.verdict([comparison], "the formula")


def satisfied_at_values(case: NumericCase) -> Verdict:
    false = tuple(c for c in case.main if not satisfied([(case.exactly(relation(c)[0]), relation(c)[1])], {}))
    reason = f"The given values and initial state {'do not ' * bool(false)}meet the conditions."
    return case.say(not false, reason, broken=false)


def _measured(case: NumericCase, state: sp.Symbol, quoted: Quoted, first: float, second: float) -> Comparison:
    return case.compare(state, quoted, second, 4 * abs(first - second) + 1e-11 * abs(second))


def reaches(case: NumericCase) -> Verdict:
    if case.parts["at"] == 0:
        return case.verdict(
            [case.compare(x, quoted, case.exactly(x)) for x, quoted in case.main.items()], "the start"
        )
    first, second = (run.final for run in case.runs(case.parts["at"]))
    return case.verdict([_measured(case, x, q, first[x], second[x]) for x, q in case.main.items()], "the run")


def _extremes(case: NumericCase, which: str) -> list[Comparison]:
    runs, span = case.runs(case.parts["during"][1]), tuple(map(float, case.parts["during"]))
    return [
        _measured(case, x, q, *(getattr(run, which)(x, span).value for run in runs))
        for x, q in case.main.items()
    ]


def extreme(case: NumericCase) -> Verdict:
    return case.verdict(_extremes(case, case.claim.kind), "the run")


def stays(case: NumericCase) -> Verdict:
    pairs = zip(_extremes(case, "peak"), _extremes(case, "trough"), strict=True)
    return case.verdict(
        [max(pair, key=lambda c: abs(c.derived - c.printed)) for pair in pairs], "the run, at its farthest,"
    )


def trend(case: NumericCase) -> Verdict:
    truths, facts = [], []
    for state, way in case.main.items():
        side = 1 if way == "rises" else -1
        if "during" in case.parts:
            truth, fact = _trend_during(case, state, side)
        else:
            slope = case.exactly(case.model.rhs[state])
            truth = None if not exact_sign(slope) else exact_sign(slope) == side
            number = "undefined" if undefined(slope) else f"{float(slope):.4g}"
            fact = f"d{state}/dt is {number} at the start."
        truths.append(truth)
        facts.append(fact)
    return case.say(False if False in truths else None if None in truths else True, " ".join(facts))


def _trend_during(case: NumericCase, state: sp.Symbol, side: int) -> tuple[bool | None, str]:
    start, end = map(float, case.parts["during"])
    first, run = case.runs(case.parts["during"][1])
    values = np.array([run.at(start)[state], *run[state][run.t > start]]) * side
    noise = 4 * abs(first.final[state] - run.final[state]) + 1e-8 * np.abs(values).max()
    setback = (np.maximum.accumulate(values) - values).max()
    way, other = ("rises", "falls")[::side]
    if setback > noise:
        return False, f"Between t = {start:g} and t = {end:g}, {state} at one time {other} by {setback:.3g}."
    if values[-1] - values[0] <= noise:
        return None, f"{state} changes too little to tell."
    return True, f"{state} {way} throughout, from {values[0] * side:.4g} to {values[-1] * side:.4g}."
