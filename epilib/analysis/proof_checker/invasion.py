"""A block F - V of the Jacobian, and its invasion number.

Let F have no negative entry, and let V be a nonsingular M-matrix. Then the eigenvalues of F - V are all on
the left if the spectral radius of F V^-1 is below 1, and one is on the right if it is above 1. This is the
theorem behind the next-generation method.
"""

from __future__ import annotations

from math import gcd

import sympy as sp

from epilib.analysis.certificate import Invader
from epilib.analysis.proof_checker.arithmetic import (
    Fraction,
    Unreadable,
    by_powers,
    cleared,
    determinant,
    require,
)
from epilib.analysis.proof_checker.regions import Region
from epilib.analysis.proof_checker.roots import (
    NamedRoot,
    in_named_roots,
    irrational_parts,
    is_root,
    lowered,
)

Matrix = list[list[Fraction]]


class RootReader:
    """Reads formulas in a region, and gives each new root one of the region's unused variables."""

    def __init__(self, region: Region) -> None:
        self.region = region
        self.named: list[NamedRoot] = []
        self._values: dict[sp.Expr, Fraction] = {}
        self._unused = [x for x in region.ring.symbols if x in region.unused and x.name == "root"]

    def read(self, formula: sp.Expr) -> Fraction:
        require(self.region.unused.isdisjoint(formula.free_symbols), "each variable has a value")
        for part in irrational_parts([formula]):
            if part not in self._values:
                self._values[part] = self._root(part)
        return self.lowered(self.region.image(self.region.ring.read(formula, self._values)))

    def lowered(self, fraction: Fraction) -> Fraction:
        return lowered(fraction, self.named)

    def has_root(self, fraction: Fraction) -> bool:
        return any(len(by_powers(fraction.num * fraction.den, root.variable)) > 1 for root in self.named)

    def _root(self, part: sp.Expr) -> Fraction:
        if not is_root(part) or not self._unused:
            raise Unreadable(f"{part} is not a root")
        ring, radicand = self.region.ring, self.read(part.base)
        if found := in_named_roots(ring, radicand, part.exp.q, self.named):
            return found[0] ** part.exp.p
        self.named.append(NamedRoot(ring.variable[self._unused.pop()], part.exp.q, radicand))
        return Fraction.of(self.named[-1].variable) ** part.exp.p


def check_invader(region: Region, invader: Invader, block: Matrix, z: sp.Symbol) -> None:
    """F and V are as the theorem needs, and the number, if there is one, is the spectral radius."""
    size = len(block)
    require(invader.F.shape == (size, size), "F has the shape of its block")
    require(region.unused.isdisjoint(invader.F.free_symbols), "each variable has a value")
    F = [[region.read(entry) for entry in row] for row in invader.F.tolist()]
    V = [[F[i][j] - block[i][j] for j in range(size)] for i in range(size)]
    require(all(region.sign_of(entry) in (0, 1) for row in F for entry in row), "F has no negative entry")

    # No positive entry off the diagonal, and positive leading minors, make a nonsingular M-matrix.
    off_diagonal = [V[i][j] for i in range(size) for j in range(size) if i != j]
    require(
        all(region.sign_of(e) in (0, -1) for e in off_diagonal), "V has no positive entry off its diagonal"
    )
    rows = [cleared(row) for row in V]
    require(all(region.positive(denominator) for _, denominator in rows), "V has positive denominators")
    for order in range(1, size + 1):
        minor = determinant([numerators[:order] for numerators, _ in rows[:order]])
        require(region.positive(minor), "the leading minors of V are positive")

    if invader.number is not None:
        _check_radius(region, invader.number, F, V, z)


def _check_radius(region: Region, number: sp.Expr, F: Matrix, V: Matrix, symbol: sp.Symbol) -> None:
    """F V^-1 has no negative entry, so its spectral radius is the largest real root of det(z V - F).

    Apart from a power of z, that polynomial must be w^2 - a w - b or w - a, in some power w of z.
    """
    z, zero = region.ring.variable[symbol], region.ring.number(0)
    rows = []
    for f_row, v_row in zip(F, V, strict=True):
        rows.append(cleared([Fraction.of(z) * v - f for f, v in zip(f_row, v_row, strict=True)])[0])
    leading, *others = reversed(by_powers(determinant(rows), z))
    terms = {drop: Fraction.of(-c, leading) for drop, c in enumerate(others, 1) if not c.is_zero()}
    period = gcd(*terms)
    require(terms and max(terms) <= 2 * period, "the spectral radius solves a quadratic")
    a, b = terms.get(period, zero), terms.get(2 * period, zero)

    reader = RootReader(region)
    radius = reader.read(number)
    w = reader.lowered(radius**period)
    require(period == 1 or region.sign_of(radius) == 1, "the invasion number is not negative")
    if b.is_zero():
        require(w == a, "the invasion number is the spectral radius")
    else:
        require(reader.lowered(w * w - a * w - b).is_zero(), "the invasion number is an eigenvalue")
        require(region.sign_of(w + w - a) == 1, "the invasion number is the larger root")
