"""Exact equilibria with no polynomial to solve: choose the forces, and scale the contact rates to fit.

Rational forces and rates give rational states by one linear solve. So any search can range over them.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import flint
import numpy as np
import sympy as sp

from epilib.analysis.algebra.polynomials import symbols_in
from epilib.analysis.formulas.compiled import compile_expressions
from epilib.analysis.formulas.specialised_models import rate_parameters
from epilib.analysis.inequalities.charts import Chart
from epilib.analysis.inequalities.decide import Assignment, admissible, satisfied
from epilib.analysis.inequalities.example_search import Margin, Search, Values
from epilib.analysis.inequalities.systems import Relation
from epilib.analysis.solvers.forces import ONE, LinearForm, linear_form
from epilib.analysis.structure.faces import Face, at_rest
from epilib.model.model import Model

#: The score of a trial that gives no positive state, below that of any that does.
_NO_POINT = -3.0
#: By what share of their sum a relation's sides must differ for it to hold clearly, and to hold at all.
_CLEARLY, _ROUNDING = 0.03, 1e-9
#: The most states that the charts readily cope with, under mass action and with states in a denominator.
_FEW_STATES, _FEW_WITH_RATIOS = 6, 3


def forces_first(model: Model, face: Face) -> bool:
    """Whether to search along the forces before the charts, which give plainer numbers where they cope."""
    poles = (p.base for f in model.rhs.values() for p in f.atoms(sp.Pow) if p.exp.is_negative)
    return len(face) > (_FEW_WITH_RATIOS if any(pole.has(*face) for pole in poles) else _FEW_STATES)


@lru_cache(maxsize=32)
def scalable_form(model: Model, face: Face) -> tuple[LinearForm, dict[sp.Symbol, list[sp.Symbol]]] | None:
    """The linear form, and for each force some parameters that scale it and change nothing else."""
    form = linear_form(model, face, own_names=False)
    if form is None or not all(f.is_rational_function() for f in model.rhs.values()):
        return None
    groups = {name: _contact_rates(form, name) for name in form.forces}
    return (form, groups) if all(groups.values()) else None


def _contact_rates(form: LinearForm, name: sp.Symbol) -> list[sp.Symbol]:
    entries = [f for row in form.rows.values() for f in row.values()]
    terms = [term for f in entries for term in sp.Add.make_args(f)]
    others = [t for t in terms if not t.has(name)] + [f for x, f in form.forces.items() if x != name]
    barred = {*symbols_in([*others, *form.model.fractions]), *form.face}
    shares = {term / name for term in terms if term.has(name)}
    parts = [
        piece
        for part in sp.Mul.make_args(form.forces[name])
        for piece in sp.Add.make_args(part)
        if part.is_Add
    ]
    rest = sp.Mul(*(part for part in sp.Mul.make_args(form.forces[name]) if not part.is_Add))
    rates = [share * rest * part for share in shares for part in parts or [ONE]]
    barred |= set(symbols_in(f for rate in rates for f in sp.Mul.make_args(rate) if not f.is_Symbol))
    choices = [set(sp.Mul.make_args(rate)) & rate.free_symbols - barred for rate in rates]
    return _one_from_each(choices, set()) or []


def _one_from_each(choices: list[set[sp.Symbol]], refused: set[sp.Symbol]) -> list[sp.Symbol] | None:
    """Symbols of which each choice holds exactly one, those that more choices share first."""
    if not choices:
        return []
    options = min((choice - refused for choice in choices), key=len)
    for p in sorted(
        options, key=lambda p: (-sum(p in choice for choice in choices), _unlike_beta(p), p.name)
    ):
        rivals = set().union(*(choice for choice in choices if p in choice))
        rest = _one_from_each([choice for choice in choices if p not in choice], refused | rivals)
        if rest is not None:
            return [p, *rest]
    return None


def _unlike_beta(parameter: sp.Symbol) -> bool:
    """Any choice is right, and a reader expects the one that is called beta."""
    return not parameter.name.startswith("b")


class Curve:
    """The equilibria of a face at which some relations hold, for a search to range over."""

    def __init__(
        self,
        form: LinearForm,
        groups: dict[sp.Symbol, list[sp.Symbol]],
        relations: Sequence[Relation],
        symbols: Sequence[sp.Symbol] = (),
    ) -> None:
        model, face = form.model, form.face
        self.form, self.groups = form, groups
        self.relations = [*admissible(model), *relations]
        self._asked = slice(len(model.admissible), None)
        entries = [row.get(source, sp.S.Zero) for row in form.rows.values() for source in (*face, ONE)]
        used = symbols_in([*entries, *(formula for formula, _ in self.relations)])
        named = dict.fromkeys([*symbols, *face, *rate_parameters(model), *used])
        #: The states and the parameters, in the order in which a margin gets them.
        self.symbols = [x for x in named if x not in form.forces]
        self._free = [*form.forces, *(x for x in self.symbols if x not in face)]
        self._entries = entries
        self._linear = compile_expressions(entries, self._free)
        self._forces = compile_expressions(form.forces.values(), self.symbols)
        self._terms = [compile_expressions(sp.Add.make_args(f), self.symbols) for f, _ in self.relations]
        #: How many equilibria the searches have looked at, and how many of those met the relations.
        self.reached = self.searched = 0

    @staticmethod
    def of(
        model: Model,
        face: Face,
        relations: Sequence[Relation],
        symbols: Sequence[sp.Symbol] = (),
    ) -> Curve | None:
        """None when the forces cannot be scaled one by one, or a relation is an equation."""
        scalable = scalable_form(model, face)
        if scalable is None or any(signs == (0,) for _, signs in (*admissible(model), *relations)):
            return None
        return Curve(*scalable, relations, symbols)

    def example(self, effort: int) -> Assignment | None:
        """A point that meets the relations, and clearly so if one is found: R0 = 0.9999 convinces nobody."""
        if self._search(None, True).find(effort) is None:
            return None
        return self.find(effort, lambda point: self._scores(point, self._asked) - _CLEARLY) or self.find(
            effort
        )

    def find(self, effort: int, margin: Margin | None = None) -> Assignment | None:
        """An exact equilibrium that meets the relations, at which the `margin` is positive in floats."""
        # Floats alone are quicker to search by, and rarely mislead.
        for exactly in (False, True):
            search = self._search(margin, exactly)
            if (free := search.run(effort)) is None:
                return None
            values = self._exact(free)
            if values and search.example(rescaled := self._rescaled(free, values[self.form.face[0]])):
                values = min(values, self._exact(rescaled) or values, key=_digits)
            if values and satisfied(at_rest(self.form.model, self.form.face), values):
                return values
        return None

    def _rescaled(self, free: Values, size: sp.Rational) -> Values:
        """With recruitment divided by the size of a state, whose long denominator the others share."""
        rows = self.form.rows.values()
        others = symbols_in(f for row in rows for source, f in row.items() if source != ONE)
        recruiting = set(symbols_in(row[ONE] for row in rows if ONE in row))
        recruiting -= {*others, *self.form.model.fractions}
        scale = flint.fmpq(size.q, size.p)
        return [v * scale if x in recruiting else v for x, v in zip(self._free, free, strict=True)]

    def _search(self, margin: Margin | None, exactly: bool) -> Search:
        def score(columns: np.ndarray, counted: bool = True) -> np.ndarray:
            with np.errstate(all="ignore"):
                point = self._points(columns)
                scores = self._scores(point)
                (inside,) = np.nonzero(scores > _ROUNDING)
                if counted:
                    self.searched += len(inside)
                    self.reached += int((self._scores(point, slice(self._asked.start)) > 0).sum())
                if margin is not None:
                    scores -= 1
                    scores[inside] = margin(point[:, inside]) if len(inside) else []
            return scores

        def accepted(free: Values) -> bool:
            likely = score(np.array([[float(x)] for x in free]), counted=False)[0] > _ROUNDING
            return bool(likely) and (not exactly or self._exact(free) is not None)

        return Search(Chart(), len(self._free), [accepted], score)

    def _points(self, columns: np.ndarray) -> np.ndarray:
        """The values of `symbols` for each column of free values."""
        face, size = self.form.face, len(self.form.face)
        free = {x: self._within_range(x, row) for x, row in zip(self._free, columns, strict=True)}
        system = np.nan_to_num(self._linear(*free.values())).T.reshape(-1, size, size + 1)
        matrices, singular = system[:, :, :size], np.linalg.det(system[:, :, :size]) == 0
        matrices[singular] = np.eye(size)
        states = np.linalg.solve(matrices, -system[:, :, size:])[:, :, 0].T
        values = free | dict(zip(face, np.where(singular, np.nan, states), strict=True))
        exerted = self._forces(*(values[x] for x in self.symbols))
        for (name, group), force in zip(self.groups.items(), exerted, strict=True):
            values |= {p: values[p] * free[name] / force for p in group}
        return np.array([values[x] for x in self.symbols])

    def _within_range(self, x: sp.Symbol, value: Any) -> Any:
        return value / (1 + value) if x in self.form.model.fractions else value

    def _scores(self, point: np.ndarray, chosen: slice = slice(None)) -> np.ndarray:
        """Between -1 and 1, and positive where every relation holds."""
        scores = np.ones(point.shape[1])
        for (_, signs), function in zip(self.relations[chosen], self._terms[chosen], strict=True):
            terms = function(*point)
            share = terms.sum(axis=0) / np.abs(terms).sum(axis=0)
            scores = np.minimum(scores, np.max([side * share for side in signs if side], axis=0))
        return np.where((point > 0).all(axis=0) & np.isfinite(scores), scores, _NO_POINT)

    def _exact(self, chosen: Values) -> Assignment | None:
        face, size = self.form.face, len(self.form.face)
        values = {x: _rational(self._within_range(x, v)) for x, v in zip(self._free, chosen, strict=True)}
        entries = [sp.S(entry.xreplace(values)) for entry in self._entries]
        if not all(entry.is_Rational for entry in entries):
            return None
        rows = flint.fmpq_mat(size, size + 1, [flint.fmpq(e.p, e.q) for e in entries]).tolist()
        try:
            states = flint.fmpq_mat([row[:-1] for row in rows]).solve(
                flint.fmpq_mat([[-r[-1]] for r in rows])
            )
        except ZeroDivisionError:
            return None
        values |= {x: _rational(states[k, 0]) for k, x in enumerate(face)}
        scales = {name: values[name] / force.xreplace(values) for name, force in self.form.forces.items()}
        values |= {p: values[p] * scales[name] for name, group in self.groups.items() for p in group}
        found = {x: values[x] for x in self.symbols}
        positive = all(value.is_Rational and value > 0 for value in found.values())
        return found if positive and satisfied(self.relations, found) else None


def _digits(values: Assignment) -> int:
    return sum((value.p * value.q).bit_length() for value in values.values())


def _rational(number: Any) -> sp.Rational:
    return sp.Rational(int(number.p), int(number.q))
