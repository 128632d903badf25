"""The search for exact parameters at which an equilibrium is unstable, or stable."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise

import flint
import numpy as np
import sympy as sp

from epilib.analysis.algebra.evaluation import ratio_function
from epilib.analysis.algebra.root_counts import RootCounts, count_roots
from epilib.analysis.deadline import check_time, spend
from epilib.analysis.endemic.threshold import gains
from epilib.analysis.endemic.uniqueness import saddle_margin
from epilib.analysis.formulas.compiled import compile_expressions
from epilib.analysis.formulas.specialised_models import has_values, with_numbers
from epilib.analysis.formulas.terms import zeroed
from epilib.analysis.inequalities.charts import Chart, Solve
from epilib.analysis.inequalities.decide import assignment, meets, satisfied
from epilib.analysis.inequalities.example_search import Margin, Search, Values
from epilib.analysis.inequalities.systems import Relation, relation
from epilib.analysis.points import points_on
from epilib.analysis.solvers.force_curve import Curve
from epilib.analysis.stability.certificate_search import CertificateSearch
from epilib.analysis.structure.conservation import within_totals
from epilib.analysis.structure.faces import Face, absent
from epilib.analysis.structure.premises import conserved, premises
from epilib.analysis.witness import Witness

_HALVINGS = 64
#: The work of getting one term of a chart ready for the search.
_COMPILING = 1_000
#: A root that is this small beside the largest is 0 but for rounding, and must neither win nor hide others.
_ZERO = 1e-12
#: The least Re λ/|λ| that is taken for positive.
_CLEAR = 1e-8
#: Generations of the search for a point on each side of an edge.
_STABLE_EFFORT, _UNSTABLE_EFFORT = 6, 30


def find_point(
    prover: CertificateSearch,
    blocks: Sequence[Face],
    charts: Iterable[Chart],
    effort: int,
    stable: bool = False,
) -> Witness | None:
    """Search the charts for a root on the right in these blocks, or for none, by following Re λ/|λ|."""
    for search in _searches(prover, blocks, charts, stable):
        values = search.run(effort)
        witness = _confirmed(prover, assignment(prover.system, values)) if values else None
        if witness and _wanted(prover, count_roots(witness.polynomial), stable):
            return witness
    return None


def past_the_edge(prover: CertificateSearch, conditions: Sequence[Relation]) -> Witness | None:
    """An unstable point that meets conditions which are too weak by a hair, found by bisection."""
    charts = list(prover.charts())
    pairs = zip(*(_searches(prover, prover.blocks, charts, stable) for stable in (True, False)), strict=True)
    for calm, search in pairs:
        inner, outer = calm.find(_STABLE_EFFORT), search.find(_UNSTABLE_EFFORT)
        if inner is None or outer is None:
            continue
        # One variable at a time, so that the other numbers stay short.
        path = [[*outer[:k], *inner[k:]] for k in range(len(inner) + 1)]
        inner, outer = next((a, b) for a, b in pairwise(path) if search.example(b))
        for _ in range(_HALVINGS):
            check_time()
            values = assignment(prover.system, search.original(outer))
            if satisfied(conditions, values) and (witness := _confirmed(prover, values)) and witness.right:
                return witness
            middle = [(a + b) / 2 for a, b in zip(inner, outer, strict=True)]
            inner, outer = (inner, middle) if search.example(middle) else (middle, outer)
    return None


def _wanted(prover: CertificateSearch, roots: RootCounts, stable: bool) -> bool:
    return not roots.right and roots.axis == prover.zero_roots if stable else roots.right > 0


def _searches(
    prover: CertificateSearch, blocks: Sequence[Face], charts: Iterable[Chart], stable: bool
) -> Iterator[Search]:
    system = prover.system
    states = tuple(x for block in blocks for x in block)
    if not states:
        return
    entries = [entry for row in prover.entries(states) for entry in row]
    exactly = list(map(ratio_function, entries))
    margin = _margin(prover, states, system.symbols, stable)

    def guide(chart: Chart, terms: int, columns: np.ndarray) -> np.ndarray:
        spend(terms * columns.shape[1])
        # With a fact pending, some trials are no equilibria, and so none is counted.
        if not chart.pending:
            prover.searched += columns.shape[1]
        return margin(columns)

    def hit(values: Values) -> bool:
        try:
            matrix = flint.fmpq_mat(len(states), len(states), [f(values) for f in exactly])
        except ZeroDivisionError:
            return False
        return _wanted(prover, count_roots(matrix.charpoly().coeffs()[::-1]), stable)

    for chart in charts:
        if all(p.side for p in chart.pending):
            terms = sum(len(m.value.num) + len(m.value.den) for m in chart.moves if isinstance(m, Solve))
            terms += sum(len(fact.poly) for fact in chart.pending)
            spend(terms * _COMPILING)
            yield Search(chart, len(system.ring.symbols), [hit, meets(system)], partial(guide, chart, terms))


def _margin(prover: CertificateSearch, states: Face, symbols: Sequence[sp.Symbol], stable: bool) -> Margin:
    places = [prover.model.states.index(x) for x in states]
    numbers = compile_expressions(list(prover.matrix.extract(places, places)), symbols)

    def margin(columns: np.ndarray) -> np.ndarray:
        matrices = np.nan_to_num(numbers(*columns[: len(symbols)]), posinf=0, neginf=0)
        roots = np.linalg.eigvals(matrices.T.reshape(-1, len(states), len(states)))
        sizes = np.abs(roots)
        floor = _ZERO * sizes.max(axis=1, keepdims=True)
        return np.where(sizes > floor, roots.real / sizes, -1).max(axis=1) * (-1 if stable else 1) - _CLEAR

    return margin


def along_forces(prover: CertificateSearch, effort: int) -> Witness | None:
    """An unstable point from the search that needs no chart: first a saddle, and then any."""
    model, face = prover.model, prover.face
    sizes = {total.formula: total.size for total in conserved(model) if total.size is not None}
    resting = within_totals(model, sizes) if sizes else model
    given = [(zeroed(f, absent(model, face)), signs) for f, signs in map(relation, prover.when)]
    curve = Curve.of(resting, face, given)
    if curve is None:
        return None
    margins = [_margin(prover, model.states, curve.symbols, stable=False)]
    if not any(gain.unique for gain in gains(resting, face, given)):
        margins.insert(0, saddle_margin(curve))
    try:
        for margin in margins:
            values = curve.find(effort, margin)
            if values and (witness := _confirmed(prover, values)) and witness.right:
                return witness
    finally:
        prover.searched += curve.searched
    return None


def _confirmed(prover: CertificateSearch, values: Mapping[sp.Symbol, sp.Expr]) -> Witness | None:
    """Check the point again in SymPy, from the model's own equations."""
    if not satisfied(premises(prover.model, prover.face, prover.when), values):
        return None
    polynomial = tuple(prover.matrix.xreplace(values).charpoly().all_coeffs())
    found = Witness.of(prover.model, values, prover.face)
    return Witness(found.parameters, found.state, polynomial, count_roots(polynomial).right)


def unstable_as_given(prover: CertificateSearch) -> Witness | None:
    """The model's own values, if the point is certainly unstable there."""
    model = prover.model
    if not has_values(model) or prover.zero_roots:
        return None
    for point in points_on(with_numbers(model), [prover.face]):
        if point.stable is False and point.certified:
            state = point.exact or {
                x: sp.Float(value) if value else sp.S.Zero for x, value in point.state.items()
            }
            conditions = [relation(c) for c in (*model.admissible, *prover.when)]
            values = {**model.values, **(point.exact or {})}
            if all(value > 0 for value in model.values.values()) and satisfied(conditions, values):
                return Witness(dict(model.values), state, right=sum(z.real > 0 for z in point.eigenvalues))
    return None
