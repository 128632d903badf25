"""Global stability and Lyapunov functions: the function, its derivative in groups, and the whole proof."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import sympy as sp

from epilib.analysis import global_certificate as proof
from epilib.analysis.global_certificate import star
from epilib.analysis.global_stability.lyapunov import LyapunovCheck
from epilib.analysis.global_stability.verdict import GlobalStability
from epilib.display.document.blocks import Block, Fold, Formulas, Heading, Paragraph, blocks, where
from epilib.display.document.prose import Equation, Prose, Strong, listed, prose
from epilib.display.maths.digits import exact
from epilib.display.results.equilibria import face_words
from epilib.display.results.next_generation import threshold_blocks
from epilib.display.results.stability import witness_blocks

Result = GlobalStability | LyapunovCheck
Names = Mapping[sp.Symbol, sp.Expr]

_TIME = sp.Symbol("t")
#: A margin with no more operations is written out, and a longer one keeps its name.
_SHORT_MARGIN = 4


@blocks.register
def _(result: GlobalStability) -> list[Block]:
    title = Heading("Equilibrium with ", face_words(result.positive, result.model))
    return [title, Paragraph(conclusion(result)), *evidence(result, folded=False)]


@blocks.register
def _(result: LyapunovCheck) -> list[Block]:
    return [Paragraph(conclusion(result)), *evidence(result, folded=False)]


@blocks.register
def _(certificate: proof.GlobalCertificate) -> list[Block]:
    return _Proof(certificate.premises, certificate.states, {}).whole(certificate)


@blocks.register
def _(certificate: proof.DescentCertificate) -> list[Block]:
    return _Proof(certificate.premises, certificate.premises.positive, {}).function(certificate)


def conclusion(result: Result, emphasis: Callable[[str], Any] = Strong) -> Prose:
    """The verdict in a sentence or two."""
    if isinstance(result, LyapunovCheck):
        return _judgement(result, emphasis)
    given = _conditions(result, (*result.when, *result.conditions))
    provided = (" and ", given) if given else ()
    under = (" with ", given) if given else ()
    attracts = ": every solution that starts with all states positive tends to it."
    failure = "it is unstable" if result.failure == "unstable" else "there is a second equilibrium"
    sentences = {
        "stable": (emphasis("Globally stable"), " wherever it exists", provided, attracts),
        "conditional": (emphasis("Globally stable when"), " ", given, attracts),
        "refuted": (emphasis("Not globally stable"), ": for some parameters", under, f", {failure}."),
        "undecided": (emphasis("Global stability is undecided"), under, f": {result.reason}."),
    }
    totals = (" Solutions are those with ", listed(result.totals), ".") if result.totals else ()
    return prose(sentences[result.verdict], totals)


def _conditions(result: Result, conditions: Iterable[sp.Rel]) -> Prose:
    """In the model's own names, where a side is one of its definitions."""
    names = {formula: name for name, formula in _definitions(result).items()}
    at = {x: star(x) for x in result.positive}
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
        shown = _Proof(certificate.premises, certificate.states, _definitions(result)).whole(certificate)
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
        shown = _Proof(result.certificate.premises, states, names).function(result.certificate)
        made += [Fold("The derivative", shown)] if folded else shown
    if result.theorem:
        shown = _Proof(result.theorem.premises, states, names).whole(result.theorem)
        made.append(Fold("The whole proof", shown))
    if result.witness and result.point is not None:
        at = listed(Equation(star(x), exact(result.point[x])) for x in result.positive)
        there = ("The equilibrium is then at ", at, ", and the") if at else "The"
        made += witness_blocks(result.witness, "Take")
        made.append(Paragraph(there, " derivative at that state is ", exact(result.rise), ", above 0."))
    if offered := result.offered:
        extra = (" when ", listed(offered.conditions)) if offered.conditions else ()
        made.append(Paragraph("Another function proves global stability", extra, "."))
        made += evidence(offered, folded)
    return made


def _product(*factors: sp.Expr) -> sp.Expr:
    """With no number multiplied into a bracket."""
    kept = [part for factor in factors for part in sp.Mul.make_args(factor) if part != 1]
    number = sp.Mul(*(part for part in kept if part.is_Number))
    others = [part for part in kept if not part.is_Number]
    return sp.Mul(*([] if number == 1 else [number]), *others, evaluate=False)


def _rate(x: sp.Symbol) -> sp.Derivative:
    return sp.Derivative(x, _TIME, evaluate=False)


