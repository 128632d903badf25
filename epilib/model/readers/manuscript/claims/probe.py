"""A model at trial values, in floating point. It tells which reading is meant, and proves nothing."""

from __future__ import annotations

import math
import random
import re
from collections.abc import Iterable, Mapping
from functools import cached_property

import numpy as np
import sympy as sp

from epilib.model.model import Model

Face = tuple[sp.Symbol, ...]
#: A number for each parameter and each state.
Point = dict[sp.Symbol, float]
#: Parameters, each with the formula in the others that it equals in a special case.
Restriction = tuple[tuple[sp.Symbol, sp.Expr], ...]

MOST_STATES = 40
_DRAWS, _TRIES, _STEPS = 60, 6, 200
_TOLERANCE = 1e-7
#: A state that settles below this is absent.
_ABSENT = 1e-9


def value(formula: sp.Expr, point: Mapping[sp.Symbol, float]) -> float:
    """NaN where the formula has no real value."""
    try:
        return _value(formula, point)
    except (ArithmeticError, ValueError, TypeError, KeyError):
        return math.nan


def _value(formula: sp.Expr, point: Mapping[sp.Symbol, float]) -> float:
    if not formula.args:
        return point[formula] if formula.is_Symbol else float(formula)
    parts = [_value(part, point) for part in formula.args]
    if formula.is_Add or formula.is_Mul:
        return sum(parts) if formula.is_Add else math.prod(parts)
    if formula.is_Pow:
        return math.pow(*parts)
    return float(formula.func(*parts))


def agree(first: float | np.ndarray, second: float | np.ndarray) -> np.ndarray:
    return np.isclose(first, second, rtol=_TOLERANCE, atol=_ABSENT)


