"""A verdict as a card: what is claimed, the verdict, the evidence and what it changes."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import sympy as sp

from epilib.analysis.formulas.shorthand import size
from epilib.audit.verdict import Comparison, Verdict
from epilib.display.document.abbreviations import shortened
from epilib.display.document.blocks import (
    Aside,
    Block,
    Fold,
    Formulas,
    Heading,
    Panel,
    Paragraph,
    Passage,
    Table,
    blocks,
)
from epilib.display.document.inline_formulas import with_formulas
from epilib.display.document.prose import Badge, Equation, Prose, Strong, counted, equations, listed, prose
from epilib.display.maths.boxes import COLUMN, Glyph, width
from epilib.display.maths.digits import DIGITS, decimal, exact, rounded
from epilib.display.maths.symbols import starred
from epilib.display.maths.typeset import Notation, typeset
from epilib.display.results import global_stability
from epilib.display.results.claims import as_printed, statement, subject
from epilib.display.results.next_generation import threshold_blocks
from epilib.display.results.stability import conclusion, witness_blocks

#: More differences than this are counted, not shown.
_MOST_COMPARED = 8
#: A difference is shown if it is short, or at most this share of the two formulas.
_SHORT_FORMULA, _DIFFERENCE_SHARE = 30, 0.7
#: In ems, the longest display that is shown without a fold.
_MOST_UNFOLDED = 6 * COLUMN
#: In characters. A longer exact number is rounded.
_SHORT_NUMBER = 7
_MOST_DIGITS, _FINEST = 12, 1e-9
_TIME = sp.Symbol("t")


def anchor(verdict: Verdict) -> str:
    """The id of a finding in its page. Every character but a letter, a digit or a hyphen is coded."""
    return "finding-" + re.sub(r"[^A-Za-z0-9-]", lambda mark: f"-{ord(mark[0]):x}-", verdict.id)


def outcome(verdict: Verdict) -> str:
    """The verdict, unless it counts neither for a paper nor against it. Every count goes by this.

    A claim is "unreadable" where the fault may be our copy's, and "fitted" where it holds only with values
    that were fitted to it.
    """
    if verdict.verdict == "holds":
        return "fitted" if _is_listed(verdict, "fitted") else "holds"
    return "unreadable" if verdict.claim.reading == "unreadable" else verdict.verdict


def _is_listed(verdict: Verdict, key: str) -> bool:
    return verdict.id in verdict.model.about.get(key, "").split()


def says(verdict: Verdict) -> Prose:
    return with_formulas(verdict.claim.says) or subject(verdict.claim, verdict.model)


def finding(verdict: Verdict, *carried: Verdict, brief: bool = False, explained: bool = False) -> Passage:
    """One card for a slip and the later statements that it is carried into, whose own cards are folded in it.

    With `brief`, the formulas and the evidence start folded too, for what the text has just derived.
    With `explained`, so does the note, for a finding whose consequences the text gives.
    """
    working, note = _working(verdict), _note(verdict)
    if explained and note:
        working, note = [Fold("The details", [*working, *note])], []
    elif (brief or explained) and working:
        working = [Fold("The evidence", working)]
    made = [*_opening(verdict), *working, *note, *_premises(verdict)]
    if carried:
        places = "; ".join(dict.fromkeys(v.claim.where or v.id for v in carried))
        title = f"Carried into {counted(len(carried), 'more statement')}: {places}"
        made.append(Fold(title, [block for v in carried for block in blocks(v)]))
    return Passage([Panel(anchor(verdict), made, outcome(verdict))], verdict.model.states)


@blocks.register
def _(verdict: Verdict) -> list[Block]:
    return blocks(finding(verdict))


def without_proofs(verdict: Verdict) -> list[Block]:
    """For a terminal, where no fold can be opened: every formula however long, and no certificate."""
    made = [*_opening(verdict), *_working(verdict, may_fold=False), *_note(verdict), *_premises(verdict)]
    return [block for block in made if not isinstance(block, Fold)]


def _opening(verdict: Verdict) -> list[Block]:
    claim, reason = verdict.claim, with_formulas(verdict.reason)
    badge = Badge(f"{outcome(verdict).capitalize()}.", outcome(verdict))
    if badge.outcome == "unreadable":
        opening = "As our copy has it, it fails. " if verdict.verdict == "fails" else ""
        reason = prose(opening, reason, " It is not held against the paper.")
    elif badge.outcome == "fitted":
        reason = prose(reason, " It holds with values that were fitted to it, and so is not scored.")
    elif claim.reading:
        reason = prose(reason, f" Our reading: {claim.reading}.")
    return [Heading(claim.where or claim.id, ": ", says(verdict)), Paragraph(badge, " ", reason)]


def _working(verdict: Verdict, may_fold: bool = True) -> list[Block]:
    if numeric := any(isinstance(c.derived, float) for c in verdict.comparisons):
        made = _numbers(verdict)
    else:
        made = shortened(_formulas(verdict) + _instead(verdict) + _left_over(verdict), verdict.model)
        made = (_folded_if_long(made, verdict) if may_fold else made) + _evidence(verdict)
    # A witness that is shown has these values in it.
    return made + _taken_with(verdict) if numeric or not verdict.witness else made


def _taken_with(verdict: Verdict) -> list[Block]:
    changed = {x: decimal(value) for x, value in verdict.claim.parts.get("set", {}).items()}
    return [Paragraph("The claim is taken with ", listed(equations(changed)), ".")] if changed else []


def _length(lines: Iterable[Any]) -> float:
    """In ems, were the formulas set end to end."""
    return sum(width(typeset(side)) for line in lines for side in getattr(line, "sides", [line]))


def _folded_if_long(made: list[Block], verdict: Verdict) -> list[Block]:
    """A wall of algebra starts folded, under the difference if that alone is short."""
    if all(_length(block.lines) <= _MOST_UNFOLDED for block in made if isinstance(block, Formulas)):
        return made
    fold = Fold("The formulas in full", made + (_taken_with(verdict) if verdict.witness else []))
    match [c.difference for c in verdict.comparisons if not c.agrees]:
        case [sp.Expr() as difference] if _length([difference]) <= COLUMN:
            words = f"The {_source(verdict).lower()} formula less the derived one is"
            return [Paragraph(words), Formulas(difference), fold]
    return [fold]


def _note(verdict: Verdict) -> list[Block]:
    if not verdict.claim.note:
        return []
    title = "What it changes." if outcome(verdict) == "fails" else "Note."
    return [Paragraph(Strong(title), " ", with_formulas(verdict.claim.note))]


def _premises(verdict: Verdict) -> list[Block]:
    if not verdict.rests_on:
        return []
    return [Aside(Strong("It rests on this."), " ", with_formulas(" ".join(verdict.rests_on)))]


def _source(verdict: Verdict) -> str:
    """What heads the claim's side. A model file lists under `paraphrased` what its paper does not print."""
    return "Paraphrased" if _is_listed(verdict, "paraphrased") else "Printed"


