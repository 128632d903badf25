"""Endemic equilibria below the threshold: an exact one, the condition for them, and how far down they go."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

import flint
import sympy as sp

from epilib.analysis.algebra.polynomials import Poly, Ratio, Ring, coefficients, factor, product
from epilib.analysis.equilibria.force_branch import ForceBranch
from epilib.analysis.formulas.specialised_models import has_values, with_numbers
from epilib.analysis.next_generation.r0 import Threshold
from epilib.analysis.points import points_on
from epilib.analysis.solvers.elimination import Triangle
from epilib.analysis.solvers.force_curve import Curve
from epilib.analysis.solvers.force_map import ForceMap, force_map
from epilib.analysis.structure.faces import Face
from epilib.analysis.witness import Witness
from epilib.model.model import Model

#: Generations of the search for a point below the threshold.
EFFORT = 40


@dataclass(frozen=True)
class Backward:
    """The `threshold` is below 1 at the `witness`, and the equilibrium exists there."""

    threshold: Threshold
    witness: Witness
    #: The threshold at the witness.
    below: float
    #: Where the threshold is 1, the bifurcation is backward if this holds, and forward if it is reversed.
    condition: sp.Rel | None
    #: The sums that the condition names.
    names: dict[sp.Symbol, sp.Expr]
    #: The contact rates, which are scaled together to find the critical value.
    varied: tuple[sp.Symbol, ...]
    #: The least threshold with such an equilibrium, at the model's other values. None when one is missing.
    critical: float | None


def backward(model: Model, face: Face, threshold: Threshold) -> Backward | None:
    """None when it is proved that the threshold must exceed 1, or when no point below it was found."""
    forces = force_map(model, face)
    if forces is None or threshold.formula is None:
        return None
    branch = ForceBranch(model, face, forces.reduced, Triangle())
    curve = None if branch.gain.necessary else Curve.of(model, face, [(threshold.formula - 1, (-1,))])
    if curve is None or (values := curve.example(EFFORT)) is None:
        return None
    condition = _condition(branch)
    varied = tuple(next(iter(curve.groups.values())))
    return Backward(
        threshold,
        Witness.of(model, values, face),
        float(threshold.formula.xreplace(values)),
        condition,
        branch.shorthand.used([] if condition is None else [condition]),
        varied,
        _critical(branch.equations, threshold.formula, varied),
    )


def _condition(branch: ForceBranch) -> sp.Rel | None:
    """That a small force gains more than a vanishing one."""
    if branch.coupled:
        return None
    forces = branch.equations
    ((v, image),) = forces.images.items()
    gain = image / forces.force(v)
    slope = product(gain.num.derivative(v), gain.den) - product(gain.num, gain.den.derivative(v))
    constant, factors = factor(slope.subs({v: 0}))
    mixed = forces.ring.context.constant(1 if constant > 0 else -1)
    for part, times in factors:
        mixed *= (forces.rates.sign(part) or part) ** times
    gains = forces.ring.context.from_dict({powers: c for powers, c in mixed.terms() if c > 0})
    sides = (branch.shorthand.write(Ratio.of(side)) for side in (gains, gains - mixed))
    return None if mixed.is_constant() else sp.Gt(*sides, evaluate=False)


def _critical(forces: ForceMap, threshold: sp.Expr, varied: tuple[sp.Symbol, ...]) -> float | None:
    """The number of equilibria changes only at some scales of the contact rates, so try between them."""
    model, face = forces.form.model, forces.form.face
    usable = has_values(model) and threshold.free_symbols <= model.values.keys()
    if not usable or len(forces.images) > 2 or not all(model.values[p] for p in varied):
        return None

    def scaled(scale: sp.Expr) -> dict[sp.Symbol, sp.Expr]:
        return {**model.values, **{p: model.values[p] * scale for p in varied}}

    scale = sp.Dummy()
    ring = Ring([scale, *(forces.ring.symbols[v] for v in forces.images)])
    formulas = (forces.rates.formula(Ratio.of(poly)) for poly in forces.polynomials.values())
    polys = [ring.ratio(sp.S(formula.xreplace(scaled(scale)))).num for formula in formulas]
    edges = _edges(polys[0] if len(polys) == 1 else polys[0].resultant(polys[1], 2))
    for low, high in pairwise([sp.S.Zero, *edges, 2 * max(edges, default=sp.S.One)]):
        found = points_on(with_numbers(replace(model, values=scaled((low + high) / 2))), [face])
        if not found.complete:
            return None
        if found:
            return round(float(threshold.xreplace(scaled(low))), 12)
    return None


def _edges(poly: Poly) -> list[sp.Rational]:
    """The scales, the ring's first variable, at which a root in the second is double, 0 or infinite."""
    parts = [f for f, _ in factor(poly)[1]] if not poly.is_zero() else []
    special = [c for f in parts for c in (coefficients(f, 1)[0], coefficients(f, 1)[-1])]
    special += [f.discriminant(1) for f in parts if f.degrees()[1] > 1]
    edges = set()
    for each in special:
        single = flint.fmpz_poly([c.leading_coefficient() for c in coefficients(each, 0)])
        roots = [root for root, _ in single.complex_roots()] if single.degree() > 0 else []
        edges |= {sp.Rational(float(root.real)) for root in roots if root.imag == 0 and root.real > 0}
    return sorted(edges)
