"""What every verdict on formulas must pass: it is about something, and no guess decides it in silence."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product

import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.formulas.graphs import reachable
from epilib.analysis.formulas.specialised_models import rate_parameters
from epilib.analysis.formulas.terms import zeroed
from epilib.analysis.inequalities.decide import admissible, identical, solve
from epilib.analysis.inequalities.systems import relation
from epilib.analysis.setting import wording
from epilib.analysis.setting.derived_r0 import R0, other_conventions
from epilib.analysis.setting.wording import quoted
from epilib.analysis.structure.faces import absent, face_of
from epilib.audit.case import Case, Reading, formulas_of
from epilib.audit.edges import about_a_fixed_state, about_a_moving_point, at_the_edges
from epilib.audit.kept_totals import only_on_the_total, perhaps_off_the_total
from epilib.audit.linearisation import other_systems
from epilib.audit.linked_values import links, only_a_value, only_in_values
from epilib.audit.subject import File
from epilib.audit.verdict import Verdict
from epilib.errors import ModelError, NotApplicable
from epilib.model.model import Claim, Model

#: How many other sizes a failing claim is tried with.
MOST_READINGS = 9
_MOST_DECIMALS = 16
_OF_THE_JACOBIAN = ("polynomial", "coefficient", "eigenvalue")
Judge = Callable[[Case], Verdict]


def judged(file: File, claim: Claim, judge: Judge) -> Verdict:
    """The judge's verdict, or undecided where a failure is only that of our reading."""
    case = Case(file, claim)
    verdict = _in_its_setting(case, judge)
    doubt = ""
    if verdict.verdict == "fails":
        doubt = _doubt(case, verdict, judge)
    elif verdict.verdict == "holds":
        doubt = _at_an_edge(case, judge) or only_on_the_total(case, partial(_read_as, case, judge=judge))
    if verdict.verdict != "undecided" and (doubt := doubt or perhaps_off_the_total(case, verdict.verdict)):
        verdict = case.verdict("undecided", doubt)
    return replace(verdict, rests_on=_rests_on(case, verdict))


def _in_its_setting(case: Case, judge: Judge) -> Verdict:
    if not case.setting.possible:
        return case.verdict("fails", "No parameters meet the claim's conditions.")
    for objection in (_against_a_fraction, _about_a_counter, about_a_fixed_state, about_a_moving_point):
        if reason := objection(case):
            return case.verdict("undecided", reason)
    verdict = judge(case)
    return _unless_vacuous(case, verdict) if verdict.verdict == "holds" else verdict


def _unless_vacuous(case: Case, verdict: Verdict) -> Verdict:
    """A statement about no case at all is not one that holds."""
    answer = case.possible(case.given())
    if answer.example is not None:
        return verdict
    case.also = []
    if answer.impossible and case.possible(case.given()).impossible:
        if case.face is None and any(c.has(*case.model.states) for c in case.when):
            return case.verdict("undecided", "No positive states meet the claim's conditions.")
        what = "No such equilibrium exists under" if case.face is not None else "No parameters meet"
        return case.verdict("fails", f"{what} the claim's conditions.")
    return case.verdict(
        "undecided", "No case was found that meets the claim's conditions and gives it a value."
    )


def _against_a_fraction(case: Case) -> str:
    """That a parameter is below 1 is our reading, and a claim that says otherwise is not false for that."""
    stated = [c for c in case.when if not c.has(*case.model.states, *case.free)]
    named = set(symbols_in([*stated, *case.fixed]))
    touched = [p for p in case.file.model.fractions if p.has(*named)]
    conditions = list(map(relation, stated))
    if not touched or not solve([*admissible(case.model), *conditions], effort=0).impossible:
        return ""
    if solve([*map(relation, case.model.assumptions), *conditions], effort=0).impossible:
        return ""
    culprits = [p for p in touched if solve([*conditions, relation(sp.Lt(p, 1))], effort=0).impossible]
    return (
        f"Its conditions go against taking {quoted((culprits or touched)[0])} as a fraction below 1. "
        "If that is no fraction, give it a value above 1 under `parameters`."
    )


