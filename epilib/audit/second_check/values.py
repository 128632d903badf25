"""Formulas at one point, in exact rationals where possible, and otherwise in balls that hold the truth."""

from __future__ import annotations

import random
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any, TypeAlias

import sympy as sp
from flint import acb, arb, arb_mat, fmpq

Number: TypeAlias = Any  # fmpq, arb or acb
#: True or False where that is certain, and otherwise None.
Truth: TypeAlias = bool | None
#: A formula, and the signs that it may have.
Condition: TypeAlias = tuple[sp.Expr, tuple[int, ...]]

#: Bits in the arithmetic of balls.
PRECISION = 700
#: The relative step of a difference quotient at a point that is known exactly.
EXACT_STEP = 2.0**-300
#: The error of a difference quotient is taken as this many times its change when the step is doubled.
_CAUTION = 10_000
#: A seeded value has this many digits, so that no two are equal by chance.
_DIGITS = 5
#: The relative error of a state that the first check found in floats.
_FLOAT_ERROR = 1e-9
_SIGNS = {">": (1,), ">=": (1, 0), "<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (1, -1)}
_FUNCTIONS = ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan")


class NoValue(Exception):
    """A formula certainly divides by zero, or is certainly not real."""


class Unsure(Exception):
    """A number is too poorly known to go on with."""


def condition_of(relation: sp.Basic) -> Condition:
    if relation is sp.true or relation is sp.false:
        return sp.S.One, ((1,) if relation else (0,))
    return sp.Add(relation.lhs, -relation.rhs, evaluate=False), _SIGNS[relation.rel_op]


def denial(condition: Condition) -> Condition:
    formula, signs = condition
    return formula, tuple(sign for sign in (1, -1, 0) if sign not in signs)


def short(value: float) -> fmpq:
    """A rational of a few digits near the value."""
    return fmpq(*Decimal(f"{value:.{_DIGITS}g}").as_integer_ratio())


def possible_signs(number: Number) -> set[int]:
    if isinstance(number, fmpq):
        return {(number > 0) - (number < 0)}
    ruled_out = {1: number <= 0, -1: number >= 0, 0: not number.contains(0)}
    return {sign for sign, impossible in ruled_out.items() if not impossible}


def has_sign(number: Number, signs: Collection[int]) -> Truth:
    possible = possible_signs(number)
    if possible.isdisjoint(signs):
        return False
    return True if possible.issubset(signs) else None


def every(truths: Iterable[Truth]) -> Truth:
    result: Truth = True
    for truth in truths:
        if truth is False:
            return False
        if truth is None:
            result = None
    return result


def negated(truth: Truth) -> Truth:
    return None if truth is None else not truth


def some(truths: Iterable[Truth]) -> Truth:
    return negated(every(map(negated, truths)))


@dataclass(eq=False)
class Point:
    """Values for all names. A name takes its value from the first of these fields that has one."""

    values: Mapping[sp.Symbol, Number] = field(default_factory=dict)
    #: Names that stand for formulas in the others.
    pins: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    parent: Point | None = None
    #: Any other name gets a seeded value, which is positive unless the name is `free`.
    seed: int = 0
    free: Collection[sp.Symbol] = ()
    #: The relative step of difference quotients: about the square root of the error in the values.
    step: float = EXACT_STEP
    #: Whether the root of a negative number has its complex value, or none.
    complex: bool = False
    _known: dict[Any, Any] = field(default_factory=dict, init=False)

    def moved(self, values: Mapping[sp.Symbol, Number]) -> Point:
        return Point(values, parent=self, step=self.step)

    def in_the_plane(self) -> Point:
        return replace(self, complex=True)

    def names(self) -> list[sp.Symbol]:
        """Those that have been evaluated here."""
        return [name for name in self._known if isinstance(name, sp.Symbol)]

    def remembered(self, key: Any, compute: Callable[[], Any]) -> Any:
        if key not in self._known:
            self._known[key] = compute()
        return self._known[key]

    def value(self, formula: sp.Expr) -> Number:
        number = self._known.get(formula)
        if number is None:
            number = self._known[formula] = self._value(formula)
        return number

    def _value(self, formula: sp.Expr) -> Number:
        if formula.is_Symbol:
            return self._name(formula)
        if formula.is_Rational:
            return fmpq(formula.p, formula.q)
        if not formula.args:
            return _constant(formula)
        first, *others = map(self.value, formula.args)
        if formula.is_Add:
            return sum(others, first)
        if formula.is_Mul:
            for other in others:
                first = first * other
            return first
        if formula.is_Pow:
            return _finite(self._power(first, others[0]))
        return _finite(_function(formula, first, others))

    def _name(self, name: sp.Symbol) -> Number:
        if name in self.values:
            return self.values[name]
        if name in self.pins:
            return self.value(self.pins[name])
        if self.parent is not None:
            return self.parent.value(name)
        draw = random.Random(f"{self.seed} {name.name}")
        side = draw.choice((1, -1)) if name in self.free and self.seed else 1
        return side * short(draw.lognormvariate(0, 1))

    def _power(self, base: Number, exponent: Number) -> Number:
        whole = isinstance(exponent, fmpq) and exponent.q == 1
        if not isinstance(base, acb) and base == 0:
            if exponent > 0:
                return fmpq(0)
            raise NoValue if exponent < 0 else Unsure
        if whole:
            return base ** int(exponent.p)
        if self.complex:
            return acb(base) ** acb(exponent)
        if base < 0:
            raise NoValue if isinstance(exponent, fmpq) else Unsure
        return arb(base) ** arb(exponent)

    def meets(self, condition: Condition) -> Truth:
        """A condition that has no real value is not met."""
        formula, signs = condition
        try:
            return has_sign(self.value(formula), signs)
        except NoValue:
            return False
        except Unsure:
            return None

    def equal(self, first: Number, second: Number) -> Truth:
        """False if they certainly differ, and True if they agree to the last of many digits."""
        gap = first - second
        if isinstance(gap, fmpq):
            return bool(gap == 0)
        if not gap.contains(0):
            return False
        return True if abs(gap) <= (1 + abs(first) + abs(second)) * arb(self.step**0.5) else None

    def slopes(self, formulas: tuple[sp.Expr, ...], names: Sequence[sp.Symbol]) -> arb_mat:
        """A row for each formula and a column for each name, by difference quotients."""
        columns = [self.remembered((formulas, x), partial(self._quotients, formulas, x)) for x in names]
        return arb_mat(columns).transpose()

    def _quotients(self, formulas: Sequence[sp.Expr], name: sp.Symbol) -> list[arb]:
        """From 0, both steps go up. Elsewhere they go both ways, so that a kink shows as a wide error."""
        start = arb(self.value(name))
        if start == 0:
            steps = [arb(self.step), arb(2 * self.step)]
        else:
            steps = [start.mid() * self.step, start.mid() * (-2 * self.step)]
        near = [self.moved({name: start + step}) for step in steps]
        column = []
        for formula in formulas:
            if name not in names_of(formula):
                column.append(arb(0))
                continue
            here = self.value(formula)
            first, second = ((p.value(formula) - here) / step for p, step in zip(near, steps, strict=True))
            column.append(arb(first, _CAUTION * abs(first.mid() - second.mid()).upper()))
        return column


@lru_cache(maxsize=8_192)
def names_of(formula: sp.Basic) -> frozenset[sp.Symbol]:
    """Its `free_symbols`, which SymPy works out anew each time."""
    return frozenset([formula]) if formula.is_Symbol else frozenset().union(*map(names_of, formula.args))


def _constant(formula: sp.Expr) -> Number:
    if formula.is_Float:
        return arb(float(formula)) * arb(1, _FLOAT_ERROR)
    if formula is sp.E:
        return arb.const_e()
    if formula is sp.pi:
        return arb.pi()
    raise NoValue if formula in (sp.nan, sp.zoo) else Unsure


def _function(formula: sp.Expr, first: Number, others: list[Number]) -> Number:
    if isinstance(formula, sp.Abs):
        return abs(first)
    if isinstance(first, acb) or any(isinstance(other, acb) for other in others):
        raise Unsure
    if isinstance(formula, sp.Max | sp.Min):
        side = 1 if isinstance(formula, sp.Max) else -1
        for other in others:
            if side * (other - first) >= 0:
                first = other
            elif not side * (other - first) < 0:
                first = arb(first).union(arb(other))
        return first
    name = type(formula).__name__
    if name not in _FUNCTIONS:
        raise Unsure
    if name == "log" and first <= 0:
        raise NoValue
    return getattr(arb(first), name)()


def _finite(number: Number) -> Number:
    if not isinstance(number, fmpq) and not number.is_finite():
        raise Unsure
    return number
