"""A model as the text of a model file."""

from __future__ import annotations

import json
import re
import textwrap
from collections.abc import Mapping
from typing import Any

from epilib.model.model import Claim, Model
from epilib.model.notation.printer import UNKNOWN, formula_text
from epilib.model.source.document import printable

_PLAIN = re.compile(r"(?:[A-Za-z0-9(]|-(?! ))[A-Za-z0-9_*/+^(). <>-]*(?<! )")
_WIDTH = 100


def model_text(model: Model, notes: bool = False) -> str:
    """A model file that reads back as the same model. The `notes` on its reading become comments."""
    time = model.time or "t"
    lines = [line for note in model.notes for line in _comment(note)] if notes else []
    lines += [f"name: {_string(model.name)}", "equations: |"]
    lines += [
        f"  d{x}/d{time} = {formula_text(f)}" for x, f in zip(model.states, model.equations, strict=True)
    ]
    lines += [f"  {x} = {formula_text(f)}" for x, f in model.definitions.items()]
    if model.infected is not None:
        lines.append(f"infected: [{', '.join(x.name for x in model.infected)}]")
    lines += _section("new_infections", {x: formula_text(f) for x, f in (model.new_infections or {}).items()})
    if model.assumptions:
        lines += ["assume:", *(f"  - {formula_text(c)}" for c in model.assumptions)]
    if model.totals:
        lines += ["totals:", *(f"  - {formula_text(total)}" for total in model.totals)]
    given = {x: formula_text(f) for x, f in {**model.values, **model.initial, **model.derived}.items()}
    values = dict.fromkeys(model.parameters, UNKNOWN) | {
        x: f for x, f in given.items() if x not in model.states
    }
    lines += _section("parameters", values) or ["parameters: {}"]
    lines += _section("initial", {x: given[x] for x in model.initial})
    if model.time_unit:
        lines.append(f"time_unit: {_string(model.time_unit)}")
    for key in ("meanings", "units", "sources"):
        lines += _section(key, {x: _string(text) for x, text in getattr(model, key).items()})
    lines += _section("about", {_string(key): _string(text) for key, text in model.about.items()})
    if model.claims:
        lines += ["claims:", *(line for claim in model.claims for line in _claim(claim))]
    return "\n".join(lines) + "\n"


def _comment(note: str) -> list[str]:
    words = re.sub("[\ufffe\uffff]", " ", printable(note)).split()
    return textwrap.wrap(" ".join(words), _WIDTH, initial_indent="# ", subsequent_indent="#   ")


def _claim(claim: Claim) -> list[str]:
    lines = []
    for key, part in {"id": claim.id, **claim.entry}.items():
        if isinstance(part, list) and any(not isinstance(item, str) for item in part):
            lines += [f"{key}:", *(f"  - {_flow(item)}" for item in part)]
        elif isinstance(part, dict) and len(_flow(part)) > _WIDTH:
            lines += [f"{key}:", *(f"  {_flow(name)}: {_flow(item)}" for name, item in part.items())]
        else:
            lines.append(f"{key}: {_flow(part)}")
    return [f"  - {lines[0]}", *(f"    {line}" for line in lines[1:])]


def _flow(part: Any) -> str:
    """A claim's text, list or mapping on one line, with quotation marks only where YAML needs them."""
    if isinstance(part, dict):
        return "{" + ", ".join(f"{_flow(name)}: {_flow(item)}" for name, item in part.items()) + "}"
    if isinstance(part, list):
        return "[" + ", ".join(map(_flow, part)) + "]"
    if _PLAIN.fullmatch(part):
        return str(part)
    return "'" + part.replace("'", "''") + "'" if part.isprintable() else _string(part)


def _section(key: str, entries: Mapping[Any, str]) -> list[str]:
    return [f"{key}:", *(f"  {name}: {text}" for name, text in entries.items())] if entries else []


def _string(text: str) -> str:
    """A YAML string in double quotation marks, whose escapes are JSON's."""
    return re.sub(
        "[^\\S ]|[\u200b-\u200f\u2060\ufeff\ufffe\uffff]",
        lambda c: f"\\u{ord(c[0]):04x}",
        json.dumps(text, ensure_ascii=False).replace("\\\\", "\\u005c").replace("\\n", "\\u000a"),
    )