def _at_an_edge(case: Case, judge: Judge) -> str:
    for edge, claim in at_the_edges(case):
        with suppress(NotApplicable, ModelError, ZeroDivisionError):
            there = Case(case.file, claim)
            found = _in_its_setting(there, judge)
            if found.verdict == "fails" and found.witness and not _doubt(there, found, judge):
                return f"It is false at {edge}, which it allows, and true elsewhere."
    return ""


def _about_a_counter(case: Case) -> str:
    for counter in case.model.set_aside:
        if any(f.has(counter) for f in formulas_of(case.claim)):
            return f"It names {quoted(counter)}, which only counts, and so has no value at an equilibrium."
    return ""


def _doubt(case: Case, verdict: Verdict, judge: Judge) -> str:
    """Why a claim that fails as we read the model may be true as its author does."""
    if left_out := _left_out_downstream(case):
        return f"There is no such point, but there is one with {left_out} positive too. List that."
    if linked := _doubt_on_links(case, judge):
        return linked
    if _only_rounded(case, verdict):
        return "It is a rounded number, and formulas are compared exactly. Make it a `value` claim."
    for formula in other_conventions(case.derived) if case.derived else ():
        if (
            case.derived
            and _read_as(case, Reading(r0=formula.xreplace(case.derived.state.everyone)), judge) == "holds"
        ):
            return (
                f"It holds if {quoted(R0)} is {quoted(formula)}, which has the same threshold as ours. "
                "Define it among the equations."
            )
    of_jacobian = case.claim.kind in _OF_THE_JACOBIAN or case.main == "jacobian"
    for system, words in other_systems(case) if of_jacobian else ():
        if _read_as(case, Reading(system=system), judge) == "holds":
            return f"It is right with {words}, and not for the equations as they stand. Write them that way."
    return _doubt_on_size(case, verdict, judge)


def _doubt_on_links(case: Case, judge: Judge) -> str:
    model = case.file.model
    sizes = symbols_in(size.value for size in case.setting.sizes if size.value is not None)
    named = [x for x in (*symbols_in(formulas_of(case.stated)), *case.fixed) if x not in (*sizes, *case.free)]
    if reason := only_in_values(model, named):
        return reason
    # A formula in names that no rate has, such as 1/D, leaves the rates as free as they were.
    used = set(rate_parameters(model))
    binding = [link for link in links(model) if link.lhs in used and link.rhs.free_symbols & used]
    if not binding or not case.of_the_model:
        return ""
    tied = File(replace(model, assumptions=(*model.assumptions, *binding)))
    with suppress(NotApplicable, ModelError):
        if _in_its_setting(Case(tied, case.stated), judge).verdict == "fails":
            return ""
    return only_a_value(binding[0])


def _left_out_downstream(case: Case) -> str:
    """Authors drop a class that acts on no other, as R in SIR, and name a point without it."""
    model = case.model
    face = face_of(model, case.main) if case.claim.kind == "exists" else case.face
    if not face or model.time is not None:
        return ""
    needed = reachable(face, {x: f.free_symbols.intersection(model.states) for x, f in model.rhs.items()})
    fed = [x for x in model.states if x not in needed and zeroed(model.rhs[x], absent(model, face)) != 0]
    if not fed or not case.possible(case.given((), face)).impossible:
        return ""
    wider = tuple(x for x in model.states if x in face or x not in needed)
    there = case.possible(case.given((), wider)).example is not None
    return ", ".join(quoted(x) for x in wider if x not in face) if there else ""


def _only_rounded(case: Case, verdict: Verdict) -> bool:
    """Whether decimals are claimed of a model that has only numbers, and are right to their last digit."""
    wrong = [c for c in verdict.comparisons if c.agrees is False]
    if not wrong or not all(f.is_Rational for f in formulas_of(case.claim)):
        return False
    if case.claim.kind == "eigenvalue":
        return not case.main.is_Integer and not rate_parameters(case.model)
    for c in wrong:
        places = next((k for k in range(1, _MOST_DECIMALS) if (c.printed * 10**k).is_Integer), None)
        gap = sp.S(c.printed - c.derived)
        if c.printed.is_Integer or places is None or not gap.is_number or abs(gap) * 10**places >= 1:
            return False
    return True


