"""Claims about how R0 responds to a parameter, and about what happens where it is 1."""

from __future__ import annotations

from dataclasses import replace
from math import isclose

import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.bifurcation.direction import Direction, bifurcation_direction
from epilib.analysis.formulas.compiled import derivatives
from epilib.analysis.formulas.terms import UnitStep, undefined
from epilib.analysis.inequalities.decide import Assignment, exact_sign, sign_of
from epilib.analysis.inequalities.systems import Relation, opposite
from epilib.analysis.next_generation.r0 import next_generation
from epilib.analysis.next_generation.sensitivity import sensitivity as indices
from epilib.analysis.setting import wording
from epilib.analysis.setting.derived_r0 import R0
from epilib.analysis.setting.wording import quoted
from epilib.audit.case import Case, names_derived_r0
from epilib.audit.compare import compared, simplified
from epilib.audit.domain import first_gap
from epilib.audit.kinds.quoted import NumericCase, compared_number
from epilib.audit.linked_values import only_in_values
from epilib.audit.splits import Splits
from epilib.audit.verdict import Split, Verdict, best_of
from epilib.errors import ModelError, NotApplicable
from epilib.model.model import Claim, Model

_AT_A_KINK = "It allows a kink, such as a tie between two strains, and there is no index there."
_SIDES = {"backward": 1, "forward": -1}
#: The relative error of an index that was found by differences.
_BY_DIFFERENCES = 1e-6


def _index(threshold: sp.Expr, p: sp.Symbol) -> sp.Expr:
    return p * derivatives([threshold], [p])[0] / threshold


def _not_free(model: Model, claim: Claim) -> str:
    """Why it is not plain what else moves when the parameter does."""
    p = claim.parts["sensitivity"]
    for tie in (*model.assumptions, *claim.parts.get("when", ())):
        if isinstance(tie, sp.Eq) and tie.has(p) and len(tie.free_symbols) > 1:
            return f"{quoted(p)} cannot vary by itself, because {quoted(tie)}. Put that into the equations."
    return only_in_values(model, [p, *symbols_in([claim.parts["threshold"]])])


def sensitivity(case: Case) -> Verdict:
    p, threshold = case.claim.parts["sensitivity"], case.claim.parts["threshold"]
    if reason := _not_free(case.file.model, case.stated):
        return case.verdict("undecided", reason)
    if threshold.has(*case.model.states):
        splits = Splits(case, case.subject.next_generation, ())
        threshold = threshold.xreplace(splits.at)
        if threshold.has(*case.model.states):
            return case.verdict("undecided", "The threshold names states that have no formula.")
    if names_derived_r0(case.stated, case.file) and p in case.fixed:
        return case.verdict(
            "undecided", f"{quoted(p)} is fixed before {quoted(R0)} is derived. Define {quoted(R0)}."
        )
    derived = simplified(_index(threshold, p).xreplace(case.fixed), case.model)
    kinks = [sp.Ne(step.args[0], 0, evaluate=False) for step in derived.atoms(UnitStep)]
    if first_gap(case, sorted(kinks, key=str), case.given()):
        return case.verdict("undecided", _AT_A_KINK)
    return compared(case, [("", case.parts["equals"], derived)], "the normalised sensitivity index")


def sensitivity_number(case: NumericCase) -> Verdict:
    p = case.main
    if reason := _not_free(case.whole.model, case.claim):
        return case.say(None, reason)
    if not names_derived_r0(case.claim, case.whole):
        threshold = case.parts["threshold"]
        if threshold.has(*case.model.states):
            return case.say(None, "The threshold names states; write it in the parameters.")
        if not exact_sign(sp.S(case.exactly(threshold))):
            return case.say(None, "The threshold is 0 at these values, or has none, and so has no index.")
        if undefined(sp.S(case.exactly(_index(threshold, p)))):
            return case.say(None, _AT_A_KINK)
        return compared_number(case, _index(threshold, p), 0)
    if case.parts["threshold"] != R0:
        raise ModelError("the name R0 is unknown; define it among the equations, as R0 = ...")
    if p in case.setting.model.fixed:
        return case.say(
            None, f"{quoted(p)} cannot vary by itself, because an equation under `assume` fixes it."
        )
    case.model.require_values()
    values = sorted(t.value or 0 for t in next_generation(case.setting.counted, timeout=None).thresholds)
    if len(values) > 1 and isclose(values[-1], values[-2]):
        return case.say(None, _AT_A_KINK)
    found = indices(case.setting.counted, timeout=None)
    if found.values is None:
        raise NotApplicable("R0 has no value here")
    if found.formulas is None:
        index, error = sp.Rational(found.values.get(p, 0)), _BY_DIFFERENCES
    else:
        index, error = found.formulas.get(p, sp.S.Zero), 0
    # The square of the spectral radius has twice its indices.
    readings = [(1, case.derived_r0()[0][1])]
    readings += [(2, rests_on) for _, rests_on in case.derived_r0() if "square" in rests_on[-1]]
    return best_of(
        replace(compared_number(case, power * index, error), rests_on=tuple(rests_on))
        for power, rests_on in readings
    )


