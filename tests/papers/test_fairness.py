"""The rules by which the five papers' statements are transcribed, read and scored."""

import pytest

import epilib

PAPERS = ("sehar", "smoke", "avian-flu", "smokers", "dengue")
SCORED = ("equilibria", "theorems", "simulations")
QUOTING = ("value", "reaches", "stays", "peak", "trough")
#: Where the paper gives a range, and no number: its two ends.
RANGES = {("dengue", "figure-5-dip"): ("262.252", "262.254")}


@pytest.fixture(scope="module")
def models():
    return {paper: epilib.load(paper) for paper in PAPERS}


def claims_of(models, *kinds):
    return [(paper, c) for paper, m in models.items() for c in m.claims if not kinds or c.kind in kinds]


def listed(model, *keys):
    return {name for key in keys for name in model.about.get(key, "").split()}


def quoted(claim):
    """Each number of the claim, with the size of its last digit."""
    return [claim.parts["is"]] if claim.kind == "value" else list(claim.parts[claim.kind].values())


def test_the_lists_name_claims_of_the_file(models):
    for model in models.values():
        assert listed(model, *SCORED, "fitted", "headline", "paraphrased") <= {c.id for c in model.claims}


def test_no_tolerance_is_looser_than_the_printed_digit(models):
    for paper, claim in claims_of(models, *QUOTING):
        if "within" not in claim.parts:
            continue
        within = claim.parts["within"]
        for number, digit in quoted(claim):
            if ends := RANGES.get((paper, claim.id)):
                assert [float(number - within), float(number + within)] == list(map(float, ends))
            else:
                assert within <= digit / 2, (paper, claim.id)


def test_a_number_that_is_shown_as_printed_is_in_the_statement(models):
    for paper, claim in claims_of(models, *QUOTING):
        if (paper, claim.id) in RANGES or claim.id in listed(models[paper], "fitted"):
            continue
        for number, _ in quoted(claim):
            assert f"{float(number):.12g}" in claim.says, (paper, claim.id)


def test_a_trend_is_tested_over_all_that_its_sentence_covers(models):
    for paper, claim in claims_of(models, "trend"):
        if "during" in claim.parts:
            assert claim.parts["during"][0] == 0, (paper, claim.id)
        else:
            assert "at first" in claim.says.lower() or "from its starting value" in claim.says, claim.id


def test_a_level_that_is_said_to_last_is_not_tested_at_one_moment(models):
    for paper, claim in claims_of(models, "reaches"):
        assert not any(word in claim.says for word in ("stay", "level", "constant")), (paper, claim.id)


def test_what_we_fitted_is_not_scored(models):
    for model in models.values():
        assert not listed(model, "fitted") & listed(model, *SCORED)
    # One number is used up by each value that was recovered.
    assert {"run-r0", "free-run-328"} <= listed(models["smoke"], "fitted")
    assert {"figure-9-limit", "figure-10-limit"} <= listed(models["dengue"], "fitted")
    # Every value of this paper's runs is ours.
    runs = {c.id for c in models["sehar"].claims if c.kind in (*QUOTING, "trend")}
    assert runs == listed(models["sehar"], "fitted")


def test_damage_to_our_copy_is_never_scored_or_headlined(models):
    for model in models.values():
        unreadable = {c.id for c in model.claims if c.reading == "unreadable"}
        assert not unreadable & listed(model, *SCORED, "headline")


def test_every_list_that_drops_a_stability_condition_is_read_alike(models):
    readings = {(paper, c.id): c.reading for paper, c in claims_of(models, "conditions")}
    assert readings.pop(("smokers", "quartic-conditions")) == "error"  # reversed, and not dropped
    assert set(readings.values()) == {"omission"}
    assert {paper for paper, _ in readings} == set(PAPERS)


@pytest.mark.parametrize(
    ("reading", "statements"),
    [
        # A slip that is carried down.
        ("error", "sehar:table-2-row-4 sehar:table-2-row-2-second sehar:table-2-row-1"),
        ("error", "sehar:quartic-power-3 sehar:quartic-power-2 sehar:quartic-power-1 sehar:D-substituted"),
        ("error", "smokers:E3-a2 smokers:E3-a3 smokers:E3-a4"),
        # One symbol or bracket, in one place, in a copy that a machine read from images.
        ("unreadable", "sehar:exposed-equation sehar:matrix-K-copied sehar:cubic dengue:hurwitz-4"),
        ("unreadable", "smokers:E0-jacobian smokers:E1-p-restated smokers:E2-a2 smokers:E2-a3 smokers:E2-a4"),
        # A region that needs a condition on the parameters.
        ("omission", "avian-flu:region-people smokers:region smokers:constant-population"),
    ],
)
def test_like_faults_get_like_readings(models, reading, statements):
    readings = {f"{paper}:{c.id}": c.reading for paper, c in claims_of(models)}
    assert {readings[name] for name in statements.split()} == {reading}


def test_what_no_paper_prints_is_marked_as_our_paraphrase(models):
    ours = [*RANGES, ("avian-flu", "two-equilibria"), ("dengue", "constant-oscillation")]
    for paper, name in ours:
        assert name in listed(models[paper], "paraphrased"), (paper, name)
