"""Blocks as text for a terminal."""

from __future__ import annotations

import re
import sys
import textwrap
from collections.abc import Sequence
from functools import lru_cache
from itertools import zip_longest
from typing import Any

import sympy as sp

from epilib.display.document.blocks import Block, Fold, Formulas, Heading, Panel, Paragraph, Table
from epilib.display.document.line_breaking import matrix_namer, name_entries
from epilib.display.document.prose import Equation, Link, Prose, Strong, one_line
from epilib.display.maths.digits import float_text, rounded
from epilib.display.maths.symbols import unstarred
from epilib.display.maths.typeset import ByPowers, Notation
from epilib.display.writers.console import for_console
from epilib.model.notation.printer import formula_text

WIDTH = 100
_SHORT_SUM = re.compile(r"\((?=[^()]{,24}\))[\w*/^.]+(?: [+-] [\w*/^.]+)+\)")
#: Stands for a space at which no line may break.
_GLUE = "\0"


def write_plain(blocks: Sequence[Block], room: int = WIDTH) -> str:
    return "\n\n".join(text for block in blocks if (text := _block(block, room)))


def _block(block: Block, room: int) -> str:
    match block:
        case Heading():
            title = _shown(block.text)
            return "\n".join([*_wrap(title, room), "-" * min(len(title), room)])
        case Paragraph():
            return "\n".join(_wrap(_shown(block.text), room))
        case Formulas():
            return "\n".join(text for line in block.lines for text in _formula(line, room))
        case Table():
            return _table(block, room)
        case Fold(title, inside):
            return write_plain([Paragraph(title, ":"), *inside], room)
        case Panel(_, inside):
            return write_plain(inside, room)
    return ""


def prose_text(text: Prose) -> str:
    """The words, with formulas in the model file's syntax."""
    return "".join(map(_part, text))


def _part(x: Any) -> str:
    match x:
        case str(text) | Strong(text) | Link(text, _) | Notation(_, text):
            return one_line(text)
        case Equation():
            return " = ".join(map(_part, x.sides))
        case tuple() | list() | sp.Tuple():
            return f"({', '.join(map(_part, x))})"
        case float() | complex():
            return _part(rounded(x))
        case sp.MatrixBase():
            return "[" + "; ".join(", ".join(map(_part, cells)) for cells in x.tolist()) + "]"
        case sp.Derivative() if x.derivative_count == 1 and x.expr.is_Symbol:
            return f"d{_part(x.expr)}/d{_part(x.variables[0])}"
        case sp.Poly():
            return _part(ByPowers.of(x))
        case ByPowers():
            return " + ".join(map(_part, x.terms)).replace("+ -", "- ")
        case sp.Float():
            return float_text(x)
        case sp.Expr() if x.is_number and x.has(sp.I) and all(part.is_Number for part in x.as_real_imag()):
            real, imaginary = x.as_real_imag()
            return f"{_part(real)} {'-' if imaginary < 0 else '+'} {_part(abs(imaginary))}i"
        case sp.Basic():
            written = {n: sp.Symbol(float_text(n)) for n in x.atoms(sp.Float) if n > 0}
            written |= {n: -sp.Symbol(float_text(-n)) for n in x.atoms(sp.Float) if n < 0}
            written |= {} if x.is_Symbol else _without_stars(x.free_symbols)
            written |= {p: sp.Symbol(f"({_part(p)})") for p in x.atoms(ByPowers)}
            return one_line(formula_text(x.xreplace(written)))
    return str(x)


def _without_stars(symbols: set[sp.Symbol]) -> dict[sp.Symbol, sp.Symbol]:
    """In a product a star would read as a power, so S* is S, as in a claim, unless S is there too."""
    bare = {x: sp.Symbol(unstarred(x.name)) for x in symbols if x.name.endswith("*")}
    return {x: sp.Symbol(f"{y}_star") if y in symbols else y for x, y in bare.items()}


def _shown(text: Prose) -> str:
    """The words, with whatever the terminal's encoding lacks spelt out."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return for_console(prose_text(text).strip(), encoding)


# The table of verdicts is written anew after each claim, with nearly the same cells.
@lru_cache(maxsize=1024)
def _wrap(text: str, width: int, indent: str = "", hang: str = "") -> Sequence[str]:
    lines = textwrap.wrap(
        _glued(text),
        width,
        initial_indent=indent,
        subsequent_indent=hang,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return tuple(line.replace(_GLUE, " ") for line in lines)


@lru_cache(maxsize=1024)
def _longest_word(text: str) -> int:
    return max(map(len, _glued(text).split()), default=1)


def _glued(text: str) -> str:
    """With the spaces of a short sum in brackets, such as (1 - p), made unbreakable."""
    return _SHORT_SUM.sub(lambda found: found[0].replace(" ", _GLUE), text)


def _formula(line: Any, room: int) -> Sequence[str]:
    *before, last = line.sides if isinstance(line, Equation) else (line,)
    if not isinstance(last, sp.MatrixBase):
        return _wrap(_shown((line,)), room, "  ", "      ")
    name = _shown((Equation(*before),))
    lead = f"  {name} = " if name else "  "
    name_at = matrix_namer(before, last)
    spare = room - len(lead) - len("[]")
    rows, named, fits = name_entries(last.tolist(), name_at, spare, measure=lambda x: len(_shown((x,))) + 2)
    if not fits:
        entries = [Equation(f"{name}[{i + 1},{j + 1}]", x) for (i, j), x in sorted(last.todok().items())]
        size = f"{lead}a {last.rows} by {last.cols} matrix, with these nonzero entries:"
        return [size, *(text for entry in entries for text in _formula(entry, room))]
    cells = [[_shown((x,)) for x in entries] for entries in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = [
        f"{' ' * len(lead) if k else lead}[ {'  '.join(map(str.ljust, texts, widths))} ]"
        for k, texts in enumerate(cells)
    ]
    return lines + [f"  {text}" for entry in named for text in _formula(entry, room - 2)]


def _table(table: Table, room: int) -> str:
    texts = [[_shown(cell) for cell in cells] for cells in (table.header, *table.rows)]
    columns = list(zip(*texts, strict=True))
    widths = [max(1, *map(len, column)) for column in columns]
    least = [max(map(_longest_word, column)) for column in columns]
    while sum(widths) + 2 * (len(widths) - 1) > room and widths != least:
        widths[max((k for k, w in enumerate(widths) if w > least[k]), key=widths.__getitem__)] -= 1
    texts.insert(1, ["-" * w for w in widths])
    return "\n".join(
        "  ".join(map(str.ljust, pieces, widths)).rstrip()
        for cells in texts
        for pieces in zip_longest(*map(_wrap, cells, widths), fillvalue="")
    )
