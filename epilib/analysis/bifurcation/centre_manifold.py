"""The centre manifold's quadratic coefficient at R0 = 1 as a formula, and what its sign turns on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property, reduce
from operator import add

import numpy as np
import sympy as sp

from epilib.analysis.algebra.matrices import solve_ratios
from epilib.analysis.algebra.polynomials import (
    MOST_FACTORED,
    Poly,
    Ratio,
    Ring,
    coefficients,
    factor,
    symbols_in,
)
from epilib.analysis.bifurcation.sweep import pinned_to_totals
from epilib.analysis.formulas.compiled import compile_expressions, derivatives
from epilib.analysis.formulas.shorthand import Shorthand, tidy
from epilib.analysis.formulas.terms import undefined, zeroed
from epilib.analysis.inequalities.decide import admissible, sign_of
from epilib.analysis.inequalities.systems import Relation
from epilib.analysis.next_generation.spectral_radius import solve_by_blocks
from epilib.analysis.structure.conservation import totals
from epilib.analysis.structure.faces import Face, absent
from epilib.analysis.structure.jacobian import jacobian
from epilib.errors import LimitReached, NotApplicable
from epilib.model.model import Model

NO_BRANCH = (
    "no single branch of endemic equilibria meets the disease-free state at R0 = 1, as in a closed epidemic "
    "that only burns out, so there is no direction"
)
#: A factor of the coefficient with more terms is not multiplied out.
_MOST_TERMS = 150
#: How many seeded points are looked at before a sign is given to the prover.
_SAMPLES = 4_000


def second_order(model: Model, face: Face) -> tuple[sp.Matrix, list[sp.Expr], list[sp.Symbol]]:
    """On the face: the Jacobian, and each equation's second derivative along some symbols w."""
    w, step = [sp.Dummy() for _ in model.states], sp.Dummy()
    shifted = {x: x + step * dx for x, dx in zip(model.states, w, strict=True)}
    second = derivatives(derivatives([f.xreplace(shifted) for f in model.rhs.values()], [step]), [step])
    second = [zeroed(f, [step, *absent(model, face)]) for f in second]
    matrix = jacobian(pinned_to_totals(model, face, totals(model)), face)
    if undefined(matrix) or any(map(undefined, second)):
        raise NotApplicable("the equations have no second derivative at the disease-free state")
    return matrix, second, w


