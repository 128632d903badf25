"""The values of a model's parameters, from a manuscript's tables and sentences."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from epilib.errors import ModelError
from epilib.model.notation.latex import ROW_END
from epilib.model.notation.macros import argument_at
from epilib.model.readers.manuscript.names import displayed, name_of
from epilib.model.readers.manuscript.printed import Printed
from epilib.model.readers.manuscript.text import Manuscript
from epilib.model.scope import Scope
from epilib.model.source.document import Text, printable
from epilib.model.source.names import GREEK_NAME

_TABLE = re.compile(r"\\begin\s*\{(tabular[x*y]?|longtable|tabu|tblr|supertabular|xltabular)\}")
_CUT = re.compile(rf"(?P<row>{ROW_END}|\\tabularnewline)|\\.|[&{{}}]")
_UNPRINTED = re.compile(
    r"\\(?:hline|(?:top|mid|bottom)rule|addlinespace|end(?:first)?head|centering|noindent|rm|bf|it|small)"
    r"(?![a-z])(?:\[[^\]]*\])?|\\(?:multi(?:column|row)\{\d+\}\{[^{}]*\})"
    r"|\\(?:cite[a-z]*|ref|footnote|tnote|label|cline|rowcolor|noalign|cmidrule)\*?"
    r"(?:\[[^\]]*\]|\(\w*\))*\{(?:[^{}]|\{[^{}]*\})*\}|\[[@^][^\]]*\]|\\[()]|\$|`|^\s*\*\*|\*\*\s*$"
)
_STYLE = re.compile(r"\\(?:text(?:rm|it|normal|bf)?|mbox|mathrm|mathbf|num|SI|si|qty|ensuremath)(?![a-z])")
_TIME = r"(?:days?|weeks?|months?|years?|yrs?|hours?|hari|tahun)"
_UNIT = re.compile(
    rf"(?i)(?:[/(\[{{]\s*|(?<=\s)1\s*/\s*(?={_TIME})|\bper\b\s*)*(?:(?<![\\a-z])[a-z]{{3,}}|\bd\s*\}}?\^)(?s:.*)"
)
_VALUE_HEADING = re.compile(r"(?i)value|baseline|estimate|default|mean\b|nilai|valor|valeur|wert")
_OTHER_HEADING = re.compile(
    r"(?i)range|source|ref|unit|dimension|index|indices|sensitiv|elasticit|prcc|p.value|min\b|max\b|error"
    r"|bound|\bCI\b|\bs\.?[de]\b|prior"
)
_MEANING_HEADING = re.compile(r"(?i)descri|meaning|definition|interpret")
#: As in "Recovery rate ($\gamma$)".
_NAME_IN_WORDS = re.compile(r"\(\$([^$]+)\$\)\s*$|[,:] \$([^$]+)\$\s*$")
_THOUSANDS = re.compile(r"\{?[1-9]\d{0,2}(?:\{,\}|,| )\d{3}\b")
#: A range, an error or a source after the value.
_ASIDE = re.compile(r"(?<=[\d}%])\s*[(\[][^()]*(?:[-–,]|\bto\b|[a-z]{3})[^()]*[)\]]\s*$|(?:\\pm|±).*")
_RANGE = re.compile(r"[\d%]\s*[-–—]+\s*\.?\d|\d\s*[(\[]|^\([^()]*,|^\[|\d to ")
#: In a unit, what changes the size of the number before it.
_SCALE = re.compile(r"(?i)illion|thousand|percent|\bto\b|\d\d|[2-9]")
_NO_NAMES = Scope()
_LONGEST_CELL = 200


@dataclass(frozen=True)
class Value:
    #: A parameter's name, or a state's followed by (0).
    name: str
    number: sp.Rational
    line: int
    unit: str = ""
    meaning: str = ""
    #: Whether its row gives further values.
    first_of_several: bool = False


def tables_in(manuscript: Manuscript) -> list[list[list[Text]]]:
    """The cells of each table."""
    piped = _pipe_tables(manuscript.text) if manuscript.markdown else ()
    return [*piped, *_latex_tables(manuscript.text)]


def _latex_tables(text: str) -> Iterator[list[list[Text]]]:
    at, line = 0, 1
    while (begin := _TABLE.search(text, at)) and (end := text.find(rf"\end{{{begin[1]}}}", begin.end())) > 0:
        start = begin.end()
        for _ in range(1 + (begin[1][-1] in "x*y")):
            option = re.compile(r"\s*\[\w*\]").match(text, start)
            start = (argument_at(text, option.end() if option else start) or ("", start))[1]
        line += text.count("\n", at, start)
        rows: list[list[Text]] = [[]]
        body, left, depth = text[start:end] + "\\\\", 0, 0
        for cut in _CUT.finditer(body):
            depth += {"{": 1, "}": -1}.get(cut[0], 0)
            if depth <= 0 and (cut["row"] or cut[0] == "&"):
                line += body.count("\n", left, cut.start())
                rows[-1].append(Text(body[left : cut.start()], line))
                rows += [[]] if cut["row"] else []
                left = cut.end()
        yield rows
        at = max(end, start)


def _pipe_tables(text: str) -> Iterator[list[list[Text]]]:
    at, line = 0, 1
    for table in re.finditer(r"(?m)(?:^[^|\n]*\|.*\n?){3,}", text):
        line, at = line + text.count("\n", at, table.start()), table.start()
        lines = table[0].split("\n")
        if any(re.fullmatch(r"[-:|+= ]+", row) for row in lines[:3]):
            rows = [
                [Text(cell, line + k) for cell in row.strip().strip("|").split("|")]
                for k, row in enumerate(lines)
            ]
            yield rows


def table_values(tables: list[list[list[Text]]]) -> list[Value]:
    """In the tables' order. A value may be a formula in those that are numbers, as μN is."""
    entries = [entry for rows in tables for entry in _entries(rows)]
    numeric = [list(_values(entry, _NO_NAMES)) for entry in entries]
    known = {value.name: value.number for values in numeric[::-1] for value in values}
    scope = Scope(known={name: number for name, number in known.items() if "(" not in name})
    pairs = zip(entries, numeric, strict=True)
    return [value for entry, values in pairs for value in values or _values(entry, scope)]


