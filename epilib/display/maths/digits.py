"""Numbers as a reader wants them: a few significant digits, and none of a solver's noise."""

from __future__ import annotations

import math
from decimal import Decimal

import sympy as sp

DIGITS = 4
#: Below this share of its scale, a computed number is rounding error.
NOISE = 1e-12
#: A number between these powers of ten is written with no exponent.
_LOWEST_PLAIN, _HIGHEST_PLAIN = -5, 7
#: A whole number below this is never rounded.
LARGEST_WHOLE = 10**_HIGHEST_PLAIN
_LARGEST_FLOAT, _FLOAT_BITS = sp.Integer(10) ** 300, 53
#: Halves, thirds and quarters read best as fractions.
_PLAINEST_DENOMINATOR = 4


def number_text(value: float, digits: int = DIGITS) -> str:
    """The number to so many significant digits, with an exponent only when it is very large or small.

    >>> [number_text(x) for x in (4.761904, 10792.67, 0.00012, 3.2e-7, -0.0)]
    ['4.762', '10790', '0.00012', '3.2e-7', '0']
    """
    if not math.isfinite(value):
        return str(float(value))
    # Rounded twice, so that a tie such as 0.12345 does not turn on the last bit.
    return _decimal_text(Decimal(f"{Decimal(f'{value:.{max(digits, 11)}e}'):.{digits - 1}e}"))


def _decimal_text(value: Decimal) -> str:
    if not value:
        return "0"
    value = value.normalize()
    if _LOWEST_PLAIN < value.adjusted() < _HIGHEST_PLAIN:
        return f"{value:f}"
    return f"{value:e}".replace("e+", "e")


def rounded(value: complex, digits: int = DIGITS, noise: float = 0.0) -> sp.Expr:
    """A number that displays with so many digits. A part below the noise becomes 0."""
    value = complex(value)
    floor = max(noise, NOISE * abs(value))
    real, imaginary = (
        sp.S.Zero if abs(part) < floor or part == 0 else _float(part, digits)
        for part in (value.real, value.imag)
    )
    return real + imaginary * sp.I if imaginary else real


def _float(value: float, digits: int) -> sp.Expr:
    # A Float of fewer than 15 digits tells `float_text` that it has been rounded already.
    return sp.Float(number_text(value, digits), 14) if math.isfinite(value) else sp.S(value)


def float_text(value: sp.Float) -> str:
    """A SymPy float as text: in full if `rounded` or `decimal` made it, else to the usual digits."""
    return number_text(float(value), 13 if value._prec < _FLOAT_BITS else DIGITS)


def decimal(value: sp.Rational) -> sp.Expr:
    """An exact number as it was most likely typed: 0.05 for 1/20, but 1/14 for 1/14."""
    if (
        value.is_Integer
        and abs(value) < LARGEST_WHOLE
        or not 1 / _LARGEST_FLOAT < abs(value) < _LARGEST_FLOAT
    ):
        return value
    text = number_text(float(value), 12)
    return _float(float(value), 12) if sp.Rational(text) == value else value


def exact(value: sp.Expr) -> sp.Expr:
    """A number that a reader is to check by hand: as a decimal only where that is exact and shorter."""
    if not value.is_Rational or value.q <= _PLAINEST_DENOMINATOR:
        return value
    written = decimal(value)
    return written if written.is_Float and len(float_text(written)) <= len(str(value)) + 1 else value
