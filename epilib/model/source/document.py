"""YAML as plain dicts, lists and text that remembers where it stood."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import yaml

from epilib.errors import ModelError
from epilib.model.source import size_limits
from epilib.model.source.names import GREEK_NAME

# Each of these starts with one of YAML's escapes, so "\nu" would be a line end and a u.
_ESCAPED_LATEX = re.compile(rf"(?<!\\)\\(?:{GREEK_NAME}|frac|begin|text|times|right)(?![a-z])")


class Text(str):
    """A piece of the user's file, with the number of its first line (0 when it has none)."""

    line: int

    def __new__(cls, text: str, line: int = 0) -> Text:
        self = super().__new__(cls, text)
        self.line = line
        return self


def fail(place: object, cause: str) -> NoReturn:
    """Refuse the input. `place` is a line number, anything with a `line`, or a collection of such."""
    while isinstance(place, list | dict) and place:
        place = next(iter(place))
    line = place if isinstance(place, int) else getattr(place, "line", 0)
    raise ModelError(f"line {line}: {cause}" if line else cause) from None


@contextmanager
def at(place: object, subject: str = "") -> Iterator[None]:
    """Give a place to a formula that turns out to be past a limit, or to have no value."""
    try:
        yield
    except size_limits.Unfit as error:
        fail(place, f"{subject}: {error}" if subject else str(error))


@contextmanager
def within(subject: str) -> Iterator[None]:
    """Say in any refusal, after its line, what was being read."""
    try:
        yield
    except ModelError as error:
        raise ModelError(
            re.sub(r"^(?:line \d+: )?", lambda line: f"{line[0]}{subject}, ", str(error))
        ) from None


def quoted(text: object) -> str:
    """The user's text, fit for a one-line message."""
    line = printable(" ".join(str(text).split()))
    return f"`{line if len(line) <= 70 else line[:67] + '...'}`"


def printable(text: str) -> str:
    """The text without the control characters that a terminal would obey."""
    return re.sub("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]", " ", text)


def read_document(text: str) -> Any:
    """The one YAML document in the text. Every scalar is a `Text`, so `no` and `0,5` stay as typed."""
    # YAML indents with plain spaces only, and word processors and editors put in others.
    source = re.sub(r"[^\S\n\t]", " ", text)
    step = min(map(len, re.findall(r"(?m)^ +(?=[^\s#])", source)), default=2)
    source = re.sub(r"(?m)^[ \t]+", lambda indent: indent[0].expandtabs(min(step, 8)), source)
    try:
        return _Builder(source).document()
    except yaml.MarkedYAMLError as error:
        marks = [mark for mark in (error.problem_mark, error.context_mark) if mark]
        lines = source.split("\n")
        unclosed = "flow" in (error.context or "") or "quoted" in (error.context or "")
        line = min(marks[-1 if unclosed else 0].line, len(lines) - 1)
        fail(line + 1, f"this is not valid YAML ({error.problem}): {quoted(lines[line])}. {_mend(error)}")
    except (yaml.YAMLError, UnicodeError):
        found = re.search("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", source)
        fail(source.count("\n", 0, found.start()) + 1 if found else 0, "delete the control character here")


def _mend(error: yaml.MarkedYAMLError) -> str:
    if "quoted" in (error.context or ""):
        return "Close the quotation marks, and put LaTeX in single ones or under `|`."
    if "flow" in (error.context or ""):
        return "Close each bracket, put commas between entries, and quote a formula that holds [ ] or { }."
    return (
        "Write `key: value`, indent the lines under a key alike, and open the equations with `equations: |`."
    )


