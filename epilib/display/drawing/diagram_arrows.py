"""The paths of a flow diagram's arrows and the places of their labels, so that nothing overlaps.

Points are complex numbers, in pixels, with y downwards.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np

_STUB, _GAP = 36, 4
#: How far each of two opposite arrows moves aside.
_PAIR_SHIFT = 6
_BENDS = (0.0, 0.2, -0.2, 0.32, -0.32, 0.45, -0.45, 0.65, -0.65)
# The sides of a box by which a flow comes from outside, and leaves to it, best first.
_ENTRIES = (-1, -1j, 1j, -1 - 1j, -1 + 1j, 1, 1 - 1j, 1 + 1j)
_EXITS = (1j, -1j, 1, 1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j, -1)
#: What it costs a layout to have no room for a label, or for an arrow.
_UNLABELLED, _UNDRAWN = 12.0, 40.0


@dataclass(frozen=True)
class Rectangle:
    centre: complex
    size: complex

    def holds(self, points: np.ndarray, margin: complex = 0) -> np.ndarray:
        offset, reach = points - self.centre, self.size / 2 + margin
        return (abs(offset.real) < reach.real) & (abs(offset.imag) < reach.imag)


@dataclass
class Arrow:
    """From one box to another, or to or from the outside, which is None.

    `sizes` are those of its label and of shorter ones to fall back on; `choice` is the one that had room.
    """

    start: int | None
    end: int | None
    sizes: Sequence[complex]
    path: np.ndarray | None = None
    label: Rectangle | None = None
    choice: int = 0


@dataclass
class Sheet:
    """The boxes, and what has been drawn among them so far."""

    boxes: list[Rectangle]
    arrows: list[Arrow] = field(default_factory=list)
    cost: float = 0.0

    def link(self, arrow: Arrow, paired: bool) -> bool:
        """Draw an arrow between two boxes, if any curve misses all the others."""
        assert arrow.start is not None and arrow.end is not None
        start, end = self.boxes[arrow.start], self.boxes[arrow.end]
        ink, options = self._ink(), []
        for bend in _BENDS:
            path = _curve(start, end, bend, _PAIR_SHIFT if paired else 0)
            if not self._hits_box(path, (start, end)):
                # Arches go over the top when that is as good, which leaves room for outflows below.
                sags = path.imag.mean() > (start.centre + end.centre).imag / 2 + 10
                options.append((4 * abs(bend) + 0.3 * sags + 0.6 * _touches(path, ink), bend, path))
                if options[0][0] == 0:
                    break
        if options:
            cost, _, arrow.path = min(options, key=lambda option: option[:2])
            self.cost += cost
            self.arrows.append(arrow)
        return bool(options)

    def label(self, arrow: Arrow) -> None:
        assert arrow.path is not None
        for choice, size in enumerate(arrow.sizes):
            if spot := self._first_free(self._beside(arrow.path, size), arrow.path):
                arrow.label, arrow.choice = spot, choice
                self.cost += _UNLABELLED * choice / 2
                return
        self.cost += _UNLABELLED

    def stub(self, arrow: Arrow) -> None:
        """Draw a short arrow from the outside or to it, on the first side with room for it and its label."""
        inward = arrow.start is None
        box, ink = self.boxes[(arrow.end if inward else arrow.start) or 0], self._ink()
        self.arrows.append(arrow)
        sides = list(enumerate(_ENTRIES if inward else _EXITS))
        for choice, size in enumerate(arrow.sizes):
            for clearance, (rank, side) in product((17, 7), sides):
                direction = complex(side) / abs(side)
                edge = complex(side.real * box.size.real, side.imag * box.size.imag) / 2
                path = (
                    box.centre + edge + direction * np.linspace(0 if side.real * side.imag else 2, _STUB, 12)
                )
                if self._hits_box(path, (box,)) or _touches(path, ink, clearance) or self._hits_label(path):
                    continue
                if spot := self._first_free(
                    [_off(path[-1], direction, size), *self._beside(path, size)], path
                ):
                    arrow.path, arrow.label, arrow.choice = path[::-1] if inward else path, spot, choice
                    self.cost += 0.1 * rank + 5 / clearance - 5 / 17 + _UNLABELLED * choice / 2
                    return
        self.cost += _UNDRAWN

    def _beside(self, path: np.ndarray, size: complex) -> Iterator[Rectangle]:
        outward = path.mean() - np.mean([box.centre for box in self.boxes])
        for share in (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8):
            k = min(int(share * len(path)), len(path) - 2)
            normal = 1j * (path[k + 1] - path[k]) / abs(path[k + 1] - path[k])
            # First above a level line, and on the outer side of any other.
            toward = -1j if abs(normal.real) < 0.2 else outward + 1
            normal *= 1 if (normal.conjugate() * toward).real > 0 else -1
            yield from (_off(path[k], side, size) for side in (normal, -normal))

    def _ink(self, but: np.ndarray | None = None) -> np.ndarray:
        return np.concatenate(
            [[], *(a.path for a in self.arrows if a.path is not None and a.path is not but)]
        )

    def _hits_box(self, path: np.ndarray, own: Sequence[Rectangle]) -> bool:
        return any(box.holds(path, 8 + 8j).any() for box in self.boxes if box not in own)

    def _hits_label(self, path: np.ndarray) -> bool:
        return any(a.label.holds(path, 5 + 5j).any() for a in self.arrows if a.label)

    def _first_free(self, spots: Iterator[Rectangle] | list[Rectangle], own: np.ndarray) -> Rectangle | None:
        """The first spot that is clear, if possible by so much that no other arrow could be its owner."""
        taken = [*self.boxes, *(a.label for a in self.arrows if a.label)]
        centres, sizes = np.array([r.centre for r in taken]), np.array([r.size for r in taken])
        others, tight = self._ink(but=own), None
        for spot in spots:
            if spot.holds(centres, sizes / 2 + 3 + 2j).any() or spot.holds(own, 1 + 1j).any():
                continue
            if not spot.holds(others, 11 + 11j).any():
                return spot
            if tight is None and not spot.holds(others, 4 + 4j).any():
                tight = spot
        self.cost += tight is not None
        return tight


def _curve(start: Rectangle, end: Rectangle, bend: float, shift: float) -> np.ndarray:
    """A parabola from one box's edge to the other's, moved sideways by `shift`."""
    chord = end.centre - start.centre
    t = np.linspace(0, 1, int(abs(chord)))
    sideways = -1j * chord / abs(chord)
    points = start.centre + chord * t + sideways * (shift + 2 * bend * min(abs(chord), 420) * t * (1 - t))
    outside = points[~start.holds(points, 1 + 1j) & ~end.holds(points, 2 + 2j)]
    return outside[np.linspace(0, len(outside) - 1, max(len(outside) // 3, 2)).astype(int)]


def _touches(path: np.ndarray, ink: np.ndarray, within: float = 5) -> int:
    """How many of the path's points lie on what is drawn already."""
    near = ink[abs(ink - path.mean()) < abs(path - path.mean()).max() + within]
    return int((abs(path[:, None] - near) < within).any(axis=1).sum())


def _off(point: complex, direction: complex, size: complex) -> Rectangle:
    """A rectangle that stands just off the point, in that direction."""
    across, down = (np.clip(3 * part, -1, 1) for part in (direction.real, direction.imag))
    return Rectangle(point + _GAP * direction + complex(across * size.real, down * size.imag) / 2, size)
