"""R."""

from __future__ import annotations

import re
from dataclasses import replace

from epilib.model.readers.scripts.tree import EMPTY, Node, Parser, scan

_TOKEN = re.compile(
    r"(?P<space>[^\S\n]+|#.*)"
    r"|(?P<number>0[xX]\w+|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?[Li]?)"
    r"""|(?P<string>[rR]"\((?s:.*?)(?:\)"|\Z)|"(?:\\(?s:.)|[^"\\])*+"?|'(?:\\(?s:.)|[^'\\])*+'?)"""
    r"|(?P<name>(?:[^\W\d]|\.)[\w.]*|`[^`\n]*`)"
    r"|(?P<sign><<-|->>|<-|->|:::?|:=|\*\*|[<>=!]=|&&|\|[|>]|%[^%\n]*%|\[\[|\n|.)"
)
#: From the loosest to the tightest, as in R's ?Syntax.
_LEVELS = ["?", "=", "<- <<- :=", "-> ->>", "~", "| ||", "& &&", "not", "== != < > <= >=", "+ -", "* /"]
_LEVELS += ["%% |>", ":", "sign", "^ **"]
_POWER = {sign: level for level, signs in enumerate(_LEVELS, 1) for sign in signs.split()}
_FROM_THE_RIGHT = ("=", "<-", "<<-", ":=", "^", "**")
_PREFIXES = {"-": _POWER["sign"], "+": _POWER["sign"], "!": _POWER["not"], "~": _POWER["~"], "?": _POWER["?"]}
_SYNONYMS = {"**": "^", "%*%": "@", "!": "not"}


def parse_r(text: str, first_line: int, notes: list[str]) -> Node:
    return _Parser(list(scan(_TOKEN, text, first_line))).block("")


class _Parser(Parser):
    #: Within round or square brackets a line end is only a space.
    bracketed = False

    def block(self, closer: str) -> Node:
        line, statements = self.next.line, []
        outer, self.bracketed = self.bracketed, False
        self.skip("\n", ";")
        while self.next.text != closer:
            statements.append(self.expression())
            if self.next.text not in ("\n", ";", closer):
                raise self.unexpected()
            self.skip("\n", ";")
        self.bracketed = outer
        return Node("block", line, "", tuple(statements))

    def expression(self, floor: int = 0) -> Node:
        with self.nested():
            self.skip("\n")
            left = self.operand()
            while True:
                if self.bracketed:
                    self.skip("\n")
                sign = self.next
                if sign.kind != "sign":
                    return left
                if sign.text in ("(", "[", "[[", "$", "@", "::", ":::"):
                    left = self.postfix(left)
                    continue
                power = _POWER.get("%%" if sign.text.startswith("%") else sign.text, 0)
                if power <= floor:
                    return left
                self.advance()
                right = self.expression(power - 1 if sign.text in _FROM_THE_RIGHT else power)
                left = _binary(sign.text, sign.line, left, right)

    def postfix(self, owner: Node) -> Node:
        sign = self.advance()
        if sign.text == "(":
            return Node("call", sign.line, "(", (owner, *self.arguments(")")))
        if sign.text in ("[", "[["):
            places = self.arguments("]")
            if sign.text == "[[":
                self.expect("]")
            return Node("index", sign.line, sign.text, (owner, *places))
        self.skip("\n")
        name = self.operand()
        return name if sign.text.startswith(":") else Node("field", sign.line, name.text, (owner,))

    def arguments(self, closer: str) -> list[Node]:
        outer, self.bracketed = self.bracketed, True
        found: list[Node] = []
        self.skip("\n")
        while self.next.text != closer or found:
            found.append(self.argument(closer))
            if not self.take(","):
                break
        self.expect(closer)
        self.bracketed = outer
        return found

    def argument(self, closer: str) -> Node:
        self.skip("\n")
        if self.next.text in (",", closer):
            return EMPTY
        value = self.expression(_POWER["="])
        if not self.take("="):
            return value
        self.skip("\n")
        given = EMPTY if self.next.text in (",", closer) else self.expression(_POWER["="])
        return Node("keyword", value.line, value.text, (given,))

    def operand(self) -> Node:
        if self.next.kind == "sign" and self.next.text not in ("(", "{", "\\", *_PREFIXES):
            raise self.unexpected()
        kind, text, line, _ = self.advance()
        if kind == "number":
            if text.endswith("i") or "x" in text.lower():
                return Node("other", line, "an imaginary or hexadecimal number")
            return Node(kind, line, text.removesuffix("L"))
        if kind == "string":
            return Node(kind, line, text[1:-1])
        if text in _PREFIXES:
            return Node("unary", line, _SYNONYMS.get(text, text), (self.expression(_PREFIXES[text]),))
        if text == "(":
            return self.rest_of_bracket()
        if text == "{":
            body = self.block("}")
            self.expect("}")
            return body
        if text in ("function", "\\"):
            self.expect("(")
            formals = Node("list", line, "", tuple(map(_formal, self.arguments(")"))))
            return Node("function", line, "", (formals, self.expression(_POWER["?"])))
        if text in ("if", "for", "while", "repeat"):
            return self.control(text, line)
        return Node("name", line, text.strip("`"))

    def rest_of_bracket(self) -> Node:
        outer, self.bracketed = self.bracketed, True
        inner = self.expression()
        self.expect(")")
        self.bracketed = outer
        return inner

    def control(self, word: str, line: int) -> Node:
        target = head = EMPTY
        if word != "repeat":
            self.skip("\n")
            self.expect("(")
            if word == "for":
                target = self.operand()
                self.expect("in")
            head = self.rest_of_bracket()
        body = self.expression(_POWER["?"])
        if word != "if":
            return Node("uncertain", line, word, (head, target, body))
        before = self.at
        self.skip("\n")
        if self.take("else"):
            return Node("if", line, word, (head, body, self.expression(_POWER["?"])))
        self.at = before
        return Node("if", line, word, (head, body, EMPTY))


def _formal(node: Node) -> Node:
    if node.kind == "keyword":
        return node
    return Node("keyword", node.line, "*..." if node.text == "..." else node.text, (EMPTY,))


def _binary(sign: str, line: int, left: Node, right: Node) -> Node:
    if sign in ("->", "->>"):
        left, right = right, left
    if sign in ("=", "<-", "->", "<<-", "->>"):
        if right.kind == "function" and left.kind == "name":
            right = replace(right, text=left.text)
        target = replace(left, kind="name") if left.kind == "string" else left
        return Node("assign", left.line, "<<-" if sign in ("<<-", "->>") else "", (target, right))
    if sign == ":":
        return Node("range", line, "", (left, right, EMPTY))
    if sign in ("|>", "%>%", "%<>%"):
        callee, *arguments = right.parts if right.kind == "call" else (right,)
        if any(part.kind == "name" and part.text in (".", "_") for part in right.walk()):
            piped = Node("other", line, "a pipe", (left, right))
        else:
            piped = Node("call", line, "(", (callee, left, *arguments))
        return Node("assign", line, "", (left, piped)) if sign == "%<>%" else piped
    return Node("binary", line, _SYNONYMS.get(sign, sign), (left, right))
