"""Whether the force of infection, or any other quantity, is a root of a polynomial at every equilibrium."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational, Ratio, factor
from epilib.analysis.deadline import check_time, work_limit
from epilib.analysis.endemic.finding import Finding, undecided
from epilib.analysis.endemic.necessity import example
from epilib.analysis.endemic.threshold import gains
from epilib.analysis.solvers.force_map import ForceMap, evaluated
from epilib.analysis.structure.faces import Face
from epilib.errors import LimitReached
from epilib.model.model import Model

#: The work that the division may take.
WORK = 300_000_000


def is_root(
    model: Model, face: Face, when: Sequence[sp.Rel], quantity: sp.Expr, coefficients: Sequence[sp.Expr]
) -> Finding:
    """The quantity is a formula in the positive states, and the coefficients run from the highest power.

    It holds if the polynomial for the force divides what that makes of the given one.

    >>> import epilib
    >>> model = epilib.parse("S' = 4 - S*I - S; I' = S*I - 2*I")
    >>> is_root(model, model.states, (), model.formula("3*I"), sp.S([2, -6])).verdict
    'holds'
    """
    value = sp.Add(*(c * quantity**k for k, c in enumerate(reversed(coefficients))))
    maps = [gain.forces for gain in gains(model, face, ())[:1] if len(gain.forces.images) == 1]
    if not maps or not value.free_symbols <= set(maps[0].ring.symbols):
        return undecided(0)
    try:
        with work_limit(WORK):
            if _divides(maps[0], quantity, coefficients):
                return Finding("holds", "It is a multiple of the polynomial for the force of infection.")
    except (NotRational, ZeroDivisionError, LimitReached):
        check_time()
    if witness := example(model, face, [*when, sp.Ne(value, 0, evaluate=False)]):
        return Finding("fails", "It is not 0 at the equilibrium.", witness)
    return undecided(0)


def _divides(forces: ForceMap, quantity: sp.Expr, coefficients: Sequence[sp.Expr]) -> bool:
    rates, (poly,) = forces.rates, forces.polynomials.values()
    value, total = rates.spelled_out(_in_the_force(forces, quantity)), forces.ring.ratio(sp.S.Zero)
    # Horner's rule, with the denominators cleared as they come.
    scale = forces.ring.ratio(sp.S.One)
    for coefficient in coefficients:
        total = total * Ratio.of(value.num) + forces.ring.ratio(coefficient) * scale
        scale *= Ratio.of(value.den)
    if any(total.num.degrees()[x] > 0 for x in forces.states):
        return False
    # Multiplied out, the polynomial may have factors of one sign that the names hid.
    factors = [f for f, _ in factor(rates.spelled_out(Ratio.of(poly)).num)[1] if not rates.sign(f)]
    return bool(factors) and all(divmod(total.num, f)[1].is_zero() for f in factors)


def _in_the_force(forces: ForceMap, quantity: sp.Expr) -> Ratio:
    rates, ring = forces.rates, forces.ring
    known = {ring.symbols[v]: value for v, value in forces.values.items()}
    for name, force in forces.sums.items():
        share = rates.ratio(quantity) / rates.ratio(force)
        if not any(poly.degrees()[x] > 0 for poly in (share.num, share.den) for x in forces.states):
            return share * known.get(name, ring.ratio(name))
    return evaluated(quantity, known, rates)
