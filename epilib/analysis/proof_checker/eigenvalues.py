"""Where the eigenvalues of the Jacobian lie, at every equilibrium that meets a certificate's premises.

An equilibrium of smooth equations is locally asymptotically stable if every eigenvalue has a negative real
part, and unstable if one has a positive real part (Lyapunov). Each independent conserved sum gives one
eigenvalue 0, and the others are those of the motion within fixed totals.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial

import sympy as sp

from epilib.analysis.certificate import Block, Case, Certificate, StableFactor, States
from epilib.analysis.proof_checker.arithmetic import (
    Fraction,
    Poly,
    cleared,
    determinant,
    names_in,
    require,
)
from epilib.analysis.proof_checker.equations import Equations, Jacobian
from epilib.analysis.proof_checker.invasion import check_invader
from epilib.analysis.proof_checker.premises import covered, whole_space
from epilib.analysis.proof_checker.regions import Region
from epilib.analysis.proof_checker.roots import irrational_parts

#: The variable of characteristic polynomials.
Z = sp.Dummy("z")


# Several theorems often rest on one certificate.
@lru_cache(maxsize=16)
def check(equations: Equations, certificate: Certificate, also: tuple[sp.Expr, ...]) -> list[Region]:
    """Check the whole certificate, and return the regions in which there may be an equilibrium.

    The formulas in `also` can afterwards be read in those regions.
    """
    require(certificate.stable or not certificate.invaders, "invaders are used only to show stability")
    premises = equations.at_equilibrium(certificate.positive, certificate.when)
    numbers = [invader.number for invader in certificate.invaders if invader.number is not None]
    formulas = [*equations.rates.values(), *(formula for formula, _ in premises), *numbers, *also]
    absent = equations.absent(certificate.positive)
    symbols = [*certificate.positive, *(x for x in names_in(formulas) if x not in absent)]
    for_roots = [sp.Dummy("root") for _ in irrational_parts([*numbers, *also])]
    roots, cases = certificate.reading.roots, certificate.cases

    start = whole_space(symbols, roots, cases, spare=[Z, *for_roots])
    final = covered(start, premises, roots, cases, partial(_conclude, equations, certificate))
    live = [region for case, region in final if case.blocks is not None]
    require(live or all(case.blocks is None for case in cases), "the premises can be met")
    return live


def _conclude(equations: Equations, certificate: Certificate, case: Case, region: Region) -> None:
    if case.blocks is None:
        require(region.is_empty(), "the case leads to a contradiction")
        return
    jacobian = equations.jacobian(certificate.positive, region)
    parts = [block.states for block in case.blocks] + [invader.states for invader in certificate.invaders]
    _check_triangular(jacobian, equations.states, parts)

    def matrix(states: States) -> list[list[Fraction]]:
        return [[region.read(jacobian[x, y]) for y in states] for x in states]

    if not certificate.stable:
        factors = [f for block in case.blocks for f in _factors(region, block, matrix(block.states))]
        require(any(_has_root_on_right(region, case, f) for f in factors), "an eigenvalue lies on the right")
        return
    require(sum(map(len, parts)) == len(equations.states), "every state is in a block")
    zeros = sum(_zeros_of_stable_block(region, case, block, matrix(block.states)) for block in case.blocks)
    require(zeros == len(certificate.reading.conserved), "each eigenvalue 0 belongs to a conserved sum")
    for invader in certificate.invaders:
        check_invader(region, invader, matrix(invader.states), Z)


def _check_triangular(jacobian: Jacobian, states: States, parts: Sequence[States]) -> None:
    """Join x to y where the entry (x, y) is not 0. If no cycle leaves a part, then some order of the states
    makes the matrix block-triangular, and the eigenvalues of the part are eigenvalues of the whole.
    """
    listed = [x for part in parts for x in part]
    require(all(parts) and set(listed) <= set(states), "the blocks are made of states")
    require(len(set(listed)) == len(listed), "no state is in two blocks")
    reach = {x: {y for y in states if jacobian[x, y] != 0} for x in states}
    for via in states:
        for x in states:
            if via in reach[x]:
                reach[x] |= reach[via]
    for part in parts:
        for x in part:
            require(all(y in part for y in reach[x] if x in reach[y]), "no cycle leaves a block")


def _factors(region: Region, block: Block, matrix: list[list[Fraction]]) -> list[list[Poly]]:
    """The listed factors, from the highest power, once their product is the characteristic polynomial.

    It may differ by a multiple that is free of z. That moves no root where no leading coefficient is 0.
    """
    ring = region.ring
    z = ring.variable[Z]
    rows = []
    for i, row in enumerate(matrix):
        numerators, denominator = cleared(row)
        rows.append([z * denominator - entry if i == j else -entry for j, entry in enumerate(numerators)])
    rest = determinant(rows)

    factors = []
    for listed in block.factors:
        require(region.unused.isdisjoint(names_in(listed.coefficients)), "each variable has a value")
        coefficients = [ring.polynomial(c) for c in listed.coefficients]
        require(coefficients and not coefficients[0].is_zero(), "a factor has its stated degree")
        rest, remainder = divmod(rest, sum(c * z**k for k, c in enumerate(reversed(coefficients))))
        require(remainder.is_zero(), "a factor divides the characteristic polynomial")
        factors.append(coefficients)
    require(sum(len(factor) - 1 for factor in factors) == len(matrix), "no factor is missing")
    return factors


def _has_root_on_right(region: Region, case: Case, factor: list[Poly]) -> bool:
    """With no root on the right, it is a positive multiple of a product of z + a and z^2 + b z + c, where
    a, b, c >= 0. So it cannot lead with a positive coefficient and have a negative one.
    """
    leading, *others = factor
    return region.positive(leading, case.squares) and any(region.positive(-c, case.squares) for c in others)


def _zeros_of_stable_block(region: Region, case: Case, block: Block, matrix: list[list[Fraction]]) -> int:
    """Check that each eigenvalue of the block lies on the left or is identically 0, and count those."""
    zeros = 0
    for factor, listed in zip(_factors(region, block, matrix), block.factors, strict=True):
        if len(factor) == 2 and factor[1].is_zero():
            zeros += 1
            continue
        require(all(region.positive(c, case.squares) for c in factor), "every coefficient is positive")
        if not block.metzler:
            _check_hurwitz(region, case, factor, listed)
    if block.metzler:
        # With no negative entry off the diagonal, the rightmost eigenvalue is real, and no other has the same
        # real part (Perron and Frobenius). Positive coefficients leave no real root that is 0 or more.
        off_diagonal = [entry for i, row in enumerate(matrix) for j, entry in enumerate(row) if i != j]
        require(all(region.sign_of(e) in (0, 1) for e in off_diagonal), "the block is a Metzler matrix")
    return zeros


def _check_hurwitz(region: Region, case: Case, factor: list[Poly], listed: StableFactor) -> None:
    """Liénard and Chipart: if a_0 z^n + ... + a_n has positive coefficients, then its roots are all on the
    left exactly when the Hurwitz determinants of the orders n - 1, n - 3, ... are positive.
    """
    minors = dict(_hurwitz_determinants(factor))
    for order, minor in minors.items():
        require(region.positive(minor, case.squares), f"the Hurwitz determinant of order {order} is positive")
    # The certificate is shown to readers, so what it says of the determinants must be true as well.
    sizes = {order: len(minor) for order, minor in minors.items()}
    require({m.order: m.terms for m in listed.minors} == sizes, "the determinants are as listed")
    for shown in listed.minors:
        if shown.polynomial is not None:
            same = region.ring.polynomial(shown.polynomial) == minors[shown.order]
            require(same, "the determinants are as listed")


def _hurwitz_determinants(a: list[Poly]) -> Iterator[tuple[int, Poly]]:
    """Row i and column j, counted from 1, hold a_(2i - j). The determinant of order 1 is just a_1."""
    degree = len(a) - 1

    def entry(i: int, j: int) -> Poly:
        return a[2 * i - j] if 0 <= 2 * i - j <= degree else a[0] * 0

    for order in range(degree - 1, 1, -2):
        places = range(1, order + 1)
        yield order, determinant([[entry(i, j) for j in places] for i in places])
