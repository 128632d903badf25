"""A verdict on each claim, one at a time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from epilib.audit.check import each_verdict
from epilib.audit.verdict import Audit, Verdict
from epilib.cli.command import DONE, FAILS, UNDECIDED
from epilib.cli.output.draft import STOPPED, Draft, Missing
from epilib.cli.output.records import verdict_record
from epilib.display.document.blocks import Block, Fold, Panel, blocks
from epilib.display.document.prose import one_line

FINDINGS, SUMMARY = "Findings", "Verdicts"


class Verdicts:
    """Fills a draft. A claim that holds has only its row in the table, unless `proofs` are wanted."""

    def __init__(self, draft: Draft, proofs: bool = False) -> None:
        self.draft, self.model, self.proofs = draft, draft.model, proofs
        self.verdicts = [self._undecided(k, STOPPED) for k in range(len(self.model.claims))]
        draft.data["claims"] = list(map(verdict_record, self.verdicts))
        draft.reserve(FINDINGS, SUMMARY)
        self._summarise()

    def steps(self) -> Iterator[str]:
        """Before each claim, that it will be checked."""
        claims = self.model.claims
        found = each_verdict(self.model)
        for k, claim in enumerate(claims):
            yield f"checking claim {k + 1} of {len(claims)} ({one_line(claim.id)})"
            verdict = self.draft.attempt(1, partial(next, found))
            if isinstance(verdict, Missing):
                verdict = self._undecided(k, verdict)
                found = each_verdict(replace(self.model, claims=claims[k + 1 :]))
            self.verdicts[k] = verdict
            if self.draft.options.json:
                self.draft.data["claims"][k] = verdict_record(verdict)
            # Of a Lyapunov function that never rises, an author must still learn whether it proves enough.
            if verdict.verdict != "holds" or claim.kind == "lyapunov":
                self.draft.say(FINDINGS, verdict, blocks if self.proofs else _unproved, k)
            elif self.proofs:
                self.draft.say("The claims that hold", verdict, _folded, k)
            self._summarise()

    def _undecided(self, k: int, missing: Missing) -> Verdict:
        return Verdict(
            self.model, self.model.claims[k], "undecided", f"It was not checked: {missing.reason}."
        )

    def _summarise(self) -> None:
        given = {verdict.verdict for verdict in self.verdicts}
        self.draft.status = FAILS if "fails" in given else UNDECIDED if "undecided" in given else DONE
        self.draft.say(SUMMARY, Audit(self.model, tuple(self.verdicts)))


def _unproved(verdict: Verdict) -> list[Block]:
    made = (block.blocks if isinstance(block, Panel) else [block] for block in blocks(verdict))
    return [block for inside in made for block in inside if not isinstance(block, Fold)]


def _folded(verdict: Verdict) -> list[Block]:
    return [Fold(verdict.id, blocks(verdict))]
