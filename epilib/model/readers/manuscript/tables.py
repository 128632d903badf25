"""The values of a model's parameters, from a manuscript's tables and sentences."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from epilib.errors import ModelError
from epilib.model.notation.latex import ROW_END
from epilib.model.notation.macros import argument_at
from epilib.model.readers.manuscript.names import displayed, name_of
from epilib.model.readers.manuscript.printed import Printed
from epilib.model.readers.manuscript.text import Manuscript
from epilib.model.scope import Scope
from epilib.model.source.document import Text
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


def table_values(rows: list[list[Text]]) -> Iterator[Value]:
    rows = [
        [Text(_UNPRINTED.sub(" ", cell[: 5 * _LONGEST_CELL]).strip(), cell.line) for cell in row]
        for row in rows
    ]
    rows = [row for row in rows if any(re.search(r"\w", cell) for cell in row)]
    headings: list[Text] = []
    across: list[Text] = []
    for row in rows:
        starts = [k for k, cell in enumerate(row) if _names(cell)]
        if across and len(row) == len(across) and len(starts) < 2:
            if not _OTHER_HEADING.search(row[0]):
                for name, cell in zip(across, row, strict=True):
                    yield from _values(name, [cell], [])
        elif len(starts) > 2 and not any(map(_numbers, row)):
            across = row
        elif not starts and not any(map(_numbers, row)):
            headings = (
                row
                if len(row) >= len(headings) and not any(map(_VALUE_HEADING.search, headings))
                else headings
            )
        else:
            # Two tables may stand side by side. A name with no value before it is not in the second.
            starts = [k for k in starts if k == starts[0] or any(map(_numbers, row[starts[0] : k]))]
            for start, end in zip(starts, [*starts[1:], len(row)], strict=False):
                first = 0 if start == starts[0] else start
                yield from _values(row[start], row[first:end], headings[first:end])


def _values(name: Text, cells: list[Text], headings: list[Text]) -> Iterator[Value]:
    columns = list(zip([*headings, *[""] * len(cells)], cells, strict=False))
    wanted = [cell for heading, cell in columns if _VALUE_HEADING.search(heading) and not _is_other(heading)]
    others = [cell for heading, cell in columns if not _OTHER_HEADING.search(heading) and _numbers(cell)]
    given, names = wanted or others, _names(name)
    numbers = _numbers(given[0]) if given else []
    if len(numbers) == 1:
        numbers *= len(names)
    if not numbers or len(numbers) != len(names):
        return
    unit = " ".join(cell for heading, cell in columns if cell is given[0] or "unit" in heading.lower())
    time = re.search(f"(?i){_TIME}", unit)
    meaning = next((cell for heading, cell in columns if _MEANING_HEADING.search(heading)), "")
    meaning = "" if re.search(r"[\\{}]", meaning) else " ".join(meaning.split())
    for (word, inverse), number in zip(names, numbers, strict=True):
        if number >= 0 and (number or not inverse):
            value = 1 / number if inverse else number
            per = time[0].lower().removesuffix("s").replace("yr", "year") if time else ""
            yield Value(word, value, name.line, per, "" if inverse else meaning, len(given) > 1)


def _is_other(heading: str) -> bool:
    return bool(_OTHER_HEADING.search(heading)) and not re.match(
        r"(?i)\W*(?:textbf\W*)?(?:value|baseline)", heading
    )


def _names(cell: str) -> list[tuple[str, bool]]:
    """The names that a cell lists, and for each whether it is the reciprocal."""
    if len(cell) > _LONGEST_CELL:
        return []
    found = []
    for part in re.split(r",(?![^{]*\})", cell):
        part = part.strip()
        inverse = re.fullmatch(r"1\s*/(.+)|\\d?frac\s*\{1\}\s*\{(.+)\}|(.+)\^\{-1\}", part)
        initial = re.fullmatch(r"(.+?)\s*\(0\)", part)
        inner = inverse or initial
        name = name_of(next(filter(None, inner.groups())) if inner else part)
        if not name or re.match(rf"(?!{GREEK_NAME})[A-Za-z]{{3}}", name):
            return []
        found.append((f"{name}(0)" if initial else name, bool(inverse)))
    return found


def _numbers(cell: str) -> list[sp.Rational]:
    """The numbers in a cell, without a unit or a range after them. None if it holds anything else."""
    if len(cell) > _LONGEST_CELL or not re.search(r"\d", cell):
        return []
    text = re.sub(r"\\[,;! ]|~", " ", _STYLE.sub("", cell)).strip()
    text = (
        re.sub(r"(?<=\d)(?:\{,\}|,| )(?=\d{3}\b)", "", text)
        if re.match(r"\{?[1-9]\d{0,2}(?:\{,\}|,| )\d{3}\b", text)
        else text
    )
    text = re.sub(
        r"(?<=[\d}])\s*(?:\(|\[|\\pm|±)[^()]*(?:[-–,]|\bto\b|[a-z]{3})[^()]*[)\]]\s*$|(?:\\pm|±).*", "", text
    )
    text = re.sub(r"(?<=\.\d{3}) (?=\d)", "", text)
    text = _UNIT.sub("", text).strip().rstrip(".")
    if re.search(r"[\d%]\s*(?:-|–|—)+\s*\.?\d|\d\s*[(\[]|^[(\[][^()]*,|^\[", re.sub(r"[eE]-", "e", text)):
        return []
    try:
        text = re.sub(r"(?<!\\)%", r"\\%", text)
        return [Scope().number(displayed(part)) for part in re.split(r", ", text)]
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
