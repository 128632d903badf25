"""One object for all that a statement about a model may take for granted."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp

from epilib.analysis.formulas.specialised_models import solved_ties, substituted, unclamped, with_values_in
from epilib.analysis.next_generation.infected_states import Network
from epilib.analysis.next_generation.r0 import infected_states, next_generation
from epilib.analysis.setting.derived_r0 import R0, derived_r0, with_r0
from epilib.analysis.setting.populations import (
    closed_before_infection,
    is_kept,
    kept_at_initial_size,
    may_be_left,
)
from epilib.analysis.structure.conservation import conserved_sums, rate_of
from epilib.analysis.structure.counters import without_counters
from epilib.analysis.structure.faces import Face, absent
from epilib.analysis.structure.sizes import Size, read_sizes
from epilib.errors import ModelError
from epilib.model.model import Model
from epilib.model.notation.printer import formula_text

_Pairs = tuple[tuple[sp.Expr, sp.Expr], ...]
#: Claims that fix the same parameters share a model, and so share its analyses.
_REMEMBERED = 64


@dataclass(frozen=True, eq=False)
class Setting:
    """The parameters are positive and admissible in `model`, and meet `when`. The `free` names are real."""

    #: What the analyses are given: fixed parameters replaced, counters set aside and sizes stated.
    model: Model
    #: The same with its counters.
    counted: Model
    #: The conditions that are left when their equations have been used.
    when: tuple[sp.Rel, ...]
    free: tuple[sp.Symbol, ...]
    sizes: tuple[Size, ...]
    #: False when what is fixed breaks an assumption or a condition.
    possible: bool = True

    def lasting_totals(self) -> tuple[sp.Eq, ...]:
        """The totals that hold all along a solution."""
        return tuple(total for total in self.model.totals if is_kept(self.model, total.lhs, total.rhs))

    def unattractive_totals(self, face: Face) -> tuple[sp.Eq, ...]:
        """Those of them that an equilibrium on this face may be off, or be unstable across."""
        zero = absent(self.model, face)
        return tuple(t for t in self.model.totals if may_be_left(self.model, t.lhs, t.rhs, zero))

    def starting_totals(self, face: Face) -> tuple[sp.Eq, ...]:
        """The others, where they pick one disease-free state from a family on this face."""
        lasting = self.lasting_totals()
        others = [t for t in self.model.totals if t not in lasting and t.lhs.has(*face) and t.rhs != 0]
        free_of_infection = others and set(face).isdisjoint(infected_states(Network(self.model)))
        return tuple(others) if free_of_infection else ()


def setting_of(
    model: Model,
    *,
    fixed: Mapping[sp.Symbol, sp.Expr] | None = None,
    when: Sequence[sp.Rel] = (),
    free: Sequence[sp.Symbol] = (),
    named: Collection[sp.Expr] | None = None,
    sizes: Mapping[sp.Expr, sp.Expr | None] | None = None,
    keep_values: bool = False,
) -> Setting:
    """The setting in which `fixed` and `when` hold. An equation between parameters fixes one of them.

    `named` is as for `read_sizes`, and `sizes` overrides what that finds. A statement about formulas must
    not `keep_values`.
    """
    fixed = {p: value for p, value in (fixed or {}).items() if p in model.parameters and p not in free}
    assumed = [with_values_in(c, fixed) for c in model.assumptions]
    stated = [with_values_in(c, fixed) for c in when]
    ties, positive = solved_ties(model, [*assumed, *stated], free)
    fixed = {p: value.xreplace(ties) for p, value in fixed.items()} | ties
    assumed = [with_values_in(c, ties) for c in (*assumed, *positive)]
    stated = [with_values_in(c, ties) for c in stated]

    key = (model, tuple(fixed.items()), tuple(c for c in assumed if c.free_symbols))
    found = read_sizes(model, _sums(*key), named)
    found = [replace(size, value=(sizes or {}).get(size.total, size.value)) for size in found]
    found = [_with_fixed(size, fixed) for size in found]
    totals = tuple((size.total, size.value) for size in found if size.value is not None)
    counted, reduced = _settled(*key, totals, keep_values)
    return Setting(
        reduced,
        counted,
        tuple(c for c in stated if c.free_symbols),
        tuple(free),
        tuple(found),
        possible=sp.false not in (*assumed, *stated),
    )


def setting_for(model: Model, when: str | sp.Basic | Iterable[str | sp.Basic] = ()) -> Setting:
    """The setting of an analysis, whose conditions may be text. The values stay, for the numbers it gives."""
    derived = not model.scope.knows(R0.name)
    scope = model.scope.extended({}, [R0.name]) if derived else model.scope
    conditions: list[sp.Rel] = []
    for part in [when] if isinstance(when, str | sp.Basic) else when:
        conditions += scope.conditions(part) if isinstance(part, str) else [model.write_out(part)]
    if derived and any(c.has(R0) for c in conditions):
        formula = derived_r0(next_generation(setting_of(model).model))
        conditions = [with_r0(c, formula) for c in conditions]
    setting = setting_of(model, when=conditions, keep_values=True)
    if not setting.possible:
        raise ModelError("no parameters meet the conditions and what is under `assume`")
    return setting


@lru_cache(maxsize=_REMEMBERED)
def _fixing(model: Model, fixed: _Pairs, assumptions: tuple[sp.Rel, ...]) -> Model:
    if fixed:
        values = dict(fixed)
        definitions = {x: f.xreplace(values) for x, f in model.definitions.items()}
        equations = tuple(f.xreplace(values) for f in model.equations)
        model = replace(
            substituted(replace(model, assumptions=()), values),
            equations=equations,
            definitions=definitions,
            assumptions=assumptions,
            fixed={**model.fixed, **values},
        )
        if model.time and not any(f.has(model.time) for f in model.rhs.values()):
            model = replace(model, time=None)
    return unclamped(model)


@lru_cache(maxsize=_REMEMBERED)
def _sums(model: Model, fixed: _Pairs, assumptions: tuple[sp.Rel, ...]) -> list[sp.Expr]:
    """Every sum of states that may need a size."""
    reduced = without_counters(_fixing(model, fixed, assumptions))
    found = conserved_sums(reduced)
    if reduced.time is None:
        # A population that only a tie between rates closes may as well be read as having any size.
        closed = closed_before_infection(without_counters(unclamped(model)))
        others = [*closed, *kept_at_initial_size(without_counters(model))]
        found = [*found, *(total for total in others if not total.has(*reduced.set_aside))]
    for stated in model.totals:
        if not any(total.free_symbols == stated.lhs.free_symbols for total in found):
            if not is_kept(reduced, stated.lhs, stated.rhs.xreplace(dict(fixed))):
                rate = formula_text(sp.factor(rate_of(reduced, stated.lhs)))
                raise ModelError(
                    f"{formula_text(stated.lhs)} is under `totals`, but it changes at the rate {rate}; "
                    "state only the size of a closed population"
                )
            found.append(stated.lhs)
    return list(dict.fromkeys(found))


def _with_fixed(size: Size, fixed: Mapping[sp.Symbol, sp.Expr]) -> Size:
    return replace(size, value=None if size.value is None else size.value.xreplace(fixed))


@lru_cache(maxsize=_REMEMBERED)
def _settled(
    model: Model, fixed: _Pairs, assumptions: tuple[sp.Rel, ...], totals: _Pairs, keep_values: bool
) -> tuple[Model, Model]:
    counted = _fixing(model, fixed, assumptions)
    reduced = without_counters(counted)
    if keep_values and not totals:
        return counted, reduced
    stated = tuple(sp.Eq(total, size, evaluate=False) for total, size in totals)

    def settle(model: Model) -> Model:
        model = replace(model, totals=stated, settled=True)
        return model if keep_values else replace(model, values={}, initial={}, derived={}, claims=())

    return (settle(counted),) * 2 if reduced is counted else (settle(counted), settle(reduced))
