"""Does every solution tend to this equilibrium? A certificate, an exact counterexample, or neither."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, TypeVar

import sympy as sp

from epilib.analysis.algebra.polynomials import NotRational
from epilib.analysis.deadline import OUT_OF_WORK, TIMEOUT, time_left, time_limit, work_limit
from epilib.analysis.formulas.specialised_models import require_autonomous
from epilib.analysis.global_certificate import GlobalCertificate
from epilib.analysis.global_stability.point import Point, lasting_totals
from epilib.analysis.global_stability.proof_search import prove
from epilib.analysis.global_stability.refutation import invaded, second_equilibrium, unstable
from epilib.analysis.next_generation.invasion import basic, invaders
from epilib.analysis.next_generation.r0 import Threshold
from epilib.analysis.setting import setting_for
from epilib.analysis.structure.faces import Face, face_of
from epilib.analysis.structure.jacobian import Positive
from epilib.analysis.structure.special_cases import SpecialCase, special_cases
from epilib.analysis.witness import Witness
from epilib.errors import LimitReached, NotApplicable
from epilib.model.model import Model
from epilib.shown import Shown

#: The work that one attempt at a proof may take, in the units of `deadline.spend`: when it was asked for,
#: before a refutation is looked for, and when it is one line of a whole analysis.
PROOF_WORK, QUICK_WORK, SURVEY_WORK = 150_000_000, 8_000_000, 6_000_000

Found = TypeVar("Found")
Refutation = Callable[[Point], Witness | None]


@dataclass(frozen=True)
class GlobalStability(Shown):
    """Whether the equilibrium with these states positive is stable and attracts every positive solution.

    The verdict is one of:

    - `stable`: wherever it exists and `when` holds, by the `certificate`.
    - `conditional`: wherever the `conditions` hold too, by the `certificate`.
    - `refuted`: not at the parameters of the `witness`.
    - `undecided`: for the `reason` given.
    """

    model: Model
    positive: Face
    when: tuple[sp.Rel, ...]
    verdict: Literal["stable", "conditional", "refuted", "undecided"]
    certificate: GlobalCertificate | None = None
    witness: Witness | None = None
    #: Whether the witness is this point, unstable, or a second equilibrium with every state positive.
    failure: Literal["", "unstable", "second equilibrium"] = ""
    #: In the names of the `thresholds`. If it is refuted, the witness meets them.
    conditions: tuple[sp.Rel, ...] = ()
    thresholds: tuple[Threshold, ...] = ()
    #: The step of the proof that is missing; with `thresholds`, of the proof where they are below 1.
    reason: str = ""
    #: The sizes of closed populations, within which stability is judged.
    totals: tuple[sp.Rel, ...] = ()
    #: With a `reason`, the nearest simpler model in which it is proved, below any `thresholds`.
    special_case: SpecialCase | None = None

    @property
    def holds(self) -> bool | None:
        """True if proved wherever it exists and `when` holds, False by a witness, and otherwise None."""
        return True if self.verdict == "stable" else False if self.witness else None

    @property
    def function(self) -> sp.Expr | None:
        """The proof's Lyapunov function. `S_star` is the value of S at the equilibrium.

        It may fall only in the long run: along a limit system, or below the proof's ceilings.
        """
        return self.certificate.function if self.certificate else None


def global_stability(
    model: Model,
    positive: Positive,
    *,
    when: str | sp.Rel | Iterable[str | sp.Rel] = (),
    timeout: float | None = TIMEOUT,
) -> GlobalStability:
    """Whether an equilibrium is stable, and every solution that starts with all states positive tends to it.

    `positive` picks the equilibrium by the states that are not 0, and `when` narrows the parameters. Where
    absent states can invade, the result also tries the condition that they cannot, such as R0 <= 1.

    >>> import epilib
    >>> model = epilib.parse("S' = L - b*S*I - m*S; I' = b*S*I - g*I")
    >>> epilib.global_stability(model, "S I").verdict
    'stable'
    >>> result = epilib.global_stability(model, "S")
    >>> result.verdict, result.conditions, result.function
    ('conditional', (R0 <= 1,), I)
    """
    require_autonomous(model)
    face = face_of(model, positive)
    with time_limit(timeout):
        setting = setting_for(model, when)
        model, face = setting.model, tuple(x for x in face if x in setting.model.states)
        result = decide_global(model, face, setting.when)
        if result.verdict == "stable" or result.failure == "second equilibrium":
            return result
        return _with_special_case(_below_threshold(result, _thresholds(model, face), PROOF_WORK))


def decide_global(model: Model, face: Face, when: tuple[sp.Rel, ...]) -> GlobalStability:
    """A proof or a witness, as far as the time limit allows."""
    return _decided(model, face, when, PROOF_WORK, (invaded, second_equilibrium, unstable))


def survey(
    model: Model, face: Face, when: tuple[sp.Rel, ...] = (), thresholds: Sequence[Threshold] | None = None
) -> GlobalStability:
    """What a brief search proves. `thresholds` are the invasion numbers at the point, if they are known."""
    result = _surveyed(model, face, when, thresholds)
    # The simpler models are as large, and each would use up its work too.
    return result if result.reason == OUT_OF_WORK else _with_special_case(result)


def _surveyed(
    model: Model, face: Face, when: tuple[sp.Rel, ...], thresholds: Sequence[Threshold] | None = None
) -> GlobalStability:
    if thresholds := _thresholds(model, face) if thresholds is None else thresholds:
        result = GlobalStability(model, face, when, "undecided", totals=lasting_totals(model))
        return _below_threshold(result, thresholds, SURVEY_WORK)
    return _decided(model, face, when, SURVEY_WORK)


def _with_special_case(result: GlobalStability) -> GlobalStability:
    if not result.reason:
        return result
    # The simpler model's proof may rest on thresholds only if the reader is told of them.
    thresholds = None if result.thresholds else ()
    with suppress(LimitReached, NotApplicable):
        for special in special_cases(result.model, result.positive):
            if special.is_named_in((*result.when, *result.model.assumptions)):
                continue
            if _surveyed(special.model, result.positive, result.when, thresholds).certificate:
                reason = f"{result.reason}. It is proved when {special}"
                return replace(result, reason=reason, special_case=special)
    return result


def attempt(search: Callable[[], Found], work: float) -> tuple[Found | None, str]:
    """What the search finds within so much work, or why it gave up."""
    try:
        with work_limit(work):
            return search(), ""
    except NotRational:
        return None, "a rate is not a ratio of polynomials"
    except ZeroDivisionError:
        return None, "a formula divides by zero at this point"
    except (NotApplicable, LimitReached) as error:
        return None, str(error)


def _decided(
    model: Model, face: Face, when: tuple[sp.Rel, ...], work: float, refutations: Sequence[Refutation] = ()
) -> GlobalStability:
    result = GlobalStability(model, face, when, "undecided", totals=lasting_totals(model))
    point, reason = attempt(partial(Point, model, face, when), work)
    if point is None:
        return replace(result, reason=reason)
    # This search is quick, and spares a proof that is bound to fail.
    if invaded in refutations and (witness := attempt(partial(invaded, point), work)[0]):
        return replace(result, verdict="refuted", witness=witness, failure="unstable")
    # Nearly every proof is short, so a long search waits until a refutation has been looked for.
    first = min(work, QUICK_WORK)
    certificate, reason = attempt(partial(prove, point), first)
    for refutation in () if certificate else (r for r in refutations if r is not invaded):
        if witness := attempt(partial(refutation, point), work)[0]:
            if refutation is second_equilibrium:
                return replace(result, verdict="refuted", witness=witness, failure="second equilibrium")
            return replace(result, verdict="refuted", witness=witness, failure="unstable")
    if certificate is None and first < work:
        certificate, reason = attempt(partial(prove, point), work)
    if certificate:
        return replace(result, verdict="stable", certificate=certificate)
    return replace(result, reason=reason)


def _thresholds(model: Model, face: Face) -> list[Threshold]:
    if len(face) == len(model.states):
        return []

    def search() -> list[Threshold]:
        known = basic(model)
        at = known.at if known and known.state.face == face else None
        return [threshold for _, threshold in invaders(model, face, at, known)]

    return attempt(search, PROOF_WORK)[0] or []


def _below_threshold(
    result: GlobalStability, thresholds: Sequence[Threshold], work: float
) -> GlobalStability:
    """Try again where no absent state can invade."""
    if any(t.in_states is None for t in thresholds):
        return result if result.witness else replace(result, reason="an invasion number has no formula")
    result = replace(result, thresholds=tuple(thresholds))
    for side in _sides(thresholds):
        when = (*result.when, *(side(t.in_states, 1, evaluate=False) for t in thresholds))
        refutations = [second_equilibrium] if side is sp.Lt else []
        narrower = _decided(result.model, result.positive, when, work, refutations)
        found = replace(result, conditions=tuple(side(t.name, 1) for t in thresholds), reason="")
        if narrower.certificate:
            return replace(found, verdict="conditional", certificate=narrower.certificate)
        if narrower.witness:
            return replace(found, verdict="refuted", witness=narrower.witness, failure=narrower.failure)
        result = replace(result, reason=narrower.reason)
    return result


def _sides(thresholds: Sequence[Threshold]) -> Iterator[type[sp.Rel]]:
    for side in (sp.Le, sp.Lt) if thresholds else ():
        if time_left():
            yield side