class _Proof:
    """Writes the steps of one certificate. `known` has names, such as R0, that its conditions are about."""

    def __init__(self, premises: proof.Premises, states: Sequence[sp.Symbol], known: Names) -> None:
        self.premises, self.sums = premises, dict(premises.sums)
        self.rest = {x: star(x) if x in premises.positive else sp.S.Zero for x in states}
        self.rest |= {name: star(name) for name in self.sums}
        self.meanings: dict[sp.Symbol, sp.Expr] = {}
        self.long: dict[sp.Symbol, sp.Expr] = {}
        for margin in premises.margins:
            pairs = [(side * (1 - n**k), side * (1 - f**k)) for n, f in known.items() for k, side in _FORMS]
            named = next((short for short, full in pairs if full == margin.formula), margin.formula)
            (self.meanings if sp.count_ops(named) <= _SHORT_MARGIN else self.long)[margin.name] = named
        taken = {x.name for x in (*self.rest, *known, *(p for p, _ in premises.example))}
        self.letter = sp.Symbol(next(name for name in ("V", "L", "W", "U", "Lyap") if name not in taken))

    def written(self, formula: sp.Expr) -> sp.Expr:
        return formula.xreplace(self.meanings)

    def whole(self, certificate: proof.GlobalCertificate) -> list[Block]:
        made = self._confinement(certificate)
        for step in certificate.steps:
            if isinstance(step, proof.Ceiling):
                made.append(self._ceiling(step))
            elif isinstance(step, proof.Relaxation):
                made.append(self._relaxation(step, first=step is self._settling(certificate)[0]))
            elif isinstance(step, proof.Descent):
                made += self._descent(step, certificate.local)
        if certificate.local:
            made.append(
                Paragraph("Each step holds for the linearisation, so its eigenvalues lie on the left.")
            )
        return made

    def _settling(self, certificate: proof.GlobalCertificate) -> list[proof.Step]:
        return [step for step in certificate.steps if isinstance(step, proof.Relaxation | proof.Descent)]

    def function(self, certificate: proof.DescentCertificate) -> list[Block]:
        self.meanings |= dict(certificate.gaps)
        return [
            Formulas(Equation(self.letter, certificate.function)),
            *self._derivative(certificate.fall, "With the equations of the equilibrium, its derivative is"),
        ]

    def _confinement(self, certificate: proof.GlobalCertificate) -> list[Block]:
        named = (" Write ", listed(Equation(*pair) for pair in self.sums.items()), ".") if self.sums else ()
        opening = prose("A star marks a value at the equilibrium.", named)
        if certificate.local:
            return [Paragraph(opening)]
        names = {form: name for name, form in self.sums.items()}
        reasons = [(total, " is constant") for total in certificate.reading.conserved]
        for step in certificate.steps:
            if isinstance(step, proof.Bound):
                form = self.written(names.get(step.form, step.form))
                rate = ("has the rate ", self.written(step.supply - step.loss))
                reasons.append((form, " ", rate if step.supply else ("cannot rise above ", step.level)))
        floors = [names.get(s.form, s.form) for s in certificate.steps if isinstance(s, proof.Floor)]
        away = (" They keep ", listed(floors), " away from 0.") if floors else ()
        because = (", since ", listed(reasons)) if reasons else ()
        return [Paragraph(opening, " Solutions stay positive and bounded", because, ".", away)]

    def _ceiling(self, step: proof.Ceiling) -> Block:
        self.meanings |= {gap: self.rest[x] - x for x, gap in zip(step.forms, step.gaps, strict=True)}
        limits = listed(sp.Le(x, self.rest[x], evaluate=False) for x in step.forms)
        return Paragraph("By comparison with a stable linear system, ", limits, " in the long run.")

    def _relaxation(self, step: proof.Relaxation, first: bool) -> Block:
        limits = listed(self.rest[x] for x in step.forms)
        if len(step.forms) == 1:
            how = (" obeys a linear equation, and tends to ", limits, " at the rate ")
            rate = self.written(step.decay.rates[0] / step.decay.weights[0])
            return Paragraph("The value of " if first else "Then ", step.forms[0], how, rate, ".")
        how = (" obey a stable linear system, and tend to ", limits, ".")
        return Paragraph("The states " if first else "Then ", listed(step.forms), how)

    def _descent(self, step: proof.Descent, local: bool) -> list[Block]:
        made: list[Block] = []
        moving = set().union(*(part.form.free_symbols for part in step.parts))
        rates = [(x, rate) for x, rate in step.rates if x in moving]
        settled = {name: star(name) for name in self.sums if name not in moving}
        if any(rate.has(*self.sums) for _, rate in rates):
            limit = any(rate.has(*settled) for _, rate in rates) if settled else False
            made.append(Paragraph("That leaves the limit system" if limit else "In these variables,"))
            made.append(Formulas(*(Equation(_rate(x), rate.xreplace(settled)) for x, rate in rates)))
        shapes = ((self.written(p.weight), p.shape(p.form.xreplace(self.rest))) for p in step.parts)
        function = sp.Add(
            *(_product(weight, self.written(shape)) for weight, shape in shapes), evaluate=False
        )
        made += [Paragraph("Take the Lyapunov function"), Formulas(Equation(self.letter, function))]
        made += self._derivative(step.fall, "With the equations of the equilibrium, its derivative is")
        return [*made, Paragraph(self._invariance(step, local))]

    def _derivative(self, fall: proof.Fall, opening: str) -> list[Block]:
        terms = [_product(sp.S.NegativeOne, self.written(loss)) for loss in fall.losses]
        terms += [_product(-self.written(s.coefficient), self.written(s.base) ** 2) for s in fall.squares]
        notes = []
        for mean in fall.means:
            if all(weight == 1 for weight in mean.weights):
                bracket = len(mean.ratios) - sp.Add(*mean.ratios)
                terms.append(_product(self.written(mean.coefficient), bracket))
                notes.append(_MEANS)
                continue
            for weight, ratio in zip(mean.weights, mean.ratios, strict=True):
                terms.append(_product(self.written(mean.coefficient * weight), 1 - ratio + sp.log(ratio)))
            notes.append(_LOGARITHMS)
        total = sp.Add(*terms, evaluate=False)
        long = {name: formula for name, formula in self.long.items() if total.has(name)}
        signs = (" The conditions keep ", listed(long), " from being negative.") if long else ()
        closing = Paragraph(*dict.fromkeys(notes), "No term is positive.", signs)
        return [Paragraph(opening), Formulas(Equation(_rate(self.letter), total)), *where(long), closing]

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
        end = "" if local else " So, by LaSalle's principle, these states tend to their values at rest."
        return prose("Follow a solution on which the derivative stays 0", start, ".", later, end)


#: A margin may be 1 - R, R - 1, or the same with the square of R.
_FORMS = ((1, 1), (1, -1), (2, 1), (2, -1))
_MEANS = "The n fractions in a bracket multiply to 1, so their sum is at least n. "
_LOGARITHMS = "The logarithms cancel in the sum, and 1 - x + log(x) is never above 0. "
