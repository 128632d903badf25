"""Every nonnegative equilibrium, in symbols, with the conditions for its existence."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational, Poly, Ratio
from epilib.analysis.deadline import TIMEOUT, time_left, time_limit, time_share
from epilib.analysis.equilibria.backward import Backward, backward
from epilib.analysis.equilibria.existence import existence
from epilib.analysis.equilibria.force_branch import ForceBranch, branches_of
from epilib.analysis.equilibria.force_form import threshold_of, through_forces
from epilib.analysis.equilibria.named_form import Written, inequality, written
from epilib.analysis.formulas.specialised_models import (
    constrained,
    degenerate_values,
    require_autonomous,
    substituted,
)
from epilib.analysis.inequalities.decide import admissible, solve
from epilib.analysis.next_generation.invasion import basic, invaders
from epilib.analysis.next_generation.r0 import NextGeneration, Threshold
from epilib.analysis.solvers.force_gain import gain_of
from epilib.analysis.solvers.force_map import force_map
from epilib.analysis.solvers.symbolic_branches import Branch, closed_form, solve_face
from epilib.analysis.structure.conservation import totals, within_totals
from epilib.analysis.structure.faces import Face, at_rest, face_of, faces
from epilib.analysis.structure.jacobian import Positive
from epilib.errors import LimitReached, ModelError, NotApplicable
from epilib.model.by_name import ByName
from epilib.model.model import Model
from epilib.shown import Shown


@dataclass(frozen=True, eq=False)
class Equilibrium(Shown):
    """The equilibrium, or the family or set of roots, at which just the `positive` states are not 0."""

    model: Model
    positive: Face
    #: None when the equations on this face were not solved; `reason` then says why.
    branch: Branch | None
    reason: str = ""
    #: The given values, such as a rate of 0, without which it does not exist.
    only_when: dict[sp.Symbol, sp.Rational] = field(default_factory=dict)
    #: Those with fewer positive states, whose invasion numbers may decide its existence.
    below: tuple[Equilibrium, ...] = ()
    basic: Callable[[], NextGeneration | None] = lambda: None

    @cached_property
    def formula(self) -> dict[sp.Symbol, sp.Expr] | None:
        """Every state in the parameters and the `free` states. None when there is no closed form."""
        short = None if self.branch is None else closed_form(self.branch)
        if self.branch is None or short is None:
            return None
        spelled_out = self.branch.shorthand.spelled_out
        return ByName({x: spelled_out(short[x]) if x in short else sp.S.Zero for x in self.model.states})

    @property
    def free(self) -> Face:
        """The states that may take any value, in a family of equilibria."""
        return () if self.branch is None else self.branch.free

    @property
    def by_forces(self) -> bool:
        """Whether it is `written` in terms of forces of infection."""
        return isinstance(self.branch, ForceBranch)

    @cached_property
    def within_totals(self) -> tuple[Equilibrium, ...]:
        """For a family in closed populations whose sizes are known, its members that have those sizes."""
        found = totals(self.model) if self.free else []
        if not found or any(total.size is None for total in found):
            return ()
        resting = within_totals(self.model, {total.formula: total.size for total in found})
        try:
            with time_limit(TIMEOUT):
                branches = [b for b in branches_of(resting, self.positive) if not _never_positive(b)]
        except (NotRational, LimitReached):
            return ()
        if any(branch.free for branch in branches):
            return ()
        return tuple(Equilibrium(resting, self.positive, branch, basic=self.basic) for branch in branches)

    @cached_property
    def _conditions(self) -> list[Poly]:
        if isinstance(self.branch, ForceBranch):
            return self.branch.conditions
        with time_limit(TIMEOUT):
            return [] if self.branch is None else existence(self.branch)

    @cached_property
    def exists(self) -> tuple[sp.Rel, ...] | None:
        """It exists just where these hold. Without a `formula` they also name a positive root."""
        if self.branch is None:
            return None
        shorthand = self.branch.shorthand
        formulas = (shorthand.spelled_out(shorthand.write(Ratio.of(poly))) for poly in self._conditions)
        known: dict[sp.Symbol, sp.Expr] = {}
        # The conditions of the forces are on the parameters alone.
        if not self.by_forces and self.formula:
            known = {
                x: f.xreplace(self.formula) for x, f in self.branch.equations.sums.items()
            } | self.formula
        return tuple(sp.Gt(f.xreplace(known), 0, evaluate=False) for f in formulas)

    @cached_property
    def invasion(self) -> tuple[Threshold, ...]:
        """The thresholds of the absent states that could invade it."""
        try:
            return tuple(t for _, t in invaders(self.model, self.positive, self.formula, self.basic()))
        except NotApplicable:
            return ()

    @cached_property
    def written(self) -> Written | None:
        """The same with sums and thresholds named, for a reader."""
        if self.branch is None:
            return None
        if isinstance(self.branch, ForceBranch):
            threshold = self._threshold or threshold_of(self.model, self.positive, self._invasion_below)
            return through_forces(self.branch, threshold)
        found = written(self.branch, self._conditions, [*self._basic_thresholds, *self._invasion_below])
        forces = force_map(self.model, self.positive) if found.roots else None
        if (
            forces
            and self._threshold
            and self._threshold.name in found.names
            and gain_of(forces, ()).sufficient
        ):
            return replace(found, enough=(sp.Gt(self._threshold.name, 1),))
        return found

    @cached_property
    def backward(self) -> Backward | None:
        """An exact example, the condition and the critical R0, if it was found to exist with R0 < 1."""
        if self.branch is None or self._threshold is None:
            return None
        return backward(self.model, self.positive, self._threshold)

    @property
    def _basic_thresholds(self) -> tuple[Threshold, ...]:
        known = self.basic()
        return known.thresholds if known else ()

    @property
    def _invasion_below(self) -> list[Threshold]:
        return [threshold for other in self.below[::-1] for threshold in other.invasion]

    @cached_property
    def _threshold(self) -> Threshold | None:
        return threshold_of(self.model, self.positive, self._basic_thresholds)

    def __getitem__(self, state: str | sp.Symbol) -> sp.Expr:
        if self.formula is None:
            raise NotApplicable("this equilibrium has no closed formula")
        return self.formula[face_of(self.model, [state])[0]]


@dataclass(frozen=True, eq=False)
class Equilibria(Shown, Sequence[Equilibrium]):
    """A model's equilibria, fewest positive states first. Index it by number, or by those states."""

    model: Model
    equilibria: tuple[Equilibrium, ...]
    #: Whether every face was solved, so that none is missing for parameters in general position.
    complete: bool

    @cached_property
    def ties(self) -> tuple[sp.Eq, ...]:
        """Where none is listed: equations between the parameters under which there may be some."""
        found: list[sp.Expr] = []
        with time_limit(TIMEOUT), suppress(NotRational, LimitReached):
            for face in () if self.equilibria else faces(self.model):
                found += solve_face(self.model, face).exceptions
        return tuple(sp.Eq(*inequality(f).args, evaluate=False) for f in dict.fromkeys(found))

    def __len__(self) -> int:
        return len(self.equilibria)

    def __getitem__(self, key: int | slice | Positive) -> Any:
        if isinstance(key, int | slice):
            return self.equilibria[key]
        face = face_of(self.model, key)
        found = [e for e in self.equilibria if e.positive == face]
        if len(found) != 1:
            raise ModelError(
                f"{len(found) or 'no'} equilibria have just {', '.join(map(str, face))} positive"
            )
        return found[0]


