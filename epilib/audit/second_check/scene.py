"""The set that a claim speaks about, read anew from the model, the claim and the setting as printed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp
from flint import arb

from epilib.audit.second_check.sampling import Search, reached
from epilib.audit.second_check.values import Condition, Point, condition_of, names_of

if TYPE_CHECKING:
    from epilib.audit.verdict import Verdict

States = tuple[sp.Symbol, ...]
#: How many starts Newton's method gets, and how many of the points that it finds are used.
STARTS, POINTS = 20, 4
#: The largest denominator of a weight in a conserved sum.
_WEIGHT = 10**6


@dataclass(frozen=True)
class Premises:
    """Conditions on names that are positive, but for the pinned and the free ones."""

    conditions: tuple[Condition, ...] = ()
    #: Names that stand for a number, or for a formula in the others.
    pins: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()
    free: States = ()

    def given(self, conditions: Iterable[Condition]) -> Premises:
        return replace(self, conditions=tuple(dict.fromkeys([*self.conditions, *conditions])))

    def pinning(self, values: Mapping[sp.Symbol, sp.Expr]) -> Premises:
        return replace(self, pins=tuple((dict(values) | dict(self.pins)).items()))

    def at(self, point: Mapping[sp.Symbol, sp.Expr]) -> tuple[Premises, States]:
        """At a point that is given in formulas. Its states that name themselves are left to be found."""
        circular = tuple(x for x, formula in point.items() if x in reached([formula], point))
        ties = [(sp.Add(x, -point[x], evaluate=False), (0,)) for x in circular if point[x] != x]
        return self.pinning({x: f for x, f in point.items() if x not in circular}).given(ties), circular


@lru_cache(maxsize=128)
def samples(premises: Premises, count: int = POINTS) -> tuple[Point, ...]:
    """Seeded points that meet the premises: some well inside the inequalities, and some just inside."""
    pins = dict(premises.pins)
    named = reached([formula for formula, _ in premises.conditions], pins) - set(pins)
    unknowns = sorted(named, key=lambda x: x.name)
    if not premises.conditions:
        return tuple(Point(pins=pins, seed=seed, free=premises.free) for seed in range(count))
    search = Search(premises.conditions, unknowns, pins, free=premises.free)
    draw = np.random.default_rng(0)
    free = np.array([x in premises.free for x in unknowns], dtype=bool)
    starts = draw.lognormal(0, 1, (STARTS * (3 if free.any() else 1), len(unknowns)))
    # Every third start has values of very different sizes.
    starts[2::3] **= 3
    # A third of the signs are negative, so that many free names can be positive together.
    starts[(draw.random(starts.shape) < 1 / 3) & free] *= -1
    rows = search.converged(starts, enough=2 * count)
    return tuple(islice(search.points(rows[: 3 * count]), count))


def _less(row: list[arb], unit: list[arb], place: int) -> list[arb]:
    return [entry - row[place] * other for entry, other in zip(row, unit, strict=True)]


class Scene:
    """One verdict, with the parts of its claim and the model's rates."""

    def __init__(self, verdict: Verdict) -> None:
        self.verdict, self.model, self.setting = verdict, verdict.model, verdict.setting
        self.parts = verdict.claim.parts
        self.main = self.parts[verdict.claim.kind]
        self.holds = verdict.verdict == "holds"
        self.rates = self.model.rhs
        printed = self.model if self.setting is None else self.setting.model
        self.fractions, self.totals, self.fixed = printed.fractions, printed.totals, printed.fixed
        #: The states that rest at an equilibrium. A state that a rate depends on is never a counter.
        counters = set(printed.set_aside) - reached(list(self.rates.values()), {})
        self.resting = tuple(x for x in self.model.states if x not in counters)
        self.rest: tuple[Condition, ...] = tuple((self.rates[x], (0,)) for x in self.resting)
        witness = verdict.witness
        #: All the values of the witness, if there is one.
        self.witness = {} if witness is None else {**witness.parameters, **witness.state}
        self.when = tuple(map(condition_of, self.parts.get("when", ())))

    @cached_property
    def anywhere(self) -> Premises:
        """All admissible parameters that agree with `set`, whatever the claim's conditions."""
        free = tuple(self.parts["free"])
        values = {p: v for p, v in self.parts.get("set", {}).items() if p not in (*self.model.states, *free)}
        assumed = [c for c in self.model.assumptions if names_of(c).isdisjoint(free)]
        below_one = [(1 - p, (1,)) for p in self.fractions if names_of(p).isdisjoint(free)]
        return self.under(Premises(tuple(below_one), tuple(values.items()), free), assumed)

    def under_its_conditions(self, premises: Premises) -> Premises:
        return self.under(premises, self.parts.get("when", ()))

    def under(self, premises: Premises, relations: Sequence[sp.Basic]) -> Premises:
        """Parameters are positive, unless an equation says that they are 0."""
        for equation in relations:
            if isinstance(equation, sp.Eq):
                name, value = sorted(equation.args, key=lambda side: side.is_number)
                if name.is_Symbol and value.is_Rational and name not in self.model.states:
                    premises = premises.pinning({name: value})
                premises = premises.pinning(
                    {p: sp.S.Zero for p in names_of(equation) if self.fixed.get(p) == 0}
                )
        return premises.given(map(condition_of, relations))

    def among_the_resting(self, totals: Iterable[sp.Eq]) -> tuple[Condition, ...]:
        """A total that has a counter in it says nothing of an equilibrium."""
        counters = set(self.model.states) - set(self.resting)
        return tuple(condition_of(total) for total in totals if counters.isdisjoint(names_of(total)))

    @cached_property
    def _lasting(self) -> tuple[sp.Eq, ...]:
        return self.setting.lasting_totals() if self.setting and self.totals else ()

    @cached_property
    def lasting_totals(self) -> tuple[Condition, ...]:
        return self.among_the_resting(self._lasting)

    def conserved(self, point: Point) -> list[sp.Expr]:
        """A basis of the sums of states whose rate is 0 at seeded states, with the point's parameters."""
        rows = []
        for seed in range(len(self.resting) + 2):
            elsewhere = point.moved({x: Point(seed=seed).value(x) for x in self.resting})
            rows.append([arb(elsewhere.value(self.rates[x])) for x in self.resting])
        # Gauss's elimination, in which a ball that holds 0 is no pivot.
        pivots: dict[int, list[arb]] = {}
        sums = []
        for k, state in enumerate(self.resting):
            row = next((row for row in rows if not row[k].contains(0)), None)
            if row is None:
                weights = {self.resting[j]: sp.Rational(float(-pivot[k])) for j, pivot in pivots.items()}
                sums.append(state + sp.Add(*(w.limit_denominator(_WEIGHT) * x for x, w in weights.items())))
                continue
            unit = [entry / row[k] for entry in row]
            rows = [_less(other, unit, k) for other in rows if other is not row]
            pivots = {j: _less(other, unit, k) for j, other in pivots.items()} | {k: unit}
        return sums

    @cached_property
    def open_totals(self) -> list[sp.Expr]:
        """The closed populations that have no size, so that a claim is about each size."""
        sized = reached([total for total, _ in self.lasting_totals], {})
        ties = [
            c for c in self.parts.get("when", ()) if isinstance(c, sp.Eq) and not c.has(*self.model.states)
        ]
        points = samples(self.under(self.anywhere, ties), 1)
        return [total for point in points for total in self.conserved(point) if not names_of(total) <= sized]

    def face(self, positive: Iterable[sp.Symbol]) -> States:
        named = set(positive)
        return tuple(x for x in self.resting if x in named)

    def at_rest(self, face: States) -> tuple[Condition, ...]:
        """What an equilibrium with these states positive must meet."""
        starting = self.setting.starting_totals(face) if self.setting and self.totals else ()
        return (*self.rest, *self.lasting_totals, *self.among_the_resting(starting))

    def absent(self, face: States) -> dict[sp.Symbol, sp.Expr]:
        return {x: sp.S.Zero for x in self.resting if x not in face}

    def on(self, face: States) -> Premises:
        return self.anywhere.pinning(self.absent(face)).given(self.at_rest(face))

    def place(self) -> Premises:
        """The claim's `point`, or else any state, before its conditions."""
        if "point" in self.parts:
            return self.on(self.face(self.parts["point"]))
        # A proof may use the totals. A witness to a slip in algebra need not have any state.
        return self.anywhere.given(map(condition_of, self._lasting) if self.holds else ())

    def premises(self) -> Premises:
        return self.under_its_conditions(self.place())
