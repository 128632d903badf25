"""A counterexample, as data."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from epilib.analysis.structure.faces import Face
from epilib.model.by_name import index_by_name
from epilib.model.model import Model
from epilib.shown import Shown


@dataclass(frozen=True)
class Witness(Shown):
    """Values, in exact rationals, at which a statement is false."""

    #: The values of the parameters, and of any free names.
    parameters: dict[sp.Symbol, sp.Rational]
    #: Empty when the statement is not about a state. It has floats only where the state is irrational.
    state: dict[sp.Symbol, sp.Expr]
    #: Where stability is in question: the polynomial from its highest power, and its roots on the right.
    polynomial: tuple[sp.Rational, ...] = ()
    right: int = 0

    def __post_init__(self) -> None:
        index_by_name(self, "parameters", "state")

    @staticmethod
    def of(model: Model, values: Mapping[sp.Symbol, sp.Expr], face: Face | None = None) -> Witness:
        """Sort the values. With a face, the states off it are 0."""
        names = dict.fromkeys([*model.parameters, *values])
        parameters = {p: values[p] for p in names if p in values and p not in model.states}
        return Witness(
            parameters, {x: values.get(x, sp.S.Zero) for x in model.states if x in values or face is not None}
        )
