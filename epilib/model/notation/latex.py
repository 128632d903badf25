"""LaTeX copied from a manuscript becomes plain notation, each line staying on its line."""

from __future__ import annotations

import re
from typing import NoReturn

from epilib.model.notation.functions import FUNCTIONS
from epilib.model.notation.glyphs import DOT
from epilib.model.notation.macros import argument_at, blank, with_macros_written_out, without_comments
from epilib.model.source import size_limits
from epilib.model.source.document import fail, quoted
from epilib.model.source.names import GREEK, GREEK_NAME
from epilib.model.source.refusals import AT_ONCE, Refusals

#: Around a word set upright, which is one name however it might be split.
OPEN_WORD, CLOSE_WORD = "\ue002", "\ue003"
#: In place of what was refused, so that the rest can still be read.
UNREAD = "\ue004"

DISPLAYS = (
    "(?:equation|align|alignat|flalign|eqnarray|gather|multline|displaymath|math|dmath|IEEEeqnarray|empheq"
    "|numcases|subnumcases)"
)
_INNER = "(?:aligned|alignedat|gathered|split|array|cases|dcases|rcases|matrix|subequations)"
_DELIMITER = re.compile(rf"\\\\|\\\$|\$\$?|\\[\[\]()]|\\(?:begin|end)\s*\{{(?:{DISPLAYS}|{_INNER})\*?\}}")
ROW_END = r"\\\\\*?(?:\s*\[(?:[-\d. ]+[a-z]{2}|[\d.]*\\[a-z]+(?:skip|amount)|\\jot)\])?"
_PIECE = re.compile(rf"\\[A-Za-z]+|{ROW_END}|\\.?", re.DOTALL)
_LENGTH = r"\s*-?[\d.]+\s*[a-z]{2}"

_MEANINGS = {
    "*": "cdot times ast cdotp star bullet",
    "/": "div slash",
    "<=": "le leq leqslant",
    ">=": "ge geq geqslant",
    "<": "lt",
    ">": "gt",
    "=": "equiv coloneqq coloneq triangleq doteq defeq",
    "'": "prime",
    " and ": "land",
    " d": "partial d dd diff ud rmd",
    " e": "e rme",
    "l": "ell",
    "R": "Re",
    "|": "vert lvert rvert",
    "[": "{ lbrace lbrack",
    "]": "} rbrace rbrack",
    "(": "lparen",
    ")": "rparen",
    "∑": "sum",
    "∏": "prod",
    "∈": "in",
    "≠": "ne neq",
    " for ": "forall",
    "_": "_",
    "%": "%",
    "...": "dots ldots cdots vdots dotsc dotsb hdots",
    "\t": "quad qquad hfill",
    " ; ": "cr newline [ ] ( ) item",
    " ": ", ; : > enspace thinspace displaystyle textstyle scriptstyle nonumber notag noindent centering "
    "small footnotesize allowdisplaybreaks rm it bf cal smallskip medskip bigskip sf "
    "scriptsize tiny normalsize large Large scriptscriptstyle medspace thickspace displaybreak qedhere",
    "": "! / big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr limits nolimits xspace protect "
    "relax strut mathstrut negthinspace allowbreak nobreak middle boldmath unskip ignorespaces "
    "IEEEyesnumber IEEEyessubnumber IEEEnonumber",
}
_COMMANDS = {command: plain for plain, commands in _MEANINGS.items() for command in commands.split()}
_COMMANDS |= {name: f" {name}" for name in FUNCTIONS}
_COMMANDS |= {prefix + name: c for c, name in GREEK.items() for prefix in ("", "up")}
_COMMANDS |= {f"var{name}": c for c, name in GREEK.items() if name.istitle()}
_UPRIGHT = re.compile(
    "text(?:rm|it|normal|up|bf|sf|sc|tt)?|emph|[mh]box|mathnormal|operatorname|mathrm|mathit"
)
_FONTS = re.compile(
    "math(?:bf|cal|scr|frak|sf|tt|bb|op|open|close|rel|bin|ord)|smash|boldsymbol|bm|pmb|boxed|ensuremath"
)
_IGNORED = re.compile("label|tag|[hvm]space|[hv]?phantom|color|textcolor|noalign|footnote")
_ACCENTS = {"hat": "hat", "bar": "bar", "overline": "bar", "tilde": "tilde", "check": "check"}
_REFUSALS = {
    "int": "only ordinary differential equations are read",
    "nabla": "only ordinary differential equations are read",
    "ddot": "write a second derivative as two equations of first order",
}


