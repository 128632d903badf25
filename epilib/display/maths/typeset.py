"""SymPy formulas set as a person writes them: positive terms first, constants before states."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from epilib.analysis.formulas.gathering import has_fractions
from epilib.display.maths import boxes
from epilib.display.maths.boxes import (
    COMMA,
    MINUS,
    PLUS,
    QUAD,
    THIN,
    TIMES,
    Box,
    Fence,
    Glyph,
    Scripts,
    joined,
    row,
)
from epilib.display.maths.digits import float_text, rounded
from epilib.display.maths.symbols import LETTERS, name_box, unstarred

_RELATIONS = {"==": "=", "!=": "≠", "<": "<", "<=": "≤", ">": ">", ">=": "≥"}
_CONSTANTS = {
    sp.I: "i",
    sp.E: "e",
    sp.nan: "undefined",
    sp.zoo: "undefined",
    sp.true: "true",
    sp.false: "false",
}
_GREEK_ORDER = {name: k for k, name in enumerate(LETTERS)}
_GREEK_START = re.compile("|".join(sorted(LETTERS, key=len, reverse=True)))
#: The order of the factors in a product.
_NUMBER, _GREEK, _LOWER, _CONSTANT_SUM, _CAPITAL, _STATE, _STATE_SUM, _OTHER, _POLYNOMIAL = range(9)
_NEGATIVE = Glyph("mark", "−")
#: A longer sum shows its first terms and a count of the rest.
MOST_TERMS = 80
#: A larger whole number is rounded.
_LARGEST_IN_FULL = 10**40


@dataclass(frozen=True)
class Notation:
    """Maths that SymPy has no formula for, already typeset, and how a terminal spells it."""

    box: Box
    plain: str


def tex(source: str) -> Notation:
    """A notebook author's own LaTeX. Never for text from a model file."""
    return Notation(Glyph("tex", source), source)


class ByPowers(sp.Expr):
    """`ByPowers(x, *coefficients)` is a polynomial that is written by falling powers, whatever its signs."""

    is_commutative = True

    @staticmethod
    def of(poly: sp.Poly) -> sp.Expr:
        plain = poly.is_univariate and poly.gen.is_Symbol and not poly.is_zero
        return ByPowers(poly.gen, *poly.all_coeffs()) if plain else poly.as_expr()

    @property
    def terms(self) -> list[sp.Expr]:
        x, *higher, constant = self.args
        powers = [c * x ** (len(higher) - k) for k, c in enumerate(higher) if c != 0]
        rest = sorted(sp.Add.make_args(constant), key=lambda t: (_signed(t)[0], sp.default_sort_key(t)))
        return powers if constant == 0 else powers + rest


def typeset(formula: Any, states: Sequence[sp.Symbol] = ()) -> Box:
    """A formula, condition, matrix, number or tuple of them. `states` come last in a product, in order."""
    return _Typesetter(states).box(formula)


def relation(condition: sp.Rel) -> Glyph:
    return Glyph("relation", _RELATIONS[condition.rel_op])


