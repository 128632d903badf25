"""Whether equations with numbers for parameters have no positive solution, by a Gröbner basis.

It is needed only when Newton's method misses an equilibrium that was proved to exist.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp
from flint import arb, fmpq, fmpz_mpoly_ctx, fmpz_mpoly_vec, fmpz_poly

from epilib.audit.second_check.values import Point, names_of

#: The most polynomials in a basis, terms in one of them, and bits in a coefficient.
_LIMITS = (120, 200, 20_000)


def has_no_positive_solution(
    point: Point, zeros: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], absent: Mapping[sp.Symbol, sp.Expr]
) -> bool:
    """True only if that is certain. The other names have their values at the point."""
    numbers = {x: point.value(x) for f in zeros for x in names_of(f) if x not in (*unknowns, *absent)}
    if not all(isinstance(number, fmpq) for number in numbers.values()):
        return False
    values = {x: sp.Rational(int(number.p), int(number.q)) for x, number in numbers.items()} | dict(absent)
    formulas = [f.xreplace(values) for f in zeros]
    if any(f.has(sp.nan, sp.zoo) or not f.is_rational_function() for f in formulas):
        return False

    # A further unknown w is 1 over the product of the others and of the denominators, so none of those is 0.
    w = sp.Dummy()
    fractions = [sp.fraction(sp.together(f)) for f in formulas]
    denominators = {factor for _, den in fractions for factor in sp.Mul.make_args(den) if factor.free_symbols}
    equations = [*(num for num, _ in fractions if num != 0), w * sp.Mul(*unknowns, *denominators) - 1]
    polynomials = [sp.Poly(f, w, *unknowns).clear_denoms(convert=True)[1] for f in equations]
    if not all(p.domain == sp.ZZ for p in polynomials):
        return False
    context = fmpz_mpoly_ctx.get(("x", len(unknowns) + 1), "lex")
    ideal = [context.from_dict({m: int(c) for m, c in p.terms()}) for p in polynomials]
    basis, _ = fmpz_mpoly_vec(ideal, context).buchberger_naive(limits=_LIMITS)
    # Finished or not, each member of the basis vanishes at every solution.
    return _ruled_out(list(basis), len(unknowns))


def _ruled_out(basis: list[Any], last: int) -> bool:
    """Follow each positive root in the last unknown back through the others, to one that is not positive."""
    without_w = [p for p in basis if p.degrees()[0] == 0]
    if any(min(p.coeffs()) > 0 or max(p.coeffs()) < 0 for p in without_w):
        return True
    final = next((p for p in without_w if not any(p.degrees()[:last])), None)
    if final is None:
        return False
    terms = {monomial[last]: c for monomial, c in final.terms()}
    roots = fmpz_poly([terms.get(k, 0) for k in range(max(terms) + 1)]).complex_roots()
    possible = [root.real for root, _ in roots if root.imag.contains(0) and not root.real <= 0]
    return all(_leads_to_a_negative(without_w, last, root) for root in possible)


def _leads_to_a_negative(basis: list[Any], last: int, root: arb) -> bool:
    known = {last: root}
    for unknown in reversed(range(1, last)):
        for polynomial in basis:
            degrees = polynomial.degrees()
            if degrees[unknown] != 1 or any(d and k not in (*known, unknown) for k, d in enumerate(degrees)):
                continue
            parts = [arb(0), arb(0)]
            for monomial, coefficient in polynomial.terms():
                term = arb(coefficient)
                for k, value in known.items():
                    term *= value ** int(monomial[k])
                parts[monomial[unknown]] += term
            if not parts[1].contains(0):
                known[unknown] = -parts[0] / parts[1]
                break
    return any(value <= 0 for value in known.values())
