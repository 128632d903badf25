"""Settle the states in turn, upstream first, until the whole proof is there; then hand it to the checker."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, is_dataclass
from typing import Any

import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational
from epilib.analysis.deadline import check_time, work_limit
from epilib.analysis.formulas.graphs import components, reachable
from epilib.analysis.global_certificate import (
    Ceiling,
    Descent,
    Fall,
    GlobalCertificate,
    Part,
    Relaxation,
    Step,
    settled_by,
)
from epilib.analysis.global_stability.bounds import Room, ceiling, confinement, decay, rooms_in
from epilib.analysis.global_stability.comparison import linear_functions, linearised
from epilib.analysis.global_stability.invariance import descent
from epilib.analysis.global_stability.point import Point
from epilib.analysis.global_stability.terms import Terms
from epilib.analysis.global_stability.volterra import volterra_functions
from epilib.analysis.proof_checker.arithmetic import Rejected
from epilib.analysis.proof_checker.global_proof import check
from epilib.analysis.structure.faces import Face
from epilib.errors import LimitReached, NotApplicable
from epilib.model.model import Model

#: The work that a local proof may take, in the units of `deadline.spend`: about half a second.
LOCAL_WORK = 15_000_000

Rates = dict[sp.Symbol, sp.Expr]
#: A function, minus its derivative, and the equations in which that is written.
Candidate = tuple[Rates, tuple[Part, ...], Fall]


def prove(
    point: Point, local: bool = False, functions: Callable[[Cascade], Iterator[Candidate]] | None = None
) -> GlobalCertificate:
    """A certificate that the checker accepts, or `NotApplicable` with the step that is missing.

    `functions` takes the place of our own search for Lyapunov functions.
    """
    try:
        cascade = Cascade(point, local)
        steps: list[Step] = [] if local else [*confinement(point)]
        cascade.run(functions or Cascade.functions, function_first=functions is Cascade.whole_functions)
    except NotRational:
        raise NotApplicable("a rate is not a ratio of polynomials") from None
    except ZeroDivisionError:
        raise NotApplicable("a formula of the proof divides by zero at this point") from None
    lean = _without_idle_steps(point, cascade.steps)
    objection = ""
    for rest in (lean,) if lean == cascade.steps else (lean, cascade.steps):
        whole = (*steps, *rest)
        certificate = GlobalCertificate(point.premises(names_used(whole)), point.states, whole, local)
        try:
            check(point.model, certificate)
            return certificate
        except Rejected as rejection:
            objection = str(rejection)
    raise NotApplicable(objection)


def local_proof(model: Model, face: Face, when: tuple[sp.Rel, ...]) -> GlobalCertificate | None:
    """That every eigenvalue lies on the left, by the weights that would prove global stability."""
    try:
        with work_limit(LOCAL_WORK):
            return prove(Point(model, face, when, local=True), local=True)
    except NotApplicable:
        return None
    except LimitReached:
        check_time()
        return None


def names_used(data: Any) -> set[sp.Symbol]:
    """The symbols in some part of a certificate."""
    if isinstance(data, sp.Basic):
        return set(data.free_symbols)
    if is_dataclass(data):
        data = [getattr(data, field.name) for field in fields(data)]
    return set().union(*map(names_used, data)) if isinstance(data, tuple | list) else set()


def _without_idle_steps(point: Point, steps: Sequence[Step]) -> list[Step]:
    """A ceiling or a total's limit is worth stating only if a later step uses it."""
    settled = {form for step in steps for form in settled_by(step)}
    kept: list[Step] = []
    for step in reversed(steps):
        used = names_used(kept)
        if isinstance(step, Ceiling) and used.isdisjoint(step.gaps):
            continue
        if isinstance(step, Relaxation) and (name := step.forms[0]) in point.sums:
            unused = used.isdisjoint((name, point.rest[name]))
            if unused and settled.issuperset(point.members(name)):
                continue
        kept.insert(0, step)
    return kept