class _Typesetter:
    def __init__(self, states: Sequence[sp.Symbol]) -> None:
        self.states = {x.name: k for k, x in enumerate(states)}
        self.initials = {name[0]: k for name, k in reversed(self.states.items())}
        # A long formula has the same sums and names many times.
        self.ordered, self.name_order = cache(self._ordered), cache(self._name_order)

    def box(self, x: Any) -> Box:
        if isinstance(x, Notation):
            return x.box
        if isinstance(x, tuple | list | sp.Tuple):
            return Fence("(", self.listed(x), ")")
        if isinstance(x, sp.MatrixBase):
            return Fence("(", boxes.Grid("matrix", tuple(tuple(map(self.box, r)) for r in x.tolist())), ")")
        if not isinstance(x, sp.Basic):
            return self.box(rounded(x) if isinstance(x, float | complex) else sp.sympify(x, strict=True))
        if isinstance(x, sp.Poly):
            return self.box(ByPowers.of(x))
        if isinstance(x, ByPowers):
            return self.polynomial(x)
        if isinstance(x, sp.Rel):
            return row(self.box(x.lhs), relation(x), self.box(x.rhs))
        if isinstance(x, sp.And | sp.Or):
            parts = [self.bracketed(c, isinstance(c, sp.And | sp.Or)) for c in sp.ordered(x.args)]
            return joined(parts, QUAD, Glyph("text", type(x).__name__.lower()), QUAD)
        if x.is_Add or x.is_Mul or x.is_Pow or x.is_Number and x is not sp.nan:
            return self.ordered(x)
        return self.atom(x)

    def _ordered(self, x: sp.Expr) -> Box:
        terms = list(map(_signed, _terms(x)))
        powers = any(_degree(f) > 1 for _, factors in terms for f in factors)
        return self.sum(sorted(terms, key=lambda term: self.term_order(term[0], term[1], powers)))

    def atom(self, x: sp.Basic) -> Box:
        if x.is_Symbol:
            return name_box(x.name)
        if x in _CONSTANTS or not x.args:
            return Glyph("letter", "π") if x is sp.pi else Glyph("word", _CONSTANTS.get(x, str(x)))
        if (
            isinstance(x, sp.Derivative)
            and x.derivative_count == 1
            and isinstance(x.expr, sp.Symbol | AppliedUndef)
        ):
            top, bottom = (row(Glyph("letter", "d"), self.box(y)) for y in (x.expr, x.variables[0]))
            return boxes.Fraction(top, bottom)
        if isinstance(x, sp.Abs):
            return Fence("|", self.box(x.args[0]), "|")
        if isinstance(x, sp.CRootOf):
            return self.box(rounded(complex(x)))
        if isinstance(x, sp.Piecewise) or not isinstance(x, sp.Function | sp.Max | sp.Min):
            # Sums, integrals and sets come only from a notebook's author.
            return Glyph("tex", sp.latex(x))
        name = type(x).__name__
        if isinstance(x, AppliedUndef):
            return row(name_box(name), self.box(x.args))
        arguments = tuple(sp.ordered(x.args)) if isinstance(x, sp.Max | sp.Min) else x.args
        return row(Glyph("word", {"re": "Re", "im": "Im"}.get(name, name.lower())), self.box(arguments))

    def listed(self, items: Sequence[Any]) -> Box:
        return joined([self.box(item) for item in items], COMMA)

    def bracketed(self, x: sp.Basic, needed: bool) -> Box:
        return Fence("(", self.box(x), ")") if needed else self.box(x)

    def polynomial(self, poly: ByPowers) -> Box:
        name = poly.args[0].name
        last = _Typesetter([sp.Symbol(x) for x in (*self.states, name)])
        last.initials[name[0]] = len(last.states)
        return last.sum(list(map(_signed, poly.terms)))

    def sum(self, terms: list[tuple[bool, list[sp.Expr]]]) -> Box:
        items: list[Box] = []
        hidden = len(terms) - MOST_TERMS // 4 if len(terms) > MOST_TERMS else 0
        for negative, factors in terms[: len(terms) - hidden]:
            if items:
                items.append(MINUS if negative else PLUS)
            elif negative:
                items.append(_NEGATIVE)
            items.append(self.product(factors, alone=not negative))
        if hidden:
            items += [PLUS, Glyph("mark", "⋯"), QUAD, Glyph("text", f"({hidden} more terms)")]
        return row(*items)

    def product(self, factors: list[sp.Expr], alone: bool) -> Box:
        top, bottom = [], []
        for factor in factors:
            base, power = factor.args if factor.is_Pow else (factor, sp.S.One)
            if factor.is_Rational:
                if factor.p != 1:
                    top.append((sp.Integer(factor.p), sp.S.One))
                if factor.q != 1:
                    bottom.append((sp.Integer(factor.q), sp.S.One))
            elif power.as_coeff_Mul()[0].is_negative:
                bottom.append((base, -power))
            else:
                top.append((base, power))
        if not bottom:
            return self.powers(top, alone)
        # A sum of fractions stands after the fraction, and not in small type above its line.
        beside = [(base, power) for base, power in top if has_fractions(base) and power.is_Integer]
        above = [pair for pair in top if pair not in beside]
        fraction = boxes.Fraction(self.powers(above, alone=True), self.powers(bottom, alone=True))
        return row(fraction, self.powers(beside, alone=False)) if beside else fraction

    def powers(self, powers: list[tuple[sp.Expr, sp.Expr]], alone: bool) -> Box:
        if alone and len(powers) == 1 and powers[0][0].is_Add and powers[0][1] == 1:
            return self.box(powers[0][0])
        items: list[Box] = []
        for base, power in sorted(powers, key=lambda pair: self.factor_order(*pair)):
            box = self.power(base, power)
            if items and isinstance(first := _first(box), Glyph) and first.kind == "number":
                items.append(TIMES)
            elif items and (_is_word(box) or _is_word(items[-1]) or isinstance(items[-1], boxes.Row)):
                items.append(THIN)
            items.append(box)
        return row(*items) if items else Glyph("number", "1")

    def power(self, base: sp.Expr, power: sp.Expr) -> Box:
        if power == sp.S.Half:
            return boxes.Root(self.box(base))
        plain = base.is_Number and base.is_extended_nonnegative and (base.is_Integer or power == 1)
        compound = (
            isinstance(base, ByPowers)
            and len(base.terms) > 1
            or base.is_Add
            or base.is_Mul
            or base.is_Pow
            or base.is_Number
        )
        box = _number(base) if plain else self.bracketed(base, compound)
        if power == 1:
            return box
        above = self.box(power)
        if isinstance(above, boxes.Fraction) and power.is_Rational:
            above = row(above.top, Glyph("mark", "/"), above.bottom)
        if isinstance(box, Scripts) and box.above is None:
            return Scripts(box.base, box.below, above)
        return Scripts(box if isinstance(box, Glyph | Fence) else Fence("(", box, ")"), None, above)

    def _name_order(self, symbol: sp.Symbol) -> tuple[Any, ...]:
        """Greek, lower case, capitals, then the states."""
        name = symbol.name
        natural = [(int(d or 0), text) for d, text in re.findall(r"(\d*)(\D*)", name)]
        if (state := unstarred(name)) in self.states:
            return (_STATE, self.states[state], natural)
        if greek := _GREEK_START.match(name):
            return (_GREEK, _GREEK_ORDER[greek[0]], natural)
        # By the field's habit, incidence reads βSI even where the states are not known.
        return (_CAPITAL, name[0] != "S", natural) if name[:1].isupper() else (_LOWER, 0, natural)

    def factor_order(self, base: sp.Expr, power: sp.Expr) -> tuple[Any, ...]:
        """Numbers, constants, sums of constants, states, and then the rest."""
        if base.is_Symbol:
            rank, place, *rest = self.name_order(base)
            # Hosts and vectors are listed apart, yet both incidences read SI.
            return (rank, self.initials[base.name[0]] if rank == _STATE else place, place, *rest)
        if base.is_number:
            return (_NUMBER, not (base.is_Number and power == 1), base is sp.I, sp.default_sort_key(base))
        names = sorted(map(self.name_order, base.free_symbols))
        if isinstance(base, ByPowers):
            return (_POLYNOMIAL, len(base.args), len(base.terms), names, sp.default_sort_key(base))
        # Where the states are not known, any capital may be one.
        constant = names[-1][0] < (_STATE if self.states else _CAPITAL)
        rank = _CONSTANT_SUM if constant else _STATE_SUM
        return (rank if base.is_Add and power != sp.S.Half else _OTHER, names, sp.default_sort_key(base))

    def term_order(self, negative: bool, factors: list[sp.Expr], by_degree: bool) -> tuple[Any, ...]:
        """Gains before losses. Among them, by falling degree, or else constants first: Λ + ωR - βSI - μS."""
        names = sorted(self.name_order(x) for x in set().union(*(f.free_symbols for f in factors)))
        states = [name for name in names if name[0] == _STATE]
        # The imaginary part and a radical close a sum whatever their sign, as in -b + √D.
        last = any(f is sp.I or f.is_Pow and f.exp == sp.S.Half for f in factors)
        degree = sum(map(_degree, factors))
        if by_degree:
            order: tuple[Any, ...] = (-degree, -max(map(_degree, factors)))
        else:
            order = (factors != [1], not names, bool(states), -len(states), states, degree > 1, -degree)
        return (last, negative, order, names, [sp.default_sort_key(f) for f in factors])


