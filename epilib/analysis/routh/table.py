"""The Routh table as a textbook writes it, with root counts that do not rely on it."""

from __future__ import annotations

import random
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, pairwise, zip_longest
from typing import Any

import sympy as sp

from epilib.analysis.algebra.hurwitz import hurwitz_matrices
from epilib.analysis.algebra.matrices import determinant
from epilib.analysis.algebra.polynomials import (
    Poly,
    Ratio,
    coefficients,
    common_denominator,
    factor,
    fresh,
    signed_product,
    symbols_in,
)
from epilib.analysis.algebra.radicals import Element, Field
from epilib.analysis.algebra.root_counts import RootCounts, count_in_field, count_roots
from epilib.analysis.deadline import TIMEOUT, time_limit
from epilib.analysis.inequalities.decide import exact_sign
from epilib.analysis.routh.reading import read_polynomial
from epilib.analysis.structure.jacobian import Characteristic
from epilib.errors import ModelError
from epilib.shown import Shown

# Coefficients with more symbols and numbers than this in all get letters in the table.
_LONGEST_PLAIN = 24


@dataclass(frozen=True)
class Step:
    """What was done at a row that starts with zero.

    Either epsilon took the place of that zero, or the whole row was zero and now holds the derivative of the
    `auxiliary` polynomial.
    """

    power: int
    auxiliary: sp.Expr | None = None


@dataclass(frozen=True)
class RouthTable(Shown):
    """The table of a polynomial, from its highest power down. The row of s^k has k // 2 + 1 entries.

    The roots are counted exactly, with multiplicity. In symbols the counts are None.
    """

    variable: sp.Symbol
    coefficients: tuple[sp.Expr, ...]
    #: The rows and the conditions as they are best shown: in the `letters` that stand for long coefficients.
    short_rows: tuple[tuple[sp.Expr, ...], ...]
    short_conditions: tuple[sp.Basic, ...]
    steps: tuple[Step, ...]
    #: The small positive number of the steps.
    epsilon: sp.Symbol
    #: The first column's signs as epsilon tends to 0, each None where it depends on a symbol.
    signs: tuple[int | None, ...]
    letters: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    #: The number of roots with a positive real part.
    right: int | None = None
    #: The number on the imaginary axis.
    axis: int | None = None
    #: The number with a negative real part.
    left: int | None = None

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    @property
    def polynomial(self) -> sp.Expr:
        return sp.Add(*(c * self.variable**k for k, c in enumerate(reversed(self.coefficients))))

    @cached_property
    def rows(self) -> tuple[tuple[sp.Expr, ...], ...]:
        """The table's rows, from the highest power."""
        return tuple(tuple(entry.xreplace(self.letters) for entry in row) for row in self.short_rows)

    @cached_property
    def conditions(self) -> tuple[sp.Basic, ...]:
        """Together, that all roots are on the left. A leading coefficient in symbols is to be positive."""
        return tuple(
            sp.Gt(c.lhs.xreplace(self.letters), 0, evaluate=False) if c.is_Relational else c
            for c in self.short_conditions
        )

    @property
    def first_column(self) -> tuple[sp.Expr, ...]:
        """Each row's first entry."""
        return tuple(row[0] for row in self.rows)

    @property
    def sign_changes(self) -> int | None:
        """The textbook's count of roots on the right. After an epsilon step it can differ from `right`."""
        return None if None in self.signs else sum(a != b for a, b in pairwise(self.signs))

    def entry(self, power: int, column: int = 1) -> sp.Expr:
        """The entry in the row of this power. Columns count from 1, and are 0 past the end of a row."""
        if not (0 <= power <= self.degree and column >= 1):
            raise ModelError(
                f"there is no entry at power {power}, column {column}: the powers go from {self.degree} "
                "down to 0, and the columns count from 1"
            )
        row = self.rows[self.degree - power]
        return row[column - 1] if column <= len(row) else sp.S.Zero


def routh(
    polynomial: str | sp.Expr | sp.Poly | Characteristic | Iterable[Any],
    variable: str | sp.Symbol | None = None,
    *,
    timeout: float | None = TIMEOUT,
) -> RouthTable:
    """The Routh table of a polynomial.

    Give it as text, a SymPy formula, the result of `characteristic`, or its coefficients from the highest
    power.

    >>> import epilib
    >>> epilib.routh("s^3 + 2*s^2 + s + K").conditions
    (2 - K > 0, K > 0)
    >>> table = epilib.routh([1, 0, 2, 1])
    >>> table.right, table.axis, table.left
    (2, 0, 1)
    """
    with time_limit(timeout):
        x, found = read_polynomial(polynomial, variable)
        short, letters = _lettered(found, x)
        table = _table(x, short, found)
        if letters:
            table = replace(table, letters=letters) if _regular(table, letters) else _table(x, found, found)
        counts = None if symbols_in(found) else _count(found)
    return table if counts is None else replace(table, right=counts.right, axis=counts.axis, left=counts.left)


def hurwitz_determinants(coefficients: Sequence[Any]) -> list[sp.Expr]:
    """The leading minors of the Hurwitz matrix, from order 1 up, for coefficients from the highest power.

    With a positive leading coefficient, all roots are on the left exactly when all of them are positive.
    """
    x, found = read_polynomial(coefficients, None)
    short, letters = _lettered(found, x)
    numbers = Field(short)
    with time_limit(TIMEOUT):
        polys, scale = common_denominator([numbers(c).ratio for c in short])
        # Zeros at the end make the matrix larger and leave these minors as they are.
        *_, (_, rows) = hurwitz_matrices([*polys, scale * 0, scale * 0])
        minors = [
            Ratio.of(determinant([row[:k] for row in rows[:k]]), scale**k) for k in range(1, len(polys))
        ]
        return [numbers.element(minor).formula.xreplace(letters) for minor in minors]


