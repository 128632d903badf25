"""The names of a model, and formulas, conditions and numbers read with them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NoReturn

import sympy as sp

from epilib.model.notation.brackets_and_marks import Calls, with_marks
from epilib.model.notation.definitions import written_out
from epilib.model.notation.grammar import read_formula
from epilib.model.notation.implicit_products import Glue, Vocabulary
from epilib.model.notation.matrices import matrix_rows
from epilib.model.notation.superscripts import names_known, with_labels
from epilib.model.notation.tokens import RELATIONS, Token, shown, split, text_at, tokenize
from epilib.model.source import size_limits
from epilib.model.source.document import Text, at, fail, quoted
from epilib.model.source.names import Names, suggestion

_CONSTANTS = {"e": sp.E, "pi": sp.pi}
_CONJUNCTIONS = ("and", "&", ",", ";")


def formula_tokens(text: object) -> list[Token]:
    """The tokens of one formula, which may run over several lines."""
    if not isinstance(text, str):
        fail(text, "a formula is expected here, not a list or a mapping; put quotation marks around brackets")
    # 10 000 000 is one number.
    if re.fullmatch(r"\s*[1-9]\d{0,2}(?:(?:\s|\\,|')\d{3})+(?:[.,]\d+)?\s*", text):
        text = Text(re.sub(r"\s|\\,|'", "", text), getattr(text, "line", 0))
    tokens = [token for token in tokenize(text, []) if token.text != "\n"]
    while tokens and tokens[-1].text in (";", ",", "."):
        tokens.pop()
    tokens = tokens[next((k for k, token in enumerate(tokens) if token.text != ";"), 0) :]
    if not tokens:
        fail(text, "the formula is empty")
    return tokens


def spelling(text: object, starred: Names | None = None) -> str:
    """The ASCII spelling of one name. A star is dropped from the `starred` names."""

    def rename(token: Token, mark: str) -> str:
        return token.text if mark == "star" and starred and token.text in starred else f"{token.text}_{mark}"

    if isinstance(text, str) and re.fullmatch(r"[A-Za-z][A-Za-z0-9]{0,20}", text):
        return str(text)
    tokens = with_marks(formula_tokens(text), rename) if isinstance(text, str) and text.strip() else []
    tokens = with_labels(tokens, lambda found: found.evident or not re.fullmatch("[2-9]", found.label))
    if [token.text for token in tokens[1:]] == ["(", "t", ")"]:
        del tokens[1:]
    if len(tokens) != 1 or tokens[0].kind != "name":
        fail(
            text, f"{quoted(text)} is not a name; a name is a letter and then letters, digits or underscores"
        )
    return tokens[0].text


def free_formula(text: str, variables: Iterable[str] = ("s",)) -> sp.Expr:
    """A formula whose names are all free, such as a polynomial in one of the `variables`."""
    return _free(text, formula_tokens(text), variables)


def free_names(text: str) -> set[str]:
    """The names in a formula, or in conditions, that belong to no model."""
    sides = split(formula_tokens(text), (*RELATIONS, *_CONJUNCTIONS))
    return {x.name for side in sides if side for x in _free(text, side, ()).free_symbols}


def _free(text: str, tokens: list[Token], variables: Iterable[str]) -> sp.Expr:
    vocabulary = Vocabulary([tokens], Names(variables), variables, typeset=False)
    with at(text):
        formula = read_formula(
            vocabulary.cut(tokens), lambda token: sp.Symbol(token.text), vocabulary.varying, []
        )
        size_limits.measure(formula, {})
    return formula


@dataclass(frozen=True, eq=False)
class Scope:
    """Reads the parts of a file that follow the equations, in which every name must be known."""

    states: tuple[sp.Symbol, ...] = ()
    parameters: tuple[sp.Symbol, ...] = ()
    #: What each name stands for, with the definitions written out.
    known: Mapping[str, sp.Expr] = field(default_factory=dict)

    @cached_property
    def _names(self) -> Names:
        return Names(self.known)

    @cached_property
    def _states(self) -> Names:
        return Names(x.name for x in self.states)

    @cached_property
    def _varying(self) -> Names:
        """The states and the definitions, whose value at an equilibrium is written with a star."""
        constant = {p.name for p in self.parameters}
        return Names(
            name for name in self._names if name not in constant and f"{name}_star" not in self._names
        )

    @cached_property
    def _formulas(self) -> dict[str, sp.Expr]:
        """Claims repeat their formulas and their local notation, and each is read once."""
        return {}

    @cached_property
    def _extensions(self) -> dict[str, Scope]:
        return {}

    def fail(self, text: object, cause: str) -> NoReturn:
        fail(text, cause)

    def knows(self, name: str) -> bool:
        return bool(self._names.find(name))

    def name(self, text: object) -> sp.Symbol:
        """A name in the model's spelling, or a new name in ASCII."""
        word = spelling(text, self._varying)
        return sp.Symbol(self._names.find(word) or word)

    def state(self, text: object) -> sp.Symbol:
        name = self.name(text)
        if name not in self.states:
            fail(text, f"{name} is not a state{suggestion(name.name, self._states)}")
        return name

    def expression(self, text: object) -> sp.Expr:
        """The formula, with the definitions written out."""
        if not isinstance(text, str):
            return self.read(formula_tokens(text))
        if text not in self._formulas:
            self._formulas[text] = self.read(formula_tokens(text))
        return self._formulas[text]

    def matrix_rows(self, text: str) -> list[list[Text]]:
        """The text of each entry of a LaTeX matrix. Other text is one entry."""
        return matrix_rows(text)

    def number(self, text: object) -> sp.Rational:
        value = self.expression(text)
        if value.free_symbols:
            fail(text, f"{quoted(text)} must be a number")
        with at(text, quoted(text)):
            return value if value.is_Rational else size_limits.rounded(value)

    def conditions(self, text: object) -> tuple[sp.Rel, ...]:
        """Each comparison in text such as `0 < a < b and R0 > 1`, unevaluated."""
        found = []
        for chain in split(formula_tokens(text), _CONJUNCTIONS):
            signs = [token.text for token in chain if token.text in RELATIONS]
            sides = split(chain, tuple(RELATIONS))
            if chain and (not signs or not all(sides) or len(sides) != len(signs) + 1):
                fail(text, f"{quoted(text)} is not a condition; compare two formulas with <, <=, >, >= or =")
            values = [self.read(side) for side in sides if side]
            found += [RELATIONS[sign](*values[k : k + 2], evaluate=False) for k, sign in enumerate(signs)]
        return tuple(found)

    def extended(self, definitions: Mapping[str, object], free: Iterable[object] = ()) -> Scope:
        """This scope with local notation, in any order, which may shadow the model's names."""
        free = list(free)
        key = repr((list(definitions.items()), free))
        if key not in self._extensions:
            self._extensions[key] = self._extended(definitions, free)
        return self._extensions[key]

    def _extended(self, definitions: Mapping[str, object], free: Iterable[object]) -> Scope:
        known = dict(self.known) | {x.name: x for x in map(self.name, free)}
        texts: dict[sp.Symbol, object] = {}
        for key, text in definitions.items():
            # Stand-ins keep a local name apart from the model's own name that a definition may hold.
            stand_in = sp.Dummy(self.name(key).name)
            if any(stand_in.name == other.name for other in texts):
                fail(key, f"{stand_in.name} is defined twice")
            texts[stand_in] = text
        local = replace(self, known=known | {x.name: x for x in texts})
        formulas = {
            # In beta: beta/N the second beta is the model's.
            x: local.expression(text).xreplace({x: known.get(x.name, x)})
            for x, text in texts.items()
        }
        return replace(self, known=known | {x.name: f for x, f in written_out(formulas, texts, {}).items()})

    def read(self, tokens: Sequence[Token]) -> sp.Expr:
        def rename(token: Token, mark: str) -> str:
            return token.text if mark == "star" and token.text in self._varying else f"{token.text}_{mark}"

        def meaning(token: Token) -> sp.Expr:
            if name := self._names.find(token.text):
                return self.known[name]
            if token.text == "pi" or token.text == "e" and token in bases:
                return _CONSTANTS[token.text]
            where = f" in {shown(tokens)}" if len(tokens) > 1 else ""
            hint = suggestion(token.text, self._names) or "; a number is expected"
            # It is one letter from the state R, and is no slip for it.
            if self.states and token.text in ("R0", "R_0"):
                hint = f"; define it among the equations, as {token.text} = ..."
            fail(token, f"the name {token.text}{where} is unknown{hint}")

        parts = with_marks(Glue(self._names).cut(with_labels(tokens, names_known(self._names))), rename)
        for k, token in enumerate(parts):
            if (
                token.text == "**"
                and text_at(parts, k - 1) in self._states
                and text_at(parts, k + 1) in self._states
            ):
                fail(
                    token,
                    f"`**` between two states is ambiguous in {shown(tokens)}; leave out the stars of S*",
                )
            if token.text in self._varying and text_at(parts, k + 1) + text_at(parts, k + 2) == "*-":
                fail(
                    token,
                    f"`{token.text}*-` is ambiguous in {shown(tokens)}; leave out the star, or add brackets",
                )
        parts = Calls(self._states, self._varying, self._names, "t", []).resolved(parts)
        bases = [
            token
            for k, token in enumerate(parts)
            if token.text == "e" and text_at(parts, k + 1) in ("^", "**")
        ]
        formula = read_formula(parts, meaning, self._states, [])
        with at(tokens[0], shown(tokens)):
            size_limits.measure(formula, {})
        return formula
