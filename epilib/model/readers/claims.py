"""Read the `claims` of a model file."""

from __future__ import annotations

import re
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from typing import Any

import sympy as sp

from epilib.errors import ModelError
from epilib.model.model import Claim
from epilib.model.readers.claim_keys import ANYWHERE, KEYS, KINDS, MATRICES, READINGS, TEXTS
from epilib.model.readers.stars import (
    ambiguous_logarithm,
    doubts_on_stars,
    stars_of,
    with_spaced_stars,
    with_stars,
    zeroth_power,
)
from epilib.model.scope import Scope
from epilib.model.source.deferred import Deferred
from epilib.model.source.document import Text

MOST_CLAIMS = 1_000
MOST_COEFFICIENTS = 13

#: Digits, and then a percent sign or a power of ten in any spelling. Any other number is exact.
_PRINTED = re.compile(
    r"[-+−–]? ?(?:\d(?:[\d_' ]|\\,)*?)?(?:(?:[.,]|\{,\})(?P<decimals>\d*))?"
    r"(?P<scale>(?:[eE][-+−]?\d+| ?(?:[*x×·⋅]|\\times|\\cdot) ?10 ?[-+−^*(){} ⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹\d]+)?"
    r"(?: ?(?:\\,)?\\?%)?)"
)
#: How far from its value a constant such as sqrt(2) may have been read.
_ROUNDED_CONSTANT = sp.Rational(1, 10**13)
_ALGEBRA = ("formula", "formulas", "conditions", "rows", "coefficients")


def read_claims(raw: Any, scope: Scope) -> tuple[Claim, ...]:
    if not raw:
        return ()
    if not isinstance(raw, list) or not all(isinstance(entry, dict) and entry for entry in raw):
        scope.fail(_first(raw), "`claims` must be a list of entries such as `- {id: r0, r0: beta/gamma}`")
    if len(raw) > MOST_CLAIMS:
        scope.fail(_first(raw), f"there are more than {MOST_CLAIMS} claims")
    claims: dict[str, Claim] = {}
    # Unless the file defines it, R0 stands for the number that the audit derives.
    scope = scope if scope.knows("R0") else scope.extended({}, ["R0"])
    for number, entry in enumerate(raw, 1):
        claim = _Reader(entry, scope, number).claim()
        if claim.id in claims:
            scope.fail(_first(entry), f"two claims have the id {claim.id!r}")
        claims[claim.id] = claim
    return tuple(claims.values())


def _first(raw: Any) -> Any:
    """The first piece of text in it, which knows its line."""
    return raw if isinstance(raw, str) else _first(next(iter(raw or [""])))


