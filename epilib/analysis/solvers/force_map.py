"""The states at rest as functions of the forces, and the forces that those states then exert.

It is built only when every positive value of the forces is proved to give positive states. Then, for all
admissible parameters and with no special case left out, the equilibria of the face are its fixed points.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational, Poly, Ratio, Ring, coefficients
from epilib.analysis.deadline import check_time
from epilib.analysis.formulas.terms import evidently_positive
from epilib.analysis.solvers.forces import ONE, LinearForm, Source, linear_form
from epilib.analysis.solvers.named_rates import NamedRates
from epilib.analysis.structure.faces import Face
from epilib.errors import LimitReached
from epilib.model.model import Model

Row = dict[Source, Ratio]


@dataclass(frozen=True, eq=False)
class ForceMap:
    """The keys that are numbers are variables of the ring: the states first, and then the forces."""

    form: LinearForm
    rates: NamedRates
    #: Each state, and each force that the others fix, in the remaining forces and in those before it here.
    steps: dict[int, Ratio]
    #: The same in the remaining forces alone.
    values: dict[int, Ratio]
    #: What each remaining force comes to at those states.
    images: dict[int, Ratio]

    @property
    def ring(self) -> Ring:
        return self.rates.ring

    @property
    def sums(self) -> dict[sp.Symbol, sp.Expr]:
        return self.form.forces

    @property
    def states(self) -> range:
        return range(len(self.form.face))

    @property
    def unknowns(self) -> range:
        return range(len(self.form.face) + len(self.form.forces))

    def force(self, v: int) -> Ratio:
        return Ratio.of(self.ring.context.gen(v))

    @cached_property
    def polynomials(self) -> dict[int, Poly]:
        """For each force, what is positive where it exceeds its image and 0 where they are equal."""
        gains = {v: image / self.force(v) for v, image in self.images.items()}
        return {v: gain.den - gain.num for v, gain in gains.items()}

    def by_powers(self, poly: Poly) -> dict[tuple[int, ...], Poly]:
        """The coefficient of each product of powers of the forces."""
        parts: dict[tuple[int, ...], Poly] = {(): poly}
        for v in self.images:
            parts = {(*key, k): c for key, part in parts.items() for k, c in enumerate(coefficients(part, v))}
        return {key: part for key, part in parts.items() if not part.is_zero()}

    @cached_property
    def reduced(self) -> ForceMap:
        """With each force removed that the others give as a positive formula."""
        if len(self.images) == 1:
            return self
        for v, value in self._formulas():
            if not _depends(value, v):
                values = {v: value} | {u: x.at(v, value) for u, x in self.values.items()}
                images = {u: image.at(v, value) for u, image in self.images.items() if u != v}
                return replace(self, steps={v: value} | self.steps, values=values, images=images).reduced
        return self

    def _formulas(self) -> Iterator[tuple[int, Ratio]]:
        """Equations for a force that may replace its own, given those of the other forces."""
        last_first = list(self.images)[::-1]
        for v in last_first:
            yield v, self.images[v]
        for v in last_first:
            for u in (u for u in self.images if u != v):
                yield v, self.force(u) * self.images[v] / self.images[u]
        # Under mass action a force is a multiple of one state, in which a rate of treatment may be written.
        known = {}
        for name, formula in self.sums.items():
            for x in self.form.face:
                if self.ring.index[name] in self.images and not (formula / x).has(*self.form.face):
                    known[x] = name * x / formula
        for v in last_first:
            formula = self.sums[self.ring.symbols[v]].xreplace(known)
            if not formula.has(*self.form.face):
                yield v, self.rates.ratio(formula)


def _depends(ratio: Ratio, v: int) -> bool:
    return ratio.num.degrees()[v] > 0 or ratio.den.degrees()[v] > 0


@lru_cache(maxsize=32)
def force_map(model: Model, face: Face) -> ForceMap | None:
    """None when the face's equations do not take this form, or it is not proved that they do."""
    form = linear_form(model, face)
    if form is None or not all(map(_always_defined, form.forces.values())):
        return None
    rates = NamedRates(model, [*face, *form.forces])
    try:
        return _force_map(form, rates)
    except (NotRational, ZeroDivisionError):
        return None


