"""A model as the text of a model file."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import Any

from epilib.model.model import Model
from epilib.model.notation.printer import UNKNOWN, formula_text


def model_text(model: Model) -> str:
    """A model file that reads back as the same model, without its claims."""
    time = model.time or "t"
    lines = [f"name: {_string(model.name)}", "equations: |"]
    lines += [
        f"  d{x}/d{time} = {formula_text(f)}" for x, f in zip(model.states, model.equations, strict=True)
    ]
    lines += [f"  {x} = {formula_text(f)}" for x, f in model.definitions.items()]
    if model.infected is not None:
        lines.append(f"infected: [{', '.join(x.name for x in model.infected)}]")
    lines += _section("new_infections", {x: formula_text(f) for x, f in (model.new_infections or {}).items()})
    lines += ["assume:"] * bool(model.assumptions) + [f"  - {formula_text(c)}" for c in model.assumptions]
    if model.totals:
        lines += ["totals:", *(f"  - {formula_text(total)}" for total in model.totals)]
    given = {x: formula_text(f) for x, f in {**model.values, **model.initial, **model.derived}.items()}
    values = dict.fromkeys(model.parameters, UNKNOWN) | {
        x: f for x, f in given.items() if x not in model.states
    }
    lines += _section("parameters", values) or ["parameters: {}"]
    lines += _section("initial", {x: given[x] for x in model.initial})
    lines += [f"time_unit: {_string(model.time_unit)}"] * bool(model.time_unit)
    for key in ("meanings", "units", "sources"):
        lines += _section(key, {x: _string(text) for x, text in getattr(model, key).items()})
    lines += _section("about", {_string(key): _string(text) for key, text in model.about.items()})
    return "\n".join(lines) + "\n"


def _section(key: str, entries: Mapping[Any, str]) -> list[str]:
    return [f"{key}:", *(f"  {name}: {text}" for name, text in entries.items())] if entries else []


def _string(text: str) -> str:
    """A YAML string in double quotation marks, whose escapes are JSON's."""
    return re.sub(
        "[^\\S ]|[\u200b-\u200f\u2060\ufeff\ufffe\uffff]",
        lambda c: f"\\u{ord(c[0]):04x}",
        json.dumps(text, ensure_ascii=False).replace("\\\\", "\\u005c").replace("\\n", "\\u000a"),
    )
