"""Claims about the Jacobian, and about F, V and the next-generation matrix."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.formulas.shorthand import tidy
from epilib.analysis.next_generation.infected_states import Term
from epilib.analysis.structure.faces import Face, absent
from epilib.audit.case import Case
from epilib.audit.compare import compared
from epilib.audit.linearisation import jacobian_of
from epilib.audit.splits import Splits, Trial
from epilib.audit.verdict import Verdict
from epilib.errors import ModelError

_NAMES = {"jacobian": "the Jacobian", "V_inverse": "the inverse of V", "K": "the next-generation matrix"}
#: Printed formulas by the states of their row and column.
Entries = dict[tuple[sp.Symbol, sp.Symbol], sp.Expr]


def matrix(case: Case) -> Verdict:
    printed = case.parts["rows"]
    orders = [case.parts["states"]] if "states" in case.parts else list(_usual_orders(case))
    order = next((states for states in orders if len(states) == printed.rows), None)
    if order is None:
        raise ModelError(
            f"the matrix needs a row for each of {', '.join(map(str, orders[0]))}, or other `states`"
        )
    entries = {(x, y): printed[i, j] for i, x in enumerate(order) for j, y in enumerate(order)}
    return _verdict(case, entries, _NAMES.get(case.main, f"the matrix {case.main}"))


def entry(case: Case) -> Verdict:
    entries = {(case.parts["row"], case.parts["column"]): case.parts["equals"]}
    return _verdict(case, entries, f"that entry of {_NAMES.get(case.main, case.main)}")


def _usual_orders(case: Case) -> Iterator[Face]:
    if case.main == "jacobian":
        yield from (case.model.states, case.setting.counted.states)
        # Authors leave out the last state of each closed population.
        last = [[x for x in case.model.states if size.total.has(x)][-1] for size in case.setting.sizes]
        yield tuple(x for x in case.model.states if x not in last)
    else:
        yield case.subject.next_generation.infected


def _against(case: Case, entries: Entries, states: Face, derived: sp.Matrix, what: str) -> Verdict:
    pairs = []
    for (x, y), printed in entries.items():
        label = f"entry ({x}, {y})" if case.claim.kind == "matrix" else ""
        pairs.append((label, printed, derived[states.index(x), states.index(y)]))
    return compared(case, pairs, what)


def _verdict(case: Case, entries: Entries, what: str) -> Verdict:
    if case.main == "jacobian":
        states = tuple(dict.fromkeys(x for place in entries for x in place))
        return _against(case, entries, *jacobian_of(case, states), what)
    found = case.subject.next_generation
    named = {x for place in entries for x in place}
    # Authors often count a class among the infected that infects nobody, such as those in hospital.
    possible = absent(case.model, found.state.face)
    if strays := sorted(x.name for x in named.difference(possible, found.infected)):
        raise ModelError(
            f"{case.main} has the states {', '.join(map(str, found.infected))}, and not {strays[0]}"
        )
    splits = Splits(case, found, tuple(x for x in case.model.states if x in named or x in found.infected))
    if found.state.family:
        case.rests_on += found.state.notes
    entries = {place: printed.xreplace(splits.at) for place, printed in entries.items()}
    ours = _ours(splits, entries, what)
    if ours.verdict == "holds" or case.model.new_infections is not None:
        return ours
    short_of_it = None
    for terms in _matching(splits, entries):
        theirs = _for_split(splits, terms, entries, what)
        if theirs.verdict == "holds" and (unmet := splits.unmet(terms)) is not None:
            if not unmet:
                case.rests_on.append(f"The new infections are {splits.words(terms)}.")
                return theirs
            short_of_it = splits.only_where(unmet, what)
    if ours.verdict == "fails" and found.state.ambiguous and not _wrong_at_every_state(ours):
        return case.verdict(
            "undecided", "There may be several disease-free states, and it may be meant for another."
        )
    return short_of_it or ours


def _wrong_at_every_state(verdict: Verdict) -> bool:
    """Whether an entry is wrong that does not depend on the disease-free state."""
    assert verdict.split is not None
    moving = symbols_in(verdict.split.at.values())
    return any(c.derived is not None and not sp.S(c.derived).has(*moving) for c in verdict.comparisons)


def _ours(splits: Splits, entries: Entries, what: str) -> Verdict:
    case, found = splits.case, splits.found
    if splits.states == found.infected:
        derived = getattr(found, case.main).xreplace(found.state.everyone)
        return replace(_against(case, entries, splits.states, derived, what), split=splits.record())
    usual = next(iter(splits.network.splits(splits.states)), [])
    return _for_split(splits, usual, entries, what)


def _for_split(splits: Splits, terms: Sequence[Term], entries: Entries, what: str) -> Verdict:
    case, linear, states = splits.case, splits.linear(terms), splits.states
    if case.main == "K":
        derived = linear.next_generation(states)
    elif case.main == "V_inverse":
        columns = [linear.lifetimes(x) for x in states]
        derived = sp.Matrix([[column.get(x, 0) for column in columns] for x in states])
    else:
        derived = linear.matrix(getattr(linear, case.main))
    derived = derived.applyfunc(lambda e: tidy(e.xreplace(splits.at), case.model))
    return replace(_against(case, entries, states, derived, what), split=splits.record(terms))


def _matching(splits: Splits, entries: Entries) -> Iterator[tuple[Term, ...]]:
    """The splits that give the printed entries at the trial values."""
    rows, columns = ([splits.states.index(place[k]) for place in entries] for k in (0, 1))
    # One entry would match some split or other by chance, so it must match one that people use.
    customary = [set(terms) for terms in splits.network.splits(splits.states)]
    for trial in splits.trials(list(entries.values())):
        if splits.case.claim.kind == "entry" and set(trial.terms) not in customary:
            continue
        if np.allclose(
            _numbers(splits.case.main, trial)[:, rows, columns], trial.printed, rtol=1e-6, atol=1e-12
        ):
            yield trial.terms


def _numbers(name: str, trial: Trial) -> np.ndarray:
    if name in ("F", "V"):
        return getattr(trial, name)
    inverse = np.linalg.inv(trial.V)
    return trial.F @ inverse if name == "K" else inverse
