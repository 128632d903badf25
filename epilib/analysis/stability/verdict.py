"""Is an equilibrium stable for all parameters? A certificate, an exact counterexample, or neither."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias, overload

import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational
from epilib.analysis.certificate import Certificate, Invader
from epilib.analysis.deadline import (
    TIMEOUT,
    patience,
    time_left,
    time_limit,
    time_share,
)
from epilib.analysis.equilibria.symbolic import Equilibrium, equilibria
from epilib.analysis.formulas.specialised_models import require_autonomous
from epilib.analysis.global_certificate import GlobalCertificate
from epilib.analysis.inequalities.decide import sign_of
from epilib.analysis.next_generation.invasion import basic, invaders
from epilib.analysis.next_generation.r0 import Threshold
from epilib.analysis.stability.attempts import (
    CONDITIONAL_WORK,
    QUICK,
    THOROUGH,
    allowed,
    certified,
    exists_by,
    for_all_parameters,
    proved_special_case,
    within,
)
from epilib.analysis.stability.certificate_search import CertificateSearch
from epilib.analysis.stability.witness_search import find_point, unstable_as_given
from epilib.analysis.structure.faces import Face, face_of
from epilib.analysis.structure.jacobian import Positive
from epilib.analysis.structure.premises import fixed_totals
from epilib.analysis.structure.special_cases import SpecialCase
from epilib.analysis.witness import Witness
from epilib.errors import LimitReached, NotApplicable
from epilib.model.model import Model
from epilib.shown import Shown

Conditions: TypeAlias = str | sp.Rel | Iterable[str | sp.Rel]


@dataclass(frozen=True)
class Stability(Shown):
    """Local asymptotic stability of the equilibrium with these states positive, wherever `when` holds.

    The verdict is one of:

    - `stable`: wherever it exists, by the `certificate`.
    - `conditional`: stable when all `conditions` hold and unstable when one is reversed, by the
      `certificate` (and the `converse`, for a condition that is not an invasion number).
    - `unstable`: for some parameters, such as the `witness`.
    - `absent`: it exists nowhere, by the `certificate`.
    - `undecided`: for the `reason` given.
    """

    model: Model
    positive: Face
    when: tuple[sp.Rel, ...]
    verdict: Literal["stable", "conditional", "unstable", "absent", "undecided"]
    certificate: Certificate | GlobalCertificate | None = None
    witness: Witness | None = None
    #: In the names of the `thresholds`.
    conditions: tuple[sp.Rel, ...] = ()
    thresholds: tuple[Threshold, ...] = ()
    converse: Certificate | None = None
    reason: str = ""
    #: The sizes of closed populations, within which stability is judged.
    totals: tuple[sp.Rel, ...] = ()
    #: If undecided, how many equilibria were looked at without finding an unstable one.
    searched: int = 0
    #: If undecided, the nearest simpler model in which it is proved stable.
    special_case: SpecialCase | None = None

    @property
    def always_stable(self) -> bool | None:
        """True by a proof, False by a witness, and otherwise None."""
        return True if self.verdict == "stable" else False if self.witness else None


@dataclass(frozen=True)
class Stabilities(Shown, Sequence[Stability]):
    """One result for each of a model's equilibria, in their order."""

    model: Model
    results: tuple[Stability, ...]

    def __getitem__(self, k: Any) -> Any:
        return self.results[k]

    def __len__(self) -> int:
        return len(self.results)


@overload
def stability(model: Model, *, timeout: float | None = ...) -> Stabilities: ...
@overload
def stability(
    model: Model, positive: Positive | Equilibrium, *, when: Conditions = ..., timeout: float | None = ...
) -> Stability: ...
def stability(
    model: Model,
    positive: Positive | Equilibrium | None = None,
    *,
    when: Conditions = (),
    timeout: float | None = TIMEOUT,
) -> Stability | Stabilities:
    """Whether every eigenvalue of the Jacobian has a negative real part, for all admissible parameters.

    `positive` picks the equilibrium by the states that are not 0; without it, each is decided in turn.
    `when` narrows the parameters. What is open at the time limit is undecided. With a `timeout` of 40
    seconds or less, a search that grows large is given up early; with more, or None, it goes on.

    >>> import epilib
    >>> model = epilib.parse("S' = L - b*S*I - m*S; I' = b*S*I - g*I")
    >>> [(s.verdict, s.conditions) for s in epilib.stability(model)]
    [('conditional', (R0 < 1,)), ('stable', ())]
    >>> epilib.stability(model, "S", when="b*L < 1.001*g*m").verdict
    'conditional'
    >>> epilib.stability(model, "S", when="b*L < g*m").verdict
    'stable'
    """
    require_autonomous(model)
    parts = [when] if isinstance(when, str | sp.Basic) else when
    conditions = tuple(
        c for p in parts for c in (model.condition(p) if isinstance(p, str) else [model.write_out(p)])
    )
    with time_limit(timeout), patience(timeout):
        if positive is None:
            with time_limit(time_share(2)):
                found = equilibria(model, timeout=None)
            return Stabilities(model, tuple(each_stability(found, conditions)))
        if isinstance(positive, Equilibrium):
            return _of(positive, conditions, alone=False)
        return decide(model, face_of(model, positive), conditions)


def each_stability(found: Sequence[Equilibrium], when: tuple[sp.Rel, ...] = ()) -> Iterator[Stability]:
    for k, equilibrium in enumerate(found):
        alone = sum(e.positive == equilibrium.positive for e in found) == 1
        with time_limit(time_share(len(found) - k)):
            result = _of(equilibrium, when, alone)
        yield result


