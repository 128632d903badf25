"""R0, the points, the equilibria and their stability, cheapest and surest first."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import sympy as sp

from epilib.analysis.equilibria.symbolic import Equilibria, Equilibrium, equilibria
from epilib.analysis.formulas.specialised_models import require_autonomous
from epilib.analysis.next_generation.r0 import NextGeneration, next_generation
from epilib.analysis.points import Points, points
from epilib.analysis.setting import setting_for, without_counters, wording
from epilib.analysis.structure.nonnegative_states import leaks
from epilib.cli.output import records
from epilib.cli.output.draft import MODEL, STOPPED, WRITING, Draft, Missing
from epilib.cli.output.theorems import STABILITY, Theorems
from epilib.display.document.blocks import Block, Paragraph, blocks
from epilib.display.document.inline_formulas import with_formulas, without_dollars
from epilib.display.document.prose import Equation
from epilib.display.results.equilibria import equilibria_blocks
from epilib.display.results.points import points_blocks
from epilib.display.writers.plain import prose_text
from epilib.errors import ModelError, NotApplicable

#: Plain text has no star inside a formula, where it would read as a product.
_STARS = (
    "A star marks a value at an equilibrium. Inside a formula the star is left off, "
    "or is written _star where a state and its value both appear."
)

#: Each part's title, in the order in which they are shown.
TITLES = {
    "warnings": "Warnings",
    "equilibria": "Equilibria for all parameters",
    "r0": "The reproduction number",
    "stability": STABILITY,
    "points": "Equilibria at the given values",
}
_PARTS = ("r0", "equilibria", "points")
_KEYS = (*_PARTS, "complete", "continuum", "within_totals", "warnings")


class Analyses:
    """Fills a draft. Without `proofs`, the text leaves the certificates out."""

    def __init__(self, draft: Draft, proofs: bool = False) -> None:
        self.draft, self.model, self.proofs = draft, draft.model, proofs
        #: The model of the setting, which the analyses for all parameters are given.
        self.settled = self.model
        #: Each part that has a result.
        self.found: dict[str, Any] = {}
        draft.data |= dict.fromkeys(_KEYS) | {"missing": {"warnings": STOPPED.reason}}
        draft.reserve(*TITLES.values())
        refusal = draft.attempt(1, partial(require_autonomous, self.model))
        self.applies = refusal is None
        for part in _PARTS:
            draft.data["missing"][part] = (refusal or STOPPED).reason
            if self.applies:
                draft.say(TITLES[part], STOPPED)
        draft.data["rests_on"] = []
        if refusal:
            draft.say("Equilibria, R0 and stability", refusal)
        else:
            self._settle()

    def _settle(self) -> None:
        """Find the setting, and say what it takes for granted."""
        setting = self.draft.attempt(1 / 4, partial(setting_for, self.model))
        if isinstance(setting, Missing):
            return
        self.settled, sentences = setting.model, wording.rests_on(setting)
        self.draft.data["rests_on"] = list(map(without_dollars, sentences))
        # The model itself has just named its fractions.
        if unsaid := [s for s in sentences if s not in wording.on_fractions(setting.model.fractions)]:
            made = [Paragraph(with_formulas(" ".join(unsaid)))]
            self.draft.say(MODEL, made, list, "setting")

    def steps(self) -> Iterator[str]:
        """Before each step, what it will do."""
        if self.applies:
            yield "finding R0"
            find = partial(next_generation, self.model, timeout=None)
            self._part("r0", 1 / 3, find, lambda found: {"r0": records.r0_record(found)}, _r0_blocks)
            yield "finding the equilibria at the given values"
            self._part("points", 1 / 2, self._points, records.points_record, points_blocks)
        yield "looking for states that can go negative"
        self._part("warnings", 1 / 10, self._warnings, _warnings_record, list)
        if self.applies:
            yield "finding the equilibria for all parameters"
            solve = partial(equilibria, self.settled, timeout=None)
            self._part("equilibria", 1 / 2, solve, self._listed, self._equilibria_blocks)
        if "equilibria" in self.found:
            yield from Theorems(self.draft, self.settled, self.found["equilibria"], self.proofs).steps()

    def _part(
        self,
        part: str,
        share: float,
        find: Callable[[], Any],
        record: Callable[[Any], records.Record],
        made: Callable[[Any], list[Block]] = blocks,
    ) -> None:
        draft = self.draft
        result = draft.attempt(share, find)
        keys: records.Record | Missing = result if isinstance(result, Missing) else {}
        if draft.options.json and not isinstance(result, Missing):
            keys = draft.attempt(1 / 2, partial(record, result), least=WRITING)
        if isinstance(keys, Missing):
            draft.data["missing"][part] = keys.reason
        else:
            self.found[part] = result
            draft.data |= keys
            draft.data["missing"].pop(part, None)
        draft.say(TITLES[part], result, made)

    def _points(self) -> Points:
        try:
            self.model.require_values()
        except ModelError as error:
            raise NotApplicable(str(error)) from None
        return points(without_counters(self.model), timeout=None)

    def _warnings(self) -> list[Paragraph]:
        time = self.model.time or sp.Symbol("t")
        return [
            Paragraph(x, " can go negative: when it is 0, ", Equation(sp.Derivative(x, time), rate), ".")
            for x, rate in leaks(self.model).items()
        ]

    def _equilibria_blocks(self, found: Equilibria) -> list[Block]:
        made = equilibria_blocks(found)
        if found and not self.proofs:
            made.insert(0, Paragraph(_STARS))
        return made

    def _listed(self, found: Equilibria) -> records.Record:
        return {"equilibria": [self._record(equilibrium) for equilibrium in found]}

    def _record(self, equilibrium: Equilibrium) -> records.Record:
        # Its formulas and conditions are worked out only now.
        record = self.draft.attempt(
            1 / 4, partial(records.equilibrium_record, equilibrium), least=WRITING / 4
        )
        if isinstance(record, Missing):
            return records.equilibrium_record(
                Equilibrium(self.settled, equilibrium.positive, None, record.reason)
            )
        return record


def _r0_blocks(found: NextGeneration) -> list[Block]:
    made = blocks(found)
    if len(found.thresholds) == 1 and (name := found.thresholds[0].name) in found.model.definitions:
        R0 = sp.Symbol("R0")
        if prose_text((name,)).replace("_", "") != R0.name:
            made.append(Paragraph("The file's own ", name, " equals this ", R0, ", so its name is used."))
    return made


def _warnings_record(warnings: list[Paragraph]) -> records.Record:
    return {"warnings": [prose_text(warning.text) for warning in warnings]}
