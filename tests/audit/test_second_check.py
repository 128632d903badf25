"""The second check objects to forged verdicts of every kind, and to no true one."""

import importlib
from dataclasses import replace
from functools import cache

import hunted_models
import pytest
import sympy as sp
from test_settings import model_of

import epilib
from epilib.audit.second_check import conflict, second_check, theorems
from epilib.audit.second_check.kinds import CHECKS
from epilib.model.readers.claim_keys import KINDS

SIR = "S' = L - b*S*I - m*S; I' = b*S*I - g*I"


@cache
def pairs(name):
    """Each true verdict with those on its spoiled claims."""
    spoiled = hunted_models.spoiled_audit(name)
    return [
        (true, false)
        for true in hunted_models.audit(name)
        for false in spoiled
        if false.id.startswith(f"{true.id}: ") and false.verdict == "fails"
    ]


@pytest.fixture
def without_certificates(monkeypatch):
    """The checker would object first, and hide whether the points do."""
    monkeypatch.setattr(theorems, "check_certificate", lambda scene: None)


def verdict_on(claim, equations=SIR, rest=""):
    return epilib.check(model_of(equations, rest, claim))[0]


def test_every_kind_of_claim_has_a_second_check_and_is_forged_below():
    kinds = set(KINDS) - {"unchecked"}
    assert set(CHECKS) == kinds
    assert {true.claim.kind for name in hunted_models.TEXTS for true, _ in pairs(name)} == kinds


@pytest.mark.parametrize("name", hunted_models.TEXTS)
def test_it_confirms_each_true_claim(name):
    unconfirmed = [
        v.id for v in hunted_models.audit(name) if v.verdict != "holds" or not v.second_check.points
    ]
    assert unconfirmed == []


@pytest.mark.parametrize("name", hunted_models.TEXTS)
def test_it_objects_when_a_false_claim_is_said_to_hold(name, without_certificates):
    missed = [false.id for true, false in pairs(name) if not conflict(replace(true, claim=false.claim))]
    assert missed == []


@pytest.mark.parametrize("name", hunted_models.TEXTS)
def test_it_objects_when_a_true_claim_is_said_to_fail(name, without_certificates):
    missed = [false.id for true, false in pairs(name) if not conflict(replace(false, claim=true.claim))]
    assert missed == []


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"m": -1}, "does not allow"),
        ({"S": 0}, "does not allow"),
        ({"I": 1}, "claim has 0"),
        ({"L": 10**9}, "premises"),
    ],
)
def test_a_witness_must_meet_the_premises(change, words):
    verdict = verdict_on("stable: [S]")
    witness = verdict.witness

    def changed(values):
        return {x: sp.S(change.get(x.name, value)) for x, value in values.items()}

    forged = replace(witness, parameters=changed(witness.parameters), state=changed(witness.state))
    assert conflict(verdict) is None
    assert words in conflict(replace(verdict, witness=forged))


def test_a_witness_must_have_the_values_under_set():
    verdict, other = verdict_on("r0: b/g, set: {L: 2}"), verdict_on("r0: b/g, set: {L: 3}")
    assert "the claim has 3" in conflict(replace(verdict, claim=other.claim))


def test_a_conclusion_must_be_real():
    claim = "implies: [sqrt(b - g) + m > 0]"
    true, false = verdict_on(f"{claim}, when: [b > g]"), verdict_on(claim)
    assert true.verdict == "holds" and conflict(replace(true, claim=false.claim))


def test_the_state_of_a_split_must_be_the_disease_free_equilibrium():
    true, false = verdict_on("r0: b*L/(m*g)"), verdict_on("r0: b/g")
    elsewhere = replace(true.split, at={**true.split.at, sp.Symbol("S"): sp.S.One})
    assert "disease-free" in conflict(replace(true, claim=false.claim, split=elsewhere))


def test_a_split_must_be_valid():
    """With recovery counted as a negative infection, the radius is no threshold."""
    true, false = verdict_on("r0: b*L/(m*g)"), verdict_on("r0: 2 - b*L/(m*g)")
    S, I, b, g = true.model.symbols("S I b g")
    split = replace(true.split, new_infections={I: b * S * I - 2 * g * I})
    assert conflict(replace(true, claim=false.claim, split=split))


