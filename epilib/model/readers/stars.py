"""S* in a claim. Mostly it is just the state at the claim's point, but beside a plain S it is not."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from epilib.errors import ModelError
from epilib.model.scope import Scope
from epilib.model.source.document import Text

#: The kinds in which a plain state may be meant to move.
_OF_MOVING_STATES = ("identity", "implies", "invariant", "constant", "satisfied", "value")
_MAY_BE_STARRED = re.compile(r"[∗⋆]|\\ast|\\star|\^\s*\{?\s*\*|\w\*(?![\w(\\])")


def stars_of(scope: Scope) -> dict[sp.Symbol, sp.Symbol]:
    return {x: sp.Symbol(f"{x.name}_star") for x in scope.states}


def with_stars(scope: Scope) -> Scope:
    """The scope with S_star for each state's value at the point, and likewise for the definitions."""
    stars = stars_of(scope)
    starred = {f"{name}_star": f.xreplace(stars) for name, f in scope.known.items() if f.has(*stars)}
    return replace(scope, known=starred | dict(scope.known))


def with_spaced_stars(text: Text, scope: Scope) -> Text:
    """In a Lyapunov function, `S* ln(...)` has a star and then a space, where a product has both or none."""
    states = "|".join(re.escape(x.name) for x in scope.states)
    return Text(re.sub(rf"\b({states})\*(?=\s+[\w(\\])", r"\1^*", text), text.line)


def ambiguous_logarithm(text: str, scope: Scope) -> str:
    """Why a Lyapunov function that rises may have been misread."""
    states = "|".join(re.escape(x.name) for x in scope.states)
    product = re.search(rf"\b({states})\*\\?(?:ln|log)\b", text)
    if product and re.search(rf"\b(?:{states})\*(?![\w(\\])", text):
        return f"`{product[0]}` was read as a product. For the value at the point, write {product[1]}_star."
    return ""


def zeroth_power(entry: Mapping[str, Any], scope: Scope) -> str:
    """Nobody means 1 by S^0: it is the state without disease."""
    formulas = str([text for key, text in entry.items() if key not in ("id", "where", "says", "note")])
    for match in re.finditer(r"(\w+)\^\{?0(?![\d.,]*\d)", formulas):
        if sp.Symbol(match[1]) in scope.states and not scope.knows(f"{match[1]}_0"):
            return f"`{match[1]}^0` would be read as 1. For the state without disease, write ${match[1]}$."
    return ""


def doubts_on_stars(
    kind: str, entry: Mapping[str, Any], starred_scope: Callable[[], Scope]
) -> tuple[str, str]:
    """Why the claim has no clear meaning, and why it may have another if it fails."""
    texts = [text for key in (kind, "equals") for text in _texts(entry.get(key))]
    if kind not in _OF_MOVING_STATES or not any(map(_MAY_BE_STARRED.search, texts)):
        return "", ""
    scope = starred_scope()
    names: set[sp.Symbol] = set()
    for text in texts:
        try:
            conditions = kind in ("implies", "invariant", "satisfied")
            formulas = scope.conditions(text) if conditions else [scope.expression(text)]
        except ModelError:
            return "", ""
        names.update(*(f.free_symbols for f in formulas))
    starred = [x for x, star in stars_of(scope).items() if star in names]
    if both := [x for x in starred if x in names]:
        return (
            f"It has ${both[0]}$ both with a star and without, which only a `lyapunov` claim tells apart.",
            "",
        )
    if not starred or "point" in entry:
        return "", ""
    doubt = f"It has ${starred[0]}^*$, and no `point` to say at which equilibrium."
    return ("", doubt) if kind in ("identity", "implies") else (doubt, "")


def _texts(raw: Any) -> Iterator[str]:
    for item in raw if isinstance(raw, list) else [raw]:
        if isinstance(item, str):
            yield item
