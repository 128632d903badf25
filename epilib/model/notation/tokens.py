"""Text in any notation becomes names, numbers and signs."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from epilib.model.notation import glyphs
from epilib.model.notation.functions import FUNCTIONS, SEVERAL
from epilib.model.notation.indices import with_indices_written_out
from epilib.model.notation.latex import CLOSE_WORD, OPEN_WORD, UNREAD, from_latex, is_latex
from epilib.model.source import size_limits
from epilib.model.source.document import fail, quoted
from epilib.model.source.names import ACCENTS, GREEK
from epilib.model.source.refusals import AT_ONCE, Refusals

BRACKETS = {"(": ")", "[": "]", "{": "}"}
CLOSERS = tuple(BRACKETS.values())
OPERATORS = ("+", "-", "*", "/", "^", "**")
RELATIONS = {"<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge, "=": sp.Eq}

_GREEK = "".join(GREEK)
_SUBSCRIPT = rf" *_ *(?:\{{[^{{}}\n]*\}}|[{_GREEK}]|[A-Za-z0-9]+)"
_TOKEN = re.compile(
    r"(?P<space>[ \t]+|\\[ \t]*\n)"
    # An exponent is not taken from 2E-0.1I.
    r"|(?P<number>(?:\d+(?:[.,_]\d+)*(?:\.(?![.*/^]))?|\.\d+)(?:[eE][-+]?\d+(?![.,]?\d))?)"
    rf"|(?P<name>(?:{OPEN_WORD}[A-Za-z]+{CLOSE_WORD}|[A-Za-z{_GREEK}][A-Za-z0-9]*)(?:{_SUBSCRIPT})*)"
    rf"|(?P<sign>\.\.\.+|\*\*|[<>=:]=|\.[*/^]|&&|[-+*/^()\[\]{{}},;:=<>'|%.&√\n{glyphs.DOT}])"
)
#: The characters on each side of one that cannot be read.
_SHOWN = 60
_SYNONYMS = {"==": "=", ":=": "=", ".*": "*", "./": "/", ".^": "^", "&&": "&"}
_ADVICE = {
    "?": "a Greek letter turns into one when a file is saved in a code page, so retype it and save as UTF-8",
    "\ufffd": "it was lost when the text was copied or saved, so retype it and save as UTF-8",
    '"': "a formula holds names, numbers and arithmetic, never quoted text or code",
    "_": "a name starts with a letter, and a subscript follows each underscore",
    "\u0308": "write a second derivative as two equations of first order",
}
_DAMAGE = {
    r"[\x00-\x08\x0b-\x1f\ue000-\ue004].*|\t(?:heta|au|imes)\b|[-+] \nu [A-Za-z\\]": (
        "there is a control character here; if a backslash in a Python string made it, write r'...'"
    ),
    r"(?m)(?:^|= ?)10[-−–]\d+$|\d ?(?:[×x·*] ?10[-−–]\d+|[×x] ?10[1-9]\d?)\b(?![.,]\d)": (
        "this is ambiguous, as a power of ten may have lost its superscript; write 10^-3 or 1e-3"
    ),
}


@dataclass(frozen=True)
class Token:
    #: "name", "number", "sign", "unread", or "function" once the model's own names are known.
    kind: str
    text: str
    line: int = 0
    #: What stands before it: 0 for nothing, 1 for a space, 2 for a wide gap.
    space: int = 0
    #: A name's smallest parts. A glued product can be cut only between them.
    atoms: tuple[str, ...] = ()


def tokenize(text: str, notes: list[str], refusals: Refusals = AT_ONCE) -> list[Token]:
    """The tokens of the text, line ends among them, without its comments."""
    line = getattr(text, "line", 0)
    if len(text) > size_limits.FILE_BYTES:
        fail(line, f"the text is too large: the limit is {size_limits.FILE_BYTES:,} characters")
    source = re.sub(r"(?m)#(?!\d.*\}).*|^[ \t]*(?://|%).*|(?<=;)[ \t]*//.*", "", text.replace("\r\n", "\n"))
    for pattern, cause in _DAMAGE.items():
        if found := re.search(pattern, source):
            fail(line and line + source.count("\n", 0, found.start()), f"{quoted(found[0])}: {cause}")
    if is_latex(source):
        source = from_latex(source, line, notes, refusals)
    else:
        source = re.sub(r"(?m)(?:(?<=;)[ \t]*%|(?<=\s)%(?=[ %]{0,9}[^\W\d]{2})).*", "", source)
    source = re.sub(r"\b(?:np|numpy|math|sp|sympy)\.(?=[A-Za-z]{2})", "", glyphs.plain(source))
    source = re.sub(r"(?<=\d) ?[xX] ?(?=10 ?(?:\^|\*\*))", "*", source)
    source = with_indices_written_out(_flat_subscripts(source), line)
    # S^*_h, I^2_h and S'_h: the subscript belongs to the name.
    source = re.sub(r"(\^(?:\{[^{}]*\}|[\d*])|')(_(?:\{[^{}]*\}|\w))", r"\2\1", source)
    tokens: list[Token] = []
    for token in _scan(source, line, refusals):
        if len(tokens) >= size_limits.TOKENS:
            fail(
                token, f"the text is too large: the limit is {size_limits.TOKENS:,} names, numbers and signs"
            )
        # Braces around one name only group, but after / and ^ they say how far the divisor or exponent goes.
        grouped = token.text == "}" and text_at(tokens, len(tokens) - 2) == "{" and tokens[-1].kind == "name"
        if grouped and text_at(tokens, len(tokens) - 3) not in ("/", "^", "**", *FUNCTIONS):
            tokens[-2:] = [replace(tokens[-1], space=tokens[-2].space)]
        else:
            tokens.append(token)
    return tokens


def _flat_subscripts(source: str) -> str:
    """A subscript within a subscript, as in μ_{I_{1}}, loses its braces."""
    nested = re.compile(r"(_ *\{[^{}\n]{0,60}?)(?:\^(?=\{?\w))?\{([^{}\n]{0,60})\}")
    for _ in range(size_limits.NESTING):
        source, count = nested.subn(r"\1\2", source)
        if not count:
            break
    return source


def _scan(source: str, line: int, refusals: Refusals) -> Iterator[Token]:
    at, space, previous = 0, 0, ""
    calls: list[bool] = []
    while at < len(source):
        found = _TOKEN.match(source, at)
        if not found:
            if source[at] != UNREAD:
                refusals.add(line, _unreadable(source, at))
            yield Token("unread", "?", line, space)
            at += 1
            continue
        kind, text = found.lastgroup or "", found[0]
        if kind == "number" and "," in text and calls and calls[-1]:
            if text.count(",") > 1:
                fail(line, f"the commas in {quoted(text)} are ambiguous; write decimals with a point here")
            text = text.partition(",")[0]
        at += len(text)
        if kind == "space":
            space = 2 if "\t" in text or len(text) > 2 else 1
        elif kind == "name":
            token = Token("unread", "?", line, space)
            with refusals.noted():
                atoms = () if UNREAD in text else _atoms(text, line)
                token = Token(kind, "".join(atoms), line, space, atoms) if atoms else token
            yield token
        else:
            yield Token(kind, _SYNONYMS.get(text, text), line, space)
        if text in BRACKETS:
            calls.append(previous.strip(OPEN_WORD + CLOSE_WORD) in SEVERAL)
        elif text in CLOSERS and calls:
            calls.pop()
        if kind != "space":
            space, previous = 0, text
        if line:
            line += text.count("\n")


def _unreadable(source: str, at: int) -> str:
    before, after = source[max(at - _SHOWN, 0) : at], source[at : at + _SHOWN]
    c, row = source[at], before.rpartition("\n")[2] + after.partition("\n")[0]
    shown = quoted(c) if c.isascii() else f"{quoted(c)} ({unicodedata.name(c, f'U+{ord(c):04X}').lower()})"
    advice = _ADVICE.get(c, "names are made of Latin and Greek letters, digits and underscores")
    return f"the character {shown} cannot be read in {quoted(row.replace(UNREAD, '?'))}; {advice}"


def _atoms(written: str, line: int) -> tuple[str, ...]:
    if len(written) > 3 * size_limits.NAME_LENGTH:
        fail(
            line, f"the name {quoted(written)} is too long: the limit is {size_limits.NAME_LENGTH} characters"
        )
    atoms = []
    for part in re.findall(rf"{OPEN_WORD}\w+|_\{{.*?\}}|[^{CLOSE_WORD}]", written.replace(" ", "")):
        if part.startswith("_{"):
            part = re.sub(f"[,{OPEN_WORD}{CLOSE_WORD}]", "", part[2:-1])
            if not re.fullmatch(f"[A-Za-z0-9{_GREEK}]+(?:_[A-Za-z0-9{_GREEK}]+)*", part):
                mend = "a subscript holds letters and digits, so write one equation for each state, in time"
                fail(line, f"the subscript of {quoted(written)} cannot be read; {mend}")
            part = f"_{part}"
        atoms.append("".join(GREEK.get(c, c) for c in part.lstrip(OPEN_WORD)))
    # \hat{\beta}_1 and \hat{\beta_1} are one name.
    if len(atoms) > 2 and atoms[1][1:] in ACCENTS and atoms[1][0] == "_" and atoms[2].startswith("_"):
        end = 3 if len(atoms[2]) > 1 else 4
        atoms[1:end] = ["".join(atoms[2:end]) + atoms[1]]
    if sum(map(len, atoms)) > size_limits.NAME_LENGTH:
        fail(
            line, f"the name {quoted(written)} is too long: the limit is {size_limits.NAME_LENGTH} characters"
        )
    return tuple(atoms)


def number(token: Token) -> sp.Rational:
    """The exact value of a number, written with a decimal point or a decimal comma."""
    digits, _, exponent = token.text.lower().replace("_", "").partition("e")
    if (
        len(digits) > size_limits.DIGITS + 1
        or len(exponent) > 5
        or abs(int(exponent or 0)) > size_limits.DIGITS
    ):
        fail(
            token,
            f"the number {quoted(token.text)} is too large or too small: "
            f"the limit is {size_limits.DIGITS} digits",
        )
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits) and not exponent:
        either = f"write {digits.replace(',', '')} or {digits.replace(',', '.')}"
        fail(token, f"{digits} is ambiguous, as its comma may mark thousands or decimals; {either}")
    grouped = re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}(?:(?:\1\d{3})+|(?=[.,]))(?:(?!\1)[.,]\d+)?", digits)
    if grouped:
        digits = digits.replace(grouped[1], "")
    whole, _, decimals = digits.replace(",", ".").partition(".")
    if not (whole + decimals).isdigit():
        fail(token, f"{quoted(token.text)} is not a number; write one decimal point or comma")
    return sp.Integer(int(whole + decimals)) * sp.Integer(10) ** (int(exponent or 0) - len(decimals))


def closing(tokens: Sequence[Token], start: int) -> int:
    """Where the bracket that opens at `start` closes."""
    opened: list[Token] = []
    for at in range(start, len(tokens)):
        token = tokens[at]
        if token.text in BRACKETS:
            opened.append(token)
            if len(opened) > size_limits.NESTING:
                fail(token, f"brackets are nested too deeply: the limit is {size_limits.NESTING} levels")
        elif token.text in CLOSERS:
            if BRACKETS[(last := opened.pop()).text] != token.text:
                fail(
                    token, f"the bracket {last.text} is closed by {token.text} in {shown(tokens)}; match them"
                )
            if not opened:
                return at
    first = opened[-1].text
    fail(
        opened[-1],
        f"the bracket {first} is never closed in {shown(tokens)}; add the missing {BRACKETS[first]}",
    )


def outermost(tokens: Sequence[Token]) -> Iterator[int]:
    """The places of the tokens that are outside all brackets, each opening bracket among them."""
    at = 0
    while at < len(tokens):
        if tokens[at].text in CLOSERS:
            fail(
                tokens[at],
                f"the bracket {tokens[at].text} in {shown(tokens)} was never opened; add its partner",
            )
        yield at
        at = (closing(tokens, at) if tokens[at].text in BRACKETS else at) + 1


def split(tokens: Sequence[Token], separators: Sequence[str]) -> list[list[Token]]:
    """The tokens, cut at each separator that is outside all brackets."""
    cuts = [-1, *(at for at in outermost(tokens) if tokens[at].text in separators), len(tokens)]
    return [list(tokens[a + 1 : b]) for a, b in zip(cuts, cuts[1:], strict=False)]


def text_at(tokens: Sequence[Token], at: int) -> str:
    return tokens[at].text if 0 <= at < len(tokens) else ""


def shown(tokens: Sequence[Token]) -> str:
    """The tokens as text for a message."""
    return quoted("".join(f" {token.text}" if token.space else token.text for token in tokens[:100]))
