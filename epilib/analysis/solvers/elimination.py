"""The positive solutions of polynomial equations, as triangular sets.

Factors of one sign are dropped, whatever is linear is substituted, and the rest is reduced by
pseudo-division. Each pivot that may vanish opens a second case in which it does, so nothing is lost.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from epilib.analysis.algebra.polynomials import (
    Poly,
    Ratio,
    Ring,
    coefficients,
    factor,
    fresh,
    product,
    sign,
    substitute,
    symbols_in,
)
from epilib.analysis.deadline import check_time
from epilib.analysis.formulas.terms import evidently_positive
from epilib.errors import LimitReached

#: Past this a formula is of no use to a reader, and the next step may take minutes.
MOST_TERMS = 4_000


@dataclass(frozen=True)
class Triangle:
    """Each polynomial of `chain` fixes its variable, given the later ones, where no `avoid` vanishes.

    With a `constraint` the elimination stopped early, at a case that needs that function of the
    parameters to be zero.
    """

    chain: tuple[tuple[int, Poly], ...] = ()
    avoid: tuple[Poly, ...] = ()
    constraint: Poly | None = None


class Equations:
    """Equations in positive unknowns, in which each sum of unknowns inside a product has a name."""

    def __init__(
        self,
        equations: Sequence[sp.Expr],
        states: Sequence[sp.Symbol],
        taken: Sequence[sp.Symbol],
        name_sums: bool = True,
    ) -> None:
        names = iter(fresh("WZ", taken))
        self.sums: dict[sp.Symbol, sp.Expr] = {}
        unknowns = list(states)
        named: dict[sp.Expr, sp.Symbol] = {}

        def name(part: sp.Expr, inside: bool) -> sp.Expr:
            if not part.args:
                return part
            part = part.func(*(name(a, not part.is_Add) for a in part.args))
            if not (name_sums and inside and part.is_Add and evidently_positive(part)):
                return part
            if sum(not t.free_symbols.isdisjoint(unknowns) for t in part.args) < 2:
                return part
            if part not in named:
                named[part] = symbol = next(names)
                self.sums[symbol] = part.xreplace(self.sums)
                unknowns.append(symbol)
            return named[part]

        plain = [name(f, False) for f in equations] + [symbol - part for part, symbol in named.items()]
        spare = next(names)
        self.ring = Ring([*unknowns, spare, *symbols_in(plain)])
        self.states = range(len(states))
        self.unknowns = range(len(unknowns))
        #: A variable that the equations do not use.
        self.spare = len(unknowns)
        self.polys = [self.ring.ratio(f).num for f in plain]


@dataclass(frozen=True)
class Eliminator:
    unknowns: Sequence[int]
    #: Unknowns to solve for only when no other will do, the last of them last of all.
    late: Sequence[int] = ()
    sign_of: Callable[[Poly], int | None] = sign
    most_terms: int = MOST_TERMS

    def triangles(
        self,
        equations: Sequence[Poly],
        done: Triangle | None = None,
        nonzero: Sequence[Poly] = (),
        focus: int = -1,
    ) -> Iterator[Triangle]:
        check_time()
        done = done or Triangle()
        simple: list[Poly] = []
        for k, equation in enumerate(equations):
            if equation.is_zero():
                continue
            factors = self._mixed(equation, nonzero)
            if len(factors) != 1 or not self._unknowns(factors[0]):
                for j, f in enumerate(factors):
                    others = [g for g in factors[:j] if self._unknowns(g)]
                    if self._unknowns(f):
                        case = replace(done, avoid=(*done.avoid, *others))
                        yield from self.triangles(
                            [*simple, f, *equations[k + 1 :]], case, [*nonzero, *others], focus
                        )
                    else:
                        yield replace(done, constraint=f)
                return
            if factors[0] not in simple:
                simple.append(factors[0])
        if simple:
            yield from self._eliminate(simple, done, nonzero, focus)
        else:
            yield done

    def _unknowns(self, poly: Poly) -> list[int]:
        degrees = poly.degrees()
        return [v for v in self.unknowns if degrees[v] > 0]

    def _mixed(self, poly: Poly, nonzero: Sequence[Poly]) -> list[Poly]:
        """The factors that may vanish."""
        if sign(poly):
            return []
        for known in nonzero:
            while not (division := divmod(poly, known))[1]:
                poly = division[0]
        if len(poly) > self.most_terms:
            raise LimitReached("the formulas grew too large")
        return sorted((f for f, _ in factor(poly)[1] if not self.sign_of(f)), key=len)

    def _pivot(self, equations: list[Poly], focus: int) -> tuple[Poly, int]:
        """Linear steps first. A division begun in `focus` is carried through, or it may cycle."""
        degrees = [f.degrees() for f in equations]

        def cost(choice: tuple[int, int]) -> tuple[int, ...]:
            k, v = choice
            poly, degree = equations[k], int(degrees[k][v])
            lead = coefficients(poly, v)[-1]
            others = [u for u in self._unknowns(poly) if u != v]
            held = bool(others) and v in self.late
            reach = sum(int(d[v]) * len(f) for f, d in zip(equations, degrees, strict=True) if f is not poly)
            growth = max((int(sum(m[u] for u in others)) for m in poly.monoms()), default=0)
            last = bool(self.late) and v == self.late[-1] and any(self._unknowns(f) != [v] for f in equations)
            return (
                last and (degree > 1 or bool(others)),
                degree > 1,
                degree > 1 and v != focus,
                degree > 1 and bool(reach),
                degree,
                bool(others),
                held,
                not self.sign_of(lead),
                growth if reach else 0,
                reach * len(poly),
                -v,
            )

        k, v = min(((k, v) for k, f in enumerate(equations) for v in self._unknowns(f)), key=cost)
        return equations[k], v

    def _eliminate(
        self, equations: list[Poly], done: Triangle, nonzero: Sequence[Poly], focus: int
    ) -> Iterator[Triangle]:
        pivot, v = self._pivot(equations, focus)
        rest = [f for f in equations if f is not pivot]
        parts = coefficients(pivot, v)
        doubts = self._mixed(parts[-1], nonzero)
        if doubts:
            tail = pivot - parts[-1] * pivot.context().gen(v) ** (len(parts) - 1)
            yield from self.triangles([parts[-1], tail, *rest], done, nonzero, focus)
        done = replace(done, avoid=(*done.avoid, *doubts))
        nonzero = [*nonzero, *doubts]
        if len(parts) == 2:
            value = Ratio.of(-parts[0], parts[1])
            rest = [substitute(f, v, value) for f in rest]
            images = [substitute(f, v, value) for f in (*nonzero, pivot.context().gen(v))]
            if any(f.is_zero() for f in images):
                return
            nonzero = [f for image in images for f in self._mixed(image, ())]
        elif any(f.degrees()[v] > 0 for f in rest):
            yield from self.triangles([pivot, *(_remainder(f, pivot, v) for f in rest)], done, nonzero, v)
            return
        yield from self.triangles(rest, replace(done, chain=(*done.chain, (v, pivot))), nonzero)


def _remainder(poly: Poly, divisor: Poly, variable: int) -> Poly:
    """The pseudo-remainder in one variable."""
    lead, degree = coefficients(divisor, variable)[-1], divisor.degrees()[variable]
    while (excess := poly.degrees()[variable] - degree) >= 0:
        check_time()
        top = coefficients(poly, variable)[-1]
        common = top.gcd(lead)
        shift = poly.context().gen(variable) ** int(excess)
        poly = product(poly, lead / common) - product(divisor, top / common * shift)
    return poly
