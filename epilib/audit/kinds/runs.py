"""Claims about what a run does."""

from __future__ import annotations

import numpy as np
import sympy as sp

from epilib.analysis.formulas.kinks import KINKS
from epilib.analysis.formulas.terms import split_terms, undefined
from epilib.analysis.inequalities.decide import exact_sign
from epilib.audit.kinds.quoted import ROUNDING, NumericCase, Quoted
from epilib.audit.verdict import Comparison, Verdict

#: A slope below this share of the flows that make it up is taken for the solver's noise.
_NOISE = 1e-9
#: Besides the solver's own steps, a trend is looked at at these shares of its span.
_LOOKS = np.concatenate([np.geomspace(1e-9, 1, 200), np.linspace(0, 1, 501)])


def _measured(case: NumericCase, state: sp.Symbol, quoted: Quoted, first: float, second: float) -> Comparison:
    return case.compare(state, quoted, second, 4 * abs(first - second) + ROUNDING * abs(second))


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
    return case.verdict([max(pair, key=lambda c: abs(c.derived - c.printed)) for pair in pairs], "the run")


def trend(case: NumericCase) -> Verdict:
    truths, facts = [], []
    for state, way in case.main.items():
        side = 1 if way == "rises" else -1
        if "during" in case.parts:
            truth, fact = _trend_during(case, state, side)
        else:
            slope = case.exactly(case.model.rhs[state])
            truth = None if not exact_sign(slope) else exact_sign(slope) == side
            number = "undefined" if undefined(slope) else f"${float(slope):.4g}$"
            fact = f"The rate of change of ${state}$ is {number} at the start."
        truths.append(truth)
        facts.append(fact)
    return case.say(False if False in truths else None if None in truths else True, " ".join(facts))


def _trend_during(case: NumericCase, state: sp.Symbol, side: int) -> tuple[bool | None, str]:
    """By the sign of the slope, which shows a dip however small it is beside the rest of the curve."""
    start, end = map(float, case.parts["during"])
    first, run = case.runs(case.parts["during"][1])
    times = np.union1d(np.minimum(start + (end - start) * _LOOKS, end), run.steps[run.steps > start])
    rate = case.model.rhs[state]
    flows = sum(np.abs(run.sample(term, times)) for term in split_terms(rate, case.model))
    slopes = side * run.sample(rate, times)
    noise = 4 * np.abs(slopes - side * first.sample(rate, times)) + _NOISE * flows
    way, other = ("rises", "falls")[::side]
    if (slopes < -noise).any():
        values = side * run.sample(state, times)
        setback = (np.maximum.accumulate(values) - values).max()
        by = f" by {setback:.3g}" if setback > 0 else ""
        return False, f"Between $t = {start:g}$ and $t = {end:g}$, ${state}$ at one time {other}{by}."
    if not (slopes > noise).any() or not np.isfinite(slopes).all():
        return None, f"${state}$ changes too little to tell."
    if rate.has(*KINKS) and np.count_nonzero(flows == 0) > 1:
        return None, f"${state}$ never {other}, but for a while it does not change."
    return True, f"${state}$ {way} throughout, from {run.at(start)[state]:.4g} to {run.at(end)[state]:.4g}."
