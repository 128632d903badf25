"""Claims about R0, which may follow another convention than ours."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import sympy as sp

from epilib.analysis.formulas.shorthand import tidy
from epilib.analysis.formulas.terms import evidently_positive
from epilib.analysis.inequalities.decide import identical, sign_of
from epilib.analysis.inequalities.systems import relation
from epilib.analysis.next_generation.disease_free import every_disease_free
from epilib.analysis.next_generation.infected_states import Network, Term
from epilib.analysis.next_generation.invasion import always_valid
from epilib.analysis.next_generation.r0 import Threshold
from epilib.analysis.next_generation.spectral_radius import spectral_radius
from epilib.analysis.setting import setting_of
from epilib.analysis.setting.derived_r0 import doubtful_host, doubtful_infection, other_conventions
from epilib.analysis.setting.wording import quoted
from epilib.analysis.structure.faces import faces
from epilib.audit.case import Case, formulas_of, names_derived_r0
from epilib.audit.compare import compared, differ, simplified, unless_narrower
from epilib.audit.splits import Splits
from epilib.audit.verdict import Comparison, Verdict
from epilib.errors import ModelError, NotApplicable
from epilib.model.model import Model
from epilib.model.notation.printer import formula_text

_RADIUS = "the spectral radius of the next-generation matrix"
_SAME = "a convention with the same threshold"


def r0(case: Case) -> Verdict:
    if names_derived_r0(replace(case.stated, parts={"r0": case.stated.parts["r0"], "free": ()}), case.file):
        raise ModelError("the name R0 is unknown; define it among the equations, as R0 = ...")
    try:
        found = case.subject.next_generation
    except NotApplicable as error:
        return _without_r0(case, error)
    if doubt := doubtful_host(found):
        raise NotApplicable(doubt)
    thresholds = found.thresholds
    if "strain" in case.parts:
        thresholds = tuple(t for t in thresholds if case.parts["strain"] in t.states)
        if not thresholds:
            raise ModelError(f"{case.parts['strain']} belongs to no strain that has a threshold")
    splits = Splits(case, found, tuple(x for x in found.infected if any(x in t.states for t in thresholds)))
    printed, derived = case.main.xreplace(splits.at), _largest([t.formula for t in thresholds], splits.at)
    if len(thresholds) > 1 and not case.model.infected:
        case.rests_on.append(f"The infected states are taken to be {', '.join(map(quoted, found.infected))}.")
    if found.state.family:
        case.rests_on += found.state.notes
    if verdict := _for_some_split(splits, thresholds, printed, derived) or _elsewhere(splits, thresholds):
        return verdict
    if doubt := _doubt(splits, thresholds, printed, derived):
        return case.verdict("undecided", doubt)
    valid = [relation(c.xreplace(splits.at)) for c in found.conditions]
    verdict = compared(case, [("", printed, derived)], _RADIUS, fair=valid)
    if verdict.verdict == "holds" and (unmet := splits.unmet()) != []:
        return splits.only_where(unmet or found.conditions, _RADIUS)
    return replace(verdict, split=splits.record())


def _for_some_split(
    splits: Splits, thresholds: Sequence[Threshold], printed: sp.Expr, derived: sp.Expr | None
) -> Verdict | None:
    """None if no valid split gives the printed formula."""
    case, short_of_it = splits.case, None
    for terms, radius in _candidates(splits, thresholds, printed, derived):
        if radius is None or not (
            _same(printed, radius) or differ(case, printed, radius, case.given()) is False
        ):
            short_of_it = short_of_it or case.verdict(
                "undecided", "It was neither proved to be R0 for some split nor shown not to be."
            )
            continue
        unmet = splits.unmet(terms)
        if unmet == []:
            reason = _reason(splits, terms, printed, derived)
            same = Comparison("", case.main, derived, True)
            holds = case.verdict("holds", reason, comparisons=(same,), split=splits.record(terms))
            return unless_narrower(case, holds, [printed], [radius])
        if unmet and (terms is None or _keeps_the_contacts(splits, terms)):
            short_of_it = splits.only_where(unmet, _RADIUS)
    return short_of_it


def _candidates(
    splits: Splits, thresholds: Sequence[Threshold], printed: sp.Expr, derived: sp.Expr | None
) -> Iterator[tuple[tuple[Term, ...] | None, sp.Expr | None]]:
    """Our own split, as None, if it gives the printed R0; then those that give it at the trial values."""
    if derived is not None and _same(printed, derived):
        yield None, derived
    model = splits.case.model
    for trial in splits.trials([printed]):
        radii = np.abs(np.linalg.eigvals(trial.F @ np.linalg.inv(trial.V))).max(axis=1)
        every_strain = all(any(t.state in s.states for t in trial.terms) for s in thresholds)
        if every_strain and np.allclose(radii, trial.printed[:, 0], rtol=1e-6, atol=0):
            found = [spectral_radius(block, model) for block in splits.linear(trial.terms).blocks()]
            yield (
                trial.terms,
                _largest([r and tidy(r.xreplace(splits.found.at), model) for r in found], splits.at),
            )


def _keeps_the_contacts(splits: Splits, terms: Sequence[Term]) -> bool:
    """V may hold births and shedding that need a proviso, but no contact that can spread by itself."""
    linear = [t for t in splits.network.splits(splits.states)[-1] if len(t.drivers) == 1]
    return always_valid(splits.linear([t for t in (*terms, *linear) if t.gain]), splits.case.model)


def _reason(splits: Splits, terms: Sequence[Term] | None, printed: sp.Expr, derived: sp.Expr | None) -> str:
    if terms is None:
        return f"It is {_RADIUS}."
    splits.case.rests_on.append(f"The new infections are {splits.words(terms)}.")
    if derived is not None and _is_root(derived) and _same(printed, derived**2):
        return f"It is the square of {_RADIUS}: {_SAME}."
    return f"It is {_RADIUS} when the new infections are {splits.words(terms)}: {_SAME}."


def _elsewhere(splits: Splits, thresholds: Sequence[Threshold]) -> Verdict | None:
    """The verdict, if it is R0 at another disease-free state."""
    case = splits.case
    for state in [] if splits.found.conditions else every_disease_free(splits.network, splits.found.infected):
        there, printed = _largest([t.in_states for t in thresholds], state), case.main.xreplace(state)
        if state != splits.at and there is not None and there != 0 and _same(printed, there):
            present = ", ".join(quoted(x) for x, f in state.items() if f != 0)
            reason = f"It is {_RADIUS} at another disease-free state, with just {present} positive."
            case.also = [(f, (1,)) for f in state.values() if f != 0]
            same = Comparison("", case.main, there, True)
            holds = case.verdict(
                "holds", reason, comparisons=(same,), split=replace(splits.record(), at=state)
            )
            return unless_narrower(case, holds, [printed], [there])
    return None


def _doubt(splits: Splits, thresholds: Sequence[Threshold], printed: sp.Expr, derived: sp.Expr | None) -> str:
    """Why a formula that is not our R0 may still be its author's."""
    found, model = splits.found, splits.case.model
    if derived is None:
        return "It was neither proved to be R0 for some split nor shown not to be."
    if gone := splits.network.missing(found.infected, found.state.face):
        mend = _for_the_values(splits.case)
        return f"{quoted(gone[0])} is 0 at the disease-free state, so another may be meant.{mend}"
    if len(thresholds) > 1 and (doubt := doubtful_infection(found)):
        return f"It is not our R0, but {doubt}."
    if found.state.ambiguous and derived.has(*model.states) and not printed.is_rational_function():
        return "The disease-free state has no formula and may be one of several; this may be R0 at one."
    if _counts_net_gain(splits, printed, derived):
        return (
            "It has the threshold of our R0, and may count as new only what exceeds the agents that contact "
            "uses up. State that under `new_infections`."
        )
    if _before_fixing(splits.case, printed):
        return "It is R0 for a split whose terms merge at the values that the claim fixes. Leave those free."
    unsized = found.state.family and derived.has(*model.states) and not printed.has(*model.states)
    if unsized and all(size.value is not None for size in splits.case.setting.sizes):
        return "It depends on the sizes of the classes before infection. Write it with those states."
    return ""


