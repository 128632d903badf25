"""A verdict on each claim, as it is reached."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from epilib.audit.check import each_verdict
from epilib.audit.verdict import Audit, Verdict
from epilib.cli.command import DONE, FAILS, UNDECIDED
from epilib.cli.output.draft import STOPPED, Draft, Missing
from epilib.cli.output.records import Record, verdict_record
from epilib.cli.supervisor import can_share_work, side_by_side
from epilib.display.document.blocks import Block, Fold, blocks
from epilib.display.document.prose import one_line
from epilib.display.results.findings import without_proofs
from epilib.errors import ModelError
from epilib.model.model import Claim

FINDINGS, HOLDING, SUMMARY = "Findings", "The claims that hold", "Verdicts"
#: Fewer claims than this are not worth more processes.
FEW_CLAIMS = 12
#: Kinds of claim that share much of their work, and so a process. All other kinds share a third.
_RUNS = ("reaches", "stays", "peak", "trough", "trend")
_THEOREMS = ("stable", "unstable", "globally_stable", "lyapunov", "exists", "at_most_equilibria", "implies")


class _Checked(NamedTuple):
    """All that the output needs of a verdict, in a form that another process can send."""

    verdict: Any
    rests_on: tuple[str, ...]
    record: Record | None
    section: str
    text: str


#: A claim's place in the file, and what came of it.
_Outcome = tuple[int, _Checked | ModelError]


class Verdicts:
    """Fills a draft. A claim that holds has only its row in the table, unless `proofs` are wanted."""

    def __init__(self, draft: Draft, proofs: bool = False) -> None:
        self.draft, self.model, self.proofs = draft, draft.model, proofs
        self.verdicts = [self._undecided(k, STOPPED) for k in range(len(self.model.claims))]
        draft.data["claims"] = list(map(verdict_record, self.verdicts))
        draft.reserve(FINDINGS, SUMMARY)
        for k in range(len(self.verdicts)):
            draft.put(FINDINGS, "", k)
        self._summarise()

    def steps(self) -> Iterator[str]:
        """The first claim that is still to be checked, whenever the draft has changed."""
        claims = self.model.claims
        waiting, refused = set(range(len(claims))), dict[int, ModelError]()
        with closing(self._batches()) as batches:
            while waiting:
                first = min(waiting)
                # Of several bad claims, it is the first in the file that is reported.
                if first in refused:
                    raise refused[first]
                yield f"checking claim {first + 1} of {len(claims)} ({one_line(claims[first].id)})"
                for k, outcome in next(batches):
                    if isinstance(outcome, ModelError):
                        refused[k] = outcome
                    else:
                        self._keep(k, outcome)
                        waiting.remove(k)
                self._summarise()

    def _batches(self) -> Generator[list[_Outcome], None, None]:
        claims = self.model.claims
        groups = _grouped(claims)
        # Proofs go into a document, whose pictures only this process can keep.
        if len(groups) > 1 and len(claims) >= FEW_CLAIMS and not self.proofs and can_share_work():
            return side_by_side([self._outcomes(group) for group in groups])
        return ([outcome] for outcome in self._outcomes(range(len(claims))))

    def _outcomes(self, places: Sequence[int]) -> Iterator[_Outcome]:
        """Check these claims in turn, as far as the first that is bad input."""
        claims = tuple(self.model.claims[k] for k in places)
        found = each_verdict(replace(self.model, claims=claims))
        for done, k in enumerate(places, 1):
            try:
                verdict = self.draft.attempt(1, partial(next, found))
            except ModelError as error:
                yield k, error
                return
            if isinstance(verdict, Missing):
                verdict = self._undecided(k, verdict)
                found = each_verdict(replace(self.model, claims=claims[done:]))
            yield k, self._written(verdict)

    def _written(self, verdict: Verdict) -> _Checked:
        section, text = FINDINGS, ""
        # Of a Lyapunov function that never rises, an author must still learn whether it proves enough.
        if verdict.verdict != "holds" or verdict.claim.kind == "lyapunov":
            text = self.draft.text(verdict, blocks if self.proofs else without_proofs)
        elif self.proofs:
            section, text = HOLDING, self.draft.text(verdict, _folded)
        record = verdict_record(verdict) if self.draft.options.json else None
        return _Checked(verdict.verdict, verdict.rests_on, record, section, text)

    def _keep(self, k: int, checked: _Checked) -> None:
        self.verdicts[k] = Verdict(
            self.model, self.model.claims[k], checked.verdict, "", rests_on=checked.rests_on
        )
        if checked.record is not None:
            self.draft.data["claims"][k] = checked.record
        self.draft.put(checked.section, checked.text, k)

    def _undecided(self, k: int, missing: Missing) -> Verdict:
        return Verdict(
            self.model, self.model.claims[k], "undecided", f"It was not checked: {missing.reason}."
        )

    def _summarise(self) -> None:
        given = {verdict.verdict for verdict in self.verdicts}
        self.draft.status = FAILS if "fails" in given else UNDECIDED if "undecided" in given else DONE
        self.draft.say(SUMMARY, Audit(self.model, tuple(self.verdicts)))


def _grouped(claims: Sequence[Claim]) -> list[list[int]]:
    """The places of each group's claims. They depend on the file alone, so every run does the same work."""
    # The runs start first, since they must wait for SciPy to load.
    groups: dict[tuple[str, ...], list[int]] = {_RUNS: [], (): [], _THEOREMS: []}
    for k, claim in enumerate(claims):
        groups[next((kinds for kinds in groups if claim.kind in kinds), ())].append(k)
    return [places for places in groups.values() if places]


def _folded(verdict: Verdict) -> list[Block]:
    return [Fold(verdict.id, blocks(verdict))]
