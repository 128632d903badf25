"""Points that meet some conditions: Newton's method from seeded starts, in floats and then to many digits.

Each condition is written as gains against losses, and Newton's method works on the logarithm of their ratio
and of each name. That keeps the names positive and makes the rates of a model almost linear. Nothing rests on
it: a point is used only once its conditions have been evaluated there.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import cycle
from typing import Any

import numpy as np
import sympy as sp
from flint import arb, fmpq

from epilib.audit.second_check.values import (
    EXACT_STEP,
    Condition,
    NoValue,
    Point,
    Unsure,
    names_of,
    short,
)

MOST_STEPS, _EDGE_STEPS = 30, 12
#: The longest step, and the farthest that a name may go, in logarithms.
_LONGEST, _FARTHEST = 3.0, 60.0
#: Some starts are brought this near the edge of an inequality, which is where a false proof is false.
_MARGIN = 1e-3
_NUDGE, _CONVERGED, _DAMPING, _DAMPING_AFAR = 1e-7, 1e-9, 1e-11, 1e-4
#: A polished point leaves this much of each equation, and its values are trusted to the wider `_RADIUS`.
_LEFT_OVER, _RADIUS = 1e-48, 1e-40
#: Each step of polishing must gain this factor. At a double root it does not, and the radius would be wrong.
_LEAST_GAIN = 10

#: The sum of a formula's positive terms and that of its negative terms. None stands for no such terms.
_Sides = tuple[Any, Any]


@dataclass
class Search:
    """Values of the `unknowns` that meet the conditions. Other names are pinned, or as at the `parent`."""

    conditions: Sequence[Condition]
    unknowns: Sequence[sp.Symbol]
    pins: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    parent: Point | None = None
    free: Sequence[sp.Symbol] = ()

    def __post_init__(self) -> None:
        # Almost every point meets a condition that a formula is not 0.
        self._steered = [(f, signs) for f, signs in self.conditions if not {1, -1} <= set(signs)]
        self._sides = np.array([sum(signs) for _, signs in self._steered])

    def balances(self, values: np.ndarray) -> np.ndarray:
        """log(gains/losses) of each condition, along the last axis, where `values` has the unknowns."""
        shape = values.shape[:-1]
        known = {x: _split(values[..., k], x in self.free) for k, x in enumerate(self.unknowns)}
        found = np.empty((*shape, len(self._steered)))
        with np.errstate(all="ignore"):
            for k, (formula, signs) in enumerate(self._steered):
                gains, losses = (0.0 if side is None else side for side in self._sides_of(formula, known))
                # With neither gains nor losses, it is met for good or not at all.
                idle = np.nan if 0 not in signs else np.inf * signs[0] if signs[0] else 0.0
                found[..., k] = np.where((gains == 0) & (losses == 0), idle, np.log(np.divide(gains, losses)))
        return found

    def _sides_of(self, formula: sp.Expr, known: dict[sp.Expr, _Sides]) -> _Sides:
        sides = known.get(formula)
        if sides is None:
            if formula in self.pins:
                sides = self._sides_of(self.pins[formula], known)
            elif not formula.args:
                sides = _of_a_number(self.parent or Point(), formula)
            else:
                sides = _combined(formula, [self._sides_of(part, known) for part in formula.args])
            known[formula] = sides
        return sides

    def _linearised(
        self, values: np.ndarray, held: np.ndarray | bool = False
    ) -> tuple[np.ndarray, np.ndarray]:
        """For each row of values, how far each condition is from being met, and the slopes of that."""
        nudges = 1 + _NUDGE * np.eye(values.shape[1] + 1, values.shape[1], k=-1)
        balances = self.balances(values[:, None, :] * nudges)
        here = balances[:, 0]
        with np.errstate(all="ignore"):
            inside = self._sides * here
            met = (inside > _MARGIN / 2) & ~(held & (inside > 2 * _MARGIN) & np.isfinite(here))
            slopes = np.nan_to_num((balances[:, 1:] - here[:, None]) / _NUDGE, posinf=0, neginf=0)
        misses = np.where(met, 0, here - self._sides * _MARGIN)
        return misses, np.where(met[..., None], 0, slopes.transpose(0, 2, 1))

    def _edges(self, count: int) -> np.ndarray:
        """For each start, the inequalities to whose edge it is brought, from the last: a claim's own."""
        places = np.flatnonzero(self._sides)[::-1].tolist()
        choices = [places[:1], [], places[1:2], places[:2], *([k] for k in places[2:]), []]
        held = np.zeros((count, len(self._sides)), dtype=bool)
        for row, chosen in zip(held, cycle(choices)):
            row[chosen] = True
        return held

    def converged(self, starts: np.ndarray, enough: int | None = None) -> np.ndarray:
        """Where the starts end up, in their order, if they meet the conditions."""
        values, held = starts.copy(), self._edges(len(starts))
        done, going = np.zeros(len(starts), dtype=bool), np.arange(len(starts))
        for step in range(MOST_STEPS):
            # An edge may be out of reach, and then any point will do.
            misses, slopes = self._linearised(values[going], held[going] if step < _EDGE_STEPS else False)
            # An inequality is met or misses by half its margin, so this is a test of the equations.
            worst = np.abs(misses).max(axis=1, initial=0)
            done[going[worst < _CONVERGED]] = True
            sizes = np.abs(np.log(np.abs(np.where(values == 0, 1, values)))).max(axis=1, initial=0)[going]
            hopeful = np.isfinite(worst) & (worst >= _CONVERGED) & (sizes < _FARTHEST)
            if not held.any():
                # Slopes that are all 0 lead nowhere.
                hopeful &= slopes.any(axis=(1, 2))
            going = going[hopeful]
            if not len(going) or (enough and done.sum() >= enough and step >= _EDGE_STEPS / 2):
                break
            damping = _DAMPING_AFAR * np.minimum(worst[hopeful], 1) ** 2
            steps = (_step_matrix(slopes[hopeful], damping) @ misses[hopeful, :, None])[..., 0]
            longest = np.abs(steps).max(axis=1, keepdims=True, initial=_LONGEST)
            values[going] *= np.exp(-steps * _LONGEST / longest)
        return values[done]

    def points(self, rows: np.ndarray, seed: int = 0) -> Iterator[Point]:
        """Those of the rows that can be polished, and then certainly meet the inequalities."""
        for k, row in enumerate(rows):
            try:
                point = self._polished(row, seed + k)
            except (NoValue, Unsure):
                continue
            if point and all(point.meets(c) for c in self.conditions if c[1] != (0,)):
                yield point

    def _polished(self, row: np.ndarray, seed: int) -> Point | None:
        places = [k for k, (_, signs) in enumerate(self._steered) if signs == (0,)]
        equations = [self._steered[k][0] for k in places]
        named = reached(equations, self.pins)
        moving = [k for k, x in enumerate(self.unknowns) if x in named and row[k] != 0]
        values = {x: arb(row[k]) if k in moving else short(row[k]) for k, x in enumerate(self.unknowns)}

        def point(step: float) -> Point:
            return Point(dict(values), self.pins, self.parent, seed, self.free, step)

        if not moving:
            exact = point(self.parent.step if self.parent else EXACT_STEP)
            return exact if all(exact.equal(exact.value(f), fmpq(0)) for f in equations) else None
        known = {x: _split(row[k], x in self.free) for k, x in enumerate(self.unknowns)}
        with np.errstate(all="ignore"):
            gains = [self._sides_of(f, known)[0] for f in equations]
        scales = np.array([float(gain or 1) for gain in gains])
        slopes = self._linearised(row[None])[1][:, places][:, :, moving]
        correction = _step_matrix(slopes, np.zeros(1))[0]
        allowed = 1.0
        while True:
            here = point(0)
            misses = np.array([float(here.value(f)) for f in equations]) / scales
            worst = np.abs(misses).max()
            if not worst < allowed:
                return None
            allowed = worst / _LEAST_GAIN
            if worst < _LEFT_OVER:
                for k in moving:
                    values[self.unknowns[k]] *= arb(1, _RADIUS)
                return point(_RADIUS**0.5)
            for k, step in zip(moving, correction @ misses, strict=True):
                values[self.unknowns[k]] = (values[self.unknowns[k]] * (1 - arb(step))).mid()


