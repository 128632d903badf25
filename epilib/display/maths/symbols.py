"""How a name is set in type: `mu_h`, `beta1`, `Sh`, `R0H`, `force`, `S*`."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise

import sympy as sp

from epilib.display.maths.boxes import COMMA, Box, Glyph, Scripts, joined, row
from epilib.model.source.names import GREEK

#: Each Greek name's letter: the one that is read as that name. LaTeX's own fonts lack ϰ.
LETTERS = {name: letter for letter, name in GREEK.items() if letter != "ϰ"}

#: Unicode's combining marks.
ACCENTS = {"hat": "\u0302", "bar": "\u0304", "tilde": "\u0303"}

_STAR = re.compile(r"(?<=.)(\^?\*|\^\{\*\}|_star)$")
# A letter and the subscript glued to it. Longer runs of letters are words.
_GLUED = re.compile(
    rf"({'|'.join(LETTERS)})([A-Za-z]?|[A-Za-z]{{0,2}}\d\w*|[A-Z]\w*)"
    r"|([A-Za-z])([a-z]?|[a-z]?\d\w*|[a-z]{2}0)"
    r"|(\D+)(\d*)"
)


def starred(state: sp.Symbol) -> sp.Symbol:
    """The symbol for a state's value at an equilibrium."""
    return sp.Symbol(f"{state.name}*")


def stars(states: Iterable[sp.Symbol]) -> dict[sp.Symbol, sp.Symbol]:
    return {x: starred(x) for x in states}


def unstarred(name: str) -> str:
    return _STAR.sub("", name)


@lru_cache(maxsize=4096)
def name_box(name: str) -> Box:
    if threshold := re.fullmatch(r"R(0|inv)_([A-Za-z][A-Za-z0-9_]*)", name):
        letter, state = Glyph("letter", "R"), name_box(threshold[2])
        if threshold[1] == "inv":
            return Scripts(letter, state, Glyph("word", "inv"))
        return Scripts(letter, row(Glyph("number", "0"), COMMA, state))
    stem, *subscripts = [part for part in re.split(r"[_{}]", unstarred(name)) if part] or [name or "?"]
    if match := _GLUED.fullmatch(stem):
        stem, glued = (part for part in match.groups() if part is not None)
        subscripts = [glued, *subscripts] if glued else subscripts
    base, primed = _piece(stem, word=2), subscripts[-1:] == ["prime"]
    if primed and not _STAR.search(name):
        subscripts.pop()
    elif (
        isinstance(base, Glyph)
        and base.kind == "letter"
        and (accent := next((a for a in subscripts if a in ACCENTS), None))
    ):
        base = Glyph("letter", base.text + ACCENTS[accent])
        subscripts.remove(accent)
    pieces: list[Box] = []
    for before, text in pairwise(["", *subscripts]):
        # mu_1_h needs no comma, and a_1_12 does.
        if before and before[-1].isdigit() == text[0].isdigit():
            pieces.append(COMMA)
        pieces.append(_piece(text))
    below = row(*pieces) if pieces else None
    above = Glyph("mark", "∗") if _STAR.search(name) else Glyph("mark", "′") if primed else None
    return Scripts(base, below, above) if below or above else base


def _piece(text: str, word: int = 3) -> Box:
    """Italic letters and digits, or upright type once so many letters run together."""
    if text in LETTERS:
        return Glyph("letter", LETTERS[text])
    if not (text.isascii() and text.isalnum()) or re.search(rf"[A-Za-z]{{{word}}}", text):
        return Glyph("word", text)
    return joined([Glyph("number" if c.isdigit() else "letter", c) for c in re.findall(r"\d+|.", text)])
