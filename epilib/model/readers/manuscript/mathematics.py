"""Where a manuscript's mathematics stands, and what in it is only layout."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from epilib.model.notation.latex import DISPLAYS
from epilib.model.notation.macros import argument_at

_LAYOUTS = "aligned|alignedat|gathered|split|array|[dr]?cases|subequations|matrix"
_OPENER = re.compile(rf"\\\\|\\\$|\$\$?|\\[\[(]|\\begin\s*\{{((?:{DISPLAYS}|aligned|cases)\*?)\}}")
_INLINE_END = re.compile(r"\\.|[{}$]|\n[ \t]*\n", re.DOTALL)
_ENVIRONMENT = re.compile(r"\\(begin|end)\s*\{([A-Za-z]+)\*?\}")
_UNPRINTED = re.compile(
    r"\\(?:label|tag\*?|[hv]space\*?|eqno|leqno)\s*\{(?:[^{}]|\{[^{}]*\})*\}|\\l?eqno\s*\([^()]*\)"
    r"|\\(?:nonumber|notag|displaystyle|textstyle|qedhere|xspace|hline|small|footnotesize)(?![a-z])"
    r"|\\(?:left|right)\s*\."
)
_BRACE_BESIDE = re.compile(r"(?:\\left|\\[bB]igg?l?)\s*\\(?:\{|lbrace)(?:\s|\\[,;! ])*(\{\s*)?$")
SPACING = r"(?:\s|[~&\0]|\\[,;:! ]|\\q?quad|\\\\)"
_LONGEST_INLINE = 3_000
_LONGEST_ARGUMENT = 600
_LOOK_BACK = 60
_SIGN = r"(?:[-+=]|\\times|\\cdot(?!s))"
_GOES_ON = re.compile(rf"(?:{SPACING}|\\begin\{{[\w*]+\}})*{_SIGN}")
_UNFINISHED = re.compile(rf"{_SIGN}(?:{SPACING}|\\end\{{[\w*]+\}}|\\nonumber)*$")


@dataclass(frozen=True)
class Formula:
    #: With its delimiters.
    start: int
    #: Of the same length, with NUL for each delimiter.
    text: str
    display: bool

    @property
    def end(self) -> int:
        return self.start + len(self.text)


def formulas_in(text: str) -> Iterator[Formula]:
    for run in _runs(text):
        gaps = [text[a.end : b.start] for a, b in pairwise(run)]
        joined = "".join(formula.text + gap for formula, gap in zip(run, [*gaps, ""], strict=True))
        yield Formula(run[0].start, joined, run[0].display)


def labels_of(formula: Formula, text: str) -> tuple[str, ...]:
    """Its own, and that of any subequations that it opens."""
    return tuple(
        re.findall(r"\\label\s*\{([^{}]*)\}", text[max(formula.start - _LOOK_BACK, 0) : formula.end])
    )


def _runs(text: str) -> list[list[Formula]]:
    """Each formula, with those that only continue it, as a long one does in a second display."""
    runs: list[list[Formula]] = []
    for formula in _formulas(text):
        last = runs[-1][-1] if runs else None
        adjacent = last is not None and not text[last.end : formula.start].strip(" \t\n~\\")
        if (
            last
            and adjacent
            and (_GOES_ON.match(formula.text) or _UNFINISHED.search(last.text[-_LOOK_BACK:]))
        ):
            runs[-1].append(formula)
        else:
            runs.append([formula])
    return runs


def _formulas(text: str) -> Iterator[Formula]:
    at, unclosed = 0, set()
    while opener := _OPENER.search(text, at):
        at = opener.end()
        closer = {r"\[": r"\]", r"\(": r"\)"}.get(
            opener[0], rf"\end{{{opener[1]}}}" if opener[1] else opener[0]
        )
        if opener[0] in ("\\\\", "\\$") or closer in unclosed:
            continue
        end = _inline_end(text, at) if closer == "$" else text.find(closer, at)
        if end == -1:
            unclosed.add(closer)
        if end is None or end == -1:
            continue
        marks = (opener[0], closer) if opener[1] else ("\0" * len(opener[0]), "\0" * len(closer))
        yield Formula(opener.start(), text[at:end].join(marks), closer not in ("$", r"\)"))
        at = end + len(closer)


def _inline_end(text: str, at: int) -> int | None:
    depth, first = 0, None
    for mark in _INLINE_END.finditer(text, at, at + _LONGEST_INLINE):
        depth += {"{": 1, "}": -1}.get(mark[0], 0)
        if mark[0][0] == "\n":
            break
        if mark[0] == "$":
            if depth <= 0:
                return mark.start()
            first = first or mark.start()
    return first


def short_argument(text: str, at: int) -> tuple[str, int]:
    """A short argument and its end. The search is bounded, as the brace may never close."""
    argument, length = argument_at(text[at : at + _LONGEST_ARGUMENT], 0) or ("", 0)
    return argument, at + length


def _spaces(text: str) -> str:
    return re.sub("[^\n]", " ", text)


def without_layout(text: str) -> tuple[str, dict[int, int]]:
    """The text, of the same length, with NUL for each environment that only lays out rows.

    Also where each other environment, such as a matrix, starts and ends.
    """
    text = _UNPRINTED.sub(lambda found: _spaces(found[0]), text)
    characters, opened, wholes = list(text), [], {}
    signs = [found.start() for found in re.finditer("=", text)]
    for mark in _ENVIRONMENT.finditer(text):
        if mark[1] == "begin":
            opened.append(mark)
            continue
        if not opened:
            continue
        begin = opened.pop()
        near = max(begin.start() - _LOOK_BACK, 0)
        brace = _BRACE_BESIDE.search(text, near, begin.start())
        start, end = brace.start() if brace else begin.start(), mark.end()
        equations = bisect_left(signs, begin.end()) < bisect_left(signs, mark.start())
        by_cases = re.search(rf"={SPACING}*$", text[near:start]) and (brace or "cases" in begin[2])
        always = re.fullmatch(f"{DISPLAYS}|aligned|split|gathered", begin[2])
        if by_cases or not (always or equations and re.fullmatch(_LAYOUTS, begin[2])):
            wholes[start] = end
            continue
        after = re.compile(r"(?:\[[tbc]\])?").match(text, begin.end())
        body = after.end() if after else begin.end()
        if re.fullmatch("array|aligne?d?at|IEEEeqnarray|(?:sub)?numcases|empheq", begin[2]):
            option = re.compile(r"\[[^\]]{0,200}\]").match(text, body)
            body = short_argument(text, option.end() if option else body)[1]
        closer = re.compile(r"\s*\}" if brace and brace[1] else r"\s*\\right\s*\\\}").match(text, end)
        for low, high in ((start, body), (mark.start(), closer.end() if closer else end)):
            characters[low:high] = "\0" + _spaces(text[low + 1 : high])
    return "".join(characters), wholes
