"""The search for a stability certificate: chart the equilibrium, then look at the signs of the terms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from heapq import heappop, heappush
from itertools import islice
from math import inf

import sympy as sp

from epilib.analysis.algebra.hurwitz import hurwitz_matrices
from epilib.analysis.algebra.matrices import determinant
from epilib.analysis.algebra.polynomials import (
    Poly,
    Ratio,
    Ring,
    coefficients,
    factor,
    fresh,
    sign,
)
from epilib.analysis.algebra.positive_polynomials import Reason, why_positive
from epilib.analysis.certificate import Block, Case, Minor, SignCase, StableFactor, Substitution
from epilib.analysis.deadline import check_time
from epilib.analysis.formulas.shorthand import model_names
from epilib.analysis.formulas.terms import undefined
from epilib.analysis.inequalities.charts import Chart, Solve, cover
from epilib.analysis.inequalities.systems import Fact, System
from epilib.analysis.stability.evidence import sum_of_squares
from epilib.analysis.structure.faces import Face
from epilib.analysis.structure.jacobian import blocks, characteristic_polynomial, jacobian
from epilib.analysis.structure.premises import conserved, premise_system
from epilib.errors import LimitReached, NotApplicable
from epilib.model.model import Model

#: How many choices of substitutions are drawn, and how many of the simplest are followed to the end.
SEEDS, ATTEMPTS = 16, 4
MOST_CHARTS = 60
#: A determinant with more terms is counted in the certificate, not written out.
MOST_SHOWN = 60
#: A polynomial of doubtful sign with more terms is not worth a case of its own.
MOST_SPLIT = 300


class _Doubt(Exception):
    """A polynomial that had to be positive is not seen to be."""

    def __init__(self, poly: Poly) -> None:
        self.poly = poly


@dataclass
class CertificateSearch:
    """The equilibria on one face under some conditions, and what has been tried on them."""

    model: Model
    face: Face
    when: tuple[sp.Rel, ...]
    #: Charts on which a needed polynomial is negative, where a counterexample is likely.
    leads: list[Chart] = field(default_factory=list)
    #: Why the last attempt failed.
    reason: str = ""
    #: How many equilibria have been looked at in the search for a counterexample.
    searched: int = 0

    @cached_property
    def system(self) -> System:
        return premise_system(self.model, self.face, self.when)

    @cached_property
    def matrix(self) -> sp.Matrix:
        matrix = jacobian(self.model, self.face)
        if undefined(matrix):
            raise NotApplicable("the Jacobian is not defined there")
        return matrix

    @cached_property
    def blocks(self) -> list[Face]:
        return [tuple(self.model.states[k] for k in block) for block in blocks(self.matrix)]

    @cached_property
    def zero_roots(self) -> int:
        return len(conserved(self.model))

    def entries(self, states: Face) -> list[list[Ratio]]:
        places = [self.model.states.index(x) for x in states]
        return [[self.system.ring.ratio(self.matrix[i, j]) for j in places] for i in places]

    def charts(self, seed: int = 0) -> Iterator[Chart]:
        for case in self.system.cases:
            yield from (c for c in cover(Chart().given(case), seed, len(self.face)) if not c.empty)

    def prove(
        self, chosen: Sequence[Face], stable: bool = True, seeds: int = SEEDS
    ) -> tuple[Case, ...] | None:
        """The cases that show these blocks all stable, or else one of them unstable."""
        found: list[Case] = []
        for alternative, facts in enumerate(self.system.cases):
            for attempt, charts in enumerate(islice(self._covers(facts, chosen, seeds), ATTEMPTS)):
                try:
                    found += [
                        c for chart in charts for c in self._cases(alternative, chart, chosen, stable, 2)
                    ]
                    break
                except _Doubt as doubt:
                    self.reason = (
                        "an eigenvalue has real part 0, so the linearisation does not decide"
                        if doubt.poly.is_zero()
                        else "a Routh–Hurwitz polynomial has terms of both signs, which proves nothing"
                    )
                except LimitReached as limit:
                    check_time()
                    self.reason = str(limit)
                    if attempt:
                        return None
            else:
                return None
        return tuple(found)

    def _covers(self, facts: Sequence[Fact], chosen: Sequence[Face], seeds: int) -> Iterator[list[Chart]]:
        """Ways to chart the facts, those that leave the Jacobian shortest first."""
        entries = [entry for states in chosen for row in self.entries(states) for entry in row]
        drawn: list[list[Chart]] = []
        # Each with its length so far. Only the shortest is measured further, so a long one costs little.
        queue: list[tuple[int, int, Iterator[int]]] = []
        for seed in range(seeds):
            try:
                charts = list(islice(cover(Chart().given(facts), seed, len(self.face)), MOST_CHARTS + 1))
            except LimitReached as limit:
                check_time()
                self.reason = str(limit)
                continue
            if len(charts) > MOST_CHARTS or charts in drawn:
                continue
            heappush(queue, (0, len(drawn), _lengths(charts, entries)))
            drawn.append(charts)
            if not seed:
                live = sum(not chart.empty for chart in charts)
                yield from (drawn[k] for k in self._shortest(queue, 2 * live * len(entries)))
        yield from (drawn[k] for k in self._shortest(queue, inf))

    def _shortest(self, queue: list[tuple[int, int, Iterator[int]]], most: float) -> Iterator[int]:
        """Take from the heap, shortest first, those whose whole length is at most this."""
        while queue and queue[0][0] <= most:
            length, k, rest = heappop(queue)
            try:
                more = next(rest, None)
            except LimitReached as limit:
                check_time()
                self.reason = str(limit)
                continue
            if more is None:
                yield k
            else:
                heappush(queue, (length + more, k, rest))

    def _cases(
        self, alternative: int, chart: Chart, chosen: Sequence[Face], stable: bool, depth: int
    ) -> list[Case]:
        steps, names = self._steps(chart)
        if chart.empty:
            return [Case(alternative, steps, None)]
        try:
            by_squares: list[tuple[Poly, int]] = []
            found = self._blocks(chart, names, chosen, stable, by_squares)
            squares = tuple(sum_of_squares(poly, polya, names) for poly, polya in by_squares)
            return [Case(alternative, steps, found, squares)]
        except _Doubt as doubt:
            if not depth or len(doubt.poly) > MOST_SPLIT or sign(doubt.poly) is not None:
                raise
            above, zero, below = (list(cover(case, 0, len(self.face))) for case in chart.split(doubt.poly))
            if stable and (open_cases := [c for c in (*below, *zero) if not c.empty]):
                self.leads += open_cases
                raise
        parts = (*above, *zero, *below)
        return [c for part in parts for c in self._cases(alternative, part, chosen, stable, depth - 1)]

    def _steps(self, chart: Chart) -> tuple[tuple[Substitution | SignCase, ...], list[sp.Symbol]]:
        ring = self.system.ring
        names, slacks = list(ring.symbols), iter(fresh("uvy", [*ring.symbols, *model_names(self.model)]))
        steps: list[Substitution | SignCase] = []
        for move in chart.moves:
            if isinstance(move, Solve):
                variable, slack = names[move.variable], next(slacks) if move.slack else None
                names[move.variable] = slack or variable
                steps.append(Substitution(variable, ring.factored(move.value, names), slack))
            else:
                steps.append(SignCase(ring.expanded(move.poly, names), move.sign))
        return tuple(steps), names

    def _blocks(
        self,
        chart: Chart,
        names: list[sp.Symbol],
        chosen: Sequence[Face],
        stable: bool,
        by_squares: list[tuple[Poly, int]],
    ) -> tuple[Block, ...]:
        ring = self.system.ring
        zero = ring.context.constant(0)
        spectra = []
        for states in sorted(chosen, key=len):
            entries = [[chart.image(entry) for entry in row] for row in self.entries(states)]
            off = [e for i, row in enumerate(entries) for j, e in enumerate(row) if i != j]
            spectra.append(
                (states, _factors(ring, entries), bool(off) and all(e.sign in (0, 1) for e in off))
            )
        needed = [c for _, factors, _ in spectra for f in factors if f[1:] != [zero] for c in f]

        def written(
            states: Face, factors: list[list[Poly]], minors: list[tuple[Minor, ...]], metzler: bool
        ) -> Block:
            polynomials = (tuple(ring.expanded(c, names) for c in f) for f in factors)
            return Block(states, tuple(map(StableFactor, polynomials, minors)), metzler)

        if not stable:
            for states, factors, _ in spectra:
                if any(sign(f[0]) == 1 and (sign(c) == -1 or chart.shows(-c)) for f in factors for c in f):
                    return (written(states, factors, [()] * len(factors), False),)
            raise _Doubt(min((c for c in needed if sign(c) is None), key=len, default=zero))
        if sum(f[1:] == [zero] for _, factors, _ in spectra for f in factors) != self.zero_roots:
            raise _Doubt(zero)
        for coefficient in sorted(needed, key=len):
            _require(chart, coefficient, by_squares)

        def minors(polynomial: list[Poly]) -> Iterator[Minor]:
            for order, rows in hurwitz_matrices(polynomial):
                minor = determinant(rows)
                reason = _require(chart, minor, by_squares)
                by_a_premise = sign(minor) != 1 and not any(reason)
                shown = ring.expanded(minor, names) if len(minor) <= MOST_SHOWN or by_a_premise else None
                yield Minor(order, len(minor), *reason, shown)

        proved = [[() if metzler else tuple(minors(f)) for f in factors] for _, factors, metzler in spectra]
        return tuple(written(s, f, found, m) for (s, f, m), found in zip(spectra, proved, strict=True))


def _lengths(charts: Sequence[Chart], entries: Sequence[Ratio]) -> Iterator[int]:
    """How long each entry is in each chart. A fact that is left pending counts heavily against them."""
    live = [chart for chart in charts if not chart.empty]
    weight = 11 if any(chart.pending for chart in live) else 1
    for chart in live:
        for entry in entries:
            image = chart.image(entry)
            yield weight * len(image.num) * len(image.den)


def _require(chart: Chart, poly: Poly, by_squares: list[tuple[Poly, int]]) -> Reason:
    """Why it is positive. If that takes squares or a multiplier, it is added to `by_squares`."""
    if sign(poly) == 1 or (len(poly) <= MOST_SPLIT and chart.shows(poly)):
        return Reason()
    if (reason := why_positive(poly)) is None:
        raise _Doubt(poly)
    by_squares.append((poly, reason.polya))
    return reason


def _factors(ring: Ring, entries: list[list[Ratio]]) -> list[list[Poly]]:
    """The factors of the characteristic polynomial, each as its coefficients from the highest power."""
    wider = Ring([*ring.symbols, sp.Dummy()]).context
    last = len(ring.symbols)
    lifted = [
        [Ratio(e.num.project_to_context(wider), e.den.project_to_context(wider)) for e in row]
        for row in entries
    ]
    whole = characteristic_polynomial(lifted, wider.gen(last))
    try:
        parts = [f for f, times in factor(whole)[1] for _ in range(times) if f.degrees()[last] > 0]
    except LimitReached:
        check_time()
        parts = [whole]
    found = [[c.project_to_context(ring.context) for c in coefficients(f, last)[::-1]] for f in parts]
    return sorted(
        ([-c for c in f] if sign(f[0]) == -1 else f for f in found), key=lambda f: (len(f), str(f[-1]))
    )