def is_latex(text: str) -> bool:
    return bool(re.search(r"\\[A-Za-z\[(\\]|\$|\d\{,\}", text))


def from_latex(text: str, line: int, notes: list[str], refusals: Refusals = AT_ONCE) -> str:
    """The mathematics of the text, with `;` where a row ends. `line` is the number of its first line."""
    text = with_macros_written_out(without_comments(text), line)
    preamble, start, body = text.partition(r"\begin{document}")
    if start:
        text = blank(preamble) + body.partition(r"\end{document}")[0]
    text = _without_unseen_braces(_over_as_frac(_mathematics(text, notes)))
    text = _Reader(text, line, refusals, notes).converted(0)
    # A superscript without braces is one letter, unless a word such as alpha was typed there.
    text = re.sub(r"\^ *([A-Za-z])(?![a-z(])", r"^{\1}", text)
    # Equation editors write {{\beta}_{1}}.
    return re.sub(r"(?<![_^])\{\s*([^\W\d_]) *\} *(?=_)", r"\1", text)


def _without_unseen_braces(text: str) -> str:
    """Braces that only colour some terms, or keep a sign from its spacing, are not printed as brackets."""
    pieces = re.split(r"(\\(?:text)?color\s*\{[^{}]*\}|\\[A-Za-z]+|\\.|[{}])", text)
    opened: list[tuple[int, bool]] = []
    previous, arguments = "", 0
    for k, piece in enumerate(pieces):
        if piece == "{":
            inside = "".join(pieces[k + 1 : k + 3]).lstrip()
            argument = arguments > 0 or previous[-1:] in ("^", "_", "/")
            styled = previous.startswith(r"\textcolor") or inside.startswith((r"\color", "+", "-"))
            opened.append((k if styled and not argument else -1, arguments > 1))
            arguments = 0
        elif piece == "}" and opened:
            start, more = opened.pop()
            arguments = int(more)
            if start >= 0:
                pieces[start] = pieces[k] = " "
        elif arguments and re.fullmatch(r"\s*\[\d+\]\s*", piece):
            continue  # The degree of a root.
        elif arguments > 1 and re.fullmatch(r"\s*(?:\w|\\[A-Za-z]+)\s*", piece):
            arguments = 1
        elif piece.strip():
            name = piece.removeprefix("\\") if piece.startswith("\\") else ""
            takes = name.isalpha() and name not in _COMMANDS or name in FUNCTIONS
            arguments = 2 if name.endswith("frac") else int(takes)
        previous = piece.strip() or previous
    return "".join(pieces)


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
            kept.append(blank(between))  # A sentence mentions a term.
        else:
            kept.append(between)
        kept.append(";" if mark[0][0] == "$" else mark[0])
        opened = opened[:-1] if closes else [*opened, mark[0]]
    return "".join(kept) + (text[end:] if opened or not marks else _equations_in(text[end:], notes))


def _equations_in(prose: str, notes: list[str]) -> str:
    lines = prose.split("\n")
    kept: list[str] = []
    for line in lines:
        last = kept[-1].rstrip(" &\\") if kept else ""
        unfinished = last.endswith(("+", "-", "=", "(", "[")) or last.count("(") > last.count(")")
        worded = re.search(r"(?<![\\\w{])[A-Za-z]{2}", line)
        continues = last and (unfinished or not worded and re.search(rf"\\(?:{GREEK_NAME}|frac|left)", line))
        formula = re.search(r"=|\\equiv|^\s*[-+]\s*\S|^\s*\{\w+\}\s*$", line)
        kept.append(line if formula or continues else "")
    if any(re.search(r"(?<![\\\w{])[A-Za-z]{4}", a) for a, b in zip(lines, kept, strict=True) if not b):
        notes.append("The prose between the formulas was left out.")
    return "\n".join(kept)


