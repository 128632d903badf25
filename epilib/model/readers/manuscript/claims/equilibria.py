"""The equilibria that a manuscript prints, whole or one component at a time."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from functools import partial

import sympy as sp

from epilib.errors import ModelError
from epilib.model.notation.printer import formula_text
from epilib.model.readers.manuscript.claims.findings import Candidate, Findings
from epilib.model.readers.manuscript.claims.formulas import NAMING, Reading
from epilib.model.readers.manuscript.claims.probe import Face, agree
from epilib.model.readers.manuscript.names import is_formula, name_of
from epilib.model.readers.manuscript.printed import Printed
from epilib.model.source.document import Text, fail

_KIND = re.compile(
    r"(?P<free>(?i:\w[- ]+free\b|(?<!non)(?<!non-)trivial|uninfected"
    r"|absence of (?:the )?(?:disease|infection))|\bDFE\b)"
    r"|(?P<endemic>(?i:endemic|interior|coexist|positive equilibri|non-?trivial"
    r"|\binfected (?:steady|equilibri))|\bEEP?\b)"
)
_EQUILIBRIUM = re.compile(r"(?i)equilibri|steady|(?:fixed|critical|stationary) (?:point|state)|\bDFE\b")
_NOT_EQUILIBRIUM = re.compile(r"(?i)initial|eigenvector|optimal|maximum|peak|final size|cline|herd|coverage")
_SIZED = r"(?:\\(?:left|right|[bB]igg?[lr]?)\s*)?"
_TUPLE = re.compile(
    rf"{_SIZED}(?:\(|\[|\\\{{)(.*?){_SIZED}(?:\)|\]|\\\}})(?:\^\{{?(?:T|\\top)\}}?)?", re.DOTALL
)
_ALTERNATIVES = {"or", "otherwise", "else", "unless", "alternatively"}
_LONGEST_TUPLE = 5_000


def kind_of_point(findings: Findings, printed: Printed) -> str:
    """ "free" or "endemic", as the nearest words have it, or nothing."""
    prose = findings.prose
    before = [found.lastgroup for found in _KIND.finditer(prose.before(printed))]
    beside = [found.lastgroup for found in _KIND.finditer(prose.around(printed))]
    earlier = [found.lastgroup for found in _KIND.finditer(prose.before(printed, 3))]
    above = {found.lastgroup for found in _KIND.finditer(prose.headings(printed.start).rpartition(" / ")[2])}
    kinds = before[-1:] or beside[:1] or earlier[-1:] or (list(above) if len(above) == 1 else [])
    return (kinds[0] or "") if kinds else ""


def _entries(side: Text) -> list[Text]:
    """Those of (a, b, c), or none."""
    found = _TUPLE.fullmatch(side) if len(side) < _LONGEST_TUPLE else None
    entries, start, depth = [], 0, 0
    body = found[1] + "," if found else ""
    for mark in re.finditer(r"\\[,;]|[(\[{)\]},;]", body):
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
        if depth < 0:
            return []
        if not depth and mark[0] in ",;":
            entry = re.sub(r"\\\\|\\[,;:! ]|\\q?quad|[&~]", " ", body[start : mark.start()])
            entries.append(Text(entry.strip(), side.line))
            start = mark.end()
    return entries if len(entries) > 1 else []


@dataclass(frozen=True)
class _Named:
    """A point as a tuple gave it."""

    face: Face
    at: int


class Equilibria:
    def __init__(self, findings: Findings) -> None:
        self.findings, self.notation, self.probe = findings, findings.notation, findings.probe
        self.free = self.probe.face(self.probe.free)
        self.order = findings.model.states
        #: The point that each mark, such as the star, last stood for.
        self.marks: dict[str, _Named] = {}
        #: What the words last called the point of each mark: "free" or "endemic".
        self.kinds: dict[str, str] = {}
        #: The marks that any tuple has had.
        self.listed: set[str] = set()
        #: The positive states of the points that have a name, such as E_0.
        self.points: dict[str, Face] = {}

    def find(self) -> None:
        for group in self.clauses():
            statements = [each for each in group if each not in self.findings.equations.rows]
            by_mark: dict[str, list[tuple[Printed, sp.Symbol]]] = {}
            for printed in statements:
                if marked := self.marked(printed):
                    by_mark.setdefault(marked[1], []).append((printed, marked[0]))
                else:
                    self.take_tuple(printed)
            for mark, components in by_mark.items():
                self.take_components(mark, components)

    def clauses(self) -> list[list[Printed]]:
        """The statements that hold together: those of one sentence, up to an "or"."""
        prose, clauses = self.findings.prose, list[list[Printed]]()
        for printed in self.findings.printed:
            last = clauses[-1][-1] if clauses else None
            same = last and prose.sentence_number(last) == prose.sentence_number(printed)
            if last and same and _ALTERNATIVES.isdisjoint(prose.between(last.end, printed.start)):
                clauses[-1].append(printed)
            else:
                clauses.append([printed])
        return clauses

    def marked(self, printed: Printed) -> tuple[sp.Symbol, str] | None:
        left = printed.sides[0]
        if not printed.relations or printed.relations[0] not in ("=", r"\approx", r"\simeq"):
            return None
        if any(_entries(side) or NAMING.search(side) for side in printed.sides[1:]):
            return None
        name = name_of(self.notation.without_clashes(left))
        if name == "R_0" and "^" not in left:
            return None
        return self.notation.marked(name)

    def state(self, entry: str) -> tuple[sp.Symbol, str] | None:
        """The state that the entry only names, and its mark."""
        name = name_of(entry)
        plain = self.notation.states.find(name)
        found = (sp.Symbol(plain), "") if plain else self.notation.marked(name)
        return found if found and found[0] in self.order else None

    def take_tuple(self, printed: Printed) -> None:
        findings, states = self.findings, self.findings.model.states
        tuples = [entries for side in printed.equal if (entries := _entries(side))]
        order = self.order
        for entries in tuples:
            named = [self.state(entry) for entry in entries]
            listed = tuple(found[0] for found in named if found)
            if len(set(listed)) == len(entries) and set(listed) >= set(self.probe.states):
                order = self.order = listed
        if not tuples or "(0)" in printed.text:
            return
        entries, words = tuples[-1], findings.prose.around(printed)
        said = _EQUILIBRIUM.search(findings.prose.around(printed, 1) + findings.prose.headings(printed.start))
        if len(entries) != len(order):
            order = next((o for o in (states, self.probe.states) if len(o) == len(entries)), ())
        if not order:
            if said and len(printed.equal) > 1 and name_of(printed.sides[0]) and "0" in entries:
                findings.skip(
                    printed, f"it has {len(entries)} components, and the model {len(states)} states"
                )
            return
        given = {x: entry for x, entry in zip(order, entries, strict=True) if x in self.probe.states}
        face = tuple(x for x in self.probe.states if given.get(x) != "0")
        named = [self.state(entry) for each in tuples for entry in each]
        marks = {found[1] for found in named if found and found[1]}
        bare = {x for x, entry in given.items() if (found := self.state(entry)) and found[0] == x}
        # Where all are only named, any of them may yet be 0.
        self.listed |= marks
        for mark in marks:
            self.marks.pop(mark, None)
            self.kinds[mark] = kind_of_point(findings, printed)
            if len(bare) < len(given):
                self.marks[mark] = _Named(face, printed.start)
        if len(bare) < len(given) or kind_of_point(findings, printed) == "endemic":
            self.points[name_of(printed.sides[0])] = face
        formulas = {x: given[x] for x in face if x not in bare}
        if not formulas or not (said or marks) or all(map(self.state, formulas.values())):
            return
        if printed.relations[:1] not in ((), ("=",)) or _NOT_EQUILIBRIUM.search(words) and not marks:
            return
        if not printed.relations and not marks and not _EQUILIBRIUM.search(words):
            return
        own = marks or {"star"}
        if not bare:
            findings.consider(printed, own, partial(self.whole, formulas, ""))
        for x, text in formulas.items() if bare else ():
            findings.consider(printed, own, partial(self.component, x, text, face, True, ""))

    def whole(self, texts: dict[sp.Symbol, Text], doubt: str, reading: Reading) -> Candidate:
        findings, probe = self.findings, self.probe
        formulas = {x: reading.read(text) for x, text in texts.items()}
        face, used = tuple(formulas), reading.names(*formulas.values())
        known = probe.equilibrium(face)
        if used.isdisjoint(probe.states):
            point = known or probe.anywhere
            numbers = {x: findings.value(reading, f, point) for x, f in formulas.items()}
            there = point | dict.fromkeys(findings.model.states, 0.0) | numbers
            confirmed = bool(agree(probe.rates(there, probe.states), 0.0).all())
        elif known:
            numbers = {x: findings.value(reading, f, known) for x, f in formulas.items()}
            confirmed = all(agree(numbers[x], known[x]) for x in face)
        else:
            fail(0, "its components name each other, and no such equilibrium was found to try them at")
        for other in (probe.free, probe.equilibrium(probe.states)) if not confirmed else ():
            listed = sorted(findings.value(reading, f, other) for f in formulas.values())
            true = sorted(other[x] for x in probe.face(other)) if other else []
            if len(listed) == len(true) and all(map(agree, listed, true)):
                doubt = "its components may be in another order than the equations"
        if not used:
            doubt = "it gives numbers, which may be proportions or belong to one set of values"
        written = {x.name: formula_text(f) for x, f in formulas.items()}
        says = ", ".join(f"${x} = {written.get(x.name, 0)}$" for x in probe.states)
        subject = "disease-free" if face == self.free else "equilibrium"
        return Candidate(
            {"equilibrium": written},
            f"An equilibrium is {says}",
            confirmed,
            subject,
            (*numbers.values(),),
            doubt,
        )

    def take_components(self, mark: str, components: list[tuple[Printed, sp.Symbol]]) -> None:
        findings, first = self.findings, components[0][0]
        prose = findings.prose
        kind, named = kind_of_point(findings, first), self.marks.get(mark)
        if not named:
            kind = self.kinds[mark] = kind or self.kinds.get(mark, "")
        said = kind or _EQUILIBRIUM.search(prose.around(first, 3) + prose.headings(first.start))
        if not (named or said or mark.startswith("star")) or mark in ("1", "2") and mark not in self.listed:
            return
        zeros = {x for printed, x in components if printed.equal[-1] == "0"}
        given = [(p, x) for p, x in components if x not in zeros and is_formula("".join(p.sides[1:]))]
        doubt = "" if named or said else "nothing near it says that it is an equilibrium"
        if _NOT_EQUILIBRIUM.search(prose.around(first)):
            doubt = "it may not be an equilibrium"
        just_named = named and named.at >= prose.sentence(first, 1)[0]
        if named and (just_named or not kind and not zeros):
            face = named.face
        elif kind == "free" or not kind and mark == "0" or zeros and {x for _, x in given} <= set(self.free):
            face = self.free
        else:
            face, named = tuple(x for x in self.probe.states if x not in zeros), None
        if face == self.free and not just_named and not zeros and self.is_endemic(mark, given):
            face, named = self.probe.states, None
        if face != self.free and not named and not doubt and self.probe.has_boundary_equilibria:
            doubt = "the model has several endemic equilibria, and it is not clear which is meant"
        exact = {x: printed.equal[-1] for printed, x in given if len(printed.equal) > 1}
        if face == self.free and tuple(exact) == face and len(given) == len(face) == 1:
            findings.consider(given[0][0], [mark], partial(self.whole, exact, doubt))
            return
        for printed, x in given:
            if len(printed.equal) < 2:
                findings.skip(printed, "it is not an exact formula")
                continue
            sure = bool(kind or named or zeros)
            findings.consider(
                printed, [mark], partial(self.component, x, printed.equal[-1], face, sure, doubt)
            )

    def is_endemic(self, mark: str, components: list[tuple[Printed, sp.Symbol]]) -> bool:
        """Whether the formulas are of the endemic point, whatever the words near them say."""
        findings, point = self.findings, self.probe.equilibrium(self.probe.states)
        for printed, x in components:
            reading = Reading(self.notation, printed, [mark], derived=False)
            try:
                formula = reading.read(printed.equal[-1])
            except ModelError:
                continue
            there, free = (
                agree(findings.value(reading, formula, at), findings.value(reading, x, at))
                for at in (point, self.probe.free)
            )
            if x in self.probe.infected or there and not free:
                return True
        return False

    def component(
        self, x: sp.Symbol, text: Text, face: Face, sure: bool, doubt: str, reading: Reading
    ) -> Candidate:
        findings, probe = self.findings, self.probe
        formula = reading.read(text)
        used = reading.names(formula)

        def is_true(face: Face) -> bool:
            point = probe.equilibrium(face)
            return bool(agree(findings.value(reading, formula, point), findings.value(reading, x, point)))

        if formula == x:
            fail(0, "it says nothing of the value")
        if x in findings.model.states and x not in probe.states:
            fail(0, f"no rate depends on {x}, so an equilibrium does not fix it")
        if not is_true(face):
            # Between infected states, a relation is true at the disease-free point whatever it says.
            if face != self.free and x not in probe.infected and used.isdisjoint(probe.infected):
                if is_true(self.free):
                    face, doubt = face if sure else self.free, "it may be meant at the disease-free point"
            elif face == self.free and (is_true(probe.states) or used.intersection(probe.infected)):
                doubt = "it may be meant at the endemic point"
        if (point := probe.equilibrium(face)) is None:
            fail(0, "no such equilibrium was found at trial values, so it is not clear which point is meant")
        if x in findings.model.states and x not in face:
            fail(0, f"{x} is 0 at the point that the words near it name")
        roots = any(
            not power.exp.is_Integer for f in (formula, *reading.let.values()) for power in f.atoms(sp.Pow)
        )
        printed = findings.value(reading, formula, point)
        if roots or math.isnan(printed):
            doubt = doubt or "it may be one root of several"
        if "" in reading.marks:
            doubt = doubt or "it names states that are not marked as being at the equilibrium"
        if not findings.model.totals and probe.conserves(sp.Add(*findings.model.states), probe.anywhere):
            doubt = doubt or "it may depend on the size of the closed population"
        written, positive = formula_text(formula), [y.name for y in face]
        key = "component" if x in findings.model.states else "identity"
        where = "disease-free" if face == self.free else "endemic"
        return Candidate(
            {key: x.name, "point": positive, "equals": written},
            f"At the {where} point, ${x} = {written}$",
            is_true(face),
            f"{where}-{x}",
            (findings.value(reading, formula, probe.anywhere),),
            doubt,
        )
