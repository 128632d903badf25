"""The tree that every language is parsed into, and what the parsers share."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from epilib.model.source import size_limits
from epilib.model.source.document import quoted


@dataclass(frozen=True, eq=False)
class Node:
    """A piece of a script.

    | kind | text | parts |
    |---|---|---|
    | number, name, string | itself | |
    | unary, binary | the sign | the operands |
    | call, index | the bracket | what is called or indexed, then the arguments |
    | keyword | the name of an argument, or `*` to spread it | its value, if it has one |
    | field | the field's name | its owner |
    | list | the kind of `Vector` | the items |
    | range, slice | | start, stop and step, of which any may be `empty` |
    | function | its name | a list of keywords, the body, and in MATLAB its output |
    | class | its name | the body, then the bases |
    | assign | `<<-`, the sign of `+=`, or nothing | target and value |
    | block, return | | the statements, or the value |
    | if | the word | the condition, and two blocks |
    | uncertain | the word of a loop or `try` | what it reads, what it sets, and the body |
    | global | the word | the names |
    | import | the module, with a dot and the name taken from it | the name that it is given |
    | other | what it is | whatever it holds |
    """

    kind: str
    line: int
    text: str = ""
    parts: tuple[Node, ...] = ()

    def walk(self) -> Iterator[Node]:
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending += reversed(node.parts)


EMPTY = Node("empty", 0)


class Unparsed(Exception):
    """The text breaks the grammar of the language."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(line, cause)
        self.line, self.cause = line, cause


class Token(NamedTuple):
    #: "number", "name", "string", "sign" or "end".
    kind: str
    text: str
    line: int
    spaced: bool = False


def scan(pattern: re.Pattern[str], text: str, line: int) -> Iterator[Token]:
    """Tokens of the kinds that the pattern's groups name. The kind `space` is left out."""
    spaced = False
    for found in pattern.finditer(text):
        if found.lastgroup != "space":
            yield Token(found.lastgroup or "", found[0], line, spaced)
        spaced = found.lastgroup == "space"
        line += found[0].count("\n")
    yield Token("end", "", line)


class Parser:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens, self.at, self.depth = tokens, 0, 0

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def ahead(self, count: int) -> Token:
        return self.tokens[min(self.at + count, len(self.tokens) - 1)]

    def advance(self) -> Token:
        token = self.next
        if token.kind == "end":
            raise self.unexpected()
        self.at += 1
        return token

    def take(self, *texts: str) -> str:
        return self.advance().text if self.next.text in texts else ""

    def skip(self, *texts: str) -> None:
        while self.take(*texts):
            pass

    def expect(self, text: str) -> None:
        if not self.take(text):
            raise self.unexpected(f", where {quoted(text)} belongs")

    def unexpected(self, more: str = "") -> Unparsed:
        token = self.next
        what = {"": "the end of the file", "\n": "the end of the line"}.get(token.text) or quoted(token.text)
        return Unparsed(token.line, f"{what} is unexpected{more}")

    @contextmanager
    def nested(self) -> Iterator[None]:
        if self.depth > size_limits.DEPTH:
            raise Unparsed(
                self.next.line, f"this is nested too deeply: the limit is {size_limits.DEPTH} levels"
            )
        self.depth += 1
        try:
            yield
        finally:
            self.depth -= 1