class _Reader:
    def __init__(self, text: str, line: int, refusals: Refusals, notes: list[str]) -> None:
        self.text, self.line, self.refusals, self.notes = text, line, refusals, notes
        self.at = self.counted = 0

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
        if (found := argument_at(self.text, self.at)) is None:
            if self.take(r"\s*\{"):
                line, self.at = self.current_line(), len(self.text)
                fail(line, "the bracket { is never closed; add the missing brace")
            self.fail("a LaTeX command lacks an argument")
        self.at = found[1]
        return found[0]

    def inner(self, text: str, depth: int) -> str:
        if depth >= size_limits.NESTING:
            self.fail(f"the LaTeX is nested too deeply: the limit is {size_limits.NESTING} levels")
        reader = _Reader(text.replace("\n", " "), self.current_line(), self.refusals, self.notes)
        return reader.converted(depth + 1)

    def converted(self, depth: int) -> str:
        done = []
        while True:
            done.append(self.take(r"[^\\]*").replace("&", "\t").replace("~", " ").replace("{,}", ","))
            start, command = self.at, self.piece()
            if not command:
                return "".join(done)
            plain = f" {UNREAD} "
            with self.refusals.noted():
                plain = self.command(command[1:], depth)
            done.append(plain + blank(self.text[start : self.at]))

    def command(self, name: str, depth: int) -> str:
        def argument() -> str:
            return self.inner(self.argument(), depth)

        if name.startswith("\\"):
            return " ; "
        if name in ("frac", "dfrac", "tfrac", "cfrac", "nicefrac", "sfrac"):
            return f"{{{{{argument()}}}/{{{argument()}}}}}"
        two_groups = re.compile(r"\s*\{(?:[^{}]|\{[^{}]*\})*\}\s*\{t\}").match(self.text, self.at)
        if name in ("dv", "odv", "pdv", "od", "deriv", "derivative") or name == "diff" and two_groups:
            return f"{{d{argument()}}}/{{d{argument()}}}"
        if name == "sqrt":
            root = self.take(r"\[\d+\]")[1:-1]
            return f"{{({argument()})^{{1/{root}}}}}" if root else f" sqrt({argument()})"
        if name in ("left", "right", "mleft", "mright"):
            # \left\{ ... \right. is the brace beside a system, and has no partner.
            lone = self.take(r"\s*(?:\.|\\(?:\{|lbrace)(?=(?:[\s{]|\\[,;! ]|\\displaystyle)*\\begin))")
            return " " if name.endswith("right") and not lone else ""
        if name == "infty" and re.search(r"[_^][\s{]*$", self.text[max(self.at - 20, 0) : self.at - 6]):
            return f"{{{OPEN_WORD}inf{CLOSE_WORD}}}" if self.text[self.at - 7] in "_^" else "inf"
        if name in ("kern", "mkern", "hskip", "vskip", "mskip") and self.take(_LENGTH):
            return " "
        if name in ("intertext", "shortintertext"):
            if "=" in self.argument():
                self.notes.append("The text between the rows, with its formulas, was left out.")
            return " "
        if name in ("overset", "stackrel"):
            return self.stacked(self.argument().strip(), argument().strip())
        if name in ("begin", "end"):
            return self.environment(name)
        if _IGNORED.fullmatch(name):
            self.take(r"\*")
            self.argument()
            return " "
        if _UPRIGHT.fullmatch(name):
            return self.upright(argument())
        if _FONTS.fullmatch(name):
            return argument().strip()
        if name in ("underbrace", "overbrace"):
            inside = argument()
            if self.take(r"\s*[_^]"):
                self.argument()
            return inside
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

    def stacked(self, above: str, below: str) -> str:
        if above in (".", r"\cdot", r"\bullet"):
            return f" {DOT}{below}"
        if below != "=":
            self.fail(f"the mark {quoted(above)} over {quoted(below)} cannot be read; write a subscript")
        return below

    def environment(self, side: str) -> str:
        name = self.argument().rstrip("*")
        if not re.fullmatch(f"{DISPLAYS}|{_INNER}", name):
            self.fail(f"the LaTeX environment {quoted(name)} cannot be read; write one equation a state")
        if side == "begin" and name in (
            "array",
            "alignat",
            "alignedat",
            "IEEEeqnarray",
            "empheq",
            "numcases",
            "subnumcases",
        ):
            self.take(r"\[[^\]]*\]")
            self.argument()
        elif side == "begin":
            self.take(r"\[[tbc]\]")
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
