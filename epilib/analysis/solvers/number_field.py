"""The positive points of a triangular set with rational coefficients, exactly, in a number field."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import flint

from epilib.analysis.algebra.polynomials import Poly, coefficients
from epilib.analysis.deadline import check_time
from epilib.analysis.solvers.elimination import Eliminator, Equations, Triangle
from epilib.errors import LimitReached

Element = Any  # flint.fmpq_poly, a polynomial in the field's generator
_X = flint.fmpq_poly([0, 1])
_BITS = (256, 1024, 4096, 16384, 65536)
#: The accuracy of the balls that stand for irrational coordinates.
PRECISION = 512


@dataclass(frozen=True)
class _Field:
    """The rationals with a root of an irreducible polynomial, and the coordinates found so far."""

    minimal: Element
    known: dict[int, Element]

    def value(self, poly: Poly) -> Element:
        check_time()
        variable = next((v for v, degree in enumerate(poly.degrees()) if degree > 0), None)
        if variable is None:
            return flint.fmpq_poly(poly.coeffs())
        total = flint.fmpq_poly()
        for coefficient in reversed(coefficients(poly, variable)):
            total = (total * self.known[variable] + self.value(coefficient)) % self.minimal
        return total


class _Tower(Exception):
    """A second root would have to be adjoined to a field that has one."""


def positive_points(equations: Equations, triangle: Triangle) -> list[list[Any]]:
    """The states of each positive point: rationals, or else balls that certainly hold them."""
    try:
        fields = list(_lift(triangle, _Field(_X, {})))
    except _Tower:
        fields = _with_primitive_element(equations, triangle)
    return [point for field in fields for point in _real_points(field, equations)]


def _lift(triangle: Triangle, field: _Field) -> Iterator[_Field]:
    if len(field.known) == len(triangle.chain):
        if not any(field.value(poly).is_zero() for poly in triangle.avoid):
            yield field
        return
    variable, poly = triangle.chain[-1 - len(field.known)]
    parts = [field.value(c) for c in coefficients(poly, variable)]
    if parts[-1].is_zero():
        return
    if len(parts) == 2:
        inverse = parts[1].xgcd(field.minimal)[1]
        value = -parts[0] * inverse % field.minimal
        yield from _lift(triangle, _Field(field.minimal, {**field.known, variable: value}))
    elif field.minimal.degree() > 1:
        raise _Tower
    else:
        for minimal, _ in flint.fmpq_poly([part[0] for part in parts]).factor()[1]:
            yield from _lift(triangle, _Field(minimal, {**field.known, variable: _X % minimal}))


def _with_primitive_element(equations: Equations, triangle: Triangle) -> list[_Field]:
    """Eliminate again towards a sum of the roots, which generates their field for almost any weights."""
    context, spare = equations.ring.context, equations.spare
    roots = [v for v, poly in triangle.chain if poly.degrees()[v] > 1]
    eliminator = Eliminator([*equations.unknowns, spare], [spare])
    for base in (2, 7):
        total = context.gen(spare) - sum(base**k * context.gen(v) for k, v in enumerate(roots))
        polys = [total, *(poly for _, poly in triangle.chain)]
        found = list(eliminator.triangles(polys, Triangle(avoid=triangle.avoid)))
        try:
            if all(len(t.chain) == len(polys) for t in found):
                return [field for t in found for field in _lift(t, _Field(_X, {}))]
        except _Tower:
            continue
    raise LimitReached("the equilibria need nested roots")


def _real_points(field: _Field, equations: Equations) -> list[list[Any]]:
    elements: Sequence[Element] = [field.known[v] for v in equations.states]
    if any(element.is_zero() for element in elements):
        return []
    if all(element.degree() == 0 for element in elements):
        return [[e[0] for e in elements]] if all(e[0] > 0 for e in elements) else []
    for bits in _BITS:
        check_time()
        with flint.ctx.workprec(bits + PRECISION):
            roots = [root.real for root, _ in field.minimal.numer().complex_roots() if root.imag == 0]
            points = [[flint.arb_poly(e.coeffs())(root) for e in elements] for root in roots]
            if all(x.rel_accuracy_bits() >= PRECISION for point in points for x in point):
                return [point for point in points if all(x > 0 for x in point)]
    raise LimitReached("the roots could not be separated")
