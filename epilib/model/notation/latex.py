"""LaTeX copied from a manuscript becomes plain notation, each line staying on its line."""

from __future__ import annotations

import re
from typing import NoReturn

from epilib.model.notation.functions import FUNCTIONS
from epilib.model.notation.glyphs import DOT
from epilib.model.source import size_limits
from epilib.model.source.document import fail, quoted
from epilib.model.source.names import GREEK

#: Around a word set upright, which is one name however it might be split.
OPEN_WORD, CLOSE_WORD = "\ue002", "\ue003"

_DISPLAYS = (
    "(?:equation|align|alignat|flalign|eqnarray|gather|multline|displaymath|math|dmath|IEEEeqnarray|empheq"
    "|numcases)"
)
_INNER = "(?:aligned|alignedat|gathered|split|array|cases|dcases|rcases|matrix|subequations)"
_DELIMITER = re.compile(rf"\\\\|\\\$|\$\$?|\\[\[\]()]|\\(?:begin|end)\s*\{{(?:{_DISPLAYS}|{_INNER})\*?\}}")
_MACRO = re.compile(
    r"\\(?:(?:(?:re)?newcommand|providecommand|DeclareMathOperator)\*?\s*\{?\s*(\\[A-Za-z]+)\s*\}?\s*(?:\[(\d)\])?"
    r"|def\s*(\\[A-Za-z]+)((?:#\d)*))\s*(?=\{)"
)
_PIECE = re.compile(r"\\[A-Za-z]+|\\\\\*?(?:\[[-\d. ]+[a-z]{2}\])?|\\.|.", re.DOTALL)

_MEANINGS = {
    "*": "cdot times ast cdotp star bullet",
    "/": "div slash",
    "<=": "le leq leqslant",
    ">=": "ge geq geqslant",
    "<": "lt",
    ">": "gt",
    "=": "equiv coloneqq triangleq",
    "'": "prime",
    " and ": "land",
    " d": "partial d dd diff ud rmd",
    " e": "e rme",
    "l": "ell",
    "R": "Re",
    "|": "vert lvert rvert",
    "[": "{ lbrace lbrack",
    "]": "} rbrace rbrack",
    "_": "_",
    "%": "%",
    "...": "dots ldots cdots vdots",
    "\t": "quad qquad hfill",
    " ; ": "cr newline [ ] ( ) item",
    " ": ", ; : > enspace thinspace displaystyle textstyle scriptstyle nonumber notag noindent centering "
    "small footnotesize allowdisplaybreaks rm it bf cal limits smallskip medskip bigskip",
    "": "! / big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr",
}
_COMMANDS = {command: plain for plain, commands in _MEANINGS.items() for command in commands.split()}
_COMMANDS |= {name: f" {name}" for name in FUNCTIONS}
_COMMANDS |= {prefix + name: c for c, name in GREEK.items() for prefix in ("", "up", "var" * name.istitle())}
_UPRIGHT = re.compile("text(?:rm|it|normal|up|bf)?|mbox|operatorname|mathrm|mathit")
_FONTS = re.compile("math(?:bf|cal|scr|frak|sf|bb|op)|smash|boldsymbol|bm|boxed|ensuremath|underbrace")
_IGNORED = re.compile("label|tag|[hv]space|[hv]?phantom|color|textcolor|intertext")
_ACCENTS = {"hat": "hat", "bar": "bar", "overline": "bar", "tilde": "tilde"}
_REFUSALS = {
    "sum": "write the sum out term by term",
    "prod": "write the product out factor by factor",
    "int": "only ordinary differential equations are read",
    "nabla": "only ordinary differential equations are read",
    "ddot": "write a second derivative as two equations of first order",
}


def is_latex(text: str) -> bool:
    return bool(re.search(r"\\[A-Za-z\[(\\]|\$|\d\{,\}", text))


