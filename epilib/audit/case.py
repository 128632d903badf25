"""One claim about formulas in its setting: its parts, its premises, and the verdicts that can be given."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any, Literal

import sympy as sp

from epilib.analysis.formulas.specialised_models import rate_parameters, with_values_in
from epilib.analysis.formulas.terms import zeroed
from epilib.analysis.inequalities.decide import Answer, Assignment, admissible, sample, solve
from epilib.analysis.inequalities.systems import Relation, relation
from epilib.analysis.next_generation.r0 import NextGeneration
from epilib.analysis.setting import Setting, setting_of
from epilib.analysis.setting.derived_r0 import R0, derived_r0, with_r0
from epilib.analysis.setting.wording import on_derived_r0
from epilib.analysis.structure.faces import Face, absent, face_of
from epilib.analysis.structure.premises import premises
from epilib.analysis.witness import Witness
from epilib.audit.subject import File
from epilib.audit.verdict import Verdict
from epilib.errors import LimitReached, NotApplicable
from epilib.model.model import Claim

MOST_FREE = 7
_CHANCES = 8
#: The kinds whose own key names an equilibrium.
_OF_A_POINT = ("stable", "unstable", "globally_stable")
#: The kinds that, without a `point`, are about any state, so that the counters take part.
_OF_ANY_STATE = ("equation", "identity", "implies", "invariant", "constant", "routh", "hurwitz", "conditions")


@dataclass(frozen=True)
class Rewritten:
    """The equations as an author may differentiate them, with a constant in place of each of the `sums`."""

    rates: Mapping[sp.Symbol, sp.Expr]
    sums: Mapping[sp.Symbol, sp.Expr]


@dataclass(frozen=True)
class Reading:
    """Where the model is read otherwise than in the plainest way."""

    sizes: Mapping[sp.Expr, sp.Expr | None] = field(default_factory=dict)
    #: What an R0 that the file does not define stands for.
    r0: sp.Expr | None = None
    system: Rewritten | None = None


class Case:
    """`model` has none of the file's values, and none of the parameters that the claim fixes."""

    def __init__(self, file: File, claim: Claim, reading: Reading | None = None) -> None:
        self.file, self.reading = file, reading or Reading()
        #: The claim as the file has it.
        self.stated = claim
        #: Sentences on what the verdict rests on, besides the setting.
        self.rests_on: list[str] = []
        #: Premises that the kind of claim adds, such as that the disease-free state exists.
        self.also: list[Relation] = []
        #: Where an R0 that the file does not define came from.
        self.derived: NextGeneration | None = None
        self.claim = self._with_derived_r0(claim)
        self.free: tuple[sp.Symbol, ...] = claim.parts["free"]
        self.setting = self._setting(self.claim, self.claim.parts.get("when", ()))

        point = claim.parts.get(claim.kind if claim.kind in _OF_A_POINT else "point")
        self.face = None if point is None else face_of(self.setting.model, point)
        if self.face is not None and (starts := self.setting.starting_totals(self.face)):
            self.setting = replace(self.setting, when=(*self.setting.when, *starts))
        any_state = self.face is None and claim.kind in _OF_ANY_STATE
        self.model = self.setting.counted if any_state else self.setting.model
        self.subject = file.subject(self.model)
        self.fixed = dict(self.model.fixed)
        self.parts = {key: with_values(part, self.fixed) for key, part in self.claim.parts.items()}
        self.main = self.parts[claim.kind]
        self.when = self.setting.when
        #: Whether the claim is about the equations, and not only about formulas of its own.
        self.of_the_model = not any_state or any(f.has(*self.model.states) for f in formulas_of(self.claim))

    def _setting(self, claim: Claim, when: Sequence[sp.Rel]) -> Setting:
        formulas = list(formulas_of(claim))
        numbers = {sp.Integer(n) for f in formulas for x in f.atoms(sp.Rational) for n in (abs(x.p), x.q)}
        fixed = claim.parts.get("set", {})
        return setting_of(
            self.file.starting_from(fixed),
            fixed=fixed,
            when=when,
            free=claim.parts["free"],
            named=numbers.union(fixed, *(f.free_symbols for f in formulas)),
            sizes=self.reading.sizes,
        )

    def _with_derived_r0(self, claim: Claim) -> Claim:
        if not names_derived_r0(claim, self.file):
            return claim
        try:
            found = self.file.subject(self._setting(claim, ()).model).next_generation
        except NotApplicable:
            others = [c for c in claim.parts.get("when", ()) if not c.has(R0)]
            found = self.file.subject(self._setting(claim, others).model).next_generation
        self.derived, formula = found, derived_r0(found) if self.reading.r0 is None else self.reading.r0
        self.rests_on.append(on_derived_r0(found))
        parts = {key: with_r0_in(part, formula) for key, part in claim.parts.items()}
        return replace(claim, parts=parts, notation={**claim.notation, R0: formula})

    def without_conditions(self) -> Case:
        """For the converse of a claim, which must not take the claim's equations for granted."""
        parts = {key: part for key, part in self.claim.parts.items() if key != "when"}
        other = Case(self.file, replace(self.claim, parts=parts), self.reading)
        other.claim = self.claim
        return other

    def there(self, formula: sp.Expr) -> sp.Expr:
        """With the states that are absent from the claim's point at 0."""
        return formula if self.face is None else zeroed(formula, absent(self.model, self.face))

    def given(self, when: Iterable[sp.Rel] | None = None, face: Face | None = None) -> list[Relation]:
        """What the claim may take for granted; or would, with other conditions or on another face."""
        conditions = self.when if when is None else tuple(when)
        face = self.face if face is None else face
        if face is not None:
            return [*premises(self.model, face, conditions), *self.also]
        # A free name may hide a parameter, and then owes nothing to what is assumed of that.
        known = [(f, signs) for f, signs in admissible(self.model) if not f.has(*self.free)]
        totals = (
            self.setting.lasting_totals() if self.of_the_model and self.claim.kind in _OF_ANY_STATE else ()
        )
        return [*known, *map(relation, (*totals, *conditions)), *self.also]

    def solve(self, relations: Sequence[Relation], tidy: bool = True) -> Answer:
        """As `decide.solve`, with the claim's `free` names ranging over all real numbers."""
        if len(self.free) > MOST_FREE:
            raise LimitReached(f"there are more than {MOST_FREE} free names")
        symbols = () if self.face is None else (*self.face, *rate_parameters(self.model))
        impossible = True
        for sides in product((1, -1, 0), repeat=len(self.free)):
            signed = {x: side * x for x, side in zip(self.free, sides, strict=True)}
            moved = {x: f for x, f in signed.items() if f != x}
            answer = solve([(f.xreplace(moved), s) for f, s in relations], [*symbols, *self.free], tidy=tidy)
            if answer.example is not None:
                return Answer(answer.example | {x: f.xreplace(answer.example) for x, f in signed.items()})
            impossible &= answer.impossible
        return Answer(impossible=impossible)

    def possible(self, relations: Sequence[Relation]) -> Answer:
        """The same for premises, which many claims share."""
        key = ("possible", self.free, self.face, *relations)
        if key not in self.subject.memory:
            # Inequalities are often met by the first values that are tried, however many names are free.
            likely = self.free and all(signs != (0,) for _, signs in relations)
            lucky = sample(relations, (), _CHANCES if likely else 0)
            self.subject.memory[key] = self.solve(relations, tidy=False) if lucky.example is None else lucky
        return self.subject.memory[key]

    def completed(self, values: Assignment) -> Assignment:
        """With the parameters that the setting fixes."""
        idle = {p: sp.S.One for f in self.fixed.values() for p in f.free_symbols if p not in values}
        values = values | idle
        return values | {p: f.xreplace(values) for p, f in self.fixed.items()}

    def witness(self, values: Assignment, face: Face | None = None) -> Witness:
        if self.free and not self.of_the_model:
            return Witness(values if values.keys() <= set(self.free) else self.completed(values), {})
        return Witness.of(self.model, self.completed(values), self.face if face is None else face)

    def verdict(
        self, verdict: Literal["holds", "fails", "undecided"], reason: str, **evidence: Any
    ) -> Verdict:
        return Verdict(self.file.model, self.claim, verdict, reason, setting=self.setting, **evidence)


