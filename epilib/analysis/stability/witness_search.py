"""The search for exact parameters at which an equilibrium is unstable, or stable."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

import flint
import numpy as np
import sympy as sp

from epilib.analysis.algebra.root_counts import RootCounts, count_roots
from epilib.analysis.deadline import check_time
from epilib.analysis.formulas.compiled import compile_expressions
from epilib.analysis.formulas.specialised_models import has_values, with_numbers
from epilib.analysis.inequalities.charts import Chart
from epilib.analysis.inequalities.decide import assignment, meets, satisfied
from epilib.analysis.inequalities.example_search import Search, Values, exact_ratio
from epilib.analysis.inequalities.systems import Relation, relation
from epilib.analysis.points import points_on
from epilib.analysis.stability.certificate_search import CertificateSearch
from epilib.analysis.structure.faces import Face
from epilib.analysis.witness import Witness

_HALVINGS = 64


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
        inner, outer = calm.find(6), search.find(30)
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
    system, model = prover.system, prover.model
    states = tuple(x for block in blocks for x in block)
    if not states:
        return
    entries = [entry for row in prover.entries(states) for entry in row]
    places = [model.states.index(x) for x in states]
    numbers = compile_expressions(list(prover.matrix.extract(places, places)), system.symbols)

    def margin(columns: np.ndarray) -> np.ndarray:
        matrices = np.nan_to_num(numbers(*columns[: len(system.symbols)]), posinf=0, neginf=0)
        roots = np.linalg.eigvals(matrices.T.reshape(-1, len(states), len(states)))
        sizes = np.abs(roots)
        # A root that is zero but for rounding must neither win nor hide the others.
        floor = 1e-12 * sizes.max(axis=1, keepdims=True)
        return np.where(sizes > floor, roots.real / sizes, -1).max(axis=1) * (-1 if stable else 1) - 1e-8

    def hit(values: Values) -> bool:
        try:
            matrix = flint.fmpq_mat(len(states), len(states), [exact_ratio(e, values) for e in entries])
        except ZeroDivisionError:
            return False
        return _wanted(prover, count_roots(matrix.charpoly().coeffs()[::-1]), stable)

    for chart in charts:
        if all(p.side for p in chart.pending):
            yield Search(chart, len(system.ring.symbols), [hit, meets(system)], margin)


def _confirmed(prover: CertificateSearch, values: Mapping[sp.Symbol, sp.Expr]) -> Witness | None:
    """Check the point again in SymPy, from the model's own equations."""
    if not satisfied(prover.system.relations, values):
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
