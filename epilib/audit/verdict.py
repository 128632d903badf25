"""What an audit returns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import sympy as sp

from epilib.analysis.certificate import Certificate
from epilib.analysis.global_certificate import GlobalCertificate
from epilib.analysis.global_stability.lyapunov import LyapunovCheck
from epilib.analysis.global_stability.verdict import GlobalStability
from epilib.analysis.points import Points
from epilib.analysis.setting import Setting
from epilib.analysis.stability.verdict import Stability
from epilib.analysis.witness import Witness
from epilib.audit.second_check import SecondCheck
from epilib.errors import ModelError
from epilib.model.model import Claim, Model
from epilib.shown import Shown


@dataclass(frozen=True)
class Comparison:
    """A printed formula or number beside the derived one."""

    #: A state, or plain words such as "entry (E, H)". Empty when the claim has only one.
    label: sp.Symbol | str
    printed: sp.Expr
    derived: sp.Expr | float | None
    agrees: bool | None
    #: Printed minus derived, when they differ.
    difference: sp.Expr | float | None = None
    #: The printed and the derived value at the verdict's witness.
    values: tuple[sp.Expr, sp.Expr] | None = None


@dataclass(frozen=True)
class Split:
    """The choices behind a next-generation matrix."""

    infected: tuple[sp.Symbol, ...]
    new_infections: Mapping[sp.Symbol, sp.Expr]
    #: The disease-free state. A state that has no formula, or no size to go by, stands for itself.
    at: Mapping[sp.Symbol, sp.Expr]
    #: For a bifurcation at the file's values: the parameter that was moved to bring R0 to 1.
    moved: sp.Symbol | None = None


@dataclass(frozen=True)
class Verdict(Shown):
    """Whether a claim `holds` (by a proof), `fails` (by a witness where one exists) or is `undecided`."""

    model: Model
    claim: Claim
    #: One of `holds`, `fails` and `undecided`.
    verdict: Literal["holds", "fails", "undecided"]
    #: Why, in a plain sentence.
    reason: str
    #: Each printed formula or number beside the derived one.
    comparisons: tuple[Comparison, ...] = ()
    #: Values at which the claim is false.
    witness: Witness | None = None
    #: For a printed point: each right-hand side that it does not make 0, and its value at the witness.
    residuals: tuple[tuple[sp.Symbol, sp.Expr, sp.Expr | None], ...] = ()
    #: Conditions that are false at the witness, or that the claim would need.
    broken: tuple[sp.Rel, ...] = ()
    #: The proof of a theorem on stability, which `verify` checks.
    certificate: Certificate | GlobalCertificate | None = None
    #: For a failed stability claim: what is true of that equilibrium instead.
    instead: Stability | None = None
    #: For a failed count: the equilibria at the witness.
    points: Points | None = None
    #: A sentence for each reading of the model that the verdict depends on, such as a population's size.
    rests_on: tuple[str, ...] = ()
    #: The set of parameters and states that the claim was taken to be about.
    setting: Setting | None = None
    #: For a claim about R0 or its matrices: the F and V that it was held against.
    split: Split | None = None
    #: For a claim about global stability or a Lyapunov function: all that was found.
    globally: GlobalStability | LyapunovCheck | None = None
    #: At how many points the second check agreed, or why it could not tell.
    second_check: SecondCheck | None = None

    @property
    def id(self) -> str:
        return self.claim.id


def best_of(verdicts: Iterable[Verdict]) -> Verdict:
    """The verdict on a claim that may be meant in any of several ways."""
    return min(verdicts, key=lambda v: ("holds", "undecided", "fails").index(v.verdict))


@dataclass(frozen=True)
class Audit(Shown, Sequence[Verdict]):
    """A verdict for each of a model's claims. Index it by number, or by a claim's id."""

    model: Model
    verdicts: tuple[Verdict, ...]

    def __len__(self) -> int:
        return len(self.verdicts)

    def __getitem__(self, key: int | slice | str) -> Any:
        if not isinstance(key, str):
            return self.verdicts[key]
        for verdict in self.verdicts:
            if verdict.id == key:
                return verdict
        raise ModelError(f"there is no claim with the id {key!r}")

    def only(self, *ids: str) -> Audit:
        """The verdicts on these claims."""
        return Audit(self.model, tuple(self[name] for name in ids))
