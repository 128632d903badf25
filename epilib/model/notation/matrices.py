"""A LaTeX matrix becomes the text of each entry."""

from __future__ import annotations

import re

from epilib.model.notation.macros import blank, with_macros_written_out, without_comments
from epilib.model.source.document import Text, fail

MATRIX = re.compile(
    r"\\begin\s*\{(?P<kind>[pbB]?(?:small)?matrix\*?|array)\}(?:\[[a-z]\])?"
    r"(?:(?:(?<=\])|(?<=y\}))\s*\{(?:[^{}]|\{[^{}]*\})*\})?"
    r"(?P<body>.*)\\end\s*\{(?P=kind)\}",
    re.DOTALL,
)
#: What may stand around a matrix without changing it.
_FRAME = re.compile(
    r"\\(?:left|right|[bB]igg?[lr]?|displaystyle|small|footnotesize|scriptsize|q?quad|nonumber|notag)(?![a-z])"
    r"|\\(?:label|tag)\{[^{}]*\}|\\(?:begin|end)\{equation\*?\}|\\[\[\](),;! \\]|[\s$()\[\]{}.,;&~]"
)
_OPENING = re.compile(r"(?:\\cdot|\\times)?\s*(?:(?:\\left|\\[bB]igg?l?)?\s*[(\[][\s{]*)?$")
_LOOK_BACK = 40
_CUT = re.compile(r"\\\\\*?(?:\s*\[[-\d. ]+[a-z]{2}\])?|\\cr(?![a-z])|\\.|[&{}]")
_RULE = re.compile(r"\\(?:hline|hdashline|vline)|\\noalign\s*\{(?:[^{}]|\{[^{}]*\})*\}")


def matrix_rows(text: str) -> list[list[Text]]:
    """The entries of the matrix, after any `F =` before it. Other text is one entry."""
    line = getattr(text, "line", 0)
    source = with_macros_written_out(without_comments(text), line) if "\\begin" in text else ""
    if not (found := MATRIX.search(source)):
        return [[Text(text, line)]]
    factor = source[: found.start()].rpartition("=")[2].rstrip()
    factor = factor[:-_LOOK_BACK] + _OPENING.sub("", factor[-_LOOK_BACK:])
    factor = "" if not _FRAME.sub("", factor) else " ".join(factor.split()).lstrip("&$ ")
    outside = re.sub(r"\{[^{}]*\}|\([^()]*\)", "", re.sub(r"\{[^{}]*\}|\([^()]*\)", "", factor))
    if _FRAME.sub("", source[found.end() :]) or re.search(r".[-+]|\|", outside) or "\\begin" in found["body"]:
        fail(line, "more than a factor stands beside the matrix; write it as one matrix")
    line = line and line + source.count("\n", 0, found.start("body"))
    body = _RULE.sub(lambda rule: blank(rule[0]), found["body"]) + "\\\\"
    rows: list[list[Text]] = [[]]
    start = depth = 0
    for cut in _CUT.finditer(body):
        depth += {"{": 1, "}": -1}.get(cut[0], 0)
        if depth or not cut[0].startswith(("&", "\\\\", "\\cr")):
            continue
        entry = body[start : cut.start()]
        indent = entry[: len(entry) - len(entry.lstrip())]
        rows[-1].append(Text(entry.strip(), line and line + indent.count("\n")))
        line, start = line and line + entry.count("\n"), cut.end()
        if cut[0] != "&":
            rows.append([])
    if depth:
        fail(line, "a brace in the matrix has no partner")
    rows = [row for row in rows if any(row)]
    for cell in (cell for row in rows for cell in row):
        if not cell:
            fail(cell, "an entry of the matrix is empty; write 0")
    if factor:
        factor = "-1" if factor == "-" else factor
        return [
            [Text(rf"\left({factor}\right)*\left({cell}\right)", cell.line) for cell in row] for row in rows
        ]
    return rows