@dataclass(frozen=True)
class _Entry:
    """A name's cell, and the cells that go with it, each under its heading."""

    name: Text
    columns: Sequence[tuple[str, str]]


def _entries(table: list[list[Text]]) -> Iterator[_Entry]:
    headings: list[Text] = []
    across: list[Text] = []
    for written in table:
        row = [_plain(cell) for cell in written]
        if not any(re.search(r"\w", cell) for cell in row):
            continue
        if not any(map(_names, row)) and (beside := _NAME_IN_WORDS.search(written[0][-_LONGEST_CELL:])):
            row[0] = _plain(Text(beside[1] or beside[2], row[0].line))
        starts = [k for k, cell in enumerate(row) if _names(cell)]
        numeric = [k for k, cell in enumerate(row) if _numbers(cell)]
        if across and len(row) == len(across) and len(starts) < 2:
            if not _OTHER_HEADING.search(row[0]):
                yield from (_Entry(name, [("", cell)]) for name, cell in zip(across, row, strict=True))
        elif len(starts) > 2 and not numeric:
            across = row
        elif not starts:
            if not numeric and len(row) >= len(headings) and not any(map(_VALUE_HEADING.search, headings)):
                headings = row
        else:
            # Two tables may stand side by side. A name with no value before it does not start the second.
            starts = [k for k in starts if k == starts[0] or numeric and numeric[0] < k]
            columns = list(zip([*headings, *[""] * len(row)], row, strict=False))
            for start, first, end in zip(starts, [0, *starts[1:]], [*starts[1:], len(row)], strict=True):
                yield _Entry(row[start], columns[first:end])


def _plain(cell: Text) -> Text:
    return Text(_UNPRINTED.sub(" ", cell[: 5 * _LONGEST_CELL]).strip(), cell.line)