def test_a_proof_of_another_theorem_is_a_conflict():
    true, false = verdict_on("stable: [S], when: [b*L < m*g]"), verdict_on("stable: [S], when: [b*L < 2*m*g]")
    assert "in the proof" in conflict(replace(true, claim=false.claim))
    assert "no certificate" in conflict(replace(true, certificate=None))


@pytest.mark.parametrize(
    ("equations", "rest", "claim", "verdict"),
    [
        # In floats, each of these comes out the other way.
        (SIR, "", "identity: (10^30 + b)^2 - 10^60, equals: b*(2*10^30 + b)", "holds"),
        (SIR, "", "identity: b, equals: b*(1 + 10^(-30))", "fails"),
        (SIR, "", "matrix: jacobian, states: [I], rows: [[b*S - g - 10^(-25)]]", "fails"),
        (SIR, "", "stable: [S], when: [b*L < (1 + 10^(-20))*m*g]", "fails"),
        (SIR, "", "stable: [S, I], set: {m: 1e-12, b: 1e-9, L: 1e9}", "holds"),
        ("x' = 1 - x; y' = 10^12*x - y; z' = 10^12*y - z", "", "stable: [x, y, z]", "holds"),
        (SIR, "parameters: {b: 0.25}", "value: b, is: 0.3", "holds"),
        (SIR, "parameters: {b: 0.3}", "value: b, is: 0.2", "fails"),
        # It falls to 2e-11, and returns.
        ("x' = (y - 7)*x; y' = 1", "initial: {x: 1, y: 0}", "reaches: {x: 1.000}, at: 14", "holds"),
    ],
)
def test_rounding_vetoes_nothing(equations, rest, claim, verdict):
    assert verdict_on(claim, equations, rest).verdict == verdict


@pytest.mark.parametrize("claim", ["at_most_equilibria: 2", "exists: [S, I], when: [b > g], unique: true"])
def test_it_counts_within_one_size_of_a_closed_population(claim):
    verdict = verdict_on(claim, "S' = g*I - b*S*I/(S + I); I' = b*S*I/(S + I) - g*I")
    assert verdict.verdict == "holds" and verdict.second_check.points


def test_a_population_that_only_its_values_close_keeps_its_initial_size():
    equations = "S' = n*(S + I) - b*S*I/(S + I) - m*S; I' = b*S*I/(S + I) - m*I"
    rest = "parameters: {n: 1, m: 1, b: 4}\ninitial: {S: 99, I: 1}"
    verdict = verdict_on("value: S, point: [S, I], is: 25.0", equations, rest)
    assert verdict.verdict == "holds" and verdict.second_check.points


@pytest.mark.parametrize(
    ("equations", "rest", "claim"),
    [
        (
            "S' = n*(S + I) - b*S*I/(S + I) - m*S; I' = b*S*I/(S + I) - m*I",
            "assume: [n = m]",
            "exists: [S, I], when: [b > m], unique: true",
        ),
        (
            "S' = g*I - b*S*I; I' = b*S*I - (g + d)*I; D' = d*I",
            "initial: {S: 0.99, I: 0.01, D: 0}",
            "exists: [S, I], when: [b > g], set: {d: 0}",
        ),
        (
            "S' = g*I - b*S*I/N; I' = b*S*I/N - g*I",
            "parameters: {b: 0.3, g: 0.1, N: 1000}\ninitial: {S: 1000, I: 50}",
            "value: R0, is: 3.0",
        ),
    ],
)
def test_it_follows_the_reading_of_a_closed_population(equations, rest, claim):
    verdict = verdict_on(claim, equations, rest)
    assert verdict.verdict == "holds" and verdict.second_check.points


def test_it_says_when_it_had_no_point_to_try():
    verdict = verdict_on("implies: [b > 0], when: [(b - g)^2 <= 0]")
    assert verdict.verdict == "holds" and verdict.second_check.points == 0
    assert "found no point" in verdict.second_check.note and verdict.second_check.note in verdict.reason


def test_a_conflict_leaves_the_claim_undecided(monkeypatch):
    def credulous(case):
        return case.verdict("holds", "It is taken on trust.")

    monkeypatch.setitem(importlib.import_module("epilib.audit.check")._ABOUT_FORMULAS, "identity", credulous)
    verdict = verdict_on("identity: (b + g)^2, equals: b^2 + g^2")
    assert verdict.verdict == "undecided" and verdict.reason.startswith("The two checks conflict")
    assert second_check(verdict).conflict is None
