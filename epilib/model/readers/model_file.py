"""The keys of a model file become a model."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from epilib.model.model import Model
from epilib.model.notation.functions import FUNCTIONS
from epilib.model.notation.printer import UNKNOWN
from epilib.model.notation.statements import Statement, read_statements
from epilib.model.readers.claims import read_claims
from epilib.model.readers.entries import is_constant, read_entries, with_entries, without_symbolic
from epilib.model.readers.equations import read_equations
from epilib.model.readers.totals import read_totals, size_names
from epilib.model.readers.transcript import Transcript
from epilib.model.scope import spelling
from epilib.model.source.document import Text, fail, printable, quoted, read_document
from epilib.model.source.names import suggestion
from epilib.model.source.refusals import Refusals

#: The newest version of the file format that is read.
FORMAT = 1

_LABELS = ("meanings", "units", "sources")
_KEYS = ["equations", "name", "parameters", "initial", "infected", "new_infections", "assume", "claims"]
_KEYS += ["time_unit", "about", "format", *_LABELS]
# A key shows that the text is YAML. `Parameters:` is only a heading among bare equations, and so is
# `totals:` before a definition such as N = S + I.
_FIRST_KEY = re.compile(
    rf"""(?m)(?:^[^\S\n]*|[{{,] ?)["']?"""
    rf"""(?:(?:{"|".join(_KEYS)})["']? ?:(?!=|\s*\n\S.*=)|equations["']? ?:|\w+ ?: *[|>][-+]? *$)"""
    r"""|^totals ?:(?=\s*(?:[\[{-]|[^=+\n]*\+))"""
)
_KEYS += ["totals"]


def from_keys(raw: Mapping[str, Any], name: str, values: Mapping[Any, object], notes: list[str]) -> Model:
    equations = equations_text(raw["equations"])
    with Refusals() as refusals:
        statements = read_statements(equations, notes, refusals)
        return _built(raw, equations, statements, name, values, notes, refusals)


def from_transcript(
    transcript: Transcript, name: str, values: Mapping[Any, object], notes: list[str]
) -> Model:
    notes = [*notes, *transcript.notes]
    with Refusals() as refusals:
        statements = [s for row in transcript.equations for s in read_statements(row, notes, refusals)]
        parameters = _declared(transcript, statements)
        raw = {**transcript.others, "parameters": parameters, "initial": transcript.initial}
        return _built(raw, Text("\n".join(transcript.equations)), statements, name, values, notes, refusals)


def _declared(transcript: Transcript, statements: list[Statement]) -> dict[Text, Text]:
    parameters = dict(transcript.parameters)
    if transcript.whole_names:
        taken = {"t", "pi", *FUNCTIONS, *parameters}
        taken.update(word for s in statements for word in (s.name, *s.arguments))
        for token in (token for s in statements for token in s.formula):
            if token.kind == "name" and token.text not in taken:
                parameters.setdefault(Text(token.text, token.line), Text(UNKNOWN, token.line))
    return parameters


def _built(
    raw: Mapping[str, Any],
    equations: Text,
    statements: list[Statement],
    name: str,
    values: Mapping[Any, object],
    notes: list[str],
    refusals: Refusals,
) -> Model:
    entries = [entry for key in ("parameters", "initial") for entry in read_entries(raw.get(key, ""), key)]
    # With nowhere else to stand, beta = 0.5 is a value. Beside claims it stays what it is, a definition.
    loose = not raw.keys() & {"parameters", "claims"}
    given = [s for s in statements if s.kind == "initial" or loose and is_constant(s)]
    statements = [s for s in statements if not (s.kind == "initial" or loose and is_constant(s))]
    entries += without_symbolic(given, [*entries, *statements], notes)
    overrides = {spelling(str(key).removesuffix("(0)")): value for key, value in values.items()}
    valued = [entry.name for entry in entries if entry.kind != "initial"]
    model = read_equations(equations, statements, valued, list(overrides), notes, refusals)
    labels: dict[str, Any] = {key: _labels(model, raw, key, valued) for key in _LABELS}
    model = replace(
        model,
        name=_text(raw, "name") or name,
        time_unit=_text(raw, "time_unit"),
        about={printable(key): _text(raw["about"], key) for key in _mapping(raw, "about")},
        assumptions=_assumptions(model, raw),
        **_infections(model, raw),
        **labels,
    )
    # A name that only the values and the claims use, such as a population's size, is a parameter too.
    claimed = set(re.findall(r"\w+", str(raw.get("claims", ""))))
    extra = [sp.Symbol(word) for word in dict.fromkeys(valued) if word in claimed]
    extra = list(dict.fromkeys([*extra, *size_names(raw.get("totals"))]))
    model = replace(
        model, parameters=(*model.parameters, *(p for p in extra if not model.scope.knows(p.name)))
    )
    model = with_entries(model, entries, overrides, notes)
    model = replace(model, totals=read_totals(raw.get("totals"), model.scope))
    return replace(model, claims=read_claims(raw.get("claims"), model.scope))


def sections(text: str) -> dict[str, Any]:
    """The file's keys. Equations that stand before any key are its `equations`."""
    if not text.strip():
        fail(0, "there are no equations: the text is empty")
    first = _FIRST_KEY.search(text)
    head = text[: text.rfind("\n", 0, first.start()) + 1] if first else text
    if first and not re.search(r"(?m)^[^#:\n]*=", head):
        return _keyed(text, {})
    raw = {"equations": Text(head, 1)}
    return _keyed("\n" * head.count("\n") + text[len(head) :], raw) if first else raw


def _keyed(text: str, raw: dict[str, Any]) -> dict[str, Any]:
    document = read_document(text)
    if not isinstance(document, dict):
        fail(document, "write `equations: |`, and indent one equation a line under it")
    for key, value in document.items():
        word = key.lower().replace(" ", "_").replace("-", "_")
        if word == "format" and value != str(FORMAT):
            fail(key, f"this epilib reads format {FORMAT}, not format {quoted(value)}; upgrade epilib")
        if word in raw:
            fail(key, f"`{word}` is given twice; remove the duplicate")
        raw[Text(word, key.line)] = value
    for key in raw:
        if key not in _KEYS:
            stray = key in re.findall(r"\w+", str(raw.get("equations", "")))
            hint = "; indent it under its key" if stray else suggestion(key, _KEYS)
            fail(key, f"the key {quoted(key)} is unknown{hint}")
    if not raw.get("equations"):
        fail(0, "there are no equations; write `equations: |`, and indent one equation a line under it")
    return raw


def equations_text(raw: object) -> Text:
    """The equations as one text, each on its own line of the file, from a block, a list or a mapping."""
    if isinstance(raw, Text):
        return raw
    rows: list[Text] = []
    for item in raw if isinstance(raw, list) else [raw]:
        if isinstance(item, dict) and all(isinstance(formula, Text) for formula in item.values()):
            rows += [Text(f"{left} = {formula}", left.line) for left, formula in item.items()]
        elif isinstance(item, Text):
            rows.append(item)
        else:
            fail(
                item, "`equations` holds text: write `equations: |`, and indent one equation a line under it"
            )
    pieces, line = [], rows[0].line if rows else 0
    for row in rows:
        pieces.append(("\n" * (row.line - line) or ";") + row)
        line = max(line, row.line) + row.count("\n")
    return Text("".join(pieces), rows[0].line if rows else 0)


def _text(raw: Mapping[str, Any], key: str) -> str:
    if not isinstance(value := raw.get(key, ""), str):
        fail(value, f"{quoted(key)} holds one piece of text; put quotation marks around it")
    return printable(value).strip()


def _mapping(raw: Mapping[str, Any], key: str) -> dict[Text, Any]:
    if not isinstance(value := raw.get(key) or {}, dict):
        fail(value, f"`{key}` holds a mapping, as in {{I: ...}}")
    return value


def _list(raw: Mapping[str, Any], key: str) -> list[Any]:
    value = raw.get(key) or []
    return value if isinstance(value, list) else [value]


def _assumptions(model: Model, raw: Mapping[str, Any]) -> tuple[sp.Rel, ...]:
    found = []
    for item in _list(raw, "assume"):
        for condition in model.scope.conditions(item):
            if others := sorted(x.name for x in condition.free_symbols - set(model.parameters)):
                fail(
                    item,
                    f"{quoted(item)} involves {others[0]}; `assume` holds conditions on the parameters only",
                )
            found.append(condition)
    return tuple(found)


def _infections(model: Model, raw: Mapping[str, Any]) -> dict[str, Any]:
    scope, listed = model.scope, _list(raw, "infected")
    if isinstance(text := raw.get("infected"), Text):
        listed = [Text(word, text.line) for word in text.replace(",", " ").split()]
    infected = tuple(dict.fromkeys(map(scope.state, listed)))
    new = {}
    for key, formula in _mapping(raw, "new_infections").items():
        if (x := scope.state(key)) in new:
            fail(key, f"{x} is given twice under `new_infections`")
        if infected and x not in infected:
            fail(key, f"{x} has new infections, but is not listed under `infected`")
        new[x] = scope.expression(formula)
    return {"infected": infected or None, "new_infections": new or None}


def _labels(model: Model, raw: Mapping[str, Any], key: str, valued: list[str]) -> dict[sp.Symbol, str]:
    found = {}
    for word in _mapping(raw, key):
        name = model.scope.name(word)
        if name.name in model.scope.known:
            found[name] = _text(raw[key], word)
        elif name.name not in valued:
            fail(
                word,
                f"{name} under `{key}` is not a name of the model{suggestion(name.name, model.scope.known)}",
            )
    return found
