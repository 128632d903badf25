"""What a statement about the equilibria on a face may take for granted."""

from __future__ import annotations

import sympy as sp

from epilib.analysis.formulas.specialised_models import constrained, rate_parameters
from epilib.analysis.inequalities.decide import admissible
from epilib.analysis.inequalities.systems import Relation, System, relation
from epilib.analysis.structure.conservation import Total, totals
from epilib.analysis.structure.faces import Face, at_rest
from epilib.model.model import Model


def conserved(model: Model) -> list[Total]:
    return totals(constrained(model))


def fixed_totals(model: Model) -> list[sp.Rel]:
    """The size of each closed population whose size the model gives."""
    return [sp.Eq(t.formula, t.size, evaluate=False) for t in conserved(model) if t.size is not None]


def premises(model: Model, face: Face, when: tuple[sp.Rel, ...]) -> list[Relation]:
    """That the parameters are admissible, the face is at rest, and `when` holds there."""
    zero = {x: sp.S.Zero for x in model.states if x not in face}
    conditions = map(relation, [*fixed_totals(model), *when])
    return [
        *admissible(model),
        *at_rest(model, face),
        *((f.xreplace(zero), signs) for f, signs in conditions),
    ]


def premise_system(model: Model, face: Face, when: tuple[sp.Rel, ...]) -> System:
    return System(premises(model, face, when), [*face, *rate_parameters(model)])