def _degree(factor: sp.Expr) -> int:
    return 0 if factor.is_number else int(factor.exp) if factor.is_Pow and factor.exp.is_Integer else 1


def _terms(x: sp.Expr) -> list[sp.Expr]:
    return [t for term in x.args for t in _terms(term)] if x.is_Add else [x]


def _factors(x: sp.Expr) -> list[sp.Expr]:
    return [f for factor in x.args for f in _factors(factor)] if x.is_Mul else [x]


def _signed(term: sp.Expr) -> tuple[bool, list[sp.Expr]]:
    """Whether the term is written with a minus, and its factors without it: (-a - b)x is -(a + b)x."""
    negative, factors = False, []
    for factor in _factors(term):
        base, power = factor.args if factor.is_Pow else (factor, sp.S.One)
        if factor.is_Number and factor.is_extended_negative:
            negative, factor = not negative, -factor
        elif base.is_Add and power.is_Integer and all(t.as_coeff_Mul()[0].is_negative for t in base.args):
            negative, factor = negative != power.is_odd, (-base) ** power
        factors.append(factor)
    return negative, [f for f in factors if f is not sp.S.One] or [sp.S.One]


def _number(value: sp.Number) -> Box:
    if value is sp.oo:
        return Glyph("mark", "∞")
    if value.is_Integer and value < _LARGEST_IN_FULL:
        return Glyph("number", str(value))
    mantissa, _, exponent = (f"{sp.Float(value):.9e}" if value.is_Integer else float_text(value)).partition(
        "e"
    )
    if not exponent:
        return Glyph("number", mantissa)
    power = Scripts(Glyph("number", "10"), None, typeset(int(exponent)))
    return power if mantissa == "1" else row(Glyph("number", mantissa), TIMES, power)


def _first(box: Box) -> Box:
    if isinstance(box, boxes.Row | Scripts):
        return _first(box.items[0] if isinstance(box, boxes.Row) else box.base)
    return box


def _is_word(box: Box) -> bool:
    return isinstance(first := _first(box), Glyph) and first.kind == "word"
