"""What a report adds to the analyses and the verdicts: figures, and the linearisation worked out."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import sympy as sp

from epilib.analysis.bifurcation.diagram import bifurcation
from epilib.analysis.bifurcation.direction import Direction, bifurcation_direction
from epilib.analysis.equilibria.symbolic import Equilibrium
from epilib.analysis.next_generation.sensitivity import Sensitivity, sensitivity
from epilib.analysis.routh.table import routh
from epilib.analysis.setting import without_counters
from epilib.analysis.simulation.run import simulate
from epilib.analysis.structure.jacobian import characteristic, jacobian
from epilib.cli.output.choices import LARGEST_JACOBIAN, ROUTH_DEGREES, run_length, sweep
from epilib.cli.output.draft import MODEL, STOPPED, Draft, Missing
from epilib.display import diagram, plot
from epilib.display.document.abbreviations import shortened
from epilib.display.document.blocks import Block, Fold, Formulas, Heading, Paragraph, blocks
from epilib.display.document.prose import Equation, listed
from epilib.display.maths.symbols import stars
from epilib.display.results.equilibria import face_words

LINEARISATION = "Jacobians and Routh tables"
_RUN, _SENSITIVITY, _BIFURCATION = "A run", "Sensitivities", "Bifurcation"


class Exhibits:
    """Fills a draft. Without `until`, the length of the run is chosen to suit it."""

    def __init__(self, draft: Draft, until: float | None) -> None:
        self.draft, self.model, self.until = draft, draft.model, until
        draft.reserve(_RUN, _SENSITIVITY, _BIFURCATION)
        draft.say(_RUN, STOPPED)

    def diagram(self) -> None:
        self._add(MODEL, 1 / 4, lambda: blocks(diagram(self.model)), "diagram")

    def steps(self, found: dict[str, Any]) -> Iterator[str]:
        """Before each step, what it will do. `found` has the results of the analyses."""
        has_r0 = "r0" in found and found["r0"].thresholds
        listed_points = found.get("equilibria", ())
        for title in (_SENSITIVITY, _BIFURCATION) if has_r0 else ():
            self.draft.say(title, STOPPED)
        if listed_points:
            self.draft.say(LINEARISATION, STOPPED)
        yield "drawing a run"
        self._add(_RUN, 1 / 3, self._run)
        if has_r0:
            yield "finding the sensitivities"
            self._add(_SENSITIVITY, 1 / 3, lambda: _indices(sensitivity(self.model, timeout=None)))
        if listed_points:
            yield "working out the Jacobians and the Routh tables"
            self._add(LINEARISATION, 1 / 4, self._jacobian)
        for k, equilibrium in enumerate({e.positive: e for e in listed_points}.values()):
            heading = Heading("With ", face_words(equilibrium.positive, equilibrium.model))
            self.draft.say(LINEARISATION, [heading], list, (k, "heading"))
            self._add(LINEARISATION, 1 / 5, partial(self._linearised, equilibrium), k)
        if has_r0:
            yield "finding the direction of the bifurcation"
            find = partial(bifurcation_direction, without_counters(self.model), timeout=None)
            direction = self.draft.attempt(1 / 3, find, optional=True)
            self.draft.say(_BIFURCATION, direction, lambda d: blocks(d.critical) + blocks(d))
            if isinstance(direction, Direction) and found["r0"].value is not None:
                yield "drawing the bifurcation diagram"
                self._add(_BIFURCATION, 0.9, partial(self._branches, direction), "diagram")

    def _add(self, title: str, share: float, made: Callable[[], list[Block]], piece: Any = None) -> None:
        late = Missing("the time limit was reached")
        result = self.draft.attempt(share, made, optional=True) if self.draft.time_left else late
        self.draft.say(title, result, list, piece)

    def _run(self) -> list[Block]:
        run = simulate(self.model, self.until or run_length(self.model))
        return [*blocks(run), *blocks(plot(run, claims=True))]

    def _jacobian(self) -> list[Block]:
        if len(self.model.states) > LARGEST_JACOBIAN:
            return [Paragraph("The Jacobian is too large to show.")]
        matrix = Formulas(Equation(sp.Symbol("J"), jacobian(without_counters(self.model))))
        return shortened([Paragraph("The Jacobian at any state is"), matrix], self.model)

    def _linearised(self, equilibrium: Equilibrium) -> list[Block]:
        found = characteristic(without_counters(self.model), equilibrium.positive)
        made = [Paragraph("The characteristic polynomial is"), *blocks(found)]
        at = stars(equilibrium.positive)
        for factor in {f.short: f for f in found.factors if len(f.short) - 1 in ROUTH_DEGREES}.values():
            table = routh([c.xreplace(at) for c in factor.short], found.variable)
            words = Paragraph("This factor comes from the block of ", listed(factor.states), ".")
            made.append(
                Fold(f"The Routh table of a factor of degree {table.degree}", [words, *blocks(table)])
            )
        return made

    def _branches(self, direction: Direction) -> list[Block]:
        found = bifurcation(without_counters(self.model), *sweep(direction.critical), timeout=None)
        return [*blocks(found), *blocks(plot(found))]


def _indices(found: Sensitivity) -> list[Block]:
    return [*blocks(found), *(blocks(plot(found)) if found.values else [])]
