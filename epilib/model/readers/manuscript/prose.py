"""What a manuscript says around a formula."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise

from epilib.model.readers.manuscript.printed import Printed
from epilib.model.readers.manuscript.text import Manuscript

_LATEX_HEADING = re.compile(
    r"\\(?P<rank>chapter|(?:sub)*section|paragraph)\*?\s*(?:\[[^\]]{0,200}\])?\{(?P<title>.{0,200})"
)
_MARKDOWN_HEADING = re.compile(r"(?m)^(?P<rank>#{1,6}) *(?P<title>[^\s#].{0,200})")
_RANKS = ("chapter", "section", "subsection", "subsubsection", "paragraph")
_FULL_STOP = re.compile(r"(?<!\bi\.e)(?<!\be\.g)(?<! al)(?<![Ee]q)(?<!right)(?<!left)(?<!\.)[.?](?=\s|\$|\\)")
#: In characters. No sentence is followed further than this.
REACH = 1_200


class Prose:
    def __init__(self, manuscript: Manuscript, printed: list[Printed]) -> None:
        self.text = manuscript.text
        self._sections, self._titles = [0], [""]
        above: dict[int, str] = {}
        for found in (_MARKDOWN_HEADING if manuscript.markdown else _LATEX_HEADING).finditer(self.text):
            rank = len(found["rank"]) if manuscript.markdown else _RANKS.index(found["rank"][-13:])
            title = found["title"] if manuscript.markdown else re.split(r"\}(?![^ ]*[$}])", found["title"])[0]
            above = {r: text for r, text in above.items() if r < rank} | {rank: title}
            self._sections.append(found.start())
            # The title of the whole says nothing of one part.
            self._titles.append(" / ".join(text for r, text in above.items() if r > manuscript.markdown))
        stops = {found.end() for found in _FULL_STOP.finditer(self.text)}
        self._stops = sorted({*stops, *self._sections, len(self.text)})
        characters = list(self.text)
        for each in printed:
            characters[each.start : each.end] = " " * (each.end - each.start)
        #: The text with a gap for each formula.
        self.words = "".join(characters)

    def section(self, at: int) -> int:
        """Where the section or subsection of this place starts."""
        return self._sections[bisect_right(self._sections, at) - 1]

    def headings(self, at: int) -> str:
        return self._titles[bisect_right(self._sections, at) - 1]

    def sentences(self) -> Iterator[tuple[int, int]]:
        return pairwise(self._stops)

    def sentence_number(self, printed: Printed) -> int:
        return bisect_right(self._stops, printed.start)

    def sentence(self, printed: Printed, earlier: int = 0) -> tuple[int, int]:
        """Where the formula's sentence starts and ends, with some `earlier` ones of its section."""
        k = bisect_right(self._stops, printed.start) - 1
        start = max(self._stops[max(k - earlier, 0)], self.section(printed.start))
        end = self._stops[min(bisect_right(self._stops, printed.end), len(self._stops) - 1)]
        return max(start, printed.start - REACH), min(end, printed.end + REACH)

    def before(self, printed: Printed, earlier: int = 0) -> str:
        return self.words[self.sentence(printed, earlier)[0] : printed.start]

    def around(self, printed: Printed, earlier: int = 0) -> str:
        start, end = self.sentence(printed, earlier)
        return self.words[start:end]

    def between(self, start: int, end: int) -> list[str]:
        """The words, without LaTeX's own."""
        text = re.sub(r"\\(?:begin|end|label)\s*\{[^{}]*\}|\\[A-Za-z]+", " ", self.words[start:end])
        return re.findall(r"[^\W\d_]{2,}", text)
