"""A formula that was read becomes a claim, unless it may be false only because of how it was read.

A reading that is true at trial values is plainly the one that was meant. Any other becomes a claim only when
nothing around it suggests that it speaks of another system, a special case or an approximation.
"""

from __future__ import annotations

import math
import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from epilib.errors import ModelError
from epilib.model.model import Claim
from epilib.model.notation.printer import formula_text
from epilib.model.readers.claims import read_claims
from epilib.model.readers.manuscript.claims.formulas import MARKS, R0, Notation, Reading
from epilib.model.readers.manuscript.claims.probe import Point, Probe, agree, value
from epilib.model.readers.manuscript.definitions import Equations
from epilib.model.readers.manuscript.names import name_of, names_in
from epilib.model.readers.manuscript.printed import Printed
from epilib.model.readers.manuscript.systems import System, right_sides
from epilib.model.readers.manuscript.text import Manuscript
from epilib.model.source.document import fail, quoted

MOST_FORMULAS = 300

_DISEASE = (
    r"(?! (?:the |any )?(?:disease|infect|epidemic|virus|pathogen|parasite|loss)"
    r"(?![- ](?:induced|related)))"
)
SPECIAL = re.compile(
    rf"(?i)\b(?:(?:without|absence of|were no|is no|with no){_DISEASE}"
    r"(?! (?:endemic|positive|other|equilibri))"
    r"|(?:special|particular|limiting|simplest) case|approximat\w+|neglect\w*|ignor\w+|negligible|roughly"
    r"|in the limit|(?:leading|first)[- ]order|sub-?(?:model|system)|\w+-only|reduced (?:model|system)"
    r"|(?:classic(?:al)?|standard|simpler?|simplified|original|earlier|previous|their|extended|modified)"
    r"(?: [\w-]+){0,2} (?:model|formula|value|expression)|in contrast|whereas|unlike|compared? (?:with|to)"
    r"|no (?:vaccin|treat|control|interven|quarant|isolat|disease.induced|birth|death|demogr|vital"
    r"|wan|laten)\w*"
    r"|(?:et al|they|authors|cite\w*\{[^{}]*\})\W+(?:found|obtain|derive|gave|give|state|propose|use)\w*"
    r"|incorrect\w*|erroneous\w*|wrong\w*|naive\w*|would (?:be|give|have)|reported|claimed|quasi-\w+)\b"
)
#: A supposition in words. One in symbols, as in "if R0 > 1", leaves a gap after its first word.
_SUPPOSITION = re.compile(
    r"(?i)\b(?<!only )(?:if|when|suppose|assuming|were) (?!and only|it exists|we set)[a-z]+\b"
)
_ACRONYM = re.compile(r"\b(M?S[A-Z]{1,8})\W+model")
_RESCALED = re.compile(
    r"(?i)\b(?:re-?scal\w+|non-?dimensionali[sz]\w+|dimensionless (?:variables|form|time|system|model)"
    r"|change of variables|normali[sz](?:e|ing) the|drop(?:ping)? the (?:tildes?|bars?|hats?|primes?))"
)
_REFERENCE = re.compile(r"\\(?:eq|c|C|auto)?ref\s*\{([^{}]{1,80})\}")
_MOST_TIES = 200


@dataclass(frozen=True)
class Candidate:
    #: The claim's keys.
    entry: dict[str, Any]
    says: str
    #: Whether it is true at trial values.
    confirmed: bool
    #: What it is about, and its numbers at trial values, by which a repetition is known.
    subject: str
    numbers: tuple[float, ...]
    doubt: str = ""


@dataclass(frozen=True, eq=False)
class Suspect:
    """A formula that is false at trial values, with nothing near it to excuse it."""

    printed: Printed
    candidate: Candidate
    #: All that it uses.
    names: set[sp.Symbol]
    reading: Reading


