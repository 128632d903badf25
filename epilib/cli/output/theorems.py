"""The local and the global stability of each equilibrium, as each is decided."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from epilib.analysis.deadline import patience
from epilib.analysis.equilibria.symbolic import Equilibria, Equilibrium
from epilib.analysis.global_stability.verdict import GlobalStability, survey
from epilib.analysis.stability.verdict import Stabilities, Stability, each_stability
from epilib.cli.output import records
from epilib.cli.output.draft import STOPPED, Draft, Missing
from epilib.cli.supervisor import can_share_work, side_by_side
from epilib.display.document.blocks import Block, Fold, Paragraph, blocks
from epilib.display.results import global_stability
from epilib.display.results.stability import brief_witness, invasion_numbers
from epilib.model.model import Model

STABILITY = "Stability for all parameters"
#: A model with no more states is not worth a second process.
FEW_STATES = 3
#: Why a point gets no line on global stability.
_ABSENT = "the point does not exist"


class _Judged(NamedTuple):
    """All that the output needs of a result, in a form that another process can send."""

    place: int
    globally: bool
    record: records.Record
    text: str


class Theorems:
    """Fills a draft that already lists the equilibria. Without `proofs`, it leaves the certificates out."""

    def __init__(self, draft: Draft, model: Model, found: Equilibria, proofs: bool) -> None:
        self.draft, self.model, self.found, self.proofs = draft, model, found, proofs

    def steps(self) -> Iterator[str]:
        """The first equilibrium that is still to be judged, whenever the draft has changed."""
        places = range(len(self.found))
        for k in places:
            self._keep(self._local(k, STOPPED))
            self._keep(self._global(k, STOPPED))
        waiting = set(places)
        with closing(self._batches()) as batches:
            while waiting:
                yield f"deciding the stability of equilibrium {min(waiting) + 1} of {len(self.found)}"
                for judged in next(batches):
                    self._keep(judged)
                    if judged.globally:
                        waiting.remove(judged.place)

    def _batches(self) -> Generator[list[_Judged], None, None]:
        places = range(len(self.found))
        worth_sharing = len(places) > 1 and len(self.model.states) > FEW_STATES
        # Proofs go into a document, whose pictures only this process can keep.
        if worth_sharing and not self.proofs and can_share_work():
            # The last has the most positive states, and takes about as long as all the others.
            return side_by_side([self._judged(places[:-1]), self._judged(places[-1:])])
        return ([judged] for judged in self._judged(places))

    def _judged(self, places: range) -> Iterator[_Judged]:
        late = Missing("the time limit was reached")
        for k in places:
            equilibrium = self.found[k]
            # One at a time, so that a failure loses only its own; those on the same face tell it apart.
            twins = [e for e in self.found if e.positive == equilibrium.positive and e is not equilibrium]
            decide = partial(next, each_stability([equilibrium, *twins]))
            share = 1 if k == places[-1] else 1 / 2
            with patience(self.draft.options.timeout):
                local = self.draft.attempt(share, decide) if self.draft.time_left else late
            yield self._local(k, local)
            search = partial(_globally, equilibrium, local)
            overall = self.draft.attempt(share / 2, search) if self.draft.time_left else late
            yield self._global(k, overall)

    def _local(self, k: int, result: Stability | Missing) -> _Judged:
        if isinstance(result, Missing):
            result = Stability(self.model, self.found[k].positive, (), "undecided", reason=result.reason)
        record = records.stability_record(result) if self.draft.options.json else {}
        return _Judged(k, False, record, self.draft.text(Stabilities(self.model, (result,)), self._shown))

    def _global(self, k: int, result: GlobalStability | Missing) -> _Judged:
        if isinstance(result, Missing):
            result = GlobalStability(
                self.model, self.found[k].positive, (), "undecided", reason=result.reason
            )
        record = records.global_record(result) if self.draft.options.json else {}
        return _Judged(k, True, record, self.draft.text(result, self._shown_globally))

    def _keep(self, judged: _Judged) -> None:
        if judged.record:
            self.draft.data["equilibria"][judged.place] |= judged.record
        self.draft.put(STABILITY, judged.text, (judged.place, judged.globally))

    def _shown_globally(self, result: GlobalStability) -> list[Block]:
        """The local result stands above, with the thresholds and any unstable example."""
        if result.reason == _ABSENT:
            return []
        made: list[Block] = [Paragraph(global_stability.conclusion(result))]
        if result.failure == "second equilibrium":
            made += global_stability.evidence(replace(result, thresholds=()), folded=True)
        elif self.proofs:
            evidence = global_stability.evidence(replace(result, witness=None), folded=True)
            made += [block for block in evidence if isinstance(block, Fold)]
        else:
            made += global_stability.function_blocks(result)
        return made

    def _shown(self, results: Stabilities) -> list[Block]:
        (result,) = results
        if self.proofs:
            return blocks(results) + invasion_numbers(result)
        if result.verdict == "unstable" and result.witness and result.witness.polynomial:
            # The polynomial is the example's proof, and its long fractions would fill the screen.
            made = blocks(Stabilities(results.model, (replace(result, witness=None),)))
            return [*made, *invasion_numbers(result), brief_witness(result.witness)]
        return [block for block in blocks(results) if not isinstance(block, Fold)] + invasion_numbers(result)


def _globally(equilibrium: Equilibrium, local: Stability | Missing) -> GlobalStability:
    model, face = equilibrium.model, equilibrium.positive
    if isinstance(local, Stability) and local.verdict == "unstable":
        return GlobalStability(model, face, (), "refuted", witness=local.witness, failure="unstable")
    if isinstance(local, Stability) and local.verdict == "absent":
        return GlobalStability(model, face, (), "undecided", reason=_ABSENT)
    if equilibrium.only_when:
        return GlobalStability(model, face, (), "undecided", reason="it exists only for special values")
    if not isinstance(local, Stability):
        return survey(model, face)
    found = survey(model, face, (), local.thresholds or None)
    if found.witness is None and local.witness is not None:
        return replace(found, witness=local.witness, failure="unstable")
    return found
