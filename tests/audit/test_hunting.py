"""Spoil each true claim, and it must stop holding. Change a model harmlessly, and no verdict may flip."""

import random
from dataclasses import replace

import hunted_models
import hunting
import pytest

import epilib

PAPERS = ("avian-flu", "dengue", "sehar", "smoke", "smokers")
#: How many of a paper's claims are drawn.
DRAWN = 8


def conflicts(audit):
    """A conflict means that one of the two checks is wrong, so it must not hide a false verdict here."""
    return [(v.id, v.reason) for v in audit if v.second_check and v.second_check.conflict]


def outcomes(audit):
    return {verdict.id: verdict.verdict for verdict in audit}


def changed(model, changes, seed):
    draw = random.Random(seed)
    for change in changes:
        model = change(model, draw)
    return model


@pytest.mark.parametrize("name", hunted_models.TEXTS)
def test_no_spoiled_claim_holds(name):
    spoiled = hunted_models.spoiled_audit(name)
    assert {v.id.split(": ")[0] for v in spoiled} == {v.id for v in hunted_models.audit(name)}
    assert [v.id for v in spoiled if v.verdict == "holds"] == [] and conflicts(spoiled) == []


@pytest.mark.parametrize("name", hunted_models.TEXTS)
@pytest.mark.parametrize(
    "changes",
    [(hunting.revalued, hunting.reordered, hunting.renamed), (hunting.counting, hunting.clamped)],
    ids=["revalued, reordered and renamed", "with a counter and a Max"],
)
def test_harmless_changes_change_no_verdict(name, changes):
    model = hunted_models.model(name)
    spoiled = [false for claim in model.claims for false in hunting.spoiled(claim, model, sharp=True)]
    claims = [c for c in (*model.claims, *spoiled[::3]) if not hunting.is_about_numbers(c)]
    before = outcomes([*hunted_models.audit(name), *hunted_models.spoiled_audit(name)])
    after = epilib.check(changed(replace(model, claims=tuple(claims)), changes, seed=0))
    assert outcomes(after) == {claim.id: before[claim.id] for claim in claims}


@pytest.mark.parametrize("paper", PAPERS)
def test_a_paper_spoiled_and_changed(paper):
    model = hunted_models.model(paper)
    drawn = random.Random(paper).sample([c for c in model.claims if c.kind != "unchecked"], DRAWN)
    before = outcomes(hunting.verdicts(model, drawn))
    false = [each for claim in drawn if before[claim.id] == "holds" for each in hunting.spoiled(claim, model)]
    spoiled = hunting.verdicts(model, false)
    assert false and [v.id for v in spoiled if v.verdict == "holds"] == [] and conflicts(spoiled) == []

    on_formulas = tuple(claim for claim in drawn if not hunting.is_about_numbers(claim))
    after = epilib.check(changed(replace(model, claims=on_formulas), hunting.HARMLESS, seed=0))
    assert outcomes(after) == {claim.id: before[claim.id] for claim in on_formulas}