def _statement(verdict: Verdict) -> list[Block]:
    made = statement(verdict.claim, verdict.model)
    if made and isinstance(first := made[0], Paragraph) and first.text[:1] == (Strong("Printed."),):
        made[0] = Paragraph(Strong(f"{_source(verdict)}."), first.text[1:])
    return made


def _numbers(verdict: Verdict) -> list[Block]:
    parts, rows = verdict.claim.parts, []
    for c in verdict.comparisons:
        _, last_digit = parts["is"] if "is" in parts else parts[verdict.claim.kind][c.label]
        text = f"{float(c.printed):.{len(str(last_digit.q)) - 1}f}" if _FINEST < last_digit < 1 else ""
        printed = Notation(Glyph("number", text), text) if text else decimal(c.printed)
        # Two digits more than were printed show which way it was rounded.
        digits = len(str(int(abs(c.printed) / last_digit))) + 2 if last_digit else 0
        derived = rounded(c.derived or 0, min(max(digits, DIGITS), _MOST_DIGITS), _FINEST * float(last_digit))
        agrees = {True: "yes", False: Strong("no"), None: "too close to call"}[c.agrees]
        rows.append([c.label, printed, derived, agrees])
    skip = not any(c.label for c in verdict.comparisons)
    # With a tolerance, the number may be the middle of a printed range.
    source = "Tested" if "within" in parts else _source(verdict)
    made: list[Block] = [Table(["", source, "Computed", "Agree"][skip:], [cells[skip:] for cells in rows])]
    if parts.get("relative"):
        made.append(Paragraph("The tolerance is ", decimal(100 * parts["within"]), " per cent."))
    elif "within" in parts:
        made.append(Paragraph("The tolerance is ", decimal(parts["within"]), "."))
    return made


def _name(comparison: Comparison) -> Any:
    return starred(comparison.label) if isinstance(comparison.label, sp.Symbol) else comparison.label


