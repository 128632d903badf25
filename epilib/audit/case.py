"""One claim before the engine: its parts, the model that it is about, and what is known of that model."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import Any, Literal

import sympy as sp

from epilib.analysis.deadline import time_share
from epilib.analysis.equilibria.symbolic import Equilibria, equilibria
from epilib.analysis.formulas.specialised_models import rate_parameters, set_to_zero, substituted
from epilib.analysis.formulas.terms import zeroed
from epilib.analysis.inequalities.decide import Answer, admissible, solve
from epilib.analysis.inequalities.systems import Relation, relation
from epilib.analysis.next_generation.r0 import NextGeneration, next_generation
from epilib.analysis.structure.conservation import in_proportions, named_sizes, totals
from epilib.analysis.structure.faces import Face, face_of
from epilib.analysis.structure.premises import premises
from epilib.analysis.witness import Witness
from epilib.audit.verdict import Verdict
from epilib.errors import LimitReached, NotApplicable
from epilib.model.model import Claim, Model

MOST_FREE = 7


@dataclass
class Subject:
    """A model, and the analyses of it that several claims share."""

    model: Model
    memory: dict[Any, Any] = field(default_factory=dict)

    @cached_property
    def equilibria(self) -> Equilibria:
        return equilibria(self.model, timeout=time_share(2))

    @cached_property
    def next_generation(self) -> NextGeneration:
        return next_generation(self.model, timeout=None)

    @cached_property
    def meant(self) -> Subject:
        """The model as claims about formulas take it."""
        model = in_proportions(self.model)
        return self if model is self.model else Subject(model)

    @cached_property
    def unsized(self) -> bool:
        """Whether R0 depends on the size of a closed population, and the model does not give it."""
        if all(total.size is not None for total in totals(self.model)):
            return False
        try:
            found = self.next_generation
        except NotApplicable:
            return False
        formulas = [t.formula for t in found.thresholds if t.formula is not None]
        return any(f.xreplace(found.state.everyone).has(*self.model.states) for f in formulas)

    @cached_property
    def sizes(self) -> dict[sp.Symbol, sp.Rational]:
        return named_sizes(self.model)

    def with_fixed(self, values: dict[sp.Symbol, sp.Expr]) -> Subject:
        key = ("fixed", *values.items())
        if values and key not in self.memory:
            self.memory[key] = Subject(substituted(self.model, values))
        return self.memory.get(key, self)

    def formula(self, face: Face) -> dict[sp.Symbol, sp.Expr] | None:
        found = [e for e in self.equilibria if e.positive == face and not e.only_when]
        return found[0].formula if len(found) == 1 else None


class Case:
    """A claim about formulas. Its `set` fixes those parameters and leaves the others free."""

    def __init__(self, whole: Subject, claim: Claim) -> None:
        self.whole, self.claim = whole, claim
        given = {p: v for p, v in claim.parts.get("set", {}).items() if p in whole.model.parameters}
        self.fixed = whole.meant.sizes | given
        self.fixed |= set_to_zero(whole.model, claim.parts.get("when", ()))
        self.subject = whole.meant.with_fixed(self.fixed)
        self.model = self.subject.model
        self.parts = {key: _with_values(part, self.fixed) for key, part in claim.parts.items()}
        self.main = self.parts[claim.kind]
        self.when: tuple[sp.Rel, ...] = tuple(c for c in self.parts.get("when", ()) if c != sp.true)
        self.free: tuple[sp.Symbol, ...] = self.parts["free"]
        self.face = face_of(self.model, self.parts["point"]) if "point" in self.parts else None

    def there(self, formula: sp.Expr) -> sp.Expr:
        """With the states that are absent from the claim's point at 0."""
        return (
            formula
            if self.face is None
            else zeroed(formula, [x for x in self.model.states if x not in self.face])
        )

    def given(self, when: Iterable[sp.Rel] | None = None) -> list[Relation]:
        """What the claim may take for granted."""
        conditions = self.when if when is None else tuple(when)
        if self.face is not None:
            return premises(self.model, self.face, conditions)
        return [*(() if self.free else admissible(self.model)), *map(relation, conditions)]

    def solve(self, relations: Sequence[Relation], tidy: bool = True) -> Answer:
        """As `prover.solve`, with the claim's `free` names ranging over all real numbers."""
        if len(self.free) > MOST_FREE:
            raise LimitReached(f"there are more than {MOST_FREE} free names")
        symbols = () if self.face is None else (*self.face, *rate_parameters(self.model))
        impossible = True
        for sides in product((1, -1, 0), repeat=len(self.free)):
            signed = {x: side * x for x, side in zip(self.free, sides, strict=True)}
            answer = solve([(f.xreplace(signed), s) for f, s in relations], [*symbols, *self.free], tidy=tidy)
            if answer.example is not None:
                return Answer(answer.example | {x: f.xreplace(answer.example) for x, f in signed.items()})
            impossible &= answer.impossible
        return Answer(impossible=impossible)

    def witness(self, values: dict[sp.Symbol, sp.Rational], face: Face | None = None) -> Witness:
        if self.free:
            return Witness(values, {})
        return Witness.of(self.whole.model, values | self.fixed, self.face if face is None else face)

    def verdict(
        self, verdict: Literal["holds", "fails", "undecided"], reason: str, **evidence: Any
    ) -> Verdict:
        return Verdict(self.whole.model, self.claim, verdict, reason, **evidence)

    def unless_unsized(self, verdict: Verdict, stated: Sequence[sp.Basic]) -> Verdict:
        """What is stated without the states takes some size for granted, and a witness may have another."""
        tacit = stated and not any(f.has(*self.model.states) for f in stated)
        if verdict.witness is None or not tacit or not self.subject.unsized:
            return verdict
        return self.verdict(
            "undecided", "It depends on the size of the closed population; give the `initial` state."
        )

    def unless_vacuous(self, verdict: Verdict) -> Verdict:
        """A statement about no case at all is not one that holds."""
        if verdict.verdict != "holds" or not (given := self.given()):
            return verdict
        key = ("possible", *given)
        if key not in self.subject.memory:
            self.subject.memory[key] = self.solve(given, tidy=False)
        answer = self.subject.memory[key]
        what = "No such equilibrium exists under" if self.face is not None else "No parameters meet"
        if answer.impossible:
            return self.verdict("fails", f"{what} the claim's conditions.")
        if answer.example is None:
            return replace(
                verdict, verdict="undecided", reason="No case was found that meets the claim's conditions."
            )
        return verdict


def _with_values(part: Any, values: dict[sp.Symbol, sp.Rational]) -> Any:
    if not values:
        return part
    if isinstance(part, dict):
        return {key: _with_values(value, values) for key, value in part.items()}
    if isinstance(part, tuple):
        return tuple(_with_values(value, values) for value in part)
    return part.xreplace(values) if isinstance(part, sp.Basic) else part
