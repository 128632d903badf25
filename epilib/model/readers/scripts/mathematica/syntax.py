"""Mathematica. Square brackets make a `call`, and `:=`, `->` and the like are `binary`."""

from __future__ import annotations

import re
import unicodedata
from contextlib import suppress

from epilib.model.readers.scripts.tree import EMPTY, Node, Parser, Unparsed, scan

_STRING = r'"(?:\\(?s:.)|[^"\\])*+"?'
_TOKEN = re.compile(
    r"(?P<space>[^\S\n]+|\\\n)"
    r"|(?P<number>(?:\d+\.?\d*|\.\d+)(?:`[\d.]*)?(?:\*\^[-+]?\d+)?)"
    rf"|(?P<string>{_STRING})"
    r"|(?P<name>(?:[^\W\d_]|\$)(?:[^\W_]|[$`])*|#+\d*|%+\d*)"
    r"|(?P<sign>===|=!=|//\.|//@|@@@|/[./;@]|@@|[-:]>|[-+*/:<>=!]=|<<|<>|&&|\|\||;;|\+\+|--|::|_+|\n|.)"
)
_LEVELS = [";", "= := += -= *= /=", "//", "&", "/. //.", "-> :>", "/;", "|", "||", "&&", "!"]
_LEVELS += [
    "== != === =!= < > <= >=",
    ";;",
    "+ -",
    "*",
    "/",
    "sign",
    ".",
    "^",
    "<>",
    "/@ //@ @@ @@@",
    "@",
    "? :: :",
]
_POWER = {sign: level for level, signs in enumerate(_LEVELS, 1) for sign in signs.split()}
_FROM_THE_RIGHT = ("=", ":=", "->", ":>", "^", "@", "/@", "@@", "@@@")
_PREFIXES = {
    "-": _POWER["sign"],
    "+": _POWER["sign"],
    "!": _POWER["!"],
    "<<": _POWER["@"],
    "++": _POWER["@"],
    "--": _POWER["@"],
}
_TYPESET = str.maketrans({"→": "->", "×": "*", "−": "-", "–": "-", "π": " Pi ", "’": "'", "′": "'"})
_CHARACTERS = {
    "Equal": "==",
    "Rule": "->",
    "RuleDelayed": ":>",
    "Times": "*",
    "InvisibleTimes": " ",
    "IndentingNewLine": "\n",
    "LessEqual": "<=",
    "GreaterEqual": ">=",
    "NotEqual": "!=",
    "ExponentialE": " E ",
    "Pi": " Pi ",
    "Infinity": " Infinity ",
    "Prime": "'",
    "CurlyEpsilon": "ε",
    "Epsilon": "ϵ",
    "CurlyPhi": "φ",
    "Phi": "ϕ",
    "CurlyTheta": "ϑ",
    "Micro": "μ",
    "LeftDoubleBracket": "[[",
    "RightDoubleBracket": "]]",
}


def parse_mathematica(text: str, first_line: int, notes: list[str]) -> Node:
    text = re.sub(r"\\\[(\w+)\]", _character, _without_comments(text, first_line))
    text = text.translate(_TYPESET)
    parser = _Parser(list(scan(_TOKEN, text, first_line)))
    statements = []
    # Equations that are pasted without their braces have commas between them.
    parser.skip("\n", ",")
    while parser.next.kind != "end":
        statements.append(parser.expression())
        if parser.next.text not in ("\n", ",", ""):
            raise parser.unexpected()
        parser.skip("\n", ",")
    return Node("block", first_line, "", tuple(statements))


def _character(found: re.Match[str]) -> str:
    if found[1] in _CHARACTERS:
        return _CHARACTERS[found[1]].replace("\n", " ")
    letter = found[1].removeprefix("Capital")
    case = "SMALL" if letter == found[1] else "CAPITAL"
    with suppress(KeyError):
        return unicodedata.lookup(f"GREEK {case} LETTER {letter.upper().replace('LAMBDA', 'LAMDA')}")
    # Any other letter is part of a name, and any other sign is never read.
    is_letter = found[1].startswith(("Script", "Gothic", "DoubleStruck", "Formal"))
    return found[1] if is_letter else " <> "


