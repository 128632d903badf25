"""Slips that would otherwise parse: each would quietly add a parameter or change a rate."""

from __future__ import annotations

import re
from collections.abc import Sequence

from epilib.model.notation.functions import FUNCTIONS
from epilib.model.notation.statements import PROSE, Statement, is_word
from epilib.model.notation.tokens import CLOSERS, Token, outermost, shown, text_at
from epilib.model.source.document import fail
from epilib.model.source.names import GREEK, STEM, Names

UNITS = ("day", "days", "week", "weeks", "month", "months", "year", "years", "hari", "tahun")


def check_derivatives(tokens: Sequence[Token], declared: Names, time: str) -> None:
    """dS/dt on a right side would be cut into d*S/(d*t)."""
    for k, token in enumerate(tokens):
        apart = (
            token.text == "d"
            and text_at(tokens, k + 1) == time
            and "/" in [t.text for t in tokens[k - 2 : k]]
        )
        if apart or token.text == f"d{time}" and token.text not in declared:
            mend = "write each rate out, one equation a line, and a total as N = S + I + R"
            fail(token, f"a derivative stands on the right side in {shown(tokens)}; {mend}")


def check_words(tokens: Sequence[Token], declared: Names, varying: Names) -> None:
    """Prose, units and labels would be taken for factors."""
    for k, token in enumerate(tokens):
        if token.kind != "name":
            continue
        before = text_at(tokens, k - 1)
        after = [t.text for t in tokens[k + 1 : k + 7] if t.text not in ("{", "}")]
        raised = after[:2] == ["^", "("] and text_at(tokens, k + 2) == "{" and after[3:4] == [")"]
        if raised or after[:2] == ["^", "1"]:
            mend = f"write a label as a subscript, as in {token.text}_1"
            fail(token, f"the superscript on {token.text} may be a label or a power; {mend}")
        if token.text in declared:
            continue
        led = k > 0 and (tokens[k - 1].kind != "sign" or before in CLOSERS)
        leads = k + 1 < len(tokens) and tokens[k + 1].kind != "sign"
        if token.text in FUNCTIONS and (leads or after[:1] == ["^"]):
            fail(token, f"in {shown(tokens)}, put the argument in brackets, as in {token.text}(x)^2")
        if token.text in UNITS and (led or before == "/"):
            fail(token, f"`{token.text}` in {shown(tokens)} looks like a unit; write the number alone")
        aside = before in ("(", "[") and k > 1 and tokens[k - 1].space and tokens[k - 2].text not in "+-*/("
        trails = (before in varying or before in CLOSERS) and text_at(tokens, k + 1) not in varying
        remark = trails or aside and (leads or after[:1] in ([")"], ["]"]))
        if token.text in PROSE and (led or leads) or is_word(token) and remark:
            mend = "put # before a remark, or write * before a factor"
            fail(token, f"`{token.text}` in {shown(tokens)} looks like prose; {mend}")


def check_spelling(
    statements: Sequence[Statement], declared: Names, states: Names, valued: Names, notes: list[str]
) -> None:
    """A name with no value that is all but another name is refused, or noted where it may be meant."""
    words = [token for s in statements for token in s.formula if token.kind == "name"]
    unknown = {token.text: token for token in reversed(words) if token.text not in declared}
    # Where nearly every parameter has a value, one without is more likely a slip than left for later.
    complete = len(unknown) <= 2 <= len(list(valued))
    by_subscript: dict[str, list[str]] = {}
    for name in dict.fromkeys(token.text for token in words):
        if complete and name in valued or _parts(name)[0] in GREEK.values():
            by_subscript.setdefault(_parts(name)[1], []).append(name)
    folded = {x.lower(): x for x in states}
    letters = {_letter(x): x for x in states}
    factors = _like_states(statements)
    for word, token in reversed(unknown.items()):
        stem, subscript = _parts(word)
        others = [] if stem in GREEK.values() else by_subscript.get(subscript, [])
        meant = next((x for x in others if _is_slip(stem, _parts(x)[0])), None)
        if (state := folded.get(word.lower())) and (complete or _leaves(state, word, statements)):
            meant = state
        capital = re.fullmatch(r"[A-Z]_?(?:[1-9]\d?|[a-z])?", word)
        if meant or capital and complete:
            meant = meant or letters.get(word[0])
            hint = f"did you mean {meant}?" if meant else f"is d{word}/dt or a line `{word} = ...` missing?"
            mend = f"If it is a parameter, give it a value, or write `{word}: unknown` under parameters"
            fail(token, f"{word} has no value, definition or equation; {hint} {mend}")
        if capital and (word[0] in letters or word[0] == "N" or word in factors):
            notes.append(f"{word} has no equation or definition, so it is a constant parameter.")


def _like_states(statements: Sequence[Statement]) -> set[str]:
    """The names that stand where a state might. A recruitment is a whole term, and a capacity divides."""
    found = set()
    for s in statements:
        for k, token in enumerate(s.formula):
            before, after = text_at(s.formula, k - 1), text_at(s.formula, k + 1)
            inflow = s.kind == "rate" and before in ("", "+") and after in ("", "+", "-")
            divides = before == "/" or (text_at(s.formula, k - 2), before, after) == ("/", "{", "}")
            if (
                not inflow
                and not divides
                and not token.text.startswith("K")
                and token.text not in GREEK.values()
            ):
                found.add(token.text)
    return found


def _letter(name: str) -> str:
    found = STEM.match(name)
    return found[0] if found and len(name.replace("_", "")) <= len(found[0]) + 2 else ""


def _parts(name: str) -> tuple[str, str]:
    """A name's leading word, and its subscript."""
    end = len(name) - len(name[1:].lstrip("abcdefghijklmnopqrstuvwxyz"))
    return name[:end], name[end:]


def _is_slip(word: str, other: str) -> bool:
    """Whether one keystroke turns the other word into this one. A last letter may be a subscript."""
    if word.lower() == other.lower():
        return word != other and len(word) > 1
    if re.sub(r"(.)\1", r"\1", word) == re.sub(r"(.)\1", r"\1", other):
        return len(word) > 2
    if min(len(word), len(other)) < 3 or len(other) < 4 or word[:-1] == other:
        return False
    if word[:-1] == other[:-1]:
        return other in GREEK.values()
    k = next(
        (k for k, (a, b) in enumerate(zip(word, other, strict=False)) if a != b), min(len(word), len(other))
    )
    swapped = word[:k] + word[k : k + 2][::-1] + word[k + 2 :]
    return swapped == other or any(word[k + a :] == other[k + b :] for a, b in ((1, 0), (0, 1), (1, 1)))


def _leaves(state: str, word: str, statements: Sequence[Statement]) -> bool:
    """Whether the word is in an outflow of the state that lacks the state, as s is in dS/dt = ... - mu*s."""
    for s in statements:
        if s.kind == "rate" and s.name == state:
            defined = {other.name for other in statements if other.kind == "definition"}
            cuts = [k for k in outermost(s.formula) if s.formula[k].text in ("+", "-")]
            for start, end in zip(cuts, [*cuts[1:], None], strict=False):
                term = [token.text for token in s.formula[start:end]]
                if term[0] == "-" and word in term and len(term) > 2 and not {state, *defined} & set(term):
                    return True
    return False