def from_latex(text: str, line: int, notes: list[str]) -> str:
    """The mathematics of the text, with `;` where a row ends. `line` is the number of its first line."""
    text = re.sub(r"(?<!\\)((?:\\\\)*)%.*", r"\1", text)
    macros = {}
    while found := _MACRO.search(text):
        reader = _Reader(text, line, {}, found.end())
        macros[found[1] or found[3]] = int(found[2] or len(found[4] or "") // 2), reader.argument()
        text = text[: found.start()] + _blank(text[found.start() : reader.at]) + text[reader.at :]
        if len(macros) > 500:
            fail(line, "there are too many LaTeX macros; copy only the equations")
    preamble, start, body = text.partition(r"\begin{document}")
    if start:
        text = _blank(preamble) + body.partition(r"\end{document}")[0]
    text = _Reader(_over_as_frac(_mathematics(text, notes)), line, macros).converted(0)
    # Equation editors write {{\beta}_{1}}.
    return re.sub(r"(?<![_^])\{\s*([^\W\d_]) *\} *(?=_)", r"\1", text)


def _blank(text: str) -> str:
    return "\n" * text.count("\n")


def _over_as_frac(text: str) -> str:
    """Plain TeX writes a fraction as {a \\over b}."""
    pieces = re.split(r"(\\over(?![A-Za-z])|\\.|[{}])", text)
    opened: list[int] = []
    for k, piece in enumerate(pieces):
        if piece == "{":
            opened.append(k)
        elif opened and piece == r"\over":
            pieces[opened[-1]], pieces[k] = r"{\frac{", "}{"
        elif opened and piece == "}" and pieces[opened.pop()] != "{":
            pieces[k] = "}}"
    return "".join(pieces)


def _mathematics(text: str, notes: list[str]) -> str:
    """The text without the prose around its formulas."""
    kept: list[str] = []
    opened: list[str] = []
    end, after_prose = 0, False
    marks = [mark for mark in _DELIMITER.finditer(text) if mark[0] not in ("\\\\", "\\$")]
    for mark in marks:
        between, end = text[end : mark.start()], mark.end()
        closes = mark[0].startswith((r"\end", r"\]", r"\)")) or mark[0][0] == "$" and opened[-1:] == [mark[0]]
        if closes and not opened:
            return text.replace("$", ";")  # The copy began inside a formula.
        if not opened or opened == [r"\begin{subequations}"]:
            kept.append(_equations_in(between, notes))
            after_prose = bool(re.search("[A-Za-z]{2}", between) or after_prose and between.strip())
        elif opened in (["$"], [r"\("]) and closes and after_prose and not re.search(r"=|\\equiv", between):
            kept.append(_blank(between))  # A sentence mentions a term.
        else:
            kept.append(between)
        kept.append(";" if mark[0][0] == "$" else mark[0])
        opened = opened[:-1] if closes else [*opened, mark[0]]
    return "".join(kept) + (text[end:] if opened or not marks else _equations_in(text[end:], notes))


def _equations_in(prose: str, notes: list[str]) -> str:
    lines = prose.split("\n")
    kept = [line if re.search(r"=|\\equiv|^\s*[-+]\s*\S|^\s*\{\w+\}\s*$", line) else "" for line in lines]
    if any(re.search(r"(?<![\\\w{])[A-Za-z]{4}", a) for a, b in zip(lines, kept, strict=True) if not b):
        notes.append("The prose between the formulas was left out.")
    return "\n".join(kept)


class _Reader:
    def __init__(self, text: str, line: int, macros: dict[str, tuple[int, str]], at: int = 0) -> None:
        self.text, self.line, self.macros, self.at = text, line, macros, at
        self.counted = 0
        #: Shared with inner readers, to stop macros that multiply.
        self.work = [0]

    def fail(self, cause: str) -> NoReturn:
        fail(self.current_line(), cause)

    def current_line(self) -> int:
        if self.line:
            self.line += self.text.count("\n", self.counted, self.at)
            self.counted = self.at
        return self.line

    def piece(self) -> str:
        found = _PIECE.match(self.text, self.at)
        self.at = found.end() if found else self.at
        return found[0] if found else ""

    def take(self, pattern: str) -> str:
        found = re.compile(pattern).match(self.text, self.at)
        self.at = found.end() if found else self.at
        return found[0] if found else ""

    def argument(self) -> str:
        self.take(r"\s*")
        start, first = self.at, self.piece()
        if first in ("", "}"):
            self.fail("a LaTeX command lacks an argument")
        if first != "{":
            return first
        depth = 1
        for brace in re.compile(r"\\.|[{}]").finditer(self.text, self.at):
            depth += {"{": 1, "}": -1}.get(brace[0], 0)
            if not depth:
                self.at = brace.end()
                return self.text[start + 1 : brace.start()]
        self.fail("the bracket { is never closed; add the missing brace")

    def inner(self, text: str, depth: int) -> str:
        self.work[0] += len(text) + 60
        if depth >= size_limits.NESTING or self.work[0] > 4 * size_limits.FILE_BYTES:
            self.fail(
                f"the LaTeX is too large or nested too deeply: the limit is {size_limits.NESTING} levels"
            )
        reader = _Reader(text.replace("\n", " "), self.current_line(), self.macros)
        reader.work = self.work
        return reader.converted(depth + 1)

    def converted(self, depth: int) -> str:
        done = []
        while True:
            done.append(self.take(r"[^\\]*").replace("&", "\t").replace("~", " ").replace("{,}", ","))
            start, command = self.at, self.piece()
            if not command:
                return "".join(done)
            done.append(self.command(command[1:], depth) + _blank(self.text[start : self.at]))

    def command(self, name: str, depth: int) -> str:
        def argument() -> str:
            return self.inner(self.argument(), depth)

        if f"\\{name}" in self.macros:
            count, body = self.macros[f"\\{name}"]
            given = {f"#{k + 1}": self.argument() for k in range(count)}
            if body.count("#") * max(map(len, given.values()), default=0) > size_limits.FILE_BYTES:
                self.fail(f"the macro \\{name} is too large when written out")
            return self.inner(re.sub(r"#\d", lambda mark: given.get(mark[0], ""), body), depth)
        if name.startswith("\\"):
            return " ; "
        if name in ("frac", "dfrac", "tfrac", "cfrac", "nicefrac", "sfrac"):
            return f"{{{{{argument()}}}/{{{argument()}}}}}"
        if name in ("dv", "odv", "pdv", "od", "deriv"):
            return f"{{d{argument()}}}/{{d{argument()}}}"
        if name == "sqrt":
            root = self.take(r"\[\d+\]")[1:-1]
            return f"{{({argument()})^{{1/{root}}}}}" if root else f" sqrt({argument()})"
        if name in ("left", "right"):
            # \left\{ ... \right. is the brace beside a system, and has no partner.
            return "" if self.take(r"\s*(?:\.|\\(?:\{|lbrace)(?=\s*\\begin))") else " " * (name == "right")
        if name in ("begin", "end"):
            return self.environment(name)
        if _IGNORED.fullmatch(name):
            self.take(r"\*")
            self.argument()
            return " "
        if _UPRIGHT.fullmatch(name):
            return self.upright(argument())
        if _FONTS.fullmatch(name):
            inside = argument()
            if name == "underbrace" and self.take(r"\s*_"):
                self.argument()
            return inside.strip() if name != "underbrace" else inside
        if name == "dot":
            return f" {DOT}{argument().strip()}"
        if accent := _ACCENTS.get(name.removeprefix("wide")):
            return f" {argument().strip()}_{{{accent}}}"
        if name in _COMMANDS or not name.strip():
            return _COMMANDS.get(name, " ")
        command = quoted("\\" + name)
        self.fail(
            f"the LaTeX command {command} cannot be read; {_REFUSALS.get(name, 'write it out or remove it')}"
        )

    def environment(self, side: str) -> str:
        name = self.argument().rstrip("*")
        if not re.fullmatch(f"{_DISPLAYS}|{_INNER}", name):
            self.fail(f"the LaTeX environment {quoted(name)} cannot be read; write one equation a state")
        if side == "begin" and name in (
            "array",
            "alignat",
            "alignedat",
            "IEEEeqnarray",
            "empheq",
            "numcases",
        ):
            self.take(r"\[[^\]]*\]")
            self.argument()
        return " ; "

    def upright(self, words: str) -> str:
        word = words.strip()
        if re.fullmatch(r"\([A-Za-z][a-z]{3}[\w ,-]*\)", word):
            return " "  # A remark beside the equation.
        subscript = re.search(r"_[\s{]*\\[a-z]+\s*\{[^{}]*\}$", self.text[max(self.at - 80, 0) : self.at])
        if subscript:
            return word if "{" in subscript[0].partition("\\")[0] else f"{{{word}}}"
        if word in FUNCTIONS or re.fullmatch("[A-Za-z][a-z]{2,}", word):
            return f" {OPEN_WORD}{word}{CLOSE_WORD}"
        return words
