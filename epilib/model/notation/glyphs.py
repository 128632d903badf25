"""Unicode copied from a PDF or a word processor becomes ASCII and plain Greek letters."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from epilib.model.source.names import GREEK

#: Stands before a name that has a dot over it.
DOT = "˙"

_SIGNS = {
    "-": "−–—‐‑‒―﹣˗\xad\uf02d",
    "*": "·⋅∙•×∗⋆✕✖⨯\u0387\u2062\uf0d7\uf0b4\uf02a",
    "/": "÷∕⁄",
    "+": "\uf02b",
    "'": "′’‘ʹʼ´`\uf0a2",
    "''": "″",
    '"': "“”„",
    "=": "≡≔≝≜\uf03d",
    "<=": "≤⩽≦",
    ">=": "≥⩾≧",
    "(": "\uf028",
    ")": "\uf029",
    "^": "ˆ",
    "...": "…⋯",
    "{": "〖",
    "}": "〗",
    "d": "∂ⅆ",
    "μ": "µ",
    "β": "ßϐꞵ",
    "ε": "ɛ",
    "ϵ": "∊",
    "γ": "ɣ",
    "α": "ɑ",
    "Λ": "Ʌ",
    "Δ": "∆",
    "i": "ı",
    " ": "⎧⎨⎩⎪\u2061",
    "": "\ufe0f\ufe00",
}
_LOOKALIKES = zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧοАВЕКМНОРСТХІЅаеорсухіѕ", "ABEZHIKMNOPTXoABEKMHOPCTXISaeopcyxis", strict=True)
_PLAIN = {c: plain for plain, written in _SIGNS.items() for c in written} | dict(_LOOKALIKES)
# Adobe's Symbol font puts Greek where Latin letters are, and a PDF copies it into the private area.
_PLAIN |= {chr(0xF000 + ord(a)): b for a, b in zip("abgdezhqiklmnxprstufjcywGDQLXPSFYW",
           "αβγδεζηθικλμνξπρστυϕφχψωΓΔΘΛΞΠΣΦΨΩ", strict=True)}  # fmt: skip
_ACCENTS = {"\u0302": "_{hat}", "\u0303": "_{tilde}", "\u0304": "_{bar}", "\u0305": "_{bar}"}
_SUBSCRIPT, _SUPERSCRIPT = "\ue000", "\ue001"


def is_typeset(text: str) -> bool:
    """Whether the text has Greek or mathematical letters, so that one letter is usually one name."""
    return any(c in GREEK or "\U0001d400" <= c <= "\U0001d7ff" for c in set(text) | set(plain(text)))


def plain(text: str) -> str:
    """The text with sub- and superscripts as `_{}` and `^{}`. A character with no plain form is kept."""
    if text.isascii():
        return text
    # An accent on a letter inside a word is spelling, as in décès. On a letter alone it is notation.
    text = re.sub(
        r"[^\W\d_]{4,}", lambda word: word[0].translate(str.maketrans("âêîôûãõñ", "aeiouaon")), text
    )
    text = "".join(map(_character, text))
    for mark, sign in ((_SUBSCRIPT, "_"), (_SUPERSCRIPT, "^")):
        text = re.sub(f"(?:{mark}.)+", rf"{sign}{{\g<0>}}", text).replace(mark, "")
    return re.sub(r"(\w)\u0307", rf"{DOT}\1", text).replace("\u0307", DOT)


@lru_cache(maxsize=4096)
def _character(c: str) -> str:
    if c.isascii() or c in GREEK or c in (DOT, "\u0307", "≠"):
        return c
    if c in _PLAIN or c in _ACCENTS:
        return _PLAIN.get(c) or _ACCENTS.get(c, "")
    if "\ud400" <= c <= "\ud7ff":
        # Some PDF readers keep 16 bits of a mathematical letter, which leaves a Korean syllable.
        return _character(chr(ord(c) + 0x10000))
    if c.isspace():
        return " "
    if unicodedata.combining(c):
        return "" if c in "\u0300\u0301\u030a\u030c\u0327" else c
    codes = unicodedata.decomposition(c).split()
    kind = codes.pop(0) if codes and codes[0].startswith("<") else ""
    parts = "".join(_character(chr(int(code, 16))) for code in codes)
    if kind in ("<sub>", "<super>") and len(parts) == 1:
        return (_SUBSCRIPT if kind == "<sub>" else _SUPERSCRIPT) + parts
    if kind == "<fraction>":
        return f" {parts} "
    if c in "äëïöüÄÖÜ":
        return parts[0]
    return parts or c
