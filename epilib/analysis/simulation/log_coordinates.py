"""The variables of a run: each state itself, or its logarithm once it has all but vanished.

Between two waves the infectives can fall to 1e-500, and the depth of that trough sets the time of the next
wave. No tolerance on the state itself can follow that, but its logarithm is smooth and cheap to follow.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Mapping

import numpy as np
import sympy as sp

from epilib.analysis.formulas.compiled import compile_scalar, derivatives

Rates = Mapping[sp.Symbol, sp.Expr]
# What a trial step that overflows is told, so that the solver rejects it. LSODA would accept a NaN.
_HUGE = 1e100


class Coordinates:
    """The equations as a solver calls them, with the `logged` states replaced by their logarithms."""

    def __init__(self, rates: Rates, time: sp.Symbol, logged: Collection[sp.Symbol] = ()) -> None:
        self.logged = np.array([x in logged for x in rates])
        formulas = [in_logarithms(f, x, logged) if logged else f for x, f in rates.items()]
        # A root of a state lets it reach 0 in finite time, and a trial step may then go just beyond.
        roots = {p for f in formulas for p in f.atoms(sp.Pow) if p.base in rates and not p.exp.is_Integer}
        guarded = {p: sp.Max(0, p.base, evaluate=False) ** p.exp for p in roots if p.base not in logged}
        formulas = [f.xreplace(guarded) for f in formulas]
        self._rates = compile_scalar(formulas, [time, *rates])
        self._slopes = compile_scalar(derivatives(formulas, list(rates)), [time, *rates])
        self._largest = np.where(self.logged, np.log(_HUGE), _HUGE)
        self.f = self._bounded if logged else self._plain

    def _plain(self, t: float, y: np.ndarray) -> list[float]:
        return self._rates(float(t), *y.tolist())

    def _bounded(self, t: float, y: np.ndarray) -> list[float]:
        rates = self._plain(t, y)
        if math.hypot(*rates) < _HUGE:
            return rates
        return np.nan_to_num(rates, nan=_HUGE).clip(-_HUGE, _HUGE).tolist()

    def jacobian(self, t: float, y: np.ndarray) -> np.ndarray:
        slopes = np.array(self._slopes(float(t), *y.tolist())).reshape(len(y), -1)
        # A slope only steers the corrector, so an infinite one, as of sqrt(I) at 0, can be left out.
        return np.where(np.isfinite(slopes), slopes, 0.0)

    def finite(self, y: np.ndarray) -> bool:
        return bool(((y > -_HUGE) & (y < self._largest)).all())

    def states(self, y: np.ndarray) -> np.ndarray:
        """The states for the solver's variables, which run along the first axis."""
        x = np.array(y)
        x[self.logged] = np.exp(x[self.logged])
        return x


def staying_zero(rates: Rates, states: Collection[sp.Symbol]) -> dict[sp.Symbol, sp.Expr]:
    """Zero for each of the states that stays at zero when all of them start there."""
    zero = dict.fromkeys(states, sp.S.Zero)
    while fed := [x for x in zero if rates[x].xreplace(zero) != 0]:
        zero = {x: sp.S.Zero for x in zero if x not in fed}
    return zero


def self_fed(rates: Rates, states: Collection[sp.Symbol]) -> set[sp.Symbol]:
    """The largest subset of the states whose equations are of at least first order in that subset."""

    def order(monomial: sp.Expr) -> sp.Expr:
        return sum(power for base, power in monomial.as_powers_dict().items() if base != 1)

    kept = set(states)
    while fed := {x for x in kept if any(order(monomial) < 1 for monomial in _by_monomial(rates[x], kept))}:
        kept -= fed
    return kept


def cancelling(rates: Rates) -> set[sp.Symbol]:
    """The states fed by a difference, such as N - S - R. Its rounding error does not shrink as they do."""

    def subtracts(x: sp.Symbol, small: set[sp.Symbol]) -> bool:
        source = sp.Add(*(term for term in sp.Add.make_args(rates[x]) if x not in sp.Mul.make_args(term)))
        source = _by_monomial(source, small).get(1, sp.S.Zero) if small else source
        sums = [part for part in source.atoms(sp.Add) if part.has(*rates)]
        return any(term.as_coeff_Mul()[0] < 0 for part in sums for term in part.args)

    # Most models have no such difference at all, which is quick to see.
    suspects = [x for x in rates if subtracts(x, set())]
    vanishing = self_fed(rates, rates) if suspects else set()
    return {x for x in suspects if subtracts(x, {x, *vanishing})}


def in_logarithms(rate: sp.Expr, state: sp.Symbol, logged: Collection[sp.Symbol]) -> sp.Expr:
    """The rate of change of the state's variable, where a logged state's symbol stands for its logarithm.

    Each product and ratio of tiny states becomes one exponential, which does not underflow.
    """
    exponentials = {x: sp.exp(x) for x in logged}

    def split(expression: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
        terms = []
        for monomial, coefficient in _by_monomial(expression, logged).items():
            exponent, factor = sp.S.Zero, coefficient.xreplace(exponentials)
            for base, power in monomial.as_powers_dict().items():
                if base in logged:
                    exponent += power * base
                elif base != 1:
                    parts = split(base)
                    largest = sp.Max(*(e for e, _ in parts), evaluate=False)
                    exponent += power * largest
                    factor *= sp.Add(*(c * sp.exp(e - largest) for e, c in parts)) ** power
            terms.append((exponent, factor))
        return terms

    return sp.Add(*(c * sp.exp(e - state if state in logged else e) for e, c in split(rate)))


def _by_monomial(rate: sp.Expr, small: Collection[sp.Symbol]) -> dict[sp.Expr, sp.Expr]:
    """The rate as a sum of coefficient * product of powers of small states, or of small sums of them."""
    base, power = rate.as_base_exp()
    if (
        base in small
        and power.is_Rational
        or (rate.is_Pow and base.is_Add and power.is_Rational and 1 not in _by_monomial(base, small))
    ):
        return {rate: sp.S.One}
    terms = [(sp.S.One, rate)]
    if rate.is_Add:
        terms = [term for part in rate.args for term in _by_monomial(part, small).items()]
    elif rate.is_Mul:
        terms = [(sp.S.One, sp.S.One)]
        for factor in rate.args:
            split = _by_monomial(factor, small).items()
            terms = [(m * n, a * b) for m, a in terms for n, b in split]
    grouped = defaultdict(list)
    for monomial, coefficient in terms:
        grouped[monomial].append(coefficient)
    return {monomial: total for monomial, parts in grouped.items() if (total := sp.Add(*parts)) != 0}
