"""A stability certificate in a few lines: the substitutions, and the polynomials that come out positive."""

from __future__ import annotations

from typing import Any

import sympy as sp

from epilib.analysis import certificate as proof
from epilib.analysis.formulas.terms import is_negative
from epilib.display.document.blocks import Block, Fold, Formulas, Paragraph, Table, blocks
from epilib.display.document.prose import Equation, Prose, counted, listed, prose
from epilib.display.maths.boxes import Glyph, Scripts, width
from epilib.display.maths.symbols import stars
from epilib.display.maths.typeset import Notation, typeset

#: A polynomial is written out up to this width in ems, and a longer one is described.
_WIDEST = 20.0
_MOST_TERMS = 12
_MOST_CASES = 8
#: Up to this degree, positive coefficients put the roots of any polynomial on the left.
_QUADRATIC = 2
_SIGNS = {1: sp.Gt, 0: sp.Eq, -1: sp.Lt}

Stars = dict[sp.Symbol, sp.Symbol]


@blocks.register
def _(certificate: proof.Certificate) -> list[Block]:
    at, cases = stars(certificate.positive), certificate.cases
    live = [case for case in cases if case.blocks is not None]
    if not live:
        return _impossible(cases, at)
    made: list[Block] = []
    if len(cases) > 1:
        empty = len(cases) - len(live)
        ruled_out = f", of which {empty} cannot occur" if empty else ""
        made.append(Paragraph(f"The proof has {len(cases)} cases", ruled_out, "."))
    for number, case in enumerate(live[:_MOST_CASES], 1):
        inside = _steps(case, at) + (_stable(case, at) if certificate.stable else _unstable(case, at))
        made += [Fold(f"Case {number}", inside)] if len(live) > 1 else inside
    if len(live) > _MOST_CASES:
        made.append(Paragraph(f"The certificate holds the other {len(live) - _MOST_CASES}."))
    for invader in certificate.invaders:
        value = (
            "its invasion number"
            if invader.number is None or _wide(invader.number)
            else invader.number.xreplace(at)
        )
        made.append(
            Paragraph("The block of ", listed(invader.states), " is stable when ", value, " is below 1.")
        )
    return made


def _impossible(cases: tuple[proof.Case, ...], at: Stars) -> list[Block]:
    if len(cases) == 1 and cases[0].steps:
        closing = "After them, no positive values meet the remaining conditions, which is a contradiction."
        return [*_steps(cases[0], at), Paragraph(closing)]
    words = f"each of their {len(cases)} cases leads" if len(cases) > 1 else "they lead"
    return [Paragraph(f"Take the conditions with every quantity positive: {words} to a contradiction.")]


def _steps(case: proof.Case, at: Stars) -> list[Block]:
    if not case.steps:
        return []
    lines = [
        Equation(step.variable.xreplace(at), _grouped(step.formula, at))
        if isinstance(step, proof.Substitution)
        else _SIGNS[step.sign](step.polynomial.xreplace(at), 0, evaluate=False)
        for step in case.steps
    ]
    slacks = [step.slack for step in case.steps if isinstance(step, proof.Substitution) and step.slack]
    new = (", with a new positive variable for each inequality (", listed(slacks), ")") if slacks else ""
    return [
        Paragraph("The conditions on the equilibrium allow these substitutions, in turn", new, ":"),
        Formulas(*lines),
    ]


def _grouped(formula: sp.Expr, at: Stars) -> sp.Expr:
    """With the terms of each sum gathered by state, which halves its length."""
    return formula.replace(lambda x: x.is_Add, lambda x: sp.collect(x, list(at))).xreplace(at)


def _stable(case: proof.Case, at: Stars) -> list[Block]:
    rows: list[list[Any]] = []
    notes: dict[str, None] = {}
    for block in case.blocks or ():
        for factor in block.factors:
            if list(factor.coefficients[1:]) == [0]:
                notes["A root at 0 belongs to a conserved total, and does not count."] = None
                continue
            entries = [
                (_named("a", k), _positive(c, at)) for k, c in enumerate(factor.coefficients) if c != 1
            ]
            entries += [(_named("Δ", minor.order), _minor(minor, at)) for minor in factor.minors]
            for k, entry in enumerate(entries):
                rows.append([listed(block.states, ", ") if k == 0 else (), *entry])
            if block.metzler and len(factor.coefficients) - 1 > _QUADRATIC:
                notes["A block with no negative entry off its diagonal needs no determinants."] = None
    if not rows:
        return [Paragraph(" ".join(notes))]
    hurwitz = any(factor.minors for block in case.blocks or () for factor in block.factors)
    introduction = Paragraph(
        "Each block of the Jacobian has a characteristic polynomial whose factors have the coefficients ",
        (_named("a", 0), ", ", _named("a", 1), ", ..., from the highest power"),
        (", and the Hurwitz determinants ", _named("Δ", "k")) if hurwitz else (),
        ":",
    )
    closing = "Each of these is positive, so every root of these blocks is in the left half-plane."
    return [
        introduction,
        Table(["Block", "", "After the substitutions"], rows),
        Paragraph(" ".join([closing, *notes])),
    ]


def _unstable(case: proof.Case, at: Stars) -> list[Block]:
    made: list[Block] = []
    for block in case.blocks or ():
        words = " has a factor whose coefficients differ in sign, so a root is in the right half-plane."
        made.append(Paragraph("The characteristic polynomial of the block of ", listed(block.states), words))
    return made


def _named(letter: str, index: int | str) -> Notation:
    below = typeset(sp.Symbol(index) if isinstance(index, str) else index)
    return Notation(Scripts(Glyph("letter", letter), below), f"{'a' if letter == 'a' else 'Delta'}_{index}")


def _wide(formula: sp.Expr) -> bool:
    return len(formula.args) > _MOST_TERMS or width(typeset(formula)) > _WIDEST


def _positive(polynomial: sp.Expr, at: Stars) -> Prose:
    terms = sp.Add.make_args(polynomial)
    evident = not any(map(is_negative, terms))
    if not _wide(polynomial):
        return prose(polynomial.xreplace(at), "" if evident else ", shown positive by the checker")
    return (
        counted(len(terms), "term") + (", all positive" if evident else ", shown positive by the checker"),
    )


def _minor(minor: proof.Minor, at: Stars) -> Prose:
    if minor.polynomial is not None and not (minor.polya or minor.squares):
        return _positive(minor.polynomial, at)
    outcome = f"positive terms and {counted(minor.squares, 'square')}" if minor.squares else "all positive"
    power = f" to the power {minor.polya}" if minor.polya > 1 else ""
    multiplied = f" after multiplying by (1 + the sum of its variables){power}" if minor.polya else ""
    return (f"{minor.terms} terms, {outcome}{multiplied}",)