def _always_defined(force: sp.Expr) -> bool:
    return all(evidently_positive(power.base) for power in force.atoms(sp.Pow) if power.exp.is_negative)


def _force_map(form: LinearForm, rates: NamedRates) -> ForceMap | None:
    ring = rates.ring
    if any(rates.ratio_sign(rates.ratio(force)) != 1 for force in form.forces.values()):
        return None
    rows = {x: _row(row, rates) for x, row in form.rows.items()}
    solved = _eliminated(rows, rates)
    if solved is None:
        return None
    known: dict[sp.Expr, Ratio] = {ONE: ring.ratio(ONE)}
    steps = {}
    for x, row in solved.items():
        known[x] = _combination(row, known, ring)
        steps[ring.index[x]] = _combination(row, {source: ring.ratio(source) for source in row}, ring)
        inflows_only = bool(row) and all(rates.ratio_sign(share) == 1 for share in row.values())
        if not inflows_only and rates.ratio_sign(known[x]) != 1:
            return None
    values = {ring.index[x]: known[x] for x in solved}
    known |= _constant_sizes(form, rows, rates)
    images = {ring.index[name]: evaluated(f, known, rates) for name, f in form.forces.items()}
    return ForceMap(form, rates, steps, values, images)


def _row(row: Mapping[Source, sp.Expr], rates: NamedRates) -> Row:
    return {source: rates.coefficient(formula) for source, formula in row.items() if formula != 0}


def _combination(row: Row, values: Mapping[sp.Expr, Ratio], ring: Ring) -> Ratio:
    return sum((share * values[source] for source, share in row.items()), ring.ratio(sp.S.Zero))


def _eliminated(given: dict[sp.Symbol, Row], rates: NamedRates) -> dict[sp.Symbol, Row] | None:
    """Each state as a combination of those before it: the recruited first, and then in the model's order.

    None if a pivot may vanish.
    """
    rows = {x: dict(given[x]) for x in sorted(given, key=lambda x: ONE not in given[x])}
    solved = {}
    while rows:
        check_time()
        x, row = rows.popitem()
        pivot = row.pop(x, None)
        if pivot is None or not rates.ratio_sign(pivot):
            return None
        solved[x] = {source: -share / pivot for source, share in row.items() if not share.num.is_zero()}
        for other in rows.values():
            if (weight := other.pop(x, None)) is not None:
                for source, share in solved[x].items():
                    other[source] = other[source] + weight * share if source in other else weight * share
    return dict(reversed(solved.items()))


def _constant_sizes(form: LinearForm, rows: dict[sp.Symbol, Row], rates: NamedRates) -> dict[sp.Expr, Ratio]:
    """Each sum of states whose equations add up to N' = Lambda - mu N, with its value at rest."""
    zero, found = rates.ring.ratio(sp.S.Zero), {}
    for total in set().union(*(force.atoms(sp.Add) for force in form.forces.values())):
        if not all(x in rows for x in total.args):
            continue
        summed: Row = dict.fromkeys([ONE, *total.args], zero)
        for x in total.args:
            for source, share in rows[x].items():
                summed[source] = summed.get(source, zero) + share
        try:
            summed = {source: rates.spelled_out(share) for source, share in summed.items()}
        except LimitReached:
            continue
        inflow, death = summed.pop(ONE), summed[total.args[0]]
        if death.sign and all(share == (death if x in total.args else zero) for x, share in summed.items()):
            found[total] = -inflow / death
    return found


def evaluated(formula: sp.Expr, known: Mapping[sp.Expr, Ratio], rates: NamedRates) -> Ratio:
    """The formula, with these values for the states and for some of their sums."""
    check_time()
    if formula in known:
        return known[formula]
    if formula.free_symbols.isdisjoint(known):
        return rates.ratio(formula)
    if formula.is_Pow and formula.exp.is_Integer:
        return evaluated(formula.base, known, rates) ** int(formula.exp)
    if not (formula.is_Add or formula.is_Mul):
        raise NotRational(f"{formula} is not a ratio of polynomials")
    result, *rest = (evaluated(part, known, rates) for part in formula.args)
    for part in rest:
        result = result + part if formula.is_Add else result * part
    return result
