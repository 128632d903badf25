"""Verify a proof of global stability, or that a function never rises, with none of the search's code."""

from __future__ import annotations

import sympy as sp

from epilib.analysis.global_certificate import (
    Bound,
    Ceiling,
    Decay,
    Descent,
    DescentCertificate,
    Floor,
    GlobalCertificate,
    Relaxation,
)
from epilib.analysis.proof_checker.arithmetic import Rejected, require
from epilib.analysis.proof_checker.equations import Equations
from epilib.analysis.proof_checker.global_descent import DescentCheck
from epilib.analysis.proof_checker.global_facts import Facts, Flat
from epilib.analysis.proof_checker.premises import condition_of
from epilib.model.model import Model


def check(model: Model, certificate: GlobalCertificate | DescentCertificate) -> None:
    """Raise `Rejected` at the first step that does not follow."""
    equations = Equations.of(model, certificate.reading)
    try:
        if isinstance(certificate, GlobalCertificate):
            _GlobalCheck(equations, certificate).run()
        else:
            _check_function(equations, certificate)
    except LookupError as unknown:
        raise Rejected(f"the certificate says nothing of {unknown}") from unknown


def _within_totals(facts: Facts, sizes: bool = True) -> Flat:
    """A solution is compared with the equilibrium that has its own totals."""
    flat, reading = Flat(facts), facts.equations.reading
    for form in reading.conserved:
        flat.settle(form)
    for total in reading.totals if sizes else ():
        flat.settle(total.lhs - total.rhs)
    return flat


def _check_function(equations: Equations, certificate: DescentCertificate) -> None:
    function = certificate.function.xreplace(equations.fixed)
    region = [(f.xreplace(equations.fixed), signs) for f, signs in map(condition_of, certificate.region)]
    gaps = [name for name, _ in certificate.gaps]
    facts = Facts(equations, certificate.premises, gaps, [function, *(f for f, _ in region)])
    own = {*gaps, *facts.sums, *(margin.name for margin in certificate.premises.margins)}
    require(own.isdisjoint(function.free_symbols), "the function is written in the model's names")
    require(facts.smooth(function, facts.states), "the function is defined")
    for logarithm in function.atoms(sp.log):
        require(facts.fraction_sign(facts.read(logarithm.args[0])) == 1, "each logarithm is defined")
    require(all(facts.smooth(rate, facts.states) for rate in equations.rates.values()), "rates are defined")

    flat, spare = _within_totals(facts), []
    for formula, signs in region:
        if signs == (0,):
            flat.add(formula)
        spare += [facts.read(side * formula) for side in (1, -1) if -side not in signs]
    for name, formula in certificate.gaps:
        require(facts.read(formula) in spare, f"the region keeps {formula} from being negative")
        flat.names[name] = formula
    fall = facts.total(certificate.fall, [*facts.states, *facts.sums])
    require(flat.vanishes(equations.rate_of(function) + fall), "the derivative is the sum of the terms")