def _without_comments(text: str, first_line: int) -> str:
    """Comments nest. Their line ends are kept, but end no statement."""
    pieces, at = [], 0
    outside, inside = re.compile(rf"\(\*|{_STRING}"), re.compile(r"\(\*|\*\)")
    while found := outside.search(text, at):
        end, depth = found.end(), int(found[0] == "(*")
        while depth:
            if not (mark := inside.search(text, end)):
                raise Unparsed(
                    first_line + text.count("\n", 0, found.start()), "this comment is never closed"
                )
            end, depth = mark.end(), depth + (1 if mark[0] == "(*" else -1)
        kept = " " + "\\\n" * text.count("\n", found.start(), end) if found[0] == "(*" else found[0]
        pieces += [text[at : found.start()], kept]
        at = end
    return "".join(pieces) + text[at:]


class _Parser(Parser):
    #: Within any brackets a line end is only a space.
    bracketed = False

    def starts_operand(self) -> bool:
        return self.next.kind in ("number", "name", "string") or self.next.text in ("(", "{")

    def expression(self, floor: int = 0) -> Node:
        with self.nested():
            self.skip("\n")
            left = self.operand()
            while True:
                if self.bracketed:
                    self.skip("\n")
                _, sign, line, spaced = self.next
                if sign in ("[", "'", "!", "++", "--") or sign.startswith("_") and not spaced:
                    left = self.postfix(left)
                    continue
                implied = self.starts_operand()
                power = _POWER["*"] if implied else _POWER.get(sign, 0)
                if power <= floor:
                    return left
                if implied:
                    left = Node("binary", line, "*", (left, self.expression(power)))
                else:
                    left = self.infix(left, power)

    def infix(self, left: Node, power: int) -> Node:
        _, sign, line, _ = self.advance()
        if sign == "&":
            return Node("other", line, "a pure function", (left,))
        if sign == ";":
            return self.compound(left, line)
        if sign == "=" and self.take("."):
            return Node("call", line, "[", (Node("name", line, "Clear"), left))
        right = self.expression(power - 1 if sign in _FROM_THE_RIGHT else power)
        if sign in ("@", "//"):
            return Node("call", line, "[", (left, right) if sign == "@" else (right, left))
        return Node("binary", line, sign, (left, right))

    def compound(self, first: Node, line: int) -> Node:
        statements = [first]
        while True:
            if self.bracketed:
                self.skip("\n")
            more = self.starts_operand() or self.next.text in _PREFIXES
            statements.append(self.expression(_POWER[";"]) if more else EMPTY)
            if not self.take(";"):
                return Node("block", line, "", tuple(statements))

    def postfix(self, owner: Node) -> Node:
        _, sign, line, _ = self.advance()
        if sign.startswith("_"):
            if self.next.kind == "name" and not self.next.spaced:
                self.advance()
            return Node("unary", line, sign, (owner,))
        if sign != "[":
            return Node("unary", line, sign, (owner,))
        if not self.take("["):
            return Node("call", line, "[", (owner, *self.items("]")))
        places = self.items("]")
        self.expect("]")
        return Node("index", line, "[[", (owner, *places))

    def items(self, closer: str) -> list[Node]:
        outer, self.bracketed = self.bracketed, True
        found = []
        self.skip("\n")
        while self.next.text != closer:
            found.append(EMPTY if self.next.text == "," else self.expression())
            if not self.take(","):
                break
            self.skip("\n")
        self.expect(closer)
        self.bracketed = outer
        return found

    def operand(self) -> Node:
        if not (
            self.starts_operand() or self.next.text in (*_PREFIXES, ";;") or self.next.text.startswith("_")
        ):
            raise self.unexpected()
        kind, text, line, _ = self.advance()
        if kind == "number":
            return Node(kind, line, re.sub(r"`[\d.]*", "", text).replace("*^", "e"))
        if kind != "sign":
            return Node(kind, line, text)
        if text == "{":
            return Node("list", line, "array", tuple(self.items("}")))
        if text == "(":
            inner = self.items(")")
            return inner[0] if len(inner) == 1 else Node("other", line, "", tuple(inner))
        if text in _PREFIXES:
            return Node("unary", line, text, (self.expression(_PREFIXES[text]),))
        return Node("other", line, "a pattern")
