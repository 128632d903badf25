"""Formulas made to fit the column: long ones are broken over lines, and long entries are given names."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import accumulate, zip_longest
from typing import Any

import sympy as sp

from epilib.display.document.prose import Equation, Prose, is_maths
from epilib.display.maths.boxes import (
    COLUMN,
    COMMA,
    QUAD,
    THIN,
    TIMES,
    Box,
    Fence,
    Fraction,
    Glyph,
    Grid,
    Root,
    Row,
    Scripts,
    is_tall,
    joined,
    row,
    width,
)
from epilib.display.maths.typeset import relation, typeset

States = Sequence[sp.Symbol]
_NOTHING = Row(())
_EQUALS = Glyph("relation", "=")
#: A table cell's padding, and the width below which a column is not squeezed, in ems.
CELL_PADDING, _NARROWEST = 1.1, 7.0
#: An entry with this share of another's width is named along with it.
_ALIKE = 0.9
#: In ems. No part of a formula is broken to fit less.
_SHORTEST_LINE = 4.0
#: In lines: the cost of an em past the margin, and the most that a break at a sign costs for its depth.
_OVERFLOW_COST, _DEEPEST = 1_000, 4


def inline(formula: Any, states: States = (), room: float = COLUMN) -> Box:
    """A formula for a sentence or a table's cell."""
    left, rights = _sides(formula, states)
    return _fit(row(left, *rights), room)


def displayed(lines: Sequence[Any], states: States = (), room: float = COLUMN) -> list[Box]:
    """The lines of a `Formulas` block as displays, none of them wider than the room."""
    displays: list[Box] = []
    group: list[Any] = []
    for line in lines:
        sides = line.sides if isinstance(line, Equation) else (line,)
        if any(isinstance(side, sp.MatrixBase) for side in sides):
            displays += [*_aligned(group, states, room), *_matrix(sides, states, room)]
            group = []
        else:
            group.append(line)
    displays += _aligned(group, states, room)
    together = joined(displays, COMMA, QUAD, QUAD)
    return [together] if displays and width(together) <= room and len(displays) == len(lines) else displays


def _sides(line: Any, states: States) -> tuple[Box, list[Box]]:
    """The first side, and each later side with the relation before it."""
    if isinstance(line, sp.Rel):
        return typeset(line.lhs, states), [row(relation(line), typeset(line.rhs, states))]
    first, *rest = line.sides if isinstance(line, Equation) else (line,)
    return typeset(first, states), [row(_EQUALS, typeset(side, states)) for side in rest]


def _aligned(lines: list[Any], states: States, room: float) -> list[Box]:
    if not lines:
        return []
    split = [_sides(line, states) for line in lines]
    whole = [row(left, *rights) for left, rights in split]
    # Lines that are named in words are meant to be compared, one above the other.
    worded = any(isinstance(left, Glyph) and left.kind == "text" for left, _ in split)
    together = joined(whole, COMMA, QUAD)
    side_by_side = not worded and width(together) <= 0.8 * room
    if side_by_side or (len(lines) == 1 and width(together) <= room):
        return [together]
    margin = max(width(left) for left, _ in split)
    if margin > room / 3 or not all(rights for _, rights in split):
        return [Grid("lines", tuple((piece,) for box in whole for piece in _lines(box, room)))]
    rows: list[tuple[Box, ...]] = []
    for left, rights in split:
        parts = [row(*rights)] if width(row(*rights)) <= room - margin else rights
        pieces = [piece for part in parts for piece in _lines(part, room - margin)]
        rows += [(_NOTHING if k else left, piece) for k, piece in enumerate(pieces)]
    return [Grid("aligned", tuple(rows))]


def _fit(box: Box, room: float) -> Box:
    lines = _lines(box, room)
    return lines[0] if len(lines) == 1 else Grid("lines", tuple((line,) for line in lines))