class Cascade:
    def __init__(self, point: Point, local: bool) -> None:
        self.point = point
        self.steps: list[Step] = []
        #: The states and named sums that are known to tend to their values at rest, with those values.
        self.settled: dict[sp.Symbol, sp.Expr] = {}
        self.rooms: list[Room] = []
        self.openers: dict[sp.Symbol, sp.Expr] = {}
        self._forms: list[sp.Expr] = []
        self._capped: set[sp.Symbol] = set()
        sizes = () if local else point.reading.totals
        self._settle([*point.reading.conserved, *(total.lhs for total in sizes)])

    def run(self, functions: Callable[[Cascade], Iterator[Candidate]], function_first: bool) -> None:
        if function_first and (first := self._descent(functions)):
            self.steps.append(first)
            self._settle(settled_by(first))
        while left := [x for x in self.point.states if x not in self.settled]:
            step = self._linear_block() or self._linear_total() or self._descent(functions)
            if step is None:
                raise NotApplicable(f"no Lyapunov function was found for {', '.join(map(str, left))}")
            self.steps.append(step)
            self._settle(settled_by(step))

    def _settle(self, forms: Sequence[sp.Expr]) -> None:
        """Whatever is a combination of settled forms has settled too."""
        point = self.point
        self._forms += [form.xreplace(point.sums) for form in forms]
        if not self._forms:
            return
        rows = sp.Matrix([[form.coeff(x) for x in point.states] for form in self._forms])
        directions = rows.to_DM().to_field().nullspace().to_Matrix().tolist()
        for x, value in point.rest.items():
            weights = [point.form(x).coeff(y) for y in point.states]
            if all(sum(w * d for w, d in zip(weights, line, strict=True)) == 0 for line in directions):
                self.settled[x] = value

    def rates(self) -> Rates:
        """The rates of the unsettled states, with each settled population under its name."""
        point = self.point
        names = {form: name for name, form in point.sums.items() if name in self.settled}
        rates = {x: f.xreplace(names) for x, f in point.model.rhs.items() if x not in self.settled}
        for form, name in names.items():
            for x, rate in rates.items():
                # Births in proportion to a closed population, once they are multiplied out.
                others = [point.algebra.terms(rate).get(y) for y in point.members(name) if y != x]
                if len(others) > 1 and others[0] is not None and all(c == others[0] for c in others):
                    births = point.ring.factored(others[0]) * (name - form)
                    rates[x] = point.algebra.formula(point.algebra.terms(rate + births))
        return rates

    def limit(self, rates: Rates) -> dict[sp.Symbol, Terms]:
        terms = {x: self.point.algebra.terms(rate.xreplace(self.settled)) for x, rate in rates.items()}
        return {x: {m: c for m, c in rate.items() if not self.point.is_zero(c)} for x, rate in terms.items()}

    def _linear_total(self) -> Relaxation | None:
        point = self.point
        for name in (name for name in point.sums if name not in self.settled):
            rate = self.limit({name: point.algebra.formula(point.rate(name))})[name]
            members = [x for x in point.members(name) if x not in self.settled]
            exits = [rate.get(x, point.algebra.zero) for x in members]
            even = set(rate) - {1} == set(members) and all(point.is_zero(c - exits[0]) for c in exits)
            if even and len(members) > 1 and (stable := decay(point, [[exits[0]]])):
                return Relaxation((name,), stable)
        return None

    def _linear_block(self) -> Relaxation | None:
        point = self.point
        for rates in self.coordinates(with_sums=False):
            limit = self.limit(rates)
            for block in self._sources(limit):
                if all(set(limit[x]) - {1} <= set(block) for x in block):
                    matrix = [[limit[x].get(y, point.algebra.zero) for y in block] for x in block]
                    if stable := decay(point, matrix):
                        return Relaxation(tuple(block), stable)
        return None

    def _descent(self, functions: Callable[[Cascade], Iterator[Candidate]]) -> Descent | None:
        for rates, parts, fall in functions(self):
            if step := descent(self.point, rates, self.settled, self.openers, parts, fall):
                return step
        return None

    def functions(self) -> Iterator[Candidate]:
        """The plainest kinds first."""
        point, rates = self.point, self.rates()
        limit = self.limit(rates)
        absent = [x for x in limit if x in point.absent]
        feeders = {x: linearised(point, limit[x], point.rest) or {} for x in absent}
        for block in _blocks_without_feeders(absent, feeders):
            self.cap()
            for parts, fall in linear_functions(
                point, {x: limit[x] for x in block}, self.rooms, self.settled
            ):
                yield rates, parts, fall
        for squares in (False, True):
            for coordinates in self.coordinates(with_sums=True) if squares else [rates]:
                limit = self.limit(coordinates)
                for block in self._sources(limit):
                    for parts, fall in volterra_functions(point, {x: limit[x] for x in block}, squares):
                        yield coordinates, parts, fall

    def whole_functions(self) -> Iterator[Candidate]:
        """Those that fall at every positive state: they need no limit system and no ceiling."""
        algebra = self.point.algebra
        for squares in (False, True):
            for coordinates in self.coordinates(with_sums=True) if squares else [self.rates()]:
                limit = self.limit(coordinates)
                uses = {x: algebra.variables_in(*rate) for x, rate in limit.items()}
                core = reachable([x for x in limit if not set(limit[x]) <= {1, *limit}], uses)
                if core and core <= set(limit):
                    rates = {x: rate for x, rate in limit.items() if x in core}
                    yield from (
                        (coordinates, *found) for found in volterra_functions(self.point, rates, squares)
                    )

    def cap(self) -> None:
        """Find what ceilings there are: for populations, then for the present states in their blocks."""
        point = self.point
        for name in (name for name in point.sums if name not in self._capped):
            if name in self.settled:
                self._capped.add(name)
                self.rooms += rooms_in(point, name, sp.S.Zero)
            else:
                self._add_ceiling([name], first=False)
        present = [x for x in point.face if x not in self.settled and x not in self._capped]
        for block in components(present, {x: point.rate(x) for x in present}):
            self._add_ceiling(block, first=True)

    def _add_ceiling(self, forms: list[sp.Symbol], first: bool) -> None:
        """A state's own ceiling is sharper than its population's, so it is tried `first`."""
        if step := ceiling(self.point, forms, self.rooms, self.settled):
            self.steps.append(step)
            self._capped.update(forms)
            self.openers.update(zip(step.gaps, step.losses, strict=True))
            new = [r for x, gap in zip(forms, step.gaps, strict=True) for r in rooms_in(self.point, x, gap)]
            self.rooms = [*new, *self.rooms] if first else [*self.rooms, *new]

    def coordinates(self, with_sums: bool) -> Iterator[Rates]:
        """The states; then with the first state, or else the last, of each population given by its total."""
        point, rates = self.point, self.rates()
        yield rates
        names = [name for name in point.sums if name in self.settled or with_sums]
        members = {name: [x for x in point.members(name) if x in rates] for name in names}
        names = [name for name in names if len(members[name]) > 1]
        choices = [[(name, members[name][0]) for name in names]] if len(names) > 1 else []
        choices += [[(name, members[name][k])] for k in (0, -1) for name in names]
        for choice in choices:
            if len({x for _, x in choice}) == len(choice):
                yield self._without(rates, choice)

    def _without(self, rates: Rates, choice: list[tuple[sp.Symbol, sp.Symbol]]) -> Rates:
        point, algebra = self.point, self.point.algebra
        for name, x in choice:
            form = point.sums[name]
            own = {} if name in self.settled else {name: algebra.formula(point.rate(name))}
            value = {x: x + (name - form) / form.coeff(x)}
            rates = {y: f.xreplace({form: name}).xreplace(value) for y, f in (own | rates).items() if y != x}
            if own:
                rates[name] = algebra.formula(algebra.terms(rates[name]))
        return rates

    def _sources(self, limit: dict[sp.Symbol, Terms]) -> list[list[sp.Symbol]]:
        """The blocks of the system that depend on nothing outside themselves."""
        uses = {x: self.point.algebra.variables_in(*rate) for x, rate in limit.items()}
        return _blocks_without_feeders(list(limit), uses)


def _blocks_without_feeders(states: list[sp.Symbol], uses: dict[sp.Symbol, Any]) -> list[list[sp.Symbol]]:
    return [block for block in components(states, uses) if all(set(uses[x]) <= set(block) for x in block)]
