"""How large an input may be, and arithmetic that stays within it. The manual lists the same figures."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import sympy as sp

FILE_BYTES = 500_000
#: Entries of a YAML file, with every alias written out.
ENTRIES = 50_000
#: Names, numbers and signs in the equations, or in any other one formula.
TOKENS = 60_000
STATES = 500
#: Different names in the equations, and entries under `parameters` and `initial`.
NAMES = 5_000
#: Brackets within brackets, and YAML lists and mappings within one another.
NESTING = 40
NAME_LENGTH = 60
#: Of a numerator or a denominator.
DIGITS = 300
#: Of one power, and of a whole formula with its definitions written out.
DEGREE = 300
ARGUMENTS = 20
#: Of one formula with its definitions written out: its parts, their depth, and its terms if multiplied out.
PARTS = 50_000
DEPTH = 100
TERMS = 10**12
#: Of all the equations together.
MODEL_PARTS = 2_000_000

_CONSTANT_DEPTH = 16
_LARGEST = 10**DIGITS
_NOT_FINITE = frozenset((sp.zoo, sp.nan, sp.oo, -sp.oo))
_TOO_LONG = f"a number here is too large or too small: the limit is {DIGITS} digits"


class Unfit(Exception):
    """A formula is past a limit or has no real value. Whoever catches this knows the place."""


class Size(NamedTuple):
    parts: int = 1
    depth: int = 1
    degree: int = 1
    terms: int = 1


def rounded(number: sp.Expr) -> sp.Rational:
    """A real constant to 15 digits."""
    if number.is_Integer and abs(number.p) < 10**15:
        return number
    value = number.evalf(15)
    if not (value.is_Float or value.is_Rational):
        raise Unfit("this has no real value")
    if value and not sp.Rational(1, _LARGEST) < abs(value) < _LARGEST:
        raise Unfit(_TOO_LONG)
    return sp.Rational(str(value))


def combine(operation: type[sp.Basic], parts: Iterable[sp.Expr]) -> sp.Expr:
    """`operation(*parts)`, refused beforehand where SymPy would work for minutes on a huge number."""
    args = tuple(parts)
    if operation is sp.Pow:
        result = _power(*args)
    elif operation in (sp.Add, sp.Mul):
        numbers = [arg.as_coeff_Mul()[0] for arg in args]
        growing = {n.q for n in numbers} if operation is sp.Add else [n.p * n.q for n in numbers]
        if sum(n.bit_length() - 1 for n in growing) > 20 * _LARGEST.bit_length():
            raise Unfit(_TOO_LONG)
        result = sp.Add(*args) if operation is sp.Add else _product(args)
    elif operation in (sp.Max, sp.Min):
        result = operation(*args, evaluate=all(arg.is_Rational for arg in args))
    else:
        if operation in (sp.exp, sp.sinh, sp.cosh):
            _check_exponential(args[0])
        result = operation(*args)
    if result in _NOT_FINITE:
        raise Unfit("this divides by zero" if operation is sp.Pow else "this has no finite value")
    if result.is_number and not result.is_Rational:
        # The time to evaluate a constant doubles with each level.
        if measure(result, {}).depth > _CONSTANT_DEPTH:
            raise Unfit(f"a constant here is nested too deeply: the limit is {_CONSTANT_DEPTH} levels")
        rounded(result)
    numbers = [term.as_coeff_Mul()[0] for term in sp.Add.make_args(result)]
    if any(max(abs(n.p), n.q) > _LARGEST for n in numbers):
        raise Unfit(_TOO_LONG)
    return result


def is_complement(formula: sp.Expr) -> bool:
    """Whether the formula has the shape 1 - p."""
    terms = formula.args if formula.is_Add else ()
    return sp.S.One in terms and all(term.as_coeff_Mul()[0] < 0 for term in terms if term is not sp.S.One)


def _product(factors: tuple[sp.Expr, ...]) -> sp.Expr:
    numbers, others = zip(*(factor.as_coeff_Mul() for factor in factors), strict=True)
    number, rest = sp.Mul(*numbers), sp.Mul(*others)
    if number is sp.S.One:
        return rest
    # SymPy would turn 2*(1 - p) into 2 - 2*p, and the fraction p would be lost.
    return (
        sp.Mul(number, rest, evaluate=False)
        if is_complement(rest) and number not in (0, 1)
        else number * rest
    )


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if base is sp.E:
        return combine(sp.exp, [exponent])
    constant = exponent.as_coeff_Add()[0] if exponent.free_symbols else rounded(exponent)
    if base != 10 and abs(constant) > DEGREE or abs(constant) > DIGITS + DEGREE:
        raise Unfit(f"an exponent here is too large: the limit is {DEGREE}")
    for factor in sp.Mul.make_args(base):
        inner = factor.as_base_exp()[1]
        if abs(inner.as_coeff_Mul()[0] * constant) > DEGREE and not factor.is_Rational:
            raise Unfit(f"an exponent here is too large: the limit is {DEGREE}")
    number, rest = base.as_coeff_Mul()
    if exponent.is_Rational and exponent.q > 12 and abs(number) not in (0, 1):
        # SymPy looks for an exact root by raising the prime factors to the exponent's numerator.
        scale = rounded(sp.Float(abs(number), 30) ** sp.Float(exponent, 30))
        return scale * (sp.sign(number) * rest) ** exponent
    return base**exponent


def _check_exponential(exponent: sp.Expr) -> None:
    for term in sp.Add.make_args(exponent):
        if term.is_number and abs(rounded(term)) > DIGITS * math.log(10):
            raise Unfit(_TOO_LONG)
        number = term.as_coeff_Mul()[0]
        # SymPy turns exp(c*log(x)) into x^c.
        if any(isinstance(f, sp.log) for f in sp.Mul.make_args(term)) and abs(number.p) > DEGREE:
            raise Unfit(f"an exponent here is too large: the limit is {DEGREE}")


def substitute(formula: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """`formula.xreplace(values)` within the limits."""
    if not formula.args:
        return values.get(formula, formula)
    args = tuple(substitute(arg, values) for arg in formula.args)
    return formula if args == formula.args else combine(formula.func, args)


def measure(formula: sp.Expr, known: dict[sp.Expr, Size]) -> Size:
    """The formula's size, refused when past a limit. `known` remembers shared parts, so this stays quick."""
    if formula in known:
        return known[formula]
    if not formula.args:
        return Size(degree=int(formula.is_Symbol))
    inner = [measure(arg, known) for arg in formula.args]
    degree, terms = max(size.degree for size in inner), 1
    if formula.is_Add:
        terms = sum(size.terms for size in inner)
    elif formula.is_Mul:
        degree, terms = sum(size.degree for size in inner), math.prod(size.terms for size in inner)
    elif formula.is_Pow and formula.exp.is_Rational:
        power = min(int(math.ceil(abs(formula.exp))), DEGREE + 1)
        degree, terms = degree * power, math.comb(inner[0].terms + power - 1, power)
    if terms > TERMS:
        # With few names most terms coincide, as in (s + 1)*(s + 2)*...
        terms = min(terms, math.comb(len(formula.free_symbols) + degree, degree))
    size = Size(1 + sum(s.parts for s in inner), 1 + max(s.depth for s in inner), degree, terms)
    for got, limit, what in zip(
        size, (PARTS, DEPTH, DEGREE, TERMS), ("size", "depth", "degree", "number of terms"), strict=True
    ):
        if got > limit:
            raise Unfit(f"written out, this formula is too large: its {what} is past the limit of {limit:,}")
    known[formula] = size
    return size
