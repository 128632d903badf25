"""Roots as further variables: r = A^(1/q) is the nonnegative r with r^q = A."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import sympy as sp

from epilib.analysis.proof_checker.arithmetic import (
    Fraction,
    Poly,
    Ring,
    by_powers,
    factored,
    plain_sign,
)

KINKS = (sp.Max, sp.Min, sp.Abs)


@dataclass(frozen=True)
class NamedRoot:
    variable: Poly
    degree: int
    radicand: Fraction


def is_root(part: sp.Basic) -> bool:
    return bool(part.is_Pow and part.exp.is_Rational and not part.exp.is_Integer)


def irrational_parts(formulas: Iterable[sp.Basic]) -> list[sp.Expr]:
    """The roots and kinks of some formulas, each after those inside it."""
    found: list[sp.Expr] = []
    for formula in formulas:
        found += irrational_parts(formula.args)
        if is_root(formula) or isinstance(formula, KINKS):
            found.append(formula)
    return list(dict.fromkeys(found))


def exact_root(ring: Ring, fraction: Fraction, degree: int) -> Fraction | None:
    """The plainly positive c with c^degree equal to the fraction, if there is one."""
    if fraction.plain_sign() != 1:
        return None
    roots = []
    for poly in (fraction.num, fraction.den):
        constant, factors = factored(poly)
        root = ring.context.constant(sp.integer_nthroot(constant, degree)[0])
        for factor, power in factors:
            root *= factor ** (power // degree)
        if root**degree != poly or plain_sign(root) != 1:
            return None
        roots.append(root)
    return Fraction.of(*roots)


def in_named_roots(
    ring: Ring, radicand: Fraction, degree: int, named: Sequence[NamedRoot]
) -> tuple[Fraction, NamedRoot | None] | None:
    """The root as c*r for a named root r, or as c alone: (c^q A)^(1/q) = c A^(1/q) when c > 0."""
    if (outside := exact_root(ring, radicand, degree)) is not None:
        return outside, None
    for root in named:
        if root.degree == degree and not root.radicand.is_zero():
            outside = exact_root(ring, radicand / root.radicand, degree)
            if outside is not None:
                return outside * Fraction.of(root.variable), root
    return None


def lowered(fraction: Fraction, named: Sequence[NamedRoot]) -> Fraction:
    """The same quantity with each r^q replaced by its radicand, outer roots first."""
    for root in reversed(named):
        fraction = _lowered(fraction.num, root) / _lowered(fraction.den, root)
    return fraction


def _lowered(poly: Poly, root: NamedRoot) -> Fraction:
    total = Fraction.of(poly * 0)
    for power, coefficient in enumerate(by_powers(poly, root.variable)):
        whole, rest = divmod(power, root.degree)
        total += Fraction.of(coefficient * root.variable**rest) * root.radicand**whole
    return total
