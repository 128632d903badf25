"""The systems of differential equations in a manuscript."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import groupby

from epilib.errors import ModelError
from epilib.model.notation.statements import read_statements
from epilib.model.readers.manuscript.names import displayed, name_of, names_in
from epilib.model.readers.manuscript.printed import Mathematics, Printed
from epilib.model.readers.manuscript.prose import Prose
from epilib.model.source.document import Text
from epilib.model.source.names import ordinary

#: What any derivative in time looks like, whether or not it can be read.
DERIVATIVE = re.compile(
    r"\\d?dot(?![a-z])|'|′|\\prime|[\u0307Ṡİ]|\\(?:o|p)?dv|\\diff|\\deriv|\\overset\{(?:\.|\\cdot)"
    r"|(?:(?<![A-Za-z])(?:\\?d|\\dd|\\ud|\\rmd)|\\partial|∂)(?:[\s{}_]|\\[,! ])*(?:t|\\tau)(?![a-z])"
    r"|D[\s}]*(?:_[\s{]*t|\^)"
)
_STARRED = re.compile(r"(?<![_^])([A-Z])(\}?)\^(?:\*|\\ast\b|\\star\b|\{\s*(?:\*|\\ast|\\star)\s*\})")
_TIMES = {"t", "tau"}
_LONGEST_LEFT = 200
#: Between two displays of one system, in words; and between those that give one equation each.
_FEW_WORDS, _ONE_PARAGRAPH = 25, 250
_SUMMED = re.compile(r"(?i)\b(?:add(?:ing|ed)?|summ?(?:ing)?|total|lyapunov|derivative|differentiating)\b")


@dataclass(eq=False)
class System:
    rates: list[Printed] = field(default_factory=list)
    #: The name on each left side that could be read.
    states: list[str] = field(default_factory=list)
    #: The names on the right sides.
    uses: set[str] = field(default_factory=set)
    displays: list[Mathematics] = field(default_factory=list)

    @property
    def start(self) -> int:
        return self.rates[0].start

    @property
    def end(self) -> int:
        return self.displays[-1].end

    @property
    def line(self) -> int:
        return self.rates[0].line

    def add(self, other: System) -> None:
        self.rates += other.rates
        self.states += other.states
        self.uses |= other.uses
        self.displays += other.displays


@lru_cache(maxsize=1024)
def state_of(left: str) -> str:
    """The state whose derivative in time this is, or nothing."""
    try:
        statements = read_statements(displayed(f"{left} = 1"), [])
    except ModelError:
        return ""
    if len(statements) != 1 or statements[0].kind != "rate" or not _TIMES.issuperset(statements[0].arguments):
        return ""
    return ordinary(statements[0].name)


def with_starred_states(printed: list[Printed]) -> list[Printed]:
    """Where one display has equations for both T and T^*, the star is part of a state's name."""
    letters: set[str] = set()
    for _, group in groupby(printed, lambda each: each.within):
        lefts = [each.sides[0] for each in group if _is_rate(each)]
        for left in lefts:
            if (found := _STARRED.search(left)) and found[1] in map(state_of, lefts):
                letters.add(found[1])

    def renamed(text: Text) -> Text:
        def name(found: re.Match[str]) -> str:
            return rf"{found[1]}{found[2]}_{{\mathrm{{star}}}}" if found[1] in letters else found[0]

        return Text(_STARRED.sub(name, text), text.line)

    if not letters:
        return printed
    return [replace(each, sides=tuple(map(renamed, each.sides)), text=renamed(each.text)) for each in printed]


def right_sides(rate: Printed) -> list[Text]:
    """Those that spell the rate out, and do not just name it, as f_1(S, I) does."""
    sides = [side for side in rate.sides[1:] if not DERIVATIVE.search(side)] or list(rate.sides[1:])
    return [side for side in sides if not name_of(re.sub(r"\([^()+-]*\)$", "", side))] or sides


def _is_rate(printed: Printed) -> bool:
    left = printed.sides[0]
    if set(printed.relations) != {"="} or len(left) > _LONGEST_LEFT or not DERIVATIVE.search(left):
        return False
    if len(printed.sides) > 2 and "0" in printed.sides or "|" in left:
        return False  # An equilibrium's equation, or a rate on a boundary.
    if re.search(r"[A-Z)}]\s*\+", left):
        return False  # The rate of a sum.
    return bool(state_of(left)) or not re.search(r"'|\\prime", left) or bool(re.search("''", left))


def systems_in(printed: list[Printed], prose: Prose) -> list[System]:
    """Those of several equations; or those of one, in a manuscript that has no others."""
    defined = {name_of(side) for each in printed if _is_sum(each) for side in each.equal}
    found: list[System] = []
    for part in _parts(printed):
        if found and _continues(found[-1], part, prose, defined):
            found[-1].add(part)
        else:
            found.append(part)
    # A system of words, or of functions that are never given, only shows the form of the model.
    found = [s for s in found if not s.states or _stems(s.uses) & _stems(s.states)]
    several = [s for s in found if len(s.rates) > 1 and _stems(s.states) != {"N"}]
    return several or [s for s in found if s.states]


def _stems(names: set[str] | list[str]) -> set[str]:
    return {name.partition("_")[0] for name in names}


def _is_sum(printed: Printed) -> bool:
    return len(printed.equal) > 1 and not DERIVATIVE.search(printed.text) and "+" in printed.text


def _parts(printed: list[Printed]) -> list[System]:
    """The equations of each display, cut where a state comes a second time."""
    parts = []
    for within, rates in groupby(filter(_is_rate, printed), lambda each: each.within):
        part = System(displays=[within])
        seen: set[str] = set()
        listed = [(rate, state_of(rate.sides[0])) for rate in rates]
        spelt_out = {state for rate, state in listed if not DERIVATIVE.search(right_sides(rate)[0])}
        for rate, state in listed:
            if state in spelt_out and DERIVATIVE.search(right_sides(rate)[0]):
                continue  # A step on the way to the equation.
            if state in seen:
                parts.append(part)
                part, seen = System(displays=[within]), set()
            part.rates.append(rate)
            part.uses |= names_in(right_sides(rate)[0])
            if state:
                seen.add(state)
                part.states.append(state)
        parts.append(part)
    return [part for part in parts if any(rate.sides[1] != "0" for rate in part.rates)]


def _continues(system: System, part: System, prose: Prose, defined: set[str]) -> bool:
    """Whether the equations of the next display belong to the system."""
    if not set(part.states).isdisjoint(system.states) or system.displays[-1] is part.displays[0]:
        return False
    if system.displays[-1].display != part.displays[0].display:
        return False
    near = prose.section(system.end) == prose.section(part.start)
    words = prose.between(system.end, part.start) if near else []
    totals = _stems(part.states) == {"N"}
    if (system.uses - defined).intersection(part.states):
        return near or not totals
    if not near or not words:
        return near
    if totals or len(part.rates) == 1 and _SUMMED.search(" ".join(words[-_FEW_WORDS:])):
        return False
    one_by_one = len(system.displays) == len(system.rates) and len(part.rates) == 1
    shared = part.uses.intersection(system.states) or one_by_one and part.uses & system.uses
    return bool(part.states and shared) and len(words) <= (_ONE_PARAGRAPH if one_by_one else _FEW_WORDS)
