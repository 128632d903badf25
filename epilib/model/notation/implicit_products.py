"""Names written together, as in βSI and muS, are cut into their factors."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from epilib.model.notation.functions import FUNCTIONS
from epilib.model.notation.statements import PROSE
from epilib.model.notation.tokens import BRACKETS, CLOSERS, Token, text_at
from epilib.model.source.document import fail
from epilib.model.source.names import GREEK, GREEK_NAME, STEM, Names

# What a factor costs. The cheapest way to cut a word wins, so known names are preferred to new ones.
_DECLARED, _SEEN, _NEW_GREEK, _NEW_LATIN, _FLAT_SUBSCRIPT, _LONGER_SUBSCRIPT = 2, 4, 6, 8, 1, 3
_LONGEST_PRODUCT = 24

_SIMPLE = re.compile(rf"(?:{STEM.pattern})(?:_?\d+|_(?:{STEM.pattern}))?")
# asin and arccos are functions of their own.
_GLUED_FUNCTION = re.compile(r"(?<=[^_])(?:exp|sqrt|(?<!^a)(?<!arc)(?:sin|cos))$")
_NEW = re.compile(rf"(?P<stem>{STEM.pattern})(?:\d*|_(?:\d+|(?:{STEM.pattern})\d*)(?P<more>[a-z]*))")


class _Factor(NamedTuple):
    text: str
    cost: int


@dataclass
class _Use:
    """Where a word stands in the equations."""

    #: The names that it multiplies.
    beside: set[str] = field(default_factory=set)
    #: Whether it is in a term with no state, and whether such a term is subtracted.
    stateless: bool = False
    outflow: bool = False


class Glue:
    """Cuts words into known names only. `Vocabulary` also finds new ones."""

    def __init__(self, declared: Names) -> None:
        self.declared = declared

    def cost(self, atoms: Sequence[str]) -> int | None:
        return _DECLARED if "".join(atoms) in self.declared else None

    def factors(self, word: Token) -> list[_Factor]:
        """The cheapest way to cut the word, or none."""
        atoms = word.atoms if len(word.atoms) <= _LONGEST_PRODUCT else ()
        best: list[list[list[_Factor]]] = [[[]]]
        for end in range(1, len(atoms) + 1):
            ways = [
                [*way, _Factor("".join(atoms[start:end]), cost)]
                for start in range(end)
                if best[start] and atoms[end - 1] != "_" and (cost := self.cost(atoms[start:end]))
                for way in best[start]
            ]
            least = min((sum(f.cost for f in way) for way in ways), default=0)
            best.append([way for way in ways if sum(f.cost for f in way) == least][:2])
        if len(best[-1]) > 1 and all(f.cost <= _SEEN for way in best[-1] for f in way):
            either = " or ".join("*".join(f.text for f in way) for way in best[-1])
            fail(word, f"{word.text} is ambiguous, as it may be {either}; write the stars")
        return best[-1][0] if best[-1] else []

    def pieces(self, word: Token) -> list[str]:
        if word.text in self.declared or word.text in GREEK.values():
            return [word.text]
        return [factor.text for factor in self.factors(word)] or [word.text]

    def cut(self, tokens: Sequence[Token]) -> list[Token]:
        """The tokens with each glued word replaced by its factors."""
        done = []
        for k, token in enumerate(tokens):
            word, called = token, []
            if (
                token.kind == "name"
                and text_at(tokens, k + 1) in BRACKETS
                and token.text not in self.declared
            ):
                if token.text in FUNCTIONS:
                    word = replace(token, kind="function")
                elif found := _GLUED_FUNCTION.search("".join(atom[0] for atom in token.atoms)):
                    called = [Token("function", found[0], token.line)]
                    word = replace(
                        token, text=token.text[: -len(found[0])], atoms=token.atoms[: found.start()]
                    )
            if word.kind != "name":
                done.append(word)
                continue
            first, *rest = self.pieces(word)
            done += [
                word if first == word.text else replace(word, text=first),
                *(replace(word, text=text, space=0) for text in rest),
                *called,
            ]
        return done


class Vocabulary(Glue):
    """Decides, once for each word of the equations, whether it is one name or a product.

    The evidence is what the file declares, which names stand alone, and whether products have stars.
    """

    def __init__(
        self, formulas: Sequence[Sequence[Token]], declared: Names, varying: Iterable[str], typeset: bool
    ) -> None:
        super().__init__(declared)
        #: The states, the definitions and time.
        self.varying = Names(varying)
        words = dict.fromkeys(token.text for tokens in formulas for token in tokens if token.kind == "name")
        self.alone = Names(word for word in words if word in declared or _SIMPLE.fullmatch(word))
        #: With states Sh and Iv, the h and v of μh and βv are subscripts that lost their position.
        flat = (
            re.fullmatch(rf"(?:{STEM.pattern})([A-Za-z])\d*", x)
            for x in self.varying
            if x not in GREEK.values()
        )
        self.subscripts = {found[1] for found in flat if found and found[1] not in self.varying}
        self.labels = {x[-1] for x in self.varying if len(x) > 1 and x not in GREEK.values()}
        pairs = [(a, b) for tokens in formulas for a, b in zip(tokens, tokens[1:], strict=False)]
        unstarred = sum(b.kind == "name" and (a.kind == "name" or a.text in CLOSERS) for a, b in pairs)
        unstarred += sum(
            len(b.atoms) > 1 and b.atoms[0] in GREEK.values() and "_" not in b.text for _, b in pairs
        )
        self.starred = sum(a.text == "*" for a, _ in pairs) > unstarred
        self.typeset = typeset
        self.uses: dict[str, _Use] = defaultdict(_Use)
        for tokens in formulas:
            self._survey(tokens)
        self.decided: dict[str, list[str]] = {}
        #: Words kept as one name although they could be a product, with that product.
        self.doubtful: dict[str, list[str]] = {}

    def _survey(self, tokens: Sequence[Token]) -> None:
        products: list[list[str]] = [[]]
        outer: list[str] = []
        sign, varies = "+", False
        for k, token in enumerate([*tokens, Token("sign", "+")]):
            if token.kind == "name":
                varies |= token.text in self.varying
                if text_at(tokens, k - 1) != "/":
                    products[-1].append(token.text)
                    if len(products) == 1:
                        outer.append(token.text)
            elif token.text in BRACKETS:
                products.append([])
            elif token.text in ("+", "-", *CLOSERS):
                states = {name for name in products[-1] if name in self.varying}
                for name in products[-1]:
                    self.uses[name].beside |= states
                products[-1] = []
                if token.text in CLOSERS:
                    products = products[:-1] or [[]]
                elif len(products) == 1:
                    for name in [] if varies else outer:
                        self.uses[name].stateless = True
                        self.uses[name].outflow |= sign == "-"
                    outer, sign, varies = [], token.text, False

    def cost(self, atoms: Sequence[str]) -> int | None:
        text = "".join(atoms)
        if not text[0].isalpha():
            return None
        for names, cost in ((self.declared, _DECLARED), (self.alone, _SEEN)):
            if found := names.find(text):
                # μS is μ times S, even where there is a parameter μ_S.
                lookalike = "_" in found and "_" not in text and found.partition("_")[2] in self.varying
                return _NEW_LATIN + _DECLARED + 1 if lookalike else cost
        stem = STEM.match(text)
        rest = text[stem.end() :] if stem else text
        cost = _NEW_GREEK if re.match(GREEK_NAME, text) else _NEW_LATIN
        if found_new := _NEW.fullmatch(text):
            more = found_new["more"] or "" if len(atoms[-1]) == 1 else ""
            # Typeset, k_1a is k_1 times a, unless a is a label as it is in S_a.
            if self.typeset and re.search(r"\d[a-z]", text) and not set(more) <= self.labels:
                return None
            return cost + _LONGER_SUBSCRIPT * len(more)
        if rest == "".join(atom for atom in atoms if atom[0] == "_" and len(atom) > 1):
            return cost
        letters = rest.lstrip("0123456789")
        return cost + _FLAT_SUBSCRIPT if len(letters) <= 2 and set(letters) <= self.subscripts else None

    def pieces(self, word: Token) -> list[str]:
        if word.text not in self.decided:
            self.decided[word.text] = [word.text]
            exact = self.declared.find(word.text) == word.text or word.text in FUNCTIONS
            if not exact and self.typeset and word.atoms == ("p", "i") and "i" in self.varying:
                self.decided[word.text] = list(word.atoms)  # The Greek letter would have been typeset.
            elif not exact and not re.fullmatch(rf"(?:{GREEK_NAME})\d*", word.text):
                factors = self.factors(word)
                if len(factors) > 1 and self._is_product(word, factors):
                    self.decided[word.text] = [factor.text for factor in factors]
        return self.decided[word.text]

    def _is_product(self, word: Token, factors: list[_Factor]) -> bool:
        texts, use = [factor.text for factor in factors], self.uses[word.text]
        states = [text for text in texts if text in self.varying]
        new = [factor.text for factor in factors if factor.cost > _SEEN]
        letters = sum(not re.match(GREEK_NAME, text) for text in new)
        if len(states) < len(texts) and any(self.varying.find(x) in use.beside for x in states):
            return False  # The I of betaI*S*I is a label.
        if word.text in PROSE and new or letters > 3 or word.text.islower() and len(texts) > 4 and new:
            return False  # A word, such as recovery.
        # Coefficients stand before states, and there are few of them.
        shaped = bool(states) and not set(new) & set(texts[texts.index(states[0]) :])
        shaped = shaped and letters <= (1 if word.text.islower() else 2)
        if not self.starred:
            product = self.typeset or not new or shaped or not letters and texts[-1].isupper()
        elif new:
            product = shaped and (use.outflow or len(states) > 1) and "_" not in word.text
        else:
            # A name that has a value and is used nowhere else must be meant here.
            product = (
                len(states) > 1
                or any(text not in self.alone for text in texts)
                or bool(states)
                and use.stateless
            )
            if not product and states and all(text in self.declared for text in texts):
                mend = f"write {'*'.join(texts)}, or give {word.text} a value"
                fail(
                    word,
                    f"{word.text} is ambiguous, as it may be a product or a parameter with no value; {mend}",
                )
        if not product:
            if shaped and "_" not in word.text or not new:
                self.doubtful[word.text] = texts
            return False
        if len(set(states)) < len(states):
            fail(word, f"{word.text} is ambiguous, as a state is repeated; write * or _ inside it")
        for text in new:
            if (power := re.fullmatch(r"(.+?)([2-9])", text)) and power[1] in self.varying:
                fail(word, f"{text} in {word.text} is not a state; for a power write {power[1]}^{power[2]}")
        return True

    def notes(self) -> list[str]:
        products = [f"{word} as {'*'.join(texts)}" for word, texts in self.decided.items() if len(texts) > 1]
        kept = [
            f"{word} is one parameter; for a product write {'*'.join(t)}."
            for word, t in self.doubtful.items()
        ]
        read = f"Names written together were read as products: {', '.join(products)}."
        return [read, *kept] if products else kept
