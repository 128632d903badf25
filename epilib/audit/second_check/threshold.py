"""Claims about how R0 responds to a parameter, and about the direction of the branch where it is 1."""

from __future__ import annotations

from itertools import islice
from math import log
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp
from flint import arb, fmpq

from epilib.audit.second_check.algebra import jacobian, printed_as
from epilib.audit.second_check.equilibria import on_face
from epilib.audit.second_check.quoted import R0, at_its_values, is_right, judged, start_of
from epilib.audit.second_check.reproduction import disease_free, radius_in_floats, strain_of
from epilib.audit.second_check.sampling import Search
from epilib.audit.second_check.scene import Scene, States, samples
from epilib.audit.second_check.spectra import in_floats
from epilib.audit.second_check.trial import SecondCheck, all_met, each_broken, tried, tried_both_ways
from epilib.audit.second_check.values import Number, Point, Truth, Unsure, names_of

if TYPE_CHECKING:
    from epilib.audit.verdict import Split

#: The relative step for the index of a numeric R0, and the error that is allowed for that index.
_STEP, _INDEX_ERROR = fmpq(1, 10_000), 1e-6
#: Two distances along the branch, as shares of the largest state. Both must give the same curvature.
_DISTANCES, _AGREEMENT = (1e-9, 1e-11), 1e-3
#: A singular value below this share of the largest is 0 in floats.
_NULL = 1e-10
#: A number of infected so small that a rate is linear in it, to far more digits than a point has.
_FEW = sp.Rational(1, 10**60)


def _index(point: Point, threshold: sp.Expr, p: sp.Symbol) -> Number:
    return point.slopes((threshold,), [p])[0, 0] * point.value(p) / point.value(threshold)


def sensitivity(scene: Scene) -> SecondCheck:
    p, threshold, split = scene.main, scene.parts["threshold"], scene.verdict.split
    if not names_of(threshold).isdisjoint(scene.model.states):
        raise Unsure
    if "equals" in scene.parts:
        return tried(
            scene, lambda point: printed_as(point, scene.parts["equals"], _index(point, threshold, p))
        )
    start = start_of(at_its_values(scene))
    if threshold != R0:
        return judged(scene, is_right(scene, scene.parts["is"], _index(start, threshold, p)), "differences")
    if split is None:
        raise Unsure
    below, above = (start.moved({p: start.value(p) * (1 + side * _STEP)}) for side in (-1, 1))
    radii = [
        radius_in_floats(scene, _disease_free_at(scene, point, split), split) for point in (below, above)
    ]
    if not min(radii) > 0:
        raise Unsure
    index = log(radii[1] / radii[0]) / log(float((1 + _STEP) / (1 - _STEP)))
    truth = is_right(scene, scene.parts["is"], arb(index, _INDEX_ERROR * (1 + abs(index))))
    if scene.holds and not truth:
        # The square of the spectral radius has twice its indices.
        doubled = is_right(scene, scene.parts["is"], 2 * arb(index, _INDEX_ERROR * (1 + abs(index))))
        truth = truth if doubled is False else doubled
    return judged(scene, truth, "differences")


def _face(scene: Scene, split: Split) -> States:
    return scene.face(x for x, value in split.at.items() if value != 0)


def _disease_free_at(scene: Scene, point: Point, split: Split) -> Point:
    face = _face(scene, split)
    found = list(islice(on_face(scene, point, face, scene.at_rest(face)), 2)) if face else [point]
    if len(found) != 1:
        raise Unsure
    return found[0].moved(dict.fromkeys(scene.absent(face), fmpq(0)))


