"""A manuscript's files become one text, without what its readers never see."""

from __future__ import annotations

import re
from bisect import bisect_right
from dataclasses import dataclass, field
from pathlib import Path

from epilib.model.notation.macros import argument_at, blank, with_macros_written_out, without_comments
from epilib.model.readers.transcript import MARKDOWN, Source
from epilib.model.source import size_limits
from epilib.model.source.document import fail, printable, quoted
from epilib.model.source.encoding import decode, tidy

MOST_FILES = 200

_INPUT = re.compile(
    r"\\(?P<command>input|include|subfile|usepackage|(?:sub)?import\s*\{(?P<folder>[^{}\n]{0,200})\})"
    r"(?:\[[^\]\n]{0,200}\])?(?:\s*\{(?P<name>[^{}\n]{1,200})\}| (?P<bare>[\w./-]{1,200}))"
)
_UNSEEN = re.compile(
    r"\\begin\{(?P<kind>comment|[vV]erbatim\*?|lstlisting|minted|tikzpicture|thebibliography|Sinput|Soutput)\}"
    r"|\\iffalse(?![a-z])|(?m:^<<.*>>=)|\\(?:sout|deleted|todo|DIFdel)(?=\{)"
)
_FENCE = re.compile(r"[ \t>]*(?P<fence>```+|~~~+)[ {.=]*(?P<language>\w*)[^`]*")
_TYPED_RATE = re.compile(r"\s*(?:d\w+ ?/ ?dt|\w+') *=")


@dataclass
class Manuscript:
    text: str = ""
    markdown: bool = False
    notes: list[str] = field(default_factory=list)
    #: Where each stretch of lines starts in the text, with its file and its first line there.
    stretches: list[tuple[int, str, int]] = field(default_factory=lambda: [(1, "", 1)])

    def place(self, line: int) -> str:
        """A line of the text as its author finds it."""
        k = bisect_right(self.stretches, line, key=lambda stretch: stretch[0]) - 1
        start, file, first = self.stretches[max(k, 0)]
        own = f"line {line - start + first}"
        return f"{own} of {file}" if file else own

    def with_places(self, message: str) -> str:
        return re.sub(r"\bline (\d+)", lambda found: self.place(int(found[1])), message)


def gathered(source: Source, manuscript: Manuscript) -> Manuscript:
    """Fills the manuscript, which can then name the place of a refusal too."""
    manuscript.markdown = source.suffix in MARKDOWN
    text = _markdown(source.fenced) if manuscript.markdown else _Inputs(manuscript, source).gathered()
    text = with_macros_written_out(text, 1, whole=True)
    preamble, start, body = text.partition(r"\begin{document}")
    manuscript.text = blank(preamble) + body.rsplit(r"\end{document}", 1)[0] if start else text
    return manuscript


def _latex(text: str) -> str:
    """Without comments, listings, drawings and what is struck out."""
    # A line that holds only a comment does not end a paragraph.
    text = without_comments(re.sub(r"(?m)^[ \t]*%.*", "~", text))
    kept, at = [], 0
    while found := _UNSEEN.search(text, at):
        if text[found.end() : found.end() + 1] == "{" and found[0][1:].isalpha():
            end = (argument_at(text, found.end()) or ("", len(text)))[1]
        else:
            closer = r"\\(?:fi|else)(?![a-z])" if found[0] == r"\iffalse" else r"(?m)^@"
            closer = re.escape(rf"\end{{{found['kind']}}}") if found["kind"] else closer
            closed = re.compile(closer).search(text, found.end())
            end = closed.end() if closed else len(text)
        kept += [text[at : found.start()], blank(text[found.start() : end])]
        at = end
    return "".join(kept) + text[at:]


