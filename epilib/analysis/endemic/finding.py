"""What came of the attempt to settle a theorem."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import sympy as sp

from epilib.analysis.points import Points
from epilib.analysis.witness import Witness


@dataclass(frozen=True)
class Finding:
    """`holds` by a proof, `fails` at the exact `witness`, or is `undecided`.

    A proof does not show that any parameters meet the theorem's conditions.
    """

    verdict: Literal["holds", "fails", "undecided"]
    #: Why, in a plain sentence.
    reason: str
    witness: Witness | None = None
    #: The conclusions that are false at the witness.
    broken: tuple[sp.Rel, ...] = ()
    #: For a count: the equilibria at the witness.
    points: Points | None = None


def undecided(searched: int, noun: str = "equilibria") -> Finding:
    if not searched:
        return Finding("undecided", "No proof and no counterexample was found.")
    return Finding("undecided", f"No proof was found, and no counterexample among {searched:,} {noun}.")
