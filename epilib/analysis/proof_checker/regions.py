"""Sets of positive values that satisfy polynomial facts, and the two steps that a proof may take on them.

Fix any point that meets the premises. Every variable is positive there, and every fact is true. Each step
keeps that so, for at least one of the regions that it leads to. So whatever is shown in all the final regions
is true at the point.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Protocol, TypeVar

import sympy as sp

from epilib.analysis.certificate import SignCase, Substitution, SumOfSquares
from epilib.analysis.proof_checker.arithmetic import (
    Fraction,
    Poly,
    Ring,
    by_powers,
    factored,
    homogenised,
    plain_sign,
    require,
)

#: A polynomial with more terms is not factored. That can lose a proof, and cannot make one.
MOST_FACTORED = 2_000


class Steps(Protocol):
    """One case of a proof."""

    @property
    def alternative(self) -> int: ...
    @property
    def steps(self) -> tuple[Substitution | SignCase, ...]: ...


Case = TypeVar("Case", bound=Steps)


def sign_and_doubts(poly: Poly) -> tuple[int, list[tuple[Poly, int]]]:
    """The polynomial as a sign, times factors whose terms differ in sign, times something positive."""
    sign = plain_sign(poly)
    if sign is not None:
        return sign, []
    if len(poly) > MOST_FACTORED:
        return 1, [(poly, 1)]
    constant, factors = factored(poly)
    return (1 if constant > 0 else -1), [(f, power) for f, power in factors if plain_sign(f) != 1]


def _where_zero(poly: Poly) -> Poly:
    """The simplest polynomial with the same positive zeros."""
    sign, doubts = sign_and_doubts(poly)
    result = poly * 0 + abs(sign)
    for factor, _ in doubts:
        result *= factor
    return result


def _where_positive(poly: Poly) -> Poly:
    """The simplest polynomial that is positive wherever this one is: even powers change no sign."""
    sign, doubts = sign_and_doubts(poly)
    result = poly * 0 + sign
    for factor, power in doubts:
        if power % 2:
            result *= factor
    return result


@dataclass(frozen=True)
class Region:
    """The positive values at which each of `zeros` is 0 and each of `positives` is above 0."""

    ring: Ring
    zeros: tuple[Poly, ...] = ()
    positives: tuple[Poly, ...] = ()
    #: The substitutions made so far, each a variable and its value.
    solved: tuple[tuple[Poly, Fraction], ...] = ()
    #: The ring's variables that mean nothing yet, and so may become slack variables.
    unused: frozenset[sp.Symbol] = frozenset()

    def given(self, poly: Poly, sign: int) -> Region:
        """With the further fact that the polynomial has this sign."""
        if sign == 0:
            return replace(self, zeros=(*self.zeros, _where_zero(poly)))
        return replace(self, positives=(*self.positives, _where_positive(sign * poly)))

    def image(self, fraction: Fraction) -> Fraction:
        """The same quantity after the substitutions."""
        for x, value in self.solved:
            fraction = fraction.at(x, value)
        return fraction

    def read(self, formula: sp.Expr) -> Fraction:
        """A formula in the original variables, after the substitutions."""
        return self.image(self.ring.read(formula))

    def sign(self, poly: Poly) -> int | None:
        """The sign that the polynomial has throughout, if its terms or the facts show one."""
        sign, doubts = sign_and_doubts(poly)
        unexplained = poly * 0 + 1
        for factor, power in doubts:
            if factor in self.positives:
                continue
            if -factor in self.positives:
                sign *= (-1) ** power
            else:
                unexplained *= factor**power
        if unexplained.is_one() or unexplained in self.positives:
            return sign
        if -unexplained in self.positives:
            return -sign
        # One fact may give the sign of the whole product, though others give that of some factors.
        if all(power == 1 for _, power in doubts):
            whole = _where_positive(poly)
            return next((side for side in (1, -1) if side * whole in self.positives), None)
        return None

    def sign_of(self, fraction: Fraction) -> int | None:
        """The same for a fraction, wherever it is defined."""
        above, below = self.sign(fraction.num), self.sign(fraction.den)
        return None if above is None or below is None else above * below

    def positive(self, poly: Poly, sums: Iterable[SumOfSquares] = ()) -> bool:
        """Whether its terms, one of the sums of squares or the facts show that it is above 0."""
        if plain_sign(poly) == 1 or any(self.left_over(poly, each) == 1 for each in sums):
            return True
        return self.sign(poly) == 1

    def nonnegative(self, poly: Poly, sums: Iterable[SumOfSquares] = ()) -> bool:
        if plain_sign(poly) in (0, 1) or any(self.left_over(poly, each) in (0, 1) for each in sums):
            return True
        return self.sign(poly) == 1

    def left_over(self, poly: Poly, squares: SumOfSquares) -> int | None:
        """The plain sign of m*p - (w1*b1^2 + w2*b2^2 + ...). With m and each w positive, p is no less."""
        rest = self.ring.read(squares.multiplier)
        require(rest.plain_sign() == 1, "the multiplier is positive")
        rest *= Fraction.of(poly)
        total = self.ring.number(0)
        for formulas in squares.squares:
            weight, base = map(self.ring.read, formulas)
            require(weight.plain_sign() == 1, "the weight of a square is positive")
            require(plain_sign(base.den) == 1, "a square is defined")
            total += weight * base**2
        return (rest - total).plain_sign()

    def is_empty(self) -> bool:
        """Whether a fact is false by its terms alone, or two facts contradict each other."""
        for poly in self.zeros:
            if plain_sign(poly) in (1, -1) or poly in self.positives or -poly in self.positives:
                return True
        return any(plain_sign(poly) in (0, -1) or -poly in self.positives for poly in self.positives)

    def substituted(self, step: Substitution) -> Region:
        """The region with x replaced by a/b, once the facts are seen to give b*x - a = 0."""
        x, value = self.ring.variable[step.variable], self.ring.read(step.formula)
        require(plain_sign(value.den) == 1, "a substitution has a positive denominator")
        require(not step.formula.has(step.variable), "a substitution removes its variable")
        unused = self.unused - {step.slack}
        require(unused.isdisjoint({step.variable, *step.formula.free_symbols}), "each variable has a value")
        tie = x * value.den - value.num
        if step.slack is None:
            require(_where_zero(tie) in self.zeros, f"an equation gives {step.variable}")
        else:
            # The tie is c + d*u for a new variable u. Define u as -c/d, which a fact makes positive.
            require(step.slack in self.unused, "a slack variable is new")
            parts = by_powers(tie, self.ring.variable[step.slack])
            require(len(parts) == 2 and plain_sign(parts[1]), "the slack variable can be solved for")
            require(self.sign(-parts[0]) == plain_sign(parts[1]), f"an inequality gives {step.variable}")

        region = Region(self.ring, solved=(*self.solved, (x, value)), unused=unused)
        for polys, sign in ((self.zeros, 0), (self.positives, 1)):
            for poly in polys:
                parts = by_powers(poly, x)
                if len(parts) > 1:
                    # A power of the positive denominator changes no sign.
                    region = region.given(homogenised(parts, value, len(parts) - 1), sign)
                elif sign == 0:
                    region = replace(region, zeros=(*region.zeros, poly))
                else:
                    region = replace(region, positives=(*region.positives, poly))
        # The variable that was replaced is positive too.
        return region.given(value.num, 1)


def leaves(region: Region, cases: Sequence[Case], depth: int = 0) -> Iterator[tuple[Case, Region]]:
    """Each case with the region that its steps lead to. Together these regions cover the given one.

    The cases are the branches of one tree, and agree in their first `depth` steps.
    """
    require(cases, "every case is dealt with")
    if all(len(case.steps) == depth for case in cases):
        yield from ((case, region) for case in cases)
        return
    require(all(len(case.steps) > depth for case in cases), "the cases form a tree")
    step = cases[0].steps[depth]
    if isinstance(step, Substitution):
        require(all(case.steps[depth] == step for case in cases), "the cases form a tree")
        yield from leaves(region.substituted(step), cases, depth + 1)
        return
    # A real number is positive, zero or negative.
    require(region.unused.isdisjoint(step.polynomial.free_symbols), "each variable has a value")
    poly = region.ring.polynomial(step.polynomial)
    for sign in (1, 0, -1):
        branch = [case for case in cases if case.steps[depth] == SignCase(step.polynomial, sign)]
        yield from leaves(region.given(poly, sign), branch, depth + 1)


def slack_variables(cases: Iterable[Steps]) -> list[sp.Symbol]:
    steps = (step for case in cases for step in case.steps if isinstance(step, Substitution))
    return list(dict.fromkeys(step.slack for step in steps if step.slack is not None))
