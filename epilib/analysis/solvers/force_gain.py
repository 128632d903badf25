"""What the shape of a force map G proves about its positive fixed points, which are the equilibria.

Let K be the derivative of G where there is no infection, and rho its spectral radius.

- If G is bounded and K is irreducible with rho > 1, there is one: on the cone the fixed points have a total
  index of 1, and the one without infection has the index 0.
- If G(t x) > t G(x) for t < 1, and G is increasing or has just one force, there is at most one, and it
  needs rho > 1.
- The same holds if G is bounded and det(diag(G(x)/x) - G'(x)) > 0, since each then has the index 1.
- If G(x) < K x, each needs rho > 1.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import sympy as sp

from epilib.analysis.algebra.matrices import determinant
from epilib.analysis.algebra.polynomials import NotRational, Poly, Ratio, coefficients, product
from epilib.analysis.deadline import check_time, work_limit
from epilib.analysis.formulas.graphs import components
from epilib.analysis.formulas.terms import evidently_positive
from epilib.analysis.inequalities.systems import Relation
from epilib.analysis.solvers.force_map import ForceMap
from epilib.errors import LimitReached

#: The work that one proof of uniqueness may take.
WORK = 30_000_000


@dataclass(frozen=True, eq=False)
class Gain:
    """A property is True only by a proof, for the admissible parameters that meet the `given` relations."""

    forces: ForceMap
    given: Sequence[Relation] = ()

    def _sign(self, poly: Poly) -> int | None:
        return self.forces.rates.sign(poly, self.given)

    @cached_property
    def _powers(self) -> list[tuple[dict[tuple[int, ...], Poly], ...]]:
        images = self.forces.images.values()
        return [(self.forces.by_powers(image.num), self.forces.by_powers(image.den)) for image in images]

    @cached_property
    def regular(self) -> bool:
        """Whether each image is a ratio of polynomials with positive coefficients, and is defined at 0."""
        origin = (0,) * len(self.forces.images)
        return all(
            origin in below and all(self._sign(c) == 1 for c in (*above.values(), *below.values()))
            for above, below in self._powers
        )

    @cached_property
    def bounded(self) -> bool:
        return self.regular and all(above.keys() <= below.keys() for above, below in self._powers)

    @cached_property
    def infecting(self) -> list[int]:
        """The forces that are 0 without infection. Any others are rates such as that of treatment."""
        nothing = dict.fromkeys(self.forces.images, 0)
        return [v for v, image in self.forces.images.items() if image.num.subs(nothing).is_zero()]

    @cached_property
    def matrix(self) -> list[list[Ratio]] | None:
        """K, if it is irreducible and there is just one fixed point without infection."""
        images, uninfected = self.forces.images, dict.fromkeys(self.infecting, 0)
        if not self.infecting or not self.regular:
            return None
        start = {v: Ratio.of(g.num.subs(uninfected), g.den.subs(uninfected)) for v, g in images.items()}
        if any(p.degrees()[v] > 0 for g in start.values() for p in (g.num, g.den) for v in images):
            return None

        def slope(image: Ratio, v: int) -> Ratio:
            found = Ratio.of(image.num.derivative(v).subs(uninfected), image.den.subs(uninfected))
            for u, value in start.items():
                found = found.at(u, value)
            return found

        rows = [[slope(images[u], v) for v in self.infecting] for u in self.infecting]
        edges = {i: [j for j, entry in enumerate(row) if entry.sign != 0] for i, row in enumerate(rows)}
        return rows if len(components(list(edges), edges)) == 1 and edges[0] else None

    @cached_property
    def sufficient(self) -> bool:
        """Whether rho > 1 gives an equilibrium."""
        if self.matrix is None:
            return False
        if self.bounded or len(self.forces.images) > 1:
            return self.bounded
        ((v, poly),) = self.forces.polynomials.items()
        return self._sign(coefficients(poly, v)[-1]) == 1

    @cached_property
    def unique(self) -> bool:
        """Whether there is never more than one equilibrium."""
        if self.given and gain_of(self.forces, ()).unique:
            return True
        if not self.regular:
            return False
        if len(self.forces.images) == 1:
            ((v, poly),) = self.forces.polynomials.items()
            sides = [self._sign(c) for c in coefficients(poly, v)[1:]]
            if 1 in sides and set(sides) <= {0, 1}:
                return True
        try:
            with work_limit(WORK):
                return self._sublinear() or self._index_one()
        except LimitReached:
            check_time()
            return False

    @cached_property
    def _rows(self) -> list[list[Poly]]:
        """diag(G) - G' diag(x), with each row multiplied by the square of its denominator."""
        rows = []
        for u, image in self.forces.images.items():
            num, den, row = image.num, image.den, []
            for v in self.forces.images:
                slope = product(num.derivative(v), den) - product(num, den.derivative(v))
                row.append((product(num, den) if u == v else 0) - slope * num.context().gen(v))
            rows.append(row)
        return rows

    def _sublinear(self) -> bool:
        crossed = [entry for i, row in enumerate(self._rows) for j, entry in enumerate(row) if i != j]
        if not all(self._sign(entry) in (0, -1) for entry in crossed):
            return False
        return all(self._sign(sum(row[1:], row[0])) == 1 for row in self._rows)

    def _index_one(self) -> bool:
        several = len(self._rows) > 1 and self.bounded and self.matrix is not None
        return several and self._sign(determinant(self._rows)) == 1

    @cached_property
    def necessary(self) -> bool:
        """Whether an equilibrium needs rho > 1."""
        if self.matrix is None or len(self.infecting) < len(self.forces.images):
            return False
        return self.unique or all(map(self._below_tangent, self.matrix, self.forces.images.values()))

    def _below_tangent(self, slopes: list[Ratio], image: Ratio) -> bool:
        gap = sum((k * self.forces.force(v) for k, v in zip(slopes, self.infecting, strict=True)), -image)
        return self.forces.rates.ratio_sign(gap, self.given) == 1

    @cached_property
    def minors(self) -> list[Ratio]:
        """The leading minors of I - K. Then rho <= 1 just where the last is >= 0 and the others are > 0."""
        assert self.matrix is not None
        one = self.forces.ring.ratio(sp.S.One)
        rows = [[one - e if i == j else -e for j, e in enumerate(row)] for i, row in enumerate(self.matrix)]
        return [_determinant([row[:order] for row in rows[:order]]) for order in range(1, len(rows) + 1)]

    def is_threshold(self, formula: sp.Expr) -> bool:
        """Whether the formula is proved to be defined, and to have the sign of rho - 1."""
        try:
            return self.matrix is not None and self._is_threshold(formula)
        except (NotRational, ZeroDivisionError, KeyError):  # the last, for a name that the model has not
            return False
        except LimitReached:
            check_time()
            return False

    def _is_threshold(self, formula: sp.Expr) -> bool:
        rates, one = self.forces.rates, self.forces.ring.ratio(sp.S.One)
        poles = (p.base for p in formula.atoms(sp.Pow) if p.exp.is_negative and p.exp.is_Integer)
        if not all(evidently_positive(p, rates.model) or rates.ratio_sign(rates.ratio(p)) for p in poles):
            return False
        roots = {p for p in formula.atoms(sp.Pow) if not p.exp.is_Integer}
        if not roots:
            return self._like_determinant(-rates.ratio(formula))
        if evidently_positive(formula + 1, rates.model):
            for power in (2, 3):
                if ((formula + 1) ** power).is_rational_function():
                    return self._like_determinant(one - rates.ratio((formula + 1) ** power))
        # Otherwise formula + 1 may be a + b sqrt(c), the larger root of z^2 - trace z + norm.
        root, x = roots.pop(), sp.Dummy()
        number = (formula + 1).xreplace({root: x})
        slope = number.diff(x)
        if roots or root.exp != sp.S.Half or slope.has(x) or rates.ratio_sign(b := rates.ratio(slope)) != 1:
            return False
        a = rates.ratio(number.xreplace({x: sp.S.Zero}))
        trace, norm = a + a, a * a - b * b * rates.ratio(root.base)
        if rates.ratio_sign(norm) == -1:
            return self._like_determinant(one - trace + norm)
        assert self.matrix is not None
        return (
            len(self.matrix) == 2
            and rates.equal(trace, self.matrix[0][0] + self.matrix[1][1])
            and rates.equal(norm, _determinant(self.matrix))
        )

    def _like_determinant(self, ratio: Ratio) -> bool:
        """Whether it has the sign of det(I - K), and that is the sign of 1 - rho."""
        rates, (*leading, last) = self.forces.rates, self.minors
        assert self.matrix is not None
        # With two forces and a 0 on the diagonal, the other eigenvalue is negative.
        opposed = len(leading) == 1 and self.matrix[1][1].sign == 0
        if ratio.sign == 0 or not (opposed or all(rates.ratio_sign(minor) == 1 for minor in leading)):
            return False
        if (last / ratio).sign == 1 or rates.equal(last, ratio):
            return True
        return rates.ratio_sign(rates.spelled_out(last) / rates.spelled_out(ratio)) == 1


@lru_cache(maxsize=64)
def gain_of(forces: ForceMap, given: tuple[Relation, ...]) -> Gain:
    """Shared, since the equilibria and each of their theorems ask the same of it."""
    return Gain(forces, given)


def _determinant(rows: list[list[Ratio]]) -> Ratio:
    if len(rows) == 1:
        return rows[0][0]
    terms = [e * _determinant([[*row[:j], *row[j + 1 :]] for row in rows[1:]]) for j, e in enumerate(rows[0])]
    return sum((-term if j % 2 else term for j, term in enumerate(terms[1:], 1)), terms[0])