def equilibria(model: Model, *, timeout: float | None = TIMEOUT) -> Equilibria:
    """The solutions of f(x) = 0 with x >= 0, for all admissible parameters in general position.

    >>> import epilib
    >>> model = epilib.parse("S' = L - b*S*I - m*S; I' = b*S*I - g*I")
    >>> endemic = epilib.equilibria(model)["S I"]
    >>> endemic.formula, endemic.exists
    ({S: g/b, I: (L*b - g*m)/(b*g)}, (L*b - g*m > 0,))
    """
    require_autonomous(model)
    with time_limit(timeout):
        found = _equilibria(constrained(model))
        if special := degenerate_values(model):
            known = {e.positive for e in found}
            extra = _equilibria(constrained(substituted(model, special)))
            new = [e for e in extra if e.positive not in known and not any(_edge_of(e, f) for f in found)]
            found += [replace(e, only_when=special) for e in new]
    found.sort(key=lambda e: len(e.positive))
    return Equilibria(model, tuple(found), all(e.branch is not None for e in found))


def _equilibria(model: Model) -> list[Equilibrium]:
    known = cache(lambda: basic(model))
    found: list[Equilibrium] = []
    # A class that starts empty and has no flows, as the dead have none at a death rate of 0.
    empty = {x for x, f in model.rhs.items() if f == 0 and model.initial.get(x) == 0}
    candidates = [face for face in faces(model) if empty.isdisjoint(face)]
    for k, face in enumerate(candidates):
        below = tuple(e for e in found if set(e.positive) < set(face))
        try:
            with time_limit(time_share(len(candidates) - k)):
                branches = [b for b in branches_of(model, face) if not _never_positive(b)]
            found += [Equilibrium(model, face, branch, below=below, basic=known) for branch in branches]
        except (NotRational, LimitReached) as error:
            reason = "a rate is not a ratio of polynomials" if isinstance(error, NotRational) else str(error)
            if not (time_left() and _impossible(model, face)):
                found.append(Equilibrium(model, face, None, reason, basic=known))
    return [e for e in found if not any(_edge_of(e, other) for other in found)]


def _never_positive(branch: Branch) -> bool:
    """Whether its conditions contradict each other, which one linear condition alone cannot."""
    if isinstance(branch, ForceBranch):
        return False
    doubts = {str(branch.values[v].num) for v, step in branch.steps.items() if step.sign is None}
    if len(doubts) < 2 and not branch.roots and not branch.model.admissible:
        return False
    return _impossible(branch.model, branch.face)


def _impossible(model: Model, face: Face) -> bool:
    try:
        return solve([*admissible(model), *at_rest(model, face)], effort=0, seeds=1).impossible
    except LimitReached:
        return False


def _edge_of(part: Equilibrium, family: Equilibrium) -> bool:
    """Whether it is the family with some of its free states at 0."""
    extra = set(family.positive) - set(part.positive)
    inside = set(part.positive) < set(family.positive) and extra <= set(family.free)
    return inside and len(family.free) - len(extra) == len(part.free)
