"""Judge an author's Lyapunov function: does it never rise, and does it then prove the theorem?"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.formulas.compiled import compile_expressions
from epilib.analysis.formulas.specialised_models import require_autonomous
from epilib.analysis.formulas.terms import undefined
from epilib.analysis.global_certificate import DescentCertificate, GlobalCertificate, star
from epilib.analysis.global_stability.given_function import certified, completed_proof
from epilib.analysis.global_stability.point import Point, lasting_totals
from epilib.analysis.global_stability.proof_search import Cascade, prove
from epilib.analysis.global_stability.verdict import PROOF_WORK, SURVEY_WORK, GlobalStability, attempt, survey
from epilib.analysis.inequalities.charts import Chart, cover
from epilib.analysis.inequalities.decide import assignment, exact_sign, meets, satisfied
from epilib.analysis.inequalities.example_search import Search, Values
from epilib.analysis.inequalities.systems import System, relation
from epilib.analysis.structure.faces import Face
from epilib.analysis.structure.premises import conserved, premises
from epilib.analysis.witness import Witness
from epilib.errors import ModelError
from epilib.model.model import Model
from epilib.model.notation.printer import formula_text
from epilib.shown import Shown

#: Generations of the search for a state at which it rises, before and after the search for a proof.
QUICK, THOROUGH = 3, 80


@dataclass(frozen=True)
class LyapunovCheck(Shown):
    """Whether `function` never rises along a solution, at any positive state of the `region`."""

    model: Model
    positive: Face
    when: tuple[sp.Rel, ...]
    region: tuple[sp.Rel, ...]
    function: sp.Expr
    derivative: sp.Expr
    verdict: Literal["holds", "fails", "undecided"]
    certificate: DescentCertificate | None = None
    #: Parameters, and a state at which the derivative is `rise`. The equilibrium is then at `point`.
    witness: Witness | None = None
    point: dict[sp.Symbol, sp.Expr] | None = None
    rise: sp.Expr | None = None
    #: The proof of global stability from this function, if it gives one.
    theorem: GlobalCertificate | None = None
    #: If it does not: a proof by another function, if one was found.
    offered: GlobalStability | None = None
    #: Why it is undecided; or, if it holds, the step of the theorem that is missing.
    reason: str = ""


def judge_lyapunov(
    model: Model, formula: sp.Expr, face: Face, when: Sequence[sp.Rel] = (), region: Sequence[sp.Rel] = ()
) -> LyapunovCheck:
    """In the formula and the region, `star(x)` is the value of x at the equilibrium. In `when`, so is x."""
    require_autonomous(model)
    zeros = {star(x): sp.S.Zero for x in model.states if x not in face}
    function = _without_absent(formula, zeros)
    inside = tuple(c.func(*(side.xreplace(zeros) for side in c.args), evaluate=False) for c in region)
    for condition in inside:
        if any((condition.lhs - condition.rhs).diff(x).has(*model.states) for x in model.states):
            raise ModelError(f"the region must be linear in the states, and {formula_text(condition)} is not")
    if not function.has(*model.states):
        raise ModelError(f"the function {formula_text(formula)} depends on no state")
    conditions = tuple(c.xreplace({star(x): x for x in model.states}) for c in when)
    derivative = sp.Add(*(function.diff(x) * rate for x, rate in model.rhs.items()))
    result = LyapunovCheck(model, face, conditions, inside, function, derivative, "undecided")
    if undefined(function):
        return replace(result, reason="the function is not defined at this equilibrium")
    result = _judged(result)
    if result.theorem is None:
        offered = attempt(lambda: _offer(result), PROOF_WORK)[0]
        result = replace(result, offered=offered)
    return result


def _without_absent(formula: sp.Expr, zeros: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """Authors write I* ln(I/I*) for an absent state too, and mean its limit 0."""
    logarithms = {term: sp.Dummy() for term in formula.atoms(sp.log) if term.has(*zeros)} if zeros else {}
    hidden = formula.xreplace(logarithms).xreplace(zeros)
    return hidden.xreplace({mark: term.xreplace(zeros) for term, mark in logarithms.items()})


def _judged(result: LyapunovCheck) -> LyapunovCheck:
    if refuted := attempt(lambda: _rising(result, QUICK), PROOF_WORK)[0]:
        return refuted
    named = symbols_in([result.function, *result.region])
    point, reason = attempt(lambda: Point(result.model, result.positive, result.when, named), PROOF_WORK)
    if point is not None:
        certificate, reason = attempt(lambda: certified(point, result.function, result.region), PROOF_WORK)
        if certificate:
            theorem, reason = attempt(lambda: completed_proof(point, result.function), PROOF_WORK)
            return replace(result, verdict="holds", certificate=certificate, theorem=theorem, reason=reason)
    return attempt(lambda: _rising(result, THOROUGH), PROOF_WORK)[0] or replace(result, reason=reason)


def _offer(result: LyapunovCheck) -> GlobalStability | None:
    """Best is a function that could stand in the author's claim: one that needs no limit system or region."""
    model, face, when = result.model, result.positive, result.when
    whole = attempt(lambda: prove(Point(model, face, when), functions=Cascade.whole_functions), SURVEY_WORK)[
        0
    ]
    if whole and whole.function is not None:
        return GlobalStability(model, face, when, "stable", whole, totals=whole.reading.totals)
    for thresholds in ((), None):
        found = survey(model, face, when, thresholds)
        if found.function is not None:
            return found
    return None