def reached(formulas: Sequence[sp.Basic], pins: Mapping[sp.Symbol, sp.Expr]) -> set[sp.Symbol]:
    """The names in some formulas, and those in the formulas of the pinned ones among them."""
    found: set[sp.Symbol] = set().union(*map(names_of, formulas))
    while more := {y for x in found if x in pins for y in names_of(pins[x])} - found:
        found |= more
    return found


def _step_matrix(slopes: np.ndarray, damping: np.ndarray) -> np.ndarray:
    """From misses to the shortest step that would remove them. Damping copes with dependent equations."""
    transposed = slopes.transpose(0, 2, 1)
    square = slopes @ transposed
    size = np.maximum(np.abs(square).max(axis=(1, 2)), 1)
    square += ((damping + _DAMPING) * size)[:, None, None] * np.eye(slopes.shape[1])
    return transposed @ np.linalg.inv(square)


def _split(value: Any, signed: bool = True) -> _Sides:
    return (np.maximum(value, 0), np.maximum(-value, 0)) if signed else (value, None)


def _of_a_number(point: Point, formula: sp.Expr) -> _Sides:
    try:
        number = np.float64(float(point.value(formula)))
    except (NoValue, Unsure, OverflowError):
        number = np.float64("nan")
    return (None, -number) if number < 0 else (number, None)


def _plus(a: Any, b: Any) -> Any:
    return b if a is None else a if b is None else a + b


def _times(a: Any, b: Any) -> Any:
    return None if a is None or b is None else a * b


def _sum(a: _Sides, b: _Sides) -> _Sides:
    return _plus(a[0], b[0]), _plus(a[1], b[1])


def _product(a: _Sides, b: _Sides) -> _Sides:
    return _plus(_times(a[0], b[0]), _times(a[1], b[1])), _plus(_times(a[0], b[1]), _times(a[1], b[0]))


def _combined(formula: sp.Expr, parts: list[_Sides]) -> _Sides:
    if formula.is_Add:
        return reduce(_sum, parts)
    if formula.is_Mul:
        return reduce(_product, parts)
    values = [_plus(gains, _times(losses, -1)) for gains, losses in parts]
    if formula.is_Pow:
        return _split(values[0] ** values[1], signed=parts[0][1] is not None)
    if isinstance(formula, sp.Max | sp.Min):
        return _split(reduce(np.maximum if isinstance(formula, sp.Max) else np.minimum, values))
    name = {"Abs": "abs", "atan": "arctan"}.get(type(formula).__name__, type(formula).__name__)
    if not hasattr(np, name):
        raise Unsure
    return _split(getattr(np, name)(values[0]))
