"""Where a flow diagram's compartments go: on a grid, with few crossings and flows that run left to right.

A place is (x, y) with x in half columns, so that a compartment can sit between two in the next row.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations

Place = tuple[int, int]
Link = tuple[int, int]
#: Larger groups are laid along a winding line, since a search would be slow and gain little.
_MOST_SEARCHED = 12


def place(size: int, links: Sequence[Link], columns: int, seed: int) -> tuple[float, list[complex]]:
    """How awkward the layout is, and the column and row of each compartment, as x + iy.

    Groups with no link between them get rows of their own.
    """
    places: dict[int, complex] = {}
    top, cost = 0.0, 0.0
    for group in _groups(size, links):
        index = {node: k for k, node in enumerate(group)}
        inside = sorted({(index[a], index[b]) for a, b in links if a in index})
        found = [_winding(k, columns) for k in range(len(group))]
        if 2 < len(group) <= _MOST_SEARCHED:
            found = _anneal(found, inside, columns, random.Random(seed))
        left, rows = min(x for x, _ in found), sorted({y for _, y in found})
        places |= {
            node: complex((x - left) / 2, top + rows.index(y))
            for node, (x, y) in zip(group, found, strict=True)
        }
        top += len(rows) + 0.45
        cost += _cost(found, inside) if len(group) <= _MOST_SEARCHED else 0
    return cost, [places[k] for k in range(size)]


def _groups(size: int, links: Sequence[Link]) -> list[list[int]]:
    """The connected groups, each in the order of a walk along its flows."""
    after: list[list[int]] = [[] for _ in range(size)]
    before: list[list[int]] = [[] for _ in range(size)]
    for a, b in sorted(links):
        after[a].append(b)
        before[b].append(a)
    groups, seen = [], set()
    for first in sorted(range(size), key=lambda k: bool(before[k]) and not before[0]):
        group, waiting = [], [first]
        while waiting:
            if (node := waiting.pop()) not in seen:
                seen.add(node)
                group.append(node)
                waiting += reversed(after[node] + before[node])
        if group:
            groups.append(group)
    return sorted(groups, key=min)


def _winding(k: int, columns: int) -> Place:
    y, x = divmod(k, columns)
    return 2 * (columns - 1 - x if y % 2 else x), y


def _anneal(places: list[Place], links: list[Link], columns: int, chance: random.Random) -> list[Place]:
    size = len(places)
    rows, steps = math.ceil(size / columns) + 2, min(70 * size * size, 4000)
    places = [(x, y + 1) for x, y in places]
    cost = _cost(places, links)
    best = (cost, places)
    for step in range(steps):
        trial, node = list(places), chance.randrange(size)
        x, y = chance.randrange(2 * columns - 1), chance.randrange(rows)
        near = [k for k, (u, v) in enumerate(places) if v == y and abs(u - x) < 2 and k != node]
        if near:
            trial[node], trial[near[0]] = places[near[0]], places[node]
        else:
            trial[node] = (x, y)
        if (new := _cost(trial, links)) < cost + chance.expovariate(1) * 1.2 * (1 - step / steps) ** 2:
            places, cost = trial, new
            best = min(best, (cost, places))
    return best[1]


def _cost(places: list[Place], links: list[Link]) -> float:
    lines = [(places[a], places[b]) for a, b in links]
    rows = {y for _, y in places}
    total = (
        0.5 * (max(rows) - min(rows))
        + 0.6 * (places[0][0] - min(places)[0])
        + 0.2 * (places[0][1] - min(rows))
    )
    for (a, b), (start, end) in zip(links, lines, strict=True):
        # Compartments that follow one another in the equations are the main line.
        total += _length_cost(end[0] - start[0], end[1] - start[1]) * (1.6 if b == a + 1 else 1)
        if not _passes(start, end).isdisjoint(places):
            # It can arch over the top row or under the bottom one.
            total += 1.5 if start[1] == end[1] and start[1] in (min(rows), max(rows)) else 6
    return total + 3 * sum(_cross(*one, *other) for one, other in combinations(lines, 2))


@lru_cache(maxsize=1024)
def _length_cost(across: int, down: int) -> float:
    slanted = 0.25 + 0.25 * (across % 2) if across and down else 0.0
    leftward = 0.45 if across < 0 else 0.0
    upward = 0.1 if down < 0 else 0.0
    return math.hypot(across / 2, 1.15 * down) + slanted + leftward + upward


@lru_cache(maxsize=4096)
def _passes(start: Place, end: Place) -> frozenset[Place]:
    """The other places whose box the straight line would touch."""
    (x, y), (u, v) = start, end
    along = [(x + (u - x) * k / 24, y + (v - y) * k / 24) for k in range(25)]
    return frozenset((round(p), round(q)) for p, q in along if abs(q - round(q)) < 0.25) - {start, end}


@lru_cache(maxsize=65536)
def _cross(a: Place, b: Place, c: Place, d: Place) -> bool:
    def side(p: Place, q: Place, r: Place) -> int:
        return (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])

    return side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0
