"""Verify a stability certificate from the model's equations, with none of the code that searched for it."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd

import sympy as sp

from epilib.analysis.algebra.hurwitz import hurwitz_matrices
from epilib.analysis.algebra.polynomials import (
    Poly,
    Ratio,
    Ring,
    coefficients,
    common_denominator,
    determinant,
    factor,
    product,
    sign,
    substitute,
)
from epilib.analysis.algebra.positive_polynomials import why_positive
from epilib.analysis.certificate import Block, Case, Certificate, Invader, SignCase, Substitution
from epilib.analysis.formulas.terms import evidently_positive, zeroed
from epilib.analysis.inequalities.systems import Fact, System
from epilib.analysis.structure.premises import conserved, premise_system
from epilib.errors import ModelError, NotApplicable
from epilib.model.model import Model


class _Rejected(Exception):
    pass


def verify(model: Model, certificate: Certificate) -> bool:
    """Whether the certificate proves what it states about the model.

    >>> import epilib
    >>> model = epilib.parse("S' = L - b*S*I - m*S; I' = b*S*I - g*I")
    >>> epilib.verify(model, epilib.stability(model, "S I").certificate)
    True
    """
    if not isinstance(certificate, Certificate):
        raise ModelError(
            f"verify takes the `certificate` of a result that was proved, not {type(certificate).__name__}"
        )
    try:
        _Checker(model, certificate).run()
    except (_Rejected, NotApplicable, ZeroDivisionError, LookupError):
        return False
    return True


def _require(truth: object) -> None:
    if not truth:
        raise _Rejected


class _Checker:
    def __init__(self, model: Model, certificate: Certificate) -> None:
        self.model, self.certificate = model, certificate
        self.system = premise_system(model, certificate.positive, certificate.when)
        steps = [s for case in certificate.cases for s in case.steps if isinstance(s, Substitution)]
        slacks = [s.slack for s in steps if s.slack is not None]
        _require(set(slacks).isdisjoint(self.system.ring.symbols))
        self.z = sp.Dummy()
        self.ring = Ring([*self.system.ring.symbols, *slacks, self.z])
        zero = [x for x in model.states if x not in certificate.positive]
        self.J = {(x, y): zeroed(f.diff(y), zero) for x, f in model.rhs.items() for y in model.states}

    def run(self) -> None:
        _require(self.certificate.stable or not self.certificate.invaders)
        for invader in self.certificate.invaders:
            self.radius(invader)
        for k, facts in enumerate(self.system.cases):
            known = [Fact(f.poly.project_to_context(self.ring.context), f.equation) for f in facts]
            self.follow([case for case in self.certificate.cases if case.alternative == k], 0, known)

    def follow(self, cases: list[Case], depth: int, facts: list[Fact]) -> None:
        """The cases agree up to this depth, and must cover every solution of the facts."""
        _require(cases)
        if len(cases[0].steps) == depth:
            _require(len(cases) == 1)
            self.conclude(cases[0], facts)
        elif isinstance(step := cases[0].steps[depth], SignCase):
            ratio = self.ring.ratio(step.polynomial)
            _require(ratio.den.is_one())
            for side in (1, 0, -1):
                chosen = [case for case in cases if case.steps[depth] == SignCase(step.polynomial, side)]
                self.follow(chosen, depth + 1, [*facts, Fact(ratio.num * (side or 1), not side)])
        else:
            _require(all(case.steps[depth] == step for case in cases))
            earlier = [s for s in cases[0].steps[:depth] if isinstance(s, Substitution)]
            _require(step.slack is None or all(step.slack != s.slack for s in earlier))
            _require(all(not f.poly.degrees()[self.ring.index[step.slack]] > 0 for f in facts if step.slack))
            self.follow(cases, depth + 1, self.substituted(step, facts))

    def substituted(self, step: Substitution, facts: list[Fact]) -> list[Fact]:
        v, value = self.ring.index[step.variable], self.ring.ratio(step.formula)
        _require(sign(value.den) == 1 and not step.formula.has(step.variable))
        tie = self.ring.gen(step.variable) * value.den - value.num
        if step.slack is None:
            # The tie is one of the equations, but for factors that cannot vanish.
            _require(any(f.equation and _mixed(f) == _mixed(Fact(tie, True)) for f in facts))
        else:
            # Solved for the slack, the tie gives a ratio that one of the inequalities makes positive.
            parts = coefficients(tie, self.ring.index[step.slack])
            _require(len(parts) == 2 and sign(parts[1]))
            _require(_known(-parts[0] * sign(parts[1]), facts))
        # A factor that is plainly positive now may not look so afterwards.
        cores = [Fact(_mixed(f), f.equation) if len(f.poly) <= 2_000 else f for f in facts]
        return [*(Fact(substitute(f.poly, v, value), f.equation) for f in cores), Fact(value.num, False)]

    def conclude(self, case: Case, facts: list[Fact]) -> None:
        if case.blocks is None:
            _require(_contradictory(facts))
            return

        def there(formula: sp.Expr) -> Ratio:
            ratio = self.ring.ratio(formula)
            for step in case.steps:
                if isinstance(step, Substitution):
                    ratio = ratio.at(self.ring.index[step.variable], self.ring.ratio(step.formula))
            return ratio

        def positive(poly: Poly) -> bool:
            return sign(poly) == 1 or _known(poly, facts) or why_positive(poly) is not None

        self.triangular([b.states for b in case.blocks] + [i.states for i in self.certificate.invaders])
        zero_roots = 0
        for block in case.blocks:
            entries = [[there(self.J[x, y]) for y in block.states] for x in block.states]
            factors = self.factors(block, entries)
            if not self.certificate.stable:
                _require(any(sign(f[0]) == 1 and positive(-c) for f in factors for c in f))
                continue
            # The rightmost eigenvalue of a Metzler matrix is real, so positive coefficients are enough.
            _require(not block.metzler or all(e.sign in (0, 1) for e in _off_diagonal(entries)))
            for polynomial, listed in zip(factors, block.factors, strict=True):
                if len(polynomial) == 2 and polynomial[1].is_zero():
                    zero_roots += 1
                    continue
                minors = {} if block.metzler else {k: determinant(m) for k, m in hurwitz_matrices(polynomial)}
                _require(all(map(positive, [*polynomial, *minors.values()])))
                _require(
                    [(m.order, m.terms) for m in listed.minors] == [(k, len(m)) for k, m in minors.items()]
                )
                shown = [m for m in listed.minors if m.polynomial is not None]
                _require(all(self.ring.ratio(m.polynomial) == Ratio.of(minors[m.order]) for m in shown))
        _require(zero_roots == len(conserved(self.model)) if self.certificate.stable else case.blocks)
        for invader in self.certificate.invaders:
            F = [[there(entry) for entry in row] for row in invader.F.tolist()]
            V = [[there(entry) for entry in row] for row in self.transitions(invader).tolist()]
            _require(all(e.sign in (0, 1) for row in F for e in row))
            _require(all(e.sign in (0, -1) for e in _off_diagonal(V)))
            rows = [common_denominator(row) for row in V]
            _require(all(sign(den) == 1 for _, den in rows))
            _require(all(positive(determinant([r[:k] for r, _ in rows[:k]])) for k in range(1, len(V) + 1)))

    def triangular(self, parts: list[tuple[sp.Symbol, ...]]) -> None:
        """The parts are blocks on the diagonal of a block-triangular Jacobian: all of them, if stable."""
        states = self.model.states
        listed = [x for part in parts for x in part]
        _require(len(set(listed)) == len(listed) and set(listed) <= set(states))
        _require(len(listed) == len(states) or not self.certificate.stable)
        reach = {x: {y for y in states if self.J[x, y] != 0} | {x} for x in states}
        for via in states:
            reach = {x: r | reach[via] if via in r else r for x, r in reach.items()}
        _require(all(y in part for part in parts for x in part for y in reach[x] if x in reach[y]))

    def factors(self, block: Block, entries: list[list[Ratio]]) -> list[list[Poly]]:
        """The listed factors, once their product is seen to be the characteristic polynomial."""
        z = Ratio.of(self.ring.gen(self.z))
        rows = [[z - e if i == j else -e for j, e in enumerate(row)] for i, row in enumerate(entries)]
        whole = determinant([common_denominator(row)[0] for row in rows])
        ratios = [[self.ring.ratio(c) for c in f.coefficients] for f in block.factors]
        _require(
            all(c.den.is_one() for f in ratios for c in f) and sum(len(f) - 1 for f in ratios) == len(rows)
        )
        for polynomial in ratios:
            divisor = sum(c.num * z.num**k for k, c in enumerate(reversed(polynomial)))
            _require(not polynomial[0].num.is_zero())
            whole, rest = divmod(whole, divisor)
            _require(rest.is_zero())
        return [[c.num for c in f] for f in ratios]

    def transitions(self, invader: Invader) -> sp.Matrix:
        _require(invader.F.shape == (len(invader.states),) * 2)
        return invader.F - sp.Matrix([[self.J[x, y] for y in invader.states] for x in invader.states])

    def radius(self, invader: Invader) -> None:
        """The number is the largest root of det(z V - F), which is at most quadratic in a power of z."""
        if invader.number is None:
            return
        pencil = (self.z * self.transitions(invader) - invader.F).tolist()
        whole = determinant([common_denominator([self.ring.ratio(e) for e in row])[0] for row in pencil])
        parts = coefficients(whole, self.ring.index[self.z])[::-1]
        orders = [k for k, c in enumerate(parts) if k and not c.is_zero()]
        period = gcd(*orders)
        _require(orders and orders[-1] <= 2 * period)
        a, b = (
            self.ring.factored(Ratio.of(-parts[k], parts[0])) if k in orders else 0
            for k in (period, 2 * period)
        )
        exponent = invader.number.as_base_exp()[1]
        w = invader.number**period
        _require(
            period == 1
            or exponent == sp.Rational(1, period)
            or evidently_positive(invader.number, self.model)
        )
        roots = {r: sp.Dummy() for r in w.atoms(sp.Pow) if r.exp == sp.S.Half}
        centre = w.xreplace(dict.fromkeys(roots, sp.S.Zero))
        if b == 0:
            _require(_zero(w - a))
        else:
            _require(_zero(2 * centre - a) and _zero((w - centre) ** 2 - a**2 / 4 - b))
            _require(evidently_positive((w - centre).xreplace(roots)))


def _zero(formula: sp.Expr) -> bool:
    cases = System([(formula, (0,))]).cases
    return bool(cases) and cases[0][0].poly.is_zero()


def _off_diagonal(rows: Sequence[Sequence[Ratio]]) -> list[Ratio]:
    return [entry for i, row in enumerate(rows) for j, entry in enumerate(row) if i != j]


def _mixed(fact: Fact) -> Poly:
    """The product of the factors that decide the fact: those that may vanish, or may change sign."""
    if (side := sign(fact.poly)) is not None:
        return fact.poly * 0 + (abs(side) if fact.equation else side)
    constant, factors = factor(fact.poly)
    result = fact.poly * 0 + (1 if fact.equation or constant > 0 else -1)
    for part, times in factors:
        if sign(part) is None and (fact.equation or times % 2):
            result = product(result, part)
    return result


def _known(poly: Poly, facts: list[Fact]) -> bool:
    """Whether one of the inequalities says that the polynomial is positive."""
    if len(poly) > 2_000 or poly.is_zero():
        return False
    core = _mixed(Fact(poly, False))
    squarefree = _mixed(Fact(poly, True)) in (core, -core)
    return squarefree and any(not f.equation and _mixed(f) == core for f in facts)


def _contradictory(facts: list[Fact]) -> bool:
    cores = [(_mixed(f), f.equation) for f in facts]
    above = [core for core, equation in cores if not equation]
    if any(core.is_constant() and (core != 0 if equation else core != 1) for core, equation in cores):
        return True
    return any(
        not core.is_constant() and (-core in above or (equation and core in above))
        for core, equation in cores
    )
