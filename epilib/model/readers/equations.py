"""Statements become the states, the rates and the definitions of a model."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import sympy as sp

from epilib.model.model import Model
from epilib.model.notation import likely_typos
from epilib.model.notation.brackets_and_marks import Calls, with_marks
from epilib.model.notation.definitions import in_order, reached, written_out
from epilib.model.notation.glyphs import is_typeset
from epilib.model.notation.grammar import read_formula
from epilib.model.notation.implicit_products import Vocabulary
from epilib.model.notation.latex import is_latex
from epilib.model.notation.statements import Statement
from epilib.model.notation.superscripts import Labels, with_labels
from epilib.model.notation.tokens import BRACKETS, CLOSERS, Token, shown, text_at
from epilib.model.source import size_limits
from epilib.model.source.document import at, fail
from epilib.model.source.names import Names, ordinary, twins
from epilib.model.source.refusals import Refusals

_POWERS = ("^", "**")
#: Letters whose two forms LaTeX and Unicode name the other way round.
_EXCHANGED = {"phi": ("φ", "ϕ"), "epsilon": ("ε", "ϵ")}


def read_equations(
    text: str,
    statements: Sequence[Statement],
    valued: Sequence[str],
    set_later: Sequence[str],
    notes: list[str],
    refusals: Refusals,
) -> Model:
    """The model of the rates and definitions in `text`.

    `valued` are the names that the file gives values, and `set_later` those that the caller does.
    """
    rates = [s for s in statements if s.kind == "rate"]
    if not rates:
        refusals.stop()
        fail(text, "there is no differential equation; write one for each state, as in dS/dt = Lambda - mu*S")
    if len(rates) > size_limits.STATES:
        fail(rates[size_limits.STATES], f"there are too many states: the limit is {size_limits.STATES}")
    variables = list(dict.fromkeys(variable for s in rates for variable in s.arguments)) or ["t"]
    if len(variables) > 1:
        odd = next(s for s in rates if variables[1] in s.arguments)
        fail(odd, f"the derivatives are in both {variables[0]} and {variables[1]}; use one variable")
    named = Names([*valued, *(s.name for s in statements)])
    reader = _Reader(
        text, statements, [*valued, *(x for x in set_later if x not in named)], variables[0], notes, refusals
    )
    return reader.model(reader.prepared(statements))


def _calls(formula: sp.Expr) -> set[sp.Expr]:
    return formula.atoms(sp.Function, sp.Max, sp.Min)


class _Reader:
    def __init__(
        self,
        text: str,
        statements: Sequence[Statement],
        valued: Sequence[str],
        time: str,
        notes: list[str],
        refusals: Refusals,
    ) -> None:
        self.time, self.notes, self.refusals = time, notes, refusals
        words = [token.text for s in statements for token in s.formula if token.kind == "name"]
        if len({*words, *(s.name for s in statements)}) > size_limits.NAMES:
            fail(0, f"there are too many names: the limit is {size_limits.NAMES:,}")
        self.twins = twins(words + [s.name for s in statements])
        for letter in sorted(self.twins):
            notes.append(f"The two forms of {letter} are two names here: {letter} and var{letter}.")
            plain, variant = _EXCHANGED.get(letter, ("", ""))
            if variant not in text:
                notes.append(f"Typeset, {letter} is {plain} and var{letter} is {variant}.")
        self.typeset = is_latex(text) or is_typeset(text)
        self.valued = Names(valued, self.twins)
        #: The model's spelling of every name met so far.
        self.spelt = Names((), self.twins)
        lines: dict[str, int] = {}
        for s in statements:
            if first := self.spelt.find(s.name):
                fail(s, f"{s.name} is defined twice, here and on line {lines[first]}; remove the duplicate")
            lines[self.spelling(s.name)] = s.line
        self.states, self.definitions = (
            Names((self.spelling(s.name) for s in statements if s.kind == kind), self.twins)
            for kind in ("rate", "definition")
        )
        if time in lines:
            fail(lines[time], f"{time} is the independent variable, and cannot have an equation")
        own = [name for name in valued if name not in self.definitions]
        self.declared = Names([*self.spelt, *own], self.twins)
        self.parameters: dict[sp.Symbol, None] = {}
        self.constants: dict[str, sp.Expr] = {}

    def spelling(self, word: str) -> str:
        found = self.spelt.find(word)
        # Two spellings that each have a value are two names.
        apart = (
            found
            and self.valued.find(word) == word
            and (self.valued.find(found) == found or found in self.states)
        )
        if found and not apart:
            if ordinary(found) != ordinary(word) and not self.typeset:
                self.notes.append(f"{word} and {found} were taken as one name.")
            return found
        if self.typeset and not found:
            plain = word if ordinary(word).startswith(tuple(self.twins)) else ordinary(word)
            word = self.valued.find(word) or plain
        self.spelt.add(word)
        return word

    def prepared(self, statements: Sequence[Statement]) -> list[Statement]:
        """The statements with every token a single name, number, sign or function."""
        statements = self.each(statements, self.without_derivatives)
        labels = Labels(
            [s.formula for s in statements],
            [s.superscript for s in statements if s.superscript],
            self.declared,
            self.states,
            self.typeset,
        )
        statements = self.each(statements, lambda formula: with_labels(formula, labels))
        statements = self.with_times_signs(statements)
        arguments = [name for s in statements for name in s.arguments]
        varying = Names([*self.spelt, *arguments, self.time], self.twins)
        whole = Names([*self.declared, *labels.taken.values()], self.twins)
        vocabulary = Vocabulary([s.formula for s in statements], whole, varying, self.typeset)
        statements = self.each(
            [replace(s, name=self.spelling(s.name)) for s in statements],
            lambda formula: with_marks(vocabulary.cut(formula), self.marked, self.declared),
        )
        self.notes += labels.notes() + vocabulary.notes()
        functions = {s.name: s for s in statements if s.kind == "definition" and s.arguments}
        calls = Calls(self.states, self.definitions, self.valued, self.time, self.notes, functions)

        def checked(formula: list[Token]) -> list[Token]:
            formula = calls.resolved(formula)
            likely_typos.check_words(formula, self.declared, varying)
            for token in formula:
                if token.text in functions and not calls.is_plain(functions[token.text]):
                    fail(token, f"the function {token.text} needs its arguments in {shown(formula)}")
                if token.kind == "number":
                    self.check_exponent(token, formula)
            return formula

        kept = self.each([s for s in statements if s.kind == "rate" or calls.is_plain(s)], checked)
        self.find_constants(kept)
        known = Names([*self.declared, *self.constants, self.time], self.twins)
        if not self.refusals:
            with self.refusals.noted():
                likely_typos.check_spelling(kept, known, self.states, self.valued, self.notes)
        return kept

    def each(
        self, statements: Sequence[Statement], change: Callable[[list[Token]], list[Token]]
    ) -> list[Statement]:
        """The statements with their formulas changed. One that is refused becomes 1, so the rest are read."""
        done = []
        for s in statements:
            formula = [Token("number", "1", s.line)]
            with self.refusals.noted():
                formula = change(s.formula)
            done.append(replace(s, formula=formula))
        return done

    def without_derivatives(self, formula: list[Token]) -> list[Token]:
        likely_typos.check_derivatives(formula, self.declared, self.time)
        return formula

    def marked(self, token: Token, mark: str) -> str:
        name = f"{token.text}_{mark}"
        if token.text in self.states and name not in self.declared:
            what = "a derivative" if mark == "prime" else "an equilibrium value"
            fail(token, f"{what} of {token.text} stands on the right side; use states and parameters")
        self.notes.append(f"{token.text} with a {mark} is the name {name}.")
        return name

    def with_times_signs(self, statements: Sequence[Statement]) -> list[Statement]:
        """A full stop between factors multiplies, and so does an x that never stands anywhere else."""

        def between(tokens: Sequence[Token], k: int) -> bool:
            if not 0 < k < len(tokens) - 1:
                return False
            before, after = tokens[k - 1], tokens[k + 1]
            return (before.kind != "sign" or before.text in CLOSERS) and (
                after.kind != "sign" or after.text in BRACKETS
            )

        xs = [
            between(s.formula, k)
            for s in statements
            for k, token in enumerate(s.formula)
            if token.text == "x"
        ]
        signs = (".", "x") if len(xs) > 1 and all(xs) and "x" not in self.declared else (".",)
        done = []
        for s in statements:
            formula = list(s.formula)
            for k, token in enumerate(formula):
                if token.text in signs and between(formula, k):
                    self.notes.append(f"`{token.text}` between factors was read as multiplication.")
                    formula[k] = Token("sign", "*", token.line, token.space)
            done.append(replace(s, formula=formula))
        return done

    def check_exponent(self, number: Token, tokens: Sequence[Token]) -> None:
        """2E+3I may be 2000*I or 2*E + 3*I."""
        letter = next((c for c in "Ee" if f"{c}+" in number.text or f"{c}-" in number.text), "")
        if letter and letter in self.states:
            following = tokens[next(k for k, token in enumerate(tokens) if token is number) + 1 :][:1]
            if following and following[0].kind == "name" and not following[0].space:
                fail(
                    number, f"{number.text} is ambiguous, as {letter} is a state; put spaces around the sign"
                )
            self.notes.append(f"{number.text} was read as a number, not as a multiple of {letter}.")

    def find_constants(self, statements: Sequence[Statement]) -> None:
        """`e` and `pi` are free names, unless they have no value and stand only where the constants would."""
        powers, angles = [], []
        periodic = any(
            token.kind == "function" and token.text.lower() in ("sin", "cos")
            for s in statements
            for token in s.formula
        )
        for s in statements:
            opened: list[str] = []
            for k, token in enumerate(s.formula):
                if token.text in BRACKETS:
                    opened.append(text_at(s.formula, k - 1).lower())
                elif token.text in CLOSERS:
                    opened = opened[:-1]
                elif token.text == "e":
                    powers.append(
                        text_at(s.formula, k + 1) in _POWERS and not text_at(s.formula, k + 2).isdigit()
                    )
                elif token.text == "pi":
                    inside = "sin" in opened or "cos" in opened
                    angles.append(
                        inside
                        or periodic
                        and s.kind == "definition"
                        and "2" in [t.text for t in s.formula[max(k - 2, 0) : k]]
                    )
        for name, uses, constant, where in (
            ("e", powers, sp.E, "as a base"),
            ("pi", angles, sp.pi, "in an angle"),
        ):
            if not any(uses):
                continue
            if name in self.declared:
                self.notes.append(
                    f"{name} {where} is the model's own {name}, not the constant {float(constant):.3f}."
                )
            elif all(uses):
                self.constants[name] = constant
                self.notes.append(
                    f"{name} has no value, and was taken as the constant {float(constant):.3f}."
                )
            else:
                token = next(token for s in statements for token in s.formula if token.text == name)
                mend = "write exp(...)" if name == "e" else "write 3.14159 in the angle"
                fail(token, f"{name} is ambiguous, as it stands both {where} and as a parameter; {mend}")

    def meaning(self, token: Token) -> sp.Expr:
        if token.text in self.constants:
            return self.constants[token.text]
        symbol = sp.Symbol(self.spelling(token.text))
        self.parameters[symbol] = None
        return symbol

    def model(self, statements: Sequence[Statement]) -> Model:
        formulas = {}
        for s in statements:
            with self.refusals.noted():
                formulas[sp.Symbol(s.name)] = read_formula(s.formula, self.meaning, self.states, self.notes)
        self.refusals.stop()
        places = {sp.Symbol(s.name): s for s in statements}
        states = tuple(map(sp.Symbol, self.states))
        equations = tuple(formulas.pop(x) for x in states)
        definitions = in_order(formulas, places)
        sizes: dict[sp.Expr, size_limits.Size] = {}
        meanings, parts = written_out(definitions, places, sizes), 0
        for x, equation in zip(states, equations, strict=True):
            with at(places[x], f"d{x}/dt"):
                parts += size_limits.measure(size_limits.substitute(equation, meanings), sizes).parts
            if parts > size_limits.MODEL_PARTS:
                fail(
                    places[x],
                    f"written out, the model is too large: the limit is {size_limits.MODEL_PARTS:,} parts",
                )
        time = sp.Symbol(self.time)
        timed = self.time not in self.declared and time in reached(equations, definitions)
        taken = {*states, *definitions, time} if timed else {*states, *definitions}
        if timed and not any(f.has(time) for x in (*equations, *definitions.values()) for f in _calls(x)):
            mend = f"give it a value, or write `{time}: unknown` under parameters"
            self.notes.append(f"{time} was taken as time; if {time} is a rate, {mend}.")
        return Model(
            states,
            equations,
            definitions=definitions,
            parameters=tuple(x for x in self.parameters if x not in taken),
            time=time if timed else None,
        )