def bifurcation(scene: Scene) -> SecondCheck:
    split = scene.verdict.split
    if split is None:
        if samples(scene.under_its_conditions(scene.anywhere)):
            raise Unsure
        return SecondCheck()
    if scene.parts.get("at_values"):
        return _at_values(scene, split)
    anywhere, _ = disease_free(scene, split, scene.anywhere)
    block = strain_of(scene, Point(pins=dict(anywhere.pins)), split.infected)
    # Away from the threshold a witness would show no one curvature, so it needs no test of this.
    threshold = [] if scene.witness else [(_determinant(scene, split, block), (0,))]
    at_threshold = anywhere.given(threshold)

    def truth(point: Point) -> Truth:
        return _has_its_direction(scene, point, block)

    premises = scene.under_its_conditions(at_threshold)
    if not scene.parts.get("exactly"):
        return tried(scene, truth, premises)
    regions = [premises, *each_broken(at_threshold, scene.when)]
    return tried_both_ways(scene, all_met(scene.when), truth, at_threshold, regions)


def _determinant(scene: Scene, split: Split, block: States) -> sp.Expr:
    """That of the infected states' rates per head, when there are very few. It is 0 at the threshold."""
    columns = []
    for x in block:
        few = dict.fromkeys(split.infected, sp.S.Zero) | {x: _FEW}
        columns.append([scene.rates[y].xreplace(few) / _FEW for y in block])
    return sp.Matrix(columns).det(method="laplace")


def _at_values(scene: Scene, split: Split) -> SecondCheck:
    if split.moved is None or _several_strains(scene, split):
        raise Unsure
    start, face = start_of(at_its_values(scene)), _face(scene, split)
    block = strain_of(scene, _disease_free_at(scene, start, split), split.infected)
    conditions = [*scene.at_rest(face), (_determinant(scene, split, block), (0,))]
    search = Search(conditions, [split.moved, *face], scene.absent(face), start)
    given = np.array([float(start.value(split.moved)) or 1, *(float(split.at[x]) for x in face)])
    for point in search.points(search.converged(given[None])):
        return judged(scene, _has_its_direction(scene, point, block), "the flow beside the threshold")
    raise Unsure


def _several_strains(scene: Scene, split: Split) -> bool:
    """Whether the verdict leaves open which threshold it brought to 1."""
    if "strain" in scene.parts:
        return False
    point, entered = Point(pins=dict(split.at)), [x for x, f in split.new_infections.items() if f != 0]
    return len({strain_of(scene, point, split.infected, x) for x in entered}) > 1


def _has_its_direction(scene: Scene, point: Point, block: States) -> Truth:
    """Step along the direction in which nothing changes to first order. The branch is backward if the
    infection then grows, and forward if it falls.
    """
    states = scene.resting
    slopes = in_floats(jacobian(scene, point, states))
    inside = [states.index(x) for x in block]
    outside = [k for k in range(len(states)) if k not in inside]
    left, sizes, right = np.linalg.svd(slopes[np.ix_(inside, inside)])
    weights, infected = (vector * np.sign(vector.sum()) for vector in (left[:, -1], right[-1]))
    single = len(inside) == 1 or sizes[-2] > _NULL * sizes[0]
    if not single or min(*weights, *infected) < -_NULL:
        return None

    totals = tuple(formula for formula, _ in scene.lasting_totals)
    rows = np.vstack([slopes[outside], *([in_floats(point.slopes(totals, states))] if totals else [])])
    direction = np.zeros(len(states))
    direction[inside] = infected
    if outside:
        direction[outside], _, rank, _ = np.linalg.lstsq(rows[:, outside], -rows[:, inside] @ infected, _NULL)
        if rank < len(outside):
            return None

    unit = max(float(point.value(x)) for x in states) or 1
    curvatures = []
    for distance in _DISTANCES:
        step = arb(distance * unit / np.abs(direction).max())
        beside = point.moved({x: point.value(x) + step * w for x, w in zip(states, direction, strict=True)})
        growth = sum(arb(v) * beside.value(scene.rates[x]) for v, x in zip(weights, block, strict=True))
        curvatures.append(growth / step**2)
    if not abs(curvatures[0] - curvatures[1]) < _AGREEMENT * abs(curvatures[1]):
        return None
    return bool(curvatures[1] > 0) == (scene.main == "backward")
