"""Claims about R0, which may follow another convention than ours."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice

import numpy as np
import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.deadline import check_time
from epilib.analysis.formulas.compiled import compile_expressions
from epilib.analysis.formulas.shorthand import tidy
from epilib.analysis.formulas.specialised_models import (
    constrained,
    degenerate_values,
    eliminated,
    substituted,
    without_counting,
)
from epilib.analysis.formulas.terms import evidently_positive
from epilib.analysis.inequalities.decide import identical, small_values
from epilib.analysis.inequalities.systems import Relation
from epilib.analysis.next_generation.disease_free import every_disease_free
from epilib.analysis.next_generation.infected_states import Network, Term
from epilib.analysis.next_generation.invasion import always_valid
from epilib.analysis.next_generation.r0 import NextGeneration, Threshold
from epilib.analysis.next_generation.spectral_radius import Linear, spectral_radius
from epilib.analysis.structure.faces import absent, at_rest, faces
from epilib.audit.case import Case, Subject
from epilib.audit.compare import compared, differ
from epilib.audit.verdict import Comparison, Verdict
from epilib.errors import ModelError, NotApplicable
from epilib.model.model import Model
from epilib.model.notation.printer import formula_text

MOST_SPLITS = 2_000
_RADIUS = "the spectral radius of the next-generation matrix"
_SAME = "a convention with the same threshold"


def r0(case: Case) -> Verdict:
    ties = [c for c in case.when if isinstance(c, sp.Eq) and not c.has(*case.model.states)]
    model, removed = eliminated(replace(case.model, assumptions=(*case.model.assumptions, *ties)))
    try:
        found = (Subject(model) if removed else case.subject).next_generation
    except NotApplicable:
        if not _never_free(case.model):
            raise
        return case.verdict("fails", "The model has no disease-free state, so it has no R0.")
    verdict = _against(case, found, case.main.xreplace(removed).xreplace(found.only_when))
    return case.unless_unsized(case.unless_vacuous(verdict), [case.main])


def _against(case: Case, found: NextGeneration, stated: sp.Expr) -> Verdict:
    thresholds = found.thresholds
    if "strain" in case.parts:
        thresholds = tuple(t for t in thresholds if case.parts["strain"] in t.states)
        if not thresholds:
            raise ModelError(f"{case.parts['strain']} belongs to no strain that has a threshold")
    at = {x: f.xreplace(found.state.everyone) for x, f in found.at.items()}
    printed = stated.xreplace(at)
    derived = _largest([t.formula for t in thresholds], at)
    if derived is not None and _same(printed, derived):
        return case.verdict(
            "holds", f"It is {_RADIUS}.", comparisons=(Comparison("", case.main, derived, True),)
        )
    exists: list[Relation] = [(f, (1,)) for f in at.values() if f != 0 and not evidently_positive(f)]
    if any(f == x for x, f in at.items()):
        # A state with no closed formula is known only through its equations.
        exists += [(f.xreplace(at), signs) for f, signs in at_rest(_derived_for(found), found.state.face)]
    doubt = False
    for terms, radius in _other_splits(found, thresholds, printed, at):
        if radius is not None and (
            _same(printed, radius) or differ(case, printed, radius, case.given()) is False
        ):
            new = ", ".join(dict.fromkeys(formula_text(t.formula) for t in terms))
            square = derived is not None and _is_root(derived) and _same(printed, derived**2)
            reason = (
                f"It is the square of {_RADIUS}: {_SAME}."
                if square
                else f"It is {_RADIUS} when the new infections are {new}: {_SAME}."
            )
            return case.verdict("holds", reason, comparisons=(Comparison("", case.main, derived, True),))
        doubt = True
    network = Network(_derived_for(found))
    for state in every_disease_free(network, found.infected):
        there = _largest([t.in_states for t in thresholds], state)
        if there is not None and there != 0 and _same(stated.xreplace(state), there):
            present = ", ".join(x.name for x, f in state.items() if f != 0)
            reason = f"It is {_RADIUS} at another disease-free state, with just {present} positive."
            return case.verdict("holds", reason, comparisons=(Comparison("", case.main, there, True),))
    if doubt or derived is None:
        return case.verdict("undecided", "It was neither proved to be R0 for some split nor shown not to be.")
    if gone := network.missing(found.infected, found.state.face):
        reason = f"{gone[0]} is 0 at the disease-free state, so the formula may be meant for another state."
        return case.verdict("undecided", reason)
    if len(thresholds) > 1 and not network.contacts and not case.model.infected:
        reason = "Several populations grow by themselves; name those that are infected under `infected`."
        return case.verdict("undecided", reason)
    return compared(case, [("", printed, derived)], _RADIUS, exists)


def _derived_for(found: NextGeneration) -> Model:
    return constrained(substituted(found.model, found.only_when))


def _never_free(model: Model) -> bool:
    """Whether every class that contact feeds is positive at every equilibrium."""
    model = without_counting(model)
    entered = {term.state for term in Network(model).contacts}
    general = model.time is None and not degenerate_values(model)
    return general and bool(entered) and all(entered <= set(face) for face in faces(model))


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


def _other_splits(
    found: NextGeneration, thresholds: tuple[Threshold, ...], printed: sp.Expr, at: dict[sp.Symbol, sp.Expr]
) -> Iterator[tuple[tuple[Term, ...], sp.Expr | None]]:
    """The valid choices of new infections whose R0 matches the printed one at some trial values."""
    model = _derived_for(found)
    network, zero = Network(model), absent(model, found.state.face)
    states = tuple(x for x in found.infected if any(x in t.states for t in thresholds))
    parts = {t: Linear.of(states, zero, [t], [t]) for t in network.terms if t.state in states}
    matrices = {t: part.matrix(part.F).xreplace(at) for t, part in parts.items() if any(part.F.values())}
    if not matrices:
        return
    target, slopes = _at_trials(model, printed, matrices, list(at.values()))
    splits = network.splits(states)
    linear = [t for t in splits[-1] if len(t.drivers) == 1]
    for chosen in _choices([t for t in matrices if t.gain], [t for t in splits[0] if t in matrices]):
        check_time()
        F = np.sum([slopes[t] for t in chosen], axis=0)
        if not _matches(F, F - np.sum(list(slopes.values()), axis=0), target):
            continue
        # V may hold births and shedding that need a proviso, but no contact that can spread by itself.
        spared = Linear.of(states, zero, network.terms, [t for t in (*chosen, *linear) if t.gain])
        if all(any(t.state in s.states for t in chosen) for s in thresholds) and always_valid(spared, model):
            radii = [
                spectral_radius(b, model) for b in Linear.of(states, zero, network.terms, chosen).blocks()
            ]
            yield chosen, _largest([r and tidy(r.xreplace(found.at), model) for r in radii], at)


def _choices(gains: list[Term], usual: list[Term]) -> Iterator[tuple[Term, ...]]:
    """Sets of terms: first with each state's usual new infections kept together, then term by term."""
    together = [tuple(t for t in usual if t.state == x) for x in dict.fromkeys(t.state for t in usual)]
    for groups in ([*together, *((t,) for t in gains if t not in usual)], [(t,) for t in gains]):
        subsets = (c for size in range(1, len(groups) + 1) for c in combinations(groups, size))
        yield from (sum(subset, ()) for subset in islice(subsets, MOST_SPLITS))