class _GlobalCheck:
    def __init__(self, equations: Equations, certificate: GlobalCertificate) -> None:
        self.equations, self.certificate = equations, certificate
        gaps = [gap for step in certificate.steps if isinstance(step, Ceiling) for gap in step.gaps]
        self.facts = Facts(equations, certificate.premises, gaps)
        self.unopened = set(gaps)
        self.always = _within_totals(self.facts, sizes=not certificate.local)
        self.finally_ = _within_totals(self.facts, sizes=not certificate.local)
        self.bounded: set[sp.Symbol] = set()
        self.openers: dict[sp.Symbol, sp.Expr] = {}
        self.exponential = True

    def run(self) -> None:
        facts, certificate = self.facts, self.certificate
        require(certificate.states == facts.states, "the proof is about the model's states")
        if certificate.local:
            # Near the equilibrium, these stay away from 0.
            facts.floors += [{x} for x in certificate.positive]
        else:
            self._confine()
        for x, rate in self.equations.rates.items():
            require(facts.smooth(rate), f"the rate of {x} is smooth")
            inflow = facts.read(rate).at(facts.ring.variable[x], facts.ring.number(0))
            require(facts.fraction_sign(inflow) in (0, 1), f"{x} cannot turn negative")
        for step in certificate.steps:
            if isinstance(step, Ceiling):
                self._ceiling(step)
            elif isinstance(step, Relaxation):
                self._relaxation(step)
            elif isinstance(step, Descent):
                require(not self.unopened, "each gap is shown nonnegative before it is used")
                DescentCheck(step, self.always, self.finally_, self.openers, self.exponential).run()
                self.exponential = self.exponential and step.exponential
        require(all(map(self.finally_.has_settled, facts.states)), "every state settles")
        require(self.exponential or not certificate.local, "each step holds for the linearisation")

    def _confine(self) -> None:
        """The solution stays in a compact set. The bounds come first: a floor relies on them."""
        facts, reading = self.facts, self.equations.reading
        for total in (*reading.conserved, *(total.lhs for total in reading.totals)):
            if facts.positive(total, facts.states) and self.always.has_settled(total):
                self.bounded.update(facts.members(total))
        for step in self.certificate.steps:
            if isinstance(step, Bound):
                self._bound(step)
        require(self.bounded == set(facts.states), "every state stays bounded")
        for step in self.certificate.steps:
            if isinstance(step, Floor):
                self._floor(step.form)

    def _bound(self, step: Bound) -> None:
        facts = self.facts
        members = facts.members(step.form)
        claimed = step.supply - step.loss - (step.form - step.level) * step.crowding
        for formula in (step.supply, step.loss, step.crowding):
            require(formula.free_symbols & facts.variables <= set(facts.states), "a bound is in the states")
        require(self.always.vanishes(self.equations.rate_of(step.form) - claimed), "a bound's rate is right")
        require(
            all(facts.nonnegative(f, facts.states) for f in (step.loss, step.crowding)), "losses are >= 0"
        )
        require(facts.is_constant(step.level) and facts.smooth(step.level), "the level is a constant")
        if step.supply != 0:
            steady = step.supply.free_symbols & facts.variables <= self.bounded
            require(steady and facts.smooth(step.supply), "the supply is bounded")
            for x in set(members) - self.bounded:
                per_head = (term / x for term in sp.Add.make_args(step.loss))
                require(any(facts.is_constant(f) and facts.positive(f) for f in per_head), f"{x} is lost")
        self.bounded.update(members)

    def _floor(self, form: sp.Expr) -> None:
        facts = self.facts
        members = facts.members(form)
        if self.always.has_settled(form):
            require(set(members) - facts.absent, f"{form} is positive")
        else:
            rate = facts.read(self.equations.rate_of(form))
            require(facts.never_zero(rate.den, ()), f"the rate of {form} is smooth")
            for x in members:
                rate = rate.at(facts.ring.variable[x], facts.ring.number(0))
            require(facts.fraction_sign(rate) == 1 and facts.never_zero(rate.num, ()), f"{form} grows from 0")
        facts.floors.append(set(members))

    def _ceiling(self, step: Ceiling) -> None:
        facts = self.facts
        require(len(step.forms) == len(step.gaps) == len(step.losses), "each form has a gap and a loss")
        for loss in step.losses:
            require(facts.nonnegative(loss) and not loss.has(*self.unopened), "no loss is negative")
        self._linear(step.forms, step.decay, step.losses)
        for form, gap, loss in zip(step.forms, step.gaps, step.losses, strict=True):
            self.finally_.names[gap] = facts.rest[form] - facts.sums.get(form, form)
            self.openers[gap] = loss
            self.unopened.remove(gap)

    def _relaxation(self, step: Relaxation) -> None:
        self._linear(step.forms, step.decay, [sp.S.Zero] * len(step.forms))
        for form in step.forms:
            self.finally_.settle(form)

    def _linear(self, forms: tuple[sp.Symbol, ...], decay: Decay, losses: tuple | list) -> None:
        """On the limit set, forms' = matrix*(forms - their values at rest) - losses. The matrix is stable."""
        facts, matrix, places = self.facts, decay.matrix, range(len(forms))
        require(matrix.shape == (len(decay.weights), len(decay.rates)) == (len(forms),) * 2, "sizes agree")
        require(facts.is_constant(matrix) and facts.smooth(matrix), "the matrix is constant")
        require(
            all(facts.positive(f) and facts.is_constant(f) for f in decay.weights), "weights are positive"
        )
        require(all(facts.positive(f) and facts.is_constant(f) for f in decay.rates), "each column decays")
        for i in places:
            require(all(facts.nonnegative(matrix[i, j]) for j in places if j != i), "the matrix is Metzler")
            column = sp.Add(*(decay.weights[j] * matrix[j, i] for j in places))
            require(facts.is_zero(facts.read(column + decay.rates[i])), "the weights show the decay")
            linear = sp.Add(*(matrix[i, j] * (forms[j] - facts.rest[forms[j]]) for j in places))
            rate = self.equations.rate_of(facts.sums.get(forms[i], forms[i]))
            require(self.finally_.vanishes(rate - linear + losses[i]), f"the rate of {forms[i]} is as listed")
