"""The equilibria on one face, in symbols."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import prod
from typing import Protocol

import sympy as sp

from epilib.analysis.algebra.polynomials import (
    Poly,
    Ratio,
    Ring,
    coefficients,
    common_denominator,
    product,
    sign,
)
from epilib.analysis.deadline import check_time
from epilib.analysis.formulas.shorthand import Shorthand, model_names
from epilib.analysis.formulas.terms import evidently_positive
from epilib.analysis.inequalities.charts import Chart, cover
from epilib.analysis.inequalities.decide import admissible, solve
from epilib.analysis.inequalities.systems import Fact, Relation
from epilib.analysis.solvers.elimination import MOST_TERMS, Eliminator, Equations, Triangle
from epilib.analysis.structure.faces import Face, face_equations
from epilib.errors import LimitReached
from epilib.model.model import Model

#: The sign of a longer coefficient is not searched for, nor is another unknown tried for its polynomial.
MOST_SIGNED = 400
#: A root of a longer linear polynomial is put into the other formulas without simplifying them.
MOST_SIMPLIFIED = 40


class Unknowns(Protocol):
    """A ring whose first variables are the states of a face, and then some named formulas in them."""

    @property
    def ring(self) -> Ring: ...
    @property
    def sums(self) -> dict[sp.Symbol, sp.Expr]: ...
    @property
    def states(self) -> range: ...
    @property
    def unknowns(self) -> range: ...


@dataclass(frozen=True, eq=False)
class Branch:
    """The solutions of one triangular set, for parameters in general position."""

    model: Model
    face: Face
    equations: Unknowns
    triangle: Triangle

    @property
    def ring(self) -> Ring:
        return self.equations.ring

    @cached_property
    def shorthand(self) -> Shorthand:
        return Shorthand(self.model, self.ring)

    @cached_property
    def free(self) -> tuple[sp.Symbol, ...]:
        """The unknowns that may take any value, so that the branch is a family."""
        fixed = {v for v, _ in self.triangle.chain}
        return tuple(self.ring.symbols[v] for v in self.equations.unknowns if v not in fixed)

    @cached_property
    def steps(self) -> dict[int, Ratio]:
        """Each unknown that is solved for linearly, in terms of those before it here."""
        linear = [(v, coefficients(poly, v)) for v, poly in reversed(self.triangle.chain)]
        return {v: Ratio.of(-parts[0], parts[1]) for v, parts in linear if len(parts) == 2}

    @cached_property
    def values(self) -> dict[int, Ratio]:
        """The same in the parameters, the free unknowns and the roots."""
        done: dict[int, Ratio] = {}
        for v, step in self.steps.items():
            done[v] = _at(step, done)
        return done

    @cached_property
    def roots(self) -> dict[int, Poly]:
        """Each unknown that is a root of a polynomial of higher degree."""
        higher = [(v, poly) for v, poly in reversed(self.triangle.chain) if v not in self.steps]
        return {v: _at(Ratio.of(poly), self.values).num for v, poly in higher}

    @property
    def coupled(self) -> bool:
        """Whether the polynomials of `roots` must be solved together, and not one after another."""
        return False

    @property
    def relations(self) -> list[Relation]:
        """That the positive states lie on this branch."""
        return [(self.in_states(poly), (0,)) for _, poly in self.triangle.chain]

    def in_states(self, poly: Poly) -> sp.Expr:
        return self.ring.expanded(poly).xreplace(self.equations.sums)

    def root_free(self, ratio: Ratio) -> bool:
        return not any(poly.degrees()[v] > 0 for v in self.roots for poly in (ratio.num, ratio.den))

    @cached_property
    def _given(self) -> list[Relation]:
        """What the branch's existence says of the parameters, apart from its roots."""
        doubtful = [r for r in self.values.values() if r.sign is None and self.root_free(r)]
        return [*admissible(self.model), *((self.ring.factored(r), (1,)) for r in doubtful)]

    @cached_property
    def signs(self) -> dict[int, list[int | None]]:
        """The signs of each root's coefficients, lowest first, wherever the branch exists."""
        return {v: [self._sign(c) for c in coefficients(poly, v)] for v, poly in self.roots.items()}

    def _sign(self, poly: Poly) -> int | None:
        if (side := sign(poly)) is not None or len(poly) >= MOST_SIGNED or not self._given:
            return side
        formula = self.ring.expanded(poly)
        proved = (s for s in (1, -1) if solve([*self._given, (formula, (-s, 0))], effort=0).impossible)
        return next(proved, None)

    @cached_property
    def most(self) -> int:
        """The most positive solutions that Descartes' rule of signs allows."""
        return prod(map(most_sign_changes, self.signs.values()))


def most_sign_changes(signs: Sequence[int | None]) -> int:
    """In a list of signs, where None may be either."""
    changes = {1: 0, -1: 0}
    for k, side in enumerate(s for s in signs if s != 0):
        options = (1, -1) if side is None else (side,)
        changes = {s: max(n + (k > 0 and s != t) for t, n in changes.items()) for s in options}
    return max(changes.values())


