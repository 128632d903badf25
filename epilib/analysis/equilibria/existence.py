"""When a branch is positive, in as few conditions as can be proved to be enough."""

import sympy as sp

from epilib.analysis.algebra.polynomials import Poly, Ratio, factor, product, sign
from epilib.analysis.inequalities.decide import admissible, solve
from epilib.analysis.solvers.symbolic_branches import Branch
from epilib.analysis.structure.faces import at_rest
from epilib.errors import LimitReached

#: A condition with more terms is kept as it is.
MOST_SIMPLIFIED, MOST_SIMPLIFIED_WITH_ROOTS = 600, 60


def mixed_factors(ratio: Ratio) -> tuple[int, list[Poly]]:
    """The ratio has the sign of this sign times the product of these factors."""
    (above, top), (below, bottom) = factor(ratio.num), factor(ratio.den)
    return (1 if above * below > 0 else -1), [f for f, k in (*top, *bottom) if k % 2 and sign(f) is None]


def existence(branch: Branch) -> list[Poly]:
    """Polynomials in the parameters, free unknowns and roots that are all positive just where it exists."""
    doubtful = [branch.values[v] for v, step in branch.steps.items() if step.sign is None]
    wholes: list[Poly] = []
    factors: list[Poly] = []
    for side, parts in (mixed_factors(ratio) for ratio in doubtful if ratio.sign is None):
        whole = branch.ring.context.constant(side)
        for part in parts:
            whole = product(whole, part)
            if part not in factors:
                factors.append(part)
        if whole not in wholes and sign(whole) is None:
            wholes.append(whole)
    if sum(map(len, factors)) > (MOST_SIMPLIFIED_WITH_ROOTS if branch.roots else MOST_SIMPLIFIED):
        return wholes
    try:
        return _fewest(branch, _signed(branch, factors, wholes) or wholes)
    except LimitReached:
        return wholes


def _signed(branch: Branch, factors: list[Poly], wholes: list[Poly]) -> list[Poly] | None:
    """Each factor with the one sign that it has wherever the branch is positive, if each has one."""
    known = [*admissible(branch.model), *at_rest(branch.model, branch.face)]
    found = []
    for part in factors:
        side = next((s for s in (1, -1) if s * part in wholes), None)
        if side is None:
            formula = branch.in_states(part)
            proved = (s for s in (1, -1) if solve([*known, (formula, (-s,))], effort=0, seeds=2).impossible)
            if (side := next(proved, None)) is None:
                return None
        found.append(side * part)
    # The signs must also be enough: with none reversed, every product keeps its sign.
    signs = [_sign_given(whole, found) for whole in wholes]
    return found if all(side == 1 for side in signs) else None


def _sign_given(whole: Poly, positive: list[Poly]) -> int | None:
    for part in positive:
        quotient, rest = divmod(whole, part)
        whole = whole if rest else quotient
    return sign(whole)


def _fewest(branch: Branch, conditions: list[Poly]) -> list[Poly]:
    formulas: list[sp.Expr] = [branch.ring.expanded(poly) for poly in conditions]
    kept = list(range(len(conditions)))
    for k in sorted(kept, key=lambda k: -len(conditions[k])):
        others = [*admissible(branch.model), *((formulas[j], (1,)) for j in kept if j != k)]
        if others and solve([*others, (formulas[k], (-1, 0))], effort=0, seeds=2).impossible:
            kept.remove(k)
    return [conditions[k] for k in kept]
