"""An audit as a table: of every claim, or of a paper's conclusions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from epilib.audit.verdict import Audit, Verdict
from epilib.display.document.blocks import Block, Paragraph, Passage, Table, blocks
from epilib.display.document.inline_formulas import with_formulas
from epilib.display.document.prose import MARKS, Badge, Link, Prose, authored, counted, listed, prose
from epilib.display.results.findings import anchor, outcome, says
from epilib.errors import ModelError

_VERBS = {
    "holds": ("holds", "hold"),
    "fails": ("fails", "fail"),
    "undecided": ("is undecided", "are undecided"),
    "unreadable": ("is unreadable", "are unreadable"),
    "fitted": ("holds only with values fitted to it", "hold only with values fitted to them"),
}


def finding_link(verdict: Verdict, page: str, text: str = "") -> Link:
    """For a table's cell: a link to the finding, which the book's page of that name must show."""
    return Link(text or verdict.claim.where or verdict.id, f"{page}.html#{anchor(verdict)}")


def tally(verdicts: Iterable[Verdict]) -> dict[str, int]:
    """How many hold, fail, are undecided, are unreadable and were fitted. None is counted twice."""
    counts = Counter(map(outcome, verdicts))
    return {name: counts[name] for name in MARKS}


def badges(verdicts: Sequence[Verdict]) -> Prose:
    """For a table's cell: the outcome that the verdicts share, or else a count of each."""
    counts = {name: count for name, count in tally(verdicts).items() if count}
    if len(counts) == 1:
        return tuple(Badge(name, name) for name in counts)
    made = [
        Badge(counted(count, *_VERBS[name]) if name in ("holds", "fails") else f"{count} {name}", name)
        for name, count in counts.items()
    ]
    return prose(made[:1], [(" ", badge) for badge in made[1:]])


def at_a_glance(audit: Audit, *conclusions: tuple[str, str, str]) -> Passage:
    """A paper's conclusions, each as (what it concludes, the ids of its claims, what we found).

    The marks are computed from the claims. In the words, ``$...$`` is LaTeX.
    """
    rows = []
    for words, ids, found in conclusions:
        if not ids.split():
            raise ModelError(f"the conclusion {words!r} needs the id of at least one claim")
        rows.append([authored(words), badges(audit.only(*ids.split())), authored(found)])
    return Passage([Table(["The paper concludes", "Verdict", "What we found"], rows)], audit.model.states)


@blocks.register
def _(audit: Audit) -> list[Block]:
    if not audit:
        return [Paragraph("The model has no claims to check.")]
    counts = listed(counted(count, *_VERBS[name]) for name, count in tally(audit).items() if count)
    header = ["Where" if any(v.claim.where for v in audit) else "Claim", "What it says", "Verdict"]
    rows: list[list[Any]] = [[v.claim.where or v.id, says(v), badges([v])] for v in audit]
    readings = ["" if v.claim.reading == outcome(v) else v.claim.reading for v in audit]
    if any(readings):
        header.append("Reading")
        for cells, reading in zip(rows, readings, strict=True):
            cells.append(reading)
    summary = Paragraph("Of ", counted(len(audit), "claim"), ", ", counts, ".")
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
        [with_formulas(sentence), "all" if len(ids) == len(audit) > 1 else ", ".join(ids)]
        for sentence, ids in concerned.items()
    ]
    return [Table(["What the verdicts rest on", "Claims"], rows)]
