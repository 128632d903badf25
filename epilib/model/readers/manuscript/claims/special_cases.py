"""The special cases that a manuscript may have meant, where a formula is false of the model in general.

A case needs a sign, in the text or in the equations. The formula must then also be right in that case, so a
loose sign costs few real errors.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, groupby, islice

import sympy as sp

from epilib.errors import ModelError
from epilib.model.notation.printer import formula_text
from epilib.model.readers.manuscript.claims.findings import SPECIAL, Findings, Suspect
from epilib.model.readers.manuscript.claims.formulas import Reading
from epilib.model.readers.manuscript.claims.probe import Probe, Restriction, agree
from epilib.model.readers.manuscript.names import name_of, names_in
from epilib.model.readers.manuscript.printed import Printed

_SWITCHED_OFF = re.compile(
    r"(?i)\b(?:uncontrolled|untreated|(?:control|vaccin\w+|treatment|intervention)-free"
    r"|baseline (?:model|case)"
    r"|pre-?(?:vaccin|interven|control|treat)\w*|(?:prior to|before) (?:\w+ ){0,2}(?:vaccin|interven|control"
    r"|treat|campaign|lockdown)\w*|life-?long|permanent\w*|perfect\w*|(?:switch|turn)\w* off|absent"
    r"|first (?:study|consider|analy[sz]e|examine|treat)|(?:set|put|taken?) (?:equal )?to (?:be )?zero)\b"
)
_DEMOGRAPHY = re.compile(r"(?i)death|mortalit|fatal|demograph|vital|cull|harvest|migra")
_SHARES = re.compile(r"(?i)\b(?:remain\w+|the rest|complement\w*|(?:sum|add)s? (?:up )?to|otherwise)\b")
_EQUAL = re.compile(
    r"(?i)\b(?:equal\w*+(?! (?:to )?(?:zero|one|unity))|the same|identical|coincide\w*|balanc\w+|match\w*"
    r"|compensat\w+|offset\w*)\b"
)
_BIRTHS = re.compile(r"(?i)birth|recruit|inflow|newborn")
_CONSTANT_SIZE = re.compile(
    r"(?i)population[\w ]{0,30} (?:constant|one|unity)\b|constant (?:\w+ )?population"
)
_CONTROL = re.compile(r"u(?:_?\w)?")
#: Each case is one more reading of the manuscript.
_MOST_CASES, _MOST_FOR_ONE, _MOST_STATED, _MOST_TERMS = 40, 16, 6, 60


@dataclass(frozen=True)
class _Case:
    values: Restriction
    #: Why the text may mean it.
    sign: str
    #: Whether the text prints it. A formula then fails only if it is seen to be false in this case too.
    stated: bool = False


def withdraw_special_cases(findings: Findings, read: Callable[[Probe], Findings]) -> None:
    """Skip each false formula that is right in a special case. `read` tries them all at other values."""
    signs, readings = _Signs(findings), dict[Restriction, Findings]()
    for suspect in findings.suspects:
        printed = suspect.printed
        for case in islice(signs.cases(suspect), _MOST_FOR_ONE):
            if case.values not in readings:
                if len(readings) == _MOST_CASES:
                    continue
                readings[case.values] = read(Probe(findings.model, case.values))
            there = readings[case.values]
            equations = " and ".join(f"{p} = {formula_text(f)}" for p, f in case.values)
            if there.is_right(printed):
                findings.withdraw(suspect, f"it is right if {equations}, and {case.sign}")
                break
            if case.stated and all(other.printed is not printed for other in there.suspects):
                findings.withdraw(suspect, f"it may assume {equations}, and {case.sign}")
                break


def _summing_to_one(shares: list[sp.Symbol]) -> Restriction:
    return ((shares[-1], 1 - sp.Add(*shares[:-1])),)


def _equal(rates: list[sp.Symbol]) -> Restriction:
    return tuple((p, rates[0]) for p in rates[1:])


class _Signs:
    def __init__(self, findings: Findings) -> None:
        self.findings, self.model, self.prose = findings, findings.model, findings.prose
        self.parameters = list(self.model.parameters)

    def cases(self, suspect: Suspect) -> Iterator[_Case]:
        """The likeliest first."""
        ties = [*self.stated, *self.splits, *self.worded]
        together = tuple(dict(pair for case in ties[::-1] for pair in case.values).items())
        yield from ties
        if len(ties) > 1:
            yield _Case(together, "the text or the equations suggest so")
        yield from self.switched_off(suspect)

    @cached_property
    def stated(self) -> list[_Case]:
        """Printed equations between parameters, such as p + q = 1."""
        names, cases = self.findings.notation.names, list[_Case]()
        known = {p.name for p in self.parameters}
        for each in self.findings.printed:
            if len(each.equal) < 2 or name_of(each.sides[0]) or len(cases) == _MOST_STATED:
                continue
            used = names_in(each.equal[0]) | names_in(each.equal[-1])
            if len(used) < 2 or not all(names.find(x) in known for x in used):
                continue
            reading = Reading(self.findings.notation, each, (), derived=False)
            try:
                gap = reading.read(each.equal[0]) - reading.read(each.equal[-1])
            except ModelError:
                continue
            for p in self.parameters[::-1]:
                if (slope := gap.diff(p)) != 0 and not slope.has(p):
                    values = ((p, -gap.xreplace({p: 0}) / slope),)
                    probe = Probe(self.model, values)
                    # R0 = 1, written out, is no premise, and would excuse an R0 that is upside down.
                    if not agree(probe.r0(probe.free), 1.0):
                        cases.append(_Case(values, f"line {each.line} says so", stated=True))
                    break
        if len(cases) > 1:
            together = tuple(dict(case.values[0] for case in cases).items())
            return [_Case(together, "the text says so", stated=True), *cases]
        return cases

    @cached_property
    def terms(self) -> list[sp.Expr]:
        """Those of all the rates, with products of sums multiplied out where they are few."""

        def spread(formula: sp.Expr) -> list[sp.Expr]:
            if formula.is_Add:
                return [term for part in formula.args for term in spread(part)]
            terms = [sp.S.One]
            for factor in formula.args if formula.is_Mul else ():
                terms = [term * part for term in terms for part in spread(factor)]
                if len(terms) > _MOST_TERMS:
                    return [formula]
            return terms if formula.is_Mul else [formula]

        return [term for rate in self.model.equations for term in spread(rate)]

    @cached_property
    def splits(self) -> list[_Case]:
        """A flow that leaves one state whole, and arrives as p times it here and q times it there."""
        shares: dict[sp.Expr, list[sp.Symbol]] = defaultdict(list)
        terms = set(self.terms)
        for p in self.parameters:
            for term in self.terms:
                if p in term.args and not term.could_extract_minus_sign() and -term not in terms:
                    shares[term / p].append(p)
        groups = [group for flow, group in shares.items() if len(set(group)) > 1 and -flow in terms]
        sign = "the equations divide one flow in these shares"
        return list(dict.fromkeys(_Case(_summing_to_one(list(dict.fromkeys(g))), sign) for g in groups))

    @cached_property
    def births(self) -> list[sp.Symbol]:
        sizes = [x for x in (*self.parameters, *self.model.definitions) if x.name.startswith("N")]
        return [p for p in self.parameters if any(p * size in self.terms for size in (1, *sizes))]

    @cached_property
    def deaths(self) -> list[sp.Symbol]:
        """The rates at which a state loses what no other gains."""
        gains = [term for term in self.terms if not term.could_extract_minus_sign()]
        return [
            p
            for p in self.parameters
            if not _CONTROL.fullmatch(p.name)
            and any(
                -p * x in self.terms and not any(g.has(p) and g.has(x) for g in gains)
                for x in self.model.states
            )
        ]

    @cached_property
    def worded(self) -> list[_Case]:
        """Sentences which say that some parameters are equal, or are shares of one whole."""
        found: dict[Restriction, _Case] = {}
        for start, end in self.prose.sentences():
            words = " ".join(self.prose.words[start:end].split())
            said = _SHARES.search(words) or _EQUAL.search(words) or _CONSTANT_SIZE.search(words)
            for values in self._ties_in(words, self._named.get(start, [])) if said else ():
                found.setdefault(values, _Case(values, f"the words `{said and said[0]}` suggest so"))
        return list(found.values())[:_MOST_STATED]

    @cached_property
    def _named(self) -> dict[int, list[sp.Symbol]]:
        """The parameters that stand alone in each sentence, by where it starts."""

        def start(printed: Printed) -> int:
            return self.prose.sentence(printed)[0]

        named = {}
        for at, group in groupby(self.findings.printed, start):
            spelt = {self.findings.notation.names.find(name_of(each.text)) for each in group}
            named[at] = [p for p in self.parameters if p.name in spelt]
        return named

    def _ties_in(self, words: str, named: list[sp.Symbol]) -> Iterator[Restriction]:
        equal = _EQUAL.search(words)
        if equal and _BIRTHS.search(words) or _CONSTANT_SIZE.search(words):
            yield from (((b, d),) for b in self.births for d in self.deaths if b != d)
        groups = [named, *map(list, combinations(named, 2))] if len(named) > 1 else []
        if _SHARES.search(words):
            yield from map(_summing_to_one, groups)
        if equal:
            yield from map(_equal, groups)
        if equal and not named and re.search(r"(?i)\brates?\b", words):
            families = defaultdict(list)
            for p in self.parameters:
                families[p.name.partition("_")[0]].append(p)
            yield from (_equal(family) for family in families.values() if len(family) > 1)

    def switched_off(self, suspect: Suspect) -> Iterator[_Case]:
        """The parameters that the formula lacks, at 0, or at 1 if they are fractions."""
        printed, prose = suspect.printed, self.prose
        start = max(prose.section(printed.start), self.findings.system.end)
        words = " ".join(f"{prose.headings(printed.start)} . {prose.words[start : printed.start]}".split())
        lacking = [p for p in self.parameters if p not in suspect.names]
        plain = [p for p in lacking if p not in self.births and p not in self.deaths]
        cues = [cue for pattern in (SPECIAL, _SWITCHED_OFF) for cue in pattern.finditer(words)]
        if general := self._general(suspect):
            sign, demography = f"line {general.line} gives the general formula", True
        elif cues:
            sign = f"the words `{cues[-1][0]}` suggest that case"
            demography = any(_DEMOGRAPHY.search(words[cue.start() :].partition(".")[0]) for cue in cues)
        else:
            sign, demography = "those may be controls, which are off", False
            plain = [p for p in plain if _CONTROL.fullmatch(p.name) and "control" in prose.words.lower()]
        controls = [p for p in plain if _CONTROL.fullmatch(p.name)]
        singles = lacking if demography else plain
        for group in (controls, *([p] for p in singles), plain, singles):
            if group:
                yield _Case(tuple((p, sp.S.Zero) for p in group), sign)
        for p in plain:
            if p in self.model.fractions:
                yield _Case(((p, sp.S.One),), sign)
        for pair in combinations(singles, 2):
            yield _Case(tuple((p, sp.S.Zero) for p in pair), sign)

    def _general(self, suspect: Suspect) -> Printed | None:
        """A right formula for the same thing. Jacobians are left out, as each may be at its own point."""
        subject, free = suspect.candidate.subject, self.findings.probe.face(self.findings.probe.free)
        point = suspect.candidate.entry.get("equilibrium")
        is_free = point and set(point) <= {x.name for x in free}
        for printed, other in self.findings.confirmed:
            alike = other == subject != "jacobian" or subject.startswith(f"{other}-")
            if printed is not suspect.printed and (alike or is_free and other.startswith("disease-free")):
                return printed
        return None