def _lettered(found: list[sp.Expr], x: sp.Symbol) -> tuple[list[sp.Expr], dict[sp.Symbol, sp.Expr]]:
    """With a_k for the coefficient of x^(n - k) when they are too long to multiply out, and those letters."""
    compound = [c for c in found if c.args and c.free_symbols]
    if (
        len(found) < 4
        or sum(not p.args for c in compound for p in sp.preorder_traversal(c)) <= _LONGEST_PLAIN
    ):
        return found, {}
    names = list(islice(fresh("acq", [x, *symbols_in(found)]), len(found)))
    names.insert(0, sp.Symbol(names[0].name[:-1] + "0"))
    letters = {names[found.index(c)]: c for c in compound}
    return [names[found.index(c)] if c in compound else c for c in found], letters


def _regular(table: RouthTable, letters: Mapping[sp.Symbol, sp.Expr]) -> bool:
    """Whether no pivot is a zero that the letters hide. One point at which none is zero proves that."""
    draw = random.Random(0).randint
    point = {x: sp.Integer(draw(2, 1000)) for x in symbols_in(table.coefficients)} | {table.epsilon: sp.S.One}
    point |= {a: c.xreplace(point) for a, c in letters.items()}
    return not table.steps and all(exact_sign(abs(row[0].xreplace(point))) for row in table.short_rows)


def _table(x: sp.Symbol, short: list[sp.Expr], found: list[sp.Expr]) -> RouthTable:
    taken = {symbol.name for symbol in symbols_in([x, *found])}
    epsilon = sp.Symbol("epsilon") if "epsilon" not in taken else sp.Dummy("varepsilon")
    numbers = Field([*short, epsilon])
    degree, entries = len(short) - 1, list(map(numbers, short))
    rows, steps = [entries[::2]], []
    for power in reversed(range(degree)):
        above = rows[-1]
        if len(rows) == 1:
            row = entries[1::2]
        else:
            ratio = rows[-2][0] / above[0]
            row = [a - ratio * b if b else a for a, b in zip_longest(rows[-2][1:], above[1:])]
        if not any(row):
            powers = range(power + 1, -1, -2)
            steps.append(Step(power, sp.Add(*(c.formula * x**k for c, k in zip(above, powers, strict=True)))))
            row = [c * k for c, k in zip(above, powers, strict=True) if k]
        elif not row[0]:
            steps.append(Step(power))
            row = [numbers(epsilon), *row[1:]]
        rows.append(row)
    shown = [[entry.formula for entry in row] for row in rows[2:]]
    # The first two rows keep the form that they were given in.
    second = [entry.formula for entry in rows[1]] if steps and steps[0].power == degree - 1 else short[1::2]
    column = [row[0] for row in rows]
    return RouthTable(
        x,
        tuple(found),
        tuple(map(tuple, [short[::2], second, *shown])),
        (sp.false,) if steps else _conditions(column),
        tuple(steps),
        epsilon,
        tuple(_limit_sign(entry, numbers.names.index(epsilon)) for entry in column),
    )


def _limit_sign(entry: Element, epsilon: int) -> int | None:
    """The sign as epsilon tends to 0 from above, which the lowest powers of epsilon decide."""
    num, den = (
        next(filter(None, coefficients(poly, epsilon))) for poly in (entry.ratio.num, entry.ratio.den)
    )
    used = zip(entry.field.names, num.degrees(), den.degrees(), strict=True)
    if any(name.free_symbols for name, above, below in used if above or below):
        return None
    return exact_sign(Element(entry.field, Ratio.of(num, den)).formula) or None


def _conditions(column: list[Element]) -> tuple[sp.Basic, ...]:
    """That each pivot is positive, without the factors whose sign the pivots above it have settled."""
    numbers = column[0].field
    lead = column[0].formula
    side = -1 if lead.is_number and exact_sign(lead) == -1 else 1
    settled: list[tuple[Poly, int]] = []
    conditions = []
    for entry in column:
        (above, top), (below, bottom) = factor(entry.ratio.num), factor(entry.ratio.den)
        sign, open_factors = side if above * below > 0 else -side, []
        for poly, k in [*top, *((poly, -k) for poly, k in bottom)]:
            known = next((s for p, s in settled if p == poly), None)
            formula = numbers.ring.expanded(poly, numbers.names)
            if known := known or (formula.is_number and exact_sign(formula)):
                sign *= known ** abs(k)
            else:
                open_factors.append((poly, formula, k))
        if not open_factors and sign < 0:
            return (sp.false,)
        if len(open_factors) == 1 and open_factors[0][2] % 2:
            settled.append((open_factors[0][0], sign))
        if open_factors:
            product = signed_product(sp.Integer(sign), [(formula, k) for _, formula, k in open_factors])
            conditions.append(sp.Gt(product, 0, evaluate=False))
    return tuple(dict.fromkeys(conditions))


def _count(found: list[sp.Expr]) -> RootCounts | None:
    """None if some number is zero in a way that cannot be seen, as sin(1)^2 + cos(1)^2 - 1 is."""
    if all(c.is_Rational for c in found):
        return count_roots(found)

    def sign(number: Element) -> int:
        if not (side := exact_sign(number.formula)):
            raise ZeroDivisionError
        return side

    try:
        return count_in_field(list(map(Field(found), found)), sign)
    except ZeroDivisionError:
        return None
