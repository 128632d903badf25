"""The script, and the files beside it that it names, with their lines numbered in one run."""

from __future__ import annotations

from collections.abc import Callable

from epilib.model.readers.scripts.tree import Node, Unparsed
from epilib.model.readers.transcript import Source
from epilib.model.source import size_limits
from epilib.model.source.document import printable, quoted
from epilib.model.source.encoding import decode, tidy

Parse = Callable[[str, int, list[str]], Node]


class Listing:
    def __init__(self, source: Source, parse: Parse) -> None:
        self.source, self.parse = source, parse
        self.notes: list[str] = []
        self.lines = source.text.split("\n")
        self.room = size_limits.FILE_BYTES - len(source.text)
        self.trees: dict[str, Node | None] = {}
        #: The first line of each other file, and its name.
        self.others: dict[int, str] = {}
        self.main = parse(source.text, 1, self.notes)

    def beside(self, name: str) -> Node | None:
        """The tree of a file in the script's own folder, if there is one that can be read."""
        if name not in self.trees:
            self.trees[name] = self._read(name)
        return self.trees[name]

    def _read(self, name: str) -> Node | None:
        if self.source.path is None:
            return None
        try:
            folder = self.source.path.parent.resolve()
            path = (folder / name).resolve()
            if not path.is_relative_to(folder) or not path.is_file() or path.samefile(self.source.path):
                return None
            if path.stat().st_size > self.room:
                return None
            text = tidy(decode(path.read_bytes(), []))
        except (OSError, ValueError, RuntimeError):
            return None
        first = len(self.lines) + 1
        self.room -= len(text)
        self.lines += text.split("\n")
        self.others[first] = printable(name)
        try:
            tree = self.parse(text, first, self.notes)
        except Unparsed as error:
            self.notes.append(f"{self.place(error.line).capitalize()} cannot be parsed: {error.cause}.")
            return None
        self.notes.append(f"{printable(name)} was read too.")
        return tree

    def own_line(self, line: int) -> int:
        """The line, or 0 if it is in another file."""
        return line if line < min(self.others, default=line + 1) else 0

    def place(self, line: int) -> str:
        first = max((start for start in self.others if start <= line), default=0)
        return f"line {line - first + 1} of {self.others[first]}" if first else f"line {line}"

    def fault(self, line: int, cause: str) -> tuple[int, str]:
        """The line and the words of a refusal."""
        words = f"{cause}, in {quoted(self.lines[line - 1])}" if 0 < line <= len(self.lines) else cause
        return (line, words) if self.own_line(line) == line else (0, f"{self.place(line)}: {words}")
