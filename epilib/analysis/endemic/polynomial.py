"""The polynomial that the force of infection, or any other quantity, satisfies at an equilibrium."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import sympy as sp

from epilib.analysis.algebra.polynomials import (
    NotRational,
    Poly,
    Ratio,
    Ring,
    coefficients,
    factor,
    product,
    substitute,
    symbols_in,
)
from epilib.analysis.deadline import check_time, work_limit
from epilib.analysis.endemic.finding import Finding
from epilib.analysis.endemic.necessity import follows
from epilib.analysis.endemic.threshold import attempt, gains
from epilib.analysis.formulas.shorthand import Shorthand
from epilib.analysis.formulas.terms import zeroed
from epilib.analysis.inequalities.decide import sign_of
from epilib.analysis.inequalities.systems import relation
from epilib.analysis.solvers.force_map import evaluated
from epilib.analysis.solvers.symbolic_branches import solve_face
from epilib.analysis.structure.faces import Face, absent
from epilib.errors import LimitReached
from epilib.model.model import Model

#: The work that eliminating the states may take.
WORK = 100_000_000
#: A resultant cannot be interrupted, so the product of its polynomials' lengths is bounded.
MOST_RESULTANT = 400_000


@dataclass(frozen=True)
class _Minimal:
    """A polynomial in the ring's variable `unknown`, with no factor that lacks it."""

    ring: Ring
    unknown: int
    poly: Poly


def polynomial_of(model: Model, face: Face, quantity: sp.Expr) -> tuple[sp.Expr, ...] | None:
    """Its coefficients in the parameters, from the highest power. `quantity` is a formula in the states.

    >>> import epilib
    >>> model = epilib.parse("S' = 4 - S*I - S; I' = S*I - 2*I")
    >>> polynomial_of(model, model.states, model.formula("3*I"))
    (1, -3)
    """
    found = _minimal(model, face, quantity)
    if found is None:
        return None
    shorthand = Shorthand(model, found.ring)
    parts = coefficients(found.poly, found.unknown)[::-1]
    side = -1 if Ratio.of(parts[0]).sign == -1 else 1
    return tuple(shorthand.spelled_out(shorthand.write(Ratio.of(side * part))) for part in parts)


def is_polynomial_of(
    model: Model, face: Face, when: Sequence[sp.Rel], quantity: sp.Expr, printed: Sequence[sp.Expr]
) -> Finding:
    """Whether the printed coefficients, from the highest power, are its polynomial's up to a factor.

    The factor may hold the quantity, as long as it has no positive root.
    """
    found = _minimal(model, face, quantity, printed)
    if found is not None and (cofactor := _cofactor(found, printed)) is not None:
        if cofactor == 0:
            return Finding("undecided", "Every coefficient is 0, so the polynomial says nothing.")
        unknown = found.ring.symbols[found.unknown]
        if not cofactor.has(unknown) or sign_of(cofactor, model):
            return Finding("holds", "It is the derived polynomial, up to a factor.")
        if attempt(model, [*map(relation, when), (cofactor, (0,))]).impossible:
            return Finding("holds", "It is the derived polynomial, up to a factor with no positive root.")
        return Finding(
            "undecided", "It has the derived polynomial as a factor, and may have other roots too."
        )
    value = sp.Add(*(c * quantity**k for k, c in enumerate(reversed(printed))))
    finding = follows(model, face, when, [sp.Eq(value, 0, evaluate=False)])
    if finding.verdict == "fails":
        return Finding("fails", "It is not 0 at the equilibrium of the witness.", finding.witness)
    if finding.verdict == "holds":
        return Finding("undecided", "It is 0 at every such equilibrium, and may have other roots too.")
    return finding


def _cofactor(found: _Minimal, printed: Sequence[sp.Expr]) -> sp.Expr | None:
    """The factors of printed/derived that hold the unknown, if the division leaves nothing."""
    ring, unknown = found.ring, found.ring.symbols[found.unknown]
    try:
        whole = ring.ratio(sp.Add(*(c * unknown**k for k, c in enumerate(reversed(printed)))))
    except (NotRational, ZeroDivisionError):
        return None
    if whole.num.is_zero():
        return sp.S.Zero
    quotient, rest = divmod(whole.num, found.poly)
    if not rest.is_zero():
        return None
    return sp.Mul(*(ring.expanded(f) for f, _ in factor(quotient)[1] if f.degrees()[found.unknown] > 0))


def _minimal(model: Model, face: Face, quantity: sp.Expr, others: Sequence[sp.Expr] = ()) -> _Minimal | None:
    """The ring also has the names in the `others`."""
    try:
        with work_limit(WORK):
            parametrised = _parametrised(model, face, zeroed(quantity, absent(model, face)))
            return None if parametrised is None else _eliminated(*parametrised, others)
    except (NotRational, ZeroDivisionError, LimitReached):
        check_time()
        return None


def _parametrised(model: Model, face: Face, quantity: sp.Expr) -> tuple[Ring, Ratio, dict[int, Poly]] | None:
    """The quantity in at most one root, and that root's polynomial."""
    if not quantity.free_symbols <= {*face, *model.parameters}:
        return None
    for gain in gains(model, face, ())[:1]:
        forces, rates = gain.forces, gain.forces.rates
        if len(forces.images) == 1:
            ((v, poly),) = forces.polynomials.items()
            known = {forces.ring.symbols[u]: value for u, value in forces.values.items()}
            value = evaluated(quantity, known, rates)
            # A multiple of a force is quicker to see than to eliminate.
            for name, force in forces.sums.items():
                share = rates.ratio(quantity) / rates.ratio(force)
                if not any(p.degrees()[u] > 0 for p in (share.num, share.den) for u in forces.states):
                    value = share * known.get(name, forces.force(v))
            return forces.ring, rates.spelled_out(value), {v: rates.spelled_out(Ratio.of(poly)).num}
    branches = solve_face(model, face).branches
    if len(branches) != 1 or branches[0].free or len(branches[0].roots) > 1:
        return None
    branch = branches[0]
    if not quantity.free_symbols <= set(branch.ring.symbols):
        return None
    value = branch.ring.ratio(quantity)
    for v, each in branch.values.items():
        value = value.at(v, each)
    return branch.ring, value, branch.roots


def _eliminated(
    source: Ring, value: Ratio, roots: dict[int, Poly], others: Sequence[sp.Expr]
) -> _Minimal | None:
    unknown = sp.Dummy()
    ring = Ring([*source.symbols, unknown, *symbols_in(others)])
    gens, place = ring.context.gens()[: source.context.nvars()], ring.index[unknown]
    num, den = (poly.compose(*gens, ctx=ring.context) for poly in (value.num, value.den))
    poly = product(den, ring.gen(unknown)) - num
    for v, root in roots.items():
        # Multiplied out, it may have factors of one sign that the names hid.
        mixed = [f for f, _ in factor(root)[1] if f.degrees()[v] > 0 and Ratio.of(f).sign is None]
        if not mixed:
            return None
        own = reduce(product, mixed).compose(*gens, ctx=ring.context)
        if poly.degrees()[v] == 1:
            low, high = coefficients(poly, v)
            poly = substitute(own, v, Ratio.of(-low, high))
        elif len(own) * len(poly) <= MOST_RESULTANT:
            poly = own.resultant(poly, v)
        else:
            return None
    parts = [f for f, _ in factor(poly)[1] if f.degrees()[place] > 0]
    return _Minimal(ring, place, reduce(product, parts)) if parts else None