def _lines(box: Box, room: float) -> list[Box]:
    """The box in as few and as even lines as fit, broken at its outermost signs."""
    if width(box) <= room:
        return [box]
    indent = width(QUAD)
    items, depths = zip(*_items(box, max(room - indent - width(TIMES) - 0.5, _SHORTEST_LINE), 0), strict=True)
    ends = [0.0, *accumulate(map(width, items))]
    costs = [0.0, *(_break_cost(items[k - 1], items[k], depths[k]) for k in range(1, len(items)))]
    leads: list[list[Box]] = [[]]
    for k in range(1, len(items)):
        indents: list[Box] = [QUAD, QUAD] if depths[k] else [QUAD]
        leads.append([*indents, TIMES] if _multiplies(items[k - 1], items[k]) else indents)
    best: list[tuple[float, int]] = [(0.0, 0)]
    for end in range(1, len(items) + 1):
        options: list[tuple[float, int]] = []
        for start in reversed(range(end)):
            spare = room - (ends[end] - ends[start]) - sum(map(width, leads[start]))
            if spare < 0 and any(math.isfinite(cost) for cost, _ in options):
                break
            badness = (spare / room) ** 2 if spare >= 0 else -_OVERFLOW_COST * spare
            options.append((best[start][0] + 1 + costs[start] + badness, start))
        best.append(min(options))
    lines: list[Box] = []
    end = len(items)
    while end:
        start = best[end][1]
        lines.insert(0, row(*leads[start], *items[start:end]))
        end = start
    return lines


def _role(box: Box) -> str:
    """The kind of a glyph, or which bracket it is. A thin space stands between two factors."""
    if box == THIN:
        return "thin"
    glyph = box.base if isinstance(box, Scripts) else box
    if not isinstance(glyph, Glyph):
        return "fence" if isinstance(glyph, Fence) else "factor"
    return glyph.text if glyph.kind in ("mark", "tall") else glyph.kind


def _multiplies(before: Box, after: Box) -> bool:
    return _role(after) not in ("operator", "relation", "space") and _role(before) not in ("comma", "/")


def _break_cost(before: Box, after: Box, depth: int) -> float:
    """In lines. The deeper inside brackets, the worse; worst of all between two short factors."""
    left, right = _role(before), _role(after)
    if left == "word" and right in ("(", "fence"):
        return math.inf
    if left in ("operator", "relation", "space", "thin", "(", "−") or right in (")", "comma", "/"):
        return math.inf
    if not _multiplies(before, after):
        return min(depth, _DEEPEST) + (0.2 if right == "operator" else 0)
    return depth + (0.5 if left in (")", "fence") and right in ("(", "fence") else 8)


def _items(box: Box, room: float, depth: int) -> list[tuple[Box, int]]:
    """Pieces that each fit, with how many brackets are open round each."""
    if isinstance(box, Row):
        return [pair for item in box.items for pair in _items(item, room, depth)]
    if width(box) > room:
        match box:
            case Fence("(", body, ")") if not isinstance(body, Grid):
                inside = _items(body, room - 1, depth + 1)
                opening, closing = (Glyph("tall" if is_tall(body) else "mark", mark) for mark in "()")
                return [(opening, depth), *inside, (closing, depth)]
            case Scripts(Fence() as base, below, above):
                *inside, (last, _) = _items(base, room - 1, depth)
                return [*inside, (Scripts(last, below, above), depth)]
            case Fence(left, body, right):
                box = Fence(left, _fit(body, room - 2), right)
            case Fraction(top, bottom):
                box = Fraction(_fit(top, room - 0.5), _fit(bottom, room - 0.5))
            case Root(body):
                box = Root(_fit(body, room - 1.2))
    return [(box, depth)]