class _Inputs:
    """Follows \\input, and the author's own style files, within the manuscript's folder."""

    def __init__(self, manuscript: Manuscript, source: Source) -> None:
        self.manuscript, self.source = manuscript, source
        self.folder = source.path.parent.resolve() if source.path else None
        self.pieces: list[str] = []
        self.line, self.size, self.files = 1, len(source.text), 0

    def gathered(self) -> str:
        self.add(_latex(self.source.text), "", (self.source.path.resolve(),) if self.source.path else ())
        return "".join(self.pieces)

    def add(self, text: str, name: str, within: tuple[Path, ...]) -> None:
        at, line = 0, 1
        for found in _INPUT.finditer(text):
            self.append(text[at : found.start()])
            line += text.count("\n", at, found.start())
            at = found.start()
            for path in self.paths(found, within):
                inner = printable(path.relative_to(self.folder or "").as_posix())
                content = self.read(path, inner)
                self.append("\n")
                self.manuscript.stretches.append((self.line, inner, 1))
                self.add(content, inner, (*within, path))
                self.append("\n")
                self.manuscript.stretches.append((self.line, name, line))
            self.append(blank(found[0]))
            line += found[0].count("\n")
            at = found.end()
        self.append(text[at:])

    def append(self, text: str) -> None:
        self.pieces.append(text)
        self.line += text.count("\n")

    def paths(self, found: re.Match[str], within: tuple[Path, ...]) -> list[Path]:
        name = (found["name"] or found["bare"]).strip().strip('"')
        if found["command"] == "usepackage":
            styles = [self.inside(f"{style.strip()}.sty") for style in name.split(",")]
            return [path for path in styles if path and path not in within]
        name = str(Path(found["folder"] or "", name))
        path = self.inside(f"{name}.tex") or self.inside(name)
        if path is None or path in within:
            cause = "it includes itself" if path else "it is not a file within the manuscript's folder"
            self.manuscript.notes.append(f"On line {self.line}, {quoted(name)} was not read: {cause}.")
            return []
        return [path]

    def inside(self, name: str) -> Path | None:
        """The file, unless its name or a link leads out of the folder."""
        if self.folder is None:
            return None
        try:
            path = (self.folder / name).resolve()
            return path if path.is_relative_to(self.folder) and path.is_file() else None
        except (OSError, ValueError, RuntimeError):
            return None

    def read(self, path: Path, name: str) -> str:
        try:
            with path.open("rb") as file:
                data = file.read(size_limits.FILE_BYTES + 1)
        except OSError as error:
            fail(self.line, f"{name} cannot be read: {error.strerror}")
        self.size, self.files = self.size + len(data), self.files + 1
        if self.size > size_limits.FILE_BYTES or self.files > MOST_FILES:
            limit = f"{size_limits.FILE_BYTES:,} bytes in {MOST_FILES} files"
            fail(self.line, f"with {name}, the manuscript is too large: the limit is {limit}")
        text = _latex(tidy(decode(data, self.manuscript.notes)))
        # A chapter or a figure may be a document of its own.
        return re.sub(r"\\(?:begin|end)\{document\}", "", text).removesuffix("\n")


def _markdown(text: str) -> str:
    """Without code and comments, and with fenced mathematics between dollar signs."""
    text = re.sub(r"(?s)<!--.*?(?:-->|\Z)", lambda comment: blank(comment[0]), text)
    done: list[str] = []
    block: list[str] = []
    opening = None
    for line in text.split("\n"):
        fence = _FENCE.fullmatch(line)
        if opening is None and fence:
            opening, block = fence, []
        elif opening is None:
            done.append(re.sub(r"^(?: {0,3}> ?)+", "", line))
        elif fence and fence["fence"].startswith(opening["fence"]) and not fence["language"]:
            done += _fenced(opening["language"].lower(), block)
            opening = None
        else:
            block.append(line)
    text = re.sub(r"\$`|`\$", "$", "\n".join(done))
    text = re.sub(r"\(\\?#eq[:-][\w:.-]*\)", "", text)
    text = re.sub(r"`[^`\n]{0,200}`", lambda code: code[0].replace("$", " "), text)
    # Some sites want what Markdown would take for its own to be escaped.
    if re.search(r"\\\\\(.{1,200}?\\\\\)|(?m:^\\\\\[)", text):
        text = re.sub(r"\\\\([][()])(?![\d.]+[a-z]{2}\])", r"\\\1", text)
    text = re.sub(r"\\{3,}(?=\s)", r"\\\\", re.sub(r"(?<!\\)\\([_*])", r"\1", text))
    return text.replace("&amp;", "&").replace("&lt;", "<").replace("&gt;", ">")


def _fenced(language: str, lines: list[str]) -> list[str]:
    if language in ("latex", "tex") and any(re.search(r"\\begin|\$|\\\[", line) for line in lines):
        return ["", *lines, ""]
    if language in ("math", "latex", "tex"):
        return ["$$", *(re.sub(r"^\s*:\w+:.*|\$\$", "", line) or "~" for line in lines), "$$"]
    if language in ("", "text", "txt") and any(map(_TYPED_RATE.match, lines)):
        return ["$$", *(rf"{line.partition('#')[0]} \\" for line in lines), "$$"]
    return [""] * (len(lines) + 2)
