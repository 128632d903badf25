"""The skeleton of a chapter, for any model: the words, and the cells that this model calls for.

The cells set no time limit, so that what they show does not depend on the machine's speed.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from epilib.analysis.bifurcation.direction import Direction, bifurcation_direction
from epilib.analysis.equilibria.symbolic import Equilibria, equilibria
from epilib.analysis.formulas.specialised_models import has_values
from epilib.analysis.next_generation.r0 import next_generation
from epilib.analysis.setting import setting_for, without_counters
from epilib.analysis.structure.jacobian import Characteristic, characteristic
from epilib.cli.command import end_time
from epilib.cli.notebook.literals import literal, model_code
from epilib.cli.notebook.rehearsal import Step
from epilib.cli.output.choices import LARGEST_JACOBIAN, ROUTH_DEGREES, Sweep, run_length, sweep
from epilib.cli.output.draft import Draft, Missing
from epilib.display.document.blocks import Paragraph, blocks
from epilib.display.results.equilibria import face_words
from epilib.display.writers.markdown import escape, prose_markdown, write_markdown

_MOST_EQUILIBRIA = 8
#: In characters. An equilibrium with a longer list of states is given by its place.
_LONGEST_FACE = 40


def chapter(draft: Draft) -> list[Step]:
    draft.allow(1 / 5)
    model = draft.model
    until = end_time(draft.options) or draft.attempt(1 / 4, partial(run_length, model), optional=True)
    generation = draft.attempt(1 / 3, partial(next_generation, model))
    # In the setting, as the notebook's own cell finds them: a counter would hide the endemic point.
    found = draft.attempt(1 / 2, lambda: equilibria(setting_for(model).model))
    direction = draft.attempt(1 / 2, lambda: bifurcation_direction(without_counters(model)), optional=True)
    return [
        *_opening(draft),
        Step("## Equilibria"),
        *([_absent(found)] if isinstance(found, Missing) else _equilibria(found)),
        Step("## R0"),
        *([_absent(generation)] if isinstance(generation, Missing) else _r0(generation.value is not None)),
        Step("## Stability"),
        *([_absent(found)] if isinstance(found, Missing) else _stability(draft, found)),
        *([] if isinstance(found, Missing) else _global_stability(found)),
        Step("## Simulations"),
        _absent(until) if isinstance(until, Missing) else _run(until),
        *(_bifurcation(draft, direction) if isinstance(direction, Direction) else ()),
        Step("## Verdict"),
        *_verdict(bool(model.claims)),
        *_exercises(),
    ]


def _absent(missing: Missing) -> Step:
    return Step(write_markdown(blocks(missing)))


def _opening(draft: Draft) -> Iterator[Step]:
    model = draft.model
    yield Step(f"# {escape(model.about.get('title') or model.name)}: an audit")
    yield Step(write_markdown([Paragraph(model.about.get("citation", ""))]))
    yield Step(
        "## The question\n\n"
        "What does this model predict, and is what has been said about it true? This\n"
        "notebook derives its equilibria, $R_0$ and stability from the equations alone,\n"
        "and then checks each claim against them.\n\n"
        "*Say here what the disease is, what the study set out to show, and what you\n"
        "found.*"
    )
    yield Step("## The model", "import sympy as sp\n\nimport epilib", share=1)
    yield Step(
        "These are the equations as they were understood. Compare them with their\n"
        "source before you read on: everything below follows from them.",
        f"{model_code(draft.model, draft.options)}\nmodel",
        share=1,
    )
    yield Step("Each term is a flow into or out of a compartment.", "epilib.diagram(model)")
    yield Step("The parameters are positive, unless one is given as 0.", "epilib.parameter_table(model)")
    if model.initial:
        yield Step("A run starts from this state.", "epilib.parameter_table(model, model.states)")


def _equilibria(found: Equilibria) -> Iterator[Step]:
    yield Step(
        "At an equilibrium every right-hand side is 0. Factoring them shows the cases:\n"
        "where a state is a factor, either it is 0 or the other factor is.",
        "rates = map(sp.factor_terms, model.rhs.values())\n"
        "epilib.show([sp.Eq(rate, 0, evaluate=False) for rate in rates], model=model)",
    )
    yield Step(
        "Solving each case gives the nonnegative equilibria, and when they exist.",
        "found = epilib.equilibria(model, timeout=None)\nfound",
    )
    if has_values(found.model):
        yield Step(
            "At the model's own values the equations are solved again, since a value can\n"
            "change which equilibria there are.",
            "epilib.points(model, timeout=None)",
        )


def _r0(valued: bool) -> Iterator[Step]:
    yield Step(
        "Near the disease-free state the infected states change at the rate $(F - V)x$,\n"
        "where $F$ holds the new infections and $V$ all else. $R_0$ is the spectral\n"
        "radius of $FV^{-1}$.",
        "generation = epilib.next_generation(model, timeout=None)\ngeneration",
    )
    indices = "epilib.sensitivity(model, timeout=None)"
    yield Step(
        "The sensitivity index of a parameter $p$ is $(p/R_0)\\,\\partial R_0/\\partial p$.",
        f"epilib.plot({indices})" if valued else indices,
    )


def _stability(draft: Draft, found: Equilibria) -> Iterator[Step]:
    small = len(found.model.states) <= LARGEST_JACOBIAN
    yield Step(
        "An equilibrium is locally asymptotically stable when every eigenvalue of the\n"
        "Jacobian there has a negative real part.",
        'epilib.show({"J": epilib.jacobian(model)}, model=model)' if small else "",
    )
    for k, equilibrium in enumerate(found[:_MOST_EQUILIBRIA]):
        face = literal(" ".join(map(str, equilibrium.positive)))
        yield Step(f"### With {prose_markdown(face_words(equilibrium.positive, found.model))}")
        polynomial = draft.attempt(1 / 4, partial(characteristic, draft.model, equilibrium.positive))
        if isinstance(polynomial, Characteristic):
            yield Step(
                "The characteristic polynomial has a factor for each block of the Jacobian.",
                f"positive = {face}\npolynomial = epilib.characteristic(model, positive)\npolynomial",
            )
            if len(polynomial.factors[-1].short) - 1 in ROUTH_DEGREES:
                yield Step(
                    "This is the Routh table of the last factor. The states in it stand for their\n"
                    "values at the equilibrium.",
                    "epilib.routh(polynomial.factors[-1].short, polynomial.variable)",
                )
        alone = not equilibrium.only_when and sum(e.positive == equilibrium.positive for e in found) == 1
        which = face if alone and len(face) < _LONGEST_FACE else f"found[{k}]"
        yield Step(
            "Is it stable for all parameters? That takes a proof or a counterexample.",
            f"epilib.stability(model, {which}, timeout=None)",
        )
    if len(found) > _MOST_EQUILIBRIA:
        yield Step("`epilib.stability(model)` decides the other equilibria too.")


def _global_stability(found: Equilibria) -> Iterator[Step]:
    """For the first equilibrium that is a single point: the list starts with the fewest positive states."""
    single = [e for e in found if e.written and not e.only_when and (e.within_totals or not e.free)]
    if not single:
        return
    positive = single[0].positive
    yield Step("### Global stability")
    yield Step(
        "Local stability speaks only of solutions that start nearby. To show that all\n"
        "positive solutions tend to an equilibrium takes more, such as a Lyapunov function:\n"
        "one that never rises along a solution. This asks it of the equilibrium with\n"
        f"{prose_markdown(face_words(positive, found.model))}. Name other states to ask it of another.",
        f"epilib.global_stability(model, {literal(' '.join(map(str, positive)))}, timeout=None)",
    )


def _run(until: float) -> Step:
    return Step(
        "This is the run from the initial state, with any quoted numbers marked.",
        f"run = epilib.simulate(model, until={_number(until)})\nepilib.plot(run, claims=True)",
    )


def _bifurcation(draft: Draft, direction: Direction) -> Iterator[Step]:
    varied = draft.attempt(1, partial(sweep, direction.critical))
    if isinstance(varied, Sweep) and has_values(draft.model):
        low, high = map(_number, varied.span)
        scale = "log=True, " if varied.log else ""
        yield Step(
            "One run shows one set of values. The bifurcation diagram shows where runs end\n"
            "as a parameter carries the threshold through 1.",
            f"parameter, span = {literal(varied.parameter.name)}, ({low}, {high})\n"
            f"branches = epilib.bifurcation(model, parameter, span, {scale}timeout=None)\n"
            "epilib.plot(branches)",
        )


def _number(value: float) -> str:
    return repr(value).removesuffix(".0").replace("e+", "e")


def _verdict(claimed: bool) -> Iterator[Step]:
    words = "A claim **holds** by a proof, **fails** by a counterexample, or is **undecided**."
    if not claimed:
        words += "\nList the claims to be checked under `claims` in the model file."
    yield Step(
        words,
        "audit = epilib.check(model, timeout=None)\naudit",
        share=1 / 2,
    )
    if claimed:
        yield Step(
            "Any claim that does not hold is set out here, with the evidence.",
            'epilib.show(*(v for v in audit if v.verdict != "holds"), model=model)',
        )


def _exercises() -> Iterator[Step]:
    yield Step(
        "## Exercises\n\n### Exercise 1: the total\n\n"
        "Add up the equations by hand. Which terms cancel, and what do the others say\n"
        "about the sum of the states?"
    )
    yield Step("#### Solution")
    yield Step(
        "A flow from one compartment to another appears twice, with opposite signs. What\n"
        "is left enters or leaves the system; if nothing is, the total is constant.",
        "epilib.show(sp.expand(sum(model.equations)), model=model)",
    )
    yield Step(
        "### Exercise 2: the trace\n\n"
        "Find the trace of the Jacobian. What would a positive trace at an equilibrium\n"
        "prove, and what would a negative one?"
    )
    yield Step("#### Solution")
    yield Step(
        "The trace is the sum of the eigenvalues. If it is positive, one of them has a\n"
        "positive real part and the equilibrium is unstable. With two states or more, a\n"
        "negative trace proves nothing by itself.",
        "epilib.show(epilib.jacobian(model).trace(), model=model)",
    )
    yield Step(
        "### Exercise 3: another assumption\n\n"
        "Choose the term that you trust least, and give it another form: let a rate\n"
        "saturate, say. Which conclusions survive?"
    )
    yield Step("#### Solution")
    yield Step(
        "There is no one answer. Change the equations and run the notebook again. $R_0$\n"
        "depends only on how the rates behave near the disease-free state, so it often\n"
        "stays the same while the endemic equilibria and their stability change."
    )
    yield Step(
        "## Where next\n\n"
        'Put each finding where it arises, with `audit["its-id"]`, and say what it changes.\n'
        "In JupyterLab, `epilib.explore(model)` gives a slider for each parameter."
    )
