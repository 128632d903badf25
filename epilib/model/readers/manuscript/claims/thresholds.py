"""The reproduction numbers that a manuscript prints."""

from __future__ import annotations

import math
import re
from functools import partial

import sympy as sp

from epilib.errors import ModelError
from epilib.model.notation.printer import formula_text
from epilib.model.readers.manuscript.claims.findings import MOST_FORMULAS, Candidate, Findings
from epilib.model.readers.manuscript.claims.formulas import MARKS, NAMING, Reading
from epilib.model.readers.manuscript.claims.probe import agree
from epilib.model.readers.manuscript.names import is_formula, name_of
from epilib.model.readers.manuscript.printed import Printed
from epilib.model.source.document import Text, fail

_NAMES = ("R_0", "R0", "R_o")
_SQUARED = re.compile(r"(?:\\left)?\(?(.*?)(?:\\right)?\)?\^\{?2\}?(_\{?0\}?)?")
_CALLIGRAPHIC = re.compile(r"\\(?:math(?:cal|scr|frak|bb)|cal|Re)(?![a-z])")
_PART = re.compile(r"(?i)\b(?:type|target|invasion|partial|contribution|each|per)[- ]reproduct|\bupper bound")


def find_thresholds(findings: Findings) -> None:
    found = [(each, name) for each in findings.printed if (name := _name(findings, each))][:MOST_FORMULAS]
    confirmed = [(each, name) for each, name in found if _is_confirmed(findings, each)]
    names = {name for _, name in found}
    findings.sound_r0 = any(name in _NAMES for _, name in confirmed)
    for printed, name in found:
        sides = _sides(printed)
        if not sides:
            findings.skip(printed, "it is not an exact formula")
            continue
        doubt = ""
        if (printed, name) not in confirmed[:MOST_FORMULAS]:
            said = "reproduct" in findings.prose.around(printed, 1).lower()
            if name not in _NAMES and not (said and len(names) == 1):
                if said:
                    findings.skip(printed, f"{name} may be only a part of R0, or another number")
                continue
            if confirmed:
                doubt = f"line {confirmed[0][0].line} gives this system's number, so this may be another's"
            elif len(names & {"R_c", "R_v", "R_e", "R_eff", "R_C", "R_V", "R_T"}) and name in _NAMES:
                doubt = "it may be the number without the control measures"
            elif _PART.search(findings.prose.around(printed)):
                doubt = "it may be another kind of reproduction number"
        readable = [side for side in sides if _is_readable(findings, printed, side)]
        for side in (readable or sides[-1:])[::-1]:
            findings.consider(printed, MARKS, partial(_candidate, findings, side, doubt))


def _name(findings: Findings, printed: Printed) -> str:
    """That of the reproduction number that the statement gives a formula for."""
    left = printed.sides[0]
    if not printed.relations or len(left) > 80 or not re.search("R", left):
        return ""
    squared = _SQUARED.fullmatch(left)
    name = name_of(squared[1] + (squared[2] or "") if squared else left)
    if not re.fullmatch(r"R(?:0|_\w+)?", name) or printed.relations[0] not in ("=", r"\approx", r"\simeq"):
        return ""
    if not any(is_formula(side) and not NAMING.search(side) for side in printed.sides[1:]):
        return ""
    notation = findings.notation
    if not _CALLIGRAPHIC.search(left) and (name in notation.states or notation.marked(name)):
        beside = notation.definitions.by_display[printed.within][:40]
        components = any(notation.marked(name_of(each.sides[0])) for each in beside if each is not printed)
        if name not in _NAMES or "^" in left and not squared or components:
            return ""
    return "" if printed in findings.equations.rows or name in notation.names and name != "R" else name


def _sides(printed: Printed) -> list[Text]:
    return [side for side in printed.equal[1:] if is_formula(side) and not NAMING.search(side)]


def _is_readable(findings: Findings, printed: Printed, side: Text) -> bool:
    try:
        return bool(Reading(findings.notation, printed, MARKS, derived=False).read(side).free_symbols)
    except ModelError:
        return False


def _is_confirmed(findings: Findings, printed: Printed) -> bool:
    for side in _sides(printed):
        try:
            if _candidate(findings, side, "", Reading(findings.notation, printed, MARKS, False)).confirmed:
                return True
        except ModelError:
            continue
    return False


def _candidate(findings: Findings, side: Text, doubt: str, reading: Reading) -> Candidate:
    probe, formula = findings.probe, reading.read(side)
    if reading.uses_r0 or not formula.free_symbols:
        fail(0, "it is not a formula in the model's parameters")
    if _SQUARED.fullmatch(reading.printed.sides[0]):
        formula = sp.sqrt(formula)
    printed, true = findings.value(reading, formula, probe.free or probe.anywhere), probe.r0(probe.free)
    used = reading.names(formula)
    if (
        "" in reading.marks
        and used.intersection(probe.infected)
        and not used & set(findings.model.definitions)
    ):
        doubt = doubt or "it names a state that is 0 without the disease"
    if probe.healthy is None:
        doubt = doubt or "no disease-free state was recognised, so it may be about a special case"
    if math.isnan(printed):
        doubt = doubt or "it has no value at the disease-free state"
    text = formula_text(formula)
    confirmed = bool(agree(printed, true) or agree(printed, true**2))
    # One strain's number is R0 wherever it is the largest.
    for point in probe.other_free_points if confirmed else ():
        there, true = findings.value(reading, formula, point), probe.r0(point)
        if not (math.isnan(true) or agree(there, true) or agree(there, true**2)):
            confirmed = False
            break
    return Candidate({"r0": text}, f"$R0 = {text}$", confirmed, "r0", (printed,), doubt)
