"""Finite sums, and families of equations such as those for i = 1, 2, are written out."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from itertools import product
from typing import NoReturn

from epilib.model.notation.latex import CLOSE_WORD, OPEN_WORD
from epilib.model.notation.macros import argument_at, blank
from epilib.model.source import size_limits
from epilib.model.source.document import fail, quoted

_GAP = r"[ \t]{0,40}"
_END = rf"(?:\d{{1,9}}|[A-Za-z](?:{_GAP}-{_GAP}\d)?)"
_ITEM = rf"(?:{_END}|\.\.\.+)"
_LIST = rf"{_ITEM}(?:{_GAP}(?:,|(?=\.\.\.)|(?<=\.\.\.)){_GAP}{_ITEM}){{1,{size_limits.STATES}}}"
_FOR = rf"(?:{OPEN_WORD}?(?:for|with|where)(?: all| each)?{CLOSE_WORD}?[ \t;]{{0,9}})?"
_CLAUSE = re.compile(
    rf"(?<!\w)(?P<open>\({_GAP})?{_FOR}"
    rf"(?:(?P<indices>[a-z](?:,{_GAP}[a-z])?){_GAP}[=∈]{_GAP}[\[{{]?{_GAP}(?P<list>{_LIST})(?:{_GAP}[\]}}])?"
    rf"|(?P<low>\d{{1,9}}){_GAP}<={_GAP}(?P<index>[a-z]){_GAP}<={_GAP}(?P<high>{_END}))"
    rf"(?(open){_GAP}\))(?={_GAP}(?:[,.;\n(]|$))"
)
_SIZE = re.compile(rf"(?<![\w^{{])([A-Za-z]){_GAP}={_GAP}(\d{{1,9}})(?={_GAP}(?:[;\n]|[,.](?!\d)|$))")
_SCRIPT = re.compile(r"([_^]) *(?:\{([^{}]*)\}|([A-Za-z0-9]))")
_PIECE = re.compile(
    rf"{_SCRIPT.pattern}|{OPEN_WORD}\w+{CLOSE_WORD}|[a-z]{{3,}}|ln|dt|(?P<letter>[a-z])(?! *_)"
)
_SIGNS = {"∑": ("+", "0", "sum"), "∏": ("*", "1", "product")}
#: Subscripts that are words, and not two indices.
_WORDS = ("in",)


def with_indices_written_out(text: str, line: int) -> str:
    """Plain notation without sums and families. The copies of an equation stand on its first line."""
    clauses = list(_CLAUSE.finditer(text))
    if not clauses and not re.search("[∑∏]", text):
        return text
    return _Writer(text, line).written(clauses)


class _Writer:
    def __init__(self, text: str, line: int) -> None:
        self.text, self.first, self.line = text, line, line
        self.sizes = {name: int(size) for name, size in _SIZE.findall(text)}
        #: Each index's clauses: where each starts, and the values that it lists.
        self.ranges: dict[str, list[tuple[int, list[str]]]] = {}
        self.work = 0

    def fail(self, cause: str) -> NoReturn:
        fail(self.line, cause)

    def written(self, clauses: list[re.Match[str]]) -> str:
        masked = _CLAUSE.sub(lambda clause: " " * len(clause[0]), self.text)
        spans = list(_statements(masked))
        wanted = {index for start, end in spans for index in _indices(_left(masked[start:end]))}
        wanted.update(re.findall(r"[∑∏] *_ *\{? *([a-z])", masked))
        pieces, at = [], 0
        for clause in clauses:
            indices = re.findall("[a-z]", clause["indices"] or clause["index"])
            if wanted.intersection(indices):
                self.line = self.first and self.line + self.text.count("\n", at, clause.start())
                values = self.listed(clause["list"] or f"{clause['low']},...,{clause['high']}")
                for index in indices:
                    self.ranges.setdefault(index, []).append((clause.start(), values))
                pieces += [self.text[at : clause.start()], " " * len(clause[0])]
                at = clause.end()
        text, self.line = "".join(pieces) + self.text[at:], self.first
        done = []
        for start, end in _statements(text):
            done.append(self.family(text[start:end], start))
            self.line = self.first and self.line + text.count("\n", start, end)
        return "".join(done)

    def family(self, row: str, start: int) -> str:
        indices = [index for index in _indices(_left(row)) if index in self.ranges]
        if not indices:
            return self.summed(row, 0)
        copies = []
        for values in product(*(self.range_at(index, start) for index in indices)):
            self.spend(row)
            copies.append(self.summed(_with_values(row, dict(zip(indices, values, strict=True))), 0))
        return " ; ".join(copies).replace("\n", " ") + " ; " + blank(row)

    def range_at(self, index: str, start: int) -> list[str]:
        """That of the next clause, which may close several equations, or else that of the last."""
        clauses = self.ranges[index]
        return clauses[min(bisect_left(clauses, start, key=lambda clause: clause[0]), len(clauses) - 1)][1]

    def listed(self, text: str) -> list[str]:
        items = re.findall(_ITEM, text)
        dots = [k for k, item in enumerate(items) if item.startswith(".")]
        if not dots:
            return items
        before = [self.whole(item) for item in items[: dots[0]]]
        if not before or dots != [len(items) - 2] or before != [before[0] + k for k in range(len(before))]:
            self.fail(f"the range {quoted(text)} cannot be read; write it as 1, ..., 4")
        return self.between(before[0], self.whole(items[-1]))

    def between(self, low: int, high: int) -> list[str]:
        if high - low >= size_limits.STATES:
            self.fail(f"this index has too many values: the limit is {size_limits.STATES}")
        return [str(k) for k in range(low, high + 1)]

    def whole(self, text: str) -> int:
        found = re.fullmatch(r"(\d{1,9}|[A-Za-z])([-+]\d{1,9})?", re.sub(r"\s", "", text))
        if not found or not (found[1].isdigit() or found[1] in self.sizes):
            name = found[1] if found else "n"
            self.fail(f"the limit {quoted(text)} is not a whole number; add a line such as `{name} = 3`")
        return int(self.sizes.get(found[1], found[1])) + int(found[2] or 0)

    def spend(self, text: str) -> None:
        self.work += len(text) + 10
        if self.work > 4 * size_limits.FILE_BYTES:
            self.fail(f"written out, this is too large: the limit is {size_limits.TOKENS:,} names and signs")

    def summed(self, text: str, depth: int) -> str:
        if depth > size_limits.NESTING:
            self.fail(f"sums are nested too deeply: the limit is {size_limits.NESTING} levels")
        done, at = [], 0
        while sign := re.compile("[∑∏]").search(text, at):
            joiner, empty, word = _SIGNS[sign[0]]
            limits, start = _limits(text, sign.end())
            end = _term_end(text, start)
            index, values = self.sum_range(limits, word)
            terms = []
            for value in values:
                self.spend(text[start:end])
                terms.append(f"{{{self.summed(_with_values(text[start:end], {index: value}), depth + 1)}}}")
            total = f" {joiner} ".join(terms).replace("\n", " ") or empty
            done += [text[at : sign.start()], f" {{{total}}} ", blank(text[sign.start() : end])]
            at = end
        return "".join(done) + text[at:]

    def sum_range(self, limits: dict[str, str], word: str) -> tuple[str, list[str]]:
        below = re.sub(r"\s", "", limits.get("_", ""))
        left_out = re.search(r"(?:,[a-z])?≠(\w+)$", below)
        below = below[: left_out.start()] if left_out else below
        index, values = below[:1], None
        known = [found for _, found in self.ranges.get(index, [])]
        known = known or [found for clauses in self.ranges.values() for _, found in clauses]
        if re.fullmatch("[a-z]=[^,]+", below) and "^" in limits:
            values = self.between(self.whole(below[2:]), self.whole(limits["^"]))
        elif listed := re.fullmatch(rf"[a-z][=∈]\[?({_LIST})\]?", below):
            values = self.listed(listed[1])
        elif re.fullmatch("[a-z]", below) and "^" not in limits and len(set(map(tuple, known))) == 1:
            values = known[0]
        if values is None:
            self.fail(
                f"the {word} has no finite limits, as in j = 1 to 3; give them, or write it out term by term"
            )
        return index, [value for value in values if not left_out or value != left_out[1]]


def _statements(text: str) -> Iterator[tuple[int, int]]:
    """Where each equation starts and ends, with the lines that continue it."""
    start, left = 0, None
    for piece in re.finditer(r"[^;\n]+", text):
        bare = _SCRIPT.sub("", piece[0]).strip()
        if "=" in bare:
            cut = left if bare[0] == "=" and left is not None else piece.start()
            yield start, cut
            start, left = cut, None
        elif bare:
            left = piece.start()
    yield start, len(text)


def _left(row: str) -> str:
    return re.split("[=∑∏]", row)[0] if "=" in row else ""


def _indices(left: str) -> list[str]:
    scripts = (found[2] or found[3] or "" for found in _SCRIPT.finditer(left))
    return list(dict.fromkeys(c for script in scripts if not _is_word(script) for c in script if c.islower()))


def _is_word(script: str) -> bool:
    return script in _WORDS or bool(re.search("[a-z]{3}", script))


def _limits(text: str, at: int) -> tuple[dict[str, str], int]:
    limits = {}
    while (mark := re.compile(r"\s*([_^])").match(text, at)) and (limit := argument_at(text, mark.end())):
        limits[mark[1]], at = limit
    return limits, at


def _term_end(text: str, start: int) -> int:
    """A sum reaches to the end of the product after it."""
    depth, begun = 0, False
    for at in range(start, len(text)):
        c = text[at]
        depth += (c in "([{") - (c in ")]}")
        stop = c in ",;=<>" or c == "." and not text[at + 1 : at + 2].isdigit()
        if depth < 0 or not depth and (stop or c in "+-" and begun and text[at - 1] not in "^*"):
            return at
        begun = begun or not c.isspace()
    return len(text)


def _with_values(text: str, values: dict[str, str]) -> str:
    def replaced(piece: re.Match[str]) -> str:
        if piece["letter"] in values:
            return f" {{{values[piece['letter']]}}} "
        script = piece[2] or piece[3] or ""
        if _is_word(script) or not values.keys() & set(script):
            return piece[0]
        return f"{piece[1]}{{{_script_with_values(script, values, piece[1] == '_')}}}"

    return _PIECE.sub(replaced, text)


def _script_with_values(script: str, values: dict[str, str], below: bool) -> str:
    def replaced(found: re.Match[str]) -> str:
        value = values.get(found[1], "")
        if not value.isdigit():
            return value + found[0][1:] if value else found[0]
        number = str(int(value) + int((found[2] or "0").replace(" ", "")))
        # Without the mark, beta_{1,12} and beta_{11,2} would be one name.
        return f"_{number}_" if below and len(number) > 1 else number

    if not below and not re.fullmatch(r"\(?[a-z](?: *[-+] *\d+)?\)?", script.strip()):
        return _with_values(script, values)  # An exponent.
    written = re.sub(r"([a-z])( *[-+] *\d{1,9})?", replaced, script)
    return re.sub(r"[, ]*_[_, ]*", "_", written).strip("_")
