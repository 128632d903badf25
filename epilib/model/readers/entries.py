"""The `parameters` and `initial` of a file become a formula for each name."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp

from epilib.model.model import Model
from epilib.model.notation.definitions import reached
from epilib.model.notation.functions import FUNCTIONS
from epilib.model.notation.likely_typos import UNITS
from epilib.model.notation.printer import UNKNOWN, formula_text
from epilib.model.notation.statements import Statement, read_assignments
from epilib.model.notation.tokens import shown
from epilib.model.scope import Scope, formula_tokens, spelling
from epilib.model.source.document import Text, at, fail, quoted, within
from epilib.model.source.names import Names, closest, suggestion
from epilib.model.source.size_limits import NAMES, substitute
from epilib.model.values import exact_values, settled


def read_entries(raw: object, key: str) -> list[Statement]:
    """The entries under a key, written as `beta: 0.5`, as `beta = 0.5`, or as a list of either."""
    if isinstance(raw, list | dict) and len(raw) > NAMES:
        fail(raw, f"there are too many values: the limit is {NAMES:,}")
    return [replace(entry, kind=key) for entry in _entries(raw, key)]


def _entries(raw: object, key: str, nested: bool = False) -> Iterator[Statement]:
    if isinstance(raw, list) and not nested:
        for item in raw:
            yield from _entries(item, key, nested=True)
    elif isinstance(raw, dict):
        for name, value in raw.items():
            if name[:1].isdigit():
                mend = "write a decimal with a point, as 0.5, and a large number without commas"
                fail(name, f"{quoted(name)} is not a name, so the comma before it is ambiguous; {mend}")
            word = spelling(Text(re.sub(r"\s*\(0\)$", "", name) if key == "initial" else name, name.line))
            if not isinstance(value, str) or value.strip() in ("", "~", "null"):
                fail(
                    name, f"{word} needs one number as its value; write `{word}: 0.5`, or `{word}: {UNKNOWN}`"
                )
            yield Statement(key, word, formula_tokens(value), name.line)
    elif isinstance(raw, Text) and re.search(r"=|:\S", raw):
        yield from read_assignments(Text(raw.replace(":", "="), raw.line))
    elif raw not in ("", "~", "null"):
        example = "S: 990" if key == "initial" else "beta: 0.5"
        fail(raw, f"`{key}` holds a name and a value for each entry, as in {{{example}}}")


def is_constant(statement: Statement) -> bool:
    """Whether a definition only gives a number."""
    names = (token.text for token in statement.formula if token.kind == "name")
    return statement.kind == "definition" and not statement.arguments and set(names) <= FUNCTIONS


def without_symbolic(
    given: Sequence[Statement], others: Sequence[Statement], notes: list[str]
) -> list[Statement]:
    """The statements without those such as S(0) = S_0, which only name an initial value."""
    valued = Names(s.name for s in (*given, *others) if s.kind != "initial")
    named = [s for s in given if len(s.formula) == 1 and s.formula[0].kind == "name"]
    symbolic = [s for s in named if s.formula[0].text not in valued]
    notes += [f"{s.name}(0) is not given as a number, and was left out." for s in symbolic]
    return [s for s in given if s not in symbolic]


def with_entries(
    model: Model, entries: Sequence[Statement], overrides: dict[str, object], notes: list[str]
) -> Model:
    """The model with the file's values, and the `overrides` in place of theirs."""
    _check_decimal_marks(entries)
    places: dict[sp.Symbol, Statement] = {}
    for entry in entries:
        name = _owner(model, entry)
        if name in places:
            fail(entry, f"{name} is given twice, here and on line {places[name].line}; remove the duplicate")
        places[name] = entry
    given = {*places, *map(model.scope.name, overrides)}
    places = {x: entry for x, entry in places.items() if [t.text for t in entry.formula] != [UNKNOWN]}
    own = {*model.states, *model.parameters}
    scope = model.scope.extended({}, [x.name for x in places if x not in own])
    formulas = {}
    for name, entry in places.items():
        _check_annotations(entry, scope)
        with within(f"in the value of {name}"):
            formulas[name] = scope.read(entry.formula)
    used = set().union(*(formula.free_symbols for formula in formulas.values()))
    rates = reached(model.equations, model.definitions)
    lacking = [p.name for p in model.parameters if p in rates and p not in given]
    for name in [x for x in places if x not in own and x not in used and x not in model.definitions]:
        if meant := closest(name.name, lacking) or len(lacking) == 1 and lacking[0]:
            fail(
                places[name],
                f"the equations have no parameter {name}; did you mean {meant}, which has no value?",
            )
        notes.append(f"{name} has a value, but is not in the equations.")
        del formulas[name]
    model = replace(model, derived=formulas)
    # Worked out here first, because only here is each value's line known.
    numbers = settled(formulas | exact_values(overrides, model.scope, formulas), places)
    for name in [x for x in places if x in model.definitions]:
        with at(places[name], name.name):
            defined = substitute(model.write_out(name), numbers)
        if defined != numbers[name]:
            definition = quoted(f"{name} = {formula_text(model.definitions[name])}")
            fail(places[name], f"{name} has both a value and the definition {definition}; remove one of them")
        notes.append(f"{name} follows its definition, with which its value agrees.")
    # A definition's value has done its work, and must not be mistaken for a parameter's.
    fixed = {x: numbers[x] for x in places if x in model.definitions}
    derived = {x: f.xreplace(fixed) for x, f in formulas.items() if x not in fixed}
    notes += [
        f"The value of {x} was rounded to 15 digits."
        for x, f in derived.items()
        if f.is_number and not f.is_Rational
    ]
    return replace(model, derived=derived, notes=tuple(dict.fromkeys(notes))).with_values(overrides)


def _owner(model: Model, entry: Statement) -> sp.Symbol:
    """The name that an entry gives a value to."""
    name = model.scope.name(entry.name)
    if entry.kind != "initial":
        if name in model.states:
            fail(
                entry,
                f"{name} is a state, not a parameter; give its value under `initial`, or as {name}(0) = ...",
            )
        return name
    if name in model.states or name in model.definitions:
        return name
    bare = model.scope.name(re.sub(r"(?<=.)_?0$", "", entry.name))
    if bare not in model.states:
        hint = suggestion(entry.name, (x.name for x in model.states))
        fail(entry, f"{name} has an initial value, but no equation d{name}/dt, so it is not a state{hint}")
    return bare


def _check_annotations(entry: Statement, scope: Scope) -> None:
    """A table of values has units, ranges and citations beside its numbers, which would parse as factors."""
    first, *rest = entry.formula
    unit = any(t.text in (*UNITS, "per") and t.text not in scope.known for t in rest)
    aside = rest and rest[0].text in ("(", "[") and (rest[0].space or rest[0].text == "[")
    if first.kind == "number" and (unit or aside):
        mend = "put a unit under `units` and a source under `sources`, or write * for a product"
        fail(entry, f"the value of {entry.name}, {shown(entry.formula)}, must be a number alone; {mend}")


def _check_decimal_marks(entries: Sequence[Statement]) -> None:
    numbers = [token for entry in entries for token in entry.formula if token.kind == "number"]
    if any(re.fullmatch(r"\d+,\d+", token.text) for token in numbers):
        for token in numbers:
            if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", token.text):
                either = f"write {token.text.replace('.', '')} or {token.text}0"
                fail(token, f"{token.text} is ambiguous, as its point may mark thousands here; {either}")