def bifurcation(case: Case) -> Verdict:
    verdict = _direction(case)
    if verdict.verdict == "undecided":
        return verdict
    return replace(verdict, split=Splits(case, case.subject.next_generation, ()).record())


def _direction(case: Case) -> Verdict:
    key = ("direction", case.parts.get("strain"))
    if key not in case.subject.memory:
        case.subject.memory[key] = bifurcation_direction(
            case.model, None, case.parts.get("strain"), timeout=None
        )
    found: Direction = case.subject.memory[key]
    p, critical = found.critical.parameter, found.critical.formula
    if found.a is None or critical is None or found.a.has(*case.model.states):
        return case.verdict("undecided", "No formula in the parameters was found for the direction.")
    Splits(case, case.subject.next_generation, ())
    case.also += [(p - critical, (0,)), *((f, (1, 0)) for f in found.nonnegative)]
    if not all(sign_of(f, case.model) == 1 for f in found.nonnegative):
        case.rests_on.append("It is taken where the branch has no negative state.")

    def at_threshold(relations: list[Relation]) -> list[Relation]:
        return [
            (critical, (1,)),
            *(
                (f.xreplace({p: critical}), signs)
                for f, signs in relations
                if (f, signs) != (p - critical, (0,))
            ),
        ]

    side = _SIDES[case.main]
    a = found.a if found.backward_when is None else found.backward_when.lhs
    a = sp.Integer(_SIDES[found.always]) if found.always else a
    given = at_threshold(case.given())
    wrong = case.solve([*given, (a, (-side,))])
    if wrong.example is not None and (values := _confirmed(case, found, wrong.example, -side)):
        reason = (
            f"The conditions hold at the witness, where {quoted(R0)} is 1, and it is not {case.main} there."
        )
        return case.verdict("fails", reason, witness=case.witness(values))
    settled = wrong.impossible and case.solve([*given, (a, (0,))], tidy=False).impossible
    for condition in case.when if case.parts.get("exactly") else ():
        also = case.solve([*at_threshold([*case.given(()), opposite(condition)]), (a, (side,))])
        if also.example is not None and (values := _confirmed(case, found, also.example, side)):
            reason = f"It is also {case.main} where a condition is false."
            return case.verdict("fails", reason, witness=case.witness(values), broken=(condition,))
        settled = settled and also.impossible
    if case.parts.get("exactly") and case.without_conditions().fixed != case.fixed:
        return case.verdict(
            "undecided", "It was not settled whether the equations under `when` are necessary."
        )
    if not settled:
        return case.verdict("undecided", "The sign of the centre manifold's coefficient $a$ was not settled.")
    if case.parts.get("exactly"):
        case.rests_on.append("Where $a$ is 0 the bifurcation is degenerate, and counts as neither direction.")
    sign = "positive" if side > 0 else "negative"
    return case.verdict(
        "holds", f"The centre manifold's coefficient $a$ is {sign} wherever the conditions hold."
    )


def _confirmed(case: Case, found: Direction, example: Assignment, side: int) -> Assignment | None:
    """The values at the threshold, if a branch really leaves to that side there."""
    p, critical = found.critical.parameter, sp.S(found.critical.formula)
    values = dict.fromkeys([*case.model.parameters, *symbols_in([critical])], sp.S.One) | example
    values[p] = critical.xreplace(values)
    if not values[p].is_Rational:
        return None
    there = bifurcation_direction(
        replace(case.model, values=values), p, case.parts.get("strain"), timeout=None
    )
    return values if there.direction is not None and _SIDES[there.direction] == side else None


def bifurcation_at_values(case: NumericCase) -> Verdict:
    if "when" in case.parts:
        raise ModelError("with `at_values` there are no conditions to give; leave out `when`")
    case.model.require_values()
    found = bifurcation_direction(case.setting.model, None, case.parts.get("strain"), timeout=None)
    if found.direction is None or found.a_value is None:
        return case.say(None, "At these values the centre manifold's coefficient $a$ does not decide.")
    basic = next_generation(case.setting.model, timeout=None)
    if (state := basic.state.numbers) is not None:
        case.split = Split(basic.infected, dict(basic.new_infections), state, found.critical.parameter)
    moved = f"{quoted(found.critical.parameter)} is moved to bring {quoted(R0)} to 1."
    reason = f"The centre manifold's coefficient $a$ is {found.a_value:.4g}, so it is {found.direction}."
    return case.say(found.direction == case.main, reason, rests_on=(*wording.rests_on(case.setting), moved))
