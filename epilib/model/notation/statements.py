"""Lines become statements: a derivative, a definition or an initial value, each with its formula."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from epilib.errors import ModelError
from epilib.model.notation.functions import FUNCTIONS
from epilib.model.notation.glyphs import DOT
from epilib.model.notation.superscripts import Superscript, superscript_at, with_labels
from epilib.model.notation.tokens import (
    BRACKETS,
    CLOSERS,
    OPERATORS,
    Token,
    outermost,
    shown,
    split,
    text_at,
    tokenize,
)
from epilib.model.source.document import fail
from epilib.model.source.names import GREEK
from epilib.model.source.refusals import AT_ONCE, Refusals

#: Words that join one formula to the next, in English and in the papers' Indonesian.
LINKS = ("where", "with", "and", "here", "let", "for", "dengan", "dimana", "dan")
PROSE = (*LINKS, "if", "else", "otherwise", "when", "is", "are", "the", "per", "or")

_COMPARISONS = ("<", ">", ">=", "<=")
_NAME = r"[A-Za-z]\w*"
_OF = rf"(?:\((?P<of>{_NAME})\))?"
_DERIVATIVES = [
    re.compile(pattern)
    for pattern in (
        rf"\(?d\(?(?P<x>{_NAME}){_OF}\)?/\(?d(?P<t>{_NAME})\)?",
        rf"d(?P<x>{_NAME})/d(?P<t>{_NAME})\((?P<of>(?P=t))\)",
        rf"\(?d/d(?P<t>tau|[a-zT])\)?\*?\(?(?P<x>{_NAME}){_OF}\)?",
        rf"d(?P<x>{_NAME}?){_OF}_?d(?P<t>t)",
        rf"(?P<x>{_NAME})\^?['{DOT}]{_OF}",
        rf"(?P<x>{_NAME}){_OF}'",
        rf"{DOT}(?P<x>{_NAME}){_OF}",
        rf"(?P<x>{_NAME}?)_?dot{_OF}",
        rf"(?:diff|D|Derivative|dot)\((?P<x>{_NAME}){_OF}(?:,(?P<t>{_NAME}))?\)(?<!\(t\))",
        rf"[dD]_(?P<t>t)(?P<x>[A-Z]\w*){_OF}",
    )
]
_LABEL = re.compile(r"[(\[](?:[Ee]q\.?)?(?:[A-Z]\.?|[1-9]\d?[.-])?(?:[1-9]\d?\.)?[1-9]\d{0,2}\.?[a-z]?[)\]]")


@dataclass(frozen=True)
class Statement:
    #: "rate", "definition" or "initial".
    kind: str
    name: str
    formula: list[Token]
    line: int
    #: A rate's independent variable where it is written, or a definition's arguments.
    arguments: tuple[str, ...] = ()
    #: The label that its name was written with, as in dI^1/dt.
    superscript: Superscript | None = None


def is_word(token: Token) -> bool:
    """Whether a name looks like a word of prose."""
    return bool(re.fullmatch("[A-Za-z][a-z]{3,}", token.text)) and not token.text.startswith(
        tuple(GREEK.values())
    )


def read_statements(text: str, notes: list[str], refusals: Refusals = AT_ONCE) -> list[Statement]:
    """The statements of the text, without its equation numbers, headings and punctuation."""
    rows = _without_outer_brace(_rows(tokenize(text, notes, refusals), notes))
    # Inside a LaTeX environment a row ends at \\, and a line end is only a space.
    joined = _joined(rows, bool(re.search(r"\\begin|\\\[|\$\$", text)), notes, refusals)
    # Where every equation starts with a dash and a space, those are bullets.
    if len(joined) > 1 and all(len(row) > 1 and row[0].text == "-" and row[1].space for row in joined):
        joined = [row[1:] for row in joined]
    statements = []
    for row in joined:
        if any(token.kind == "unread" for token in row):
            statements += _left_side_only(row)
            continue
        with refusals.noted():
            statements += [found for part in _parts(row) if (found := _statement(part, notes))]
    if not any(s.kind == "rate" for s in statements):
        statements = _differentials(statements, notes)
    return statements


def _left_side_only(row: list[Token]) -> list[Statement]:
    """What a refused row defines, so that other rows are not refused for the lack of it."""
    texts = [token.text for token in row]
    if "=" not in texts[1:]:
        return []
    try:
        found = _statement([*row[: texts.index("=") + 1], Token("number", "1", row[0].line)], [])
    except ModelError:
        return []
    return [found] if found else []


def read_assignments(text: str) -> list[Statement]:
    """The statements of a text that holds only lines such as `beta = 0.5` or `S(0) = 990`."""
    statements = read_statements(text, [])
    for s in statements:
        if s.kind == "rate" or s.arguments:
            fail(s, f"the equation for {s.name} belongs under `equations`")
    return statements


def _rows(tokens: list[Token], notes: list[str]) -> list[tuple[bool, list[Token]]]:
    """Each line's tokens, and whether a `;` or a `\\\\` came before them."""
    rows: list[tuple[bool, list[Token]]] = [(True, [])]
    for token in tokens:
        if token.text not in ("\n", ";"):
            rows[-1][1].append(token)
        elif rows[-1][1]:
            rows.append((token.text == ";", []))
        elif token.text == ";":
            rows[-1] = (True, [])
    numbered = sum(_label(row) is not None for _, row in rows)
    for _, row in rows:
        if [token.text for token in row[1:3]] == ["<", "-"] and not row[2].space:
            row[1:3] = [replace(row[1], text="=")]  # R's assignment.
        start = _label(row)
        if start is not None and (
            start == 0 or row[start].space or numbered > 1 or row[start - 1].kind == "sign"
        ):
            if start and numbered == 1 and row[start].space < 2:
                notes.append(f"{shown(row[start:])} at the end of a line was taken as an equation's number.")
            del row[start:]
        while row and (
            row[-1].text in (",", ".") or row[-1].text.startswith(("...", ":")) and start is not None
        ):
            row.pop()
    return [(ended, row) for ended, row in rows if row]


