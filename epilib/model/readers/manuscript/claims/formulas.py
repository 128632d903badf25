"""A printed formula is read in the model's names and the manuscript's abbreviations."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Collection
from dataclasses import replace

import sympy as sp

from epilib.errors import ModelError
from epilib.model.model import Model
from epilib.model.notation.definitions import reached
from epilib.model.notation.functions import FUNCTIONS
from epilib.model.notation.grammar import read_formula
from epilib.model.notation.superscripts import Superscript, letters, with_labels
from epilib.model.notation.tokens import BRACKETS, Token, text_at
from epilib.model.readers.manuscript.claims.probe import Point, value
from epilib.model.readers.manuscript.definitions import Definitions
from epilib.model.readers.manuscript.names import is_formula, marked_tokens
from epilib.model.readers.manuscript.printed import Printed
from epilib.model.readers.manuscript.prose import Prose
from epilib.model.source import size_limits
from epilib.model.source.document import Text, at, fail
from epilib.model.source.names import Names

R0 = sp.Symbol("R0")
#: What a state's name may end with at an equilibrium.
MARKS = (
    "star",
    "starstar",
    "starstarstar",
    "0",
    "bar",
    "hat",
    "tilde",
    "inf",
    "e",
    "eq",
    "ss",
    "o",
    "1",
    "2",
)
#: A side that names a quantity, and does not give it.
NAMING = re.compile(
    r"\\begin|\\partial|\\det|F[^=]{0,20}V\W*\^\W*-1|\\(?:rho|sigma)\W*(?:left|big\w*)?\W*\(\W*(?:math\w+\W*)?[KGM]"
)
_CALLIGRAPHIC = re.compile(
    r"\\math(?:cal|scr|frak|bb)\s*(?:\{\s*([A-Z])\s*\}|([A-Z]))|\{\s*\\cal\s+([A-Z])\s*\}"
)
_NEAREST, _MOST_ABBREVIATIONS = 3, 60


class Notation:
    """The names that a manuscript's formulas may use."""

    def __init__(self, model: Model, equations: str, definitions: Definitions, prose: Prose) -> None:
        self.model, self.definitions, self.prose = model, definitions, prose
        self.names = Names(model.scope.known)
        self.states = Names(x.name for x in model.states)
        self.varying = Names(name for name, f in model.scope.known.items() if f.has(*model.states))
        self._calligraphic = {"".join(found) for found in _CALLIGRAPHIC.findall(equations)}
        self._defined = Names(definitions.by_name)
        self._formulas: dict[str, list[tuple[Printed, list[Text]]]] = {}

    def marked(self, name: str) -> tuple[sp.Symbol, str] | None:
        """The state or definition that the name is a value of, and its mark."""
        if name.endswith("starstar") and name.removesuffix("star") in self.states:
            return None  # Beside a state T*, T** may be a value of that or of T.
        for mark in MARKS if name not in self.names else ():
            base = name.removesuffix(mark)
            # The mark may also come first, as in S_{0h}.
            base = base if base != name else re.sub(rf"(?<=_){mark}(?=[a-z]$)", "", name)
            if base != name and "_" in name and (found := self.varying.find(base.rstrip("_"))):
                return sp.Symbol(found), mark
        return None

    def has_formula(self, name: str) -> bool:
        return bool(self._given(name))

    def _given(self, name: str) -> list[tuple[Printed, list[Text]]]:
        name = self._defined.find(name) or ""
        if name not in self._formulas:
            self._formulas[name] = []
            for printed, left, right in self.definitions.by_name.get(name, []):
                sides = [side for side in (right, *printed.equal[2:]) if not NAMING.search(side)]
                sides = [side for side in sides if is_formula(side)]
                if sides and "(" not in left.replace("(t)", ""):
                    self._formulas[name].append((printed, sides))
        return self._formulas[name]

    def formulas(self, name: str, near: Printed) -> tuple[list[Text], bool]:
        """The sides of the name's likeliest definition, and whether the manuscript has a rival to it."""
        given = self._given(name)
        k = bisect_left(given, near.start, key=lambda found: found[0].start)
        before = [found for found in given[max(k - _NEAREST, 0) : k][::-1] if found[0] is not near]
        after = [found for found in given[k : k + _NEAREST] if found[0] is not near]
        start, end = self.prose.sentence(near)
        if own := [found for found in after + before if start <= found[0].start < end]:
            return own[0][1], len(own) > 1
        if not before + after:
            return [], False
        first, *others = ({re.sub(r"[\s{}]", "", side) for side in sides} for _, sides in before + after)
        return (before + after)[0][1], any(first.isdisjoint(other) for other in others)

    def without_clashes(self, text: Text) -> Text:
        """A calligraphic letter is not the state of that letter."""

        def renamed(found: re.Match[str]) -> str:
            letter = "".join(filter(None, found.groups()))
            subscripted = text[found.end() :].lstrip(" }").startswith("_")
            return found[0] if subscripted or letter in self._calligraphic else rf"\mathrm{{{letter}cal}}"

        return Text(_CALLIGRAPHIC.sub(renamed, text), text.line)


