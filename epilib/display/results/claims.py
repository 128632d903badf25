"""What a claim says, in words and in formulas."""

from __future__ import annotations

from typing import Any

import sympy as sp

from epilib.analysis.formulas.graphs import reachable
from epilib.display.document.blocks import Block, Fold, Formulas, Paragraph, where
from epilib.display.document.prose import Equation, Prose, Strong, counted, equations, listed, prose
from epilib.display.maths.boxes import COLUMN, width
from epilib.display.maths.digits import decimal, exact
from epilib.display.maths.symbols import starred
from epilib.display.maths.typeset import ByPowers, typeset
from epilib.display.results.equilibria import face_words
from epilib.model.model import Claim, Model

_MATRICES = {"jacobian": "the Jacobian", "V_inverse": "the inverse of V", "K": "the next-generation matrix"}


def subject(claim: Claim, model: Model) -> Prose:
    """What the claim is about, in a few words and no long formula."""
    main, parts = claim.parts[claim.kind], claim.parts
    words: Any
    match claim.kind:
        case "equilibrium":
            words = (
                "An equilibrium with ",
                face_words(tuple(x for x in model.states if main.get(x, 0) != 0), model),
            )
        case "stable" | "unstable" | "exists":
            verb = "exists" if claim.kind == "exists" else f"is {claim.kind}"
            if parts.get("unique"):
                verb = "exists and is unique"
            words = ("The equilibrium with ", face_words(main, model), f" {verb}")
        case "globally_stable":
            words = ("The equilibrium with ", face_words(main, model), " is globally stable")
        case "implies" if "point" in parts:
            words = ("At the equilibrium with ", face_words(parts["point"], model), ", an implication")
        case "sensitivity":
            words = ("The sensitivity index of ", main)
        case "bifurcation":
            words = ("The bifurcation at ", Equation(sp.Symbol("R0"), 1), f" is {main}")
        case "at_most_equilibria":
            words = f"At most {counted(main, 'equilibrium', 'equilibria')}"
        case "component":
            words = ("The equilibrium's ", main)
        case "equation":
            words = ("The equation for ", main)
        case "r0":
            words = ("The formula for ", sp.Symbol("R0"))
        case "matrix" | "entry":
            words = (
                "An entry of " if claim.kind == "entry" else "The entries of ",
                _MATRICES.get(main, main),
            )
        case "coefficient":
            words = f"The characteristic polynomial's coefficient of power {main}"
        case "routh":
            words = f"An entry in the Routh table's row of power {main}"
        case "hurwitz":
            words = f"The Hurwitz determinant of order {main}"
        case "reaches":
            words = ("The value of ", listed(main), " at time ", decimal(parts["at"]))
        case "stays" | "peak" | "trough":
            start, end = map(decimal, parts["during"])
            noun = "level" if claim.kind == "stays" else claim.kind
            words = (f"The {noun} of ", listed(main), " from time ", start, " to ", end)
        case "trend":
            words = listed((x, f" {way}") for x, way in main.items())
        case kind:
            words = {
                "identity": "Two formulas are equal",
                "polynomial": "The characteristic polynomial",
                "force_polynomial": "The polynomial for the force of infection",
                "lyapunov": "A function that never rises",
                "eigenvalue": "An eigenvalue",
                "conditions": "Conditions for every root to be on the left",
                "implies": "An implication",
                "invariant": "A region that no solution leaves",
                "constant": "A conserved quantity",
                "value": "A quoted number",
                "satisfied": "The values meet some conditions",
            }.get(kind, "A statement")
    return prose(words)


def statement(claim: Claim, model: Model) -> list[Block]:
    """A claim that has no derived formula to stand beside, in its own notation."""
    lines, when = _lines(claim), list(map(_tidied, claim.written.get("when", ())))
    if not (lines or when):
        return []
    joint = "exactly when" if claim.parts.get("exactly") and claim.kind != "conditions" else "when"
    words = subject(claim, model)
    if claim.kind == "conditions":
        polynomial = ByPowers(claim.parts["variable"], *claim.written["of"])
        words = ("Conditions for every root of ", polynomial, " to be on the left")
    made: list[Block] = [Paragraph(Strong("Printed."), " ", words, ":" if lines else f" {joint}")]
    if lines:
        made.append(Formulas(*lines))
    if lines and when:
        made.append(Paragraph(joint))
    if when:
        made.append(Formulas(*when))
    formulas = [side for line in (*lines, *when) for side in getattr(line, "sides", [line])]
    names = _notation([*formulas, *claim.written.get("of", ())], {**model.definitions, **claim.notation})
    if sum(width(typeset(formula)) for formula in names.values()) > 3 * COLUMN:
        return [*made, Fold("The notation", [Formulas(*equations(names))])]
    return made + where(names)


def as_printed(condition: sp.Rel, claim: Claim) -> sp.Rel:
    """The condition in the claim's own notation, if it is one of the claim's."""
    for key in (claim.kind, "when"):
        read, written = claim.parts.get(key), claim.written.get(key)
        if (
            isinstance(read, tuple)
            and isinstance(written, tuple)
            and len(read) == len(written)
            and condition in read
        ):
            return _tidied(written[read.index(condition)])
    return condition


def _lines(claim: Claim) -> list[Any]:
    main = claim.written.get(claim.kind, claim.parts[claim.kind])
    if claim.kind in ("conditions", "implies", "invariant", "satisfied"):
        return list(map(_tidied, main))
    if claim.kind == "equilibrium":
        return [Equation(starred(x), f) for x, f in main.items()]
    stated = ("eigenvalue", "constant", "r0", "polynomial", "force_polynomial", "lyapunov")
    return [main] if claim.kind in stated else []


def _tidied(condition: sp.Basic) -> sp.Basic:
    return (
        condition.func(*map(exact, condition.args), evaluate=False) if condition.is_Relational else condition
    )


def _notation(formulas: list[sp.Basic], known: dict[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
    """Those of the names that the formulas use, directly or through each other."""
    uses = {name: formula.free_symbols for name, formula in known.items()}
    used = reachable(set().union(*(f.free_symbols for f in formulas)), uses)
    return {name: formula for name, formula in known.items() if name in used}