def _without_outer_brace(rows: list[tuple[bool, list[Token]]]) -> list[tuple[bool, list[Token]]]:
    """The rows without those that hold only a bracket beside or around whole equations."""
    kept: list[tuple[bool, list[Token]]] = []
    depth = 0
    for k, (ended, row) in enumerate(rows):
        if _has(row, "="):
            depth = 0
        if all(token.text in ("{", "}", "[", "]") for token in row):
            following = rows[k + 1][1] if k + 1 < len(rows) else None
            opens = row[-1].text in BRACKETS and following is not None and not _has(following, "=")
            if not (kept and opens or row[0].text in CLOSERS and depth > 0):
                continue
        depth += _depth(row)
        kept.append((ended, row))
    return kept


def _label(row: list[Token]) -> int | None:
    """Where the equation's number starts, if the row ends with one."""
    for start in range(max(len(row) - 7, 0), len(row) - 2):
        if _LABEL.fullmatch("".join(token.text for token in row[start:])):
            before = text_at(row, start - 1)
            return None if before in (*OPERATORS, *FUNCTIONS, "=") else start
    return None


def _joined(
    rows: list[tuple[bool, list[Token]]], flowing: bool, notes: list[str], refusals: Refusals
) -> list[list[Token]]:
    """The rows, each with those that continue it."""
    used = {token.text for _, row in rows if _has(row, "=") for token in row}
    joined: list[list[Token]] = []
    # Of the last statement: how many brackets are open, and whether its `=` has come.
    depth, equated = 0, False
    for k, (ended, row) in enumerate(rows):
        last = joined[-1] if joined else []
        row = [replace(row[0], space=1), *row[1:]]
        following = text_at(rows[k + 1][1], 0) if k + 1 < len(rows) else ""
        if row[0].text == "=" or last and not equated and not _has(last[-3:], *_COMPARISONS):
            continues = bool(last)
        elif _has(row, "=", *_COMPARISONS):
            continues = False
        elif following == "=" or row[0].text[0] == "d" and following == "dt":
            continues = False  # A left side on lines of its own, as a PDF gives it.
        elif last and (row[0].text in OPERATORS or last[-1].text in (*OPERATORS, "=", "...") or depth > 0):
            continues = True
            if last[-1].text == "...":
                last.pop()
            if last[-1].text == row[0].text == "-":
                cause = "the minus sign is repeated across the line break, which is ambiguous; keep one"
                refusals.add(row[0], cause)
                last.pop()
        elif flowing and last and not ended and not _is_words(row, used):
            continues = True
        elif _is_prose(row, used, first=not last):
            notes.append(f"{shown(row)} is not an equation, and was left out.")
            continue
        else:
            mend = "start a continued line with + or -, write a fraction as a/b, and put # before a remark"
            if not _has(row, "?"):
                refusals.add(row[0], f"{shown(row)} is not an equation, as it has no `=`; {mend}")
            continue
        if continues:
            last += row
        else:
            joined.append(row)
        depth = depth * continues + _depth(row)
        equated = equated and continues or _has(row, "=")
    return joined


def _has(row: list[Token], *signs: str) -> bool:
    return any(token.text in signs for token in row)


def _depth(row: list[Token]) -> int:
    return sum((token.text in BRACKETS) - (token.text in CLOSERS) for token in row)


def _is_words(row: list[Token], used: set[str]) -> bool:
    """Whether the row is prose that names nothing of the equations, and so cannot be a factor."""
    return _is_prose(row, used, first=False) and not any(t.kind == "name" and t.text in used for t in row)


def _is_prose(row: list[Token], used: set[str], first: bool) -> bool:
    if all(token.text in LINKS for token in row):
        return True
    if any(token.text in ("+", "*", "/", "^") or token.text == "-" and token.space for token in row):
        return False
    return first or row[-1].text == ":" or any(is_word(token) and token.text not in used for token in row)


