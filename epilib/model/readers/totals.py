"""Read the `totals` of a model file: the size of each closed population."""

from __future__ import annotations

from typing import Any

import sympy as sp

from epilib.model.scope import Scope, formula_tokens
from epilib.model.source.document import Text, fail, quoted

_EXAMPLE = "as in `totals: [S + I + R = N]`"


def size_names(raw: Any) -> list[sp.Symbol]:
    """The names that stand alone as a size. The equations need not use them."""
    ends = [formula_tokens(line)[-2:] for line in _lines(raw)]
    return [sp.Symbol(end[1].text) for end in ends if end[0].text in ("=", "==") and end[-1].kind == "name"]


def read_totals(raw: Any, scope: Scope) -> tuple[sp.Eq, ...]:
    """Each as a weighted sum of states on the left, and its size on the right."""
    found: dict[sp.Expr, sp.Eq] = {}
    for line in _lines(raw):
        for condition in scope.conditions(line):
            total, size = sorted(condition.args, key=lambda side: not side.has(*scope.states))
            weights = sp.expand(total).as_coefficients_dict()
            is_sum = all(x in scope.states and weight > 0 for x, weight in weights.items())
            if not isinstance(condition, sp.Eq) or not is_sum or size.has(*scope.states):
                fail(line, f"{quoted(line)} must set a sum of states equal to its size, {_EXAMPLE}")
            if size.is_number and not size.is_positive:
                fail(line, f"in {quoted(line)}, the size must be positive")
            if total in found:
                fail(line, f"the size of {total} is given twice under `totals`")
            found[total] = sp.Eq(total, size, evaluate=False)
    return tuple(found.values())


def _lines(raw: Any) -> list[Text]:
    lines = []
    for item in raw if isinstance(raw, list) else [raw]:
        if isinstance(item, dict) and all(isinstance(size, Text) for size in item.values()):
            lines += [Text(f"{total} = {size}", total.line) for total, size in item.items()]
        elif isinstance(item, Text) and item.strip():
            lines.append(item)
        elif item:
            fail(item, f"`totals` holds equations, {_EXAMPLE}")
    return lines
