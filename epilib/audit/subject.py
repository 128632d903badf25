"""The analyses that several claims share."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import sympy as sp

from epilib.analysis.algebra.polynomials import fresh
from epilib.analysis.deadline import time_share
from epilib.analysis.equilibria.symbolic import Equilibria, equilibria
from epilib.analysis.formulas.shorthand import model_names
from epilib.analysis.inequalities.decide import solve
from epilib.analysis.inequalities.systems import Relation
from epilib.analysis.next_generation.r0 import NextGeneration, next_generation
from epilib.analysis.setting import setting_of
from epilib.analysis.solvers.symbolic_branches import solve_face
from epilib.analysis.structure.conservation import totals, within_totals
from epilib.analysis.structure.faces import Face
from epilib.model.model import Model


@dataclass
class Subject:
    """The model of a setting, and what has been found of it."""

    model: Model
    memory: dict[Any, Any] = field(default_factory=dict)

    @cached_property
    def equilibria(self) -> Equilibria:
        return equilibria(self.model, timeout=time_share(2))

    @cached_property
    def next_generation(self) -> NextGeneration:
        return next_generation(self.model, timeout=None)

    @cached_property
    def resting(self) -> Subject:
        """Has just the equilibria with the right totals. A size that is left open is a new parameter."""
        names = iter(fresh("N", model_names(self.model)))
        sizes = {t.formula: next(names) if t.size is None else t.size for t in totals(self.model)}
        return Subject(within_totals(self.model, sizes)) if sizes else self

    def formula(self, face: Face) -> dict[sp.Symbol, sp.Expr] | None:
        """That of the one equilibrium on the face, in the model's own names."""
        known = all(total.size is not None for total in totals(self.model))
        found = [e for e in (self.resting if known else self).equilibria if e.positive == face]
        return found[0].formula if len(found) == 1 else None

    def exceptional(self, face: Face, given: list[Relation]) -> bool:
        """Whether the premises allow a tie between parameters at which the face has other equilibria."""
        key = ("exceptional", face, *given)
        if key not in self.memory:
            ties = solve_face(self.resting.model, face).exceptions
            self.memory[key] = any(not solve([*given, (tie, (0,))], effort=0).impossible for tie in ties)
        return self.memory[key]


@dataclass
class File:
    """A model as it was read, with the subjects of its claims."""

    model: Model
    memory: dict[Any, Any] = field(default_factory=dict)

    def starting_from(self, values: Mapping[sp.Symbol, sp.Expr]) -> Model:
        """With the values that are initial states, if they change the size of a closed population."""
        starts = tuple((x, value) for x, value in values.items() if x in self.model.states)
        if not starts or not self.model.initial or not setting_of(self.model).sizes:
            return self.model
        return self.memory.setdefault(starts, self.model.with_values(dict(starts)))

    def subject(self, model: Model) -> Subject:
        return self.memory.setdefault(model, Subject(model))