def _doubt_on_size(case: Case, verdict: Verdict, judge: Judge) -> str:
    if not case.of_the_model or not case.setting.sizes or _whatever_the_size(case, verdict):
        return ""
    unsized = [size for size in case.setting.sizes if size.value is None]
    for k, sizes in enumerate(_other_sizes(case)):
        # A reading that is not tried may be the author's.
        outcome = _read_as(case, Reading(sizes), judge) if k < MOST_READINGS else "holds"
        if outcome == "holds" or (unsized and outcome != "fails"):
            size = next(size for size in case.setting.sizes if size.total in sizes)
            line = wording.totals_line(size, case.model, sizes[size.total])
            return f"It depends on the size of the closed population. State that, as in {line}."
    formulas = list(formulas_of(case.claim))
    tacit = formulas and not any(f.has(*case.model.states) for f in formulas)
    if unsized and tacit and not _scale_free(case.model):
        line = wording.totals_line(unsized[0], case.model)
        return f"It depends on the size of the closed population. State that, as in {line}."
    inferred = [size for size in case.setting.sizes if not size.stated]
    if inferred and (stranger := _unexplained(case)):
        line = wording.totals_line(inferred[0], case.model, stranger)
        return f"It names {quoted(stranger)}, which the equations do not. If that is a size, write {line}."
    return ""


def _read_as(case: Case, reading: Reading, judge: Judge) -> str:
    try:
        return _in_its_setting(Case(case.file, case.stated, reading), judge).verdict
    except (NotApplicable, ModelError):
        return "undecided"


def _other_sizes(case: Case) -> Iterator[dict[sp.Expr, sp.Expr]]:
    doubtful = [size for size in case.setting.sizes if size.rivals]
    options = [(*size.rivals, *([] if size.value is None else [None])) for size in doubtful]
    for values in product(*options):
        if sizes := {size.total: v for size, v in zip(doubtful, values, strict=True) if v is not None}:
            yield sizes


def _whatever_the_size(case: Case, verdict: Verdict) -> bool:
    """Whether the evidence has no state in it, and so no size."""
    if verdict.residuals:
        return not any(size.value is not None and size.rivals for size in case.setting.sizes)
    if any(size.value is not None for size in case.setting.sizes):
        return False
    wrong = [c for c in verdict.comparisons if c.agrees is False and c.difference is not None]
    return case.claim.kind != "component" and any(
        not sp.S(c.difference).has(*case.model.states) for c in wrong
    )


def _scale_free(model: Model) -> bool:
    """Whether a population twice as large does just the same, as under beta*S*I/(S + I + R)."""
    factor = sp.Symbol("@scale")
    scaled = {x: factor * x for x in model.states}
    return all(identical(f.xreplace(scaled), factor * f) for f in model.rhs.values())


def _unexplained(case: Case) -> sp.Symbol | None:
    """A name in the claim that is neither in the rates nor a size."""
    model = case.file.model
    sizes = symbols_in(size.value for size in case.setting.sizes if size.value is not None)
    known = {*rate_parameters(model), *sizes, *case.fixed, *case.free}
    return next(
        (p for p in symbols_in(formulas_of(case.claim)) if p in model.parameters and p not in known), None
    )


def _rests_on(case: Case, verdict: Verdict) -> tuple[str, ...]:
    sentences, fractions = [], case.model.fractions
    if case.of_the_model:
        sentences += [wording.on_size(s, case.model) for s in case.setting.sizes if s.value is not None]
        sentences += wording.on_counters(case.model)
    else:
        named = symbols_in(formulas_of(case.claim))
        fractions = tuple(p for p in fractions if p.has(*named) and not p.has(*case.free))
    if (
        case.of_the_model
        and case.face is None
        and case.claim.kind == "implies"
        and verdict.verdict == "holds"
    ):
        sentences.append("The states are taken as positive.")
    # A witness has its fractions below 1, and is one whether they must be or not.
    if verdict.witness is None and verdict.verdict != "undecided":
        sentences += wording.on_fractions(fractions)
    return tuple(dict.fromkeys([*sentences, *case.rests_on]))