def _of(equilibrium: Equilibrium, when: tuple[sp.Rel, ...], alone: bool) -> Stability:
    branch = equilibrium.branch
    on = () if alone or branch is None else tuple(sp.Eq(f, 0, evaluate=False) for f, _ in branch.relations)
    result = decide(equilibrium.model, equilibrium.positive, (*when, *on), equilibrium)
    if result.witness is None:
        return result
    # A parameter may drop out of the equations along with a rate of 0, and then any value will do.
    idle = dict.fromkeys(equilibrium.model.parameters if equilibrium.only_when else (), sp.S.One)
    parameters = idle | result.witness.parameters | equilibrium.only_when
    return replace(result, witness=replace(result.witness, parameters=parameters))


def decide(
    model: Model, face: Face, when: tuple[sp.Rel, ...], known: Equilibrium | None = None, explain: bool = True
) -> Stability:
    """The result as far as the time limit allows. Unless asked to `explain`, it stops at a witness."""
    prover = CertificateSearch(model, face, when)
    result = Stability(model, face, when, "undecided", totals=tuple(fixed_totals(model)))
    try:
        for finding in _findings(prover, known):
            result = replace(result, **finding)
            if not explain:
                break
    except NotRational:
        prover.reason = "a rate is not a ratio of polynomials"
    except (LimitReached, NotApplicable) as error:
        prover.reason = str(error)
    if result.verdict in ("undecided", "conditional") and not result.witness and time_left():
        try:
            if witness := unstable_as_given(prover):
                verdict = "unstable" if result.verdict == "undecided" else result.verdict
                result = replace(result, witness=witness, verdict=verdict)
        except NotApplicable:
            pass
    return _as_far_as_it_went(result, prover, explain) if result.verdict == "undecided" else result


def _as_far_as_it_went(result: Stability, prover: CertificateSearch, explain: bool) -> Stability:
    special = proved_special_case(prover) if explain else None
    reason = prover.reason or "no proof was found"
    if prover.searched:
        reason += f". None of the {prover.searched:,} equilibria that were searched is unstable"
    if special:
        reason += f". It is proved stable when {special}"
    return replace(result, reason=reason, searched=prover.searched, special_case=special)


def _findings(prover: CertificateSearch, known: Equilibrium | None) -> Iterator[dict[str, Any]]:
    """Fields of the result, each true by itself, in the order in which they are found."""
    found = for_all_parameters(prover)
    if found is None or isinstance(found, Witness):
        yield {"verdict": "unstable", "witness": found} if found else {}
        findings = []
        with within(prover, allowed(CONDITIONAL_WORK)):
            for finding in _under_conditions(prover, known, found):
                findings.append(finding)  # noqa: PERF402 (what was found before the limit is kept)
        yield from findings
    else:
        yield {"verdict": "stable" if exists_by(found) else "absent", "certificate": found}


def _under_conditions(
    prover: CertificateSearch, known: Equilibrium | None, witness: Witness | None
) -> Iterator[dict[str, Any]]:
    """Stability below some invasion numbers, or for one sign of a difference of parameters."""
    if len(prover.face) == len(prover.model.states) and not (witness and _differences(prover.model)):
        return
    charts, blocks = list(prover.charts()), prover.blocks
    some_absent = len(prover.face) < len(prover.model.states)
    found = invaders(prover.model, prover.face, *_context(prover, known)) if some_absent else []
    found = [(b, t) for b, t in found if b.states in blocks and not _never_invades(prover, b.states)]
    others = [Invader(b.states, sp.ImmutableMatrix(b.matrix(b.F)), t.in_states) for b, t in found]
    residents = [block for block in blocks if all(block != other.states for other in others)]
    thresholds = tuple(t for _, t in found)
    conditional = {"verdict": "conditional", "thresholds": thresholds}
    below_one = tuple(sp.Lt(t.name, 1) for t in thresholds)
    if others and not (witness := find_point(prover, residents, charts, QUICK)):
        if certificate := certified(prover, residents, others=others):
            yield conditional | {"certificate": certificate, "conditions": below_one}
            return
        witness = find_point(prover, residents, charts, THOROUGH)
    if witness:
        yield {"verdict": "unstable", "witness": witness}
        for difference in _differences(prover.model):
            good, bad = (replace(prover, when=(*prover.when, side(difference, 0))) for side in (sp.Gt, sp.Lt))
            if find_point(good, residents, good.charts(), QUICK) or not (
                converse := certified(bad, residents, False)
            ):
                continue
            certificate = certified(good, residents, others=others)
            if certificate and exists_by(certificate):
                yield conditional | {
                    "certificate": certificate,
                    "converse": converse,
                    "conditions": (good.when[-1], *below_one),
                }
                return


def _context(prover: CertificateSearch, known: Equilibrium | None) -> tuple[Any, Any]:
    if known is None:
        same = [e for e in equilibria(prover.model, timeout=time_share(2)) if e.positive == prover.face]
        known = same[0] if len(same) == 1 else None
    return (None, basic(prover.model)) if known is None else (known.formula, known.basic())


def _never_invades(prover: CertificateSearch, block: Face) -> bool:
    alone = replace(prover, leads=[])
    alone.zero_roots = 0
    return alone.prove([block], seeds=1) is not None


def _differences(model: Model) -> list[sp.Expr]:
    """Each difference of parameters that is a factor in the equations, such as net growth, both ways."""
    products = (part for f in model.rhs.values() for part in sp.preorder_traversal(f) if part.is_Mul)
    sums = dict.fromkeys(f for part in products for f in part.args if f.is_Add and not f.has(*model.states))
    return [side * f for f in sums if sign_of(f, model) is None for side in (1, -1)]
