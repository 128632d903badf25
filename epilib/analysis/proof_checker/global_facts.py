"""What a proof of global stability may take for granted, and the signs and identities that follow."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from math import lcm

import sympy as sp

from epilib.analysis.global_certificate import Fall, Mean, Premises, star
from epilib.analysis.proof_checker.arithmetic import (
    Fraction,
    Poly,
    Ring,
    Unreadable,
    by_powers,
    names_in,
    plain_sign,
    require,
)
from epilib.analysis.proof_checker.equations import Equations
from epilib.analysis.proof_checker.premises import Condition, condition_of

#: Variables replaced in turn.
Solved = Sequence[tuple[Poly, Fraction]]


def replaced(fraction: Fraction, solved: Solved) -> Fraction:
    for variable, value in solved:
        fraction = fraction.at(variable, value)
    return fraction


class Facts:
    """The premises, once checked. A *variable* is a state, a named sum of states or a gap."""

    def __init__(
        self,
        equations: Equations,
        premises: Premises,
        gaps: Sequence[sp.Symbol],
        mentioned: Iterable[sp.Basic] = (),
    ) -> None:
        self.equations, self.states = equations, equations.states
        self.absent = equations.absent(premises.positive)
        self.sums = dict(premises.sums)
        self.rest = {x: sp.S.Zero if x in self.absent else star(x) for x in self.states}
        self.rest |= {name: star(name) for name in self.sums}
        self.variables = {*self.rest, *gaps}
        conditions = [*equations.admissible, *map(condition_of, (*premises.reading.totals, *premises.when))]
        conditions += [(rate, (0,)) for rate in equations.rates.values()]
        conditions = [(f.xreplace(equations.fixed), signs) for f, signs in conditions]

        stars = [star(x) for x in (*premises.positive, *self.sums)]
        given = names_in(f for f, _ in conditions)
        new = [*stars, *(name for name, _ in premises.sums), *gaps, *(m.name for m in premises.margins)]
        require(
            len(set(new)) == len(new) and set(new).isdisjoint([*given, *self.states]), "new names are new"
        )
        others = [p for p in (*given, *names_in(mentioned)) if p not in self.states and p not in new]
        self.ring = Ring([*others, *self.states, *new])
        #: The constants that are above 0. A margin that is not strict is missing.
        self.constants = {*others, *stars, *(m.name for m in premises.margins if m.strict)}
        #: The states of each sum that stays away from 0.
        self.floors: list[set[sp.Symbol]] = []
        self._meanings: dict[sp.Symbol, sp.Expr] = {}
        self._solved: list[tuple[Poly, Fraction]] = []

        at_rest = [(self.at_rest(f), signs) for f, signs in conditions]
        self._check_example(dict(premises.example), at_rest)
        self._shares = self._share_substitutions(at_rest)
        for name, form in premises.sums:
            require(set(self.members(form)) - self.absent, f"{name} is positive at the equilibrium")
            self._meanings[star(name)] = self.at_rest(form)
        self._check_margins(premises, at_rest)
        self._check_substitutions(premises, [f for f, signs in at_rest if signs == (0,)])

    def at_rest(self, formula: sp.Expr) -> sp.Expr:
        return formula.xreplace(self.rest)

    def read(self, formula: sp.Expr) -> Fraction:
        return self.ring.read(formula.xreplace(self._meanings))

    def members(self, form: sp.Expr) -> list[sp.Symbol]:
        """The states of a sum whose weights are plainly positive constants."""
        states = []
        for term in sp.Add.make_args(form):
            weight, state = term.as_independent(*self.variables, as_Add=False)
            require(state in self.states and self.positive(weight), f"{form} is a sum of states")
            states.append(state)
        return states

    def is_zero(self, fraction: Fraction) -> bool:
        """Whether it is 0, given the equations of the equilibrium."""
        return replaced(Fraction.of(fraction.num), self._solved).is_zero()

    def is_constant(self, formula: sp.Expr) -> bool:
        return formula.free_symbols.isdisjoint(self.variables)

    def sign(self, poly: Poly) -> int | None:
        """The sign that its terms show at positive values, once it is used that a share is below 1."""
        if (side := plain_sign(poly)) is not None:
            return side
        return replaced(Fraction.of(poly), self._shares).plain_sign()

    def fraction_sign(self, fraction: Fraction) -> int | None:
        above, below = self.sign(fraction.num), self.sign(fraction.den)
        return None if above is None or not below else above * below

    def survives(self, poly: Poly, alive: Collection[sp.Symbol]) -> bool:
        """Whether some term has only positive constants and `alive` variables."""
        doubtful = (x for x in self.ring.symbols if x not in self.constants and x not in alive)
        return not poly.subs({str(self.ring.variable[x]): 0 for x in doubtful}).is_zero()

    def never_zero(self, poly: Poly, alive: Collection[sp.Symbol]) -> bool:
        """Whether it keeps one sign when the `alive` variables are above 0 and the others at least 0."""
        if not self.sign(poly):
            return False
        return self.survives(poly, alive) or any(
            all(self.survives(poly, [*alive, x]) for x in floor) for floor in self.floors
        )

    def smooth(self, formula: sp.Expr, alive: Collection[sp.Symbol] = ()) -> bool:
        """Whether no denominator can vanish."""
        bases = (power.base for power in formula.atoms(sp.Pow) if power.exp.is_negative)
        return all(self.positive(b, alive) or self.never_zero(self.read(b).num, alive) for b in bases)

    def nonnegative(self, formula: sp.Expr, alive: Collection[sp.Symbol] = ()) -> bool:
        """Whether its shape shows it defined and at least 0, when the `alive` variables are above 0."""
        if formula.is_Rational:
            return bool(formula >= 0)
        if formula.is_Symbol:
            return formula in self.ring.variable
        if formula.is_Pow and formula.exp.is_Integer:
            if formula.exp < 0:
                return self.positive(formula.base, alive)
            even = formula.exp % 2 == 0 and self.smooth(formula.base, alive)
            return even or self.nonnegative(formula.base, alive)
        return (formula.is_Add or formula.is_Mul) and all(self.nonnegative(a, alive) for a in formula.args)

    def positive(self, formula: sp.Expr, alive: Collection[sp.Symbol] = ()) -> bool:
        """Whether its shape shows it above 0, when the `alive` variables are."""
        if formula.is_Rational:
            return bool(formula > 0)
        if formula.is_Symbol:
            return formula in self.constants or formula in alive or {formula} in self.floors
        if formula.is_Pow:
            return bool(formula.exp.is_Integer) and self.positive(formula.base, alive)
        if formula.is_Mul:
            return all(self.positive(a, alive) for a in formula.args)
        if not (formula.is_Add and self.nonnegative(formula, alive)):
            return False

        def has_positive_term(known: Collection[sp.Symbol]) -> bool:
            return any(self.positive(term, known) for term in formula.args)

        return has_positive_term(alive) or any(
            all(has_positive_term([*alive, x]) for x in floor) for floor in self.floors
        )

    def total(self, fall: Fall, alive: Collection[sp.Symbol]) -> sp.Expr:
        """The sum of the terms, after checking that none is negative."""
        terms = list(fall.losses)
        require(all(self.nonnegative(loss, alive) for loss in fall.losses), "no loss is negative")
        for square in fall.squares:
            require(self.nonnegative(square.coefficient, alive), "a square has a positive coefficient")
            require(self.smooth(square.base, alive), "the base of a square is defined")
            terms.append(square.coefficient * square.base**2)
        for mean in fall.means:
            self._check_mean(mean, alive)
            pairs = zip(mean.weights, mean.ratios, strict=True)
            terms.append(mean.coefficient * sp.Add(*(weight * (ratio - 1) for weight, ratio in pairs)))
        return sp.Add(*terms)

    def _check_mean(self, mean: Mean, alive: Collection[sp.Symbol]) -> None:
        require(len(mean.weights) == len(mean.ratios), "each ratio of a mean has a weight")
        require(
            all(self.nonnegative(w, alive) for w in (mean.coefficient, *mean.weights)), "weights are >= 0"
        )
        logarithm: dict[sp.Expr, sp.Expr] = {}
        for weight, ratio in zip(mean.weights, mean.ratios, strict=True):
            require(self.positive(ratio, alive) and self.at_rest(ratio) == 1, "each ratio is 1 at rest")
            for base, power in self.powers(ratio).items():
                logarithm[base] = logarithm.get(base, sp.S.Zero) + power * weight
        require(all(self.is_zero(self.read(f)) for f in logarithm.values()), "a mean's ratios multiply to 1")

    def powers(self, ratio: sp.Expr) -> dict[sp.Expr, sp.Expr]:
        """The factors of a product that vary, each with its power."""
        return {base: k for base, k in ratio.as_powers_dict().items() if not self.is_constant(base)}

    def _check_example(self, values: dict[sp.Symbol, sp.Expr], conditions: list[Condition]) -> None:
        require(all(v.is_Rational and v > 0 for v in values.values()), "the example has positive values")
        for formula, signs in conditions:
            number = formula.xreplace(values)
            require(number.is_number and sp.sign(number) in signs, "the example meets the premises")

    def _share_substitutions(self, conditions: list[Condition]) -> Solved:
        """For a condition a - b*p > 0, put p = (a/b) q/(1 + q): every such p comes from some q > 0."""
        solved: list[tuple[Poly, Fraction]] = []
        shares = [f for f, signs in conditions if signs == (1,) and f.is_Add and 1 in f.args]
        for formula in sorted((f for f in shares if f.is_polynomial()), key=lambda f: -len(f.args)):
            pending = replaced(self.ring.read(formula), solved)
            for p in names_in([formula]):
                x = self.ring.variable[p]
                parts = by_powers(pending.num, x)
                if pending.den.is_one() and len(parts) == 2 and plain_sign(parts[1]) == -1:
                    solved.append((x, Fraction.of(parts[0] * x, -parts[1] * (1 + x))))
                    # The room that was left for p is itself positive.
                    pending = Fraction.of(parts[0])
        return solved

    def _check_margins(self, premises: Premises, conditions: list[Condition]) -> None:
        known: list[tuple[Fraction, bool]] = []
        for formula, signs in conditions:
            for side in (1, -1):
                if set(signs) - {0} == {side}:
                    known += self._consequences(side * formula, strict=0 not in signs)
        for margin in premises.margins:
            value = self.ring.read(margin.formula)
            follows = any(value == fact and (strict or not margin.strict) for fact, strict in known)
            require(follows, f"the conditions keep {margin.formula} positive")
            self._meanings[margin.name] = margin.formula

    def _consequences(self, formula: sp.Expr, strict: bool) -> Iterator[tuple[Fraction, bool]]:
        """Rational functions that are at least 0 if the formula is, each with whether it is above 0."""
        for term in sp.Add.make_args(formula):
            number, extreme = term.as_coeff_Mul()
            if isinstance(extreme, sp.Max if number < 0 else sp.Min):
                for choice in extreme.args:
                    yield from self._consequences(formula - term + number * choice, strict)
                return
        roots = [p for p in formula.atoms(sp.Pow) if p.exp.is_Rational and not p.exp.is_Integer]
        try:
            if roots:
                yield from self._without_roots(formula, roots, strict)
            else:
                yield self.ring.read(formula), strict
        except Unreadable:
            return

    def _without_roots(
        self, formula: sp.Expr, roots: list[sp.Pow], strict: bool
    ) -> Iterator[tuple[Fraction, bool]]:
        """The formula must be a + b*r, where r is the product of the roots."""
        inside = [self.fraction_sign(self.ring.read(r.base)) == 1 or self.positive(r.base) for r in roots]
        if not all(inside) and not (len(roots) == 1 and roots[0].exp == sp.S.Half):
            return
        marks = {root: sp.Dummy() for root in roots}
        a = formula.xreplace(dict.fromkeys(roots, sp.S.Zero))
        b = formula.xreplace(dict.fromkeys(roots, sp.S.One)) - a
        wider = Ring([*self.ring.symbols, *marks.values()])
        if a.has(sp.zoo, sp.nan):
            return
        if not wider.read(formula.xreplace(marks) - a - b * sp.Mul(*marks.values())).is_zero():
            return
        degree = lcm(*(root.exp.q for root in roots))
        raised = self.ring.read(sp.Mul(*(root.base ** (root.exp * degree) for root in roots)))
        free, slope = self.ring.read(a), self.ring.read(b)
        if self.fraction_sign(slope) == -1:
            yield free, strict or all(inside)
            for term in sp.Add.make_args(roots[0].base) if [r.exp for r in roots] == [sp.S.Half] else ():
                # The root of e^2 plus something positive is above both e and -e.
                others = self.ring.read(roots[0].base - term)
                if term.is_Pow and term.exp == 2 and self.fraction_sign(others) == 1:
                    yield from ((free + slope * self.ring.read(e), True) for e in (term.base, -term.base))
            yield free**degree - (-slope) ** degree * raised, strict
        elif self.fraction_sign(slope) == 1 and self.fraction_sign(free) == -1:
            yield slope**degree * raised - (-free) ** degree, strict

    def _check_substitutions(self, premises: Premises, equations: list[sp.Expr]) -> None:
        pool = [self.ring.read(f).num for f in equations if f.is_rational_function()]
        for step in premises.substitutions:
            x, value = self.ring.variable[step.variable], self.ring.read(step.formula)
            linear = [parts for poly in pool if len(parts := by_powers(poly, x)) == 2]
            follows = any(Fraction.of(-a, b) == value and self.sign(b) for a, b in linear)
            require(follows, f"an equation of the equilibrium gives {step.variable}")
            pool = [Fraction.of(poly).at(x, value).num for poly in pool]
            self._solved.append((x, value))


class Flat:
    """The states at which some linear equations hold."""

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.solved: list[tuple[Poly, Fraction]] = []
        #: What the named sums and the gaps stand for.
        self.names: dict[sp.Symbol, sp.Expr] = dict(facts.sums)

    def _there(self, formula: sp.Expr) -> Fraction:
        return replaced(self.facts.read(formula.xreplace(self.names)), self.solved)

    def vanishes(self, formula: sp.Expr) -> bool:
        return self.facts.is_zero(self._there(formula))

    def add(self, formula: sp.Expr) -> None:
        """Use that the formula is 0, if it can be solved for a state."""
        facts, poly = self.facts, self._there(formula).num
        for state in reversed(facts.states):
            x = facts.ring.variable[state]
            if len(parts := by_powers(poly, x)) == 2 and facts.never_zero(parts[1], ()):
                self.solved.append((x, Fraction.of(-parts[0], parts[1])))
                return

    def settle(self, form: sp.Expr) -> None:
        self.add(form - self.facts.at_rest(form))

    def has_settled(self, form: sp.Expr) -> bool:
        return self.vanishes(form - self.facts.at_rest(form))
