"""What a bracket or a mark after a name means: S(t), f(I), d(1 - q), S* and β'."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from epilib.model.notation.functions import FUNCTIONS
from epilib.model.notation.statements import Statement
from epilib.model.notation.tokens import BRACKETS, Token, closing, shown, split, text_at
from epilib.model.source import size_limits
from epilib.model.source.document import fail
from epilib.model.source.names import GREEK_NAME, Names, closest

_MARKS = {("^", "*"): "star", ("^", "{", "*", "}"): "star", ("'",): "prime", ("^", "'"): "prime"}
_MARKS[("^", "{", "'", "}")] = "prime"


def with_marks(
    tokens: Sequence[Token], rename: Callable[[Token, str], str], declared: Names | None = None
) -> list[Token]:
    """The tokens with each starred or primed name as the one name that `rename` gives.

    With `declared`, a star that lacks its ^ marks only those names, for it may also be a product cut short.
    """
    done, k = [], 0
    while k < len(tokens):
        token = tokens[k]
        k += 1
        if token.kind == "name" and text_at(tokens, k) in ("^", "'", "*"):
            after = tuple(t.text for t in tokens[k : k + 4])
            mark = next((mark for mark in _MARKS if after[: len(mark)] == mark), ())
            if mark or _is_bare_star(tokens, k) and (declared is None or f"{token.text}_star" in declared):
                token = replace(token, text=rename(token, _MARKS.get(mark, "star")))
                k += len(mark) or 1
        done.append(token)
    return done


def _is_bare_star(tokens: Sequence[Token], k: int) -> bool:
    """Whether the star at `k` is that of S*, since nothing follows for it to multiply."""
    if tokens[k].text != "*" or tokens[k].space:
        return False
    following = tokens[k + 1] if k + 1 < len(tokens) else Token("sign", "")
    if following.text == "-":
        return bool(following.space and k + 2 < len(tokens) and tokens[k + 2].space)
    return following.kind == "sign" and following.text not in (*BRACKETS, "√", "|")


@dataclass
class Calls:
    """Removes the (t) of S(t), writes the model's own functions out, and refuses delays."""

    states: Names
    #: Definitions, and parameters that have values.
    definitions: Names
    valued: Names
    time: str
    notes: list[str]
    #: The definitions that were written with arguments.
    functions: Mapping[str, Statement] = field(default_factory=dict)
    budget: int = 2 * size_limits.TOKENS

    def resolved(self, tokens: Sequence[Token], depth: int = 0) -> list[Token]:
        done: list[Token] = []
        self.budget -= len(tokens)
        if self.budget < 0 or depth > size_limits.NESTING:
            fail(tokens[0], "a function here is circular, or too large when written out")
        k = 0
        while k < len(tokens):
            token, replacement = tokens[k], None
            if token.kind == "name" and text_at(tokens, k + 1) in ("(", "["):
                end = closing(tokens, k + 1)
                replacement = self._call(tokens[k : end + 1], depth)
            done += replacement or [token]
            k = end + 1 if replacement else k + 1
        return done

    def _call(self, call: Sequence[Token], depth: int) -> list[Token] | None:
        """What replaces a name and its bracket, or None when they are a product."""
        head, inside = call[0], call[2:-1]
        texts, name = [token.text for token in inside], head.text
        varies = name in self.states or name in self.definitions
        function = self.functions.get(self.definitions.find(name) or "")
        if varies and texts[:2] in ([self.time, "-"], [self.time, "+"]):
            fail(head, f"{shown(call)} has a delay; only ordinary differential equations are read")
        if function and (function.arguments != (self.time,) or texts == [self.time]):
            return self._applied(function, call, depth)
        if texts == [self.time] and (varies or self.time not in self.valued):
            if not varies and name not in self.valued:
                mend = f"define it, as in {name}({self.time}) = ..., or write {name} for a constant"
                fail(head, f"{shown(call)} depends on time, but has no equation or definition; {mend}")
            if not varies:
                self.notes.append(f"{shown(call)} was taken as the constant {name}, since it has a value.")
            return [head]
        tight, known = not call[1].space, varies or name in self.valued
        lone = len(inside) == 1 and inside[0].kind == "name" and call[1].text == "("
        # S(0), I(a), and f(I) where f is defined without arguments, may be values of a function.
        indexed = len(inside) == 1 and inside[0].kind == "number" and tight
        factor = lone and (texts[0] in self.valued or name in self.states and texts[0] in self.states)
        if indexed or lone and varies and not factor:
            fail(head, f"{shown(call)} is ambiguous; remove the bracket, or write a product with *")
        wordlike = re.fullmatch(rf"(?!{GREEK_NAME})[A-Za-z]{{3,}}\d?", name) and tight
        if len(split(inside, ",")) > 1 or not known and (wordlike or lone and texts[0] in self.states):
            meant = closest(name, sorted(FUNCTIONS, reverse=True)) if wordlike else None
            mend = (
                f"did you mean {meant}?"
                if meant
                else f"define it, as in {name}(x) = ..., or write a product with *"
            )
            fail(head, f"{name} in {shown(call)} is not a known function; {mend}")
        if lone or tight and not varies and re.fullmatch("[a-zA-Z]", name):
            self.notes.append(f"{shown(call)} was read as a product.")
        return None

    def _applied(self, function: Statement, call: Sequence[Token], depth: int) -> list[Token]:
        given = split(call[2:-1], ",")
        if len(given) != len(function.arguments) or not all(given):
            fail(call[0], f"{shown(call)} does not match {function.name}({', '.join(function.arguments)})")
        same = [[token.text for token in part] for part in given] == [[name] for name in function.arguments]
        if same and self.is_plain(function):
            return [call[0]]
        if self.time in function.arguments and [
            t.text for t in given[function.arguments.index(self.time)]
        ] != [self.time]:
            fail(call[0], f"{shown(call)} is at another time; only ordinary differential equations are read")
        values = dict(zip(function.arguments, given, strict=True))
        body: list[Token] = []
        for token in self.resolved(function.formula, depth + 1):
            body += (
                _grouped(self.resolved(values[token.text], depth + 1), token)
                if token.text in values
                else [token]
            )
        self.budget -= len(body)
        return _grouped(body, call[0])

    def is_plain(self, definition: Statement) -> bool:
        """Whether its arguments only say what it depends on, as in N(t) and f(S, I)."""
        return all(x == self.time or x in self.states or x in self.definitions for x in definition.arguments)


def _grouped(tokens: list[Token], place: Token) -> list[Token]:
    return [Token("sign", "{", place.line, place.space), *tokens, Token("sign", "}", place.line)]
