"""MATLAB and Octave."""

from __future__ import annotations

import re

from epilib.model.readers.scripts.tree import EMPTY, Node, Parser, Unparsed, scan

#: Commands that take bare words, in which a quotation mark or a bracket need not be closed.
_COMMANDS = "clear|clearvars|close|clc|clf|hold|grid|format|axis|box|warning|legend|pkg|cd|addpath|save|print"
_COMMANDS += "|shading|colormap|more|diary|rng|title|xlabel|ylabel|disp|help|set|figure|subplot|pause|view"
_TOKEN = re.compile(
    r"(?m)(?P<space>^[^\S\n]*[%#]\{[^\S\n]*$(?s:.*?)(?:^[^\S\n]*[%#]\}[^\S\n]*$|\Z)|[%#].*|\.\.\..*\n?"
    rf"|(?:^|(?<=[;,]))[^\S\n]*+(?:{_COMMANDS})[^\S\n]+(?:[A-Za-z']|-[A-Za-z])[^\n;,%]*|[^\S\n]+)"
    r"|(?P<number>(?:\d+(?:\.(?![*/\\^']|\.\.)\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?(?:[ij]\b)?)"
    r"""|(?P<string>(?<![\w)\]}'."])'(?:[^'\n]|'')*+'|"(?:[^"\n]|"")*+")"""
    r"|(?P<name>[^\W\d]\w*)"
    r"|(?P<sign>\.[*/\\^']|[-+*/<>=~!]=|&&|\|\||\n|.)"
)
_LEVELS = ["||", "&&", "|", "&", "== ~= != < > <= >=", ":", "+ -", "* / \\ .* ./ .\\", "sign", "^ .^"]
_POWER = {sign: level for level, signs in enumerate(_LEVELS, 1) for sign in signs.split()}
#: Without a point, these signs are those of matrices.
_SYNONYMS = {".*": "*", "./": "/", ".^": "^", "*": "matrix*", "/": "matrix/", "^": "matrix^", "~=": "!="}
_PREFIXES = {"-": "-", "+": "+", "~": "not", "!": "not"}
_ENDS = ("end", "endfunction", "endif", "endfor", "endwhile", "endswitch", "end_try_catch")
_BRANCHES = ("else", "elseif", "case", "otherwise", "catch")
_SEPARATORS = ("\n", ";", ",")


def parse_matlab(text: str, first_line: int, notes: list[str]) -> Node:
    """Either every function of a file closes with `end`, or none does."""
    tokens = list(scan(_TOKEN, text, first_line))
    errors = []
    for closed in (True, False):
        parser = _Parser(tokens)
        parser.closed = closed
        try:
            return parser.file()
        except Unparsed as error:
            errors.append(error)
    raise min(errors, key=lambda error: error.line if error.line < tokens[-1].line else float("inf"))


