"""Claims about all solutions at once: a quantity that is conserved, and a region that is never left."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.formulas.kinks import without_clamps
from epilib.analysis.formulas.terms import evidently_positive, split_terms, undefined, zeroed
from epilib.analysis.inequalities.systems import Relation, relation
from epilib.analysis.structure.conservation import rate_of
from epilib.analysis.structure.nonnegative_states import can_go_negative
from epilib.audit.case import Case
from epilib.audit.compare import compared, simplified
from epilib.audit.domain import first_gap, left_unsaid, needs
from epilib.audit.verdict import Verdict
from epilib.model.model import Model

_OPEN = "No proof was found, and no point at which the flow leaves the region."


def _rate(case: Case, formula: sp.Expr) -> sp.Expr:
    return simplified(rate_of(case.model, without_clamps(formula, case.model)), case.model)


def _on_states(case: Case) -> list[sp.Rel]:
    moving = [*case.model.states, *([case.model.time] if case.model.time else [])]
    return [c for c in case.when if c.has(*moving)]


def constant(case: Case) -> Verdict:
    if gap := first_gap(case, needs(case, [case.main]), case.given()):
        return left_unsaid(case, gap, "the formula")
    rate = _rate(case, case.main)
    verdict = compared(case, [("its derivative in time", sp.S.Zero, rate)], "0")
    if verdict.verdict != "holds":
        return replace(verdict, reason="Its derivative in time is not 0.") if verdict.witness else verdict
    if rate != 0 and not _conditions_last(case):
        reason = "Its derivative is 0 where the conditions hold, but solutions were not shown to stay there."
        return case.verdict("undecided", reason)
    return replace(verdict, reason="Its derivative in time is identically 0.")


def _conditions_last(case: Case, region: Sequence[sp.Rel] = ()) -> bool:
    """Whether a solution that meets the conditions on the states goes on meeting them."""
    conditions = _on_states(case)
    return not conditions or _never_left(case, [*conditions, *region]).verdict == "holds"


def invariant(case: Case) -> Verdict:
    verdict = _never_left(case, case.main, _on_states(case))
    if verdict.verdict == "holds" and not _conditions_last(case, case.main):
        return case.verdict("undecided", "Solutions were not shown to keep to the conditions on the states.")
    case.also += map(relation, case.main)
    return verdict


def _never_left(case: Case, region: Sequence[sp.Rel], within: Sequence[sp.Rel] = ()) -> Verdict:
    """A region with flat sides is never left when the flow points outwards on none of them."""
    states = case.model.states
    sides, strict = [], []
    for formula, signs in map(relation, region):
        if signs == (1, -1):
            return case.verdict("undecided", "A region is given by <, <=, >, >= and =.")
        sides += [side * formula for side in ((1, -1) if signs == (0,) else signs[:1])]
        if 0 not in signs:
            strict.append(sides[-1])
    given = case.given([*(c for c in case.when if c not in _on_states(case)), *within])
    inside: list[Relation] = [*given, *((g, (1, 0)) for g in sides)]
    settled = all(not g.diff(x).has(*states) for g in sides for x in states)
    for k, g in enumerate(sides):
        rate = _rate(case, g)
        others: list[Relation] = [(h, (1, 0)) for j, h in enumerate(sides) if j != k]
        answer = case.solve([*given, (g, (0,)), *others, (rate, (-1,))])
        if answer.example is not None and g.has(*states):
            values = dict.fromkeys([*states, *symbols_in([rate])], sp.S.One) | answer.example
            return _leaves(
                case,
                "The witness is on the region's edge, and the flow there points out of it.",
                values,
                rate,
            )
        # A side with a root in its rate can be left, or reached, from a standstill.
        implied = evidently_positive(g, case.model) and g not in strict
        settled &= answer.impossible and (implied or not _has_root(rate, case.model))
    for state in states:
        if can_go_negative(case.model, state).impossible:
            continue
        rate = zeroed(case.model.rhs[state], [state])
        answer = case.solve([*((zeroed(f, [state]), signs) for f, signs in inside), (rate, (-1,))])
        if answer.example is not None:
            values = dict.fromkeys(states, sp.S.One) | answer.example | {state: sp.S.Zero}
            return _leaves(case, f"At the witness {state} is 0 and falling.", values, rate)
        settled &= answer.impossible and not undefined(rate)
    emptied = [
        x for x in states if any(g.has(x) for g in strict) and not _drains_in_proportion(case.model, x)
    ]
    if not settled or emptied or first_gap(case, needs(case, [*sides, *case.model.rhs.values()]), inside):
        return case.verdict("undecided", _OPEN)
    return case.verdict("holds", "On every side of the region the flow points inwards or along it.")


def _leaves(case: Case, reason: str, values: dict[sp.Symbol, sp.Rational], rate: sp.Expr) -> Verdict:
    return case.verdict(
        "fails", reason, witness=case.witness(values), broken=(sp.Ge(rate, 0, evaluate=False),)
    )


def _has_root(rate: sp.Expr, model: Model) -> bool:
    powers = [p for p in rate.atoms(sp.Pow) if not (p.exp.is_Number and (p.exp.is_Integer or p.exp > 1))]
    return any(part.args[0].has(*model.states) for part in (*powers, *rate.atoms(sp.log)))


def _drains_in_proportion(model: Model, state: sp.Symbol) -> bool:
    """Whether each loss is the state times something bounded, so that it is never emptied in finite time."""
    for term in split_terms(model.rhs[state], model):
        if evidently_positive(term, model):
            continue
        powers = (term / state).as_powers_dict()
        for base, power in powers.items():
            members = base.free_symbols.intersection(model.states)
            if members and sp.S(power).is_negative and zeroed(base, members) == 0:
                above = [k for f, k in powers.items() if sp.S(k).is_positive and f.has(*members)]
                if sum(above) < -power:
                    return False
    return True