class _Reader:
    def __init__(self, entry: dict[str, Any], scope: Scope, number: int) -> None:
        self.entry, self.model, self.key = entry, scope, _first(entry)
        self.id = f"claim-{number}"
        self.id = self.text(entry.get("id", self.id))

    def fail(self, raw: Any, cause: str) -> Any:
        self.model.fail(_first(raw) or self.key, f"claim {self.id!r}: {cause}")

    def claim(self) -> Claim:
        entry, kind = self.entry, self.kind()
        texts = {key: self.text(entry[key]) for key in TEXTS if key in entry}
        if texts.get("reading", READINGS[0]) not in READINGS:
            self.fail(entry["reading"], f"`reading` must be one of: {', '.join(READINGS)}")
        free = [self.text(name) for name in self.listed(entry.get("free", []))]
        variable = self.text(entry.get("variable", "lambda"))
        if kind == "polynomial" and self.model.name(variable) in (*self.model.states, *self.model.parameters):
            self.fail(
                entry[kind], f"{variable} is a name of the model; give the polynomial another `variable`"
            )
        local = {
            k: self.single(v)
            for part in self.listed(entry.get("let", []))
            for k, v in self.mapping(part).items()
        }
        unknown = [*free, variable] if kind in ("polynomial", "force_polynomial") else free
        scope = self.for_lyapunov() if kind == "lyapunov" else self.model
        meant = scope.extended(local, unknown) if local or unknown else scope
        readers = {str(key): KINDS[kind][0] if key == kind else KEYS.get(key) for key in entry}
        parts = self.parts({key: reader for key, reader in readers.items() if reader}, meant)
        parts |= {"free": tuple(map(self.model.name, free)), "variable": self.model.name(variable)}
        parts |= self.implied(kind, parts, meant)
        algebra = {key: reader for key, reader in readers.items() if reader in _ALGEBRA}

        @cache
        def as_written() -> tuple[dict[str, Any], dict[sp.Symbol, sp.Expr]]:
            defined = [name for name, f in scope.known.items() if f != sp.Symbol(name)]
            try:
                return self.shown(algebra, local, scope.extended({}, [*unknown, *local, *defined]))
            except ModelError:
                # With names for its numbers, a formula may be past a limit that it otherwise keeps.
                return self.shown(algebra, {name: name for name in local}, meant)

        # Few claims are ever shown as they were written, and to read each twice is slow.
        written, notation = Deferred(lambda: as_written()[0]), Deferred(lambda: as_written()[1])
        claim = Claim(self.id, kind, parts, written=written, notation=notation, entry=entry, **texts)
        if kind == "lyapunov":
            return replace(claim, doubtful=ambiguous_logarithm(entry[kind], scope))
        if unclear := zeroth_power(entry, self.model):
            return replace(claim, unclear=unclear)
        unclear, doubtful = doubts_on_stars(kind, entry, lambda: with_stars(scope).extended(local, unknown))
        return replace(claim, unclear=unclear, doubtful=doubtful or self.moving_r0(claim))

    def shown(
        self, readers: dict[str, str], local: dict[str, str], scope: Scope
    ) -> tuple[dict[str, Any], dict[sp.Symbol, sp.Expr]]:
        """The formulas, and what the claim's abbreviations stand for."""
        notation = {self.model.name(name): scope.expression(text) for name, text in local.items()}
        return self.parts(readers, scope), notation

    def moving_r0(self, claim: Claim) -> str:
        """An R0 with a state in it means that state without disease, and only `r0` takes it so."""
        if claim.kind in ("r0", "sensitivity") or not self.model.knows("R0"):
            return ""
        name = self.model.name("R0")
        if name in self.model.states or not self.model.known[name.name].has(*self.model.states):
            return ""
        stated = str([text for key, text in self.entry.items() if key not in ("id", *TEXTS)])
        if not re.search(r"\bR_?\{?0\b", stated):
            return ""
        return "$R0$ is defined with a state, which is not its disease-free value here. Write that value out."

    def is_relative(self) -> bool:
        """`within: 5%` is a share of the number, unless that is a percentage too."""
        return "%" in str(self.entry.get("within", "")) and "%" not in str(self.entry.get("is", ""))

    def for_lyapunov(self) -> Scope:
        scope = self.model
        if taken := [star for star in stars_of(scope).values() if star in (*scope.parameters, *scope.states)]:
            self.fail(
                self.entry, f"{taken[0]} must be free to stand for the equilibrium; rename it in the model"
            )
        if isinstance(text := self.entry["lyapunov"], Text):
            self.entry = {**self.entry, "lyapunov": with_spaced_stars(text, scope)}
        return with_stars(scope)

    def implied(self, kind: str, parts: dict[str, Any], scope: Scope) -> dict[str, Any]:
        """The parts that a kind has even when the file leaves them out, or means otherwise than it writes."""
        if kind == "lyapunov" and "when" in parts:
            # Here too a plain state is the one that moves, so a condition on it bounds the region.
            moving = tuple(c for c in parts["when"] if c.has(*self.model.states))
            plain = {star: x for x, star in stars_of(self.model).items()}
            resting = [c for c in parts["when"] if c not in moving]
            when = tuple(c.func(*(f.xreplace(plain) for f in c.args), evaluate=False) for c in resting)
            return {"when": when, "region": (*parts.get("region", ()), *moving)}
        if self.is_relative():
            parts["relative"] = True
        if kind == "bifurcation" and "when" in parts:
            # That R0 is 1 goes without saying, and would leave no parameter to move.
            at_one = {scope.expression("R0"), sp.S.One}
            return {"when": tuple(c for c in parts["when"] if not (c.is_Equality and set(c.args) == at_one))}
        if kind == "sensitivity":
            if ("equals" in parts) == ("is" in parts) or ("is" in parts and "when" in parts):
                self.fail(self.entry, "give the index as a formula under `equals`, or as a number under `is`")
            return {"threshold": parts["threshold"] if "threshold" in parts else scope.expression("R0")}
        if kind == "force_polynomial":
            name = parts["variable"]
            force = parts.get("force", self.model.known.get(name.name, name))
            if not force.has(*self.model.states) or name in self.model.parameters:
                self.fail(self.entry, f"say what {name} stands for, as in `force: beta*I/N`")
            return {"force": force}
        return {}

    def parts(self, readers: dict[str, str], scope: Scope) -> dict[str, Any]:
        self.scope, found = scope, {}
        for key, raw in self.entry.items():
            if key in readers:
                self.key = key
                found[str(key)] = getattr(self, readers[key])(raw)
        return found

    def kind(self) -> str:
        kinds = [str(key) for key in self.entry if key in KINDS]
        if len(kinds) > 1:
            self.fail(self.entry, f"it is both `{kinds[0]}` and `{kinds[1]}`; make two claims of it")
        _, needed, optional = KINDS[kinds[0]] if kinds else ("", "", " ".join(KEYS))
        allowed = [*ANYWHERE, *needed.split(), *optional.split(), *(kinds or KINDS)]
        for key in self.entry:
            if key not in allowed:
                close = get_close_matches(key, allowed, 1)
                hint = f"did you mean `{close[0]}`?" if close else f"it may have {', '.join(allowed)}"
                self.fail(key, f"unknown key `{key}`; {hint}")
        if not kinds:
            self.fail(self.entry, f"it claims nothing; give it one of {', '.join(KINDS)}")
        for key in needed.split():
            if key not in self.entry:
                self.fail(self.entry, f"a `{kinds[0]}` claim needs `{key}`")
        return kinds[0]

    def single(self, raw: Any) -> Any:
        if not isinstance(raw, str) or not raw.strip():
            self.fail(raw, f"`{self.key}` needs a single value; put text with commas or brackets in quotes")
        return raw

    def mapping(self, raw: Any) -> dict[str, Any]:
        return (
            raw
            if isinstance(raw, dict)
            else self.fail(raw, f"`{self.key}` needs entries like {{name: value}}")
        )

    def listed(self, raw: Any) -> list[Any]:
        return raw if isinstance(raw, list) else [raw]

    def text(self, raw: Any) -> str:
        return " ".join(self.single(raw).split())

    def formula(self, raw: Any) -> sp.Expr:
        return self.scope.expression(self.single(raw))

    def conditions(self, raw: Any) -> tuple[sp.Rel, ...]:
        return tuple(c for part in self.listed(raw) for c in self.scope.conditions(self.single(part)))

    def state(self, raw: Any) -> sp.Symbol:
        return self.model.state(self.single(raw))

    def parameter(self, raw: Any) -> sp.Symbol:
        name = self.model.name(self.single(raw))
        return name if name in self.model.parameters else self.fail(raw, f"{name} is not a parameter")

    def direction(self, raw: Any) -> str:
        return self.choice(raw, ("forward", "backward"))

    def states(self, raw: Any) -> tuple[sp.Symbol, ...]:
        return tuple(dict.fromkeys(map(self.state, self.listed(raw))))

    def formulas(self, raw: Any) -> dict[sp.Symbol, sp.Expr]:
        return {self.state(x): self.formula(f) for x, f in self.mapping(raw).items()}

    def rows(self, raw: Any) -> sp.ImmutableMatrix:
        raw = self.scope.matrix_rows(raw) if isinstance(raw, str) else raw
        rows = [[self.formula(entry) for entry in self.listed(row)] for row in self.listed(raw)]
        if not rows or any(len(row) != len(rows) for row in rows):
            self.fail(raw, "`rows` must make a square matrix")
        return sp.ImmutableMatrix(rows)

    def coefficients(self, raw: Any) -> tuple[sp.Expr, ...]:
        found = tuple(map(self.formula, self.listed(raw)))
        if not 2 <= len(found) <= MOST_COEFFICIENTS or found[0] == 0:
            self.fail(
                raw,
                f"`of` needs 2 to {MOST_COEFFICIENTS} coefficients, from the highest power, the first not 0",
            )
        return found

    def choice(self, raw: Any, options: tuple[str, ...]) -> str:
        if self.text(raw) not in options:
            self.fail(raw, f"`{self.key}` must be one of: {', '.join(options)}")
        return self.text(raw)

    def matrix(self, raw: Any) -> str:
        return self.choice(raw, MATRICES)

    def truth(self, raw: Any) -> bool:
        return self.choice(raw, ("true", "false", "yes", "no")) in ("true", "yes")

    def trends(self, raw: Any) -> dict[sp.Symbol, str]:
        return {self.state(x): self.choice(way, ("rises", "falls")) for x, way in self.filled(raw).items()}

    def filled(self, raw: Any) -> dict[str, Any]:
        return self.mapping(raw) or self.fail(raw, f"`{self.key}` is empty")

    def number(self, raw: Any) -> sp.Rational:
        value = self.scope.number(self.single(raw))
        return value if value >= 0 else self.fail(raw, f"`{self.key}` must not be negative")

    def whole(self, raw: Any) -> int:
        value = self.number(raw)
        return int(value) if value.is_Integer else self.fail(raw, f"`{self.key}` must be a whole number")

    def span(self, raw: Any) -> tuple[sp.Rational, ...]:
        ends = tuple(map(self.number, self.listed(raw)))
        return ends if len(ends) == 2 and ends[0] < ends[1] else self.fail(raw, "`during` must be [from, to]")

    def quoted(self, raw: Any) -> tuple[sp.Rational, sp.Rational]:
        """A number, and the size of its last printed digit."""
        value, match = self.scope.number(raw), _PRINTED.fullmatch(self.text(raw))
        if match is None:
            exact = self.scope.expression(raw).is_Rational
            return value, sp.S.Zero if exact else abs(value) * _ROUNDED_CONSTANT
        scale = self.scope.number(Text(f"1{match['scale']}", getattr(raw, "line", 0)))
        return value, scale / 10 ** len(re.sub(r"\D", "", match["decimals"] or ""))

    def numbers(self, raw: Any) -> dict[sp.Symbol, tuple[sp.Rational, sp.Rational]]:
        return {self.state(x): self.quoted(value) for x, value in self.filled(raw).items()}

    def values(self, raw: Any) -> dict[sp.Symbol, sp.Rational]:
        found = {}
        for name, value in (item for part in self.listed(raw) for item in self.mapping(part).items()):
            symbol = self.model.expression(name)
            if symbol not in (*self.model.states, *self.model.parameters):
                self.fail(name, f"`set` takes parameters and states, and {name} is neither")
            found[symbol] = self.number(value)
        return found