class CentreManifold:
    """The infected `block` at its threshold. `at` has the states there, and the parameter that was moved."""

    def __init__(
        self,
        model: Model,
        face: Face,
        block: Face,
        at: Mapping[sp.Symbol, sp.Expr],
        conditions: Sequence[Relation],
    ) -> None:
        self.model, self.face, self.block, self.at, self.conditions = model, face, block, at, conditions
        matrix, second, names = second_order(model, face)
        #: The symbols that stand for the entries of w.
        self.names = dict(zip(model.states, names, strict=True))
        self.second = {x: second[model.states.index(x)] for x in block}
        self.ring = Ring([*symbols_in([*matrix, *second, *at, *at.values()]), *names])
        self.shorthand = Shorthand(model, self.ring)
        self.point = {x: self.ring.ratio(f) for x, f in at.items() if f != x}
        self.J = J = {
            x: {y: self._there(self.ring.ratio(e)) for y, e in zip(model.states, row, strict=True)}
            for x, row in zip(model.states, matrix.tolist(), strict=True)
        }
        one, first = self.ring.ratio(sp.S.One), block[0]
        others = [x for x in model.states if x != first]
        self.w = {first: one} | _solve({x: [*(J[x][y] for y in others), J[x][first]] for x in others})
        self.v = {first: one} | _solve({y: [*(J[x][y] for x in block[1:]), J[first][y]] for y in block[1:]})

    def _there(self, ratio: Ratio) -> Ratio:
        point = {self.ring.index[x]: value for x, value in self.point.items()}
        return _poly_at(ratio.num, point) / _poly_at(ratio.den, point)

    def _written(self, ratio: Ratio) -> sp.Expr:
        return self.shorthand.spelled_out(self.shorthand.write(ratio))

    @cached_property
    def _written_w(self) -> dict[sp.Symbol, sp.Expr]:
        """An entry that would be long is solved for again from the short ones, with nothing expanded."""
        long = [x for x, entry in self.w.items() if x not in self.block and len(entry.num) > _MOST_TERMS]
        short = {x: self._written(entry) for x, entry in self.w.items() if x not in long}
        rows, right = {}, {}
        for x in long:
            J = {y: entry for y, entry in self.J[x].items() if entry.sign != 0}
            rows[x] = {y: self._written(-J[y]) for y in long if y in J}
            # At the threshold, the terms of infection add up to something much shorter.
            infection = reduce(add, (self.J[x][y] * self.w[y] for y in self.block))
            others = (self._written(J[y]) * short[y] for y in short if y in J and y not in self.block)
            right[x] = sp.Add(self._written(infection), *others)
        solved = solve_by_blocks(rows, right)
        if len(solved) < len(long) or any(map(undefined, solved.values())):
            solved = {x: self._written(self.w[x]) for x in long}
        return short | solved

    @cached_property
    def a(self) -> sp.Expr:
        """In the parameters. A factor that would be long stays a sum over the entries of w."""
        form = self.ring.ratio(sp.S.Zero)
        for x in self.block:
            form += self.v[x] * self.ring.ratio(self.second[x])
        point = self.point | {name: self.w[x] for x, name in self.names.items()}
        (above, top), (below, bottom) = factor(form.num), factor(form.den)
        short, long = self.ring.ratio(sp.Rational(above, below)), []
        for part, power in (*top, *((f, -k) for f, k in bottom)):
            value = _poly_at(part, {self.ring.index[x]: entry for x, entry in point.items()})
            if (
                len(value.num) <= MOST_FACTORED
                and sum(len(f) for f, _ in factor(value.num)[1]) <= _MOST_TERMS
            ):
                short *= value**power
                continue
            outline = self._written(Ratio.of(part))
            entries = {x: self._written(entry) for x, entry in self.point.items() if outline.has(x)}
            entries |= {self.names[x]: entry for x, entry in self._written_w.items()}
            long.append(tidy(outline.xreplace(entries), self.model) ** power)
        return sp.Mul(self._written(short), *long)

    def deciding_part(self) -> sp.Expr:
        """`a` with each factor of known sign replaced by that sign. So it is 1 or -1 if all are known."""
        try:
            if side := self._sign_by_parts():
                return sp.Integer(side)
            given, side, unknown = self._given(), 1, []
            for part in sp.Mul.make_args(self.a):
                base, power = part.as_base_exp()
                if known := self._sign(base, given):
                    side *= known ** abs(int(power))
                elif power > 0 or power % 2:
                    unknown.append(base.primitive()[1] ** abs(power))
        except LimitReached:
            return self.a
        return side * sp.Mul(*unknown)

    def _sign_by_parts(self) -> int | None:
        """The sign that follows from those of w alone, as when infection only depletes the susceptibles."""
        signed = {}
        for x, name in self.names.items():
            if x in self.block or not any(f.has(name) for f in self.second.values()):
                continue
            side = self.w[x].sign
            if side is None and len(self.w[x].num) <= _MOST_TERMS:
                side = sign_of(self._written(self.w[x]), self.model)
            if side is None:
                return None
            signed[name] = side * name
        weighted = sp.Add(*(sp.Dummy() * f.xreplace(signed) for f in self.second.values()))
        return sign_of(weighted, self.model)

    @cached_property
    def fed(self) -> tuple[sp.Expr, ...]:
        """The entries of w that would make an absent state negative on the branch, if they were."""
        outside = (self.w[x] for x in absent(self.model, self.face) if x not in self.block)
        return tuple(self.ring.factored(entry) for entry in outside if entry.sign not in (0, 1))

    def _given(self) -> list[Relation]:
        """What holds at a true threshold, where the branch has no negative state."""
        ring, block, w = self.ring, self.block, self.w
        positive = [f for x, f in self.at.items() if x in self.face or x not in self.model.states]
        positive += [ring.factored(vector[x]) for vector in (w, self.v) for x in block if vector[x].sign != 1]
        return [
            *((f, (1,)) for f in positive),
            *((f, (1, 0)) for f in self.fed),
            *((f.xreplace(self.at), signs) for f, signs in self.conditions),
        ]

    def _sign(self, formula: sp.Expr, given: Sequence[Relation]) -> int | None:
        if formula.is_Add and _seems_to_change_sign(formula, [*admissible(self.model), *given], self.model):
            return None
        # sign_of gives 0 under conditions that nothing meets, which is no proof of a direction.
        return sign_of(formula, self.model) or sign_of(formula, self.model, given)


def _seems_to_change_sign(formula: sp.Expr, given: Sequence[Relation], model: Model) -> bool:
    """Whether samples show both signs. That spares a proof which would fail, and decides nothing."""
    formulas = [formula, *(f for f, _ in given)]
    names, shares = symbols_in(formulas), symbols_in(model.fractions)
    draw = np.random.default_rng(0).uniform
    sample = [draw(0, 1, _SAMPLES) if x in shares else 10 ** draw(-2, 2, _SAMPLES) for x in names]
    own, *others = np.sign(compile_expressions(formulas, names)(*sample))
    for found, (_, signs) in zip(others, given, strict=True):
        own = np.where(np.isin(found, signs), own, 0)
    return bool((own > 0).any() and (own < 0).any())


def _solve(rows: Mapping[sp.Symbol, list[Ratio]]) -> dict[sp.Symbol, Ratio]:
    solution = solve_ratios(list(rows.values()))
    if solution is None:
        raise NotApplicable(NO_BRANCH)
    return dict(zip(rows, solution, strict=True))


def _poly_at(poly: Poly, point: Mapping[int, Ratio]) -> Ratio:
    """By Horner's rule, which cancels as it goes and so keeps the polynomials small."""
    degrees = poly.degrees()
    variable = next((k for k in point if degrees[k] > 0), None)
    if variable is None:
        return Ratio.of(poly)
    *lower, total = (_poly_at(part, point) for part in coefficients(poly, variable))
    for part in reversed(lower):
        total = total * point[variable] + part
    return total