class Probe:
    def __init__(self, model: Model, restriction: Restriction = ()) -> None:
        self.model, self.restriction = model, restriction
        used = set().union(*(rate.free_symbols for rate in model.rhs.values()))
        #: The states that some rate depends on. The others only count.
        self.states: Face = tuple(x for x in model.states if x in used)
        self._points: dict[Face, Point | None] = {}

    @cached_property
    def _jacobian(self) -> list[list[sp.Expr]]:
        return [[self.model.rhs[x].diff(y) for y in self.model.states] for x in self.model.states]

    def jacobian(self, point: Point, states: Iterable[sp.Symbol]) -> np.ndarray:
        places = [self.model.states.index(x) for x in states]
        return np.array([[value(self._jacobian[i][j], point) for j in places] for i in places])

    def rates(self, point: Point, states: Iterable[sp.Symbol]) -> np.ndarray:
        return np.array([value(self.model.rhs[x], point) for x in states])

    def _parameters(self, seed: int) -> Point:
        draw = random.Random(seed)
        shares = set().union(*(p.free_symbols for p in self.model.fractions))
        shares = shares.union(*(f.free_symbols for _, f in self.restriction if f.is_Add))
        drawn = {
            p: draw.uniform(0.1, 0.3) if p in shares else math.exp(draw.uniform(-2.5, 1))
            for p in self.model.parameters
        }
        return self._restricted(drawn)

    def _restricted(self, parameters: Point) -> Point:
        # One may be given in terms of another, in any order.
        for _ in self.restriction:
            parameters = parameters | {p: value(f, parameters) for p, f in self.restriction}
        return parameters

    @cached_property
    def anywhere(self) -> Point:
        """A point that is special in no way, but for the sizes of closed populations."""
        draw = random.Random(0)
        return self._sized(self._parameters(0) | {x: draw.uniform(0.5, 2) for x in self.model.states})

    def _sized(self, point: Point) -> Point:
        for total in self.model.totals:
            if (size := value(total.lhs, point)) > 0:
                scale = value(total.rhs, point) / size
                point |= {x: point[x] * scale for x in total.lhs.free_symbols}
        return point

    def reached_from(self, seeds: Iterable[sp.Symbol]) -> Face:
        """The states that become positive when these are."""
        present = set(seeds)
        while True:
            point = self.anywhere | {x: 0.0 for x in self.model.states if x not in present}
            fed = {x for x in self.states if x not in present and value(self.model.rhs[x], point) > 0}
            if not fed:
                return tuple(x for x in self.states if x in present)
            present |= fed

    def _settled(self, parameters: Point, face: Face) -> Point | None:
        """Where a run on the face comes to rest. Long implicit steps keep totals, and end as Newton's."""
        size = next((v for p, v in parameters.items() if p.name == "N"), 1.0)
        point = parameters | dict.fromkeys(self.model.states, 0.0)
        if not face:
            return point
        point, step = self._sized(point | dict.fromkeys(face, size / len(face))), 0.2
        for _ in range(_STEPS):
            state, rates = np.array([point[x] for x in face]), self.rates(point, face)
            slopes = self.jacobian(point, face)
            if not np.isfinite(slopes).all() or not np.isfinite(rates).all() or state.max() > 1 / _ABSENT:
                return None
            if np.abs(rates).max() < 1e-13 * max(state.max(), 1):
                return point | {x: 0.0 for x in face if point[x] < _ABSENT}
            change = np.linalg.lstsq(np.eye(len(face)) / step - slopes, rates, rcond=None)[0]
            if (state + change < -1e-14).any():
                step /= 3
            else:
                point |= dict(zip(face, np.maximum(state + change, 0).tolist(), strict=True))
                step = min(2 * step, 1e4)
        return None

    @cached_property
    def healthy(self) -> Face | None:
        """The states of the disease-free state: the susceptibles, and what they or births feed."""
        healthy = self.reached_from(x for x in self.states if re.fullmatch(r"[Ss](?:_\w+|\w)?", x.name))
        if not healthy and self.states and self.reached_from(self.states[:1]) != self.states:
            healthy = self.reached_from(self.states[:1])
        for x in self.states if healthy else ():
            others = [y for y in self.reached_from([*healthy, x]) if y not in healthy]
            if others and self._breed(others, healthy):
                healthy = self.reached_from([*healthy, x])
        return None if healthy == self.states else healthy

    def _breed(self, others: list[sp.Symbol], healthy: Face) -> bool:
        """Whether these can grow without the healthy states, as mosquitoes can and infections cannot."""
        absent = {x: 0.0 for x in self.model.states if x not in healthy}
        points = [self.anywhere | self._parameters(seed) | absent for seed in range(_DRAWS)]
        more = points[0] | {x: points[0][x] * (2 + k) for k, x in enumerate(healthy)}
        slopes = self.jacobian(points[0], others)
        # Under standard incidence, infection too is blind to the number of susceptibles.
        infects = any(self.jacobian(points[0], [x, y])[0, 1] < 0 for x in healthy for y in others)
        if infects or not agree(slopes, self.jacobian(more, others)).all():
            return False
        return any(np.linalg.eigvals(np.nan_to_num(self.jacobian(p, others))).real.max() > 0 for p in points)

    @cached_property
    def free(self) -> Point | None:
        """The disease-free state."""
        if self.healthy is None:
            return None
        best = None
        for seed in range(_DRAWS // 2):
            point = self._settled(self._parameters(seed), self.healthy)
            if point and (best is None or len(self.face(point)) > len(self.face(best))):
                best = point
            if best and self.face(best) == self.healthy or best is None and seed == _TRIES:
                break
        return best

    def face(self, point: Point | None) -> Face:
        return tuple(x for x in self.states if point and point[x] > 0)

    @cached_property
    def infected(self) -> Face:
        """The states that are absent from the disease-free state, the recovered among them."""
        return tuple(x for x in self.model.states if self.free and not self.free[x])

    @cached_property
    def _new_infections(self) -> list[list[sp.Expr]]:
        """The slopes of the terms that need a healthy state."""
        model, healthy = self.model, self.face(self.free)
        inner: dict[sp.Symbol, sp.Expr] = {}
        for name, formula in model.definitions.items():
            if not (formula.is_Add and all(term.is_Symbol for term in formula.args)):
                inner[name] = formula.xreplace(inner)
        rates = dict(zip(model.states, (f.xreplace(inner) for f in model.equations), strict=True))
        new = [
            model.write_out(rates[x] - rates[x].xreplace(dict.fromkeys(healthy, 0))) for x in self.infected
        ]
        return [[term.diff(y) for y in self.infected] for term in new]

    def new_infections(self, point: Point) -> np.ndarray:
        return np.array([[value(slope, point) for slope in row] for row in self._new_infections])

    def r0(self, point: Point | None) -> float:
        """At the point's parameters. NaN where there is none."""
        parameters = {p: point[p] for p in self.model.parameters} if point else None
        if (
            not self.infected
            or parameters is None
            or not (free := self._settled(parameters, self.face(self.free)))
        ):
            return math.nan
        active = [k for k, x in enumerate(self.infected) if x in self.states]
        if not active:
            return math.nan
        F = self.new_infections(free)[np.ix_(active, active)]
        V = F - self.jacobian(free, self.infected)[np.ix_(active, active)]
        if not np.isfinite(V).all():
            return math.nan
        return float(np.abs(np.linalg.eigvals(F @ np.linalg.pinv(V))).max()) or math.nan

    @cached_property
    def _epidemics(self) -> list[Point]:
        """Values at which the disease can spread."""
        found = []
        for parameters in map(self._parameters, range(_DRAWS)):
            r0 = self.r0(parameters)
            if math.isnan(r0) or 1.3 < r0 < 50:
                found.append(parameters)
            elif r0 < 1:
                found += self._raised(parameters, r0)
            if len(found) == _TRIES:
                break
        return found

    def _raised(self, parameters: Point, r0: float) -> list[Point]:
        """With more transmission, since in a long chain R0 is seldom above 1 by chance."""
        shares = set().union(*(p.free_symbols for p in self.model.fractions))
        contacts = set().union(*(slope.free_symbols for row in self._new_infections for slope in row))
        for p in (p for p in self.model.parameters if p in contacts - shares):
            raised = self._restricted(parameters | {p: parameters[p] * 4 / r0**2})
            if self.r0(raised) > 1.3:
                return [raised]
        return []

    @cached_property
    def _infectious(self) -> Face:
        if self.free is None or not self.infected:
            return self.states
        infects = self.new_infections(self.free)
        return tuple(x for k, x in enumerate(self.infected) if infects[:, k].any())

    @cached_property
    def other_free_points(self) -> list[Point]:
        """The disease-free state at more values, if R0 may be the largest of several numbers."""
        if self.free is None or not self.infected:
            return []
        if np.linalg.matrix_rank(np.nan_to_num(self.new_infections(self.free))) < 2:
            return []
        points = (self._settled(self._parameters(seed), self.face(self.free)) for seed in range(_DRAWS // 3))
        return [point for point in points if point and self.face(point) == self.face(self.free)]

    def equilibrium(self, face: Face) -> Point | None:
        """One at which just these states are positive, if any is found."""
        if face == self.face(self.free):
            return self.free
        if self.restriction and face == self.states:
            # A special case may leave a state empty, as the vaccinated are without vaccination.
            face = self.reached_from([*self.face(self.free), *self._infectious])
        if face not in self._points:
            closed = face and self.reached_from(face) == face
            found = (self._settled(parameters, face) for parameters in (self._epidemics if closed else ()))
            self._points[face] = next((point for point in found if self.face(point) == face), None)
        return self._points[face]

    @cached_property
    def has_boundary_equilibria(self) -> bool:
        """Whether the disease can persist with some states absent, as one strain of two can."""
        faces = {self.reached_from([*self.face(self.free), x]) for x in self.infected if x in self.states}
        return any(self.equilibrium(face) for face in faces if face != self.states)

    def conserves(self, total: sp.Expr, point: Point) -> bool:
        rate = sum(value(total.diff(x) * self.model.rhs[x], point) for x in self.model.states if total.has(x))
        return bool(agree(rate, 0.0))
