"""A system is joined with what the manuscript says of its names, wherever it says so."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection

from epilib.model.notation.statements import LINKS
from epilib.model.readers.manuscript.names import displayed, is_readable, name_of, names_in
from epilib.model.readers.manuscript.printed import RANGE, Mathematics, Printed
from epilib.model.readers.manuscript.prose import REACH, Prose
from epilib.model.readers.manuscript.systems import DERIVATIVE, System, right_sides
from epilib.model.source.document import Text, quoted
from epilib.model.source.names import GREEK_NAME
from epilib.model.source.refusals import Refusals

_INTRODUCED = re.compile(
    r"(?i)\b(?:where|with|here|let(?:ting)?|defin\w+|denot\w+|given by|writ\w+|introduc\w+|dengan|dimana"
    r"|donde|onde|avec|wobei)\b"
)
_SUPPOSED = re.compile(
    r"(?i)\b(?:if|when(?:ever)?|suppos\w+|case|choos\w+|tak(?:e|ing)|simulat\w+|bifurcat\w+|example|instance"
    r"|critical|replac\w+|instead|fig\w*|caption|estimat\w+|approximat\w+)\b"
)
_AT_A_POINT = re.compile(r"\^[\s{]*(?:\*|\\ast|\\star|0)|\(0\)")
_START = re.compile(r"\(\s*(?:t\s*=\s*)?(?:0|t_\{?0\}?)\s*(?:\\right)?\)$")
_ARGUMENTS = re.compile(r"(?:\\left)?\((?:[^()+*/-]|\(t\))*\)$")
_ONLY_WORDS = re.compile(r"\\(?:text\w*|mbox|mathrm)\s*\{[^{}]*\}|[A-Za-z]{4,}(?: [a-z]+)*")
_ON_TIME = re.compile(r"t\s*(?:>|\\geq?(?:slant)?)\s*(?:0|t_\{?0\}?)|t\s*\\in.*|0\s*(?:<|\\leq?)\s*t.*")
_WORDY = re.compile(rf"(?<![_\\A-Za-z{{])(?:\\text\w*\{{|(?!{GREEK_NAME})[a-z]{{4}})")
_MOST_CANDIDATES = 50
#: The characters before a formula in which "where" introduces it.
_LEAD = 200


class Definitions:
    """Each name that the manuscript sets equal to something, with every place where it does."""

    def __init__(self, printed: list[Printed]) -> None:
        self.by_name: dict[str, list[tuple[Printed, Text, Text]]] = defaultdict(list)
        self.by_display: dict[Mathematics, list[Printed]] = defaultdict(list)
        self.ranges = [each for each in printed if RANGE.search(each.text) and len(each.sides) != 2]
        for each in printed:
            self.by_display[each.within].append(each)
            if len(each.equal) < 2 or not all(each.equal):
                continue
            left, right = each.equal[:2]
            if "+" in left and name_of(right):
                left, right = right, left
            name = name_of(left) or name_of(_ARGUMENTS.sub("", left[:200]))
            if name and not _START.search(left) and not _ONLY_WORDS.fullmatch(right):
                self.by_name[name].append((each, left, right))


class Equations:
    """The text of a system and of the definitions that it needs, each on its own line of the manuscript."""

    def __init__(
        self,
        system: System,
        systems: list[System],
        definitions: Definitions,
        prose: Prose,
        valued: Collection[str],
    ) -> None:
        self.system, self.definitions, self.prose, self.valued = system, definitions, prose, valued
        self.others = {x for other in systems for x in other.states} - set(system.states)
        self.until = next((other.start for other in systems if other.start > system.start), len(prose.text))
        self.notes: list[str] = []
        #: The text of each statement that was taken.
        self.rows: dict[Printed, str] = {}
        #: Each name that has a definition, with that statement.
        self.defined: dict[str, Printed] = {}
        self.needs: dict[str, set[str]] = {}
        with Refusals() as refusals:
            for display in system.displays:
                self._take_display(definitions.by_display[display], refusals)
        self._take_definitions()
        self._take_ranges()

    def text(self, without: Collection[str] = ()) -> Text:
        left_out = {self.defined[name] for name in without}
        rows = sorted((each for each in self.rows if each not in left_out), key=lambda each: each.start)
        pieces, line = [], rows[0].line
        for each in rows:
            pieces += ["\n" * (each.line - line), displayed(self.rows[each])]
            line = max(line, each.line) + self.rows[each].count("\n")
        return Text("".join(pieces), rows[0].line)

    def _take_display(self, printed: list[Printed], refusals: Refusals) -> None:
        """Everything beside the equations is read, noted or refused."""
        own = set(self.system.rates)
        rows = {each.row for each in printed if each in own}
        for each in printed:
            name = name_of(each.sides[0]) or name_of(_ARGUMENTS.sub("", each.sides[0][:200]))
            if each in own:
                self._take_rate(each)
            elif DERIVATIVE.search(each.sides[0]) and each.row not in rows:
                self._leave_out(each)
            elif RANGE.search(each.text) and len(each.sides) != 2 or RANGE.fullmatch(each.text):
                self.rows[each] = each.text
            elif any(map(_START.search, each.sides)) or _ON_TIME.fullmatch(each.text):
                continue
            elif set(each.relations) == {"="} and name and name not in self.system.states:
                claimed = name in ("R_0", "R0") or name.removesuffix("_star") in self.system.states
                if not claimed or name in self.system.uses:
                    self._take(name, each, *each.sides[:2])
            elif each.row not in rows and each.relations or _is_heading(each, self.system):
                self._leave_out(each)
            else:
                mend = "only a rate that holds at all times and states is read"
                refusals.add(each, f"{quoted(each.text)} in the system cannot be read; {mend}")

    def _leave_out(self, printed: Printed) -> None:
        self.notes.append(
            f"On line {printed.line}, {quoted(printed.text)} is not one of the model's equations."
        )

    def _take_rate(self, rate: Printed) -> None:
        right = right_sides(rate)[0]
        self.rows[rate] = rate.text if len(rate.sides) == 2 else f"{rate.sides[0]} = {right}"
        if len(rate.sides) > 2:
            self.notes.append(f"On line {rate.line}, {quoted(right)} was taken as the rate.")

    def _take(self, name: str, printed: Printed, left: str, right: str) -> None:
        self.rows[printed] = f"{left} = {right}"
        self.defined[name], self.needs[name] = printed, names_in(right)

    def _take_ranges(self) -> None:
        """A family's range may stand in the sentence, and the number of its members anywhere."""
        text = " ".join(self.rows.values())
        indices = set(re.findall(r"[_^][{(]*\w?([i-n])\b", text))
        indices -= {found[1] or found[2] for found in RANGE.finditer(text)}
        for each in sorted(self.definitions.ranges, key=lambda each: abs(each.start - self.system.end)):
            found = RANGE.search(each.text)
            near = self.system.start - REACH < each.start < self.system.end + REACH
            if near and found and (index := found[1] or found[2]) in indices:
                if any(re.fullmatch(rf".*_\w?{index}", x) for x in self.system.states):
                    self.rows[each] = found[0]
                indices.remove(index)
        limits = r"\\(?:sum|prod)[^^]{0,40}\^\{?([A-Za-z])\b|(?:dots|\.\.\.)[\s,\\]*([A-Za-z])\b"
        for name in {a or b for a, b in re.findall(limits, " ".join(self.rows.values()))} - set(self.defined):
            given = [found for found in self.definitions.by_name.get(name, []) if found[2].isdigit()]
            if len({right for _, _, right in given}) == 1:
                self._take(name, *given[0])

    def _take_definitions(self) -> None:
        waiting = sorted(self.system.uses.union(*self.needs.values()))
        seen = {*self.system.states, *self.defined, "t"}
        for name in waiting:
            if name not in seen and (found := self._definition(name)):
                self._take(name, *found)
                waiting += sorted(self.needs[name])
                self.notes.append(f"{name} is defined on line {found[0].line}.")
            seen.add(name)

    def _definition(self, name: str) -> tuple[Printed, Text, Text] | None:
        system = self.system
        candidates = [
            found
            for found in self.definitions.by_name.get(name, [])[:_MOST_CANDIDATES]
            if not _AT_A_POINT.search(found[2]) and not DERIVATIVE.search(found[2])
        ]
        # What follows the system in its own section comes first, and then whatever is nearest.
        section = self.prose.section(system.start)

        def distance(found: tuple[Printed, Text, Text]) -> tuple[bool, bool, int]:
            at = found[0].start
            return at > self.until, self.prose.section(at) != section, abs(at - system.end)

        for found in sorted(candidates, key=distance):
            names = names_in(found[2])
            if not self._reaches(names, name) and self._fits(name, names, *found):
                return found
        return None

    def _reaches(self, names: set[str], name: str) -> bool:
        waiting = list(names)
        for other in waiting:
            waiting += self.needs.get(other, set()).difference(waiting)
        return name in waiting

    def _fits(self, name: str, names: set[str], printed: Printed, left: Text, right: Text) -> bool:
        system = self.system
        totals = {x for x in names if x in self.definitions.by_name and x.startswith("N")}
        if (names & self.others) - totals - system.uses:
            return False
        varies = not names.isdisjoint(system.states) or r"\sum" in right
        terms = [name_of(term) for term in right.split("+")]
        if varies and len(terms) > 1 and all(terms) and not name.startswith("k"):
            return all(x in system.states or x in totals for x in terms)
        before = self.prose.before(printed)
        near = system.start - REACH < printed.start < min(system.end + REACH, self.until)
        near = near and self.prose.section(printed.start) == self.prose.section(system.start)
        if varies or left != _ARGUMENTS.sub("", left) and names:
            plain = near and (printed.within.display or _INTRODUCED.search(before[-_LEAD:]))
            return bool(plain) or printed.start < self.until and not _SUPPOSED.search(before)
        if _WORDY.search(right) or not is_readable(right):
            return False
        introduced = (
            _INTRODUCED.search(before) or near and printed.within.display and printed.start > system.start
        )
        if not names or name in self.valued or _SUPPOSED.search(before) or not introduced:
            return False
        return near or printed.start < self.until and names <= {*system.uses, *self.valued}


def _is_heading(printed: Printed, system: System) -> bool:
    """Whether it is a name for the system or a number for a row, as in (SIR) or (2a)."""
    if printed.relations:
        return False
    if re.fullmatch(r"\(\d[\w.]*\)|:", printed.text) or printed.text.lower() in LINKS:
        return True
    return printed.end <= system.start and not re.search(r"[-+*/]|\\frac", printed.text)