class Reading:
    """Reads the formulas of one statement, and keeps what they rest on.

    A state with one of the `own` marks is that state at the statement's point. With `derived`, R0 is left
    for the audit to derive.
    """

    def __init__(self, notation: Notation, printed: Printed, own: Collection[str], derived: bool) -> None:
        self.notation, self.printed, self.own, self.derived = notation, printed, own, derived
        self.model = notation.model
        #: The abbreviations, each after those that it uses.
        self.let: dict[sp.Symbol, sp.Expr] = {}
        self.formulas: list[sp.Expr] = []
        self.doubts: list[str] = []
        #: The marks that states were met with. That of a plain state is empty.
        self.marks: set[str] = set()
        self.uses_r0 = False
        self._open: list[str] = []
        self._count = 0

    def read(self, text: Text) -> sp.Expr:
        tokens = marked_tokens(self.notation.without_clashes(text))
        if not tokens:
            fail(0, "a formula is empty")
        guesses: list[str] = []
        tokens = self._factors(with_labels(tokens, self._is_label))
        formula = read_formula(tokens, lambda token: self._meaning(token.text), self.notation.states, guesses)
        with at(0):
            size_limits.measure(formula, {})
        if any(re.fullmatch(r".*[.,].*|\d\d+", token.text) for token in tokens if token.kind == "number"):
            self.doubts.append("it has numbers in it, and may be for one set of values")
        if guesses:
            self.doubts.append("it is not clear where a divisor ends")
        self.formulas.append(formula)
        return formula

    def value(self, formula: sp.Expr, point: Point) -> float:
        numbers = dict(point)
        for name, meaning in (*self.model.definitions.items(), *self.let.items()):
            numbers[name] = value(meaning, numbers)
        return value(formula, numbers)

    def names(self, *formulas: sp.Expr) -> set[sp.Symbol]:
        """All that the formulas use, through every definition."""
        return reached(formulas, {**self.model.definitions, **self.let})

    def _is_known(self, name: str) -> bool:
        notation = self.notation
        return name in notation.names or bool(notation.marked(name)) or notation.has_formula(name)

    def _is_label(self, found: Superscript) -> bool:
        if re.fullmatch("[2-9]", found.label) or found.label in self.notation.names:
            return found.name in self.notation.names and found.base not in self.notation.names
        return found.base != "e"

    def _factors(self, tokens: list[Token]) -> list[Token]:
        done = []
        for k, token in enumerate(tokens):
            bracket = text_at(tokens, k + 1) in BRACKETS
            if token.kind != "name":
                done.append(token)
            elif token.text in FUNCTIONS and bracket:
                done.append(replace(token, kind="function"))
            elif token.text in FUNCTIONS and token.text not in self.notation.names:
                fail(0, f"{token.text} has no brackets, so it is not clear where its argument ends")
            else:
                spelt = self.notation.names.find(token.text)
                whole = spelt and ("_" in spelt) == ("_" in token.text)
                first, *rest = [token.text] if whole else letters(token)
                done += [replace(token, text=first), *(replace(token, text=x, space=0) for x in rest)]
                lone = text_at(tokens, k + 1) == "(" and text_at(tokens, k + 3) == ")"
                if lone and done[-1].text not in {p.name for p in self.model.parameters}:
                    fail(0, f"{done[-1].text}({tokens[k + 2].text}) may be the value of a function")
        return done

    def _meaning(self, name: str) -> sp.Expr:
        notation = self.notation
        if spelt := notation.names.find(name):
            if spelt in notation.states:
                self.marks.add("")
            return sp.Symbol(spelt)
        is_r0 = name in ("R_0", "R0")
        marked = None if is_r0 else notation.marked(name)
        if marked and marked[1] in self.own:
            self.marks.add(marked[1])
            return marked[0]
        if is_r0:
            self.uses_r0 = True
            if self.derived or not notation.formulas(name, self.printed)[0]:
                self.derived = True
                return R0
        base, _, mark = name.rpartition("_")
        if mark in self.own and base.startswith("N") and notation.has_formula(base):
            name = base
        return self._abbreviation(name, R0 if is_r0 else sp.Symbol(name))

    def _abbreviation(self, name: str, symbol: sp.Symbol) -> sp.Expr:
        if symbol in self.let:
            return symbol
        sides, rival = self.notation.formulas(name, self.printed)
        if not sides:
            if name == "e":
                return sp.E
            fail(0, f"{name} is not a name of the model, and no formula for it was found")
        self._count += 1
        if (
            name in self._open
            or self._count > _MOST_ABBREVIATIONS
            or len(self._open) > size_limits.NESTING // 4
        ):
            fail(0, f"{name} is defined through itself, or through too many other names")
        if rival:
            self.doubts.append(f"{name} is defined in more than one way")
        self._open.append(name)
        try:
            self.let[symbol] = self._last_readable(sides)
        finally:
            self._open.pop()
        return symbol

    def _last_readable(self, sides: list[Text]) -> sp.Expr:
        for side in sides[:0:-1]:
            try:
                return self.read(side)
            except ModelError:
                continue
        return self.read(sides[0])