class Findings:
    def __init__(
        self,
        manuscript: Manuscript,
        printed: list[Printed],
        systems: list[System],
        equations: Equations,
        notation: Notation,
        probe: Probe,
    ) -> None:
        self.manuscript, self.printed, self.equations = manuscript, printed, equations
        self.notation, self.probe, self.model, self.prose = notation, probe, notation.model, notation.prose
        self.system = equations.system
        self.numbers = {system: k for k, system in enumerate(systems, 1)}
        self._taken: list[tuple[Printed, Reading, Candidate]] = []
        self.suspects: list[Suspect] = []
        #: The formulas that are true at trial values, each with its subject.
        self.confirmed: list[tuple[Printed, str]] = []
        self._unconfirmed: set[Printed] = set()
        #: If given, no other statement is tried.
        self.only: Collection[Printed] | None = None
        self._skipped: dict[tuple[int, str], str] = {}
        #: The lines of the skipped formulas that may belong to each other system.
        self._elsewhere: dict[System, set[int]] = {}
        #: Whether a printed R0 was confirmed, so that formulas in terms of it can be trusted.
        self.sound_r0 = False
        self.tried = 0

    def skip(self, printed: Printed, reason: str) -> None:
        if self._of_another_system(printed):
            self._elsewhere.setdefault(self._owner(printed), set()).add(printed.line)
            return
        reason = re.sub(r"^line \d+: |; (?:write|add|put|match|finish|bracket) .*", "", reason.split("\n")[0])
        note = f"Skipped, on line {printed.line}: {quoted(printed.text)}, as {reason}."
        self._skipped.setdefault((printed.start, printed.text), note)

    def notes(self) -> list[str]:
        """Each formula that was skipped, and why."""
        notes = [note for _, note in sorted(self._skipped.items())]
        for system, lines in sorted(self._elsewhere.items(), key=lambda item: item[0].start):
            places = ", ".join(f"line {line}" for line in sorted(lines))
            notes.append(
                f"Skipped: the formulas on {places}, as they may be about the system on line {system.line}, "
                f"which --system {self.numbers[system]} takes."
            )
        return notes

    def consider(self, printed: Printed, own: Collection[str], read: Callable[[Reading], Candidate]) -> bool:
        """Make a claim of what `read` gives, or note why not. The result says whether it was confirmed."""
        if self.only is not None and printed not in self.only:
            return False
        self.tried += 1
        try:
            if self.tried > MOST_FORMULAS:
                fail(0, f"only {MOST_FORMULAS} formulas are read")
            reading = Reading(self.notation, printed, own, derived=False)
            candidate = read(reading)
            if not candidate.confirmed and reading.uses_r0 and (reading.derived or not self.sound_r0):
                reading = Reading(self.notation, printed, own, derived=True)
                if not (candidate := read(reading)).confirmed:
                    fail(0, "it is in terms of R0, and which number is meant by that is in doubt")
            if not candidate.confirmed:
                doubts = [self.doubt(printed), candidate.doubt, *reading.doubts]
                if doubt := next(filter(None, doubts), ""):
                    fail(0, doubt)
        except ModelError as error:
            self._unconfirmed.add(printed)
            self.skip(printed, str(error))
            return False
        self._taken.append((printed, reading, candidate))
        if candidate.confirmed:
            self.confirmed.append((printed, candidate.subject))
        else:
            self._unconfirmed.add(printed)
            self.suspects.append(Suspect(printed, candidate, reading.names(*reading.formulas), reading))
        return candidate.confirmed

    def is_right(self, printed: Printed) -> bool:
        return printed not in self._unconfirmed and any(each is printed for each, _ in self.confirmed)

    def withdraw(self, suspect: Suspect, reason: str) -> None:
        self._taken = [taken for taken in self._taken if taken[1] is not suspect.reading]
        self.skip(suspect.printed, reason)

    def claims(self) -> tuple[Claim, ...]:
        """In the manuscript's order, without repetitions."""
        seen, counts, claims = set(), Counter[str](), []
        for printed, reading, candidate in self._taken:
            signature = (candidate.subject, *(f"{number:.8g}" for number in candidate.numbers))
            if signature in seen and "nan" not in signature:
                continue
            seen.add(signature)
            counts[candidate.subject] += 1
            try:
                claim = self._claim(printed, reading, candidate, counts[candidate.subject])
            except ModelError as error:
                self.skip(printed, str(error))
                continue
            claims.append((printed.start, claim))
        return tuple(claim for _, claim in sorted(claims, key=lambda found: found[0]))

    def value(self, reading: Reading, formula: sp.Expr, point: Point | None) -> float:
        if point is None:
            return math.nan
        return reading.value(formula, point | {R0: self.probe.r0(point)} if reading.derived else point)

    def _claim(self, printed: Printed, reading: Reading, candidate: Candidate, count: int) -> Claim:
        let = {x.name: formula_text(f) for x, f in reading.let.items()}
        where = ", ".join(f"${name} = {text}$" for name, text in let.items())
        entry = {
            "id": candidate.subject if count == 1 else f"{candidate.subject}-{count}",
            "where": self.manuscript.place(printed.line),
            "says": f"{candidate.says}, where {where}" if let else candidate.says,
            **({"let": let} if let else {}),
            **candidate.entry,
        }
        return read_claims([entry], self.model.scope)[0]

    def doubt(self, printed: Printed) -> str:
        """Why the formula may not be about the model as it was read."""
        if printed.start < self.system.start:
            return "it stands before the model, and may be about another"
        if self._of_another_system(printed):
            return "it may be about another system"
        words = " ".join(f"{self.prose.headings(printed.start)} . {self.prose.around(printed, 1)}".split())
        before = " ".join(self.prose.before(printed).split())
        if special := SPECIAL.search(words) or _SUPPOSITION.search(before) or self._other_acronym(before):
            return f"{quoted(special[0])} suggests a special case, an approximation or another model"
        if self._rescaled is not None and self._rescaled < printed.start:
            return "the variables may have been rescaled before it"
        if tie := self._tie(printed):
            return f"it may assume {quoted(tie.text)}, of line {tie.line}"
        if self._unsized:
            return f"it is not clear whether {self._unsized} is a constant or the sum of the states"
        return ""

    def _other_acronym(self, words: str) -> re.Match[str] | None:
        """As "SIR model" is, in a manuscript on an SEIR model."""
        initials = {x.name[0].upper() for x in self.model.states}
        return next(
            (found for found in _ACRONYM.finditer(words) if set(found[1]) - {"R"} != initials - {"R"}), None
        )

    def _of_another_system(self, printed: Printed) -> bool:
        return printed.start > self.system.start and self._owner(printed) is not self.system

    def _restates(self, system: System) -> bool:
        """Whether it gives the model's equations again, or only the infected states' linearised."""
        states = [self.notation.states.find(x) for x in system.states]
        if None in states or len(states) != len(system.rates):
            return False
        infected = {x.name for x in self.probe.infected}
        point = self.probe.anywhere
        try:
            for x, rate in zip(states, system.rates, strict=True):
                reading = Reading(self.notation, rate, MARKS, derived=False)
                printed = reading.value(reading.read(right_sides(rate)[0]), point)
                if not agree(printed, value(self.model.rhs[x], point)) and not infected.issuperset(states):
                    return False
        except ModelError:
            return False
        return True

    @cached_property
    def _rescaled(self) -> int | None:
        found = _RESCALED.search(self.prose.words, self.system.end)
        return found.start() if found else None

    @cached_property
    def _owners(self) -> list[tuple[int, System]]:
        """From each of these places on, the text is about that system."""
        own = self.system
        rivals = [
            s
            for k, s in enumerate(self.numbers)
            if s is not own and (k > MOST_FORMULAS or not self._restates(s))
        ]
        changes = [(s.start, s) for s in (own, *rivals)]
        labels = {label: s for s in (*rivals, own) for display in s.displays for label in display.labels}
        sections = {self.prose.section(s.start) for s in (own, *rivals)}
        for found in _REFERENCE.finditer(self.prose.text, own.start):
            system = labels.get(found[1])
            # The model is often mentioned in passing in the section of another system.
            in_passing = system is own and self.prose.section(found.start()) in sections
            if system and system.start < found.start() and not in_passing:
                changes.append((found.start(), system))
        return sorted(changes, key=lambda change: change[0])

    def _owner(self, printed: Printed) -> System:
        end = self.prose.sentence(printed)[1]
        owners = self._owners
        k = bisect_right(owners, printed.start, key=lambda change: change[0]) - 1
        start = self.prose.sentence(printed)[0]
        low, high = (bisect_left(owners, at, key=lambda change: change[0]) for at in (start, end))
        mentioned = [s for at, s in owners[low:high] if s is not self.system and at != s.start]
        return mentioned[0] if mentioned else owners[k][1]

    @cached_property
    def _ties(self) -> list[tuple[Printed, bool]]:
        """Statements that restrict a parameter, and whether each reaches past its section."""
        names, found = self.notation.names, []
        parameters = {p.name for p in self.model.parameters}
        for each in self.printed:
            if not each.relations or each in self.equations.rows:
                continue
            name = names.find(name_of(each.sides[0]))
            limit = each.relations[0] in (r"\to", r"\rightarrow", r"\ll", r"\gg", r"\approx")
            if name not in parameters or not (limit or len(each.equal) > 1):
                continue
            used = names_in(each.sides[1])
            if limit or each.equal[-1] in ("0", "1"):
                found.append((each, False))
            elif used and all(x in names for x in used) and not re.search(r"\*|\\ast", each.sides[1]):
                found.append((each, True))
            elif used:
                found.append((each, False))
        return found

    def _tie(self, printed: Printed) -> Printed | None:
        end = self.prose.sentence(printed)[1]
        k = bisect_left(self._ties, end, key=lambda tie: tie[0].start)
        sections = (self.prose.section(printed.start), self.prose.section(self.system.start))
        for tie, lasting in self._ties[:_MOST_TIES] + self._ties[max(k - 1, 0) : k]:
            section = self.prose.section(tie.start)
            assumed = section == sections[1] and re.search(r"(?i)assum|suppos|hence", self.prose.before(tie))
            if tie.start < end and (lasting or section == sections[0] or assumed):
                return tie
        return None

    @cached_property
    def _unsized(self) -> str:
        """A population's size that is a parameter only for want of a definition."""
        stated = set().union(*(total.free_symbols for total in self.model.totals))
        sizes = [p for p in self.model.parameters if re.fullmatch(r"N(?:_\w+)?", p.name) and p not in stated]
        for size in sizes:
            births = any(sp.diff(rate, size).is_Symbol for rate in self.model.rhs.values())
            if not births and not self.probe.conserves(sp.Add(*self.model.states), self.probe.anywhere):
                return size.name
        return ""
