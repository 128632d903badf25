"""Can positive values satisfy some relations? An exact example, a proof that none can, or neither."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

import flint
import sympy as sp

from epilib.analysis.algebra.evaluation import exact_value, formula_value
from epilib.analysis.algebra.polynomials import NotRational, Ratio, symbols_in
from epilib.analysis.algebra.positive_polynomials import why_positive
from epilib.analysis.deadline import check_time
from epilib.analysis.formulas.terms import UnitStep, evidently_positive, undefined
from epilib.analysis.inequalities.charts import Chart, cover
from epilib.analysis.inequalities.example_search import Search, Values
from epilib.analysis.inequalities.systems import Fact, Relation, System, opposite, relation
from epilib.errors import LimitReached
from epilib.model.model import Model

Assignment = dict[sp.Symbol, sp.Rational]

SEEDS = 4
#: A formula with exponentials or logarithms is multiplied out only if it has fewer operations.
MOST_EXPANDED = 400
#: A polynomial with more terms is not worth looking at for squares, or trying at random points.
MOST_EXAMINED = 2_000
#: Generations of the first search for an example whose numbers need not be short.
_GLANCE = 3


@dataclass(frozen=True)
class Answer:
    """`example` satisfies the relations; or `impossible` is proved; or neither is known."""

    example: Assignment | None = None
    impossible: bool = False


def admissible(model: Model) -> list[Relation]:
    return [relation(condition) for condition in model.admissible]


def exact_sign(number: sp.Expr) -> int | None:
    """The sign of a constant; None if it is undefined, not real, or too close to zero to tell."""
    if number.is_Rational:
        return (number.p > 0) - (number.p < 0)
    if undefined(number):
        return None
    try:
        value = number.evalf(30, strict=True)
    except (sp.PrecisionExhausted, ZeroDivisionError):
        return 0 if sp.expand(number) == 0 else None
    return int(sp.sign(value)) if value.is_Number and value.is_finite else None


def satisfied(relations: Sequence[Relation], values: Mapping[sp.Symbol, sp.Expr]) -> bool:
    try:
        return all(exact_sign(formula_value(formula, values)) in signs for formula, signs in relations)
    except ValueError:  # Max of numbers that are not real
        return False


def broken(condition: sp.Basic, values: Mapping[sp.Symbol, sp.Expr]) -> bool:
    return condition.free_symbols <= values.keys() and satisfied([opposite(condition)], values)


def assignment(system: System, values: Values) -> Assignment:
    return {x: sp.Rational(int(v.p), int(v.q)) for x, v in zip(system.symbols, values, strict=False)}


def meets(system: System) -> Callable[[Values], bool]:
    """The test that a point of a chart must still pass to satisfy the system."""
    if len(system.ring.symbols) > len(system.symbols):
        return lambda values: satisfied(system.relations, assignment(system, values))
    return lambda values: any(
        all((v := exact_value(f.poly, values)) >= 0 and (v == 0) == f.equation for f in case)
        for case in system.cases
    )


def _open(chart: Chart) -> bool:
    """Whether the chart may hold a point."""
    sides = (side for p in chart.pending for side in ((-p.poly,) if p.side else (p.poly, -p.poly)))
    return not chart.empty and not any(
        len(poly) < MOST_EXAMINED and why_positive(poly) is not None for poly in sides
    )


def _before_last(case: tuple[Fact, ...], last: int, seed: int) -> list[Chart]:
    """The last relation is usually what is in question. Every other seed charts the rest before it."""
    if seed % 2 or last < 0:
        return [Chart().given(case)]
    rest = cover(Chart().given([*case[:last], *case[last + 1 :]]), seed)
    goal = Ratio.of(case[last].poly)
    return [c.given([Fact(c.image(goal).num, case[last].equation)]) for c in rest if not c.empty]


def solve(
    relations: Sequence[Relation],
    symbols: Sequence[sp.Symbol] = (),
    effort: int = 12,
    tidy: bool = True,
    seeds: int = SEEDS,
) -> Answer:
    """Look for positive values that satisfy the relations. With no `effort`, only try to rule them out."""
    try:
        system = System(relations, symbols)
    except NotRational:
        return sample(relations, symbols, 3 * effort)
    if not effort and _met_by_chance(system):
        return Answer()
    if not tidy and (example := _any_example(system, effort)) is not None:
        return Answer(example)
    unsettled = list(system.cases)
    for seed in range(seeds):
        for case in list(unsettled):
            try:
                begun = _before_last(case, len(relations) - 1, seed)
                # Before the last relation is absorbed, an example is rarer but has shorter numbers.
                if (example := _example(system, begun, min(effort, 1), tidy)) is not None:
                    return Answer(example)
                charts = [chart for start in begun for chart in cover(start, seed) if _open(chart)]
            except LimitReached:
                check_time()
                continue
            if not charts:
                unsettled.remove(case)
            if (example := _example(system, charts, effort, tidy)) is not None:
                return Answer(example)
    return sample(relations, system.symbols, 3 * effort) if unsettled else Answer(impossible=True)


def _any_example(system: System, effort: int) -> Assignment | None:
    """In the first case, with only its equations solved. To absorb the inequalities can take far longer."""
    if not system.cases:
        return None
    equations = [fact for fact in system.cases[0] if fact.equation]
    positive = [Ratio.of(fact.poly) for fact in system.cases[0] if not fact.equation]
    try:
        charts = islice((chart for chart in cover(Chart().given(equations)) if not chart.empty), 1)
        begun = [chart.given([Fact(chart.image(r).num, False) for r in positive]) for chart in charts]
        return _example(system, begun, min(effort, _GLANCE), tidy=False)
    except LimitReached:
        check_time()
        return None


def _met_by_chance(system: System) -> bool:
    """Whether one of a few seeded points lies in a case. That is far cheaper than a proof that fails."""
    cases = [
        sorted((fact.poly for fact in case), key=len)
        for case in system.cases[:8]
        if all(not fact.equation and len(fact.poly) < MOST_EXAMINED for fact in case)
    ]
    draw, size = random.Random(0).randint, system.ring.context.nvars()
    points = ([flint.fmpq(2) ** draw(-6, 6) for _ in range(size)] for _ in range(40 if cases else 0))
    return any(all(exact_value(poly, point) > 0 for poly in case) for point in points for case in cases)


def _example(system: System, charts: list[Chart], effort: int, tidy: bool) -> Assignment | None:
    radicals = len(system.ring.symbols) > len(system.symbols)
    for chart in sorted(charts, key=lambda c: len(c.pending)) if effort else ():
        if chart.empty or not (radicals or all(p.side for p in chart.pending)):
            continue
        values = Search(chart, len(system.ring.symbols), [meets(system)]).run(effort, tidy)
        if values and satisfied(system.relations, example := assignment(system, values)):
            return example
    return None


def small_values(symbols: Sequence[sp.Symbol], count: int) -> Iterator[Assignment]:
    """Seeded positive rationals, the plainest first."""
    draw = random.Random(0).randint
    for k in range(count):
        yield {x: sp.Rational(draw(1, 1 + k), draw(1, 1 + k // 2)) for x in symbols}


def sample(relations: Sequence[Relation], symbols: Sequence[sp.Symbol], count: int) -> Answer:
    """An example among the first so many small values, if one of them satisfies the relations."""
    names = list(dict.fromkeys([*symbols, *symbols_in(formula for formula, _ in relations)]))
    for values in small_values(names, count):
        check_time()
        if satisfied(relations, values):
            return Answer(values)
    return Answer()


def implies(given: Sequence[Relation], goal: sp.Basic) -> bool:
    """Whether the goal is proved wherever the relations hold."""
    return solve([*given, opposite(goal)], effort=0).impossible


def sign_of(formula: sp.Expr, model: Model, given: Sequence[Relation] = ()) -> int | None:
    """The sign that the formula is proved to have for all admissible parameters and positive states."""
    if formula == 0:
        return 0
    for side in (1, -1):
        if evidently_positive(side * formula, model):
            return side
    known = [*admissible(model), *given]
    try:
        for side, others in ((0, (1, -1)), (1, (-1, 0)), (-1, (1, 0))):
            if solve([*known, (formula, others)], effort=0).impossible:
                return side
    except LimitReached:
        check_time()
    return None


def identical(left: sp.Expr, right: sp.Expr) -> bool:
    """Whether two formulas are proved equal as they stand, with no help from any assumption."""
    if left == right:
        return True
    try:
        cases = System([(left - right, (0,))]).cases
    except NotRational:
        return sp.count_ops(left - right) < MOST_EXPANDED and _cancels(left - right)
    # The first case has every radical as a symbol, and the others set one to zero.
    alternatives = (left - right).has(sp.Max, sp.Min, sp.Abs, UnitStep)
    return bool(cases) and all(case[0].poly.is_zero() for case in (cases if alternatives else cases[:1]))


def _cancels(formula: sp.Expr) -> bool:
    """By the rules for exponentials and logarithms of positive numbers."""
    positive = formula.xreplace({x: sp.Dummy(positive=True) for x in symbols_in([formula])})
    numerator = sp.fraction(sp.together(sp.expand_log(positive)))[0]
    return bool(sp.expand(numerator) == 0)
