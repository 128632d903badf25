"""The immutable model that every analysis takes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import sympy as sp

from epilib.errors import ModelError
from epilib.model.by_name import ByName, index_by_name
from epilib.model.notation.definitions import reached, written_out
from epilib.model.notation.printer import formula_text
from epilib.model.scope import Scope
from epilib.model.source.names import suggestion
from epilib.model.source.size_limits import Unfit, substitute
from epilib.model.values import check_defined, exact, exact_values, settled, shares
from epilib.shown import Shown

#: What is worked out from the equations alone, and so is shared by models that differ only in values.
_STRUCTURE = ("_written_out", "rhs", "scope", "_reached", "_shares", "_fragile")


@dataclass(frozen=True)
class Claim:
    """One printed statement. `kind` is the key that names it, and `parts` holds its keys, read."""

    id: str
    kind: str
    parts: Mapping[str, Any]
    where: str = ""
    says: str = ""
    reading: str = ""
    note: str = ""
    #: The parts that hold formulas, with the definitions and the claim's own abbreviations left as names.
    written: Mapping[str, Any] = field(default_factory=dict)
    #: What those abbreviations stand for.
    notation: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    #: Why its words have no one meaning, so that it gets no verdict.
    unclear: str = ""
    #: Why its words may have been misread, so that it must not be said to fail.
    doubtful: str = ""
    #: The claim's keys as the file has them, so that it can be written again.
    entry: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)


@dataclass(frozen=True, eq=False)
class Model(Shown):
    """A system dx/dt = f(x), with its values and the claims made about it.

    Every name is a plain `sympy.Symbol` with no assumptions, so `sympy.Symbol("beta")` is the model's beta.
    """

    states: tuple[sp.Symbol, ...]
    #: The right-hand sides as written, which may name definitions.
    equations: tuple[sp.Expr, ...]
    name: str = "model"
    #: As written, each after those that it uses.
    definitions: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    #: Every other name in the equations and the definitions, in order of appearance.
    parameters: tuple[sp.Symbol, ...] = ()
    values: Mapping[sp.Symbol, sp.Rational] = field(default_factory=dict)
    #: Empty, or a value for every state.
    initial: Mapping[sp.Symbol, sp.Rational] = field(default_factory=dict)
    infected: tuple[sp.Symbol, ...] | None = None
    #: With the definitions written out.
    new_infections: Mapping[sp.Symbol, sp.Expr] | None = None
    #: Conditions on the parameters, with the definitions written out.
    assumptions: tuple[sp.Rel, ...] = ()
    #: Each p that the equations use as (1 - p), and so is below 1. It may be a sum or a product.
    fractions: tuple[sp.Expr, ...] = ()
    claims: tuple[Claim, ...] = ()
    #: The independent variable, when a rate depends on it.
    time: sp.Symbol | None = None
    #: Plain text about a state or a parameter.
    meanings: Mapping[sp.Symbol, str] = field(default_factory=dict)
    units: Mapping[sp.Symbol, str] = field(default_factory=dict)
    sources: Mapping[sp.Symbol, str] = field(default_factory=dict)
    time_unit: str = ""
    #: Plain text about the model as a whole, such as its title and citation.
    about: Mapping[str, str] = field(default_factory=dict)
    #: How ambiguous input was read.
    notes: tuple[str, ...] = ()
    #: The values that were given in terms of others, such as S: N - 1, and any other numbers that they name.
    derived: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)

    #: The size of each closed population, as in S + I + R = N.
    totals: tuple[sp.Eq, ...] = ()
    #: In the model of a setting: what each parameter that it no longer has was replaced by.
    fixed: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    #: In the model of a setting: the counters that it no longer has.
    set_aside: tuple[sp.Symbol, ...] = ()
    #: Whether `totals` has every size that is known, so that none may be inferred.
    settled: bool = False

    def __post_init__(self) -> None:
        index_by_name(self, "definitions", "values", "initial")

    @cached_property
    def _written_out(self) -> dict[sp.Symbol, sp.Expr]:
        return written_out(self.definitions, {}, {})

    def write_out(self, formula: sp.Basic) -> sp.Basic:
        """The formula with every definition replaced by what it stands for."""
        return formula.xreplace(self._written_out)

    @cached_property
    def rhs(self) -> Mapping[sp.Symbol, sp.Expr]:
        """Each state's right-hand side, in states and parameters alone."""
        return ByName(zip(self.states, map(self.write_out, self.equations), strict=True))

    @cached_property
    def admissible(self) -> tuple[sp.Rel, ...]:
        """What is known of the parameters besides that they are positive."""
        return (*(sp.Lt(p, 1) for p in self.fractions), *self.assumptions)

    @cached_property
    def scope(self) -> Scope:
        """Reads text in this model's names."""
        plain = (*self.states, *self.parameters, *([self.time] if self.time else []))
        return Scope(
            self.states, self.parameters, {x.name: self.write_out(x) for x in (*plain, *self.definitions)}
        )

    def symbols(self, names: str) -> Any:
        """The symbols of these names, in any spelling: `S, I, beta = model.symbols("S I β")`."""
        found = tuple(map(self.scope.name, names.replace(",", " ").split()))
        for x in found:
            if x.name not in self.scope.known:
                raise ModelError(f"the model has no name {x}{suggestion(x.name, self.scope.known)}")
        return found[0] if len(found) == 1 else found

    def formula(self, formula: str | sp.Expr | float) -> sp.Expr:
        """Text in the file's syntax, a SymPy expression or a number, with the definitions written out."""
        if isinstance(formula, str):
            return self.scope.expression(formula)
        if not isinstance(formula, sp.Basic):
            return exact(formula, "a formula")
        # A symbol made with assumptions, such as positive=True, means the model's symbol of that name.
        own = {x: self.scope.known.get(x.name, x) for x in formula.atoms(sp.Symbol) if not x.is_Dummy}
        return formula.xreplace(own | {x: exact(float(x), "a formula") for x in formula.atoms(sp.Float)})

    def condition(self, text: str) -> tuple[sp.Rel, ...]:
        """The comparisons in text such as `R0 > 1 and p < q`, with the definitions written out."""
        return self.scope.conditions(text)

    def with_values(self, mapping: Mapping[Any, object] | None = None, /, **values: object) -> Model:
        """This model with other values of parameters, or other initial values of states.

        Numbers are made exact, so 0.1 is 1/10. A value that was given in terms of another follows it.
        """
        changes = exact_values({**(mapping or {}), **values}, self.scope, self.derived)
        derived = {**self.derived, **{x: value for x, value in changes.items() if x in self.derived}}
        numbers = settled({**self.values, **self.initial, **derived, **changes}, {})
        own = {*self.states, *self.parameters}
        given = {p: numbers[p] for p in self.parameters if p in numbers}
        check_defined(self._fragile, given)
        unset = [x.name for x in self.states if x not in numbers]
        started = len(unset) < len(self.states)
        model = replace(
            self,
            values=given,
            initial={x: numbers.get(x, sp.S.Zero) for x in self.states} if started else {},
            derived={x: f for x, f in derived.items() if f.free_symbols or x not in own},
            fractions=tuple(p for p in self._shares if not _is_false(sp.Le(p, 1, evaluate=False), given)),
        )
        vars(model).update({key: value for key, value in vars(self).items() if key in _STRUCTURE})
        stale = self._remarks()
        notes = [note for note in self.notes if note not in stale] + model._remarks()
        if started and unset:
            notes.append(f"No initial value is given for {', '.join(unset)}, so 0 is taken.")
        object.__setattr__(model, "notes", tuple(notes))
        return model

    def require_values(self) -> None:
        """Raise `ModelError` unless every parameter of the right-hand sides has a value."""
        if missing := [p.name for p in self.parameters if p in self._reached and p not in self.values]:
            ways = f"under `parameters`, with --set {missing[0]}=0.1 or with model.with_values()"
            raise ModelError(f"there is no value for {', '.join(missing)}; give values {ways}")

    @cached_property
    def _reached(self) -> set[sp.Symbol]:
        return reached(self.equations, self.definitions)

    def _parts(self) -> list[sp.Expr]:
        """Every part of the equations, and of the definitions that they use, as written."""
        formulas = (*self.equations, *(f for x, f in self.definitions.items() if x in self._reached))
        return list(dict.fromkeys(part for f in formulas for part in sp.preorder_traversal(f) if part.args))

    @cached_property
    def _shares(self) -> tuple[sp.Expr, ...]:
        return shares(
            (self.write_out(part) for part in self._parts() if part.is_Add and 1 in part.args),
            self.parameters,
        )

    @cached_property
    def _fragile(self) -> tuple[sp.Expr, ...]:
        """The parts that some values leave without a value."""
        return tuple(self.write_out(part) for part in self._parts() if not (part.is_Add or part.is_Mul))

    def _remarks(self) -> list[str]:
        """The notes that depend on the values."""
        above = [formula_text(p) for p in self._shares if p not in self.fractions]
        broken = [formula_text(c) for c in self.assumptions if _is_false(c, self.values)]
        return [f"The value of {p} is above 1, so it is not taken as a fraction." for p in above] + [
            f"The values break the assumption {condition}." for condition in broken
        ]


def _is_false(condition: sp.Rel, values: Mapping[sp.Symbol, sp.Rational]) -> bool:
    try:
        return condition.func(*(substitute(side, values) for side in condition.args)) is sp.false
    except Unfit:
        return True
