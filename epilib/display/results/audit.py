"""A verdict as a finding, and an audit as a table."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from typing import Any

import sympy as sp

from epilib.analysis.formulas.shorthand import size
from epilib.audit.verdict import Audit, Comparison, Verdict
from epilib.display.document.abbreviations import shortened
from epilib.display.document.blocks import Block, Fold, Formulas, Heading, Panel, Paragraph, Table, blocks
from epilib.display.document.prose import Equation, Link, Prose, Strong, counted, equations, listed, prose
from epilib.display.maths.boxes import Glyph
from epilib.display.maths.digits import DIGITS, decimal, exact, rounded
from epilib.display.maths.symbols import starred
from epilib.display.maths.typeset import Notation, typeset
from epilib.display.results.claims import as_printed, statement, subject
from epilib.display.results.next_generation import threshold_blocks
from epilib.display.results.stability import conclusion, witness_blocks
from epilib.model.model import Claim

#: More differences than this are counted, not shown.
_MOST_COMPARED = 8
_TIME = sp.Symbol("t")


def anchor(verdict: Verdict) -> str:
    """The id of a finding in its page. Every character but a letter, a digit or a hyphen is coded."""
    return "finding-" + re.sub(r"[^A-Za-z0-9-]", lambda mark: f"-{ord(mark[0]):x}-", verdict.id)


def finding_link(verdict: Verdict, page: str, text: str = "") -> Link:
    """For a table's cell: a link to the finding, which the book's page of that name must show."""
    return Link(text or verdict.claim.where or verdict.id, f"{page}.html#{anchor(verdict)}")


def _says(verdict: Verdict) -> Prose:
    return prose(verdict.claim.says) or subject(verdict.claim, verdict.model)


@blocks.register
def _(audit: Audit) -> list[Block]:
    if not audit:
        return [Paragraph("The model has no claims to check.")]
    counts: Counter[str] = Counter(v.verdict for v in audit)
    verbs = {
        "holds": ("holds", "hold"),
        "fails": ("fails", "fail"),
        "undecided": ("is undecided", "are undecided"),
    }
    tally = listed(counted(counts[verdict], *verb) for verdict, verb in verbs.items() if counts[verdict])
    read = any(v.claim.reading for v in audit)
    rows = [
        [
            v.claim.where or v.id,
            _says(v),
            v.verdict if v.verdict == "holds" else Strong(v.verdict),
            *[v.claim.reading] * read,
        ]
        for v in audit
    ]
    header = [
        "Where" if any(v.claim.where for v in audit) else "Claim",
        "What it says",
        "Verdict",
        *["Reading"] * read,
    ]
    summary = Paragraph("Of ", counted(len(audit), "claim"), ", ", tally, ".")
    return [summary, Table(header, rows), *_premises(audit)]


def _premises(audit: Audit) -> list[Block]:
    """Each reading that verdicts rest on, once, with the claims concerned."""
    concerned: dict[str, list[str]] = {}
    for verdict in audit:
        for sentence in verdict.rests_on:
            concerned.setdefault(sentence, []).append(verdict.id)
    if not concerned:
        return []
    rows = [
        [sentence, "all" if len(ids) == len(audit) > 1 else ", ".join(ids)]
        for sentence, ids in concerned.items()
    ]
    return [Table(["What the verdicts rest on", "Claims"], rows)]


@blocks.register
def _(verdict: Verdict) -> list[Block]:
    claim = verdict.claim
    reading = f" Our reading: {claim.reading}." if claim.reading else ""
    made: list[Block] = [
        Heading(claim.where or claim.id, ": ", _says(verdict)),
        Paragraph(Strong(f"{verdict.verdict.capitalize()}."), " ", verdict.reason, reading),
    ]
    if numeric := any(isinstance(c.derived, float) for c in verdict.comparisons):
        made += _numbers(verdict)
    else:
        made += shortened(_formulas(verdict) + _instead(verdict) + _left_over(verdict), verdict.model)
        made += _evidence(verdict)
    changed = {x: decimal(value) for x, value in claim.parts.get("set", {}).items()}
    # A witness that is shown has these values in it.
    if changed and (numeric or not verdict.witness):
        made.append(Paragraph("The claim is taken with ", listed(equations(changed)), "."))
    if verdict.rests_on:
        made.append(Paragraph(Strong("It rests on this."), " ", " ".join(verdict.rests_on)))
    if claim.note:
        made.append(
            Paragraph(Strong("What it changes." if verdict.verdict == "fails" else "Note."), " ", claim.note)
        )
    return [Panel(anchor(verdict), made)]


def _numbers(verdict: Verdict) -> list[Block]:
    parts, rows = verdict.claim.parts, []
    for c in verdict.comparisons:
        _, last_digit = parts["is"] if "is" in parts else parts[verdict.claim.kind][c.label]
        text = f"{float(c.printed):.{len(str(last_digit.q)) - 1}f}" if 1e-9 < last_digit < 1 else ""
        printed = Notation(Glyph("number", text), text) if text else decimal(c.printed)
        # Two digits more than were printed show which way it was rounded.
        digits = len(str(int(abs(c.printed) / last_digit))) + 2 if last_digit else 0
        derived = rounded(c.derived or 0, min(max(digits, DIGITS), 12), 1e-9 * float(last_digit))
        agrees = {True: "yes", False: Strong("no"), None: "too close to call"}[c.agrees]
        rows.append([c.label, printed, derived, agrees])
    skip = not any(c.label for c in verdict.comparisons)
    made: list[Block] = [Table(["", "Printed", "Computed", "Agree"][skip:], [cells[skip:] for cells in rows])]
    if "within" in parts:
        made.append(Paragraph("The tolerance is ", decimal(parts["within"]), "."))
    return made


def _name(comparison: Comparison) -> Any:
    return starred(comparison.label) if isinstance(comparison.label, sp.Symbol) else comparison.label


def _formulas(verdict: Verdict) -> list[Block]:
    """Printed and derived, for the formulas that are not known to agree, or for the one that does."""
    shown = [c for c in verdict.comparisons if not c.agrees] or list(verdict.comparisons)
    if not shown or verdict.claim.kind in ("eigenvalue", "constant"):
        return statement(verdict.claim, verdict.model)
    made: list[Block] = []
    for c in shown[:_MOST_COMPARED]:
        if c.label and verdict.claim.kind != "component":
            made.append(Paragraph("For ", _name(c), ":"))
        made.append(Formulas(*_compared(c, verdict.claim)))
    if len(shown) > _MOST_COMPARED:
        made.append(Paragraph(f"{len(shown) - _MOST_COMPARED} more are not shown."))
    right = [_name(c) for c in verdict.comparisons if c.agrees and c.label]
    if right and verdict.verdict == "fails":
        made.append(Paragraph(listed(right), " is" if len(right) == 1 else " are", " right as printed."))
    return made


def _compared(c: Comparison, claim: Claim) -> list[Equation]:
    """The printed formula in its own notation and written out, the derived one, and their difference."""
    own = claim.written.get("equals", claim.written.get("r0"))
    if claim.kind == "equilibrium":
        own = claim.written["equilibrium"].get(c.label)
    sides = {"printed": [own] * (own is not None and typeset(own) != typeset(c.printed)) + [c.printed]}
    if c.derived is not None:
        sides["derived"] = [c.derived]
        # A difference that is nearly as long as the two formulas together shows nothing.
        if c.difference is not None and size(c.difference) <= max(
            0.7 * (size(c.printed) + size(c.derived)), 30
        ):
            sides["difference"] = [c.difference]
    return [Equation(Notation(Glyph("text", word), word), *formulas) for word, formulas in sides.items()]


def _instead(verdict: Verdict) -> list[Block]:
    true = verdict.instead
    if true is None:
        return []
    numbers = [
        block for t in true.thresholds for block in threshold_blocks(replace(t, value=None), true.positive)
    ]
    return [Paragraph(Strong("Derived."), " ", conclusion(true, emphasis=str)), *numbers]


def _left_over(verdict: Verdict) -> list[Block]:
    lines = [Equation(sp.Derivative(x, _TIME), formula) for x, formula, _ in verdict.residuals]
    return [Paragraph("At the printed point these derivatives should be 0:"), Formulas(*lines)] * bool(lines)


def _sides_there(verdict: Verdict) -> list[Block]:
    """By how much each false condition fails at the witness."""
    values = {**verdict.witness.parameters, **verdict.witness.state} if verdict.witness else {}
    pairs = [[sp.S(side.xreplace(values)) for side in c.args] for c in verdict.broken if c.is_Relational]
    if len(pairs) != len(verdict.broken) or not all(x.is_comparable for pair in pairs for x in pair):
        return []
    sides = []
    for left, right in pairs:
        # Rounding must not hide the gap.
        digits = next((n for n in (DIGITS, 8, 12) if rounded(left, n) != rounded(right, n)), 0)
        short = [exact(x) if not digits or len(str(x)) <= 7 else rounded(x, digits) for x in (left, right)]
        sides.append((short[0], " against ", short[1]))
    return [Paragraph("The two sides come to ", listed(sides, ", and to "), ".")]


def _evidence(verdict: Verdict) -> list[Block]:
    made = witness_blocks(verdict.witness, Strong("Evidence."), " Take") if verdict.witness else []
    if rates := [
        Equation(sp.Derivative(x, _TIME), exact(v)) for x, _, v in verdict.residuals if v is not None
    ]:
        made.append(Paragraph("There ", listed(rates), "."))
    rows = [[_name(c), *map(exact, c.values)] for c in verdict.comparisons if c.values and not c.agrees]
    if len(rows) == 1:
        name, printed, derived = rows[0]
        words: Any = {
            "eigenvalue": ("There the characteristic polynomial at this value is ", printed, ", and not 0."),
            "constant": ("There its derivative in time is ", derived, ", and not 0."),
        }.get(verdict.claim.kind)
        one = (" for ", name) if len(verdict.comparisons) > 1 else ""
        made.append(
            Paragraph(
                words
                or ("There the printed formula", one, " is ", printed, " and the derived one ", derived, ".")
            )
        )
    elif rows:
        made.append(Table(["There", "Printed", "Derived"], rows[:_MOST_COMPARED]))
    if verdict.broken:
        words = "There this is false:" if verdict.witness else "The claim would also need"
        made += shortened(
            [Paragraph(words), Formulas(*(as_printed(c, verdict.claim) for c in verdict.broken))],
            verdict.model,
        )
        made += _sides_there(verdict)
    if verdict.points:
        made += blocks(verdict.points)
    if verdict.certificate:
        made.append(Fold("The proof", blocks(verdict.certificate)))
    return made
