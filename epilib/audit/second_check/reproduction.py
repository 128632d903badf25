"""Claims about R0 and its matrices, by numeric F and V for the split that the verdict names."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp
from flint import arb, arb_mat, fmpq

from epilib.audit.second_check.algebra import jacobian, printed_as, printed_entries
from epilib.audit.second_check.equilibria import all_faces, solutions
from epilib.audit.second_check.sampling import reached
from epilib.audit.second_check.scene import Premises, Scene, States, samples
from epilib.audit.second_check.spectra import drains, in_floats, inverse, radius_is_below
from epilib.audit.second_check.trial import Objection, SecondCheck, tried, untried
from epilib.audit.second_check.values import NoValue, Number, Point, Truth, every, negated

if TYPE_CHECKING:
    from epilib.audit.verdict import Split


def matrices(scene: Scene, point: Point, split: Split, states: States) -> tuple[arb_mat, arb_mat]:
    """F from the new infections, and V from all the rest of the rates as they were read."""
    F = point.slopes(tuple(split.new_infections.get(x, sp.S.Zero) for x in states), states)
    return F, F - jacobian(scene, point, states)


def radius_in_floats(scene: Scene, point: Point, split: Split) -> float:
    F, V = matrices(scene, point, split, split.infected)
    return float(np.abs(np.linalg.eigvals(in_floats(F * inverse(V)))).max())


def is_valid(F: arb_mat, V: arb_mat) -> Truth:
    """Whether F has no negative entry and V is a nonsingular M-matrix."""
    places = range(F.nrows())
    if any(F[i, j] < 0 or (i != j and V[i, j] > 0) for i in places for j in places):
        return False
    return drains(V)


def is_radius(point: Point, K: arb_mat, number: Number) -> Truth:
    """Whether the spectral radius lies in a narrow window around the number."""
    margin = (abs(arb(number)).mid() or 1) * point.step**0.5
    above, below = (radius_is_below(K, number + side * margin) for side in (1, -1))
    return every([above, negated(below)])


def disease_free(scene: Scene, split: Split, premises: Premises) -> tuple[Premises, States]:
    """The premises at the split's disease-free state, and those of its states that have no formula."""
    state = {x: split.at.get(x, sp.S.Zero) for x in scene.resting}
    premises, circular = premises.at(state)
    premises = premises.given((x, (1,)) for x, f in state.items() if f != 0 and x not in circular)
    if circular and scene.holds:
        # States without a formula are at rest if they can be. Otherwise R0 is taken at the start.
        totals = [c for c in scene.lasting_totals if not reached([c[0]], state).isdisjoint(circular)]
        at_rest = premises.given([*scene.rest, *totals])
        premises = at_rest if samples(at_rest) else premises
    return premises, circular


def _with_the_split(scene: Scene, truth: Callable[[Point, Split], Truth]) -> SecondCheck:
    split, premises = scene.verdict.split, scene.under_its_conditions(scene.anywhere)
    if split is None:
        if scene.holds:
            raise Objection("the verdict does not say which F and V it rests on")
        return untried("had no F and V to try") if samples(premises) else SecondCheck()
    premises, circular = disease_free(scene, split, premises)

    def checked(point: Point) -> Truth:
        _check_disease_free(scene, point, split, moving=bool(circular))
        return truth(point, split)

    return tried(scene, checked, premises)


def _check_disease_free(scene: Scene, point: Point, split: Split, moving: bool) -> None:
    def vanishes(formula: sp.Expr) -> bool:
        return point.equal(point.value(formula), fmpq(0)) is not False

    if not all(vanishes(x) and vanishes(scene.rates[x]) for x in split.infected):
        raise Objection("the state at which F and V were taken is not free of infection")
    if moving or all(vanishes(formula) for formula, _ in (*scene.rest, *scene.lasting_totals)):
        return
    # If no state at rest keeps these classes, as when all are vaccinated in the end, the start will do.
    present = [x for x in scene.resting if not vanishes(x)]
    faces = all_faces(scene.resting, split.infected)
    for other in solutions(point, [*scene.rest, *scene.lasting_totals], scene.resting, faces):
        if all(other.value(x) > 0 for x in present):
            raise Objection("the state at which F and V were taken is not the disease-free equilibrium")


def strain_of(scene: Scene, point: Point, infected: States, own: sp.Symbol | None = None) -> States:
    """The infected states that lead to one of them, by default the claim's `strain`, and that it leads to."""
    own = scene.parts.get("strain") if own is None else own
    if own is None:
        return infected
    slopes = jacobian(scene, point, infected)
    feeds = {
        x: {y for j, y in enumerate(infected) if not slopes[i, j].contains(0)} for i, x in enumerate(infected)
    }
    for via in infected:
        for x in infected:
            if via in feeds[x]:
                feeds[x] |= feeds[via]
    return tuple(x for x in infected if x == own or (x in feeds[own] and own in feeds[x]))


def r0(scene: Scene) -> SecondCheck:
    def truth(point: Point, split: Split) -> Truth:
        F, V = matrices(scene, point, split, strain_of(scene, point, split.infected))
        if (valid := is_valid(F, V)) is not True:
            return valid
        try:
            printed = point.value(scene.main)
        except NoValue:
            return False
        return is_radius(point, F * inverse(V), printed)

    return _with_the_split(scene, truth)


def entries(scene: Scene) -> SecondCheck:
    def truth(point: Point, split: Split) -> Truth:
        states = split.infected
        F, V = matrices(scene, point, split, states)
        if scene.main in ("F", "V"):
            true = F if scene.main == "F" else V
        else:
            true = F * inverse(V) if scene.main == "K" else inverse(V)
        printed = printed_entries(scene, [states])
        pairs = ((f, true[states.index(x), states.index(y)]) for (x, y), f in printed.items())
        return every(printed_as(point, *pair) for pair in pairs)

    return _with_the_split(scene, truth)
