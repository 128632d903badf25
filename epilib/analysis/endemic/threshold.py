"""How a theorem's conditions bear on the threshold at which the forces on a face begin to grow."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from epilib.analysis.algebra.polynomials import Ratio
from epilib.analysis.deadline import check_time, work_limit
from epilib.analysis.inequalities.decide import Answer, admissible, solve
from epilib.analysis.inequalities.systems import Relation
from epilib.analysis.solvers.force_gain import Gain, gain_of
from epilib.analysis.solvers.force_map import force_map
from epilib.analysis.structure.faces import Face
from epilib.errors import LimitReached
from epilib.model.model import Model

#: The work that one implication between conditions may take.
WORK = 20_000_000


def gains(model: Model, face: Face, given: Sequence[Relation]) -> list[Gain]:
    """The map with the fewest forces, and then that with them all. A theorem may use either."""
    try:
        forces = force_map(model, face)
        maps = [] if forces is None else list(dict.fromkeys([forces.reduced, forces]))
    except LimitReached:
        check_time()
        return []
    on_parameters = tuple((f, signs) for f, signs in given if not f.has(*model.states))
    return [gain_of(each, on_parameters) for each in maps]


def attempt(model: Model, relations: Sequence[Relation], effort: int = 0) -> Answer:
    """`solve` among the admissible parameters, within a bound on the work."""
    try:
        with work_limit(WORK):
            return solve([*admissible(model), *relations], effort=effort)
    except LimitReached:
        check_time()
        return Answer()


def excess(gain: Gain, formula: sp.Expr) -> sp.Rational | None:
    """The number c, if the formula is X - 1 - c for some X that passes 1 at the threshold."""
    constant = formula.as_coeff_Add()[0]
    shifts = dict.fromkeys([sp.S.Zero, -constant - 1] if constant < 0 else [sp.S.Zero])
    return next((c for c in shifts if gain.is_threshold(formula + c)), None)


def says_above(gain: Gain, formula: sp.Expr, signs: Sequence[int]) -> bool:
    """Whether the relation states that the threshold is passed, as R0 > 1 and R0 >= 2 do."""
    sides = [side for side in signs if side]
    shift = excess(gain, sides[0] * formula) if len(sides) == 1 else None
    return shift is not None and (shift > 0 or (shift == 0 and 0 not in signs))


def denies_above(gain: Gain, formula: sp.Expr, signs: Sequence[int]) -> bool:
    """Whether the relation is false beyond the threshold, as R0 <= 1 and R0 < 1/2 are."""
    shifts = (excess(gain, side * formula) for side in (1, -1) if side not in signs)
    return any(shift is not None and shift <= 0 for shift in shifts)


def not_above(gain: Gain) -> list[Relation]:
    """That the spectral radius is at most 1."""
    *leading, last = (_formula(gain, minor) for minor in gain.minors)
    return [*((minor, (1,)) for minor in leading), (last, (1, 0))]


def above(gain: Gain) -> list[Relation]:
    """Relations of which one holds just where the spectral radius exceeds 1."""
    return [(f, tuple(s for s in (1, -1, 0) if s not in signs)) for f, signs in not_above(gain)]


def _formula(gain: Gain, ratio: Ratio) -> sp.Expr:
    return gain.forces.rates.formula(ratio)
