"""An author's LaTeX macros are written out, each line staying on its line."""

from __future__ import annotations

import re
from dataclasses import dataclass

from epilib.model.source import size_limits
from epilib.model.source.document import fail

_NAME = r"\\[A-Za-z@]+"
_DEFINITION = re.compile(
    r"\\(?:(?:(?:re)?newcommand|providecommand|DeclareMathOperator|DeclareRobustCommand)\*?"
    rf"\s*(?:\{{\s*)?(?P<command>{_NAME})\s*(?:\}}\s*)?"
    r"(?:\[(?P<count>\d)\]\s*)?(?:\[(?P<default>[^\]]{0,80})\]\s*)?(?=[{\\])"
    rf"|[ge]?def\s*(?P<plain>{_NAME})\s*(?P<marks>(?:#\d)*)\s*(?=\{{)"
    rf"|NewDocumentCommand\s*\{{?(?P<modern>{_NAME})\}}?\s*\{{(?P<kinds>[m ]*)\}}\s*(?=\{{)"
    rf"|let\s*(?P<alias>{_NAME})\s*(?:=\s*)?(?={_NAME}))"
)
#: Of a macro that serves in prose too, only the mathematics matters.
_BY_MODE = re.compile(r"\\ifmmode(.{0,500}?)\\else.{0,500}?\\fi(?![a-z])")
_COMMAND = re.compile(r"\\(?:[A-Za-z]+|.)", re.DOTALL)
_ARGUMENT = re.compile(r"\s*(\\[A-Za-z]+|\\.|[^\s}])", re.DOTALL)
_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)
_OPTION = re.compile(r"\s*\[([^\]]{0,200})\]")
#: After these, a macro is one argument, however long it is when written out.
_WANTS_ARGUMENT = re.compile(
    r"\\(?:[dt]?frac(?:\s*(?:\{[^{}]*\}|\\[A-Za-z]+|\w))?|dot|hat|bar|tilde|sqrt|overline)\s*$"
)
#: A manuscript is found by these, however its author restyles them.
_KEPT = re.compile(r"\\(?:(?:sub)*section|chapter|paragraph|begin|end|label|(?:eq)?ref|cite[a-z]*|caption)")
_LOOK_BACK = 60
_MOST_WORK = 8 * size_limits.FILE_BYTES


@dataclass(frozen=True)
class _Macro:
    count: int
    body: str
    #: Of its first argument, when that is optional.
    default: str | None = None


def blank(text: str) -> str:
    """Only the line ends of the text."""
    return "\n" * text.count("\n")


def without_comments(text: str) -> str:
    return re.sub(r"(?<!\\)((?:\\\\)*)%.*", r"\1", text)


def argument_at(text: str, at: int) -> tuple[str, int] | None:
    """The group or the one token at this place, and where it ends. None if it is missing or never closed."""
    first = _ARGUMENT.match(text, at)
    if not first or first[1] != "{":
        return (first[1], first.end()) if first else None
    depth = 1
    for brace in _BRACE.finditer(text, first.end()):
        depth += {"{": 1, "}": -1}.get(brace[0], 0)
        if not depth:
            return text[first.end() : brace.start()], brace.end()
    return None


def with_macros_written_out(text: str, line: int, whole: bool = False) -> str:
    """The text without its macros' definitions, and with their uses replaced.

    In a `whole` manuscript most macros have nothing to do with the model, so a circular one is left as it is.
    """
    macros: dict[str, _Macro] = {}
    kept, at = [], 0
    while found := _DEFINITION.search(text, at):
        if (body := argument_at(text, found.end())) is None:
            fail(
                line and line + text.count("\n", 0, found.start()),
                "the bracket { is never closed; add the missing brace",
            )
        name = found["command"] or found["plain"] or found["modern"] or found["alias"]
        count = int(found["count"] or (found["marks"] or "").count("#") or (found["kinds"] or "").count("m"))
        if "@" not in name + body[0] and not _KEPT.fullmatch(name):
            macros[name] = _Macro(count, _BY_MODE.sub(r"\1", body[0].replace("\n", " ")), found["default"])
        kept += [text[at : found.start()], blank(text[found.start() : body[1]])]
        at = body[1]
    text = "".join(kept) + text[at:]
    return _Writer(macros, line, whole).written(text, (), 0) if macros else text


class _Writer:
    def __init__(self, macros: dict[str, _Macro], line: int, whole: bool) -> None:
        self.macros, self.line, self.whole = macros, line, whole
        self.work = 0

    def written(self, text: str, inside: tuple[str, ...], depth: int) -> str:
        done, copied, at, counted = [], 0, 0, 0
        while found := _COMMAND.search(text, at):
            at = found.end()
            if found[0] not in self.macros or self.whole and found[0] in inside:
                continue
            if self.line and not depth:
                self.line += text.count("\n", counted, at)
                counted = at
            given, end = self.arguments(self.macros[found[0]], text, at)
            if given is None:
                continue
            body = self.applied(found[0], given, inside, depth)
            before = text[max(found.start() - _LOOK_BACK, 0) : found.start()]
            if _WANTS_ARGUMENT.search(before):
                body = f"{{{body}}}"
            lines = text.count("\n", at, end)
            if not self.whole or body.count("\n") > lines:
                body = body.replace("\n", " ")
            done += [text[copied : found.start()], body, "\n" * (lines - body.count("\n"))]
            copied = at = end
        return _joined([*done, text[copied:]])

    def arguments(self, macro: _Macro, text: str, at: int) -> tuple[list[str] | None, int]:
        given = []
        if macro.default is not None:
            option = _OPTION.match(text, at)
            given.append(option[1] if option else macro.default)
            at = option.end() if option else at
        while len(given) < macro.count:
            if (argument := argument_at(text, at)) is None:
                self.spend(len(text) - at, 0)
                return None, at
            given.append(argument[0])
            at = argument[1]
        return given, at

    def applied(self, name: str, given: list[str], inside: tuple[str, ...], depth: int) -> str:
        body = self.macros[name].body
        self.spend(len(body) + sum(map(len, given)) + 20, depth)
        values = {f"#{k + 1}": self.written(text, inside, depth + 1) for k, text in enumerate(given)}
        pieces = [values.get(piece, piece) for piece in re.split(r"(#\d)", body)]
        self.spend(sum(map(len, pieces)), depth)
        return self.written(_joined(pieces), (*inside, name), depth + 1)

    def spend(self, work: int, depth: int) -> None:
        self.work += work
        if depth >= size_limits.NESTING or self.work > _MOST_WORK:
            limit = f"the limit is {size_limits.NESTING} levels"
            fail(self.line, f"written out, the macros are too large or nested too deeply: {limit}")


def _joined(pieces: list[str]) -> str:
    """The pieces, with a space where a command's name would run into a letter."""
    done: list[str] = []
    for piece in filter(None, pieces):
        if done and piece[0].isalpha() and re.search(r"\\[A-Za-z]+$", done[-1][-_LOOK_BACK:]):
            done.append(" ")
        done.append(piece)
    return "".join(done)
