"""The equilibrium in symbols: what is 0 there, what is positive there, and one example of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import count, islice

import flint
import sympy as sp

from epilib.analysis.algebra.polynomials import Poly, Ratio, Ring, factor, symbols_in
from epilib.analysis.certificate import Reading, Substitution
from epilib.analysis.deadline import check_time, work_limit
from epilib.analysis.formulas.shorthand import model_names
from epilib.analysis.formulas.terms import undefined
from epilib.analysis.global_certificate import Margin, Premises, star
from epilib.analysis.global_stability.charts import Chart, completed, draws, image, solved, vanishes
from epilib.analysis.global_stability.signs import Known, Signs, consequences
from epilib.analysis.global_stability.terms import Algebra, Terms, populations
from epilib.analysis.inequalities.decide import admissible, satisfied, solve
from epilib.analysis.inequalities.example_search import Values, exact_ratio
from epilib.analysis.inequalities.systems import relation
from epilib.analysis.setting.populations import is_kept
from epilib.analysis.structure.faces import Face
from epilib.analysis.structure.premises import conserved, fixed_totals
from epilib.errors import LimitReached, NotApplicable
from epilib.model.model import Model

#: How many points are drawn in the search for an example.
DRAWS = 120
#: The work that one sign may take to follow from the conditions, in the units of `deadline.spend`.
SIGN_WORK = 800_000
#: How many further points test a sign, and how many of the first draws are too close to 1 for that.
_TRIALS, _CLOSE = 12, 8
#: A formula of no more letters is not worth shortening.
_SHORT = 3


def lasting_totals(model: Model) -> tuple[sp.Eq, ...]:
    """The sizes that hold all along a solution: of closed populations, and where births match deaths."""
    closed = fixed_totals(model)
    kept = (t for t in model.totals if t not in closed and is_kept(model, t.lhs, t.rhs))
    return (*closed, *kept)


class Point:
    """Any equilibrium on this face, for parameters that meet `when`. `named` has any further symbols.

    A `local` theorem counts the eigenvalue of a total that is kept but not conserved, so it may not fix it.
    """

    def __init__(
        self,
        model: Model,
        face: Face,
        when: tuple[sp.Rel, ...],
        named: Sequence[sp.Symbol] = (),
        local: bool = False,
    ) -> None:
        self.model, self.face, self.when = model, face, when
        self.states = model.states
        self.absent = tuple(x for x in model.states if x not in face)
        self.reading = Reading(
            fixed=tuple(model.fixed.items()),
            set_aside=model.set_aside,
            totals=tuple(fixed_totals(model)) if local else lasting_totals(model),
            conserved=tuple(total.formula for total in conserved(model)),
        )
        self._taken = {x.name for x in (*model_names(model), *named, *symbols_in(when))}
        if clash := [x for x in model.states if star(x) in model.parameters]:
            raise NotApplicable(f"the model has its own {star(clash[0])}")
        forms = self._populations()
        stems = ["N"] if len(forms) == 1 else [f"N_{k + 1}" for k in range(len(forms))]
        self.sums = {self._name_of(form, stem): form for form, stem in zip(forms, stems, strict=True)}
        self.rest = {x: star(x) if x in face else sp.S.Zero for x in model.states}
        self.rest |= {name: star(name) for name in self.sums}

        conditions = [*admissible(model), *map(relation, (*self.reading.totals, *when))]
        self.conditions = [(self.at_rest(f), signs) for f, signs in conditions]
        self.balance = [self.at_rest(f) for f in model.rhs.values()]
        if any(map(undefined, self.balance)):
            raise NotApplicable("a rate is not defined at this point")
        stars = [star(x) for x in face]
        used = {*symbols_in([*model.rhs.values(), *(f for f, _ in self.conditions)]), *named}
        self.constants = [p for p in sorted(used, key=str) if p not in self.rest and p not in stars] + stars
        self.ring = Ring([*self.constants, *map(star, self.sums), *self.rest])
        self.algebra = Algebra(self.ring, self.rest)
        self.margins: list[Margin] = []
        self._known = list(self._margins())
        self._signs: dict[int, Signs] = {}
        self._plain: dict[tuple[str, str, bool], sp.Expr | None] = {}

    def fresh(self, stem: str) -> sp.Symbol:
        names = (stem if k == 0 else f"{stem}_{k}" for k in count())
        name = next(n for n in names if self._taken.isdisjoint((n, f"{n}_star")))
        self._taken.add(name)
        return sp.Symbol(name)

    def at_rest(self, formula: sp.Expr) -> sp.Expr:
        return formula.xreplace(self.rest)

    def form(self, x: sp.Symbol) -> sp.Expr:
        return self.sums.get(x, x)

    def members(self, x: sp.Symbol) -> list[sp.Symbol]:
        return [y for y in self.states if self.form(x).has(y)]

    def rate(self, x: sp.Symbol) -> Terms:
        """Of a state or a named sum."""
        weights = self.algebra.terms(self.form(x))
        return self.algebra.combined((w, self.algebra.terms(self.model.rhs[y])) for y, w in weights.items())

    def _populations(self) -> list[sp.Expr]:
        forms = dict.fromkeys([*self.reading.conserved, *populations(self.model)])
        sums = [f for f in forms if f.is_Add and all(t.as_coeff_Mul()[0] > 0 for t in f.args)]
        return [form for form in sums if form.has(*self.face)]

    def _name_of(self, form: sp.Expr, stem: str) -> sp.Symbol:
        own = (name for name in self.model.definitions if self.model.write_out(name) == form)
        return next(own, None) or self.fresh(stem)

    def _margins(self) -> Iterator[Known]:
        for formula, signs in self.conditions:
            sides = set(signs) - {0}
            if len(sides) != 1:
                continue
            for spare, strict, trace in consequences(sides.pop() * formula, 0 not in signs, self.ring):
                name = self.fresh("margin")
                self.margins.append(Margin(name, spare, strict))
                share = self.ring.index[1 - spare] if (1 - spare).is_Symbol else None
                yield Known(name, self.ring.ratio(spare), share, trace)

    def _solved(self, preferred: Sequence[sp.Symbol], any_sign: bool) -> Chart | None:
        equations = [*self.balance, *(f for f, signs in self.conditions if signs == (0,))]
        shares = Signs(
            self.ring, [k for k in self._known if k.share is not None], self.estimate, self.can_be_negative
        )
        polys = [self.ring.ratio(f).num for f in equations]
        places = {self.ring.index[x] for x in preferred}
        return solved(polys, places, lambda poly: shares.by_shares(poly) is not None, any_sign)

    @cached_property
    def chart(self) -> Chart:
        """The one that the certificate records."""
        stars = [star(x) for x in self.face]
        for preferred in (stars if self.absent else self.constants, self._rates, stars):
            if (chart := self._solved(preferred, any_sign=False)) is not None:
                return chart
        raise NotApplicable("the equations of the equilibrium could not be solved in turn")

    @cached_property
    def _rates(self) -> list[sp.Symbol]:
        return [p for p in self.constants if p not in self.rest.values() and p not in self.model.fractions]

    @cached_property
    def _expansion(self) -> Chart:
        sums = self.sums.items()
        return tuple((self.ring.index[star(n)], self.ring.ratio(self.at_rest(form))) for n, form in sums)

    @cached_property
    def charts(self) -> list[Chart]:
        """Several, since a formula may be plainly positive, or short, in just one of them."""
        others = (self._solved(self._rates, True), self._solved([star(x) for x in self.face], False))
        found = [self.chart]
        found += [chart for chart in others if chart is not None and chart != self.chart]
        return [(), *(self._expansion + chart for chart in found)]

    def reduced(self, ratio: Ratio) -> Ratio:
        return image(ratio, self._expansion + self.chart)

    def is_zero(self, ratio: Ratio) -> bool:
        return ratio.num.is_zero() or (
            not self.exact(ratio) and vanishes(ratio.num, self._expansion + self.chart)
        )

    def assignment(self, values: Values) -> dict[sp.Symbol, sp.Rational]:
        return {x: sp.Rational(int(v.p), int(v.q)) for x, v in zip(self.constants, values, strict=False)}

    def draws(self, tries: int) -> Iterator[Values]:
        """Exact equilibria, which need not meet the inequalities."""
        shares = [k.share for k in self._known if k.share is not None]
        return draws(len(self.ring.symbols), shares, self._expansion + self.chart, tries)

    def plain_draws(self) -> Iterator[Values]:
        """Exact equilibria with short numbers: all 1, but for the shares and for one smaller value."""
        shares = [k.share for k in self._known if k.share is not None]
        ones = [flint.fmpq(1, len(shares) + 1 if k in shares else 1) for k in range(len(self.ring.symbols))]
        smaller = ([*ones[:k], ones[k] / 10, *ones[k + 1 :]] for k in range(len(self.constants)))
        return filter(None, (completed(values, self._expansion + self.chart) for values in (ones, *smaller)))

    def _within_margins(self, values: Values) -> bool:
        try:
            return all(exact_ratio(known.value, values) >= 0 for known in self._known)
        except ZeroDivisionError:
            return False

    def admits(self, values: Values) -> bool:
        return self._within_margins(values) and satisfied(self.conditions, self.assignment(values))

    @cached_property
    def sample(self) -> Values:
        """A value for each symbol of the ring, at an equilibrium that meets the conditions."""
        if found := next(filter(self.admits, self.draws(DRAWS)), None):
            return found
        example = solve([*((f, (0,)) for f in self.balance), *self.conditions], self.constants, 3, False, 1)
        if example.example is None:
            raise NotApplicable("no parameters were found at which this point exists and the conditions hold")
        numbers = example.example | {
            star(n): self.at_rest(f).xreplace(example.example) for n, f in self.sums.items()
        }
        values = (numbers.get(x, sp.S.One) for x in self.ring.symbols)
        return [flint.fmpq(value.p, value.q) for value in values]

    def exact(self, ratio: Ratio) -> flint.fmpq:
        try:
            return exact_ratio(ratio, self.sample)
        except ZeroDivisionError:
            raise NotApplicable("the example that was drawn is degenerate") from None

    def estimate(self, ratio: Ratio) -> float:
        return float(self.exact(ratio))

    def plain(self, ratio: Ratio, thorough: bool = True) -> sp.Expr | None:
        """An equal formula whose shape shows that it is not negative, as short as we can find."""
        key = (str(ratio.num), str(ratio.den), thorough)
        if key not in self._plain:
            self._plain[key] = self._shown(ratio, thorough)
        return self._plain[key]

    def _shown(self, ratio: Ratio, thorough: bool) -> sp.Expr | None:
        if self.is_zero(ratio):
            return sp.S.Zero
        if self.exact(ratio) < 0:
            return None
        if ratio.sign == 1 and len(ratio.den) == 1 and letters(ratio) <= _SHORT:
            return self.signs(0).plain(ratio)
        if self.can_be_negative(ratio):
            return None
        images = [(image(ratio, chart), k) for k, chart in enumerate(self.charts)]
        images.sort(key=lambda pair: letters(pair[0]))
        for candidate, k in images:
            if (shown := self.signs(k).plain(candidate, 0)) is not None:
                return shown
        try:
            with work_limit(SIGN_WORK):
                return self.signs(1).plain(self.reduced(ratio)) if thorough else None
        except LimitReached:
            check_time()
            return None

    @cached_property
    def _trials(self) -> list[Values]:
        """Points far apart, at which the margins are positive."""
        drawn = islice(self.draws(DRAWS), _CLOSE, None)
        return list(islice(filter(self._within_margins, drawn), _TRIALS))

    def can_be_negative(self, ratio: Ratio) -> bool:
        """Whether a few points show it. That is far cheaper than a proof that fails."""
        if ratio.sign == 1:
            return False
        num, den = flint.fmpq_mpoly(ratio.num), flint.fmpq_mpoly(ratio.den)
        return any(num(*values) * den(*values) < 0 for values in (self.sample, *self._trials))

    def signs(self, k: int) -> Signs:
        if k not in self._signs:
            chart = self.charts[k] if k else ()
            known = [Known(f.name, image(f.value, chart), f.share, f.trace) for f in self._known]
            # A variable that was solved for is still positive.
            for variable, _ in chart:
                value = image(Ratio.of(self.ring.context.gen(variable)), chart)
                known.append(Known(self.ring.symbols[variable], value))
            self._signs[k] = Signs(self.ring, known, self.estimate, self.can_be_negative)
        return self._signs[k]

    def value(self, formula: sp.Expr) -> Ratio:
        """A formula that may name margins."""
        return self.ring.ratio(formula.xreplace({m.name: m.formula for m in self.margins}))

    def is_strict(self, shown: sp.Expr) -> bool:
        """Whether a plainly nonnegative formula is positive wherever its variables are."""
        if shown.is_Add:
            return any(map(self.is_strict, shown.args))
        if shown.is_Mul:
            return all(map(self.is_strict, shown.args))
        if shown.is_Pow:
            return self.is_strict(shown.base) and not _has_difference(shown.base)
        return shown != 0 and all(m.strict for m in self.margins if m.name == shown)

    def positive(self, ratio: Ratio) -> sp.Expr | None:
        shown = self.plain(ratio)
        return shown if shown is not None and self.is_strict(shown) else None

    def premises(self, used: set[sp.Symbol]) -> Premises:
        """With just the names that a proof has `used`."""
        steps = (Substitution(self.ring.symbols[v], self.ring.factored(value)) for v, value in self.chart)
        return Premises(
            self.face,
            self.when,
            self.reading,
            tuple((name, form) for name, form in self.sums.items() if used & {name, star(name)}),
            tuple(margin for margin in self.margins if margin.name in used),
            tuple(steps),
            tuple(self.assignment(self.sample).items()),
        )


def _has_difference(formula: sp.Expr) -> bool:
    return any(part.is_Mul and part.args[0].is_negative for part in sp.preorder_traversal(formula)) or any(
        part.is_Add and part.args[0].is_negative for part in sp.preorder_traversal(formula)
    )


def letters(ratio: Ratio) -> int:
    """About how many letters it has once it is factored."""
    return _in_factors(ratio.num) + _in_factors(ratio.den)


def _in_factors(poly: Poly) -> int:
    if len(poly) > 60:
        return 10 * len(poly)
    factors = [f for f, _ in factor(poly)[1]] if len(poly) > 1 else [poly]
    return sum(int(sum(powers)) for f in factors for powers in f.monoms())
