"""Text for a console whose encoding lacks some characters, spelt so that it means the same."""

from __future__ import annotations

import re
import unicodedata

from epilib.model.source.names import GREEK

SUPERSCRIPTS = "[²³¹⁰-ⁿʰ-ʸˡ-ˣᴬ-ᵡᶜᶠᶻᶿ]+"
SUBSCRIPTS = "[₀-ₜᵢ-ᵪⱼ]+"
FRACTION = "[¼-¾⅐-⅞]"

_SIGNS = dict.fromkeys("−–‐‑", "-") | dict.fromkeys("×·⋅∙∗", "*") | dict.fromkeys("÷⁄∕", "/")
_SIGNS |= dict.fromkeys("‘’′", "'") | dict.fromkeys("“”«»", '"') | dict.fromkeys("…⋯", "...")
_SIGNS |= dict.fromkeys("≤⩽≦", "<=") | dict.fromkeys("≥⩾≧", ">=") | dict.fromkeys("⇔⟺", "<=>")
_SIGNS |= {"≠": "!=", "≈": "~=", "≪": "<<", "≫": ">>", "≡": "==", "±": "+/-", "∓": "-/+", "—": "--"}
_SIGNS |= {"→": "->", "←": "<-", "↔": "<->", "⇒": "=>", "⟹": "=>", "§": "sec. "}
_SIGNS |= {"ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L"}
#: These are set apart from the letters beside them.
_WORDS = GREEK | {"∞": "infinity", "∈": "in", "∂": "partial", "∑": "sum", "∏": "product", "∫": "integral"}
_WORDS |= {"°": "degrees", "√": "sqrt"}
#: The marks that make another quantity of a letter.
_MARKS = {
    "\u0302": "hat",
    "\u0303": "tilde",
    "\u0304": "bar",
    "\u0305": "bar",
    "\u0307": "dot",
    "\u0308": "ddot",
}
_STROKE = "\u0338"
_PIECE = re.compile(
    rf"(?P<above>{SUPERSCRIPTS})|(?P<below>{SUBSCRIPTS})|(?P<fraction>[0-9]*{FRACTION})"
    rf"|√(?P<root>[0-9]+(?:\.[0-9]+)?|[^\W\d_][0-9]*(?:{SUBSCRIPTS})?)"
    "|.[\u0300-\u036f\u20d0-\u20ff]+|[^\0-\x7f]"
)


def for_console(text: str, encoding: str) -> str:
    """The text, with each part that the encoding lacks spelt out in ASCII.

    >>> for_console("R₀ ≮ 1 at β = 2.5×10⁻⁵ and p = ⅓", "ascii")
    'R0 not < 1 at beta = 2.5*10^-5 and p = (1/3)'
    """
    if _fits(text, encoding):
        return text
    composed = unicodedata.normalize("NFC", text)
    return _PIECE.sub(lambda found: found[0] if _fits(found[0], encoding) else _spelt(found), composed)


def _fits(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def _spelt(found: re.Match[str]) -> str:
    piece, text = found[0], found.string
    before, after = text[found.start() - 1 : found.start()], text[found.end() : found.end() + 1]
    if found["above"] or found["below"]:
        return _script(piece, bool(found["above"]), before) + (" " if _is_plain(after) else "")
    if found["fraction"]:
        whole, part = piece[:-1], _ascii(piece[-1])
        return f"({whole} + {part})" if whole else f"({part})"
    if found["root"]:
        return _apart(f"sqrt({for_console(found['root'], 'ascii')})", before, "")
    if piece in _SIGNS:
        return _SIGNS[piece]
    base, *marks = list(unicodedata.normalize("NFD", piece))
    if marks[:1] == [_STROKE]:
        return _apart(f"not {_ascii(base)}", before, after)
    letter = _ascii(base)
    # An accent in a word, as in São Paulo, is only spelling.
    in_a_word = (
        base.isascii() and len(piece) == 1 and any(c.isascii() and c.islower() for c in before + after)
    )
    if in_a_word or not marks and not _is_word(base):
        return letter
    names = [_MARKS.get(mark) or _name(mark) for mark in marks]
    # The next letter sets itself apart if it is spelt out too.
    return _apart("_".join([letter, *names]), before, after if after.isascii() else "")


def _script(piece: str, raised: bool, before: str) -> str:
    text = _ascii(piece)
    if not raised and text.isdigit() and before.isalpha():
        return text
    simple = re.fullmatch(r"-?[0-9]+|[A-Za-z]" if raised else r"\w+", text) or re.fullmatch(r"\(\w+\)", text)
    return ("^" if raised else "_") + (text if simple else f"({text})")


def _is_plain(character: str) -> bool:
    return character.isascii() and character.isalnum()


def _is_word(character: str) -> bool:
    return unicodedata.normalize("NFKD", character) in _WORDS


def _apart(word: str, before: str, after: str) -> str:
    left = " " if before.isalnum() else ""
    right = " " if after.isalpha() or (after.isdigit() and not word[-1].isalpha()) else ""
    return f"{left}{word}{right}"


def _ascii(characters: str) -> str:
    """Each character as the one that it is a variant of, or else by its name."""
    spelt = []
    for character in characters:
        plain = unicodedata.normalize("NFKD", character)
        if known := _SIGNS.get(character) or _WORDS.get(character):
            spelt.append(known)
        elif plain.isascii():
            spelt.append(plain)
        elif plain != character and not any(map(unicodedata.combining, plain)):
            spelt.append(_ascii(plain))
        else:
            spelt.append(_name(character))
    return "".join(spelt)


def _name(character: str) -> str:
    """A sign by its name, and a letter of another script by its code point."""
    name = "" if character.isalpha() else unicodedata.name(character, "")
    return f"[{name.lower().removeprefix('combining ')}]" if name else f"[U+{ord(character):04X}]"