def _rising(result: LyapunovCheck, effort: int) -> LyapunovCheck | None:
    """Climb the derivative, over the parameters and the states together."""
    model = result.model
    rest = {x: star(x) if x in result.positive else sp.S.Zero for x in model.states}
    relations = [(f.xreplace(rest), signs) for f, signs in premises(model, result.positive, result.when)]
    relations += [(t.formula - t.formula.xreplace(rest), (0,)) for t in conserved(model) if t.size is None]
    lasting = lasting_totals(model)
    relations += [(f.xreplace(rest), signs) for f, signs in map(relation, lasting)]
    relations += map(relation, (*lasting, *result.region))
    # A total that only sets the start, as S + I does in SIR written without R, is not exceeded later.
    relations += [(total.rhs - total.lhs, (1, 0)) for total in model.totals if total not in lasting]
    system = System(relations, [*model.states, *symbols_in([result.function, *model.rhs.values()])])
    terms = compile_expressions(sp.Add.make_args(result.derivative), system.symbols)

    def margin(columns: np.ndarray) -> np.ndarray:
        values = terms(*columns[: len(system.symbols)])
        return np.asarray(values.sum(axis=0) / np.abs(values).sum(axis=0) - 1e-9)

    def rises(values: Values) -> bool:
        at = assignment(system, values)
        return exact_sign(result.derivative.xreplace(at)) == 1 and _is_real(result.function.xreplace(at))

    for chart in _charts(system):
        values = Search(chart, len(system.ring.symbols), [rises, meets(system)], margin).run(effort)
        if values and satisfied(relations, at := assignment(system, values)):
            witness = Witness.of(model, {x: v for x, v in at.items() if x not in rest.values()})
            point = {x: value.xreplace(at) for x, value in rest.items()}
            rise = result.derivative.xreplace(at)
            return replace(result, verdict="fails", witness=witness, point=point, rise=rise)
    return None


def _is_real(number: sp.Expr) -> bool:
    return bool(number.is_Rational or (not undefined(number) and number.evalf().is_real))


def _charts(system: System) -> Iterator[Chart]:
    """Of the cases that need no equation solved by chance. The strict cases come first."""
    for case in system.cases:
        for chart in cover(Chart().given(case)):
            if not chart.empty and all(pending.side for pending in chart.pending):
                yield chart
