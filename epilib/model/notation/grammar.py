"""Tokens become a SymPy expression. Nothing that a user writes is ever run as code."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NoReturn

import sympy as sp

from epilib.model.notation.functions import call
from epilib.model.notation.tokens import BRACKETS, CLOSERS, Token, number, outermost, shown
from epilib.model.source import size_limits
from epilib.model.source.document import at, fail
from epilib.model.source.names import Names
from epilib.model.source.size_limits import combine

_END = Token("end", "")


def read_formula(
    tokens: Sequence[Token], meaning: Callable[[Token], sp.Expr], states: Names, notes: list[str]
) -> sp.Expr:
    """The formula that the tokens spell, with `meaning` giving what each name stands for."""
    for _ in outermost(tokens):  # An unmatched bracket explains any other fault, so it is reported first.
        pass
    reader = _Reader(tokens, meaning, states, notes)
    with at(tokens[0], shown(tokens)):
        formula = reader.sum()
    if reader.next is not _END:
        reader.unexpected()
    return formula


class _Reader:
    def __init__(
        self,
        tokens: Sequence[Token],
        meaning: Callable[[Token], sp.Expr],
        states: Names,
        notes: list[str],
    ) -> None:
        self.tokens, self.meaning, self.states, self.notes = tokens, meaning, states, notes
        self.at = self.depth = self.bars = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.at] if self.at < len(self.tokens) else _END

    def take(self, *signs: str) -> str:
        if self.next.text not in signs:
            return ""
        self.at += 1
        return self.tokens[self.at - 1].text

    def fail(self, cause: str, mend: str) -> NoReturn:
        near = self.tokens[max(self.at - 12, 0) : self.at + 8]
        fail(self.tokens[min(self.at, len(self.tokens) - 1)], f"{cause} in {shown(near)}; {mend}")

    def unexpected(self) -> NoReturn:
        text = self.next.text
        if not text:
            self.fail(f"nothing follows `{self.tokens[-1].text}`", "finish the formula or remove the sign")
        mend = {
            ",": "write a decimal without a space, as 0.5, and one equation a line",
            "%": "put # before a remark",
            "'": "a derivative stands only on the left side",
            "...": "write every term out",
        }.get(text, "a name, a number or a bracket is missing, or a sign is doubled")
        self.fail(f"`{text}` is unexpected", mend)

    def sum(self) -> sp.Expr:
        terms = [self.product()]
        while self.next.text in ("+", "-"):
            terms.append(self.product())
        return terms[0] if len(terms) == 1 else combine(sp.Add, terms)

    def sign(self) -> list[sp.Expr]:
        return [sp.S.NegativeOne] if self.take("+", "-") == "-" else []

    def starts_operand(self) -> bool:
        token = self.next
        return (
            token.kind not in ("sign", "end")
            or token.text in (*BRACKETS, "√")
            or token.text == "|"
            and not self.bars
        )

    def product(self) -> sp.Expr:
        factors = self.sign()
        if factors and self.next.text == "-" and not self.next.space:
            self.fail("`--` may be a dash or two minus signs", "write one sign")
        factors += [*self.sign(), self.power()] if self.at else [self.power()]
        while True:
            if self.take("/"):
                start = self.at
                factors += [*self.sign(), combine(sp.Pow, [self.power(), sp.S.NegativeOne])]
                self.check_divisor(start)
            elif self.take("*"):
                factors += [*self.sign(), self.power()]
            elif self.next.kind == "number" and self.tokens[self.at - 1].text not in CLOSERS:
                self.fail(f"no sign stands before the number {self.next.text}", "write *, + or ^ there")
            elif self.starts_operand():
                factors.append(self.power())
            else:
                return factors[0] if len(factors) == 1 else combine(sp.Mul, factors)

    def check_divisor(self, start: int) -> None:
        """In a/b c the c may be above the line or below it. A state there, or 1/2 c, is above."""
        if self.at == start + 1 and self.tokens[start].text == "1" and self.next.text in ("+", "-"):
            self.fail("a division by 1 suggests lost brackets", "write a/(1 + b)")
        if not self.starts_operand():
            return
        divisor, following = self.tokens[start : self.at], self.next
        apart = following.space or divisor[-1].text in CLOSERS
        numeric = all(t.kind == "number" for t in (self.tokens[start - 2], *divisor))
        near = shown(self.tokens[start - 1 : self.at + 1])
        if not (apart and (numeric or following.text in self.states and divisor[-1].text not in self.states)):
            self.fail(f"{near} is ambiguous, as the divisor has no clear end,", "write a/(b*c) or (a/b)*c")
        self.notes.append(f"In {near}, only {shown(divisor)} was taken as the divisor.")

    def power(self) -> sp.Expr:
        self.depth += 1
        if self.depth > size_limits.NESTING + 1:
            self.fail(
                "powers and brackets are nested too deeply", f"the limit is {size_limits.NESTING} levels"
            )
        base = self.atom()
        if self.take("^", "**"):
            negative, start = self.sign(), self.at
            base = combine(sp.Pow, [base, combine(sp.Mul, [*negative, self.power()])])
            last, following = self.tokens[self.at - 1], self.next
            glued = following.kind == "name" and not following.space and last.text not in CLOSERS
            cut_short = negative and last.kind == "name" and following.kind == "name" and base.func is sp.exp
            if cut_short or glued and last.kind == "name" and following.text not in self.states:
                self.fail(
                    f"the exponent {shown(self.tokens[start : self.at + 1])} is ambiguous", "bracket it"
                )
        self.depth -= 1
        return base

    def atom(self) -> sp.Expr:
        token = self.next
        if not self.starts_operand() and token.text != "|":
            self.unexpected()
        self.at += 1
        if token.kind == "number":
            return number(token) / (100 if self.take("%") else 1)
        if token.kind == "name":
            return self.meaning(token)
        if token.kind == "function":
            return self.call(token.text)
        if token.text == "√":
            return combine(sp.Pow, [self.power(), sp.S.Half])
        bars, self.bars = self.bars, int(token.text == "|")
        inside = self.sum()
        self.bars = bars
        if not self.take(BRACKETS.get(token.text, "|")):
            self.unexpected()
        return combine(sp.Abs, [inside]) if token.text == "|" else inside

    def call(self, name: str) -> sp.Expr:
        closer = BRACKETS[self.take(*BRACKETS)]
        arguments = [self.sum()]
        while self.take(","):
            arguments.append(self.sum())
        if not self.take(closer):
            self.unexpected()
        return call(name, arguments)