class _Parser(Parser):
    closed = True
    #: Directly within square brackets a space separates the items.
    listing = False

    def file(self) -> Node:
        statements: list[Node] = []
        while self.next.kind != "end":
            statements += self.block().parts
            if self.next.text == "function":
                statements.append(self.function())
            elif self.next.kind != "end":
                raise self.unexpected()
        return Node("block", 0, "", tuple(statements))

    def block(self) -> Node:
        line, statements = self.next.line, []
        with self.nested():
            self.skip(*_SEPARATORS)
            while self.next.text not in ("", *_ENDS, *_BRANCHES):
                if self.next.text == "function" and not self.closed:
                    break
                statements.append(self.statement())
                self.skip(*_SEPARATORS)
        return Node("block", line, "", tuple(statements))

    def end(self) -> None:
        if not self.take(*_ENDS):
            raise self.unexpected(", where `end` belongs")

    def statement(self) -> Node:
        kind, word, line, _ = self.next
        if word == "function":
            return self.function()
        if word in ("if", "for", "parfor", "while", "switch", "try"):
            self.advance()
            made = self.conditional(line) if word == "if" else self.uncertain(word, line)
            self.end()
            return made
        if self.take("return", "break", "continue"):
            return Node("return", line, "", (EMPTY,)) if word == "return" else Node("block", line)
        if kind == "name" and self.ahead(1).kind in ("name", "string"):
            return self.command()
        left = self.expression()
        if sign := self.take("=", "+=", "-=", "*=", "/="):
            left = Node("assign", line, _SYNONYMS.get(sign[:-1], sign[:-1]), (left, self.expression()))
        if self.next.text not in ("", *_SEPARATORS, *_ENDS, *_BRANCHES):
            raise self.unexpected()
        return left

    def command(self) -> Node:
        """A name with bare words after it, such as `global a b` or `load data.mat`."""
        _, word, line, _ = self.advance()
        words = []
        while self.next.text not in ("", *_SEPARATORS):
            words.append(self.advance().text)
        if word in ("global", "persistent"):
            names = [Node("name", line, name) for name in words if name.isidentifier()]
            return Node("global", line, word, tuple(names))
        return Node("call", line, "(", (Node("name", line, word), Node("string", line, " ".join(words))))

    def function(self) -> Node:
        line = self.advance().line
        head, output = self.expression(), EMPTY
        if self.take("="):
            output = next((part for part in head.walk() if part.kind == "name"), EMPTY)
            head = self.expression()
        name, *arguments = head.parts if head.kind == "call" else (head,)
        body = self.block()
        if self.closed:
            self.end()
        return Node("function", line, name.text, (_formals(arguments), body, output))

    def conditional(self, line: int) -> Node:
        with self.nested():
            condition, body, otherwise = self.expression(), self.block(), EMPTY
            if self.take("elseif"):
                otherwise = self.conditional(self.next.line)
            elif self.take("else"):
                otherwise = self.block()
        return Node("if", line, "if", (condition, body, otherwise))

    def uncertain(self, word: str, line: int) -> Node:
        target = head = EMPTY
        if word in ("for", "parfor"):
            bracket = self.take("(")
            target = self.operand()
            self.expect("=")
            head = self.expression()
            if bracket:
                self.expect(")")
        elif word != "try":
            head = self.expression()
        blocks = [self.block()]
        while branch := self.take("case", "otherwise", "catch"):
            if branch == "case":
                self.expression()
            blocks.append(Node("uncertain", line, word, (EMPTY, EMPTY, self.block())))
        return Node("uncertain", line, word, (head, target, Node("block", line, "", tuple(blocks))))

    def expression(self, floor: int = 0) -> Node:
        with self.nested():
            left = self.prefixed(_POWER["sign"]) if self.next.text in _PREFIXES else self.suffixed()
            while True:
                sign = self.next
                if sign.text in ("'", ".'") and floor < _POWER["^"]:
                    left = Node("unary", self.advance().line, "'", (left,))
                    continue
                power = _POWER.get(sign.text, 0) if sign.kind == "sign" else 0
                # In [a -b] the sign belongs to a second item.
                starts_item = sign.text in ("+", "-") and sign.spaced and not self.ahead(1).spaced
                if power <= floor or self.listing and starts_item:
                    return left
                self.advance()
                left = self.binary(left, sign.text, sign.line)

    def binary(self, left: Node, sign: str, line: int) -> Node:
        power = _POWER[sign]
        # Powers group from the left even past a sign: a^-b^c is (a^-b)^c.
        signed = power == _POWER["^"] and self.next.text in _PREFIXES
        right = self.prefixed(power) if signed else self.expression(power)
        if sign != ":":
            return Node("binary", line, _SYNONYMS.get(sign, sign), (left, right))
        if self.take(":"):
            return Node("range", line, "", (left, self.expression(power), right))
        return Node("range", line, "", (left, right, EMPTY))

    def prefixed(self, floor: int) -> Node:
        sign = self.advance()
        with self.nested():
            operand = self.prefixed(floor) if self.next.text in _PREFIXES else self.expression(floor)
        return Node("unary", sign.line, _PREFIXES[sign.text], (operand,))

    def suffixed(self) -> Node:
        made = self.operand()
        while self.next.text in ("(", "{", ".") and not (self.listing and self.next.spaced):
            _, sign, line, _ = self.advance()
            if sign != ".":
                made = Node("call", line, sign, (made, *self.arguments(")" if sign == "(" else "}")))
            elif self.next.kind == "name":
                made = Node("field", line, self.advance().text, (made,))
            else:
                made = Node("call", line, "(", (made, self.operand()))
        return made

    def arguments(self, closer: str) -> list[Node]:
        outer, self.listing = self.listing, False
        found = []
        self.skip("\n")
        while not self.take(closer):
            if self.next.text in (":", "~") and self.ahead(1).text in (",", closer):
                found.append(Node("slice", self.advance().line, "", (EMPTY, EMPTY, EMPTY)))
            elif self.next.kind == "name" and self.ahead(1).text == "=":
                _, name, line, _ = self.advance()
                self.advance()
                found.append(Node("keyword", line, name, (self.expression(),)))
            else:
                found.append(self.expression())
            self.skip("\n")
            if self.next.text != closer:
                self.expect(",")
                self.skip("\n")
        self.listing = outer
        return found

    def operand(self) -> Node:
        if self.next.kind == "sign" and self.next.text not in ("(", "[", "{", "@"):
            raise self.unexpected()
        kind, text, line, _ = self.advance()
        if kind == "number":
            if text[-1] in "ij":
                return Node("other", line, "an imaginary number")
            return Node(kind, line, text.lower().replace("d", "e"))
        if kind != "sign":
            return Node(kind, line, text[1:-1] if kind == "string" else text)
        if text == "(":
            inner = self.arguments(")")
            return inner[0] if len(inner) == 1 else Node("other", line, "", tuple(inner))
        if text != "@":
            return self.matrix(line, "]" if text == "[" else "}")
        if not self.take("("):
            return Node("unary", line, "@", (self.suffixed(),))
        formals = _formals(self.arguments(")"))
        return Node("function", line, "", (formals, Node("return", line, "", (self.expression(),))))

    def matrix(self, line: int, closer: str) -> Node:
        outer, self.listing = self.listing, True
        rows: list[list[Node]] = [[]]
        while not self.take(closer):
            if self.take(";", "\n"):
                rows.append([])
            elif self.next.text == "~" and self.ahead(1).text in (",", closer):
                rows[-1].append(Node("name", self.advance().line, "~"))
            elif not self.take(","):
                rows[-1].append(self.expression())
        self.listing = outer
        if closer == "}":
            return Node("list", line, "list", tuple(item for row in rows for item in row))
        made = [Node("list", row[0].line, "row", tuple(row)) for row in rows if row]
        return made[0] if len(made) == 1 else Node("list", line, "column", tuple(made))


def _formals(arguments: list[Node]) -> Node:
    names = [f"*{a.text}" if a.text == "varargin" else a.text or "~" for a in arguments]
    keywords = (Node("keyword", a.line, name, (EMPTY,)) for a, name in zip(arguments, names, strict=True))
    return Node("list", 0, "", tuple(keywords))
