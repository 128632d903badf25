"""Formulas between dollar signs in a claim's words or a verdict's reason, set in the order written.

The model file's reader cuts them into names, numbers and signs, and only those reach the page. What it cannot
read stays text, dollar signs and all.
"""

from __future__ import annotations

import re
from functools import lru_cache

from epilib.display.document.prose import Prose, prose
from epilib.display.maths.boxes import COMMA, MINUS, PLUS, THIN, TIMES, Box, Fence, Glyph, Root, Scripts, row
from epilib.display.maths.symbols import name_box
from epilib.display.maths.typeset import Notation
from epilib.errors import EpilibError
from epilib.model.notation.functions import FUNCTIONS
from epilib.model.notation.tokens import BRACKETS, Token, tokenize

_LONGEST = 400
_DEEPEST = 20
# As in Pandoc, so that "from $5 to $10" is no formula.
_FORMULA = re.compile(rf"\$(?=\S)([^$]{{1,{_LONGEST}}})(?<=\S)\$(?!\d)")
#: Signs that a sentence needs and a model does not, so that the reader has no token for them.
_EXTRA = {
    "!=": Glyph("relation", "≠"),
    "≠": Glyph("relation", "≠"),
    "≈": Glyph("relation", "≈"),
    "->": Glyph("relation", "→"),
    "→": Glyph("relation", "→"),
    "±": Glyph("operator", "±"),
    "×": TIMES,
    "∞": Glyph("mark", "∞"),
}
_SIGNS = _EXTRA | {
    "<": Glyph("relation", "<"),
    ">": Glyph("relation", ">"),
    "=": Glyph("relation", "="),
    "<=": Glyph("relation", "≤"),
    ">=": Glyph("relation", "≥"),
    "+": PLUS,
    "-": MINUS,
    ",": COMMA,
    "/": Glyph("mark", "/"),
    "...": Glyph("mark", "⋯"),
}
_STAR, _PRIME, _NEGATIVE = (Glyph("mark", mark) for mark in "∗′−")
_END = Token("sign", "")


class _Unreadable(Exception):
    """It is no formula after all."""


def with_formulas(text: str) -> Prose:
    """The text, with each formula between dollar signs typeset."""
    parts: list[str | Notation] = []
    for k, piece in enumerate(_FORMULA.split(text)):
        parts.append(_formula(piece) if k % 2 else piece)
    return prose(parts)


def without_dollars(text: str) -> str:
    """The same text for JSON and for messages.

    >>> without_dollars("It needs $R0 > 1$, and costs from $5 to $10.")
    'It needs R0 > 1, and costs from $5 to $10.'
    """
    return "".join(part.plain if isinstance(part, Notation) else part for part in with_formulas(text))


@lru_cache(maxsize=4096)
def _formula(source: str) -> Notation | str:
    try:
        return Notation(_Setter(_tokens(source)).until(_END.text, 0), source)
    except (EpilibError, _Unreadable):
        return f"${source}$"


def _tokens(source: str) -> list[Token]:
    # The reader would drop the rest as a remark.
    if re.search(r"[#%]|//", source):
        raise _Unreadable
    # With no model to say that βS is one name, it is a product.
    source = re.sub(r"(?<=[Α-ω])(?=[A-Za-z])", " ", source)
    tokens: list[Token] = []
    for piece in re.split(f"({'|'.join(_EXTRA)})", source):
        tokens += [Token("sign", piece)] if piece in _EXTRA else tokenize(piece, [])
    return [token for token in tokens if token.text != "\n"]


