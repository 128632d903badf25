"""What was decided about global stability, or about an author's function, with the evidence."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp

from epilib.analysis import global_certificate as proof
from epilib.analysis.global_certificate import star
from epilib.analysis.global_stability.lyapunov import LyapunovCheck
from epilib.analysis.global_stability.verdict import GlobalStability
from epilib.display.document.blocks import Block, Fold, Heading, Paragraph, blocks, where
from epilib.display.document.prose import Equation, Prose, Strong, listed, prose
from epilib.display.maths.digits import exact
from epilib.display.results.equilibria import face_words
from epilib.display.results.global_stability.proof import ProofWriter
from epilib.display.results.next_generation import threshold_blocks
from epilib.display.results.stability import witness_blocks

Result = GlobalStability | LyapunovCheck


@blocks.register
def _(result: GlobalStability) -> list[Block]:
    title = Heading("Equilibrium with ", face_words(result.positive, result.model))
    return [title, Paragraph(conclusion(result)), *evidence(result, folded=False)]


@blocks.register
def _(result: LyapunovCheck) -> list[Block]:
    return [Paragraph(conclusion(result)), *evidence(result, folded=False)]


@blocks.register
def _(certificate: proof.GlobalCertificate) -> list[Block]:
    return ProofWriter(certificate.premises, certificate.states, {}).whole(certificate)


@blocks.register
def _(certificate: proof.DescentCertificate) -> list[Block]:
    return ProofWriter(certificate.premises, certificate.premises.positive, {}).function(certificate)


def conclusion(result: Result, emphasis: Callable[[str], Any] = Strong) -> Prose:
    """The verdict in a sentence or two."""
    if isinstance(result, LyapunovCheck):
        return _judgement(result, emphasis)
    given = _conditions(result, (*result.when, *result.conditions))
    provided = (" and ", given) if given else ()
    under = (" with ", given) if given else ()
    attracts = ": every solution that starts with all states positive tends to it."
    failure = "it is unstable" if result.failure == "unstable" else "there is a second equilibrium"
    sentences: dict[str, tuple[Any, ...]] = {
        "stable": (emphasis("Globally stable"), " wherever it exists", provided, attracts),
        "conditional": (emphasis("Globally stable when"), " ", given, ", wherever it exists", attracts),
        "refuted": (emphasis("Not globally stable"), ": for some parameters", under, f", {failure}."),
        "undecided": (emphasis("Global stability is undecided"), under, f": {result.reason}."),
    }
    below = listed(sp.Lt(t.name, 1) for t in result.thresholds)
    if result.reason and below:
        open_ = (" Where ", below, f" it is undecided: {result.reason}.")
        sentences["refuted"] += open_
        sentences["undecided"] = (
            emphasis("Global stability is undecided"),
            " where ",
            below,
            f": {result.reason}.",
        )
    totals = (" Solutions are those with ", listed(result.totals), ".") if result.totals else ()
    return prose(sentences[result.verdict], totals)


def _conditions(result: Result, conditions: Sequence[sp.Rel]) -> Prose:
    """In the model's own names, where a side is one of its definitions."""
    names = {formula: name for name, formula in _definitions(result).items()}
    at = {x: star(x) for x in result.positive}
    names |= {side: exact(side) for c in conditions for side in c.args if side.is_Rational}
    return listed(c.func(*(names.get(s, s.xreplace(at)) for s in c.args), evaluate=False) for c in conditions)


def _definitions(result: Result) -> dict[sp.Symbol, sp.Expr]:
    """The names for constants that a condition may be about."""
    model = result.model
    written = {name: model.write_out(name) for name in model.definitions}
    names = {name: f for name, f in written.items() if f.args and not f.has(*model.states)}
    at = {x: star(x) for x in result.positive}
    for threshold in getattr(result, "thresholds", ()):
        if threshold.in_states is not None:
            names[threshold.name] = threshold.in_states.xreplace(at)
    return names


def _judgement(result: LyapunovCheck, emphasis: Callable[[str], Any]) -> Prose:
    given = _conditions(result, result.when)
    scope = prose(
        (" with ", listed(result.region)) if result.region else (), (", when ", given) if given else ()
    )
    if result.verdict == "fails":
        return prose("The function ", emphasis("rises"), " at some positive states", scope, ".")
    if result.verdict == "undecided":
        return prose(emphasis("Undecided"), f": {result.reason}.")
    theorem = (
        " It goes on to prove that the equilibrium is globally stable."
        if result.theorem
        else f" That alone does not prove global stability: {result.reason}."
    )
    return prose("The function ", emphasis("never rises"), " at a positive state", scope, ".", theorem)


def evidence(result: Result, folded: bool) -> list[Block]:
    """The proof or the counterexample. `folded` hides a proof at first."""
    if isinstance(result, LyapunovCheck):
        return _about_function(result, folded)
    made: list[Block] = [b for t in result.thresholds for b in threshold_blocks(t, result.positive)]
    if certificate := result.certificate:
        shown = ProofWriter(
            certificate.premises, certificate.states, _definitions(result), result.model
        ).whole(certificate)
        made += [Fold("The global proof", shown)] if folded else shown
    if result.witness and result.verdict == "conditional":
        made.append(Fold("An unstable example", blocks(result.witness)))
    elif result.witness and result.failure == "second equilibrium":
        closing = "That state is an equilibrium too, so the solution that starts there stays there."
        made += [*witness_blocks(result.witness, "Take"), Paragraph(closing)]
    elif result.witness:
        made += blocks(result.witness)
    return made


def _about_function(result: LyapunovCheck, folded: bool) -> list[Block]:
    made: list[Block] = []
    names, states = _definitions(result), result.model.states
    if result.certificate:
        shown = ProofWriter(result.certificate.premises, states, names, result.model).function(
            result.certificate
        )
        made += [Fold("The derivative", shown)] if folded else shown
    if result.theorem:
        shown = ProofWriter(result.theorem.premises, states, names, result.model).whole(result.theorem)
        made.append(Fold("The whole proof", shown))
    if result.witness and result.point is not None:
        at = listed(Equation(star(x), exact(result.point[x])) for x in result.positive)
        there = ("The equilibrium is then at ", at, ", and the") if at else "The"
        made += witness_blocks(result.witness, "Take")
        made.append(Paragraph(there, " derivative at that state is ", exact(result.rise), ", above 0."))
    if offered := result.offered:
        extra = (" when ", listed(offered.conditions)) if offered.conditions else ()
        made.append(Paragraph("Another function proves global stability", extra, "."))
        made += (
            [*function_blocks(offered), *evidence(offered, folded)] if folded else evidence(offered, folded)
        )
    return made


def function_blocks(result: GlobalStability) -> list[Block]:
    """The Lyapunov function by itself, term by term."""
    if not (certificate := result.certificate):
        return []
    descents = [step for step in certificate.steps if isinstance(step, proof.Descent)]
    writer = ProofWriter(certificate.premises, result.model.states, _definitions(result), result.model)
    made: list[Block] = []
    for step in descents:
        earlier = certificate.steps[: certificate.steps.index(step)]
        at_once = all(isinstance(s, proof.Bound | proof.Floor) for s in earlier)
        opening = (
            "The Lyapunov function is"
            if at_once
            else "The Lyapunov function, which falls in the long run, is"
        )
        made += [Paragraph(opening), *writer.lyapunov(step)]
    used = {x for step in descents for part in step.parts for x in (part.weight * part.form).free_symbols}
    sums = {name: form for name, form in writer.sums.items() if used & {name, star(name)}}
    return made + where(sums)
