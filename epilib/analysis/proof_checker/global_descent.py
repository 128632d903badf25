"""Check the step of a proof that uses a Lyapunov function: its derivative, its limit system, and LaSalle."""

from __future__ import annotations

from collections.abc import Mapping

import sympy as sp

from epilib.analysis.global_certificate import Deduction, Descent
from epilib.analysis.proof_checker.arithmetic import Fraction, names_in, require
from epilib.analysis.proof_checker.global_facts import Facts, Flat


class DescentCheck:
    """`always` holds all along the solution, and `finally_` on its limit set.

    `openers` gives the loss that opens each gap. If `quickly`, all that has settled did so exponentially.
    """

    def __init__(
        self,
        step: Descent,
        always: Flat,
        finally_: Flat,
        openers: Mapping[sp.Symbol, sp.Expr],
        quickly: bool,
    ) -> None:
        self.step, self.always, self.finally_ = step, always, finally_
        self.facts: Facts = always.facts
        self.openers, self.quickly = openers, quickly
        self.rates = dict(step.rates)
        self.moving = [x for x in names_in(part.form for part in step.parts) if x in self.facts.variables]
        self.logged = [part.form for part in step.parts if part.kind == "volterra"]
        self.settled = {x: value for x, value in self.facts.rest.items() if finally_.has_settled(x)}
        self.limit = {x: rate.xreplace(self.settled) for x, rate in self.rates.items()}
        #: What is known where the function is constant.
        self.known = dict(self.settled)

    def run(self) -> None:
        self._check_rates()
        self.alive = self._positive_variables()
        self._check_derivative()
        if self.logged:
            self._check_persistence()
        self._check_ties()
        for deduction in self.step.deductions:
            self._deduce(deduction)
        require(all(map(self._at_rest, self.moving)), "the function is constant only where it is 0")
        # So it is 0 where each solution in the limit set comes from, and it cannot rise from there.
        for part in self.step.parts:
            self.finally_.settle(part.form)
        if self.step.exponential:
            self._check_subsystem()

    def _check_rates(self) -> None:
        facts = self.facts
        floored = [name for name, form in facts.sums.items() if facts.positive(form)]
        for x, rate in self.rates.items():
            require(x in facts.rest and x not in self.settled, f"{x} is a state that has yet to settle")
            require(rate.free_symbols.isdisjoint(self.openers), "no rate names a gap")
            true_rate = facts.equations.rate_of(facts.sums.get(x, x))
            require(self.always.vanishes(rate - true_rate), f"the rate of {x} is the model's")
            require(facts.smooth(rate, floored), f"the rate of {x} is smooth")

    def _positive_variables(self) -> set[sp.Symbol]:
        """Those above 0 on the limit set. A whole solution cannot touch 0 where its inflow is positive."""
        facts = self.facts
        alive = {*self.logged, *(x for x, value in self.settled.items() if value != 0)}
        inflows = [
            (x, facts.read(rate).at(facts.ring.variable[x], facts.ring.number(0)).num)
            for x, rate in (*facts.equations.rates.items(), *self.limit.items())
        ]
        for _ in facts.rest:
            alive |= {name for name, form in facts.sums.items() if facts.positive(form, alive)}
            fed = {x for x, inflow in inflows if x not in alive and facts.never_zero(inflow, alive)}
            if not fed:
                break
            alive |= fed
        return alive

    def _check_derivative(self) -> None:
        facts, step = self.facts, self.step
        derivative = []
        for part in step.parts:
            rest = facts.at_rest(part.form)
            require(facts.positive(part.weight), "each part of the function has a positive weight")
            slopes = {x: part.form.diff(x) for x in self.moving}
            require(all(map(facts.is_constant, slopes.values())), "each part is about a linear form")
            require(facts.smooth(part.form), "each part is defined")
            if part.kind == "volterra":
                require(part.form in facts.rest and rest != 0, "a logarithm is of a positive state")
                outer = 1 - rest / part.form
            elif part.kind == "linear":
                require(part.form in facts.absent, "a linear part is a state that is absent")
                outer = sp.S.One
            else:
                outer = part.form - rest
            derivative += [part.weight * outer * slope * self.limit[x] for x, slope in slopes.items()]
        fall = facts.total(step.fall, self.alive)
        if any(part.kind != "linear" for part in step.parts):
            require(fall.free_symbols.isdisjoint(self.openers), "only a linear function leans on a gap")
        balance = sp.Add(*derivative, fall)
        # With a logarithm, the sign is needed on the way to the limit set too.
        holds = facts.is_zero(facts.read(balance)) if self.logged else self.finally_.vanishes(balance)
        require(holds, "the derivative is the sum of the listed terms")

    def _check_persistence(self) -> None:
        """The function stays bounded along the true solution, which so keeps away from the faces.

        Let e(t) be how far the settled variables are from rest. Each inflow is at least 1 - C e times its
        limit, and all else in the derivative is Lipschitz, so V' <= C e. That has a finite integral.
        """
        facts = self.facts
        used = set(names_in(self.rates[x] for x in self.moving))
        drifting = [x for x in self.settled if x in used and not self.always.has_settled(x)]
        if not drifting:
            return
        require(self.quickly, "the limit system is approached at an exponential rate")
        steady = [x for x, value in self.settled.items() if value != 0]
        for x in self.logged:
            rate = facts.read(self.rates[x])
            inflow: Fraction = rate.at(facts.ring.variable[x], facts.ring.number(0))
            require(facts.fraction_sign(inflow) in (0, 1), f"no term of the inflow to {x} is negative")
            solid = facts.sign(rate.den) and facts.survives(rate.den, steady)
            require(solid, f"the rate of {x} is smooth at all nonnegative states")

    def _check_ties(self) -> None:
        """Where a mean vanishes, each of its ratios is 1. Take logarithms, and these are linear equations."""
        facts = self.facts
        rows = [
            facts.powers(ratio)
            for mean in self.step.fall.means
            if all(facts.positive(w, self.alive) for w in (mean.coefficient, *mean.weights))
            for ratio in mean.ratios
        ]
        ties = [{x: 1} if y is None else {x: 1, y: -1} for x, y in self.step.ties]
        bases = list(dict.fromkeys(base for row in (*rows, *ties) for base in row))

        def rank(vectors: list[dict]) -> int:
            return int(sp.Matrix([[row.get(base, 0) for base in bases] for row in vectors]).to_DM().rank())

        require(not ties or (rows and rank(rows) == rank(rows + ties)), "the means tie these states")
        for x, y in self.step.ties:
            require(x != y and x not in self.known and y not in self.known, "each tie is new")
            self._learn(x, facts.rest[x] if y is None else facts.rest[x] * y / facts.rest[y])

    def _learn(self, x: sp.Symbol, value: sp.Expr) -> None:
        self.known = {y: formula.xreplace({x: value}) for y, formula in self.known.items()} | {x: value}

    def _at_rest(self, x: sp.Symbol) -> bool:
        return x in self.known and self.known[x] == self.facts.rest[x]

    def _zero(self, deduction: Deduction) -> sp.Expr:
        """The formula that the deduction knows to be 0."""
        facts, fall, source = self.facts, self.step.fall, deduction.source
        if deduction.why == "rate":
            require(self._at_rest(source), f"{source} is at rest")
            return self.limit[source]
        if deduction.why == "gap":
            # A gap that closes is at its least, so its rate is 0, and then so is its loss.
            require(source in fall.losses and not self.step.exponential, "the term is one of the losses")
            factors = (factor.as_base_exp() for factor in sp.Mul.make_args(source))
            return sp.Mul(*(self.openers.get(base, base) ** power for base, power in factors))
        bases = [square.base for square in fall.squares if facts.positive(square.coefficient, self.alive)]
        require(source in (*fall.losses, *bases), "the term is one of the derivative's")
        return source

    def _deduce(self, deduction: Deduction) -> None:
        facts, formula = self.facts, deduction.formula
        require(deduction.states and set(deduction.states) <= set(facts.rest), "a deduction is about states")
        if set(deduction.states) <= facts.absent:
            require(facts.nonnegative(formula, self.alive), "no term of the sum is negative")
            factors = [term.as_powers_dict() for term in sp.Add.make_args(formula)]
            for x in deduction.states:
                terms = zip(sp.Add.make_args(formula), factors, strict=True)
                powers = [
                    f[x] for term, f in terms if x in f and facts.positive(term / x ** f[x], self.alive)
                ]
                require(1 in powers if self.step.exponential else powers, f"a term vanishes only with {x}")
            # To first order, the function sees an absent state only through its losses and the absent.
            seen = deduction.source in (*facts.absent, *self.step.fall.losses)
            require(seen or not self.step.exponential, "the deduction holds for the linearisation")
            claimed = formula
        else:
            require(len(deduction.states) == 1 and facts.positive(formula, self.alive), "the slope is not 0")
            claimed = (deduction.states[0] - facts.rest[deduction.states[0]]) * formula
        zero = self._zero(deduction)
        sides = ((zero - side * claimed).xreplace(self.known) for side in (1, -1))
        require(any(map(self.finally_.vanishes, sides)), "the deduction's identity holds")
        for x in deduction.states:
            self._learn(x, facts.rest[x])

    def _check_subsystem(self) -> None:
        """The function is definite on a closed subsystem, or else is linear in absent states."""
        linear = {part.form for part in self.step.parts if part.kind == "linear"}
        if len(linear) == len(self.step.parts):
            return
        used = [
            x for x in names_in([*self.moving, *map(self.limit.get, self.moving)]) if x in self.facts.rest
        ]
        require(all(map(self.finally_.has_settled, used)), "the subsystem is closed")
        require(all(x in linear for x in used if x in self.facts.absent), "each absent state has a weight")
