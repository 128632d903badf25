"""Stability for all parameters, with its proof or its counterexample."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp

from epilib.analysis.stability.verdict import Stabilities, Stability
from epilib.analysis.witness import Witness
from epilib.display.document.abbreviations import shortened
from epilib.display.document.blocks import Block, Fold, Formulas, Heading, Paragraph, blocks
from epilib.display.document.prose import Equation, Prose, Strong, counted, listed, prose
from epilib.display.maths.digits import exact
from epilib.display.maths.symbols import stars
from epilib.display.maths.typeset import ByPowers
from epilib.display.results.equilibria import face_words, set_aside, values_in_words
from epilib.display.results.next_generation import threshold_blocks


@blocks.register
def _(witness: Witness) -> list[Block]:
    return witness_blocks(witness, "Take")


def witness_blocks(witness: Witness, *opening: Any) -> list[Block]:
    """The values in a sentence, which wraps where a display would not, and the roots that they give."""
    values = values_in_words(witness.parameters)
    state = listed(Equation(x, exact(value)) for x, value in witness.state.items())
    if not witness.polynomial:
        both = (values, ", with ", state) if values and state else values or state
        return [Paragraph(opening, " ", both or "any values", ".")]
    taken = {*witness.parameters, *witness.state}
    variable = next((x for x in sp.symbols("lambda s z") if x not in taken), sp.Symbol("root"))
    there = (" There is an equilibrium at ", state, ", whose characteristic") if state else " The"
    roots = counted(witness.right, "root") if witness.right else "no root"
    return [
        Paragraph(opening, " ", values or "any values", ".", there, " polynomial is"),
        Formulas(ByPowers(variable, *map(exact, witness.polynomial))),
        Paragraph(f"It has {roots} in the right half-plane, by an exact count."),
    ]


def brief_witness(witness: Witness) -> Paragraph:
    """An unstable example without its polynomial."""
    state = listed(Equation(x, exact(value)) for x, value in witness.state.items())
    there = (" There is an equilibrium at ", state, ", with ") if state else " The equilibrium has "
    count = counted(witness.right, "eigenvalue") if witness.right else "no eigenvalue"
    values = values_in_words(witness.parameters) or "any values"
    return Paragraph("Take ", values, ".", there, f"{count} in the right half-plane, by an exact count.")


def invasion_numbers(result: Stability) -> list[Block]:
    """What the thresholds mean that are neither the model's own nor a part of R0."""
    made: list[Block] = []
    for threshold in result.thresholds:
        if threshold.name.name.startswith("Rinv_") and threshold.name not in result.model.definitions:
            meaning = (" is an invasion number: above 1, ", listed(threshold.states), " can grow from near 0")
            made.append(Paragraph(threshold.name, meaning, " at this equilibrium."))
    return made


def conclusion(result: Stability, emphasis: Callable[[str], Any] = Strong) -> Prose:
    """The verdict in a sentence."""
    at = stars(result.positive)
    given = [c.xreplace(at) for c in result.when]
    provided = prose(" and ", listed(given)) if given else ()
    under = prose(" with ", listed(given)) if given else ()
    conditions = listed(c.xreplace(at) for c in result.conditions)
    reversed_ = "that inequality is" if len(result.conditions) == 1 else "one of these inequalities is"
    sentences: dict[str, Any] = {
        "stable": (emphasis("Stable"), " wherever it exists", provided, "."),
        "conditional": (
            ("Wherever it exists", provided, ", it is ", emphasis("stable when"), " ", conditions),
            f", and unstable when {reversed_} reversed.",
        ),
        "unstable": (emphasis("Unstable"), " for some parameters", under, "."),
        "absent": ("It ", emphasis("does not exist"), " for any parameters", under, "."),
        "undecided": (
            emphasis("Undecided"),
            ": ",
            result.reason or "no proof and no counterexample was found",
            ".",
        ),
    }
    totals = (" Stability is judged within ", listed(result.totals), ".") if result.totals else ()
    return prose(sentences[result.verdict], totals)


def evidence(result: Stability, folded: bool) -> list[Block]:
    """The thresholds, the proof and the counterexample. `folded` hides the proof at first."""
    made: list[Block] = []
    if result.thresholds:
        made += shortened(
            [b for t in result.thresholds for b in threshold_blocks(t, result.positive)], result.model
        )
    for title, certificate in (
        ("The proof", result.certificate),
        ("The proof of the converse", result.converse),
    ):
        if certificate:
            made += [Fold(title, blocks(certificate))] if folded else blocks(certificate)
    if result.witness and result.verdict == "conditional":
        made.append(Fold("An unstable example", blocks(result.witness)))
    elif result.witness:
        made += blocks(result.witness)
    return made


@blocks.register
def _(result: Stability) -> list[Block]:
    return _stability(result, folded=False) + set_aside(result.model)


@blocks.register
def _(results: Stabilities) -> list[Block]:
    made = [block for result in results for block in _stability(result, folded=True)]
    return made or [Paragraph("There is no equilibrium to judge.")]


def _stability(result: Stability, folded: bool) -> list[Block]:
    title = Heading("Equilibrium with ", face_words(result.positive, result.model))
    return [title, Paragraph(conclusion(result)), *evidence(result, folded)]