class _Builder:
    """Builds from the parser's events, which never recurse and never construct an object."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.events = yaml.parse(source, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.entries = 0

    def document(self) -> Any:
        found = None
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                node = self.node(event, 0)
                if found and node:
                    fail(
                        _line(event),
                        "a second YAML document starts here; a file holds one model",
                    )
                found = found or node
        return found

    def node(self, event: Any, depth: int) -> Any:
        line, before = _line(event), self.entries
        if depth > size_limits.NESTING:
            fail(line, f"the YAML is nested too deeply: the limit is {size_limits.NESTING} levels")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                fail(line, f"the alias {quoted(f'*{event.anchor}')} has no anchor before it")
            value, size = self.anchors[event.anchor]
        elif event.tag and not re.fullmatch("tag:yaml.org,2002:(str|int|float|map|seq)", event.tag):
            fail(line, f"the YAML tag {quoted(event.tag)} has no meaning in a model file")
        elif isinstance(event, yaml.ScalarEvent):
            value, size = self.scalar(event), 1 + len(event.value) // 100
        elif isinstance(event, yaml.SequenceStartEvent):
            value, size = self.sequence(event, depth), 1
        else:
            value, size = self.mapping(event, depth), 1
        self.entries += size
        if self.entries > size_limits.ENTRIES:
            fail(
                line,
                f"with aliases written out, the file is past the limit of {size_limits.ENTRIES:,} entries",
            )
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self.anchors[event.anchor] = value, self.entries - before
        return value

    def scalar(self, event: Any) -> Text:
        start, end = event.start_mark, event.end_mark
        if event.style == '"' and _ESCAPED_LATEX.search(self.source, start.index, end.index):
            fail(
                start.line + 1, "YAML changes a backslash in double quotation marks; put LaTeX in single ones"
            )
        if event.style == "|":
            return Text(event.value, start.line + 2)
        if end.line > start.line and event.value.count("=") > 1:
            # YAML folds these lines into one, which would run the equations together.
            written = self.source[start.index : end.index]
            if event.style == ">":
                return Text(written.partition("\n")[2], start.line + 2)
            if not event.style or "\\" not in written or event.style == "'":
                return Text(written[1:-1].replace("''", "'") if event.style else written, start.line + 1)
        return Text(event.value, start.line + 1 + (event.style == ">"))

    def children(self, depth: int) -> Iterator[tuple[Any, Any]]:
        for event in self.events:
            if isinstance(event, yaml.CollectionEndEvent):
                return
            yield event, self.node(event, depth + 1)

    def sequence(self, start: Any, depth: int) -> list[Any]:
        items: list[Any] = []
        last = None
        for event, item in self.children(depth):
            # [0,5] is two numbers, but [p < 0,5] is one condition.
            cut = start.flow_style and items and _cut_at_comma(last, items[-1], event)
            if cut and (re.search("[<>=]", items[-1]) or _is_open(items[-1])):
                items[-1] = Text(f"{items[-1]},{self.gap(last, event)}{item}", items[-1].line)
            else:
                items.append(item)
            last = event
        return items

    def mapping(self, start: Any, depth: int) -> dict[Text, Any]:
        found: dict[Text, Any] = {}
        merged: list[Any] = []
        children, last, name = self.children(depth), None, Text("")
        for (event, key), (value_event, value) in zip(children, children, strict=True):
            if not isinstance(key, Text):
                fail(_line(event), "a key must be a name, not a list or a mapping")
            if start.flow_style and value == "" and name in found and _cut_at_comma(last, found[name], event):
                found[name] = Text(f"{found[name]},{self.gap(last, event)}{key}", found[name].line)
                last = event
                continue
            if start.flow_style and value == "" and (tight := re.fullmatch(r"([^:=]+)[:=](.+)", key)):
                key, value, value_event = Text(tight[1].strip(), key.line), Text(tight[2], key.line), event
            if key in found:
                first = next(other.line for other in found if other == key)
                fail(key, f"{quoted(key)} is given twice, here and on line {first}; remove the duplicate")
            if key == "<<":
                merged += value if isinstance(value, list) else [value]
            else:
                found[key] = value
            last, name = value_event, key
        for other in merged:
            if not isinstance(other, dict):
                fail(_line(start), "`<<` merges mappings only")
            found |= {key: value for key, value in other.items() if key not in found}
        return found

    @staticmethod
    def gap(before: Any, after: Any) -> str:
        return " " if after.start_mark.index > before.end_mark.index + 1 else ""


def _line(event: Any) -> int:
    return event.start_mark.line + 1


def _cut_at_comma(before: Any, text: Any, after: Any) -> bool:
    """Whether YAML ended an entry at a comma that belongs to it, as in {beta: 0,5} and {r0: Max(a, b)}."""
    if not all(isinstance(event, yaml.ScalarEvent) and not event.style for event in (before, after)):
        return False
    decimal = text[-1:].isdigit() and after.value[:1].isdigit() and not _Builder.gap(before, after)
    return decimal or _is_open(text)


def _is_open(text: str) -> bool:
    return len(text) < 2000 and text.count("(") > text.count(")")