def _at_trials(
    model: Model, printed: sp.Expr, matrices: dict[Term, sp.Matrix], state: list[sp.Expr]
) -> tuple[np.ndarray, dict[Term, np.ndarray]]:
    """The printed R0 and each term's matrix, at those trial values where the disease-free state exists."""
    formulas = [printed, *state, *(entry for matrix in matrices.values() for entry in matrix)]
    names, size = symbols_in(formulas), next(iter(matrices.values())).rows
    drawn = islice(small_values(names, 70), 10, None)
    shares = symbols_in(model.fractions)
    trials = [model.values, *({x: 1 / (3 + v) if x in shares else v for x, v in t.items()} for t in drawn)]
    columns = [[float(trial.get(x, 1)) for trial in trials] for x in names]
    numbers = compile_expressions(formulas, names)(*columns).reshape(len(formulas), -1)
    numbers = numbers[:, np.isfinite(numbers).all(axis=0) & (numbers[1 : 1 + len(state)] >= 0).all(axis=0)]
    pieces = (
        numbers[1 + len(state) :].reshape(len(matrices), size, size, numbers.shape[1]).transpose(0, 3, 1, 2)
    )
    return numbers[0], dict(zip(matrices, pieces, strict=True))


def _matches(F: np.ndarray, V: np.ndarray, target: np.ndarray) -> bool:
    """Whether ρ(F V^-1) is the target at every trial where the split is valid, and there is one."""
    signs = (F >= 0) & ((V <= 1e-12) | np.eye(V.shape[1], dtype=bool))
    valid = signs.all(axis=(1, 2)) & (np.linalg.eigvals(V).real.min(axis=1) > 1e-9)
    radii = np.abs(np.linalg.eigvals(F[valid] @ np.linalg.inv(V[valid]))).max(axis=1)
    return bool(valid.any() and np.allclose(radii, target[valid], rtol=1e-6, atol=0))