def _counts_net_gain(splits: Splits, printed: sp.Expr, derived: sp.Expr) -> bool:
    """Where a virion is lost in the cell that it infects, authors count N - 1 of a burst of N as new."""
    network, case = splits.network, splits.case
    if not any(x in splits.states for contact in network.contacts for x in network.donors[contact]):
        return False
    return sign_of(simplified((printed - 1) / (derived - 1), case.model), case.model, case.given()) == 1


def _before_fixing(case: Case, printed: sp.Expr) -> bool:
    """With numbers for its rates, vertical transmission can no longer be told from recovery."""
    if not case.fixed:
        return False
    try:
        found = case.file.subject(setting_of(case.file.model).model).next_generation
    except NotApplicable:
        return False
    formulas = [f for f in (found.r0, *other_conventions(found)) if f is not None]
    there = (f.xreplace(found.state.everyone).xreplace(case.fixed) for f in formulas)
    return any(identical(printed, f) for f in there)


def _without_r0(case: Case, error: NotApplicable) -> Verdict:
    if mend := _for_the_values(case):
        return case.verdict("undecided", f"For parameters in general, {error}.{mend}")
    if not _never_free(case.model):
        raise error
    return case.verdict("fails", "The model has no disease-free state, so it has no R0.")


def _for_the_values(case: Case) -> str:
    """The line that would give the claim a special value of the file's, if R0 needs one."""
    with suppress(NotApplicable):
        special = case.file.subject(case.file.model).next_generation.only_when
        spoken_for = [c for c in formulas_of(case.claim) if c.is_Relational]
        if special and not any(p in case.fixed or any(c.has(p) for c in spoken_for) for p in special):
            line = ", ".join(f"{p} = {formula_text(value)}" for p, value in special.items())
            return f" The file's values are a special case; if that is meant, write `assume: [{line}]`."
    return ""


def _never_free(model: Model) -> bool:
    """Whether every class that contact feeds is positive at every equilibrium, and there are such."""
    entered = {term.state for term in Network(model).contacts}
    possible = faces(model) if model.time is None and entered else []
    return bool(possible) and all(entered <= set(face) for face in possible)


def _largest(formulas: list[sp.Expr | None], at: dict[sp.Symbol, sp.Expr]) -> sp.Expr | None:
    known = [f.xreplace(at) for f in formulas if f is not None and f != 0]
    if None in formulas:
        return None
    return sp.Max(*known, evaluate=False) if len(known) > 1 else sp.Add(*known)


def _same(printed: sp.Expr, derived: sp.Expr) -> bool:
    if isinstance(printed, sp.Max) and isinstance(derived, sp.Max):
        pairs = [[_same(a, b) for b in derived.args] for a in printed.args]
        return all(map(any, pairs)) and all(map(any, zip(*pairs, strict=True)))
    if all(_is_root(f) for f in (printed, derived)):
        return identical(printed**2, derived**2)
    return identical(printed, derived)


def _is_root(formula: sp.Expr) -> bool:
    """Whether it is a square root times factors that are positive, and so is fixed by its square."""
    others = [f for f in sp.Mul.make_args(formula) if not (f.is_Pow and abs(f.exp) == sp.S.Half)]
    return len(others) < len(sp.Mul.make_args(formula)) and all(map(evidently_positive, others))
