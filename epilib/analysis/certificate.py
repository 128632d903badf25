"""A proof of stability, as data. `proof_checker` verifies it from the model's equations."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from epilib.shown import Shown

#: Some of a model's states, in its order.
States = tuple[sp.Symbol, ...]


@dataclass(frozen=True)
class Root:
    """`name` stands for the positive root of this `degree` of the `radicand`."""

    name: sp.Symbol
    degree: int
    radicand: sp.Expr


@dataclass(frozen=True)
class Reading:
    """What a proof makes of the model as it was read. The checker applies each part, and validates it."""

    #: Each parameter that was replaced, with what replaced it.
    fixed: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()
    #: The counters that were left out.
    set_aside: States = ()
    #: The sizes of closed populations, as in S + I = N.
    totals: tuple[sp.Eq, ...] = ()
    #: Independent sums of states that never change. Each accounts for one eigenvalue 0.
    conserved: tuple[sp.Expr, ...] = ()
    #: The names that the proof uses for the roots in its premises, inner ones first.
    roots: tuple[Root, ...] = ()


@dataclass(frozen=True)
class SumOfSquares:
    """Why a polynomial p is positive: `multiplier`*p, less each weight*base^2, has only positive terms."""

    multiplier: sp.Expr
    #: Pairs of a weight and a base. The weights, like the multiplier, have only positive terms.
    squares: tuple[tuple[sp.Expr, sp.Expr], ...]


@dataclass(frozen=True)
class Substitution:
    """`variable` = `formula`: by an equation, or by an inequality for some positive `slack`."""

    variable: sp.Symbol
    formula: sp.Expr
    slack: sp.Symbol | None = None


@dataclass(frozen=True)
class SignCase:
    """One of the three cases for the sign of a polynomial."""

    polynomial: sp.Expr
    sign: int


@dataclass(frozen=True)
class Minor:
    """A Hurwitz determinant that is positive.

    It has `terms` terms. Multiplied by (1 + the sum of its variables)^`polya`, it is a sum of positive
    terms and of `squares` terms of the form m*(a - b)^2, where m, a and b are monomials.
    """

    order: int
    terms: int
    polya: int
    squares: int
    #: Left out when it is long; the checker computes it in any case.
    polynomial: sp.Expr | None


@dataclass(frozen=True)
class StableFactor:
    """A factor of a block's characteristic polynomial after the substitutions, highest power first."""

    coefficients: tuple[sp.Expr, ...]
    minors: tuple[Minor, ...] = ()


@dataclass(frozen=True)
class Block:
    """An irreducible block of the Jacobian. If it is `metzler`, positive coefficients are enough."""

    states: States
    factors: tuple[StableFactor, ...]
    metzler: bool = False


@dataclass(frozen=True)
class Case:
    """The steps, and what they show. With no `blocks`, they end in a contradiction."""

    #: Which alternative of the premises it belongs to, when they hold a Max, a root or a weak inequality.
    alternative: int
    steps: tuple[Substitution | SignCase, ...]
    blocks: tuple[Block, ...] | None
    #: One for each polynomial that has a negative term and is not positive by a premise.
    squares: tuple[SumOfSquares, ...] = ()


@dataclass(frozen=True)
class Invader:
    """A block of absent states, F - V, which is stable when the spectral radius of F V^-1 is below 1."""

    states: States
    F: sp.ImmutableMatrix
    number: sp.Expr | None


@dataclass(frozen=True)
class Certificate(Shown):
    """At each equilibrium with just these states positive, where `when` holds:

    if `stable`, every eigenvalue outside the invaders' blocks lies on the left; if not, one lies on the
    right. The zero eigenvalues of conserved totals do not count.
    """

    positive: States
    when: tuple[sp.Rel, ...]
    stable: bool
    cases: tuple[Case, ...]
    invaders: tuple[Invader, ...] = ()
    reading: Reading = Reading()