def _matrix(sides: Sequence[Any], states: States, room: float) -> list[Box]:
    """An equation with a matrix in it, and under it the entries that had to be named."""
    whole = inline(Equation(*sides), states, math.inf)
    if width(whole) <= room:
        return [whole]
    *before, last = sides
    matrices = [k for k, side in enumerate(sides) if isinstance(side, sp.MatrixBase)]
    if matrices != [len(before)]:
        # One matrix a display, each under the same name.
        name = [] if 0 in matrices else [sides[0]]
        return [
            box for side in sides[len(name) :] for box in displayed([Equation(*name, side)], states, room)
        ]
    spare = room - sum(width(typeset(side, states)) + width(_EQUALS) for side in before) - 1
    name_at = matrix_namer(before, last)
    cells, names, fits = name_entries(last.tolist(), name_at, spare, states)
    if fits:
        return [inline(Equation(*before, sp.Matrix(cells)), states, math.inf), *_aligned(names, states, room)]
    entries = [Equation(name_at(i, j), x) for (i, j), x in sorted(last.todok().items())]
    size = Glyph("text", f"{last.rows} by {last.cols}, with these nonzero entries")
    return [
        row(*(row(typeset(x, states), COMMA, QUAD) for x in before[:1]), size),
        *_aligned(entries, states, room),
    ]


def matrix_namer(names: Sequence[Any], matrix: sp.MatrixBase) -> Callable[[int, int], sp.Symbol]:
    """Names for a matrix's entries, with the matrix's own letter if one of its `names` is a letter."""
    stem = next((x.name for x in names if isinstance(x, sp.Symbol) and len(x.name) == 1), "a")
    return entry_namer(stem, matrix.free_symbols, max(matrix.shape))


def entry_namer(stem: str, taken: set[sp.Symbol], size: int) -> Callable[[int, int], sp.Symbol]:
    """Names such as a12, by row and column, whose letter is not that of a name already taken."""
    used = {x.name[0] for x in taken if x.name[1:].lstrip("_")[:1].isdigit()}
    letter = next((c for c in (stem, *"acmqwzACMQWZ") if c not in used), "entry")
    between = "_" if len(str(size)) > 1 else ""
    return lambda i, j: sp.Symbol(f"{letter}_{i + 1}{between}{j + 1}")


def name_entries(
    rows: list[list[Any]],
    name_at: Callable[[int, int], sp.Symbol],
    room: float,
    states: States = (),
    measure: Callable[[Any], float] | None = None,
) -> tuple[list[list[Any]], list[Equation], bool]:
    """The rows with their longest entries named until they fit, those names, and whether they now do.

    `measure` gives an entry's width with its padding; by default, as it is typeset.
    """
    measure = measure or (lambda x: width(typeset(x, states)) + CELL_PADDING)
    rows = [list(cells) for cells in rows]
    widths = [list(map(measure, cells)) for cells in rows]
    named: dict[tuple[int, int], Equation] = {}
    places = [(i, j) for i, cells in enumerate(rows) for j in range(len(cells))]
    columns = [list(column) for column in zip_longest(*widths, fillvalue=0.0)]
    longest_first = sorted(places, key=lambda place: -widths[place[0]][place[1]])
    enough = math.inf
    for i, j in longest_first:
        if sum(map(max, columns)) > room:
            enough = widths[i][j]
        # Entries that are much alike are named together.
        if widths[i][j] < _ALIKE * enough:
            break
        if (short := measure(name := name_at(i, j))) >= widths[i][j]:
            continue
        named[i, j] = Equation(name, rows[i][j])
        rows[i][j], columns[j][i] = name, short
    return rows, [named[place] for place in sorted(named)], sum(map(max, columns)) <= room


def _text_need(part: Any) -> float:
    return min(0.5 * len(part if isinstance(part, str) else part.text), _NARROWEST)


def column_rooms(rows: Sequence[Sequence[Prose]], states: States = (), room: float = COLUMN) -> list[float]:
    """The width that each column of a table can give to a formula. The widest columns give way."""
    needs = [
        max(
            width(inline(part, states, math.inf)) if is_maths(part) else _text_need(part)
            for part in (*(part for cell in column for part in cell), sp.S.Zero)
        )
        for column in zip(*rows, strict=True)
    ]
    room -= CELL_PADDING * len(needs)
    for k, need in enumerate(sorted(needs)):
        if need > (share := room / (len(needs) - k)):
            return [min(need, max(share, 0.6 * _NARROWEST)) + 0.01 for need in needs]
        room -= need
    return [need + 0.01 for need in needs]