def _parts(row: list[Token]) -> list[list[Token]]:
    """The statements that share a row."""
    if (
        row[0].text in ("{", "[")
        and _depth(row[: next((k for k, t in enumerate(row) if t.text == "="), 0)]) > 0
    ):
        row = row[1:]  # The brace beside a system.
    elif len(row) > 1 and row[0].kind == "number" and row[1].text == ")":
        row = row[2:]
    parts = []
    if row[-1].text == "}" and not _has(row, "{"):
        row = row[:-1]
    links = {at for at in outermost(row) if _is_link(row, at)}
    row = [replace(token, text=",") if at in links else token for at, token in enumerate(row)]
    for part in split(row, (",",)):
        signs = [at for at in outermost(part) if part[at].text == "="]
        start = 0
        for before, after in zip(signs, signs[1:], strict=False):
            gaps = [at for at in range(before + 2, after) if part[at].space == 2]
            if not gaps:
                fail(part[after], f"{shown(part)} has more than one `=`; write one equation a line")
            parts.append(part[start : gaps[-1]])
            start = gaps[-1]
        parts.append(part[start:])
    return [part for part in parts if part]


def _is_link(row: list[Token], at: int) -> bool:
    """A word such as `where` joins formulas, unless a sign beside it shows that it is a name."""
    signs = (*OPERATORS, "=")
    return (
        row[at].text.lower() in LINKS
        and text_at(row, at - 1) not in signs
        and text_at(row, at + 1) not in (*signs, "'")
    )


def _statement(part: list[Token], notes: list[str]) -> Statement | None:
    line, texts = part[0].line, [token.text for token in part]
    if text_at(part, len(part) - 2) in (">", ">=") and texts[-1] in ("0", "0."):
        if len(part) == 3 or texts[1:-2] == ["(", "0", ")"]:
            notes.append(f"{shown(part)} is always assumed, and was left out.")
            return None
        if texts[1:5] == ["(", "0", ")", "="]:
            part = part[:-2]
    if "=" not in texts:
        mend = "put a condition under `assume`, write decimals as 0.5, and put # before a remark"
        fail(line, f"{shown(part)} is not an equation; {mend}")
    left, right = _without_lead(part[: texts.index("=")]), part[texts.index("=") + 1 :]
    if not left or not right:
        fail(line, f"one side of the equation {shown(part)} is empty")
    if len(right) == 1 and right[0].kind == "name" and _has(left, "+") and not _has(left, "(", "/", "'", DOT):
        left, right = right, left  # S + I + R = N
    raised = [label for k in range(len(left)) if (label := superscript_at(left, k))]
    if len(raised) == 1 and raised[0].token.text not in ("d", "D", "dt", "D_t"):
        left = with_labels(left, lambda _: True)
    superscript = raised[0] if raised else None
    written = "".join(token.text for token in left if token.text not in ("{", "}"))
    written = written.replace("[", "(").replace("]", ")")
    for pattern in _DERIVATIVES:
        if found := pattern.fullmatch(written):
            variables = {found.groupdict().get("t"), found["of"]} - {None}
            if variables <= {"t"} or found.groupdict().get("t") or not written.endswith(")"):
                time = tuple(sorted(map(str, variables)))
                return Statement("rate", found["x"], right, line, time, superscript)
    names = [token.text for token in left if token.kind == "name"]
    if names and re.fullmatch(rf"{names[0]}\(0\)", written):
        return Statement("initial", names[0], right, line)
    if names and (marked := re.fullmatch(rf"{names[0]}(\^?\*)?(\({','.join(names[1:])}\))?", written)):
        name = f"{names[0]}_star" if marked[1] else names[0]
        return Statement("definition", name, right, line, tuple(names[1:]), superscript)
    mend = "write dS/dt or S' for a state, or one name for a definition"
    if re.search(r"''|\^\(?2", written):
        mend = "write a second derivative as two equations of first order"
    elif re.search(r"\([a-z][-+]", written):
        mend = "difference equations are not read, only differential ones such as dS/dt = ..."
    elif "^" in written:
        mend = "only first derivatives are read, and a label goes in a subscript, as in dS_h/dt"
    fail(line, f"the left side {shown(left)} cannot be read; {mend}")


def _without_lead(left: list[Token]) -> list[Token]:
    """The left side without a bullet, a number or a heading before it."""
    texts = [token.text for token in left]
    if ":" in texts:
        return left[len(texts) - texts[::-1].index(":") :]
    if len(left) > 3 and _LABEL.fullmatch("".join(texts[:3])):
        return left[3:]
    numbered = len(left) > 1 and left[0].kind == "number" and texts[0].endswith(".")
    bullet = len(left) > 1 and texts[0] == "*" and left[1].space
    return left[1:] if numbered or bullet else left


def _differentials(statements: list[Statement], notes: list[str]) -> list[Statement]:
    """Program code writes `dS = ...` for dS/dt."""
    used = {token.text for s in statements for token in s.formula}
    rates = {
        s.name for s in statements if s.kind == "definition" and re.fullmatch(rf"d{_NAME}", s.name)
    } - used
    if not any(name[1:] in used for name in rates):
        return statements
    notes.append(f"{', '.join(sorted(rates))}: taken as derivatives in time.")
    return [replace(s, kind="rate", name=s.name[1:]) if s.name in rates else s for s in statements]
