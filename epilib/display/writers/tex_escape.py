"""Any text as ASCII LaTeX that prints it, in any engine and font encoding."""

import re
import unicodedata

from epilib.display.document.prose import one_line
from epilib.display.maths.boxes import Glyph
from epilib.display.maths.to_latex import box_latex
from epilib.display.writers.console import FRACTION, SUBSCRIPTS, SUPERSCRIPTS

_SIGNS = {mark: f"\\{mark}" for mark in "#$%&_{}"}
_SIGNS |= {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
_SIGNS |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': "''"}
# After \\, a bracket or a star would be read as an option; after ! or ?, a grave accent makes a ligature.
_SIGNS |= {"[": "{[}", "]": "{]}", "*": "{*}", "`": "{}`", "‘": "{}`", "’": "'", "“": "{}``", "”": "''"}
_SIGNS |= {"–": r"\textendash{}", "—": r"\textemdash{}", "…": r"\dots{}", "§": r"\S{}"}
_SIGNS |= {"·": r"$\cdot$", "°": r"$^\circ$"}
_SIGNS |= {"⇔": r"$\Leftrightarrow$", "′": "$'$"}
_SIGNS |= {
    letter: f"\\{name}{{}}"
    for letter, name in zip(
        "ßæÆœŒøØłŁı", ("ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L", "i"), strict=True
    )
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
#: A longer word may be broken anywhere.
LONGEST_WORD = 18
_PIECE = re.compile(f"(?P<above>{SUPERSCRIPTS})|(?P<below>{SUBSCRIPTS})|(?P<fraction>{FRACTION})|.")


def tex_text(text: str) -> str:
    r"""The text, with a character that LaTeX's fonts lack given by its code point.

    >>> print(tex_text("5% of $x_1$ at β, café, 病"))
    5\% of \$x\_1\$ at $\beta$, caf\'{e}, {[}U+75C5{]}
    """
    words = unicodedata.normalize("NFC", one_line(text)).split(" ")
    return re.sub("-(?=-)", "-{}", " ".join(map(_word, words)))


def _word(word: str) -> str:
    pieces = []
    for found in _PIECE.finditer(word):
        lowered = unicodedata.normalize("NFKD", found[0])
        if found["above"] or found["below"]:
            command = "textsuperscript" if found["above"] else "textsubscript"
            pieces.append(f"\\{command}{{{''.join(map(_character, lowered))}}}")
        elif found["fraction"]:
            top, bottom = lowered.split("⁄")
            pieces.append(rf"$\frac{{{top}}}{{{bottom}}}$")
        else:
            pieces.append(_character(found[0]))
    return (r"\allowbreak " if len(word) > LONGEST_WORD else "").join(pieces)


def _character(character: str) -> str:
    if character in _SIGNS or character.isascii():
        return _SIGNS.get(character, character)
    if (maths := box_latex(Glyph("mark", character))).isascii():
        return f"${maths}$"
    parts = unicodedata.normalize("NFKD", character)
    base, marks = parts[0], parts[1:]
    if marks == "\u0338" and (sign := box_latex(Glyph("mark", base))).isascii():
        return rf"$\not{sign}$"
    if marks and base.isascii() and base.isalpha() and all(mark in _ACCENTS for mark in marks):
        for mark in marks:
            base = f"\\{_ACCENTS[mark]}{{{base}}}"
        return base
    if parts != character and not any(map(unicodedata.combining, parts)) and len(parts) < 3:
        return "".join(map(_character, parts))
    return f"{{[}}U+{ord(character):04X}{{]}}"
