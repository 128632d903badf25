"""The simpler models that authors fall back on when a theorem resists proof."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import sympy as sp

from epilib.analysis.formulas.specialised_models import rate_parameters, substituted
from epilib.analysis.formulas.terms import is_negative, split_terms
from epilib.analysis.structure.faces import Face, faces
from epilib.model.model import Model


@dataclass(frozen=True)
class SpecialCase:
    """The model with some rates at 0."""

    zero: tuple[sp.Symbol, ...]
    #: What that means, such as "no deaths from disease".
    meaning: str
    model: Model

    def __str__(self) -> str:
        return f"{' = '.join(p.name for p in self.zero)} = 0 ({self.meaning})"

    def is_named_in(self, conditions: Iterable[sp.Basic]) -> bool:
        """Conditions on its rates may rule it out."""
        return any(condition.has(*self.zero) for condition in conditions)


def special_cases(model: Model, face: Face) -> Iterator[SpecialCase]:
    """Those in which the face still may have an equilibrium, the nearest first."""
    terms = {x: split_terms(f, model) for x, f in model.rhs.items()}
    recruited = [x for x, row in terms.items() if any(not t.has(*model.states) for t in row)]
    deaths, returns = [], []
    for p in rate_parameters(model):
        uses = [(x, term) for x, row in terms.items() for term in row if term.has(p)]
        gains = [x for x, term in uses if not is_negative(term)]
        losses = [x for x, term in uses if term == -p * x and x not in recruited]
        # A state's only way out is no optional one.
        if len(gains) + len(losses) < len(uses) or any(sum(map(is_negative, terms[x])) < 2 for x in losses):
            continue
        if losses and not gains:
            deaths.append(p)
        elif losses and set(gains) <= set(recruited):
            returns.append(p)
    kinds = [(deaths, "no deaths from disease"), (returns, "no return to the susceptibles")]
    if deaths and returns:
        kinds.append((deaths + returns, " and ".join(meaning for _, meaning in kinds)))
    for zero, meaning in kinds if recruited else ():
        simpler = substituted(model, dict.fromkeys(zero, sp.S.Zero))
        if zero and face in faces(simpler):
            yield SpecialCase(tuple(zero), meaning, simpler)
