"""The mathematics of a manuscript is cut into what it prints: equations, conditions and lone formulas."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace

from epilib.model.notation.latex import ROW_END
from epilib.model.readers.manuscript.mathematics import (
    SPACING,
    formulas_in,
    labels_of,
    short_argument,
    without_layout,
)
from epilib.model.source.document import Text

_VALUE = r"(?:\d+|[a-zA-Z](?:\s*-\s*\d)?(?![A-Za-z_^(])|\\[lc]?dots[cb]?|\.\.\.+)(?!\s*=)"
#: As in i = 1, 2, whose commas do not end it.
RANGE = re.compile(
    rf"(?<![\w\\^{{])([a-z])(?:,\s*[a-z])?\s*(?:=|\\in(?![a-z]))\s*(?:\\\{{\s*)?{_VALUE}"
    rf"(?:(?:\s|\\,)*(?:,|(?=\\[lc]?dots|\.\.\.)|(?<=dots)|(?<=\.\.\.))(?:\s|\\[, ])*{_VALUE})+(?:\s*\\\}})?"
    r"(?=\s*(?:[,.;)&]|\\\\|\\q?quad|$))"
    r"|(?<![\w\\^{])\d+\s*\\leq?\s*([a-z])\s*\\leq?\s*\w(?![\w(])"
)
_PIECE = re.compile(
    rf"(?P<range>{RANGE.pattern})|(?P<row>{ROW_END}|\\cr(?![a-z])|\\newline|\0)"
    r"|(?P<words>\\(?:text(?:rm|it|normal|bf)?|[mh]box|mathrm|(?:short)?intertext)(?=\s*\{))"
    r"|(?P<equals>:=|=:|=|≡|\\(?:equiv|coloneqq?|triangleq|doteq|eqqcolon)(?![a-z])"
    r"|\\(?:stackrel|overset)\{(?:[^{}]|\{[^{}]*\})*\}\{=\})"
    r"|(?P<stop>(?<!\d),|,(?!\d)|;"
    r"|\\(?:Rightarrow|L(?:ong)?(?:left|eft)?rightarrow|implies|iff|therefore|forall)(?![a-z]))"
    r"|(?P<relation>[<>≤≥≈]|\\(?:[lg]eq?(?:slant)?|[lg]t|neq?|approx|simeq|sim|cong|ll|gg|in|to|propto"
    r"|(?:long)?rightarrow)(?![a-z]))"
    r"|(?P<gap>&|\\q?quad|\\hfill)|(?P<open>[(\[{]|\\\{)|(?P<close>[)\]}]|\\\})|\\[A-Za-z]+|\\.|[^\s~.]",
    re.DOTALL,
)
_LINK = re.compile(r"(?i)\W*(?:and|where|with|for|if|or|so|i\.?e|when|otherwise|then|thus|hence)\W*")
_NUMBERED_R0 = re.compile(r"(R\}*)_(?:0|\{0\})(\}?)\^(?:([1-9])|\{([1-9])\})")
#: A longer chain of relations is taken as one formula, which cannot be read.
_MOST_SIDES = 30
_BLANK = ("\\,", "\\;", "\\:", "\\!", "\\ ", "\\\n")


@dataclass(frozen=True, eq=False)
class Mathematics:
    """One display, or one formula in a sentence."""

    start: int
    end: int
    display: bool
    labels: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Printed:
    """Formulas joined by relations, as in R_0 = ρ(K) = β/γ > 1."""

    sides: tuple[Text, ...]
    #: Between each two sides: "=", or any other sign as it is written.
    relations: tuple[str, ...]
    text: Text
    start: int
    end: int
    within: Mathematics
    #: Its row in a display, counted from 0.
    row: int

    @property
    def line(self) -> int:
        return self.text.line

    @property
    def equal(self) -> tuple[Text, ...]:
        """The sides that are equal to the first, and that one."""
        count = next((k for k, sign in enumerate(self.relations) if sign != "="), len(self.relations))
        return self.sides[: count + 1]


def printed_in(text: str) -> list[Printed]:
    found: list[Printed] = []
    line, counted = 1, 0
    for formula in formulas_in(text):
        line, counted = line + text.count("\n", counted, formula.start), formula.start
        within = Mathematics(formula.start, formula.end, formula.display, labels_of(formula, text))
        found += _Cutter(formula.text, formula.start, line, within).printed()
    if any((first := _NUMBERED_R0.search(each.sides[0])) and "1" in first.groups() for each in found):
        return [replace(each, sides=tuple(map(_with_numbered_r0, each.sides))) for each in found]
    return found


def _with_numbered_r0(side: Text) -> Text:
    """Nobody writes a first power, so beside R_0^1 the 2 of R_0^2 is a label too."""
    return Text(_NUMBERED_R0.sub(r"\1_{0\3\4}\2", side), side.line)


@dataclass(frozen=True)
class _Piece:
    kind: str
    start: int
    end: int
    #: Whether it is a plus, a minus or a times sign.
    signed: bool


class _Cutter:
    def __init__(self, text: str, offset: int, line: int, within: Mathematics) -> None:
        self.text, self.wholes = without_layout(text)
        self.offset, self.line, self.within = offset, line, within
        self.line_ends = [found.start() for found in re.finditer("\n", text)]

    def printed(self) -> Iterator[Printed]:
        for number, row in enumerate(self.joined_rows()):
            for part in _parts(row):
                signs = [piece for piece in part if piece.kind in ("equals", "relation")]
                signs = signs if len(signs) < _MOST_SIDES else []
                starts = [part[0].start, *(sign.end for sign in signs)]
                ends = [*(sign.start for sign in signs), part[-1].end]
                yield Printed(
                    tuple(map(self.between, starts, ends)),
                    tuple("=" if s.kind == "equals" else self.text[s.start : s.end] for s in signs),
                    self.between(starts[0], ends[-1]),
                    self.offset + starts[0],
                    self.offset + ends[-1],
                    self.within,
                    number,
                )

    def between(self, start: int, end: int) -> Text:
        text = self.text[start:end].replace("\0", " ")
        lead = re.match(f"{SPACING}*", text)
        start += lead.end() if lead else 0
        # Reversed, so that the end is trimmed in one pass.
        tail = re.match(r"(?:\\\\|[,;:! ]\\|dauqq?\\|[\s~&.])*", text[::-1])
        end -= tail.end() if tail else 0
        return Text(self.text[start:end].replace("\0", " "), self.line + bisect_left(self.line_ends, start))

    def pieces(self) -> Iterator[_Piece]:
        """What stands outside all braces. A bracket's contents are plain, up to the end of the equation."""
        at = braces = brackets = 0
        while found := _PIECE.search(self.text, at):
            kind, start, at = _kind(found), found.start(), found.end()
            if start in self.wholes:
                kind, at = "plain", self.wholes[start]
            elif kind == "words":
                words, at = short_argument(self.text, at)
                kind = self.words_kind(words, start, found[0])
            if kind == "blank" or found[0] in _BLANK:
                continue
            if found[0] == "\0":
                braces = brackets = 0
                kind = "end"
            elif kind in ("open", "close"):
                step = 1 if kind == "open" else -1
                if found[0] in "{}":
                    braces = max(braces + step, 0)
                else:
                    brackets = max(brackets + step, 0)
                kind = "plain"
            elif braces or brackets and kind not in ("row", "equals"):
                kind = "plain"
            elif kind == "equals":
                brackets = 0
            yield _Piece(kind, start, at, found[0] in ("+", "-", r"\times", r"\cdot"))

    def words_kind(self, words: str, start: int, command: str) -> str:
        if self.text[max(start - 1, 0) : start] in ("_", "^"):
            return "plain"
        bare = re.sub(SPACING, " ", words).strip()
        if not bare:
            return "blank"
        remark = re.search(r"[^\W\d]{2} |[(:,]|\$", bare) or _LINK.fullmatch(bare) or not bare.strip(".")
        if remark or "inter" in command:
            return "stop"
        return "word" if len(bare) > 3 else "plain"

    def joined_rows(self) -> list[list[_Piece]]:
        """Each row with the rows that continue it."""
        rows: list[list[_Piece]] = [[]]
        for piece in self.pieces():
            if piece.kind in ("row", "end"):
                rows.append([piece] if piece.kind == "end" else [])
            else:
                rows[-1].append(piece)
        joined: list[list[_Piece]] = []
        for row in rows:
            content = [piece for piece in row if piece.kind not in ("gap", "end")]
            if not content:
                continue
            kinds = [piece.kind for piece in content]
            own = next((k for k, kind in enumerate(kinds) if kind in ("stop", "range")), len(kinds))
            related = "equals" in kinds[:own] or "relation" in kinds[:own]
            last = joined[-1][-1] if joined else content[0]
            signed = content[0].signed or last.signed or last.kind == "equals"
            continues = kinds[0] in ("equals", "relation") or own and not related
            if joined and continues and (row[0].kind != "end" or signed or kinds[0] == "equals"):
                joined[-1] += [piece for piece in row if piece.kind != "end"]
            elif joined and kinds[0] == "range" and len(content) < 3:
                joined[-1] += content
            else:
                joined.append([piece for piece in row if piece.kind != "end"])
        return joined