def _values(entry: _Entry, scope: Scope) -> Iterator[Value]:
    columns = [(heading, cell) for heading, cell in entry.columns if cell is not entry.name]
    given = [cell for heading, cell in columns if _is_value_heading(heading)]
    if not given and scope is _NO_NAMES:
        given = [cell for heading, cell in columns if not _OTHER_HEADING.search(heading) and _numbers(cell)]
    names, numbers = _names(entry.name), _numbers(given[0], scope) if given else []
    if len(numbers) == 1:
        numbers = numbers * len(names)
    if not numbers or len(numbers) != len(names):
        return
    units = [given[0], *(cell for heading, cell in columns if "unit" in heading.lower())]
    time = re.search(f"(?i){_TIME}", " ".join(units))
    per = time[0].lower().removesuffix("s").replace("yr", "year") if time else ""
    meaning = next((cell for heading, cell in columns if _MEANING_HEADING.search(heading)), "")
    meaning = "" if re.search(r"[\\{}]", meaning) else " ".join(printable(meaning).split())
    for (word, inverse), number in zip(names, numbers, strict=True):
        if inverse and number > 0:
            yield Value(word, 1 / number, entry.name.line, per, "", len(given) > 1)
        elif not inverse and number >= 0:
            yield Value(word, number, entry.name.line, per, meaning, len(given) > 1)


def _is_value_heading(heading: str) -> bool:
    """As "Value (range)" is, and "Estimated range" is not."""
    leads = re.match(r"(?i)\W*(?:textbf\W*)?(?:value|baseline)", heading)
    return bool(leads or _VALUE_HEADING.search(heading) and not _OTHER_HEADING.search(heading))


def _names(cell: str) -> list[tuple[str, bool]]:
    """The names that a cell lists, and for each whether it is the reciprocal."""
    if len(cell) > _LONGEST_CELL:
        return []
    found = []
    for written in re.split(r",(?![^{]*\})", re.sub(rf"[(\[][^()]*{_TIME}[^()]*[)\]]$", "", cell)):
        part = written.strip()
        inverse = re.fullmatch(r"1\s*/(.+)|\\d?frac\s*\{1\}\s*\{(.+)\}|(.+)\^\{-1\}", part)
        initial = re.fullmatch(r"(.+?)\s*\(0\)", part)
        inner = inverse or initial
        name = name_of(next(filter(None, inner.groups())) if inner else part)
        if not name or re.match(rf"(?!{GREEK_NAME})[A-Za-z]{{3}}", name):
            return []
        found.append((f"{name}(0)" if initial else name, bool(inverse)))
    return found


def _numbers(cell: str, scope: Scope = _NO_NAMES) -> list[sp.Rational]:
    """The numbers in a cell, without a unit or a range after them. None if it holds anything else."""
    if len(cell) > _LONGEST_CELL or scope is _NO_NAMES and not re.search(r"\d", cell):
        return []
    text = re.sub(r"\\[,;! ]|~", " ", _STYLE.sub("", cell)).strip()
    if _THOUSANDS.match(text):
        text = re.sub(r"(?<=\d)(?:\{,\}|,| )(?=\d{3}\b)", "", text)
    text = _ASIDE.sub("", re.sub(r"(?<=\.\d{3}) (?=\d)", "", text))
    if unit := _UNIT.search(text):
        if _SCALE.search(unit[0]):
            return []
        text = text[: unit.start()]
    text = re.sub(r"(?<!\\)%", r"\\%", text.strip().rstrip("."))
    if not text or _RANGE.search(re.sub(r"[eE]-", "e", text)):
        return []
    try:
        return [scope.number(displayed(part)) for part in text.split(", ")]
    except ModelError:
        return []


def stated_values(printed: list[Printed]) -> Iterator[Value]:
    """Those that sentences give, as in β = 0.5 and S(0) = 990."""
    for each in printed:
        numbers = _numbers(each.equal[-1]) if len(each.equal) > 1 else []
        for side in each.equal[:-1] if len(numbers) == 1 and numbers[0] >= 0 else ():
            for name, inverse in _names(side):
                if numbers[0] or not inverse:
                    yield Value(name, 1 / numbers[0] if inverse else numbers[0], each.line)
