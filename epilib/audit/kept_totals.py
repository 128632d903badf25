"""A total that the equations keep without conserving it, as they keep N under births mu*N.

Some kinds of claim are judged on that total, and others in all directions. Neither may decide a verdict.
"""

from __future__ import annotations

from collections.abc import Callable

from epilib.analysis.setting import wording
from epilib.analysis.structure.conservation import conserved_sums
from epilib.analysis.structure.faces import face_of
from epilib.audit.case import Case, Reading

#: These say how the states move, which on the total hides how it moves itself.
_OF_THE_FLOW = ("equation", "invariant")
#: If these hold, it may be by an equilibrium or an eigenvalue off the total. Others can only fail by one.
_BY_SOME_POINT = ("exists", "unstable")
#: The Jacobian is the same matrix whichever equilibria count.
_OF_FORMULAS = ("matrix", "entry", "polynomial", "coefficient", "eigenvalue", "lyapunov")


def only_on_the_total(case: Case, read_as: Callable[[Reading], str]) -> str:
    """Why a claim that holds on an inferred total may be false as its author means it."""
    conserved, lasting = conserved_sums(case.model), [t.lhs for t in case.setting.lasting_totals()]
    kept = [s for s in case.setting.sizes if s.total in lasting and s.total not in conserved and not s.stated]
    if case.claim.kind not in _OF_THE_FLOW or not kept:
        return ""
    if read_as(Reading(dict.fromkeys(size.total for size in kept))) == "holds":
        return ""
    line = wording.totals_line(kept[0], case.model, kept[0].value)
    return f"It is proved only while the population has its initial size. If that is meant, write {line}."


def perhaps_off_the_total(case: Case, verdict: str) -> str:
    """Why the verdict may be about an equilibrium, or a direction, that the total rules out."""
    kind, face = case.claim.kind, case.face
    if kind == "exists":
        face = face_of(case.model, case.main)
    elif kind == "at_most_equilibria":
        face = case.model.states
    if face is None or kind in _OF_FORMULAS or not (totals := case.setting.unattractive_totals(face)):
        return ""
    if verdict == "holds" and kind not in _BY_SOME_POINT:
        on_them = case.given((*case.when, *totals))
        if case.face is None or case.possible(on_them).example is not None:
            return ""
    return f"{wording.off_the_total(totals[0], case.model)} The claim may hang on those."
