"""An endemic equilibrium as authors give it: the states in the force of infection, and the force with R0."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational, Ratio, coefficients, symbols_in
from epilib.analysis.equilibria.force_branch import ForceBranch
from epilib.analysis.equilibria.named_form import READABLE, Root, Written, inequality
from epilib.analysis.formulas.shorthand import size
from epilib.analysis.next_generation.r0 import Threshold, threshold_name
from epilib.analysis.solvers.force_gain import gain_of
from epilib.analysis.solvers.force_map import force_map
from epilib.analysis.structure.faces import Face
from epilib.model.model import Model


def threshold_of(model: Model, face: Face, thresholds: Sequence[Threshold]) -> Threshold | None:
    """The first that is proved to pass 1 just where the forces on the face begin to grow."""
    forces = force_map(model, face)
    gains = [] if forces is None else [gain_of(f, ()) for f in dict.fromkeys([forces.reduced, forces])]
    for threshold in thresholds:
        if threshold.formula is not None and any(g.is_threshold(threshold.formula - 1) for g in gains):
            return threshold
    return None


def through_forces(branch: ForceBranch, threshold: Threshold | None) -> Written:
    ring, write, forces = branch.ring, branch.shorthand.write, branch.equations
    names: dict[sp.Symbol, sp.Expr] = {}
    if threshold is not None and threshold.formula is not None:
        names[threshold.name] = threshold.formula.xreplace({f: k for k, f in forces.rates.sums.items()})
    number = _gain_at_zero(branch, threshold, names)
    state: dict[sp.Symbol, sp.Expr] = {}
    solved: dict[sp.Symbol, sp.Expr] = {}
    for v, step in branch.steps.items():
        formula = _shortest(branch, step, branch.values[v])
        (state if v in forces.states else solved)[ring.symbols[v]] = formula
    roots = []
    for v, poly in branch.roots.items():
        parts = [write(Ratio.of(c)) for c in coefficients(poly, v)]
        if number is not None:
            assert branch.gain.matrix is not None
            scale = Ratio.of(coefficients(poly, v)[0]) / branch.gain.minors[0]
            parts[0] = sp.Mul(write(scale), 1 - number)
        if len(parts) == 2 and not branch.coupled:
            low, high = coefficients(poly, v)
            root = (
                write(Ratio.of(-low, high))
                if number is None
                else write(scale / Ratio.of(high)) * (number - 1)
            )
            solved = {ring.symbols[v]: root} | solved
        else:
            roots.append(Root(ring.symbols[v], tuple(parts[::-1]), branch.gain.unique or _single(branch)))
    exists = tuple(inequality(write(Ratio.of(poly))) for poly in branch.conditions)
    enough: tuple[sp.Rel, ...] = ()
    if branch.gain.sufficient and (threshold is not None or number is not None):
        enough = (sp.Gt(number if threshold is None else threshold.name, 1, evaluate=False),)
        exists = enough if branch.gain.necessary else exists
    defined = _definitions(branch, names)
    shown = [*state.values(), *solved.values(), *exists, *enough, *defined.values()]
    shown += [c for root in roots for c in root.coefficients]
    names = {name: formula for name, formula in names.items() if name in symbols_in(shown)}
    names = branch.shorthand.used([*shown, *names.values()]) | names
    return Written(state, tuple(roots), exists, names, defined, solved, enough)


def _single(branch: ForceBranch) -> bool:
    return not branch.coupled and branch.most <= 1


def _shortest(branch: ForceBranch, step: Ratio, value: Ratio) -> sp.Expr:
    """In the forces alone where that is readable, and otherwise in the states before it."""
    stepwise = branch.shorthand.write(step)
    if len(value.num) > READABLE:
        return stepwise
    closed = branch.shorthand.write(value)
    return closed if size(closed) <= max(READABLE // 2, size(stepwise)) else stepwise


def _gain_at_zero(
    branch: ForceBranch, threshold: Threshold | None, names: dict[sp.Symbol, sp.Expr]
) -> sp.Expr | None:
    """What a single small force is multiplied by: a power of the threshold, or a name added to `names`."""
    if branch.coupled or branch.gain.matrix is None:
        return None
    rates, ((gain,),) = branch.equations.rates, branch.gain.matrix
    if threshold is not None and threshold.formula is not None:
        for power in (1, 2, 3):
            try:
                if rates.equal(rates.ratio(threshold.formula**power), gain):
                    return threshold.name**power
            except NotRational:
                continue
    formula = branch.shorthand.write(gain)
    name = threshold_name(branch.model, branch.shorthand.spelled_out(formula), "R_F")
    names[name] = formula
    return name


def _definitions(branch: ForceBranch, names: dict[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
    """Each force in the states. The model's names for the sizes of its populations are added to `names`."""
    model, zero = branch.model, {x: sp.S.Zero for x in branch.model.states if x not in branch.face}
    formulas = {name: model.write_out(name).xreplace(zero) for name in reversed(list(model.definitions))}
    sizes = {f: name for name, f in formulas.items() if f.is_Add and all(x in branch.face for x in f.args)}
    names |= {name: total for total, name in sizes.items()}
    return {name: formula.xreplace(sizes) for name, formula in branch.equations.sums.items()}
