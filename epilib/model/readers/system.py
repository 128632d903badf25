"""A system that was taken from a script or from SBML is written out for the formula reader."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import sympy as sp

from epilib.model.notation.definitions import in_order, reached
from epilib.model.notation.functions import FUNCTIONS
from epilib.model.notation.printer import UNKNOWN, formula_text
from epilib.model.notation.statements import LINKS
from epilib.model.readers.transcript import Transcript
from epilib.model.source import size_limits
from epilib.model.source.document import Text, at, fail, quoted
from epilib.model.source.names import GREEK, Names
from epilib.model.source.refusals import Refusals

#: The time, in every system.
TIME = sp.Dummy("t")

_RESERVED = frozenset(("t", UNKNOWN, *FUNCTIONS, *LINKS))
#: What the formula reader takes for a derivative on a left side.
_DERIVATIVE = re.compile(r"d\w+dt|\w+dot|[dD]_t[A-Z]\w*")
_SUFFIX_LENGTH = 6
_LISTED = 25


@dataclass
class System:
    """Formulas in `sympy.Dummy` symbols, whose names are the source's own and need not differ."""

    rates: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    definitions: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    #: Every other name, in terms of the others here. None is a value that is not known.
    values: dict[sp.Symbol, sp.Expr | None] = field(default_factory=dict)
    #: Empty when the source gives no initial state.
    initial: dict[sp.Symbol, sp.Expr | None] = field(default_factory=dict)
    lines: dict[sp.Symbol, int] = field(default_factory=dict)
    meanings: dict[sp.Symbol, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def transcript(self) -> Transcript:
        if len(self.rates) > size_limits.STATES:
            fail(0, f"there are too many states: the limit is {size_limits.STATES}")
        if len(self.rates) + len(self.definitions) + len(self.values) > size_limits.NAMES:
            fail(0, f"there are too many names: the limit is {size_limits.NAMES:,}")
        notes = list(self.notes)
        values, negative = self._known_values()
        formulas = [*self.rates.values(), *self.definitions.values()]
        used = symbols_in(formulas)
        definitions = self.definitions | {x: number for x, number in negative.items() if x in used}
        parameters = [x for x in self.values if x in used and x not in negative]
        initial = {
            x: formula.xreplace(negative)
            for x, formula in self.initial.items()
            if formula is not None and formula.free_symbols <= values.keys() | negative.keys()
        }
        unstarted = [x for x in self.initial if x not in initial]
        if unstarted:
            # A state that was left out would start at 0, which would be a guess.
            initial = {}
        needed = reached([*parameters, *initial.values()], values)
        values = {x: formula for x, formula in values.items() if x in needed}
        names = _spellings(dict.fromkeys([*self.rates, *parameters, *definitions, *values]), notes)
        if unknown := [names[x] for x in parameters if x not in values]:
            notes.append(f"The file does not settle a value for {listed(unknown)}; give one with --set.")
        if unstarted:
            notes.append(
                f"The file does not settle the initial value of {listed(names[x] for x in unstarted)}, "
                "so no initial state was taken."
            )
        for x in definitions.keys() & negative.keys():
            notes.append(f"{names[x]} is negative, so it is a fixed number here and not a parameter.")
        return self._written(names, definitions, dict.fromkeys(parameters) | values, initial, notes)

    def _known_values(self) -> tuple[dict[sp.Symbol, sp.Expr], dict[sp.Symbol, sp.Expr]]:
        """The formulas of the values that can be worked out, in order, and apart from them the negative."""
        given = {x: formula for x, formula in self.values.items() if formula is not None}
        numbers: dict[sp.Symbol, sp.Expr] = {}
        known: dict[sp.Symbol, sp.Expr] = {}
        negative: dict[sp.Symbol, sp.Expr] = {}
        for x, formula in in_order(given, self.lines).items():
            if not formula.free_symbols <= numbers.keys():
                continue
            try:
                number = size_limits.substitute(formula, numbers)
                numbers[x] = number if number.is_Rational else size_limits.rounded(number)
            except size_limits.Unfit:
                continue
            if numbers[x] < 0:
                negative[x] = numbers[x]
            else:
                known[x] = formula.xreplace(negative)
        return known, negative

    def _written(
        self,
        names: Mapping[sp.Symbol, str],
        definitions: Mapping[sp.Symbol, sp.Expr],
        values: Mapping[sp.Symbol, sp.Expr | None],
        initial: Mapping[sp.Symbol, sp.Expr],
        notes: list[str],
    ) -> Transcript:
        renamed = {x: sp.Symbol(name) for x, name in names.items()} | {TIME: sp.Symbol("t")}
        formulas = [*self.rates.values(), *definitions.values()]
        if "pi" in names.values() or any(map(_has_bare_pi, formulas)):
            renamed[sp.pi] = size_limits.rounded(sp.pi)
        sizes: dict[sp.Expr, size_limits.Size] = {}

        def text(x: sp.Symbol, formula: sp.Expr | None, left: str = "") -> Text:
            if formula is None:
                return Text(UNKNOWN, self.lines.get(x, 0))
            with at(self.lines.get(x), names[x]):
                size_limits.measure(formula, sizes)
                right = formula_text(size_limits.substitute(formula, renamed))
            return Text(left + right, self.lines.get(x, 0))

        def key(x: sp.Symbol) -> Text:
            return Text(names[x], self.lines.get(x, 0))

        equations = [text(x, rate, f"d{names[x]}/dt = ") for x, rate in self.rates.items()]
        equations += [text(x, formula, f"{names[x]} = ") for x, formula in definitions.items()]
        shown = {*self.rates, *definitions, *symbols_in(formulas)}
        return Transcript(
            equations,
            {key(x): text(x, formula) for x, formula in values.items()},
            {key(x): text(x, formula) for x, formula in initial.items()},
            {"meanings": {key(x): Text(words) for x, words in self.meanings.items() if x in shown}},
            notes,
        )


def symbols_in(formulas: Iterable[sp.Expr]) -> set[sp.Symbol]:
    return set().union(*(formula.free_symbols for formula in formulas))


def listed(words: Iterable[object]) -> str:
    """The words with commas between them, cut short if they are many."""
    texts = [str(word) for word in words]
    if len(texts) > _LISTED:
        return f"{', '.join(texts[:_LISTED])} and {len(texts) - _LISTED} more"
    return ", ".join(texts)


def refuse(faults: Sequence[tuple[int, str]]) -> None:
    """Refuse the source if it has faults, with the line and the cause of each."""
    with Refusals() as refusals:
        for line, cause in sorted(dict.fromkeys(faults), key=lambda fault: fault[0]):
            refusals.add(line, cause)


def decimal(text: str) -> sp.Rational:
    """The exact value of a number such as 2.5e-3."""
    digits, _, exponent = text.lower().partition("e")
    if max(len(digits), len(exponent)) > size_limits.DIGITS or abs(int(exponent or 0)) > size_limits.DIGITS:
        raise size_limits.Unfit(
            f"a number here is too large or too small: the limit is {size_limits.DIGITS} digits"
        )
    whole, _, decimals = digits.partition(".")
    return sp.Integer(int(whole + decimals)) * sp.Integer(10) ** (int(exponent or 0) - len(decimals))


def plain_name(written: str) -> str:
    """The name in the letters, digits and underscores of a model file."""
    letters = "".join(GREEK.get(c, c) for c in unicodedata.normalize("NFKD", written))
    words = re.findall("[A-Za-z0-9]+", "".join(c for c in letters if not unicodedata.combining(c)))
    name = "_".join(words)
    if not name[:1].isalpha():
        name = f"x{name}"
    return name[: size_limits.NAME_LENGTH - _SUFFIX_LENGTH].rstrip("_")


def _spellings(symbols: Iterable[sp.Symbol], notes: list[str]) -> dict[sp.Symbol, str]:
    """A name for each symbol that the formula reader takes for no other name. The earlier keep their own."""
    wanted = {x: plain_name(x.name) for x in symbols}
    taken = Names((), frozenset())
    names = {}
    for x, name in wanted.items():
        if name not in taken and name not in _RESERVED and not _DERIVATIVE.fullmatch(name):
            names[x] = name
            taken.add(name)
            if not x.name.isascii() and not all(c.isascii() or c in GREEK for c in x.name):
                notes.append(f"{name} is the file's {quoted(x.name)}.")
    counts: dict[str, int] = {}
    for x, stem in wanted.items():
        while x not in names:
            counts[stem] = counts.get(stem, 1) + 1
            if (name := f"{stem}_{counts[stem]}") not in taken:
                names[x] = name
                taken.add(name)
                notes.append(f"{name} is the file's {quoted(x.name)}, as that name has another use.")
    return names


def _has_bare_pi(formula: sp.Expr) -> bool:
    """Whether pi stands outside an angle, where the formula reader would take it for a parameter."""
    if isinstance(formula, sp.sin | sp.cos):
        return False
    return formula is sp.pi or any(map(_has_bare_pi, formula.args))
