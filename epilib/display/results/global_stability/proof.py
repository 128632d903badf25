"""A certificate of global stability as a paper would write it: the function, and its derivative in groups."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from epilib.analysis import global_certificate as proof
from epilib.analysis.algebra.polynomials import fresh
from epilib.analysis.formulas.shorthand import tidy
from epilib.analysis.global_certificate import star
from epilib.display.document.blocks import Block, Formulas, Paragraph, where
from epilib.display.document.prose import Equation, Prose, listed, prose
from epilib.display.maths.boxes import MINUS, PLUS, THIN, Box, Fence, Glyph, row
from epilib.display.maths.typeset import Notation, typeset
from epilib.display.writers.plain import prose_text
from epilib.model.model import Model

Names = Mapping[sp.Symbol, sp.Expr]

#: Whether it is subtracted, a coefficient, and what that multiplies.
Term = tuple[bool, sp.Expr, sp.Expr | Notation]

_TIME = sp.Symbol("t")
#: A sum of constants with more operations gets a letter.
_LONGEST_CONSTANT = 7
#: A margin may be 1 - R, R - 1, or the same with the square of R.
_FORMS = ((1, 1), (1, -1), (2, 1), (2, -1))
_MEANS = "The fractions in each bracket multiply to 1, so their sum is at least their number. "
_LOGARITHMS = "The logarithms cancel in the sum, and 1 - x + log(x) is never above 0. "


def _rate(x: sp.Symbol) -> sp.Derivative:
    return sp.Derivative(x, _TIME, evaluate=False)


def _sum(terms: Sequence[Term], states: Sequence[sp.Symbol]) -> Notation:
    """The terms in their order, each as a coefficient before its bracket. SymPy would merge and sort them."""
    boxes: list[Box] = []
    text = ""
    for negative, coefficient, bracket in terms:
        if negative or boxes:
            boxes.append(Glyph("mark", "−") if not boxes else MINUS if negative else PLUS)
            text += "-" if not text else " - " if negative else " + "
        factors = [f for f in (coefficient, bracket) if f != 1] or [sp.S.One]
        for k, factor in enumerate(factors):
            box, words = typeset(factor, states), prose_text((factor,))
            is_sum = isinstance(factor, Notation) or factor.is_Add
            boxes.append(Fence("(", box, ")") if is_sum else box)
            text += ("*" if k else "") + (f"({words})" if is_sum else words)
    return Notation(row(*boxes), text) if boxes else Notation(typeset(0), "0")


def _volterra(x: sp.Symbol) -> Notation:
    rest = star(x)
    logarithm = row(typeset(rest), THIN, Glyph("word", "ln"), THIN, typeset(x / rest))
    return Notation(
        row(typeset(x), MINUS, typeset(rest), MINUS, logarithm), f"{x} - {rest} - {rest}*log({x}/{rest})"
    )


class ProofWriter:
    """Writes the steps of one certificate. `known` has names, such as R0, that its conditions are about."""

    def __init__(
        self, premises: proof.Premises, states: Sequence[sp.Symbol], known: Names, model: Model | None = None
    ) -> None:
        self.states, self.model, self.sums = states, model, dict(premises.sums)
        self.rest = {x: star(x) if x in premises.positive else sp.S.Zero for x in states}
        self.rest |= {name: star(name) for name in self.sums}
        #: What the margins and the gaps stand for.
        self.meanings: dict[sp.Symbol, sp.Expr] = {}
        taken = [*self.rest, *known, *(p for p, _ in premises.example)]
        self.letter = next(x for x in sp.symbols("V L W U Lyap") if x not in taken)
        self.letters = iter(fresh("cah", taken))
        #: A letter for each long constant, and those that have yet to be explained.
        self.constants: dict[sp.Expr, sp.Symbol] = {}
        self.unexplained: dict[sp.Symbol, sp.Expr] = {}
        for margin in premises.margins:
            pairs = [(side * (1 - n**k), side * (1 - f**k)) for n, f in known.items() for k, side in _FORMS]
            named = (short for short, full in pairs if full == margin.formula)
            self.meanings[margin.name] = next(named, margin.formula)

    def written(self, formula: sp.Expr) -> sp.Expr:
        """With margins and gaps spelt out, and a letter for each long constant."""
        is_margin = formula in self.meanings
        spelt = self.meanings.get(formula, formula)
        if not (spelt.is_Add and not spelt.has(*self.rest) and sp.count_ops(spelt) > _LONGEST_CONSTANT):
            return spelt.func(*map(self.written, spelt.args)) if spelt.args else spelt
        if spelt not in self.constants:
            if is_margin:
                short = spelt
            elif spelt.has(*self.meanings) or self.model is None:
                short = spelt.func(*map(self.written, spelt.args))
            else:
                short = tidy(spelt, self.model)
            self.constants[spelt] = next(self.letters)
            self.unexplained[self.constants[spelt]] = short
        return self.constants[spelt]

    def _displayed(self, left: sp.Expr, terms: Sequence[Term]) -> list[Block]:
        explained = where(self.unexplained, "with constants that the conditions keep from being negative:")
        made = [Formulas(Equation(left, _sum(terms, self.states))), *explained]
        self.unexplained = {}
        return made

    def whole(self, certificate: proof.GlobalCertificate) -> list[Block]:
        made = self._confinement(certificate)
        settling = [step for step in certificate.steps if isinstance(step, proof.Relaxation | proof.Descent)]
        for step in certificate.steps:
            if isinstance(step, proof.Ceiling):
                made.append(self._ceiling(step))
            elif isinstance(step, proof.Relaxation):
                made.append(self._relaxation(step, "First " if step is settling[0] else "Then "))
            elif isinstance(step, proof.Descent):
                made += self._descent(step, certificate.local)
        direct = {form for step in settling for form in proof.settled_by(step)}
        if others := [x for x in certificate.states if x not in direct]:
            made.append(Paragraph("What has settled leaves just one value for ", listed(others), "."))
        if certificate.local:
            closing = "Each step holds for the linearisation too, so every eigenvalue lies on the left."
            made.append(Paragraph(closing))
        return made

    def function(self, certificate: proof.DescentCertificate) -> list[Block]:
        self.meanings |= dict(certificate.gaps)
        return [Formulas(Equation(self.letter, certificate.function)), *self._derivative(certificate.fall)]

    def lyapunov(self, step: proof.Descent) -> list[Block]:
        terms: list[Term] = []
        for part in step.parts:
            number, shape = part.shape(part.form.xreplace(self.rest)).as_coeff_Mul()
            bracket = _volterra(part.form) if part.kind == "volterra" else shape.xreplace(self.meanings)
            terms.append((False, number * self.written(part.weight), bracket))
        return self._displayed(self.letter, terms)

    def _confinement(self, certificate: proof.GlobalCertificate) -> list[Block]:
        named = (" Write ", listed(Equation(*pair) for pair in self.sums.items()), ".") if self.sums else ()
        opening = prose("A star marks a value at the equilibrium.", named)
        if certificate.local:
            return [Paragraph(opening)]
        names = {form: name for name, form in self.sums.items()}
        reasons: list[Any] = [(names.get(f, f), " is constant") for f in certificate.reading.conserved]
        for step in certificate.steps:
            if isinstance(step, proof.Bound):
                form = names.get(step.form, step.form).xreplace(self.meanings)
                rate = (step.supply - step.loss).xreplace(self.meanings)
                why = " falls when it is large" if step.crowding else (" has the rate ", rate)
                reasons.append((form, why))
        floors = [names.get(s.form, s.form) for s in certificate.steps if isinstance(s, proof.Floor)]
        away = (" They keep ", listed(floors), " away from 0.") if floors else ()
        because = (", since ", listed(reasons)) if reasons else ()
        return [Paragraph(opening, " Solutions stay positive and bounded", because, ".", away)]

    def _ceiling(self, step: proof.Ceiling) -> Block:
        self.meanings |= {gap: self.rest[x] - x for x, gap in zip(step.forms, step.gaps, strict=True)}
        limits = listed(sp.Le(x, self.rest[x], evaluate=False) for x in step.forms)
        return Paragraph("By comparison with a stable linear system, ", limits, " in the long run.")

    def _relaxation(self, step: proof.Relaxation, opening: str) -> Block:
        limits = listed(self.rest[x] for x in step.forms)
        if len(step.forms) > 1:
            return Paragraph(
                opening, listed(step.forms), " obey a stable linear system, and tend to ", limits, "."
            )
        rate = (step.decay.rates[0] / step.decay.weights[0]).xreplace(self.meanings)
        how = (" obeys a linear equation, and tends to ", limits, " at the rate ", rate, ".")
        return Paragraph(opening, step.forms[0], how)

    def _descent(self, step: proof.Descent, local: bool) -> list[Block]:
        made: list[Block] = []
        moving = set().union(*(part.form.free_symbols for part in step.parts))
        rates = [(x, rate) for x, rate in step.rates if x in moving]
        settled = {name: star(name) for name in self.sums if name not in moving}
        if used := [name for name in self.sums if any(rate.has(name) for _, rate in rates)]:
            made.append(
                Paragraph("That leaves the limit system" if used[0] in settled else "In these variables,")
            )
            made.append(Formulas(*(Equation(_rate(x), rate.xreplace(settled)) for x, rate in rates)))
        made += [Paragraph("Take the Lyapunov function"), *self.lyapunov(step), *self._derivative(step.fall)]
        return [*made, Paragraph(self._invariance(step, local))]

    def _derivative(self, fall: proof.Fall) -> list[Block]:
        terms: list[Term] = [(True, self.written(s.coefficient), s.base**2) for s in _gathered(fall.squares)]
        notes = []
        for mean in fall.means:
            pairs = list(zip(mean.weights, mean.ratios, strict=True))
            if all(weight.is_Integer for weight in mean.weights):
                bracket = sp.Add(*(weight * (1 - ratio) for weight, ratio in pairs))
                terms.append((False, self.written(mean.coefficient), bracket))
                notes.append(_MEANS)
            else:
                terms += [(False, self.written(mean.coefficient * w), 1 - r + sp.log(r)) for w, r in pairs]
                notes.append(_LOGARITHMS)
        terms += self._losses(fall.losses)
        return [
            Paragraph("With the equations of the equilibrium, its derivative is"),
            *self._displayed(_rate(self.letter), terms),
            Paragraph(*dict.fromkeys(notes), "No term is positive."),
        ]

    def _losses(self, losses: Sequence[sp.Expr]) -> list[Term]:
        """Those that share a margin or a gap, and a denominator, are written as one product."""
        groups: dict[sp.Expr, list[sp.Expr]] = {}
        for loss in losses:
            factors = sp.Mul.make_args(loss)
            shared = sp.Mul(*(f for f in factors if f in self.meanings or (f.is_Pow and f.base.is_Add)))
            groups.setdefault(shared, []).append(self.written(loss / shared))
        terms = []
        for shared, parts in groups.items():
            total = sp.factor(sp.Add(*parts)) if len(parts) > 1 else parts[0]
            terms.append((True, sp.S.One, self.written(shared) * total))
        return terms

    def _invariance(self, step: proof.Descent, local: bool) -> Prose:
        ties = [
            Equation(x, star(x)) if y is None else Equation(x / star(x), y / star(y)) for x, y in step.ties
        ]
        direct = [x for d in step.deductions if d.why == "term" for x in d.states]
        known = listed([*ties, *(Equation(x, self.rest[x]) for x in direct)])
        later: list[Any] = []
        for deduction in step.deductions:
            found = listed(Equation(x, self.rest[x]) for x in deduction.states)
            if deduction.why == "rate":
                later.append((" The equation of ", deduction.source, " then gives ", found, "."))
            elif deduction.why == "gap":
                later.append((" A state stays at its bound only if nothing drains it, so ", found, "."))
        start = (": there ", known) if known else ()
        end = "" if local else " By LaSalle's principle, these are the limits of every solution."
        return prose("Follow a solution on which the derivative stays 0", start, ".", later, end)


def _gathered(squares: Sequence[proof.Square]) -> list[proof.Square]:
    totals: dict[sp.Expr, sp.Expr] = {}
    for square in squares:
        totals[square.base] = totals.get(square.base, sp.S.Zero) + square.coefficient
    return [proof.Square(coefficient, base) for base, coefficient in totals.items()]
