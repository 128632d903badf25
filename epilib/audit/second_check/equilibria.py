"""Claims about equilibria: a printed point, when one exists, and how many there are."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, product

import numpy as np
import sympy as sp
from flint import fmpq

from epilib.audit.second_check.elimination import has_no_positive_solution
from epilib.audit.second_check.sampling import Search, reached
from epilib.audit.second_check.scene import Scene, States
from epilib.audit.second_check.trial import (
    Objection,
    SecondCheck,
    all_met,
    each_broken,
    polished,
    tried,
    tried_both_ways,
)
from epilib.audit.second_check.values import (
    Condition,
    NoValue,
    Point,
    Truth,
    Unsure,
    every,
    possible_signs,
)

#: Starts for Newton's method on one face, and on all faces together.
STARTS, MOST_STARTS = 12, 240
MOST_FACES = 1_024
#: Two solutions whose states all agree to this share are one.
_SAME = 1e-5
#: A search for equilibria is dear, so it is made at fewer points than other claims get.
FEWER_POINTS = 3


def equilibrium(scene: Scene) -> SecondCheck:
    printed = {x: scene.main.get(x, sp.S.Zero) for x in scene.resting}
    premises, circular = scene.under_its_conditions(scene.anywhere).at(printed)
    # States that the point leaves open take up what is left of a total.
    open_totals = [c for c in scene.lasting_totals if not reached([c[0]], printed).isdisjoint(circular)]
    zeros = [*(scene.rates[x] for x in scene.resting), *(total for total, _ in scene.lasting_totals)]

    def truth(point: Point) -> Truth:
        try:
            # Where a component vanishes, components that name each other may no longer fix the point.
            if circular and any(
                0 in possible_signs(point.value(x)) for x in scene.resting if printed[x] != 0
            ):
                return None
            return every(point.equal(point.value(formula), fmpq(0)) for formula in zeros)
        except NoValue:
            return False

    if scene.holds and not all(rate.is_rational_function() for rate in scene.rates.values()):
        # A rate such as Max(I, 0) or sqrt(I) is meant for nonnegative states.
        premises = premises.given((x, (1, 0)) for x, formula in printed.items() if formula != 0)
    return tried(scene, truth, premises.given(open_totals))


def solutions(
    point: Point, conditions: Sequence[Condition], states: States, faces: np.ndarray
) -> Iterator[Point]:
    """Distinct equilibria at the point's parameters. Each row of `faces` says which states are positive."""
    search = Search(conditions, states, parent=point)
    # A face on which a rate has gains and no losses, or the reverse, has no equilibrium.
    faces = faces[np.isfinite(search.balances(faces.astype(float))).all(axis=1)]
    if not len(faces):
        return
    faces = np.tile(faces, (max(min(STARTS, MOST_STARTS // len(faces)), 2), 1))
    # The states may be as large as the largest parameter, or as the inverse of the smallest.
    names = reached([formula for formula, _ in conditions], {}) - set(states)
    scale = max((abs(np.log(float(point.value(p)))) for p in names if point.value(p) > 0), default=0)
    draw = np.random.default_rng(0)
    sizes = draw.uniform(-1, scale + 1, (len(faces), 1)) + draw.normal(0, 2, faces.shape)
    rows = search.converged(faces * np.exp(sizes))
    distinct: list[np.ndarray] = []
    for row in rows[::-1]:
        if not any((np.abs(row - other) <= _SAME * other).all() for other in distinct):
            distinct.append(row)
    found: list[list[float]] = []
    for solution in search.points(np.array(distinct)):
        # Polishing may have brought two together.
        state = [float(solution.value(x)) for x in states]
        if not any(np.allclose(state, other, rtol=_SAME, atol=0) for other in found):
            found.append(state)
            yield solution


def on_face(scene: Scene, point: Point, face: States, conditions: Sequence[Condition]) -> Iterator[Point]:
    return solutions(point, conditions, scene.resting, np.array([[x in face for x in scene.resting]]))


def all_faces(states: States, zero: States = ()) -> np.ndarray:
    choices = [(False,) if x in zero else (True, False) for x in states]
    return np.array(list(islice(product(*choices), MOST_FACES)))


def _sizes(scene: Scene) -> list[Condition]:
    """Equilibria are counted within one size of each closed population: the witness's, or a seeded one."""
    totals = scene.open_totals
    names = [sp.Symbol(f"({total})") for total in totals]
    if scene.witness and totals:
        names = sorted(set(scene.witness) - {*scene.model.parameters, *scene.model.states}, key=str)
        if len(names) != len(totals):
            raise Unsure
    return [(total - name, (0,)) for total, name in zip(totals, names, strict=True)]


def exists(scene: Scene) -> SecondCheck:
    face = scene.face(scene.main)
    unique, witness = bool(scene.parts.get("unique")), scene.verdict.witness
    exactly = scene.parts.get("exactly") and scene.when
    if exactly and witness is not None and any(witness.state.values()):
        # The witness is itself an equilibrium, at which a condition should be false.
        return tried(scene, all_met(scene.when), scene.on(face))
    at_rest = [*scene.at_rest(face), *_sizes(scene)]

    def is_there(point: Point) -> Truth:
        found = len(list(islice(on_face(scene, point, face, at_rest), 2 if unique else 1)))
        if unique and found:
            # That Newton's method finds only one does not show that there is no other.
            return False if found > 1 else True if scene.holds else None
        if found:
            return True
        # Nor does its failure show that there is none. But that agrees with a verdict that says so.
        if not scene.holds:
            return False
        zeros = [formula for formula, _ in at_rest]
        return False if has_no_positive_solution(point, zeros, face, scene.absent(face)) else None

    premises = scene.under_its_conditions(scene.anywhere)
    if exactly and witness is not None:
        return tried_both_ways(scene, all_met(scene.when), is_there, scene.anywhere, [])
    enough = tried(scene, is_there, premises, count=FEWER_POINTS)
    if exactly and scene.holds and not enough.conflict:
        needed = tried(
            scene, all_met(scene.when), regions=[scene.on(face), *each_broken(scene.on(face), scene.when)]
        )
        return needed if needed.conflict else enough
    return enough


def at_most_equilibria(scene: Scene) -> SecondCheck:
    def found_no_more(point: Point) -> Truth:
        conditions = [*scene.rest, *scene.among_the_resting(scene.totals), *_sizes(scene)]
        found = solutions(point, conditions, scene.resting, all_faces(scene.resting))
        return len(list(islice(found, scene.main + 1))) <= scene.main

    def shown_no_more(point: Point) -> Truth:
        listed = scene.verdict.points
        if listed is None or listed.continuum:
            return False if found_no_more(point) is False else None
        search = Search([*scene.rest, *scene.lasting_totals], scene.resting, parent=point)
        states = {tuple(each.state[x] for x in scene.resting) for each in listed}
        if any(min(state) < 0 for state in states):
            raise Objection("an equilibrium that was counted has a negative state")
        confirmed = [polished(search, state) for state in states]
        if len(states) <= scene.main:
            return True
        return False if sum(each is not None for each in confirmed) > scene.main else None

    premises = scene.under_its_conditions(scene.anywhere)
    if not scene.holds:
        return tried(scene, shown_no_more if scene.verdict.witness else found_no_more, premises)
    # Parameters that have an equilibrium with every state positive tend to have the most.
    fullest = scene.under_its_conditions(scene.on(scene.resting))
    return tried(scene, found_no_more, regions=[fullest, premises], count=1)