def _formulas(verdict: Verdict) -> list[Block]:
    """Printed and derived, for the formulas that are not known to agree, or for the one that does."""
    shown = [c for c in verdict.comparisons if not c.agrees] or list(verdict.comparisons)
    if not shown or verdict.claim.kind in ("eigenvalue", "constant"):
        return _statement(verdict)
    made: list[Block] = []
    for c in shown[:_MOST_COMPARED]:
        if c.label and verdict.claim.kind != "component":
            made.append(Paragraph("For ", _name(c), ":"))
        made.append(Formulas(*_compared(c, verdict)))
    if len(shown) > _MOST_COMPARED:
        made.append(Paragraph(f"{len(shown) - _MOST_COMPARED} more are not shown."))
    right = [_name(c) for c in verdict.comparisons if c.agrees and c.label]
    if right and verdict.verdict == "fails":
        made.append(
            Paragraph(
                listed(right), " is" if len(right) == 1 else " are", f" right as {_source(verdict).lower()}."
            )
        )
    return made


def _compared(c: Comparison, verdict: Verdict) -> list[Equation]:
    """The printed formula in its own notation and written out, the derived one, and their difference."""
    claim = verdict.claim
    own = claim.written.get("equals", claim.written.get("r0"))
    if claim.kind == "equilibrium":
        own = claim.written["equilibrium"].get(c.label)
    forms = [c.printed] if own is None or typeset(own) == typeset(c.printed) else [own, c.printed]
    sides = {_source(verdict).lower(): forms}
    if c.derived is not None:
        sides["derived"] = [c.derived]
        # A difference that is nearly as long as the two formulas together shows nothing.
        longest = max(_DIFFERENCE_SHARE * (size(c.printed) + size(c.derived)), _SHORT_FORMULA)
        if c.difference is not None and size(c.difference) <= longest:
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
    if not lines:
        return []
    return [
        Paragraph(f"At the {_source(verdict).lower()} point these derivatives should be 0:"),
        Formulas(*lines),
    ]


def _sides_there(verdict: Verdict) -> list[Block]:
    """By how much each false condition fails at the witness."""
    values = {**verdict.witness.parameters, **verdict.witness.state} if verdict.witness else {}
    pairs = [[sp.S(side.xreplace(values)) for side in c.args] for c in verdict.broken if c.is_Relational]
    if len(pairs) != len(verdict.broken) or not all(x.is_comparable for pair in pairs for x in pair):
        return []
    sides = []
    for left, right in pairs:
        # Rounding must not hide the gap.
        digits = next(
            (n for n in (DIGITS, 2 * DIGITS, _MOST_DIGITS) if rounded(left, n) != rounded(right, n)), 0
        )
        short = [
            exact(x) if not digits or len(str(x)) <= _SHORT_NUMBER else rounded(x, digits)
            for x in (left, right)
        ]
        sides.append((short[0], " against ", short[1]))
    return [Paragraph("The two sides come to ", listed(sides, ", and to "), ".")]


def _witness(verdict: Verdict) -> list[Block]:
    witness, model = verdict.witness, verdict.model
    if not witness:
        return []
    own = {**model.values, **model.initial}
    if verdict.claim.kind not in ("satisfied", "trend") or not own:
        return witness_blocks(witness, Strong("Evidence."), " Take")
    values = {**witness.parameters, **witness.state}
    changed = {x: decimal(value) for x, value in values.items() if value != own.get(x)}
    others = (", but with ", listed(equations(changed))) if changed else ()
    return [Paragraph(Strong("Evidence."), " Take the model file's values", others, ".")]


def _values_there(verdict: Verdict) -> list[Block]:
    """What the formulas that should agree come to at the witness."""
    rates = [Equation(sp.Derivative(x, _TIME), exact(v)) for x, _, v in verdict.residuals if v is not None]
    made: list[Block] = [Paragraph("There ", listed(rates), ".")] if rates else []
    rows = [[_name(c), *map(exact, c.values)] for c in verdict.comparisons if c.values and not c.agrees]
    if not rows:
        return made
    if len(rows) > 1:
        return [*made, Table(["There", _source(verdict), "Derived"], rows[:_MOST_COMPARED])]
    name, printed, derived = rows[0]
    if verdict.claim.kind == "eigenvalue":
        words = prose("the characteristic polynomial at this value is ", printed, ", and not 0")
    elif verdict.claim.kind == "constant":
        words = prose("its derivative in time is ", derived, ", and not 0")
    else:
        formula = (
            f"the {_source(verdict).lower()} formula",
            (" for ", name) if len(verdict.comparisons) > 1 else (),
        )
        words = prose(formula, " is ", printed, " and the derived one ", derived)
    return [*made, Paragraph("There ", words, ".")]


def _evidence(verdict: Verdict) -> list[Block]:
    if found := verdict.globally:
        summary = (
            [Paragraph(global_stability.conclusion(found, str))] if verdict.claim.kind == "lyapunov" else []
        )
        return [*summary, *global_stability.evidence(found, folded=True)]
    made = _witness(verdict) + _values_there(verdict)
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
