"""All the equilibria of a face as one branch, whose unknowns are the forces of infection."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational, Poly, Ratio, coefficients, product
from epilib.analysis.deadline import check_time
from epilib.analysis.equilibria.named_shorthand import NamedShorthand
from epilib.analysis.formulas.shorthand import Shorthand
from epilib.analysis.solvers.elimination import MOST_TERMS, Triangle
from epilib.analysis.solvers.force_gain import Gain, gain_of
from epilib.analysis.solvers.force_map import ForceMap, force_map
from epilib.analysis.solvers.forces import ONE
from epilib.analysis.solvers.symbolic_branches import Branch, closed_form, solve_face
from epilib.analysis.structure.faces import Face
from epilib.errors import LimitReached
from epilib.model.model import Model

#: With no more states than this, an author may well give each in the parameters, if no step is longer.
FEW_STATES, SHORT = 5, 200
#: The same where the forces do not reduce to one.
FEW_COUPLED, SHORT_COUPLED = 8, 300


@dataclass(frozen=True, eq=False)
class ForceBranch(Branch):
    """Its triangle is empty, since no equilibrium of the face lies off it."""

    equations: ForceMap

    @cached_property
    def gain(self) -> Gain:
        return gain_of(self.equations, ())

    @cached_property
    def shorthand(self) -> Shorthand:
        return NamedShorthand(self.equations.rates)

    @cached_property
    def free(self) -> tuple[sp.Symbol, ...]:
        return ()

    @cached_property
    def steps(self) -> dict[int, Ratio]:
        return self.equations.steps

    @cached_property
    def values(self) -> dict[int, Ratio]:
        return self.equations.values

    @cached_property
    def roots(self) -> dict[int, Poly]:
        return self.equations.polynomials

    @property
    def coupled(self) -> bool:
        return len(self.roots) > 1

    @cached_property
    def signs(self) -> dict[int, list[int | None]]:
        sign = self.equations.rates.sign
        signs = {v: [sign(c) for c in coefficients(poly, v)] for v, poly in self.roots.items()}
        if not self.coupled and self.gain.necessary:
            return {v: [-1, *sides[1:]] for v, sides in signs.items()}
        return signs

    @cached_property
    def conditions(self) -> list[Poly]:
        """What is positive wherever there is a root. With a closed form, that is enough for one."""
        if self.coupled:
            return []
        ((v, poly),) = self.roots.items()
        parts, signs = coefficients(poly, v), self.signs[v]
        if self.equations.rates.sign(parts[0]) is None and self.gain.necessary and signs[-1] == 1:
            return [-parts[0]]
        if len(parts) == 2 and self.equations.rates.ratio_sign(Ratio.of(-parts[0], parts[1])) != 1:
            return [-product(*parts)]
        return []


def branches_of(model: Model, face: Face) -> tuple[Branch, ...]:
    """In the parameters where that is short, and otherwise through the forces if the face has them.

    Raises NotRational or LimitReached when the face is beyond both.
    """
    forces = force_map(model, face)
    if forces is None:
        return solve_face(model, face).branches
    branch = ForceBranch(model, face, forces.reduced, Triangle())
    if _never_at_rest(branch):
        return ()
    plain = _plain(branch)
    return (branch,) if plain is None else plain


def _never_at_rest(branch: ForceBranch) -> bool:
    """Whether parameters in general position give no root, as when two strains need equal R0."""
    forces, images = branch.equations, branch.equations.images
    gains = [image / forces.force(v) for v, image in images.items()]
    one = forces.ring.ratio(sp.S.One)
    for ratio in (*gains, *(a / b for k, a in enumerate(gains) for b in gains[:k])):
        constant = not any(poly.degrees()[v] > 0 for poly in (ratio.num, ratio.den) for v in images)
        if constant and not forces.rates.equal(ratio, one):
            return True
    return not branch.coupled and not branch.most


def _plain(branch: ForceBranch) -> tuple[Branch, ...] | None:
    """The branches by elimination of the states, where they read better than the forces."""
    model, face = branch.model, branch.face
    named = not model.definitions.keys().isdisjoint(branch.equations.sums)
    degenerate = any(poly.degrees()[v] < 1 for v, poly in branch.roots.items())
    if degenerate:
        return solve_face(model, face).branches
    if len(face) > (FEW_COUPLED if branch.coupled else FEW_STATES) or (named and not branch.coupled):
        return None
    most_terms = SHORT
    if branch.coupled:
        # Where the equation of one force is linear in them all, a closed formula is likely.
        degrees = [max(map(sum, branch.equations.by_powers(poly))) for poly in branch.roots.values()]
        most_terms = MOST_TERMS if min(degrees) == 1 else SHORT_COUPLED
    try:
        found = solve_face(model, face, most_terms=most_terms).branches
    except (NotRational, LimitReached):
        check_time()
        return None
    if not any(b.roots for b in found):
        return found
    # With a saturating treatment, authors give a polynomial in the infected.
    recruited = [row for row in branch.equations.form.rows.values() if ONE in row]
    infections = [
        x for x in branch.equations.sums if any(f.has(x) for row in recruited for f in row.values())
    ]
    if branch.coupled and len(infections) == 1:
        return found
    return found if not branch.gain.unique and all(closed_form(b) is not None for b in found) else None
