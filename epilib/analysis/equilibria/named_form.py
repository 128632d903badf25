"""An equilibrium as a person would write it: in named sums and thresholds, as H* = mu (R0 - 1)/beta."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import sympy as sp

from epilib.analysis.algebra.polynomials import Poly, Ratio, coefficients, symbols_in
from epilib.analysis.equilibria.existence import mixed_factors
from epilib.analysis.formulas.shorthand import size
from epilib.analysis.formulas.terms import evidently_positive, is_negative
from epilib.analysis.next_generation.r0 import Threshold
from epilib.analysis.solvers.symbolic_branches import Branch

#: A closed formula up to this size is preferred to one that names other states.
READABLE = 22
#: A longer threshold is not looked for in the formulas.
MOST_NAMED = 400


@dataclass(frozen=True)
class Root:
    """An unknown that is a positive root of a polynomial, whose coefficients run from the highest power."""

    symbol: sp.Symbol
    coefficients: tuple[sp.Expr, ...]
    #: Whether Descartes' rule of signs shows that there is at most one.
    unique: bool


@dataclass(frozen=True)
class Written:
    #: Each positive state that is not a root or free. A formula may name the states before it.
    state: dict[sp.Symbol, sp.Expr]
    roots: tuple[Root, ...]
    exists: tuple[sp.Rel, ...]
    #: The sums and thresholds that these use.
    names: dict[sp.Symbol, sp.Expr]
    #: Where the states are written in forces of infection: what each force is in the states.
    forces: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    #: The forces that are not roots, each in the parameters, the roots and the forces before it.
    solved: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    #: Conditions under which the roots are proved to exist.
    enough: tuple[sp.Rel, ...] = ()

    def spelled_out(self, formula: sp.Expr) -> sp.Expr:
        """In the parameters, the states, the forces and the roots."""
        unknowns = {root.symbol for root in self.roots}
        names = {name: f for name, f in self.names.items() if name not in unknowns}
        return formula.xreplace(names).xreplace(names)


def written(branch: Branch, conditions: Sequence[Poly], thresholds: Sequence[Threshold]) -> Written:
    ring, write = branch.ring, branch.shorthand.write
    numbers = list(_numbers(branch, thresholds))
    one = ring.ratio(sp.S.One)

    def forms(value: Ratio) -> Iterator[sp.Expr]:
        yield write(value)
        mixed = len(mixed_factors(value)[1])
        for name, number in numbers:
            if mixed and len(mixed_factors(value / (number - one))[1]) < mixed:
                yield sp.Mul(name - 1, write(value / (number - one)))
            elif size(shorter := write(value * number)) + 1 < size(write(value)):
                yield shorter / name

    def coefficient(value: Ratio, power: int) -> sp.Expr:
        """The last one is written with a threshold, if it changes sign with one."""
        for name, number in () if power else numbers:
            if (scale := value / (one - number)).sign:
                return sp.Mul(1 - name, write(scale))
        return write(value)

    closed: dict[sp.Symbol, sp.Expr] = {}
    stepwise: dict[sp.Symbol, sp.Expr] = {}
    for v, value in branch.values.items():
        if v not in branch.equations.states:
            continue
        best, step = min(forms(value), key=size), write(branch.steps[v])
        plain = step.free_symbols.isdisjoint(branch.equations.sums)
        if plain and size(best) > max(READABLE if branch.root_free(value) else 0, size(step)):
            stepwise[ring.symbols[v]] = step
        else:
            closed[ring.symbols[v]] = best
    state = {x: closed[x] for x in branch.face if x in closed} | stepwise
    roots = tuple(
        Root(
            ring.symbols[v],
            tuple(coefficient(Ratio.of(c * side), k) for k, c in enumerate(coefficients(poly, v)))[::-1],
            branch.most <= 1,
        )
        for v, poly in branch.roots.items()
        for side in [branch.signs[v][-1] or 1]
    )
    exists = tuple(_condition(branch, poly, numbers) for poly in conditions)
    shown = [
        *state.values(),
        *exists,
        *(r.symbol for r in roots),
        *(c for r in roots for c in r.coefficients),
    ]
    used = set(symbols_in(shown))
    named = {x: total for x, total in branch.equations.sums.items() if x in used}
    for name, number in numbers:
        base, power = name.as_base_exp()
        if base in used:
            named[base] = write(number) ** (1 / power)
    return Written(state, roots, exists, branch.shorthand.used([*shown, *named.values()]) | named)


def _numbers(branch: Branch, thresholds: Sequence[Threshold]) -> Iterator[tuple[sp.Expr, Ratio]]:
    """Each threshold, or its square where that is the rational one."""
    allowed = set(branch.ring.symbols) - set(branch.model.states)
    seen = set()
    for threshold in thresholds:
        if (
            threshold.formula is None
            or not threshold.formula.free_symbols <= allowed
            or threshold.name in seen
        ):
            continue
        base, exponent = threshold.formula.as_base_exp()
        power = exponent.q if exponent.is_Rational and exponent.p == 1 else 1
        formula = base if power > 1 else threshold.formula
        if formula.is_rational_function() and formula.free_symbols and size(formula) < MOST_NAMED:
            seen.add(threshold.name)
            yield threshold.name**power, branch.ring.ratio(formula)


def _condition(branch: Branch, poly: Poly, numbers: list[tuple[sp.Expr, Ratio]]) -> sp.Rel:
    one = (sp.S.One, branch.ring.ratio(sp.S.One))
    for (left, a), (right, b) in ((n, other) for k, n in enumerate(numbers) for other in (one, *numbers[:k])):
        if not (a - b).num.is_zero() and (side := _side(branch, Ratio.of(poly) / (a - b))):
            return (sp.Gt if side > 0 else sp.Lt)(
                left.as_base_exp()[0] if right == 1 else left, right, evaluate=False
            )
    return inequality(branch.shorthand.write(Ratio.of(poly)))


def _side(branch: Branch, ratio: Ratio) -> int | None:
    """Its sign, which may rest on a fraction's being below 1."""
    if ratio.sign or not branch.model.fractions:
        return ratio.sign
    formula = branch.shorthand.spelled_out(branch.shorthand.write(ratio))
    return next((side for side in (1, -1) if evidently_positive(side * formula, branch.model)), None)


def inequality(formula: sp.Expr) -> sp.Rel:
    """That the formula is positive, with its negative terms on the right."""
    below = sp.Add(*filter(is_negative, formula.args)) if formula.is_Add else 0
    return sp.Gt(formula - below, -below, evaluate=False)
