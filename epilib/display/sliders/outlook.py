"""What stands beside a slider: the thresholds and the stable equilibria at its values."""

from __future__ import annotations

from dataclasses import dataclass

from epilib.analysis.next_generation.r0 import next_generation
from epilib.analysis.points import Point, points
from epilib.display.document.prose import Equation, Prose, listed, prose
from epilib.display.results.regime_map import regime_words
from epilib.errors import EpilibError
from epilib.model.model import Model


@dataclass(frozen=True)
class Regime:
    words: Prose
    stable: tuple[Point, ...] = ()


def threshold_words(model: Model, timeout: float) -> Prose:
    try:
        thresholds = next_generation(model, timeout=timeout).thresholds
    except EpilibError as error:
        return prose(f"No R0: {error}")
    return listed(Equation(t.name, t.value) for t in thresholds if t.value is not None)


def regime(model: Model, timeout: float) -> Regime:
    try:
        found = points(model, timeout=timeout)
    except EpilibError as error:
        return Regime(prose(f"not found, as {error}"))
    found = found.within_totals or found
    if found.continuum or any(point.stable is None for point in found):
        return Regime(prose("not decided by the eigenvalues"))
    stable = tuple(point for point in found if point.stable)
    return Regime(regime_words(tuple(point.positive for point in stable), model), stable)
