"""The Jacobian that a claim is held against, and the others that an author may have written down."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product

import sympy as sp

from epilib.analysis.formulas.compiled import derivatives
from epilib.analysis.inequalities.decide import identical
from epilib.analysis.setting.wording import quoted, sum_text
from epilib.analysis.structure.conservation import rate_of
from epilib.analysis.structure.faces import Face
from epilib.analysis.structure.jacobian import jacobian
from epilib.audit.case import Case, Rewritten
from epilib.errors import NotApplicable
from epilib.model.model import Model

#: How many ways to eliminate one state from each population are tried.
MOST_REDUCTIONS = 12


def jacobian_of(case: Case, states: Face | None = None) -> tuple[Face, sp.Matrix]:
    """At the claim's point, with the rows and columns of these states. By default the counters have none."""
    system = case.reading.system
    if system is None:
        order, matrix = case.setting.counted.states, jacobian(case.setting.counted, case.face)
    else:
        order = tuple(system.rates)
        entries = [case.there(e.xreplace(system.sums)) for e in derivatives(system.rates.values(), order)]
        matrix = sp.Matrix(len(order), len(order), entries)
    states = tuple(x for x in order if x in case.model.states) if states is None else states
    if not set(states) <= set(order):
        raise NotApplicable("it names a state that was eliminated")
    places = [order.index(x) for x in states]
    return states, matrix.extract(places, places)


def other_systems(case: Case) -> Iterator[tuple[Rewritten, str]]:
    """The equations with each population's total held constant, and then with one state eliminated too."""
    model = case.setting.counted
    named = [f for name in model.definitions if _is_sum(f := model.write_out(name), model)]
    totals = list(dict.fromkeys([*(size.total for size in case.setting.sizes), *named]))
    totals = [total for total in totals if total.is_Add and _moves_by_itself(total, model)]
    if not totals:
        return
    sums = {sp.Symbol(f"@total{k}"): total for k, total in enumerate(totals)}
    held = {x: f.xreplace({total: name for name, total in sums.items()}) for x, f in model.rhs.items()}
    if held != dict(model.rhs):
        yield (
            Rewritten(held, sums),
            " and ".join(f"${sum_text(t, model)}$" for t in totals) + " held constant",
        )
    members = [[x for x in reversed(model.states) if total.has(x)] for total in totals]
    for gone in islice(product(*members), MOST_REDUCTIONS):
        rest = {x: x + (name - t) / t.coeff(x) for x, (name, t) in zip(gone, sums.items(), strict=True)}
        rates = {x: f.xreplace(rest) for x, f in held.items() if x not in gone}
        yield Rewritten(rates, sums), " and ".join(map(quoted, gone)) + " eliminated by the total"


def _is_sum(formula: sp.Expr, model: Model) -> bool:
    return bool(formula.is_Add) and set(formula.args) <= set(model.states)


def _moves_by_itself(total: sp.Expr, model: Model) -> bool:
    """Whether its rate depends on it alone. With deaths from disease, to hold it constant is an error."""
    slopes = derivatives([rate_of(model, total)], model.states)
    first = next(x for x in model.states if total.has(x))
    common = slopes[model.states.index(first)] / total.coeff(first)
    return all(
        identical(slope, common * total.coeff(x)) for x, slope in zip(model.states, slopes, strict=True)
    )