def names_derived_r0(claim: Claim, file: File) -> bool:
    own = file.model.scope.knows(R0.name) or R0 in claim.parts["free"]
    return not own and any(f.has(R0) for f in formulas_of(claim))


def formulas_of(claim: Claim) -> Iterator[sp.Basic]:
    """Every formula and condition that the claim states. The states that name a point or a row are none."""
    naming = ("set", "free", "variable", "point", "block", "states", "strain", "row", "column")
    for key, part in claim.parts.items():
        if key not in naming and not (key == claim.kind and key in (*_OF_A_POINT, "exists")):
            yield from _leaves(part)


def _leaves(part: Any) -> Iterator[sp.Basic]:
    if isinstance(part, dict | tuple):
        for item in part.values() if isinstance(part, dict) else part:
            yield from _leaves(item)
    elif isinstance(part, sp.Basic):
        yield part


def _mapped(part: Any, change: Any) -> Any:
    if isinstance(part, dict):
        return {key: _mapped(value, change) for key, value in part.items()}
    if isinstance(part, tuple):
        return tuple(_mapped(value, change) for value in part)
    return change(part) if isinstance(part, sp.Basic) else part


def with_r0_in(part: Any, formula: sp.Expr) -> Any:
    return _mapped(part, lambda f: with_r0(f, formula))


def with_values(part: Any, values: Mapping[sp.Symbol, sp.Expr]) -> Any:
    if not values:
        return part
    return _mapped(part, lambda f: with_values_in(f, values) if f.is_Relational else f.xreplace(values))