def _at(ratio: Ratio, values: dict[int, Ratio]) -> Ratio:
    used = [v for v in values if ratio.num.degrees()[v] > 0 or ratio.den.degrees()[v] > 0]
    if len(used) > 1 and _is_linear(ratio.num, used) and _is_linear(ratio.den, used):
        # The values often share a denominator, which would be squared if they went in one by one.
        numerators, common = common_denominator([values[v] for v in used])
        num, den = (
            product(poly.subs(dict.fromkeys(used, 0)), common)
            + sum(product(poly.derivative(v), above) for v, above in zip(used, numerators, strict=True))
            for poly in (ratio.num, ratio.den)
        )
        if not den.is_zero():
            return Ratio.of(num, den)
    for v in used:
        ratio = ratio.at(v, values[v])
    return ratio


def _is_linear(poly: Poly, variables: list[int]) -> bool:
    """Whether no term has two of them, or one of them twice."""
    slopes = (poly.derivative(v).degrees() for v in variables)
    return all(degrees[v] <= 0 for degrees in slopes for v in variables)


@dataclass(frozen=True)
class Solved:
    branches: tuple[Branch, ...] = ()
    #: Where one of these functions of the parameters is 0, the face may hold other equilibria.
    exceptions: tuple[sp.Expr, ...] = ()


def solve_face(model: Model, face: Face, most_terms: int = MOST_TERMS) -> Solved:
    """Raises NotRational or LimitReached when the face is beyond exact elimination."""
    return _solved_face(model, tuple(face), most_terms)


@lru_cache(maxsize=32)
def _solved_face(model: Model, face: Face, most_terms: int) -> Solved:
    formulas = face_equations(model, face)
    if formulas is None:
        return Solved()
    if any(evidently_positive(side * f, model) for f in formulas for side in (1, -1)):
        return Solved()
    equations = Equations(formulas, face, model_names(model))
    named = list(equations.unknowns[len(face) :])
    best = _solved(model, face, equations, named, most_terms)
    if any(set(branch.free) & set(equations.sums) for branch in best.branches):
        # A family reads better in one of its states than in a sum of them.
        equations, named = Equations(formulas, face, model_names(model), name_sums=False), []
        best = _solved(model, face, equations, named, most_terms)
    # Which unknown is left for last decides whether the signs show that only one root is positive.
    for last in _candidates(best):
        if all(branch.most <= 1 for branch in best.branches):
            break
        try:
            other = _solved(model, face, equations, [*named, last], most_terms)
        except LimitReached:
            check_time()
            continue
        best = min(best, other, key=lambda solved: sum(branch.most for branch in solved.branches))
    return best


def _candidates(solved: Solved) -> list[int]:
    polys = [(v, poly) for branch in solved.branches for v, poly in branch.roots.items()]
    if not polys or any(poly.degrees()[v] > 2 or len(poly) > MOST_SIGNED for v, poly in polys):
        return []
    return list(solved.branches[0].equations.states)


def _solved(model: Model, face: Face, equations: Equations, late: list[int], most_terms: int) -> Solved:
    ring = equations.ring
    facts = [
        Fact(signs[0] * (r := ring.ratio(formula)).num * r.den, False)
        for formula, signs in admissible(model)
        if signs in ((1,), (-1,))
        and formula.free_symbols <= set(ring.symbols)
        and formula.is_rational_function()
    ]
    charts = [chart for chart in cover(Chart().given(facts)) if not chart.empty]

    def sign_of(poly: Poly) -> int | None:
        if (side := sign(poly)) is not None or not facts:
            return side
        sides = {chart.image(Ratio.of(poly)).sign for chart in charts}
        return sides.pop() if len(sides) == 1 else None

    triangles = list(Eliminator(equations.unknowns, late, sign_of, most_terms).triangles(equations.polys))
    branches = [Branch(model, face, equations, t) for t in triangles if t.constraint is None]
    exceptions = dict.fromkeys(ring.expanded(t.constraint) for t in triangles if t.constraint is not None)
    return Solved(tuple(b for b in branches if _may_be_positive(b)), tuple(exceptions))


def _may_be_positive(branch: Branch) -> bool:
    try:
        return all(value.sign in (1, None) for value in branch.values.values()) and branch.most > 0
    except ZeroDivisionError:  # a pivot vanishes on the whole branch, which another case covers
        return False


def closed_form(branch: Branch) -> dict[sp.Symbol, sp.Expr] | None:
    """Each positive state in the parameters and the free unknowns, with the sums named.

    None unless every root is that of a linear polynomial, or the only positive one of a quadratic.
    """
    ring, write, values = branch.ring, branch.shorthand.write, dict(branch.values)
    roots: dict[sp.Symbol, sp.Expr] = {}
    if branch.coupled:
        return None
    for v, signs in branch.signs.items():
        parts = coefficients(branch.roots[v], v)
        if len(parts) == 2:
            root = Ratio.of(-parts[0], parts[1])
            roots[ring.symbols[v]] = write(root)
            if len(branch.roots[v]) <= MOST_SIMPLIFIED:
                values = {u: value.at(v, root) for u, value in values.items()}
        elif len(parts) == 3 and {signs[0], signs[2]} == {1, -1}:
            c, b, a = (write(Ratio.of(part * signs[2])) for part in parts)
            roots[ring.symbols[v]] = ((-b + sp.sqrt(b**2 - 4 * a * c)) / (2 * a)).xreplace(roots)
        else:
            return None
    known = {ring.symbols[v]: write(value) for v, value in values.items()}
    return {x: known.get(x, x).xreplace(roots) for x in branch.face}