class _Setter:
    def __init__(self, tokens: list[Token]) -> None:
        self.left = tokens[::-1]

    def peek(self, ahead: int = 0) -> Token:
        return self.left[-1 - ahead] if ahead < len(self.left) else _END

    def take(self) -> Token:
        return self.left.pop() if self.left else _END

    def until(self, closer: str, depth: int) -> Box:
        """Everything up to the closing bracket, which is taken too."""
        items: list[Box] = []
        after_operand = False
        while (token := self.peek()).text != closer:
            if token.text == "*" and after_operand:
                self.take()
                if self.peek().kind == "number" or self.peek().text == "-":
                    items.append(TIMES)
                    after_operand = False
            elif token.text in _SIGNS and token.text != "∞":
                self.take()
                items.append(_NEGATIVE if token.text == "-" and not after_operand else _SIGNS[token.text])
                after_operand = False
            else:
                operand = self.power(depth)
                if after_operand and _needs_a_gap(items[-1], operand):
                    items.append(THIN)
                items.append(operand)
                after_operand = True
        self.take()
        if not items:
            raise _Unreadable
        return row(*items)

    def power(self, depth: int) -> Box:
        box = self.atom(depth)
        while True:
            if self.peek().text == "'":
                self.take()
                box = _raised(box, _PRIME)
            elif self.starred():
                self.take()
                box = _raised(box, _STAR)
            elif self.peek().text in ("^", "**"):
                self.take()
                box = _raised(box, self.exponent(depth + 1))
            else:
                return box

    def starred(self) -> bool:
        """A star that touches its name is a mark, as in S*, unless a factor touches it too."""
        star, following = self.peek(), self.peek(1)
        if star.text == "*" and following.text == "-" and not star.space and not following.space:
            raise _Unreadable  # S*-a may be a product or a difference.
        touches = (following.kind != "sign" or following.text in BRACKETS) and not following.space
        return star.text == "*" and not star.space and not touches

    def exponent(self, depth: int) -> Box:
        if self.peek().text == "*":
            self.take()
            return _STAR
        if [self.peek(k).text for k in range(3)] == ["{", "*", "}"]:
            del self.left[-3:]
            return _STAR
        if self.peek().text == "-":
            self.take()
            return row(_NEGATIVE, self.atom(depth))
        box = self.atom(depth)
        if self.peek().text in ("^", "**"):
            self.take()
            return _raised(box, self.exponent(depth + 1))
        return _unbracketed(box)

    def atom(self, depth: int) -> Box:
        token = self.take()
        if depth > _DEEPEST:
            raise _Unreadable
        if token.kind == "number":
            return _number(token.text)
        if token.text in ("sqrt", "√"):
            return Root(_unbracketed(self.atom(depth + 1)))
        if token.kind != "sign":
            return _name(token.text)
        if token.text == "∞":
            return _SIGNS[token.text]
        if token.text == "|":
            return Fence("|", self.until("|", depth + 1), "|")
        if token.text in BRACKETS:
            inside = self.until(BRACKETS[token.text], depth + 1)
            return Fence("[", inside, "]") if token.text == "[" else Fence("(", inside, ")")
        raise _Unreadable


def _name(name: str) -> Box:
    if name in FUNCTIONS:
        return Glyph("word", name.lower())
    if name in ("and", "or"):
        return row(THIN, THIN, Glyph("word", name), THIN, THIN)
    # The d of dS/dt, and capitals side by side as in SI or MN, are letters and not words.
    if re.fullmatch(r"d[A-Z]\w*|dt|[A-Z]{2}", name):
        return row(Glyph("letter", name[0]), name_box(name[1:]))
    return name_box(name)


def _number(text: str) -> Box:
    mantissa, _, exponent = text.lower().replace("_", "").partition("e")
    if not exponent:
        return Glyph("number", mantissa)
    power = Scripts(Glyph("number", "10"), None, Glyph("number", str(int(exponent))))
    return power if mantissa == "1" else row(Glyph("number", mantissa), TIMES, power)


def _raised(box: Box, above: Box) -> Box:
    if isinstance(box, Scripts) and box.above is None:
        return Scripts(box.base, box.below, above)
    return Scripts(box if isinstance(box, Glyph | Fence) else Fence("(", box, ")"), None, above)


def _unbracketed(box: Box) -> Box:
    return box.body if isinstance(box, Fence) and box.left == "(" else box


def _needs_a_gap(before: Box, after: Box) -> bool:
    """Words and numbers would run into their neighbours."""
    if isinstance(after, Glyph) and after.kind in ("word", "number"):
        return True
    return isinstance(before, Glyph) and before.kind == "word" and not isinstance(after, Fence)
