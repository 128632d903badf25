"""The names in a manuscript's formulas, with the marks that say at which equilibrium a state is taken."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import lru_cache

from epilib.errors import ModelError
from epilib.model.notation.functions import FUNCTIONS
from epilib.model.notation.superscripts import letters, with_labels
from epilib.model.notation.tokens import Token, text_at, tokenize
from epilib.model.source.document import Text
from epilib.model.source.names import ordinary
from epilib.model.source.refusals import Refusals

_LONGEST_NAME = 120
_NUMERIC = re.compile(
    r"\\(?:num|times|cdot|[dt]?frac|left|right|ldots)|\\(?:text|mbox)\s*\{[^{}]*\}|(?<=\d)[eE](?=-?\d)"
)
_STARRED = re.compile(r"([A-Za-z0-9]*?)(\*{1,3})([2-9]?)")


def displayed(text: str) -> Text:
    """The formula as LaTeX, whatever it holds, with its line ends as mere spaces."""
    return Text(rf"\[{text}\]", getattr(text, "line", 0))


def marked_tokens(text: str) -> list[Token]:
    """The tokens, with each star as the end of its name, and without any (t)."""
    source = Text(re.sub(r"\^\s*(?:\\circ|\{\s*\\circ\s*\})", "^{0}", text), getattr(text, "line", 0))
    return _with_stars([token for token in tokenize(displayed(source), []) if token.text not in ("\n", ";")])


def _with_stars(tokens: list[Token]) -> list[Token]:
    done: list[Token] = []
    k = 0
    while k < len(tokens):
        token, texts = tokens[k], [t.text for t in tokens[k + 1 : k + 9]]
        k += 1
        done.append(token)
        if token.kind != "name":
            continue
        inside, length = "", 0
        if texts[:2] == ["^", "{"] and "}" in texts:
            inside, length = "".join(texts[2 : texts.index("}")]), texts.index("}") + 1
        elif texts[:2] in (["^", "*"], ["^", "**"]):
            inside, length = texts[1], 2
        elif texts == ["*"]:
            inside, length = "*", 1
        if starred := _STARRED.fullmatch(inside.replace(",", "")):
            endings = [f"_{part}" for part in (starred[1], "star" * len(starred[2])) if part]
            done[-1] = replace(token, text=token.text + "".join(endings), atoms=(*token.atoms, *endings))
            if starred[3]:
                done += [Token("sign", "^", token.line), Token("number", starred[3], token.line)]
            k += length
        if [text_at(tokens, k + step) for step in range(3)] == ["(", "t", ")"]:
            k += 3
    return done


@lru_cache(maxsize=1024)
def name_of(text: str) -> str:
    """The one name that the text is, or nothing. A superscript is a label, unless it is a plain power."""
    if not text or len(text) > _LONGEST_NAME:
        return ""
    try:
        tokens = with_labels(marked_tokens(text), lambda found: not re.fullmatch("[2-9]", found.label))
    except ModelError:
        return ""
    tokens = [token for token in tokens if token.text not in ("{", "}")]
    return ordinary(tokens[0].text) if len(tokens) == 1 and tokens[0].kind == "name" else ""


def is_formula(text: str) -> bool:
    """Whether it holds any name, and so is more than a number."""
    return bool(re.search("[A-Za-zΓ-ω]", _NUMERIC.sub("", text)))


def is_readable(text: str) -> bool:
    try:
        marked_tokens(text)
    except ModelError:
        return False
    return True


def names_in(text: str) -> set[str]:
    """Every name that the text may hold, as far as it can be read."""
    tokens: list[Token] = []
    try:
        with Refusals() as refusals:
            tokens = tokenize(displayed(text), [], refusals)
    except ModelError:
        pass
    labelled = with_labels(_with_stars(tokens), lambda found: not re.fullmatch("[2-9]", found.label))
    words = [token for token in labelled if token.kind == "name" and token.text not in FUNCTIONS]
    return {ordinary(name) for token in words for name in letters(token)}
