"""The order in which a counterexample and a proof are looked for, and the work that each may take."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import inf

from epilib.analysis.certificate import Certificate, Invader
from epilib.analysis.deadline import (
    BRIEF,
    check_time,
    is_brief,
    work_limit,
)
from epilib.analysis.global_certificate import GlobalCertificate
from epilib.analysis.global_stability.proof_search import local_proof
from epilib.analysis.proof_checker.verify import verify
from epilib.analysis.solvers.force_curve import forces_first
from epilib.analysis.stability.certificate_search import CertificateSearch
from epilib.analysis.stability.evidence import reading_of
from epilib.analysis.stability.witness_search import along_forces, find_point
from epilib.analysis.structure.faces import Face
from epilib.analysis.structure.special_cases import SpecialCase, special_cases
from epilib.analysis.witness import Witness
from epilib.errors import LimitReached, NotApplicable

#: Generations of the search for a counterexample, before and after the search for a proof.
QUICK, THOROUGH = 6, 100
#: The same along the forces; and after the search for a proof, unless the search is brief.
QUICK_BY_FORCES, THOROUGH_BY_FORCES, LONG_BY_FORCES = 12, 40, 300
#: The work in the charts before a Lyapunov function is tried.
FIRST_WORK = 8_000_000
#: What a brief search may then spend there on the theorem, and on the conditions for it.
WORK, CONDITIONAL_WORK = 30_000_000, 80_000_000
MOST_LEADS = 8
_GAVE_UP = f"a brief search found no proof, and a timeout above {BRIEF:g} s allows a longer one"


def for_all_parameters(prover: CertificateSearch) -> Witness | Certificate | GlobalCertificate | None:
    """A witness or a certificate, by the cheapest means first; or None."""
    large = forces_first(prover.model, prover.face)
    found: Witness | Certificate | GlobalCertificate | None
    if large and (found := along_forces(prover, QUICK_BY_FORCES)):
        return found
    # Where the Hurwitz determinants are short, they are the proof that a reader expects.
    finished, searched = False, prover.searched > 0
    with within(prover, FIRST_WORK):
        if found := _by_charts(prover, searched):
            return found
        finished = True
    if found := local_proof(prover.model, prover.face, prover.when):
        return found
    with within(prover, allowed(WORK)):
        found = None if finished else _by_charts(prover, searched)
        if not found and not (searched and is_brief()):
            found = find_point(prover, prover.blocks, [*prover.charts(), *prover.charts(1)], THOROUGH)
    return found or along_forces(prover, THOROUGH_BY_FORCES if is_brief() else LONG_BY_FORCES)


def _by_charts(prover: CertificateSearch, searched: bool) -> Witness | Certificate | None:
    """A proof, after a quick look for a witness unless the equilibria have been `searched` already."""
    return (
        (None if searched else find_point(prover, prover.blocks, prover.charts(), QUICK))
        or certified(prover, prover.blocks)
        or find_point(prover, prover.blocks, prover.leads[:MOST_LEADS], QUICK)
    )


def certified(
    prover: CertificateSearch, blocks: Sequence[Face], stable: bool = True, others: Sequence[Invader] = ()
) -> Certificate | None:
    cases = prover.prove(blocks, stable)
    if cases is None:
        return None
    reading = reading_of(prover.model, prover.system)
    certificate = Certificate(prover.face, prover.when, stable, cases, tuple(others), reading)
    if verify(prover.model, certificate):
        return certificate
    prover.reason = "the checker did not accept the proof that was found"
    return None


def proved_special_case(prover: CertificateSearch) -> SpecialCase | None:
    try:
        for special in special_cases(prover.model, prover.face):
            if special.is_named_in((*prover.when, *prover.model.assumptions)):
                continue
            simpler = CertificateSearch(special.model, prover.face, prover.when)
            if local_proof(special.model, prover.face, prover.when):
                return special
            with within(simpler, FIRST_WORK if is_brief() else WORK):
                if (certificate := certified(simpler, simpler.blocks)) and exists_by(certificate):
                    return special
    except (LimitReached, NotApplicable):
        pass
    return None


@contextmanager
def within(prover: CertificateSearch, work: float) -> Iterator[None]:
    """Leave the block once it has taken this much work."""
    try:
        with work_limit(work):
            yield
    except LimitReached as limit:
        check_time()
        prover.reason = _GAVE_UP if is_brief() else str(limit)


def allowed(work: float) -> float:
    return work if is_brief() else inf


def exists_by(certificate: Certificate | GlobalCertificate) -> bool:
    if isinstance(certificate, GlobalCertificate):
        return True
    return any(case.blocks is not None for case in certificate.cases)
