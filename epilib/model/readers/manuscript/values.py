"""A model takes the values that its manuscript gives."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace

import sympy as sp

from epilib.errors import ModelError
from epilib.model.model import Model
from epilib.model.readers.manuscript.tables import Value


def with_values(
    model: Model, tabled: list[Value], stated: list[Value], overridden: Collection[sp.Symbol]
) -> Model:
    """Of a table's values the first counts. A sentence may speak of one run, so its values must be plain."""
    in_tables, in_sentences = _by_name(model, tabled), _by_name(model, stated)
    notes = []
    taken = {x: values[0] for x, values in in_tables.items()}
    if varied := [x for x, values in in_tables.items() if values[0].first_of_several or not _agree(values)]:
        notes.append(f"The tables give several values for {_listed(varied)}; the first was taken.")
    plain = {x: values[0] for x, values in in_sentences.items() if _agree(values) and x not in taken}
    lacking = [p for p in model.parameters if p not in taken and p not in model.values]
    if all(p in plain and plain[p].number for p in lacking):
        taken |= {p: plain[p] for p in lacking}
    starts = {x: value for x, value in (plain | taken).items() if x in model.states}
    taken = {x: value for x, value in taken.items() if x not in model.states}
    if model.states[0] in starts and starts[model.states[0]].number and 2 * len(starts) > len(model.states):
        taken |= starts
    elif any(value.number for value in starts.values()):
        notes.append(f"The initial state is given only for {_listed(starts)}, and was left out.")
    taken = {x: value for x, value in taken.items() if x not in overridden and x not in model.values}
    if not taken:
        return replace(model, notes=(*model.notes, *notes))
    lines = sorted({value.line for value in taken.values()})
    until = f" to line {lines[-1]}" if len(lines) > 1 else ""
    notes.append(f"The values were read from line {lines[0]}{until}.")
    if len(units := sorted({value.unit for value in taken.values() if value.unit})) > 1:
        notes.append(f"The values are in several units of time ({', '.join(units)}), and were not converted.")
    if lacking := [p for p in lacking if p not in taken]:
        notes.append(f"No single value was found for {_listed(lacking)}.")
    meanings = {x: value.meaning for x, value in taken.items() if value.meaning}
    try:
        noted = replace(model, notes=(*model.notes, *notes), meanings=meanings)
        return noted.with_values({x: value.number for x, value in taken.items()})
    except ModelError as error:
        return replace(model, notes=(*model.notes, f"The manuscript's values were left out: {error}."))


def _by_name(model: Model, values: list[Value]) -> dict[sp.Symbol, list[Value]]:
    found = defaultdict(list)
    parameters, states = set(model.parameters), set(model.states)
    for value in values:
        if (
            (x := model.scope.name(value.name.removesuffix("(0)"))) in parameters
            or x in states
            and value.name.endswith("(0)")
        ):
            found[x].append(value)
        # R_0 is no initial value.
        elif (bare := re.fullmatch(r"(?!R_?0)(.+?)_?0", value.name)) and model.scope.name(bare[1]) in states:
            found[model.scope.name(bare[1])].append(value)
    return found


def _agree(values: list[Value]) -> bool:
    return len({value.number for value in values}) == 1


def _listed(names: Iterable[sp.Symbol]) -> str:
    return ", ".join(x.name for x in names)
