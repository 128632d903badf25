"""Choices of F and V. An author's may be another than ours, and any that meets the conditions is right."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice

import numpy as np
import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.deadline import check_time
from epilib.analysis.formulas.compiled import compile_expressions
from epilib.analysis.formulas.terms import evidently_positive, undefined
from epilib.analysis.inequalities.decide import sign_of, small_values
from epilib.analysis.inequalities.systems import Relation, opposite, relation
from epilib.analysis.next_generation.infected_states import Network, Term
from epilib.analysis.next_generation.r0 import NextGeneration
from epilib.analysis.next_generation.spectral_radius import Linear
from epilib.analysis.setting.wording import quoted
from epilib.analysis.structure.faces import Face, absent, at_rest
from epilib.audit.case import Case
from epilib.audit.verdict import Split, Verdict

MOST_SPLITS = 2_000
#: The plainest seeded values are passed over, as too many of them are equal.
_TRIALS = slice(10, 70)


@dataclass(frozen=True)
class Trial:
    """A choice of new infections at the trial values where it is valid. The first axis runs over those."""

    terms: tuple[Term, ...]
    F: np.ndarray
    V: np.ndarray
    printed: np.ndarray


class Splits:
    """The splits of some infected states at our disease-free state, whose existence becomes a premise."""

    def __init__(self, case: Case, found: NextGeneration, states: Face) -> None:
        self.case, self.found, self.states = case, found, states
        self.network, self.zero = Network(case.model), absent(case.model, found.state.face)
        self.at = {x: f.xreplace(found.state.everyone) for x, f in found.at.items()}
        case.also += [r for r in self._existence() if r not in case.also]

    def _existence(self) -> list[Relation]:
        model = self.case.model
        known: list[Relation] = [
            (f, (1,)) for f in self.at.values() if f != 0 and not evidently_positive(f, model)
        ]
        if not self.found.state.family and any(f == x for x, f in self.at.items()):
            # A state with no closed formula is known only through its equations.
            known += [(f.xreplace(self.at), signs) for f, signs in at_rest(model, self.found.state.face)]
        return known

    def linear(self, terms: Sequence[Term]) -> Linear:
        return Linear.of(self.states, self.zero, self.network.terms, terms)

    def record(self, terms: Sequence[Term] | None = None) -> Split:
        if terms is None:
            return Split(self.found.infected, dict(self.found.new_infections), self.at)
        entered = dict.fromkeys(t.state for t in terms)
        new = {x: sp.Add(*(t.formula for t in terms if t.state == x)) for x in entered}
        return Split(self.states, new, self.at)

    def words(self, terms: Sequence[Term]) -> str:
        return ", ".join(dict.fromkeys(quoted(t.formula) for t in terms))

    def unmet(self, terms: Sequence[Term] | None = None) -> list[sp.Rel] | None:
        """The conditions on F and V that the premises are not shown to imply. None if they cannot be met."""
        case = self.case
        if terms is None:
            needed = [(c.lhs, isinstance(c, sp.Gt)) for c in self.found.conditions]
        else:
            needed = self.linear(terms).requirements()
        conditions = []
        for formula, strict in needed:
            if sign_of(formula, case.model) not in (1, int(strict)):
                there = formula.xreplace(self.at)
                if undefined(there):
                    return None
                conditions.append((sp.Gt if strict else sp.Ge)(there, 0, evaluate=False))
        unmet = [c for c in conditions if not case.solve([*case.given(), opposite(c)], tidy=False).impossible]
        never = unmet and case.solve([*case.given(), *map(relation, unmet)], tidy=False).impossible
        return None if never else unmet

    def only_where(self, unmet: Sequence[sp.Rel], what: str) -> Verdict:
        conditions = " and ".join(map(quoted, dict.fromkeys(unmet)))
        reason = f"It is {what} for a split that is valid only where {conditions}. State that under `when`."
        return self.case.verdict("undecided", reason)

    def trials(self, printed: Sequence[sp.Expr]) -> Iterator[Trial]:
        """Each choice of new infections that is valid at some seeded values."""
        terms = [t for t in self.network.terms if t.state in self.states]
        parts = {t: Linear.of(self.states, self.zero, [t], [t]) for t in terms}
        matrices = {t: p.matrix(p.F).xreplace(self.at) for t, p in parts.items() if any(p.F.values())}
        if not matrices:
            return
        targets, slopes = self._numbers(printed, matrices)
        whole, size = np.sum(list(slopes.values()), axis=0), len(self.states)
        usual = [t for t in next(iter(self.network.splits(self.states)), ()) if t in matrices]
        for chosen in _choices([t for t in matrices if t.gain], usual):
            check_time()
            F = np.sum([slopes[t] for t in chosen], axis=0)
            V = F - whole
            signs = (F >= 0) & ((V <= 1e-12) | np.eye(size, dtype=bool))
            valid = signs.all(axis=(1, 2)) & (np.linalg.eigvals(V).real.min(axis=1) > 1e-9)
            if valid.any():
                yield Trial(chosen, F[valid], V[valid], targets[valid])

    def _numbers(
        self, printed: Sequence[sp.Expr], matrices: dict[Term, sp.Matrix]
    ) -> tuple[np.ndarray, dict[Term, np.ndarray]]:
        """The printed formulas and each term's matrix, at the values where the disease-free state exists."""
        groups = [list(printed), list(self.at.values()), [e for matrix in matrices.values() for e in matrix]]
        formulas = [f for group in groups for f in group]
        names, shares = symbols_in(formulas), symbols_in(self.case.model.fractions)
        drawn = list(small_values(names, _TRIALS.stop))[_TRIALS]
        columns = [[float(1 / (3 + t[x]) if x in shares else t[x]) for t in drawn] for x in names]
        numbers = compile_expressions(formulas, names)(*columns).reshape(len(formulas), -1)
        targets, state, entries = np.split(numbers, np.cumsum([len(group) for group in groups[:2]]))
        kept = np.isfinite(numbers).all(axis=0) & (state >= 0).all(axis=0)
        size = len(self.states)
        pieces = entries[:, kept].reshape(len(matrices), size, size, kept.sum()).transpose(0, 3, 1, 2)
        return targets[:, kept].T, dict(zip(matrices, pieces, strict=True))


def _choices(gains: list[Term], usual: list[Term]) -> Iterator[tuple[Term, ...]]:
    """Sets of terms: first with each state's usual new infections kept together, then term by term."""
    together = [tuple(t for t in usual if t.state == x) for x in dict.fromkeys(t.state for t in usual)]
    seen = set()
    for groups in ([*together, *((t,) for t in gains if t not in usual)], [(t,) for t in gains]):
        subsets = (c for size in range(1, len(groups) + 1) for c in combinations(groups, size))
        for subset in islice(subsets, MOST_SPLITS):
            if frozenset(terms := sum(subset, ())) not in seen:
                seen.add(frozenset(terms))
                yield terms