def _kind(found: re.Match[str]) -> str:
    return next((name for name, text in found.groupdict().items() if text), "plain")


def _parts(row: list[_Piece]) -> Iterator[list[_Piece]]:
    """The statements that share a row, without the words between them."""
    runs: list[list[_Piece]] = [[]]
    for piece in row:
        if piece.kind == "range":
            runs += [[piece], []]
        elif piece.kind == "stop":
            runs.append([])
        else:
            runs[-1].append(piece)
    for run in runs:
        start, sign, gap, content = 0, False, None, False
        for k, piece in enumerate(run):
            if piece.kind in ("equals", "relation"):
                # In a &= b & c &= d, the last gap with something on both sides of it parts the two.
                if sign and gap is not None and any(p.kind != "gap" for p in run[gap:k]):
                    yield from _trimmed(run[start:gap])
                    start = gap
                sign, gap, content = True, None, False
            elif piece.kind != "gap":
                if content and run[k - 1].kind == "gap" and not piece.signed:
                    gap = k
                content = True
        yield from _trimmed(run[start:])


def _trimmed(part: list[_Piece]) -> Iterator[list[_Piece]]:
    """The statement, if it is one, without a word that is set apart at either end."""
    low, high = 0, len(part)
    while low < high and (part[low].kind == "gap" or _is_remark(part, low, low + 1)):
        low += 1
    while low < high and (part[high - 1].kind == "gap" or _is_remark(part, high - 1, high - 2)):
        high -= 1
    if any(piece.kind != "word" for piece in part[low:high]):
        yield part[low:high]


def _is_remark(part: list[_Piece], k: int, beside: int) -> bool:
    further = 2 * beside - k
    if part[k].kind != "word" or not 0 <= further < len(part) or part[beside].kind != "gap":
        return False
    return part[further].kind != "equals" and not part[further].signed
